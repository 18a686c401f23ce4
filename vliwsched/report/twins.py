"""Find an operation again after the passes, which copy it to rename or respell it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from vliwsched.program.operation import Op


def twins(old: Sequence[Op], new: Sequence[Op], copies: bool = False) -> list[int | None]:
    """For each of ``new``, its index in ``old``, if it has one. With ``copies`` several may."""
    found: list[int | None] = [None] * len(new)
    free = set(range(len(old)))
    for key in _exactly, _roughly, _by_line:
        waiting: dict[Hashable, list[int]] = {}
        for index in sorted(free, reverse=True):
            waiting.setdefault(key(old[index]), []).append(index)
        for index, op in enumerate(new):
            if found[index] is None and (candidates := waiting.get(key(op))):
                found[index] = candidates[-1]
                if not copies:
                    free.remove(candidates.pop())
    return found


def _exactly(op: Op) -> Hashable:
    return op.line, op.text


def _roughly(op: Op) -> Hashable:
    """What renaming leaves of an operation."""
    return op.line, op.function


def _by_line(op: Op) -> Hashable:
    """What is left of a branch that is turned round, or of a load that is speculated."""
    return op.line, op.branch is None, op.access is None
