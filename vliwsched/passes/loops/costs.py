"""What a loop costs before and after pipelining, and whether the difference is worth its code."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from vliwsched.passes.loops.counts import Turns
from vliwsched.passes.loops.expand import kernel_start
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.registers import Allocation
from vliwsched.passes.loops.trace import Trace
from vliwsched.passes.loops.trips import Run, Trips
from vliwsched.scheduling.cyclic import Arc
from vliwsched.scheduling.modulo_placer import ModuloReservationTable
from vliwsched.support.classes import dataclass

_LEAST_GAIN = 0.01
"""The share of a likely run's time that pipelining must save. A judgement, not a measurement."""
_DRAIN = 0.8
"""What is left of an epilogue's cycles once it is scheduled with what follows it. A judgement, not
a measurement."""
_PRICE_OF_A_COPY = 0.005
"""The share of a loop's time that one more copy of its body must save. A judgement, not a
measurement."""
_LEAST_SIZE = 8
"""A smaller body is priced as if it had so many operations, as its copies cost little. A judgement,
not a measurement."""


@dataclass(eq=False)
class ModuloSchedule:
    """A schedule with its registers."""

    graph: LoopGraph
    interval: int
    """The initiation interval of the body, as it is unrolled."""
    start: list[int]
    allocation: Allocation

    @property
    def per_iteration(self) -> float:
        """The cycles of an iteration in the steady state."""
        return self.interval / self.graph.body.copies

    @cached_property
    def _begun(self) -> int:
        """How often the prologue passes the body's last test."""
        closing = self.graph.body.exits[-1].index
        first = kernel_start(self.start, self.interval, closing)
        return max(0, -((self.start[closing] - first) // self.interval))

    @cached_property
    def turns(self) -> Turns | None:
        """How the kernel of a hardware loop divides its count, unless it can keep that.

        A prologue can make one test with the loop's own end, for nothing.
        """
        trace, unroll = self.graph.body.trace, self.allocation.unroll
        if (count := trace.count) and (
            trace.guarded or unroll > 1 or self._begun > (count.constant is None)
        ):
            return Turns(self._begun, unroll)
        return None

    @cached_property
    def size(self) -> float:
        """Estimate the operations of the prologue, the kernel and the epilogues."""
        interval, start, body = self.interval, self.start, self.graph.body
        closing, unroll = body.exits[-1].index, self.allocation.unroll
        kernel = kernel_start(start, interval, closing)
        prologue = sum(max(0, -((t - kernel) // interval)) for t in start)
        unfinished = sum(max(0, -((start[closing] - t) // interval)) for t in start)
        if self.turns and (count := body.trace.count):
            prologues = sum(prologue + n * len(start) for n in self.turns.peeled(count))
            return prologues + (unroll + (count.constant is None)) * len(start) + unfinished + 2
        epilogues = len(body.exits) * (unroll + self._begun / 2) * (unfinished + 2)
        return prologue + unroll * len(start) + epilogues

    @cached_property
    def _entry(self) -> float:
        """The cycles of the copies and invariants in front."""
        graph, registers = self.graph, self.allocation.registers
        moved = sum(registers[v][-1] != v.homes[1] for v in graph.depths)
        return (len(self.graph.body.hoisted) + moved) / self.graph.dialect.machine.issue_width

    def time(self, run: Run) -> float:
        """Estimate a run, from the loop's entry to its exit's target."""
        body, interval = self.graph.body, self.interval
        if body.trace.count:
            kernel = (run.trips - self._begun) * interval or 1  # or the jump past it
            return self._entry + self.tests + self._ramps + kernel
        front = 0
        if (remainder := body.trace.remainder) and remainder.allows(body.copies):
            odd = remainder.first + (run.trips - remainder.first) % body.copies
            front = self._preconditioning
            front, run = front + odd * body.trace.cycles, run._replace(trips=run.trips - odd)
            if not run.trips:
                return front
        turns, copy = divmod(run.trips - 1, body.copies)
        branch = body.exits[copy * len(body.exits) // body.copies + run.exit]
        left = self.start[branch.index]
        drain = max(t - interval * (i > branch.index) for i, t in enumerate(self.start)) - left
        registers = self.allocation.registers
        moved = any(registers.get(ref.value) != [name] for name, ref in branch.outs.items())
        aside = branch is not body.exits[-1] or self.allocation.unroll > 1
        end = left + _DRAIN * drain + bool(moved or branch.streams or (aside and not drain))
        return front + self._entry + turns * interval + end + 1

    @cached_property
    def _preconditioning(self) -> int:
        """The cycles in which the low bits of the count are tested."""
        body = self.graph.body
        tests = body.trace.remainder.tests if body.trace.remainder else ()
        return sum(len(test) + self.graph.spacing for test in tests[: body.copies.bit_length() - 1])

    @cached_property
    def _ramps(self) -> float:
        """The cycles of a prologue and an epilogue that have no test inside, and so close up."""
        start, interval, graph = self.start, self.interval, self.graph
        (exit,) = graph.body.exits
        first = kernel_start(start, interval, exit.index)
        prologue = [(n, i) for n, t in enumerate(start) for i in range(-((t - first) // interval))]
        late = [-((start[exit.index] - t) // interval) for t in start]
        epilogue = [(n, -i) for n, count in enumerate(late) for i in range(count)]
        registers = self.allocation.registers
        moved = sum(registers.get(ref.value) != [name] for name, ref in exit.outs.items())
        moves = (moved + len(exit.streams)) / graph.dialect.machine.issue_width
        if graph.in_flight:
            return max(0, first) + max(start) - start[exit.index] + moves
        return self._closed_up(prologue) + self._closed_up(epilogue) + moves

    def _closed_up(self, instances: list[tuple[int, int]]) -> int:
        """The length of a list schedule of some nodes, each of an iteration, on any registers."""
        problem = self.graph.essential
        table = ModuloReservationTable(problem, 1 + len(instances) * self.graph.timing.longest)
        arcs: dict[int, list[Arc]] = {}
        for arc in problem.arcs:
            arcs.setdefault(arc[1], []).append(arc)
        dates: dict[tuple[int, int], int] = {}
        for n, k in sorted(instances, key=lambda one: self.start[one[0]] + one[1] * self.interval):
            waits = (
                dates[i, k - d] + lag for i, _, lag, d in arcs.get(n, ()) if (i, k - d) in dates
            )
            cycle = max(waits, default=0)
            while not table.fits(n, cycle):
                cycle += 1
            table.put(n, cycle)
            dates[n, k] = cycle
        return max(dates.values(), default=-1) + 1

    @property
    def tests(self) -> int:
        """The cycles in which the count chooses the input's loop or a prologue."""
        count = self.graph.body.trace.count
        if not (self.turns and count and count.constant is None):
            return 0
        return 1 + self.turns.unroll // 2


class Costs:
    """Weighs plans for one loop."""

    def __init__(self, trace: Trace, trips: Trips) -> None:
        self.trips = trips
        bundles = trace.bundles
        self.per_iteration = trace.cycles
        """Of the input."""
        self._exits = [n for n, bundle in enumerate(bundles, 1) for step in bundle if step.exit]
        self._length = len(bundles)
        self._size = max(_LEAST_SIZE, sum(map(len, bundles)))

    def before(self, run: Run) -> float:
        """The time that the input takes."""
        return (run.trips - 1 + self._exits[run.exit] / self._length) * self.per_iteration

    def after(self, plan: ModuloSchedule, run: Run) -> float:
        """The time that the plan takes. Too small a count for it costs a test and a jump."""
        if plan.turns and run.trips < plan.turns.least:
            return self.before(run) + 2
        return plan.time(run)

    def _ratio(self, plan: ModuloSchedule, runs: Sequence[Run]) -> float:
        return sum(self.after(plan, run) for run in runs) / sum(map(self.before, runs))

    def score(self, plan: ModuloSchedule) -> float:
        """The likely time as a share of the input's, with a price on the size of the code."""
        growth = plan.size / self._size
        return self._ratio(plan, self.trips.likely) * (1 + _PRICE_OF_A_COPY * growth)

    def pays(self, plan: ModuloSchedule) -> bool:
        """Whether the plan gains in a likely run, and loses nothing in a short one."""
        short = [run for run in self.trips.short if not plan.turns or run.trips >= plan.turns.least]
        return (
            plan.per_iteration < self.per_iteration
            and self.score(plan) <= 1 - _LEAST_GAIN
            and (not short or self._ratio(plan, short) <= 1)
        )
