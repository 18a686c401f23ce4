"""Integer arrays, a heap and a calendar: all that the core asks of the language.

The core's modules run as they are, or compiled by Cython with the types in their ``.pxd`` files.
This module alone has a twin, ``primitives.pyx``, in which an `Ints` is a C pointer. So the core
never asks an `Ints` for its length, and keeps the `Memory` that made it.
"""

from __future__ import annotations

from heapq import heappop, heappush

COMPILED = False
NEVER = 1 << 61  # later than any date, with room to add one
_STRIDE = 1 << 52

Ints = list[int]


class Memory:
    """Makes and moves arrays."""

    def ints(self, count: int) -> Ints:
        """Return `count` zeros."""
        return [0] * count

    def array(self, values: list[int]) -> Ints:
        return list(values)

    def copy(self, target: Ints, source: Ints, count: int) -> None:
        target[:count] = source[:count]

    def insert(self, items: Ints, count: int, position: int, item: int) -> None:
        """Put `item` at `position` among the first `count` items; the array has room for it."""
        items[position + 1 : count + 1] = items[position:count]
        items[position] = item

    def sort(self, items: Ints, count: int, key: Ints) -> None:
        """Sort the first `count` items by ``key[item]``; equal ones keep their order."""
        items[:count] = sorted(items[:count], key=key.__getitem__)


class Heap:
    """A priority queue. `key` and `item` are its least pair; `key` is NEVER when it is empty."""

    def __init__(self) -> None:
        self._pairs = [(NEVER, 0)]
        self.key = NEVER
        self.item = 0

    def push(self, key: int, item: int) -> None:
        heappush(self._pairs, (key, item))
        self.key, self.item = self._pairs[0]

    def pop(self) -> int:
        item = heappop(self._pairs)[1]
        self.key, self.item = self._pairs[0]
        return item


class Calendar:
    """The units of each resource that are taken in each cycle. Far dates cost no memory."""

    def __init__(self) -> None:
        # By resource * _STRIDE + cycle: the units taken or, once it is full, minus the way to a
        # later cycle. That is union-find. The twin has a bit for each full cycle instead.
        self._cycles: dict[int, int] = {}

    def clear(self) -> None:
        self._cycles.clear()

    def take(self, resource: int, capacity: int, amount: int, release: int) -> int:
        """Take the first `amount` free units from `release` on, and return the last one's cycle."""
        cycles, key = self._cycles, resource * _STRIDE + release
        while amount > 0:
            while (taken := cycles.get(key, 0)) < 0:
                if (further := cycles.get(key - taken, 0)) < 0:
                    cycles[key] = taken = taken + further
                key -= taken
            amount += taken - capacity
            cycles[key] = -1 if amount >= 0 else amount + capacity
        return key - resource * _STRIDE

    def is_full(self, resource: int, cycle: int) -> bool:
        return self._cycles.get(resource * _STRIDE + cycle, 0) < 0
