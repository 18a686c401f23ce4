"""The true dependences of a loop's body, with their latencies."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.body import Body
from vliwsched.program.operation import Op


class Flow(NamedTuple):
    """A result that a node reads, ``distance`` iterations later."""

    producer: int
    consumer: int
    distance: int
    register: str
    """As the consumer names it."""
    latency: int
    """Until the consumer may issue."""
    forwards: bool
    """A bypass lets the producer's own bundle read it too."""

    @property
    def lag(self) -> int:
        """The fewest cycles between the two."""
        return 0 if self.forwards else self.latency

    @property
    def has_gap(self) -> bool:
        """Whether the result is there in its own cycle, but not in the next."""
        return self.forwards and self.latency > 1


def find_flows(body: Body, rewriter: Rewriter) -> list[Flow]:
    """List the flows between the nodes of a body."""
    timing, members, flows = rewriter.dialect.timing, set(body.nodes), []
    for node in body.nodes:
        for name, (value, distance) in node.sources.items():
            if value.node in members and value.node and name not in node.keeps:
                producer = value.node.op
                latency = timing.latency(producer, node.op, name, value.register) - node.op.delay
                pair = timing.has_bypasses and _alike(
                    producer, value.register, node.op, name, rewriter
                )
                forwards = bool(pair and timing.forwards(*pair))
                flows.append(Flow(value.node.index, node.index, distance, name, latency, forwards))
    return flows


def _alike(
    producer: Op, written: str, consumer: Op, read: str, rewriter: Rewriter
) -> tuple[Op, Op, str] | None:
    """Where a copy between two operations is gone, rename one to match the other."""
    if written == read:
        return producer, consumer, read
    if renamed := _exchanged(consumer, read, written, rewriter):
        return producer, renamed, written
    renamed = _exchanged(producer, written, read, rewriter)
    return (renamed, consumer, read) if renamed else None


def _exchanged(op: Op, old: str, new: str, rewriter: Rewriter) -> Op | None:
    """Return ``op`` with two registers exchanged, or the pairs that hold them."""
    own = max((group for group in rewriter.groups(op) if old in group), key=len, default=(old,))
    other = next((g for g in rewriter.register_class(own) if g[own.index(old)] == new), None)
    if other is None:
        return None
    names = dict(zip((*own, *other), (*other, *own), strict=True))
    return rewriter.rename(op, names, names)
