"""Each transformation of -O2 on VEX: that it gains, and that it stops where it must."""

import pytest

from tests.regions.helpers import DATA, RETURN, VEX, blocks, flat, gain, scheduled, vex

CHAINS = "".join(f"ldw r11 = a+{4 * n}[r0]; add r3 = r3, r11;" for n in range(4))
GUARDED_LOAD = """
    ldw r4 = a[r0]; mov r5 = a; cmpeq b0 = r4, 0; br b0, out
    {} ; add r3 = r6, 1; {}
out:
    mov r3 = 0; {}
"""


def guarded(access):
    return vex(GUARDED_LOAD.format(access, RETURN, RETURN)) + DATA


def test_a_reused_register_is_renamed():
    _, saved = gain(vex(f"mov r3 = 0; {CHAINS} {RETURN}") + DATA)
    assert saved == 6


def test_without_a_convention_only_overwritten_registers_are_free():
    text = vex(f"mov r3 = 0; {CHAINS} {RETURN}", conventional=False) + DATA
    better, saved = gain(text)
    assert saved == 0
    assert better == scheduled(text, 1)


def test_no_register_beyond_the_machine_is_used(tmp_path):
    machine = tmp_path / "small.toml"
    machine.write_text('extends = "vex-4"\n[registers]\ngeneral = 14\n')
    body = f"mov r12 = 0; mov r13 = 0; mov r3 = 0; {CHAINS} {RETURN}"
    better = scheduled(vex(body) + DATA, target=str(machine))
    assert "ldw $r0.12" in better
    assert not any(f"$r0.{n}" in better for n in (2, *range(14, 64)))


def test_an_access_passes_the_increment_of_its_pointer():
    loads = "".join(f"add r4 = r4, 4; ldw r{n} = 0[r4];" for n in (5, 6))
    body = f"mov r4 = a; L: {loads} add r3 = r5, r6; stw 0[r4] = r3; cmpltu b0 = r4, a+64; br b0, L"
    better, saved = gain(vex(f"{body}; {RETURN}") + DATA)
    assert saved >= 8
    assert "= 4[$r0.4]" in better


def test_a_copy_leaves_the_critical_path():
    body = (
        f"ldw r11 = a[r0]; mov r12 = r11; mov r13 = r12; add r14 = r13, 1; mov r3 = r14; {RETURN}"
    )
    better, saved = gain(vex(body) + DATA)
    assert saved == 3
    assert "mov" not in better


def test_a_load_rises_above_a_branch_as_a_dismissible_one():
    better, saved = gain(guarded("ldw r6 = 4[r5]"))
    assert saved >= 3
    assert "ldw.d" in flat(blocks(better)[0])


@pytest.mark.parametrize(
    ("access", "options"),
    [
        ("ldw r6 = 4[r5] ## vliwsched: volatile\n", {}),
        ("ldw r6 = 4[r5]", {"memory": "strict"}),
        ("stw 4[r5] = r5", {}),
    ],
)
def test_an_access_with_an_effect_stays_below_its_branch(access, options):
    first, second, _ = blocks(scheduled(guarded(access), **options))
    assert "4[" not in flat(first)
    assert "4[" in flat(second)


def test_a_value_that_the_exit_needs_is_not_overwritten_above_it():
    body = f"""ldw r4 = a[r0]; mov r3 = 5; cmpne b0 = r4, 0; br b0, out
        ldw r3 = a+4[r0]; stw a[r0] = r3; out:; {RETURN}"""
    gain(vex(body) + DATA)


def test_a_diamond_becomes_a_select():
    body = f"""ldw r4 = a[r0]; cmpgt b0 = r4, 2; br b0, big; add r3 = r4, 7; goto end
        big:; xor r3 = r4, 1; end:; {RETURN}"""
    better, saved = gain(vex(body) + DATA)
    assert saved >= 2
    assert "slct" in better
    assert "big:" in better
    assert "br " not in better


def test_a_long_arm_is_not_converted_at_the_short_path_s_expense():
    arm = "mpyll r3 = r3, r3;" * 4
    body = f"ldw r3 = a[r0]; cmpgt b0 = r3, 2; br b0, end; {arm} end:; {RETURN}"
    better, saved = gain(vex(body) + DATA)
    assert saved >= 0
    assert "br " in better


def test_jumps_to_jumps_are_threaded():
    body = f"goto one; two:; goto three; one:; goto two; three:; mov r3 = 1; {RETURN}"
    better, saved = gain(vex(body))
    assert saved == 3
    assert "goto" not in better


def test_the_head_of_a_loop_starts_in_the_turn_before():
    body = f"""mov r4 = a; mov r3 = 0; ldw r7 = a+8[r0]; add r3 = r7, r7; L: ldw r5 = 0[r4]
        mpyll r5 = r5, r5; add r3 = r3, r5; add r4 = r4, 4; cmpltu b0 = r4, a+64; br b0, L
        {RETURN}"""
    _, saved = gain(vex(body) + DATA)
    assert saved >= 2 * 16


def test_a_loop_s_test_is_copied_to_its_end():
    body = f"""mov r4 = a; mov r3 = 0; L: cmpltu b0 = r4, a+64; brf b0, end; stw 0[r4] = r3
        add r4 = r4, 4; mov r57 = r4; mov r58 = $l0.0; call $l0.0 = abs; mov $l0.0 = r58
        mov r4 = r57; goto L; end:; {RETURN}"""
    text = vex(body) + DATA
    better, saved = gain(text, 3)
    assert saved >= 16
    assert "goto" not in better


@pytest.mark.parametrize("mark", ["inside::", "inside:"])
def test_nothing_moves_across_a_label_that_others_can_reach(mark):
    body = GUARDED_LOAD.format(f"{mark}; ldw r6 = 4[r5]", RETURN, RETURN)
    text = vex(body) + DATA + ".data4 inside\n" * (mark == "inside:")
    assert "ldw.d" not in scheduled(text)


def test_a_bare_function_does_not_lose_its_last_label_to_the_next():
    first = f"mov r58 = $l0.0; call $l0.0 = other; goto end; back:; mov $l0.0 = r58; {RETURN}"
    text = vex(f"{first}; end:; goto back", conventional=False)
    text += vex(f"mov r3 = 1; {RETURN}", "other", conventional=False)
    assert [f.name for f in VEX.read(scheduled(text), "t.s").functions] == ["run", "other"]


def test_frozen_code_keeps_its_registers():
    body = f"mov r3 = 0\n## vliwsched: off\n{CHAINS}\n## vliwsched: on\n{RETURN}"
    assert scheduled(vex(body) + DATA).count("ldw $r0.11") == 4


def test_the_comments_of_deleted_operations_stay():
    body = f"""ldw r11 = a[r0] ## first
        mov r12 = r11 ## second
        goto next ## third
        next: ## fourth
        add r3 = r12, 1 ## fifth
        {RETURN}"""
    better, saved = gain(vex(body) + DATA)
    assert saved == 1
    for word in "first", "second", "third", "fourth", "fifth", "next:":
        assert better.count(word) == 1
