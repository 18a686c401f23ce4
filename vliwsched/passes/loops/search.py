"""Choose the form of a loop's body, the initiation interval and the schedule that do best."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from vliwsched.passes.context import Context
from vliwsched.passes.loops import simplify
from vliwsched.passes.loops.body import MOST_STAGES, build_body, find_conflicts
from vliwsched.passes.loops.costs import Costs, ModuloSchedule
from vliwsched.passes.loops.expand import Expansion, Pipeline
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.pressure import Pressure, Relief
from vliwsched.passes.loops.registers import allocate
from vliwsched.passes.loops.trace import LeftAloneError, Trace
from vliwsched.scheduling import cyclic
from vliwsched.scheduling.cyclic import CyclicProblem, Kernel
from vliwsched.scheduling.loops import LoopSolver, delay
from vliwsched.support.budget import Budget

_LARGEST_KERNEL = 260
"""Unrolling stops at this many operations. A cap that bounds the growth of the code."""
_MOST_COPIES = 6
"""Modulo variable expansion unrolls a kernel at most so often. A cap that bounds the growth of the
code."""
_SMALL = 32
"""A body of up to this many operations is searched most thoroughly, and one of over four times as
many least. A cap that bounds the work."""
_WORK = {"quick": 200, "normal": 800, "full": 20_000}
"""The operations that the scheduler may place in vain for one problem of a loop. Caps that bound
the work."""
_RELIEF, _MOVES, _PROGRESS = 100, 40, 0.85
"""For each unit of `_WORK`, the moves that may be tried to lower register pressure; the moves of a
round for each operation; and the share of the excess below which a round earns another. Caps that
bound the work."""
_LEAST_GAIN = 0.025
"""An initiation interval is tried only if it is this much below the best so far; twice that if the
body is large. A cap that bounds the work."""
_PATIENCE = 2
"""The failures after which a problem gives way to one that allows more registers. A cap that bounds
the work."""
_LAST_FORM_MARGIN = 1.15
"""Once the work is spent, the last form is tried if the best is this far above the MII. A
judgement, not a measurement."""
_UNROLLED_MARGIN = 0.97
"""An unrolled body is tried if its MII is at most this share of what is reached. A judgement, not a
measurement."""
_POOR = 1.2
"""A schedule this far above the MII must be this much longer than its interval, or it overlaps too
little to beat -O2. A judgement, not a measurement."""
_ENOUGH_SCHEDULES = 7
"""No more are sought at one interval. A cap that bounds the work."""
_SHORT_ENOUGH = 0.04
"""Nor after one whose prologue takes less than this share of a likely run. A cap that bounds the
work."""


class Form(NamedTuple):
    """How freely a body is rewritten. Less freedom needs fewer registers."""

    rename: bool
    hoist: int
    """The most operations to move in front of the loop."""
    farthest: int
    """How many iterations a value may travel without a copy; below zero, all copies stay."""


_FORMS = Form(True, 24, 4), Form(True, 6, 1), Form(True, 0, -1), Form(False, 0, -1)
"""In the order in which they are tried. The steps between them are a judgement, not measured."""


class _Problem(NamedTuple):
    """A body's problem under one limit on the copies of a web."""

    open: CyclicProblem
    """With the flows that have a gap left undecided."""
    solver: LoopSolver


