"""Changes that reach beyond a block, each with spoiled variants."""

import pytest

from tests.check.texts import faults

EXIT = """
    cmplt b0 = r3, 0
    br b0, Out
    ldw r5 = 0[r4]
    add r3 = r3, r5
    stw 4[r4] = r3
Out:
    ret
"""
SUNK = """
    mpyl r5 = r4, 3 | stw 0[r6] = r4
    br b0, Out
    add r3 = r3, r5 | ret
Out:
    sub r3 = r3, r5 | ret
"""
DIAMOND = """
    cmplt b0 = r3, r4
    br b0, Else
    sub r3 = r3, r4 | goto Join
Else:
    xor r3 = r4, 5 | mov r5 = 1
Join:
    mpyl r6 = r3, r5
    stw 0[r7] = r6
    ret
"""
LOOP = """
    mov r3 = 0 | mov r6 = 0
Loop:
    ldw r7 = 0[r4]
    mpyl r7 = r7, 3
    stw 0[r4] = r7
    add r3 = r3, r7 | add r4 = r4, 4 | add r6 = r6, 1
    cmplt b0 = r6, r5
    br b0, Loop
Done:
    ret
"""
WHILE = """
Head:
    cmpeq b0 = r4, 0
    br b0, Done
    add r3 = r3, 1 | ldw r4 = 0[r4] | goto Head
Done:
    ret
"""
CALLS = """
    add r1 = r1, -32
    stw 16[r1] = $l0.0
    add r11 = r4, 1
    mpyl r3 = r11, r11
    .call g, caller, arg($r0.3:u32), ret($r0.3:u32)
    call $l0.0 = g
    ldw $l0.0 = 16[r1]
    add r1 = r1, 32
    ret
"""

