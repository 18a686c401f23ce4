"""What keeps -O2's promise block by block: none takes more than those whose work it does."""

from __future__ import annotations

from collections.abc import Iterable

from vliwsched.passes.regions.editor import Editor
from vliwsched.timing.model import Cost

_UNLIMITED = Cost(1 << 30, 1 << 30)


def cap(cfg: Editor, blocks: Iterable[int]) -> Cost:
    """The most that some blocks may take together: each origin's cost, or its cost at -O0."""
    if cfg.context.may_grow:
        return _UNLIMITED
    cost, total = cfg.timing.cost, Cost(0, 0)
    for block in [origin for i in blocks for origin in cfg.origins[i]]:
        unscheduled = cfg.before.get(block.key, block)
        total = total.plus(Cost(*map(max, cost(block.bundles), cost(unscheduled.bundles))))
    return total