class Search:
    """The search for one loop."""

    def __init__(self, trace: Trace, costs: Costs, context: Context) -> None:
        self.trace, self.costs = trace, costs
        self.context, self.rewriter = context, context.rewriter
        self.forms = _FORMS
        self.best: tuple[ModuloSchedule, Pipeline] | None = None
        self.reason = "pipelining would not pay at the trip counts that it is likely to have"
        self.waste = Budget(2 * _WORK[context.effort])
        """The operations that may still be placed in vain, for all of the loop's problems."""
        self.moves = Budget(_RELIEF * _WORK[context.effort])
        """Those that `Relief` may still try."""
        self.lacks_registers = False
        """Registers stood in the way of the present form, so one that needs fewer may do better."""
        self.freest = self._graph(self.forms[0], 1)

    def run(self) -> tuple[ModuloSchedule, Pipeline]:
        """Return the best pipelined loop. Raises `LeftAloneError` if none pays."""
        bound = self.freest.bound.cycles
        if bound >= self.costs.per_iteration:
            raise LeftAloneError("it already runs at its bound")
        for form in self._forms():
            graph = self.freest if form is self.forms[0] else self._graph(form, 1)
            self.lacks_registers = False
            self._try(graph)
            if not self.lacks_registers:
                break
        for graph in self._unrolled(form):
            self._try(graph)
        if self.best is None:
            at_bound = ceil(bound) >= self.costs.per_iteration
            raise LeftAloneError("it already runs at its bound" if at_bound else self.reason)
        return self.best

    def _forms(self) -> Iterator[Form]:
        """Once the work is spent, only the last is left, and only where much is to gain."""
        *freer, last = self.forms
        for form in freer:
            if not self.waste:
                if self._may_gain(float(self.freest.bound.cycles) * _LAST_FORM_MARGIN):
                    break
                return
            yield form
        yield last

    def _graph(self, form: Form, copies: int) -> LoopGraph:
        rewriter = self.rewriter
        body = build_body(self.trace, copies, rewriter, form.rename)
        conflicts = find_conflicts(body, self.context)
        if form.farthest > 0:
            simplify.split_increments(body, rewriter)
        simplify.fold_inductions(body, rewriter)
        if form.farthest >= 0:
            simplify.share_bases(body, rewriter)
            simplify.bypass_copies(body, rewriter, form.farthest)
        simplify.drop_unused(body)
        if form.farthest > 0:
            simplify.fuse_increments(body, rewriter)
        simplify.hoist_invariants(body, conflicts, form.hoist)
        simplify.share_constants(body, rewriter, form.hoist + form.rename)
        return LoopGraph(body, conflicts, rewriter)

    def _unrolled(self, form: Form) -> Iterator[LoopGraph]:
        """Yield unrolled bodies whose bound is well below what has been reached."""
        size, bound = len(self.freest.body.nodes), self.freest.bound
        trips = max(run.trips for run in self.costs.trips.likely)
        for copies in () if self.trace.hardware else (2, 3, 4):
            reached = self.best[0].per_iteration if self.best else self.costs.per_iteration
            if copies * size > _LARGEST_KERNEL // 2 or 2 * copies > trips:
                return
            if bound.resource is None and reached <= bound.cycles:
                return
            if reached > ceil(bound.cycles) + 1:  # rounding up is not what holds it back
                return
            graph = self._graph(form, copies)
            if ceil(graph.bound.cycles) <= _UNROLLED_MARGIN * copies * reached:
                yield graph

    def _try(self, graph: LoopGraph) -> None:
        """Raise the interval from the MII until nothing more can be gained."""
        size, copies = len(graph.body.nodes), graph.body.copies
        most = max(1, min(_MOST_COPIES, _LARGEST_KERNEL // size))
        if self.trace.hardware:
            most = 1 << most.bit_length() - 1 if self.trace.count else 1
        least = max(graph.least_copies.values(), default=1)
        if not self._may_gain(ceil(graph.bound.cycles) / copies):
            return
        between = min(least + 1, most) if size <= _SMALL else most
        limits = sorted({1 if size > _SMALL else least, between, most}) if least <= most else []
        problems = [graph.problem(limit) for limit in limits]
        usable = [
            (ceil(bound.cycles), _Problem(open, LoopSolver(closed, self.context.effort)))
            for open in problems
            for closed, bound in [graph.without_gaps(open)]
            if bound
        ]
        first = max(1, min((bound for bound, _ in usable), default=1 << 30))
        if not problems or first > max(1, ceil(cyclic.res_mii(problems[0]).cycles)):
            self.lacks_registers |= first > ceil(graph.bound.cycles)
        failures = Budget(max(6, _WORK[self.context.effort] // max(size, 20)))
        interval, reached = first, None
        while failures and self._may_gain(interval / copies):
            for bound, problem in usable:
                if bound <= interval:
                    patience = max(
                        _PATIENCE, failures.left // 2 + (1 if size <= 4 * _SMALL else -1)
                    )
                    if problem is not usable[-1][1]:
                        patience = min(patience, _PATIENCE)
                    plans = self._plans(graph, problem, interval, most, Budget(patience), failures)
                    reached = reached or (interval if plans else None)
                    if any(map(self._accept, plans)):
                        break
            if reached and interval > reached:
                break
            room = (self.costs.per_iteration * copies - interval) / (failures.left + 2)
            interval += 1 + max((interval - first) // 3, 0 if reached else int(room))

    def _may_gain(self, interval: float) -> bool:
        """Whether an interval could pay, even if it cost nothing to enter and leave."""
        per_iteration = self.best[0].per_iteration if self.best else self.costs.per_iteration
        margin = _LEAST_GAIN * (2 if len(self.freest.body.nodes) > 4 * _SMALL else 1)
        return interval < (1 - margin) * per_iteration

    def _plans(
        self,
        graph: LoopGraph,
        problem: _Problem,
        interval: int,
        most: int,
        patience: Budget,
        failures: Budget,
    ) -> list[ModuloSchedule]:
        """Return schedules of one interval for which there are registers, the best first."""
        trips = min(run.trips for run in self.costs.trips.likely)
        plans: list[ModuloSchedule] = []
        seen: list[Kernel | None] = []
        scheduled, graph.rules.interval = False, interval
        for found in problem.solver.schedules(interval):
            count, scheduled = len(plans), scheduled or found is not None
            if found and found in seen:
                continue
            seen.append(found)
            if found and max(found.start) < (MOST_STAGES - 1) * interval:
                variants = _variants(graph, problem.solver.problem, found)
                plans += filter(None, (self._allocated(graph, each, most) for each in variants))
                if not plans:
                    plans += self._relieved(graph, problem.open, variants[0], most)
            if found is None or len(plans) == count:
                failures.spend()
                patience.spend()
                self.waste.spend(len(graph.body.nodes))
                if not patience:
                    break
                continue
            slack = (max(found.start) - interval) / (trips * interval)
            large = len(found.start) > 4 * _SMALL
            if len(plans) >= _ENOUGH_SCHEDULES or slack < _SHORT_ENOUGH or large:
                break
        self.lacks_registers |= scheduled and not plans
        return sorted(plans, key=self.costs.score)

    def _allocated(self, graph: LoopGraph, kernel: Kernel, most: int) -> ModuloSchedule | None:
        interval, start, _ = kernel
        fits = not Pressure(graph, interval, start).excess()
        if fits and (allocation := allocate(graph, interval, start, most)):
            return ModuloSchedule(graph, interval, start, allocation)
        self.reason = "too few registers are free"
        return None

    def _relieved(
        self, graph: LoopGraph, problem: CyclicProblem, kernel: Kernel, most: int
    ) -> list[ModuloSchedule]:
        """Lower the pressure of a schedule until it has registers, or stops falling."""
        moves = _MOVES * len(kernel.start)
        relief = Relief(graph, problem, kernel)
        excess = relief.pressure.excess(1)
        while self.moves.affords(moves):
            self.moves.spend(moves)
            relief.run(moves)
            if plan := self._allocated(graph, relief.kernel(), most):
                return [plan]
            excess, before = relief.pressure.excess(1), excess
            if excess >= _PROGRESS * before:
                break
        return []

    def _accept(self, plan: ModuloSchedule) -> bool:
        costs = self.costs
        if not costs.pays(plan) or (self.best and costs.score(plan) >= costs.score(self.best[0])):
            return False
        slack = plan.per_iteration > _POOR * ceil(self.freest.bound.cycles)
        if slack and max(plan.start) < _POOR * plan.interval and not self.trace.hardware:
            self.reason = "the schedules found hardly overlap its iterations"
            return False  # -O2 does as well, with an exact search and no growth
        try:
            expansion = Expansion(plan.graph, plan.interval, plan.start, plan.allocation)
            pipeline = expansion.pipeline(plan.turns)
            self._verify(pipeline)
        except LeftAloneError as error:
            self.reason, self.lacks_registers = str(error), True
            return False
        self.best = plan, pipeline
        return True

    def _verify(self, pipeline: Pipeline) -> None:
        """New registers and offsets can change what an operation needs."""
        for stretch in (*(s for p in pipeline.prologues for s in p.stretches), *pipeline.kernel):
            for bundle in filter(None, (*stretch.bundles, *stretch.epilogue)):
                if not self.context.timing.fits(bundle):
                    raise LeftAloneError("with new registers its operations do not fit together")


def _variants(graph: LoopGraph, problem: CyclicProblem, kernel: Kernel) -> list[Kernel]:
    """Return a schedule with shorter lifetimes, that with later tests too, and the schedule.

    The later the tests, the less is left for epilogues, and the fewer exits the prologue has.
    """
    interval, closing = kernel.interval, graph.body.exits[-1].index
    variants = [lazy := delay(problem, kernel, graph.sources), kernel]
    if graph.body.trace.hardware:
        variants = [delay(problem, each, [closing]) for each in variants]
    else:
        late = lazy.start
        while late[closing] + interval <= max(lazy.start) + 1:
            later = late[:]
            for i in graph.tests:
                later[i] += interval
            if cyclic.violation(problem, lazy._replace(start=later)):
                break
            late = later
        variants.insert(0, lazy._replace(start=[cycle - min(late) for cycle in late]))
    return [each for n, each in enumerate(variants) if each not in variants[:n]]


def proven_bound(graph: LoopGraph, achieved: float, effort: str) -> tuple[float, str]:
    """The fewest cycles an iteration that are not refuted, and what sets them."""
    bound, copies = graph.bound, graph.body.copies
    interval = first = max(1, ceil(bound.cycles))
    if first < round(achieved * copies):
        interval = LoopSolver(graph.essential, effort).bound(round(achieved * copies))
    if interval > first:
        bound = cyclic.rec_mii(graph.essential) or bound
    if bound.resource is not None or not bound.recurrence:
        limit = graph.dialect.resources[bound.resource or 0].name
    else:
        opcodes = [graph.body.nodes[i].op.opcode for i in bound.recurrence]
        limit = "recurrence " + " > ".join(opcodes[:8]) + " ..." * (len(opcodes) > 8)
    return interval / copies, limit + ", with the units it needs" * (interval > first)
