"""Cluster assignment: partition a dependence graph among register files that only copies join.

The method is multilevel, as in Chu, Fan and Mahlke's RHOP: nodes are merged along their heaviest
flows, and groups of every size are then moved between clusters, first greedily and then by
simulated annealing. It is a heuristic. Each partition is judged by a list schedule with its
copies, and a pipelined loop by its ResMII and its recurrences too. A judgement takes time linear
in the graph, and the caller bounds their number.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import exp
from random import Random
from typing import NamedTuple

from vliwsched.scheduling.problem import Demand

_FIELD = 16
"""The bits of each resource's count, where one integer holds them all."""
_TURNS = 3
"""The iterations over which a recurrence's pace is measured."""
_SPREAD, _COPY, _HEAT = 0.25, 0.05, 0.6
"""In cycles: the weight of the clusters' mean square load, the price of a copy beyond its slots,
and the first temperature. Chosen by trial on the benchmark kernels."""
_MOVES = 10
"""The most annealing moves for each group. Four times as many gained 0.1% on those kernels."""
_LEAST_GAIN = 0.3
"""The cycles for which it is worth leaving cluster 0, given that these are estimates."""


class Flow(NamedTuple):
    """A dependence. Without a distance, its source is the lower node."""

    source: int
    target: int
    lag: int
    distance: int = 0
    carries: bool = True
    """Whether a value passes, which needs a copy if the two clusters differ."""


class Node(NamedTuple):
    """An operation, or a value that comes from elsewhere."""

    demands: Sequence[Demand | None]
    """In each cluster; None where it cannot be."""
    prices: Sequence[float]
    """The cycles that it costs elsewhere to have it in each cluster."""
    repeated: bool = False
    """It has no sources, and is made in each cluster that reads it."""


class Copy(NamedTuple):
    """A way from one cluster to another."""

    demand: Demand
    latency: int


@dataclass
class Partitioning:
    """A block, or the body of a loop. Nodes that are `together` can all be in cluster 0."""

    capacity: Sequence[int]
    copies: Sequence[Sequence[Copy]]
    """By source and target."""
    trips: int = 0
    """For a loop that will be pipelined: the iterations that share the cost of filling it."""
    nodes: list[Node] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    together: list[tuple[int, int]] = field(default_factory=list)
    """Pairs of nodes that must share a cluster."""


def partition(problem: Partitioning, work: int) -> list[int]:
    """Return each node's cluster, after judging at most ``work`` nodes.

    >>> one = Node([((0, 1),), ((1, 1),)], [0, 0])
    >>> way = Copy(((0, 1), (1, 1)), 2)
    >>> chains = [Flow(0, 2, 1), Flow(2, 4, 1), Flow(1, 3, 1), Flow(3, 5, 1)]
    >>> found = partition(Partitioning([1, 1], [[way] * 2] * 2, 0, [one] * 6, chains), 1000)
    >>> found[::2] == [1 - cluster for cluster in found[1::2]] == found[:1] * 3
    True
    """
    judge = _Judge(problem)
    first = [next(k for k, d in enumerate(node.demands) if d is not None) for node in problem.nodes]
    enough = judge(first, 0) - _LEAST_GAIN
    if enough < judge.floor():
        return first
    search = _Search(judge, first, work)
    search.descend()
    search.anneal()
    return search.best if judge(search.best, 0) <= enough else first


