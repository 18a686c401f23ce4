"""Register pressure in a modulo schedule, and a local search that lowers it.

The scheduler knows nothing of registers. Where its schedule keeps more values live than there are
registers (MaxLive), operations are moved and exchanged within their slack, at the same interval.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from vliwsched.passes.loops.body import Value, node_of
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.scheduling.cyclic import CyclicProblem, Kernel, neighbours
from vliwsched.scheduling.modulo_placer import ModuloReservationTable

_SPARE = 3
"""A class with so many registers to spare in every cycle is not followed. A cap that bounds the
work."""
_TOLERANCE = 3
"""The most that a move may add to the cost, at random, so that the search leaves a local minimum.
The cost of one more live value in a cycle that has a register left is 1 or 2. Chosen by trial on
the benchmark kernels."""


class _Life(NamedTuple):
    """What decides a value's lifetime."""

    node: int
    uses: list[tuple[int, int]]
    """Nodes, each with the cycles after its start until which the value is needed."""
    classes: list[int]


class Pressure:
    """How many values of each class of registers are live in each cycle of a kernel.

    A class is the set of registers that some web may take; it counts all that are confined to it.
    """

    def __init__(self, graph: LoopGraph, interval: int, start: Sequence[int]) -> None:
        self.interval = interval
        files = {web: frozenset(sum(graph.choices[web], ())) for web in graph.webs}
        self.classes = list(dict.fromkeys(files[web] for web in graph.webs if not web.fixed))
        self.live = [[0] * interval for _ in self.classes]
        self.lives: list[_Life] = []
        for web, names in files.items():
            classes = [n for n, other in enumerate(self.classes) if names <= other]
            for value in web.phase if classes else ():
                if value.step or value not in graph.uses or value in graph.in_flight:
                    for n in classes:
                        self.live[n] = [count + graph.least_copies[web] for count in self.live[n]]
                else:
                    self.lives.append(self._life(value, classes, graph))
        self.spans = [span(life, start) for life in self.lives]
        for life, (first, end) in zip(self.lives, self.spans, strict=True):
            for n in life.classes:
                for cycle in range(first, end):
                    self.live[n][cycle % interval] += 1

    def _life(self, value: Value, classes: list[int], graph: LoopGraph) -> _Life:
        node = node_of(value)
        uses = [(use.index, d * self.interval + leaves) for use, d, leaves in graph.uses[value]]
        return _Life(
            node.index, [*uses, (node.index, graph.timing.exposed_latency(node.op))], classes
        )

    def spare(self) -> list[int]:
        """For each class, its registers less its MaxLive."""
        return [len(names) - max(live) for names, live in zip(self.classes, self.live, strict=True)]

    def excess(self, margin: int = 0) -> int:
        """The values for which there is no register, summed over all cycles."""
        pairs = zip(self.classes, self.live, strict=True)
        return sum(max(0, count + margin - len(names)) for names, live in pairs for count in live)


def span(life: _Life, start: Sequence[int]) -> tuple[int, int]:
    """The first cycle of a lifetime, and the one after its last."""
    return start[life.node], max([start[i] + after for i, after in life.uses])


