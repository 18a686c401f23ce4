"""Pipeline random Hexagon loops, and run them under qemu before and after.

    python -m bench.hexagon_loops vector --count 1000
    python -m bench.hexagon_loops scalar --count 1000
    python -m bench.hexagon_loops mutants --count 100

Each loop runs at trip counts 0 to 9 and at a long one; a vector loop on buffers that are apart,
equal, and overlapping either way. The exit code is 1 if a result changes or anything warns.

`mutants` spoils the vector loops whose kernel gets a count of its own, and runs each mutant that
the checker accepts.
"""

from __future__ import annotations

import argparse
import random
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import vliwsched
from bench.hexagon_tools import CACHE, Toolchain
from bench.mutants_hexagon import mutants
from tests.loops.random_hexagon import random_loops
from tests.loops.random_hvx import hvx_driver, random_hvx_loops
from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.support.errors import InputError

BATCH = 10
"""Loops in one program."""
MUTANTS = 30
"""Of each loop."""


def trial(kind: str, seeds: range, chain: Toolchain, tally: Counter[str]) -> tuple[str, list[str]]:
    """Return the text of some loops, and what goes wrong with it."""
    vector = kind == "vector"
    text = random_hvx_loops(seeds) if vector else random_loops(seeds)
    others = [hvx_driver(seeds)] if vector else []
    done = vliwsched.schedule_text(text, "hexagon-v68", level=3)
    before, after = chain.run(text, *others), chain.run(done.text, *others)
    faults = list(done.warnings)
    if after.result != before.result or not before.packets:
        faults.append(f"{before.result} became {after.result}")
    for function in done.report["functions"]:
        for loop in function["loops"] if function["name"] != "run" else ():
            tally[
                loop["reason"] or f"pipelined, {'optimal' if loop['optimal'] else 'with a gap'}"
            ] += 1
    tally["with a count of its own"] += done.text.count("peeled=0")
    return text, faults


def spoil(seed: int, chain: Toolchain, tally: Counter[str]) -> list[str]:
    """Return the mutants of a loop's schedule that the checker accepts, and that are wrong."""
    text, driver = random_hvx_loops([seed]), hvx_driver([seed])
    valid = vliwsched.schedule_text(text, "hexagon-v68", level=3).text
    expected = chain.run(text, driver).result
    dialect, wrong = dialect_for(load_machine("hexagon-v68")), []
    for mutant in mutants(valid, random.Random(seed), MUTANTS * ("_kernel" in valid)):
        try:
            original, spoiled = dialect.read(text, "a.s"), dialect.read(mutant, "b.s")
        except InputError:
            tally["refused by the reader"] += 1
            continue
        if check_program(original, spoiled, dialect):
            tally["rejected"] += 1
        elif chain.run(mutant, driver).result == expected:
            tally["accepted, same"] += 1
        else:
            wrong.append(mutant)
    return wrong


def campaign(kind: str, seeds: range, tally: Counter[str]) -> Iterator[tuple[int, str, list[str]]]:
    """Yield the seed, the text and the faults of each failure."""
    chain = Toolchain(CACHE)
    if kind == "mutants":
        for seed in seeds:
            for mutant in spoil(seed, chain, tally):
                yield seed, mutant, ["a wrong mutant is accepted"]
        return
    for batch in (seeds[n : n + BATCH] for n in range(0, len(seeds), BATCH)):
        text, faults = trial(kind, batch, chain, tally)
        if faults:
            alone = [(n, *trial(kind, range(n, n + 1), chain, Counter())) for n in batch]
            yield from [each for each in alone if each[2]] or [(batch[0], text, faults)]


def main() -> int:
    """Run a campaign."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kind", choices=("vector", "scalar", "mutants"))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the loops that fail")
    args = parser.parse_args()
    tally, failed = Counter[str](), 0
    for seed, text, faults in campaign(
        args.kind, range(args.first, args.first + args.count), tally
    ):
        failed += 1
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
        if args.keep:
            args.keep.mkdir(parents=True, exist_ok=True)
            (args.keep / f"{seed}.s").write_text(text)
    for outcome, times in tally.most_common():
        print(f"{times:6} {outcome}")
    print(f"{failed} failures in {args.count} loops")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
