"""The problem as a model for OR-Tools CP-SAT."""

from collections import defaultdict
from itertools import product
from math import ceil

from ortools.sat.python import cp_model

from bench.solvers.timing import Outcome, timed
from vliwsched.scheduling.cyclic import CyclicProblem, busiest, rec_mii
from vliwsched.scheduling.tables import last_cycle, merged

# Without probing, symmetry detection and the linear relaxation it proves these twice as fast.
PARAMETERS = {
    "num_workers": 1,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 0,
}


def solve_with_cp_sat(problem, lower, upper, seconds, due=None):
    """Minimise the makespan (or lateness against `due`) within ``lower..upper``, on one worker.

    Start dates range over their dependence-consistent windows. A resource is a cumulative
    constraint. Only the solver is timed, not the building of its model; it stops after `seconds`.
    """
    model = cp_model.CpModel()
    due = due or [0] * len(problem.demand)
    first, last = _windows(problem, upper, due)
    if any(a > b for a, b in zip(first, last, strict=True)):
        return Outcome(None, True, 0.0)
    start = [model.new_int_var(a, b, "") for a, b in zip(first, last, strict=True)]
    value = model.new_int_var(lower, upper, "")
    for i, j, lag in problem.arcs:
        model.add(start[j] >= start[i] + lag)
    inner = {i for i, j, _ in problem.arcs if due[i] == due[j]}
    for i, date in enumerate(due):
        if date is not None and i not in inner:
            model.add(value >= start[i] + 1 - date)
    _add_resources(model, problem, start)
    model.minimize(value)

    solver, status, spent = _run(model, seconds, PARAMETERS)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    proven = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Outcome(solver.value(value) if found else None, proven, spent)


def least_interval(statement, seconds, parameters=PARAMETERS):
    """Try one interval after another, from the MII by each unit alone and the recurrences.

    Each operation has a Boolean for each table and row, and an integer stage. Only the solver is
    timed; it stops after `seconds` in all. Dates are not modelled.
    """
    problem, spent = statement.problem, 0.0
    arcs = [*((i, j, lag, 0) for i, j, lag in problem.arcs), *statement.carried]
    loop = CyclicProblem(problem.capacity, problem.demand, arcs, None, problem.choices)
    slowest = rec_mii(loop).cycles
    interval, status = max(1, ceil(slowest), ceil(busiest(loop).cycles)) - 1, cp_model.INFEASIBLE
    while status == cp_model.INFEASIBLE:
        interval += 1
        _, status, took = _run(_modulo_model(loop, interval), seconds - spent, parameters)
        spent += took
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Outcome(interval if found else None, found, spent)


def _modulo_model(loop, interval):
    model, start, cells = cp_model.CpModel(), [], defaultdict(list)
    stages = sum(max(0, arc[2]) for arc in loop.arcs) // interval + len(loop.demand)
    for i, demand in enumerate(loop.demand):
        options = []
        for table, row in product(loop.choices.get(i, [()]), range(interval if i else 1)):
            options.append((row, taken := model.new_bool_var("")))
            for resource, offset, amount in merged(demand, table, interval):
                cells[resource, (row + offset) % interval].append(amount * taken)
        model.add_exactly_one(taken for _, taken in options)
        start.append(model.new_int_var(0, (stages + 1) * interval, ""))
        stage = model.new_int_var(0, stages, "")
        model.add(start[i] == interval * stage + sum(row * taken for row, taken in options))
    for (resource, _), uses in cells.items():
        model.add(sum(uses) <= loop.capacity[resource])
    for i, j, lag, distance in loop.arcs:
        model.add(start[j] + distance * interval >= start[i] + lag)
    return model


def _run(model, seconds, parameters):
    solver = cp_model.CpSolver()
    for name, setting in parameters.items():
        setattr(solver.parameters, name, setting)
    return solver, *timed(lambda: solver.solve(model), seconds, solver.stop_search)


def _windows(problem, upper, due):
    size = len(problem.demand)
    first = list(problem.release or [0] * size)
    arcs = sorted(problem.arcs)
    reach = max(map(last_cycle, problem.choices.values()), default=0)
    for i, j, lag in arcs:
        first[j] = max(first[j], first[i] + lag)
    last = [
        max(first) + size * (1 + 2 * reach) if date is None else date + upper - 1 for date in due
    ]
    for i, deadline in enumerate(problem.deadline or ()):
        if deadline is not None:
            last[i] = min(last[i], deadline - 1)
    for i, j, lag in reversed(arcs):
        last[i] = min(last[i], last[j] - lag)
    return first, last


def _add_resources(model, problem, start):
    users = [[] for _ in problem.capacity]
    for date, demand in zip(start, problem.demand, strict=True):
        cycle = model.new_fixed_size_interval_var(date, 1, "")
        for resource, amount in demand:
            users[resource].append((cycle, amount))
    for i, tables in problem.choices.items():
        chosen = [model.new_bool_var("") for _ in tables]
        model.add_exactly_one(chosen)
        for table, taken in zip(tables, chosen, strict=True):
            for resource, offset, amount in table:
                cycle = model.new_optional_fixed_size_interval_var(start[i] + offset, 1, taken, "")
                users[resource].append((cycle, amount))
    for capacity, uses in zip(problem.capacity, users, strict=True):
        if sum(amount for _, amount in uses) > capacity:
            model.add_cumulative([cycles for cycles, _ in uses], [a for _, a in uses], capacity)
