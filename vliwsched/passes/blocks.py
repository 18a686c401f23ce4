"""-O1: give each block its shortest schedule, with a proof or the gap.

A block is scheduled against its neighbours as they are, and changes only to get shorter. Inner
loops go first, so they get the slack at the edges. A block whose edge timing loosens is taken
again; so at the end each proof holds for the code that is written.
"""

from __future__ import annotations

import heapq
from dataclasses import replace
from typing import NamedTuple

from vliwsched.passes.context import Context
from vliwsched.passes.plan import Plan, Plans
from vliwsched.passes.state import State
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.scheduling.solver import minimise_makespan
from vliwsched.support.budget import Budget

CARRIED_BRANCHES = {"quick": 8, "normal": 48, "full": 512}
"""How many problems to solve, at each effort, for a loop that feeds itself results in flight. Caps
that bound the work; the report gives the gap that is left."""


EAGER_VISITS = 16
"""A block that its neighbours have called back so often waits until all others are done. A cap
that bounds the work: each visit to the join of a jump table looks at every case."""


class EdgeTiming(NamedTuple):
    """What a block's edges ask of its tasks."""

    release: dict[int, int]
    rooms: dict[int, int]
    """The cycles that a task needs from its own to the block's end."""
    carried: list[tuple[int, int, int]]
    """(producer, consumer, lag) carried from one iteration of a loop to the next."""
    tail: int


class Outcome(NamedTuple):
    """What is known about a block's final schedule."""

    plan: Plan
    problem: Problem
    """With the edge timing. Its makespan is the block's length less `Plan.tail`."""
    solution: Solution
    bound: int

    @property
    def optimal(self) -> bool:
        """Whether no schedule of the block is shorter."""
        return self.bound == self.plan.length


def schedule_blocks(state: State) -> None:
    """Schedule each block in place, or at -O0 only find its bound."""
    plans, known, keep = state.plans, state.proved, state.context.level == 0
    depths = plans.flow.depth
    waiting = {i for i, block in enumerate(plans.blocks) if block.bundles and not block.opaque}
    queue = sorted((-depths[i], i) for i in waiting)
    outcomes: dict[int, Outcome] = {}
    visits = [Budget(EAGER_VISITS) for _ in depths]
    while queue:
        _, index = heapq.heappop(queue)
        waiting.remove(index)
        visits[index].spend()
        block = plans.blocks[index]
        if not (keep or any(block.bundles)) and _is_needless(plans, index):
            plans.blocks[index] = block.with_bundles([])
            outcomes.pop(index, None)
            continue
        plan, timing = plans[index], _timing(plans, index)
        if plans.valid:
            timing = _no_tighter_than(plan, timing)
        old = known.get(id(plan.dag))
        if old and old[1].plan.start == plan.start and _no_looser(timing, old[0]):
            outcomes[index] = old[1]
            continue
        problem, solution = _solve(plan, timing, plans.context)
        assert solution.start is not None and solution.bound is not None
        if not (keep or block.frozen):
            start = solution.start
            if plans.context.dialect.counts_packets:
                from vliwsched.passes.packets import fewest_packets

                start = fewest_packets(plan, start, plans.context)
            shorter = start[-1] + 1 + timing.tail < plan.length
            if shorter or (plans.context.dialect.counts_packets and start != plan.start):
                near = {*plans.edges.behind(index), *plans.edges.ahead(index)}
                plans.place(index, start, timing.tail)
                for other in (near & outcomes.keys()) - waiting - {index}:
                    waiting.add(other)
                    heapq.heappush(queue, (-depths[other] if visits[other] else 1, other))
        outcomes[index] = Outcome(plans[index], problem, solution, solution.bound + timing.tail)
        known[id(plan.dag)] = timing, outcomes[index]
    state.outcomes, state.changed = outcomes, False


def _is_needless(plans: Plans, index: int) -> bool:
    """Whether a block of idle cycles lies between two others, and no result needs the time."""
    inner = index > 0 and plans.flow.falls[index]
    return inner and not plans.blocks[index].frozen and not plans.releases(index, -1)


