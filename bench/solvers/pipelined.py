"""How many of the kernels' pipelined loops have a proven initiation interval, on each target.

    python -m bench.solvers.pipelined [--targets NAME ...] [--effort normal]

VEX targets compile the kernels' IR. Hexagon takes clang's assembly, of the vector kernels too, and
the C64x+ GCC's.
"""

import argparse

import vliwsched
from bench import hexagon_tools as tools
from tests.c6000 import tools as c6000
from vliwsched.report.terminal import table

TARGETS = ("vex-2", "vex-4", "vex-8", "rvex-4", "hexagon-v68", "c64x")


def inputs(target):
    """Yield each kernel's file name and text."""
    if target == "c64x":
        yield from ((path.name, path.read_text()) for path in sorted(c6000.KERNELS.glob("*.s")))
        return
    if not target.startswith("hexagon"):
        yield from ((path.name, path.read_text()) for path in sorted(tools.KERNELS.glob("*.ll")))
        return
    chain = tools.Toolchain(tools.CACHE)
    for folder, flags in (tools.KERNELS, ()), (tools.HVX_KERNELS, tools.HVX):
        for path in sorted(folder.glob("*.c")):
            yield f"{path.stem}.s", chain.compile(path, "-O2", *flags)


def pipelined(target, effort):
    for name, text in inputs(target):
        report = vliwsched.schedule_text(text, target, name=name, level=3, effort=effort).report
        for function in report["functions"]:
            yield from ((name, loop) for loop in function["loops"] if not loop["reason"])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--targets", nargs="+", default=TARGETS)
    parser.add_argument("--effort", default="normal")
    options = parser.parse_args()
    totals = [["target", "pipelined", "proven", "share"]]
    gaps = [["target", "kernel", "loop", "cycles", "bound", "limit"]]
    for target in options.targets:
        loops = list(pipelined(target, options.effort))
        proven = sum(loop["optimal"] for _, loop in loops)
        totals.append([target, str(len(loops)), str(proven), f"{proven / max(1, len(loops)):.0%}"])
        keys = "label", "cycles_per_iteration", "bound", "limit"
        gaps += [
            [target, name, *(str(loop[key]) for key in keys)]
            for name, loop in loops
            if not loop["optimal"]
        ]
    print(*table(totals, right=range(1, 4)), "", *table(gaps, right=range(3, 5)), sep="\n")


if __name__ == "__main__":
    main()
