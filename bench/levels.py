"""Measure what -O2 and -O3 gain, in cycles, and what they cost, in code and in time.

    python -m bench.levels kernels                 the C kernels from IR, against list scheduling
    python -m bench.levels hexagon                 the same C from clang -O2, run under qemu
    python -m bench.levels post-pass --public DIR  HP's output, on its own machine and on vex-8
    python -m bench.levels source --hp DIR         our code from C against HP's from the same C

`--public` is the folder of `bench.corpus`. `--hp` holds each source as NAME.c, and what HP's
compiler made of it as MACHINE/NAME.s, beside that machine's one `.mm` file. Every ratio is ours
over the baseline's, and each table ends with geometric means. Sizes count operations. Times are
CPU seconds to read, schedule and check, in this process; "with start-up" adds to both levels
what the command takes for an empty function, as a user would see it.
The exit code is 1 if a result is wrong or a function is not scheduled at the level asked for.
"""

from __future__ import annotations

import argparse
import gc
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from bench import hexagon, hexagon_tools
from bench.corpus import listed_cases
from bench.ir_tools import to_ir
from bench.kernels import CHECKSUMS, FOLDER, HARNESS, kernel_cycles
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import choose_dialect, from_text, load
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.report.terminal import table
from vliwsched.sim import simulate

LEVELS = 1, 2, 3
AS_HP_READS_C = (
    "-std=gnu89",
    "-fsigned-char",
    "-Wno-incompatible-pointer-types",
    "-Wno-return-mismatch",
)


class Made(NamedTuple):
    """A program as one way of scheduling leaves it."""

    text: str
    size: int
    seconds: float = 0
    """To read, schedule, check and write it."""
    loops: tuple[dict, ...] = ()
    faults: tuple[str, ...] = ()


class Ran(NamedTuple):
    """What a program did: all that must not change, and its cycles."""

    answer: object
    count: int


class Row(NamedTuple):
    """One program: the baseline, then each of `LEVELS`."""

    name: str
    made: list[Made]
    ran: list[Ran]


def make(text: str, name: str, machine: Machine, options: Options, without: str = "") -> Made:
    """Schedule and check a program. The function ``without`` adds neither size nor loops."""
    gc.collect()
    began = hexagon_tools.cpu_seconds()
    source = from_text(text, name)
    results = schedule_loaded(load(source, choose_dialect(source, machine), options.level), options)
    written = results.text()
    seconds = hexagon_tools.cpu_seconds() - began
    counted = (each for each in results.report()["functions"] if each["name"] != without)
    loops = tuple(loop for function in counted for loop in function["loops"])
    faults = tuple(warning for warning in results.warnings if "is not scheduled at" in warning)
    return as_it_is(written, machine, without)._replace(seconds=seconds, loops=loops, faults=faults)


def as_it_is(text: str, machine: Machine, without: str = "") -> Made:
    """Count the operations of assembly."""
    program = dialect_for(machine).read(text, "the program")
    counted = (function for function in program.functions if function.name != without)
    return Made(text, sum(len(block.ops) for function in counted for block in function.blocks))


def simulated(machine: Machine, harness: bool = True) -> Callable[[str], Ran]:
    """Return a way to run VEX code, with or without the cycles of a kernel's harness."""
    dialect = dialect_for(machine)

    def run(text: str) -> Ran:
        program = dialect.read(text, "the program")
        done = simulate([program], dialect)
        cycles = done.cycles if harness else kernel_cycles(done, program)
        return Ran((done.result, done.output), cycles)

    return run


def compare(
    name: str,
    text: str,
    machine: Machine,
    baseline: Made,
    run: Callable[[str], Ran],
    without: str = "",
) -> Row:
    """Schedule ``text`` at every level, and run each result and the baseline."""
    made = [baseline, *(make(text, name, machine, Options(level), without) for level in LEVELS)]
    return Row(name, made, [run(each.text) for each in made])


def kernels(args: argparse.Namespace) -> Iterator[tuple[str, list[Row]]]:
    """The kernels from IR, without their harness. The baseline's checksum is checked too."""
    machine = load_machine(args.target)
    rows = []
    for name, checksum in CHECKSUMS.items():
        if re.search(args.only, name):
            ir, name = (FOLDER / f"{name}.ll").read_text(), f"{name}.ll"
            baseline = make(ir, name, machine, Options(1, "list"), HARNESS)
            run = simulated(machine, harness=False)
            rows.append(compare(name, ir, machine, baseline, run, HARNESS))
            if rows[-1].ran[0].answer != (checksum, ""):
                rows[-1].made[0] = baseline._replace(faults=(f"{name}: wrong checksum",))
    yield f"cycles on {machine.name}, against -O1 --algorithm list", rows


def post_pass(args: argparse.Namespace) -> Iterator[tuple[str, list[Row]]]:
    """HP's files of the corpus. On another machine than their own, the baseline is their -O0."""
    cases = listed_cases(args.public, Path(__file__).with_name("corpus.tsv"))
    own, wide = [], []
    vex8 = load_machine("vex-8")
    for case in cases:
        text = case.path.read_text(errors="replace")
        if case.machine and "VEX C compiler" in text[:1000] and "cycles" in case.expected:
            folder = case.machine.parent.name
            name = f"{re.sub('(_128)+', '-issue', folder)}/{case.path.name}"
            if re.search(args.only, name):
                machine = load_machine(case.machine)
                own.append(
                    compare(name, text, machine, as_it_is(text, machine), simulated(machine))
                )
                wide.append(
                    compare(name, text, vex8, make(text, name, vex8, Options(0)), simulated(vex8))
                )
    yield "cycles on HP's own machine, against HP's output", own
    yield "cycles on vex-8, against HP's output at -O0", wide


