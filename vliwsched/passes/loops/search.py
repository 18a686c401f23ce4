"""Choose the form of a loop's body, the interval and the schedule that take the fewest cycles."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.context import Context
from vliwsched.passes.loops import simplify
from vliwsched.passes.loops.body import build_body
from vliwsched.passes.loops.expand import Expansion, Pipeline
from vliwsched.passes.loops.graph import Graph
from vliwsched.passes.loops.memory import MOST_STAGES, find_conflicts
from vliwsched.passes.loops.registers import Allocation, allocate
from vliwsched.passes.loops.trace import LeftAloneError, Trace
from vliwsched.passes.loops.trips import Trips
from vliwsched.scheduling import modulo

_LARGEST_KERNEL = 260
"""Unrolling stops at this many operations."""
_MOST_COPIES = 6
_WORK = {"quick": 6, "normal": 16, "full": 80}
"""How many intervals and register limits are tried for one form of a body."""


class Form(NamedTuple):
    """How freely a body is rewritten. Less freedom needs fewer registers."""

    rename: bool
    hoist: int
    """The most operations to move in front of the loop."""
    farthest: int
    """How many iterations a value may travel without a copy; below zero, all copies stay."""


class Plan(NamedTuple):
    """A schedule with its registers."""

    graph: Graph
    interval: int
    start: list[int]
    allocation: Allocation

    def cycles(self, trips: int, exit: int) -> Fraction:
        """Estimate a run of ``trips`` iterations, from the loop's entry to the exit's target."""
        body = self.graph.body
        branch = body.exits[exit]
        end = max(t - self.interval * (i > branch.index) for i, t in enumerate(self.start)) + 1
        registers = self.allocation.registers
        moved = any(registers.get(ref.value) != [name] for name, ref in branch.outs.items())
        end += bool(moved or branch.streams) + ceil(len(body.hoisted) / 3)
        end += any(
            names[-1] != value.homes[1]
            for value, names in registers.items()
            if any(use.distance for use in self.graph.uses.get(value, ()))
        )
        return Fraction((trips - 1) * self.interval, body.copies) + end


class Choice(NamedTuple):
    """The pipelined loop, and how good it is."""

    plan: Plan
    pipeline: Pipeline
    bound: Fraction
    limit: str


class Search:
    """The search for one loop."""

    def __init__(self, trace: Trace, trips: Trips, context: Context, rewriter: Rewriter) -> None:
        self.trace, self.trips = trace, trips
        self.context, self.rewriter = context, rewriter
        self.size = sum(map(len, trace.bundles))
        self.best: tuple[Plan, Pipeline] | None = None
        self.reason = "pipelining would save nothing at the trip counts that it is likely to have"
        self.freest = self._graph(self._forms()[0], 1)
        self.bound = self._lower_bound(self.freest)

    def run(self) -> Choice:
        """Return the best pipelined loop. Raises `LeftAloneError` if none pays."""
        if self.bound.cycles >= len(self.trace.bundles):
            raise LeftAloneError("it already runs at its bound")
        forms = self._forms()
        for form in forms:
            graph = self.freest if form is forms[0] else self._graph(form, 1)
            self._try(graph)
            if self.best and self.best[0].interval <= ceil(self.bound.cycles):
                break
        for graph in self._unrolled(form):
            self._try(graph)
        if self.best is None:
            raise LeftAloneError(self.reason)
        plan, pipeline = self.best
        graph = plan.graph if plan.graph.body.copies > 1 else self.freest
        bound, limit = self.proven(graph, plan.interval)
        return Choice(plan, pipeline, bound, limit)

    def proven(self, graph: Graph, achieved: int) -> tuple[Fraction, str]:
        """The least interval that is not refuted, for one iteration, and what sets it."""
        bound = self._lower_bound(graph)
        interval = first = max(1, ceil(bound.cycles))
        while interval < min(achieved, first + 3) and modulo.refutes(graph.essential, interval):
            interval += 1
        if interval > first:
            bound = modulo.recurrence_bound(graph.essential) or bound
        if bound.resource is not None:
            limit = self.context.dialect.resources[bound.resource].name
        else:
            nodes = [graph.body.nodes[i] for i in bound.recurrence]
            limit = "recurrence " + " > ".join(node.op.opcode for node in nodes[:8])
            limit += " ..." * (len(nodes) > 8) + ", and its units" * (interval > first)
        return Fraction(interval, graph.body.copies), limit

    def _forms(self) -> list[Form]:
        if self.trace.hardware:
            return [Form(True, 12, 1), Form(True, 0, -1), Form(False, 0, -1)]
        return [Form(True, 24, 4), Form(True, 0, 1), Form(True, 0, -1), Form(False, 0, -1)]

    def _graph(self, form: Form, copies: int) -> Graph:
        rewriter = self.rewriter
        body = build_body(self.trace, copies, rewriter, form.rename)
        conflicts = find_conflicts(body, self.context)
        simplify.fold_inductions(body, rewriter)
        if form.farthest >= 0:
            simplify.share_bases(body, rewriter)
            simplify.bypass_copies(body, rewriter, form.farthest)
        simplify.drop_unused(body)
        simplify.hoist_invariants(body, conflicts, form.hoist)
        return Graph(body, conflicts, self.context.dialect)

    def _lower_bound(self, graph: Graph) -> modulo.Bound:
        bound = modulo.lower_bound(graph.essential)
        if bound is None:
            raise LeftAloneError("its operations depend on each other within one bundle")
        return bound

    def _unrolled(self, form: Form) -> Iterator[Graph]:
        """Yield unrolled bodies whose bound is well below what has been reached."""
        if self.trace.hardware:
            return
        for copies in 2, 3, 4:
            reached = Fraction(len(self.trace.bundles))
            if self.best:
                reached = Fraction(self.best[0].interval, self.best[0].graph.body.copies)
            if copies * self.size > _LARGEST_KERNEL // 2 or 2 * copies > self.trips.likely:
                return
            if self.bound.resource is None and reached <= self.bound.cycles:
                return
            graph = self._graph(form, copies)
            if ceil(self._lower_bound(graph).cycles) <= Fraction(96, 100) * copies * reached:
                yield graph

    def _try(self, graph: Graph) -> None:
        """Raise the interval from the bound until a schedule pays or none can."""
        body = graph.body
        most = 1 if self.trace.hardware else min(_MOST_COPIES, _LARGEST_KERNEL // len(body.nodes))
        least = max([1, *(use.distance for uses in graph.uses.values() for use in uses)])
        if least > max(1, most):
            return
        limits = sorted({least, max(least, min(2, most)), max(least, most)})
        problems = [graph.problem(copies) for copies in limits]
        bounds = [modulo.lower_bound(problem) for problem in problems]
        usable = [(ceil(b.cycles), p) for b, p in zip(bounds, problems, strict=True) if b]
        interval = first = max(1, min((bound for bound, _ in usable), default=1 << 30))
        work = _WORK[self.context.effort]
        while work > 0 and interval < self._interval_to_beat(body.copies):
            for bound, problem in usable:
                if bound <= interval:
                    work -= 1
                    if self._schedule(graph, problem, interval, max(1, most)):
                        break
            interval += 1 + (interval - first) // 3

    def _interval_to_beat(self, copies: int) -> Fraction:
        """Few iterations may gain more from a short schedule than they lose to the interval."""
        if self.best is None:
            return Fraction(len(self.trace.bundles) * copies)
        plan = self.best[0]
        reached = Fraction(plan.interval * copies, plan.graph.body.copies)
        return min(reached, Fraction(len(self.trace.bundles) * copies))

    def _schedule(
        self, graph: Graph, problem: modulo.CyclicProblem, interval: int, most: int
    ) -> bool:
        """Try the schedules of one interval; return whether one became the best."""
        nodes = graph.body.nodes
        lazy = [
            node.index
            for node in reversed(nodes)
            if not node.needed and sum(r.value in graph.uses for r in node.sources.values()) < 2
            if any(not use.leaves for v in node.results.values() for use in graph.uses[v])
        ]
        plans = []
        for found in modulo.schedules(problem, interval):
            for start in modulo.delay(problem, interval, found, lazy), found:
                if max(start) >= (MOST_STAGES - 1) * interval:
                    continue
                allocation = allocate(graph, interval, start, self.rewriter)
                if allocation is None:
                    self.reason = "too few registers are free"
                elif allocation.unroll <= most:
                    plans.append(Plan(graph, interval, start, allocation))
            if len(plans) >= 4 or (plans and self.trips.likely * interval > 30 * max(found)):
                break
        return any(self._accept(plan) for plan in sorted(plans, key=self._cost))

    def _cost(self, plan: Plan) -> Fraction:
        """The cycles of a likely run, and a little for the size of the code."""
        stages = max(plan.start) // plan.interval
        size = plan.graph.body.copies * (plan.allocation.unroll + stages)
        return plan.cycles(self.trips.likely, self.trips.exit) * (1 + Fraction(size, 400))

    def cycles_before(self, trips: int) -> int:
        """The cycles that the input takes when its first block runs ``trips`` times."""
        bundles = self.trace.bundles
        exits = [cycle for cycle, bundle in enumerate(bundles) for step in bundle if step.exit]
        return (trips - 1) * len(bundles) + exits[self.trips.exit] + 1

    def _accept(self, plan: Plan) -> bool:
        if self.best and self._cost(plan) >= self._cost(self.best[0]):
            return False
        if plan.cycles(self.trips.least, self.trips.exit) >= self.cycles_before(self.trips.least):
            return False
        try:
            pipeline = Expansion(*plan, self.rewriter).pipeline()
            self._verify(pipeline)
        except LeftAloneError as error:
            self.reason = str(error)
            return False
        self.best = plan, pipeline
        return True

    def _verify(self, pipeline: Pipeline) -> None:
        """New registers and offsets can change what an operation needs."""
        dialect = self.context.dialect
        for stretch in (*pipeline.prologue, *pipeline.kernel):
            for bundle in (*stretch.bundles, *stretch.epilogue):
                room = [resource.capacity for resource in dialect.resources]
                for op in bundle:
                    for resource, amount in dialect.demand(op):
                        room[resource] -= amount
                if min(room) < 0 or (bundle and dialect.refusal(bundle)):
                    raise LeftAloneError("with new registers its operations do not fit together")
