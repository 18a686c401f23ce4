"""``vliwsched explore``."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import os
import re
import signal
from collections.abc import Iterator
from concurrent.futures import Executor

from vliwsched.cli import common
from vliwsched.jobs.explore import explore
from vliwsched.jobs.variants import dotted_key, prices
from vliwsched.machine.dialects import DEFAULT_MACHINE
from vliwsched.machine.load import load_machine
from vliwsched.report.sweep_formats import check_report_name, sweep_file, sweep_table
from vliwsched.support.errors import InputError
from vliwsched.support.files import write_files
from vliwsched.support.options import DEFAULT_LEVEL

CONNECT_SECONDS = 10
MAX_JOBS = 256

_SETTING = re.compile(r"\s*[\w.-]+\s*=\s*[0-9]{1,9}\s*(,\s*[0-9]{1,9}\s*)*")
_COST = re.compile(r"\s*[\w.-]+\s*=\s*([0-9]{1,12}(\.[0-9]*)?|\.[0-9]+)\s*")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command."""
    parser.epilog = """examples:
  vliwsched explore fir.ll --vary issue_width=2,4,8 --vary LSU=1,2 --report fir.svg
  vliwsched explore fir.s -t mine.toml -O3 --vary load=2,3,5 --report fir.csv -j 4
  vliwsched explore main.ll crc.ll --args='-n 3' --vary MUL=1,2 --cost MUL=4 LSU=2.5
  vliwsched explore --each fir.ll sad.ll -t vex-2 --vary clusters=1,2,4 issue_per_cluster=2"""
    parser.add_argument(
        "program",
        metavar="PROGRAM",
        nargs="?",
        help="assembly, .ll or .bc; or a workload, as a .toml file",
    )
    parser.add_argument("more", metavar="FILE", nargs="*", help="further files, linked with it")
    parser.add_argument("--each", action="store_true", help="each file is a program of its own")
    parser.set_defaults(refuse=parser.error)
    common.add_target(parser)
    parser.add_argument(
        "--vary",
        metavar="KEY=V1,V2",
        nargs="+",
        action="extend",
        required=True,
        help="the values to try for issue_width, clusters, a unit's count (ALU, MUL, LSU), "
        "a class's latency (load, multiply) or any dotted key of the machine file; every "
        "combination is tried",
    )
    parser.add_argument(
        "--cost",
        metavar="UNIT=N",
        nargs="+",
        action="extend",
        default=[],
        help="what one of a unit, or one slot of issue_width, costs (default: 1)",
    )
    parser.add_argument(
        "--report",
        metavar="FILE",
        type=_report_path,
        action="append",
        default=[],
        help="a .csv, .json, .svg, .png or .html file; may be repeated",
    )
    common.add_level(parser, DEFAULT_LEVEL, f"schedule at this level (default: {DEFAULT_LEVEL})")
    common.add_invocation(parser)
    common.add_llvm_opt(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-j", "--jobs", metavar="N", type=common.positive, default=1, help="processes to use"
    )
    where.add_argument("--cluster", metavar="ADDRESS", help="use the workers of a Dask scheduler")


def main(args: argparse.Namespace) -> int:
    """Run the command."""
    programs = _programs(args)
    base = load_machine(args.target or DEFAULT_MACHINE)
    vary: dict[str, list[int]] = {}
    for setting in args.vary:
        if not _SETTING.fullmatch(setting):
            args.refuse(f"expected a key and numbers, like LSU=1,2, not '{setting}'")
        key, _, values = setting.partition("=")
        try:
            dotted_key(key.strip(), base)
        except InputError as error:
            args.refuse(error.cause)
        vary.setdefault(key.strip(), []).extend(map(int, values.split(",")))
    cost = {}
    for setting in args.cost:
        if not _COST.fullmatch(setting):
            args.refuse(f"expected a unit and a number, like MUL=2.5, not '{setting}'")
        key, _, value = setting.partition("=")
        cost[key.strip()] = float(value)
    try:
        prices(cost, base)
    except InputError as error:
        args.refuse(error.cause)
    with _cluster(args.cluster) if args.cluster else _processes(args.jobs) as executor:
        sweep = explore(
            programs,
            args.target,
            vary,
            level=args.level,
            entry=args.entry,
            max_cycles=args.max_cycles,
            executor=executor,
            args=args.args,
            stdin=args.stdin,
            dirs=args.dirs,
            cost=cost,
            llvm_opt=args.llvm_opt,
        )
    common.tell(sweep.warnings)
    common.put(sweep_table(sweep))
    write_files({path: sweep_file(sweep, path) for path in args.report})
    return 0


def _programs(args: argparse.Namespace) -> list[str] | dict[str, str]:
    """Collect the files. Those that stood after `--vary` or `--cost` were taken for settings."""
    files = [args.program, *args.more] if args.program else []
    for words in args.vary, args.cost:
        for word in [word for word in words if "=" not in word]:
            if not files or os.path.isfile(word):
                words.remove(word)
                files.append(word)
    if not files:
        args.refuse("the following arguments are required: PROGRAM")
    if not args.each:
        return files
    names = [os.path.splitext(os.path.basename(file))[0] for file in files]
    return dict(zip(names if len(set(names)) == len(names) else files, files, strict=True))


def _report_path(path: str) -> str:
    try:
        check_report_name(path)
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{path}: {error.cause}") from None
    return path


@contextlib.contextmanager
def _processes(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs, MAX_JOBS), initializer=_die_on_interrupt)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _die_on_interrupt() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        cause = "--cluster needs Dask: pip install 'vliwsched[cluster]'"
        raise InputError(cause, address) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler there: {error}", address) from None
    with client:
        if not client.nthreads():
            common.tell([f"{address} has no workers yet; waiting for one"])
        yield client.get_executor(pure=False)
