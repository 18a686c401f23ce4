"""Time the whole of `vliwsched schedule`, from start to exit, and see how it scales.

    python -m bench.speed [FOLDER [--table bench/corpus.tsv]] [-O LEVEL ...]

FOLDER holds real VEX files, as for `bench.corpus`. Times are processor times, the least of
`--repeat` runs; each stands beside its peer of the same run.
"""

from __future__ import annotations

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import vliwsched
from bench.corpus import Case, found_cases, listed_cases
from vliwsched.report.terminal import table
from vliwsched.scheduling.primitives import COMPILED
from vliwsched.support.options import DEFAULT_LEVEL, LEVELS


class Cost(NamedTuple):
    """What one process took."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def process_cost(arguments: list[str], repeat: int) -> Cost:
    """Run Python with ``arguments``."""
    costs = []
    for _ in range(repeat):
        quiet = subprocess.DEVNULL
        child = subprocess.Popen([sys.executable, *arguments], stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(f"failed: python {' '.join(arguments)}")
        costs.append(Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(costs)


def unrolled_block(size: int, rng: random.Random) -> list[str]:
    """A filter unrolled to ``size`` operations, with reused registers and stores that may alias."""
    lines: list[str] = []
    while len(lines) < size:
        a, b, c, d = (f"$r0.{n}" for n in rng.sample(range(11, 57), 4))
        offset = len(lines) // 2 & ~3
        lines += [
            f"ldw {a} = {offset}[$r0.3]",
            f"ldw {b} = {offset % 128}[$r0.4]",
            f"mpylu {c} = {a}, {b}",
            f"mpyhs {d} = {a}, {b}",
            f"add {c} = {c}, {d}",
            f"shr {d} = {c}, {rng.randrange(1, 16)}",
            f"add $r0.6 = $r0.6, {d}",
            f"stw {offset}[$r0.5] = $r0.6" if rng.random() < 0.2 else f"xor $r0.7 = $r0.7, {c}",
        ]
    return lines[:size]


def program(functions: int, size: int, looped: bool) -> str:
    """A file of functions with one long block each, or with loops of 24 operations."""
    rng = random.Random(0)
    lines = []
    for number in range(functions):
        lines += ".proc", ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()", f"f{number}::"
        for loop in range(size // 24 if looped else 0):
            test = "add $r0.3 = $r0.3, 4", "cmpne $b0.0 = $r0.3, $r0.8"
            label = f"L{number}?{loop}"
            lines += f"{label}:", *unrolled_block(21, rng), *test, f"br $b0.0, {label}"
        lines += unrolled_block(size % 24 if looped else size, rng)
        lines += "return $r0.1 = $r0.1, 0, $l0.0", ".endp"
    return "\n".join(lines) + "\n"


def scaling(level: int, repeat: int) -> list[tuple[str, str]]:
    """Measure start-up, a block ten times the size and a file ten times the size."""
    with tempfile.TemporaryDirectory() as folder:

        def cost(text: str) -> Cost:
            path = Path(folder, "input.s")
            path.write_text(text)
            return process_cost(["-m", "vliwsched", "schedule", str(path), f"-O{level}"], repeat)

        small, bare = cost(program(1, 5, False)), process_cost(["-c", "pass"], repeat)
        rows = [("ten lines", f"{small.seconds:.2f} s; Python alone {bare.seconds:.2f} s")]
        for name, first, second in (
            ("one block, 1,000 to 10,000", program(1, 1000, False), program(1, 10_000, False)),
            ("50 to 500 functions", program(50, 100, True), program(500, 100, True)),
            ("one function, 100 to 1,000 loops", program(1, 2400, True), program(1, 24_000, True)),
        ):
            low, high = cost(first), cost(second)
            ratios = f"{high.seconds / low.seconds:.1f} and {high.megabytes / low.megabytes:.1f}"
            rows.append((name, f"{low} -> {high}: {ratios} times"))
    return rows


def throughput(cases: list[Case], level: int, repeat: int) -> tuple[str, str]:
    """Read, schedule, check and write each file in this process."""
    seconds = {"auto": 0.0, "list": 0.0}
    operations = 0
    for case in cases:
        for algorithm in seconds:
            times = []
            for _ in range(repeat):
                began = time.process_time()
                vliwsched.schedule(case.path, case.machine, level=level, algorithm=algorithm)
                times.append(time.process_time() - began)
            seconds[algorithm] += min(times)
        totals = vliwsched.schedule(case.path, case.machine, level=0).report["totals"]
        operations += totals["operations"]
    rate, ratio = operations / seconds["auto"], seconds["auto"] / seconds["list"]
    return f"{len(cases)} real files", f"{rate:,.0f} operations a second; {ratio:.2f} times list"


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--table", type=Path, help="the files and their machines")
    parser.add_argument("-O", dest="levels", type=int, choices=LEVELS, action="append")
    parser.add_argument("--repeat", type=int, default=3)
    args = parser.parse_args()
    levels = args.levels or [DEFAULT_LEVEL]
    print(f"the scheduling core is {'compiled' if COMPILED else 'plain Python'}")
    # The children come first: a child's peak memory starts at its parent's.
    rows = {level: scaling(level, args.repeat) for level in levels}
    for level in levels:
        if args.folder:
            cases = (
                listed_cases(args.folder, args.table) if args.table else found_cases(args.folder)
            )
            rows[level].append(throughput(cases, level, args.repeat))
        print(f"-O{level}", *table(rows[level]), sep="\n  ")


if __name__ == "__main__":
    main()
