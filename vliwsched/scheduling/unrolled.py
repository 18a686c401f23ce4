"""Refute an initiation interval with the LPPA, on a few iterations laid out as straight-line code.

Fixing one operation of a recurrence gives all the others in it a release date and a deadline, and
those of each later iteration the same, one interval on. They compete for units as straight-line
code does, so modified deadlines can refute them. Nothing here is indexed by cycle.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.cyclic import UNREACHED, CyclicProblem, Neighbours, longest, neighbours
from vliwsched.scheduling.problem import Problem
from vliwsched.scheduling.solver import folded_windows

MOST_OPERATIONS = 128
"""In the unrolled graph, on which modified deadlines take quadratic time. A cap that bounds the
work."""
MOST_COPIES = 4
"""The iterations that are laid out. A cap that bounds the work."""
ANCHORS = 2
"""How many operations of a recurrence are fixed, one after another. A cap that bounds the work."""
LATEST = 1 << 50
"""The straight-line solver counts cycles up to here."""


def refutes(problem: CyclicProblem, interval: int, recurrence: Sequence[int]) -> bool:
    """Whether ``interval``, which is at least the MII, provably has no schedule.

    Two loads on one unit lie between the ends of a recurrence of two cycles:

    >>> arcs = [(0, 1, 1, 0), (0, 2, 1, 0), (1, 0, 1, 1), (2, 0, 1, 1)]
    >>> loop = CyclicProblem([1], [(), ((0, 1),), ((0, 1),)], arcs)
    >>> refutes(loop, 2, [0, 1]), refutes(loop, 3, [0, 1])
    (True, False)
    """
    if not recurrence:
        return False
    count = len(problem.demand)
    before, after = neighbours(problem, interval)
    for anchor in recurrence[:: max(1, -(-len(recurrence) // ANCHORS))]:
        origin = [0 if i == anchor else UNREACHED for i in range(count)]
        since, until = longest(before, origin[:]), longest(after, origin[:], backward=True)
        tied = [i for i in range(count) if UNREACHED not in (since[i], until[i])]
        tied.sort(key=lambda i: -until[i] - since[i])
        del tied[MOST_OPERATIONS // 2 :]
        span = max(since[i] for i in tied) - min(since[i] for i in tied)
        copies = min(span // interval + 2, MOST_COPIES, MOST_OPERATIONS // len(tied))
        dates = {i: (since[i], -until[i]) for i in tied}
        if modified_deadlines(problem, interval, after, dates, copies) is None:
            return True
    return False


def modified_deadlines(
    problem: CyclicProblem,
    interval: int,
    after: Neighbours,
    dates: dict[int, tuple[int, int]],
    copies: int = 1,
) -> dict[int, int] | None:
    """Tighten the first and last starts of some operations; return the last, or None if refuted."""
    nodes = sorted((dates[i][0] + n * interval, n, i) for i in dates for n in range(copies))
    number = {(n, i): at for at, (_, n, i) in enumerate(nodes)}
    shift = nodes[0][0]
    deadline = [min(LATEST, dates[i][1] + n * interval - shift + 1) for _, n, i in nodes]
    if max(deadline) == LATEST:
        return {i: last for i, (_, last) in dates.items()}
    arcs = [
        (at, to, gap + (later - n) * interval)
        for at, (_, n, i) in enumerate(nodes)
        for j, gap in after[i]
        if (later := max(0, n - gap // interval)) < copies
        if (to := number.get((later, j), -1)) > at
    ]
    demand = [problem.demand[i] for _, _, i in nodes]
    release = [date - shift for date, _, _ in nodes]
    choices = {at: problem.choices[i] for at, (_, _, i) in enumerate(nodes) if i in problem.choices}
    straight = Problem(problem.capacity, demand, arcs, release, deadline, None, choices)
    found = folded_windows(straight, max(deadline))
    return found and {i: found[1][number[0, i]] + shift - 1 for i in dates}
