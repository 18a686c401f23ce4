"""Whole programs on the C64x+: GCC's, hand-written and random ones."""

import re
from pathlib import Path

import pytest

import vliwsched
from tests.c6000.random_code import program
from tests.c6000.tools import EXPECTED, KERNELS, code_size, function


def schedule(text, level):
    scheduled = vliwsched.schedule_text(text, "c64x", level=level)
    assert not scheduled.warnings
    return scheduled


def run(text, tmp_path):
    (tmp_path / "in.s").write_text(text)
    return vliwsched.run(tmp_path / "in.s", "c64x")


def lines(*statements):
    return function("\n".join(s if s.endswith(":") else f"\t{s}" for s in statements))


RETURN = "b .s2 B3", "nop 5"


@pytest.mark.parametrize("name", EXPECTED)
def test_gcc_s_code_gives_its_checksum_in_its_cycles(name):
    done = vliwsched.run(KERNELS / f"{name}.s", "c64x")
    assert (done.result, done.cycles) == EXPECTED[name]


@pytest.mark.parametrize(
    ("name", "level", "share"), [("heapsort", 2, 0.85), ("sad", 3, 0.4), ("rgb2yuv", 3, 0.4)]
)
def test_gcc_s_code_gets_faster(name, level, share):
    scheduled = schedule((KERNELS / f"{name}.s").read_text(), level)
    done = vliwsched.run(scheduled)
    assert done.result == EXPECTED[name][0]
    assert done.cycles + done.stalls <= share * EXPECTED[name][1]
    assert code_size(scheduled.text)


@pytest.mark.parametrize("seed", range(3))
def test_random_sequential_code_keeps_its_result(seed, tmp_path):
    text = program(seed)
    plain = run(text, tmp_path)
    for level in 1, 3:
        scheduled = schedule(text, level)
        done = vliwsched.run(scheduled)
        assert (done.result, done.stalls) == (plain.result, 0)
        assert done.cycles < plain.cycles
    assert code_size(scheduled.text)


def test_ti_syntax_and_sequential_code(tmp_path):
    text = (Path(__file__).parents[2] / "examples" / "c6000_dot.s").read_text()
    caller = lines(
        "mv B3, B9", "mvkl x, A4", "mvkh x, A4", "add A4, 2, B4", "mvk 40, A6", "callp dot, B3",
        "ret B9",
    ) + "\t.data\nx:\t.short " + ", ".join(map(str, range(-20, 21))) + "\n"  # fmt: skip
    scheduled = schedule(text + caller, 3)
    assert vliwsched.run(scheduled).result == sum(n * (n + 1) for n in range(-20, 20))
    assert scheduled.text.startswith("* A dot") and re.search(r"MPY \.M[12]", scheduled.text)
    assert scheduled.report["functions"][0]["loops"][0]["cycles_per_iteration"] <= 3


def test_ti_s_directives_and_numbers():
    text = """\
        .sect   ".text"
        .def    run
        .asg    A4, sum
        .asg    "B0", count
term    .set    A7
N       .equ    1Ah
run:    .asmfunc
        MVK     N, count
        ZERO    sum
$C$L1   MPY     count, count, B5
        MV      B5, term
        ADD     sum, term, sum
        SUB     count, 1, count
[count] B       $C$L1
        B       B3
        .endasmfunc
"""
    scheduled = schedule(text, 3)
    assert vliwsched.run(scheduled).result == sum(n * n for n in range(27))
    assert scheduled.report["functions"][0]["loops"][0]["cycles_per_iteration"] <= 3
    assert scheduled.text.startswith(text[: text.index("        MVK")])
    assert code_size(schedule(lines("mvk .s1 1, A4", "retnop .s2 B3, 5"), 1).text)


@pytest.mark.parametrize(
    "call",
    [["addkpc back, B3, 0", "call twice"], ["mvkl back, B3", "mvkh back, B3", "b twice"]],
)
def test_sequential_code_may_set_its_own_return_address(call):
    caller = lines("mv B3, B10", "mvk 7, A4", *call, "back:", "add A4, 1, A4", "ret B10")
    scheduled = schedule(function("\tadd A4, A4, A4\n\tb B3", "twice") + caller, 3)
    assert vliwsched.run(scheduled).result == 15
    assert code_size(scheduled.text)


def test_writes_under_opposite_guards_land_in_order():
    body = "[!A0] ldw *A4, A8", "add A5, A5, A6", "[A0] mv A6, A8", "add A8, A8, A4", "b B3"
    scheduled = schedule(lines(*body), 1)
    assert scheduled.report["functions"][0]["blocks"][0]["optimal"]


def test_units_are_chosen_again_in_their_own_forms():
    shifts = [f"shl .s1 A{n}, 1, A{n}" for n in range(16, 22)]
    sums = ["addk .s1 20, A4", "addk .s1 -3, A5", *["sub .s1 A6, 1, A6"] * 6]
    scheduled = schedule(lines(*shifts, *sums, *RETURN), 1)
    assert vliwsched.run(scheduled).cycles == 6
    assert "add .d1 A4, 20, A4" in scheduled.text
    assert code_size(scheduled.text)


