"""Predicates, `.new`, sticky bits, barriers and hardware loops."""

from functools import cache

import pytest

from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine


@cache
def hexagon():
    return dialect_for(load_machine("hexagon-v68"))


def faults(original, scheduled):
    start = "\t.text\n\t.globl f\n\t.type f,@function\nf:\n"
    end = "\nr2 = #0\nr6 = #0\np0 = cmp.eq(r0,#0)\np1 = p0\nloop0(.Lend,#1)"
    end += "\n{ jumpr r31 }\n.Lend:\n\t.size f, .Lend-f\n"
    old, new = (
        hexagon().read(start + body.replace(" / ", "\n") + end, "f.s")
        for body in (original, scheduled)
    )
    return [fault.message for fault in check_program(old, new, hexagon())]


TEST = "p0 = cmp.eq(r2,#0)"
SATURATE = "r0 = add(r2,r3):sat"
STEP = "if (p0) r5 = memw(r3++#4)"
AGAIN = "p1 = cmp.eq(r4,#0) / if (p1) jump .L1"
TRIANGLE = f"{TEST} / if (p0) jump .L1 / memw(r3+#0) = r2 / r0 = memw(r4+#0) / .L1:"
LOOP = """loop0(.L1,r2) / .L1:
    r3 = memw(r4++#4)
    r3 = mpyi(r3,r3)
    { r0 = xor(r0,r3) }:endloop0"""
PIPELINED = """loop0(.L1,r2)
.L0: // vliwsched: prologue of=.L1
    { r6 = memw(r4++#4); p1 = cmp.gtu(r2,#1) }
    { if (!p1) jump .L2; r2 = add(r2,#-1) }
.L1: // vliwsched: kernel of=.L1 unroll=1 stages=3
    { r3 = mpyi(r6,r6); r6 = memw(r4++#4); p1 = cmp.gtu(r2,#1) }
    { r0 = xor(r0,r3); r2 = add(r2,#-1); if (p1) jump .L1 }
.L2:
    r3 = mpyi(r6,r6)
    r0 = xor(r0,r3)"""

STICKY = """loop0(.L1,r2) / .L1:
    r0 = add(r0,r3):sat
    { r3 = sub(r3,r4):sat }:endloop0"""
STICKY_AHEAD = """loop0(.L1,r2)
.L0: // vliwsched: prologue of=.L1
    { r6 = r3; r3 = sub(r3,r4):sat; p1 = cmp.gtu(r2,#1) }
    { if (!p1) jump .L2; r2 = add(r2,#-1) }
.L1: // vliwsched: kernel of=.L1 unroll=1 stages=2
    { r0 = add(r0,r6):sat; r6 = r3; r3 = sub(r3,r4):sat; p1 = cmp.gtu(r2,#1) }
    { r2 = add(r2,#-1); if (p1) jump .L1 }
.L2:
    r0 = add(r0,r6):sat"""

