"""Modulo scheduling: one schedule for every iteration of a loop, repeated at a fixed interval.

``interval`` is always the initiation interval (II). Its least value, the MII, is the greater of the
ResMII, which the busiest resource sets, and the RecMII, which the slowest recurrence sets.

The placement is Rau's iterative modulo scheduling (MICRO 1994). Modified deadlines serve as its
priorities, and refute intervals that the resource and recurrence bounds both allow.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from vliwsched.scheduling.modulo_placer import Legal, ModuloReservationTable, Neighbours, Placer
from vliwsched.scheduling.problem import Problem
from vliwsched.scheduling.solver import windows

Arc = tuple[int, int, int, int]

_UNREACHED = -(1 << 60)
_LARGEST_FOR_DEADLINES = 64
"""Modified deadlines, which take quadratic time, serve up to so many operations. A cap that bounds
the work."""
_ANCHORS = 3
"""How many operations of a recurrence `refutes` fixes, one after another. A cap that bounds the
work."""
_LONG_INTERVAL = 6
"""From here on an interval of waiting is worth the attempts that avoid it. A judgement, not a
measurement."""


@dataclass(slots=True)
class CyclicProblem:
    """The operations of one iteration, on the resources of `Problem`.

    Attributes:
        arcs: ``(i, j, lag, distance)`` asks that j start at least ``lag`` cycles after the i of
            ``distance`` iterations earlier: ``start[j] + distance * interval >= start[i] + lag``.
        legal: A further rule on the (operation, start) pairs that share a cycle of the kernel.
            Bounds ignore it.
    """

    capacity: Sequence[int]
    demand: Sequence[tuple[tuple[int, int], ...]]
    arcs: Sequence[Arc]
    legal: Legal | None = None


class Bound(NamedTuple):
    """No schedule takes fewer cycles an iteration, because of a resource or of a recurrence."""

    cycles: Fraction
    resource: int | None = None
    recurrence: tuple[int, ...] = ()


def res_mii(problem: CyclicProblem) -> Bound:
    """Return the ResMII, the load of the busiest resource; of the first, if several tie."""
    load = [0] * len(problem.capacity)
    for demand in problem.demand:
        for resource, amount in demand:
            load[resource] += amount
    bounds = [Bound(Fraction(n, problem.capacity[k]), k) for k, n in enumerate(load) if n]
    return max(bounds, key=lambda bound: bound.cycles, default=Bound(Fraction(0)))


def rec_mii(problem: CyclicProblem) -> Bound | None:
    """Return the RecMII: the cycle of arcs with the most lag for its distance, if it has any.

    >>> rec_mii(CyclicProblem([], [(), ()], [(0, 1, 2, 0), (1, 0, 3, 2)]))
    Bound(cycles=Fraction(5, 2), resource=None, recurrence=(0, 1))
    """
    return _raised(problem, Bound(Fraction(0)))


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


def _too_slow(count: int, arcs: Sequence[Arc], interval: Fraction) -> list[Arc]:
    """Find a cycle whose lag exceeds ``interval`` times its distance, by Bellman and Ford."""
    top, bottom = interval.numerator, interval.denominator
    weighted = [(arc[0], arc[1], arc[2] * bottom - arc[3] * top, arc) for arc in arcs]
    date = [0] * count
    cause: list[Arc | None] = [None] * count
    changed = True
    while changed:
        changed = False
        for i, j, weight, arc in weighted:
            if date[i] + weight > date[j]:
                date[j], cause[j], changed = date[i] + weight, arc, True
        walk = [-1] * count
        for first in range(count if changed else 0):
            path: list[Arc] = []
            i = first
            while walk[i] < 0 and (step := cause[i]):
                walk[i] = first
                path.append(step)
                i = step[0]
            if walk[i] == first:
                return path[[arc[1] for arc in path].index(i) :]
    return []


def _neighbours(problem: CyclicProblem, interval: int) -> tuple[Neighbours, Neighbours]:
    """List each operation's predecessors and successors, with the least difference of starts."""
    gaps: dict[tuple[int, int], int] = {}
    for i, j, lag, distance in problem.arcs:
        gap = lag - distance * interval
        if i != j and gap > gaps.get((i, j), _UNREACHED):
            gaps[i, j] = gap
    before: Neighbours = [[] for _ in problem.demand]
    after: Neighbours = [[] for _ in problem.demand]
    for (i, j), gap in gaps.items():
        before[j].append((i, gap))
        after[i].append((j, gap))
    return before, after