CASES = {
    "speculation": (
        EXIT,
        """
            cmplt b0 = r3, 0 | ldw.d r20 = 0[r4]
            br b0, Out | add r21 = r3, r20
            stw 4[r4] = r21 | mov r3 = r21
        Out:
            ret
        """,
        [("ldw.d", "ldw"), ("r21", "r57"), ("| mov r3 = r21", ""), ("br b0", "brf b0"),
         ("r21\n        Out", "r20\n        Out")],
    ),
    "inversion": (
        EXIT,
        """
            cmple b3 = 0, r3
            br b3, New
        Out:
            ret
        New:
            ldw r5 = 0[r4]
            add r3 = r3, r5
            stw 4[r4] = r3 | ret
        """,
        [("cmple", "cmplt"), ("cmple", "cmpleu"), ("b3, New", "b3, Out"), ("4[r4]", "8[r4]")],
    ),
    "sinking": (
        SUNK,
        """
            br b0, Out
            mpyl r5 = r4, 3 | stw 0[r6] = r4
            add r3 = r3, r5 | ret
        Out:
            stw 0[r6] = r4 | mpyl r8 = r4, 3
            sub r3 = r3, r8 | ret
        """,
        [("stw 0[r6] = r4 | mpyl r8", "mpyl r8"), ("r3, r8", "r3, r5")],
    ),
    "selects": (
        DIAMOND,
        """
            cmplt b0 = r3, r4 | sub r20 = r3, r4 | xor r21 = r4, 5
            slct r3 = b0, r21, r20 | slctf r5 = b0, r5, 1
        Else:
        Join:
            mpyl r6 = r3, r5
            stw 0[r7] = r6 | ret
        """,
        [("slctf", "slct"), ("r21, r20", "r20, r21"), ("cmplt", "cmple"), ("r5, 1", "r5, 2")],
    ),
    "a select folded into its use": (
        DIAMOND,
        """
            cmplt b0 = r3, r4 | sub r20 = r3, r4 | xor r21 = r4, 5 | mov r22 = 1
            mpyl r8 = r20, r5 | mpyl r9 = r21, r22
            slct r3 = b0, r21, r20 | slct r6 = b0, r9, r8
            stw 0[r7] = r6 | ret
        """,
        [("r9, r8", "r8, r9")],
    ),
    "hoisting over a join": (
        DIAMOND,
        """
            cmplt b0 = r3, r4
            br b0, Else
            sub r3 = r3, r4
            mpyl r20 = r3, r5
            stw 0[r7] = r20 | goto Join
        Else:
            xor r3 = r4, 5 | mov r9 = 1
            mpyl r20 = r3, r9
            stw 0[r7] = r20
        Join:
            ret
        """,
        [("stw 0[r7] = r20 | goto", "goto"), ("r3, r9", "r3, r5"), ("ret", "stw 4[r7] = r3 | ret")],
    ),
    "sinking below a join": (
        "br b0, A\nxor r3 = r4, 1 | goto J\nA:\nmov r4 = r5\nxor r3 = r4, 1\nJ:\nret",
        "br b0, A\ngoto J\nA:\nmov r4 = r5\nJ:\nxor r3 = r4, 1 | ret",
        [("r4, 1", "r4, 2"), ("r4 = r5", "r4 = r6")],
    ),
    "renaming round a loop": (
        LOOP,
        """
            mov r20 = 0 | mov r21 = 1 | add r22 = r4, -4 | ldw r7 = 0[r4]
        Loop:
            mpyl r8 = r7, 3 | cmplt b0 = r21, r5 | add r22 = r22, 4
            stw 0[r22] = r8 | ldw.d r7 = 4[r22] | add r21 = r21, 1 | add r20 = r20, r8 | br b0, Loop
        Done:
            mov r3 = r20 | ret
        """,
        [("r21 = 1", "r21 = 0"), ("ldw.d", "ldw"), ("4[r22]", "8[r22]"), ("r4, -4", "r4, 0"),
         ("r21, 1", "r21, 2"), ("r3 = r20", "r3 = r8"), ("b0, Loop", "b0, Done")],
    ),
    "a hoisted load that another register holds at first": (
        "ldw r20 = 0[r4] | ldw r9 = 0[r4]" + LOOP.replace("ret", "add r3 = r3, r9 | ret"),
        """
            ldw r20 = 0[r4] | ldw r9 = 0[r4] | mov r3 = 0 | mov r6 = 1
        Loop:
            mpyl r8 = r20, 3 | cmplt b0 = r6, r5 | add r4 = r4, 4 | ldw.d r20 = 4[r4]
            stw -4[r4] = r8 | add r6 = r6, 1 | add r3 = r3, r8 | br b0, Loop
            add r3 = r3, r9 | ret
        """,
        [("r8 = r20", "r8 = r9"), ("r3, r9", "r3, r20")],
    ),
    "a renamed register that the loop loads again at first": (
        "ldw r9 = 0[r4]" + LOOP.replace("r7, 3", "r7, r9"),
        "ldw r20 = 0[r4]" + LOOP.replace("r7, 3", "r7, r20"),
        [("r7, r20", "r7, r7")],
    ),
    "a hoisted shift of a register that starts at zero": (
        "mov r5 = 0\nL:\nshl r5 = r5, 2\nstw 0[r5] = r3\nldw r5 = 0[r4]\nbr b0, L\nret",
        "mov r5 = 0\nL:\nstw 0[r5] = r3\nldw r5 = 0[r4]\nshl r5 = r5, 2 | br b0, L\nret",
        [("r5, 2", "r5, 3"), ("r5 = 0\nL", "r5 = 1\nL")],
    ),
    "rotation": (
        WHILE,
        """
        Head:
            cmpeq b0 = r4, 0
            br b0, Done
        New:
            add r3 = r3, 1 | ldw r4 = 0[r4]
            cmpeq b0 = r4, 0
            brf b0, New
        Done:
            ret
        """,
        [("brf", "br"), ("brf b0, New", "goto New"), ("br b0, Done", "-")],
    ),
    "unrolling": (
        WHILE,
        """
        Head:
            cmpeq b0 = r4, 0 | ldw.d r5 = 0[r4]
            br b0, Done | cmpeq b1 = r5, 0 | ldw.d r4 = 0[r5]
            br b1, Done | add r3 = r3, 1
            add r3 = r3, 1 | goto Head
        Done:
            ret
        """,
        [("b1, Done", "b0, Done"), ("ldw.d r4", "ldw r4"), ("add r3 = r3, 1 | goto", "goto")],
    ),
    "pipelining": (
        LOOP,
        """
            mov r3 = 0 | mov r6 = 0
        Loop:
            ldw r20 = 0[r4] | add r6 = r6, 1
            mpyl r22 = r20, 3 | ldw.d r21 = 4[r4] | cmplt b0 = r6, r5 | add r6 = r6, 1
        Kernel:
            # vliwsched: kernel of=Loop unroll=2 stages=3
            brf b0, First | mpyl r23 = r21, 3 | ldw.d r20 = 8[r4] | cmplt b1 = r6, r5
            stw 0[r4] = r22 | add r3 = r3, r22 | add r6 = r6, 1
            brf b1, Second | mpyl r22 = r20, 3 | ldw.d r21 = 12[r4] | cmplt b0 = r6, r5
            stw 4[r4] = r23 | add r3 = r3, r23 | add r6 = r6, 1 | add r4 = r4, 8 | goto Kernel
        First:
            stw 0[r4] = r22 | add r3 = r3, r22 | goto Done
        Second:
            stw 4[r4] = r23 | add r3 = r3, r23
        Done:
            ret
        """,
        [("4[r4] | cmplt", "8[r4] | cmplt"),
         ("r22 = r20, 3 | ldw.d r21 = 4", "r22 = r20, 5 | ldw.d r21 = 4"), ("r4, 8", "r4, 4"),
         ("12[r4]", "8[r4]"), ("ldw.d r20", "ldw r20"), ("b1, Second", "b1, First"),
         ("r22 | goto Done", "r23 | goto Done"), ("Second:\n            stw 4", "Second:\nstw 0"),
         ("brf b1, Second |", "")],
    ),
    "a call": (
        CALLS,
        CALLS.replace("r11", "r20"),
        [("= g", "= h"), ("r20", "r57"), ("r3 = r20, r20", "r3 = r20, r4"),
         ("r1, 32", "r1, 32 | add r3 = r3, r20"), ("call $l0.0 = g", "-")],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_the_change_is_proved(name):
    original, scheduled, _ = CASES[name]
    assert faults(original, scheduled) == []


@pytest.mark.parametrize(
    ("name", "old", "new"), [(name, *edit) for name, case in CASES.items() for edit in case[2]]
)
def test_a_spoiled_change_is_rejected(name, old, new):
    original, scheduled, _ = CASES[name]
    assert old in scheduled
    assert faults(original, scheduled.replace(old, new))


def test_a_loop_that_makes_no_progress_is_rejected():
    assert faults(WHILE, "Head:\ngoto Head\nDone:\nret")


def test_a_store_does_not_pass_a_call():
    call = "call $l0.0 = g"
    assert faults(f"stw 0[r57] = r58\n{call}\nret", f"{call}\nstw 0[r57] = r58\nret")
    assert faults(f"ldw r58 = 0[r57]\n{call}\nret", f"{call}\nldw r58 = 0[r57]\nret")


def test_a_load_does_not_pass_the_store_of_an_earlier_iteration():
    original, scheduled, _ = CASES["pipelining"]
    for far, accepted in (100, True), (4, False):
        old = original.replace("stw 0", f"stw {far}")
        new = scheduled.replace("stw 4", f"stw (4+{far})").replace("stw 0", f"stw {far}")
        assert (faults(old, new) == []) == accepted


def test_a_noalias_hint_counts_only_in_the_original():
    original, scheduled, _ = CASES["pipelining"]
    old = original.replace("stw 0[r4]", "stw 0[r9]")
    new = scheduled.replace("stw 0[r4]", "stw 0[r9]").replace("stw 4[r4]", "stw 0[r9]")
    hint = "Loop:\n# vliwsched: noalias r4 r9"
    assert faults(old, new)
    assert faults(old, new.replace("Loop:", hint))
    assert not faults(old.replace("Loop:", hint), new)


@pytest.mark.parametrize("hint", ["of=Done unroll=2", "of=Loop unroll=1", "of=Loop unroll=3"])
def test_a_wrong_hint_proves_nothing_wrong(hint):
    original, scheduled, edits = CASES["pipelining"]
    for old, new in edits:
        assert faults(original, scheduled.replace("of=Loop unroll=2", hint).replace(old, new))


def test_the_message_names_the_first_wrong_operation_across_a_loop():
    (message,) = faults("xor r5 = r5, 1" + LOOP, "xor r5 = r5, 2" + LOOP)
    assert message.startswith("'c0 xor $r0.5 = $r0.5, 2'")


def test_hints_that_the_original_has_too_are_passed_over():
    pipelined = CASES["pipelining"][1]
    assert faults(pipelined, pipelined.replace("r22", "r30")) == []
