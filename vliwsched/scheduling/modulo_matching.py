"""Counting arguments for the exact modulo search, which trying rows would take for ever to find.

Each unit that an operation takes of a resource, whichever table it gets, is a claim. The claims of
the unplaced operations must match the units left, each in a row that an open option gives it. The
matching is kept from node to node and only repaired, so it needs no trail.
"""

from __future__ import annotations

from vliwsched.scheduling.modulo_rows import Rows
from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.problem import Table
from vliwsched.scheduling.tables import claims

BLAME = 16
"""The weight that one dead end adds. Any value will do that several operations can share."""


class Matching:
    """The claims on each resource, and the row that each has now.

    Attributes:
        slack: By resource, the units that neither a placed operation nor a claim needs.
        surplus: By use, what its table takes of that resource beyond the operation's claims.
        weight: By operation, its part in the dead ends so far.
    """

    def __init__(self, rows: Rows, tables: list[tuple[Table, ...]]) -> None:
        self.rows = rows
        self.memory = Memory()
        by_resource: list[list[tuple[int, tuple[int, ...]]]] = []
        by_resource += [[] for _ in range(self.rows.resources)]
        surplus: list[int] = []
        known = {own: _claims_and_surplus(own) for own in set(tables)}
        for i, own in enumerate(tables):
            for resource, offsets in known[own][0]:
                by_resource[resource].append((i, offsets))
            surplus += known[own][1]
        self.surplus = self.memory.array(surplus)
        self.weight = self.memory.array([BLAME * (1 + len(own[0])) for own in tables])
        self._read(by_resource)

    def blame(self, i: int) -> None:
        """Count a dead end against one operation."""
        self.weight[i] += BLAME

    def _read(self, by_resource: list[list[tuple[int, tuple[int, ...]]]]) -> None:
        memory, interval = self.memory, self.rows.interval
        first_claim, owner, first_offset = [0], [], []
        offset: list[int] = []
        for own in by_resource:
            for i, offsets in own:
                owner.append(i)
                first_offset.append(len(offset))
                offset += offsets
            first_claim.append(len(owner))
        self._first_claim, self._owner = memory.array(first_claim), memory.array(owner)
        self._first_offset, self._offset = memory.array(first_offset), memory.array(offset)
        self.slack = memory.ints(self.rows.resources)
        self._row = memory.array([-1] * len(owner))
        self._next_in_row, self._reached = memory.ints(len(owner)), memory.ints(len(owner))
        self._load, self._first_in_row = memory.ints(interval), memory.ints(interval)
        self._cause = memory.ints(interval)  # the claim that could move to a row, or -1

    def repair(self) -> bool:
        """Match every claim. If that fails, add to the `weight` of the operations to blame."""
        rows = self.rows
        for resource in range(rows.resources):
            first, end = self._first_claim[resource], self._first_claim[resource + 1]
            base, slack = resource * rows.interval, 0
            for row in range(rows.interval):
                self._load[row] = 0
                slack += rows.room[base + row]
            for claim in range(first, end):
                row, self._row[claim] = self._row[claim], -1
                if rows.chosen[self._owner[claim]] < 0:
                    slack -= 1
                    kept = row >= 0 and self._load[row] < rows.room[base + row]
                    if kept and self._may_take(claim, row):
                        self._row[claim] = row
                        self._load[row] += 1
            self.slack[resource] = slack
            rows.meter.work += (rows.interval >> 2) + end - first
            for claim in range(first, end):
                waits = self._row[claim] < 0 and rows.chosen[self._owner[claim]] < 0
                if waits and not self._augment(claim, resource):
                    return False
        return True

    def _may_take(self, claim: int, row: int) -> bool:
        rows, i = self.rows, self._owner[claim]
        at = self._first_offset[claim]
        for table in range(rows.first_table[i], rows.first_table[i + 1]):
            start = row - self._offset[at + table - rows.first_table[i]]
            if rows.open[table * rows.interval + (start + rows.interval if start < 0 else start)]:
                return True
        return False

    def _augment(self, root: int, resource: int) -> bool:
        """Search breadth first for a chain of moves that ends in a row with a unit to spare."""
        rows, base = self.rows, resource * self.rows.interval
        for row in range(rows.interval):
            self._cause[row] = self._first_in_row[row] = -1
        self._reached[0] = root
        count, at = 1, 0
        while at < count:
            claim = self._reached[at]
            rows.meter.work += rows.interval >> 1
            for row in range(rows.interval):
                spare = self._load[row] < rows.room[base + row]
                if spare and self._may_take(claim, row):
                    self._shift(claim, row)
                    return True
            if not at:
                self._link(resource)
            for row in range(rows.interval):
                if self._cause[row] < 0 and self._load[row] and self._may_take(claim, row):
                    self._cause[row] = claim
                    other = self._first_in_row[row]
                    while other >= 0:
                        self._reached[count] = other
                        count += 1
                        other = self._next_in_row[other]
            at += 1
        for at in range(count):
            self.weight[self._owner[self._reached[at]]] += 1 + BLAME // count
        return False

    def _link(self, resource: int) -> None:
        for claim in range(self._first_claim[resource], self._first_claim[resource + 1]):
            if self._row[claim] >= 0:
                self._next_in_row[claim] = self._first_in_row[self._row[claim]]
                self._first_in_row[self._row[claim]] = claim

    def _shift(self, claim: int, row: int) -> None:
        self._load[row] += 1
        while True:
            row, self._row[claim] = self._row[claim], row
            if row < 0:
                return
            claim = self._cause[row]


def _claims_and_surplus(
    tables: tuple[Table, ...],
) -> tuple[list[tuple[int, tuple[int, ...]]], list[int]]:
    claimed = claims(tables)
    least = [claim[0] for claim in claimed]
    surplus = []
    for table in tables:
        beyond = {resource: -least.count(resource) for resource in {use[0] for use in table}}
        for resource, _, amount in table:
            beyond[resource] += amount
        surplus += [beyond[use[0]] for use in table]
    return claimed, surplus
