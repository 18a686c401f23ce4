"""Name the operations that make a block hard, where no single cause sets its bound."""

from __future__ import annotations

from typing import Final, NamedTuple

from vliwsched.passes.blocks import Outcome
from vliwsched.scheduling.problem import Problem
from vliwsched.scheduling.solver import minimise_makespan, windows
from vliwsched.support.classes import replace

_WORK: Final = 1200
"""The operations that may be scheduled again for one block. A cap that bounds the work."""
_MOST_STARTS: Final = 64
"""The cycles from which crowded stretches are sought. A cap that bounds the work."""


class Crowd(NamedTuple):
    """Tasks that must take a resource from cycle ``first`` to ``last``, and leave little of it."""

    tasks: list[int]
    resource: int
    first: int
    last: int


def hard_core(outcome: Outcome) -> list[int]:
    """Return a few tasks that keep up the bound when no other takes a resource, or none.

    Runs of tasks are let off, ever shorter ones, for as long as that holds, as in delta debugging.
    """
    problem, length = outcome.problem, outcome.bound - outcome.plan.tail
    kept = tasks = [task for task, own in enumerate(problem.demand) if own]
    tries, size = _WORK // len(problem.demand), len(tasks) // 2
    while size and tries:
        at = 0
        while at < len(kept) and tries:
            others, tries = kept[:at] + kept[at + size :], tries - 1
            eased = _only(problem, set(others))
            bound = minimise_makespan(eased, "auto", "quick", outcome.solution.start).bound or 0
            kept, at = (others, at) if bound >= length else (kept, at + size)
        size //= 2
    return kept if 1 < len(kept) < len(tasks) else []


def _only(problem: Problem, tasks: set[int]) -> Problem:
    demand = [own if task in tasks else () for task, own in enumerate(problem.demand)]
    choices = {task: own for task, own in problem.choices.items() if task in tasks}
    return replace(problem, demand=demand, choices=choices, legal=None)


def crowd(outcome: Outcome) -> Crowd | None:
    """Find the fullest stretch of any resource, by the tasks' windows; rather a long one."""
    problem = outcome.problem
    dates = windows(problem, outcome.plan.length - outcome.plan.tail)
    release, deadline = dates or ([0] * len(problem.demand), [outcome.bound] * len(problem.demand))
    users: dict[int, list[tuple[int, int]]] = {}
    for task in sorted(range(len(problem.demand)), key=deadline.__getitem__):
        for resource, amount in problem.demand[task]:
            users.setdefault(resource, []).append((task, amount))
    best, fullest = None, 0.0
    for resource, own in users.items():
        starts = sorted({release[task] for task, _ in own})
        for first in starts[:: 1 + len(starts) // _MOST_STARTS]:
            taken = 0
            for task, amount in own:
                taken += amount * (release[task] >= first)
                room = problem.capacity[resource] * (deadline[task] - first)
                if room > 0 and taken / (room + 1) > fullest:
                    best, fullest = (resource, first, deadline[task]), taken / (room + 1)
    if best is None:
        return None
    resource, first, end = best
    tasks = [
        task for task, _ in users[resource] if first <= release[task] and deadline[task] <= end
    ]
    return Crowd(tasks, resource, first, end - 1)
