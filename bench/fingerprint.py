"""Print a fingerprint of the output for many inputs, to show that a change kept every byte.

    python -m bench.fingerprint --corpus FOLDER > before.txt
    python -m bench.fingerprint --corpus FOLDER --against before.txt

The inputs are the kernels (as IR, and as clang's assembly for Hexagon and RISC-V), the examples,
the VEX corpus (FOLDER as for `bench.corpus`) and seeded random programs, on each target and level.
A line holds two digests: of the assembly, and of the report's figures with the warnings.
"""

from __future__ import annotations

import argparse
import hashlib
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import vliwsched
from bench.corpus import listed_cases
from bench.hexagon_tools import CACHE, KERNELS, NO_PACKETIZER, Toolchain
from tests.custom import riscv
from tests.hexagon import random_code
from tests.loops.random_hexagon import random_loops
from tests.loops.random_loops import random_loop
from tests.random_trials import random_trial

EXAMPLES = Path(__file__).parents[1] / "examples"
VEX = ("vex-2", "vex-4", "vex-8", "rvex-4")
BLOCK_FIELDS = ("label", "line", "operations", "before", "after", "bound", "optimal", "limit")
LOOP_FIELDS = ("label", "before", "cycles_per_iteration", "bound", "growth", "entry_cost")


class Case(NamedTuple):
    """One input on one machine."""

    name: str
    text: str
    target: str
    memory: str = "disjoint"


def cases(corpus: Path | None, scratch: str) -> Iterator[Case]:
    """Yield every input."""
    tools = Toolchain(CACHE)
    for source in sorted(KERNELS.glob("*.c")):
        ir = source.with_suffix(".ll")
        for target in VEX:
            yield Case(f"kernel/{ir.name}", ir.read_text(), target)
        name = f"kernel/{source.stem}"
        yield Case(f"{name}.s", tools.compile(source, "-O2"), "hexagon-v68")
        yield Case(f"{name}-g.s", tools.compile(source, "-Os", "-g", *NO_PACKETIZER), "hexagon-v68")
        yield Case(f"{name}.s", riscv.compile_c(source, "-O2"), "rv32im-dual")
    for target in VEX:
        yield Case("example/fir.s", (EXAMPLES / "fir.s").read_text(), target)
    yield Case("example/dot.s", (EXAMPLES / "dot.s").read_text(), str(EXAMPLES / "trio.toml"))
    for case in listed_cases(corpus, Path(__file__).with_name("corpus.tsv")) if corpus else ():
        text = case.path.read_text(errors="surrogateescape")
        yield Case(f"corpus/{case.name}", text, str(case.machine or "vex-4"))
    for seed in range(64):
        trial = random_trial(seed, scratch)
        yield Case(f"random/vex-{seed}.s", trial.text, str(trial.machine), trial.memory)
    for seed in range(16):
        yield Case(f"random/vex-loop-{seed}.s", random_loop(seed), VEX[seed % len(VEX)])
        yield Case(f"random/hexagon-{seed}.s", random_code.random_program(seed), "hexagon-v68")
        yield Case(f"random/hexagon-loop-{seed}.s", random_loops([seed]), "hexagon-v68")


def digest(text: str) -> str:
    """Return a short hash."""
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:12]


def fingerprint(case: Case, level: int) -> str:
    """Schedule a case, and return its two digests."""
    try:
        done = vliwsched.schedule_text(
            case.text, case.target, name=Path(case.name).name, level=level, memory=case.memory
        )
    except vliwsched.InputError as error:
        return f"refused {digest(error.cause)}"
    figures = [
        [[entry[key] for key in keys] for entry in function[part]]
        for function in done.report["functions"]
        for part, keys in (("blocks", BLOCK_FIELDS), ("loops", LOOP_FIELDS))
    ]
    return f"{digest(done.text)} {digest(ascii((figures, done.warnings)))}"


def main() -> int:
    """Print the lines, or those that differ from an earlier run's."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--corpus", type=Path, metavar="FOLDER")
    parser.add_argument("--only", default="", metavar="PATTERN", help="search for it in each line")
    parser.add_argument("--against", type=Path, metavar="FILE", help="exit 1 if a line differs")
    args = parser.parse_args()
    lines = args.against.read_text().splitlines() if args.against else []
    earlier = dict(line.split(": ") for line in lines)
    count = differing = 0
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases(args.corpus, scratch):
            for level in range(4):
                key = f"{case.name} {Path(case.target).name} -O{level}"
                if re.search(args.only, key):
                    found = fingerprint(case, level)
                    count += 1
                    if found != earlier.get(key):
                        differing += 1
                        print(f"{key}: {found}", flush=True)
    if args.against:
        print(f"{differing} of {count} outputs differ", file=sys.stderr)
    return int(bool(args.against and differing))


if __name__ == "__main__":
    sys.exit(main())
