"""Exact modulo scheduling at one interval: a backtracking search over rows and tables.

A node places one operation, or else removes that option. The operation is the one with the fewest
options for the dead ends it has had a part in (dom/wdeg: Boussemart, Hemery, Lecoutre and Sais,
ECAI 2004). The search restarts, each time with more patience, and keeps those weights: so it comes
to begin with the recurrence or the resource that is in fact too tight.

Two symmetries are broken. A kernel can be rotated, so the first operation gets one row. Operations
in no recurrence that have the same tables can trade places, so an option that fails for one is
removed from all.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.cyclic import (
    CyclicProblem,
    Kernel,
    longest,
    neighbours,
    staged,
    violation,
)
from vliwsched.scheduling.graph import Meter
from vliwsched.scheduling.modulo_matching import Matching
from vliwsched.scheduling.modulo_rows import Rows
from vliwsched.scheduling.modulo_stages import Stages
from vliwsched.scheduling.primitives import NEVER, Memory
from vliwsched.scheduling.problem import Table
from vliwsched.scheduling.tables import merged

FIRST_PATIENCE = 24
"""The dead ends before the first restart. Measured on random loops: 10 to 50 do about as well."""


class ModuloSearch:
    """Looks for a schedule at an interval that is at least the RecMII, and can be resumed.

    Attributes:
        exhausted: No schedule is left. That is a proof only without `CyclicProblem.legal`, which
            is asked about each row before the stages are known.
    """

    def __init__(
        self, problem: CyclicProblem, interval: int, component: Sequence[int], meter: Meter
    ) -> None:
        self.problem = problem
        self.exhausted = False
        self._before, _ = neighbours(problem, interval)
        self._numbers, tables = _wrapped_tables(problem, interval)
        if not all(tables):
            self.exhausted = True
            return
        self.rows = Rows(problem.capacity, tables, interval, meter)
        arcs = [(i, j, gap) for j, own in enumerate(self._before) for i, gap in own]
        inner = [arc for arc in arcs if component[arc[0]] == component[arc[1]]]
        self.stages = Stages(self.rows, inner, component)
        self.matching = Matching(self.rows, tables)
        self.memory = Memory()
        memory, size = self.memory, self.rows.size
        self._release = memory.array(longest(self._before, [0] * size))
        self._date = memory.ints(size)  # where a placed operation would start, to guide the others
        alike: dict[tuple[Table, ...], int] = {}
        self._twin = memory.array(list(range(size)))  # the first that can trade places with it
        for i in range(size):
            if self.stages.fellow[i] == i and problem.legal is None:
                self._twin[i] = alike.setdefault(tables[i], i)
        self._decisions = memory.ints(3 * size)  # an option, and the trails' marks before it
        self._depth = self._restarts = self._failures = self._patience = 0
        self._pinned = self._last_failed = -1
        self._random = 1
        self.rows.meter.work += 16 * len(arcs)

    def resume(self, limit: int) -> Kernel | None:
        """Search until the meter reads `limit`, a schedule is found, or all is `exhausted`."""
        while not self.exhausted and self.rows.meter.work < limit:
            if self._failures >= self._patience:
                consistent = self._restart()
            elif (i := self._select()) >= 0:
                consistent = self._decide(i)
            elif (kernel := self._kernel()) is not None:
                self._failures = self._patience
                return kernel
            else:
                consistent = False
            while not consistent and self._depth:
                consistent = self._backtrack()
            self.exhausted = not consistent
        return None

    def _restart(self) -> bool:
        rows = self.rows
        rows.undo(0)
        self.stages.undo(0)
        self._depth = self._failures = 0
        self._patience = max(FIRST_PATIENCE, self._patience + (self._patience >> 2))
        self._restarts += 1
        self._last_failed = -1
        for i in range(rows.size):
            self.matching.weight[i] -= self.matching.weight[i] >> 2
        self._pinned = self._select()
        for row in range(rows.interval):
            if row != self._release[self._pinned] % rows.interval:
                rows.remove_row(self._pinned, row)
        return self._propagate()

    def _select(self) -> int:
        """Return the operation to place next, or -1 if all are placed."""
        rows, weight = self.rows, self.matching.weight
        rows.meter.work += 8 + (rows.size >> 1)
        best, best_late = -1, 0
        for i in range(rows.size):
            if rows.chosen[i] >= 0:
                continue
            if rows.count[i] == 1:
                return i
            late = self._lateness(i)
            if best < 0 or late < best_late:
                best, best_late = i, late
            elif late == best_late and rows.count[i] * weight[best] < rows.count[best] * weight[i]:
                best = i
        return best

    def _lateness(self, i: int) -> int:
        """Rank an operation ahead of its weight.

        Outside recurrences, the matching says all that there is to say of one that takes one unit.
        The others there wait for the recurrences too, in every other run.
        """
        rows = self.rows
        if i == self._last_failed:
            return -1
        if self.stages.fellow[i] != i:
            return 0
        if rows.first_use[rows.first_table[i + 1]] - rows.first_use[rows.first_table[i]] < 2:
            return 2
        return self._restarts & 1

    def _decide(self, i: int) -> bool:
        rows = self.rows
        option = self._first_option(i)
        while self.problem.legal is not None and not self._is_legal(i, option % rows.interval):
            rows.remove_row(i, option % rows.interval)
            self.matching.weight[i] += 1
            if not rows.count[i]:
                return self._propagate()
            option = self._first_option(i)
        if rows.count[i] > 1:
            self._decisions[3 * self._depth] = option
            self._decisions[3 * self._depth + 1] = rows.mark
            self._decisions[3 * self._depth + 2] = self.stages.mark()
            self._depth += 1
        rows.place(option)
        if self.stages.propagate():
            self.stages.anchor(i)
        consistent = self._propagate()
        if consistent and i == self._last_failed:
            self._last_failed = -1
        return consistent

    def _first_option(self, i: int) -> int:
        """Take the first row after the placed predecessors; in some runs, from a random one on."""
        rows = self.rows
        date = self._release[i]
        for j, gap in self._before[i]:
            if rows.chosen[j] >= 0 and self._date[j] + gap > date:
                date = self._date[j] + gap
        if self._restarts > 2 and self._restarts % 3:
            date += self._draw(rows.interval)
        while not rows.ways[i * rows.interval + date % rows.interval]:
            date += 1
        self._date[i] = date
        best, most = -1, -NEVER
        for table in range(rows.first_table[i], rows.first_table[i + 1]):
            option = table * rows.interval + date % rows.interval
            if rows.open[option] and self._slack_after(table) > most:
                best, most = option, self._slack_after(table)
        return best

    def _slack_after(self, table: int) -> int:
        """Return the least slack that choosing `table` leaves a resource, of those it lessens."""
        rows, least = self.rows, NEVER
        for use in range(rows.first_use[table], rows.first_use[table + 1]):
            if self.matching.surplus[use]:
                least = min(
                    least, self.matching.slack[rows.resource[use]] - self.matching.surplus[use]
                )
        return least

    def _draw(self, limit: int) -> int:
        self._random = (self._random * 48271) % 2147483647
        return self._random % limit

    def _is_legal(self, i: int, row: int) -> bool:
        rows, legal = self.rows, self.problem.legal
        members = [(i, self._date[i])]
        for j in range(rows.size):
            if rows.chosen[j] >= 0 and rows.chosen[j] % rows.interval == row:
                members.append((j, self._date[j]))
        rows.meter.work += 256
        return legal is None or legal(members)

    def _propagate(self) -> bool:
        rows = self.rows
        while self.stages.propagate():
            if not self.matching.repair():
                return False
            mark = rows.mark
            self._remove_heavy_tables()
            if rows.mark == mark:
                return True
        self.matching.blame(rows.culprit)
        return False

    def _remove_heavy_tables(self) -> None:
        """Remove each table that takes more of a resource than the claims of all others leave."""
        rows = self.rows
        if rows.first_table[rows.size] == rows.size:
            return
        rows.meter.work += rows.first_table[rows.size]
        for table in range(rows.first_table[rows.size]):
            if rows.chosen[rows.owner[table]] < 0 and self._slack_after(table) < 0:
                for option in range(table * rows.interval, (table + 1) * rows.interval):
                    rows.remove(option)

    def _backtrack(self) -> bool:
        """Take back the last decision, and rule its option out."""
        rows = self.rows
        self._depth -= 1
        self._failures += 1
        option = self._decisions[3 * self._depth]
        rows.undo(self._decisions[3 * self._depth + 1])
        self.stages.undo(self._decisions[3 * self._depth + 2])
        i = rows.owner[option // rows.interval]
        if self._last_failed < 0:
            self._last_failed = i
        rows.remove(option)
        for j in range(rows.size if i != self._pinned else 0):
            if self._twin[j] == self._twin[i] and j != self._pinned and rows.chosen[j] < 0:
                rows.remove(option + (rows.first_table[j] - rows.first_table[i]) * rows.interval)
        return self._propagate()

    def _kernel(self) -> Kernel | None:
        """Give each operation its first possible stage. None if `legal` then objects."""
        rows = self.rows
        chosen = [rows.chosen[i] for i in range(rows.size)]
        first = [rows.first_table[i] for i in range(rows.size)]
        interval = rows.interval
        choice = [own[chosen[n] // interval - first[n]] for n, own in enumerate(self._numbers)]
        rows.meter.work += 256 * rows.size
        start = staged(self._before, [option % interval for option in chosen], interval)
        kernel = Kernel(interval, start, choice)
        return None if self.problem.legal and violation(self.problem, kernel) else kernel


def _wrapped_tables(
    problem: CyclicProblem, interval: int
) -> tuple[list[list[int]], list[tuple[Table, ...]]]:
    """Return each operation's tables modulo the interval, without those that collide with
    themselves, and their places among its choices."""
    known: dict[object, dict[Table, int]] = {}
    found = []
    for i, demand in enumerate(problem.demand):
        choices = problem.choices.get(i, ((),))
        if (demand, choices) not in known:
            tables = known[demand, choices] = {}
            for number, given in enumerate(choices):
                table = merged(demand, given, interval)
                if all([cell[2] <= problem.capacity[cell[0]] for cell in table]):
                    tables.setdefault(table, number)
        found.append(known[demand, choices])
    return [list(own.values()) for own in found], [tuple(own) for own in found]
