"""The relaxation that keeps windows and units but no arcs. Jackson's rule solves it (Theorem 1).

Take the operations by rising deadline, and put each in the first cycle with a free unit from its
release date on. Union-find over the full cycles makes that nearly linear: it is the second speed-up
of the paper's conclusion. Resources are filled independently, and an operation that takes several
units may spread them over cycles; both only relax the problem further.
"""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import Memory, Table
from vliwsched.scheduling.problem import Limit
from vliwsched.scheduling.windows import Windows

STRIDE = 1 << 52  # a table key is resource * STRIDE + cycle, so far dates cost no memory


class Relaxation:
    """The units taken so far, and the first interval of cycles found to be overloaded.

    Attributes:
        lateness: The most cycles by which an operation missed its deadline.
        resource, first, end: Once `lateness` is positive: the operations placed until then whose
            windows lie in ``range(first, end)`` need more of `resource` than it has there.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.memory = Memory()
        self._by_deadline = self.memory.ints(graph.size)
        # A cycle's entry is its units taken or, once it is full, minus the way to a later cycle.
        self._cycles = Table(self.graph.uses())
        self.lateness = self.resource = self.first = self.end = 0

    def clear(self) -> None:
        self._cycles.clear()
        self.lateness = 0

    def place(self, i: int, release: int, deadline: int) -> None:
        """Give operation `i` the first free units from `release` on."""
        graph, cycles = self.graph, self._cycles
        kind = graph.kind[i]
        for use in range(graph.first_use[kind], graph.first_use[kind + 1]):
            resource = graph.resource[use]
            key = resource * STRIDE + release
            excess = graph.amount[use]
            while excess > 0:
                taken = cycles.get(key, 0)
                if taken < 0:
                    key = self._first_free(key, taken)
                    taken = cycles.get(key, 0)
                excess += taken - graph.capacity[resource]
                cycles.put(key, -1 if excess >= 0 else excess + graph.capacity[resource])
            late = key - resource * STRIDE + 1 - deadline
            if late > self.lateness:
                if not self.lateness:
                    self._note_overload(resource, release, deadline)
                self.lateness = late

    def _first_free(self, key: int, jump: int) -> int:
        """Follow the jumps from a full cycle, halving the path."""
        cycles = self._cycles
        while jump < 0:
            further = cycles.get(key - jump, 0)
            if further >= 0:
                return key - jump
            cycles.put(key, jump + further)
            key -= jump + further
            jump = cycles.get(key, 0)
        return key

    def _note_overload(self, resource: int, release: int, deadline: int) -> None:
        """Whatever sits in the full run of cycles before `deadline` was released within it."""
        first = release
        while self._cycles.get(resource * STRIDE + first - 1, 0) < 0:
            first -= 1
        self.graph.meter.work += (release - first) >> 2
        self.resource, self.first, self.end = resource, first, deadline

    def solve(self, windows: Windows) -> int:
        """Return the least maximum lateness, or 0. More than 0 refutes the windows, all open."""
        order = self._by_deadline
        self.memory.copy(order, windows.operations, windows.count)
        self.memory.sort(order, windows.count, windows.deadline)
        self.clear()
        for i in order[: windows.count]:
            self.place(i, windows.release[i], windows.deadline[i])
        self.graph.meter.work += 3 * windows.count
        return self.lateness

    def explain(self, windows: Windows) -> Limit | None:
        """Return an interval that the windows overload, if there is one."""
        if not self.solve(windows):
            return None
        count = 0
        operations = []
        for i in range(self.graph.size):
            amount = self.graph.amount_of(i, self.resource)
            if amount and windows.release[i] >= self.first and windows.deadline[i] <= self.end:
                count += amount
                operations.append(i)
        return Limit(self.resource, count, self.first, self.end - 1, operations)
