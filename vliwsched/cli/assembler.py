"""``vliwsched as``: take our options out of an assembler's command line, and pass the rest on."""

from __future__ import annotations

import argparse
import os
import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Final

from vliwsched.cli import common
from vliwsched.isa.dialect import Dialect
from vliwsched.jobs import driver
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import Input, choose_dialect, load
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError
from vliwsched.support.files import decode, display_name, encode, read_bytes, read_text, write_files
from vliwsched.support.options import MEMORY_MODES

DEFAULT_LEVEL: Final = 1
"""Lower than that of `schedule`, to keep a build within three times its time without us."""

_OUR_VALUES: Final = (
    "-t", "--target", "--algorithm", "--effort", "--memory", "--report", "--assembler",
)  # fmt: skip
_OUR_FLAGS = re.compile(r"-O\d|--print-shim-dir|--summary|-h|--help")
_THEIR_VALUES: Final = frozenset(
    ("o", "I", "arch", "triple", "mcpu", "mattr", "filetype", "defsym", "gpsize", "target-abi",
     "main-file-name", "fdebug-compilation-dir", "split-dwarf-file", "dwarf-version", "MD")
)  # fmt: skip
_NOT_ASSEMBLING: Final = ("version", "disassemble", "mdis", "cdis", "as-lex", "help-hidden")

DESCRIPTION: Final = """\
Act as the assembler of a build: schedule the input, check it, and run the real assembler.
All arguments but these go to the assembler. Give these on the command line, through the
compiler's -Wa, or in VLIWSCHED_FLAGS."""
EXAMPLES: Final = """examples:
  clang --target=hexagon -O2 -c fir.c -fno-integrated-as -B "$(vliwsched as --print-shim-dir)"
  vliwsched as --triple=hexagon -mcpu=hexagonv68 -filetype=obj fir.s -o fir.o
  vliwsched as -t rvex-4 --assembler rvex-elf32-as fir.s -o fir.o"""


def main(argv: Sequence[str]) -> int:
    """Run the command; the exit status is the assembler's."""
    parser = _parser()
    try:
        flags = shlex.split(os.environ.get("VLIWSCHED_FLAGS", ""))
    except ValueError as error:
        parser.error(f"VLIWSCHED_FLAGS: {error}")
    ours, theirs = _split(_expanded(argv))
    args = parser.parse_args([*flags, *ours])
    try:
        if args.print_shim_dir:
            print(driver.shim_folder())
            return 0
        if not theirs and os.isatty(0):
            parser.error("name the file to assemble")
        answer, warnings = _drive(args, theirs)
    except driver.DriverError as error:
        common.tell([f"vliwsched: error: {error}"])
        return 1
    common.tell(warnings)
    for stream, data in (sys.stdout, answer.output), (sys.stderr, answer.messages):
        stream.flush()
        stream.buffer.write(data)
        stream.buffer.flush()
    return answer.status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="vliwsched as",
        usage="%(prog)s [options] [the assembler's own arguments]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--print-shim-dir", action="store_true", help="print the folder for the compiler's -B")
    add("--assembler", metavar="PROGRAM", help="the real one (default for Hexagon: llvm-mc)")
    common.add_target(parser)
    common.add_level(parser, DEFAULT_LEVEL, f"as for schedule (default: {DEFAULT_LEVEL})")
    common.add_solver(parser)
    add(
        "--memory",
        choices=MEMORY_MODES,
        default="strict",
        help="strict: accesses outside the stack frame and constant data keep their order, as "
        "any may be volatile (default); disjoint: those that do not overlap may pass each other",
    )
    add("--report", metavar="FILE", help="write the report, as .json or .html")
    add("--summary", action="store_true", help="print the table of blocks")
    return parser


def _expanded(argv: Sequence[str]) -> list[str]:
    """Replace each `@FILE` with the arguments in that file."""
    arguments = []
    for argument in argv:
        if argument.startswith("@") and os.path.isfile(argument[1:]):
            try:
                arguments += shlex.split(read_text(argument[1:]))
            except ValueError as error:
                raise InputError(str(error), argument[1:]) from None
        else:
            arguments.append(argument)
    return arguments


def _split(argv: list[str]) -> tuple[list[str], list[str]]:
    ours, theirs = [], []
    remaining = iter(argv)
    for argument in remaining:
        if argument in _OUR_VALUES:
            ours += [argument, *_next(remaining)]
        elif argument.partition("=")[0] in _OUR_VALUES or _OUR_FLAGS.fullmatch(argument):
            ours.append(argument)
        else:
            theirs += [argument, *(_next(remaining) if _takes_value(argument) else ())]
    return ours, theirs


def _next(remaining: Iterator[str]) -> list[str]:
    return list(islice(remaining, 1))


def _takes_value(argument: str) -> bool:
    return argument.startswith("-") and argument.lstrip("-") in _THEIR_VALUES