SAME = {
    "sticky updates pass each other in a pipelined loop": (STICKY, STICKY_AHEAD),
    "a predicate becomes .new": (
        f"{TEST} / if (p0) r0 = r3", f"{{ {TEST}; if (p0.new) r0 = r3 }}"),
    "a store becomes a new-value store": (
        "r2 = add(r3,#1) / memw(r4+#0) = r2", "{ r2 = add(r3,#1); memw(r4+#0) = r2.new }"),
    "opposite guards share a packet": (
        "if (p0) r0 = r2 / if (!p0) r0 = r3", "{ if (!p0) r0 = r3; if (p0) r0 = r2 }"),
    "opposite guards are a mux": ("if (p0) r0 = r2 / if (!p0) r0 = r3", "r0 = mux(p0,r2,r3)"),
    "stores under opposite guards commute": (
        "if (p0) memw(r2+#0) = r4 / if (!p0) memw(r3+#0) = r5",
        "if (!p0) memw(r3+#0) = r5 / if (p0) memw(r2+#0) = r4"),
    "a load sees the store under :mem_noshuf": (
        "memw(r2+#0) = r4 / r0 = memw(r3+#0)",
        "{ memw(r2+#0) = r4; r0 = memw(r3+#0) }:mem_noshuf"),
    "sticky bits commute": (
        f"{SATURATE} / r1 = sub(r4,r5):sat / r16 = usr",
        f"r1 = sub(r4,r5):sat / {SATURATE} / r16 = usr"),
    "a post-increment is an offset and an addition": (
        "r0 = memw(r1++#4)", "r1 = add(r1,#4) / r0 = memw(r1+#-4)"),
    "accesses pass each other after a guarded increment": (
        f"{STEP} / if (p0) memw(r3+#0) = r4 / r0 = memw(r3+#12)",
        f"{STEP} / r0 = memw(r3+#12) / if (p0) memw(r3+#0) = r4"),
    "and also when a register is renamed": (
        f"{STEP} / if (p0) memw(r3+#0) = r4 / r0 = memw(r3+#12)",
        f"{STEP} / r6 = memw(r3+#12) / if (p0) memw(r3+#0) = r4 / r0 = r6"),
    "only the loads of an arm are predicated, in a loop that is then pipelined": (
        """.L1: / p0 = cmp.gt(r1,r0) / if (!p0) jump .L2 / r6 = memw(r0+#0) / r0 = xor(r6,r0)
        .L2: / memw(r4++#4) = r0 / p1 = cmp.eq(r0,#0) / if (!p1) jump .L1""",
        """.L1: / p0 = cmp.gt(r1,r0) / if (p0) r6 = memw(r0+#0) / r2 = xor(r6,r0)
        r0 = mux(p0,r2,r0) / p1 = cmp.eq(r0,#0) / if (p1) jump .L4
        .L3: // vliwsched: kernel of=.L1 unroll=1 stages=2
        memw(r4++#4) = r0 / p0 = cmp.gt(r1,r0) / if (p0) r6 = memw(r0+#0) / r2 = xor(r6,r0)
        r0 = mux(p0,r2,r0) / p1 = cmp.eq(r0,#0) / if (!p1) jump .L3
        .L4: / memw(r4++#4) = r0"""),
    "and also in a loop that runs ahead": (
        f".L1: / {STEP} / r0 = memw(r3+#12) / if (p0) memw(r3+#0) = r4 / r4 = xor(r0,r4) / {AGAIN}",
        f"{STEP} / .L1: / if (p0) memw(r3+#0) = r4 / r0 = memw(r3+#12) / r4 = xor(r0,r4)"
        f" / p1 = cmp.eq(r4,#0) / if (!p1) jump .L2 / {STEP} / jump .L1 / .L2:"),
    "a triangle is predicated": (
        TRIANGLE, f"{TEST} / if (!p0) memw(r3+#0) = r2 / if (!p0) r0 = memw(r4+#0)"),
    "a store is predicated above its branch": (
        TRIANGLE,
        f"{TEST} / {{ if (p0) jump .L1; if (!p0) memw(r3+#0) = r2 }} / r0 = memw(r4+#0) / .L1:"),
    "a compare and a jump become a new-value jump": (
        f"r2 = memw(r5+#0) / {TRIANGLE}",
        "{ r2 = memw(r5+#0); if (cmp.eq(r2.new,#0)) jump:nt .L1 }"
        " / memw(r3+#0) = r2 / r0 = memw(r4+#0) / .L1:"),
    "a hardware loop is pipelined": (LOOP, PIPELINED),
}  # fmt: skip

