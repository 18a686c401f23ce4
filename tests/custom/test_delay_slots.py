"""Delay slots, old values, own latencies and counted nops, against a model of the pipeline."""

import itertools
import random
import re
from collections import Counter

import pytest

import vliwsched
from tests.custom import exact, mips
from tests.custom.riscv import KERNELS, expected_checksums
from tests.tools import need


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    path = tmp_path_factory.mktemp("exact") / "exact.toml"
    path.write_text(exact.MACHINE)
    return path


def code(lines):
    return exact.function("\n".join(f"\t{line.strip()}" for line in lines.split(";")))


def run(text, machine):
    path = machine.with_name("input.s")
    path.write_text(text)
    done = vliwsched.run(path, machine)
    return done.result, done.cycles


def faults(original, scheduled, machine):
    paths = machine.with_name("original.s"), machine.with_name("scheduled.s")
    for path, text in zip(paths, (original, scheduled), strict=True):
        path.write_text(text)
    return " ".join(vliwsched.verify(*paths, machine))


def reasons(scheduled):
    return " ".join(entry["reason"] for entry in scheduled.report["functions"][0]["untouched"])


def test_random_programs_run_as_the_pipeline_does_and_no_level_loses(machine):
    simulated = gains = 0
    for seed in range(20):
        text = exact.random_program(seed)
        if (expected := exact.model(text)) is None:
            continue
        for level in range(4):
            scheduled = vliwsched.schedule_text(text, machine, level=level)
            result, cycles = exact.model(scheduled.text)
            assert (result, scheduled.warnings) == (expected[0], []), (seed, level)
            assert level == 3 or cycles <= expected[1], (seed, level)
        gains += cycles < expected[1]
        if "untouched_operations" not in scheduled.report["totals"]:
            simulated += 1
            assert run(text, machine) == expected, seed
            assert run(scheduled.text, machine) == (result, cycles), seed
    assert simulated >= 12 and gains >= 12


def test_a_block_is_as_short_as_any_order_allows(machine):
    single = machine.with_name("single.toml")
    single.write_text(exact.MACHINE.replace("issue_width = 4", "issue_width = 1"))
    for seed in range(12):
        rng = random.Random(seed)
        ops = [(rng.choice(["add", "mul"]), n, rng.randint(0, n - 1)) for n in range(1, 5)]
        tested = rng.randint(0, 4)
        body = "".join(f"{name} r{d}, r{a}, r{a}; nop 2;" for name, d, a in ops)
        text = code(f"{body} [r{tested}] b .L1; nop 3; li r0, 1; .L1:; nop 3; ret; nop 3")
        latency = {0: 0} | {d: 3 if name == "mul" else 1 for name, d, _ in ops}
        best = min(
            times[5] + 4
            for order in itertools.permutations(range(10), 5)
            for times in [(0, *order)]
            if all(times[d] >= times[a] + latency[a] for _, d, a in ops)
            and times[5] >= times[tested] + latency[tested]
            and max(order) <= times[5] + 3
        )
        block = vliwsched.schedule_text(text, single, level=1).report["functions"][0]["blocks"][0]
        assert (block["after"], block["bound"]) == (best, best), seed


COPY = """
li r1, data; addi r2, r1, 400; li r3, 6; ld r4, [r1++]; ld r4, [r1++]; ld r4, [r1++]; ld r4, [r1++];
.L1:; [r3] b .L1; || ld r4, [r1++]; || st r4, [r2++]; || addi r3, r3, -1;
ld r4, [r1++]; || st r4, [r2++]; ld r4, [r1++]; || st r4, [r2++]; ld r4, [r1++]; || st r4, [r2++];
addi r2, r2, -4; ld r0, [r2++]; ret; nop 3
"""


@pytest.mark.parametrize("level", range(4))
def test_a_loop_pipelined_by_hand_keeps_its_cycles(machine, level):
    text = code(COPY)
    assert run(text, machine) == exact.model(text) == (exact.DATA[27], 41)
    scheduled = vliwsched.schedule_text(text, machine, level=level)
    assert not scheduled.warnings and "later write" in reasons(scheduled)
    # The last block is free, and its return moves up a cycle.
    assert exact.model(scheduled.text) == (exact.DATA[27], 41 - (level > 0))


def test_a_stepped_pointer_does_not_wait_for_its_load(machine):
    text = code("ld r0, [r2++]; nop 3; ld r1, [r2++]; nop 3; ret; nop 3")
    assert vliwsched.schedule_text(text, machine, level=1).report["totals"]["after"] == 5


