"""Find the resources that can bind, and forget the others.

An issue width that the units in use cannot fill is no constraint. Without it the problem is often
a typed task system, as the paper's theorem asks, and every relaxation has less to do.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

Demand = tuple[tuple[int, int], ...]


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
    users: dict[int, list[tuple[dict[int, int], int]]] = {}
    load: dict[int, int] = {}
    possible = True
    for demand, count in mix:
        for resource, amount in demand:
            if amount:
                users.setdefault(resource, []).append((dict(demand), count))
                load[resource] = load.get(resource, 0) + amount * count
                possible = possible and amount <= capacity[resource]
    kept = set(users)
    for resource in sorted(users, key=lambda k: (-len(users[k]), -capacity[k], k)):
        kept.remove(resource)
        if (
            resource in held
            or _peak(resource, users[resource], capacity, kept) > capacity[resource]
        ):
            kept.add(resource)
    kinds: dict[Demand, int] = {}
    kind_of = {
        demand: kinds.setdefault(
            tuple(sorted(u for u in demand if u[0] in kept and u[1])), len(kinds)
        )
        for demand, _ in mix
    }
    typed = all(sum(amount for _, amount in kind) <= 1 for kind in kinds)
    needs = {k: -(-load[k] // max(1, capacity[k])) for k in sorted(load)}
    busiest = max(needs, key=needs.__getitem__, default=0)
    return Resources(tuple(kinds), kind_of, typed, possible, needs.get(busiest, 0), busiest)


def _peak(
    resource: int,
    users: list[tuple[dict[int, int], int]],
    capacity: tuple[int, ...],
    others: set[int],
) -> int:
    """Bound the use of `resource` in one cycle, given that the `others` are respected."""
    total: dict[int, int] = {}  # by the scarcest other resource that the user takes, or -1
    most: dict[int, int] = {}
    for demand, count in users:
        limits = [(capacity[k] // a, k) for k, a in demand.items() if k in others and a]
        other = min(limits)[1] if limits else -1
        total[other] = total.get(other, 0) + demand[resource] * count
        if limits:
            allowed = capacity[other] * demand[resource] // demand[other]
            most[other] = max(most.get(other, 0), allowed)
    peak = sum(min(amount, most.get(other, amount)) for other, amount in total.items())
    for other in others.intersection(users[0][0]):  # or by one resource that all users take
        if all(demand.get(other) for demand, _ in users):
            ratios = [capacity[other] * demand[resource] // demand[other] for demand, _ in users]
            peak = min(peak, max(ratios))
    return peak
