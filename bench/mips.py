"""Hold delay slots to qemu-mipsel: the kernels, and csmith programs, at every level.

python -m bench.mips kernels
python -m bench.mips csmith --first 1 --count 20
"""

import argparse
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import vliwsched
from tests.custom import mips
from tests.custom.riscv import KERNELS

LEVELS = (0, 1, 2, 3)
_HEADER = """
#include <stdint.h>
#define FLT_MAX 0
#define DBL_MAX 0
#define fabsf(x) (x)
#define fabs(x) (x)
#define STATIC static
#define UNDEFINED(x) (x)
#define LOG_INDEX
#define LOG_EXEC
#define FUNC_NAME(x) (safe_##x)
#define assert(x)
#define INT_BIT 32
#define CHAR_BIT 8
#include <safe_math.h>
static unsigned sum;
#define transparent_crc(x, name, flag) (sum = (sum * 31 + (x)) * 31 + ((uint64_t)(x) >> 32))
#define platform_main_begin()
#define crc32_gentab()
#define platform_main_end(crc, flag) return sum
#define printf(...)
#define main run
"""


def csmith(seed: int, folder: Path) -> Path:
    """Write a random program whose run() returns a checksum of its variables."""
    command = ["csmith", "--seed", str(seed), "--no-argc", "--max-funcs", "4", "--no-packed-struct"]
    text = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    path = folder / f"{seed}.c"
    path.write_text(text.replace('#include "csmith.h"', _HEADER))
    return path


def agrees(
    name: str, text: str, expected: str, folder: Path, simulate: bool
) -> tuple[bool, list[int]]:
    """Say whether each level gives the input's result, with the cycles of the input and of each."""
    right, cycles = True, []
    for level in (None, *LEVELS):
        output = text
        if level is not None:
            scheduled = vliwsched.schedule_text(text, mips.MACHINE, level=level)
            output = scheduled.text
            result = mips.run_assembly(output, folder)
            left = scheduled.report["totals"].get("untouched_operations")
            if result != expected or scheduled.warnings or left:
                print(f"{name} -O{level}: {result} for {expected}, {left=}", *scheduled.warnings)
                right = False
        if simulate and "\tlwl" not in text:  # the machine file does not say what that does
            (folder / "run.s").write_text(output)
            run = vliwsched.run(folder / "run.s", mips.MACHINE)
            right &= f"{run.result:08x}" == expected
            cycles.append(run.cycles)
    return right, cycles


def main() -> int:
    """Print a line for each program; the exit code is 1 if any is wrong or drops a level."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", choices=("kernels", "csmith"))
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--count", type=int, default=20)
    options, wrong, ratios = parser.parse_args(), 0, []
    with tempfile.TemporaryDirectory() as name:
        folder, kernels = Path(name), options.programs == "kernels"
        seeds = range(options.first, options.first + options.count)
        for path in sorted(KERNELS.glob("*.c")) if kernels else (csmith(n, folder) for n in seeds):
            flags = (
                ["-O2"] if kernels else [f"-O{'12s'[int(path.stem) % 3]}", "-I/usr/include/csmith"]
            )
            text = mips.compile_c(path, *flags)
            try:
                expected = mips.run_assembly(text, folder, 2)
            except subprocess.SubprocessError:
                print(path.stem, "skipped: clang's own code does not end, or traps")
                continue
            right, cycles = agrees(path.stem, text, expected, folder, kernels)
            wrong += not right
            ratios += [[each / cycles[0] for each in cycles[1:]]] if cycles else []
            print(path.stem, "right" if right else "WRONG", *cycles, flush=True)
    for level, column in zip(LEVELS, zip(*ratios, strict=True), strict=False):
        print(f"-O{level}: {math.prod(column) ** (1 / len(column)):.3f} of clang's cycles")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
