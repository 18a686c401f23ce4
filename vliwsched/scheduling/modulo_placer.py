"""The inner loop of modulo scheduling: the reservation table, and placement with eviction."""

from __future__ import annotations

import heapq
from typing import Final

from vliwsched.scheduling.cyclic import CyclicProblem, Neighbours
from vliwsched.scheduling.problem import Legal, Table

_BUDGET_RATIO: Final = 4
_MOST_EVICTIONS: Final = 300
_SPARE: Final = 30
"""An attempt may place each operation so often on average, evict so many at most, and gets a few
placements more. Caps that bound the work."""
_FARTHEST_MOVE: Final = 32
"""How many cycles an operation that makes room looks through. A cap that bounds the work."""
_WIDEST_WINDOW: Final = 100_000
"""How many cycles any operation looks through. A cap that bounds the work."""
_LEEWAY: Final = 4
"""How many cycles past its earliest an operation looks for a way in. A cap that bounds the work."""


class _Row:
    """One cycle of the kernel."""

    def __init__(self, room: int) -> None:
        self.room = room
        self.issued: list[tuple[int, int]] = []
        """Each operation that starts here, with its start."""
        self.users: list[int] = []
        self.needs: list[int] = []
        """The operations that take something here, and what each takes."""


class ModuloReservationTable:
    """What the kernel's cycles have left. All resources of a cycle are fields of one integer.

    With a ``sign`` of -1 time runs backward, and so do the operations' tables.
    """

    def __init__(self, problem: CyclicProblem, interval: int, sign: int = 1) -> None:
        demands, kinds = list(problem.demand), set(problem.choices.values())
        most: dict[int, int] = {}
        for demand in set(demands):
            for k, amount in demand:
                most[k] = max(amount, most.get(k, 0))
        uses = [use for kind in kinds for table in kind for use in table]
        more = max([0, *(sum(use[2] for use in table) for kind in kinds for table in kind)])
        self._shifts = [0] * len(problem.capacity)
        """Where each resource's field starts. One that nothing takes has none."""
        self.spare = 0
        """The top bit of each field, which a demand that does not fit borrows."""
        self._empty = 0
        for k in sorted({*most, *(use[0] for use in uses)}):
            units: int = problem.capacity[k]
            shift = self._shifts[k] = self.spare.bit_length()
            top = 1 << shift + (max(1, units, most.get(k, 0)) + more).bit_length()
            self.spare += top
            self._empty += top + (units << shift)
        self.need = [sum(n << self._shifts[k] for k, n in demand) for demand in demands]
        self.interval = interval
        self._near = [_Row(self._empty) for _ in range(min(interval, 2 * len(demands)))]
        self._far: dict[int, _Row] = {}
        """The other rows of a long interval, once they are looked at."""
        self.placed = [False] * len(demands)
        self.start = [0] * len(demands)
        """Of those that are `placed`."""
        self.legal: Legal | None = problem.legal
        self.kept: dict[int, int] = {}
        """What the first cycles leave free for the end of the iteration before."""
        self.choice = [0] * len(demands)
        self._tables: list[list[list[tuple[int, int]]]] = [[]] * len(demands)
        for i, tables in problem.choices.items():
            self._tables[i] = [self._wrapped(self.need[i], table, sign) for table in tables]

    def _wrapped(self, own: int, table: Table, sign: int) -> list[tuple[int, int]]:
        need = {0: own}
        for k, cycle, amount in table:
            offset = sign * cycle % self.interval
            need[offset] = need.get(offset, 0) + (amount << self._shifts[k])
        return list(need.items())

    def _row(self, cycle: int) -> _Row:
        number = cycle % self.interval
        if number < len(self._near):
            return self._near[number]
        if number not in self._far:
            self._far[number] = _Row(self._empty)
        return self._far[number]

    def issued(self, cycle: int) -> list[tuple[int, int]]:
        """The (operation, start) pairs of a cycle of the kernel."""
        return self._row(cycle).issued

    def _lacking(self, cycle: int, need: int) -> int:
        """The spare bits of the resources of which a cycle has too little."""
        return ~(self._row(cycle).room - need) & self.spare

    def _has_room(self, cycle: int, table: list[tuple[int, int]]) -> bool:
        return not any(self._lacking(cycle + offset, need) for offset, need in table)

    def fits(self, i: int, cycle: int) -> bool:
        """Whether ``i`` can issue in ``cycle`` beside what is there."""
        row, spare = self._row(cycle), self.spare
        left = row.room - self.need[i]
        if left & spare != spare or (
            self.kept and (left - self.kept.get(cycle, 0)) & spare != spare
        ):
            return False
        if self._tables[i] and not any(self._has_room(cycle, table) for table in self._tables[i]):
            return False
        return self.legal is None or self.legal([*row.issued, (i, cycle)])

    def put(self, i: int, cycle: int) -> None:
        """Issue ``i`` in ``cycle``, with the table that it had last if that one fits."""
        if tables := self._tables[i]:
            if not self._has_room(cycle, tables[self.choice[i]]):
                self.choice[i] = [self._has_room(cycle, table) for table in tables].index(True)
            for offset, need in tables[self.choice[i]]:
                self._book(i, cycle + offset, need)
        else:
            self._book(i, cycle, self.need[i])
        self._row(cycle).issued.append((i, cycle))
        self.start[i], self.placed[i] = cycle, True

    def _book(self, i: int, cycle: int, need: int) -> None:
        row = self._row(cycle)
        row.room -= need
        row.users.append(i)
        row.needs.append(need)

    def take(self, i: int) -> None:
        """Remove ``i``."""
        cycle, self.placed[i] = self.start[i], False
        if tables := self._tables[i]:
            for offset, _ in tables[self.choice[i]]:
                self._free(i, cycle + offset)
        else:
            self._free(i, cycle)
        issued, k = self._row(cycle).issued, 0
        while issued[k][0] != i:
            k += 1
        issued.pop(k)

    def _free(self, i: int, cycle: int) -> None:
        row, k = self._row(cycle), 0
        while row.users[k] != i:
            k += 1
        row.users.pop(k)
        row.room += row.needs.pop(k)

    def rivals(self, i: int, cycle: int) -> list[int]:
        """The operations whose removal frees something that ``i`` lacks; else all in its cycle."""
        if not self._tables[i]:
            lacking = self._lacking(cycle, self.need[i])
            return self._holders(cycle, lacking) if lacking else [j for j, _ in self.issued(cycle)]
        options = []
        for table in self._tables[i]:
            found = [
                self._holders(cycle + offset, lacking)
                for offset, need in table
                if (lacking := self._lacking(cycle + offset, need))
            ]
            if not found:
                return [j for j, _ in self.issued(cycle)]
            if all(found):
                options.append(list(dict.fromkeys([j for users in found for j in users])))
        return min(options, key=len, default=[])

    def _holders(self, cycle: int, lacking: int) -> list[int]:
        row = self._row(cycle)
        return [j for k, j in enumerate(row.users) if ~(self.spare - row.needs[k]) & lacking]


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
        rank = [0] * len(order)
        for n, i in enumerate(order):
            rank[i] = n
        waiting = list(range(len(order)))
        tried = [-1] * len(order)
        for _ in range(min(_BUDGET_RATIO * len(order), len(order) + _MOST_EVICTIONS) + _SPARE):
            i = order[heapq.heappop(waiting)]
            first, end = self.window(i)
            if not self.settle(i, first, end) and not self.squeeze(i, first, end, 2):
                first = max(first, tried[i] + 1)
                if not self.settle(i, first, first + min(kernel.interval, _LEEWAY)):
                    kernel.kept.pop(first, None)
                    while not kernel.fits(i, first):
                        rivals = kernel.rivals(i, first)
                        if not rivals:
                            return None
                        last = max([rank[j] for j in rivals])
                        heapq.heappush(waiting, last)
                        kernel.take(order[last])
                    kernel.put(i, first)
                for j, gap in self.after[i]:
                    if kernel.placed[j] and start[j] < start[i] + gap:
                        heapq.heappush(waiting, rank[j])
                        kernel.take(j)
            tried[i] = start[i]
            if not waiting:
                return list(start)
        return None

    def window(self, i: int) -> tuple[int, int]:
        """The first cycle that the operations placed so far allow ``i``, and the one after the
        last. They span one interval at most."""
        start, placed = self.kernel.start, self.kernel.placed
        first = self.release[i]
        for j, gap in self.before[i]:
            if placed[j] and start[j] + gap > first:
                first = start[j] + gap
        last = first + min(self.kernel.interval, _WIDEST_WINDOW) - 1
        for j, gap in self.after[i]:
            if placed[j] and start[j] - gap < last:
                last = start[j] - gap
        return first, last + 1

    def settle(self, i: int, first: int, end: int) -> bool:
        """Put ``i`` in the first of those cycles that has room."""
        for cycle in range(first, end):
            if self.kernel.fits(i, cycle):
                self.kernel.put(i, cycle)
                return True
        return False

    def squeeze(self, i: int, first: int, end: int, depth: int) -> bool:
        """Put ``i`` in the place of an operation that can move without disturbing any arc."""
        kernel = self.kernel
        for cycle in range(first, min(end, first + _LEEWAY * depth)):
            for j in kernel.rivals(i, cycle):
                old = kernel.start[j]
                kernel.take(j)
                if self.settle(i, cycle, cycle + 1):
                    low, high = self.window(j)
                    high = min(high, low + _FARTHEST_MOVE)
                    if self.settle(j, low, high):
                        return True
                    if depth > 1 and cycle == first and self.squeeze(j, low, high, depth - 1):
                        return True
                    kernel.take(i)
                kernel.put(j, old)
        return False
