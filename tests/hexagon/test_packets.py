"""Our packet rules, against llvm-mc and as a relaxation."""

import random
from collections import Counter
from itertools import combinations

import pytest

from tests.hexagon.judge import TOOLS, assembler_words, hexagon, our_words, random_packet
from tests.hexagon.support import read
from tests.tools import need

RULES = [
    (4, "{ r8=mpyi(r9,r10); r9=asl(r9,#1); r10=memw(r9+#0); r11=memw(r9+#4) }"),
    (None, "{ r8=r9; r9=r10; r10=r11; r0=r1; r2=r3 }"),
    (None, "{ r8=mpyi(r9,r10); r9=asl(r9,#1); call L }"),
    (4, "{ r8=##100000; r9=r10; r0=r1; r2=r3 }"),
    (None, "{ r8=##100000; r9=##100000; r10=r9 }"),
    (4, "{ r8=##100000; r0=##100000; r2=r3 }"),
    (4, "{ p0=cmp.eq(r0,#1); if (p0.new) jump:nt L; r8=r9; r9=r10; r10=r11 }"),
    (None, "{ p2=cmp.eq(r0,#1); if (p2.new) jump:nt L; r8=r9; r9=r10; r10=r11 }"),
    (1, "{ r0=#1; jump L }"),
    (None, "{ r21=sxth(r19); r16=#32768; if (p2) r22=zxth(r7); jump L }:mem_noshuf"),
    (None, "{ r9:8=r11:10; r8=r10 }"),
    (2, "{ if (p0) r8=r9; if (!p0) r8=r10 }"),
    (2, "{ p0=cmp.eq(r8,r9); p0=cmp.eq(r9,r10) }"),
    (None, "{ r8=add(r9,r10):sat; usr=r9 }"),
    (None, "{ if (p0.new) r8=r9 }"),
    (None, "{ r9:8=add(r9:8,r11:10,p0):carry; if (p0.new) r12=r9 }"),
    (None, "{ r8=r10; memw(r9+#0)=r8.new; memw(r9+#4)=r10 }"),
    (None, "{ r10=memw(r8++#4); memw(r9+#0)=r8.new }"),
    (2, "{ if (p0) r8=r10; if (p0) memw(r9+#0)=r8.new }"),
    (None, "{ r8=sfadd(r9,r10); if (cmp.eq(r8.new,#0)) jump:nt L }"),
    (2, "{ memw(r8+#0)=r9; r10=memw(r9+#0) }:mem_noshuf"),
    (1, "{ memd(r29+#-16)=r17:16; allocframe(#8) }"),
    (None, "{ memw(r8+#0)=r9; dealloc_return }"),
    (2, "{ if (p0) jump L; call L }"),
    (None, "{ jump L; if (p0) jump L }"),
    (None, "{ if (p0) jump L; jumpr r31 }"),
    (None, "{ call L; r31=r8 }"),
    (2, "{ r8=r9 }:endloop0"),
    (3, "{ r8=r9 }:endloop0:endloop1"),
    (None, "{ r8=r9; r9=r10; r10=r11; r11=r12; nop }:endloop0"),
    (None, "{ if (p0) jump L }:endloop0"),
    (None, "{ loop0(L,#3) }:endloop0"),
    (3, "{ loop0(L,#3) }:endloop1"),
]


@pytest.mark.parametrize(("words", "packet"), RULES)
def test_rule(words, packet):
    ours = our_words(packet)
    assert (ours if isinstance(ours, int) else None) == words


def test_the_rules_are_the_assemblers():
    need(*TOOLS)
    assert assembler_words([packet for _, packet in RULES]) == [words for words, _ in RULES]


def sample(count):
    rng = random.Random(68)
    return [random_packet(rng) for _ in range(count)]


def test_we_accept_no_random_packet_that_the_assembler_refuses():
    need(*TOOLS)
    packets = sample(3000)
    verdicts = Counter()
    for packet, theirs in zip(packets, assembler_words(packets), strict=True):
        accepted = isinstance(our_words(packet), int)
        assert theirs is not None or not accepted, packet
        verdicts[accepted, theirs is not None] += 1
    assert min(verdicts[True, True], verdicts[False, False]) > 1000
    assert verdicts[False, True] < 15


def accepted_bundles(count):
    for packet in sample(count):
        if "endloop" not in packet and isinstance(our_words(packet), int):
            yield read(f"L:\n{packet}").functions[0].blocks[0].ops


def plain(op):
    return hexagon().with_bypass(op, ()) or op


def test_no_accepted_packet_exceeds_the_resources_that_bounds_count():
    dialect = hexagon()
    for bundle in accepted_bundles(3000):
        assert [dialect.demand(op) for op in bundle] == [dialect.demand(plain(op)) for op in bundle]
        used = Counter()
        for op in bundle:
            used.update(dict(dialect.demand(op)))
        assert all(n <= dialect.resources[r].capacity for r, n in used.items()), list(
            map(str, bundle)
        )


def test_part_of_an_accepted_packet_is_accepted():
    """The search builds packets one operation at a time, and its proofs rest on this."""
    dialect = hexagon()
    for bundle in accepted_bundles(3000):
        for part in combinations(bundle, len(bundle) - 1):
            written = {name for op in part for name in op.writes}
            lost = {name for op in bundle if op not in part for name in op.writes}
            if (
                any(op.kind == "compare_jump" and op.bypassed[0] in lost for op in part)
                or lost & written
            ):
                continue
            spelt = [
                dialect.with_bypass(op, tuple(r for r in op.bypassed if r not in lost))
                for op in part
            ]
            assert dialect.broken_rule(spelt) is None, list(map(str, bundle))
