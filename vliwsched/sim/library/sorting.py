"""Sorting and searching. The comparisons are the program's, so their cycles count."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.semantics.linear import signed
from vliwsched.sim.library.process import Callback, Calling, Process, provide, provides


@provides(":uuuu", "qsort")
def _qsort(c: Process, base: int, count: int, size: int, compare: int, *more: int) -> Calling[None]:
    """A merge sort, as glibc's: so it is stable, and compares as often."""

    def sort(places: Sequence[int]) -> Calling[Sequence[int]]:
        if len(places) < 2:
            return places
        left = yield from sort(places[: len(places) // 2])
        right = yield from sort(places[len(places) // 2 :])
        merged, i, j = [], 0, 0
        while i < len(left) and j < len(right):
            first = signed((yield Callback(compare, (left[i], right[j], *more), True))) <= 0
            merged.append(left[i] if first else right[j])
            i, j = i + first, j + (not first)
        return [*merged, *left[i:], *right[j:]]

    c.memory.require(base, count * size)
    order = yield from sort(range(base, base + count * size, size or 1))
    c.memory.write(base, b"".join([c.memory.read(place, size) for place in order]))


@provides("u:uuuuu", "bsearch")
def _bsearch(c: Process, key: int, base: int, count: int, size: int, compare: int) -> Calling[int]:
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        order = signed((yield Callback(compare, (key, base + middle * size), True)))
        if not order:
            return base + middle * size
        low, high = (low, middle) if order < 0 else (middle + 1, high)
    return 0


provide(":uLLuu", "qsort_r", _qsort)
