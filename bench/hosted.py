"""Hold our hosted C and C++ programs to their native runs, on every machine and at every level.

python -m bench.hosted [PROGRAM ...] [-t TARGET,...] [-O LEVEL,...] [--clang=-O0]
"""

from __future__ import annotations

import argparse
import difflib
import itertools
import tempfile
import time
from pathlib import Path

from tests.hosted.machines import MACHINES, MIPS, QUARTET
from tests.hosted.native import PROGRAMS, Program
from vliwsched import InputError

ROOT = Path(__file__).parent.parent
SOURCES = [*sorted(PROGRAMS.glob("*")), *sorted((ROOT / "bench" / "hosted_programs").glob("*"))]
TARGETS = f"vex-2,vex-4,vex-8,rvex-4,rv32im-dual,c64x,{QUARTET},{MIPS}"


def complaint(program: Program, target: str | dict, level: int) -> str:
    """Say how a simulated run differs from the native one, if it does."""
    try:
        got = program.simulated(target, level)
    except (InputError, AssertionError) as error:
        return repr(error) if isinstance(error, AssertionError) else str(error)
    lines = ("\n".join(map(str, each)).splitlines() for each in (program.expected, got))
    return "\n".join(itertools.islice(difflib.unified_diff(*lines, n=0, lineterm=""), 2, 14))


def main() -> None:
    """Run the campaign."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", type=Path)
    parser.add_argument("-t", dest="targets", default=TARGETS)
    parser.add_argument("-O", dest="levels", default="0,1,2,3")
    parser.add_argument("--clang", default="-O2", help="clang's level")
    args = parser.parse_args()
    good = runs = 0
    for source in args.sources or [each for each in SOURCES if ".2." not in each.name]:
        with tempfile.TemporaryDirectory() as scratch:
            program = Program(source.resolve(), Path(scratch), args.clang)
            for target, level in itertools.product(args.targets.split(","), args.levels.split(",")):
                start = time.process_time()
                wrong = complaint(program, MACHINES.get(target, target), int(level))
                runs, good = runs + 1, good + (not wrong)
                head = f"{source.name} {Path(target).stem} -O{level}"
                print(
                    f"{head} ({time.process_time() - start:.1f} s): {wrong or 'equal'}", flush=True
                )
    print(f"{good} of {runs} runs equal the native one")
    raise SystemExit(good < runs)


if __name__ == "__main__":
    main()
