"""Run the kernels from LLVM IR on seeded random machines: ``python -m bench.declared``."""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.custom.riscv import KERNELS, expected_checksums
from tests.random_declared import random_declared
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.sources import open_source
from vliwsched.support.errors import InputError
from vliwsched.support.invocation import Invocation


def complaint(kernel, machine, level):
    """Say what is wrong with one run, if anything."""
    try:
        done, warnings = run_inputs(
            [open_source(KERNELS / f"{kernel}.ll")], machine, level, Invocation()
        )
    except InputError as error:
        return str(error)
    right = f"{done.result:08x}" == expected_checksums()[kernel]
    return "; ".join(warnings) if right else "wrong checksum"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=32, help="how many machines")
    args = parser.parse_args()
    kernels, faults = list(expected_checksums()), 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(args.first, args.first + args.count):
            machine = Path(folder, f"random-{seed}.toml")
            machine.write_text(random_declared(seed))
            for level in range(4):
                kernel = kernels[(seed + 5 * level) % len(kernels)]
                if cause := complaint(kernel, machine, level):
                    faults += 1
                    print(f"seed {seed}, {kernel}, -O{level}: {cause}", flush=True)
    print(f"{4 * args.count} runs on {args.count} machines: {faults} faults")
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
