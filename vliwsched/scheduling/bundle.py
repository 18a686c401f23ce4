"""The operations of one cycle, and whether one more fits."""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.kinds import Kinds
from vliwsched.scheduling.primitives import Memory


class Bundle:
    """A stack of the operations placed in the current cycle, and the `room` that they leave.

    With reservation tables it is `booked` that counts, which lasts from cycle to cycle: the units
    taken, by ``cycle * resources + resource``. `choice` then has each placed operation's table.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.legal = graph.problem.legal
        self.memory = Memory()
        self.room = self.memory.ints(graph.resources)
        self.members = self.memory.ints(graph.size)
        self.choice = self.memory.ints(graph.size)
        self.count = self._cycle = 0
        self._sign = 1
        self.booked: dict[int, int] = {}
        self._verdicts: dict[object, bool] = {}  # by the members, as digits if they fit a word
        self._sorted = self.memory.ints(graph.size)
        self._most_digits = 62 // (graph.size + 1).bit_length()

    def fresh(self) -> Bundle:
        """Return one with nothing booked, which shares what `legal` has said."""
        other = Bundle(self.graph)
        other._verdicts = self._verdicts
        return other

    def clear(self) -> None:
        self.booked.clear()

    def open(self, cycle: int, mirrored: bool) -> None:
        """Begin a cycle. In mirrored time a table runs backward."""
        self.count, self._cycle, self._sign = 0, cycle, -1 if mirrored else 1
        self.memory.copy(self.room, self.graph.capacity, self.graph.resources)

    def has_room(self, kind: int) -> bool:
        graph = self.graph
        if graph.tables is not None:
            return self._first_fit(graph.tables, kind, 0, False) >= 0
        for use in range(graph.first_use[kind], graph.first_use[kind + 1]):
            if self.room[graph.resource[use]] < graph.amount[use]:
                return False
        return True

    def fits_briefly(self, i: int) -> bool:
        """Whether `i`, which has room, has it with a table that takes nothing in later cycles."""
        tables = self.graph.tables
        return tables is None or self._first_fit(tables, self.graph.kind[i], 0, True) >= 0

    def allows(self, i: int) -> bool:
        """Apply the rule that counting units does not cover: `Problem.legal`."""
        if self.legal is None:
            return True
        members, count, base = self._sorted, self.count, self.graph.size + 1
        for at in range(count + 1):
            j, to = self.members[at] if at < count else i, at
            while to and members[to - 1] > j:
                members[to] = members[to - 1]
                to -= 1
            members[to] = j
        digits = 0
        for at in range(min(count + 1, self._most_digits)):
            digits = digits * base + members[at] + 1
        key = digits if count < self._most_digits else self._tuple(count + 1)
        self.graph.meter.work += 32
        verdict = self._verdicts.get(key)
        if verdict is None:
            self.graph.meter.work += 1024
            verdict = self._verdicts[key] = self.legal(self._tuple(count + 1))
        return verdict

    def _tuple(self, count: int) -> tuple[int, ...]:
        return tuple([self._sorted[at] for at in range(count)])

    def add(self, i: int) -> None:
        """Add an operation that has room, with the first of its tables that fits."""
        tables = self.graph.tables
        if tables is not None:
            self.choice[i] = self._first_fit(tables, self.graph.kind[i], 0, False)
            self._book(tables, i, 1)
        self.restore(i)

    def add_with_next_table(self, i: int) -> bool:
        """Put back the operation just removed, if a later one of its tables fits."""
        tables = self.graph.tables
        if tables is None:
            return False
        choice = self._first_fit(tables, self.graph.kind[i], self.choice[i] + 1, False)
        if choice >= 0:
            self.choice[i] = choice
            self._book(tables, i, 1)
            self.restore(i)
        return choice >= 0

    def restore(self, i: int) -> None:
        """Add an operation whose table is booked already."""
        graph = self.graph
        self.members[self.count] = i
        self.count += 1
        for use in range(graph.first_use[graph.kind[i]], graph.first_use[graph.kind[i] + 1]):
            self.room[graph.resource[use]] -= graph.amount[use]

    def remove_last(self) -> int:
        graph = self.graph
        self.count -= 1
        i = self.members[self.count]
        for use in range(graph.first_use[graph.kind[i]], graph.first_use[graph.kind[i] + 1]):
            self.room[graph.resource[use]] += graph.amount[use]
        if graph.tables is not None:
            self._book(graph.tables, i, -1)
        return i

    def taken(self, key: int) -> int:
        return self.booked.get(key, 0)

    def booked_from(self, cycle: int) -> list[tuple[int, int, int]]:
        """Return the (resource, cycle, amount) triples from `cycle` on, in forward time."""
        resources, found = self.graph.resources, []
        for key, amount in self.booked.items():
            if key >= cycle * resources:
                found.append((key % resources, key // resources, amount))
        self.graph.meter.work += len(self.booked)
        return found

    def _key(self, tables: Kinds, cell: int) -> int:
        cycle = self._cycle + self._sign * tables.offset[cell]
        return cycle * self.graph.resources + tables.resource[cell]

    def _first_fit(self, tables: Kinds, kind: int, first: int, brief: bool) -> int:
        """Return the first choice from `first` on that has room, or -1."""
        capacity = self.graph.capacity
        for table in range(tables.first_table[kind] + first, tables.first_table[kind + 1]):
            if brief and not tables.brief[table]:
                continue
            for cell in range(tables.first_cell[table], tables.first_cell[table + 1]):
                self.graph.meter.work += 1
                need = self.taken(self._key(tables, cell)) + tables.amount[cell]
                if need > capacity[tables.resource[cell]]:
                    break
            else:
                return table - tables.first_table[kind]
        return -1

    def _book(self, tables: Kinds, i: int, times: int) -> None:
        table = tables.first_table[self.graph.kind[i]] + self.choice[i]
        for cell in range(tables.first_cell[table], tables.first_cell[table + 1]):
            key = self._key(tables, cell)
            self.graph.meter.work += 2
            if amount := self.taken(key) + times * tables.amount[cell]:
                self.booked[key] = amount
            else:
                del self.booked[key]
