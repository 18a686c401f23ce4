"""Results in flight across the edges between blocks, on a machine with exposed latencies.

None is in flight when control goes to unknown code, so no walk here passes a block that calls or
may leave. An indirect jump may leave, which keeps the cases of a jump table apart.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vliwsched.program.model import Block, Bundle
from vliwsched.program.operation import MEMORY, Op
from vliwsched.timing.model import UNIT, Timing, results, touched


class ControlFlow(ABC):
    """The part of `Flow` that is needed here."""

    blocks: list[Block]
    successors: list[list[int]]
    predecessors: list[list[int]]
    calls: list[bool]
    leaves: list[bool]

    @property
    @abstractmethod
    def depth(self) -> list[int]:
        """The number of loops around each block."""


Touches = dict[str, list[tuple[Op, int]]]
"""For each register, the operations that read or write it, each with its cycle."""


class Arrival(NamedTuple):
    """A result whose producer issued ``age`` cycles before a block's first."""

    producer: Op
    register: str
    age: int


class ExitUses(NamedTuple):
    """What the code after a block does in its first cycles; 0 is the cycle after its last."""

    touches: Touches
    drain: int
    """The cycle by which every result must have landed."""
    reentry: int | None = None
    """The first cycle in which the block itself can start again, if that is soon."""

    def widened(self, other: ExitUses) -> ExitUses:
        """Return the demands of both."""
        touches = {r: self.touches.get(r, []) + uses for r, uses in other.touches.items()}
        return ExitUses(self.touches | touches, min(self.drain, other.drain))


class Edges:
    """Answers from the blocks of ``flow`` as they are now, so the caller may change them."""

    def __init__(self, flow: ControlFlow, timing: Timing) -> None:
        self.flow = flow
        self.timing = timing
        self.horizon = timing.horizon
        self._flights: dict[tuple[Block, int], list[Arrival]] = {}
        self._touches: dict[tuple[Block, int], Touches] = {}

    def flight_after(self, index: int, gap: int) -> list[Arrival]:
        """Return the `flight` of a block. It is kept, so must not be changed."""
        key = self.flow.blocks[index], gap
        flight = self._flights.get(key)
        if flight is None:
            flight = self._flights[key] = self.flight(key[0].bundles, gap)
        return flight

    def touches_in(self, index: int, gap: int) -> Touches:
        """Return the `touches` of a block. They are kept, so must not be changed."""
        key = self.flow.blocks[index], gap
        touches = self._touches.get(key)
        if touches is None:
            touches = self._touches[key] = self.touches(key[0].bundles, gap)
        return touches

    def behind(self, index: int) -> dict[int, int]:
        """Return the blocks whose results can reach this one, with the least gap."""
        return self.near(self.flow.predecessors[index], forward=False)

    def ahead(self, index: int, but: int | None = None) -> dict[int, int]:
        """Return the blocks that this one's results can reach, but by the edge to ``but``."""
        if not self.horizon or self._stops(index):
            return {}
        return self.near([j for j in self.flow.successors[index] if j != but], forward=True)

    def arrivals(self, index: int, own: bool = False) -> list[Arrival]:
        """Return the results in flight when a block starts; if asked, those of its last run too."""
        return [
            arrival
            for other, gap in self.behind(index).items()
            if own or other != index
            for arrival in self.flight_after(other, gap)
        ]

    def exit_uses(self, index: int, but: int | None = None, own: bool = True) -> ExitUses:
        """Return what runs soon after a block; without ``own``, but for the block itself."""
        touches: Touches = {}
        ahead = self.ahead(index, but)
        reentry = ahead.get(index) if own else ahead.pop(index, None)
        for other, gap in ahead.items():
            for register, uses in self.touches_in(other, gap).items():
                touches.setdefault(register, []).extend(uses)
        return ExitUses(touches, self.drain(index, ahead), reentry)

    def drain(self, index: int, ahead: dict[int, int]) -> int:
        """Return the cycles from a block's end until unknown code may run, or `horizon`."""
        drain = 0 if self._drains(index) else self.horizon
        for other, gap in ahead.items():
            if self._drains(other):
                block = self.flow.blocks[other]
                drain = min(drain, gap + (0 if block.opaque else len(block.bundles)))
        return drain

    def room(self, producer: Op, register: str, after: ExitUses) -> int:
        """How many cycles of its block ``producer`` needs from its own on, for what follows."""
        stall = self.timing.stall * (register not in (MEMORY, UNIT))  # unknown code may stall
        room = self.timing.lasts(producer, register) - stall - after.drain
        for other, cycle in after.touches.get(register, ()):
            room = max(room, self.timing.distance(producer, register, other) - cycle)
        return room

    def are_in_time(self, changed: Iterable[int]) -> bool:
        """Whether all results of these blocks, and of those just before them, land in time."""
        for i in {j for k in changed for j in (k, *self.behind(k))} if self.horizon else ():
            after = None
            for op, register, age in self.flight_after(i, 0):
                after = after or self.exit_uses(i)
                if self.room(op, register, after) > age:
                    return False
        return True

    def flight(self, bundles: Sequence[Bundle], gap: int) -> list[Arrival]:
        """Return what is still in flight ``gap`` cycles after some bundles."""
        timing, flight = self.timing, []
        for age in range(gap + 1, min(len(bundles) + gap, self.horizon) + 1):
            for op in bundles[gap - age]:
                if not op.branch and timing.landing(op) + timing.stall > age:
                    for register in results(op):
                        if timing.lasts(op, register) > age:
                            flight.append(Arrival(op, register, age))
        return flight

    def touches(self, bundles: Sequence[Bundle], gap: int) -> Touches:
        """Return what may have to wait in some bundles that start in cycle ``gap``."""
        touches: Touches = {}
        for cycle, bundle in self.soon(bundles, gap):
            for op in bundle:
                for register in touched(op):
                    touches.setdefault(register, []).append((op, cycle))
        return touches

    def soon(self, bundles: Sequence[Bundle], gap: int) -> Iterable[tuple[int, Bundle]]:
        """Number from ``gap`` the bundles, and the branches, that issue before the `horizon`."""
        early = enumerate(bundles[: self.horizon - gap], gap)
        if not self.timing.has_delay_slots:
            return early
        later = enumerate(bundles[self.horizon - gap :], self.horizon)
        return [
            *early,
            *((at, [op]) for at, ops in later for op in ops if at - op.delay < self.horizon),
        ]

    def near(self, first: list[int], forward: bool) -> dict[int, int]:
        """Return some blocks, and those that lie just beyond them, with the least gap."""
        gaps: dict[int, int] = {}
        links = self.flow.successors if forward else self.flow.predecessors
        pending = [(first, 0)] if self.horizon else []
        while pending:
            others, gap = pending.pop()
            for other in others:
                stops = self._stops(other)
                if gap < gaps.get(other, self.horizon) and (forward or not stops):
                    gaps[other] = gap
                    further = gap + len(self.flow.blocks[other].bundles)
                    if further < self.horizon and not stops:
                        pending.append((links[other], further))
        return gaps

    def _drains(self, index: int) -> bool:
        """Whether unknown code may follow a block."""
        return self.flow.calls[index] or self.flow.leaves[index]

    def _stops(self, index: int) -> bool:
        """Whether no result is followed beyond a block's end."""
        return self._drains(index)
