"""-O3 on VEX: the same results at every trip count, and what the report says of each loop."""

import pytest

import vliwsched
from tests.loops.random_loops import random_loop
from tests.random_vex import meaning, random_machine
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate


def scheduled(text, target="vex-4", level=3, **options):
    result = vliwsched.schedule_text(text, target, level=level, **options)
    assert result.warnings == []
    return result


def run(text, target="vex-4"):
    dialect = dialect_for(load_machine(target))
    return simulate([dialect.read(text, "scheduled.s")], dialect)


def report_of(result, label="top"):
    loops = [loop for function in result.report["functions"] for loop in function["loops"]]
    return next(loop for loop in loops if loop["label"] == label)


def program(body, trips=40, hint="", test="cmplt $b0.0 = $r0.4, $r0.7; br $b0.0, top"):
    """A loop over `a` in $r0.5 and `b` in $r0.6, whose count no pass can see."""
    lines = [
        *(["mov $r0.3 = 1", "mov $r0.4 = 0", "mov $r0.5 = a", "mov $r0.6 = b"]),
        "ldw $r0.7 = (count + 0)[$r0.0]",
        *([f"## vliwsched: {hint}"] if hint else []),
        "top:",
        *body.split("; "),
        "add $r0.4 = $r0.4, 1",
        *test.split("; "),
        "done:",
        "ldw $r0.8 = (b + 8)[$r0.0]",
        "add $r0.3 = $r0.3, $r0.8",
        ".return ret($r0.3:u32)",
        "return $r0.1 = $r0.1, 0, $l0.0",
    ]
    code = [line if line[0] in ".#" or line[-1] == ":" else f"\tc0 {line}" for line in lines]
    numbers = [f".data4 {n * n + 1}" for n in range(64)]
    data = [
        ".section .data",
        ".align 4",
        "count:",
        f".data4 {trips}",
        "a:",
        *numbers,
        "b:",
        *numbers,
    ]
    head = [".section .text", ".proc", ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()", "run::"]
    return "\n".join([*head, *code, ".endp", *data, ""])


SUM = "ldw $r0.8 = 0[$r0.5]; mpyll $r0.8 = $r0.8, 3; add $r0.3 = $r0.3, $r0.8; add $r0.5 = $r0.5, 4"
SCALE = (
    "ldw $r0.8 = 0[$r0.5]; mpyll $r0.8 = $r0.8, 3; stw {}[{}] = $r0.8; "
    "add $r0.5 = $r0.5, 4; add $r0.6 = $r0.6, 4"
)


@pytest.mark.parametrize("seed", range(25))
def test_random_loops_keep_their_results_at_trip_counts_0_to_9(seed, tmp_path):
    target = ["vex-4", "vex-8", "vex-2", "rvex-4", None][seed % 5] or random_machine(seed, tmp_path)
    text = random_loop(seed)
    result = scheduled(text, target, memory="strict" if seed % 7 == 0 else "disjoint")
    assert run(result.text, target).result == meaning(text)[0]
    loop = report_of(result)
    assert loop["reason"] or loop["bound"] <= loop["cycles_per_iteration"] <= loop["before"]
    assert loop["reason"] is None or target not in ("vex-4", "vex-8")


def test_the_reported_pace_is_the_simulated_one():
    short, long = (scheduled(program(SUM, trips)) for trips in (12, 60))
    loop = report_of(long)
    assert (loop["cycles_per_iteration"], loop["bound"]) == (1.67, 1.67)
    assert loop["limit"] in ("issue width", "syllables")
    assert run(long.text).cycles - run(short.text).cycles == 48 * 5 // 3


def test_a_recurrence_is_named():
    body = "mpylu $r0.8 = $r0.3, 77; ldw $r0.9 = 0[$r0.5]; xor $r0.3 = $r0.8, $r0.9"
    loop = report_of(scheduled(program(f"{body}; add $r0.5 = $r0.5, 4")))
    assert (loop["cycles_per_iteration"], loop["limit"]) == (3, "recurrence mpylu > xor")


def test_a_schedule_may_be_shorter_than_its_interval(tmp_path):
    slow = tmp_path / "slow.toml"
    slow.write_text('extends = "vex-4"\n[classes.multiply]\nlatency = 6\n')
    text = program(
        "mpylu $r0.3 = $r0.3, 77", test="cmplt $b0.0 = $r0.4, $r0.7; brf $b0.0, done; goto top"
    )
    assert run(scheduled(text, slow).text, slow).result == meaning(text)[0]


@pytest.mark.parametrize(("offset", "pace"), [(4, 6), (8, 3), (12, 2), (0, 2), (-4, 2)])
def test_a_store_holds_back_the_load_of_as_many_iterations_later(offset, pace):
    text = program(SCALE.format(offset, "$r0.5"))
    result = scheduled(text)
    assert report_of(result)["bound"] == pace
    assert run(result.text).result == meaning(text)[0]


def test_the_code_after_a_loop_waits_for_a_slow_store(tmp_path):
    slow = tmp_path / "slow.toml"
    slow.write_text('extends = "vex-4"\n[classes.store]\nlatency = 3\n')
    text = program("mpyll $r0.9 = $r0.4, 3; stw 0[$r0.6] = $r0.9; add $r0.6 = $r0.6, 4", 3)
    result = scheduled(text, slow)
    assert report_of(result)["reason"] is None
    assert run(result.text, slow).result == meaning(text)[0]


def test_pointers_may_overlap_unless_the_user_says_not():
    body = SCALE.format(0, "$r0.6")
    assert report_of(scheduled(program(body)))["bound"] == 6
    text = program(body, hint="noalias $r0.5 $r0.6")
    result = scheduled(text)
    assert report_of(result)["cycles_per_iteration"] == 2
    assert run(result.text).result == meaning(text)[0]


def test_strict_memory_keeps_the_order_and_speculates_no_load():
    result = scheduled(program(SCALE.format(-4, "$r0.5")), memory="strict")
    assert report_of(result)["bound"] == 6
    assert ".d " not in result.text


def test_a_promised_trip_count_makes_more_unrolling_pay():
    search = "cmpne $b0.0 = $r0.8, 4803; br $b0.0, top"
    body = SUM.replace("mpyll $r0.8 = $r0.8, 3; ", "mpyll $r0.8 = $r0.8, 3; " * 5)
    plain, promised = (scheduled(program(body, 0, hint, search)) for hint in ("", "trips 40"))
    assert report_of(promised)["cycles_per_iteration"] < report_of(plain)["cycles_per_iteration"]


@pytest.mark.parametrize(
    ("hint", "cause"),
    [
        ("noalias $r0.5", "two different registers"),
        ("noalias $r0.5 r6", "r6"),
        ("noalais $r0.5 $r0.6", "did you mean 'noalias'"),
        ("trips many", "one whole number"),
    ],
)
def test_a_bad_hint_is_reported(hint, cause):
    assert cause in report_of(scheduled(program(SUM, hint=hint)))["reason"]


def test_a_load_above_its_exit_cannot_fault():
    # A list whose last link is null: the load of the next turn must not be a plain one.
    body = "ldw $r0.8 = 4[$r0.5]; mpyll $r0.8 = $r0.8, 3; add $r0.3 = $r0.3, $r0.8"
    body += "; ldw $r0.5 = 0[$r0.5]"
    text = program(body, test="cmpne $b0.0 = $r0.5, 0; br $b0.0, top")
    links = "".join(f".data4 (a + {8 * n})\n.data4 {n}\n" for n in range(1, 6))
    text = text.replace("\na:\n", f"\na:\n{links}.data4 0\n")
    result = scheduled(text)
    assert report_of(result)["cycles_per_iteration"] == 3
    assert run(result.text).result == meaning(text)[0]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("call $l0.0 = abs", "it holds a call"),
        ("## vliwsched: off; " + SUM + "; ## vliwsched: on", "vliwsched: off"),
        ("cmpeq $b0.1 = $r0.4, 3; br $b0.1, skip; stw 0[$r0.6] = $r0.4; skip:", "branches inside"),
    ],
)
def test_the_report_says_why_a_loop_is_left_alone(body, reason):
    assert reason in report_of(scheduled(program(body)))["reason"]


