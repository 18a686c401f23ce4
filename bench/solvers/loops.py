"""The least initiation interval: `auto` against CP-SAT, on the recorded loops and random ones.

    python -m bench.solvers.loops [--count N] [--cap SECONDS]

The exit code is 1 if a schedule is invalid, or two claims contradict each other.
"""

import argparse
import json
import random
import sys
from pathlib import Path

from bench.solvers.cpsat import least_interval
from bench.solvers.graphs import LOOP_MACHINES, broken_rule, random_graph, random_machine
from bench.solvers.timing import timed
from vliwsched.problems.answer import answer
from vliwsched.problems.statement import check
from vliwsched.report.terminal import table

RECORDED = Path(__file__).parents[2] / "tests/problems/data/loops.jsonl"
SEED = 1000  # the search was tuned on lower ones


def sets(count):
    yield "recorded", [json.loads(line) for line in RECORDED.read_text().splitlines()]
    for name, least, most, patternless in (
        ("like those", 8, 40, False),
        ("larger", 40, 120, False),
        ("any tables", 8, 40, True),
    ):
        loops = []
        for rng in map(random.Random, range(SEED, SEED + count)):
            machine = random_machine(rng) if patternless else rng.choice([*LOOP_MACHINES.values()])
            loops.append(random_graph(rng, rng.randint(least, most), machine, loop=True))
        yield name, loops


def measure(loop, cap):
    """Return (at the best known, proven, seconds) for us and for CP-SAT, and whether all agree."""
    statement = check(loop)
    ours, seconds = timed(lambda: answer(statement, "auto", "normal"))
    peer = least_interval(statement, cap)
    known = [n for n in (peer.value, loop.get("expect", {}).get("optimum")) if n]
    agree = not broken_rule(loop, ours) and all(ours["bound"] <= n <= ours["value"] for n in known)
    best = min([ours["value"], *known])
    theirs = peer.value == best, peer.proven, peer.seconds
    return (ours["value"] == best, ours["optimal"], seconds), theirs, agree


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=40, help="the loops of each random set")
    parser.add_argument("--cap", type=float, default=1, help="CP-SAT's CPU seconds on a loop")
    options = parser.parse_args()
    rows, faults = [["set", "method", "loops", "at best", "proven", "ms each"]], 0
    for name, loops in sets(options.count):
        *methods, agree = zip(*(measure(loop, options.cap) for loop in loops), strict=True)
        faults += agree.count(False)
        for method, results in zip(("auto", "CP-SAT"), methods, strict=True):
            best, proven, seconds = (sum(each) / len(loops) for each in zip(*results, strict=True))
            figures = f"{best:.0%}", f"{proven:.0%}", f"{1000 * seconds:.1f}"
            rows.append([name, method, str(len(loops)), *figures])
    print(*table(rows, right=range(2, 6)), f"\nContradictions: {faults}", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
