"""What the usual names of comparisons mean, as an `Op.function` of two inputs."""

from __future__ import annotations

from typing import Final

_RELATIONS = {
    "eq": ("eq", False, 1), "ne": ("eq", False, -1),
    "lt": ("lt", False, 1), "ge": ("lt", False, -1), "gt": ("lt", True, 1), "le": ("lt", True, -1),
    "ltu": ("ltu", False, 1), "geu": ("ltu", False, -1),
    "gtu": ("ltu", True, 1), "leu": ("ltu", True, -1),
}  # fmt: skip
COMPARISONS: Final = {
    stem + name: meaning for name, meaning in _RELATIONS.items() for stem in ("cmp", "cmp.", "b")
}
"""For each name: "eq", "lt" or "ltu"; whether the inputs swap; and -1 if the result is negated."""
