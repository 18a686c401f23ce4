"""The Graham list scheduling algorithm (GLSA), for typed units and zero start-start lags.

This is section 1.2 of the paper. Operations of all types wait in one order, by (priority,
topological index), and an operation that a zero lag frees joins them in the same cycle.

With reservation tables, filling cycle after cycle lets short tables starve a long one. So there is
also the serial scheme, which gives each operation in turn the first cycle with room. Without tables
the two are the same.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.bundle import Bundle
from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.primitives import NEVER, Heap, Memory
from vliwsched.scheduling.windows import Windows

GRAIN = 16
"""Priorities count sixteenths of a cycle, so that noise below 16 only breaks ties. Any value above
the usual number of ties would do."""
MOST_ILLEGAL = 24
"""A cycle closes once `Problem.legal` has turned away so many operations. A cap that bounds the
work."""


class ListScheduler:
    """Makes list schedules, in either direction, and offers them to the objective."""

    def __init__(self, graph: Graph, objective: Objective) -> None:
        self.objective = objective
        self.bundle = Bundle(graph)
        self.memory = Memory()
        self.start = self.memory.ints(graph.size)
        self.priority = self.memory.ints(graph.size)
        self._earliest = self.memory.ints(graph.size)
        self._waiting = self.memory.ints(graph.size)  # arcs from operations not yet placed
        self._pending = Heap()  # by date: operations whose predecessors are placed
        # One queue for each kind, so that a full resource's operations are passed over at once.
        self._ready = [Heap() for _ in range(graph.kinds)]
        self._random = 1

    def by_priority(self, windows: Windows, priority: Sequence[int]) -> list[int]:
        """Offer and return the list schedule that takes the lowest `priority` first."""
        for i in range(windows.graph.size):
            self.priority[i] = priority[i]
        self._run(windows)
        self.objective.offer(self.start, self.bundle.choice)
        return [self.start[i] for i in range(windows.graph.size)]

    def by_deadline(self, windows: Windows, noise: int, passes: int, goal: int) -> None:
        """Schedule by Jackson's rule, earliest deadline first, each moved by under `noise` cycles.

        Each further pass runs the other way in time, in the order of the schedule just made. That
        never lengthens it, and often closes its holes. Only forward passes are offered, and they
        stop at the value `goal`.
        """
        for i in range(windows.graph.size):
            self.priority[i] = GRAIN * windows.deadline[i] + self._draw(GRAIN * noise)
        self.to_and_fro(windows, noise, passes, goal)

    def in_source_order(self, windows: Windows, passes: int, goal: int) -> None:
        """Like `by_deadline`, but the lowest index goes first."""
        for i in range(windows.graph.size):
            self.priority[i] = i
        self.to_and_fro(windows, 0, passes, goal)
        if self._has_serial_scheme(windows.graph):
            for i in range(windows.graph.size):
                self.priority[i] = i
            self._run_serially(windows)
            self.objective.offer(self.start, self.bundle.choice)

    def to_and_fro(self, windows: Windows, noise: int, passes: int, goal: int) -> None:
        """Schedule by `priority`, and go on as `by_deadline` says."""
        size, mirrored = windows.graph.size, windows.graph.mirrored
        for done in range(passes):
            if done:
                windows.mirror()
                for i in range(size):
                    self.priority[i] = self._draw(GRAIN if noise else 0) - GRAIN * self.start[i]
            if self._has_serial_scheme(windows.graph) and (done or self._draw(2 if noise else 0)):
                self._run_serially(windows)
            else:
                self._run(windows)
            if not windows.graph.mirrored:
                self.objective.offer(self.start, self.bundle.choice)
                if self.objective.value <= goal:
                    break
        if windows.graph.mirrored != mirrored:
            windows.mirror()

    def _draw(self, limit: int) -> int:
        """Return a number below `limit`, or 0, from a sequence that is the same on every run."""
        if not limit:
            return 0
        self._random = (self._random * 48271) % 2147483647
        return self._random % limit

    def _begin(self, windows: Windows) -> None:
        graph = windows.graph
        self.bundle.clear()
        self.memory.copy(self._earliest, windows.release, graph.size)
        for arc in range(1, graph.arcs + 1):
            self._waiting[graph.head[arc]] += 1
        for i in range(graph.size):
            self.start[i] = NEVER
            if not self._waiting[i]:
                self._pending.push(self._earliest[i], i)

    def _has_serial_scheme(self, graph: Graph) -> bool:
        return graph.tables is not None and self.bundle.legal is None

    def _run_serially(self, windows: Windows) -> None:
        graph, pending, ready = windows.graph, self._pending, self._ready[0]
        self._begin(windows)
        full: list[dict[int, int]] = [{} for _ in range(graph.kinds)]
        while pending.key != NEVER or ready.key != NEVER:
            while pending.key != NEVER:
                i = pending.pop()
                ready.push(self.priority[i], graph.order[i])
            i = graph.order[ready.pop()]
            self.start[i] = self._first_room(graph, i, full[graph.kind[i]])
            self.bundle.add(i)
            self._free_successors(graph, i, -NEVER)
        graph.meter.work += 8 * graph.size + graph.arcs

    def _first_room(self, graph: Graph, i: int, full: dict[int, int]) -> int:
        """Open the first cycle with room for `i`; `full` leads past those tried for its kind."""
        cycle, passed = self._earliest[i], []
        while True:
            if cycle not in full:
                self.bundle.open(cycle, graph.mirrored)
                if self.bundle.has_room(graph.kind[i]):
                    break
            passed.append(cycle)
            cycle = full.get(cycle, cycle + 1)
        for earlier in passed:
            full[earlier] = cycle
        return cycle

    def _run(self, windows: Windows) -> None:
        graph, pending = windows.graph, self._pending
        self._begin(windows)
        cycle = -NEVER
        queued = 0
        while queued or pending.key != NEVER:
            cycle = cycle + 1 if queued else pending.key
            while pending.key <= cycle:
                self._enqueue(graph, pending.pop())
                queued += 1
            queued += self._fill(graph, cycle)
        graph.meter.work += (4 + graph.kinds) * graph.size + graph.arcs

    def _enqueue(self, graph: Graph, i: int) -> None:
        queue = self._ready[graph.kind[i]]
        queue.push(self.priority[i], graph.order[i])

    def _fill(self, graph: Graph, cycle: int) -> int:
        """Place what fits in `cycle`, and return by how much the queues grew."""
        bundle = self.bundle
        bundle.open(cycle, graph.mirrored)
        refused: list[int] = []
        growth = 0
        i = self._take_best(graph)
        while i >= 0:
            if bundle.allows(i):
                bundle.add(i)
                self.start[i] = cycle
                growth += self._free_successors(graph, i, cycle) - 1
            elif not bundle.count:
                raise UnplaceableError(i)
            else:
                refused.append(i)
                if len(refused) >= MOST_ILLEGAL:
                    break
            i = self._take_best(graph)
        for i in refused:
            self._enqueue(graph, i)
        return growth

    def _take_best(self, graph: Graph) -> int:
        """Take the most urgent operation that has room out of its queue; -1 if there is none."""
        key, item, best = NEVER, NEVER, -1
        for kind in range(graph.kinds):
            queue = self._ready[kind]
            if queue.key > key or queue.key == NEVER or (queue.key == key and queue.item > item):
                continue
            if self.bundle.has_room(kind):
                key, item, best = queue.key, queue.item, kind
        if best < 0:
            return -1
        queue = self._ready[best]
        return graph.order[queue.pop()]

    def _free_successors(self, graph: Graph, i: int, cycle: int) -> int:
        """Queue those that may now start in `cycle`, and return how many they are."""
        earliest, waiting = self._earliest, self._waiting
        freed = 0
        arc = graph.first_out[i]
        while arc:
            j = graph.head[arc]
            if self.start[i] + graph.lag[arc] > earliest[j]:
                earliest[j] = self.start[i] + graph.lag[arc]
            waiting[j] -= 1
            if not waiting[j]:
                if earliest[j] <= cycle:
                    self._enqueue(graph, j)
                    freed += 1
                else:
                    self._pending.push(earliest[j], j)
            arc = graph.next_out[arc]
        return freed


class UnplaceableError(Exception):
    """An operation may not issue even alone, so there is no schedule."""