DIFFERENT = {
    "an epilogue saturates once too often": (STICKY, STICKY_AHEAD + " / r6 = sub(r3,r4):sat"),
    "a plain use joins its producer": (
        f"{TEST} / if (p0) r0 = r3", f"{{ {TEST}; if (p0) r0 = r3 }}"),
    "two compares that are ANDed part": (
        f"{{ {TEST}; p0 = cmp.eq(r3,#0) }} / r0 = p0", f"{TEST} / p0 = cmp.eq(r3,#0) / r0 = p0"),
    "two compares merge": (
        f"{TEST} / p0 = cmp.eq(r3,#0) / r0 = p0", f"{{ {TEST}; p0 = cmp.eq(r3,#0) }} / r0 = p0"),
    "unrelated guards share a packet": (
        "if (p0) r0 = r2 / if (p1) r0 = r3", "{ if (p0) r0 = r2; if (p1) r0 = r3 }"),
    ":mem_noshuf is lost": (
        "{ memw(r2+#0) = r4; r0 = memw(r3+#0) }:mem_noshuf",
        "{ memw(r2+#0) = r4; r0 = memw(r3+#0) }"),
    "two stores of a packet swap": (
        "{ memw(r2+#0) = r4; memw(r3+#0) = r5 }", "{ memw(r3+#0) = r5; memw(r2+#0) = r4 }"),
    "saturation passes a read of usr": (f"{SATURATE} / r1 = usr", f"r1 = usr / {SATURATE}"),
    "saturation passes a write of usr": (f"usr = r4 / {SATURATE}", f"{SATURATE} / usr = r4"),
    "work passes a cycle counter": (
        "r2 = upcyclelo / r0 = mpyi(r4,r4) / r1 = upcyclelo",
        "r2 = upcyclelo / r1 = upcyclelo / r0 = mpyi(r4,r4)"),
    "work passes an unknown instruction": (
        "r0 = add(r0,#1) / r1 = frobnicate(r2)", "r1 = frobnicate(r2) / r0 = add(r0,#1)"),
    "an unknown instruction changes": ("r1 = frobnicate(r2)", "r1 = frobnicate(r3)"),
    "half of a pair is forgotten": (
        "r1:0 = add(r3:2,r5:4) / r3 = #1", "r3 = #1 / r1:0 = add(r3:2,r5:4)"),
    "a packet is too wide": (
        "r0 = memw(r4+#0) / r1 = memw(r4+#4) / r2 = memw(r4+#8)",
        "{ r0 = memw(r4+#0); r1 = memw(r4+#4); r2 = memw(r4+#8) }"),
    "a guard has the wrong sense": (
        TRIANGLE, f"{TEST} / if (p0) memw(r3+#0) = r2 / if (!p0) r0 = memw(r4+#0)"),
    "a load loses its guard": (
        TRIANGLE,
        f"{TEST} / if (!p0) memw(r3+#0) = r2 / r6 = memw(r4+#0) / if (!p0) r0 = r6"),
    "a hardware loop's count changes": (LOOP, LOOP.replace(".L1,r2", ".L1,r1")),
    "a kernel runs once too often": (
        LOOP, PIPELINED.replace("r2,#1) }\n    { r0", "r2,#0) }\n{ r0")),
    "a prologue has no test": (LOOP, PIPELINED.replace("if (!p1) jump .L2;", "")),
}  # fmt: skip


@pytest.mark.parametrize("name", SAME)
def test_accepted(name):
    assert faults(*SAME[name]) == []


@pytest.mark.parametrize("name", DIFFERENT)
def test_rejected(name):
    original, scheduled = DIFFERENT[name]
    assert faults(original, original) == []
    assert faults(original, scheduled)


def test_two_writes_that_come_to_share_a_packet_are_named():
    (message,) = faults(*DIFFERENT["two compares merge"])
    assert "cmp.eq" in message and "same register" in message


def test_the_label_of_a_block_that_is_gone_may_trail_its_function():
    original = "f:\njump .L1\n.L1:\njumpr r31\n.size f, .-f\n"
    scheduled = "f:\njumpr r31\n.L1:\n.size f, .-f\n"
    old, new = (hexagon().read(text, "f.s") for text in (original, scheduled))
    assert check_program(old, new, hexagon()) == []


APART = f"{TEST} / if (p0) jump .L1 / jump .L2 / .L1: / r0 = #1 / .L2:"
PAIRED = f"{TEST} / {{ if (p0) jump .L1; jump .L2 }} / .L1: / r0 = #1 / .L2:"


def test_a_lone_jump_may_join_the_test_before_it():
    assert faults(APART, PAIRED) == []


@pytest.mark.parametrize(
    ("original", "scheduled"),
    [
        (APART, PAIRED.replace("(p0)", "(!p0)")),
        (APART, PAIRED.replace("jump .L2", "jump .L1")),
        (APART, PAIRED.replace("jump .L2", "jump .L2; r0 = #2")),
        (APART, PAIRED.replace("#1", "#2")),
        (APART.replace("jump .L2", "{ r0 = #2; jump .L2 }"), PAIRED),
        (APART.replace("jump .L2", "if (p1) jump .L2"), PAIRED),
    ],
)
def test_paired_jumps_must_mean_the_same(original, scheduled):
    assert faults(original, scheduled)
