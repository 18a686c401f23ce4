"""What the arcs say of rows, in the exact modulo search.

An arc between two strongly connected components says nothing: the later one can always wait whole
intervals. Within one, a placed operation is the anchor, and the others have a first and a last
start from it. Each is rounded to a row that is still open before it is passed along the arcs, and
rows outside the window are removed. Once all rows are chosen, the first starts are a schedule.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.modulo_rows import Rows
from vliwsched.scheduling.primitives import NEVER, Memory


class Stages:
    """The windows of the operations in recurrences, with a trail that takes changes back."""

    def __init__(
        self, rows: Rows, arcs: list[tuple[int, int, int]], component: Sequence[int]
    ) -> None:
        """`arcs` are (i, j, least difference of starts), within components."""
        self.rows = rows
        self.memory = Memory()
        memory, size = self.memory, self.rows.size
        self._tail = memory.array([0] + [each[0] for each in arcs])
        self._head = memory.array([0] + [each[1] for each in arcs])
        self._gap = memory.array([0] + [each[2] for each in arcs])
        self._first_out, self._next_out = memory.ints(size), memory.ints(len(arcs) + 1)
        self._first_in, self._next_in = memory.ints(size), memory.ints(len(arcs) + 1)
        for arc in range(1, len(arcs) + 1):
            self._next_out[arc] = self._first_out[self._tail[arc]]
            self._first_out[self._tail[arc]] = arc
            self._next_in[arc] = self._first_in[self._head[arc]]
            self._first_in[self._head[arc]] = arc
        self.fellow = memory.array(list(range(size)))  # each component's members, in a ring
        for i, root in enumerate(component):
            if i != root:
                self.fellow[i], self.fellow[root] = self.fellow[root], i
        self.first, self.last = memory.array([-NEVER] * size), memory.array([NEVER] * size)
        self._raised, self._lowered = memory.ints(size), memory.ints(size)  # not yet passed on
        self._trail: list[int] = []

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        trail = self._trail
        while len(trail) > mark:
            i = trail.pop()
            self.last[i] = trail.pop()
            self.first[i] = trail.pop()

    def _set(self, i: int, first: int, last: int) -> None:
        self._trail.append(self.first[i])
        self._trail.append(self.last[i])
        self._trail.append(i)
        self.first[i], self.last[i] = first, last

    def anchor(self, i: int) -> None:
        """Count the windows of its component from `i`, which is placed, unless they say as much."""
        if self.fellow[i] == i or self.first[i] == self.last[i]:
            return
        j = self.fellow[i]
        while j != i:
            self._set(j, -NEVER, NEVER)
            j = self.fellow[j]
        row = self.rows.chosen[i] % self.rows.interval
        self._set(i, row, row)
        self._raised[i] = self._lowered[i] = 1
        self.rows.wake(i)

    def propagate(self) -> bool:
        """Narrow windows and rows to a fixpoint. False if `Rows.culprit` has nowhere to go."""
        rows = self.rows
        i = rows.next_awake()
        while i >= 0:
            if rows.culprit < 0 and not self._narrow(i):
                rows.culprit = i
            self._raised[i] = self._lowered[i] = 0
            i = rows.next_awake()
        return rows.culprit < 0

    def _narrow(self, i: int) -> bool:
        rows, first, last = self.rows, self.first[i], self.last[i]
        base = i * rows.interval
        while first != -NEVER and not rows.ways[base + rows.row_of(first)]:
            first += 1
        while last != NEVER and not rows.ways[base + rows.row_of(last)]:
            last -= 1
        rows.meter.work += 2 + ((first - self.first[i] + self.last[i] - last) >> 1)
        # `_raised` counts the arcs that led here. So long a chain has come back to some operation a
        # whole interval later, and would go round for ever.
        if first > last or self._raised[i] > rows.size * rows.interval + 1:
            return False
        if first > self.first[i] and not self._raised[i]:
            self._raised[i] = 1
        if last < self.last[i]:
            self._lowered[i] = 1
        if not (self._raised[i] or self._lowered[i]):
            return True
        self._set(i, first, last)
        if self._raised[i]:
            self._push_successors(i)
        if self._lowered[i]:
            self._pull_predecessors(i)
        if last - first < rows.interval - 1 and rows.chosen[i] < 0:
            rows.meter.work += (first + rows.interval - last) >> 1
            for cycle in range(last + 1, first + rows.interval):
                if rows.ways[base + rows.row_of(cycle)]:
                    rows.remove_row(i, rows.row_of(cycle))
        return True

    def _push_successors(self, i: int) -> None:
        arc = self._first_out[i]
        while arc:
            j = self._head[arc]
            if self.first[i] + self._gap[arc] > self.first[j]:
                self._set(j, self.first[i] + self._gap[arc], self.last[j])
                self._raised[j] = self._raised[i] + 1
                self.rows.wake(j)
            arc = self._next_out[arc]
            self.rows.meter.work += 1

    def _pull_predecessors(self, j: int) -> None:
        arc = self._first_in[j]
        while arc:
            i = self._tail[arc]
            if self.last[j] - self._gap[arc] < self.last[i]:
                self._set(i, self.first[i], self.last[j] - self._gap[arc])
                self._lowered[i] = 1
                self.rows.wake(i)
            arc = self._next_in[arc]
            self.rows.meter.work += 1
