"""Time and memory for one block of 1,000 and of 10,000 operations.

    python -m bench.solvers.scaling

Each run is a process of its own: `schedule -O1` on an unrolled kernel, or `solve` on a random
block. It first runs the command on ten operations, so that start-up is not in the CPU time.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.solvers.blocks import KERNELS, unrolled_text
from bench.solvers.generate import random_block
from vliwsched.report.terminal import table

SIZES = (10, 1_000, 10_000)
REPEATS = 2
CHILD = """
import resource, sys, time
from vliwsched.cli.main import main
command, warm_up, path, *options = sys.argv[1:]
assert main([command, warm_up, *options]) == 0
began = time.process_time()
assert main([command, path, *options]) == 0
print(time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def run(arguments):
    """Return the command's least CPU seconds, and that run's peak megabytes."""
    command = [sys.executable, "-c", CHILD, *map(str, arguments)]
    runs = [subprocess.run(command, capture_output=True, check=True) for _ in range(REPEATS)]
    return min(tuple(map(float, done.stdout.splitlines()[-1].split())) for done in runs)


def row(name, path, texts, command, *options):
    warm_up = path.with_stem("small")
    warm_up.write_text(texts[0])
    runs = []
    for text in texts[1:]:
        path.write_text(text)
        runs.append(run([command, warm_up, path, *options]))
    (small, _), (large, megabytes) = runs
    return [name, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}", f"{megabytes:.0f}"]


def main():
    rows = [["block", "1,000: s", "10,000: s", "ratio", "MB"]]
    with tempfile.TemporaryDirectory() as folder:
        code, problem = Path(folder, "kernel.s"), Path(folder, "block.json")
        for target in ("vex-4", "vex-2"):
            for kernel in KERNELS:
                texts = [unrolled_text(kernel, size) for size in SIZES]
                rows.append(
                    row(f"{kernel}, {target}", code, texts, "schedule", "-O1", "-t", target)
                )
        for seed in range(4):
            texts = [json.dumps(random_block(random.Random(seed), size)) for size in SIZES]
            rows.append(row(f"random, seed {seed}", problem, texts, "solve"))
    print(*table(rows, right=range(1, 5)), sep="\n")


if __name__ == "__main__":
    main()
