"""Solve a stated problem, check the schedule, and word the answer."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator
from typing import Any

from vliwsched.problems.reader import read_problems
from vliwsched.problems.statement import Statement
from vliwsched.scheduling import cyclic
from vliwsched.scheduling.loops import minimise_interval
from vliwsched.scheduling.problem import Solution, violation
from vliwsched.scheduling.solver import (
    ALGORITHMS,
    BUDGETS,
    find_schedule,
    minimise_lateness,
    minimise_makespan,
)
from vliwsched.support.errors import suggest


def solve_file(
    path: str | os.PathLike[str], algorithm: str = "auto", effort: str = "normal"
) -> Iterator[dict[str, Any]]:
    """Return the answers to the problems of a ``.json`` or ``.jsonl`` file, as they are found.

    Args:
        path: The file; ``-`` is standard input.
        algorithm: ``auto``, ``list``, ``lppa`` or ``exact``.
        effort: ``quick``, ``normal`` or ``full``: the budget of ``auto``.

    Raises:
        InputError: At the file's first fault. The whole file is checked before any is solved.
        ValueError: For an unknown algorithm or effort.
    """
    check_options(algorithm, effort)
    statements = read_problems(os.fspath(path))
    return (answer(statement, algorithm, effort) for statement in statements)


def check_options(algorithm: str, effort: str) -> None:
    for what, word, known in (("algorithm", algorithm, ALGORITHMS), ("effort", effort, BUDGETS)):
        if word not in known:
            hint = suggest(str(word), known) or f"; choose from {', '.join(known)}"
            raise ValueError(f"unknown {what} {word!r}{hint}")


def answer(statement: Statement, algorithm: str, effort: str) -> dict[str, Any]:
    """Return one line of ``vliwsched solve``."""
    if statement.objective == "interval":
        solution = minimise_interval(statement.problem, statement.carried, algorithm, effort)
    elif statement.objective == "lateness":
        solution = minimise_lateness(statement.problem, statement.due, algorithm, effort)
    elif statement.objective == "feasibility":
        solution = find_schedule(statement.problem, algorithm, effort)
    else:
        solution = minimise_makespan(statement.problem, algorithm, effort)
    if fault := _fault(statement, solution):
        raise RuntimeError(f"internal error: the schedule of {statement.name!r} is wrong: {fault}")
    # The paper has no issue width, so its theorem is not cited where one is a constraint.
    uncited = statement.narrow and solution.proof == "interval-order"
    fields = {
        "name": statement.name,
        "feasible": solution.feasible,
        "value": solution.value,
        "bound": solution.bound,
        "optimal": solution.optimal,
        "proof": "bound" if uncited else solution.proof,
        "monotone_interval_order": solution.monotone_interval_order,
        "start": _by_id(statement, solution.start),
    }
    if statement.problem.choices or statement.objective == "interval":
        fields["choice"] = _by_id(statement, solution.choice)
    return fields


def _by_id(statement: Statement, values: list[int] | None) -> dict[Hashable, int] | None:
    return None if values is None else {id_: values[i] for id_, i in statement.index.items()}


def _fault(statement: Statement, solution: Solution) -> str | None:
    """Check the schedule and its value with code that shares nothing with the solver."""
    problem, start, choice = statement.problem, solution.start, solution.choice
    if start is None:
        return None
    assert choice is not None
    value = None
    if statement.objective == "interval":
        value = max(1, solution.value or 0)
        loop = cyclic.CyclicProblem(
            problem.capacity, problem.demand, statement.carried, None, problem.choices
        )
        if fault := cyclic.violation(loop, cyclic.Kernel(value, start, choice)):
            return fault
    elif statement.objective == "makespan":
        value = max(start, default=-1) + 1
    elif statement.objective == "lateness":
        dates = zip(start, statement.due, strict=True)
        value = max(cycle + 1 - due for cycle, due in dates if due is not None)
    if value != solution.value or (value or 0) < (solution.bound or 0):
        return f"its value is {value}, not {solution.value} with the bound {solution.bound}"
    return violation(problem, start, choice)
