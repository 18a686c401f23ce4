"""Find the resources that can bind, and forget the others.

An issue width that the units in use cannot fill is no constraint. Without it the problem is often
a typed task system, as the paper's theorem asks, and every relaxation has less to do.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.problem import Choices, Demand

LARGEST = 1 << 31
"""With a capacity or an amount this large, no resource is found implied: products must fit a
word."""


class Resources:
    """What some operations ask of a machine, on the resources that can bind.

    The different demands that remain are the `kinds`. A kind takes ``amount[use]`` units of
    ``resource[use]``, by rising resource, for each `use` from ``first_use[kind]`` up to
    ``first_use[kind + 1]``.

    Attributes:
        kind: Each operation's.
        load: By resource, what all operations take of it.
        typed: Whether each operation takes at most one unit of one resource.
        possible: Whether each operation fits the machine on its own.
        cycles: The cycles that the busiest resource needs for all its work.
        busiest: That resource.
    """

    def __init__(self, capacity: Sequence[int], demand: Sequence[Demand], choices: Choices) -> None:
        """The resources of the tables in `choices` all stay."""
        self.memory = Memory()
        self.size, self.resources = len(demand), len(capacity)
        self.capacity = self.memory.ints(self.resources)
        self._largest = 0
        for k in range(self.resources):
            self.capacity[k] = capacity[k]
            self._largest = max(self._largest, self.capacity[k])
        self._read(self._number(demand))
        self.cycles = self.busiest = 0
        self.kept = self.memory.ints(self.resources)
        for k in range(self.resources):
            self.kept[k] = self.load[k] > self.capacity[k]
            if self.capacity[k] and self.load[k] > self.cycles * self.capacity[k]:
                self.cycles = (self.load[k] + self.capacity[k] - 1) // self.capacity[k]
                self.busiest = k
        self._drop_implied(in_tables(choices) if choices else None)
        self._merge()

    def _number(self, demand: Sequence[Demand]) -> list[Demand]:
        """Make each different demand a kind, and return them."""
        self.kind, self._count = self.memory.ints(self.size), self.memory.ints(self.size)
        numbers: dict[Demand, int] = {}
        for i in range(self.size):
            self.kind[i] = numbers.setdefault(demand[i], len(numbers))
            self._count[self.kind[i]] += 1
        self.kinds = len(numbers)
        return list(numbers)

    def _read(self, demands: list[Demand]) -> None:
        memory, uses = self.memory, 0
        for demand in demands:
            uses += len(demand)
        self.first_use = memory.ints(self.kinds + 1)
        self.resource, self.amount = memory.ints(uses), memory.ints(uses)
        self.load, self._users = memory.ints(self.resources), memory.ints(self.resources)
        self.possible = True
        use = 0
        for kind in range(self.kinds):
            for k, amount in demands[kind]:
                if not amount:
                    continue
                if not 0 <= k < self.resources:
                    raise ValueError(f"there is no resource {k}")
                at = use
                while at > self.first_use[kind] and self.resource[at - 1] > k:
                    self.resource[at], self.amount[at] = self.resource[at - 1], self.amount[at - 1]
                    at -= 1
                self.resource[at], self.amount[at] = k, amount
                use += 1
                self.load[k] += amount * self._count[kind]
                self._users[k] += 1
                self._largest = max(self._largest, amount)
                self.possible = self.possible and amount <= self.capacity[k]
            self.first_use[kind + 1] = use

    def _drop_implied(self, held: frozenset[int] | None) -> None:
        """Try those with the most users first, and of them the largest."""
        memory, count = self.memory, 0
        order, key = memory.ints(self.resources), memory.ints(self.resources)
        for k in range(self.resources - 1, -1, -1):
            if held is not None and k in held:
                self.kept[k] = True
            elif self.kept[k] and self._largest < LARGEST:
                order[count], key[k] = k, self._users[k] * LARGEST + self.capacity[k]
                count += 1
        memory.sort(order, count, key)
        self._taken = memory.ints(self.kinds)  # of the resource that is being tried
        self._total, self._most = memory.ints(self.resources), memory.ints(self.resources)
        for at in range(count):
            k = order[count - 1 - at]
            for kind in range(self.kinds):
                self._taken[kind] = self.amount_of(kind, k)
            self.kept[k] = False
            self.kept[k] = not (self._is_implied_by_one(k) or self._is_implied_by_several(k))

    def amount_of(self, kind: int, resource: int) -> int:
        for use in range(self.first_use[kind], self.first_use[kind + 1]):
            if self.resource[use] == resource:
                return self.amount[use]
        return 0

    def _is_implied_by_one(self, resource: int) -> bool:
        """Whether all users of `resource` take one that is kept and runs out no later."""
        first, beyond = 0, self.capacity[resource] + 1
        while not self._taken[first]:
            first += 1
        for other in self.resource[self.first_use[first] : self.first_use[first + 1]]:
            if not self.kept[other]:
                continue
            for kind in range(first, self.kinds):
                taken = self._taken[kind]
                if taken and self.capacity[other] * taken >= beyond * self.amount_of(kind, other):
                    break
            else:
                return True
        return False

    def _is_implied_by_several(self, resource: int) -> bool:
        """Whether the users, grouped by the scarcest kept resource of each, cannot fill it."""
        total, most = self._total, self._most  # of a group: in all, and in one cycle
        taken = 0
        for kind in range(self.kinds):
            if not self._taken[kind]:
                continue
            use = self._scarcest(kind)
            if use < 0:
                taken += self._taken[kind] * self._count[kind]
                continue
            group = self.resource[use]
            total[group] += self._taken[kind] * self._count[kind]
            allowed = self.capacity[group] * self._taken[kind] // self.amount[use]
            most[group] = max(most[group], allowed)
        for group in range(self.resources):
            taken += min(total[group], most[group])
            total[group] = most[group] = 0
        return taken <= self.capacity[resource]

    def _scarcest(self, kind: int) -> int:
        """Return the use of a kept resource that lets the fewest of a kind issue, or -1."""
        best, fewest = -1, 0
        for use in range(self.first_use[kind], self.first_use[kind + 1]):
            if self.kept[self.resource[use]]:
                room = self.capacity[self.resource[use]] // self.amount[use]
                if best < 0 or room < fewest:
                    best, fewest = use, room
        return best

    def _merge(self) -> None:
        """Strike the other resources from the kinds, and join those that are then the same."""
        numbers: dict[Demand, int] = {}
        merged = self.memory.ints(self.kinds)
        count, kinds, first, end = self.kinds, 0, 0, 0
        self.typed = True
        for kind in range(count):
            last, begin = self.first_use[kind + 1], end
            for use in range(first, last):
                if self.kept[self.resource[use]]:
                    self.resource[end], self.amount[end] = self.resource[use], self.amount[use]
                    self.typed = self.typed and end == begin and self.amount[end] == 1
                    end += 1
            first = last
            self.first_use[kinds + 1] = end
            merged[kind] = numbers.setdefault(self.demand(kinds), kinds)
            if merged[kind] == kinds:
                kinds += 1
            else:
                end = begin
        self.kinds = kinds
        for i in range(self.size):
            self.kind[i] = merged[self.kind[i]]

    def demand(self, kind: int) -> Demand:
        first, last = self.first_use[kind], self.first_use[kind + 1]
        return tuple([(self.resource[use], self.amount[use]) for use in range(first, last)])

    def demands(self) -> list[Demand]:
        """Return the demand of each kind."""
        return [self.demand(kind) for kind in range(self.kinds)]

    def by_operation(self) -> list[Demand]:
        """Return the demand of each operation."""
        demands = self.demands()
        return [demands[self.kind[i]] for i in range(self.size)]


def in_tables(choices: Choices) -> frozenset[int]:
    """Return the resources that any table takes."""
    return frozenset([use[0] for kind in set(choices.values()) for table in kind for use in table])
