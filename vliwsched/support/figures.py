"""Numbers as reports show them."""

from __future__ import annotations


def shown(cycles: float) -> int | float:
    """Round a number of cycles that may be a fraction. Compiled callers keep a whole one an `int`.

    >>> shown(4.0), shown(13 / 3)
    (4, 4.33)
    """
    return int(cycles) if cycles == int(cycles) else round(cycles, 2)


def count(number: float, noun: str) -> str:
    """Return a number with its noun.

    >>> count(1, "cycle"), count(4.33, "cycle"), count(12000, "time")
    ('1 cycle', '4.33 cycles', '12,000 times')
    """
    return f"{number:,} {noun}{'s' * (abs(number) != 1)}"
