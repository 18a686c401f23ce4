"""Where the cycles of a run went, for the terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping

from vliwsched.report.terminal import table

_MOST_ROWS = 12
"""By judgement; the JSON has them all."""
_WIDTH = 100


def profile_lines(functions: Mapping[str, int], library_calls: Mapping[str, int]) -> list[str]:
    """Both have the greatest first. One function alone needs no table."""
    total, shown = sum(functions.values()), list(functions.items())
    if len(shown) > _MOST_ROWS:
        shown, rest = shown[: _MOST_ROWS - 1], shown[_MOST_ROWS - 1 :]
        shown.append((f"({len(rest)} others)", sum(cycles for _, cycles in rest)))
    rows = [(f"{cycles:,}", f"{cycles / max(total, 1):.1%}", name) for name, cycles in shown]
    lines = table([("cycles", "share", "function"), *rows], (0, 1)) if len(rows) > 1 else []
    if library_calls:
        counts = [f"{name}\0{calls:,}" for name, calls in library_calls.items()]
        counts[_MOST_ROWS:] = ["..."] * (len(counts) > _MOST_ROWS)
        text = f"library calls, which cost no cycles: {sum(library_calls.values()):,}"
        wrapped = textwrap.wrap(f"{text} ({', '.join(counts)})", _WIDTH, break_long_words=False)
        lines += [line.replace("\0", " ") for line in wrapped]
    return lines
