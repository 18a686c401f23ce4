"""Results in flight across the edges between blocks, on a machine with exposed latencies.

None is in flight when control goes to unknown code, so no walk here passes a block that calls or
may leave. An indirect jump may leave, which keeps the cases of a jump table apart.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from vliwsched.program.model import Block
from vliwsched.program.operation import Op
from vliwsched.timing.model import Timing, results, touched


class ControlFlow(Protocol):
    """The part of `Flow` that is needed here."""

    blocks: list[Block]
    successors: list[list[int]]
    predecessors: list[list[int]]
    calls: list[bool]
    leaves: list[bool]


class Arrival(NamedTuple):
    """A result whose producer issued ``age`` cycles before a block's first."""

    producer: Op
    register: str
    age: int


class ExitUses(NamedTuple):
    """What the code after a block does in its first cycles; 0 is the cycle after its last."""

    touches: dict[str, list[tuple[Op, int]]]
    """For each register, the operations that read or write it, each with its cycle."""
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

    def behind(self, index: int) -> dict[int, int]:
        """Return the blocks whose results can reach this one, with the least gap."""
        return self._near(self.flow.predecessors[index], forward=False)

    def ahead(self, index: int, but: int | None = None) -> dict[int, int]:
        """Return the blocks that this one's results can reach, but by the edge to ``but``."""
        if not self.horizon or self._drains(index):
            return {}
        return self._near([j for j in self.flow.successors[index] if j != but], forward=True)

    def arrivals(self, index: int, own: bool = False) -> list[Arrival]:
        """Return the results in flight when a block starts; if asked, those of its last run too."""
        return [
            Arrival(op, register, gap + age)
            for other, gap in self.behind(index).items()
            if own or other != index
            for op, age in self._in_flight(other, gap)
            for register in results(op)
        ]

    def exit_uses(self, index: int, but: int | None = None, own: bool = True) -> ExitUses:
        """Return what runs soon after a block; without ``own``, but for the block itself."""
        touches: dict[str, list[tuple[Op, int]]] = {}
        drain = 0 if self._drains(index) else self.horizon
        ahead = self.ahead(index, but)
        for other, gap in ahead.items():
            if own or other != index:
                block = self.flow.blocks[other]
                if self._drains(other):
                    drain = min(drain, gap + (0 if block.opaque else len(block.bundles)))
                for cycle, bundle in enumerate(block.bundles[: self.horizon - gap], gap):
                    for op in bundle:
                        for register in touched(op):
                            touches.setdefault(register, []).append((op, cycle))
        return ExitUses(touches, drain, ahead.get(index))

    def room(self, producer: Op, register: str, after: ExitUses) -> int:
        """How many cycles of its block ``producer`` needs from its own on, for what follows."""
        room = self.timing.landing(producer) - after.drain
        for other, cycle in after.touches.get(register, ()):
            room = max(room, self.timing.distance(producer, register, other) - cycle)
        return room

    def are_in_time(self, changed: Iterable[int]) -> bool:
        """Whether all results of these blocks, and of those just before them, land in time."""
        for i in {j for k in changed for j in (k, *self.behind(k))} if self.horizon else ():
            after = None
            for op, age in self._in_flight(i, 0):
                after = after or self.exit_uses(i)
                if any(self.room(op, register, after) > age for register in results(op)):
                    return False
        return True

    def _in_flight(self, index: int, gap: int) -> list[tuple[Op, int]]:
        """What is still in flight ``gap`` cycles after a block, with its age at the block's end."""
        bundles, landing = self.flow.blocks[index].bundles, self.timing.landing
        return [
            (op, age)
            for age in range(1, min(len(bundles), self.horizon - gap) + 1)
            for op in bundles[-age]
            if landing(op) > gap + age and not op.branch
        ]

    def _drains(self, index: int) -> bool:
        return self.flow.calls[index] or self.flow.leaves[index]

    def _near(self, first: list[int], forward: bool) -> dict[int, int]:
        gaps: dict[int, int] = {}
        links = self.flow.successors if forward else self.flow.predecessors
        pending = [(first, 0)] if self.horizon else []
        while pending:
            others, gap = pending.pop()
            for other in others:
                drains = self._drains(other)
                if gap < gaps.get(other, self.horizon) and (forward or not drains):
                    gaps[other] = gap
                    further = gap + len(self.flow.blocks[other].bundles)
                    if further < self.horizon and not drains:
                        pending.append((links[other], further))
        return gaps
