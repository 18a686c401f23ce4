"""Longest paths between operations that are near in the topological order, on demand."""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import Memory

SPAN = 128
"""A cap that keeps the table linear in the number of operations."""


class Paths:
    """A table with a row for each operation, filled when it is first asked for."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.memory = Memory()
        self._span = min(SPAN, self.graph.size)
        self._table = self.memory.ints(self.graph.size * self._span)  # 1 + the path; 0 for none

    def longest(self, i: int, j: int) -> int:
        """Return the longest path in lags from `i` to `j`; -1 if there is none, or `j` is far."""
        distance = self.graph.order[j] - self.graph.order[i]
        if not 0 <= distance < self._span:
            return -1
        if not self._table[i * self._span]:
            self._fill_row(i)
        return self._table[i * self._span + distance] - 1

    def _fill_row(self, i: int) -> None:
        graph, table = self.graph, self._table
        first = graph.order[i]
        end = min(first + self._span, graph.size)
        row = i * self._span - first
        table[row + first] = 1
        for at in range(first, end):
            arc = graph.first_out[graph.order[at]] if table[row + at] else 0
            while arc:
                to = graph.order[graph.head[arc]]
                if to < end:
                    table[row + to] = max(table[row + to], table[row + at] + graph.lag[arc])
                arc = graph.next_out[arc]
        graph.meter.work += end - first
