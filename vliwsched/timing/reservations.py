"""The reservation table of straight-line code."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from vliwsched.machine.model import Demand


class ReservationTable:
    """What is left of each resource in each cycle."""

    def __init__(self, capacity: Sequence[int]) -> None:
        self.left: dict[int, list[int]] = defaultdict(list(capacity).copy)

    def lacking(self, demand: Demand, cycle: int) -> int | None:
        """Return the first resource of which ``cycle`` has too little left, if any."""
        left = self.left[cycle]
        for resource, amount in demand:
            if left[resource] < amount:
                return resource
        return None

    def first_fit(self, demand: Demand, cycle: int) -> int:
        """Return the first cycle from ``cycle`` on that has room, or else is still empty."""
        while cycle in self.left and self.lacking(demand, cycle) is not None:
            cycle += 1
        return cycle

    def book(self, demand: Demand, cycle: int, times: int = 1) -> None:
        """Take resources in a cycle; a negative ``times`` gives them back."""
        left = self.left[cycle]
        for resource, amount in demand:
            left[resource] -= times * amount

    def hold(self, cycle: int, resource: int, further: int) -> None:
        """Keep one unit for some cycles after ``cycle``."""
        for later in range(cycle + 1, cycle + 1 + further):
            self.left[later][resource] -= 1
