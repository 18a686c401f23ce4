"""Loops from LLVM IR that -O3 unrolls or regroups, against the same sums in Python."""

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
def test_a_recurrence_is_right_at_any_count(trips):
    outcome(3, trips, "%loaded", a=69069, b=-1021, mix="%x")


CHAIN = """
@table = global [4 x i32] [i32 7, i32 -1640531527, i32 99, i32 123456]
@count = global i32 {trips}

define i32 @run() {{
entry:
  %n = load volatile i32, ptr @count
  br label %top
top:
  %i = phi i32 [ 0, %entry ], [ %i.next, %top ]
  %x = phi i32 [ 5, %entry ], [ %x.next, %top ]
  %key = {op} i32 %x, %i
  %index = and i32 %key, 3
  %place = getelementptr i32, ptr @table, i32 %index
  %word = load i32, ptr %place
  %rest = lshr i32 %x, 3
  %x.next = {op} i32 %word, %rest
  %i.next = add i32 %i, 1
  %more = icmp ne i32 %i.next, %n
  br i1 %more, label %top, label %done
done:
  %result = sub i32 %x.next, %x
  ret i32 %result
}}
"""


@pytest.mark.parametrize(("op", "combine"), [("xor", int.__xor__), ("add", int.__add__)])
def test_a_chain_across_the_back_edge_leaves_the_recurrence(op, combine):
    cycles = []
    for trips in 1, 2, 12, 52:
        x = 5
        for i in range(trips):
            word = [7, 2654435769, 99, 123456][combine(x, i) & 3]
            x, before = combine(word, x >> 3) & MASK, x
        run = simulate_ir(CHAIN.format(trips=trips, op=op), "chain", load_machine("vex-4"), 3)
        assert (run.result, run.warnings) == (x - before & MASK, ())
        cycles.append(run.cycles)
    assert cycles[3] - cycles[2] <= 40 * 6  # one sum, the mask, the scaling and a load of three
