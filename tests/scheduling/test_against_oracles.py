"""Every bound and claim, held against brute force and the paper's plain procedure."""

import os
import random

from bench.solvers.generate import hard_blocks
from tests.scheduling import oracles
from tests.tools import need_module
from vliwsched.problems.statement import check
from vliwsched.scheduling import optimiser, ramps, rounding, solver, split, stretches
from vliwsched.scheduling.graham import ListScheduler
from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.lppa import Lppa
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.optimiser import Optimiser
from vliwsched.scheduling.problem import Problem, violation
from vliwsched.scheduling.relaxation import Relaxation
from vliwsched.scheduling.search import Search
from vliwsched.scheduling.shaving import Shaver
from vliwsched.support.classes import replace

ROUNDS = int(os.environ.get("VLIWSCHED_ROUNDS", "1"))  # raise it for a longer portfolio


def generators(count):
    return (random.Random(seed) for seed in range(count * ROUNDS))


def check_claims(problem, solution, best, complete):
    if solution.start is not None:
        assert violation(problem, solution.start, solution.choice) is None
    if best is None:
        assert solution.start is None
    else:
        assert solution.feasible is not False
        assert solution.bound <= best
        assert solution.optimal == (solution.value == solution.bound)
    assert (solution.proof is not None) == (solution.optimal or solution.feasible is False)
    if complete:
        assert (solution.feasible, solution.value) == (best is not None, best)
        assert solution.proof is not None


def check_limit(problem, solution):
    """The explanation's arithmetic holds, in the problem's own terms."""
    limit = solution.limit
    if limit is None or not solution.feasible:
        return
    if limit.resource is None:
        path, ends = oracles.paths(problem), (limit.operations[0], limit.operations[-1])
        assert limit.first + path.get(ends, 0) == limit.last == solution.bound - 1
        return
    assert limit.count > problem.capacity[limit.resource] * (limit.last - limit.first + 1)
    if not problem.choices:
        assert limit.count == sum(dict(problem.demand[i])[limit.resource] for i in limit.operations)


def test_makespan_against_brute_force():
    for rng in generators(700):
        problem = oracles.random_problem(rng, rng.randint(1, 7))
        best = oracles.optimum(problem)
        for algorithm in solver.ALGORITHMS:
            solution = solver.minimise_makespan(problem, algorithm)
            check_claims(problem, solution, best, complete=algorithm in ("auto", "exact"))
            check_limit(problem, solution)
            if solution.start is not None:
                assert solution.value == max(solution.start) + 1


def test_lateness_and_feasibility_against_brute_force():
    for rng in generators(300):
        problem = oracles.random_problem(rng, rng.randint(1, 5))
        due = [rng.choice([None, rng.randint(0, 9), rng.randint(0, 4)]) for _ in problem.demand]
        due[-1] = rng.randint(0, 9)
        best = oracles.optimum(problem, due)
        for algorithm in solver.ALGORITHMS:
            solution = solver.minimise_lateness(problem, due, algorithm)
            check_claims(problem, solution, best, complete=algorithm in ("auto", "exact"))
        found = solver.find_schedule(problem)
        assert (found.feasible, found.value, found.bound) == (best is not None, None, None)


def test_the_theorem_settles_every_monotone_interval_order():
    for rng in generators(400):
        problem = oracles.random_interval_order(rng, rng.randint(2, 24))
        solution = solver.minimise_makespan(problem, "lppa")
        assert solution.monotone_interval_order
        assert solution.proof == "interval-order"
        if len(problem.demand) <= 7:
            check_claims(problem, solution, oracles.optimum(problem), complete=True)


def test_wherever_the_theorem_is_cited_the_lppa_alone_succeeds():
    cited = 0
    for rng in generators(1500):
        problem = oracles.random_problem(rng, rng.randint(2, 8))
        problem.arcs = oracles.random_interval_order(rng, len(problem.demand)).arcs
        if solver.minimise_makespan(problem).proof == "interval-order":
            cited += len(problem.capacity) > 3
            assert not problem.legal
            assert solver.minimise_makespan(problem, "lppa").proof == "interval-order"
    assert cited


