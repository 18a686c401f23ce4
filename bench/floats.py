"""Hold the floating-point routines to the host's processor, and count their cycles.

python -m bench.floats [-n PAIRS] [-t TARGET] [-O LEVEL] [--seed N] [TYPE ...]
"""

from __future__ import annotations

import argparse
import random
import tempfile
from pathlib import Path

from tests.hosted.machines import MACHINES
from tests.hosted.operands import TYPES, Operations, edge_cases, number, random_cases
from vliwsched.codegen.runtime import PREFIX

BATCH = 50_000
"""So many results fit the simulator's limit on output."""


def cycles_a_call(operations: Operations, rng: random.Random) -> str:
    """Measure each routine on numbers between 1 and 256."""
    format = operations.format

    def usual() -> int:
        return number(format, format.bias + rng.randrange(8), rng.getrandbits(format.fraction))

    operations.faults([(usual(), usual(), rng.getrandbits(30)) for _ in range(1000)])
    run, program = operations.run, operations.built.programs[0]
    names = sorted(f.name for f in program.functions if f.name.startswith(PREFIX))
    calls = {name: run.counts.get((0, name, 0)) for name in names}
    return ", ".join(
        f"{name.removeprefix(PREFIX)} {run.functions[name] / n:.0f}"
        for name, n in calls.items()
        if n
    )


def main() -> None:
    """Run the campaign."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("types", nargs="*", default=["float", "double"], help=", ".join(TYPES))
    parser.add_argument("-n", dest="pairs", type=int, default=1_000_000)
    parser.add_argument("-t", dest="target", default="vex-4", help=f"also {', '.join(MACHINES)}")
    parser.add_argument("-O", dest="level", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    args, wrong = parser.parse_args(), 0
    for name in args.types:
        with tempfile.TemporaryDirectory() as scratch:
            operations = Operations(
                name, Path(scratch), MACHINES.get(args.target, args.target), args.level
            )
            rng, edges = random.Random(args.seed), edge_cases(operations.format)
            faults = operations.faults(edges)
            for done in range(0, args.pairs, BATCH):
                count = min(BATCH, args.pairs - done)
                faults += operations.faults(random_cases(operations.format, rng, count))
            head = f"{name}: {len(edges):,} edge cases and {args.pairs:,} random pairs"
            print(f"{head}, {len(faults)} results differ", *faults[:10], sep="\n")
            print(f"cycles a call: {cycles_a_call(operations, rng)}", flush=True)
            wrong += len(faults)
    raise SystemExit(wrong > 0)


if __name__ == "__main__":
    main()
