"""Ranges of values modulo 2**32."""

from __future__ import annotations

from vliwsched.check.terms import LOW
from vliwsched.support.classes import NamedTuple


class Gap(NamedTuple):
    """The values from ``first`` up to ``first + further``, which may wrap round."""

    first: int
    further: int

    def moved(self, amount: int) -> Gap:
        """Return it with the low 32 bits of ``amount`` added to each value."""
        return Gap((self.first + amount) & LOW, self.further)

    def holds(self, other: Gap) -> bool:
        """Whether it has all the values of another."""
        return ((other.first - self.first) & LOW) + other.further <= self.further


NOT_ZERO = Gap(1, LOW - 1)
"""What the base of a constant avoids."""

Gaps = dict[int, list[Gap]]
"""For the base of a term, ranges in which it is known not to lie."""


def mirrored(gap: Gap) -> Gap:
    """Return the negatives of a gap's values."""
    return Gap(-(gap.first + gap.further) & LOW, gap.further)


def common(gaps: list[Gap], others: list[Gap] | None) -> list[Gap]:
    """Return the values that two lists of gaps share.

    >>> common([Gap(LOW, 10)], [Gap(4, 20), Gap(30, 1)])
    [Gap(first=4, further=5)]
    """
    if others is None or all(any(other.holds(gap) for other in others) for gap in gaps):
        return [] if others is None else gaps
    shared = {
        Gap(late.first, min(late.further, early.further - ahead))
        for gap in gaps
        for other in others
        for early, late in ((gap, other), (other, gap))
        if (ahead := (late.first - early.first) & LOW) <= early.further
    }
    return sorted(shared)