def source(args: argparse.Namespace) -> Iterator[tuple[str, list[Row]]]:
    """Each C program that HP's compiler has compiled, on the machine that it compiled for."""
    rows = []
    for path in sorted(args.hp.glob("*.c")):
        ir = to_ir(path, "riscv32-O2", *AS_HP_READS_C)
        for assembly in sorted(args.hp.glob(f"*/{path.stem}.s")):
            name = f"{assembly.parent.name}/{path.stem}.ll"
            if re.search(args.only, name):
                machine = load_machine(next(assembly.parent.glob("*.mm")))
                baseline = as_it_is(assembly.read_text(), machine)
                rows.append(compare(name, ir, machine, baseline, simulated(machine)))
    yield "cycles from C, against HP's compiler", rows


def clang(args: argparse.Namespace) -> Iterator[tuple[str, list[Row]]]:
    """The kernels as clang -O2 compiles them; with its pipeliner off where that miscompiles."""
    chain, machine = hexagon_tools.Toolchain(args.cache), load_machine("hexagon-v68")

    def run(text: str) -> Ran:
        timed = chain.timed(text)
        return Ran(timed.result, timed.total("cycles"))

    rows = []
    for case in hexagon.cases("kernels", chain, 1, len(CHECKSUMS)):
        if re.search(args.only, case.name) and (built := hexagon.build(case, ("-O2",), chain)):
            baseline = as_it_is(built.text, machine)
            rows.append(compare(f"{case.name}.s", built.text, machine, baseline, run))
    yield "cycles on Hexagon, against clang -O2", rows


SUITES = {"kernels": kernels, "post-pass": post_pass, "source": source, "hexagon": clang}


@cache
def start_up(level: int) -> float:
    """The least CPU time of five runs of the command on a file of one operation."""
    command = [sys.executable, "-m", "vliwsched", "schedule", "-", f"-O{level}"]
    times = []
    for _ in range(5):
        began = hexagon_tools.cpu_seconds()
        subprocess.run(command, input=b"c0 mov $r0.2 = 1\n", capture_output=True, check=True)
        times.append(hexagon_tools.cpu_seconds() - began)
    return min(times)


def lines(rows: list[Row]) -> list[str]:
    """Return a suite's table, and what became of its loops."""
    ratios = [
        [
            *(max(1, ran.count) / row.ran[0].count for ran in row.ran[1:]),
            *(made.size / row.made[0].size for made in row.made[2:]),
            row.made[3].seconds / row.made[1].seconds,
            (row.made[3].seconds + start_up(3)) / (row.made[1].seconds + start_up(1)),
        ]
        for row in rows
    ]
    means = [geometric_mean(column) for column in zip(*ratios, strict=True)]
    cells = [["", "baseline", "-O1", "-O2", "-O3", "size -O2", "size -O3", "time -O3/-O1"]]
    cells[0].append("with start-up")
    names = [(row.name, str(row.ran[0].count)) for row in rows] + [("geometric mean", "")]
    for name, figures in zip(names, [*ratios, means], strict=True):
        cells.append(
            [*name, *(f"{n:.3f}" for n in figures[:3]), *(f"{n:.2f}" for n in figures[3:])]
        )
    shares = [row[2] for row in ratios]
    loops = [loop for row in rows for loop in row.made[3].loops]
    pipelined = [loop for loop in loops if not loop.get("reason")]
    at_bound = sum(loop["cycles_per_iteration"] == loop["bound"] for loop in pipelined)
    seconds = [sum(row.made[level].seconds for row in rows) for level in LEVELS]
    return [
        *table(cells, right=range(1, len(cells[0]))),
        f"-O3 takes from {min(shares):.2f} to {max(shares):.2f} of the baseline's cycles",
        f"-O3 is {1 / means[2]:.2f} times as fast as the baseline; of {len(loops)} innermost loops "
        f"it pipelines {len(pipelined)}, {at_bound} of them at their bound",
        "seconds in all: " + ", ".join(f"{s:.1f} at -O{n}" for n, s in enumerate(seconds, 1)),
    ]


def faults(row: Row) -> Iterator[str]:
    """Say what went wrong with a program."""
    for made in row.made:
        yield from made.faults
    for level, ran in zip(LEVELS, row.ran[1:], strict=True):
        if ran.answer != row.ran[0].answer:
            yield f"{row.name}: -O{level} gives {str(ran.answer)[:100]}"


def main() -> int:
    """Run the suites."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("suites", nargs="+", choices=SUITES)
    add("-t", "--target", default="vex-4", help="the machine for 'kernels'")
    add("--only", default="", metavar="REGEX", help="select programs by name")
    add("--public", type=Path, metavar="DIR")
    add("--hp", type=Path, metavar="DIR")
    add("--cache", type=Path, default=hexagon_tools.CACHE, metavar="DIR")
    args = parser.parse_args()
    for suite, option in ("post-pass", "public"), ("source", "hp"):
        if suite in args.suites and not getattr(args, option):
            parser.error(f"'{suite}' needs --{option}")
    gc.set_threshold(200_000, 50, 100)  # collect rarely, as a job does
    found = []
    for suite in args.suites:
        for title, rows in SUITES[suite](args):
            if not rows:
                parser.error(f"'{suite}' has no program to run")
            print(title, *lines(rows), "", sep="\n", flush=True)
            found += [fault for row in rows for fault in faults(row)]
    for fault in found:
        print(fault, file=sys.stderr)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
