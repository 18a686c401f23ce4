"""Time the checker on code of growing size, beside the reader on the same two texts.

python -m bench.checker
"""

from __future__ import annotations

import gc
import time
from collections.abc import Callable

from tests.check.texts import expand, ideal
from vliwsched.check import check_program


def one_block(count: int, late: bool) -> str:
    """Loads, sums and stores through many pointers; the schedule swaps each pair of loads."""
    lines = []
    for k in range(count // 5):
        loads = [f"ldw r5 = {4 * k}[r4]", "ldw r6 = 0[r7]"]
        lines += [*loads[:: -1 if late else 1], "add r3 = r3, r5", f"stw {4 * k}[r8] = r3"]
        lines.append("add r7 = r7, r6")
    return "\n".join([*lines, "ret"])


def side_exits(count: int, late: bool) -> str:
    """A chain of tests; the original loads each value after the exit before it."""
    lines = []
    for k in range(count // 5):
        load = f"ldw r5 = {4 * k}[r4]" if late else f"ldw r20 = {4 * k}[r4]\nmov r5 = r20"
        lines += [load, "cmpeq b0 = r5, 0", "add r3 = r3, r5", "br b0, Out"]
    return "\n".join([*lines, "Out:", "ret"])


def diamonds(count: int, late: bool) -> str:
    """A row of triangles, which the schedule turns into selects."""
    lines = []
    for k in range(count // 3):
        lines.append(f"cmplt b0 = r3, {k}")
        if late:
            lines += ["xor r20 = r3, r4", "slct r3 = b0, r3, r20"]
        else:
            lines += [f"br b0, L{k}", "xor r3 = r3, r4", f"L{k}:"]
    return "\n".join([*lines, "ret"])


def measure(shape: Callable[[int, bool], str], count: int) -> tuple[float, float]:
    """Return the CPU seconds to read both texts, and to check one against the other."""
    dialect = ideal()
    texts = [expand(shape(count, late)) for late in (False, True)]
    gc.collect()
    began = time.process_time()
    original, scheduled = (dialect.read(text, "bench.s") for text in texts)
    read = time.process_time()
    faults = check_program(original, scheduled, dialect)
    assert not faults, faults
    return read - began, time.process_time() - read


def main() -> None:
    """Print the table."""
    gc.disable()
    print("| shape | operations | µs an operation | times the reader |\n|---|---:|---:|---:|")
    for shape in one_block, side_exits, diamonds:
        for count in 1_000, 10_000:
            read, check = min((measure(shape, count) for _ in range(3)), key=sum)
            name = shape.__name__.replace("_", " ")
            print(f"| {name} | {count:,} | {check / count * 1e6:.0f} | {check / read:.1f} |")


if __name__ == "__main__":
    main()
