"""Cover a function with superblocks, likely edges first, and schedule each.

A superblock is a trace that is entered only at its top. No other kind of trace is formed here.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.reassociation import reassociated
from vliwsched.passes.regions.schedule import reschedule
from vliwsched.passes.regions.trace import Trace
from vliwsched.passes.state import State

MAX_BLOCKS: Final = 10
MAX_OPERATIONS: Final = 256
"""The size of a superblock. Caps that bound the work; this one keeps it below `WHOLE_REACH`, where
the scheduler's bounds weaken."""


def schedule_superblocks(state: State) -> None:
    """Cover the whole function. A kernel keeps its operations, but they may be regrouped."""
    cfg = state.cfg
    schedule_traces(cfg, cfg.order())
    for kernel in state.kernels if cfg.context.may_grow else ():
        i = cfg.index[kernel.label]
        is_block = i in cfg.successors[i] and not (cfg.blocks[i].frozen or cfg.calls[i])
        if is_block and i not in state.spared and reassociated(Trace(cfg, [i])):
            reschedule(cfg, [i])


def schedule_traces(cfg: Editor, among: Iterable[int]) -> None:
    """Schedule each tree of blocks whose root is in ``among``.

    A block with two ways on is scheduled twice: the second trace starts with it, and gets the
    slots that the first has left.
    """
    roots = [i for i in among if cfg.is_open(i) and not _is_child(cfg, i)]
    for root in sorted(roots, key=lambda i: -cfg.depth[i]):
        pending = [[root]]
        seen = {root}
        while pending:
            blocks = _extended(cfg, pending.pop(), seen)
            size = sum(map(cfg.size, blocks))
            if size and (len(blocks) > 1 or len(cfg.blocks[blocks[0]].bundles) > 1):
                reschedule(cfg, blocks)
            for i in reversed(blocks):
                for child in _children(cfg, i, seen)[::-1]:
                    seen.add(child)
                    fits = cfg.size(i) + cfg.size(child) <= MAX_OPERATIONS
                    pending.append([i, child] if fits else [child])


def _extended(cfg: Editor, blocks: list[int], seen: set[int]) -> list[int]:
    """Go on along the likeliest edges to blocks that are not ``seen``, and add them to those."""
    size = sum(map(cfg.size, blocks))
    while len(blocks) < MAX_BLOCKS and (children := _children(cfg, blocks[-1], seen)):
        size += cfg.size(children[0])
        if size > MAX_OPERATIONS or cfg.depth[children[0]] < cfg.depth[blocks[-1]]:
            break
        blocks.append(children[0])
        seen.add(children[0])
    return blocks


def _is_child(cfg: Editor, i: int) -> bool:
    """Whether operations may move between a block and the only one that reaches it."""
    if len(cfg.predecessors[i]) != 1 or not cfg.is_inner(i):
        return False
    parent = cfg.predecessors[i][0]
    return parent != i and cfg.is_open(parent) and not cfg.calls[parent]


def _children(cfg: Editor, i: int, seen: set[int]) -> list[int]:
    """The likeliest first: the deepest in loops, then the one that the block falls into."""
    fall = cfg.fall(i)
    found = [j for j in cfg.successors[i] if j not in seen and _is_child(cfg, j)]
    return sorted(found, key=lambda j: (-cfg.depth[j], j != fall))
