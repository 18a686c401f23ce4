"""The solver's contract, case by case."""

import random

import pytest

from bench.solvers.generate import random_block
from vliwsched.problems.statement import check
from vliwsched.scheduling import optimiser, solver
from vliwsched.scheduling.optimiser import Optimiser
from vliwsched.scheduling.problem import Limit, Problem, violation
from vliwsched.scheduling.solver import list_schedule, minimise_makespan, windows

A, B = ((0, 1),), ((1, 1),)


def test_no_operations():
    solution = minimise_makespan(Problem([], [], []))
    assert (solution.start, solution.value, solution.bound, solution.optimal) == ([], 0, 0, True)


@pytest.mark.parametrize("algorithm", solver.ALGORITHMS)
def test_the_incumbent_stays_unless_beaten(algorithm):
    problem = Problem([1], [A, A, A], [])
    assert minimise_makespan(problem, algorithm, incumbent=[2, 0, 1]).start == [2, 0, 1]
    assert minimise_makespan(problem, algorithm, incumbent=[900, 0, 1]).start == [0, 1, 2]


def test_the_limit_names_an_overloaded_interval():
    loads = range(1, 10)
    arcs = [(0, i, 2) for i in loads] + [(i, 10, 3) for i in loads]
    solution = minimise_makespan(Problem([4, 1], [A, *[B] * 9, A], arcs))
    assert (solution.value, solution.limit) == (14, Limit(1, 9, 2, 9, list(loads)))


def test_the_limit_names_the_critical_path():
    problem = Problem([2], [A] * 4, [(0, 2, 1), (1, 2, 3), (2, 3, 1)], release=[0, 1, 0, 0])
    assert minimise_makespan(problem).limit == Limit(None, 3, 1, 5, [1, 2, 3])


@pytest.mark.parametrize(("width", "proof"), [(3, "interval-order"), (2, "bound")])
def test_the_theorem_covers_only_a_width_that_cannot_bind(width, proof):
    demand = [((unit, 1), (3, 1)) for unit in (0, 0, 1, 1, 2, 2)]
    assert minimise_makespan(Problem([1, 1, 1, width], demand, [])).proof == proof


@pytest.mark.parametrize("algorithm", solver.ALGORITHMS)
@pytest.mark.parametrize(
    "problem",
    [
        Problem([0], [A], []),
        Problem([1], [((0, 2),)], []),
        Problem([2], [A, A], [], legal=lambda members: 1 not in members),
        Problem([2], [A, A], [(0, 1, 3)], deadline=[None, 3]),
    ],
)
def test_plainly_infeasible(problem, algorithm):
    solution = minimise_makespan(problem, algorithm)
    assert (solution.feasible, solution.start, solution.optimal) == (False, None, False)


def test_held_cycles_count_in_the_bound():
    held = tuple((0, cycle, 1) for cycle in range(1, 20))
    problem = Problem([1], [A] * 12, [], choices=dict.fromkeys(range(12), (held,)))
    solution = minimise_makespan(problem, effort="quick")
    assert (solution.value, solution.proof, solution.limit.resource) == (221, "bound", 0)


def test_a_load_and_a_long_immediate_never_share_two_slots():
    load, long = ((0, 1), (1, 1)), ((1, 2),)
    problem = Problem([1, 2], [load, long] * 20, [(i, i + 6, 2) for i in range(0, 34, 3)])
    solution = minimise_makespan(problem, effort="quick")
    assert (solution.value, solution.proof) == (40, "bound")


def test_list_schedule_follows_the_priority_and_admits_zero_lags_at_once():
    assert list_schedule(Problem([1], [A] * 3, []), [5, 1, 5]) == [1, 0, 2]
    assert list_schedule(Problem([1, 1], [B, A, A], [(0, 1, 0)]), [0, 0, 1]) == [0, 0, 1]
    assert list_schedule(Problem([0], [A], []), [0]) is None


def test_windows_are_tightened_at_both_ends():
    problem = Problem([1], [A] * 4, [(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1)])
    assert windows(problem, 4) == ([0, 1, 1, 3], [1, 3, 3, 4])
    assert windows(problem, 3) is None


@pytest.mark.parametrize("arc", [(1, 0, 1), (0, 2, 1), (0, 0, 0), (0, 1, -1)])
def test_a_malformed_arc_is_refused(arc):
    with pytest.raises(ValueError, match="does not run forward"):
        minimise_makespan(Problem([1], [A, A], [arc]))


@pytest.mark.parametrize(
    ("problem", "start", "words"),
    [
        (Problem([2], [A, A], [(0, 1, 2)]), [0, 1], "less than 2 cycles after"),
        (Problem([1], [A, A], []), [3, 3], "takes 2 units"),
        (Problem([1], [A, A], [], choices={0: (((0, 2, 1),),)}), [0, 2], "takes 2 units"),
        (Problem([1], [A], [], release=[1]), [0], "release date"),
        (Problem([1], [A], []), [-1], "release date"),
        (Problem([1], [A], [], deadline=[1]), [1], "deadline"),
        (Problem([2], [A, A], [], legal=lambda members: len(members) < 2), [0, 0], "together"),
        (Problem([1], [A], []), [], "0 dates"),
    ],
)
def test_violation_names_each_broken_rule(problem, start, words):
    assert words in violation(problem, start)


def solve_and_meter(problem, effort="normal"):
    state = Optimiser(problem, None, None)
    return solver._optimise(state, "auto", effort), state.graph.meter.work


def test_far_dates_cost_no_more_work():
    for seed in range(15):
        problem = check(random_block(random.Random(seed), 30)).problem
        results = []
        for date in (10, 10**12):
            problem.release = [date] * 30
            problem.deadline = [3 * date + 200] * 30
            solution, work = solve_and_meter(problem)
            results.append((solution.value - date, solution.optimal, work))
        assert results[0] == results[1]


def test_a_large_block_ends_within_its_budget_and_gives_its_gap():
    problem = check(random_block(random.Random(3), 3000)).problem
    solution, work = solve_and_meter(problem, "quick")
    fixed, each = solver.BUDGETS["quick"]
    assert work < fixed + 2 * each * 3000
    assert violation(problem, solution.start) is None
    assert solution.bound <= solution.value <= minimise_makespan(problem, "list").value
    assert solution.optimal == (solution.bound == solution.value)


def test_a_leap_refutes_no_more_than_the_makespan_that_it_tried(monkeypatch):
    """With a short reach, the LPPA leaves windows for 14 cycles that are two cycles too tight."""
    monkeypatch.setattr(optimiser, "WHOLE_REACH", 4)
    monkeypatch.setattr(optimiser, "NEAR_REACH", 3)
    monkeypatch.setattr(optimiser, "LEAST_STAGGERED", 0)
    demand = [{"a": A, "b": B}[unit] for unit in "abbbbbbbbabbbbbabbbabbbaabbbbbbba"]
    lags = "1.0.1111.11020.1.0.122..11212122"  # from each operation to the next
    arcs = [(i, i + 1, int(lag)) for i, lag in enumerate(lags) if lag != "."]
    arcs = sorted([*arcs, (0, 2, 1), (2, 4, 1), (15, 17, 1), (23, 25, 2)])
    solution = minimise_makespan(Problem([1, 2], demand, arcs), effort="quick")
    assert solution.bound == solution.value == 15
