"""Spoil the schedules of random programs, and hold the checker against the simulator.

    python -m bench.mutants --seeds 0:100 --levels 1,2,3 --count 40 --keep escaped/

The exit code is 1 if the checker accepts a mutant that the simulator finds wrong.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.check.mutants import random_trial

OUTCOMES = ("rejected, wrong", "rejected, same on this run", "accepted, same", "accepted, wrong")


def main() -> int:
    """Run the campaign, and print a row for each level."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", default="0:100", metavar="FIRST:STOP")
    parser.add_argument("--levels", default="1,2,3")
    parser.add_argument("--count", type=int, default=40, help="mutations tried on each program")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the mutants that escape")
    args = parser.parse_args()
    print("| level |", " | ".join(OUTCOMES), "|\n|---" + "|---:" * len(OUTCOMES) + "|")
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for level in map(int, args.levels.split(",")):
            total: Counter[str] = Counter()
            for seed in range(*map(int, args.seeds.split(":"))):
                tally, escaped = random_trial(seed, level, args.count, folder, run_all=True)
                total += tally
                for n, (name, text) in enumerate(escaped):
                    print(f"seed {seed}, -O{level}: a wrong '{name}' is accepted", file=sys.stderr)
                    if args.keep:
                        args.keep.mkdir(parents=True, exist_ok=True)
                        (args.keep / f"{seed}-O{level}-{n}.s").write_text(text)
            wrong += total["accepted, wrong"]
            print(f"| -O{level} |", " | ".join(str(total[o]) for o in OUTCOMES), "|", flush=True)
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
