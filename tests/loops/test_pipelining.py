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


@pytest.mark.parametrize(("offset", "interval"), [(4, 6), (8, 3), (12, 2), (0, 2), (-4, 2)])
def test_a_store_holds_back_the_load_of_as_many_iterations_later(offset, interval):
    text = program(SCALE.format(offset, "$r0.5"))
    result = scheduled(text)
    assert report_of(result)["bound"] == interval
    assert run(result.text).result == meaning(text)[0]


def test_a_promised_trip_count_makes_more_unrolling_pay():
    search = "cmpne $b0.0 = $r0.8, 4803; br $b0.0, top"
    body = SUM.replace("mpyll $r0.8 = $r0.8, 3; ", "mpyll $r0.8 = $r0.8, 3; " * 5)
    plain, promised = (scheduled(program(body, 0, hint, search)) for hint in ("", "trips 40"))
    assert report_of(promised)["cycles_per_iteration"] < report_of(plain)["cycles_per_iteration"]


def test_a_loop_left_alone_has_a_bound_and_a_kernel_is_reported_by_the_iteration():
    called = report_of(scheduled(program("call $l0.0 = abs")))
    assert 1 <= called["bound"] <= called["cycles_per_iteration"]
    first = scheduled(program(SUM))
    (again,) = scheduled(first.text).report["functions"][0]["loops"]
    assert again["cycles_per_iteration"] == report_of(first)["cycles_per_iteration"]


def test_a_unit_that_stays_busy_sets_the_interval(tmp_path):
    machine = tmp_path / "busy.toml"
    machine.write_text('extends = "vex-4"\n[classes]\nmultiply = { latency = 4, busy = 3 }\n')
    text = program(SUM.replace("mpyll $r0.8 = $r0.8, 3; ", "mpyll $r0.8 = $r0.8, 3; " * 2))
    result = scheduled(text, str(machine))
    loop = report_of(result)
    assert (loop["cycles_per_iteration"], loop["limit"], loop["optimal"]) == (3, "MUL", True)
    assert run(result.text, str(machine)).result == meaning(text)[0]
