"""Match the `[instructions]` of a file to those of the file that it extends."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any


def long_entry(entry: Any, classes: Mapping[str, Any]) -> Any:
    """Return the table that ``"alu"``, or ``"alu: rd = ra"``, is short for."""
    if not isinstance(entry, str):
        return entry
    kind, colon, does = entry.partition(":")
    if entry in classes or not colon:
        return {"class": entry}
    return {"class": kind.strip(), "does": does.strip()}


def respelt(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return ``changes``, with an entry for each form of the base that one of its forms covers.

    So ``"mul|mulh rd, ra"`` changes both ``"mul rd, ra"`` and ``"mulh rd, ra"``.
    """
    old, new = base.get("instructions"), changes.get("instructions")
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return changes
    shapes = {key: _shape(key) for key in old}
    entries = {}
    for key, entry in new.items():
        opcodes, rest = _shape(key)
        covered = [k for k, (own, r) in shapes.items() if r == rest and set(own) <= set(opcodes)]
        for other in covered:
            inherited = long_entry(old[other], base.get("classes", {}))
            both = isinstance(entry, dict) and isinstance(old[other], str)
            if other == key or other not in new:
                entries[other] = {**inherited, **entry} if both else entry
        left = [name for name in opcodes if all(name not in shapes[k][0] for k in covered)]
        if left:
            entries[f"{'|'.join(left)} {rest}".strip() if covered else key] = entry
    return {**changes, "instructions": entries}


def _shape(key: str) -> tuple[list[str], str]:
    first, _, rest = key.partition(" ")
    return first.split("|"), rest
