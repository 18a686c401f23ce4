"""Split a problem at the operations that every other one precedes or follows.

Each piece runs from one such cut to the next, and has both. It is a relaxation of its part of the
problem, so the pieces' bounds add up to a bound on the makespan. Their schedules, end to end, are
optimal too, unless an arc, a date or a shared cycle ties two pieces together.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from vliwsched.scheduling.problem import Problem
from vliwsched.support.classes import replace


def cuts(problem: Problem) -> list[int]:
    """Return the operations that all earlier ones lead to, and that lead to all later ones."""
    size = len(problem.demand)
    first_after, last_before = [size] * size, [-1] * size
    for i, j, _ in problem.arcs:
        first_after[i] = min(first_after[i], j)
        last_before[j] = max(last_before[j], i)
    joined = list(accumulate(first_after, max, initial=0))
    forked = list(accumulate(reversed(last_before), min, initial=size))
    return [v for v in range(size) if joined[v] <= v <= forked[size - 1 - v]]


def pieces(problem: Problem) -> list[Problem]:
    """Return the pieces in order, or none unless at least two have a choice to make."""
    ends = sorted({0, *cuts(problem), len(problem.demand) - 1})
    if sum(last - first > 2 for first, last in pairwise(ends)) < 2:
        return []
    arcs: list[list[tuple[int, int, int]]] = [[] for _ in ends]
    for i, j, lag in problem.arcs:
        at = bisect_right(ends, i) - 1
        if j <= ends[at + 1]:
            arcs[at].append((i - ends[at], j - ends[at], lag))
    return [_piece(problem, *span, arcs[at]) for at, span in enumerate(pairwise(ends))]


def _piece(problem: Problem, first: int, last: int, arcs: list[tuple[int, int, int]]) -> Problem:
    """Only the first piece knows when it starts, so only it keeps its release dates."""
    release = problem.release[: last + 1] if problem.release and not first else None
    piece = Problem(problem.capacity, problem.demand[first : last + 1], arcs, release)
    piece.choices = {
        i - first: problem.choices[i] for i in range(first, last + 1) if i in problem.choices
    }
    if (legal := problem.legal) is None:
        return piece
    return replace(piece, legal=lambda members: legal([first + i for i in members]))


def join(schedules: Sequence[Sequence[int]]) -> list[int]:
    """Lay the pieces' schedules end to end."""
    start = list(schedules[0])
    for schedule in schedules[1:]:
        shift = start[-1] - schedule[0]
        start += [cycle + shift for cycle in schedule[1:]]
    return start
