import itertools
import random
from collections import Counter

import pytest

import vliwsched
from tests.random_vex import random_program
from vliwsched.machine.load import load_machine

NARROW = load_machine("vex-2", {"classes.load.latency": 5, "classes.multiply.latency": 4})
SINGLE = load_machine("vex-2", {"issue_width": 1})


def schedule(text, target="vex-4", level=1, **options):
    out = vliwsched.schedule_text(text.replace("R", "$r0."), target, level=level, **options)
    assert out.warnings == []
    return out


def blocks(out):
    return [block for function in out.report["functions"] for block in function["blocks"]]


@pytest.fixture
def result(tmp_path):
    def result(out, target):
        (tmp_path / "out.s").write_text(out.text)
        return vliwsched.run(tmp_path / "out.s", target).result

    return result


def function(body, data=""):
    return (
        f".proc\n.entry caller, arg()\nrun::\n{body}\n.return ret(R3:u32)\n"
        f"return R1 = R1, 0, $l0.0\n{';;' * (';;' in body)}\n.endp\n.section .data\n{data}\n"
    )


def test_the_report_explains_a_resource_bound():
    text = "".join(f"ldw R{10 + k} = {4 * k}[R2]\n" for k in range(9))
    [block] = blocks(schedule(text))
    assert (block["after"], block["bound"], block["optimal"]) == (11, 11, True)
    assert block["limit"] == "LSU"
    assert block["explanation"] == "9 loads must issue in cycles 0 to 7, on 1 LSU"


def test_level_0_keeps_the_order_and_only_splits_and_pads():
    out = schedule("mov R2 = 1\nmov R3 = 2\nldw R4 = 0[R5]\n;;\nadd R6 = R4, 1\n;;\n", "vex-2", 0)
    assert [bundle.count("=") for bundle in out.text.split(";;")] == [2, 1, 0, 0, 1, 0]


def test_a_result_stays_in_flight_where_the_successor_allows():
    text = "ldw R4 = 0[R5]\n;;\n;;\n;;\nL:\nmpyl R6 = R6, 3\n;;\n;;\nadd R7 = R4, R6\n;;\n"
    assert [block["after"] for block in blocks(schedule(text))] == [1, 3]


def test_a_slow_store_stays_in_flight_until_the_next_access():
    slow = load_machine("vex-4", {"classes.store.latency": 3})
    text = "stw 0[R2] = R3\n;;\nL:\n{}ldw R4 = 0[R5]\n;;\n;;\n;;\n"
    waiting = text.format("add R5 = R5, 1\n;;\nadd R5 = R5, 1\n;;\n")
    assert [(b["after"], b["bound"]) for b in blocks(schedule(waiting, slow))] == [(1, 1), (5, 5)]
    assert [b["after"] for b in blocks(schedule(text.format(""), slow))] == [3, 3]


def test_a_fragment_has_no_stack_pointer():
    text = "ldw R2 = 0[R3]\nldw R4 = 0[R2]\nmpyl R1 = R5, 3\n" + "mpyl R1 = R1, 3\n" * 2
    assert blocks(schedule(text))[0]["after"] == 6


def test_idle_cycles_go_unless_a_result_needs_them():
    text = "{}\n;;\nA:\n;;\n;;\n;;\nB:\nadd R3 = R3, 1\n;;\n"
    assert [b["after"] for b in blocks(schedule(text.format("mov R3 = 1")))] == [1, 0, 1]
    assert [b["after"] for b in blocks(schedule(text.format("ldw R3 = 0[R3]")))] == [1, 2, 1]


def test_nothing_is_in_flight_at_a_call_or_a_return(result):
    callee = ".proc\ng::\nldw R3 = 0[R3]\nreturn $l0.0\n.endp\n"
    body = "mov R57 = $l0.0\nldw R3 = p[R0]\ncall $l0.0 = g\nadd R3 = R3, 1\nmov $l0.0 = R57"
    assert (
        result(schedule(callee + function(body, "p: .data4 q\nq: .data4 6"), NARROW), NARROW) == 7
    )


