"""Schedule real VEX files, run them before and after, and print the table.

    python -m bench.corpus FOLDER                          every VEX file under FOLDER
    python -m bench.corpus FOLDER --table bench/corpus.tsv  the listed files, against known results

With a table, FOLDER holds one checkout for each repository, under the repository's own name.
Without one, a file's machine is the only `.mm` file of the nearest folder above it that has one.
The exit code is 1 if any file fails, changes its result, or gets slower.
"""

from __future__ import annotations

import argparse
import csv
import hashlib
import re
import statistics
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from vliwsched.isa.dialect import Dialect
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import choose_dialect, load, open_source
from vliwsched.report.terminal import table
from vliwsched.sim import MAX_CYCLES, Run, simulate
from vliwsched.support.errors import InputError
from vliwsched.support.files import encode
from vliwsched.support.options import DEFAULT_LEVEL, LEVELS

HEAD = ["file", "machine", "ops", "cycles", "after", "ratio", "bundles", "after", "proven", ""]
_VEX = re.compile(rb"\$[rb]0\.\d")


class Case(NamedTuple):
    """A file, the machine that it was built for, and what a table records of its run."""

    name: str
    path: Path
    machine: Path | None
    expected: dict[str, str]


@dataclass
class Row:
    """What became of a case."""

    name: str
    machine: str
    totals: dict[str, int] = field(default_factory=dict)
    cycles: tuple[int, int] | None = None
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def cells(self) -> list[str]:
        """Return its line of the table."""
        ops, run, code = "-", ["-"] * 3, ["-"] * 3
        if self.cycles:
            run = [*map(str, self.cycles), f"{self.cycles[1] / self.cycles[0]:.3f}"]
        if totals := self.totals:
            ops, proven = (
                str(totals["operations"]),
                f"{totals['optimal_blocks']}/{totals['blocks']}",
            )
            code = [str(totals["before"]), str(totals["after"]), proven]
        remarks = [*(f"FAULT: {fault}" for fault in self.faults), *self.notes]
        return [self.name, self.machine, ops, *run, *code, "; ".join(remarks)]


def listed_cases(folder: Path, listing: Path) -> list[Case]:
    """Read a table with the columns of `bench/corpus.tsv`."""
    cases = []
    with listing.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            roots = [
                folder / row["repository"].rpartition("/")[2],
                folder / row["repository"],
                folder,
            ]
            root = next((root for root in roots if (root / row["path"]).exists()), roots[0])
            machine = None if row["machine"] == "-" else root / row["machine"]
            known = {k: row[k] for k in ("result", "cycles", "output_sha256") if row[k] != "-"}
            cases.append(Case(row["path"], root / row["path"], machine, known))
    return cases


def found_cases(folder: Path) -> list[Case]:
    """Find the VEX files under a folder, each content once for each machine."""
    cases: dict[tuple[bytes, Path | None], Case] = {}
    for path in sorted(folder.rglob("*.[sS]")):
        if _VEX.search(content := path.read_bytes()):
            above = (sorted(p.glob("*.mm")) for p in path.parents if p.is_relative_to(folder))
            nearest = next(filter(None, above), [])
            machine = nearest[0] if len(nearest) == 1 else None
            cases.setdefault(
                (content, machine), Case(str(path.relative_to(folder)), path, machine, {})
            )
    return list(cases.values())


def signature(run: Run) -> dict[str, str]:
    """Return what scheduling must not change."""
    digest = hashlib.sha256(encode(run.output)).hexdigest()[:12]
    return {"result": f"{run.result:08x}", "output_sha256": digest}


