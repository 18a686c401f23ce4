"""The inner loop of modulo scheduling: the reservation table, and placement with eviction."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Sequence

Legal = Callable[[Sequence[tuple[int, int]]], bool]
Neighbours = list[list[tuple[int, int]]]
"""For each operation, (operation, least difference of starts) pairs."""

_BUDGET_RATIO, _MOST_EVICTIONS, _SPARE = 4, 300, 30
"""An attempt may place each operation so often on average, evict so many at most, and gets a few
placements more. Caps that bound the work."""
_FARTHEST_MOVE = 32
"""How many cycles an operation that makes room looks through. A cap that bounds the work."""
_LEEWAY = 4
"""How many cycles past its earliest an operation looks for a way in. A cap that bounds the work."""


class ModuloReservationTable:
    """What the kernel's cycles have left. All resources of a cycle are fields of one integer."""

    def __init__(
        self,
        capacity: Sequence[int],
        demands: Sequence[tuple[tuple[int, int], ...]],
        legal: Legal | None,
        interval: int,
    ) -> None:
        amounts = [amount for demand in demands for _, amount in demand]
        width = max([1, *capacity, *amounts]).bit_length() + 1
        self.spare = sum(1 << (width * k + width - 1) for k in range(len(capacity)))
        """The top bit of each field, which a demand that does not fit borrows."""
        empty = self.spare + sum(units << (width * k) for k, units in enumerate(capacity))
        self.need = [sum(n << (width * k) for k, n in demand) for demand in demands]
        self.room = [empty] * interval
        self.rows: list[list[tuple[int, int]]] = [[] for _ in range(interval)]
        self.start: dict[int, int] = {}
        self.interval = interval
        self.legal = legal
        self.kept: dict[int, int] = {}
        """What the first cycles leave free for the end of the iteration before."""

    def lacks(self, i: int, cycle: int) -> int:
        """The spare bits of the resources of which ``cycle`` has too little for ``i``."""
        return ~(self.room[cycle % self.interval] - self.need[i]) & self.spare

    def fits(self, i: int, cycle: int) -> bool:
        """Whether ``i`` can issue in ``cycle`` beside what is there."""
        row = cycle % self.interval
        left = self.room[row] - self.need[i]
        return left & (left - self.kept.get(cycle, 0)) & self.spare == self.spare and (
            self.legal is None or self.legal([*self.rows[row], (i, cycle)])
        )

    def put(self, i: int, cycle: int) -> None:
        """Issue ``i`` in ``cycle``."""
        self.room[cycle % self.interval] -= self.need[i]
        self.rows[cycle % self.interval].append((i, cycle))
        self.start[i] = cycle

    def take(self, i: int) -> None:
        """Remove ``i``."""
        cycle = self.start.pop(i)
        self.room[cycle % self.interval] += self.need[i]
        self.rows[cycle % self.interval].remove((i, cycle))

    def rivals(self, i: int, cycle: int) -> list[int]:
        """The operations whose removal frees something that ``i`` lacks; else all in its cycle."""
        row = [j for j, _ in self.rows[cycle % self.interval]]
        lacking = self.lacks(i, cycle)
        return [j for j in row if ~(self.spare - self.need[j]) & lacking] if lacking else row


class Placer:
    """One attempt at a schedule: Rau's placement, which first tries to make room gently."""

    def __init__(
        self,
        kernel: ModuloReservationTable,
        before: Neighbours,
        after: Neighbours,
        release: list[int],
    ) -> None:
        self.kernel, self.before, self.after, self.release = kernel, before, after, release

    def run(self, order: list[int]) -> list[int] | None:
        """Place operations in ``order``; one that finds no room pushes others out."""
        kernel, start = self.kernel, self.kernel.start
        rank = {i: n for n, i in enumerate(order)}
        waiting = list(range(len(order)))
        tried = [-1] * len(order)
        for _ in range(min(_BUDGET_RATIO * len(order), len(order) + _MOST_EVICTIONS) + _SPARE):
            i = order[heapq.heappop(waiting)]
            window = self.window(i)
            evicted = []
            if not self.settle(i, window) and not self.squeeze(i, window):
                first = max(window.start, tried[i] + 1)
                if not self.settle(i, range(first, first + min(kernel.interval, _LEEWAY))):
                    kernel.kept.pop(first, None)
                    while not kernel.fits(i, first):
                        rivals = kernel.rivals(i, first)
                        if not rivals:
                            return None
                        evicted.append(max(rivals, key=rank.__getitem__))
                        kernel.take(evicted[-1])
                    kernel.put(i, first)
                for j, gap in self.after[i]:
                    if j in start and start[j] < start[i] + gap:
                        evicted.append(j)
                        kernel.take(j)
            tried[i] = start[i]
            for j in evicted:
                heapq.heappush(waiting, rank[j])
            if not waiting:
                return [start[i] for i in range(len(order))]
        return None

    def window(self, i: int) -> range:
        """The cycles that the operations placed so far allow ``i``; one interval at most."""
        start = self.kernel.start
        first = self.release[i]
        for j, gap in self.before[i]:
            if j in start and start[j] + gap > first:
                first = start[j] + gap
        last = first + self.kernel.interval - 1
        for j, gap in self.after[i]:
            if j in start and start[j] - gap < last:
                last = start[j] - gap
        return range(first, last + 1)

    def settle(self, i: int, cycles: Iterable[int]) -> bool:
        """Put ``i`` in the first of ``cycles`` that has room."""
        kernel = self.kernel
        room, need, spare, interval = kernel.room, kernel.need[i], kernel.spare, kernel.interval
        for cycle in cycles:
            if (room[cycle % interval] - need) & spare == spare and kernel.fits(i, cycle):
                kernel.put(i, cycle)
                return True
        return False

    def squeeze(self, i: int, window: range, depth: int = 2) -> bool:
        """Put ``i`` in the place of an operation that can move without disturbing any arc."""
        kernel = self.kernel
        for cycle in window[: _LEEWAY * depth]:
            for j in kernel.rivals(i, cycle):
                old = kernel.start[j]
                kernel.take(j)
                if self.settle(i, (cycle,)):
                    others = self.window(j)[:_FARTHEST_MOVE]
                    if self.settle(j, others):
                        return True
                    if depth > 1 and cycle == window.start and self.squeeze(j, others, depth - 1):
                        return True
                    kernel.take(i)
                kernel.put(j, old)
        return False
