"""-O2 on Hexagon: predicates, pairs, and jumps that compare."""

import pytest

from tests.regions.helpers import HEXAGON, blocks, flat, hexagon, scheduled


def packets(body, level=2, **options):
    return blocks(scheduled(hexagon(body), level, "hexagon-v68", **options), HEXAGON)


@pytest.mark.parametrize("access", ["r2 = memw(r0+#0)", "memw(r1+#0) = r2"])
def test_an_access_passes_an_exit_under_its_predicate(access):
    first, second, _ = packets(
        f"""p0 = cmp.eq(r0,#0); if (p0.new) jump:nt .Lout
        {access}
        r0 = memw(r2+#0); r1 = memw(r2+#4); jumpr r31
        .Lout:
        r0 = mpyi(r1,r1); jumpr r31"""
    )
    assert len(first) == len(second) == 1
    assert f"if (!p0.new) {access}" in first[0]


def test_saturation_is_never_speculated():
    first, *_ = packets(
        """p0 = cmp.eq(r0,#0); if (p0.new) jump:nt .Lout
        r7 = add(r1,r2):sat
        r0 = add(r7,r7); jumpr r31
        .Lout:
        jumpr r31"""
    )
    assert ":sat" not in flat(first)


def test_a_new_value_jump_is_formed():
    first, *_ = packets(
        """r7 = memw(r0+#0)
        p0 = cmp.gt(r7,r1)
        if (!p0) jump:nt .Lout
        jump .Lother
        .Lout:
        call first
        .Lother:
        jump second"""
    )
    assert first == [["r7 = memw(r0+#0)", "if (cmp.gt(r7.new,r1)) jump:t .Lother"]]


def test_a_diamond_behind_a_new_value_jump_is_predicated():
    found = packets(
        """r7 = add(r0,r1); if (cmp.eq(r7.new,#0)) jump:nt .Lzero
        memw(r2+#0) = r7; jump .Lend
        .Lzero:
        memw(r3+#0) = r1
        .Lend:
        r0 = #0; jumpr r31"""
    )
    assert sum(map(len, found)) <= 3
    assert "jump:" not in " ".join(map(flat, found))


def test_a_pair_is_renamed_as_a_pair():
    body = "".join(
        f"r7:6 = asl(r3:2,#{n})\nr1:0 = xor(r1:0,r7:6)\nmemd(r4+#{8 * n}) = r7:6\n"
        for n in (1, 2, 3)
    )
    body = body.replace("r1:0 = xor(r1:0,r7:6)", "r7:6 = mpyu(r6,r7)") + "jumpr r31"
    assert len(packets(body)[0]) < len(packets(body, 1)[0])