def _longest(sources: Neighbours, date: list[int], backward: bool = False) -> list[int]:
    """Raise ``date`` along the arcs. The interval must be at least the recurrence bound."""
    order = range(len(date) - 1, -1, -1) if backward else range(len(date))
    changed = True
    while changed:
        changed = False
        for j in order:
            for i, gap in sources[j]:
                if date[i] + gap > date[j] and date[i] != _UNREACHED:
                    date[j], changed = date[i] + gap, True
    return date


def _one_iteration(
    problem: CyclicProblem, after: Neighbours, first: dict[int, int], last: dict[int, int]
) -> list[int] | None:
    """Return the modified deadlines of the operations in ``first``, as a straight-line problem."""
    number = {i: n for n, i in enumerate(first)}
    shift = min(first.values())
    deadline = [last[i] - shift + 1 for i in first]
    arcs = [
        (number[i], number[j], gap)
        for i in first
        for j, gap in after[i]
        if j > i and gap >= 0 and j in number
    ]
    demand = [problem.demand[i] for i in first]
    release = [first[i] - shift for i in first]
    found = windows(Problem(problem.capacity, demand, arcs, release, deadline), max(deadline))
    return None if found is None else list(found[1])


def refutes(problem: CyclicProblem, interval: int) -> bool:
    """Whether ``interval``, which is at least `mii`, provably has no schedule.

    Fixing one operation of a recurrence gives all the others in it a release date and a deadline.
    They compete for units as straight-line code does, so modified deadlines can refute them; and
    those whose window lies in some cycles of the kernel must all fit there.
    """
    count = len(problem.demand)
    before, after = _neighbours(problem, interval)
    tightest = rec_mii(problem)
    for anchor in tightest.recurrence[:_ANCHORS] if tightest else ():
        origin = [0 if i == anchor else _UNREACHED for i in range(count)]
        since, until = _longest(before, origin[:]), _longest(after, origin[:], backward=True)
        tied = [i for i in range(count) if _UNREACHED not in (since[i], until[i])]
        first, last = {i: since[i] for i in tied}, {i: -until[i] for i in tied}
        if _overfull(problem, interval, first, last):
            return True
        if len(tied) <= _LARGEST_FOR_DEADLINES and not _one_iteration(problem, after, first, last):
            return True
    return False


def _overfull(
    problem: CyclicProblem, interval: int, first: dict[int, int], last: dict[int, int]
) -> bool:
    """Whether some run of the kernel's cycles has too few units for the windows inside it."""
    for row in {date % interval for date in first.values()}:
        load = [0] * len(problem.capacity)
        for span, i in sorted(((first[i] - row) % interval + last[i] - first[i], i) for i in first):
            for resource, amount in problem.demand[i]:
                load[resource] += amount
                if load[resource] > problem.capacity[resource] * (span + 1):
                    return True
    return False


