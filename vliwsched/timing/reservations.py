"""The reservation table of straight-line code."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.problem import Demand, Table
from vliwsched.scheduling.tables import merged


class ReservationTable:
    """What is left of each resource in each cycle.

    An operation takes its ``demand`` in its own cycle, and its ``table`` counted from there.
    """

    def __init__(self, capacity: Sequence[int]) -> None:
        self._capacity = list(capacity)
        self.rows: dict[int, list[int]] = {}
        """`left` of the cycles that have been asked for."""
        self._last = -1
        self.overbooked = False
        """Whether a demand has ever taken more than was left."""

    def left(self, cycle: int) -> list[int]:
        """Return what is left of each resource in a cycle."""
        left = self.rows.get(cycle)
        if left is None:
            left = self.rows[cycle] = self._capacity.copy()
        return left

    def lacking(self, demand: Demand, cycle: int, table: Table = ()) -> int | None:
        """Return the first resource of which too little is left, if any."""
        if table:
            cells = merged(demand, table)
            return next((k for k, at, amount in cells if self.left(cycle + at)[k] < amount), None)
        left = self.rows.get(cycle, self._capacity)
        for resource, amount in demand:
            if left[resource] < amount:
                return resource
        return None

    def first_fit(self, demand: Demand, cycle: int, table: Table = ()) -> int:
        """Return the first cycle from ``cycle`` on that has room, or else is past all bookings."""
        while cycle <= self._last and self.lacking(demand, cycle, table) is not None:
            cycle += 1
        return cycle

    def book(self, demand: Demand, cycle: int, times: int = 1, table: Table = ()) -> None:
        """Take resources; a negative ``times`` gives them back."""
        left = self.left(cycle)
        if cycle > self._last:
            self._last = cycle
        for resource, amount in demand:
            left[resource] -= times * amount
            if left[resource] < 0:
                self.overbooked = True
        for resource, offset, amount in table:
            self.left(cycle + offset)[resource] -= times * amount
            self._last = max(self._last, cycle + offset)
