"""Find schedules of one body, at one interval, for which there are registers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import ceil

from vliwsched.passes.loops.body import MOST_STAGES
from vliwsched.passes.loops.costs import ModuloSchedule
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.pressure import Pressure
from vliwsched.passes.loops.registers import allocate
from vliwsched.scheduling import cyclic
from vliwsched.scheduling.cyclic import Kernel
from vliwsched.scheduling.loops import LoopSolver, delay
from vliwsched.support.budget import Budget
from vliwsched.support.classes import replace

_ENOUGH_SCHEDULES = 7
"""No more are sought at one interval. A cap that bounds the work."""
_STRAYS = 4, 16
"""By how many cycles the exact search lets operations stray from their places in the input, first
and next. Chosen by trial on the benchmark kernels."""
_SEARCHES = {"quick": (8, 2), "normal": (8, 4), "full": (1 << 30, 1 << 30)}
"""How often a loop gets the first of those searches, and how often the wider ones. Measured on the
kernels, stb_image and the VEX files: no search after those of `normal` gave a schedule that had
registers. Two HVX kernels need the third and the fourth wide one."""
_MOVES = 40
"""The moves for each operation in a round of `Relief`, which takes about as long as two schedules.
A cap that bounds the work."""
_PROGRESS = 0.9
"""A round earns another if it leaves less than this share of the excess. A cap that bounds the
work."""


class Allowance:
    """How often the exact search may still take over from the heuristics, in one loop."""

    def __init__(self, effort: str) -> None:
        self.near, self.wide = map(Budget, _SEARCHES[effort])


class Kernels:
    """A body's problem, under one limit on the copies of a web.

    Attributes:
        least: Its MII, rounded up; None if it has no schedule.
        lacks_registers: Whether some schedule has had too few registers.
    """

    def __init__(
        self, graph: LoopGraph, limit: int, most: int, effort: str, fleeting: bool = False
    ) -> None:
        """The kernel may be unrolled ``most`` times. With ``fleeting``, the loads that can spare a
        unit by feeding only their own bundle do so."""
        self.graph, self.limit, self.most, self.effort = graph, limit, most, effort
        self.open = graph.problem(limit)
        """With the flows that have a gap left undecided."""
        self.problem, bound = graph.without_gaps(self.open, graph.fleeting * fleeting)
        self.least = max(1, ceil(bound.cycles)) if bound else None
        self.lacks_registers = False

    @cached_property
    def solver(self) -> LoopSolver:
        """Made on demand: a problem with fewer copies often spares it."""
        return LoopSolver(self.problem, self.effort)

    def plans(
        self, interval: int, patience: int, enough: int, work: Budget, allowance: Allowance
    ) -> list[ModuloSchedule]:
        """Return some schedules with their registers. One of up to ``enough`` cycles is the last.

        After ``patience`` heuristics have failed, the exact search has its turn, and then `Relief`.
        Each failure is charged to ``work``, by the operation.
        """
        self.graph.rules.interval, size = interval, len(self.graph.body.nodes)
        plans: list[ModuloSchedule] = []
        seen: list[Kernel] = []
        for found in self.solver.schedules(interval):
            if found and found in seen:
                continue
            if own := self._allocated(found, seen):
                plans += own
                if len(plans) >= _ENOUGH_SCHEDULES or max(own[0].start) <= enough:
                    break
            else:
                work.spend(size)
                if (patience := patience - 1) <= 0:
                    break
        settled = plans or self.solver.proofs.get(interval)
        for found in () if settled else self._exact(interval, allowance):
            if plans := self._allocated(found, seen):
                break
            work.spend(size)
        if seen and not plans:
            self.lacks_registers = True
            tightest = min(seen, key=lambda k: Pressure(self.graph, interval, k.start).excess(1))
            plans = self._relieved(self._variants(tightest)[0], work)
        return plans

    def _exact(self, interval: int, allowance: Allowance) -> Iterator[Kernel | None]:
        """Search near the input's order, whose values have registers, and then anywhere.

        A search that is not allowed counts as one that fails.
        """
        allowed = bool(allowance.near), bool(allowance.wide)
        allowance.near.spend()
        allowance.wide.spend()
        for stray, may in zip(_STRAYS, allowed, strict=True):
            if len(self.graph.tests) < len(self.graph.body.nodes):
                yield self._near(interval, stray) if may else None
        yield self.solver.search(interval) if allowed[1] else None

    def _near(self, interval: int, stray: int) -> Kernel | None:
        graph, problem = self.graph, self.problem
        nodes, length = graph.body.nodes, len(graph.body.trace.bundles) * graph.body.copies
        before, _ = cyclic.neighbours(problem, interval)
        place = cyclic.longest(before, [node.cycle * interval // length for node in nodes])
        first, *others = sorted(set(range(len(nodes))) - set(graph.tests))
        arcs = [(first, i, place[i] - place[first] - stray, 0) for i in others]
        arcs += [(i, first, place[first] - place[i] - stray, 0) for i in others]
        near = replace(problem, arcs=[*problem.arcs, *arcs])
        return LoopSolver(near, self.effort).search(interval)

    def _allocated(self, kernel: Kernel | None, seen: list[Kernel]) -> list[ModuloSchedule]:
        if kernel is None or max(kernel.start) >= (MOST_STAGES - 1) * kernel.interval:
            return []
        seen.append(kernel)
        return [plan for each in self._variants(kernel) if (plan := self._with_registers(each))]

    def _with_registers(self, kernel: Kernel) -> ModuloSchedule | None:
        graph, interval = self.graph, kernel.interval
        start = graph.landed(kernel.start)
        if Pressure(graph, interval, start).excess():
            return None
        allocation = allocate(graph, interval, start, self.most)
        return ModuloSchedule(graph, interval, start, allocation) if allocation else None

    def _relieved(self, kernel: Kernel, work: Budget) -> list[ModuloSchedule]:
        """Lower the pressure of a schedule until it has registers, or stops falling."""
        pressure, size = Pressure(self.graph, kernel.interval, kernel.start), len(kernel.start)
        relief, excess = pressure.relief(self.open, kernel), pressure.excess(2)
        while True:
            work.spend(2 * size)
            relief.run(_MOVES * size)
            if plan := self._with_registers(relief.kernel()):
                return [plan]
            excess, before = pressure.excess(2), excess
            if excess >= _PROGRESS * before or not work:
                return []

    def _variants(self, kernel: Kernel) -> list[Kernel]:
        """Return a schedule with later tests and shorter lifetimes, with only those, and as it is.

        The later the tests, the less is left for epilogues, and the fewer exits the prologue has.
        """
        graph, problem = self.graph, self.solver.problem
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
            origin = min(late)
            variants.insert(0, lazy._replace(start=[cycle - origin for cycle in late]))
        return [each for n, each in enumerate(variants) if each not in variants[:n]]
