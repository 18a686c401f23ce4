"""The operations that each dialect's rewriter makes, and those that it refuses."""

import pytest

from tests.regions.helpers import HEXAGON, RETURN, VEX, hexagon, vex
from vliwsched.program.operation import Guard

ON_VEX = VEX.rewriter(VEX.read(vex(RETURN), "t.s"))
ON_HEXAGON = HEXAGON.rewriter(HEXAGON.read(hexagon("jumpr r31"), "t.s"))
NAMES = {"$r0.2": "$r0.20"}
PAIR = {"r0": "r6", "r1": "r7"}


@pytest.mark.parametrize(
    ("text", "method", "arguments", "expected"),
    [
        ("add $r0.2 = $r0.2, $r0.21", "rename", (NAMES, {}), "add $r0.2 = $r0.20, $r0.21"),
        ("add $r0.2 = $r0.2, 1", "rename", ({}, NAMES), "add $r0.20 = $r0.2, 1"),
        ("stw 0[$r0.2] = $r0.2", "rename", (NAMES, {}), "stw 0[$r0.20] = $r0.20"),
        ("stbr 0[$r0.2]", "rename", ({"$b0.0": "$b0.1"}, {}), None),
        ("ldw $r0.3 = 0x10[$r0.2]", "displace", (-20,), "ldw $r0.3 = -4[$r0.2]"),
        ("stb a[$r0.2] = $r0.3", "displace", (4,), "stb ((a) + 4)[$r0.2] = $r0.3"),
        ("ldhu $r0.3 = 0[$r0.2]", "speculate", (), "ldhu.d $r0.3 = 0[$r0.2]"),
        ("stw 0[$r0.2] = $r0.3", "speculate", (), None),
        ("br $b0.1, L", "invert", ("M",), "brf $b0.1, M"),
        ("goto L", "invert", ("M",), None),
        ("goto $l0.0", "retarget", ("M",), None),
    ],
)
def test_vex(text, method, arguments, expected):
    made = getattr(ON_VEX, method)(VEX.parse(text), *arguments)
    assert (made and str(made)) == expected


@pytest.mark.parametrize("offset", ["", "0", "252", "-256", "256", "0xfffffffc", "a", "(a - 4)"])
@pytest.mark.parametrize(
    "access", ["ldw $r0.3 = {}", "ldb.d $r0.3 = {}", "stw {} = $l0.0", "stw {} = 1", "pft {}"]
)
def test_vex_foresees_which_offsets_are_free(access, offset):
    op = VEX.parse(access.format(f"{offset}[$r0.2]"))
    for delta in 0, 3, 4, -1, -256, -260, 511, 512, -(1 << 31):
        assert ON_VEX.can_displace_freely(op, delta) == bool(ON_VEX.displace_freely(op, delta))


@pytest.mark.parametrize(
    ("text", "method", "arguments", "expected"),
    [
        ("r1:0 = add(r1:0,r3:2)", "rename", ({}, PAIR), "r7:6 = add(r1:0,r3:2)"),
        ("r3:2 = add(r1:0,r3:2)", "rename", ({"r0": "r6"}, {}), None),
        ("r0 += mpyi(r1,r2)", "rename", (PAIR, PAIR), "r6 += mpyi(r7,r2)"),
        ("r0 += mpyi(r1,r2)", "rename", ({}, PAIR), None),
        ("r2 = memw(r0++#4)", "rename", (PAIR, {}), None),
        ("if (!p0.new) r0 = #1", "rename", ({"p0": "p2"}, {}), "if (!p2.new) r0 = #1"),
        ("r0 = memw(r1+#4)", "displace", (-12,), "r0 = memw(r1+#-8)"),
        ("r0 = memw(r1++#4)", "displace", (4,), None),
        ("r0 = memw(r1+#4)", "speculate", (), None),
        ("r0 = add(r1,r2):sat", "speculate", (), None),
        ("r0 = memw(r1+#4)", "predicate", (Guard("p1", False),), "if (!p1) r0 = memw(r1+#4)"),
        ("r0 = mpyi(r1,r2)", "predicate", (Guard("p1", True),), None),
        ("if (p1) memw(r1+#4) = r2", "unguard", (), "memw(r1+#4) = r2"),
        ("if (p0.new) jump:t L", "invert", ("M",), "if (!p0.new) jump:nt M"),
        ("if (!cmp.gt(r0.new,r1)) jump:nt L", "invert", ("M",), "if (cmp.gt(r0.new,r1)) jump:t M"),
    ],
)
def test_hexagon(text, method, arguments, expected):
    made = getattr(ON_HEXAGON, method)(HEXAGON.parse(text), *arguments)
    assert (made and str(made)) == expected


def test_a_new_value_jump_is_taken_apart_and_formed_again():
    jump = HEXAGON.parse("if (!cmp.gtu(r2,r0.new)) jump:t L")
    test, plain = ON_HEXAGON.separate(jump, "p1")
    assert (str(test), str(plain)) == ("p1 = cmp.gtu(r2,r0)", "if (!p1) jump:t L")
    assert str(ON_HEXAGON.fuse(test, plain, "r0")) == str(jump)


def test_a_new_label_is_not_one_of_the_file():
    program = VEX.read(vex(f"L?run_0_x:; {RETURN}"), "t.s")
    assert VEX.rewriter(program).new_label(program.functions[0], "x") == "L?run_0_x_2"
