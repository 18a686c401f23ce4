"""Schedule thousands of random programs on random machines, and compare their runs.

    python -m bench.random_programs --seeds 0:2000 --levels 0,1,2,3 --keep failures/

The exit code is 1 if any seed fails. `--keep` saves each failing program and its machine.
"""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from tests.random_trials import random_trial, trial_faults


def main() -> int:
    """Run the campaign."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", default="0:1000", metavar="FIRST:STOP")
    parser.add_argument("--levels", default="0,1,2,3")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    args = parser.parse_args()
    seeds = range(*map(int, args.seeds.split(":")))
    levels = [int(level) for level in args.levels.split(",")]
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            trial = random_trial(seed, folder)
            faults = list(trial_faults(trial, levels))
            failed += bool(faults)
            for fault in faults:
                print(f"seed {seed}: {fault}", flush=True)
            if faults and args.keep:
                args.keep.mkdir(parents=True, exist_ok=True)
                (args.keep / f"{seed}.s").write_text(trial.text)
                shutil.copy(trial.machine, args.keep / f"{seed}{Path(trial.machine).suffix}")
    print(f"{len(seeds)} programs at levels {args.levels}: {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
