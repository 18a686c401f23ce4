"""Count the cycles of the C kernels in bench/kernels, compiled from their LLVM IR.

    python -m bench.kernels -O3 --plot kernels.svg

For each machine and kernel it prints the cycles with one operation at a time (-O0), with list
scheduling (-O1 --algorithm list) and at the chosen level; the lower bound, which is the sum of
each block's bound times its runs; the share of cycles in blocks proven optimal; and the code
size in operations. All figures leave out `run`, which makes the input and the checksum.
The exit code is 1 if a checksum is wrong or anything warns.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from bench.ir_tools import CLANG, RECOMMENDED, machine_named, to_ir
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import choose_dialect, from_text, load
from vliwsched.machine.model import Machine
from vliwsched.program.model import Program
from vliwsched.report.terminal import table
from vliwsched.sim import Run, simulate
from vliwsched.support.options import DEFAULT_LEVEL, LEVELS

FOLDER = Path(__file__).parent / "kernels"
CHECKSUMS = {
    name: int(checksum, 16)
    for name, checksum in map(str.split, (FOLDER / "expected.tsv").read_text().splitlines())
}
HARNESS = "run"


def kernel_cycles(run: Run, program: Program) -> int:
    """Return the cycles spent outside the harness, on a machine that does not stall."""
    blocks = next(f.blocks for f in program.functions if f.name == HARNESS)
    counts = ((index, n) for (_, name, index), n in run.counts.items() if name == HARNESS)
    return run.cycles - sum(n * len(blocks[index].bundles) for index, n in counts)


def kernel_size(program: Program) -> int:
    """Return the operations outside the harness."""
    return sum(len(b.ops) for f in program.functions if f.name != HARNESS for b in f.blocks)


class Measure(NamedTuple):
    """One kernel, scheduled one way and run."""

    cycles: int
    bound: int
    proven: int
    """The cycles spent in blocks that are proven optimal."""
    size: int
    faults: list[str]


class Row(NamedTuple):
    """One kernel on one machine."""

    name: str
    serial: Measure
    listed: Measure
    ours: Measure


def measure(name: str, ir: str, machine: Machine, options: Options) -> Measure:
    """Schedule, check and run a kernel."""
    source = from_text(ir, f"{name}.ll")
    dialect = choose_dialect(source, machine)
    results = schedule_loaded(load(source, dialect, options.level), options, details=True)
    run = simulate([results.program], dialect)
    improved = {each.function.name: each.improved for each in results.functions}
    bound = proven = 0
    for (_, function, index), times in run.counts.items():
        if function != HARNESS and (outcome := improved[function].outcomes.get(index)):
            bound += times * outcome.bound
            proven += times * outcome.bound * (outcome.bound == outcome.plan.length)
    faults = list(results.warnings)
    if run.result != CHECKSUMS[name]:
        faults.append(f"{name} on {machine.name}: wrong checksum {run.result:08x}")
    cycles, size = kernel_cycles(run, results.program), kernel_size(results.program)
    return Measure(cycles, bound, proven, size, faults)


def lines(rows: list[Row], level: int) -> list[str]:
    """Return one machine's table, which ends with geometric means."""
    head = ["kernel", "serial", "list", f"-O{level}", "bound", "proven", "list/ours"]
    cells = [[*head, "size list", f"size -O{level}"]]
    figures = {
        name: (serial.cycles, listed.cycles, ours.cycles, ours.bound, listed.size, ours.size)
        for name, serial, listed, ours in rows
    }
    shares = [row.ours.proven / row.ours.cycles for row in rows]
    figures["mean"] = tuple(map(geometric_mean, zip(*figures.values(), strict=True)))
    shares.append(sum(row.ours.proven for row in rows) / sum(row.ours.cycles for row in rows))
    for (name, numbers), share in zip(figures.items(), shares, strict=True):
        texts = [f"{number:.0f}" for number in numbers]
        cells.append(
            [name, *texts[:4], f"{share:.1%}", f"{numbers[1] / numbers[2]:.2f}", *texts[4:]]
        )
    return table(cells, right=range(1, len(cells[0])))


def plot(tables: dict[str, list[Row]], level: int, path: Path) -> None:
    """Draw one panel for each machine, with the proven share under each kernel's name."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13, 3 * len(tables)), layout="constrained")
    panels = figure.subplots(len(tables), squeeze=False)[:, 0]
    for panel, (target, rows) in zip(panels, tables.items(), strict=True):
        series = {
            "one operation at a time": [row.serial.cycles for row in rows],
            "list scheduling": [row.listed.cycles for row in rows],
            f"vliwsched -O{level}": [row.ours.cycles for row in rows],
            "lower bound": [row.ours.bound for row in rows],
        }
        colours = ("#bbbbbb", "#e69f00", "#0072b2", "#222222")
        for k, ((label, cycles), colour) in enumerate(zip(series.items(), colours, strict=True)):
            places = [n + (k - 1.5) * 0.2 for n in range(len(rows))]
            panel.bar(places, [c / 1000 for c in cycles], 0.2, label=label, color=colour)
        names = [f"{row.name}\n{row.ours.proven / row.ours.cycles:.0%}" for row in rows]
        panel.set_xticks(range(len(rows)), names)
        panel.set(title=target, ylabel="thousand cycles")
    panels[0].legend(ncols=4, loc="upper right")
    panels[-1].set_xlabel("kernel, and its share of cycles in blocks proven optimal")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "kernels"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def regenerate() -> None:
    """Compile each kernel's IR again, with the recommended flags."""
    for name in CHECKSUMS:
        command = [CLANG, *RECOMMENDED, "-O2", "-fno-ident", "-S", "-emit-llvm", f"{name}.c"]
        subprocess.run(command, cwd=FOLDER, check=True)


def main() -> int:
    """Print a table for each machine."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-O", dest="level", type=int, choices=LEVELS, default=DEFAULT_LEVEL)
    parser.add_argument("--targets", default="vex-2,vex-4,vex-8", help="machines, with commas")
    parser.add_argument("--only", default="", metavar="REGEX", help="the kernels to run")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="needs matplotlib")
    parser.add_argument("--flavour", help="compile the C with clang, as riscv32-Os or host-O2")
    parser.add_argument("--regenerate", action="store_true", help=regenerate.__doc__)
    arguments = parser.parse_args()
    if arguments.regenerate:
        regenerate()
    kernels = {
        name: to_ir(FOLDER / f"{name}.c", arguments.flavour)
        if arguments.flavour
        else (FOLDER / f"{name}.ll").read_text()
        for name in CHECKSUMS
        if re.search(arguments.only, name)
    }
    if not kernels:
        parser.error(f"no kernel matches '{arguments.only}'")
    ways = Options(0), Options(1, "list"), Options(arguments.level)
    tables = {}
    for target in arguments.targets.split(","):
        machine = machine_named(target)
        tables[target] = [
            Row(name, *(measure(name, ir, machine, way) for way in ways))
            for name, ir in kernels.items()
        ]
        print(target, *lines(tables[target], arguments.level), "", sep="\n", flush=True)
    if arguments.plot:
        plot(tables, arguments.level, arguments.plot)
    faults = [f for rows in tables.values() for row in rows for way in row[1:] for f in way.faults]
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
