"""Results in flight across the edges between blocks, on a machine with exposed latencies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.program.flow import Flow
from vliwsched.program.model import Block
from vliwsched.program.operation import MEMORY, Op


class Arrival(NamedTuple):
    """A result whose producer issued ``age`` cycles before a block's first."""

    producer: Op
    register: str
    age: int


class Outlook(NamedTuple):
    """What the code after a block does in its first cycles; 0 is the cycle after its last."""

    touches: dict[str, list[tuple[Op, int]]]
    """For each register, the operations that read or write it, each with its cycle."""
    drain: int
    """The cycle by which every result must have landed."""
    lap: int | None
    """The first cycle in which the block itself can start again, if that is soon."""


def results(op: Op) -> tuple[str, ...]:
    """What ``op`` can leave in flight. Across an edge, all of memory counts as one register."""
    return (*op.writes, MEMORY) if op.access and op.access.stores else op.writes


def touched(op: Op) -> tuple[str, ...]:
    """What ``op`` may have to wait for."""
    return (*op.reads, *op.writes, MEMORY) if op.access else op.reads + op.writes


class Edges:
    """Answers from ``blocks`` as they are now, so the caller may replace some as it goes."""

    def __init__(self, blocks: Sequence[Block], flow: Flow, dialect: Dialect) -> None:
        self.blocks = blocks
        self.flow = flow
        self.dialect = dialect
        machine = dialect.machine
        self.horizon = 0 if machine.interlocks else machine.longest_latency - 1
        """No result is still in flight this many cycles after its block's end."""

    def behind(self, index: int) -> dict[int, int]:
        """Return the blocks that can end shortly before this one starts, with the least gap."""
        return self._near(index, forward=False)

    def ahead(self, index: int) -> dict[int, int]:
        """Return the blocks that can start shortly after this one ends, with the least gap."""
        return self._near(index, forward=True)

    def arrivals(self, index: int, own: bool = False) -> list[Arrival]:
        """Return the results in flight when a block starts; its own, from a lap ago, if asked."""
        latency = self.dialect.machine.latency
        found = []
        for other, gap in self.behind(index).items():
            if other == index and not own:
                continue
            bundles = self.blocks[other].bundles
            for back in range(1, min(len(bundles), self.horizon - gap) + 1):
                for op in bundles[-back]:
                    if latency(op) > gap + back and not op.branch:
                        found += [Arrival(op, register, gap + back) for register in results(op)]
        return found

    def outlook(self, index: int) -> Outlook:
        """Return what other blocks do soon after this one."""
        flow = self.flow
        touches: dict[str, list[tuple[Op, int]]] = {}
        drain = 0 if self.horizon and (flow.calls[index] or flow.leaves[index]) else self.horizon
        if drain == 0:
            return Outlook(touches, 0, None)
        ahead = self.ahead(index)
        for other, gap in ahead.items():
            if other == index:
                continue
            block = self.blocks[other]
            if block.opaque or flow.calls[other] or flow.leaves[other]:
                drain = min(drain, gap + (0 if block.opaque else len(block.bundles)))
            for cycle, bundle in enumerate(block.bundles[: self.horizon - gap], gap):
                for op in bundle:
                    for register in touched(op):
                        touches.setdefault(register, []).append((op, cycle))
        return Outlook(touches, drain, ahead.get(index))

    def distance(self, producer: Op, register: str, other: Op) -> int:
        """How long after ``producer`` another operation on ``register`` may issue."""
        if register == MEMORY and other.access:
            return self.dialect.store_lags(producer)[other.access.stores]
        lag = 0
        if register in other.reads:
            lag = self.dialect.latency(producer, other, register)
        if register in other.writes:
            lag = max(lag, self.dialect.machine.overwrite_lag(producer, other))
        return lag

    def room(self, producer: Op, register: str, outlook: Outlook) -> int:
        """How many cycles of its block ``producer`` needs from its own on, for what follows."""
        room = self.dialect.machine.latency(producer) - outlook.drain
        for other, cycle in outlook.touches.get(register, ()):
            room = max(room, self.distance(producer, register, other) - cycle)
        return room

    def _near(self, index: int, forward: bool) -> dict[int, int]:
        flow = self.flow
        gaps: dict[int, int] = {}
        pending = [(index, 0)] if self.horizon else []
        while pending:
            block, gap = pending.pop()
            for other in flow.successors[block] if forward else flow.predecessors[block]:
                if (
                    gap < gaps.get(other, self.horizon)
                    and not flow.calls[block if forward else other]
                ):
                    gaps[other] = gap
                    further = gap + len(self.blocks[other].bundles)
                    if further < self.horizon and other != index:
                        pending.append((other, further))
        return gaps
