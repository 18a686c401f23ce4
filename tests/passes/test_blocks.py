import itertools
import random
from collections import Counter

import pytest

import vliwsched
from tests.random_vex import random_program
from vliwsched.machine.load import load_machine

NARROW = load_machine("vex-2", {"classes.load.latency": 5, "classes.multiply.latency": 4})


def schedule(text, target="vex-4", level=1, **options):
    out = vliwsched.schedule_text(text.replace("R", "$r0."), target, level=level, **options)
    assert out.warnings == []
    return out


def blocks(out):
    return [block for function in out.report["functions"] for block in function["blocks"]]


LATENCY = {"ldw": 3, "mpyl": 2, "add": 1}


def shortest_turn(ops):
    """By brute force, for (opcode, result, source) and a jump back, on vex-2."""
    for length in itertools.count(2):
        for cycles in itertools.product(range(length), repeat=len(ops)):
            issued = Counter([*cycles, length - 1])
            units = Counter((c, op[0]) for c, op in zip(cycles, ops, strict=True) if op[0] != "add")
            turns = [
                (op, c + shift) for shift in (0, length) for op, c in zip(ops, cycles, strict=True)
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
