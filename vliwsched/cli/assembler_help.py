"""The full parser of the options of ``vliwsched as``, which gives the help and the errors."""

from __future__ import annotations

import argparse
from typing import Final

from vliwsched.cli import common
from vliwsched.support.options import DRIVER_LEVEL, MEMORY_MODES

DESCRIPTION: Final = """\
Act as the assembler of a build: schedule the input, check it, and run the real assembler.
All arguments but these go to the assembler. Give these on the command line, through the
compiler's -Wa, or in VLIWSCHED_FLAGS."""
EXAMPLES: Final = """examples:
  clang --target=hexagon -O2 -c fir.c $(vliwsched as --print-flags)
  vliwsched as --triple=hexagon -mcpu=hexagonv68 -filetype=obj fir.s -o fir.o
  vliwsched as -t rvex-4 --assembler rvex-elf32-as fir.s -o fir.o"""


def full_parser() -> argparse.ArgumentParser:
    """Return a parser that takes all that `assembler.parse` does, and to the same effect."""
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
    common.add_level(parser, DRIVER_LEVEL, f"as for schedule (default: {DRIVER_LEVEL})")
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
