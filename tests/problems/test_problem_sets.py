"""The recorded answers, which come from CP-SAT and brute force."""

import json
from pathlib import Path

import pytest

from vliwsched.problems import solve_file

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


def test_list_is_the_plain_baseline_and_the_lppa_is_no_worse():
    both = zip(answers("general", "list"), answers("general", "lppa"), strict=True)
    for (problem, baseline), (_, paper) in both:
        assert paper["value"] <= baseline["value"] == problem["expect"]["list"]
        assert paper["proof"] != "search"
