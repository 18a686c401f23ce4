"""``vliwsched run``."""

from __future__ import annotations

import argparse
import json

from vliwsched.cli import common
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.sources import open_source
from vliwsched.support.options import DEFAULT_LEVEL


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = """examples:
  vliwsched run fir.ll -t vex-8
  vliwsched run main.s library.s --entry test --json"""
    parser.add_argument("programs", metavar="PROGRAM", nargs="+", help="assembly, .ll or .bc")
    common.add_target(parser)
    common.add_reading(parser, promises=False)
    common.add_invocation(parser)
    parser.add_argument("--json", action="store_true", help="print the outcome as JSON")
    common.add_level(
        parser,
        None,
        "schedule at this level first (default: bundled code runs as it is, sequential code "
        f"at 0 and IR at {DEFAULT_LEVEL})",
    )


def main(args: argparse.Namespace) -> int:
    """Run the command."""
    sources = [open_source(path) for path in args.programs]
    run, warnings = run_inputs(
        sources, args.target, args.level, common.invocation(args), common.reading(args)
    )
    common.tell(warnings)
    result = f"{run.result:08x}"
    if args.json:
        fields = {"cycles": run.cycles, "operations": run.operations, "output": run.output}
        fields |= {"stalls": run.stalls} if run.stalls else {}
        common.put(json.dumps({"result": result, **fields}) + "\n")
    else:
        printed = run.output + "\n" * (run.output[-1:] not in ("", "\n"))
        time = f"{run.cycles} cycles" + f" and {run.stalls} of stalls" * bool(run.stalls)
        common.put(f"{printed}result {result}: {time}, {run.operations} operations\n")
    return 0
