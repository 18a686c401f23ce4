"""Set the cycles that we give each block beside those that `hexagon_cycles` counts in a run.

    python -m bench.hexagon_blocks FILE.s [--top 8] [--code]

FILE.s defines `run`. The blocks that take most of the run are listed, with their text if asked. The
exit code is 1 if the two counts of some block disagree.
"""

from __future__ import annotations

import argparse
import re
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from bench import hexagon_cycles as judge
from bench import hexagon_tools as tools
from vliwsched.jobs.sources import choose_dialect, from_text, load
from vliwsched.passes.context import Context
from vliwsched.passes.legalise import legalise
from vliwsched.program.model import ended


class Counted(NamedTuple):
    """A block that ran."""

    name: str
    text: str
    runs: int
    cycles: int
    """Of all its runs, by the judge."""
    reported: int
    """Of one run, by us."""
    agrees: bool
    """Its own stalls are the judge's; so is the one at its start, if it has one way in."""


def counted_blocks(text: str, chain: tools.Toolchain) -> list[Counted]:
    """Run a program, and return its blocks."""
    source = from_text(text, "a.s")
    loaded = load(source, choose_dialect(source, "hexagon-v68"), 0)
    program, dialect = loaded.program, loaded.dialect
    marked = [
        function.with_blocks(
            [
                block.but(head=f"{ended(block.head)}block_{n}_{i}:\n")
                for i, block in enumerate(function.blocks)
            ]
        )
        for n, function in enumerate(program.functions)
    ]
    with tempfile.TemporaryDirectory() as folder:
        linked = chain.link(
            folder, "".join(dialect.write_functions(program.with_functions(marked))) + program.tail
        )
        ran = judge.count(linked, timeout=600)["addresses"]
        labels = re.findall(r"(?m)^(\w+) t (block_\w+)$", judge.output("llvm-nm-22", linked))
    starts, order = {name: int(at, 16) for at, name in labels}, sorted(ran)
    found = []
    for n, function in enumerate(program.functions):
        plans = legalise(function, Context(dialect, program, 0))
        for i, block in enumerate(plans.blocks):
            if not block.bundles or block.opaque or starts[f"block_{n}_{i}"] not in ran:
                continue
            first = order.index(starts[f"block_{n}_{i}"])
            packets = [ran[at] for at in order[first : first + sum(map(bool, block.bundles))]]
            runs, cycles = packets[0][0], sum(map(sum, packets))
            reported, sources = plans.stalls.cycles(i), plans.flow.predecessors[i]
            agrees = cycles - packets[0][1] == runs * len(block.bundles)
            if len(sources) == 1 and plans.stalls.gap_after_unknown(i):
                agrees = agrees and cycles == runs * reported
            name = f"{function.name}/{block.labels[0] if block.labels else block.line}"
            found.append(
                Counted(name, function.blocks[i].source or "", runs, cycles, reported, agrees)
            )
    return found


def main() -> int:
    """Print the table."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--top", type=int, default=8)
    parser.add_argument("--code", action="store_true")
    args = parser.parse_args()
    blocks = counted_blocks(args.file.read_text(), tools.Toolchain(tools.CACHE))
    total = sum(block.cycles for block in blocks)
    for rank, block in enumerate(sorted(blocks, key=lambda block: -block.cycles)):
        if rank < args.top or not block.agrees:
            share, each = block.cycles / total, block.cycles / block.runs
            verdict = "" if block.agrees else "; THEY DISAGREE"
            counted = f"{share:.1%}, {block.runs} x {each:g} cycles"
            print(f"{block.name}: {counted}; we say {block.reported}{verdict}")
            print(block.text if args.code else "", end="")
    return int(not all(block.agrees for block in blocks))


if __name__ == "__main__":
    sys.exit(main())
