"""The modulo scheduler and its bounds, against exhaustive search."""

import itertools
import random
from fractions import Fraction
from math import ceil

import pytest

from vliwsched.scheduling import modulo
from vliwsched.scheduling.modulo import CyclicProblem


def random_problem(seed, count, capacity=(2, 1, 2)):
    rng = random.Random(seed)
    demand = [((rng.randrange(2), 1), (2, 1)) for _ in range(count)]
    arcs = [
        (rng.randrange(j), j, rng.choice([0, 1, 1, 2, 3]), 0)
        for j in range(1, count)
        for _ in range(rng.randint(1, 2))
    ]
    for _ in range(rng.randint(0, 2)):
        i = rng.randrange(count)
        arcs.append((i, rng.randint(max(0, i - 5), i), rng.randint(1, 3), rng.randint(1, 2)))
    return CyclicProblem(capacity, demand, arcs)


def feasible(problem, interval):
    """Try every choice of rows; the stages then follow from the arcs."""
    count = len(problem.demand)
    free = CyclicProblem(problem.capacity, problem.demand, [])
    for rest in itertools.product(range(interval), repeat=count - 1):
        start = [0, *rest]
        if modulo.violation(free, interval, start):
            continue
        for _ in range(count + 1):
            for i, j, lag, distance in problem.arcs:
                while start[j] + distance * interval < start[i] + lag:
                    start[j] += interval
                    if i == j:
                        break
            if modulo.violation(problem, interval, start) is None:
                return True
    return False


def least_interval(problem):
    return max(1, ceil(modulo.mii(problem).cycles))


def test_the_bounds_name_what_sets_them():
    three_loads = CyclicProblem([4, 2], [((0, 1), (1, 1))] * 3, [(0, 0, 1, 1)])
    assert modulo.mii(three_loads) == (Fraction(3, 2), 1, ())
    ring = CyclicProblem([4], [((0, 1),)] * 3, [(0, 1, 3, 0), (1, 0, 2, 2), (2, 2, 2, 1)])
    assert modulo.mii(ring) == (Fraction(5, 2), None, (0, 1))


def test_a_cycle_inside_one_iteration_has_no_interval():
    assert modulo.mii(CyclicProblem([], [(), ()], [(0, 1, 1, 0), (1, 0, 0, 0)])) is None


def test_deadlines_refute_an_interval_that_both_bounds_allow():
    # Two loads between the ends of a recurrence of two cycles, and one unit for loads.
    arcs = [(0, 1, 1, 0), (0, 2, 1, 0), (1, 0, 1, 1), (2, 0, 1, 1)]
    problem = CyclicProblem([1], [(), ((0, 1),), ((0, 1),)], arcs)
    assert least_interval(problem) == 2
    assert modulo.refutes(problem, 2)
    assert not modulo.refutes(problem, 3)


def test_no_bound_or_refutation_excludes_a_schedule():
    refuted = 0
    for seed in range(1500):
        problem = random_problem(seed, 5)
        interval = least_interval(problem)
        assert interval == 1 or not feasible(problem, interval - 1), seed
        if modulo.refutes(problem, interval):
            refuted += 1
            assert not feasible(problem, interval), seed
    assert refuted >= 5


@pytest.mark.parametrize("count", [6, 20, 60])
def test_the_bound_is_nearly_always_met(count):
    met = 0
    for seed in range(60):
        problem = random_problem(seed, count)
        interval = least_interval(problem)
        while modulo.refutes(problem, interval):
            interval += 1
        start = next(filter(None, modulo.schedules(problem, interval)), None)
        if start:
            met += 1
            later = modulo.delay(problem, interval, start, range(count - 1, -1, -1))
            assert modulo.violation(problem, interval, later) is None
    assert met >= 56


def test_a_packet_rule_is_obeyed():
    def legal(row):
        return not {0, 1} <= {i for i, _ in row}

    problem = CyclicProblem([2], [((0, 1),)] * 4, [], legal)
    found = list(filter(None, modulo.schedules(problem, 2)))
    assert found
    assert all((start[0] - start[1]) % 2 for start in found)
    assert not any(modulo.schedules(CyclicProblem([2], [((0, 1),)] * 2, [], legal), 1))
