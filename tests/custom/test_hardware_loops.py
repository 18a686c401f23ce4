"""Hardware loops that a machine file declares."""

import pytest

import vliwsched
from tests.random_declared import QUARTET

FORMS = """
"loop ra"          = "alu: lc = ra"
"loop #imm"        = "alu: lc = imm"
"endloop label"    = { class = "end", words = 0, does = "lc = lc - 1; if (u32(lc) > 1) goto label" }
"djnz rx, label"   = "branch: rx = rx - 1; if (rx != 1) goto label"
"djgt rx, label"   = "branch: rx = rx - 1; if (rx > 1) goto label"
"eq pd, ra, #imm"  = "alu: pd = ra == imm"
"gtu pd, ra, #imm" = "alu: pd = u32(ra) > u32(imm)"
"""
MACHINE = (
    QUARTET.replace('status = "ovf" }', 'status = "ovf", count = "lc" }')
    .replace('"p0..p3"]', '"p0..p3", "lc"]')
    .replace("issue_width = 4", "issue_width = 3")
    .replace("BR = 1", "BR = 1, LOOP = 1")
    .replace("[classes]", '[classes]\nend = { unit = "LOOP" }')
    .replace('"LSU", latency = 3', '"LSU", latency = 3, latency_of = { rx = 1 }')
) + FORMS
DATA = [7 * n + 3 for n in range(60)]
LOOPS = {
    "endloop": ("loop r2", "endloop .L1"),
    "djnz": ("", "djnz r2, .L1"),
    "djgt": ("", "djgt r2, .L1"),
}


def squares(loop, count, load="ld r2, [r5, #0]"):
    set_up, end = LOOPS[loop]
    lines = (
        f".text;.globl run;.type run, @function;run:;movl r5, #count;movl r1, #data;mov r0, #0;"
        f"{load};{set_up};.L1:;ld r3, [r1++];mul r3, r3, r3;add r0, r0, r3;{end};ret;"
        f".data;count:;.4byte {count};data:;.4byte {', '.join(map(str, DATA))};"
    )
    return lines.replace(";", "\n")


def machine_file(folder, text=MACHINE):
    (folder / "looping.toml").write_text(text)
    return folder / "looping.toml"


def run(text, machine):
    machine.with_name("run.s").write_text(text)
    return vliwsched.run(machine.with_name("run.s"), machine)


@pytest.mark.parametrize(
    ("loop", "slots", "cycles"), [("endloop", 0, 1), ("djnz", 0, 2), ("djgt", 0, 3), ("djnz", 2, 5)]
)
def test_a_pipelined_hardware_loop_is_right_for_every_count(tmp_path, loop, slots, cycles):
    delayed = MACHINE.replace('"BR",  latency = 1', f'"BR", latency = {slots + 1}')
    machine = machine_file(tmp_path, delayed)
    text = squares(loop, 12345).replace(" .L1\n", " .L1\n" + "nop\n" * slots)
    scheduled = vliwsched.schedule_text(
        text.replace("ret\n", "ret\n" + "nop\n" * slots), machine, level=3
    )
    (report,) = scheduled.report["functions"][0]["loops"]
    assert not scheduled.warnings and report["cycles_per_iteration"] <= cycles
    for count in (*range(1, 12), 60):
        done = run(scheduled.text.replace("12345", str(count)), machine)
        assert done.result == sum(word * word for word in DATA[:count]), count
    assert done.cycles < 60 * cycles + 30


@pytest.mark.parametrize("loop", ["endloop", "djnz"])
def test_a_constant_count_needs_no_test_and_no_second_loop(tmp_path, loop):
    machine = machine_file(tmp_path)
    scheduled = vliwsched.schedule_text(squares(loop, 0, "mov r2, #41"), machine, level=3)
    assert not scheduled.warnings and scheduled.text.count(loop) == 1
    done = run(scheduled.text, machine)
    assert done.result == sum(word * word for word in DATA[:41]) and done.cycles < 100


def test_only_the_end_of_a_loop_takes_no_word(tmp_path):
    machine = machine_file(
        tmp_path, MACHINE.replace('"rd = long", words = 2', '"rd = long", words = 0')
    )
    with pytest.raises(vliwsched.InputError, match=r"looping.toml:\d+:\d+: .*hardware loop"):
        vliwsched.schedule_text("ret\n", machine)