class _Judge:
    """Estimates the cycles of a partition."""

    def __init__(self, problem: Partitioning) -> None:
        self.problem, nodes = problem, problem.nodes
        self.ones = sum(1 << _FIELD * n for n in range(len(problem.capacity)))
        self.full = self.ones << _FIELD - 1
        self.empty = self.full - self.ones - _packed(tuple(enumerate(problem.capacity)))
        """A cycle in which nothing is booked. A count that is too high sets a bit of `full`."""
        self.demands = [[self._bookable(each or ()) for each in node.demands] for node in nodes]
        self.copies = [
            [(self._bookable(demand), latency) for demand, latency in row] for row in problem.copies
        ]
        self.carried = [(flow.source, flow.target) for flow in problem.flows if flow.carries]
        self.sources: list[list[tuple[int, int, bool]]] = [[] for _ in nodes]
        self.latency = [0] * len(nodes)
        self.heights, self.depths = [0] * len(nodes), [0] * len(nodes)
        for source, target, lag, distance, carries in sorted(problem.flows, reverse=True):
            self.latency[source] = max(self.latency[source], lag * carries)
            if not distance:
                self.sources[target].append((source, lag, carries))
                self.heights[source] = max(self.heights[source], lag + self.heights[target])
        for n, sources in enumerate(self.sources):
            self.depths[n] = max([self.depths[s] + lag for s, lag, _ in sources], default=0)
        self.order = sorted(range(len(nodes)), key=lambda n: -self.heights[n])
        self.cyclic = _on_recurrences(problem) if problem.trips else []
        self.horizon = 2 + sum(
            max([lag for _, lag, _ in sources], default=0) + 1 for sources in self.sources
        )
        slowest = max(latency for row in self.copies for _, latency in row)
        self.horizon += len(self.carried) * (slowest + 1) + sum(self.latency)

    def _bookable(self, demand: Demand) -> int:
        return _packed(tuple((k, min(n, self.problem.capacity[k])) for k, n in demand))

    def floor(self) -> float:
        """What no partition is expected to beat: the cycles without any limit of resources."""
        length = max(self.heights) + 1
        if self.problem.trips:
            return max(1, self._recurrence([0] * len(self.heights))) + length / self.problem.trips
        return length

    def __call__(self, clusters: list[int], spread: float = _SPREAD) -> float:
        problem = self.problem
        readers = [0] * len(clusters)
        for source, target in self.carried:
            readers[source] |= 1 << clusters[target]
        length, load, price = self._schedule(clusters, readers)
        mask = (1 << _FIELD) - 1
        cycles = [(load >> _FIELD * k & mask) / (n or 1) for k, n in enumerate(problem.capacity)]
        busiest = max(cycles)
        price += spread * sum([each**4 for each in cycles]) ** 0.25
        if problem.trips:
            return float(max(busiest, self._recurrence(clusters)) + length / problem.trips + price)
        return float(length + price)

    def _schedule(self, clusters: list[int], readers: list[int]) -> tuple[int, int, float]:
        """Give each node, by height, its first free cycle. Return the length, load and price."""
        table, full = [self.empty] * self.horizon, self.full
        first: dict[int, int] = {}
        """For each demand, a cycle before which it does not fit."""
        load = length = 0

        def book(demand: int, cycle: int) -> int:
            nonlocal load
            low = first.get(demand, 0)
            at = cycle if cycle > low else low
            while table[at] + demand & full:
                at += 1
            if cycle <= low:
                first[demand] = at
            table[at] += demand
            load += demand
            return at

        nodes, demands, sources, price = self.problem.nodes, self.demands, self.sources, 0.0
        times, count = [0] * len(clusters), len(self.copies)
        arrivals = [0] * (count * len(clusters))
        for n in self.order:
            own, cycle, (_, prices, repeated) = clusters[n], 0, nodes[n]
            others = readers[n]
            if repeated:
                for to in range(others.bit_length()):
                    if others >> to & 1:
                        times[n] = book(demands[n][to], 0) if demands[n][to] else 0
                        arrivals[count * n + to] = times[n] + self.latency[n]
                        price += prices[to]
                continue
            for source, lag, carries in sources[n]:
                near = clusters[source] == own or not carries
                ready = times[source] + lag if near else arrivals[count * source + own]
                if ready > cycle:
                    cycle = ready
            times[n] = cycle = book(demands[n][own], cycle) if demands[n][own] else cycle
            price += prices[own]
            others &= ~(1 << own)
            while others:
                to = others.bit_length() - 1
                others ^= 1 << to
                demand, latency = self.copies[own][to]
                sent = book(demand, times[n] + self.latency[n])
                arrivals[count * n + to] = sent + latency
                cycle, price = max(cycle, sent + latency - 1), price + _COPY
            if cycle > length:
                length = cycle
        return length + 1, load, price

    def _recurrence(self, clusters: list[int]) -> float:
        """The cycles an iteration that the dependences allow, with their copies."""
        if not self.cyclic:
            return 0
        copies, times, start = self.copies, [0] * len(clusters), [0]
        arcs = [
            (s, t, lag + copies[clusters[s]][clusters[t]][1])
            if carries and clusters[s] != clusters[t]
            else (s, t, lag)
            for s, t, lag, _, carries in self.cyclic
        ]
        for turn in range(_TURNS):
            for source, target, lag in arcs:
                if times[source] + lag > times[target]:
                    times[target] = times[source] + lag
            start = start if turn else list(times)
        return max([times[s] - start[s] for s, _, _ in arcs]) / (_TURNS - 1)


def _packed(demand: Demand) -> int:
    return sum(amount << _FIELD * resource for resource, amount in demand)


def _on_recurrences(problem: Partitioning) -> list[Flow]:
    """Return the flows that lie on a cycle: those of one iteration in order, then the others."""
    flows = sorted(problem.flows, key=lambda flow: (flow.distance > 0, flow.target, flow.source))
    ancestors = [1 << n for n in range(len(problem.nodes))]
    before: list[int] = []
    while before != ancestors:
        before = list(ancestors)
        for flow in flows:
            ancestors[flow.target] |= ancestors[flow.source]
    return [flow for flow in flows if ancestors[flow.source] >> flow.target & 1]