def test_a_cross_path_stalls_and_is_kept_from_stalling(tmp_path):
    text = lines("mvk .s2 7, B4", "add .l1x 1, B4, A4", "mvk .s2 1, B5", *RETURN)
    done = run(text, tmp_path)
    assert (done.result, done.cycles, done.stalls) == (8, 9, 1)
    done = vliwsched.run(schedule(text, 1))
    assert (done.result, done.cycles, done.stalls) == (8, 6, 0)
    loaded = lines("ldw .d2t2 *B15, B4", "nop 4", "add .l1x 1, B4, A4", *RETURN)
    assert run(loaded, tmp_path).stalls == 0
    stepped = lines("ldw .d2t2 *B15--[2], B4", "mv .l1x B15, A4", "add .d2 B15, 8, B15", *RETURN)
    assert run(stepped, tmp_path).stalls == 1


RULES = [
    ("mv .l1x B4, A4 || mv .s1x B5, A5", "carries one register"),
    ("mv .l1x B4, A4 || mv .s1x B4, A5 || mv .d1x B4, A6", "X1"),
    ("ldw .d1t1 *A4, A5 || ldw .d2t1 *B4, A6", "T1"),
    ("ldnw .d1t1 *A4, A5 || ldw .d2t2 *B4, B6", "MEM"),
    ("add .l1 A4, A4, A5 || add .s1 A4, A4, A6 || mv .d1 A4, A7", "read 5 times"),
    ("mv .l1 A4, A5 || mv .l1 A4, A6", "L1 too often"),
    ("mv .l1 A4, A5 || mv .s1 A6, A5", "twice"),
    ("add .m1 A4, A5, A6", "it takes .l1 or .s1 or .d1"),
    ("add B4, B5, A6", "no unit reaches"),
    ("[A3] mv .l1 A4, A5", "unknown|fit"),
    ("[A0] callp .s2 run, B3", "takes no guard"),
    ("nop 3 || nop 2", "two instructions that idle"),
    ("[A0] bnop .s1 run, 3 || nop 2", "two instructions that idle"),
    ("[A0] bnop .s2 B3, 3 || [!A0] bnop .s1 run, 2", "two instructions that idle"),
    ("nop 10", "from 1 to 9"),
]


@pytest.mark.parametrize(("bundle", "cause"), RULES)
def test_what_gnu_as_lets_pass_is_refused(bundle, cause):
    with pytest.raises(vliwsched.InputError, match=cause) as caught:
        schedule(lines(bundle, "nop 4", *RETURN), 1)
    assert caught.value.line == 5


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        (["mv .l1x B4, A4", "mv .s1x B5, A5"], ["mv .l1x B4, A4 || mv .s1x B5, A5"], "carries one"),
        (
            ["mpy32 .m1 A6, A7, A5:A4", "mpy .m1 A6, A7, A8"],
            ["mpy32 .m1 A6, A7, A5:A4", "nop", "mpy .m1 A6, A7, A8"],
            "W1",
        ),
    ],
)
def test_the_checker_knows_the_rules(good, bad, cause, tmp_path):
    for name, body in ("good", good), ("bad", bad):
        (tmp_path / f"{name}.s").write_text(lines(*body, *RETURN))
    assert not vliwsched.verify(tmp_path / "good.s", tmp_path / "good.s", "c64x")
    (fault,) = vliwsched.verify(tmp_path / "good.s", tmp_path / "bad.s", "c64x")
    assert cause in fault


def test_two_units_share_a_cross_path():
    text = lines("b .s2 B3", "nop 4", "mv .l1x B4, A4 || mv .s1x B4, A5")
    assert schedule(text, 1).text == text


def test_a_function_with_the_loop_buffer_stays_whole():
    body = lines(
        "mvc .s2 B4, ILC", "nop 3", "sploop 1", "ldw .d1t1 *A4++[1], A5", "nop 4",
        "add .l1 A5, A6, A6", "spkernel 0, 0 || spmask l1", "nop 5", "mv .l1 A6, A4", *RETURN,
    )  # fmt: skip
    other = lines("mvk .s1 1, A4", *RETURN).replace("run", "other")
    text = schedule(body + other, 3).text
    assert text.startswith(body) and not text.endswith(other)


def test_helpers_and_nonaligned_accesses(tmp_path):
    text = lines(
        "mv B3, A20", "mvkl x, A4", "mvkh x, A4", "ldndw *+A4(1), A5:A4", "mvk 3, B4", "zero B5",
        "callp __c6xabi_divull, B3", "mv A5, B4", "callp __c6xabi_divremu, B3", "add A4, A5, A4",
        "ret A20",
    ) + "\t.data\nx:\t.byte 1, 2, 3, 4, 5, 6, 7, 8, 9\n"  # fmt: skip
    high, low = divmod(0x0908070605040302 // 3, 1 << 32)
    assert run(text, tmp_path).result == sum(divmod(low, high))


def test_a_symbol_may_be_spelt_like_a_register(tmp_path):
    text = lines("mvkl .s1 (b1), A4", "mvkh .s1 (b1), A4", "ldw .d1t1 *A4, A4", *RETURN)
    assert run(text + "\t.data\nb1:\t.long 77\n", tmp_path).result == 77
