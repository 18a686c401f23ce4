"""Restate choices of reservation tables so that bounds see them, and searches need fewer.

A choice of one unit among several, all else being equal, needs no search. By Hall's theorem such
operations fit a cycle exactly when no union of their sets of units is overloaded. So each union
becomes a resource, and the units are handed out afterwards, by a matching.

Other choices stay. They get unions too, of which every alternative takes something: a bound counts
only what an operation takes whichever table it gets.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from math import gcd, lcm
from operator import and_
from typing import TYPE_CHECKING, TypeVar

from vliwsched.scheduling.problem import Choices, Demand, Problem, Table
from vliwsched.support.classes import NamedTuple, replace

if TYPE_CHECKING:
    from vliwsched.scheduling.cyclic import CyclicProblem

_Problem = TypeVar("_Problem", Problem, "CyclicProblem")

MOST_UNIONS = 64
"""With more, the choices that need them are searched instead. A cap that bounds the work."""
MOST_WEIGHTED, HEAVIEST = 8, 12
"""The weighted sums of resources that are added, and the greatest weight. Caps that bound the
work."""

Cells = Counter[tuple[int, int]]
"""The units taken, by (resource, cycle)."""
Sum = tuple[tuple[int, int], ...]
"""An implied resource, as (resource, weight) pairs."""


def merged(demand: Demand, table: Table, interval: int = 0) -> Table:
    """Return a demand and a table as one, with no resource twice in a cycle; modulo `interval`."""
    cells: dict[tuple[int, int], int] = {(k, 0): amount for k, amount in demand}
    for k, cycle, amount in table:
        cell = k, cycle % interval if interval else cycle
        cells[cell] = cells.get(cell, 0) + amount
    return tuple(sorted([(*cell, amount) for cell, amount in cells.items() if amount]))


def claims(tables: Sequence[Table]) -> list[tuple[int, tuple[int, ...]]]:
    """Return each unit that all of some tables take: its resource, and its cycle in each."""
    taken: list[dict[int, list[int]]] = [{} for _ in tables]
    for cycles, table in zip(taken, tables, strict=True):
        for k, cycle, amount in table:
            cycles.setdefault(k, []).extend([cycle] * amount)
    return [
        (k, at)
        for k in (taken[0] if taken else ())
        for at in zip(*[cycles.get(k, ()) for cycles in taken], strict=False)
    ]


def last_cycle(tables: Iterable[Table]) -> int:
    """Return the last cycle in which any of some tables takes a unit."""
    return max([cycle for table in tables for _, cycle, _ in table], default=0)


def least_loads(demand: Sequence[Demand], choices: Choices) -> dict[int, int]:
    """Return what the operations take of each resource in use, whichever tables they get."""
    load: dict[int, int] = {}
    for own, count in Counter(demand).items():
        for resource, amount in own:
            if amount:
                load[resource] = load.get(resource, 0) + amount * count
    for tables, count in Counter(choices.values()).items():
        for resource, amount in reduce(and_, map(_loads, tables)).items():
            load[resource] = load.get(resource, 0) + amount * count
    return load


def _loads(table: Table) -> Counter[int]:
    load: Counter[int] = Counter()
    for resource, _, amount in table:
        load[resource] += amount
    return load


class _Kind(NamedTuple):
    """The alternatives of an operation that are worth having."""

    numbers: list[int]
    common: Cells
    rests: list[Cells]
    """What each takes beyond `common`."""

    def units(self) -> frozenset[int]:
        """The units to choose from, if the choice is of one unit in one cycle."""
        cells = [cell for rest in self.rests for cell in rest]
        single = all(rest.total() == 1 for rest in self.rests)
        return frozenset(k for k, _ in cells if single and len({at for _, at in cells}) == 1)


class Folding:
    """Resources, demands and choices that allow the same starts as the given ones.

    The given resources keep their numbers. Each is counted from the first cycle in which any table
    takes it, so that a write port which all take in their third cycle is a plain demand.

    >>> either = ((0, 0, 1),), ((1, 0, 1),)
    >>> folding = Folding([1, 1], [(), ((0, 1),)], {0: either})
    >>> folding.capacity, folding.demand, folding.choices
    ([1, 1, 2], [((2, 1),), ((0, 1), (2, 1))], {})
    >>> folding.unfold([0, 0], [0, 0])
    [1, 0]

    Attributes:
        possible: False if some operation has no table that the machine could hold.
    """

    def __init__(self, capacity: Sequence[int], demand: Sequence[Demand], choices: Choices) -> None:
        self.capacity, self.demand, self.choices = capacity, demand, choices
        self._given = capacity, demand, choices
        self._sums: list[Sum] = []
        if not choices:
            self.possible = all(n <= capacity[k] for own in set(demand) for k, n in own)
            return
        numbers: dict[tuple[Demand, tuple[Table, ...]], int] = {}
        self._kind_of = [
            numbers.setdefault((own, choices.get(i, ((),))), len(numbers))
            for i, own in enumerate(demand)
        ]
        self._kinds = [_kind(capacity, own, tables) for own, tables in numbers]
        self.possible = all(kind.numbers for kind in self._kinds)
        if self.possible:
            self._fold()

    def _fold(self) -> None:
        kinds, capacity = self._kinds, self.capacity
        unions: list[frozenset[int]] = []
        self._free = [
            units if (units := kind.units()) and _close(unions, units) else frozenset()
            for kind in kinds
        ]
        searched = [kind for kind, free in zip(kinds, self._free, strict=True) if not free]
        for kind in searched:
            for units in _counterparts(kind.rests):
                _close(unions, units)
        unions += _connected([{k for rest in kind.rests for k, _ in rest} for kind in searched])
        sums = dict.fromkeys(tuple((k, 1) for k in sorted(union)) for union in unions)
        weighted = dict.fromkeys(filter(None, [_balance(kind.rests) for kind in searched]))
        self._sums = list(sums | dict.fromkeys(list(weighted)[:MOST_WEIGHTED]))
        self.capacity = [*capacity, *(sum(capacity[k] * n for k, n in s) for s in self._sums)]

        tables = [self._tables(kind, free) for kind, free in zip(kinds, self._free, strict=True)]
        first: dict[int, int] = {}
        for k, cycle in [cell for each in tables for table in each for cell in table]:
            first[k] = min(cycle, first.get(k, cycle))
        stated = [_stated(each, first) for each in tables]
        self.demand = [stated[kind][0] for kind in self._kind_of]
        self.choices = {i: rest for i, n in enumerate(self._kind_of) if (rest := stated[n][1])}

    def _tables(self, kind: _Kind, free: frozenset[int]) -> list[Cells]:
        """Return a kind's tables, with what they take of the implied resources."""
        tables = [Counter(kind.common)] if free else [kind.common + rest for rest in kind.rests]
        for table in tables:
            cells = list(table.items())
            for number, weights in enumerate(map(dict, self._sums), len(self._given[0])):
                for (k, cycle), amount in cells:
                    if k in weights:
                        table[number, cycle] += amount * weights[k]
                if free and free.issubset(weights):
                    ((_, cycle),) = kind.rests[0]
                    table[number, cycle] += min(weights[k] for k in free)
        return tables

    def restated(self, problem: _Problem) -> _Problem:
        """Return the problem that this was made from, with the folded resources and choices."""
        return replace(problem, capacity=self.capacity, demand=self.demand, choices=self.choices)

    def original(self, resource: int | None) -> int | None:
        """Return a given resource, or the first of those that an implied one sums."""
        given = len(self._given[0])
        if resource is None or resource < given:
            return resource
        return self._sums[resource - given][0][0]

    def unfold(self, start: Sequence[int], choice: Sequence[int], interval: int = 0) -> list[int]:
        """Return the choices among the given tables, for a schedule of the folded problem."""
        capacity, _, choices = self._given
        if not choices:
            return list(choice)
        chosen = []
        cycles: dict[int, _Cycle] = {}

        def at(cycle: int) -> _Cycle:
            cycle = cycle % interval if interval else cycle
            return cycles.get(cycle) or cycles.setdefault(cycle, _Cycle(capacity))

        for i, number in enumerate(self._kind_of):
            kind = self._kinds[number]
            chosen.append(kind.numbers[choice[i]])
            for cells in kind.common, Counter() if self._free[number] else kind.rests[choice[i]]:
                for (k, cycle), amount in cells.items():
                    at(start[i] + cycle).taken[k] += amount
        for i, number in enumerate(self._kind_of):
            if self._free[number]:
                kind = self._kinds[number]
                cells_ = [cell for rest in kind.rests for cell in rest]
                units = {k: n for (k, _), n in zip(cells_, kind.numbers, strict=True)}
                at(start[i] + cells_[0][1]).admit(i, units, chosen)
        return chosen


