"""Where a packet can hold two branches, let a lone jump join the conditional one before it."""

from __future__ import annotations

from vliwsched.passes.context import Context
from vliwsched.passes.state import State
from vliwsched.program.model import Block


def pair_jumps(state: State) -> None:
    """Merge such pairs of blocks. The taken path keeps its length; the other loses a cycle.

    A pair stays apart where the jump's cycle would only come back as a stall at its target.
    """
    function, context = state.function(), state.context
    blocks: list[Block] = []
    for index, block in enumerate(function.blocks):
        merged = _merged(blocks[-1], block, context) if blocks and not block.labels else None
        way = state.plans.stalls.way([index - 1, index]) if merged else None
        if (
            merged
            and way
            and way.cycles(merged.bundles) < way.cycles(blocks[-1].bundles + block.bundles)
        ):
            blocks[-1] = merged
        else:
            blocks.append(block)
    if len(blocks) < len(function.blocks):
        state.replace(function.with_blocks(blocks))


def _merged(first: Block, second: Block, context: Context) -> Block | None:
    if first.frozen or second.frozen or second.entered or len(second.bundles) != 1:
        return None
    jumps = [op.branch for op in (*first.branches, *second.ops)]
    kinds = [jump and (jump.kind, jump.conditional) for jump in jumps]
    if kinds != [("jump", True), ("jump", False)]:
        return None
    last = first.bundles[-1] + second.ops
    if not first.bundles[-1] or not second.branches or not context.timing.fits(last):
        return None
    if second.head and not context.dialect.is_plain(second.head, context.program):
        return None
    remarks = (*first.remarks, *second.head.splitlines(keepends=True), *second.remarks)
    return first.with_bundles([*first.bundles[:-1], last]).but(remarks=remarks)
