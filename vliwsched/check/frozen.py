"""Code that must stay as it is."""

from __future__ import annotations

from collections import Counter
from itertools import zip_longest

from vliwsched.check.fault import Fault, cite, quote
from vliwsched.program.model import OLD_VALUES, Block, Function
from vliwsched.program.operation import Op

_FREE = (None, OLD_VALUES)
"""Code that reads old values may change: `with_history` gives it its meaning."""


def frozen_fault(original: Function, scheduled: Function) -> Fault | None:
    """Check that frozen code is as it was; its bundles may only be split and padded."""
    old = [block for block in original.blocks if block.opaque or block.frozen not in _FREE]
    reasons = {block.frozen for block in old}
    new = [block for block in scheduled.blocks if block.opaque or block.frozen in reasons]
    if not (old or new):
        return None
    line = (new or scheduled.blocks)[0].line
    for before, after in zip_longest(*([b for b in bs if b.opaque] for bs in (old, new))):
        if not (before and after and _same_text(before, after)):
            reason = (before or after).frozen
            return Fault(after.line if after else line, f"code has changed that must not: {reason}")
    expected = ((b.frozen, ops) for b in old if not b.opaque for ops in b.bundles if ops)
    left: Counter[str] = Counter()
    reason = None
    for bundle in (ops for b in new if not b.opaque for ops in b.bundles if ops):
        if not left.total():
            reason, ops = next(expected, (reason, []))
            left = Counter(map(_without_blanks, ops))
        for op in bundle:
            text = _without_blanks(op)
            left[text] -= 1
            if left[text] < 0:
                why = reason or new[0].frozen
                return Fault(op.line, f"{quote(op)} has moved in code that must stay: {why}")
    reason, ops = next(expected, (reason, []))
    if ops or left.total():
        what = cite(ops[0]) if ops else "an operation"
        return Fault(line, f"{what} has left code that must stay: {reason}")
    return None


def _without_blanks(op: Op) -> str:
    return op.text.replace(" ", "").replace("\t", "")


def _same_text(one: Block, other: Block) -> bool:
    if one.source is not None and other.source is not None:
        return one.source.split() == other.source.split()
    return [str(op) for op in one.ops] == [str(op) for op in other.ops]
