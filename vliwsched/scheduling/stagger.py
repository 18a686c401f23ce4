"""Priorities for wide graphs, which keep every resource fed from the first cycle to the last.

Critical-path priority gives independent chains the same deadline, so all advance together: first
all loads, then all arithmetic, then all stores, and each unit idles while another works. Here the
operations are taken one after another, depth first. Each is due when the busiest resource could
have done it and all before it, or sooner if its successors need that.
"""

from __future__ import annotations

from vliwsched.scheduling.graham import ListScheduler
from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.windows import Windows

GRAIN = 16
"""Dates count sixteenths of a cycle, so that sinks that are due in one cycle keep their order."""
JOIN = 16
"""An operation with more arcs in, such as a block's branch, joins parts and belongs to none. A
judgement, not a measurement."""


class Stagger:
    """Each operation's turn: the cycles of work up to it, in a depth-first order of the graph."""

    def __init__(self, windows: Windows) -> None:
        self.windows = windows
        self.memory = Memory()
        graph = windows.graph
        self._turn = self.memory.ints(graph.size)
        self._load = self.memory.ints(graph.resources)
        self._last = 0
        self._walk(graph)

    def _walk(self, graph: Graph) -> None:
        """Take an operation's predecessors, then itself, then go on with what it feeds."""
        stack, arc_of = self.memory.ints(graph.size), self.memory.ints(graph.size)
        seen, inputs = self.memory.ints(graph.size), self.memory.ints(graph.size)
        for arc in range(1, graph.arcs + 1):
            inputs[graph.head[arc]] += 1
        roots = [graph.order[at] for at in range(graph.size - 1, -1, -1)]
        while roots:
            root = roots.pop()
            if seen[root]:
                continue
            stack[0], arc_of[root], seen[root] = root, graph.first_in[root], 1
            depth = 1
            while depth:
                j = stack[depth - 1]
                arc = arc_of[j]
                if arc:
                    arc_of[j] = graph.next_in[arc]
                    i = graph.tail[arc]
                    if not seen[i]:
                        stack[depth], arc_of[i], seen[i] = i, graph.first_in[i], 1
                        depth += 1
                    continue
                depth -= 1
                self._count(graph, j)
                arc = graph.first_out[j]
                while arc:
                    if not seen[graph.head[arc]] and inputs[graph.head[arc]] <= JOIN:
                        roots.append(graph.head[arc])
                    arc = graph.next_out[arc]
        graph.meter.work += 2 * (graph.size + graph.arcs)

    def _count(self, graph: Graph, i: int) -> None:
        kind, tables = graph.kind[i], graph.tables
        if tables is None:
            for use in range(graph.first_use[kind], graph.first_use[kind + 1]):
                self._add(graph, graph.resource[use], graph.amount[use])
        else:
            for claim in range(tables.first_claim[kind], tables.first_claim[kind + 1]):
                self._add(graph, tables.claimed[claim], tables.units[claim])
        self._turn[i] = self._last

    def _add(self, graph: Graph, resource: int, amount: int) -> None:
        self._load[resource] += amount
        self._last = max(self._last, GRAIN * self._load[resource] // graph.capacity[resource])

    def schedule(self, scheduler: ListScheduler, spread: int, passes: int, goal: int) -> None:
        """List-schedule with the turns `spread` sixteenths as far apart as the work makes them."""
        graph, due = self.windows.graph, scheduler.priority
        for at in range(graph.size - 1, -1, -1):
            i = graph.order[at]
            due[i] = self._turn[i] * spread // 16
            arc = graph.first_out[i]
            while arc:
                due[i] = min(due[i], due[graph.head[arc]] - GRAIN * graph.lag[arc])
                arc = graph.next_out[arc]
        scheduler.to_and_fro(self.windows, 0, passes, goal)
