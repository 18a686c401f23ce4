"""The checker's own rules for when two accesses cannot touch the same byte."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final, Literal

from vliwsched.program.model import Placement
from vliwsched.program.operation import AliasInfo
from vliwsched.semantics.linear import signed

ENTRY_STACK: Final = "<stack>"
"""The symbol for the stack pointer's value at the function's entry."""

Base = tuple[tuple[str, int], ...]
"""A sum of unknowns, each with its factor."""
Area = Literal["unknown", "data", "constant", "stack", "private"]
"""Where an access lies. "private" is a frame into which no pointer is ever made."""

ON_STACK: Final = "stack", "private"
_REACHES: Final[Mapping[Area, tuple[Area, ...]]] = {
    "unknown": ("unknown", "data", "constant", "stack"),
    "data": ("unknown", "data", "constant"),
    "constant": ("unknown", "data", "constant"),
    "stack": ("unknown", "stack", "private"),
    "private": ("stack", "private"),
}


class Location:
    """``size`` bytes at ``base + offset``."""

    def __init__(
        self, base: Base, offset: int, size: int, area: Area, alias_info: AliasInfo
    ) -> None:
        self.base = base
        self.offset = offset
        self.size = size
        self.area = area
        self.alias_info = alias_info

    def placed(self, symbols: Mapping[str, Placement], private_frame: bool) -> Location:
        """Find its area. All that lies within the file's data objects gets one base."""
        base, offset, size, alias_info = self.base, self.offset, self.size, self.alias_info
        if len(base) != 1 or base[0][1] != 1:
            return self
        if base[0][0] == ENTRY_STACK:
            own = private_frame and offset <= -size
            return Location(base, offset, size, "private" if own else "stack", alias_info)
        if symbol := symbols.get(base[0][0]):
            offset += symbol.address
            if symbol.start <= offset <= symbol.end - size:
                area: Area = "constant" if symbol.constant else "data"
                return Location((("<data>", 1),), offset, size, area, alias_info)
        return self

    def rounded(self, grain: int, private_frame: bool) -> Location:
        """Place an access of one whole grain, whose address is rounded down.

        Two of them are apart if their addresses are a grain apart, so they get a base that no
        other access has. In the stack, it stands for all the bytes that it may touch.
        """
        base, offset, size, info = self.base, self.offset, self.size, self.alias_info
        if base == ((ENTRY_STACK, 1),):
            wide = Location(base, offset - grain + 1, size + grain - 1, self.area, info)
            return wide.placed({}, private_frame)
        return Location((*base, (f"<rounded to {grain}>", 1)), offset, size, self.area, info)

    def is_observable(self, strict: bool) -> bool:
        """Whether it is volatile, or counts as volatile under ``--memory strict``."""
        info = self.alias_info
        shared = self.area in ("unknown", "data") and not info.constant and not info.private
        return info.volatile or (strict and shared)

    def meets(self, other: Location) -> bool:
        """Whether the two, of which one is stored to, may share a byte."""
        if (
            self.base == other.base
            and not -other.size < signed(other.offset - self.offset) < self.size
        ):
            return False
        return kinds_meet(self.area, self.alias_info, other.area, other.alias_info)


def kinds_meet(area: Area, info: AliasInfo, other_area: Area, other: AliasInfo) -> bool:
    """As `Location.meets`, for any addresses."""
    if info.objects and other.objects:
        same_object = any(name in other.objects for name in info.objects)
    else:
        same_object = not (info.private or other.private)
    if info.through and other.through:
        same_object = same_object and any(name in other.through for name in info.through)
    depth = min(len(info.type), len(other.type))
    return (
        other_area in _REACHES[area]
        and same_object
        and info.constant == other.constant
        and info.type[:depth] == other.type[:depth]
    )
