"""Blocks that do by themselves what a block of the original does."""

from __future__ import annotations

from vliwsched.check.blocks import block_fault
from vliwsched.check.graph import Graph
from vliwsched.check.setting import Setting
from vliwsched.program.model import Block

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
                self._pair(i, anchor)
        self.any = bool(self._twins)
        """Whether some block still holds the very operations of the original."""

    def add_reordered(self, setting: Setting) -> None:
        """Pair the blocks of one label that only differ in their order, and are proved equal."""
        index = self.original.flow.index
        for i in self.scheduled.order:
            block = self.scheduled.blocks[i]
            anchor = index.get(block.labels[0]) if block.labels else None
            if anchor is None or i in self._twins or block.opaque:
                continue
            old = self.original.blocks[anchor]
            same = not old.opaque and _functions(old) == _functions(block)
            if same and not block_fault(setting, anchor, block, explain=False):
                self._pair(i, anchor)

    def _pair(self, block: int, anchor: int) -> None:
        self._twins[block] = anchor
        if sum(map(len, self.scheduled.bundles(block))) >= _FEWEST_OPERATIONS:
            self._large.add(block)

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


def _functions(block: Block) -> list[tuple[str, tuple[str, ...]]]:
    return sorted([(op.function, op.writes) for op in block.ops])
