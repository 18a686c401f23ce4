"""Compare cycles with HP's VEX compiler, from the same C source and on the same machine.

    python -m bench.ir_hp FOLDER -O3

FOLDER holds a program's source as NAME.c, and what HP's compiler made of it as MACHINE/NAME.s,
beside the one `.mm` file that describes that machine. Both versions run in our simulator, where
the C library costs nothing. The exit code is 1 if their results or outputs differ.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

import vliwsched
from bench.ir_tools import simulate_ir, to_ir
from vliwsched.machine.load import load_machine
from vliwsched.report.terminal import table
from vliwsched.support.options import DEFAULT_LEVEL, LEVELS

AS_HP_READS_C = (
    "-std=gnu89",
    "-fsigned-char",
    "-Wno-incompatible-pointer-types",
    "-Wno-return-mismatch",
)


def main() -> int:
    """Print a line for each pair, and the geometric mean of the ratios."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("-O", dest="level", type=int, choices=LEVELS, default=DEFAULT_LEVEL)
    arguments = parser.parse_args()
    rows, ratios, faults = [["program", "machine", "HP", "ours", "ratio", ""]], [], 0
    for source in sorted(arguments.folder.glob("*.c")):
        ir = to_ir(source, "riscv32-O2", *AS_HP_READS_C)
        for assembly in sorted(arguments.folder.glob(f"*/{source.stem}.s")):
            (description,) = assembly.parent.glob("*.mm")
            machine = load_machine(description)
            theirs = vliwsched.run(assembly, machine)
            ours = simulate_ir(ir, source.stem, machine, arguments.level)
            complaint = ours._replace(result=ours.result ^ theirs.result).complaint(theirs.output)
            faults += bool(complaint)
            ratio = ours.cycles / theirs.cycles
            ratios += [] if complaint else [ratio]
            figures = [str(theirs.cycles), str(ours.cycles), f"{ratio:.2f}"]
            rows.append([source.stem, assembly.parent.name, *figures, complaint])
    if len(rows) == 1:
        parser.error(f"{arguments.folder} holds no NAME.c with a MACHINE/NAME.s")
    if ratios:
        rows.append(["geometric mean", "", "", "", f"{geometric_mean(ratios):.2f}", ""])
    print(*table(rows, right=(2, 3, 4)), sep="\n")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
