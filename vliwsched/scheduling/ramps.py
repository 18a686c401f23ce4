"""A bound from the cycles that a resource must idle at a block's head and tail.

Windows show how long a resource waits for its first operation. They miss the ramp after that: if
one load unit starts a chain every six cycles, eight ALUs are not all busy until the eighth chain,
though any chain might be the first.

Take a resource, its feeder, and the operations on it whose nearest ancestor on the feeder is `lag`
cycles before them. Those that start in the first t cycles have all such ancestors in the first
``t - lag``, where the feeder has only so many units. Share each ancestor's unit equally among them:
the cheapest, up to that many units, are the most that can start. The sum over all lags limits the
work of the first t cycles, and the rest is idle. The mirrored graph gives the tail.
"""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import NEVER, Memory

ANCESTORS = 12
"""Those kept for an operation; any of them give a valid bound. A cap that bounds the work."""
LONGEST_RAMP = 256
"""In cycles. A cap that bounds the work."""
UNIT = 720_720
"""What one unit of the feeder costs. It divides by 1 to 16, and other shares are rounded down."""


def least_length(graph: Graph, known: int) -> int:
    """Return a bound on the makespan, which is `known` to be at least so much.

    Only a resource that is busy for half of that can matter, and only the busiest others feed it.
    """
    load = [graph.summary.load[k] * graph.summary.kept[k] for k in range(graph.resources)]
    capacity = graph.problem.capacity
    busiest = sorted([(-((load[k] << 8) // capacity[k]), k) for k in range(len(load)) if load[k]])
    resources = [pair[1] for pair in busiest[:3]]
    busy = [k for k in resources[:2] if 2 * load[k] >= known * capacity[k]]
    total = {k: load[k] for k in busy}
    for facing in (graph, Graph(graph.problem, graph)):
        idle = dict.fromkeys(busy, 0)
        for feeder in resources:
            if fed := [k for k in busy if k != feeder]:
                ramp = Ramp(facing, feeder, min(LONGEST_RAMP, known // 2))
                for k in fed:
                    idle[k] = max(idle[k], ramp.idle(k))
        for k in busy:
            total[k] += idle[k]
    return max([known] + [(total[k] + capacity[k] - 1) // capacity[k] for k in busy])


class Ramp:
    """The ancestors on one feeder of each operation that can start in the first `cycles`."""

    def __init__(self, graph: Graph, feeder: int, cycles: int) -> None:
        self.graph, self.feeder, self.cycles = graph, feeder, cycles
        self.memory = Memory()
        size = self.graph.size
        self._release, self._count = self.memory.ints(size), self.memory.ints(size)
        self._ancestor = self.memory.ints(ANCESTORS * size)
        self._path = self.memory.ints(ANCESTORS * size)
        self._lag = self.memory.ints(size)  # the least of those paths, or else the release date
        for at in range(size):
            self._visit(self.graph.order[at])

    def _visit(self, j: int) -> None:
        graph = self.graph
        arc = graph.first_in[j]
        while arc:
            i, lag = graph.tail[arc], graph.lag[arc]
            self._release[j] = max(self._release[j], self._release[i] + lag)
            if self._release[j] >= self.cycles:
                break
            if graph.amount_of(i, self.feeder):
                self._inherit(j, i, lag)
            for at in range(ANCESTORS * i, ANCESTORS * i + self._count[i]):
                self._inherit(j, self._ancestor[at], self._path[at] + lag)
            graph.meter.work += 1 + self._count[i]
            arc = graph.next_in[arc]
        self._lag[j] = NEVER if self._count[j] else self._release[j]
        for at in range(ANCESTORS * j, ANCESTORS * j + self._count[j]):
            self._lag[j] = min(self._lag[j], self._path[at])

    def _inherit(self, j: int, ancestor: int, path: int) -> None:
        end = ANCESTORS * j + self._count[j]
        for at in range(ANCESTORS * j, end):
            if self._ancestor[at] == ancestor:
                self._path[at] = max(self._path[at], path)
                return
        if self._count[j] < ANCESTORS:
            self._ancestor[end], self._path[end] = ancestor, path
            self._count[j] += 1

    def idle(self, resource: int) -> int:
        """Return how many units of `resource` stay unused in some first cycles, at the least."""
        graph = self.graph
        layers: dict[int, list[int]] = {}
        for i in range(graph.size):
            if self._release[i] < self.cycles and graph.amount_of(i, resource):
                layers.setdefault(self._lag[i], []).extend([i] * graph.amount_of(i, resource))
        self._started = self.memory.ints(self.cycles)  # the most units that each cycle can add
        self._sharers = self.memory.ints(graph.size)
        for lag, layer in layers.items():
            self._start(lag, layer)
        idle = most = 0
        for cycle in range(self.cycles):
            idle += graph.capacity[resource] - self._started[cycle]
            most = max(most, idle)
        return most

    def _start(self, lag: int, layer: list[int]) -> None:
        costs = []
        self._share(layer, 1)
        for j in layer:
            cost = 0
            for at in range(ANCESTORS * j, ANCESTORS * j + self._count[j]):
                cost += UNIT // self._sharers[self._ancestor[at]]
            costs.append(cost)
        self._share(layer, -1)
        costs.sort()
        spent = 0
        for cost in costs:
            spent += cost
            cycle = lag + max(0, spent - 1) // (UNIT * self.graph.capacity[self.feeder])
            if cycle >= self.cycles:
                break
            self._started[cycle] += 1
        self.graph.meter.work += 16 * len(layer)

    def _share(self, layer: list[int], times: int) -> None:
        for j in layer:
            for at in range(ANCESTORS * j, ANCESTORS * j + self._count[j]):
                self._sharers[self._ancestor[at]] += times
