"""The problem as a model for OR-Tools CP-SAT."""

from ortools.sat.python import cp_model

from bench.solvers.timing import Outcome, timed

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

    solver = cp_model.CpSolver()
    for name, setting in PARAMETERS.items():
        setattr(solver.parameters, name, setting)
    status, spent = timed(lambda: solver.solve(model), seconds, solver.stop_search)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    proven = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Outcome(solver.value(value) if found else None, proven, spent)


def _windows(problem, upper, due):
    size = len(problem.demand)
    first = list(problem.release or [0] * size)
    arcs = sorted(problem.arcs)
    for i, j, lag in arcs:
        first[j] = max(first[j], first[i] + lag)
    last = [max(first) + size if date is None else date + upper - 1 for date in due]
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
