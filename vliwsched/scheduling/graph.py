"""A problem in flat arrays, and its mirror image."""

from __future__ import annotations

from vliwsched.scheduling.kinds import Kinds
from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.problem import Demand, Problem, Table
from vliwsched.scheduling.resources import Resources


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
        self.summary = summary = Resources(problem.capacity, problem.demand, problem.choices)
        self.regular = problem.legal is None and not problem.choices
        self.possible = summary.possible
        self.resources, self.capacity = summary.resources, summary.capacity
        self.kinds, self.kind, self.first_use = summary.kinds, summary.kind, summary.first_use
        self.resource, self.amount = summary.resource, summary.amount
        self.tables: Kinds | None = None
        if problem.choices:
            self._read_tables()

    def _read_tables(self) -> None:
        """Part the kinds by their tables."""
        choices, demands = self.problem.choices, self.summary.by_operation()
        if not 0 <= min(choices) <= max(choices) < self.size:
            raise ValueError("a choice of tables belongs to no operation")
        kinds: dict[tuple[Demand, tuple[Table, ...]], int] = {}
        self.kind = self.memory.ints(self.size)
        for i in range(self.size):
            self.kind[i] = kinds.setdefault((demands[i], choices.get(i, ((),))), len(kinds))
        first_use, uses = [0], [use for kind in kinds for use in kind[0]]
        for kind in kinds:
            first_use.append(first_use[-1] + len(kind[0]))
        self.kinds, self.first_use = len(kinds), self.memory.array(first_use)
        self.resource = self.memory.array([use[0] for use in uses])
        self.amount = self.memory.array([use[1] for use in uses])
        self.tables = tables = Kinds(self.problem.capacity, list(kinds))
        self.possible = self.possible and tables.possible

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

    def amount_of(self, i: int, resource: int) -> int:
        """Return the units of `resource` that operation `i` takes."""
        return self.summary.amount_of(self.summary.kind[i], resource)
