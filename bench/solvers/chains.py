"""Large graphs of independent chains: the length over the bound, and how the time grows.

    python -m bench.solvers.chains [--count N]

The exit code is 1 if a schedule is longer than the one in source order.
"""

import argparse
import random
import sys
from statistics import geometric_mean

from bench.solvers.graphs import chains
from bench.solvers.timing import timed
from vliwsched.problems.answer import answer
from vliwsched.problems.statement import check
from vliwsched.report.terminal import table
from vliwsched.scheduling.solver import list_schedule

SIZES = 400, 800, 4000, 8000
ORDERS = "source", "interleaved", "random"
SEED = 1000  # the priorities were tuned on lower ones


def measure(seed, size):
    """Return the lengths of `list`, of source order and of `auto` over the bound, and the time."""
    graph = chains(random.Random(seed), size, ORDERS[seed % len(ORDERS)])
    ours, seconds = timed(lambda: answer(check(graph), "auto", "normal"))
    statement = check(graph)
    in_order = max(list_schedule(statement.problem, range(len(graph["ops"])))) + 1
    lengths = answer(statement, "list", "normal")["value"], in_order, ours["value"]
    return *(length / ours["bound"] for length in lengths), seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=24, help="the graphs of each size")
    seeds = range(SEED, SEED + parser.parse_args().count)
    head = (
        "operations",
        "list",
        "source order",
        "auto",
        "worst",
        "proven",
        "seconds",
        "growth",
    )
    rows, times, longer = [list(head)], {}, 0
    for size in SIZES:
        listed, in_order, ours, seconds = zip(*(measure(s, size) for s in seeds), strict=True)
        longer += sum(a > b for a, b in zip(ours, in_order, strict=True))
        times[size] = sum(seconds) / len(seeds)
        ratios = [*map(geometric_mean, (listed, in_order, ours)), max(ours)]
        growth = f"{times[size] / times[size // 10]:.1f}" if size // 10 in times else ""
        figures = f"{ours.count(1) / len(seeds):.0%}", f"{times[size]:.3f}", growth
        rows.append([f"{size:,}", *(f"{ratio:.3f}" for ratio in ratios), *figures])
    print(*table(rows, right=range(8)), f"\nLonger than source order: {longer}", sep="\n")
    return 1 if longer else 0


if __name__ == "__main__":
    sys.exit(main())
