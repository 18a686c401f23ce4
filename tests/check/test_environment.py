"""What devices, interrupts, fault handlers and other files can see, beyond a function's results."""

import pytest

from tests.check.texts import expand, faults, ideal, rejected
from tests.regions.helpers import HEXAGON, hexagon
from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

HINT = "## vliwsched: kernel of=top unroll=1 stages=1"


def lines(text):
    return text.replace("; ", "\n")


def messages(dialect, original, scheduled, **fields):
    old, new = (dialect.read(text, "f.s") for text in (original, scheduled))
    for name, value in fields.items():
        setattr(old, name, value)
    return " ".join(fault.message for fault in check_program(old, new, dialect))


def hoisted(load, rest):
    """Return a loop that starts with ``load``, and the same with the load in front of it."""
    return (
        lines(f"top:; {load}; {rest}; ret").replace("AGAIN", "top"),
        lines(f"top:; {load}; kernel:; {HINT}; {rest}; ret").replace("AGAIN", "kernel"),
    )


WAITS = [
    ("ldw r11 = 0x8000[r0]", "cmpeq b0 = r11, 0; br b0, AGAIN"),
    ("ldw r11 = 8[r4]", "and r12 = r11, 4; cmpeq b0 = r12, 0; add r3 = r3, 1; br b0, AGAIN"),
    ("ldw r11 = flag[r0]", "cmpne b0 = r11, 0; br b0, out; add r3 = r3, -1; cmpne b1 = r3, 0; "
     "br b1, AGAIN; out:"),
    ("ldw r11 = 0[r4]", "cmpeq b0 = r12, 0; mov r12 = r11; br b0, AGAIN"),
    ("ldw r11 = flag[r0]", "stw copy[r0] = r11; ldw r12 = copy[r0]; cmpeq b0 = r12, 0; "
     "br b0, AGAIN"),
    ("ldw r11 = 0[r4]; cmpeq b0 = r11, 0", "add r3 = r3, 1; br b0, AGAIN"),
]  # fmt: skip
DATA = "flag:\n.data4 0\ncopy:\n.data4 0"


@pytest.mark.parametrize(("load", "rest"), WAITS)
def test_a_load_stays_in_a_loop_that_may_wait_on_it(load, rest):
    assert rejected(*hoisted(load, rest), "ldw $r0.11", "must stay in its loop", data=DATA)


@pytest.mark.parametrize(("load", "rest"), WAITS)
def test_a_constant_may_leave_such_a_loop(load, rest):
    first, _, others = load.partition(";")
    load = f"{first} ## vliwsched: constant" + (others and f";{others}")
    assert faults(*hoisted(load, rest), data=DATA) == []


def test_a_load_that_steers_no_branch_may_leave_its_loop():
    rest = "add r3 = r3, r11; add r5 = r5, -1; cmpne b0 = r5, 0; br b0, AGAIN"
    assert faults(*hoisted("ldw r11 = 0[r4]", rest)) == []


def test_a_waiting_loop_may_load_one_turn_ahead():
    original, _ = hoisted("ldw r11 = 0[r4]", "cmpeq b0 = r11, 0; br b0, AGAIN")
    ahead = (
        f"top:; ldw r11 = 0[r4]; k:; {HINT}; cmpeq b0 = r11, 0; ldw.d r11 = 0[r4]; br b0, k; ret"
    )
    assert faults(original, lines(ahead)) == []


RISCV = dialect_for(load_machine("rv32im-dual"))
FRAME = "addi sp,sp,-16; sw s0,12(sp); addi s0,sp,16; beqz a0,.L1"
UNFRAME = ".L1:; addi sp,s0,-16; lw s0,12(sp); addi sp,sp,16; ret"


def riscv_faults(original, scheduled, marked=True):
    head = ".globl f\n" + ".type f,@function\n" * marked
    texts = [lines(f"{head}f:; {FRAME}; {body}; {UNFRAME}\n") for body in (original, scheduled)]
    return messages(RISCV, *texts)


@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize(
    ("earlier", "push", "access"),
    [
        ("nop", "sub sp,sp,a2", "sw a0,-32(s0)"),
        ("nop", "add sp,sp,a2", "lw a3,-32(s0)"),
        ("nop", "andi sp,sp,-64", "sw a0,-20(s0)"),
        ("sub t0,sp,a2", "mv sp,t0", "sw a0,0(t0)"),
        ("sub t0,sp,a2; beqz a1,.L1", "mv sp,t0", "sw a0,0(t0)"),
        ("sub sp,sp,a3; mv t0,sp", "addi sp,sp,-16", "sw a0,-4(t0)"),
        ("mv t0,sp; beqz a1,.L1", "addi sp,sp,-16", "sw a0,-4(t0)"),
        ("add t0,sp,a2", "addi sp,sp,-16", "sw a0,-4(t0)"),
    ],
)
def test_an_access_stays_below_a_push_of_any_size(earlier, push, access, marked):
    below, above = f"{earlier}; {push}; {access}", f"{earlier}; {access}; {push}"
    assert "before it is pushed" in riscv_faults(below, above, marked)


