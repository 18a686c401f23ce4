"""Where the text has no bundles: an order for one cycle's operations that means the same."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.program.operation import Op


def in_sequence(bundle: Sequence[Op], stack: Sequence[str]) -> list[Op] | None:
    """Put readers before writers, and the branch last; None if no order does that.

    Otherwise the order is the input's.
    """
    if len(bundle) < 2:
        return list(bundle)
    ops = sorted(bundle, key=lambda op: (op.branch is not None, op.detail.order))
    if any(register in op.writes for op in ops for register in stack[:1]):
        return _sorted(ops, False)
    return _sorted(ops, True) or _sorted(ops, False)


def _sorted(ops: list[Op], loads_first: bool) -> list[Op] | None:
    """A store that the input has before a load of its own cycle is apart from it, but that load
    may be of an earlier iteration. So it goes first where it can."""

    def precedes(first: Op, second: Op) -> bool:
        if second.branch or not {*second.writes, *second.sticky}.isdisjoint(first.reads):
            return True
        if not (first.access and first.access.loads and second.access and second.access.stores):
            return False
        return loads_first or first.detail.order < second.detail.order

    waiting, order = list(ops), []
    while waiting:
        free = (op for op in waiting if not any(o is not op and precedes(o, op) for o in waiting))
        if (op := next(free, None)) is None:
            return None
        waiting.remove(op)
        order.append(op)
    return order
