"""Slide operations within a valid schedule, as late or as early as they can go."""

from __future__ import annotations

from typing import Final

from vliwsched.scheduling.problem import Problem
from vliwsched.timing.reservations import ReservationTable

MAX_TRIES: Final = 64
"""How many cycles a task tries. A cap that keeps the work linear."""


class Slider:
    """A schedule whose tasks move one at a time, so that it stays valid."""

    def __init__(self, problem: Problem, start: list[int], keep_gaps: bool) -> None:
        """With ``keep_gaps``, no task moves into an empty cycle."""
        self.problem = problem
        self.start = list(start)
        self.keep_gaps = keep_gaps
        self._demand = list(problem.demand)
        self._table = ReservationTable(problem.capacity)
        self._tasks: list[list[int]] = [[] for _ in range(max(start) + 1)]
        for task, cycle in enumerate(start):
            self._book(task, cycle, 1)

    def delay(self, caps: list[int]) -> None:
        """Move each task as late as it can go, up to its cycle in ``caps``; with -1 it stays."""
        start = self.start
        after: list[list[int]] = [[] for _ in start]
        arcs = list(self.problem.arcs)
        for number, (i, _, _) in enumerate(arcs):
            after[i].append(number)
        for task in reversed(self._in_order()):
            latest = caps[task]
            for number in after[task]:
                _, j, lag = arcs[number]
                latest = min(latest, start[j] - lag)
            if latest > start[task]:
                self._move(task, latest, -1)

    def advance(self, floors: list[int]) -> None:
        """Move each task as early as it can go, down to its floor; with -1 it stays."""
        start, release = self.start, self.problem.release
        before: list[list[int]] = [[] for _ in start]
        arcs = list(self.problem.arcs)
        for number, (_, j, _) in enumerate(arcs):
            before[j].append(number)
        for task in self._in_order():
            if not 0 <= floors[task] < start[task]:
                continue
            earliest = max(floors[task], release[task] if release else 0)
            for number in before[task]:
                i, _, lag = arcs[number]
                earliest = max(earliest, start[i] + lag)
            if earliest < start[task]:
                self._move(task, earliest, 1)

    def _in_order(self) -> list[int]:
        return [task for tasks in self._tasks for task in sorted(tasks)]

    def _move(self, task: int, first: int, step: int) -> None:
        """Try one cycle after another, from ``first`` on towards the task's own."""
        problem = self.problem
        if problem.choices:
            return
        demand, legal, old = self._demand[task], problem.legal, self.start[task]
        for tried in range(min(abs(old - first), MAX_TRIES)):
            cycle = first + tried * step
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
        self._table.book(self._demand[task], cycle, times)
        if times > 0:
            self._tasks[cycle].append(task)
        else:
            self._tasks[cycle].remove(task)
