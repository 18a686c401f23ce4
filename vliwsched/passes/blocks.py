"""-O1: give each block its shortest schedule, with a proof or the gap.

A block is scheduled against its neighbours as they are, and changes only to get shorter. Inner
loops go first, so they get the slack at the edges. A block whose edge timing loosens is taken
again; so at the end each proof holds for the code that is written.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from typing import Final

from vliwsched.passes.conflicts import Conflicts, Terms
from vliwsched.passes.dag import Dag
from vliwsched.passes.delay_slots import shortest
from vliwsched.passes.interlocks import Choice
from vliwsched.passes.plan import Plan, Plans
from vliwsched.passes.state import State
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.support.budget import Budget

CARRIED_BRANCHES: Final = {"quick": 8, "normal": 48, "full": 512}
"""How many problems to solve, at each effort, for a loop that feeds itself results in flight. Caps
that bound the work; the report gives the gap that is left."""


EAGER_VISITS: Final = 16
"""A block that its neighbours have called back so often waits until all others are done; on a
machine that interlocks, where a stall could be passed round a loop for ever, it stays as it is. A
cap that bounds the work: each visit to the join of a jump table looks at every case."""


class Outcome:
    """What is known about a block's final schedule."""

    def __init__(self, plan: Plan, problem: Problem, solution: Solution, bound: int) -> None:
        self.plan = plan
        self.problem = problem
        """With the edge timing. Its makespan is the block's cycles less `Plan.tail`."""
        self.solution = solution
        self.bound = bound

    def with_plan(self, plan: Plan) -> Outcome:
        """Return the same proof for another schedule of the block."""
        return Outcome(plan, self.problem, self.solution, self.bound)


class Proof:
    """A block's best schedule, with the setting in which it was found."""

    def __init__(self, plan: Plan, outcome: Outcome | None, terms: Terms, cycles: int = 0) -> None:
        self.plan = plan
        self.outcome = outcome
        self.terms = terms
        self.cycles = cycles
        """On a machine that interlocks, what the block then took with the stalls that it caused."""


def schedule_blocks(state: State) -> None:
    """Schedule each block in place, or at -O0 only find its bound."""
    state.outcomes = {}
    visit_blocks(state, range(len(state.plans.blocks)), keep=state.context.level == 0)
    state.changed = False


def visit_blocks(state: State, indices: Iterable[int], keep: bool) -> None:
    """Find the outcomes of some blocks; unless told to ``keep`` them, with better schedules."""
    plans, outcomes, exposed = state.plans, state.outcomes, state.context.timing.exposed
    depths, edges = plans.flow.depth, plans.edges if exposed else plans.stalls
    waiting = {i for i in indices if plans.blocks[i].bundles and not plans.blocks[i].opaque}
    queue = sorted((-depths[i], i) for i in waiting)
    visits = [0] * len(depths)
    while queue:
        _, index = heapq.heappop(queue)
        waiting.remove(index)
        visits[index] += 1
        block = plans.blocks[index]
        if not (keep or any(block.bundles)) and _is_needless(plans, index):
            plans.blocks[index] = block.with_bundles([])
            outcomes.pop(index, None)
        elif exposed:
            outcomes[index] = _visit_exposed(state, index, keep or bool(block.frozen))
        else:
            stays = keep or bool(block.frozen) or visits[index] >= EAGER_VISITS
            outcomes[index] = _visit_interlocked(state, index, stays)
        if plans.blocks[index] is not block and (index in outcomes or not exposed):
            near = {*edges.behind(index), *edges.ahead(index)}
            for other in (near & outcomes.keys()) - waiting - {index}:
                waiting.add(other)
                heapq.heappush(
                    queue, (-depths[other] if visits[other] < EAGER_VISITS else 1, other)
                )


def _visit_exposed(state: State, index: int, keep: bool) -> Outcome | None:
    plans = state.plans
    plan, terms = plans[index], _terms(plans, index)
    if plans.valid:
        terms = _no_tighter_than(plan, terms)
    old = state.proved.get(id(plan.dag))
    if old and old.plan.start == plan.start and _no_looser(terms, old.terms):
        return old.outcome
    problem, solution = _solve(plans, plan, terms)
    assert solution.start is not None and solution.bound is not None
    if not keep and solution.start[-1] + 1 + terms.tail < plan.length:
        plans.place(index, solution.start, terms.tail)
    outcome = Outcome(plans[index], problem, solution, solution.bound + terms.tail)
    state.proved[id(plan.dag)] = Proof(outcome.plan, outcome, terms)
    return outcome