def test_a_tested_value_that_a_slot_overwrites_gets_another_register(machine):
    text = code(
        "andi r5, r1, 1; [r5] b .L1; li r5, 7; nop 2; li r5, 8; .L1:; mv r0, r5; ret; nop 3"
    )
    assert "later write" in reasons(vliwsched.schedule_text(text, machine, level=1))
    scheduled = vliwsched.schedule_text(text, machine, level=2)
    assert not scheduled.warnings and not reasons(scheduled)
    assert exact.model(scheduled.text)[0] == 8


@pytest.mark.parametrize(
    ("first", "expected"), [("li r1, 1", (1, 9)), ("li r1, 0", (2, 11))], ids=["first", "second"]
)
@pytest.mark.parametrize("join", ["", "||"], ids=["in its slots", "in its bundle"])
def test_two_branches_under_opposite_guards(machine, first, expected, join):
    ends = ".L1:; ret; || li r0, 1; nop 3; .L2:; li r0, 2; ret; nop 3"
    text = code(f"{first}; [r1] b .L1; {join} [!r1] b .L2; nop 3; {ends}")
    expected = expected[0], expected[1] - (join != "" and expected[0] == 2)
    assert run(text, machine) == exact.model(text) == expected
    for level in range(4):
        scheduled = vliwsched.schedule_text(text, machine, level=level)
        result, cycles = exact.model(scheduled.text)
        assert not scheduled.warnings and result == expected[0] and cycles <= expected[1]


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("[r1] b .L1; nop; .L1:; li r0, 1; nop 2; ret; nop 3", "a label, a directive"),
        ("[r1] b .L1; [r2] b .L1; nop 3; .L1:; ret; nop 3", "both may be taken"),
        ("[r1] b .L1; li r1, 0; [!r1] b .L1; nop 3; .L1:; ret; nop 3", "both may be taken"),
        ("ld r0, [r1++]; li r0, 1; nop 3; ret; nop 3", "do not land in their order"),
        ("[r1] b .L1; nop 3; ld r0, [r1++]; .L1:; mv r2, r0; ret; nop 3", "depends on the path"),
        ("nop; nop; ret; nop", "the end of the code"),
    ],
)
def test_what_is_not_modelled_stays(machine, lines, reason):
    scheduled = vliwsched.schedule_text(code(lines), machine, level=3)
    assert scheduled.text == code(lines) and reason in reasons(scheduled)


def test_two_writes_may_not_land_together(machine):
    with pytest.raises(vliwsched.InputError, match="write r0 in the same cycle"):
        vliwsched.schedule_text(code("mul r0, r1, r1; nop; li r0, 1; ret; nop 3"), machine)


@pytest.mark.parametrize("call", ["call f; li lr, .L1; li r0, 20; nop", "li r0, 20; callp f"])
def test_calls(machine, call):
    text = code(
        f"mv r9, lr; {call}; .L1:; mv lr, r9; ret; nop 3;"
        ".type f, @function; f:; add r0, r0, r0; ret; nop 3"
    )
    scheduled = vliwsched.schedule_text(text, machine, level=2)
    before, after = run(text, machine), run(scheduled.text, machine)
    assert not scheduled.warnings and before[0] == after[0] == 40 and after[1] < before[1]


def test_idle_cycles_are_written_as_counts(machine):
    text = code("nop; nop; [r1] bnop .L1, 1; nop; nop; li r0, 1; .L1:; nop; ret; nop; nop; nop")
    output = vliwsched.schedule_text(text, machine, level=1).text
    assert re.findall(r"\tb?nop.*|bnop.*", output) == ["bnop .L1, 3", "\tnop 3"]


@pytest.mark.parametrize(
    "spoiled",
    [
        "mul r1, r2, r2; nop; [r1] b .L1; li r0, 1; nop 2; li r0, 2; .L1:",
        "mul r1, r2, r2; nop 2; [r1] b .L1; nop 3; li r0, 1; li r0, 2; .L1:",
        "mul r1, r2, r2; nop 2; [r1] b .L1; li r0, 1; nop; li r0, 2; .L1:",
        "[r1] b .L1; || mul r1, r2, r2; li r0, 1; nop 2; li r0, 2; .L1:",
    ],
)
def test_the_checker_refuses_mistakes_of_timing(machine, spoiled):
    text = code("mul r1, r2, r2; li r0, 1; nop; [r1] b .L1; nop 3; li r0, 2; .L1:; ret; nop 3")
    good = code("mul r1, r2, r2; nop 2; [r1] b .L1; li r0, 1; nop 2; li r0, 2; .L1:; ret; nop 3")
    assert not faults(text, good, machine)
    assert faults(text, code(f"{spoiled}; ret; nop 3"), machine)


