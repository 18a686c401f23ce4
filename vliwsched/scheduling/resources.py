"""Find the resources that can bind, and forget the others.

An issue width that the units in use cannot fill is no constraint. Without it the problem is often
a typed task system, as the paper's theorem asks, and every relaxation has less to do.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from vliwsched.scheduling.problem import Choices, Demand

User = tuple[dict[int, int], int]  # a demand, by resource, and its number of operations


class Resources(NamedTuple):
    """What a mix of operations asks of a machine.

    Attributes:
        kinds: The different demands that remain on the resources that can bind.
        kind_of: For each original demand, its place in `kinds`.
        typed: Whether each operation takes at most one unit of one resource.
        possible: Whether each operation fits the machine on its own.
        cycles: The cycles that the busiest resource needs for all its work.
        busiest: That resource.
    """

    kinds: tuple[Demand, ...]
    kind_of: dict[Demand, int]
    typed: bool
    possible: bool
    cycles: int
    busiest: int


@lru_cache(maxsize=4096)
def analyse(
    capacity: tuple[int, ...], mix: tuple[tuple[Demand, int], ...], held: frozenset[int]
) -> Resources:
    """Reduce `mix`, pairs of a demand and its number of operations. `held` resources all stay."""
    users: dict[int, list[User]] = {}
    load: dict[int, int] = {}
    possible = True
    for demand, count in mix:
        user = {k: amount for k, amount in demand if amount}, count
        for k, amount in user[0].items():
            users.setdefault(k, []).append(user)
            load[k] = load.get(k, 0) + amount * count
            possible = possible and amount <= capacity[k]
    cycles = busiest = 0
    for k in sorted(load):
        if load[k] > cycles * capacity[k] and capacity[k]:
            cycles, busiest = (load[k] + capacity[k] - 1) // capacity[k], k
    kept = {k for k in load if load[k] > capacity[k] or k in held}
    for _, _, k in sorted([(-len(users[k]), -capacity[k], k) for k in kept - held]):
        kept.remove(k)
        if not (
            _is_implied_by_one(k, users[k], capacity, kept)
            or _is_implied_by_several(k, users[k], capacity, kept)
        ):
            kept.add(k)
    kinds: dict[Demand, int] = {}
    kind_of = {}
    typed = True
    for demand, _ in mix:
        kind = tuple(sorted([use for use in demand if use[0] in kept and use[1]]))
        kind_of[demand] = kinds.setdefault(kind, len(kinds))
        typed = typed and (not kind or (len(kind) == 1 and kind[0][1] == 1))
    return Resources(tuple(kinds), kind_of, typed, possible, cycles, busiest)


def in_tables(choices: Choices) -> frozenset[int]:
    """Return the resources that any table takes."""
    return frozenset([use[0] for kind in set(choices.values()) for table in kind for use in table])


def binding(capacity: Sequence[int], demand: Sequence[Demand], choices: Choices) -> list[Demand]:
    """Return each operation's demand on the resources that can bind."""
    summary = analyse(tuple(capacity), tuple(Counter(demand).items()), in_tables(choices))
    return [summary.kinds[summary.kind_of[own]] for own in demand]


def _is_implied_by_one(
    resource: int, users: list[User], capacity: tuple[int, ...], others: set[int]
) -> bool:
    """Whether all users of `resource` take one of the `others` that runs out no later."""
    for other in others.intersection(users[0][0]):
        for demand, _ in users:
            if capacity[other] * demand[resource] >= (capacity[resource] + 1) * demand.get(
                other, 0
            ):
                break
        else:
            return True
    return False


def _is_implied_by_several(
    resource: int, users: list[User], capacity: tuple[int, ...], others: set[int]
) -> bool:
    """Whether the users, grouped by the scarcest other resource that each takes, cannot fill it."""
    total: dict[int, int] = {}
    most: dict[int, int] = {}  # what the group's own resource lets it take in a cycle
    for demand, count in users:
        limits = [(capacity[k] // amount, k) for k, amount in demand.items() if k in others]
        group = min(limits)[1] if limits else -1
        total[group] = total.get(group, 0) + demand[resource] * count
        if limits:
            allowed = capacity[group] * demand[resource] // demand[group]
            most[group] = max(most.get(group, 0), allowed)
    return sum([min(total[k], most.get(k, total[k])) for k in total]) <= capacity[resource]
