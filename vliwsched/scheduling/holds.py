"""A bound that counts the further cycles for which operations hold a unit."""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.problem import Limit, Problem
from vliwsched.scheduling.relaxation import Relaxation
from vliwsched.scheduling.windows import Windows

LONGEST_HOLD = 256
"""Cycles beyond these are not counted, which only weakens the bound. A cap that bounds the work."""


def held_overload(windows: Windows) -> tuple[int, Limit | None]:
    """Solve the relaxation in which each held cycle is an operation of its own.

    Returns its lateness, and an overloaded interval if that is positive.
    """
    problem = windows.graph.problem
    release, deadline = windows.dates()
    demand = list(problem.demand)
    owner = list(range(len(demand)))
    for i, resource, cycles in problem.holds:
        for offset in range(1, min(cycles, LONGEST_HOLD) + 1):
            demand.append(((resource, 1),))
            owner.append(i)
            release.append(release[i] + offset)
            deadline.append(deadline[i] + offset)
    graph = Graph(Problem(problem.capacity, demand, (), release, deadline))
    if not graph.summary.possible:
        return 0, None
    relaxation = Relaxation(graph)
    limit = relaxation.explain(Objective(graph, None).windows(max(deadline)))
    windows.graph.meter.work += 64 * graph.size
    if limit is not None:
        limit.operations = sorted({owner[i] for i in limit.operations})
    return relaxation.lateness, limit