class Relief:
    """Threshold accepting on a valid schedule, which stays valid and never gets longer."""

    def __init__(self, graph: LoopGraph, problem: CyclicProblem, kernel: Kernel) -> None:
        """``problem`` leaves the flows that have a gap open."""
        self.interval = interval = kernel.interval
        self.start, self.length = list(kernel.start), max(kernel.start)
        self.before, self.after = neighbours(problem, interval)
        self.table = ModuloReservationTable(problem, interval)
        self.table.choice = list(kernel.choice)
        self.gaps: list[list[tuple[int, int, int, int]]] = [[] for _ in self.start]
        for flow in graph.flows:
            for i in (flow.producer, flow.consumer) if flow.has_gap else ():
                ahead = flow.distance * interval
                self.gaps[i].append((flow.producer, flow.consumer, ahead, flow.latency))
        for i, cycle in enumerate(self.start):
            self.table.put(i, cycle)
        self.pressure = pressure = Pressure(graph, interval, self.start)
        tight = [spare < _SPARE for spare in pressure.spare()]
        self.touched: list[list[int]] = [[] for _ in self.start]
        """For each node, the lifetimes that it starts or may end."""
        for k, life in enumerate(pressure.lives):
            life = pressure.lives[k] = life._replace(classes=[n for n in life.classes if tight[n]])
            for i in dict(life.uses) if life.classes else ():
                self.touched[i].append(k)
        self.movable = [i for i, lives in enumerate(self.touched) if lives]
        self.random = Random(0).random

    def kernel(self) -> Kernel:
        """The schedule as it is now."""
        origin = min(self.start)
        return Kernel(self.interval, [t - origin for t in self.start], list(self.table.choice))

    def run(self, moves: int) -> None:
        """Try so many moves, with less and less tolerance."""
        random, start, interval = self.random, self.start, self.interval
        for left in range(moves if self.movable else 0, 0, -1):
            i = self.movable[int(random() * len(self.movable))]
            first, last = self._window(i)
            if first == last:
                continue
            cycle = first + int(random() * (last - first))
            cycle += cycle >= start[i]
            allowed = _TOLERANCE * random() * left / moves
            row = self.table.rows[cycle % interval]
            if (cycle - start[i]) % interval == 0 or self.table.fits(i, cycle):
                self._attempt([(i, cycle)], allowed)
            elif row:
                j, other = row[int(random() * len(row))]
                old, start[i] = start[i], cycle
                first, last = self._window(j)
                start[i] = old
                swapped = other + old - cycle
                swapped += interval * ((swapped < first) - (swapped > last))
                if first <= swapped <= last:
                    self._attempt([(i, cycle), (j, swapped)], allowed)
                elif first <= last:
                    self._attempt(
                        [(i, cycle), (j, first + int(random() * (last + 1 - first)))], allowed
                    )

    def _window(self, i: int) -> tuple[int, int]:
        start = self.start
        first, last = max(0, start[i] - self.interval), min(self.length, start[i] + self.interval)
        for j, gap in self.before[i]:
            if start[j] + gap > first:
                first = start[j] + gap
        for j, gap in self.after[i]:
            if start[j] - gap < last:
                last = start[j] - gap
        return first, last

    def _attempt(self, moves: list[tuple[int, int]], allowed: float) -> None:
        start = self.start
        undo = [(i, start[i]) for i, _ in moves]
        for i, cycle in moves:
            start[i] = cycle
        gaps = (gap for i, _ in moves for gap in self.gaps[i])
        stalls = any(0 < start[j] + ahead - start[i] < latency for i, j, ahead, latency in gaps)
        if not stalls and self._recount(moves) <= allowed and self._place(moves, undo):
            return
        for i, cycle in undo:
            start[i] = cycle
        if not stalls:
            self._recount(moves)

    def _recount(self, moves: list[tuple[int, int]]) -> int:
        """Bring the pressure up to `start`, and return what that adds to the cost.

        A live value costs 1 in a cycle that has registers to spare, and ever more from there.
        """
        pressure, interval, cost = self.pressure, self.interval, 0
        for i, _ in moves:
            for k in self.touched[i]:
                life, (old_first, old_end) = pressure.lives[k], pressure.spans[k]
                first, end = pressure.spans[k] = span(life, self.start)
                if first == old_first and end == old_end:
                    continue
                for n in life.classes:
                    live, free = pressure.live[n], len(pressure.classes[n]) - 2
                    for cycle in (*range(first, old_first), *range(old_end, end)):
                        count = live[cycle % interval] = live[cycle % interval] + 1
                        cost += (count - free) ** 2 + 1 if count > free else 1
                    for cycle in (*range(old_first, first), *range(end, old_end)):
                        count = live[cycle % interval]
                        cost -= (count - free) ** 2 + 1 if count > free else 1
                        live[cycle % interval] = count - 1
        return cost

    def _place(self, moves: list[tuple[int, int]], undo: list[tuple[int, int]]) -> bool:
        table, placed, choice = self.table, [], list(self.table.choice)
        for i, _ in moves:
            table.take(i)
        for i, cycle in moves:
            if not table.fits(i, cycle):
                break
            table.put(i, cycle)
            placed.append(i)
        else:
            legal = table.legal
            if not legal or all(legal(table.rows[cycle % self.interval]) for _, cycle in undo):
                return True
        for i in placed:
            table.take(i)
        table.choice = choice
        for i, cycle in undo:
            table.put(i, cycle)
        return False