def test_recognition_agrees_with_the_definition():
    seen = set()
    for rng in generators(1500):
        make = rng.choice([oracles.random_problem, oracles.random_interval_order])
        problem = make(rng, rng.randint(2, 10))
        if problem.arcs and rng.random() < 0.5:
            i, j, lag = problem.arcs.pop(rng.randrange(len(problem.arcs)))
            problem.arcs += rng.choice([[], [(i, j, lag + 1)], [(i, j, lag), (i, j, 0)]])
        expected = oracles.is_monotone_interval_order(problem)
        seen.add(expected)
        assert solver.minimise_makespan(problem, "list").monotone_interval_order == expected
    assert seen == {True, False}


def test_one_fast_pass_gives_the_papers_fixpoint():
    tightened = 0
    for rng in generators(400):
        problem = oracles.random_problem(rng, rng.randint(3, 13), typed=True)
        length = (solver.minimise_makespan(problem, "list").value or 9) - rng.randint(0, 1)
        graph = Graph(problem)
        windows = Objective(graph, None).windows(length)
        before = windows.dates()[1]
        feasible = windows.all_open() and Lppa(graph, Relaxation(graph)).modify_deadlines(windows)
        expected = oracles.fixpoint_modified_deadlines(problem, length)
        assert (windows.dates()[1] if feasible else None) == expected
        tightened += expected not in (None, before)
    assert tightened > 50


def test_every_schedule_keeps_within_the_windows():
    for rng in generators(300):
        problem = oracles.random_problem(rng, rng.randint(2, 6))
        length = (oracles.optimum(problem) or 5) + rng.choice([-1, 0, 0, 1])
        found = solver.windows(problem, length)
        for start in oracles.schedules(problem, [length] * len(problem.demand)):
            assert all(r <= t < d for r, t, d in zip(found[0], start, found[1], strict=True))


def decide(problem, length, backward, passes, reach):
    """Run one search alone, from windows that nothing has tightened."""
    graph = Graph(problem)
    objective = Objective(graph, None)
    windows = objective.windows(length)
    if not windows.all_open():
        return None
    if backward:
        windows.mirror()
    lppa = Lppa(graph, Relaxation(graph))
    lppa.reach = reach
    search = Search(windows, lppa, ListScheduler(graph, objective).bundle, objective, passes)
    while not search.resume(graph.meter.work + 100):
        pass
    assert search.refuted != objective.found
    return objective.found and (objective.schedule(), objective.choice())


def test_each_search_is_complete_on_its_own():
    for rng in generators(500):
        size = rng.randint(3, 16)
        problem = oracles.random_problem(rng, size)
        if not solver.minimise_makespan(problem, "list").feasible:
            continue
        best = oracles.optimum(problem) if size <= 7 else solver.minimise_makespan(problem).value
        backward = rng.random() < 0.5 and not problem.choices
        options = backward, rng.choice([0, 0, 1, 2]), rng.choice([2, 4, 100])
        start, choice = decide(problem, best, *options)
        assert violation(problem, start, choice) is None
        assert max(start) < best
        assert not decide(problem, best - 1, *options)


def test_the_symmetry_rule_loses_nothing():
    """A `legal` rule switches it off, even one that allows everything."""
    for block in hard_blocks(60 * ROUNDS, seed=5, largest=26):
        problem = check(block).problem
        best = solver.minimise_makespan(replace(problem, legal=lambda members: True), "exact")
        for backward in (False, True):
            assert violation(problem, *decide(problem, best.value, backward, 0, 100)) is None


def test_shaving_never_cuts_a_schedule():
    cuts = 0
    for rng in generators(400):
        problem = oracles.random_problem(rng, rng.randint(5, 12))
        best = solver.minimise_makespan(problem)
        if best.feasible:
            graph = Graph(problem)
            windows = Objective(graph, None).windows(best.value)
            shaver = Shaver(windows, Lppa(graph, Relaxation(graph)))
            assert shaver.resume(30_000)
            cuts += shaver.cuts
            release, deadline = windows.dates()
            assert all(r <= t < d for r, t, d in zip(release, best.start, deadline, strict=True))
    assert cuts


def test_implied_resources_lose_no_schedule():
    extended = 0
    for rng in generators(300):
        problem = oracles.random_problem(rng, 4, dates=False)
        if stronger := rounding.with_implied_resources(problem, tuple(problem.demand)):
            extended += 1
            before, after = (list(oracles.schedules(p, [4] * 4)) for p in (problem, stronger))
            assert before == after
    assert extended > 50


