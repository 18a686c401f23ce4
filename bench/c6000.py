"""Schedule GCC's C64x+ output for the kernels, and run it: ``python -m bench.c6000``.

Code sizes come from GNU as, if `TIC6X_AS` or the path names it. With ``--ir`` the kernels are
compiled from LLVM IR instead.
"""

import argparse
import statistics
import time
from pathlib import Path

import vliwsched
from bench.kernels import HARNESS
from tests.c6000 import tools

TARGET = "c64x"
IR = Path(__file__).parent / "kernels"


def size(text):
    return tools.code_size(text) if tools.assembler() else 1


def figures(execution, text):
    """Return the cycles with their stalls, those outside the harness, and the bytes of code."""
    cycles = execution.cycles + execution.stalls
    return cycles, cycles - execution.functions[HARNESS], size(text)


def measure(name, level, from_ir, keep):
    """Return the figures of one kernel, which must give its checksum."""
    source = IR / f"{name}.ll" if from_ir else tools.KERNELS / f"{name}.s"
    scheduled = vliwsched.schedule(source, TARGET, level=level)
    if keep:
        (keep / f"{name}.O{level}.s").write_text(scheduled.text)
    for warning in scheduled.warnings:
        print(warning)
    execution = vliwsched.run(scheduled)
    assert execution.result == tools.EXPECTED[name][0], f"{name} is wrong at -O{level}"
    return figures(execution, scheduled.text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--levels", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--only", nargs="+", choices=tools.EXPECTED, default=list(tools.EXPECTED))
    parser.add_argument("--ir", action="store_true", help="start from LLVM IR")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save the outputs here")
    options = parser.parse_args()
    columns = (f"`-O{n}` | without `{HARNESS}` | size |" for n in options.levels)
    print("| kernel | GCC's cycles | bytes |", *columns)
    print("|---" * (3 + 3 * len(options.levels)) + "|")
    rows = []
    for name in options.only:
        path = tools.KERNELS / f"{name}.s"
        given = tools.EXPECTED[name][1], *figures(vliwsched.run(path, TARGET), path.read_text())[1:]
        measured = (measure(name, level, options.ir, options.keep) for level in options.levels)
        rows.append([new / old for each in measured for new, old in zip(each, given, strict=True)])
        print(
            f"| {name} | {given[0]} | {given[2]} |", *(f"{r:.2f} |" for r in rows[-1]), flush=True
        )
    means = map(statistics.geometric_mean, zip(*rows, strict=True))
    print("| geometric mean | | |", *(f"{mean:.3f} |" for mean in means))
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
