"""``vliwsched as``: take our options out of an assembler's command line, and pass the rest on."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from itertools import islice
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Final

from vliwsched.cli import common
from vliwsched.isa.toolchain import CommandLine, expand_response_files, takes_value
from vliwsched.jobs.driver.assembler import DriverError
from vliwsched.jobs.driver.build import Request, build
from vliwsched.jobs.schedule import Options
from vliwsched.machine.load import find_machine
from vliwsched.support.options import ALGORITHMS, DRIVER_LEVEL, EFFORTS, LEVELS, MEMORY_MODES

if TYPE_CHECKING:
    import argparse

_WITH_VALUE: Final[dict[str, tuple[str, Sequence[str]]]] = {
    "-t": ("target", ()),
    "--target": ("target", ()),
    "--algorithm": ("algorithm", ALGORITHMS),
    "--effort": ("effort", EFFORTS),
    "--memory": ("memory", MEMORY_MODES),
    "--report": ("report", ()),
    "--assembler": ("assembler", ()),
    "--reserve": ("reserve", ()),
    "--noalias": ("noalias", ()),
    "-I": ("include_dirs", ()),
    "-D": ("defines", ()),
    "--defsym": ("defsym", ()),
}
"""Where each option's value goes, and its choices."""
_LEVELS: Final = {f"-O{level}": level for level in LEVELS}
_DEFAULTS: Final[dict[str, Any]] = {
    "level": DRIVER_LEVEL,
    "algorithm": "auto",
    "effort": "normal",
    "memory": "strict",
    **dict.fromkeys(("target", "report", "assembler")),
    **dict.fromkeys(("print_flags", "print_shim_dir", "strict", "summary"), False),
    **{key: [] for key in ("reserve", "noalias", "include_dirs", "defines", "undefines", "defsym")},
}
_OUR_FLAGS = re.compile(r"-O\d|-[ID].+|--(print-(flags|shim-dir)|summary|strict|help)|-h")


def main(argv: Sequence[str]) -> int:
    """Run the command; the exit status is the assembler's."""
    flags = _from_environment()
    ours, theirs = _split(expand_response_files(argv))
    args = parse([*flags, *ours])
    try:
        if args.print_flags or args.print_shim_dir:
            from vliwsched.jobs.driver.shim import compiler_flags, shim_folder

            options = [word for word in (*ours, *theirs) if not word.startswith("--print-")]
            common.put((compiler_flags(options) if args.print_flags else shim_folder()) + "\n")
            return 0
        if not theirs and os.isatty(0):
            _full_parser().error("name the file to assemble")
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


def parse(words: list[str]) -> Any:
    """Read our own options. `argparse` takes longer to start than a small file to schedule, so
    it gets only the lines with something unusual or wrong."""
    found = dict(_DEFAULTS)
    remaining = iter(words)
    for word in remaining:
        name, _, value = word.partition("=")
        if word in _WITH_VALUE:
            value = next(remaining, "")
        elif word[:2] in _WITH_VALUE and word[2:3] != "=":
            name, value = word[:2], word[2:]
        key, choices = _WITH_VALUE.get(name, ("", ()))
        if word in ("--strict", "--summary"):
            found[word[2:]] = True
        elif word in _LEVELS:
            found["level"] = _LEVELS[word]
        elif key and value[:1] not in ("", "-") and _is_allowed(key, value, choices):
            found[key] = [*found[key], value] if isinstance(found[key], list) else value
        else:
            return _full_parser().parse_args(words)
    return SimpleNamespace(**found)


def _is_allowed(key: str, value: str, choices: Sequence[str]) -> bool:
    return bool(find_machine(value)) if key == "target" else not choices or value in choices


def _full_parser() -> argparse.ArgumentParser:
    from vliwsched.cli.assembler_help import full_parser

    return full_parser()


def _from_environment() -> list[str]:
    if not (flags := os.environ.get("VLIWSCHED_FLAGS")):
        return []
    import shlex

    try:
        return shlex.split(flags)
    except ValueError as error:
        _full_parser().error(f"VLIWSCHED_FLAGS: {error}")


def _split(argv: list[str]) -> tuple[list[str], list[str]]:
    """Return our arguments and the assembler's."""
    ours, theirs = [], []
    remaining = iter(argv)
    for argument in remaining:
        argument = re.sub("^(?=-defsym(=|$))", "-", argument)
        if argument in _WITH_VALUE:
            ours += [argument, *islice(remaining, 1)]
        elif argument.partition("=")[0] in _WITH_VALUE or _OUR_FLAGS.fullmatch(argument):
            ours.append(argument)
        else:
            theirs += [argument, *islice(remaining, takes_value(argument))]
    return ours, theirs
