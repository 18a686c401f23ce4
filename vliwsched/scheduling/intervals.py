"""Recognise monotone interval orders (section 1.1 of the paper), in linear memory.

Write path(i, j) for the longest path in lags. The graph's closure is a monotone interval order when
the operations can be lined up so that, for each neighbouring pair j, k, every ancestor i of j is
one of k with ``path(i, j) <= path(i, k)``; with the same ancestors, the paths are the same. It is
enough to test this for the direct predecessors i of j.
"""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import Memory


class Recogniser:
    """Scratch space for one test."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.memory = Memory()
        self._ancestors = self.memory.ints(graph.size)
        self._path = self.memory.ints(graph.size)  # to the current target, where `_mark` is current
        self._mark = self.memory.ints(graph.size)
        self._round = 0

    def is_monotone_interval_order(self) -> bool:
        size, ancestors = self.graph.size, self._ancestors
        self._count_ancestors()
        order = self.memory.ints(size)
        self.memory.copy(order, self.graph.order, size)
        self.memory.sort(order, size, ancestors)
        for at in range(1, size):
            j, k = order[at - 1], order[at]
            if not self._covers(k, j) or (ancestors[j] == ancestors[k] and not self._covers(j, k)):
                return False
        return True

    def _count_ancestors(self) -> None:
        """Count each operation's ancestors, on the assumption that their sets are nested.

        They are those of the predecessor with the most, and the predecessors not among them. Where
        the assumption is false the counts may be too, but then no order passes the test.
        """
        graph, ancestors = self.graph, self._ancestors
        joins = self.memory.ints(graph.size)  # the smallest set known to hold it; 0 for none yet
        for j in range(graph.size):
            self._round += 1
            most = 0
            arc = graph.first_in[j]
            while arc:
                most = max(most, ancestors[graph.tail[arc]])
                arc = graph.next_in[arc]
            ancestors[j] = most
            arc = graph.first_in[j]
            while arc:
                i = graph.tail[arc]
                if self._mark[i] != self._round and not 0 < joins[i] <= most:
                    ancestors[j] += 1
                self._mark[i] = self._round
                arc = graph.next_in[arc]
            arc = graph.first_in[j]
            while arc:
                if not 0 < joins[graph.tail[arc]] <= ancestors[j]:
                    joins[graph.tail[arc]] = ancestors[j]
                arc = graph.next_in[arc]

    def _covers(self, k: int, j: int) -> bool:
        """Whether each arc into `j` has a path at least as long from its tail to `k`.

        Paths to `k` are found by a sweep down the indices that goes no further than it must.
        """
        graph = self.graph
        self._round += 1
        self._extend(k, 0)
        swept = k
        arc = graph.first_in[j]
        while arc and self._mark[j] != self._round:  # an ancestor of k is covered
            i = graph.tail[arc]
            if self._mark[i] == self._round and self._path[i] >= graph.lag[arc]:
                arc = graph.next_in[arc]
                continue
            swept -= 1
            if swept <= i:
                return False
            if self._mark[swept] == self._round:
                self._extend(swept, self._path[swept])
        return True

    def _extend(self, j: int, length: int) -> None:
        graph = self.graph
        arc = graph.first_in[j]
        while arc:
            i = graph.tail[arc]
            if self._mark[i] != self._round or self._path[i] < length + graph.lag[arc]:
                self._mark[i] = self._round
                self._path[i] = length + graph.lag[arc]
            arc = graph.next_in[arc]
