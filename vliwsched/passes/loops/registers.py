"""Choose registers for a modulo schedule, by modulo variable expansion.

A value that lives longer than the initiation interval takes several registers in rotation, and the
kernel is unrolled to name them. `lifetimes` says when each copy of a web is in use; this colours
the copies, first fit, and evicts where nothing fits.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.isa.rewriter import Group
from vliwsched.passes.loops.body import Value
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.lifetimes import Lifetimes
from vliwsched.passes.loops.webs import Web

_EVICTIONS = 3
"""For each copy of a web, how many may be evicted before a colouring fails. A cap that bounds the
work."""


class Allocation(NamedTuple):
    """The registers of each value: iteration i uses number i modulo their count."""

    unroll: int
    registers: dict[Value, list[str]]


class _Copy:
    """One copy of a web."""

    def __init__(
        self,
        web: Web,
        masks: list[int],
        choices: Sequence[Group],
        entry: Group | None,
        home: Group | None,
    ) -> None:
        self.web = web
        self.masks = masks
        """For each of its registers, when it is in use."""
        self.choices = choices
        self.entry = entry
        """Where it would need no move at the loop's entry."""
        self.home = home
        """That, or else where it would need none at an exit."""
        self.group: Group = ()
        self.evictions = 0


def allocate(graph: LoopGraph, interval: int, start: Sequence[int], most: int) -> Allocation | None:
    """Return an allocation that unrolls at most ``most`` times, if the free registers suffice."""
    lifetimes = Lifetimes(graph, interval, start)
    if lifetimes.unroll > most:
        return None
    wanted: dict[Value, str] = {}
    for exit in reversed(graph.body.exits):
        for name, ref in exit.outs.items():
            wanted.setdefault(ref.value, name)
    copies = {
        web: [_copy(graph, web, masks, k, count, wanted) for k, masks in enumerate(all_masks)]
        for web in graph.webs
        for all_masks in [lifetimes.masks(web)]
        for count in [len(all_masks)]
    }
    everything = [copy for each in copies.values() for copy in each]
    if not (_Colouring(spread=True).run(everything) or _Colouring(spread=False).run(everything)):
        return None
    registers = {
        value: [each[(i + web.phase[value]) % len(each)].group[n] for i in range(len(each))]
        for web, each in copies.items()
        for n, lane in enumerate(web.lanes)
        for value in lane
    }
    return Allocation(lifetimes.unroll, registers)


def _copy(
    graph: LoopGraph, web: Web, masks: list[int], k: int, count: int, wanted: dict[Value, str]
) -> _Copy:
    choices = graph.choices[web]
    entering, leaving = [], []
    for n, lane in enumerate(web.lanes):
        for value in lane:
            for back in range(1, graph.depths.get(value, 0) + 1):
                if (web.phase[value] - back) % count == k:
                    entering.append((n, value.homes[back]))
            if value in wanted:
                leaving.append((n, wanted[value]))
    entry, exit = (
        next((group for n, name in places for group in choices if group[n] == name), None)
        for places in (entering, leaving)
    )
    return _Copy(web, masks, choices, entry, entry or exit)


class _Colouring:
    """One attempt."""

    def __init__(self, spread: bool) -> None:
        self.spread = spread
        """Prefer unused registers, which leave the prologue and the epilogues more freedom.
        Otherwise pack tightly, and evict."""
        self.taken: dict[str, int] = {}
        self.holders: dict[str, list[tuple[_Copy, int]]] = {}

    def run(self, copies: list[_Copy]) -> bool:
        """Give each copy its `group`."""
        pending = []
        for copy in sorted(copies, key=lambda copy: not copy.web.fixed):
            group = copy.web.like if copy.web.fixed else copy.entry
            if group and (copy.web.fixed or self._is_free(copy, group)):
                self._put(copy, group)
            else:
                pending.append(copy)
        queue = deque(sorted(pending, key=_order))
        budget = 0 if self.spread else _EVICTIONS * len(copies)
        while queue:
            copy = queue.popleft()
            group = self._choose(copy)
            if group is None:
                group = self._cheapest(copy) if budget > 0 else None
                if group is None:
                    return False
                for rival in self._rivals(copy, group):
                    self._take(rival)
                    queue.appendleft(rival)
                    budget -= 1
            self._put(copy, group)
        return True

    def _is_free(self, copy: _Copy, group: Group) -> bool:
        taken, masks = self.taken, copy.masks
        if len(group) == 1:
            return not taken.get(group[0], 0) & masks[0]
        return not any(taken.get(name, 0) & mask for name, mask in zip(group, masks, strict=True))

    def _choose(self, copy: _Copy) -> Group | None:
        if copy.home and self._is_free(copy, copy.home):
            return copy.home
        taken, first = self.taken, copy.masks[0] & -copy.masks[0]
        free = [group for group in copy.choices if self._is_free(copy, group)]
        if self.spread:
            return min(free, key=lambda group: taken.get(group[0], 0).bit_count(), default=None)
        return max(free, key=lambda g: (taken.get(g[0], 0) % first, g[0] in taken), default=None)

    def _rivals(self, copy: _Copy, group: Group) -> list[_Copy]:
        pairs = zip(group, copy.masks, strict=True)
        held = (c for name, mask in pairs for c, used in self.holders.get(name, ()) if used & mask)
        return list(dict.fromkeys(held))

    def _cheapest(self, copy: _Copy) -> Group | None:
        """The registers whose holders are the fewest, and have been evicted least often."""
        prices = [
            (sum(len(rival.masks) + rival.evictions for rival in rivals), n)
            for n, group in enumerate(copy.choices)
            for rivals in [self._rivals(copy, group)]
            if not any(rival.web.fixed for rival in rivals)
        ]
        return copy.choices[min(prices)[1]] if prices else None

    def _put(self, copy: _Copy, group: Group) -> None:
        copy.group = group
        for name, mask in zip(group, copy.masks, strict=True):
            self.taken[name] = self.taken.get(name, 0) | mask
            self.holders.setdefault(name, []).append((copy, mask))

    def _take(self, copy: _Copy) -> None:
        copy.evictions += 1
        for name, mask in zip(copy.group, copy.masks, strict=True):
            self.taken[name] &= ~mask
            self.holders[name].remove((copy, mask))


def _order(copy: _Copy) -> tuple[int, ...]:
    """Those with few choices come first. Then cut the kernel's ring at cycle 0: what crosses the
    cut comes before the rest, and that by its start."""
    mask = copy.masks[0] | copy.masks[-1]
    place = (0, -mask.bit_count()) if mask & 1 else (1, mask & -mask)
    return len(copy.choices), copy.home is None, *place