def _survey(arguments: list[str]) -> tuple[list[int], dict[str, str]]:
    """Return the places of the input files among the assembler's arguments, and its options."""
    inputs, options = [], {}
    remaining = iter(enumerate(arguments))
    for i, argument in remaining:
        if _takes_value(argument):
            options[argument.lstrip("-")] = next(remaining, (0, ""))[1]
        elif argument.startswith("-") and argument != "-":
            name, _, value = argument.lstrip("-").partition("=")
            options[name] = value
        else:
            inputs.append(i)
    # The value of an option that we do not know looks like an input.
    sources = [i for i in inputs if arguments[i] == "-" or arguments[i].lower().endswith(".s")]
    return sources or [i for i in inputs if os.path.exists(arguments[i])] or inputs, options


def _drive(args: argparse.Namespace, arguments: list[str]) -> tuple[driver.Answer, list[str]]:
    inputs, options = _survey(arguments)
    if driver.CALLERS in os.environ or any(name in options for name in _NOT_ASSEMBLING):
        return driver.Assembler(driver.find_assembler(args.assembler), arguments).run([]), []
    if len(inputs) > 1:
        raise driver.DriverError("give one input file at a time")
    at = inputs[0] if inputs else len(arguments)
    name = arguments[at] if inputs else "-"
    data = read_bytes(name)
    for_llvm = not options.keys().isdisjoint(("triple", "arch", "mcpu", "filetype"))
    text = "" if for_llvm and not args.target else decode(data, display_name(name))
    target = args.target or ("hexagon-v68" if for_llvm else None)
    dialect = choose_dialect(Input(display_name(name), text, False), target)
    is_hexagon = dialect.machine.dialect == "hexagon"
    if not is_hexagon and args.assembler is None:
        cause = f"for {dialect.machine.name}, name the assembler with --assembler PROGRAM"
        raise driver.DriverError(cause)
    command = driver.find_assembler(args.assembler)
    assembler = driver.Assembler(command, arguments[:at], arguments[at + 1 :])
    if is_hexagon:
        return _drive_hexagon(args, dialect, assembler, name, data, options)
    results, notes = _schedule(args, dialect, name, data)
    return driver.assemble(assembler, name, text, results.text(), results.program), notes


def _drive_hexagon(
    args: argparse.Namespace,
    dialect: Dialect,
    assembler: driver.Assembler,
    name: str,
    data: bytes,
    options: dict[str, str],
) -> tuple[driver.Answer, list[str]]:
    """The input is valid code as it is, so whatever we cannot schedule is still assembled."""
    path, piped = (name, None) if name != "-" and os.path.isfile(name) else ("-", data)
    why: str | InputError | None = _obstacle(options, data, bool(args.target))
    if why is None:
        try:
            results, notes = _schedule(args, dialect, name, data)
        except InputError as error:
            if error.path != display_name(name):
                raise
            why = error
        else:
            answer, warnings = driver.assemble_or_keep(assembler, path, piped, results.text())
            return answer, notes + warnings if answer.status == 0 else []
    answer = assembler.run([path], piped)
    return answer, [driver.not_scheduled(name, why)] if answer.status == 0 else []


def _obstacle(options: dict[str, str], data: bytes, has_target: bool) -> str | None:
    """Say why a file for llvm-mc must be assembled as it is."""
    architecture = options.get("triple") or options.get("arch") or "hexagon"
    if not architecture.startswith("hexagon"):
        return f"it is for {architecture}, not Hexagon"
    cpu = re.fullmatch(r"hexagonv(\d+)(t?)", options.get("mcpu", ""))
    if cpu and not has_target and (int(cpu[1]) < 65 or cpu[2]):
        return f"the packet rules of {cpu[0]} differ from those of hexagonv68"
    if "g" in options and not re.search(rb"\.file\s+\d", data):
        return "with -g, the assembler would record the lines of the scheduled text"
    return None


def _schedule(
    args: argparse.Namespace, dialect: Dialect, name: str, data: bytes
) -> tuple[Results, list[str]]:
    """Schedule and check; write the report, and return the lines for standard error."""
    source = Input(display_name(name), decode(data, display_name(name)), False)
    options = Options(args.level, args.algorithm, args.effort, args.memory)
    page = bool(args.report) and args.report.lower().endswith((".html", ".htm"))
    results = schedule_loaded(load(source, dialect, args.level), options, page)
    notes = list(results.warnings)
    if page:
        from vliwsched.report.html import render_html

        write_files({args.report: encode(render_html(results, None))})
    elif args.report:
        import json

        write_files({args.report: encode(json.dumps(results.report(), indent=1) + "\n")})
    if args.summary:
        from vliwsched.report.terminal import summary

        notes.append(summary(results.report(), source.name))
    return results, notes
