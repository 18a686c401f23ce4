"""``vliwsched check``."""

from __future__ import annotations

import argparse

from vliwsched.cli import common
from vliwsched.jobs.check import check_inputs
from vliwsched.jobs.sources import open_source

MAX_MESSAGES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = "example:\n  vliwsched check fir.s fir.out.s -t vex-2"
    parser.add_argument("original", metavar="ORIGINAL", help="what the code must mean")
    parser.add_argument("scheduled", metavar="SCHEDULED", help="the code for the machine")
    common.add_target(parser)
    common.add_memory(parser)
    common.add_reading(parser)
    common.add_llvm_opt(parser)


def main(args: argparse.Namespace) -> int:
    """Run the command."""
    original, scheduled = open_source(args.original), open_source(args.scheduled)
    reading = common.reading(args)
    faults, warnings = check_inputs(original, scheduled, args.target, args.memory, reading)
    common.tell(faults[:MAX_MESSAGES] or warnings)
    if len(faults) > MAX_MESSAGES:
        common.tell([f"... and {len(faults) - MAX_MESSAGES} more"])
    if not faults:
        common.tell([f"{scheduled.name} obeys the machine and means what {original.name} means"])
    return 1 if faults else 0
