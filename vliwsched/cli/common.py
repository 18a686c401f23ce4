"""Arguments and output that several commands share."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, TextIO

from vliwsched.asm.reading import Reading
from vliwsched.machine.load import find_machine, not_found
from vliwsched.support.files import encode
from vliwsched.support.options import ALGORITHMS, EFFORTS, LEVELS, MEMORY_MODES

if TYPE_CHECKING:  # The driver does without them.
    import argparse

    from vliwsched.support import invocation as starting


def add_target(parser: argparse.ArgumentParser) -> None:
    """Add ``-t``."""
    parser.add_argument(
        "-t",
        "--target",
        type=target,
        help="a built-in machine, a .toml file or a .mm file (default: vex-4, or hexagon-v68 "
        "for Hexagon code)",
    )


def add_level(parser: argparse.ArgumentParser, default: int | None, purpose: str) -> None:
    """Add ``-O``."""
    parser.add_argument("-O", dest="level", type=int, choices=LEVELS, default=default, help=purpose)


def add_solver(parser: argparse.ArgumentParser) -> None:
    """Add ``--algorithm`` and ``--effort``."""
    parser.add_argument(
        "--algorithm",
        choices=ALGORITHMS,
        default="auto",
        help="auto: the least work that gives a proof (default); list: critical-path list "
        "scheduling; lppa: the paper's algorithm alone; exact: search to the end",
    )
    parser.add_argument(
        "--effort", choices=EFFORTS, default="normal", help="how much work auto may spend"
    )


def add_memory(parser: argparse.ArgumentParser) -> None:
    """Add ``--memory``."""
    parser.add_argument(
        "--memory",
        choices=MEMORY_MODES,
        default="disjoint",
        help="disjoint: accesses that provably do not overlap may pass each other (default); "
        "strict: only those to the stack frame and to constant data may",
    )


def add_reading(parser: argparse.ArgumentParser, promises: bool = True) -> None:
    """Add ``-I``, ``-D``, ``-U``, and with ``promises`` also ``--reserve`` and ``--noalias``."""
    parser.add_argument(
        "-I",
        dest="include_dirs",
        metavar="DIR",
        action="append",
        default=[],
        help="search this folder for .include and #include",
    )
    parser.add_argument(
        "-D",
        dest="defines",
        metavar="NAME[=VALUE]",
        action="append",
        default=[],
        help="define a macro for a .S file, or a symbol for a .s file",
    )
    parser.add_argument(
        "-U",
        dest="undefines",
        metavar="NAME",
        action="append",
        default=[],
        help="say that the build does not define this name",
    )
    if promises:
        parser.add_argument(
            "--reserve",
            metavar="REGS",
            action="append",
            default=[],
            help="registers that no pass may take, such as r19,r24-r28",
        )
        parser.add_argument(
            "--noalias",
            metavar="FUNC",
            action="append",
            default=[],
            help="this function's pointer arguments point to separate objects",
        )


def add_llvm_opt(parser: argparse.ArgumentParser) -> None:
    """Add ``--no-llvm-opt``."""
    parser.add_argument(
        "--no-llvm-opt",
        dest="llvm_opt",
        action="store_false",
        help="compile LLVM IR as it is, without running LLVM's optimiser on it again",
    )


def reading(args: argparse.Namespace) -> Reading:
    """Return what `add_reading` and `add_llvm_opt` have read."""
    reserve = ",".join(getattr(args, "reserve", ()))
    return Reading(
        tuple(args.include_dirs),
        tuple(args.defines),
        reserve=reserve,
        noalias=tuple(getattr(args, "noalias", ())),
        undefines=tuple(args.undefines),
        llvm_opt=getattr(args, "llvm_opt", True),
    )


def add_invocation(parser: argparse.ArgumentParser) -> None:
    """Add what says how a program is started."""
    parser.add_argument("--entry", metavar="NAME", help="where to start (default: run, else main)")
    parser.add_argument(
        "--max-cycles", metavar="N", type=positive, help="stop a longer run with an error"
    )
    parser.add_argument(
        "--args",
        metavar="STRING",
        type=_words,
        default=[],
        help="the program's arguments, split as a shell would; write --args='-n 3'",
    )
    parser.add_argument("--stdin", metavar="FILE", help="the program's standard input; - is ours")
    parser.add_argument(
        "--dir",
        dest="dirs",
        metavar="DIR",
        action="append",
        default=[],
        help="let the program reach the files in this folder; may be repeated",
    )


def invocation(args: argparse.Namespace) -> starting.Invocation:
    """Return what `add_invocation` has read."""
    from vliwsched.support import invocation as starting

    return starting.invocation(args.entry, args.max_cycles, args.args, args.stdin, args.dirs)


def _words(text: str) -> tuple[str, ...]:
    from vliwsched.support import invocation as starting

    try:
        return starting.invocation(args=text).args
    except ValueError as error:
        raise _bad_value(str(error)) from None


def target(name: str) -> str:
    """Refuse a word that is neither a built-in machine nor a file's name."""
    if "." not in name and find_machine(name) is None:
        raise _bad_value(not_found(name))
    return name


def positive(text: str) -> int:
    """Parse a whole number from 1 up."""
    if not (text.isascii() and text.isdigit() and len(text) < 20 and int(text) > 0):
        raise _bad_value(f"expected a whole number from 1 up, not '{text}'")
    return int(text)


def _bad_value(cause: str) -> Exception:
    from argparse import ArgumentTypeError

    return ArgumentTypeError(cause)


def put(text: str, stream: TextIO | None = None) -> None:
    """Write to standard output, or another stream, the bytes that a file would get."""
    stream = stream or sys.stdout
    stream.flush()
    data = memoryview(encode(text))
    while data:
        data = data[stream.buffer.write(data) :]
    stream.buffer.flush()


def tell(messages: Iterable[str]) -> None:
    """Write lines to standard error."""
    for message in messages:
        print(message, file=sys.stderr)
