"""``vliwsched targets``."""

from __future__ import annotations

import argparse

from vliwsched.cli import common
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import builtin_names, flat_description, load_machine
from vliwsched.report.terminal import table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = """examples:
  vliwsched targets
  vliwsched targets vex-8 > mine.toml"""
    parser.add_argument("name", metavar="NAME", nargs="?", help="a built-in machine or a file")


def main(args: argparse.Namespace) -> int:
    """Run the command."""
    if args.name:
        from vliwsched.jobs.abilities import abilities

        dialect = dialect_for(load_machine(args.name))
        common.put(flat_description(args.name))
        common.tell(table(abilities(dialect)))
    else:
        rows = [(name, load_machine(name).description) for name in builtin_names()]
        common.put("\n".join(table(rows)) + "\n")
    return 0
