"""A loop's scheduling problem, its answer, the rules that it must obey, and the simple bounds.

``interval`` is always the initiation interval (II). Its least value, the MII, is the greater of the
ResMII, which the busiest resource sets, and the RecMII, which the slowest recurrence sets.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Final, NamedTuple

from vliwsched.scheduling.problem import Arc as Arc
from vliwsched.scheduling.problem import CyclicProblem as CyclicProblem
from vliwsched.scheduling.tables import Folding, least_loads

Neighbours = list[list[tuple[int, int]]]
"""For each operation, (operation, least difference of starts) pairs."""

UNREACHED: Final = -(1 << 200)
"""Below every date, even that of the longest interval times the greatest distance."""


class Kernel(NamedTuple):
    """A modulo schedule: the first iteration's starts, and each operation's table (0 if none)."""

    interval: int
    start: list[int]
    choice: list[int]


class Bound(NamedTuple):
    """No schedule takes fewer cycles an iteration, because of a resource or of a recurrence."""

    cycles: Fraction
    resource: int | None = None
    recurrence: tuple[int, ...] = ()


def res_mii(problem: CyclicProblem) -> Bound:
    """Return the ResMII, the load of the busiest resource; of the first, if several tie.

    If the busiest is a set of units that operations choose from, its first stands for it.
    """
    folding = Folding(problem.capacity, problem.demand, problem.choices)
    bound = busiest(folding.restated(problem))
    return bound._replace(resource=folding.original(bound.resource))


def busiest(problem: CyclicProblem) -> Bound:
    """Return the ResMII of a problem that is folded already."""
    load, capacity = least_loads(problem.demand, problem.choices), problem.capacity
    bounds = [Bound(Fraction(load[k], capacity[k]), k) for k in sorted(load) if capacity[k]]
    return max(bounds, key=lambda bound: bound.cycles, default=Bound(Fraction(0)))


def rec_mii(problem: CyclicProblem) -> Bound | None:
    """Return the RecMII: the cycle of arcs with the most lag for its distance, if it has any.

    >>> rec_mii(CyclicProblem([], [(), ()], [(0, 1, 2, 0), (1, 0, 3, 2)]))
    Bound(cycles=Fraction(5, 2), resource=None, recurrence=(0, 1))
    """
    return _raised(problem, Bound(Fraction(0)))


def slowest_cycle(problem: CyclicProblem, slowest: Bound) -> list[Arc]:
    """Return the arcs of the recurrence that `rec_mii` found, in order from its first operation.

    >>> problem = CyclicProblem([], [(), ()], [(1, 0, 3, 2), (0, 1, 2, 0), (0, 0, 1, 1)])
    >>> slowest_cycle(problem, rec_mii(problem))
    [(0, 1, 2, 0), (1, 0, 3, 2)]
    """
    members = set(slowest.recurrence)
    arcs = sorted(arc for arc in problem.arcs if {arc[0], arc[1]} <= members)
    nearest = Fraction(1, slowest.cycles.denominator * (1 + sum(arc[3] for arc in arcs)))
    cycle = _too_slow(len(problem.demand), arcs, slowest.cycles - nearest)[::-1]
    first = cycle.index(min(cycle)) if cycle else 0
    return cycle[first:] + cycle[:first]


def mii(problem: CyclicProblem) -> Bound | None:
    """Return the greater of the ResMII and the RecMII, or None if no interval has a schedule."""
    return _raised(problem, res_mii(problem))


def _raised(problem: CyclicProblem, best: Bound) -> Bound | None:
    """Look for slower and slower cycles; aiming too high first passes over most of them."""
    arcs = sorted(problem.arcs)
    margin = Fraction(0)
    while True:
        cycle = _too_slow(len(problem.demand), arcs, best.cycles + margin)
        if cycle:
            distance = sum(arc[3] for arc in cycle)
            if distance <= 0:
                return None
            lag = sum(arc[2] for arc in cycle)
            found = Bound(Fraction(lag, distance), None, tuple(sorted(arc[0] for arc in cycle)))
            margin, best = Fraction((found.cycles - best.cycles) // 1), found
        elif margin:
            margin = Fraction(margin // 4)
        else:
            return best


def _too_slow(count: int, arcs: list[Arc], interval: Fraction) -> list[Arc]:
    """Find a cycle whose lag exceeds ``interval`` times its distance, by Bellman and Ford."""
    top: int = interval.numerator
    bottom: int = interval.denominator
    date, cause = [0] * count, [-1] * count
    changed = True
    while changed:
        changed = False
        for number, (i, j, lag, distance) in enumerate(arcs):
            later = date[i] + lag * bottom - distance * top
            if later > date[j]:
                date[j], cause[j], changed = later, number, True
        walk = [-1] * count
        for first in range(count if changed else 0):
            i = first
            while walk[i] < 0 and cause[i] >= 0:
                walk[i] = first
                i = arcs[cause[i]][0]
            if walk[i] == first:
                cycle = [arcs[cause[i]]]
                while cycle[-1][0] != i:
                    cycle.append(arcs[cause[cycle[-1][0]]])
                return cycle
    return []


def neighbours(problem: CyclicProblem, interval: int) -> tuple[Neighbours, Neighbours]:
    """List each operation's predecessors and successors, with the least difference of starts."""
    count = len(problem.demand)
    gaps: dict[int, int] = {}
    for i, j, lag, distance in list(problem.arcs):
        if i != j:
            gap, known = lag - distance * interval, gaps.get(i * count + j)
            if known is None or gap > known:
                gaps[i * count + j] = gap
    before: Neighbours = [[] for _ in range(count)]
    after: Neighbours = [[] for _ in range(count)]
    for pair, gap in gaps.items():
        before[pair % count].append((pair // count, gap))
        after[pair // count].append((pair % count, gap))
    return before, after


def longest(sources: Neighbours, date: list[int], backward: bool = False) -> list[int]:
    """Raise ``date`` along the arcs. The interval must be at least the recurrence bound."""
    changed = True
    while changed:
        changed = False
        for k in range(len(date)):
            j = len(date) - 1 - k if backward else k
            for i, gap in sources[j]:
                if date[i] != UNREACHED and date[i] + gap > date[j]:
                    date[j], changed = date[i] + gap, True
    return date


def staged(before: Neighbours, rows: list[int], interval: int) -> list[int]:
    """Delay operations by whole intervals until the arcs hold, which ``rows`` must allow."""
    start, changed = list(rows), True
    while changed:
        changed = False
        for j, sources in enumerate(before):
            for i, gap in sources:
                if start[i] + gap > start[j]:
                    start[j] -= (start[j] - start[i] - gap) // interval * interval
                    changed = True
    origin = min(start)
    return [cycle - origin for cycle in start]


def recurrences(problem: CyclicProblem) -> list[int]:
    """Name each operation's strongly connected component by one of its members (Kosaraju)."""
    before, after = neighbours(problem, 0)
    component = [-1] * len(before)
    finished: list[int] = []
    seen = [False] * len(before)
    stack = [(-1, iter([(i, 0) for i in range(len(before))]))]
    while stack:
        for j, _ in stack[-1][1]:
            if not seen[j]:
                seen[j] = True
                stack.append((j, iter(after[j])))
                break
        else:
            finished.append(stack.pop()[0])
    for root in reversed(finished[:-1]):
        reached = [root]
        for j in reached:
            if component[j] < 0:
                component[j] = root
                reached += [i for i, _ in before[j]]
    return component


def violation(problem: CyclicProblem, kernel: Kernel) -> str | None:
    """Name a rule of ``problem`` that the schedule breaks, or return None if it is valid."""
    interval, start, choice = kernel
    for i, j, lag, distance in list(problem.arcs):
        if start[j] + distance * interval < start[i] + lag:
            return f"operation {j} starts less than {lag} cycles after operation {i}"
    rows: dict[int, list[tuple[int, int]]] = {}
    used: dict[int, int] = {}
    capacity, demands, choices = list(problem.capacity), list(problem.demand), problem.choices
    for i, cycle in enumerate(start):
        rows.setdefault(cycle % interval, []).append((i, cycle))
        uses = [(k, 0, n) for k, n in demands[i]]
        if i in choices:
            uses += choices[i][choice[i]]
        for resource, offset, amount in uses:
            row = (cycle + offset) % interval
            cell = row * len(capacity) + resource
            used[cell] = total = used.get(cell, 0) + amount
            if total > capacity[resource]:
                return f"cycle {row} takes too many units of resource {resource}"
    for row, members in rows.items():
        if problem.legal and not problem.legal(members):
            return f"the operations of cycle {row} may not issue together"
    return None
