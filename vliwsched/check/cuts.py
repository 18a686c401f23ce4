"""Choose the blocks of the schedule at which it is related to the original.

A wrong choice, or a wrong hint, can only make the proof fail.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from vliwsched.check.graph import Graph

_HINT = re.compile(
    r"vliwsched:[ \t]*(?:prologue[ \t]+of=(\S+)(?:[ \t]+peeled=(\d{1,3}))?"
    r"|kernel[ \t]+of=(\S+)[ \t]+unroll=(\d{1,3})[ \t]+stages=(\d{1,3})"
    r"(?:[ \t]+tested=(\d{1,2}))?([ \t]+versioned)?)"
)
_MOST_PATHS = 64
"""A join is always a cut if more paths than this lead from it to the next cuts. Chosen, not
measured: six diamonds in a row. It trades the time of a proof for the precision of longer paths."""


class Cut(NamedTuple):
    """What a block of the schedule is expected to stand for."""

    anchors: Mapping[int, int]
    """Blocks of the original, with 0 for the likeliest. If none: any after the last branch."""
    loop: str = ""
    """The name of the pipelined loop whose prologue or kernel starts here."""
    unroll: int = 0
    """Of a pipelined kernel: the original's iterations in each turn."""
    stages: int = 0
    """Of a pipelined kernel: how many iterations it may have begun."""
    peeled: int = 0
    """Of a prologue: how many of the original's iterations it completes before the kernel."""
    counted: tuple[int, int] | None = None
    """Of a loop whose kernel has a count of its own: that kernel's `unroll` and `stages`."""
    starts: bool = False
    """The schedule comes here before the loop's first iteration, whatever it has tested."""
    versioned: bool = False
    """Of a prologue or a kernel: loads pass stores there on the strength of tests in front."""
    tested: tuple[int, int] | None = None
    """Of a prologue or a kernel that makes one test in so many: that number, and how many
    iterations a path from there may begin."""
    pinned: bool = False
    """It is one of `Flow.pinned`, so the schedule may be neither ahead nor behind."""


def find_cuts(original: Graph, scheduled: Graph, at_joins: bool) -> dict[int, Cut]:
    """Cut every loop and every large tree; if ``at_joins``, also the joins that both have."""
    index = original.flow.index
    cuts = _hinted(original, scheduled)
    for anchor in original.flow.pinned:
        for label in original.blocks[anchor].labels:
            cuts[scheduled.flow.index[label]] = Cut({anchor: 0}, pinned=True)
    branches = (op.branch for i in scheduled.order for op in scheduled.blocks[i].branches)
    named = {branch.target for branch in branches if branch}
    paths: dict[int, int] = {}
    for i in reversed(scheduled.order):
        successors = () if i in scheduled.flow.calls else scheduled.flow.successors[i]
        paths[i] = sum(1 if j in cuts else paths.get(j, 1) for j in successors) or 1
        if i in cuts or not scheduled.is_join(i):
            continue
        block = scheduled.blocks[i]
        # A label that nothing names may be left over from a block that is gone.
        labels = [label for label in block.labels if label in named or block.entered]
        anchors = list(dict.fromkeys(index[label] for label in labels[::-1] if label in index))
        shared = at_joins and anchors and original.is_join(anchors[0])
        if shared or i in scheduled.headers or paths[i] > _MOST_PATHS:
            cuts[i] = Cut({anchor: rank for rank, anchor in enumerate(anchors)})
    return cuts


def _hinted(original: Graph, scheduled: Graph) -> dict[int, Cut]:
    """Cut at each kernel, and at its prologue so that entry values do not confuse its relation.

    Other passes may have rotated the loop or moved its label, so the label only ties the two cuts
    together; the anchor is wherever the original first comes into an innermost loop.
    """
    hints = _hints(scheduled, scheduled.order)
    if hints:
        # An input that was pipelined before brings hints along, about some older original.
        old = _hints(original, range(len(original.blocks)))
        stale = {(label, *hint) for i, *hint in old for label in original.blocks[i].labels}
        hints = [
            (i, *hint)
            for i, *hint in hints
            if not any((label, *hint) in stale for label in scheduled.blocks[i].labels)
        ]
    if not hints:
        return {}
    loops = original.innermost_loops.values()
    inside = dict.fromkeys([i for loop in loops for i in loop] or [-1], 0)
    cuts: dict[int, Cut] = {}
    for i, _, _, of, unroll, stages, tested, versioned in (hint for hint in hints if not hint[1]):
        shape = max(1, int(unroll)), max(1, int(stages))
        starts = {j: peeled for j, prologue, peeled, *_ in hints if prologue == of}
        if not starts and of in scheduled.flow.index:
            starts = {scheduled.flow.index[of]: ""}
        counted = shape if any(starts.values()) else None
        part = Cut(inside, of, counted=counted, versioned=bool(versioned))
        if period := int(tested or 0):
            part = part._replace(tested=(period, shape[0] + 2 * shape[1]))
        for j, peeled in starts.items():
            starts_loop = bool(counted or versioned)
            cuts.setdefault(j, part._replace(peeled=int(peeled or 0), starts=starts_loop))
        plain = scheduled.flow.index.get(of, i)
        if plain != i and plain in scheduled.headers and of in original.flow.index:
            cuts.setdefault(plain, Cut({original.flow.index[of]: 0}, starts=True))
        cuts[i] = part._replace(unroll=shape[0], stages=shape[1])
    return cuts


def _hints(graph: Graph, blocks: Iterable[int]) -> list[tuple[Any, ...]]:
    """List each hint as its block, followed by the groups of `_HINT`."""
    hints: list[tuple[Any, ...]] = []
    for i in blocks:
        block = graph.blocks[i]
        texts = [block.head, *block.remarks, *(op.before for b in block.bundles[:1] for op in b)]
        hints += [(i, *hint) for hint in _HINT.findall("\n".join(texts))]
    return hints
