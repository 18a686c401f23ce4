"""The package's front door: find a best schedule, and prove it or give the gap."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling import rounding, split
from vliwsched.scheduling.graham import ListScheduler, UnplaceableError
from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.lppa import Lppa
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.optimiser import FIXPOINT_PASSES, NEAR_REACH, WHOLE_REACH, Optimiser
from vliwsched.scheduling.primitives import NEVER
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.scheduling.relaxation import Relaxation
from vliwsched.scheduling.tables import Folding
from vliwsched.support.classes import replace

ALGORITHMS = ("auto", "list", "lppa", "exact")

# A budget is so many steps of work, and so many more for each operation. These are caps that
# bound the work; the answer gives the gap that is left.
BUDGETS = {"quick": (100_000, 250), "normal": (4_000_000, 1_000), "full": (200_000_000, 50_000)}

STRETCH_WORK = 600
"""The steps for each operation of a stretch that is solved anew. Measured on chains."""
THEOREM_SIZE = 2_000
"""Up to here `auto` settles a monotone interval order whatever the budget. A cap that bounds the
work, which is quadratic."""


def minimise_makespan(
    problem: Problem,
    algorithm: str = "auto",
    effort: str = "normal",
    incumbent: Sequence[int] | None = None,
) -> Solution:
    """Return the shortest schedule found, and a bound below which there is none.

    Args:
        algorithm: ``list`` is critical-path list scheduling with trivial bounds. ``lppa`` is the
            paper alone. ``auto`` does the least work that proves the answer, within `effort`.
            ``exact`` is ``auto`` without a budget.
        effort: A key of `BUDGETS`.
        incumbent: A valid schedule, in which each operation has its first table. It is
             the answer unless a strictly shorter one is found.

    Two loads on one unit feed an addition three cycles later:

    >>> load, add = ((0, 1),), ((1, 1),)
    >>> best = minimise_makespan(Problem([1, 2], [load, load, add], [(0, 2, 3), (1, 2, 3)]))
    >>> best.start, best.value, best.proof
    ([0, 1, 4], 5, 'interval-order')
    """
    return _solve(problem, None, incumbent, algorithm, effort)


def minimise_lateness(
    problem: Problem, due: Sequence[int | None], algorithm: str = "auto", effort: str = "normal"
) -> Solution:
    """Minimise the most by which an operation completes after its due date, if it has one."""
    return _solve(problem, due, None, algorithm, effort)


def find_schedule(problem: Problem, algorithm: str = "auto", effort: str = "normal") -> Solution:
    """Find any schedule that meets the deadlines, or refute them. There is no value or bound."""
    solution = minimise_lateness(problem, [None] * len(problem.demand), algorithm, effort)
    solution.value = solution.bound = None
    return solution


def allowance(algorithm: str, effort: str, size: int) -> int:
    """Return the steps of work for a problem of `size` operations."""
    if algorithm not in ALGORITHMS or effort not in BUDGETS:
        raise ValueError(f"unknown algorithm or effort: {algorithm!r}, {effort!r}")
    fixed, each = BUDGETS[effort]
    return NEVER if algorithm == "exact" else fixed + each * size


def _solve(
    problem: Problem,
    due: Sequence[int | None] | None,
    incumbent: Sequence[int] | None,
    algorithm: str,
    effort: str,
) -> Solution:
    """Solve the problem with its choices folded, and state the answer in its own terms."""
    if not problem.choices:
        return _optimise(Optimiser(problem, due, incumbent), algorithm, effort)
    folding = Folding(problem.capacity, problem.demand, problem.choices)
    solution = _optimise(Optimiser(folding.restated(problem), due, incumbent), algorithm, effort)
    if solution.limit and (solution.limit.resource or 0) >= len(problem.capacity):
        solution.limit = None
    if solution.start is not None and solution.choice is not None:
        kept = incumbent is not None and solution.start == list(incumbent)
        choice = solution.choice
        solution.choice = [0] * len(choice) if kept else folding.unfold(solution.start, choice)
    return solution


def _optimise(state: Optimiser, algorithm: str, effort: str) -> Solution:
    budget = allowance(algorithm, effort, state.graph.size)
    try:
        if not state.settled:
            state.schedule_by_critical_path()
    except UnplaceableError:
        state.refute(state.top, None)
    if not state.settled and algorithm == "lppa":
        _run_paper(state)
    elif not state.settled and algorithm != "list":
        _run_all(state, budget)
    return state.solution(by_theorem=algorithm != "list")


def _run_paper(state: Optimiser) -> None:
    state.relax(NEVER)
    state.leap(both_ways=False)
    if state.theorem:
        state.apply_theorem()
    else:
        state.dichotomy(both_ways=False)
        state.heuristic_mode()


def _run_all(state: Optimiser, budget: int) -> None:
    state.relax(budget)
    if not state.settled:
        state.justify()
    state.stagger()
    if state.theorem and (state.graph.size <= THEOREM_SIZE or budget == NEVER):
        state.leap(both_ways=True)
        state.apply_theorem()
    if state.settled:
        return
    problem = rounding.with_implied_resources(state.graph.problem, state.graph.summary.demands())
    if problem is None:
        _close_gap(state)
    else:
        _close_gap_of_equivalent(state, problem)
    if not state.settled:
        state.try_source_order()


def _close_gap(state: Optimiser) -> None:
    state.leap(both_ways=True)
    if state.graph.size > WHOLE_REACH and state.due is None and not state.settled:
        _improve_stretches(state)
    unrefuted = state.dichotomy(both_ways=True)
    bound = state.bound
    if not state.settled and state.due is None and state.budget > 0:
        _solve_pieces(state)
    state.search(unrefuted if state.bound == bound else None)


def _close_gap_of_equivalent(state: Optimiser, problem: Problem) -> None:
    """Go on with a problem that has the same schedules, and bring back what is learnt."""
    twin = Optimiser(problem, state.due, state.objective.schedule())
    twin.refute(state.bound - 1, None)
    twin.schedule_by_critical_path()
    twin.relax(state.budget)
    _close_gap(twin)
    state.graph.meter.work += twin.graph.meter.work
    limit = twin.limit
    if limit is not None and (limit.resource or 0) >= state.graph.resources:
        limit = None
    state.refute(twin.bound - 1, limit, twin.searched)
    if (start := twin.objective.schedule()) is not None:
        state.objective.offer_list(start, twin.objective.choice())


def _improve_stretches(state: Optimiser) -> None:
    """Solve stretches of the best schedule as problems of their own, with a share of the budget."""
    from vliwsched.scheduling.stretches import Stretches

    meter, objective = state.graph.meter, state.objective
    budget = state.budget if state.budget < NEVER else allowance("auto", "normal", state.graph.size)
    limit = meter.work + budget * 2 // 3
    base, stretches = objective.windows(state.top), Stretches(state.graph.problem)
    while not state.settled and meter.work < limit and (start := objective.schedule()):
        stretch = stretches.next(start)
        if stretch is None:
            return
        part = Optimiser(stretch.problem, None, stretch.incumbent)
        part.schedule_by_critical_path()
        if not part.settled:
            _run_all(part, min(STRETCH_WORK * part.graph.size, limit - meter.work))
        meter.work += part.graph.meter.work + stretch.work
        value = objective.value
        if (better := part.objective.schedule()) and better[-1] < stretch.incumbent[-1]:
            state.scheduler.by_priority(base, stretch.spliced(start, better))
        stretches.tell(objective.value < value)


def _solve_pieces(state: Optimiser) -> None:
    """Add up the bounds of the pieces, and list-schedule in the order of their schedules."""
    bound, searched = 1, False
    schedules = []
    for piece in split.pieces(state.graph.problem):
        part = Optimiser(piece, None, None)
        part.schedule_by_critical_path()
        if not part.settled:
            part.relax(NEVER if state.budget == NEVER else state.budget // 2)
            _close_gap(part)
        state.graph.meter.work += part.graph.meter.work
        bound += part.bound - 1
        searched = searched or part.searched
        schedules.append(part.objective.schedule() or [])
    if schedules:
        state.refute(bound - 1, None, searched)
        base = state.objective.windows(state.top)
        state.scheduler.by_priority(base, split.join(schedules))


def windows(problem: Problem, length: int) -> tuple[list[int], list[int]] | None:
    """Return modified release dates and deadlines (on completion), or None if they are refuted.

    Every schedule of at most `length` cycles keeps within them.
    """
    if problem.choices:
        problem = Folding(problem.capacity, problem.demand, problem.choices).restated(problem)
    return folded_windows(problem, length)


def folded_windows(problem: Problem, length: int) -> tuple[list[int], list[int]] | None:
    """Like `windows`, for a problem whose choices need no more folding."""
    graph = Graph(problem)
    found = Objective(graph, None).windows(length)
    relaxation = Relaxation(graph)
    lppa = Lppa(graph, relaxation)
    if graph.size > WHOLE_REACH:
        lppa.reach = NEAR_REACH
    if not graph.possible or not found.all_open() or relaxation.solve(found):
        return None
    return found.dates() if lppa.tighten_both_ways(found, FIXPOINT_PASSES) else None


def list_schedule(problem: Problem, priority: Sequence[int]) -> list[int] | None:
    """Return the list schedule that takes the lowest `priority`, then the lowest index, first.

    Deadlines are not looked at, and each operation has its first table. Returns None if an
    operation cannot issue even alone.
    """
    if problem.choices:
        problem = replace(problem, choices={i: own[:1] for i, own in problem.choices.items()})
    graph = Graph(problem)
    if not graph.possible:
        return None
    objective = Objective(graph, None)
    try:
        return ListScheduler(graph, objective).by_priority(objective.windows(0), priority)
    except UnplaceableError:
        return None
