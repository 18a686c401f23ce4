"""A scheduling problem, its answer, and the rules that a schedule must obey."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from vliwsched.support.classes import dataclass, field

Demand = tuple[tuple[int, int], ...]
"""The (resource, amount) pairs that an operation takes in its own cycle, each resource once."""
Table = tuple[tuple[int, int, int], ...]
"""A reservation table: (resource, cycle, amount), with cycles counted from the start."""
Choices = Mapping[int, tuple[Table, ...]]
"""For some operations, the tables of which each takes one, besides its `Demand`."""
Arc = tuple[int, int, int, int]
Legal = Callable[[list[tuple[int, int]]], bool]
"""Both are of a `CyclicProblem`."""


@dataclass(slots=True)
class Problem:
    """Operations, numbered in a topological order, on typed resources.

    Attributes:
        capacity: The units of each resource. The issue width and each set of shared slots are
            just further resources.
        demand: For each operation, the (resource, amount) pairs that it takes in its cycle, each
            resource at most once; ``()`` for a pseudo-operation.
        arcs: ``(i, j, lag)`` asks for ``start[j] >= start[i] + lag``, with ``i < j`` and
            ``lag >= 0``. The paper's delay is ``lag - 1``. Duplicates may occur.
        release: The first cycle in which each operation may start.
        deadline: Hard limits on completion, which is ``start + 1``.
        legal: A further rule on the operations of one cycle (ascending indices). Bounds ignore it.
            A subset of a legal set must be legal.
        choices: Reservation tables. An operation completes at ``start + 1`` whatever it holds.
    """

    capacity: Sequence[int]
    demand: Sequence[tuple[tuple[int, int], ...]]
    arcs: Sequence[tuple[int, int, int]]
    release: Sequence[int] | None = None
    deadline: Sequence[int | None] | None = None
    legal: Callable[[Sequence[int]], bool] | None = None
    choices: Choices = field(default_factory=dict)


@dataclass(slots=True)
class CyclicProblem:
    """The operations of one iteration, on the resources of `Problem`, counted modulo the interval.

    Attributes:
        arcs: ``(i, j, lag, distance)`` asks that j start at least ``lag`` cycles after the i of
            ``distance`` iterations earlier: ``start[j] + distance * interval >= start[i] + lag``.
            A lag may be negative.
        legal: A further rule on the (operation, start) pairs that share a cycle of the kernel.
            Bounds ignore it.
    """

    capacity: Sequence[int]
    demand: Sequence[Demand]
    arcs: Sequence[Arc]
    legal: Legal | None = None
    choices: Choices = field(default_factory=dict)


@dataclass(slots=True)
class Limit:
    """Why no schedule is shorter than the bound.

    With a resource: in a schedule one cycle shorter, `operations` would need `count` of its units
    in the cycles `first` to `last`, which is more than there are. With None: `operations` are a
    critical path of `count` operations, the first of which cannot start before cycle `first` and
    the last not before cycle `last`.
    """

    resource: int | None
    count: int
    first: int
    last: int
    operations: Sequence[int]


@dataclass(slots=True)
class Solution:
    """The best schedule found, and what is proven about it.

    Attributes:
        start: Each operation's cycle, or None without a schedule.
        feasible: None when neither a schedule nor a refutation was found.
        value: The objective's value for `start`.
        bound: No schedule has a lower value.
        optimal: Whether there is a schedule and none is better.
        proof: Why the answer (optimal, or infeasible) is final: ``interval-order``, ``bound`` or
            ``search``.
        monotone_interval_order: Whether the graph alone is one.
        limit: What refuted the value below `bound`. None where no single interval or path did.
        choice: With `start`, each operation's table among its choices; 0 if it has none.
    """

    start: list[int] | None
    feasible: bool | None
    value: int | None
    bound: int | None
    optimal: bool
    proof: str | None
    monotone_interval_order: bool
    limit: Limit | None = None
    choice: list[int] | None = None


def violation(
    problem: Problem, start: Sequence[int], choice: Sequence[int] | None = None
) -> str | None:
    """Name a rule of `problem` that the schedule breaks, or return None if it is valid.

    Without `choice`, each operation has its first table.
    """
    if len(start) != len(problem.demand):
        return f"{len(start)} dates for {len(problem.demand)} operations"
    for i, j, lag in problem.arcs:
        if start[j] < start[i] + lag:
            return f"operation {j} starts less than {lag} cycles after operation {i}"
    for i, cycle in enumerate(start):
        if cycle < (max(0, problem.release[i]) if problem.release else 0):
            return f"operation {i} starts before its release date"
        deadline = problem.deadline[i] if problem.deadline else None
        if deadline is not None and cycle >= deadline:
            return f"operation {i} misses its deadline"
    return _overload(problem, start, choice)


def _overload(problem: Problem, start: Sequence[int], choice: Sequence[int] | None) -> str | None:
    used: dict[tuple[int, int], int] = {}
    bundles: dict[int, list[int]] = {}
    for i, cycle in enumerate(start):
        bundles.setdefault(cycle, []).append(i)
        for resource, amount in problem.demand[i]:
            used[resource, cycle] = used.get((resource, cycle), 0) + amount
    for i, tables in problem.choices.items():
        for resource, offset, amount in tables[choice[i] if choice else 0]:
            cell = resource, start[i] + offset
            used[cell] = used.get(cell, 0) + amount
    for (resource, cycle), amount in used.items():
        if amount > problem.capacity[resource]:
            return f"cycle {cycle} takes {amount} units of resource {resource}"
    if problem.legal is not None:
        for cycle, bundle in bundles.items():
            if not problem.legal(bundle):
                return f"the operations of cycle {cycle} may not issue together"
    return None