def test_a_short_diamond_is_pipelined_as_selects():
    body = f"{SUM}; cmpgt $b0.1 = $r0.8, 500; br $b0.1, skip; xor $r0.3 = $r0.3, 5; skip:"
    result = scheduled(program(body))
    assert report_of(result)["reason"] is None
    assert run(result.text).result == meaning(program(body))[0]


def test_a_loop_left_alone_has_a_bound_and_a_kernel_is_reported_by_the_iteration():
    called = report_of(scheduled(program("call $l0.0 = abs")))
    assert 1 <= called["bound"] <= called["cycles_per_iteration"]
    first = scheduled(program(SUM))
    (again,) = scheduled(first.text).report["functions"][0]["loops"]
    assert again["cycles_per_iteration"] == report_of(first)["cycles_per_iteration"]


def test_comments_and_labels_come_through_once():
    body = SUM.replace(", 3;", ", 3 ## triple; ## a whole line; inner:;")
    text = scheduled(program(body)).text
    assert [text.count(word) for word in ("## triple", "## a whole line", "\ninner:")] == [1, 1, 1]


def test_its_own_output_can_be_scheduled_again():
    text = program(SUM)
    again = scheduled(scheduled(text).text, "vex-8")
    assert run(again.text, "vex-8").result == meaning(text)[0]
