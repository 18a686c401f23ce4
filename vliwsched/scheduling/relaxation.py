"""The relaxation that keeps windows and units but no arcs. Jackson's rule solves it (Theorem 1).

Take the operations by rising deadline, and put each in the first cycle with a free unit from its
release date on. Skipping runs of full cycles makes that nearly linear: it is the second speed-up
of the paper's conclusion. Resources are filled independently, and an operation that takes several
units may spread them over cycles; both only relax the problem further.

With reservation tables, each claim of an operation (`kinds.py`) is a job of its own, whose window
is the operation's, moved by the claim's cycle.
"""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.kinds import Kinds
from vliwsched.scheduling.primitives import NEVER, Calendar, Heap, Memory
from vliwsched.scheduling.problem import Limit
from vliwsched.scheduling.windows import Windows

MOST_BOOKED = 256
"""The entries of `Relaxation.booked` that count. A cap that bounds the work."""


class Relaxation:
    """The units taken so far, and the first interval of cycles found to be overloaded.

    Attributes:
        lateness: The most cycles by which an operation missed its deadline.
        resource, first, end: Once `lateness` is positive: the operations placed until then whose
            windows lie in ``range(first, end)`` need more of `resource` than it has there.
        booked: (resource, cycle, amount) triples that are taken already, by the tables of
            operations that a search has placed.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.memory = Memory()
        self._by_deadline = self.memory.ints(graph.size)
        if (tables := self.graph.tables) is not None:
            jobs = MOST_BOOKED
            for kind in self.graph.kind[: self.graph.size]:
                jobs += tables.first_claim[kind + 1] - tables.first_claim[kind]
            self._deferred = self.memory.ints(3 * jobs)  # resource, amount, release date
            self._claims = Heap()  # places in that array, by deadline
        self._cycles = Calendar()
        self.lateness = self.resource = self.first = self.end = self._jobs = 0
        self.booked: list[tuple[int, int, int]] = []
        self._mirrored = False

    def clear(self, mirrored: bool) -> None:
        self._cycles.clear()
        self.lateness = self._jobs = 0
        self._mirrored = mirrored

    def place(self, i: int, release: int, deadline: int) -> None:
        """Give operation `i` the first free units from `release` on; with tables, in `finish`."""
        graph = self.graph
        kind = graph.kind[i]
        if graph.tables is not None:
            self._defer(graph.tables, kind, release, deadline)
            return
        for use in range(graph.first_use[kind], graph.first_use[kind + 1]):
            self._take(graph.resource[use], graph.amount[use], release, deadline)

    def _defer(self, tables: Kinds, kind: int, release: int, deadline: int) -> None:
        for claim in range(tables.first_claim[kind], tables.first_claim[kind + 1]):
            early, late = tables.earliest[claim], tables.latest[claim]
            if self._mirrored:
                early, late = -late, -early
            self._queue(
                tables.claimed[claim], tables.units[claim], release + early, deadline + late
            )

    def _queue(self, resource: int, amount: int, release: int, deadline: int) -> None:
        at = 3 * self._jobs
        self._deferred[at], self._deferred[at + 1] = resource, amount
        self._deferred[at + 2] = release
        self._claims.push(deadline, at)
        self._jobs += 1

    def finish(self) -> None:
        """Place the claims, which do not come in the order of their operations' deadlines.

        What is booked is a job like any other. Were it pinned, a cycle's change in a window could
        change the lateness by more than one.
        """
        if self.graph.tables is None:
            return
        for resource, cycle, amount in self.booked[:MOST_BOOKED]:
            date = -cycle if self._mirrored else cycle
            self._queue(resource, amount, date, date + 1)
        while self._claims.key != NEVER:
            deadline = self._claims.key
            at = self._claims.pop()
            self._take(self._deferred[at], self._deferred[at + 1], self._deferred[at + 2], deadline)
        self.graph.meter.work += self._jobs

    def _take(self, resource: int, amount: int, release: int, deadline: int) -> None:
        capacity = self.graph.capacity[resource]
        late = self._cycles.take(resource, capacity, amount, release) + 1 - deadline
        if late > self.lateness:
            if not self.lateness:
                self._note_overload(resource, release, deadline)
            self.lateness = late

    def _note_overload(self, resource: int, release: int, deadline: int) -> None:
        """Whatever sits in the full run of cycles before `deadline` was released within it."""
        first = release
        while self._cycles.is_full(resource, first - 1):
            first -= 1
        self.graph.meter.work += (release - first) >> 2
        self.resource, self.first, self.end = resource, first, deadline

    def solve(self, windows: Windows) -> int:
        """Return the least maximum lateness, or 0. More than 0 refutes the windows, all open."""
        order = self._by_deadline
        self.memory.copy(order, windows.operations, windows.count)
        self.memory.sort(order, windows.count, windows.deadline)
        self.clear(windows.graph.mirrored)
        for i in order[: windows.count]:
            self.place(i, windows.release[i], windows.deadline[i])
        self.finish()
        self.graph.meter.work += 3 * windows.count
        return self.lateness

    def explain(self, windows: Windows) -> Limit | None:
        """Return an interval that the windows overload, if there is one."""
        if not self.solve(windows):
            return None
        count = 0
        operations = []
        for i in range(self.graph.size):
            if amount := self._inside(i, windows.release[i], windows.deadline[i]):
                count += amount
                operations.append(i)
        return Limit(self.resource, count, self.first, self.end - 1, operations)

    def _inside(self, i: int, release: int, deadline: int) -> int:
        """Return the units that operation `i` must take in the overloaded interval."""
        tables, kind = self.graph.tables, self.graph.kind[i]
        if tables is None:
            inside = release >= self.first and deadline <= self.end
            return self.graph.amount_of(i, self.resource) if inside else 0
        amount = 0
        for claim in range(tables.first_claim[kind], tables.first_claim[kind + 1]):
            if tables.claimed[claim] == self.resource and (
                release + tables.earliest[claim] >= self.first
                and deadline + tables.latest[claim] <= self.end
            ):
                amount += tables.units[claim]
        return amount