def test_the_shortcuts_for_large_blocks_lose_nothing(monkeypatch):
    problems = [oracles.random_problem(rng, rng.randint(8, 18)) for rng in generators(300)]
    expected = [solver.minimise_makespan(problem, "exact").value for problem in problems]
    monkeypatch.setattr(optimiser, "WHOLE_REACH", 0)
    monkeypatch.setattr(optimiser, "NEAR_REACH", 5)
    monkeypatch.setattr(optimiser, "LEAST_STAGGERED", 0)
    monkeypatch.setattr(stretches, "SIZES", (4, 7))
    monkeypatch.setattr(solver, "WHOLE_REACH", 12)
    for problem, best in zip(problems, expected, strict=True):
        for algorithm in ("lppa", "exact"):
            solution = solver.minimise_makespan(problem, algorithm)
            check_claims(problem, solution, best, complete=algorithm == "exact")
            check_limit(problem, solution)


def test_the_ramps_never_exceed_the_optimum():
    """Short chains that one resource feeds to another, with now and then an arc between them."""
    raised = 0
    for rng in generators(300):
        demand, arcs = [], []
        loads, steps, stores = rng.randint(1, 3), rng.randint(3, 9), rng.randint(0, 2)
        for base in range(0, rng.randint(2, 4) * (size := loads + steps + stores), size):
            demand += [((0, 1),)] * loads + [((1, rng.choice([1] * 9 + [2])),)] * steps
            demand += [((0, 1),)] * stores
            first, last = base + loads, base + loads + steps - 1
            arcs += [(i, first, rng.choice([0, 1, 1, 2])) for i in range(base, first)]
            arcs += [(rng.choice([i, i, max(first, i - 1)]), i + 1, 1) for i in range(first, last)]
            arcs += [(last, j, 1) for j in range(last + 1, base + size)]
            arcs += [(rng.randrange(first), first, 0)] * (rng.random() < 0.2)
        problem = Problem([rng.choice([1, 1, 2]), rng.randint(2, 3)], demand, arcs)
        graph = Graph(problem)
        known = graph.summary.cycles
        bound = ramps.least_length(graph, known)
        assert bound <= solver.minimise_makespan(problem, effort="quick").value
        raised += bound > known + 1
    assert raised > 50


def test_cuts_are_the_operations_comparable_to_all():
    for rng in generators(300):
        problem = oracles.random_problem(rng, rng.randint(1, 7))
        path, size = oracles.paths(problem), len(problem.demand)
        expected = [v for v in range(size) if sum(v in pair for pair in path) == size - 1]
        assert split.cuts(problem) == expected


def test_the_bound_from_pieces_is_valid(monkeypatch):
    split_ones = 0
    for rng in generators(100):
        part = oracles.random_problem(rng, 6, dates=False)
        parts = [replace(part, arcs=oracles.random_problem(rng, 6).arcs) for _ in range(3)]
        problem = oracles.in_series(rng, parts)
        problem.arcs.append((1, 9, rng.randint(0, 6)))
        problem.release = [rng.choice([0, 0, 0, 2]) for _ in problem.demand]
        problem.choices, problem.legal = part.choices, part.legal
        state = Optimiser(problem, None, None)
        if not state.graph.possible:
            continue
        state.schedule_by_critical_path()
        state.relax(10**6)
        solver._solve_pieces(state)
        split_ones += len(split.pieces(problem)) > 2
        with monkeypatch.context() as patch:
            patch.setattr(split, "pieces", lambda problem: [])
            assert state.bound <= solver.minimise_makespan(problem).value
        assert violation(problem, state.objective.schedule(), state.objective.choice()) is None
    assert split_ones > 50


def test_against_cp_sat():
    need_module("ortools")
    from bench.solvers.cpsat import solve_with_cp_sat

    for rng in generators(60):
        problem = replace(oracles.random_problem(rng, rng.randint(12, 24)), legal=None)
        solution = solver.minimise_makespan(problem, "exact")
        peer = solve_with_cp_sat(
            problem, 0, solution.value or oracles.horizon(problem), seconds=0.3
        )
        if peer.proven:  # it is slow to prove some counting arguments
            check_claims(problem, solution, peer.value, complete=True)
        elif peer.value is not None:
            assert solution.value <= peer.value
