"""Blocks that no pass has touched: they still hold the very operations of the original."""

from __future__ import annotations

from vliwsched.check.graph import Graph

_FEWEST_OPERATIONS = 4
"""A smaller block is quicker to run than to compare the states in front of it. An estimate."""


class Twins:
    """Equal states stay equal through such a block, so it need not be run."""

    def __init__(self, original: Graph, scheduled: Graph, hubs: list[tuple[int, int]]) -> None:
        """``hubs`` is where an indirect jump goes: see `Judge.hubs`."""
        self.original, self.scheduled, self.hubs = original, scheduled, hubs
        old = {i: [ops for ops in original.bundles(i) if ops] for i in original.order}
        first = {bundles[0][0]: i for i, bundles in old.items() if bundles}
        self._twins: dict[int, int] = {}
        self._large: set[int] = set()
        for i in scheduled.order:
            bundles = [ops for ops in scheduled.bundles(i) if ops]
            anchor = first.get(bundles[0][0]) if bundles else None
            if anchor is not None and old[anchor] == bundles:
                self._twins[i] = anchor
                if sum(map(len, bundles)) >= _FEWEST_OPERATIONS:
                    self._large.add(i)
        self.any = bool(self._twins)

    def worth_skipping(self, block: int) -> int | None:
        """Return the original of a block of the schedule, if it is unchanged and not tiny."""
        return self._twins[block] if block in self._large else None

    def successors(self, block: int, anchor: int) -> list[tuple[int, int]] | None:
        """Return where both programs go on, or None unless the two blocks are twins."""
        if self._twins.get(block) != anchor:
            return None
        old, new = self.original, self.scheduled
        pairs = []
        falls = True
        for op in old.blocks[anchor].branches:
            assert op.branch is not None
            kind, target, conditional, _ = op.branch
            here, there = new.flow.index.get(target or ""), old.flow.index.get(target or "")
            if kind == "jump" and here is not None and there is not None:
                pairs.append((here, there))
            elif kind == "jump" and here != there:
                return None
            elif kind == "indirect":
                pairs += self.hubs
            falls = falls and (conditional or kind == "call")
        return [*pairs, (new.after(block), old.after(anchor))] if falls else pairs
