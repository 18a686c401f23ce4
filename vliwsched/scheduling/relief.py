"""A local search that lowers the register pressure of a modulo schedule.

The scheduler knows nothing of registers. Where its schedule keeps more values live than there are
registers (MaxLive), operations are moved and exchanged within their slack, at the same interval.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from vliwsched.scheduling.cyclic import CyclicProblem, Kernel, neighbours
from vliwsched.scheduling.modulo_placer import ModuloReservationTable

TOLERANCE = 3
"""The most that a move may add to the cost, at random, so that the search leaves a local minimum.
The cost of one more live value in a cycle that has a register left is 1 or 2. Chosen by trial on
the benchmark kernels."""

Life = tuple[int, list[tuple[int, int]], list[int]]
"""A value: the operation that makes it; operations, each with the cycles after its start until
which the value is needed; and the classes of registers in which it counts."""
Gap = tuple[int, int, int, int]
"""(i, j, ahead, latency): ``start[j] + ahead - start[i]`` is 0, or at least the latency."""


class Relief:
    """Threshold accepting on a valid schedule, which stays valid and never gets longer."""

    def __init__(
        self,
        problem: CyclicProblem,
        kernel: Kernel,
        gaps: Sequence[Gap],
        lives: list[Life],
        live: list[list[int]],
        registers: list[int],
    ) -> None:
        """For each class, ``live`` counts the values in each cycle, and is kept up to date."""
        self.interval = kernel.interval
        self.start, self.length = list(kernel.start), max(kernel.start)
        self.before, self.after = neighbours(problem, kernel.interval)
        self.table = ModuloReservationTable(problem, kernel.interval)
        self.table.choice = list(kernel.choice)
        self.gaps: list[list[Gap]] = [[] for _ in self.start]
        for gap in gaps:
            self.gaps[gap[0]].append(gap)
            self.gaps[gap[1]].append(gap)
        for i, cycle in enumerate(self.start):
            self.table.put(i, cycle)
        self.lives, self.live, self.registers = lives, live, registers
        self.firsts = [self.start[life[0]] for life in lives]
        self.ends = [self._end(life[1]) for life in lives]
        self.touched: list[list[int]] = [[] for _ in self.start]  # the lives that each may bound
        for k, life in enumerate(lives):
            for i in dict(life[1]):
                self.touched[i].append(k)
        self.movable = [i for i, own in enumerate(self.touched) if own]
        self.random = Random(0).random
        self.first = self.last = 0

    def kernel(self) -> Kernel:
        """Return the schedule as it is now."""
        origin = min(self.start)
        return Kernel(self.interval, [t - origin for t in self.start], list(self.table.choice))

    def run(self, moves: int) -> None:
        """Try so many moves, with less and less tolerance."""
        start, interval = self.start, self.interval
        for left in range(moves if self.movable else 0, 0, -1):
            i = self.movable[self._below(len(self.movable))]
            self._find_window(i)
            if self.first == self.last:
                continue
            old = start[i]
            cycle = self.first + self._below(self.last - self.first)
            cycle += cycle >= old
            allowed = TOLERANCE * self.random() * left / moves
            row = self.table.issued(cycle)
            if (cycle - old) % interval == 0 or self.table.fits(i, cycle):
                self._attempt([(i, cycle)], allowed)
            elif row:
                j, other = row[self._below(len(row))]
                start[i] = cycle
                self._find_window(j)
                start[i] = old
                first, last, swapped = self.first, self.last, other + old - cycle
                swapped += interval * ((swapped < first) - (swapped > last))
                if first <= swapped <= last:
                    self._attempt([(i, cycle), (j, swapped)], allowed)
                elif first <= last:
                    self._attempt([(i, cycle), (j, first + self._below(last + 1 - first))], allowed)

    def _below(self, count: int) -> int:
        return int(self.random() * count)

    def _find_window(self, i: int) -> None:
        """Set `first` and `last` to the cycles between which ``i`` may move."""
        start = self.start
        at = start[i]
        first, last = max(0, at - self.interval), min(self.length, at + self.interval)
        for j, gap in self.before[i]:
            at = start[j]
            if at + gap > first:
                first = at + gap
        for j, gap in self.after[i]:
            at = start[j]
            if at - gap < last:
                last = at - gap
        self.first, self.last = first, last

    def _attempt(self, moves: list[tuple[int, int]], allowed: float) -> None:
        start = self.start
        undo = [(i, start[i]) for i, _ in moves]
        for i, cycle in moves:
            start[i] = cycle
        stalls = self._stalls(moves)
        if not stalls and self._recount(moves) <= allowed and self._place(moves, undo):
            return
        for i, cycle in undo:
            start[i] = cycle
        if not stalls:
            self._recount(moves)

    def _stalls(self, moves: list[tuple[int, int]]) -> bool:
        for moved, _ in moves:
            for i, j, ahead, latency in self.gaps[moved]:
                if 0 < self.start[j] + ahead - self.start[i] < latency:
                    return True
        return False

    def _end(self, uses: list[tuple[int, int]]) -> int:
        end = 0
        for i, after in uses:
            at = self.start[i]
            if at + after > end:
                end = at + after
        return end

    def _recount(self, moves: list[tuple[int, int]]) -> int:
        """Bring the pressure up to `start`, and return what that adds to the cost."""
        cost = 0
        for i, _ in moves:
            for k in self.touched[i]:
                node, uses, classes = self.lives[k]
                first, end = self.start[node], self._end(uses)
                old_first, old_end = self.firsts[k], self.ends[k]
                if first != old_first or end != old_end:
                    self.firsts[k], self.ends[k] = first, end
                    for n in classes:
                        cost += self._count(n, first, old_first, 1)
                        cost += self._count(n, old_end, end, 1)
                        cost += self._count(n, old_first, first, -1)
                        cost += self._count(n, end, old_end, -1)
        return cost

    def _count(self, n: int, first: int, end: int, sign: int) -> int:
        """Add a value to some cycles, or take it away, and return what that adds to the cost.

        A live value costs 1 in a cycle that has registers to spare, and ever more from there.
        """
        if first >= end:
            return 0
        live, free, cost = self.live[n], self.registers[n] - 2, 0
        for cycle in range(first, end):
            count = live[cycle % self.interval]
            live[cycle % self.interval] = count + sign
            over = count + (sign > 0) - free
            cost += over * over + 1 if over > 0 else 1
        return sign * cost

    def _place(self, moves: list[tuple[int, int]], undo: list[tuple[int, int]]) -> bool:
        table, placed, choice = self.table, [], list(self.table.choice)
        for i, _ in moves:
            table.take(i)
        for i, cycle in moves:
            if not table.fits(i, cycle):
                break
            table.put(i, cycle)
            placed.append(i)
        else:
            legal = table.legal
            if not legal or all([legal(table.issued(cycle)) for _, cycle in undo]):
                return True
        for i in placed:
            table.take(i)
        table.choice = choice
        for i, cycle in undo:
            table.put(i, cycle)
        return False
