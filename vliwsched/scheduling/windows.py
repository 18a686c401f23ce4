"""Release dates and deadlines: the window of cycles in which each operation must start."""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import NEVER, Memory


class Windows:
    """``release[i] <= start[i] < deadline[i]`` for the first `count` of `operations`.

    `operations` are in topological order. Only the search leaves any out: those it has placed.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.opposite: Graph | None = None
        self.memory = Memory()
        self.release = self.memory.ints(graph.size)
        self.deadline = self.memory.ints(graph.size)
        self.operations = self.memory.ints(graph.size)
        self.count = graph.size
        self.memory.copy(self.operations, self.graph.order, self.count)

    def copy(self) -> Windows:
        other = Windows(self.graph)
        other.assign(self)
        return other

    def assign(self, other: Windows) -> None:
        """Become a copy of `other`."""
        self.graph, self.opposite, self.count = other.graph, other.opposite, other.count
        self.memory.copy(self.release, other.release, self.graph.size)
        self.memory.copy(self.deadline, other.deadline, self.graph.size)
        self.memory.copy(self.operations, other.operations, self.count)
        self.graph.meter.work += self.graph.size >> 3

    def dates(self) -> tuple[list[int], list[int]]:
        """Return the release dates and the deadlines."""
        release = [self.release[i] for i in range(self.graph.size)]
        return release, [self.deadline[i] for i in range(self.graph.size)]

    def mirror(self) -> None:
        """Reverse the arcs and time (cycle t becomes -t): deadlines become release dates."""
        graph = self.graph
        self.graph = Graph(graph.problem, graph) if self.opposite is None else self.opposite
        self.opposite = graph
        release, deadline, operations = self.release, self.deadline, self.operations
        for i in range(graph.size):
            release[i], deadline[i] = 1 - deadline[i], 1 - release[i]
        last = self.count - 1
        for at in range(self.count >> 1):
            operations[at], operations[last - at] = operations[last - at], operations[at]
        graph.meter.work += graph.size >> 2

    def consistent_release_dates(self) -> None:
        """Step (i) of the paper: no operation is released before its predecessors allow."""
        graph, release = self.graph, self.release
        next_in, tail, lag = graph.next_in, graph.tail, graph.lag
        steps = self.count
        for j in self.operations[: self.count]:
            arc = graph.first_in[j]
            while arc:
                if release[tail[arc]] + lag[arc] > release[j]:
                    release[j] = release[tail[arc]] + lag[arc]
                arc = next_in[arc]
                steps += 1
        graph.meter.work += steps >> 1

    def consistent_deadlines(self) -> None:
        """Step (i) of the paper: every deadline leaves time for the successors."""
        for at in range(self.count - 1, -1, -1):
            i = self.operations[at]
            self.deadline[i] = self.consistent_deadline(i)
        self.graph.meter.work += (self.count + self.graph.arcs) >> 1

    def consistent_deadline(self, i: int) -> int:
        """Return ``min(d(i), d(j) - lag(i, j))`` over the successors j."""
        graph, deadline = self.graph, self.deadline
        least = deadline[i]
        arc = graph.first_out[i]
        while arc:
            if deadline[graph.head[arc]] - graph.lag[arc] < least:
                least = deadline[graph.head[arc]] - graph.lag[arc]
            arc = graph.next_out[arc]
        return least

    def shift_deadlines(self, cycles: int) -> None:
        for i in self.operations[: self.count]:
            self.deadline[i] += cycles

    def least_slack(self) -> int:
        """Return by how much every deadline can fall before a window closes."""
        slack = NEVER
        for i in self.operations[: self.count]:
            slack = min(slack, self.deadline[i] - self.release[i] - 1)
        return slack

    def all_open(self) -> bool:
        """Whether every window holds at least one cycle."""
        return self.least_slack() >= 0
