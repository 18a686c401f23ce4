"""Spoil the Hexagon schedules of the kernels, and hold the checker against qemu.

    python -m bench.mutants_hexagon --level 3 --count 40 --keep escaped/

The exit code is 1 if the checker accepts a mutant that does not assemble or gives another result.
"""

from __future__ import annotations

import argparse
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bench import hexagon_tools as tools
from vliwsched import schedule_text
from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.support.errors import InputError

OUTCOMES = ("refused by the reader", "rejected", "accepted, same", "accepted, wrong")
_EDITS = (
    (r"\br(\d+)\b(?!:)", lambda found: f"r{int(found[1]) ^ 1}"),
    (r"\bp(\d)\b", lambda found: f"p{int(found[1]) ^ 1}"),
    (r"#(-?\d+)", lambda found: f"#{int(found[1]) + 4}"),
    (r"#(-?\d+)", lambda found: f"#{int(found[1]) - 1}"),
    (r"\bv(\d+)\b(?!:)", lambda found: f"v{int(found[1]) ^ 1}"),
    (r"\((!?)p", lambda found: "(p" if found[1] else "(!p"),
    (r"if \(!?p\d(\.new)?\) ", lambda found: ""),
    (r"\.new", lambda found: ""),
    (r"cmp\.gtu?", lambda found: "cmp.gt" if found[0].endswith("u") else "cmp.gtu"),
)


def mutants(text: str, rng: random.Random, count: int) -> Iterator[str]:
    """Yield texts in which an instruction is edited, moved, swapped, dropped or repeated."""
    lines = text.split("\n")
    places = [i for i, line in enumerate(lines) if re.match(r"\t\t[a-z]", line)]
    for _ in range(count):
        changed, k = lines.copy(), rng.randrange(len(places))
        at = places[k]
        near = places[min(len(places) - 1, max(0, k + rng.randint(-6, 6)))]
        how = rng.choice(["edit", "edit", "move", "move", "swap", "drop", "repeat"])
        if how == "edit":
            edits = [(m, new) for old, new in _EDITS for m in re.finditer(old, lines[at])]
            for found, new in rng.sample(edits, min(1, len(edits))):
                changed[at] = lines[at][: found.start()] + new(found) + lines[at][found.end() :]
        elif how == "swap":
            changed[at], changed[near] = lines[near], lines[at]
        if how in ("move", "drop"):
            changed[at] = "\t\tnop"
        if how in ("move", "repeat"):
            changed[near] += "\n" + lines[at]
        if changed != lines:
            yield "\n".join(changed)


def main() -> int:
    """Run the campaign, and print its row."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--level", type=int, default=3)
    parser.add_argument("--count", type=int, default=40, help="mutations tried on each kernel")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the mutants that escape")
    args = parser.parse_args()
    chain, dialect = tools.Toolchain(tools.CACHE), dialect_for(load_machine("hexagon-v68"))
    tally: Counter[str] = Counter()
    for source in sorted(tools.KERNELS.glob("*.c")):
        text = chain.compile(source, "-O2", *tools.NO_PIPELINER)
        valid = schedule_text(text, "hexagon-v68", level=args.level, algorithm="list").text
        original, expected = dialect.read(text, source.name), chain.run(valid)[0]
        assert not check_program(original, dialect.read(valid, "valid.s"), dialect), source.name
        for n, mutant in enumerate(mutants(valid, random.Random(source.name), args.count)):
            try:
                faults = check_program(original, dialect.read(mutant, "mutant.s"), dialect)
            except InputError:
                tally["refused by the reader"] += 1
                continue
            result = None if faults else chain.run(mutant)[0]
            tally[OUTCOMES[1 if faults else 2 if result == expected else 3]] += 1
            if result not in (None, expected):
                print(f"{source.stem}: mutant {n} is accepted, but: {result}", file=sys.stderr)
                if args.keep:
                    args.keep.mkdir(parents=True, exist_ok=True)
                    (args.keep / f"{source.stem}.s").write_text(valid)
                    (args.keep / f"{source.stem}-{n}.s").write_text(mutant)
    print("| level |", " | ".join(OUTCOMES), "|\n|---" + "|---:" * len(OUTCOMES) + "|")
    print(f"| -O{args.level} |", " | ".join(str(tally[o]) for o in OUTCOMES), "|")
    return int(tally["accepted, wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
