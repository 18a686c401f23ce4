"""``vliwsched solve``."""

from __future__ import annotations

import argparse
import json

from vliwsched.cli import common
from vliwsched.problems import solve_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = "example:\n  vliwsched solve problems.jsonl --algorithm lppa"
    parser.add_argument("problems", metavar="PROBLEMS", help=".json, or .jsonl with one a line")
    common.add_solver(parser)


def main(args: argparse.Namespace) -> int:
    """Run the command."""
    for answer in solve_file(args.problems, args.algorithm, args.effort):
        common.put(json.dumps(answer) + "\n")
    return 0
