"""The meaning of one block: registers, memory, faults and the frame."""

import pytest

from tests.check.texts import expand, faults, ideal, rejected
from vliwsched.check import check_program

DATA = "a:\n.data4 1:4\nc:\n.data4 2:4"


def swapped(first, second, end="add r3 = r3, r6 | ret"):
    return f"{first}\n{second}\n{end}", f"{second}\n{first}\n{end}"


def test_reads_come_before_writes_in_a_bundle():
    original = "add r3 = r4, 1\nmov r4 = 7\nadd r3 = r3, r4 | ret"
    assert not faults(original, "mov r4 = 7 | add r3 = r4, 1\nadd r3 = r3, r4 | ret")
    early = "mov r4 = 7\nadd r3 = r4, 1\nadd r3 = r3, r4 | ret"
    assert rejected(original, early, "'c0 add $r0.3 = $r0.4, 1' finds in $r0.4", "mov")


def test_a_swap_cannot_be_split():
    end = "\nsub r3 = r3, r4 | ret"
    assert rejected("mov r3 = r4 | mov r4 = r3" + end, "mov r3 = r4\nmov r4 = r3" + end, "$r0.")


def test_a_parked_result_yields():
    carry, end = "addcg r3, b1 = r4, r5, b0", "\nslct r3 = b1, r3, 0 | ret"
    assert not faults(f"mov r3 = 1 | {carry}{end}", f"{carry}\nmov r3 = 1{end}")
    assert faults(f"mov r3 = 1 | {carry}{end}", f"mov r3 = 1\n{carry}{end}")


@pytest.mark.parametrize("base", ["r4", "r1"])
@pytest.mark.parametrize(("load", "size"), [("ldb", 1), ("ldhu", 2), ("ldw", 4)])
@pytest.mark.parametrize("offset", range(3, 14))
def test_a_load_passes_a_store_only_if_their_bytes_differ(base, load, size, offset):
    messages = faults(*swapped(f"stw 8[{base}] = r5", f"{load} r3 = {offset}[{base}]"))
    assert bool(messages) == (8 - size < offset < 12)
    assert all(load in m and "stw" in m and "order" in m for m in messages)


@pytest.mark.parametrize(("offset", "overlaps"), [(4, True), (0, False), (8, False)])
def test_a_pointer_stepped_twice_keeps_its_stride(offset, overlaps):
    steps = f"add r7 = r4, -8\nadd r7 = r7, 4\nldw r3 = {offset}[r7]"
    assert bool(faults(*swapped("stw 0[r4] = r5", steps))) == overlaps


def test_unknown_addresses_conflict_and_known_objects_do_not():
    assert faults(*swapped("stw 0[r4] = r5", "ldw r3 = 0[r7]"))
    assert faults(*swapped("stw 0[r4] = r5", "stw 0[r7] = r6"))
    assert faults(*swapped("stw 0[r4] = r5", "ldw r3 = a[r0]"), data=DATA)
    assert not faults(*swapped("stw c[r0] = r5", "ldw r3 = a[r0]"), data=DATA)
    assert faults(*swapped("stw c[r0] = r5", "ldw r3 = (a + 16)[r0]"), data=DATA)
    assert not faults(*swapped("ldw r6 = 0[r4]", "ldw r3 = 0[r7]"))


def test_a_load_in_a_stores_bundle_sees_the_old_bytes():
    load, store = "ldw r3 = 0[r7]", "stw 0[r4] = r5"
    assert not faults(f"{load}\n{store}\nret", f"{store} | {load}\nret")
    assert faults(f"{store}\n{load}\nret", f"{store} | {load}\nret")


def test_an_offset_moves_with_the_increment():
    original = "ldw r3 = 0[r4]\nadd r4 = r4, 4\nstw 0[r5] = r4\nret"
    assert not faults(original, "add r4 = r4, 4\nldw r3 = -4[r4] | stw 0[r5] = r4\nret")
    assert faults(original, "add r4 = r4, 4\nldw r3 = 0[r4] | stw 0[r5] = r4\nret")
    assert faults(original, "ldw r3 = 0[r4] | stw 0[r5] = r4 | add r4 = r4, 4\nret")


def test_volatile_and_strict_loads_keep_their_order():
    volatile = " # vliwsched: volatile"
    assert faults(*swapped("ldw r6 = 0[r4]" + volatile, "ldw r3 = 4[r4]" + volatile))
    assert faults(*swapped("ldw r6 = 0[r4]", "ldw r3 = 4[r4]"), strict=True)
    assert not faults(*swapped("ldw r6 = 0[r1]", "ldw r3 = 4[r4]"), strict=True)
    assert rejected("ldw r6 = 0[r4]" + volatile + "\nret", "ret", "missing")


def test_facts_count_only_if_the_original_has_them():
    store, load = "stw 0[r4] = r5", "ldw r3 = 0[r7]"
    named = f"{store} # vliwsched: objects=x", f"{load} # vliwsched: objects=y"
    assert not faults(*swapped(*named))
    assert not faults(swapped(*named)[0], swapped(store, load)[1])
    assert rejected(swapped(store, load)[0], swapped(*named)[1], "facts")


