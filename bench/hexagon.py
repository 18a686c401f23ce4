"""Schedule clang's Hexagon code, run it under qemu, and compare it with the host and with clang.

    python -m bench.hexagon kernels hvx plain --levels 1,2,3 --each
    python -m bench.hexagon kernels --only fir,fft --levels 3 --keep FOLDER
    python -m bench.hexagon csmith libraries --count 500 --clang O0,O2,O3,Os
    python -m bench.hexagon kernels --unpacked --each

Ratios are geometric means of ours over clang's own. Cycles and packets are those of whole runs, as
`hexagon_cycles` counts them; `hvx` and `plain` leave out the function `run`, which only fills and
sums their buffers. With `--unpacked` we start from clang's output with its packetizer off. The exit
code is 1 if any program fails: below -O3, that includes taking more cycles than its input.
"""

from __future__ import annotations

import argparse
import gc
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from bench import hexagon_tools as tools
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import choose_dialect, from_text, load
from vliwsched.support.options import DEFAULT_LEVEL


class Case(NamedTuple):
    """One C program."""

    name: str
    source: Path
    expected: str
    flags: tuple[str, ...] = ()
    uncounted: str = ""
    """A function that the figures leave out."""


class Built(NamedTuple):
    """Clang's output for a case, and how it ran."""

    flags: tuple[str, ...]
    text: str
    run: tools.Timed


def cases(suite: str, chain: tools.Toolchain, first: int, count: int) -> Iterator[Case]:
    """Yield a suite's programs, each with the host's result."""
    if suite in ("hvx", "plain"):
        rows = map(str.split, (tools.HVX_KERNELS / "expected.tsv").read_text().splitlines())
        return (
            Case(name, tools.HVX_KERNELS / f"{name}.c", result, tools.HVX, "run")
            for name, result in rows
            if name.startswith(suite)
        )
    if suite == "csmith":
        sources = (chain.csmith(seed) for seed in itertools.count(first))
    elif suite == "kernels":
        sources = iter(sorted(tools.KERNELS.glob("*.c")))
    else:
        sources = iter((tools.PROGRAMS / "xxhash.c", tools.PROGRAMS / "stb_image.c"))
    usable = (Case(path.stem, path, result) for path in sources if (result := chain.native(path)))
    return itertools.islice(usable, count)


def build(case: Case, flags: tuple[str, ...], chain: tools.Toolchain) -> Built | None:
    """Return clang's output if it is right, if need be with its pipeliner off."""
    for attempt in flags, (*flags, *tools.NO_PIPELINER):
        text = chain.compile(case.source, *attempt, *case.flags)
        run = chain.timed(text)
        if run.result == case.expected:
            return Built(attempt, text, run)
    return None


def schedule(text: str, name: str, options: Options) -> dict[str, Any]:
    """Return the scheduled text, with the figures of its report."""
    began = tools.cpu_seconds()
    source = from_text(text, name)
    loaded = load(source, choose_dialect(source, "hexagon-v68"), options.level)
    results = schedule_loaded(loaded, options)
    report = results.report()
    row = {**report["totals"], "text": results.text(), "faults": list(results.warnings)}
    row |= {"seconds": tools.cpu_seconds() - began}
    row["untouched"] = [entry["reason"] for f in report["functions"] for entry in f["untouched"]]
    if options.level < 3:
        for block in (block for f in report["functions"] for block in f["blocks"]):
            if block["after"] > block["before"]:
                row["faults"].append(f"the block at line {block['line']} got longer")
    return row


def measure(
    case: Case, built: Built, options: Options, chain: tools.Toolchain, args: argparse.Namespace
) -> dict[str, Any]:
    """Schedule and run one program."""
    flags = (*built.flags, *case.flags)
    text = chain.compile(case.source, *flags, *tools.NO_PACKETIZER) if args.unpacked else built.text
    row = schedule(text, f"{case.name}.s", options)
    run = chain.timed(row["text"])
    if run.result != case.expected:
        row["faults"].append(f"expected {case.expected}, got {run.result}")
    for key in FIGURES:
        row[key] = built.run.total(key, case.uncounted), run.total(key, case.uncounted)
    before, after = built.run.total("cycles"), run.total("cycles")
    if after > before and options.level < 3 and not args.unpacked:
        row["faults"].append(f"{before} cycles became {after}")
    if args.time:
        row["clang_seconds"] = chain.compile_seconds(case.source, *flags)
    if args.keep and (row["faults"] or args.only):
        args.keep.mkdir(parents=True, exist_ok=True)
        stem = f"{case.name}{built.flags[0]}"
        (args.keep / f"{stem}.s").write_text(text)
        (args.keep / f"{stem}.O{options.level}.s").write_text(row["text"])
    return row | {"name": case.name, "text": ""}


