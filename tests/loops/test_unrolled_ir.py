"""Loops from LLVM IR that -O3 unrolls or runs ahead, against the same sums in Python."""

import pytest

from bench.ir_tools import simulate_ir
from vliwsched.machine.load import load_machine

MASK = 0xFFFFFFFF
LOOPS = """
@data = global [80 x i32] zeroinitializer
@count = global i32 {trips}

define i32 @run() {{
entry:
  %loaded = load volatile i32, ptr @count
  br label %fill
fill:
  %i = phi i32 [ 0, %entry ], [ %i.next, %fill ]
  %x = phi i32 [ %loaded, %entry ], [ %x.next, %fill ]
  %product = mul i32 %x, {a}
  %x.next = add i32 %product, 12345
  %mixed = xor i32 %x.next, {mix}
  %place = getelementptr i32, ptr @data, i32 %i
  store volatile i32 %mixed, ptr %place
  %i.next = add nuw nsw i32 %i, 1
  %more = icmp ult i32 %i.next, {limit}
  br i1 %more, label %fill, label %fold
fold:
  %j = phi i32 [ 0, %fill ], [ %j.next, %fold ]
  %sum = phi i32 [ %x, %fill ], [ %sum.next, %fold ]
  %from = getelementptr i32, ptr @data, i32 %j
  %word = load volatile i32, ptr %from
  %scaled = mul i32 %sum, {b}
  %sum.next = sub i32 %word, %scaled
  %j.next = add nuw nsw i32 %j, 1
  %again = icmp ult i32 %j.next, {limit}
  br i1 %again, label %fold, label %done
done:
  %result = xor i32 %sum.next, %word
  ret i32 %result
}}
"""


def expected(trips, a, b, mix):
    x, words = trips, []
    for _ in range(trips):
        total, x = x, x * a + 12345 & MASK
        words.append(x ^ (total if mix == "%x" else 7))
    for word in words:
        total = word - total * b & MASK
    return total ^ words[-1]


def outcome(level, trips, limit, a=1103515245, b=33, mix="7"):
    ir = LOOPS.format(trips=trips, limit=limit, a=a, b=b, mix=mix)
    run = simulate_ir(ir, "loops", load_machine("vex-4"), level)
    assert (run.fault, run.warnings) == ("", ())
    assert run.result == expected(trips, a, b, mix)
    return run


@pytest.mark.parametrize(("trips", "mix"), [(76, "7"), (77, "%x"), (78, "7"), (79, "%x")])
def test_a_constant_count_need_not_be_a_multiple_of_the_unrolling(trips, mix):
    outcome(3, trips, trips, mix=mix)


@pytest.mark.parametrize("trips", [1, 2, 3, 9])
def test_a_recurrence_runs_ahead_at_any_count(trips):
    outcome(3, trips, "%loaded", a=69069, b=-1021, mix="%x")


def test_the_multiplier_no_longer_sets_the_pace():
    # The two recurrences alone take 4 and 2 cycles for each word.
    assert outcome(3, 80, 80).cycles < 80 * 4
