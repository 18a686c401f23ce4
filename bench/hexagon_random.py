"""Two random campaigns for Hexagon, judged by llvm-mc and qemu.

    python -m bench.hexagon_random packets --count 100000
    python -m bench.hexagon_random programs --count 500 --levels 1,2,3

`packets` compares our packet rules with the assembler's. `programs` runs random code from the
whole instruction table before and after scheduling. The exit code is 1 on any fault.
"""

from __future__ import annotations

import argparse
import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import vliwsched
from bench.hexagon_tools import Toolchain
from tests.hexagon.judge import assembler_words, our_words, random_packet
from tests.hexagon.random_code import random_program

WRONG = "WE ACCEPT, llvm-mc refuses"


def packets(first: int, count: int) -> bool:
    """Print how often each verdict occurs, with its shortest example."""
    rng = random.Random(first)
    texts = [random_packet(rng) for _ in range(count)]
    verdicts, examples = Counter[str](), {}
    for text, theirs in zip(texts, assembler_words(texts), strict=True):
        ours = our_words(text)
        if isinstance(ours, int):
            sized = "both accept" if ours == theirs else "both accept, and differ on the words"
            verdict = WRONG if theirs is None else sized
        else:
            why = re.sub(r" '.*'", "", ours)
            verdict = "both refuse" if theirs is None else f"only llvm-mc accepts: {why}"
        verdicts[verdict] += 1
        examples[verdict] = min(examples.get(verdict, text), text, key=len)
    for verdict, times in verdicts.most_common():
        print(f"{times:7} {verdict}\n        {examples[verdict]}")
    return WRONG not in verdicts


def programs(first: int, count: int, levels: list[int], keep: Path | None) -> bool:
    """Print each program whose result changes, or that draws a warning."""
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        chain = Toolchain(Path(folder))
        for seed in range(first, first + count):
            text = random_program(seed)
            before, faults = chain.timed(text), []
            for level in levels:
                done = vliwsched.schedule_text(text, level=level, effort="quick")
                after = chain.timed(done.text)
                faults += [f"-O{level}: {warning}" for warning in done.warnings]
                cycles = before.total("cycles"), after.total("cycles")
                if after.result != before.result or not cycles[0]:
                    faults.append(f"-O{level}: {before.result} became {after.result}")
                elif level < 3 and cycles[1] > cycles[0]:
                    faults.append(f"-O{level}: {cycles[0]} cycles became {cycles[1]}")
            for fault in faults:
                print(f"seed {seed} {fault}", flush=True)
            failed += bool(faults)
            if faults and keep:
                keep.mkdir(parents=True, exist_ok=True)
                (keep / f"{seed}.s").write_text(text)
    print(f"{count - failed} of {count} programs pass")
    return not failed


def main() -> int:
    """Run a campaign."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("campaign", choices=("packets", "programs"))
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--levels", default="1,2,3")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the programs that fail")
    args = parser.parse_args()
    if args.campaign == "packets":
        return int(not packets(args.first, args.count))
    levels = [int(level) for level in args.levels.split(",")]
    return int(not programs(args.first, args.count, levels, args.keep))


if __name__ == "__main__":
    sys.exit(main())