def schedules(problem: CyclicProblem, interval: int) -> Iterator[list[int] | None]:
    """Try one priority after another at ``interval``, and yield the starts that each gives.

    A failure yields None, so that the caller can count the work. A refutation ends the attempts.
    """
    count = len(problem.demand)
    if _too_slow(count, sorted(problem.arcs), Fraction(interval)):
        return
    before, after = _neighbours(problem, interval)
    release = _longest(before, [0] * count)
    height = _longest(after, [0] * count, backward=True)
    seen = []
    solved, small = False, count <= _LARGEST_FOR_DEADLINES
    for attempt in _attempts(problem, interval, after, release, height):
        sign = -1 if attempt.backward else 1
        order = sorted(range(count), key=lambda i: (attempt.priority[i], sign * i))
        if (order, attempt[1:]) in seen or (attempt.short and not solved):
            continue
        seen.append((order, attempt[1:]))
        kernel = ModuloReservationTable(problem.capacity, problem.demand, problem.legal, interval)
        earliest = release
        if attempt.spread:
            earliest = [max(r, i * interval // count - 2) for i, r in enumerate(release)]
        if attempt.short:
            kernel.kept = _overhang(problem, interval, (before, after, earliest, order))
        if attempt.backward:
            kernel.legal = _mirrored(problem.legal)
            start = Placer(kernel, after, before, height).run(order)
        else:
            start = Placer(kernel, before, after, earliest).run(order)
        if start:
            origin = min(sign * cycle for cycle in start)
            start = [sign * cycle - origin for cycle in start]
        valid = start is not None and violation(problem, interval, start) is None
        solved = solved or valid
        yield start if valid else None
        if not solved and len(seen) == 1 and small and refutes(problem, interval):
            return


def _overhang(
    problem: CyclicProblem,
    interval: int,
    placing: tuple[Neighbours, Neighbours, list[int], list[int]],
) -> dict[int, int]:
    """Find what an iteration on its own would use after its first ``interval`` cycles.

    Unless the first cycles leave that free, the last operations of a full kernel each wait for
    most of an interval, which short trip counts cannot afford.
    """
    kept: dict[int, int] = {}
    for _ in range(2):
        alone = ModuloReservationTable(
            problem.capacity, problem.demand, problem.legal, 2 * interval + max(placing[2])
        )
        alone.kept, kept = kept, {}
        for i, cycle in enumerate(Placer(alone, *placing[:3]).run(placing[3]) or ()):
            if interval <= cycle < 2 * interval:
                kept[cycle - interval] = kept.get(cycle - interval, 0) + alone.need[i]
    return kept


def _mirrored(legal: Legal | None) -> Legal | None:
    return None if legal is None else lambda row: legal([(i, -cycle) for i, cycle in row])


class _Attempt(NamedTuple):
    priority: Sequence[int]
    """The lowest is placed first."""
    backward: bool = False
    """Place the mirrored problem."""
    short: bool = False
    """Leave room for the `_overhang`."""
    spread: bool = False
    """Keep operations near their place in the input's order, which keeps few values alive."""


def _attempts(
    problem: CyclicProblem, interval: int, after: Neighbours, release: list[int], height: list[int]
) -> Iterator[_Attempt]:
    count = len(release)
    deadlines: Sequence[int] = [-h for h in height]
    if count <= _LARGEST_FOR_DEADLINES:
        length = max(r + h for r, h in zip(release, height, strict=True)) + interval
        last = {i: length - h for i, h in enumerate(height)}
        deadlines = _one_iteration(problem, after, dict(enumerate(release)), last) or deadlines
    elif count > 2 * _LARGEST_FOR_DEADLINES:
        yield _Attempt(range(count), spread=True)
    yield _Attempt(deadlines)
    shortened = [_Attempt(deadlines, short=True), _Attempt(range(count), short=True, spread=True)]
    yield from shortened * (interval >= _LONG_INTERVAL)
    yield _Attempt(range(count), spread=True)
    yield _Attempt(range(count, 0, -1), backward=True)
    yield from shortened * (
        interval >= _LONG_INTERVAL
    )  # they are passed over until some attempt has succeeded
    yield _Attempt([-r for r in release], backward=True)
    yield _Attempt(range(count))
    yield _Attempt([-h for h in height])
    tightest = rec_mii(problem)
    urgent = set(tightest.recurrence if tightest else ())
    yield _Attempt([-h - (i in urgent) * (1 << 20) for i, h in enumerate(height)])


def delay(
    problem: CyclicProblem, interval: int, start: Sequence[int], operations: Sequence[int]
) -> list[int]:
    """Move each of ``operations`` in turn as late as its successors and the units allow."""
    _, after = _neighbours(problem, interval)
    kernel = ModuloReservationTable(problem.capacity, problem.demand, problem.legal, interval)
    for i, cycle in enumerate(start):
        kernel.put(i, cycle)
    end = max(start)
    for i in operations:
        last = min([end, *(kernel.start[j] - gap for j, gap in after[i])])
        if last > start[i]:
            kernel.take(i)
            kernel.put(
                i, next((t for t in range(last, start[i], -1) if kernel.fits(i, t)), start[i])
            )
    origin = min(kernel.start.values())
    moved = [kernel.start[i] - origin for i in range(len(start))]
    return list(start) if problem.legal and violation(problem, interval, moved) else moved


def violation(problem: CyclicProblem, interval: int, start: Sequence[int]) -> str | None:
    """Name a rule of ``problem`` that the schedule breaks, or return None if it is valid."""
    for i, j, lag, distance in problem.arcs:
        if start[j] + distance * interval < start[i] + lag:
            return f"operation {j} starts less than {lag} cycles after operation {i}"
    rows: dict[int, list[tuple[int, int]]] = {}
    used: dict[tuple[int, int], int] = {}
    for i, cycle in enumerate(start):
        row = cycle % interval
        rows.setdefault(row, []).append((i, cycle))
        for resource, amount in problem.demand[i]:
            used[row, resource] = used.get((row, resource), 0) + amount
            if used[row, resource] > problem.capacity[resource]:
                return f"cycle {row} takes too many units of resource {resource}"
    for row, members in rows.items():
        if problem.legal and not problem.legal(members):
            return f"the operations of cycle {row} may not issue together"
    return None
