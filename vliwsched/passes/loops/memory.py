"""The order that a loop's accesses must keep, within an iteration and across iterations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vliwsched.passes.context import Context
from vliwsched.passes.loops.body import Body, Node, stride_of
from vliwsched.program import hints
from vliwsched.program.alias import STACK, Location, keeps_order, kinds_apart, locate, may_overlap
from vliwsched.program.operation import add_terms, signed

MOST_STAGES = 12
"""No more iterations than this are under way at once, so accesses further apart keep order."""


class _Access(NamedTuple):
    node: Node
    location: Location
    stride: int | None
    stores: bool
    ordered: bool


class Conflict(NamedTuple):
    """``second`` must not pass the ``first`` of ``distance`` iterations earlier."""

    first: Node
    second: Node
    lag: int
    distance: int


def find_conflicts(body: Body, context: Context) -> list[Conflict]:
    """List the conflicts, and mark the accesses that must run exactly as often as they did."""
    accesses = [_access(node, body, context) for node in body.nodes if node.op.access]
    for access in accesses:
        if access.ordered:
            access.node.needed, access.node.early = True, None
    promised = body.trace.hints
    steady = tuple(pair for pair in promised.noalias if all(_steady(r, body) for r in pair))
    promised = promised._replace(noalias=steady)
    return [
        Conflict(first.node, second.node, _lag(first, second, distance, context), distance)
        for n, b in enumerate(accesses)
        for a in accesses[:n]
        for first, second, distance in _orders(a, b, promised)
    ]


def _steady(register: str, body: Body) -> bool:
    """Whether a pointer only ever moves on from where it was."""
    return register not in body.final or (register, 1) in body.final[register].linear.registers


def _access(node: Node, body: Body, context: Context) -> _Access:
    access, address, trace = node.op.access, node.address, body.trace
    assert access is not None
    base: tuple[tuple[str, int], ...] = ((f"#{node.index}", 1),)
    offset, stride = 0, None
    if address is not None:
        base, offset = add_terms(address.registers, address.symbols), address.constant
        stride = stride_of(address, body)
        if len(base) == 1 and base[0][1] == 1 and base[0][0] in trace.frame and stride == 0:
            base, offset = STACK, offset + trace.frame[base[0][0]]
    symbols = context.program.symbols
    location = locate(base, offset, access.size, node.op.facts, symbols, trace.private_frame)
    ordered = keeps_order(location, context.strict_memory)
    return _Access(node, location, stride, access.stores, ordered)


def _orders(
    a: _Access, b: _Access, promised: hints.LoopHints
) -> Iterator[tuple[_Access, _Access, int]]:
    """Yield the nearest conflict in each direction; ``a`` comes first in the body."""
    one, other = a.location, b.location
    if a.ordered and b.ordered:
        yield from ((a, b, 0), (b, a, 1))
    elif (
        not (a.stores or b.stores)
        or kinds_apart(one.place, one.facts, other.place, other.facts)
        or hints.apart(promised, one.base, other.base)
    ):
        return
    elif one.base != other.base or a.stride is None:
        yield from ((a, b, int(not may_overlap(one, other))), (b, a, 1))
    else:
        for first, second, nearest in (a, b, 0), (b, a, 1):
            gap = second.location.offset - first.location.offset
            for distance in range(nearest, MOST_STAGES + 1):
                if -second.location.size < signed(gap + distance * a.stride) < first.location.size:
                    yield first, second, distance
                    break


def _lag(first: _Access, second: _Access, distance: int, context: Context) -> int:
    if not distance and first.node.cycle == second.node.cycle and not first.stores:
        return 0
    if not first.stores:
        return int(first.ordered and second.ordered)
    to_load, to_store = context.dialect.store_lags(first.node.op)
    assert second.node.op.access is not None
    if second.node.op.access.loads:
        return max(1, to_load)
    if not distance:
        return min(to_store, second.node.cycle - first.node.cycle)
    return to_store