def test_a_result_may_pass_through_a_short_block(result):
    body = "ldw R4 = q[R0]\n;;\nA:\nmov R5 = 1\n;;\nmov R6 = 2\n;;\nB:\nadd R3 = R4, R6\n;;"
    for target in "vex-4", NARROW:
        assert result(schedule(function(body, "q: .data4 6"), target), target) == 8


@pytest.mark.parametrize(
    ("body", "target", "expected"),
    [
        (
            "mov R3 = 1\nmov R4 = 2\n;;\nmov R3 = R4\nmov R4 = R3\n;;\nsub R3 = R3, R4\n;;",
            SINGLE,
            1,
        ),
        (
            "mov R3 = 1\nmov R4 = 2\n;;\nmov R5 = 4\n;;\nmov R3 = R4\nmov R4 = R5\nmov R5 = R3\n"
            ";;\nsh4add R3 = R3, R4\n;;\nsh4add R3 = R3, R5\n;;",
            "vex-2",
            0x241,
        ),
        *(
            (
                "mov R3 = 0\ncmpeq $b0.0 = R0, R0\n;;\nL:\nadd R3 = R3, 500\n;;\n"
                "cmplt $b0.0 = R3, 1000\nbr $b0.0, L\n;;",
                target,
                1500,
            )
            for target in ("vex-2", SINGLE)
        ),
    ],
)
def test_a_bundle_with_no_right_order_runs_on_a_narrower_machine(body, target, expected, result):
    assert result(schedule(function(body), target), target) == expected


def test_a_parked_result_loses_when_its_bundle_is_split(result):
    body = "mov R3 = 5\naddcg R3, $b0.1 = R0, R0, $b0.0\n;;"
    assert result(schedule(function(body), SINGLE), SINGLE) == 5


def test_stores_that_the_input_bundles_together_may_stay_together():
    text = "stw 0[R2] = R4\nstw 0[R3] = R5\n;;\nmov R6 = 1\n;;\n"
    assert blocks(schedule(text, "vex-8"))[0]["after"] == 1


LATENCY = {"ldw": 3, "mpyl": 2, "add": 1}


def shortest_turn(ops):
    """By brute force, for (opcode, result, source) and a jump back, on vex-2."""
    for length in itertools.count(2):
        for cycles in itertools.product(range(length), repeat=len(ops)):
            issued = Counter([*cycles, length - 1])
            units = Counter((c, op[0]) for c, op in zip(cycles, ops, strict=True) if op[0] != "add")
            turns = [
                (op, c + lap) for lap in (0, length) for op, c in zip(ops, cycles, strict=True)
            ]
            fits = max(issued.values()) <= 2 and max(units.values(), default=1) == 1
            if fits and all(apart(*a, *b) for a, b in itertools.combinations(turns, 2)):
                return length
    raise AssertionError


def apart(first, early, second, late):
    lags = [LATENCY[first[0]]] * (first[1] == second[2]) + [0] * (first[2] == second[1])
    lags += [max(1, LATENCY[first[0]] - LATENCY[second[0]] + 1)] * (first[1] == second[1])
    return all(late - early >= lag for lag in lags)


@pytest.mark.parametrize("seed", range(60))
def test_a_loop_that_feeds_itself_results_in_flight_is_as_short_as_brute_force_finds(seed):
    rng = random.Random(seed)
    ops = [(rng.choice(list(LATENCY)), rng.randint(2, 5), rng.randint(2, 5)) for _ in range(4)]
    lines = [f"{o} R{d} = 0[R{s}]" if o == "ldw" else f"{o} R{d} = R{s}, 3" for o, d, s in ops]
    [block] = blocks(schedule("L:\n" + "\n".join(lines) + "\ngoto L\n", "vex-2"))
    assert block["after"] == block["bound"] == shortest_turn(ops)


@pytest.mark.parametrize("seed", range(12))
def test_each_proof_holds_for_the_code_that_is_written(seed):
    target = ("vex-4", "vex-8", NARROW)[seed % 3]
    first = vliwsched.schedule_text(random_program(seed), target, level=1)
    again = vliwsched.schedule_text(first.text, target, level=0)
    assert again.text == first.text
    for one, two in zip([b for b in blocks(first) if b["after"]], blocks(again), strict=True):
        assert one["bound"] <= one["after"] <= one["before"]
        assert not one["optimal"] or two["bound"] == one["after"]
