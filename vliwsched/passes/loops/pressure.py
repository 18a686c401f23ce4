"""Register pressure in a modulo schedule."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.passes.loops.body import Value, node_of
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.scheduling.cyclic import CyclicProblem, Kernel
from vliwsched.scheduling.relief import Life, Relief

_SPARE = 3
"""A class with so many registers to spare in every cycle is not followed. A cap that bounds the
work."""


class Pressure:
    """How many values of each class of registers are live in each cycle of a kernel.

    A class is the set of registers that some web may take; it counts all that are confined to it.
    """

    def __init__(self, graph: LoopGraph, interval: int, start: Sequence[int]) -> None:
        self.graph, self.interval = graph, interval
        self.classes, confined = graph.classes
        self.live = [[0] * interval for _ in self.classes]
        self.lives: list[Life] = []
        for web, classes in confined.items():
            for value in web.phase if classes else ():
                if value.step or value not in graph.uses or value in graph.in_flight:
                    for n in classes:
                        self.live[n] = [count + graph.least_copies[web] for count in self.live[n]]
                else:
                    self.lives.append(self._life(value, classes, graph))
        for node, uses, classes in self.lives:
            first, end = start[node], max([start[i] + after for i, after in uses])
            for n in classes:
                live = self.live[n]
                for cycle in range(first, end):
                    live[cycle % interval] += 1

    def _life(self, value: Value, classes: list[int], graph: LoopGraph) -> Life:
        node = node_of(value)
        uses = [(use.index, d * self.interval + leaves) for use, d, leaves in graph.uses[value]]
        return node.index, [*uses, (node.index, graph.timing.exposed_latency(node.op))], classes

    def spare(self) -> list[int]:
        """For each class, its registers less its MaxLive."""
        return [len(names) - max(live) for names, live in zip(self.classes, self.live, strict=True)]

    def excess(self, margin: int = 0) -> int:
        """The values for which there is no register, summed over all cycles."""
        pairs = zip(self.classes, self.live, strict=True)
        return sum(max(0, count + margin - len(names)) for names, live in pairs for count in live)

    def relief(self, problem: CyclicProblem, kernel: Kernel) -> Relief:
        """Return a search that starts from the schedule counted here, and keeps `live` up to date.

        ``problem`` leaves the flows that have a gap open.
        """
        gaps = [
            (flow.producer, flow.consumer, flow.distance * self.interval, flow.latency)
            for flow in self.graph.flows
            if flow.has_gap
        ]
        tight = [spare < _SPARE for spare in self.spare()]
        lives = [(node, uses, [n for n in own if tight[n]]) for node, uses, own in self.lives]
        followed = [life for life in lives if life[2]]
        return Relief(problem, kernel, gaps, followed, self.live, list(map(len, self.classes)))
