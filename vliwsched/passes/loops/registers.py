"""Choose registers for a modulo schedule, by modulo variable expansion.

A value that lives longer than the initiation interval takes several registers in rotation, and the
kernel is unrolled to name them.

The unrolled kernel is a ring of cycles. Bit t of a mask says that a register holds a value from
cycle t to the next.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.body import Value
from vliwsched.passes.loops.graph import LoopGraph, index_of


class Allocation(NamedTuple):
    """The registers of each value: iteration i uses number i modulo their count."""

    unroll: int
    registers: dict[Value, list[str]]
    reserved: frozenset[str]
    """The registers whose values the loop only keeps."""


class _Life(NamedTuple):
    """When a chain of values of the first iteration is in its register."""

    chain: list[Value]
    spans: list[tuple[int, int]]
    copies: int


def allocate(
    graph: LoopGraph, interval: int, start: Sequence[int], rewriter: Rewriter
) -> Allocation | None:
    """Return an allocation, or None if the free registers are too few."""
    body = graph.body
    drained = {
        exit.index: max(t - interval * (i > exit.index) for i, t in enumerate(start))
        for exit in body.exits
    }
    lives = [_life(chain, graph, interval, start, drained) for chain in graph.chains]
    unroll = max((life.copies for life in lives), default=1)
    reserved = {name for exit in body.exits if exit.exit for name in exit.exit.live}
    reserved -= body.final.keys()
    for node in (*body.nodes, *body.hoisted):
        refs = (*node.sources.values(), *node.outs.values())
        reserved.update(value.register for value, _ in refs if value.node is None)
    for spread in True, False:
        ring = _Ring(interval, unroll, reserved, rewriter, spread)
        if ring.colour(lives, graph):
            return Allocation(unroll, ring.registers, frozenset(reserved))
    return None


def _life(
    chain: list[Value],
    graph: LoopGraph,
    interval: int,
    start: Sequence[int],
    drained: dict[int, int],
) -> _Life:
    """Beyond its uses, a value keeps its register from the loop's entry if the first iteration
    reads it there, until it has landed, and through the epilogues that hand it out."""
    head = index_of(chain[0])
    spans, copies = [], 1
    for value in chain:
        i = index_of(value)
        first, needed = start[i], start[i] + 1
        last = first + graph.timing.exposed_latency(graph.body.nodes[i].op)
        for node, distance, leaves in graph.uses[value]:
            needed = max(needed, start[node] + distance * interval + leaves)
            copies = max(copies, distance + (leaves and head < node))
            if leaves:
                last = max(last, drained[node] + distance * interval + 1)
            if distance:
                first = min(first, interval - 1)
        if value.step:
            last = max(last, first + (1 << 30))
        spans.append((first, max(last, needed)))
        copies = max(copies, -((start[head] - needed) // interval))
    if chain[0].fixed:
        return _Life(chain, spans, 1)
    return _Life(chain, spans, copies)


class _Ring:
    """First-fit colouring of lifetimes on the unrolled kernel."""

    def __init__(
        self, interval: int, unroll: int, reserved: set[str], rewriter: Rewriter, spread: bool
    ) -> None:
        self.interval, self.unroll = interval, unroll
        self.length = interval * unroll
        self.full = (1 << self.length) - 1
        self.taken = dict.fromkeys(reserved, self.full)
        self.registers: dict[Value, list[str]] = {}
        self.rewriter = rewriter
        self.spread = spread
        """Prefer unused registers, which leave the prologue and the epilogues more freedom."""

    def colour(self, lives: list[_Life], graph: LoopGraph) -> bool:
        for node in graph.body.hoisted:
            lives = lives + [_Life([v], [(0, self.length)], 1) for v in node.results.values()]
        wanted: dict[Value, str] = {}
        for exit in reversed(graph.body.exits):
            for name, ref in exit.outs.items():
                wanted.setdefault(ref.value, name)
        pending = []
        for life in sorted(lives, key=lambda life: not life.chain[0].fixed):
            copies = next(k for k in range(life.copies, self.unroll + 1) if self.unroll % k == 0)
            names = [""] * copies
            self.registers.update(dict.fromkeys(life.chain, names))
            last = life.chain[-1]
            depth = max((use.distance for use in graph.uses.get(last, ())), default=0)
            homes = {-n % copies: last.homes[n] for n in range(1, depth + 1)}
            for k in range(copies):
                mask = self._mask(life, k, copies)
                home = last.register if last.fixed else homes.get(k) or wanted.get(last)
                if last.fixed or (k in homes and home and not self.taken.get(home, 0) & mask):
                    self._assign(names, k, home or "", mask)
                else:
                    pending.append((life, names, k, mask, home))
        pending.sort(key=lambda item: (item[4] is None, *self._order(item[3])))
        for life, names, k, mask, home in pending:
            chosen = self._choose(life.chain[0].register, mask, home)
            if chosen is None:
                return False
            self._assign(names, k, chosen, mask)
        return True

    def _order(self, mask: int) -> tuple[int, int]:
        """Cut the ring at cycle 0: what crosses the cut comes first, the rest by its start."""
        return (0, -mask.bit_count()) if mask & 1 else (1, mask & -mask)

    def _mask(self, life: _Life, k: int, copies: int) -> int:
        mask = 0
        for first, last in life.spans:
            bits = (1 << min(last - first, self.length)) - 1
            for iteration in range(k, self.unroll, copies):
                mask |= bits << (first + iteration * self.interval) % self.length
        return (mask | mask >> self.length) & self.full

    def _choose(self, like: str, mask: int, home: str | None) -> str | None:
        taken = self.taken
        free = [r for (r,) in self.rewriter.alternatives((like,)) if not taken.get(r, 0) & mask]
        if not free or home in free:
            return home if free else None
        if self.spread:
            return min(free, key=lambda name: taken.get(name, 0).bit_count())
        return max(free, key=lambda name: (taken.get(name, 0) % (mask & -mask), name in taken))

    def _assign(self, names: list[str], k: int, name: str, mask: int) -> None:
        names[k] = name
        self.taken[name] = self.taken.get(name, 0) | mask
