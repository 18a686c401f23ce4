"""``vliwsched as``: take our options out of an assembler's command line, and pass the rest on."""

from __future__ import annotations

import argparse
import os
import re
import shlex
import sys
from collections.abc import Sequence
from itertools import islice
from typing import Final

from vliwsched.cli import common
from vliwsched.isa.toolchain import CommandLine, expand_response_files, takes_value
from vliwsched.jobs.driver.assembler import DriverError
from vliwsched.jobs.driver.build import Request, build
from vliwsched.jobs.schedule import Options
from vliwsched.support.options import MEMORY_MODES

DEFAULT_LEVEL: Final = 1
"""Lower than that of `schedule`, to keep a build within three times its time without us."""

_OUR_VALUES: Final = (
    "-t", "--target", "--algorithm", "--effort", "--memory", "--report", "--assembler",
    "--reserve", "--noalias", "-I", "-D", "--defsym",
)  # fmt: skip
_OUR_FLAGS = re.compile(r"-O\d|-[ID].+|--(print-(flags|shim-dir)|summary|strict|help)|-h")

DESCRIPTION: Final = """\
Act as the assembler of a build: schedule the input, check it, and run the real assembler.
All arguments but these go to the assembler. Give these on the command line, through the
compiler's -Wa, or in VLIWSCHED_FLAGS."""
EXAMPLES: Final = """examples:
  clang --target=hexagon -O2 -c fir.c $(vliwsched as --print-flags)
  vliwsched as --triple=hexagon -mcpu=hexagonv68 -filetype=obj fir.s -o fir.o
  vliwsched as -t rvex-4 --assembler rvex-elf32-as fir.s -o fir.o"""


def main(argv: Sequence[str]) -> int:
    """Run the command; the exit status is the assembler's."""
    parser = _parser()
    try:
        flags = shlex.split(os.environ.get("VLIWSCHED_FLAGS", ""))
    except ValueError as error:
        parser.error(f"VLIWSCHED_FLAGS: {error}")
    ours, theirs = _split(expand_response_files(argv))
    args = parser.parse_args([*flags, *ours])
    try:
        if args.print_flags or args.print_shim_dir:
            from vliwsched.jobs.driver.shim import compiler_flags, shim_folder

            options = [word for word in (*ours, *theirs) if not word.startswith("--print-")]
            common.put((compiler_flags(options) if args.print_flags else shim_folder()) + "\n")
            return 0
        if not theirs and os.isatty(0):
            parser.error("name the file to assemble")
        answer, notes = build(_request(args), CommandLine(theirs))
    except DriverError as error:
        common.tell([f"vliwsched: error: {error}"])
        return 1
    common.tell(notes)
    for stream, data in (sys.stdout, answer.output), (sys.stderr, answer.messages):
        stream.flush()
        stream.buffer.write(data)
        stream.buffer.flush()
    return answer.status


def _request(args: argparse.Namespace) -> Request:
    options = Options(args.level, args.algorithm, args.effort, args.memory)
    return Request(
        options,
        common.reading(args)._replace(symbols=tuple(args.defsym)),
        args.target,
        args.assembler,
        args.report,
        args.summary,
        args.strict,
    )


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
    add(
        "--print-flags",
        action="store_true",
        help="print all that a compiler's command line needs, with the other options given here",
    )
    add("--print-shim-dir", action="store_true", help="print a folder for the compiler's -B")
    add("--assembler", metavar="PROGRAM", help="the real one (default: clang's own, or llvm-mc)")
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
    common.add_reading(parser)
    add("--defsym", metavar="NAME=VALUE", action="append", default=[], help="define a symbol")
    add(
        "--strict",
        action="store_true",
        help="fail if a function drops a level, or on an internal error",
    )
    add("--report", metavar="FILE", help="write the report, as .json or .html")
    add("--summary", action="store_true", help="print the table of blocks")
    return parser


def _split(argv: list[str]) -> tuple[list[str], list[str]]:
    """Return our arguments and the assembler's."""
    ours, theirs = [], []
    remaining = iter(argv)
    for argument in remaining:
        argument = re.sub("^(?=-defsym(=|$))", "-", argument)
        if argument in _OUR_VALUES:
            ours += [argument, *islice(remaining, 1)]
        elif argument.partition("=")[0] in _OUR_VALUES or _OUR_FLAGS.fullmatch(argument):
            ours.append(argument)
        else:
            theirs += [argument, *islice(remaining, takes_value(argument))]
    return ours, theirs
