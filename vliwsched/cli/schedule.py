"""``vliwsched schedule``."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
import time
from collections.abc import Iterator

from vliwsched.cli import common
from vliwsched.jobs.engine import Progress
from vliwsched.jobs.reports import is_page, report_file
from vliwsched.jobs.schedule import Options, schedule_source
from vliwsched.jobs.sources import open_source
from vliwsched.report.terminal import pass_times, summary
from vliwsched.support.errors import InputError
from vliwsched.support.files import encode, write_files
from vliwsched.support.options import DEFAULT_LEVEL

BAR_AFTER_SECONDS = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = """examples:
  vliwsched schedule fir.s -o fir.out.s
  vliwsched schedule fir.s -t mine.toml -O3 -o fir.out.s --report fir.html"""
    parser.add_argument("input", metavar="INPUT", help="assembly, .ll or .bc; - is standard input")
    common.add_target(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    common.add_level(
        parser,
        DEFAULT_LEVEL,
        "0: only fit the machine; 1: schedule each block; 2: also rename registers and move "
        f"operations between blocks; 3: also pipeline loops (default: {DEFAULT_LEVEL})",
    )
    parser.add_argument("--report", metavar="FILE", type=_report_path, help="a .json or .html file")
    common.add_solver(parser)
    common.add_memory(parser)
    common.add_reading(parser)
    common.add_llvm_opt(parser)
    add = parser.add_argument
    add("--keep-macros", action="store_true", help="leave macro uses and conditionals as they are")
    add(
        "--only",
        metavar="FUNC",
        action="append",
        default=[],
        help="change only this function; repeat it for more",
    )
    add("--annotate", action="store_true", help="add comments with cycles, stages and bounds")
    add("--strict", action="store_true", help="fail if a pass fails or the checker refuses it")
    add("--dump", metavar="DIR", help="write the program after each pass, a file each")
    add("--time-passes", action="store_true", help="print the time that each pass took")
    parser.add_argument(
        "-j", "--jobs", metavar="N", type=common.positive, default=1, help="processes to use"
    )


def main(args: argparse.Namespace) -> int:
    """Run the command."""
    options = Options(args.level, args.algorithm, args.effort, args.memory, args.jobs)
    to_file = args.output not in (None, "-")
    if args.report and to_file and os.path.realpath(args.report) == os.path.realpath(args.output):
        raise InputError("-o and --report name the same file", args.report)
    source = open_source(args.input)
    reading = common.reading(args)._replace(
        keep_macros=args.keep_macros, flat=to_file and args.output.endswith(".s")
    )
    with _progress_bar() as progress:
        results = schedule_source(
            source,
            args.target,
            options,
            reading,
            strict=args.strict,
            dump=args.dump,
            only=args.only,
            annotate=args.annotate,
            explain=bool(args.report),
            details=is_page(args.report),
            progress=progress,
        )
    text = results.text()
    files = {args.output: encode(text)} if to_file else {}
    if args.report:
        files[args.report] = report_file(results, args.report)
    write_files(files)
    if not to_file:
        common.put(text)
    times = [pass_times(results.seconds)] if args.time_passes else []
    common.tell([*results.warnings, *times, summary(results.report(), source.name, source.is_ir)])
    return 0


def _report_path(path: str) -> str:
    if not path.lower().endswith((".json", ".html", ".htm")):
        raise argparse.ArgumentTypeError(f"'{path}' must end in .json or .html")
    return path


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    """Show a bar on a terminal, once the work has proved long."""
    if not sys.stderr.isatty():
        yield None
        return
    began, bar = time.monotonic(), None
    with contextlib.ExitStack() as stack:

        def show(done: int, total: int) -> None:
            nonlocal bar
            if bar is None and done < total and time.monotonic() - began > BAR_AFTER_SECONDS:
                from tqdm import tqdm

                bar = stack.enter_context(tqdm(total=total, initial=done, unit="op", leave=False))
            if bar is not None:
                bar.update(done - bar.n)

        yield show
