"""Choose the blocks of the schedule at which it is related to the original.

A wrong choice, or a wrong hint, can only make the proof fail.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from vliwsched.check.graph import Graph

_HINT = re.compile(
    r"vliwsched:[ \t]*(?:prologue[ \t]+of=(\S+)"
    r"|kernel[ \t]+of=(\S+)[ \t]+unroll=(\d{1,3})[ \t]+stages=(\d{1,3}))"
)
_MOST_PATHS = 64
"""A join is always a cut if more paths than this lead from it to the next cuts."""


class Cut(NamedTuple):
    """What a block of the schedule is expected to stand for."""

    anchors: tuple[int, ...] = ()
    """Blocks of the original, the likeliest first. If none: whichever follows the last branch."""
    unroll: int = 0
    """Of a pipelined kernel: the original's iterations in each turn."""
    stages: int = 0
    """Of a pipelined kernel: how many iterations it may have begun."""


def find_cuts(original: Graph, scheduled: Graph, at_joins: bool) -> dict[int, Cut]:
    """Cut every loop and every large tree; if ``at_joins``, also the joins that both have."""
    index = original.flow.index
    cuts = _hinted(original, scheduled)
    branches = (op.branch for i in scheduled.order for op in scheduled.blocks[i].branches)
    named = {branch.target for branch in branches if branch}
    paths: dict[int, int] = {}
    for i in reversed(scheduled.order):
        successors = () if scheduled.flow.calls[i] else scheduled.flow.successors[i]
        paths[i] = sum(1 if j in cuts else paths.get(j, 1) for j in successors) or 1
        if i in cuts or not scheduled.is_join(i):
            continue
        block = scheduled.blocks[i]
        # A label that nothing names may be left over from a block that is gone.
        labels = [label for label in block.labels if label in named or block.entered]
        anchors = tuple(dict.fromkeys(index[label] for label in labels[::-1] if label in index))
        shared = at_joins and anchors and original.is_join(anchors[0])
        if shared or i in scheduled.headers or paths[i] > _MOST_PATHS:
            cuts[i] = Cut(anchors)
    return cuts


def _hinted(original: Graph, scheduled: Graph) -> dict[int, Cut]:
    """Cut at each kernel, and at its prologue so that entry values do not confuse its relation."""
    cuts: dict[int, Cut] = {}
    for i in scheduled.order:
        block = scheduled.blocks[i]
        texts = [block.head, *block.remarks, *(op.before for b in block.bundles[:1] for op in b)]
        for prologue, label, unroll, stages in _HINT.findall("\n".join(texts)):
            header = original.flow.index.get(prologue or label)
            if header is None or header not in original.rank:
                continue
            header = _loop_after(original, header)
            if prologue:
                cuts.setdefault(i, Cut((header,)))
            else:
                cuts[i] = Cut((header,), max(1, int(unroll)), max(1, int(stages)))
                if label in scheduled.flow.index:
                    cuts.setdefault(scheduled.flow.index[label], Cut((header,)))
    return cuts


def _loop_after(graph: Graph, start: int) -> int:
    """Return the loop that a block leads straight into, as a preheader does; or else the block."""
    i = start
    while i not in graph.headers:
        successors = graph.flow.successors[i]
        if len(successors) != 1 or graph.rank[successors[0]] <= graph.rank[i]:
            return start
        i = successors[0]
    return i
