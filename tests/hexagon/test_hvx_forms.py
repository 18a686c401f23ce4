"""Every row of the HVX table, and the rules of vector packets, against llvm-mc."""

import random
import re
import subprocess
from collections import Counter
from itertools import combinations

import pytest

from tests.hexagon.hvx_judge import distinct, instance, random_packet, vector_forms, with_partner
from tests.hexagon.judge import TOOLS, assembler, assembler_words, hexagon, our_words
from tests.hexagon.test_forms import disagreements
from tests.tools import need
from vliwsched.isa.hexagon.forms import all_forms
from vliwsched.isa.hexagon.meaning import decode
from vliwsched.isa.hexagon.writer import write_packet

FILLERS = (
    "v24.w=vasl(v25.w,r24)",
    "v24=vror(v25,r24)",
    "v24=vsplat(r24)",
    "v25:24.h=vmpy(v26.ub,r24.b)",
    "v25:24=vshuff(v26,v27,r7); v28=vsplat(r24)",
    "v25:24=vcombine(v26,v27); v28=v27",
    "r24=asl(r24,#1); r25=asl(r25,#1)",
    "r24=memw(r24+#0)",
    "memw(r24+#0)=r25",
    "callr r24",
    "v24=vmem(r24+#0)",
    "vmem(r24+#0)=v24",
)
"""Between them, these take each set of units and of slots away."""


def rows(core):
    """A `.cur` or `.tmp` under a predicate is left in place."""
    return [form for form in vector_forms(core) if not re.match(r"\?(T|V\.cur)", form.row)]


def spelt(form, immediate=lambda field: field.high):
    return with_partner(instance(form, distinct(), immediate))


@pytest.mark.parametrize("core", [60, 62, 65, 66, 68, 69, 73, 79])
def test_a_core_assembles_its_rows_and_not_the_later_ones(core):
    need(*TOOLS)
    packets = [
        f"{{ {spelt(form, edge)} }}"
        for form in rows(core)
        for edge in (lambda field: field.low, lambda field: field.high)
    ]
    assert all(isinstance(our_words(packet, core), int) for packet in packets)
    assert disagreements(sorted(set(packets)), core) == []
    # llvm-mc gives some old spellings, and the multiplies by a pair, to every core.
    later = [form for form in rows(79) if core < form.cores.start and ".b10" not in form.row]
    later = [f for f in later if re.search(r"[A-Z]\.", f.row) and f.units != "multiply_more"]
    later = [f for f in later if not re.search(r"u.=vabs\(|Z\.ub|scatter.*=V\.", f.row)]
    assert disagreements([f"{{ {spelt(form)} }}" for form in later], core) == []


def test_an_immediate_beyond_its_range_is_not_understood():
    for form in all_forms(vector=True):
        if "#" in form.row:
            for beyond in (lambda field: field.low - 1, lambda field: field.high + 1):
                assert decode(instance(form, distinct(), beyond)) is None, form.row


@pytest.mark.parametrize("core", [60, 79])
def test_each_row_has_the_units_and_slots_that_the_assembler_gives_it(core):
    """We follow LLVM's itinerary for `multiply_more`, of which llvm-mc checks only a part."""
    need(*TOOLS)
    forms = [form for form in rows(core) if core == 79 or form.cores.stop < 79]
    texts = [spelt(form) for form in forms if form.units != "multiply_more"]
    assert disagreements([f"{{ {a}; {b} }}" for a in texts for b in FILLERS], core) == []


def test_each_row_means_what_the_assembler_makes_of_it():
    """It prints old spellings in the new way, so they must agree in all but their names."""
    need(*TOOLS)
    texts = [spelt(form) for form in rows(79) if form.row != "W=W"]  # printed with r for v
    texts = [text for text in texts if ";" not in text and not re.search("#0$", text)]
    command = [word for word in assembler(79) if word != "-filetype=obj"]
    listing = subprocess.run(command, input="\n".join(texts), capture_output=True, text=True)
    printed = re.findall(r"\{\s*(.*?)\s*\}", listing.stdout, re.DOTALL)
    assert len(printed) == len(texts) > 800

    def facts(text):
        op = hexagon(79).parse(text)
        found = hexagon(79).latencies.stages(op)
        stages = found.written, found.read
        return op.kind, op.detail.traits, set(op.reads), op.writes, op.access, op.guard, stages

    assert [(a, b) for a, b in zip(texts, printed, strict=True) if facts(a) != facts(b)] == []