def line(title: str, rows: list[dict[str, Any]]) -> str:
    """Return a row of the table."""

    def total(key: str) -> Any:
        return sum(row.get(key, 0) for row in rows)

    def ratio(key: str) -> str:
        return f"{geometric_mean([max(1, row[key][1]) / row[key][0] for row in rows]):.3f}"

    clang = f"{total('clang_seconds'):.1f}" if total("clang_seconds") else ""
    cells = [
        title, len(rows), sum(bool(row["faults"]) for row in rows), total("operations"),
        f"{1 - total('untouched_operations') / total('operations'):.2%}",
        f"{total('optimal_blocks') / total('blocks'):.2%}", sum(row["cycles"][1] for row in rows),
        *map(ratio, FIGURES), sum(row["cycles"][1] > row["cycles"][0] for row in rows),
        f"{total('seconds'):.1f}", clang,
    ]  # fmt: skip
    return "| " + " | ".join(map(str, cells)) + " |"


FIGURES = ("cycles", "packets", "bytes")
HEADER = (
    "| input, our level | programs | failed | instructions | understood | blocks proven "
    "| our cycles | cycles | packets executed | code size | slower programs "
    "| our seconds | clang's |\n" + "|---" * 13 + "|"
)


def arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("suites", nargs="+", choices=("kernels", "hvx", "plain", "libraries", "csmith"))
    add("--clang", default="O2", help="clang's levels")
    add("--flags", default="", help="more flags for clang, as in --flags='-g -fPIC'")
    add("--levels", default=str(DEFAULT_LEVEL), help="our levels")
    add("--memory", default="disjoint")
    add("--effort", default="normal")
    add("--first", type=int, default=1, help="the first csmith seed")
    add("--count", type=int, default=50, help="the most programs of a suite")
    add("--only", default="", metavar="NAMES", help="only these programs")
    add("--unpacked", action="store_true")
    add("--each", action="store_true", help="print a row for each program")
    add("--time", action="store_true", help="also time clang, from C to an object file")
    add("--keep", type=Path, metavar="FOLDER", help="save what fails, or what --only names")
    add("--cache", type=Path, default=tools.CACHE, metavar="FOLDER")
    return parser.parse_args()


def main() -> int:
    """Run the suites."""
    args = arguments()
    gc.set_threshold(200_000, 50, 100)  # collect rarely, as a job does
    chain, failed = tools.Toolchain(args.cache), False
    print(HEADER)
    for suite, clang in itertools.product(args.suites, args.clang.split(",")):
        flags, notes = (f"-{clang}", *args.flags.split()), []
        tables: dict[int, list[dict[str, Any]]] = {int(n): [] for n in args.levels.split(",")}
        for case in cases(suite, chain, args.first, args.count):
            if args.only and case.name not in args.only.split(","):
                continue
            built = build(case, flags, chain)
            if built is None:
                own = chain.timed(chain.compile(case.source, *flags, *case.flags)).result
                own = own.partition("\n")[0]
                notes.append(f"{case.name} -{clang}: left out; clang's own output gives {own}")
                continue
            if built.flags != flags:
                notes.append(f"{case.name} -{clang}: clang is right only with its pipeliner off")
            for level, rows in tables.items():
                options = Options(level, effort=args.effort, memory=args.memory)
                rows.append(measure(case, built, options, chain, args))
                for fault in rows[-1]["faults"]:
                    print(f"FAILED {case.name} -{clang} at -O{level}: {fault}", flush=True)
                    failed = True
                notes += (
                    f"{case.name} -{clang}: untouched: {why}" for why in set(rows[-1]["untouched"])
                )
                if args.each:
                    print(line(f"{case.name} -{clang}, -O{level}", rows[-1:]), flush=True)
        for level, rows in tables.items():
            if rows:
                print(line(f"{suite} -{clang}, -O{level}", rows), flush=True)
            elif not args.only:
                sys.exit(f"{suite} -{clang}: no program runs right even without us")
        print(*sorted(notes), sep="\n", end="\n" * bool(notes), flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
