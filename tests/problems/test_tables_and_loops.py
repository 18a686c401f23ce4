"""Loops and reservation tables as a file states them."""

import json
import random
from itertools import count, product

import pytest

from bench.solvers.graphs import LOOP_MACHINES, broken_rule, random_graph, random_machine
from tests.scheduling.test_against_oracles import generators
from tests.tools import need_module
from vliwsched.problems import solve_file
from vliwsched.problems.answer import answer
from vliwsched.problems.statement import check
from vliwsched.support.errors import InputError

LOOP = """{"units": {"ALU": 1, "MUL": 1}, "objective": "interval",
"ops": [{"id": "a", "choices": [{"MUL": [0, 2]}, {"ALU": [0, 1, 2]}]}, {"id": "b", "unit": "ALU"}],
"deps": [{"from": "a", "to": "b", "delay": 1},
{"from": "b", "to": "a", "distance": 3}]}"""


def solved(problem, algorithm="auto"):
    found = answer(check(problem), algorithm, "normal")
    assert found["start"] is None or broken_rule(problem, found) is None
    return found


def test_a_loop_has_an_interval_and_a_choice():
    found = solved(json.loads(LOOP))
    assert (found["value"], found["bound"], found["proof"]) == (3, 3, "search")
    assert found["choice"] == {"a": 0, "b": 0}


def test_a_problem_without_the_new_fields_has_no_new_answer():
    assert "choice" not in solved({"units": {"A": 1}, "ops": [{"id": 0, "unit": "A"}]})


def test_the_makespan_ends_with_the_last_issue():
    ops = [{"id": i, "choices": [{"DIV": [0, 1, 2, 3]}]} for i in range(3)]
    assert solved({"units": {"DIV": 1}, "ops": ops})["value"] == 9


@pytest.mark.parametrize("objective", ["makespan", "feasibility", "interval"])
@pytest.mark.parametrize("table", [{"A": [0, 0]}, {"NONE": [3]}])
def test_an_operation_that_fits_nowhere_is_infeasible(objective, table):
    ops = [{"id": 0, "choices": [table]}]
    problem = {"units": {"A": 1, "NONE": 0}, "objective": objective, "ops": ops}
    found = solved(problem)
    assert (found["feasible"], found["proof"], found["choice"]) == (False, "bound", None)
    ops[0]["choices"].append({})
    assert solved(problem)["choice"] == {"0": 1}


def test_an_empty_loop():
    found = solved({"units": {}, "objective": "interval", "ops": []})
    assert (found["value"], found["optimal"], found["start"]) == (1, True, {})


def test_far_dates_in_a_loop_cost_nothing():
    """At the RecMII the two would share a row."""
    ops = [{"id": 0, "unit": "A", "release": 10**13}, {"id": 1, "unit": "A"}]
    deps = [{"from": 0, "to": 1, "delay": 10**12 - 1}]
    deps.append({"from": 1, "to": 0, "delay": 10**12 - 1, "distance": 2})
    found = solved({"units": {"A": 1}, "objective": "interval", "ops": ops, "deps": deps})
    assert (found["value"], found["optimal"]) == (10**12 + 1, True)


def test_loops_with_dates_and_a_width_against_brute_force():
    seen = set()
    for rng in generators(60):
        problem = random_graph(rng, 3, random_machine(rng), loop=True)
        problem["issue_width"] = rng.choice([None, 1, 2])
        for op in problem["ops"]:
            op["release"] = rng.randint(0, 3)
            op["deadline"] = op["release"] + rng.randint(1, 3) + 3 * op["id"]
        dates = [range(op["release"], op["deadline"]) for op in problem["ops"]]
        tables = [range(len(op["choices"])) for op in problem["ops"]]
        trials = [
            {"start": dict(zip("012", s, strict=True)), "choice": dict(zip("012", c, strict=True))}
            for s, c in product(product(*dates), product(*tables))
        ]
        trials = [t for t in trials if not broken_rule(problem, {**t, "value": 1000})]
        found = solved(problem)
        seen.add(found["feasible"])
        assert found["proof"] and found["feasible"] == bool(trials)
        for interval in count(1) if trials else ():
            if any(not broken_rule(problem, {**t, "value": interval}) for t in trials):
                assert found["value"] == interval
                break
    assert seen == {True, False}


def test_loops_against_cp_sat():
    need_module("ortools")
    from bench.solvers.cpsat import least_interval

    compared = 0
    for seed in range(25):
        rng = random.Random(seed)
        machine = rng.choice([*LOOP_MACHINES.values(), random_machine(rng), random_machine(rng)])
        problem = random_graph(rng, rng.randint(6, 12), machine, loop=True)
        found, peer = solved(problem), least_interval(check(problem), seconds=1)
        if peer.proven:
            compared += 1
            assert found["bound"] <= peer.value <= found["value"]
    assert compared > 15


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ('"MUL": [0, 2]', '"MLU": [0, 2]', "2:34", "not among 'units'; did you mean 'MUL'?"),
        ("[0, 2]", "[0, -2]", "2:45", "a cycle must be an integer from 0 to 10000, not -2"),
        ("[0, 2]", "[true]", "2:42", "a cycle must be an integer from 0 to 10000, not true"),
        ("[0, 2]", "2", "2:41", "the cycles of 'MUL' must be an array, not 2"),
        ('{"MUL": [0, 2]}', '"MUL"', "2:33", "a table must map each unit to its cycles"),
        ('"unit": "ALU"', '"choices": []', "2:95", "must have from 1 to 1000 tables"),
        ('"unit": "ALU"', '"choices": {"ALU": [0]}', "2:95", "must be an array of tables"),
        (', "unit": "ALU"', "", "2:72", "needs 'unit' or 'choices'"),
        ('"distance": 3', '"distance": -1', "4:38", "'distance' must be at least 0"),
        ('"distance": 3', '"distance": 0', "4:1", "'a'; in a loop, one of them needs a distance"),
        ('"interval"', '"makespan"', "4:38", "a distance needs the objective 'interval'"),
    ],
)
def test_a_fault_has_its_place_and_cause(tmp_path, old, new, place, cause):
    (tmp_path / "p.json").write_text(LOOP.replace(old, new))
    with pytest.raises(InputError) as error:
        solve_file(tmp_path / "p.json")
    assert f"p.json:{place}: error: " in str(error.value)
    assert cause in error.value.cause


def test_a_large_loop_is_proven():
    problem = random_graph(random.Random(1), 400, LOOP_MACHINES["divider"], loop=True)
    assert solved(problem)["optimal"]


def test_the_bound_counts_long_tables_and_choices_among_many_units():
    ops = [{"id": i, "choices": [{"A": list(range(1000))}]} for i in range(4)]
    assert solved({"units": {"A": 1}, "ops": ops})["bound"] == 3001
    rng, units = random.Random(1), [f"U{k}" for k in range(40)]
    ops = [{"id": i, "choices": [{u: [0]} for u in rng.sample(units, 3)]} for i in range(300)]
    assert solved({"units": dict.fromkeys(units, 1), "ops": ops})["bound"] == 8