class _Cycle:
    """The units of one cycle, matched with the operations that may take any of several."""

    def __init__(self, capacity: Sequence[int]) -> None:
        self.capacity = capacity
        self.taken: Counter[int] = Counter()
        self.guests: dict[int, dict[int, dict[int, int]]] = {}
        """By unit and operation, the alternative that each of the operation's units stands for."""

    def admit(self, i: int, units: dict[int, int], chosen: list[int]) -> None:
        """Give `i` one of `units`, moving others along a shortest augmenting path."""
        cause: dict[int, tuple[int, int | None]] = dict.fromkeys(units, (i, None))
        reached = list(units)
        for unit in reached:
            if self.taken[unit] < self.capacity[unit]:
                break
            for j, others in self.guests.get(unit, {}).items():
                new = [other for other in others if other not in cause]
                cause.update(dict.fromkeys(new, (j, unit)))
                reached += new
        else:
            raise AssertionError("a union of units is overloaded")
        self.taken[unit] += 1
        to: int | None = unit
        while to is not None:
            j, left = cause[to]
            own = units if left is None else self.guests[left].pop(j)
            self.guests.setdefault(to, {})[j] = own
            chosen[j], to = own[to], left


def _kind(capacity: Sequence[int], own: Demand, tables: tuple[Table, ...]) -> _Kind:
    """Drop each table that cannot fit, or takes all that another takes. Put the least first."""
    every: list[Cells] = []
    for table in tables:
        every.append(Counter({(k, 0): amount for k, amount in own if amount}))
        for k, cycle, amount in table:
            every[-1][k, cycle] += amount
    kept: dict[int, Cells] = {}
    for number in sorted(range(len(every)), key=lambda number: every[number].total()):
        cells = every[number]
        fits = all(amount <= capacity[k] for (k, _), amount in cells.items())
        if fits and not any(t.keys() <= cells.keys() and t <= cells for t in kept.values()):
            kept[number] = cells
    common = reduce(and_, kept.values()) if kept else Counter()
    return _Kind(list(kept), common, [cells - common for cells in kept.values()])


