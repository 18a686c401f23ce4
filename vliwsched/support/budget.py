"""Work is counted, never timed, so the same input gives the same output on every run."""

from __future__ import annotations


class Budget:
    """An allowance of work, in whatever steps its user counts. It is true while some is left.

    >>> budget = Budget(3)
    >>> budget.spend(2)
    >>> bool(budget), budget.affords(2)
    (True, False)
    """

    __slots__ = ("left",)

    def __init__(self, allowance: int) -> None:
        self.left = allowance

    def __bool__(self) -> bool:
        return self.left > 0

    def affords(self, work: int) -> bool:
        """Whether that much is left."""
        return work <= self.left

    def spend(self, work: int = 1) -> None:
        """Count work that was done, which may be more than was left."""
        self.left = max(0, self.left - work)
