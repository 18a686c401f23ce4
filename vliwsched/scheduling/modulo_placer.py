"""The inner loop of modulo scheduling: the reservation table, and placement with eviction."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable

from vliwsched.scheduling.cyclic import CyclicProblem, Neighbours
from vliwsched.scheduling.problem import Table

_BUDGET_RATIO, _MOST_EVICTIONS, _SPARE = 4, 300, 30
"""An attempt may place each operation so often on average, evict so many at most, and gets a few
placements more. Caps that bound the work."""
_FARTHEST_MOVE = 32
"""How many cycles an operation that makes room looks through. A cap that bounds the work."""
_WIDEST_WINDOW = 100_000
"""How many cycles any operation looks through. A cap that bounds the work."""
_LEEWAY = 4
"""How many cycles past its earliest an operation looks for a way in. A cap that bounds the work."""


class ModuloReservationTable:
    """What the kernel's cycles have left. All resources of a cycle are fields of one integer.

    With a ``sign`` of -1 time runs backward, and so do the operations' tables.
    """

    def __init__(self, problem: CyclicProblem, interval: int, sign: int = 1) -> None:
        capacity, demands = problem.capacity, problem.demand
        kinds = set(problem.choices.values())
        most = max([1, *capacity, *(amount for demand in demands for _, amount in demand)])
        most += max([0, *(sum(use[2] for use in table) for kind in kinds for table in kind)])
        self._width = width = most.bit_length() + 1
        self.spare = sum(1 << (width * k + width - 1) for k in range(len(capacity)))
        """The top bit of each field, which a demand that does not fit borrows."""
        empty = self.spare + sum(units << (width * k) for k, units in enumerate(capacity))
        self.need = [sum(n << (width * k) for k, n in demand) for demand in demands]
        self.room: dict[int, int] = defaultdict(lambda: empty)
        self.rows: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.start: dict[int, int] = {}
        self.interval = interval
        self.legal = problem.legal
        self.kept: dict[int, int] = {}
        """What the first cycles leave free for the end of the iteration before."""
        self.choice = [0] * len(demands)
        self._tables = {
            i: [self._wrapped(self.need[i], table, sign) for table in tables]
            for i, tables in problem.choices.items()
        }
        self._users: dict[int, dict[int, int]] = defaultdict(dict)
        """By row, what each operation takes there."""

    def _wrapped(self, own: int, table: Table, sign: int) -> list[tuple[int, int]]:
        need = {0: own}
        for k, cycle, amount in table:
            offset = sign * cycle % self.interval
            need[offset] = need.get(offset, 0) + (amount << (self._width * k))
        return list(need.items())

    def _lacks(self, cycle: int, table: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The rows with too little for a table, each with the spare bits of those resources."""
        return [
            (row, lacking)
            for offset, need in table
            if (
                lacking := ~(self.room[row := (cycle + offset) % self.interval] - need) & self.spare
            )
        ]

    def fits(self, i: int, cycle: int) -> bool:
        """Whether ``i`` can issue in ``cycle`` beside what is there."""
        row = cycle % self.interval
        left = self.room[row] - self.need[i]
        return (
            left & (left - self.kept.get(cycle, 0)) & self.spare == self.spare
            and not (i in self._tables and all(self._lacks(cycle, t) for t in self._tables[i]))
            and (self.legal is None or self.legal([*self.rows[row], (i, cycle)]))
        )

    def put(self, i: int, cycle: int) -> None:
        """Issue ``i`` in ``cycle``, with the table that it had last if that one fits."""
        tables = self._tables.get(i)
        if tables and self._lacks(cycle, tables[self.choice[i]]):
            self.choice[i] = next(n for n, t in enumerate(tables) if not self._lacks(cycle, t))
        for offset, need in tables[self.choice[i]] if tables else ((0, self.need[i]),):
            row = (cycle + offset) % self.interval
            self.room[row] -= need
            self._users[row][i] = need
        self.rows[cycle % self.interval].append((i, cycle))
        self.start[i] = cycle

    def take(self, i: int) -> None:
        """Remove ``i``."""
        cycle, tables = self.start.pop(i), self._tables.get(i)
        for offset, _ in tables[self.choice[i]] if tables else ((0, 0),):
            row = (cycle + offset) % self.interval
            self.room[row] += self._users[row].pop(i)
        self.rows[cycle % self.interval].remove((i, cycle))

    def rivals(self, i: int, cycle: int) -> list[int]:
        """The operations whose removal frees something that ``i`` lacks; else all in its cycle."""
        options = []
        for table in self._tables.get(i) or [[(0, self.need[i])]]:
            lacks = self._lacks(cycle, table)
            if not lacks:
                return [j for j, _ in self.rows[cycle % self.interval]]
            found = [
                [j for j, need in self._users[row].items() if ~(self.spare - need) & lacking]
                for row, lacking in lacks
            ]
            if all(found):
                options.append(list(dict.fromkeys(j for users in found for j in users)))
        return min(options, key=len, default=[])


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
        last = first + min(self.kernel.interval, _WIDEST_WINDOW) - 1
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
