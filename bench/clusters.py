"""Measure what further clusters gain on the kernels, or on other programs in LLVM IR.

    python -m bench.clusters [PROGRAM.ll ...]

Each column is a machine's cycles over those of one cluster. "unified" has the units and the width
of two clusters on one register file, which no assignment to two can be expected to beat. A kernel
counts without `run`, and then whole. The exit code is 1 if two results differ or anything warns.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

from bench.kernels import CHECKSUMS, FOLDER, kernel_cycles
from vliwsched.asm.reading import DEFAULT_READING
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs.run import build, execute
from vliwsched.jobs.sources import open_source
from vliwsched.machine.load import load_machine
from vliwsched.report.terminal import table
from vliwsched.support.invocation import Invocation
from vliwsched.support.options import LEVELS

MACHINES = {
    "vex-2": {},
    "2 clusters": {"clusters": 2, "issue_width": 4},
    "4 clusters": {"clusters": 4, "issue_width": 8},
    "unified": {"issue_width": 4, "units.ALU": 4, "units.MUL": 2, "units.LSU": 2},
}


def main() -> int:
    """Print a line for each program, and the geometric means."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("programs", nargs="*", type=Path)
    parser.add_argument("-O", dest="level", type=int, choices=LEVELS, default=3)
    args = parser.parse_args()
    dialects = [dialect_for(load_machine("vex-2", changes)) for changes in MACHINES.values()]
    rows, shares, whole, faults = [["", *MACHINES]], [], [], []
    for path in args.programs or [FOLDER / f"{name}.ll" for name in CHECKSUMS]:
        builds = [build([open_source(path)], d, args.level, DEFAULT_READING) for d in dialects]
        runs = [execute(built, Invocation()) for built in builds]
        faults += [warning for built in builds for warning in built.warnings]
        faults += [f"{path}: results differ"] * (len({(r.result, r.output) for r in runs}) > 1)
        cycles = [
            run.cycles if args.programs else kernel_cycles(run, built.programs[0])
            for run, built in zip(runs, builds, strict=True)
        ]
        shares.append([each / cycles[0] for each in cycles[1:]])
        whole.append([run.cycles / runs[0].cycles for run in runs[1:]])
        rows.append([path.stem, str(cycles[0]), *(f"{share:.2f}" for share in shares[-1])])
    means = {"geometric mean": shares} | ({} if args.programs else {"with run": whole})
    for name, figures in means.items():
        rows.append([name, "", *(f"{geometric_mean(c):.3f}" for c in zip(*figures, strict=True))])
    print(*table(rows, right=range(1, len(rows[0]))), *faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
