"""Choose a block's schedule on a machine that interlocks: fewest cycles, then fewest packets.

Any order is valid there, and a stall is a cost like any other. The bound is for what the block
itself takes after its usual predecessors, whatever it would do to the code that follows. A
schedule is taken only if that code does not pay for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Final

from vliwsched.passes.conflicts import Conflicts, Terms
from vliwsched.passes.dag import Dag
from vliwsched.passes.delay_slots import shortest, tied
from vliwsched.passes.legalise import in_order, with_bypass_stalls
from vliwsched.passes.plan import Plans
from vliwsched.program.model import Block, Bundle
from vliwsched.program.operation import MEMORY
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.scheduling.solver import minimise_makespan
from vliwsched.support.budget import Budget
from vliwsched.support.classes import replace
from vliwsched.timing.edges import Arrival
from vliwsched.timing.stalls import Way

BRANCH_WORK: Final = {"quick": 100, "normal": 1200, "full": 20_000}
"""How many tasks the problems of one search over conflicts may have in all. Caps that bound the
work; the report gives the gap that is left."""


class Choice:
    """The schedules of one block among its neighbours as they are."""

    def __init__(self, plans: Plans, index: int, way: Way, cap: Callable[[Block], int]) -> None:
        """``cap`` gives what a block took in the input, which it may take again."""
        self.plans, self.index, self.cap = plans, index, cap
        self.context = plans.context
        plan = self.plan = plans[index]
        self.way = way
        carried = plans.carried(plan, 0, stores=False) if way.is_loop else ()
        self._released = self._release(way.usual_arrivals)
        self.terms = Terms(self._released, {}, carried)
        self._current = self._best = plans.blocks[index].bundles
        self._chosen: list[int] | None = None
        self.cycles = way.cycles(self._current)
        """What the best schedule so far takes, with the stalls that it causes."""
        self._timed: dict[tuple[int, ...], tuple[list[int], list[Bundle]]] = {}
        if not plan.tail and all(self._current):
            self._timed[tuple(plan.start)] = plan.start, self._current

    _cached_present: list[int] | None = None

    @property
    def present(self) -> list[int]:
        """The block's schedule, with the stalls that its usual predecessors cause."""
        if self._cached_present is None:
            plan = self.plan
            self._cached_present = tied(plan.dag, in_order(plan, plan.start, self._released))
        return self._cached_present

    def is_critical(self) -> bool:
        """Whether a chain of dependences shows that `solve` would answer with `present`."""
        start = self.present
        if not _is_forced(start, self.plan.dag.arcs, self._released):
            return False
        return not self._has_conflicts() or self._own(start) <= start[-1] + 1

    def _has_conflicts(self) -> bool:
        graph = self.plan.dag.graph
        return bool(self.terms.carried or graph.gaps or graph.deciders)

    def solve(self) -> tuple[Problem, Solution]:
        """Return the block's problem, and the schedule with which it takes the fewest cycles."""
        terms, context = self.terms, self.context
        problem = terms.applied_to(self.plan.dag.problem())
        current = self.present
        relaxed = shortest(self.plan.dag, problem, context.algorithm, context.effort, current)
        assert relaxed.start is not None and relaxed.bound is not None
        if not self._has_conflicts():
            return problem, relaxed
        best = min((self._own(start), n, start) for n, start in enumerate((current, relaxed.start)))
        conflicts = self._conflicts()
        for start in conflicts.dives(terms, relaxed.start) if best[0] > relaxed.bound else ():
            best = min(best, (self._own(start), 2, start))
            if best[0] <= relaxed.bound:
                break
        work = BRANCH_WORK[context.effort] // len(current)
        budget = Budget(1 << 60 if context.algorithm == "exact" else work)
        return problem, conflicts.search(terms, relaxed, (best[0], best[2]), self._own, budget)

    def choose(self, fastest: list[int]) -> list[int] | None:
        """Return the best schedule that keeps the promises, unless that is the current one."""
        if self.cycles == 1:
            return None
        self._offer(fastest)
        least = self._own(fastest)
        if self.cycles > least:
            for start in self._considerate():
                self._offer(start)
                if self.cycles <= least:
                    break
        if self.context.dialect.counts_packets and any(arc[2] > 1 for arc in self.plan.dag.arcs):
            self._offer(self._densest(self._packed(self._chosen or self.plan.start)))
        return self._chosen

    def _densest(self, known: list[int]) -> list[int]:
        """Return a schedule with the fewest packets, whatever they wait for."""
        dag = self.plan.dag
        arcs = [(i, j, min(lag, 1)) for i, j, lag in dag.arcs]
        if _is_forced(known, arcs, {}):
            return known
        dense = replace(dag.problem(), arcs=arcs)
        return minimise_makespan(dense, "auto", "quick", known).start or known

    def _offer(self, candidate: list[int]) -> None:
        start, bundles = self._timed_anew(candidate)
        if bundles is self._best or (rank := self._rank(bundles)) >= self._rank(self._best):
            return
        if self.context.may_grow or self._keeps_promises(bundles):
            self._chosen, self._best, self.cycles = start, bundles, rank[0]

    def _considerate(self) -> Iterator[list[int]]:
        """Yield schedules that spare more and more of the neighbours a stall."""
        plan, conflicts, tried = self.plan, self._conflicts(), [self.terms]
        for arrivals, uses in self.way.surroundings():
            rooms = self.plans.rooms(plan, uses)
            rooms.pop(len(plan.start) - 1, None)
            terms = self.terms._replace(release=self._release(arrivals), rooms=rooms)
            if terms not in tried and (solution := conflicts.solve(terms)) and solution.start:
                tried.append(terms)
                yield solution.start
                yield from conflicts.dives(terms, solution.start)

    def _rank(self, bundles: list[Bundle]) -> tuple[int, int, int]:
        packets = sum(map(bool, bundles)) if self.context.dialect.counts_packets else 0
        return self.way.cycles(bundles), self.way.own_cycles(bundles), packets

    def _keeps_promises(self, bundles: list[Bundle]) -> bool:
        """Whether no path gets longer, and no block takes more than it does now or did at first."""
        if self.way.is_slower(bundles, self._current):
            return False
        blocks, stalls, index = self.plans.blocks, self.plans.stalls, self.index
        old, near = blocks[index], {index, *stalls.ahead(index)}
        blocks[index] = old.with_bundles(bundles)
        cycles = {j: stalls.cycles(j) if j == index else stalls.cycles_after(j, near) for j in near}
        grown = {j: new for j, new in cycles.items() if new > self.cap(blocks[j])}
        blocks[index] = old
        return all(new <= stalls.cycles(j) for j, new in grown.items())

    def _release(self, arrivals: Iterable[Arrival]) -> dict[int, int]:
        return self.plan.waits([arrival for arrival in arrivals if arrival.register != MEMORY])

    def _conflicts(self) -> Conflicts:
        context = self.context
        effort = "normal" if context.effort == "full" else "quick"

        def solver(dag: Dag, problem: Problem) -> Solution:
            return shortest(dag, problem, context.algorithm, effort)

        return Conflicts(self.plan.dag, self.plan.dag.problem(), solver)

    def _own(self, start: list[int]) -> int:
        return self.way.own_cycles(self._timed_anew(start)[1])

    def _timed_anew(self, start: list[int]) -> tuple[list[int], list[Bundle]]:
        """Keep a schedule's bundles, and issue each as soon as the hardware would."""
        key = tuple(start)
        if key not in self._timed:
            start = with_bypass_stalls(self.plan, in_order(self.plan, self._packed(start), {}))
            if self.plan.dag.graph.issues:  # packing may have put a stall in a delay slot
                ways = start, in_order(self.plan, list(key), {})
                start = min((tied(self.plan.dag, way) for way in ways), key=max)
            same = start == self.plan.start and not self.plan.tail
            bundles = self._current if same else self.plan.dag.bundles(start, start[-1] + 1)
            self._timed[key] = start, bundles
        return self._timed[key]

    def _packed(self, start: list[int]) -> list[int]:
        """Number the bundles of a schedule that are not empty; a join goes with the next one."""
        nodes = zip(self.plan.dag.task_of, self.plan.dag.graph.ops, strict=True)
        real = {start[task] for task, op in nodes if op}
        numbers, count = {}, 0
        for cycle in sorted(set(start)):
            numbers[cycle] = min(count, max(0, len(real) - 1))
            count += cycle in real
        return [numbers[cycle] for cycle in start]


def _is_forced(start: list[int], arcs: list[tuple[int, int, int]], release: dict[int, int]) -> bool:
    """Whether a path is as long as a schedule. One sweep finds it, if its arcs come in order."""
    earliest = [0] * len(start)
    for task, at in release.items():
        earliest[task] = at
    for i, j, lag in arcs:
        earliest[j] = max(earliest[j], earliest[i] + lag)
    return earliest[-1] >= start[-1]