def _close(unions: list[frozenset[int]], units: frozenset[int]) -> bool:
    """Add `units` and its unions with the sets that it meets, unless they are too many."""
    if len(units) < 2 or units in unions:
        return True
    new = [units]
    for grown in new:
        for other in unions:
            if grown & other and (union := grown | other) not in unions and union not in new:
                new.append(union)
        if len(unions) + len(new) > MOST_UNIONS:
            return False
    unions += new
    return True


def _connected(sets: list[set[int]]) -> list[frozenset[int]]:
    """Join sets that meet, which gives a few unions however many others were left out."""
    joined: list[frozenset[int]] = []
    for units in sets:
        met = [other for other in joined if other & units]
        joined = [*(other for other in joined if other not in met), frozenset(units.union(*met))]
    return [units for units in joined if len(units) > 1]


def _counterparts(rests: list[Cells]) -> Iterable[frozenset[int]]:
    """Yield sets of resources of which each alternative takes one: the first of each, and so on."""
    resources = [{k for k, _ in rest} for rest in rests]
    shared = set.intersection(*resources)
    yield from map(frozenset, zip(*[sorted(own - shared) for own in resources], strict=False))
    yield frozenset(set.union(*resources))


def _balance(rests: list[Cells]) -> Sum:
    """Weigh the resources so that the alternatives cost alike, if they take unequal times.

    With two cycles of A or one of B, no operation takes less than 2 of ``A + 2 B``.
    """
    busiest = [_loads(tuple((k, 0, n) for (k, _), n in r.items())).most_common(1) for r in rests]
    loads = dict(pair for pairs in busiest for pair in pairs)
    if len(set(loads.values())) < 2:
        return ()
    cost = lcm(*loads.values())
    weights = {k: min(HEAVIEST, cost // load) for k, load in loads.items()}
    unit = gcd(*weights.values())
    return tuple(sorted((k, weight // unit) for k, weight in weights.items()))


def _stated(tables: list[Cells], first: dict[int, int]) -> tuple[Demand, tuple[Table, ...]]:
    """Split tables into what all take in the first cycle, and the rest, if there is any."""
    moved = [Counter({(k, at - first[k]): n for (k, at), n in table.items()}) for table in tables]
    own = Counter({cell: n for cell, n in reduce(and_, moved).items() if not cell[1]})
    rests = tuple(tuple(sorted((k, at, n) for (k, at), n in (t - own).items())) for t in moved)
    return tuple(sorted((k, n) for (k, _), n in own.items())), rests if any(rests) else ()