def _timing(plans: Plans, index: int) -> EdgeTiming:
    plan, edges = plans[index], plans.edges
    if not edges.horizon:
        return EdgeTiming({}, {}, [], 0)
    if not (plan.slow or plan.lasting):
        return EdgeTiming(plans.releases(index, 0), {}, [], 0)
    after = edges.exit_uses(index, own=False)
    rooms = plans.rooms(plan, after)
    carried = []
    if after.reentry is not None:
        graph, task_of = plan.dag.graph, plan.dag.task_of
        for task, op, register in plan.slow:
            for j in graph.first_reads.get(register, []) + graph.first_writes.get(register, []):
                lag = edges.timing.distance(op, register, graph.op(j)) - after.reentry
                if lag > 1:
                    carried.append((task, task_of[j], lag))
    last = len(plan.start) - 1
    tail = rooms.pop(last, 1) - 1
    if any(i == last for i, _, _ in carried):
        tail = plan.tail
    return EdgeTiming(plans.releases(index, tail), rooms, carried, tail)


def _no_tighter_than(plan: Plan, timing: EdgeTiming) -> EdgeTiming:
    """Loosen the timing to what a valid schedule shows to be enough."""
    start, length = plan.start, plan.length
    last, tail = len(start) - 1, min(timing.tail, plan.tail)
    latest = [*start[:last], length - 1 - tail]
    return EdgeTiming(
        {task: min(at, latest[task]) for task, at in timing.release.items()},
        {task: min(room, length - start[task]) for task, room in timing.rooms.items()},
        [(i, j, min(lag, length - start[i] + start[j])) for i, j, lag in timing.carried],
        tail,
    )


def _no_looser(new: EdgeTiming, old: EdgeTiming) -> bool:
    return (
        (new.carried, new.tail) == (old.carried, old.tail)
        and all([new.release.get(task, 0) >= at for task, at in old.release.items()])
        and all([new.rooms.get(task, 1) >= room for task, room in old.rooms.items()])
    )


def _problem(plan: Plan, timing: EdgeTiming) -> Problem:
    last = len(plan.start) - 1
    release = [timing.release.get(t, 0) for t in range(last + 1)] if timing.release else None
    slack = 1 + timing.tail
    exits = [(task, last, room - slack) for task, room in timing.rooms.items() if room > slack]
    return plan.dag.problem(release, exits)


def _solve(plan: Plan, timing: EdgeTiming, context: Context) -> tuple[Problem, Solution]:
    """Solve a block. The answer is never longer than its current schedule."""
    current = plan.start
    if plan.tail != timing.tail:
        current = [*current[:-1], plan.length - 1 - timing.tail]
    problem = _problem(plan, timing)
    solution = minimise_makespan(problem, context.algorithm, context.effort, current)
    if timing.carried and _too_late(solution, timing):
        solution = _keep_carried(plan, timing, context, current, solution)
    return problem, solution


def _too_late(solution: Solution, timing: EdgeTiming) -> tuple[int, int, int] | None:
    start = solution.start
    assert start is not None
    length = start[-1] + 1 + timing.tail
    return next(((i, j, w) for i, j, w in timing.carried if length - start[i] + start[j] < w), None)


def _keep_carried(
    plan: Plan, timing: EdgeTiming, context: Context, best: list[int], relaxed: Solution
) -> Solution:
    """Branch and bound over a loop's own edge, whose lags depend on the length.

    Where a result comes too late for the next turn, either its consumer starts later than it
    does now, or its producer stays that much further from the end.
    """
    last = len(best) - 1
    budget = Budget(CARRIED_BRANCHES[context.effort])
    open_bounds = []
    pending = [(timing, relaxed)]
    while pending:
        timing, solution = pending.pop()
        assert solution.start is not None and solution.bound is not None
        if solution.bound > best[-1]:
            continue
        late = _too_late(solution, timing)
        if late is None or not (budget or context.algorithm == "exact"):
            open_bounds.append(solution.bound)
            if late is None and solution.start[-1] < best[-1]:
                best = solution.start
            continue
        i, j, lag = late
        branches = [timing._replace(release={**timing.release, j: solution.start[j] + 1})]
        if i != last:
            branches.append(timing._replace(rooms={**timing.rooms, i: lag - solution.start[j]}))
        for branch in branches:
            budget.spend()
            answer = minimise_makespan(_problem(plan, branch), context.algorithm, context.effort)
            pending.append((branch, answer))
    assert relaxed.bound is not None
    value = best[-1] + 1
    bound = max(relaxed.bound, min([value, *open_bounds]))
    proof = None if bound < value else "bound" if bound == relaxed.bound else "search"
    return replace(
        relaxed,
        start=best,
        value=value,
        bound=bound,
        optimal=bound == value,
        proof=proof,
        limit=relaxed.limit if bound == relaxed.bound else None,
    )
