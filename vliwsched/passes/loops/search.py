"""Choose the form of a loop's body, the initiation interval and the schedule that do best."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from math import ceil

from vliwsched.passes.context import Context
from vliwsched.passes.loops.body import MOST_STAGES
from vliwsched.passes.loops.costs import Costs, ModuloSchedule
from vliwsched.passes.loops.expand import Expansion, Pipeline
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.kernels import Allowance, Kernels
from vliwsched.passes.loops.rewrites import FORMS, Form, Rewrites
from vliwsched.passes.loops.trace import LeftAloneError, Trace
from vliwsched.scheduling import cyclic
from vliwsched.scheduling.loops import LoopSolver
from vliwsched.support.budget import Budget
from vliwsched.timing.paths import turn_cycles

_LARGEST_KERNEL = 260
"""Unrolling stops at this many operations. A cap that bounds the growth of the code."""
_MOST_COPIES = 6
"""Modulo variable expansion unrolls a kernel at most so often. A cap that bounds the growth of the
code."""
_SMALL = 32
"""A body of up to this many operations is searched most thoroughly, and one of over four times as
many least. A cap that bounds the work."""
_WORK = {"quick": 500, "normal": 3000, "full": 40_000}
"""The operations that may be scheduled in vain for one form of a loop's body; twice as many for
all. Caps that bound the work."""
_LEAST_GAIN = 0.025
"""An initiation interval is tried only if it is this much below the best so far; twice that if the
body is large. A cap that bounds the work."""
_PATIENCE = 2, 6
"""The heuristics that may fail at one interval: for a large body or while a problem with more
registers is left, and otherwise. Caps that bound the work."""
_LAST_FORM_MARGIN = 1.15
"""Once the work is spent, the last form is tried if the best is this far above the MII. A
judgement, not a measurement."""
_UNROLLED_MARGIN = 0.97
"""An unrolled body is tried if its MII is at most this share of what is reached. A judgement, not a
measurement."""
_POOR = 1.2
"""A schedule this far above the MII must be this much longer than its interval, or it overlaps too
little to beat -O2. A judgement, not a measurement."""
_SHORT_ENOUGH = 0.04
"""No more schedules are sought after one whose prologue takes less than this share of a likely run.
A cap that bounds the work."""


class Search:
    """The search for one loop."""

    def __init__(self, trace: Trace, costs: Costs, context: Context) -> None:
        self.trace, self.costs, self.context = trace, costs, context
        self.rewrites = Rewrites(trace, context)
        self.best: tuple[ModuloSchedule, Pipeline] | None = None
        self.reason = "pipelining would not pay at the trip counts that it is likely to have"
        self.waste = Budget(2 * _WORK[context.effort])
        """The operations that may still be scheduled in vain."""
        self.allowance = Allowance(context.effort)
        self.lacks_registers = False
        """Registers stood in the way of the present form, so one that needs fewer may do better."""
        self.freest = self.rewrites.graph(FORMS[0])
        self._tried: set[tuple[int, int, bool, bool]] = set()

    def run(self) -> tuple[ModuloSchedule, Pipeline]:
        """Return the best pipelined loop. Raises `LeftAloneError` if none pays."""
        bound = self.freest.bound.cycles
        if self.trace.hints.interval:
            return self._as_asked(self.trace.hints.interval)
        if bound >= self.costs.per_iteration:
            raise LeftAloneError("it already runs at its bound")
        for form in self._forms():
            if self._try(self.rewrites.graph(form)) and not self.lacks_registers:
                break
        for graph in chain(self._preconditioned(form), self._unrolled(form)):
            self._try(graph)
        for graph in self._reading_old_values():
            self._try(graph)
        if self.best is None:
            at_bound = ceil(bound) >= self.costs.per_iteration
            raise LeftAloneError("it already runs at its bound" if at_bound else self.reason)
        return self.best

    def _as_asked(self, interval: int) -> tuple[ModuloSchedule, Pipeline]:
        """Pipeline at the user's interval, whether that pays or not."""
        asked = f"its hint or pragma asks for an interval of {interval}"
        if interval >= self.costs.per_iteration:
            raise LeftAloneError(f"{asked}, and it takes {self.costs.per_iteration} as it is")
        self.reason = f"its bound is {ceil(self.freest.bound.cycles)}"
        for form in FORMS if interval >= self.freest.bound.cycles else ():
            self.reason, graph = "no such schedule was found", self.rewrites.graph(form)
            self.allowance = Allowance("full")
            self._at(interval, self._problems(graph), Budget(_WORK[self.context.effort]))
            if self.best:
                return self.best
        raise LeftAloneError(f"{asked}, but {self.reason}")

    def _forms(self) -> Iterator[Form]:
        """Once the work is spent, only the last is left, and only where much is to gain.

        A large body first keeps the copies that spare it an unrolled kernel.
        """
        first, *freer, last = FORMS
        if len(self.freest.body.nodes) > _SMALL and max(self.freest.least_copies.values()) > 1:
            first = first._replace(farthest=1)
        for form in first, *freer:
            if not self.waste:
                if self._may_gain(float(self.freest.bound.cycles) * _LAST_FORM_MARGIN):
                    break
                return
            yield self.rewrites.affordable(form)
        yield last

    def _preconditioned(self, form: Form) -> Iterator[LoopGraph]:
        """Yield ever more iterations with one test, while its branch sets the interval."""
        size, bound = len(self.freest.body.nodes), self.freest.bound
        trips, copies = max(run.trips for run in self.costs.trips.likely), 2
        while self.trace.tests_once(copies) and 2 * copies <= trips:
            if self.best and 2 * self.best[0].graph.body.copies < copies:
                return
            interval = self.best[0].interval if self.best else self.costs.per_iteration - 1
            if interval > self.freest.spacing or copies * size > _LARGEST_KERNEL // 2:
                return
            if bound.resource is None and 2 * interval <= copies * bound.cycles:
                return
            yield self.rewrites.graph(form, copies)
            copies *= 2

    def _unrolled(self, form: Form) -> Iterator[LoopGraph]:
        """Yield bodies whose kernels are longer, if their bound is well below what is reached."""
        size, bound = len(self.freest.body.nodes), self.freest.bound
        trips = max(run.trips for run in self.costs.trips.likely)
        if self.waste and not self.lacks_registers and form.farthest == 1:
            yield self.rewrites.graph(form._replace(farthest=FORMS[0].farthest))
        for copies in () if self.trace.hardware else (2, 3, 4):
            reached = self.best[0].per_iteration if self.best else self.costs.per_iteration
            if copies * size > _LARGEST_KERNEL // 2 or 2 * copies > trips:
                return
            if bound.resource is None and reached <= bound.cycles:
                return
            if reached > ceil(bound.cycles) + 1:  # rounding up is not what holds it back
                return
            graph = self.rewrites.graph(form, copies)
            if ceil(graph.bound.cycles) <= _UNROLLED_MARGIN * copies * reached:
                yield graph

    def _reading_old_values(self) -> Iterator[LoopGraph]:
        """Where latencies are exact, results in flight need no register. That comes last, since
        such a prologue and epilogue cannot close up."""
        least = max(ceil(self.freest.bound.cycles), self.freest.spacing)
        for form in (FORMS[0], FORMS[2]) if self.context.timing.exact else ():
            if self.waste and self._may_gain(least):
                modest = self.rewrites.affordable(form)
                graph = self.rewrites.graph(modest._replace(old_values=True))
                yield from [graph] * bool(graph.in_flight)

    def _try(self, graph: LoopGraph) -> bool:
        """Look for the least interval of a body, unless one like it has been tried.

        The MII comes first. After that each interval lies a third of the way from the last that
        failed to the last that did not.
        """
        body, effort = graph.body, self.context.effort
        size, copies = len(body.nodes), body.copies
        if (key := (size, len(body.hoisted), body.renamed, body.old_values)) in self._tried:
            return False
        if copies > 1 and self.trace.hints.nounroll:
            return False
        self._tried.add(key)
        self.lacks_registers = False
        if not self._may_gain(ceil(graph.bound.cycles) / copies):
            return True
        problems = self._problems(graph)
        interval = low = min((each.least or 0 for each in problems), default=1 << 30)
        if not problems or low > max(1, ceil(cyclic.res_mii(problems[0].problem).cycles)):
            self.lacks_registers = low > max(ceil(graph.bound.cycles), graph.spacing)
        high, work, unpaid = self.costs.per_iteration * copies, Budget(_WORK[effort]), 0
        while work and low < high and unpaid < 2 and self._may_gain(low / copies):
            found = (
                self._at(interval, problems, work) if self._may_gain(interval / copies) else True
            )
            if found or (found is not None and interval > low):
                high = interval
            else:
                low, unpaid = interval + 1, unpaid + (found is not None)
            interval = low if unpaid else low + (high - low) // 3
        self.waste.spend(_WORK[effort] - work.left)
        return True

    def _problems(self, graph: LoopGraph) -> list[Kernels]:
        """The problems that have a schedule, with fewer copies of a web first."""
        size = len(graph.body.nodes)
        most = max(1, min(_MOST_COPIES, _LARGEST_KERNEL // size))
        if self.trace.hardware:
            most = 1 << most.bit_length() - 1 if self.trace.count else 1
        least = max(graph.least_copies.values(), default=1)
        limits = {least, min(least + 1, most), most} if size <= _SMALL else {1, most}
        problems = [Kernels(graph, limit, most, self.context.effort) for limit in sorted(limits)]
        if graph.fleeting:
            problems.append(Kernels(graph, most, most, self.context.effort, fleeting=True))
        return [each for each in problems if each.least] if least <= most else []

    def _at(self, interval: int, problems: list[Kernels], work: Budget) -> bool | None:
        """Return whether a schedule of this interval is the best now; None if there is none."""
        trips, found = min(run.trips for run in self.costs.trips.likely), None
        for problem in (each for each in problems if interval >= (each.least or 0) and work):
            size = len(problem.graph.body.nodes)
            patience = _PATIENCE[problem.limit == problem.most and size <= 2 * _SMALL]
            slack = MOST_STAGES if size > 4 * _SMALL else _SHORT_ENOUGH * trips
            enough = int(interval * (1 + slack))
            plans = problem.plans(interval, patience, enough, work, self.allowance)
            if any(map(self._accept, sorted(plans, key=self.costs.score))):
                return True
            found = False if plans else found
            if problem.lacks_registers and not plans:
                self.reason, self.lacks_registers = "too few registers are free", True
                if size > _SMALL:  # longer lifetimes will not help
                    break
        return found

    def _may_gain(self, interval: float) -> bool:
        """Whether an interval could pay, even if it cost nothing to enter and leave."""
        per_iteration = self.best[0].per_iteration if self.best else self.costs.per_iteration
        margin = _LEAST_GAIN * (2 if len(self.freest.body.nodes) > 4 * _SMALL else 1)
        return interval < (1 - margin) * per_iteration

    def _accept(self, plan: ModuloSchedule) -> bool:
        costs, asked = self.costs, self.trace.hints.interval
        if not (asked or costs.pays(plan)):
            return False
        if self.best and costs.score(plan) >= costs.score(self.best[0]):
            return False
        slack = not asked and plan.per_iteration > _POOR * max(
            ceil(self.freest.bound.cycles), self.freest.spacing
        )
        flat = max(plan.start) < _POOR * plan.interval
        if (
            slack
            and flat
            and not (self.trace.hardware or self.trace.reach or plan.graph.body.crossed)
        ):
            self.reason = "the schedules found hardly overlap its iterations"
            return False  # -O2 does as well, with an exact search and no growth
        try:
            expansion = Expansion(plan.graph, plan.interval, plan.start, plan.allocation)
            pipeline = expansion.pipeline(plan.turns)
            self._verify(pipeline, plan.interval * plan.allocation.unroll)
        except LeftAloneError as error:
            self.reason, self.lacks_registers = str(error), True
            return False
        self.best = plan, pipeline
        return True

    def _verify(self, pipeline: Pipeline, cycles: int) -> None:
        """New registers and offsets can change what an operation needs, and what it waits for."""
        kernel = [bundle for stretch in pipeline.kernel for bundle in stretch.bundles]
        if turn_cycles(self.context.timing, kernel) > cycles:
            raise LeftAloneError("with new registers its kernel would stall")
        for stretch in (*(s for p in pipeline.prologues for s in p.stretches), *pipeline.kernel):
            for bundle in filter(None, (*stretch.bundles, *stretch.epilogue)):
                if not self.context.timing.fits(bundle):
                    raise LeftAloneError("with new registers its operations do not fit together")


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
