"""The order that a loop's accesses must keep, within an iteration and across iterations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vliwsched.passes.context import Context
from vliwsched.passes.loops.body import Body, Node, stride_of
from vliwsched.program import hints
from vliwsched.program.alias import (
    STACK,
    Location,
    as_later,
    keeps_order,
    kinds_apart,
    locate,
    may_overlap,
)
from vliwsched.semantics.linear import add_terms, signed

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
    return list(_conflicts(accesses, promised, context))


def _conflicts(
    accesses: list[_Access], promised: hints.LoopHints, context: Context
) -> Iterator[Conflict]:
    """Walk through two iterations, and leave out what follows from a store in between."""
    count = len(accesses)
    stores = [access for access in accesses if access.stores]
    longest = max((max(context.timing.store_lags(s.node.op)) for s in stores), default=0)
    ancestors: list[int] = []
    linked = [0] * count
    for place, second in enumerate(accesses * 2):
        implied = direct = 0
        if place >= count:  # the stores of its own iteration, which the first walk linked
            for n in _bits(linked[place - count]):
                implied |= ancestors[count + n]
            implied |= ancestors[place - count]
        for n in reversed(range(min(place, count))):
            first = accesses[n]
            if implied >> n & 1 or not (first.stores or second.stores or first.ordered):
                continue
            distance = _nearest(first, second, place // count, promised)
            if distance is None or (place < count and distance):
                continue
            lag = _lag(first, second, distance, context)
            yield Conflict(first.node, second.node, lag, distance)
            if distance == place // count:
                direct |= 1 << n
                if first.stores and lag >= max(longest, second.ordered):
                    implied |= ancestors[n]
                    if place < count:
                        linked[place] |= 1 << n
        ancestors.append(implied | direct)


def _bits(mask: int) -> Iterator[int]:
    return (n for n in range(mask.bit_length()) if mask >> n & 1)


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
    location = locate(base, offset, access.size, node.op.alias_info, symbols, trace.private_frame)
    ordered = keeps_order(location, context.strict_memory)
    return _Access(node, location, stride, access.stores, ordered)


def _nearest(first: _Access, second: _Access, least: int, promised: hints.LoopHints) -> int | None:
    """The fewest iterations, from ``least`` on, after which ``second`` may meet ``first``."""
    one, other = first.location, as_later(second.location, second.stores)
    if first.ordered and second.ordered:
        return least
    if not (first.stores or second.stores):
        return None
    if one.base == other.base and first.stride is not None:
        distance = _first_overlap(one, other, signed(first.stride), least)
        if distance is None:
            return None
    else:
        distance = least if least or may_overlap(one, other) else 1
    if kinds_apart(one.place, one.alias_info, other.place, other.alias_info):
        return None
    return None if promised.noalias and hints.apart(promised, one.base, other.base) else distance


def _first_overlap(one: Location, other: Location, stride: int, least: int) -> int | None:
    """The fewest strides, from ``least`` on, that bring ``other`` onto ``one``."""
    gap = signed(other.offset - one.offset)
    if abs(gap) + abs(stride) * MOST_STAGES >= 1 << 30:  # it may wrap round
        return least
    low, high = -other.size - gap, one.size - gap
    if stride < 0:
        stride, low, high = -stride, -high, -low
    distance = max(least, low // stride + 1) if stride else least
    return distance if low < distance * stride < high and distance <= MOST_STAGES else None


def _lag(first: _Access, second: _Access, distance: int, context: Context) -> int:
    if not distance and first.node.cycle == second.node.cycle and not first.stores:
        return 0
    if not first.stores:
        return int(first.ordered and second.ordered)
    to_load, to_store = context.timing.store_lags(first.node.op)
    assert second.node.op.access is not None
    if second.node.op.access.loads:
        return max(1, to_load)
    if not distance:
        return min(to_store, second.node.cycle - first.node.cycle)
    return to_store
