"""``vliwsched run``."""

from __future__ import annotations

import argparse
import json
import sys

from vliwsched.cli import common
from vliwsched.jobs.run import build, execute
from vliwsched.jobs.sources import choose_dialect, open_source
from vliwsched.report.profile import profile_lines
from vliwsched.support.options import DEFAULT_LEVEL


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = """examples:
  vliwsched run fir.ll -t vex-8
  vliwsched run main.s library.s --entry test --json
  vliwsched run sort.ll --args='-n data/list.txt' --dir data"""
    parser.add_argument("programs", metavar="PROGRAM", nargs="+", help="assembly, .ll or .bc")
    common.add_target(parser)
    common.add_reading(parser, promises=False)
    common.add_llvm_opt(parser)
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
    from vliwsched.sim import Stopped

    sources, how = [open_source(path) for path in args.programs], common.invocation(args)
    built = build(
        sources, choose_dialect(sources[0], args.target), args.level, common.reading(args)
    )
    common.tell(built.warnings)
    try:
        run = execute(built, how)
    except Stopped as stopped:
        if not args.json:
            _show(stopped.output, stopped.stderr)
        common.tell(stopped.warnings)
        raise
    result = f"{run.result:08x}"
    if args.json:
        fields = {"cycles": run.cycles, "operations": run.operations, "output": run.output}
        fields |= {"stalls": run.stalls} if run.stalls else {}
        fields |= {"stderr": run.stderr, "functions": run.functions}
        common.put(
            json.dumps({"result": result, **fields, "library_calls": run.library_calls}) + "\n"
        )
    else:
        _show(run.output, run.stderr)
        time = f"{run.cycles} cycles" + f" and {run.stalls} of stalls" * bool(run.stalls)
        common.put(f"result {result}: {time}, {run.operations} operations\n")
        common.tell(profile_lines(run.functions, run.library_calls))
    common.tell(run.warnings)
    return 0


def _show(output: str, errors: str) -> None:
    """Pass on what the program printed, in whole lines."""
    output, errors = (text + "\n" * (text[-1:] not in ("", "\n")) for text in (output, errors))
    common.put(output)
    common.put(errors, sys.stderr)
