"""Rau's iterative modulo scheduling (MICRO 1994), with one priority after another.

The first is by modified deadlines. The others differ in how long they keep values alive, which the
problem does not state, so a caller with registers to allocate may want more than one schedule.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vliwsched.scheduling.cyclic import (
    CyclicProblem,
    Kernel,
    Neighbours,
    longest,
    neighbours,
    violation,
)
from vliwsched.scheduling.modulo_placer import ModuloReservationTable, Placer
from vliwsched.scheduling.problem import Legal
from vliwsched.scheduling.unrolled import modified_deadlines

_LARGEST_FOR_DEADLINES = 64
"""Modified deadlines, which take quadratic time, serve up to so many operations. A cap that bounds
the work."""
_LONG_INTERVAL = 6
"""From here on an interval of waiting is worth the attempts that avoid it. A judgement, not a
measurement."""


def schedules(
    problem: CyclicProblem, interval: int, recurrence: Sequence[int]
) -> Iterator[Kernel | None]:
    """Yield the schedule that each priority gives, or None, so that the caller can count the work.

    ``interval`` is at least the RecMII, which the operations of ``recurrence`` set.
    """
    count = len(problem.demand)
    before, after = neighbours(problem, interval)
    release = longest(before, [0] * count)
    height = longest(after, [0] * count, backward=True)
    seen = []
    solved = False
    for attempt in _attempts(problem, interval, after, (release, height), set(recurrence)):
        sign = -1 if attempt.backward else 1
        order = sorted(range(count), key=lambda i: (attempt.priority[i], sign * i))
        if (order, attempt[1:]) in seen or (attempt.short and not solved):
            continue
        seen.append((order, attempt[1:]))
        table = ModuloReservationTable(problem, interval, sign)
        earliest = release
        if attempt.spread:
            earliest = [max(r, i * interval // count - 2) for i, r in enumerate(release)]
        if attempt.short:
            table.kept = _overhang(problem, interval, (before, after, earliest, order))
        if attempt.backward:
            table.legal = _mirrored(problem.legal)
            start = Placer(table, after, before, height).run(order)
        else:
            start = Placer(table, before, after, earliest).run(order)
        kernel = None
        if start:
            origin = min(sign * cycle for cycle in start)
            kernel = Kernel(interval, [sign * cycle - origin for cycle in start], table.choice)
        valid = kernel is not None and violation(problem, kernel) is None
        solved = solved or valid
        yield kernel if valid else None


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
        alone = ModuloReservationTable(problem, 2 * interval + max(placing[2]))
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
    problem: CyclicProblem,
    interval: int,
    after: Neighbours,
    paths: tuple[list[int], list[int]],
    urgent: set[int],
) -> Iterator[_Attempt]:
    release, height = paths
    count = len(release)
    deadlines: Sequence[int] = [-h for h in height]
    if count <= _LARGEST_FOR_DEADLINES:
        length = max(r + h for r, h in zip(release, height, strict=True)) + interval
        dates = {i: (release[i], length - height[i]) for i in range(count)}
        if modified := modified_deadlines(problem, interval, after, dates):
            deadlines = list(modified.values())
    elif count > 2 * _LARGEST_FOR_DEADLINES:
        yield _Attempt(range(count), spread=True)
    yield _Attempt(deadlines)
    shortened = [_Attempt(deadlines, short=True), _Attempt(range(count), short=True, spread=True)]
    yield from shortened * (interval >= _LONG_INTERVAL)
    yield _Attempt(range(count), spread=True)
    yield _Attempt(range(count, 0, -1), backward=True)
    yield from shortened * (interval >= _LONG_INTERVAL)  # passed over until an attempt succeeds
    yield _Attempt([-r for r in release], backward=True)
    yield _Attempt(range(count))
    yield _Attempt([-h for h in height])
    yield _Attempt([-h - (i in urgent) * (1 << 20) for i, h in enumerate(height)])


def delay(problem: CyclicProblem, kernel: Kernel, operations: Sequence[int]) -> Kernel:
    """Move each of ``operations`` in turn as late as its successors and the units allow."""
    interval, start, choice = kernel
    _, after = neighbours(problem, interval)
    table = ModuloReservationTable(problem, interval)
    table.choice = list(choice)
    for i, cycle in enumerate(start):
        table.put(i, cycle)
    end = max(start)
    for i in operations:
        last = min([end, *(table.start[j] - gap for j, gap in after[i])])
        if last > start[i]:
            table.take(i)
            table.put(i, next((t for t in range(last, start[i], -1) if table.fits(i, t)), start[i]))
    origin = min(table.start)
    moved = Kernel(interval, [table.start[i] - origin for i in range(len(start))], table.choice)
    return kernel if problem.legal and violation(problem, moved) else moved
