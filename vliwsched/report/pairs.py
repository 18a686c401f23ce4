"""The blocks of a function's output, each with those of the input that it stands for."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.passes.blocks import Outcome
from vliwsched.passes.pipeline import Improved
from vliwsched.program.model import Block, Bundle


class Pair:
    """A block of the output, with the blocks of the input, at -O0, whose place it takes."""

    def __init__(
        self,
        index: int,
        after: Block,
        before: list[Block],
        outcome: Outcome | None,
        cycles_before: list[int],
        cycles_after: int,
    ) -> None:
        self.index = index
        self.after = after
        self.before = before
        self.outcome = outcome
        self.cycles_before = cycles_before
        self.cycles_after = cycles_after

    def bundles(self) -> list[Bundle]:
        """Return one for each cycle of the output's block."""
        plan = self.outcome.plan if self.outcome else None
        return stalled(plan.dag.bundles(plan.start, plan.length) if plan else [], self.cycles_after)


def pair_blocks(improved: Improved) -> list[Pair]:
    """Match the output's blocks with the input's, by label or else by line.

    An input block that was merged away counts with the block that absorbed it, or else with
    the block before it; a new block has none.
    """
    before, after = improved.before.blocks, improved.after.blocks
    pairs = [
        Pair(i, block, [], improved.outcomes.get(i), [], improved.cycles_after[i])
        for i, block in enumerate(after)
    ]
    places: dict[str | int, Pair] = {}
    for pair in pairs:
        for key in (pair.after.key, *pair.after.labels, *pair.after.absorbed):
            places.setdefault(key, pair)
    same = [(b.labels, b.line) for b in before] == [(b.labels, b.line) for b in after]
    pair = pairs[0]
    for index, block in enumerate(before):
        pair = pairs[index] if same else places.get(block.key, pair)
        pair.before.append(block)
        pair.cycles_before.append(improved.cycles_before[index])
    return [
        pair
        for pair in pairs
        if pair.outcome or (not pair.after.opaque and any(b.bundles for b in pair.before))
    ]


def issue_cycles(bundles: Sequence[Bundle]) -> list[int]:
    """Return the cycle in which each operation issues: a branch does so before its delay slots."""
    return [(at - op.delay) % len(bundles) for at, bundle in enumerate(bundles) for op in bundle]


def stalled(bundles: list[Bundle], cycles: int) -> list[Bundle]:
    """Put first the stalls that a block meets at its start."""
    return [*([] for _ in range(cycles - len(bundles))), *bundles]