def test_the_checker_tells_an_old_value_from_the_new(machine):
    old, new = (code(f"ld r1, [r2++]; nop {n}; mv r0, r1; ret; nop 3") for n in (2, 3))
    assert faults(old, new, machine) and faults(new, old, machine)
    assert not faults(old, code("ld r1, [r2++]; || mv r0, r1; ret; nop 3"), machine)


def spoiled(text, rng):
    """Exchange two lines of code, or change a register or a count of nops."""
    lines = text.splitlines()
    at = rng.randrange(4, lines.index("\tret"))
    choice = rng.randrange(3)
    if choice == 0 and ":" not in lines[at] + lines[at - 1]:
        lines[at - 1 : at + 1] = lines[at], lines[at - 1]
    elif choice == 1:
        lines[at] = re.sub(r"\br[1-6]\b", f"r{rng.randint(1, 6)}", lines[at], count=1)
    else:
        lines.insert(at, "\tnop")
    return "\n".join(lines) + "\n"


def test_the_checker_accepts_no_change_around_old_values_that_the_pipeline_shows(machine, seeds=30):
    verdicts = Counter()
    for seed in range(seeds):
        text, rng = exact.random_program(seed), random.Random(seed)
        expected = exact.model(text)
        if not expected or "later write" not in reasons(
            vliwsched.schedule_text(text, machine, level=0)
        ):
            continue
        for _ in range(6):
            mutant = spoiled(text, rng)
            try:
                accepted = not faults(text, mutant, machine)
            except vliwsched.InputError:
                continue
            verdicts[accepted] += 1
            assert not accepted or exact.model(mutant)[0] == expected[0], (seed, mutant)
    assert min(verdicts[True], verdicts[False]) >= 10


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("interlocks = false", "interlocks = true", "no read sees an old value"),
        ("{ rx = 1 }", "{ ry = 1 }", "no form of the class 'load' writes 'ry'"),
        ('"ALU" }', '"ALU", delay_slots = 1 }', "holds no branch"),
        ("delay_slots = 3", "delay_slots = 3, latency = 2", "its latency has no effect"),
        ("range = [1, 9]", "range = [0, 9]", "a range that starts at 1"),
        ('idle = "k"', 'idle = "label"', "'idle' must name an operand"),
        ("idle = 3", "idle = 2", "that of a branch's delay slots"),
    ],
)
def test_mistakes_in_the_machine_file(machine, old, new, cause):
    path = machine.with_name("mistaken.toml")
    path.write_text(exact.MACHINE.replace(old, new))
    with pytest.raises(vliwsched.InputError, match=rf"mistaken.toml:\d+:\d+: .*{cause}"):
        vliwsched.schedule_text(code("ret; nop 3"), path)


def test_code_whose_slots_the_assembler_fills_stays():
    text = "f:\n\taddiu $2, $4, 1\n\tjr $ra\n\tnop\n"
    assert vliwsched.schedule_text(text, mips.MACHINE).text == text
    filled = vliwsched.schedule_text(f"\t.set noreorder\n{text}", mips.MACHINE).text
    assert filled.endswith("\tjr $ra\n\taddiu $2, $4, 1\n")


@pytest.mark.parametrize(("kernel", "level"), [("adpcm", 1), ("heapsort", 2), ("fir", 3)])
def test_mips_kernels_under_qemu(tmp_path, kernel, level):
    need(*mips.TOOLS)
    text = mips.compile_c(KERNELS / f"{kernel}.c", "-O2")
    scheduled = vliwsched.schedule_text(text, mips.MACHINE, level=level)
    totals = scheduled.report["totals"]
    assert not scheduled.warnings and "untouched_operations" not in totals
    assert mips.run_assembly(scheduled.text, tmp_path) == expected_checksums()[kernel]
    (tmp_path / "input.s").write_text(text)
    before, after = (
        vliwsched.run(each, mips.MACHINE) for each in (tmp_path / "input.s", scheduled)
    )
    assert f"{after.result:08x}" == expected_checksums()[kernel] and after.cycles < before.cycles
