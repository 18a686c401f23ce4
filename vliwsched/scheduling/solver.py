"""Find a shortest schedule, and prove it."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.problem import Limit, Problem, Solution, violation


def list_schedule(problem: Problem, priority: Sequence[int]) -> list[int] | None:
    """Graham's list scheduling, lowest priority value first. Deadlines are not looked at."""
    n = len(problem.demand)
    after: list[list[tuple[int, int]]] = [[] for _ in range(n)]
    waiting = [0] * n
    for i, j, lag in problem.arcs:
        after[i].append((j, lag))
        waiting[j] += 1
    start = [max(0, r) for r in problem.release] if problem.release else [0] * n
    free = [i for i in range(n) if not waiting[i]]
    held: list[tuple[int, int]] = []
    cycle = 0
    while free:
        cycle = max(cycle, min(start[i] for i in free))
        held = [(k, end) for k, end in held if end >= cycle]
        room = list(problem.capacity)
        for k, _ in held:
            room[k] -= 1
        bundle: list[int] = []
        later = []
        while ready := [i for i in free if start[i] <= cycle]:
            i = min(ready, key=lambda i: (priority[i], i))
            free.remove(i)
            if any(room[k] < a for k, a in problem.demand[i]) or (
                problem.legal and not problem.legal(sorted([*bundle, i]))
            ):
                if not bundle and not held:
                    return None
                later.append(i)
                continue
            bundle.append(i)
            start[i] = cycle
            held += [(k, cycle + cycles) for j, k, cycles in problem.holds if j == i]
            for k, a in problem.demand[i]:
                room[k] -= a
            for j, lag in after[i]:
                start[j] = max(start[j], cycle + lag)
                waiting[j] -= 1
                if not waiting[j]:
                    free.append(j)
        free += later
        cycle += 1
    return start


def windows(problem: Problem, length: int) -> tuple[list[int], list[int]] | None:
    """Return release dates and deadlines (on completion) for that length; None if refuted."""
    n = len(problem.demand)
    release = [max(0, r) for r in problem.release] if problem.release else [0] * n
    deadline = [length if d is None else min(d, length) for d in problem.deadline or [None] * n]
    arcs = sorted(problem.arcs)
    for i, j, lag in arcs:
        release[j] = max(release[j], release[i] + lag)
    for i, j, lag in reversed(arcs):
        deadline[i] = min(deadline[i], deadline[j] - lag)
    return (
        None if any(r >= d for r, d in zip(release, deadline, strict=True)) else (release, deadline)
    )


def minimise_makespan(
    problem: Problem,
    algorithm: str = "auto",
    effort: str = "normal",
    incumbent: Sequence[int] | None = None,
) -> Solution:
    """Return the shortest schedule found, never longer than `incumbent`, and a bound."""
    dates = windows(problem, 1 << 60)
    if dates is None:
        return Solution(None, False, None, None, False, "bound", False)
    bound = max(dates[0], default=-1) + 1
    limit = Limit(None, 0, 0, bound - 1, ())
    for k, units in enumerate(problem.capacity):
        count = sum(a for demand in problem.demand for r, a in demand if r == k)
        if units and -(-count // units) > bound:
            bound = -(-count // units)
            users = [i for i, demand in enumerate(problem.demand) if k in dict(demand)]
            limit = Limit(k, count, 0, bound - 2, users)
    start = list_schedule(problem, dates[1])
    if start is not None and violation(problem, start):
        start = None
    if incumbent is not None and (
        start is None or max(incumbent, default=0) <= max(start, default=0)
    ):
        start = list(incumbent)
    if start is None:
        return Solution(None, None, None, bound, False, None, False, limit)
    value = max(start, default=-1) + 1
    proof = "bound" if value == bound else None
    return Solution(start, True, value, bound, value == bound, proof, False, limit)