def sample(core, count):
    """llvm-mc crashes on a `.new` from four vectors, which we refuse."""
    rng = random.Random(core)
    packets = (random_packet(rng, core) for _ in range(count))
    return [packet for packet in packets if not ("mpyz" in packet and ".new" in packet)]


def bundle_of(packet, core):
    setup = "".join(f"loop{n}(L,#2)\n" for n in "01" if f"endloop{n}" in packet)
    return hexagon(core).read(f"{setup}L:\n{packet}\n", "a.s").functions[0].blocks[-1].ops


@pytest.mark.parametrize("core", [60, 66, 73])
def test_we_accept_and_write_no_random_packet_that_the_assembler_refuses(core):
    need(*TOOLS)
    packets = sample(core, 1500)
    verdicts, accepted = Counter(), []
    for packet, theirs in zip(packets, assembler_words(packets, core), strict=True):
        ours = our_words(packet, core)
        if isinstance(ours, int):
            assert theirs is not None, packet
            accepted.append(packet)
        if "under a predicate" not in str(ours):
            verdicts[isinstance(ours, int), theirs is not None] += 1
    assert min(verdicts[True, True], verdicts[False, False]) > 300
    assert verdicts[False, True] < 25
    written = [write_packet(bundle_of(packet, core)) for packet in accepted]
    assert None not in assembler_words(written, core)
    for packet, text in zip(accepted, written, strict=True):
        before, after = bundle_of(packet, core), bundle_of(text, core)
        facts = [Counter((op.reads, op.writes, op.bypassed) for op in b) for b in (before, after)]
        assert facts[0] == facts[1], packet


def test_bounds_and_the_search_can_rest_on_the_rules():
    """No accepted packet exceeds the counted resources, and a part of one is accepted."""
    dialect, seen = hexagon(73), 0
    for packet in sample(73, 1500):
        if "endloop" in packet or not isinstance(our_words(packet, 73), int):
            continue
        bundle = bundle_of(packet, 73)
        assert dialect.timing.least_cycles(bundle) == 1, packet
        for part in combinations(bundle, len(bundle) - 1):
            (left,) = set(bundle) - set(part)
            kept = [tuple(r for r in op.bypassed if r not in left.writes) for op in part]
            forms = list(map(dialect.with_bypass, part, kept))
            shared = any(name in op.writes for op in part for name in left.writes)
            if None not in forms and not shared and "vtmp" not in left.text:
                assert dialect.broken_rule(forms) is None, packet
                seen += 1
    assert seen > 400


@pytest.mark.parametrize(
    ("packet", "cause"),
    [
        ("v0.tmp=vmem(r0+#0); vmem(r1+#0)=v0", "cannot be stored"),
        ("v0.tmp=vmem(r0+#0); vmem(r1+#0)=v0.new", "cannot be stored"),
        ("v0.tmp=vmem(r0+#0); v1:0.h+=vmpy(v4.ub,r1.b)", "hides"),
        ("vtmp.w=vgather(r0,m0,v0.w).w", "needs the store"),
        ("vhist", "needs a .tmp load"),
    ],
)
def test_we_refuse_what_the_assembler_lets_through(packet, cause):
    need(*TOOLS)
    assert assembler_words([f"{{ {packet} }}"]) != [None]
    assert cause in our_words(f"{{ {packet} }}")


@pytest.mark.parametrize(
    ("text", "reads", "writes"),
    [
        ("V1:0.W = VADD( v2:3.w , V5:4.w )", "v3 v2 v4 v5", "v0 v1"),
        ("v0 = vaddw(v1,v2):sat", "v1 v2", "v0"),
        ("if (!q1) v0.b += v3.b", "q1 v0 v3", "v0"),
        ("v0.w = vadd(v2.w,v3.w,q1):carry", "v2 v3 q1", "v0 q1"),
        ("q0 = vand(v1 r2)", "v1 r2", "q0"),
        ("vshuff(v4,v7,r9)", "v4 v7 r9", "v4 v7"),
        ("if (q0) vmem(r1++m1):nt = v3", "q0 v3 r1 m1", "r1"),
        ("v7:4.w += vrmpyz(v1.b,r2.ub++)", "v4 v5 v6 v7 v1 r2 z", "v4 v5 v6 v7 r2"),
        ("v0 = valign(v1,v2,r8)", None, None),
        ("if (p0.new) v0 = v1", None, None),
        ("v2:1 = vcombine(v1,v2)", None, None),
    ],
)
def test_registers(text, reads, writes):
    op = decode(text)
    assert (op and (" ".join(op.reads), " ".join(op.writes))) == (reads and (reads, writes))
