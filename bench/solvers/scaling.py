"""Time and memory for one block of 1,000 and of 10,000 operations.

    python -m bench.solvers.scaling

Each run is a process of its own: `schedule -O1` on an unrolled kernel, or `solve` on a random
block. The times are CPU seconds less those of the same command on ten operations.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.solvers.blocks import KERNELS, unrolled_text
from bench.solvers.generate import random_block
from vliwsched.report.terminal import table

SIZES = (10, 1_000, 10_000)
REPEATS = 3


def run(arguments):
    """Return the command's least CPU seconds, and its peak megabytes."""
    usages = []
    for _ in range(REPEATS):
        command = [sys.executable, "-m", "vliwsched", *map(str, arguments)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"failed: {' '.join(command)}")
        usages.append(usage)
    return min(u.ru_utime + u.ru_stime for u in usages), max(u.ru_maxrss for u in usages) / 1024


def row(name, path, texts, arguments):
    runs = []
    for text in texts:
        path.write_text(text)
        runs.append(run(arguments))
    (idle, _), (small, _), (large, megabytes) = runs
    small, large = small - idle, large - idle
    return [name, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}", f"{megabytes:.0f}"]


def main():
    rows = [["block", "1,000: s", "10,000: s", "ratio", "MB"]]
    with tempfile.TemporaryDirectory() as folder:
        code, problem = Path(folder, "kernel.s"), Path(folder, "block.json")
        for target in ("vex-4", "vex-2"):
            for kernel in KERNELS:
                texts = [unrolled_text(kernel, size) for size in SIZES]
                arguments = ["schedule", code, "-O1", "-t", target]
                rows.append(row(f"{kernel}, {target}", code, texts, arguments))
        for seed in range(4):
            texts = [json.dumps(random_block(random.Random(seed), size)) for size in SIZES]
            rows.append(row(f"random, seed {seed}", problem, texts, ["solve", problem]))
    print(*table(rows, right=range(1, 5)), sep="\n")


if __name__ == "__main__":
    main()