def _visit_interlocked(state: State, index: int, keep: bool) -> Outcome | None:
    plans, way = state.plans, state.plans.stalls.way([index])
    bundles = plans.blocks[index].bundles
    in_haste = state.context.timing.has_only_stalls and not state.context.reports
    if in_haste and len(bundles) == 1 and way.cycles(bundles) == 1:
        if known := plans.defer(index):
            state.proved.pop(id(known.dag), None)
        return None
    plan, choice = plans[index], Choice(plans, index, way, state.took)
    old = state.proved.get(id(plan.dag))
    if (
        old
        and old.plan.start == plan.start
        and old.cycles == choice.cycles
        and old.terms == choice.terms
    ):
        return old.outcome
    outcome, fastest = None, choice.present
    if not (in_haste and choice.is_critical()):
        problem, solution = choice.solve()
        assert solution.start is not None and solution.bound is not None
        outcome, fastest = Outcome(plan, problem, solution, solution.bound), solution.start
    if not keep and (start := choice.choose(fastest)):
        plans.place(index, start, 0)
        outcome = outcome and outcome.with_plan(plans[index])
    state.proved[id(plan.dag)] = Proof(plans[index], outcome, choice.terms, choice.cycles)
    return outcome


def _is_needless(plans: Plans, index: int) -> bool:
    """Whether a block of idle cycles lies between two others, and no result needs the time."""
    inner = index > 0 and plans.flow.falls[index]
    return inner and not plans.blocks[index].frozen and not plans.releases(index, -1)


def _terms(plans: Plans, index: int) -> Terms:
    plan, edges = plans[index], plans.edges
    if not (plan.slow or plan.lasting):
        return Terms(plans.releases(index, 0))
    after = edges.exit_uses(index, own=False)
    rooms = plans.rooms(plan, after)
    carried = () if after.reentry is None else plans.carried(plan, after.reentry, stores=True)
    last = len(plan.start) - 1
    tail = rooms.pop(last, 1) - 1
    if any(i == last for i, _, _ in carried):
        tail = plan.tail
    return Terms(plans.releases(index, tail), rooms, carried, tail)


def _no_tighter_than(plan: Plan, terms: Terms) -> Terms:
    """Loosen the terms to what a valid schedule shows to be enough."""
    start, length = plan.start, plan.length
    last, tail = len(start) - 1, min(terms.tail, plan.tail)
    latest = [*start[:last], length - 1 - tail]
    return Terms(
        {task: min(at, latest[task]) for task, at in terms.release.items()},
        {task: min(room, length - start[task]) for task, room in terms.rooms.items()},
        tuple([(i, j, min(lag, length - start[i] + start[j])) for i, j, lag in terms.carried]),
        tail,
    )


def _no_looser(new: Terms, old: Terms) -> bool:
    return (
        (new.carried, new.tail) == (old.carried, old.tail)
        and all(new.release.get(task, 0) >= at for task, at in old.release.items())
        and all(new.rooms.get(task, 1) >= room for task, room in old.rooms.items())
    )


def _solve(plans: Plans, plan: Plan, terms: Terms) -> tuple[Problem, Solution]:
    """Solve a block. The answer is never longer than its current schedule."""
    algorithm, effort = plans.context.algorithm, plans.context.effort
    current = plan.start
    if plan.tail != terms.tail:
        current = [*current[:-1], plan.length - 1 - terms.tail]
    plain = plan.dag.problem()
    problem = terms.applied_to(plain)
    solution = shortest(plan.dag, problem, algorithm, effort, current)
    assert solution.start is not None
    if not terms.too_late(solution.start):
        return problem, solution

    def solver(dag: Dag, problem: Problem) -> Solution:
        return shortest(dag, problem, algorithm, effort)

    def cycles(start: list[int]) -> int | None:
        return None if terms.too_late(start) else start[-1] + 1

    budget = Budget(1 << 60 if algorithm == "exact" else CARRIED_BRANCHES[effort])
    search = Conflicts(plan.dag, plain, solver).search
    return problem, search(terms, solution, (current[-1] + 1, current), cycles, budget)
