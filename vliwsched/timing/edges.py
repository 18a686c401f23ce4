"""Results in flight across the edges between blocks, on a machine with exposed latencies.

None is in flight when control goes to unknown code, so no walk here passes a block that calls or
may leave. An indirect jump may leave, which keeps the cases of a jump table apart.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable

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


class Use:
    """An operation, and the cycle in which it issues."""

    def __init__(self, op: Op, cycle: int) -> None:
        self.op = op
        self.cycle = cycle


Touches = dict[str, list[Use]]
"""For each register, the operations that read or write it."""


def note_use(touches: Touches, register: str, use: Use) -> None:
    """Add one to ``touches``."""
    uses = touches.get(register)
    if uses is None:
        touches[register] = [use]
    else:
        uses.append(use)


def united(all_touches: list[Touches]) -> Touches:
    """Return the uses of all. They may be shared with those, so must not be changed."""
    if len(all_touches) == 1:
        return all_touches[0]
    found: Touches = {}
    owned: set[str] = set()
    for touches in all_touches:
        for register, uses in touches.items():
            if register not in found:
                found[register] = uses
            elif register in owned:
                found[register] += uses
            else:
                found[register] = found[register] + uses
                owned.add(register)
    return found


class Arrival:
    """A result whose producer issued ``age`` cycles before a block's first."""

    def __init__(self, producer: Op, register: str, age: int) -> None:
        self.producer = producer
        self.register = register
        self.age = age

    def key(self) -> tuple[Op, str, int]:
        """Return its fields, which are equal for equal arrivals."""
        return self.producer, self.register, self.age


class ExitUses:
    """What the code after a block does in its first cycles; 0 is the cycle after its last."""

    def __init__(self, touches: Touches, drain: int, reentry: int | None = None) -> None:
        self.touches = touches
        self.drain = drain
        """The cycle by which every result must have landed."""
        self.reentry = reentry
        """The first cycle in which the block itself can start again, if that is soon."""

    def with_touches(self, touches: Touches) -> ExitUses:
        """Return the same but for those."""
        return ExitUses(touches, self.drain, self.reentry)

    def with_drain(self, drain: int) -> ExitUses:
        """Return the same but for that."""
        return ExitUses(self.touches, drain, self.reentry)

    def widened(self, other: ExitUses) -> ExitUses:
        """Return the demands of both."""
        return ExitUses(united([self.touches, other.touches]), min(self.drain, other.drain))


class Edges:
    """Answers from the blocks of ``flow`` as they are now, so the caller may change them."""

    def __init__(self, flow: ControlFlow, timing: Timing) -> None:
        self.flow = flow
        self.timing = timing
        self.horizon = timing.horizon
        self._flights: list[dict[Block, list[Arrival]]] = [{} for _ in range(timing.longest)]
        self._touches: list[dict[Block, Touches]] = [{} for _ in range(timing.longest)]
        """Both by the gap."""

    def flight_after(self, index: int, gap: int) -> list[Arrival]:
        """Return the `flight` of a block. It is kept, so must not be changed."""
        block = self.flow.blocks[index]
        flight = self._flights[gap].get(block)
        if flight is None:
            flight = self._flights[gap][block] = self.flight(block.bundles, gap)
        return flight

    def touches_in(self, index: int, gap: int) -> Touches:
        """Return the `touches` of a block. They are kept, so must not be changed."""
        block = self.flow.blocks[index]
        touches = self._touches[gap].get(block)
        if touches is None:
            touches = self._touches[gap][block] = self.touches(block.bundles, gap)
        return touches

    def behind(self, index: int) -> dict[int, int]:
        """Return the blocks whose results can reach this one, with the least gap."""
        return self.near(self.flow.predecessors[index], forward=False)

    def ahead(self, index: int, but: int | None = None) -> dict[int, int]:
        """Return the blocks that this one's results can reach, but by the edge to ``but``."""
        if not self.horizon or self._stops(index):
            return {}
        targets = self.flow.successors[index]
        return self.near(targets if but is None else [j for j in targets if j != but], forward=True)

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
        ahead = self.ahead(index, but)
        reentry = ahead.get(index) if own else ahead.pop(index, None)
        touches = united([self.touches_in(other, gap) for other, gap in ahead.items()])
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
        if register in after.touches:
            for use in after.touches[register]:
                room = max(room, self.timing.distance(producer, register, use.op) - use.cycle)
        return room

    def are_in_time(self, changed: Iterable[int]) -> bool:
        """Whether all results of these blocks, and of those just before them, land in time."""
        for i in {j for k in changed for j in (k, *self.behind(k))} if self.horizon else ():
            after = None
            for arrival in self.flight_after(i, 0):
                after = after or self.exit_uses(i)
                if self.room(arrival.producer, arrival.register, after) > arrival.age:
                    return False
        return True

    def flight(self, bundles: list[Bundle], gap: int) -> list[Arrival]:
        """Return what is still in flight ``gap`` cycles after some bundles."""
        timing, flight = self.timing, []
        for age in range(gap + 1, min(len(bundles) + gap, self.horizon) + 1):
            for op in bundles[gap - age]:
                if not op.branch and timing.landing(op) + timing.stall > age:
                    for register in results(op):
                        if timing.lasts(op, register) > age:
                            flight.append(Arrival(op, register, age))
        return flight

    def touches(self, bundles: list[Bundle], gap: int) -> Touches:
        """Return what may have to wait in some bundles that start in cycle ``gap``."""
        touches: Touches = {}
        for offset, bundle in enumerate(self.soon(bundles, gap)):
            for op in bundle:
                use = Use(op, gap + offset)
                for register in touched(op):
                    note_use(touches, register, use)
        return touches

    def soon(self, bundles: list[Bundle], gap: int) -> list[Bundle]:
        """Of bundles that start in cycle ``gap``, return what issues before the `horizon`."""
        early = bundles[: self.horizon - gap]
        if self.timing.has_delay_slots:
            for at, ops in enumerate(bundles[self.horizon - gap :], self.horizon):
                early.append([op for op in ops if at - op.delay < self.horizon])
        return early

    def near(self, first: list[int], forward: bool) -> dict[int, int]:
        """Return some blocks, and those that lie just beyond them, with the least gap."""
        gaps: dict[int, int] = {}
        links = self.flow.successors if forward else self.flow.predecessors
        pending: list[int] = []
        """Pairs of a block whose neighbours are yet to be seen, and their gap."""
        others, gap = first, 0
        while gap < self.horizon:
            for other in others:
                stops = self._stops(other)
                if (forward or not stops) and (other not in gaps or gap < gaps[other]):
                    gaps[other] = gap
                    further = gap + len(self.flow.blocks[other].bundles)
                    if further < self.horizon and not stops:
                        pending.append(other)
                        pending.append(further)
            if not pending:
                break
            gap = pending.pop()
            others = links[pending.pop()]
        return gaps

    def _drains(self, index: int) -> bool:
        """Whether unknown code may follow a block."""
        return self.flow.calls[index] or self.flow.leaves[index]

    def _stops(self, index: int) -> bool:
        """Whether no result is followed beyond a block's end."""
        return self._drains(index)
