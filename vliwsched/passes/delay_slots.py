"""Schedule branches with delay slots: the issue and the landing are nodes at an exact distance.

The schedulers know only least distances. So they first get the problem in which a branch may issue
too early. If it does, it gets the release date that its landing asks for, which every schedule that
is no shorter keeps. So each bound still holds, and the first schedule that is tied is a shortest.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Final

from vliwsched.analysis.dependences import CONTROL, Arc, Graph
from vliwsched.isa.dialect import Dialect
from vliwsched.passes.dag import Dag
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.scheduling.solver import minimise_makespan
from vliwsched.support.classes import replace
from vliwsched.timing.reservations import ReservationTable
from vliwsched.timing.slots import issue

ROUNDS: Final = 4
"""How often a superblock is solved again for each of its branches. A cap that bounds the work."""


def add_issue(graph: Graph, dialect: Dialect, landing: int) -> list[Arc]:
    """Add the node at which a branch issues, if it has delay slots, and return that node's arcs."""
    branch, node = graph.op(landing), len(graph.ops)
    if not branch.delay:
        return []
    assert branch.branch is not None
    arcs = [(node, landing, branch.delay, CONTROL)]
    arcs += [
        (i, node, lag - branch.delay, why)
        for i, j, lag, why in graph.arcs
        if j == landing and lag > branch.delay
    ]
    for i, op in enumerate(graph.ops):
        if op is None or op.branch or i in graph.issues:
            continue
        if not dialect.may_fill(op, branch):
            arcs.append((i, node, 0, CONTROL) if i < landing else (landing, i, 1, CONTROL))
        elif (
            branch.branch.kind == "call"
            and dialect.sets_return_address(op)
            and all(j == landing for k, j, _, _ in graph.arcs if k == i)
        ):
            arcs.append((node, i, 0, CONTROL))  # its label must be near
    graph.issues[node] = landing
    graph.ops.append(issue(branch))
    graph.cycles.append(max(0, graph.cycles[landing] - branch.delay))
    return arcs


def tied(dag: Dag, start: list[int]) -> list[int]:
    """Mend a block's schedule: its branches issue where they can, and land as much later."""
    ties = _ties(dag)
    if not ties:
        return start
    landing = start[-1]
    while (mended := _issued(dag, dag.problem(), [*start[:-1], landing])) is None:
        landing += 1
        assert landing <= 2 * (start[-1] + dag.dialect.timing.longest + ties[0][2]) + len(start)
    return mended


def shortest(
    dag: Dag, problem: Problem, algorithm: str, effort: str, current: list[int] | None = None
) -> Solution:
    """Solve a block. The answer is never longer than ``current``."""
    first = solution = minimise_makespan(problem, algorithm, effort, current)
    if not dag.graph.issues or first.start is None or first.bound is None:
        return first
    start, bound = first.start, first.bound
    while (mended := _issued(dag, problem, start)) is None:
        if current and current[-1] <= start[-1]:
            mended = current
            break
        problem = _released(dag, problem, start)
        solution = minimise_makespan(problem, algorithm, effort, current)
        assert solution.start is not None and solution.bound is not None
        start, bound = solution.start, max(bound, solution.bound) if bound > start[-1] else bound
    value = mended[-1] + 1
    proof = None if bound < value else first.proof if bound == first.bound else "search"
    limit = first.limit if bound == first.bound else None
    return replace(
        solution, start=mended, value=value, bound=bound, optimal=bound == value, proof=proof,
        limit=limit,
    )  # fmt: skip


def tie_all(dag: Dag, problem: Problem, solver: Callable[[Problem], Solution]) -> list[int] | None:
    """Return a schedule of a superblock, if one is found."""
    for _ in range(1 + ROUNDS * len(dag.graph.issues)):
        start = solver(problem).start
        if start is None or not dag.graph.issues:
            return start
        if mended := _issued(dag, problem, start):
            return mended
        problem = _released(dag, problem, start)
    return None


def _ties(dag: Dag) -> list[tuple[int, int, int]]:
    """List (issue, landing, distance), as tasks."""
    graph, task_of = dag.graph, dag.task_of
    return [(task_of[i], task_of[j], graph.op(j).delay) for i, j in graph.issues.items()]


def _released(dag: Dag, problem: Problem, start: Sequence[int]) -> Problem:
    release = list(problem.release or [0] * len(start))
    for task, landing, delay in _ties(dag):
        release[task] = max(release[task], start[landing] - delay)
    return replace(problem, release=release)


def _issued(dag: Dag, problem: Problem, start: list[int]) -> list[int] | None:
    """Move each issue to where its landing wants it, and what must follow it into its slots.

    Return None if they have no room there.
    """
    start, ties = list(start), _ties(dag)
    places = {task: start[landing] - delay for task, landing, delay in ties}
    if min(places.values()) < 0:
        return None
    spans = {task: range(at, at + 1) for task, at in places.items()}
    for task, landing, _ in ties:
        for i, j, lag in problem.arcs:
            if i == task and j != landing and start[j] < places[task] + lag:
                spans[j] = range(places[task] + lag, start[landing] + 1)
    table = ReservationTable(problem.capacity)
    bundles: dict[int, list[int]] = {}

    def book(task: int) -> None:
        table.book(problem.demand[task], start[task], 1, problem.choices.get(task, ((),))[0])
        bundles.setdefault(start[task], []).append(task)

    def fits(task: int, at: int) -> bool:
        if table.lacking(problem.demand[task], at, problem.choices.get(task, ((),))[0]) is not None:
            return False
        return not problem.legal or problem.legal(sorted([*bundles.get(at, ()), task]))

    for task in range(len(start)):
        if task not in spans:
            book(task)
    for task, span in spans.items():
        start[task] = next((at for at in span if fits(task, at)), -1)
        if start[task] < 0:
            return None
        book(task)
    moved = ((i, j, lag) for i, j, lag in problem.arcs if i in spans or j in spans)
    return start if all(start[j] - start[i] >= lag for i, j, lag in moved) else None
