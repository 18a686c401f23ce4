"""The objective, and the best schedule seen so far.

All three objectives are a maximum lateness: for the makespan every operation is due at 0, and for
feasibility none is due. "Is there a schedule of value v?" is then a feasibility problem with the
deadlines ``due + v``.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import NEVER, Ints, Memory
from vliwsched.scheduling.problem import Limit
from vliwsched.scheduling.tables import last_cycle
from vliwsched.scheduling.windows import Windows


class Objective:
    """Due dates and hard deadlines, and the best schedule that meets the latter.

    Attributes:
        floor: The value that the dependences alone force: the critical path.
        ceiling: If any schedule exists, one of at most this value does.
        value: The value of the best schedule, or ``ceiling + 1`` until one is `found`.
    """

    def __init__(self, graph: Graph, due: Sequence[int | None] | None) -> None:
        """`due` is None for the makespan."""
        self.graph = graph
        self.memory = Memory()
        self.due = self.memory.ints(graph.size)
        self.best = self.memory.ints(graph.size)
        self.best_choice = self.memory.ints(graph.size)
        self.base = Windows(graph)
        self.found = False
        self._read_dates(due)
        self.base.consistent_release_dates()
        self.floor = self._lateness(self.base.release)
        self.ceiling = self.floor + self._longest_wait()
        self.value = self.ceiling + 1
        self.horizon = 0
        for i in range(graph.size):
            self.horizon = max(self.horizon, self.base.release[i] + 1 + self.ceiling - self.floor)

    def _read_dates(self, due: Sequence[int | None] | None) -> None:
        release, deadline = self.graph.problem.release, self.graph.problem.deadline
        for i in range(self.graph.size):
            if release is not None and release[i] > 0:
                self.base.release[i] = release[i]
            date = None if deadline is None else deadline[i]
            self.base.deadline[i] = NEVER if date is None else date
            if due is not None:
                date = due[i]
                self.due[i] = NEVER if date is None else date

    def _longest_wait(self) -> int:
        """Bound how long resources delay any operation in a schedule that is packed to the left.

        Along a critical chain, each cycle of waiting is one in which something else issues. With
        tables, it is one from which the operation's table would meet that of another.
        """
        choices = self.graph.problem.choices
        if not choices:
            return self.graph.size
        reach = {kind: last_cycle(kind) for kind in set(choices.values())}
        longest = max(reach.values())
        return self.graph.size * (1 + longest) + sum([reach[kind] for kind in choices.values()])

    def _lateness(self, start: Ints) -> int:
        """Return the schedule's value; 0 if nothing is due."""
        worst = -NEVER
        for i in range(self.graph.size):
            if self.due[i] != NEVER and start[i] + 1 - self.due[i] > worst:
                worst = start[i] + 1 - self.due[i]
        return 0 if worst == -NEVER else worst

    def windows(self, value: int) -> Windows:
        """Return the dependence-consistent windows of the schedules of at most that value."""
        windows = self.base.copy()
        horizon = self.horizon + max(0, value - self.ceiling)
        for i in range(self.graph.size):
            windows.deadline[i] = min(windows.deadline[i], self.due[i] + value, horizon)
        windows.consistent_deadlines()
        return windows

    def offer(self, start: Ints, choice: Ints) -> None:
        """Keep a schedule that obeys arcs and resources, if it is on time and better."""
        value = self._lateness(start)
        if self.found and value >= self.value:
            return
        for i in range(self.graph.size):
            if start[i] >= self.base.deadline[i]:
                return
        self.memory.copy(self.best, start, self.graph.size)
        self.memory.copy(self.best_choice, choice, self.graph.size)
        self.value = value
        self.found = True

    def offer_list(self, schedule: Sequence[int], choice: Sequence[int] | None = None) -> None:
        """Like `offer`, for a schedule from outside the core."""
        memory = Memory()
        start, tables = memory.ints(self.graph.size), memory.ints(self.graph.size)
        for i in range(self.graph.size):
            start[i] = schedule[i]
            if choice is not None:
                tables[i] = choice[i]
        self.offer(start, tables)

    def schedule(self) -> list[int] | None:
        return [self.best[i] for i in range(self.graph.size)] if self.found else None

    def choice(self) -> list[int] | None:
        return [self.best_choice[i] for i in range(self.graph.size)] if self.found else None

    def critical_path(self) -> Limit | None:
        """Return the chain of operations that forces `floor`."""
        graph, release = self.graph, self.base.release
        j = graph.size - 1
        while j >= 0 and release[j] + 1 - self.due[j] != self.floor:
            j -= 1
        if j < 0:
            return None
        last = release[j]
        path = [j]
        arc = graph.first_in[j]
        while arc:
            if release[graph.tail[arc]] + graph.lag[arc] == release[j]:
                j = graph.tail[arc]
                path.append(j)
                arc = graph.first_in[j]
            else:
                arc = graph.next_in[arc]
        path.reverse()
        return Limit(None, len(path), release[j], last, path)
