"""What makes two memory accesses provably apart, short of comparing their offsets."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum
from typing import Final, NamedTuple

from vliwsched.program.model import Placement
from vliwsched.program.operation import NO_ALIAS_INFO, AliasInfo
from vliwsched.semantics.linear import signed

Terms = tuple[tuple[str, int], ...]

STACK: Final[Terms] = (("<stack>", 1),)
"""The stack pointer's value at the function's entry."""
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


class Location(NamedTuple):
    """``size`` bytes at ``base + offset``, where ``base`` is a sum of named unknowns."""

    base: Terms
    offset: int
    size: int
    place: Place
    alias_info: AliasInfo


def locate(
    base: Terms,
    offset: int,
    size: int,
    alias_info: AliasInfo,
    symbols: Mapping[str, Placement],
    private_frame: bool,
) -> Location:
    """Classify an address. An access outside its symbol's object may be anywhere."""
    place = Place.ANYWHERE
    if base == STACK:
        place = Place.PRIVATE_FRAME if private_frame and offset + size <= 0 else Place.STACK
    elif len(base) == 1 and base[0][1] == 1 and (symbol := symbols.get(base[0][0])):
        address = symbol.address + offset
        if symbol.start <= address and address + size <= symbol.end:
            base, offset = DATA, address
            place = Place.CONSTANT if symbol.constant else Place.DATA
    return Location(base, offset, size, place, alias_info)


def kinds_apart(
    place: Place, alias_info: AliasInfo, other_place: Place, other_info: AliasInfo
) -> bool:
    """Whether a store and another access are apart, whatever their addresses."""
    if place != other_place:
        if Place.ANYWHERE in (place, other_place):
            if Place.PRIVATE_FRAME in (place, other_place):
                return True
        elif (place >= Place.STACK) != (other_place >= Place.STACK):
            return True
    if alias_info is NO_ALIAS_INFO and other_info is NO_ALIAS_INFO:
        return False
    if alias_info.constant != other_info.constant:
        return True
    if alias_info.objects and other_info.objects:
        if set(alias_info.objects).isdisjoint(other_info.objects):
            return True
    elif alias_info.private or other_info.private:
        return True
    return any(a != b for a, b in zip(alias_info.type, other_info.type, strict=False))


def may_overlap(a: Location, b: Location) -> bool:
    """Whether two accesses, one of them a store, may touch the same byte."""
    if kinds_apart(a.place, a.alias_info, b.place, b.alias_info):
        return False
    return a.base != b.base or -a.size < signed(a.offset - b.offset) < b.size


def as_later(location: Location, stores: bool) -> Location:
    """Return an access as it is to be compared with earlier ones.

    A store can give allocated memory a new type, so its type parts it from later loads only.
    """
    if not (stores and location.alias_info.type):
        return location
    return location._replace(alias_info=location.alias_info._replace(type=()))


def keeps_order(location: Location, strict: bool) -> bool:
    """Whether the access is volatile, or is treated so because of ``--memory strict``."""
    alias_info = location.alias_info
    return alias_info.volatile or (
        strict and location.place <= Place.DATA and not (alias_info.constant or alias_info.private)
    )


def parse_alias_info(words: str) -> AliasInfo:
    """Read the words after ``vliwsched:`` in an access's comment. Raises ValueError."""
    fields: dict[str, str] = {}
    for word in words.split():
        name, equals, value = word.partition("=")
        if name not in AliasInfo._fields or bool(equals and value) != (name in ("objects", "type")):
            raise ValueError(
                f"'{word}' is not one of objects=A,B private type=A/B volatile constant"
            )
        fields[name] = value
    if "private" in fields and "objects" not in fields:
        raise ValueError("'private' needs objects=NAME")
    return AliasInfo(
        tuple(sorted(fields["objects"].split(","))) if "objects" in fields else (),
        "private" in fields,
        tuple(fields["type"].split("/")) if "type" in fields else (),
        "volatile" in fields,
        "constant" in fields,
    )
