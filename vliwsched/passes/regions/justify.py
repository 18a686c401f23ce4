"""Slide operations within a valid schedule, as late or as early as they can go."""

from __future__ import annotations

from collections.abc import Mapping

from vliwsched.scheduling.problem import Problem
from vliwsched.timing.reservations import ReservationTable

MAX_TRIES = 64
"""How many cycles a task tries. A cap that keeps the work linear."""


class Slider:
    """A schedule whose tasks move one at a time, so that it stays valid."""

    def __init__(self, problem: Problem, start: list[int], keep_gaps: bool) -> None:
        """With ``keep_gaps``, no task moves into an empty cycle."""
        self.problem = problem
        self.start = list(start)
        self.keep_gaps = keep_gaps
        length = max(start) + 1
        self._table = ReservationTable(problem.capacity)
        self._tasks: list[list[int]] = [[] for _ in range(length)]
        for task, cycle in enumerate(start):
            self._book(task, cycle, 1)
        self._before: list[list[tuple[int, int]]] = [[] for _ in start]
        self._after: list[list[tuple[int, int]]] = [[] for _ in start]
        for i, j, lag in problem.arcs:
            self._after[i].append((j, lag))
            self._before[j].append((i, lag))

    def delay(self, caps: Mapping[int, int]) -> None:
        """Move each task of ``caps`` as late as it can go, up to that cycle."""
        start = self.start
        for task in sorted(caps, key=lambda task: (start[task], task), reverse=True):
            latest = caps[task]
            for j, lag in self._after[task]:
                if start[j] - lag < latest:
                    latest = start[j] - lag
            if latest > start[task]:
                self._move(task, range(latest, start[task], -1))

    def advance(self, floors: Mapping[int, int]) -> None:
        """Move each task of ``floors`` as early as it can go, down to that cycle."""
        start, release = self.start, self.problem.release
        for task in sorted(floors, key=lambda task: (start[task], task)):
            earliest = max(floors[task], release[task] if release else 0)
            for i, lag in self._before[task]:
                if start[i] + lag > earliest:
                    earliest = start[i] + lag
            if earliest < start[task]:
                self._move(task, range(earliest, start[task]))

    def _move(self, task: int, cycles: range) -> None:
        problem = self.problem
        if problem.choices:
            return
        demand, legal, old = problem.demand[task], problem.legal, self.start[task]
        for cycle in cycles[:MAX_TRIES]:
            if self._table.lacking(demand, cycle) is not None:
                continue
            if self.keep_gaps and demand and not self._tasks[cycle]:
                continue
            if legal and not legal(sorted([*self._tasks[cycle], task])):
                continue
            if legal and not legal(sorted(t for t in self._tasks[old] if t != task)):
                return
            self._book(task, old, -1)
            self._book(task, cycle, 1)
            self.start[task] = cycle
            return

    def _book(self, task: int, cycle: int, times: int) -> None:
        self._table.book(self.problem.demand[task], cycle, times)
        if times > 0:
            self._tasks[cycle].append(task)
        else:
            self._tasks[cycle].remove(task)