def measure(case: Case, target: str | None, level: int, max_cycles: int) -> Row:
    """Schedule one file. Before is the file itself if it obeys the machine, else its -O0."""
    row = Row(case.name, target or ("own" if case.machine else "vex-4"))
    try:
        source = open_source(case.path)
        dialect = choose_dialect(source, target or case.machine)
        loaded = load(source, dialect, level)
        results = schedule_loaded(loaded, Options(level))
        report = results.report()
        row.totals = report["totals"]
        row.faults += [text for text in results.warnings if "is not scheduled at" in text]
        blocks = [block for function in report["functions"] for block in function["blocks"]]
        if level <= 1 and (longer := [b["line"] for b in blocks if b["after"] > b["before"]]):
            row.faults.append(f"the block on line {longer[0]} got longer")
        before = _run(loaded.text, dialect, case.name, max_cycles)
        if isinstance(before, InputError):
            if "cycles" in case.expected and not target:
                raise before
            row.notes = ["before is -O0"]
            legal = schedule_loaded(loaded, Options(0)).text()
            before = _run(legal, dialect, case.name, max_cycles)
        if isinstance(before, InputError):
            row.notes = [f"not run: {before.cause}"]
            row.faults += ["the table has a result"] * bool(case.expected)
        else:
            after = simulate([dialect.read(results.text(), "the schedule")], dialect)
            row.cycles = before.cycles, after.cycles
            row.faults += _differences(case, before, after, not target, level)
    except InputError as error:
        row.faults.append(f"line {error.line}: {error.cause}")
    return row


def _run(text: str, dialect: Dialect, name: str, max_cycles: int) -> Run | InputError:
    try:
        return simulate([dialect.read(text, name)], dialect, max_cycles=max_cycles)
    except InputError as error:
        return error


def _differences(case: Case, before: Run, after: Run, published: bool, level: int) -> list[str]:
    seen = signature(before) | ({"cycles": str(before.cycles)} if published else {})
    faults = [
        f"{key} is {seen[key]}, not the table's {value}"
        for key, value in case.expected.items()
        if seen.get(key, value) != value
    ]
    if signature(after) != signature(before):
        faults.append("scheduling changed the result or the output")
    if level <= 2 and after.cycles > before.cycles:
        faults.append("it takes more cycles")
    return faults


def summary(rows: list[Row], level: int) -> str:
    """Return the totals."""
    ratios = [row.cycles[1] / row.cycles[0] for row in rows if row.cycles]
    total = {
        key: sum(row.totals.get(key, 0) for row in rows)
        for key in ("before", "after", "blocks", "optimal_blocks")
    }
    mean = f"{statistics.geometric_mean(ratios):.3f}" if ratios else "-"
    return (
        f"-O{level}: {len(rows)} files, {sum(bool(row.faults) for row in rows)} with faults; "
        f"{len(ratios)} run, cycles after/before {mean} (geometric mean); "
        f"bundles {total['before']} -> {total['after']}; "
        f"{total['optimal_blocks']} of {total['blocks']} blocks proven"
    )


def main(argv: list[str] | None = None) -> int:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--table", type=Path, help="the files, their machines and their results")
    parser.add_argument("-t", "--target", help="one machine for all files (default: each its own)")
    parser.add_argument("-O", dest="level", type=int, choices=LEVELS, default=DEFAULT_LEVEL)
    parser.add_argument("--only", metavar="REGEX", default="", help="select files by name")
    parser.add_argument("--max-cycles", type=int, default=MAX_CYCLES, metavar="N")
    args = parser.parse_args(argv)
    cases = listed_cases(args.folder, args.table) if args.table else found_cases(args.folder)
    cases = [case for case in cases if re.search(args.only, case.name)]
    if not cases:
        parser.error(f"no VEX file is under {args.folder}")
    bar = tqdm(cases, unit="file", leave=False, disable=None)
    rows = [measure(case, args.target, args.level, args.max_cycles) for case in bar]
    print(*table([HEAD, *(row.cells() for row in rows)], range(2, 9)), sep="\n")
    print(summary(rows, args.level))
    return int(any(row.faults for row in rows))


if __name__ == "__main__":
    sys.exit(main())