class _Group(NamedTuple):
    members: tuple[int, ...]
    allowed: int
    """A bit for each cluster that can have them all."""


def _levels(problem: Partitioning, judge: _Judge) -> list[list[_Group]]:
    """Return ever coarser groups of the nodes that can move, by heavy-edge matching."""
    groups = {
        n: _Group((n,), sum(1 << k for k, each in enumerate(node.demands) if each is not None))
        for n, node in enumerate(problem.nodes)
        if not node.repeated
    }
    leader = list(range(len(problem.nodes)))

    def merge(a: int, b: int) -> None:
        gone = groups.pop(b)
        groups[a] = _Group(groups[a].members + gone.members, groups[a].allowed & gone.allowed)
        for n in gone.members:
            leader[n] = a

    for a, b in problem.together:
        if leader[a] != leader[b]:
            merge(leader[a], leader[b])
    groups = {n: group for n, group in groups.items() if group.allowed.bit_count() > 1}
    levels, weights = [list(groups.values())], _weights(problem, judge)
    while len(groups) > 2:
        between: dict[tuple[int, int], float] = defaultdict(float)
        for (source, target), weight in weights.items():
            a, b = sorted((leader[source], leader[target]))
            if a != b and a in groups and b in groups and groups[a].allowed & groups[b].allowed > 1:
                between[a, b] += weight / (len(groups[a].members) + len(groups[b].members))
        matched: set[int] = set()
        for a, b in sorted(between, key=lambda pair: -between[pair]):
            if a not in matched and b not in matched and len(matched) <= len(groups) // 2:
                matched |= {a, b}
                merge(a, b)
        if not matched:
            break
        levels.append([group for n, group in groups.items() if n in matched])
    return levels


def _weights(problem: Partitioning, judge: _Judge) -> dict[tuple[int, int], float]:
    """What it would cost to cut each flow: its share of a copy, and more if it has no slack."""
    readers: dict[int, int] = defaultdict(int)
    for source, _ in judge.carried:
        readers[source] += 1
    length, cyclic = max(judge.heights), set(judge.cyclic)
    weights = {}
    for flow in problem.flows:
        source, target, lag, distance, carries = flow
        slack = length - judge.depths[source] - lag - judge.heights[target]
        critical = flow in cyclic if problem.trips else slack < 2
        if carries:
            weights[source, target] = (1 + critical + 4 * distance) / readers[source]
    return weights


class _Search:
    def __init__(self, judge: _Judge, clusters: list[int], work: int) -> None:
        self.judge, self.levels = judge, _levels(judge.problem, judge)
        self.best = self.clusters = clusters
        self.least = self.cost = judge(clusters)
        self.left = work // len(clusters)
        self.random = Random(0).random

    def _targets(self, group: _Group) -> list[int]:
        """The clusters to which a group may move: those in use, and one more."""
        own = {self.clusters[n] for n in group.members}
        allowed = [k for k in range(group.allowed.bit_length()) if group.allowed >> k & 1]
        used = set(self.clusters)
        idle = [k for k in allowed if k not in used]
        return [k for k in allowed if {k} != own and k not in idle[1:]]

    def _try(self, moves: Sequence[tuple[_Group, int]], heat: float = 0) -> bool:
        clusters = list(self.clusters)
        for group, cluster in moves:
            for n in group.members:
                clusters[n] = cluster
        self.left -= 1
        cost = self.judge(clusters)
        gain = self.cost - cost
        if not (gain > 1e-9 or (heat and self.random() < exp(gain / heat))):
            return False
        self.clusters, self.cost = clusters, cost
        if cost < self.least - 1e-9:
            self.best, self.least = clusters, cost
        return True

    def descend(self) -> None:
        """Make every move that gains, the coarsest first."""
        for level in reversed(self.levels):
            for group in level:
                for cluster in self._targets(group) if self.left > 0 else ():
                    self._try([(group, cluster)])

    def anneal(self) -> None:
        """Move random groups, or exchange two."""
        groups, random = [group for level in self.levels for group in level], self.random
        moves = min(self.left, _MOVES * len(groups))
        for left in range(moves, 0, -1):
            at = int(random() * len(groups))
            group, other = groups[at], groups[at - int(random() * 8) % len(groups)]
            targets, own = self._targets(group), self.clusters[group.members[0]]
            move = [(group, targets[int(random() * len(targets))])]
            if self.clusters[other.members[0]] == move[0][1] and other.allowed >> own & 1:
                move += [(other, own)] * (random() < 0.5)
            self._try(move, _HEAT * left / moves)
