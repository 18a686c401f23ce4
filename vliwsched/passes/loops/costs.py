"""What a loop costs before and after pipelining, and whether the difference is worth its code."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.loops.expand import kernel_start
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.registers import Allocation
from vliwsched.passes.loops.trace import Trace
from vliwsched.passes.loops.trips import Run, Trips
from vliwsched.timing.paths import delayed, issue_cycles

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


class PerIteration(NamedTuple):
    """What an iteration takes. The two differ only where the hardware stalls by itself."""

    cycles: float
    packets: float

    @property
    def mean(self) -> float:
        """Both count alike."""
        return (self.cycles + self.packets) / 2


@dataclass(eq=False)
class ModuloSchedule:
    """A schedule with its registers."""

    graph: LoopGraph
    interval: int
    """The initiation interval of the body, as it is unrolled."""
    start: list[int]
    allocation: Allocation

    @cached_property
    def per_iteration(self) -> PerIteration:
        """The steady state."""
        cycles = packets = self.interval
        if self.graph.dialect.counts_packets:
            cycles, packets = self._stalled(), len({t % self.interval for t in self.start})
        return PerIteration(cycles / self.graph.body.copies, packets / self.graph.body.copies)

    def _stalled(self) -> int:
        """Time a turn of the kernel, once it has settled, on a machine that waits for operands."""
        interval, start = self.interval, self.start
        rows, turns = sorted({t % interval for t in start}), range(0, 4 * interval, interval)
        waits: dict[int, list[tuple[int, int]]] = {turn + row: [] for turn in turns for row in rows}
        for i, j, lag, distance in self.graph.essential.arcs:
            gap = start[j] + distance * interval - start[i]
            if lag > 1 and gap < interval + lag:
                for at in range(start[j] % interval, turns.stop, interval):
                    waits[at] += [(at - gap, lag)] * (at >= gap)
        times, last = delayed(waits), max(waits)
        return times[last] - times[last - interval]

    @cached_property
    def size(self) -> float:
        """Estimate the operations of the prologue, the kernel and the epilogues."""
        interval, start, exits = self.interval, self.start, self.graph.body.exits
        closing, unroll = start[exits[-1].index], self.allocation.unroll
        kernel = kernel_start(start, interval, exits[-1].index)
        prologue = sum(max(0, -((t - kernel) // interval)) for t in start)
        unfinished = sum(max(0, -((closing - t) // interval)) for t in start)
        early_exits = max(0, -((closing - kernel) // interval))
        epilogues = len(exits) * (unroll + early_exits / 2) * (unfinished + 2)
        return prologue + unroll * len(start) + epilogues

    @cached_property
    def _entry(self) -> float:
        """The cycles of the copies and invariants in front."""
        moved = sum(
            names[-1] != value.homes[1]
            for value, names in self.allocation.registers.items()
            if any(use.distance for use in self.graph.uses.get(value, ()))
        )
        return (len(self.graph.body.hoisted) + moved) / self.graph.dialect.machine.issue_width

    def time(self, run: Run) -> float:
        """Estimate a run, from the loop's entry to its exit's target."""
        body, interval = self.graph.body, self.interval
        turns, copy = divmod(run.trips - 1, body.copies)
        branch = body.exits[copy * len(body.exits) // body.copies + run.exit]
        left = self.start[branch.index]
        drain = max(t - interval * (i > branch.index) for i, t in enumerate(self.start)) - left
        registers = self.allocation.registers
        moved = any(registers.get(ref.value) != [name] for name, ref in branch.outs.items())
        aside = branch is not body.exits[-1] or self.allocation.unroll > 1
        end = left + _DRAIN * drain + bool(moved or branch.streams or (aside and not drain))
        return self._entry + (turns + (end + 1) / interval) * self.per_iteration.mean * body.copies


class Costs:
    """Weighs plans for one loop."""

    def __init__(self, trace: Trace, trips: Trips, dialect: Dialect) -> None:
        self.trips = trips
        bundles = trace.bundles
        self.per_iteration = PerIteration(len(bundles), len(bundles))
        """Of the input."""
        if dialect.counts_packets:
            cycles = issue_cycles(dialect.timing, trace.ops * 2)
            stalled = cycles[-1] - cycles[len(cycles) // 2 - 1]
            self.per_iteration = PerIteration(max(stalled, len(bundles)), trace.packets)
        self._exits = [n for n, bundle in enumerate(bundles, 1) for step in bundle if step.exit]
        self._length = len(bundles)
        self._size = max(_LEAST_SIZE, sum(map(len, bundles)))

    def before(self, run: Run) -> float:
        """The time that the input takes."""
        return (run.trips - 1 + self._exits[run.exit] / self._length) * self.per_iteration.mean

    def _ratio(self, plan: ModuloSchedule, runs: Sequence[Run]) -> float:
        return sum(map(plan.time, runs)) / sum(map(self.before, runs))

    def score(self, plan: ModuloSchedule) -> float:
        """The likely time as a share of the input's, with a price on the size of the code."""
        growth = plan.size / self._size
        return self._ratio(plan, self.trips.likely) * (1 + _PRICE_OF_A_COPY * growth)

    def pays(self, plan: ModuloSchedule) -> bool:
        """Whether the plan gains in a likely run, and loses nothing in a short one."""
        return (
            plan.per_iteration.cycles <= self.per_iteration.cycles
            and plan.per_iteration.packets <= self.per_iteration.packets
            and self.score(plan) <= 1 - _LEAST_GAIN
            and self._ratio(plan, self.trips.short) <= 1
        )
