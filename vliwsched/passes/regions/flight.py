"""Results in flight at the entry and the exits of a trace."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from vliwsched.passes.edges import Arrival, Edges, Outlook, results, touched
from vliwsched.passes.regions.cfg import Cfg
from vliwsched.program.operation import Op


class Surroundings(NamedTuple):
    """What the code around a trace leaves in flight, and what it needs soon after each exit."""

    arrivals: list[Arrival]
    outlooks: list[Outlook]

    def widened(self, other: Surroundings) -> Surroundings:
        """Return the demands of both."""
        outlooks = []
        for one, two in zip(self.outlooks, other.outlooks, strict=True):
            touches = {r: one.touches.get(r, []) + uses for r, uses in two.touches.items()}
            outlooks.append(Outlook(one.touches | touches, min(one.drain, two.drain), None))
        return Surroundings(self.arrivals + other.arrivals, outlooks)


class Flight(Edges):
    """`Edges` for one way out of a block, with the block's own next lap counted in."""

    def __init__(self, cfg: Cfg) -> None:
        super().__init__(cfg.blocks, cfg, cfg.context.dialect)

    def beyond(self, i: int, but: int | None = None) -> Outlook:
        """Return what runs soon after a block, leaving out its edge to ``but``."""
        flow, drain = self.flow, self.horizon
        touches: dict[str, list[tuple[Op, int]]] = {}
        if not drain or flow.calls[i] or flow.leaves[i]:
            return Outlook(touches, 0, None)
        gaps: dict[int, int] = {}
        pending = [(j, 0) for j in flow.successors[i] if j != but]
        while pending:
            j, gap = pending.pop()
            if gap >= gaps.get(j, self.horizon):
                continue
            gaps[j] = gap
            block = self.blocks[j]
            for cycle, bundle in enumerate(block.bundles[: self.horizon - gap], gap):
                for op in bundle:
                    for register in touched(op):
                        touches.setdefault(register, []).append((op, cycle))
            end = gap + (0 if block.opaque else len(block.bundles))
            if block.opaque or flow.calls[j] or flow.leaves[j]:
                drain = min(drain, end)
            else:
                pending += [(k, end) for k in flow.successors[j]]
        return Outlook(touches, drain, None)

    def are_in_time(self, changed: Iterable[int]) -> bool:
        """Whether all results of these blocks, and of those just before them, land in time."""
        if not self.horizon:
            return True
        latency = self.dialect.machine.latency
        for i in {j for k in changed for j in (k, *self.behind(k))}:
            outlook = None
            for age, bundle in enumerate(reversed(self.blocks[i].bundles[-self.horizon :]), 1):
                for op in bundle:
                    if latency(op) > age and not op.branch:
                        outlook = outlook or self.beyond(i)
                        if any(self.room(op, name, outlook) > age for name in results(op)):
                            return False
        return True
