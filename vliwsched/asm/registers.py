"""Lists of registers as users write them: ``r6-r15, p0 p1``."""

from __future__ import annotations

import re
from collections.abc import Callable

Parts = Callable[[str], "tuple[str, ...] | None"]
"""Gives the smallest registers of a name, or None if it is no register."""

_DASH = re.compile(r"\s*(?:-|\.\.)\s*")
_RANGE = re.compile(r"(.*?)(\d{1,4})-(?:\1)?(\d{1,4})")


def register_list(text: str, parts: Parts) -> tuple[str, ...]:
    """Return the smallest registers that ``text`` lists. Raises ValueError."""
    registers: list[str] = []
    for word in _DASH.sub("-", text).replace(",", " ").split():
        names = [word]
        if (found := _RANGE.fullmatch(word)) and int(found[2]) <= int(found[3]):
            names = [f"{found[1]}{n}" for n in range(int(found[2]), int(found[3]) + 1)]
        for name in names:
            if (own := parts(name)) is None:
                raise ValueError(f"'{name}' is neither a register of this machine nor a range")
            registers += own
    return tuple(dict.fromkeys(registers))
