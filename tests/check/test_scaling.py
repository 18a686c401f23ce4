"""Ten times the cases of a jump table cost the checker at most twelve times the work and memory."""

import cProfile
import pstats
import tracemalloc

import pytest

from tests.check.texts import expand, ideal
from vliwsched.check import check_program

DISPATCH = "ldbu r5 = 0[r4] | add r4 = r4, 1\nsh2add r5 = r5, table\nldw $l0.0 = 0[r5]\n"


def table(count):
    return "table:\n" + "".join(f".data4 C{n}\n" for n in range(count))


def case(n, register):
    return f"add {register} = r3, {n}\nxor r3 = {register}, r4\n"


def switch(count, register, end="goto top"):
    cases = "".join(f"C{n}:\n{case(n, register)}{end}\n" for n in range(count))
    return expand(f"top:\n{DISPATCH}goto $l0.0\n{cases}", table(count))


def threaded(count, register):
    return switch(count, register, f"{DISPATCH}goto $l0.0")


def pointers(count, register):
    bodies = (f"{case(n, register)}{DISPATCH}call $l0.0 = $l0.0\nret" for n in range(count))
    return "".join(expand(b).replace("f::", f"C{n}::") for n, b in enumerate(bodies)) + table(count)


def cost(shape, count):
    """Return the calls that the checker makes, and its peak of memory. The schedule renames."""
    texts = shape(count, "r3"), shape(count, "r12")
    if shape is not pointers:
        texts = [text.replace("top:", "top:\n\tc0 mov $r0.12 = 0\n;;") for text in texts]
        texts = [
            text.replace("\tc0 goto $l0", "\tc0 mov $r0.12 = 0\n\tc0 goto $l0") for text in texts
        ]
    programs = [ideal().read(text, "f.s") for text in texts]
    profile = cProfile.Profile()
    tracemalloc.start()
    try:
        faults = profile.runcall(check_program, *programs, ideal())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert faults == []
    return pstats.Stats(profile).total_calls, peak


@pytest.mark.plain
@pytest.mark.parametrize("shape", [switch, threaded, pointers])
def test_the_cost_is_linear(shape):
    cost(shape, 2)
    for small, large in zip(cost(shape, 30), cost(shape, 300), strict=True):
        assert large <= 12 * small


@pytest.mark.parametrize(("order", "wrong"), [("{0}\n{1}", False), ("{1}\n{0}", True)])
def test_a_reordered_case_of_a_large_table_is_still_compared(order, wrong):
    def text(last, register):
        cases = "".join(f"C{n}:\nadd r3 = r3, {n}\ngoto top\n" for n in range(120))
        start = f"top:\n{DISPATCH}mov {register} = r5\nadd r6 = r6, {register}\n"
        end = "mov r12 = 0 | mov r13 = 0 | goto $l0.0\n"
        return expand(f"{start}{end}{cases}C120:\n{last}\ngoto top\nC121:\nret", table(122))

    steps = "add r3 = r3, 1", "xor r6 = r6, r3"
    texts = (
        text("\n".join(steps), "r12"),
        text(order.format(*steps), "r13").replace("C0:", "C0:\nX:"),
    )
    faults = check_program(*(ideal().read(each, "f.s") for each in texts), ideal())
    assert bool(faults) == wrong
