"""Pipeline random Hexagon loops, and run them under qemu before and after.

    python -m bench.hexagon_loops vector --count 1000
    python -m bench.hexagon_loops scalar --count 1000

Each loop runs at trip counts 0 to 9 and at a long one; a vector loop on buffers that are apart,
equal, and overlapping either way. The exit code is 1 if a result changes or anything warns.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from pathlib import Path

import vliwsched
from bench.hexagon_tools import CACHE, Toolchain
from tests.loops.random_hexagon import random_loops
from tests.loops.random_hvx import hvx_driver, random_hvx_loops

BATCH = 10
"""Loops in one program."""


def trial(kind: str, seeds: range, chain: Toolchain, tally: Counter[str]) -> tuple[str, list[str]]:
    """Return the text of some loops, and what goes wrong with it."""
    vector = kind == "vector"
    text = random_hvx_loops(seeds) if vector else random_loops(seeds)
    others = [hvx_driver(seeds)] if vector else []
    done = vliwsched.schedule_text(text, "hexagon-v68", level=3)
    before, after = chain.run(text, *others), chain.run(done.text, *others)
    faults = list(done.warnings)
    if after.result != before.result or not before.packets:
        faults.append(f"{before.result} became {after.result}")
    for function in done.report["functions"]:
        for loop in function["loops"] if function["name"] != "run" else ():
            tally[
                loop["reason"] or f"pipelined, {'optimal' if loop['optimal'] else 'with a gap'}"
            ] += 1
    tally["with a count of its own"] += done.text.count("peeled=0")
    return text, faults


def main() -> int:
    """Run a campaign."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kind", choices=("vector", "scalar"))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the loops that fail")
    args = parser.parse_args()
    chain, tally, failed = Toolchain(CACHE), Counter[str](), 0
    end = args.first + args.count
    for first in range(args.first, end, BATCH):
        seeds = range(first, min(first + BATCH, end))
        batch = first, *trial(args.kind, seeds, chain, tally)
        alone = [
            (n, *trial(args.kind, range(n, n + 1), chain, Counter())) for n in seeds if batch[2]
        ]
        for seed, text, faults in [each for each in alone if each[2]] or [batch]:
            failed += bool(faults)
            for fault in faults:
                print(f"seed {seed}: {fault}", flush=True)
            if faults and args.keep:
                args.keep.mkdir(parents=True, exist_ok=True)
                (args.keep / f"{seed}.s").write_text(text)
    for outcome, times in tally.most_common():
        print(f"{times:6} {outcome}")
    print(f"{args.count - failed} of {args.count} loops pass")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
