"""The modulo scheduler, its bounds and its search, against brute force."""

import random
from fractions import Fraction

import pytest

from tests.scheduling.loop_oracles import feasible, is_valid, random_loop, tight_loop
from tests.scheduling.test_against_oracles import generators
from vliwsched.scheduling import cyclic, iterative, unrolled
from vliwsched.scheduling.cyclic import CyclicProblem
from vliwsched.scheduling.graph import Meter
from vliwsched.scheduling.loops import LoopSolver, delay
from vliwsched.scheduling.modulo_search import ModuloSearch

ONE = ((0, 1),)


def test_the_bounds_name_what_sets_them():
    three_loads = CyclicProblem([4, 2], [((0, 1), (1, 1))] * 3, [(0, 0, 1, 1)])
    assert cyclic.mii(three_loads) == (Fraction(3, 2), 1, ())
    ring = CyclicProblem([4], [ONE] * 3, [(0, 1, 3, 0), (1, 0, 2, 2), (2, 2, 2, 1)])
    assert cyclic.mii(ring) == (Fraction(5, 2), None, (0, 1))


def test_the_resource_bound_counts_choices():
    either = ((1, 0, 1),), ((2, 0, 1),)
    loop = CyclicProblem([9, 1, 1], [()] * 5, [], None, dict.fromkeys(range(5), either))
    assert cyclic.res_mii(loop) == (Fraction(5, 2), 1, ())
    slow_or_fast = ((1, 0, 1), (1, 1, 1)), ((2, 0, 1),)
    loop.choices = dict.fromkeys(range(5), slow_or_fast)
    assert cyclic.res_mii(loop).cycles == Fraction(10, 3)


def test_a_cycle_inside_one_iteration_has_no_interval():
    loop = CyclicProblem([], [(), ()], [(0, 1, 1, 0), (1, 0, 0, 0)])
    assert cyclic.mii(loop) is None
    assert list(LoopSolver(loop).schedules(5)) == []


def test_deadlines_refute_an_interval_only_once_the_loop_is_unrolled():
    """Two operations on one unit are tied exactly an interval apart."""
    loop = CyclicProblem([1], [ONE, ONE], [(0, 1, 3, 0), (1, 0, 3, 2)])
    _, after = cyclic.neighbours(loop, 3)
    assert unrolled.modified_deadlines(loop, 3, after, {0: (0, 0), 1: (3, 3)})
    assert unrolled.refutes(loop, 3, [0, 1])
    assert not unrolled.refutes(loop, 4, [0, 1])


def test_a_table_that_collides_with_itself_skips_intervals():
    loop = CyclicProblem([1], [()], [], None, {0: (((0, 0, 1), (0, 12, 1)),)})
    solver = LoopSolver(loop)
    assert [n for n in range(1, 14) if any(solver.schedules(n))] == [5, 7, 8, 9, 10, 11, 13]
    assert solver.bound(13) == 5


def test_every_verdict_against_brute_force():
    proofs = []
    for rng in generators(400):
        problem = rng.choice([random_loop, tight_loop])(rng, rng.randint(1, 6))
        solver = LoopSolver(problem, algorithm="exact")
        least = solver.least or 4
        assert least == 1 or least > 7 or not feasible(problem, least - 1)
        for interval in range(least, min(least + 2, 8)):
            kernels = list(filter(None, solver.schedules(interval)))
            assert bool(kernels) == feasible(problem, interval)
            assert all(is_valid(problem, kernel) for kernel in kernels)
            proofs.append(solver.proofs.get(interval))
    assert proofs.count("bound") >= 5
    assert proofs.count("search") >= 5


def test_the_search_alone_is_complete():
    """Without heuristics, the LPPA or folded choices, and in short turns."""
    verdicts = []
    for rng in generators(400):
        problem = rng.choice([random_loop, tight_loop])(rng, rng.randint(2, 6))
        least = LoopSolver(problem).least
        if least and least <= 6:
            meter = Meter()
            search = ModuloSearch(problem, least, cyclic.recurrences(problem), meter)
            while not (kernel := search.resume(meter.work + 50)) and not search.exhausted:
                pass
            assert is_valid(problem, kernel) if kernel else not feasible(problem, least)
            verdicts.append(search.exhausted)
    assert 10 < sum(verdicts) < len(verdicts) - 10


def test_tables_that_do_not_pack_have_no_schedule():
    refuted = 0
    for rng in generators(300):
        problem = random_loop(rng, rng.randint(2, 5))
        problem.arcs = []
        solver = LoopSolver(problem, algorithm="exact")
        if problem.choices and solver.least and solver.least <= 6:
            verdict = solver._does_not_pack(solver.least, 10**7)
            assert verdict != feasible(problem, solver.least) or not solver._folded.choices
            refuted += verdict
    assert refuted >= 3


def test_a_recurrence_with_no_rows_is_refuted_however_far_its_anchor():
    arcs = [(1, 2, 2, 0), (2, 1, -2, 0), (0, 1, 0, 0), (1, 0, -(10**14), 0)]
    loop = CyclicProblem([1, 1], [((1, 1),), ONE, ONE], arcs)
    search = ModuloSearch(loop, 2, cyclic.recurrences(loop), Meter())
    assert search.resume(10**6) is None
    assert search.exhausted


@pytest.mark.parametrize("count", [6, 20, 60])
def test_the_heuristics_nearly_always_meet_the_bound(count):
    met = []
    for seed in range(40):
        problem = random_loop(random.Random(seed), count, tables=False)
        solver = LoopSolver(problem)
        if solver.least and (interval := solver.bound(solver.least + 9)) < solver.least + 9:
            met.append(any(iterative.schedules(problem, interval, ())))
    assert sum(met) >= 0.9 * len(met) > 20


def test_delayed_operations_keep_the_schedule_valid():
    moved = 0
    for rng in generators(100):
        problem = random_loop(rng, 8)
        solver = LoopSolver(problem, "quick")
        if kernel := next(filter(None, solver.schedules((solver.least or 0) + 1)), None):
            later = delay(problem, kernel, range(7, -1, -1))
            assert is_valid(problem, later)
            moved += later != kernel
    assert moved > 20


def test_a_packet_rule_is_obeyed_and_proves_nothing():
    def legal(row):
        return not {0, 1} <= {i for i, _ in row}

    solver = LoopSolver(CyclicProblem([2], [ONE] * 4, [], legal))
    found = [*filter(None, solver.schedules(2)), solver.search(2)]
    assert len(found) > 1
    assert all((kernel.start[0] - kernel.start[1]) % 2 for kernel in found)
    solver = LoopSolver(CyclicProblem([2], [ONE] * 2, [], legal))
    assert not any(solver.schedules(1))
    assert solver.bound(2) == 1
