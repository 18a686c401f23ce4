"""What real cores have, each on a variant of Quartet: two branches, guards, wide registers."""

import pytest

import vliwsched
from tests.random_declared import QUARTET
from vliwsched.cli.main import main

BRANCHES = """
"beq ra, rb, label" = "branch: if (ra == rb) goto label"
"bne ra, rb, label" = "branch: if (ra != rb) goto label"
"""
WIDE = (
    QUARTET.partition('"mov rd, ra"')[0].replace("bits = { p", "bits = { r = 64, p")
    + BRANCHES
    + """
"add rd, ra, rb"    = "alu: rd = ra + rb"
"add rd, ra, #imm"  = "alu: rd = ra + imm"
"mov rd, #long"     = "alu: rd = long"
"shr rd, ra, #imm"  = "alu: rd = u64(ra) >> imm[5:0]"
"mul rd, ra, rb"    = "multiply: rd = ra * rb"
"ld rd, [ra, #imm]" = "load: rd = mem64[ra + imm]"
"b label"           = "branch: goto label"
"call label"        = "branch: lr = next; call label"
"ret"               = "branch: return lr"
"""
)


def outcome(folder, machine, lines, level):
    """Return the scheduled program and its run."""
    (folder / "core.toml").write_text(machine)
    text = f".text;.globl run;.type run, @function;run:;{lines};".replace(";", "\n")
    scheduled = vliwsched.schedule_text(text, folder / "core.toml", level=level)
    assert not scheduled.warnings
    return scheduled, vliwsched.run(scheduled, folder / "core.toml")


@pytest.mark.parametrize(("value", "expected"), [(0, 2), (5, 3), (7, 1)])
def test_two_branches_share_a_bundle_where_there_are_units(tmp_path, value, expected):
    lines = (
        f"mov r3, #{value};mov r4, #5;mov r5, #0;beq r3, r5, .L1;beq r3, r4, .L2;"
        "mov r0, #1;ret;.L1:;mov r0, #2;ret;.L2:;mov r0, #3;ret"
    )
    one, two = (
        outcome(tmp_path, QUARTET.replace("BR = 1", f"BR = {units}") + BRANCHES, lines, 2)[1]
        for units in (1, 2)
    )
    assert one.result == two.result == expected
    assert two.cycles == one.cycles - (value != 0)


def test_a_branch_that_compares_becomes_a_guard_in_a_pipelined_loop(tmp_path):
    words = [n * n % 5 for n in range(40)]
    lines = (
        "movl r1, #data;add r2, r1, #160;mov r0, #0;mov r5, #0;.L1:;ld r3, [r1, #0];"
        "add r1, r1, #4;mul r4, r3, r3;bne r3, r5, .L2;add r4, r4, #100;.L2:;add r0, r0, r4;"
        f"bne r1, r2, .L1;ret;.data;data:;.4byte {', '.join(map(str, words))}"
    )
    scheduled, done = outcome(tmp_path, QUARTET + BRANCHES, lines, 3)
    assert done.result == sum(n * n or 100 for n in words)
    assert scheduled.report["functions"][0]["loops"][0]["cycles_per_iteration"] <= 3


@pytest.mark.parametrize("level", range(4))
def test_general_registers_of_64_bits(tmp_path, level):
    words = [0x1234_5678_9AB * n for n in range(20)]
    lines = (
        "mov r1, #data;add r2, r1, #160;mov r0, #0;.L1:;ld r3, [r1, #0];mul r3, r3, r3;"
        "add r0, r0, r3;add r1, r1, #8;bne r1, r2, .L1;shr r0, r0, #32;ret;"
        f".data;.p2align 3;data:;.8byte {', '.join(map(str, words))}"
    )
    scheduled, done = outcome(tmp_path, WIDE, lines, level)
    assert done.result == sum(n * n for n in words) % 2**64 >> 32
    assert level < 3 or scheduled.report["functions"][0]["loops"][0]["reason"] is None


def test_what_needs_32_bits_says_so(tmp_path, capfd):
    with pytest.raises(vliwsched.InputError, match="library needs registers of 32 bits"):
        outcome(tmp_path, WIDE, "call abs;ret", 1)
    assert main(["targets", str(tmp_path / "core.toml")]) == 0
    assert "needs general registers of 32 bits, and r0 has 64" in capfd.readouterr().err