def test_a_new_load_must_not_fault():
    assert rejected("ret", "ldw r9 = 0[r4]\nret", "ldw", "may fault")
    assert rejected("ldw.d r3 = 0[r4]\nret", "ldw r3 = 0[r4]\nret", "may fault")
    assert not faults("ret", "ldw.d r9 = 0[r4]\nret")
    assert not faults("ret", "ldw r9 = (a + 4)[r0]\nret", data=DATA)
    assert faults("ret", "ldw r9 = (c + 16)[r0]\nret", data=DATA)


def test_the_frame_is_used_only_while_it_exists():
    push, pop = "add r1 = r1, -32", "add r1 = r1, 32"
    original = f"{push}\nstw 16[r1] = r4\nldw r3 = 16[r1]\n{pop}\nret"
    shared = f"{push} | stw -16[r1] = r4\nldw r3 = 16[r1] | {pop}\nret"
    assert not faults(original, shared)
    assert rejected(original, f"{push}\nstw 16[r1] = r4\n{pop}\nldw r3 = -16[r1]\nret", "popped")
    assert rejected(original, f"stw -16[r1] = r4\n{push}\nldw r3 = 16[r1]\n{pop}\nret", "pushed")


def test_a_pointer_that_may_lead_into_the_frame_does_not_pass_the_pop():
    start = "add r1 = r1, -32\nadd r3 = r1, 16 | call $l0.0 = g\n"
    original, late = swapped("ldw r3 = 0[r3]", "add r1 = r1, 32", "ret")
    assert rejected(start + original, start + late, "ldw", "popped")


def test_frozen_code_stays():
    original, other = swapped("mov r3 = 1", "mov r6 = 2", "# vliwsched: on\nadd r3 = r3, r6 | ret")
    assert not faults(original, other)
    assert rejected("# vliwsched: off\n" + original, "# vliwsched: off\n" + other, "must stay")


def test_a_long_block_needs_no_recursion():
    steps = [f"ldw r5 = {4 * k}[r4]\nadd r3 = r3, r5\nstw 0[r6] = r3\n" for k in range(1500)]
    original = "".join(steps) + "ret"
    assert not faults(original, original.replace("add r3 = r3, r5", "add r3 = r5, r3"))
    assert faults(original, original.replace("ldw r5 = 8[r4]", "ldw r5 = 4[r4]"))


@pytest.mark.parametrize(
    ("old", "new", "accepted"),
    [
        (".data4 1:4", ".data4   1 : 4  # ones", True),
        (".data4 1:4", "/* .data4 7 */ .data4 1:4", True),
        (".data4 1:4", ".data4 3:4", False),
        (".data4 1:4", ".data2 1:4", False),
        (".data4 2:4", "", False),
        (".data4 2:4", ".data4 2:4\n.data4 0", False),
        ("c:", "c::", False),
        ("f::", "f:", False),
        ("f::", "g::", False),
        ("L:", "L::", False),
    ],
)
def test_data_and_directives_must_not_change(old, new, accepted):
    text = expand("br b0, L\nmov r3 = 1\nL:\nret", DATA)
    original, scheduled = (ideal().read(t, "f.s") for t in (text, text.replace(old, new)))
    assert (check_program(original, scheduled, ideal()) == []) == accepted


def test_a_branch_register_can_be_copied_through_a_general_one():
    uses = "addcg r3, b1 = r3, r4, {0}\nslct r3 = {0}, r3, 5 | ret"
    copy = "mfb r20 = b0\nmtb b7 = r20\n"
    assert not faults(uses.format("b0"), copy + uses.format("b7"))
    assert faults(uses.format("b2"), copy + uses.format("b7"))


def test_a_dead_pointer_into_the_frame_does_not_count():
    frame, end = "add r1 = r1, -32\n{}", "ldw r6 = 16[r1]\nadd r3 = r3, r6 | add r1 = r1, 32\nret"
    original, other = swapped("stw 16[r1] = r5", "ldw r3 = 0[r4]", end)
    assert not faults(frame.format("add r20 = r1, 16\n") + original, frame.format("") + other)
    live = frame.format("add r4 = r1, 16\nslct r4 = b0, r4, r7\n")
    assert faults(live + original, live + other)


def test_functions_are_matched_though_dead_code_had_joined_them():
    leave = "\treturn $r0.1 = $r0.1, 0, $l0.0\n;;\n"
    joined = f"f::\n{leave};;\ng::\n\tmov $r0.3 = 1\n{leave}"
    parted = joined.replace(";;\n;;", ";;")
    for texts in (joined, parted), (parted, joined):
        old, new = (ideal().read(text, "f.s") for text in texts)
        assert len(old.functions) != len(new.functions)
        assert check_program(old, new, ideal()) == []
        assert check_program(old, ideal().read(texts[1].replace("= 1", "= 2"), "f.s"), ideal())