def test_an_interrupt_may_come_between_two_instructions_of_one_cycle():
    early, late = "lw a3,-16(s0); addi sp,sp,8", "addi sp,sp,8; lw a3,-16(s0)"
    assert "after it is popped" in riscv_faults(early, late)


def test_a_pointer_from_the_caller_may_pass_the_first_push():
    orders = "addi sp,sp,-16; lw a0,0(a1)", "lw a0,0(a1); nop; addi sp,sp,-16"
    assert messages(RISCV, *(lines(f"f:; {body}; tail g\n") for body in orders)) == ""


def test_a_slot_of_the_fixed_frame_may_pass_a_push():
    assert riscv_faults("sub sp,sp,a2; sw a0,-8(s0)", "sw a0,-8(s0); sub sp,sp,a2") == ""


def squared(register, end="jumpr r31"):
    return hexagon(lines(f"{register} = mpyi(r0,r0); r0 = add({register},#1); {end}"))


@pytest.mark.parametrize("end", ["jumpr r31", "call g; jumpr r31", "jump g"])
@pytest.mark.parametrize("register", ["r7", "r28"])
@pytest.mark.parametrize("field", ["scratch", "reserved"])
def test_a_file_can_keep_a_scratch_register_for_itself(field, register, end):
    kept = {"scratch": ("r0", "r6"), "reserved": frozenset([register])}[field]
    texts = squared("r6", end), squared(register, end)
    assert messages(HEXAGON, *texts) == ""
    assert register in messages(HEXAGON, *texts, **{field: kept})


def test_a_listed_scratch_register_is_free():
    assert messages(HEXAGON, squared("r6"), squared("r20"), scratch=("r6", "r20")) == ""


@pytest.mark.parametrize("between", ["-", "br b0, next; next:"])
def test_a_reserved_register_is_not_free_even_while_it_is_dead(between):
    text = lines("mpyll X = r3, r3; add r3 = X, 1; " + between + "; mov r11 = 0; mov r20 = r4; ret")
    texts = expand(text.replace("X", "r11")), expand(text.replace("X", "r20"))
    assert messages(ideal(), *texts) == ""
    assert "takes $r0.20" in messages(ideal(), *texts, reserved=frozenset(["$r0.20"]))


def test_the_originals_own_writes_of_a_reserved_register_may_move():
    texts = [
        expand(lines(t))
        for t in ("mov r20 = r4; mov r3 = 1; ret", "mov r3 = 1 | mov r20 = r4; ret")
    ]
    assert messages(ideal(), *texts, reserved=frozenset(["$r0.20"])) == ""


@pytest.mark.parametrize("fields", [{"aliases": {"g": "sub"}}, {"unread_callees": frozenset("g")}])
def test_a_callee_under_another_name_may_read_a_scratch_register(fields):
    callee = hexagon("r0 = r7\njumpr r31").replace("run", "sub")
    texts = [hexagon(f"r7 = #{n}\ncall g\njumpr r31") + callee for n in (1, 2)]
    assert messages(HEXAGON, *texts) == ""
    assert "r7" in messages(HEXAGON, *texts, **fields)


def under_table(before, block, after):
    """Return a function in which data names `probe`, and `fix` handles its fault."""
    body = f"{before}; probe:; {block}; on:; {after}; jumpr r31; fix:; r0 = r7; jumpr r31"
    text = hexagon(lines(body)) + '\t.section __ex_table,"a"\n\t.long probe, fix\n'
    program = HEXAGON.read(text, "f.s")
    for found in program.functions[0].blocks:
        if "probe" in found.labels:
            found.frozen = "a table names it"
    return program


LOAD = "r6 = memw(r0+#0)"


@pytest.mark.parametrize(
    ("before", "block", "after", "words"),
    [
        ("r7 = #1; r8 = #3", LOAD, "r0 = add(r6,r1); r7 = #2", ""),
        ("r7 = #1", LOAD, "r8 = #2; r0 = add(r6,r1); r7 = #2", ""),
        ("r7 = #2", LOAD, "r0 = add(r6,r1)", "r7 = #2"),
        ("r8 = #3", LOAD, "r0 = add(r6,r1); r7 = #2", "which data names"),
        ("r7 = #1", f"r8 = #0; {LOAD}", "r0 = add(r6,r1); r7 = #2", "must stay"),
    ],
)
def test_a_fault_under_a_label_in_data_finds_the_originals_state(before, block, after, words):
    original = under_table("r7 = #1", LOAD, "r0 = add(r6,r1); r7 = #2")
    found = check_program(original, under_table(before, block, after), HEXAGON)
    assert words in found[0].message if words else not found, found


def test_a_label_in_data_stays_on_the_first_bundle_of_its_frozen_block():
    original = under_table("r7 = #1", LOAD, "r0 = r6")
    scheduled = under_table("r7 = #1", LOAD, "r0 = r6")
    probe = next(block for block in scheduled.functions[0].blocks if "probe" in block.labels)
    probe.bundles.insert(0, [])
    (fault,) = check_program(original, scheduled, HEXAGON)
    assert "the label probe, which data names, must stay on 'r6 = memw" in fault.message
