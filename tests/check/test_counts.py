"""Hardware loops whose kernel has a count of its own: the tests that the checker decides for it."""

import random

import pytest

from tests.check.test_hexagon import faults
from vliwsched.check.counts import Unknown
from vliwsched.check.terms import LOW, REGISTER, Terms, plus
from vliwsched.program.operation import AND, SHIFT_RIGHT

BODY = "r3 = memw(r4++#4) / r3 = mpyi(r3,r3) / { r0 = xor(r0,r3) }:endloop0"
LOOP = f"loop0(.L1,r2) / .L1: / {BODY}"
UNROLLED = f"""{{ p0 = cmp.gtu(r2,#3); r6 = and(r2,#1) }}
    if (!p0) jump .Lplain
    p0 = cmp.eq(r6,#0)
    if (p0) jump .Leven
.Lodd: // vliwsched: prologue of=.L1 peeled=1
    {{ r6 = add(r2,#-2); r3 = memw(r4++#4) }}
    {{ r6 = lsr(r6,#1); r3 = mpyi(r3,r3); r7 = memw(r4++#4) }}
    {{ loop0(.Lkernel,r6); r0 = xor(r0,r3); r3 = mpyi(r7,r7); r7 = memw(r4++#4) }}
    jump .Lkernel
.Leven: // vliwsched: prologue of=.L1 peeled=0
    {{ r2 = add(r2,#-2); r3 = memw(r4++#4) }}
    {{ r2 = lsr(r2,#1); r3 = mpyi(r3,r3); r7 = memw(r4++#4) }}
    loop0(.Lkernel,r2)
.Lkernel: // vliwsched: kernel of=.L1 unroll=2 stages=3
    {{ r0 = xor(r0,r3); r3 = mpyi(r7,r7); r7 = memw(r4++#4) }}
    {{ r0 = xor(r0,r3); r3 = mpyi(r7,r7); r7 = memw(r4++#4) }}:endloop0
    {{ r0 = xor(r0,r3); r3 = mpyi(r7,r7) }}
    {{ r0 = xor(r0,r3); jump .Ldone }}
.Lplain: / loop0(.L1,r2) / .L1: / {BODY} / .Ldone:"""


def test_an_unrolled_kernel_with_a_prologue_for_each_remainder_is_proved():
    assert faults(LOOP, UNROLLED) == []


def test_a_guard_may_ask_for_more_than_the_kernel_needs():
    assert faults(LOOP, UNROLLED.replace("cmp.gtu(r2,#3)", "cmp.gtu(r2,#300)")) == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("cmp.gtu(r2,#3)", "cmp.gtu(r2,#2)"),  # a count of 3 gives the kernel no turn
        ("cmp.gtu(r2,#3)", "cmp.gtu(r1,#3)"),
        ("if (!p0) jump .Lplain", "if (p0) jump .Lplain"),
        ("if (!p0) jump .Lplain", "nop"),
        ("and(r2,#1)", "and(r2,#3)"),  # wrong only for counts of 6, 10 and so on
        ("and(r2,#1)", "and(r2,#2)"),
        ("cmp.eq(r6,#0)", "cmp.eq(r6,#1)"),
        ("r6 = add(r2,#-2)", "r6 = add(r2,#-1)"),
        ("r6 = add(r2,#-2)", "r6 = add(r2,#-4)"),
        ("r2 = add(r2,#-2)", "r2 = add(r2,#-3)"),
        ("r2 = add(r2,#-2)", "r2 = add(r2,#0)"),
        ("r2 = lsr(r2,#1)", "r2 = asr(r2,#1)"),  # wrong only from 2**31 on
        ("r2 = lsr(r2,#1)", "r2 = lsr(r2,#2)"),
        ("loop0(.Lkernel,r2)", "loop0(.Lkernel,#1)"),
        (".Lplain: / loop0(.L1,r2)", ".Lplain: / loop0(.L1,r6)"),
        ("r3 = mpyi(r7,r7) }", "r3 = mpyi(r7,r7); r7 = memw(r4+#0) }"),  # past the last element
    ],
)
def test_a_spoiled_count_is_refused(right, wrong):
    assert UNROLLED.count(right) == 1
    assert faults(LOOP, UNROLLED.replace(right, wrong))


def test_a_division_that_wraps_round_is_refused():
    """``(n + 2 >> 1) - 2`` is ``n - 2 >> 1`` for all counts but the two largest."""
    wraps = UNROLLED.replace("r2 = add(r2,#-2)", "r2 = add(r2,#2)")
    wraps = wraps.replace("loop0(.Lkernel,r2)", "r2 = add(r2,#-2) / loop0(.Lkernel,r2)")
    assert faults(LOOP, wraps)
    assert not faults(LOOP, wraps.replace("add(r2,#2)", "add(r2,#0)").replace("#-2) / ", "#-1) / "))


@pytest.mark.parametrize("count", range(4, 9))
def test_a_constant_count_needs_no_test_but_must_be_divided_rightly(count):
    even = UNROLLED[UNROLLED.index(".Leven:") : UNROLLED.index(".Lplain:")] + ".Ldone:"
    scheduled = "r2 = #6 / " + even.replace("loop0(.Lkernel,r2)", "loop0(.Lkernel,#2)")
    assert bool(faults(LOOP.replace("r2", f"#{count}"), scheduled)) == (count != 6)


def test_implications_agree_with_every_value_near_zero_and_the_wrap():
    rng, terms = random.Random(1), Terms()
    x = terms.make((REGISTER, "x"))
    words = [n & LOW for n in range(-400, 400)]
    words += [n + (k << 28) for k in range(1, 16) for n in range(-80, 80)]

    def comparison():
        inner, outer, limit = rng.randint(-9, 9), rng.randint(-3, 3), rng.randint(0, 9)
        function, amount = rng.choice([(None, 0), (SHIFT_RIGHT, 1), (SHIFT_RIGHT, 2), (AND, 3)])
        value = terms.make((function, 0, plus(x, inner), amount)) if function else plus(x, inner)
        relation, sign = rng.choice(["cmpeq", "cmpgtu", "cmpltu"]), rng.choice([1, -1])
        sides = [(n + inner) & LOW for n in words]
        sides = [((n & amount if function == AND else n >> amount) + outer) & LOW for n in sides]
        truth = [{"cmpeq": n == limit, "cmpgtu": n > limit, "cmpltu": n < limit} for n in sides]
        holds = {n for n, each in zip(words, truth, strict=True) if each[relation] == (sign > 0)}
        return sign * terms.test(relation, (plus(value, outer), limit)), holds

    pool, implied = [comparison() for _ in range(60)], 0
    for _ in range(1500):
        (a, first), (b, second), (c, third) = rng.sample(pool, 3)
        answer = Unknown(terms, x).implies([a, b], c)
        assert answer == (first & second <= third)
        implied += answer
    assert 100 < implied < 1400
