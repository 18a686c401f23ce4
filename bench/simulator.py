"""Measure the simulator's speed, beside a plain Python loop in the same process.

    python -m bench.simulator [FILE ...] [-t TARGET]

Times are CPU seconds, the best of three, and include linking, checking and translating.
"""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable
from functools import partial

from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import choose_dialect, from_text, load, open_source
from vliwsched.report.terminal import table
from vliwsched.sim import simulate

TURNS = 300_000
BODIES = {
    "arithmetic": """
        mpylu $r0.5 = $r0.3, $r0.57
        shru $r0.6 = $r0.3, 7
        xor $r0.3 = $r0.5, $r0.6
        sh2add $r0.3 = $r0.3, $r0.57
        max $r0.4 = $r0.4, $r0.3""",
    "memory": """
        and $r0.5 = $r0.57, 1020
        ldw $r0.6 = buffer[$r0.5]
        ldb $r0.7 = (buffer + 5)[$r0.5]
        add $r0.6 = $r0.6, $r0.7
        stw (buffer + 4)[$r0.5] = $r0.6
        stb (buffer + 2)[$r0.5] = $r0.57""",
    "branches and calls": """
        tbit $b0.1 = $r0.57, 1
        br $b0.1, skip
        call $l0.0 = step
    skip:
        tbit $b0.1 = $r0.3, 2
        br $b0.1, next
        call $l0.0 = step
    next:""",
    "library calls": """
        mov $r0.3 = $r0.57
        mov $r0.4 = 7
        call $l0.0 = _i_div""",
}
PROGRAM = """
run::
        mov $r0.58 = $l0.0
top:    {body}
        add $r0.57 = $r0.57, 1
        cmplt $b0.0 = $r0.57, {turns}
        br $b0.0, top
        mov $l0.0 = $r0.58
        return $r0.1 = $r0.1, 0, $l0.0
step::
        add $r0.3 = $r0.3, $r0.57
        return $r0.1 = $r0.1, 0, $l0.0
.comm buffer, 2048, 4
"""


def seconds(work: Callable[[], object]) -> float:
    """Return the least CPU time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peer() -> int:
    """The least that Python can spend on an operation: one 32-bit addition a turn."""
    total = 0
    for step in range(10 * TURNS):
        total = total + step & 0xFFFF_FFFF
    return total


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*")
    parser.add_argument("-t", "--target", default="vex-4")
    args = parser.parse_args()
    sources = [from_text(PROGRAM.format(body=b, turns=TURNS), name) for name, b in BODIES.items()]
    turn = seconds(peer) / (10 * TURNS)
    rows = [["program", "operations", "seconds", "million a second", "peer turns an operation"]]
    for source in [*sources, *map(open_source, args.files)]:
        dialect = choose_dialect(source, args.target)
        program = schedule_loaded(load(source, dialect, 1), Options(level=1)).program
        work = partial(simulate, [program], dialect)
        count, took = work().operations, seconds(work)
        figures = (
            f"{count:,}",
            f"{took:.3f}",
            f"{count / took / 1e6:.1f}",
            f"{took / count / turn:.1f}",
        )
        rows.append([os.path.basename(source.name), *figures])
    print(*table(rows, range(1, 5)), sep="\n")
    print(f"the peer makes {1e-6 / turn:.1f} million turns a second")


if __name__ == "__main__":
    main()
