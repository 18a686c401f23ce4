"""Whether two memory accesses may touch the same byte."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum
from typing import Final

from vliwsched.analysis.values import STACK, Sum, Terms, initial
from vliwsched.program.model import Placement
from vliwsched.program.operation import AliasInfo, Op
from vliwsched.semantics.linear import signed

DATA: Final[Terms] = (("<data>", 1),)
"""The origin of the layout of `Placement`."""


class Place(IntEnum):
    """The part of memory in which an address is known to lie."""

    ANYWHERE = 0
    DATA = 1
    CONSTANT = 2
    STACK = 3
    PRIVATE_FRAME = 4
    """The function's own frame, when no pointer into it is ever made."""


class Location:
    """``size`` bytes at ``base + offset``, where ``base`` is a sum of named unknowns."""

    def __init__(
        self,
        base: Terms,
        offset: int,
        size: int,
        place: Place,
        alias_info: AliasInfo,
        sides: tuple[int, ...] = (),
    ) -> None:
        self.base = base
        self.offset = offset
        self.size = size
        self.place = place
        self.alias_info = alias_info
        self.sides = sides
        """For each pair of pointers to separate memory: 1 or -1 for the one that it starts from."""


def locate(op: Op, where: Sum, symbols: Mapping[str, Placement], private_frame: bool) -> Location:
    """Classify an address. An access outside its symbol's object may be anywhere.

    Two accesses whose addresses are rounded down meet just if they would without that, so they
    get a base of their own. In the stack, one stands for all the bytes that it may touch.
    """
    assert op.access is not None
    (base, offset), size = where, op.access.size
    place = Place.ANYWHERE
    if (grain := op.access.grain) > 1:
        if base != STACK:
            return Location((*base, (f"<grain {grain}>", 1)), offset, size, place, op.alias_info)
        offset, size = offset - grain + 1, size + grain - 1
    if base == STACK:
        place = Place.PRIVATE_FRAME if private_frame and offset + size <= 0 else Place.STACK
    elif len(base) == 1 and base[0][1] == 1 and (symbol := symbols.get(base[0][0])):
        address = symbol.address + offset
        if symbol.start <= address and address + size <= symbol.end:
            base, offset = DATA, address
            place = Place.CONSTANT if symbol.constant else Place.DATA
    return Location(base, offset, size, place, op.alias_info)


def kinds_apart(a: Location, b: Location) -> bool:
    """Whether a store and another access are apart, whatever their offsets and sizes."""
    place, other_place = a.place, b.place
    if a.sides and any(one * other < 0 for one, other in zip(a.sides, b.sides, strict=True)):
        return True
    if place != other_place:
        if Place.ANYWHERE in (place, other_place):
            if Place.PRIVATE_FRAME in (place, other_place):
                return True
        elif (place >= Place.STACK) != (other_place >= Place.STACK):
            return True
    return a.alias_info is not b.alias_info and promised_apart(a.alias_info, b.alias_info)


def promised_apart(alias_info: AliasInfo, other_info: AliasInfo) -> bool:
    """Whether what a compiler says of a store and of another access parts them."""
    if alias_info.constant != other_info.constant:
        return True
    through, others = alias_info.through, other_info.through
    if through and others and set(through).isdisjoint(others):
        return True
    if alias_info.objects and other_info.objects:
        if set(alias_info.objects).isdisjoint(other_info.objects):
            return True
    elif alias_info.private or other_info.private:
        return True
    return any(a != b for a, b in zip(alias_info.type, other_info.type, strict=False))


def may_overlap(a: Location, b: Location) -> bool:
    """Whether two accesses, one of them a store, may touch the same byte."""
    meet = a.base != b.base or -a.size < signed(a.offset - b.offset) < b.size
    return meet and not kinds_apart(a, b)


def side(base: Terms, pair: tuple[str, str]) -> int:
    """Return 1 if an address starts from just the first of two registers, -1 for the second."""
    factors = dict(base)
    first, second = (factors.get(initial(register)[0][0], 0) for register in pair)
    return first - second if {first, second} == {0, 1} else 0


def as_later(location: Location, stores: bool) -> Location:
    """Return an access as it is to be compared with earlier ones.

    A store can give allocated memory a new type, so its type parts it from later loads only.
    """
    if not (stores and location.alias_info.type):
        return location
    at, untyped = location, location.alias_info._replace(type=())
    return Location(at.base, at.offset, at.size, at.place, untyped, at.sides)


def keeps_order(location: Location, strict: bool) -> bool:
    """Whether the access is volatile, or is treated so because of ``--memory strict``."""
    alias_info = location.alias_info
    return alias_info.volatile or (
        strict and location.place <= Place.DATA and not (alias_info.constant or alias_info.private)
    )


def may_change(location: Location) -> bool:
    """Whether a device, an interrupt or another thread may write there unannounced.

    A compiler that describes an access also says whether it is volatile; assembly does not.
    """
    exposed = location.place not in (Place.CONSTANT, Place.PRIVATE_FRAME)
    return exposed and not location.alias_info.is_complete
