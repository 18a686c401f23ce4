"""The bundles worth trying in one cycle of the search.

Order the candidates by (deadline, topological index). If any bundle leads to a schedule, take the
one that is first in that order, as in a dictionary. Two rules hold for it, so the others are
skipped:

- Dominance: it is maximal. An operation that is free and fits can be moved up from a later cycle.
- Symmetry: it never takes an operation while it leaves out an earlier one of the same kind that
  could trade places with it.

The first move is safe only with a table that ends in its first cycle, and the second not under
`Problem.legal`. An operation in the bundle tries each of its tables in turn.
"""

from __future__ import annotations

from vliwsched.scheduling.bundle import Bundle
from vliwsched.scheduling.paths import Paths
from vliwsched.scheduling.primitives import NEVER, Ints, Memory
from vliwsched.scheduling.windows import Windows


class Node:
    """The unplaced operations at the start of a cycle, and the bundle now being tried there."""

    def __init__(self, windows: Windows, bundle: Bundle, paths: Paths) -> None:
        self.paths = paths
        self.windows = windows
        self.graph = windows.graph
        self.bundle = bundle
        self.memory = Memory()
        self.candidates = self.memory.ints(self.graph.size)
        self.count = self.cycle = 0
        self.since = -NEVER  # the cycle after the previous node's
        self.placed = 0  # the set of operations in earlier cycles, as bits
        self.unstarted = True
        self.exhausted = False

    def begin(self) -> None:
        """Move to the first cycle in which anything is released, and collect the candidates."""
        windows = self.windows
        self.cycle = NEVER
        for i in windows.operations[: windows.count]:
            if windows.release[i] < self.cycle:
                self.cycle = windows.release[i]
                self.count = 0
            if windows.release[i] == self.cycle:
                self.candidates[self.count] = i
                self.count += 1
        self.memory.sort(self.candidates, self.count, windows.deadline)
        self.unstarted = True
        self.exhausted = False

    def advance(self, start: Ints) -> bool:
        """Step to the next bundle, in `bundle` and `start`; return whether it is worth trying."""
        self.bundle.open(self.cycle, self.graph.mirrored)
        self.graph.meter.work += 4 + 2 * self.count
        position = 0
        if not self.unstarted:
            for i in self.candidates[: self.count]:
                if start[i] == self.cycle:
                    self.bundle.restore(i)
            position = self._retreat(start)
        self.unstarted = False
        self.exhausted = position < 0
        return not self.exhausted and self._fill(position, start) and self._is_maximal(start)

    def _retreat(self, start: Ints) -> int:
        """Change the last table that can change, or give up the last operation that may wait.

        Returns the position after it, or -1.
        """
        position = self.count - 1
        while self.bundle.count:
            i = self.bundle.remove_last()
            while self.candidates[position] != i:
                position -= 1
            if self.bundle.add_with_next_table(i):
                return position + 1
            start[i] = NEVER
            if self.windows.deadline[i] > self.cycle + 1 and self._is_contested(position):
                return position + 1
        return -1

    def _is_contested(self, position: int) -> bool:
        """Whether later candidates could take this one's room, as a maximal bundle would need."""
        graph = self.graph
        i = self.candidates[position]
        if not graph.regular:
            return True
        for use in range(graph.first_use[graph.kind[i]], graph.first_use[graph.kind[i] + 1]):
            room = self.bundle.room[graph.resource[use]]
            for j in self.candidates[position + 1 : self.count]:
                room -= graph.amount_of(j, graph.resource[use])
                if room < graph.amount[use]:
                    return True
        return False

    def _fill(self, position: int, start: Ints) -> bool:
        """Take all that fits from `position` on; False if one that cannot wait is left out."""
        for at in range(position, self.count):
            i = self.candidates[at]
            if self._fits(i, start) and not self._is_symmetric(at, start):
                self.bundle.add(i)
                start[i] = self.cycle
            elif self.windows.deadline[i] == self.cycle + 1:
                return False
        return True

    def _is_maximal(self, start: Ints) -> bool:
        for i in self.candidates[: self.count]:
            if start[i] == NEVER and self._fits(i, start) and self.bundle.fits_briefly(i):
                return False
        return True

    def _fits(self, i: int, start: Ints) -> bool:
        return (
            self.bundle.has_room(self.graph.kind[i])
            and self._is_free(i, start)
            and self.bundle.allows(i)
        )

    def _is_free(self, i: int, start: Ints) -> bool:
        """Whether the predecessors are placed. The release date has seen to their lags."""
        graph = self.graph
        arc = graph.first_in[i]
        while arc and start[graph.tail[arc]] != NEVER:
            arc = graph.next_in[arc]
        return not arc

    def _is_symmetric(self, position: int, start: Ints) -> bool:
        graph = self.graph
        j = self.candidates[position]
        if self.bundle.legal is None:
            graph.meter.work += position >> 1
            for i in self.candidates[:position]:
                alike = start[i] == NEVER and graph.kind[i] == graph.kind[j]
                if alike and self._can_replace(j, i) and self._is_free(i, start):
                    return True
        return False

    def _can_replace(self, j: int, i: int) -> bool:
        """Whether `j` would keep its successors on time in any cycle that `i` can take."""
        graph, windows = self.graph, self.windows
        arc = graph.first_out[j]
        while arc:
            k = graph.head[arc]
            on_time = windows.deadline[i] - 1 + graph.lag[arc] <= windows.release[k]
            if not on_time and self.paths.longest(i, k) < graph.lag[arc]:
                return False
            arc = graph.next_out[arc]
        return True
