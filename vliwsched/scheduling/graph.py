"""A problem in flat arrays, and its mirror image."""

from __future__ import annotations

from vliwsched.scheduling.kinds import Kinds
from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.problem import Demand, Problem, Table
from vliwsched.scheduling.resources import analyse, in_tables

_NO_RESOURCES: frozenset[int] = frozenset()


class Meter:
    """Counts work, in steps of about one operation or arc visited. Budgets are set in it."""

    def __init__(self) -> None:
        self.work = 0


class Graph:
    """The dependence graph and the resources that can bind.

    Arcs are numbered from 1. Those that leave `i` are ``first_out[i]``, then ``next_out[arc]``
    until 0; each ends at ``head[arc]``. ``first_in``, ``next_in`` and ``tail`` are their
    counterparts. `order` is topological, and is its own inverse.

    Operations with the same demand are of one `kind`, which takes ``amount[use]`` units of
    ``resource[use]`` for each `use` from ``first_use[kind]`` up to ``first_use[kind + 1]``.
    If the problem has choices, a kind has the same tables too, and `tables` has all it takes.
    """

    def __init__(self, problem: Problem, mirror_of: Graph | None = None) -> None:
        self.problem = problem
        self.size = len(problem.demand)
        self.memory = Memory()
        self.original = mirror_of
        self.mirrored = mirror_of is not None
        self.order = self.memory.ints(self.size)
        for i in range(self.size):
            self.order[i] = self.size - 1 - i if self.mirrored else i
        if mirror_of is None:
            self.meter = Meter()
            self._read_arcs()
            self._read_resources()
        else:
            self._reverse(mirror_of)

    def _read_arcs(self) -> None:
        memory = self.memory
        self.arcs = len(self.problem.arcs)
        self.first_out = memory.ints(self.size)
        self.first_in = memory.ints(self.size)
        self.next_out = memory.ints(self.arcs + 1)
        self.next_in = memory.ints(self.arcs + 1)
        self.head = memory.ints(self.arcs + 1)
        self.tail = memory.ints(self.arcs + 1)
        self.lag = memory.ints(self.arcs + 1)
        arc = 0
        for i, j, lag in self.problem.arcs:
            if not 0 <= i < j < self.size or lag < 0:
                raise ValueError(f"the arc {(i, j, lag)} does not run forward")
            arc += 1  # noqa: SIM113 (compiled, this is a C integer)
            self.tail[arc] = i
            self.head[arc] = j
            self.lag[arc] = lag
            self.next_out[arc] = self.first_out[i]
            self.first_out[i] = arc
            self.next_in[arc] = self.first_in[j]
            self.first_in[j] = arc

    def _read_resources(self) -> None:
        problem = self.problem
        mix: dict[Demand, int] = {}
        for demand in problem.demand:
            mix[demand] = mix.get(demand, 0) + 1
        held = in_tables(problem.choices) if problem.choices else _NO_RESOURCES
        self.summary = analyse(tuple(problem.capacity), tuple(mix.items()), held)
        self.regular = problem.legal is None and not problem.choices
        self.resources = len(problem.capacity)
        self.capacity = self.memory.ints(self.resources)
        for k in range(self.resources):
            self.capacity[k] = problem.capacity[k]
        self.kind = self.memory.ints(self.size)
        kind_of = self.summary.kind_of
        for i in range(self.size):
            self.kind[i] = kind_of[problem.demand[i]]
        self.possible = self.summary.possible
        self.tables: Kinds | None = None
        if problem.choices:
            self._read_tables()
        else:
            self._read_kinds(self.summary.kinds)

    def _read_tables(self) -> None:
        choices = self.problem.choices
        if not 0 <= min(choices) <= max(choices) < self.size:
            raise ValueError("a choice of tables belongs to no operation")
        kinds: dict[tuple[Demand, tuple[Table, ...]], int] = {}
        for i in range(self.size):
            kind = self.summary.kinds[self.kind[i]], choices.get(i, ((),))
            self.kind[i] = kinds.setdefault(kind, len(kinds))
        self._read_kinds(tuple([each[0] for each in kinds]))
        self.tables = tables = Kinds(self.problem.capacity, list(kinds))
        self.possible = self.possible and tables.possible

    def _read_kinds(self, kinds: tuple[Demand, ...]) -> None:
        self.kinds = len(kinds)
        uses = sum(map(len, kinds))
        self.first_use = self.memory.ints(self.kinds + 1)
        self.resource = self.memory.ints(uses)
        self.amount = self.memory.ints(uses)
        use = 0
        for kind in range(self.kinds):
            for resource, amount in kinds[kind]:
                if resource < 0:
                    raise ValueError(f"there is no resource {resource}")
                self.resource[use] = resource
                self.amount[use] = amount
                use += 1
            self.first_use[kind + 1] = use

    def _reverse(self, other: Graph) -> None:
        """Share the arrays of `other`, with every arc turned round."""
        self.meter, self.arcs, self.lag = other.meter, other.arcs, other.lag
        self.first_out, self.next_out, self.head = other.first_in, other.next_in, other.tail
        self.first_in, self.next_in, self.tail = other.first_out, other.next_out, other.head
        self.summary, self.regular = other.summary, other.regular
        self.possible, self.tables = other.possible, other.tables
        self.resources, self.capacity = other.resources, other.capacity
        self.kinds, self.kind, self.first_use = other.kinds, other.kind, other.first_use
        self.resource, self.amount = other.resource, other.amount

    def uses(self) -> int:
        """Return the number of (operation, resource) pairs."""
        uses = 0
        for kind in self.kind[: self.size]:
            uses += self.first_use[kind + 1] - self.first_use[kind]
        return uses

    def amount_of(self, i: int, resource: int) -> int:
        """Return the units of `resource` that operation `i` takes."""
        for use in range(self.first_use[self.kind[i]], self.first_use[self.kind[i] + 1]):
            if self.resource[use] == resource:
                return self.amount[use]
        return 0
