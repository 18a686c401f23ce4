"""The recorded answers, which come from CP-SAT and brute force."""

import json
import random
import statistics
from collections import Counter
from pathlib import Path

import pytest

from bench.solvers.graphs import broken_rule, chains
from vliwsched.problems import solve_file
from vliwsched.problems.statement import check
from vliwsched.scheduling.problem import violation
from vliwsched.scheduling.solver import list_schedule, minimise_makespan

DATA = Path(__file__).parent / "data"
OUTSIDE_THE_THEOREM = {"not-monotone", "not-an-interval-order", "issue-width-binds"}


def answers(name, algorithm):
    """Yield each problem with its answer, after checking that the answer claims nothing false."""
    path = DATA / f"{name}.jsonl"
    problems = [json.loads(line) for line in path.read_text().splitlines()]
    for problem, answer in zip(problems, solve_file(path, algorithm), strict=True):
        expect = problem["expect"]
        assert answer["name"] == problem["name"]
        assert answer["monotone_interval_order"] == expect["monotone_interval_order"]
        assert answer["feasible"] in (None, expect["feasible"])
        if answer["start"] is not None:
            check_schedule(problem, answer["start"])
        if expect["optimum"] is not None:
            assert answer["bound"] <= expect["optimum"]
            assert not answer["optimal"] or answer["value"] == expect["optimum"]
        if answer["proof"] == "interval-order":
            assert expect["monotone_interval_order"]
        yield problem, answer


def check_schedule(problem, start):
    for dep in problem["deps"]:
        assert start[dep["to"]] >= start[dep["from"]] + 1 + dep["delay"]
    for op in problem["ops"]:
        beside = [
            other["unit"] for other in problem["ops"] if start[other["id"]] == start[op["id"]]
        ]
        assert beside.count(op["unit"]) <= problem["units"][op["unit"]]
        assert len(beside) <= (problem["issue_width"] or len(beside))
        assert start[op["id"]] >= op["release"]
        if op["deadline"] is not None and problem["objective"] != "lateness":
            assert start[op["id"]] < op["deadline"]


def is_as_recorded(problem, answer):
    expect = problem["expect"]
    return (answer["feasible"], answer["value"]) == (expect["feasible"], expect["optimum"])


@pytest.mark.parametrize("name", ["interval", "classes", "pitfalls"])
def test_the_lppa_gives_the_recorded_answers(name):
    for problem, answer in answers(name, "lppa"):
        if problem["name"] in OUTSIDE_THE_THEOREM:
            assert answer["proof"] != "interval-order"
        else:
            assert is_as_recorded(problem, answer), problem["name"]
            assert answer["proof"] == "interval-order" or not answer["monotone_interval_order"]


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@pytest.mark.parametrize("name", ["interval", "classes", "pitfalls", "general"])
def test_everything_is_proven(name, algorithm):
    for problem, answer in answers(name, algorithm):
        assert is_as_recorded(problem, answer), problem["name"]
        assert answer["proof"] is not None


@pytest.mark.parametrize("algorithm", ["list", "lppa", "auto", "exact"])
def test_the_loops_get_their_recorded_intervals(algorithm):
    path = DATA / "loops.jsonl"
    problems = [json.loads(line) for line in path.read_text().splitlines()]
    proofs = Counter()
    for problem, answer in zip(problems, solve_file(path, algorithm), strict=True):
        expect = problem["expect"]
        assert expect["simple_bound"] <= answer["bound"] <= expect["optimum"] <= answer["value"]
        assert answer["optimal"] == (answer["bound"] == answer["value"]) == bool(answer["proof"])
        assert broken_rule(problem, answer) is None
        proofs[answer["proof"]] += 1
    complete = algorithm in ("auto", "exact")
    assert (proofs[None] == 0, proofs["search"] > 0) == (complete, complete)


@pytest.mark.parametrize("order", ["source", "interleaved", "random"])
def test_independent_chains_end_near_their_bound_and_within_source_order(order):
    ratios = []
    for seed in range(8):
        problem = check(chains(random.Random(seed), 900, order)).problem
        solution = minimise_makespan(problem)
        assert violation(problem, solution.start) is None
        assert solution.value <= max(list_schedule(problem, range(len(problem.demand)))) + 1
        ratios.append(solution.value / solution.bound)
    assert statistics.geometric_mean(ratios) < 1.04


def test_list_is_the_plain_baseline_and_the_lppa_is_no_worse():
    both = zip(answers("general", "list"), answers("general", "lppa"), strict=True)
    for (problem, baseline), (_, paper) in both:
        assert paper["value"] <= baseline["value"] == problem["expect"]["list"]
        assert paper["proof"] != "search"
