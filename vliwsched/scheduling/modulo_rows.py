"""The state of the exact modulo search: where in the kernel each operation can still go.

A row is a cycle of the kernel. An option is one of an operation's tables in one row, and has the
number ``table * interval + row``, with the tables of all operations numbered in one sequence.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.graph import Meter
from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.problem import Table


class Rows:
    """Options and units, with a trail that takes changes back.

    Operation `i` has the tables from ``first_table[i]`` up to ``first_table[i + 1]``. Each has the
    uses from ``first_use[table]`` on in the same way: ``amount[use]`` units of ``resource[use]``,
    ``offset[use]`` rows after the start.

    Attributes:
        open: By option, 1 or 0. `ways` counts them by ``i * interval + row``, and `count` by `i`.
        chosen: Each operation's option, or -1 until it is placed.
        room: The units left, by ``resource * interval + row``.
        culprit: An operation that has no option left, or -1.
    """

    def __init__(
        self, capacity: Sequence[int], tables: list[tuple[Table, ...]], interval: int, meter: Meter
    ) -> None:
        """The cycles of `tables` are below `interval`, and none has a resource twice in one."""
        self.interval, self.size, self.resources = interval, len(tables), len(capacity)
        self.meter = meter
        self.memory = Memory()
        self._read(tables)
        memory, options = self.memory, self.first_table[self.size] * self.interval
        self.open = memory.ints(options)
        self.ways = memory.ints(self.size * self.interval)
        self.count = memory.ints(self.size)
        self.chosen = memory.array([-1] * self.size)
        self.room = memory.array([units for units in capacity for _ in range(interval)])
        self._trail = memory.ints(options + self.size)  # options, and -1 - i for a placement
        self.mark = 0
        self.culprit = -1
        self._queue = memory.ints(self.size + 1)  # a ring of the operations that have news
        self._queued = memory.ints(self.size)
        self._front = self._back = 0
        for option in range(options):
            self._reopen(option)
        self.meter.work += options + 64 * self.size

    def _read(self, tables: list[tuple[Table, ...]]) -> None:
        first_table, first_use = [0], [0]
        owner: list[int] = []
        table_of: list[int] = []
        uses: list[tuple[int, int, int]] = []
        for i, own in enumerate(tables):
            for table in own:
                table_of += [len(owner)] * len(table)
                owner.append(i)
                uses += table
                first_use.append(len(uses))
            first_table.append(len(owner))
        memory = self.memory
        self.first_table, self.first_use = memory.array(first_table), memory.array(first_use)
        self.owner, self._table_of = memory.array(owner), memory.array(table_of)
        self.resource = memory.array([each[0] for each in uses])
        self.offset = memory.array([each[1] for each in uses])
        self.amount = memory.array([each[2] for each in uses])
        self._first_on = memory.array([-1] * self.resources)  # the uses of each resource, linked
        self._next_on = memory.ints(len(uses))
        for use in range(len(uses)):
            self._next_on[use] = self._first_on[self.resource[use]]
            self._first_on[self.resource[use]] = use

    def row_of(self, cycle: int) -> int:
        row = cycle % self.interval
        return row + self.interval if row < 0 else row  # compiled, a remainder may be negative

    def remove(self, option: int) -> None:
        if not self.open[option]:
            return
        i = self.owner[option // self.interval]
        at = i * self.interval + option % self.interval
        self.open[option] = 0
        self._trail[self.mark] = option
        self.mark += 1
        self.ways[at] -= 1
        self.count[i] -= 1
        if not self.count[i]:
            self.culprit = i
        if not self.ways[at]:
            self.wake(i)

    def remove_row(self, i: int, row: int) -> None:
        for table in range(self.first_table[i], self.first_table[i + 1]):
            self.remove(table * self.interval + row)

    def place(self, option: int) -> None:
        """Take an open option, and remove those of others for which it leaves no room."""
        interval = self.interval
        table = option // interval
        i = self.owner[table]
        for other in range(self.first_table[i] * interval, self.first_table[i + 1] * interval):
            if other != option:
                self.remove(other)
        self.chosen[i] = option
        self._trail[self.mark] = -1 - i
        self.mark += 1
        self.meter.work += interval
        for use in range(self.first_use[table], self.first_use[table + 1]):
            row = (option + self.offset[use]) % interval
            self.room[self.resource[use] * interval + row] -= self.amount[use]
            self._crowd_out(self.resource[use], row)

    def _crowd_out(self, resource: int, row: int) -> None:
        room = self.room[resource * self.interval + row]
        use = self._first_on[resource]
        while use >= 0:
            table = self._table_of[use]
            if self.amount[use] > room and self.chosen[self.owner[table]] < 0:
                self.remove(table * self.interval + self.row_of(row - self.offset[use]))
            use = self._next_on[use]
            self.meter.work += 1

    def undo(self, mark: int) -> None:
        """Return to the state in which `mark` had that value."""
        self.culprit = -1
        while self.mark > mark:
            self.mark -= 1
            entry = self._trail[self.mark]
            if entry >= 0:
                self._reopen(entry)
                continue
            option = self.chosen[-1 - entry]
            self.chosen[-1 - entry] = -1
            table = option // self.interval
            for use in range(self.first_use[table], self.first_use[table + 1]):
                row = (option + self.offset[use]) % self.interval
                self.room[self.resource[use] * self.interval + row] += self.amount[use]

    def _reopen(self, option: int) -> None:
        i = self.owner[option // self.interval]
        self.open[option] = 1
        self.ways[i * self.interval + option % self.interval] += 1
        self.count[i] += 1

    def wake(self, i: int) -> None:
        """Queue an operation whose rows or dates have changed."""
        if not self._queued[i]:
            self._queued[i] = 1
            self._queue[self._back] = i
            self._back = self._back + 1 if self._back < self.size else 0

    def next_awake(self) -> int:
        """Take the first operation out of the queue; -1 if it is empty."""
        if self._front == self._back:
            return -1
        i = self._queue[self._front]
        self._front = self._front + 1 if self._front < self.size else 0
        self._queued[i] = 0
        return i
