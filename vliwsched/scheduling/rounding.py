"""Implied resources, for operations that take several units at once.

The relaxations let such an operation spread over cycles, so they miss that on a 2-wide machine a
load and an operation with a long immediate never share a cycle. Add the limits of the slots and of
the load unit, halve the sum and round everything down (a Chvatal-Gomory cut). The result is one
more resource, here with one unit that both take, and every valid cycle respects it.
"""

from __future__ import annotations

from itertools import combinations

from vliwsched.scheduling.problem import Demand, Problem
from vliwsched.support.classes import replace

MOST_RESOURCES = 8
"""The implied resources that are added; each slows every relaxation. A cap that bounds the work."""


def with_implied_resources(problem: Problem, kinds: list[Demand]) -> Problem | None:
    """Return a problem with the same schedules and more resources, or None if there are none.

    `kinds` are the demands on the resources that can bind.
    """
    wide = sorted({k for kind in kinds for k, amount in kind if amount > 1})
    if not wide:
        return None
    others = sorted({k for kind in kinds for k, _ in kind}.difference(wide))
    demands = {demand: dict(demand) for demand in problem.demand}
    sums = [(k, *rest) for size in range(3) for k in wide for rest in combinations(others, size)]
    capacity = list(problem.capacity)
    extended = {demand: demand for demand in demands}
    for summed in sums:
        units, odd = divmod(sum(problem.capacity[k] for k in summed), 2)
        if odd and len(capacity) < len(problem.capacity) + MOST_RESOURCES:
            for demand, amounts in demands.items():
                if amount := sum(amounts.get(k, 0) for k in summed) // 2:
                    extended[demand] += ((len(capacity), amount),)
            capacity.append(units)
    if len(capacity) == len(problem.capacity):
        return None
    return replace(problem, capacity=capacity, demand=[extended[d] for d in problem.demand])
