"""Slow, plain references that share no code with the solver."""

from itertools import combinations, product

from tests.scheduling.loop_oracles import random_tables
from vliwsched.scheduling.problem import Problem


def paths(problem):
    """Return the longest path in lags for each pair (i, j) where i precedes j."""
    path = {}
    for k, j, lag in sorted(problem.arcs, key=lambda arc: arc[1]):
        for i, length in [(k, 0)] + [(i, path[i, k]) for i in range(k) if (i, k) in path]:
            path[i, j] = max(path.get((i, j), 0), length + lag)
    return path


def is_monotone_interval_order(problem):
    """The paper's definition, on the transitive closure."""
    path, size = paths(problem), len(problem.demand)
    pred = [{i for i in range(size) if (i, j) in path} for j in range(size)]
    for j, k in combinations(range(size), 2):
        if not (pred[j] <= pred[k] or pred[k] <= pred[j]):
            return False
        for a, b in ((j, k), (k, j)):
            if pred[a] <= pred[b] and any(path[i, a] > path[i, b] for i in pred[a]):
                return False
    return True


def schedules(problem, deadline):
    """Yield every schedule with ``start[i] < deadline[i]``, by trying every date."""
    size = len(problem.demand)
    deadline = [
        min(d, problem.deadline[i]) if problem.deadline and problem.deadline[i] is not None else d
        for i, d in enumerate(deadline)
    ]
    for i, j, lag in sorted(problem.arcs, reverse=True):
        deadline[i] = min(deadline[i], deadline[j] - lag)
    takes = [
        [[*((k, 0, n) for k, n in demand), *table] for table in problem.choices.get(i, [()])]
        for i, demand in enumerate(problem.demand)
    ]
    before = [[(i, lag) for i, k, lag in problem.arcs if k == j] for j in range(size)]
    used, start = {}, []

    def extend(j):
        if j == size:
            yield list(start)
            return
        first = max(
            [problem.release[j] if problem.release else 0]
            + [start[i] + lag for i, lag in before[j]]
        )
        for cycle, table in product(range(first, deadline[j]), takes[j]):
            start.append(cycle)
            for k, offset, amount in table:
                used[k, cycle + offset] = used.get((k, cycle + offset), 0) + amount
            fits = all(used[k, cycle + offset] <= problem.capacity[k] for k, offset, _ in table)
            if fits and (
                not problem.legal or problem.legal([i for i, t in enumerate(start) if t == cycle])
            ):
                yield from extend(j + 1)
            for k, offset, amount in table:
                used[k, cycle + offset] -= amount
            start.pop()

    return extend(0)


def horizon(problem):
    """A length in which the operations fit one after another."""
    waits = sum(lag for _, _, lag in problem.arcs)
    waits += sum(max(use[1] for table in own for use in table) for own in problem.choices.values())
    dates = [d or 0 for d in [*(problem.release or ()), *(problem.deadline or ())]]
    return max(dates, default=0) + waits + len(problem.demand)


def optimum(problem, due=None):
    """Return the least makespan, or the least lateness against `due`; None if infeasible."""
    due = due or [0] * len(problem.demand)
    far = horizon(problem) + max((d or 0 for d in due), default=0)
    best, value = None, far
    while start := next(
        schedules(problem, [2 * far if d is None else d + value for d in due]), None
    ):
        best = max(t + 1 - d for t, d in zip(start, due, strict=True) if d is not None)
        value = best - 1
    return best


def jackson(capacity, jobs):
    """Theorem 1: whether jobs (type, release, deadline) all fit, by earliest deadline first."""
    cycle = 0
    while jobs:
        room, later = list(capacity), []
        for job in sorted(jobs, key=lambda job: job[2]):
            if job[2] <= cycle:
                return False
            if job[1] <= cycle and room[job[0]]:
                room[job[0]] -= 1
            else:
                later.append(job)
        jobs, cycle = later, cycle + 1
    return True


def fixpoint_modified_deadlines(problem, length):
    """Section 2.1 as written, with linear search, for a typed problem. None if it is refuted."""
    size, path = len(problem.demand), paths(problem)
    unit = [demand[0][0] for demand in problem.demand]
    r = list(problem.release or [0] * size)
    d = [length if x is None else min(x, length) for x in problem.deadline or [None] * size]
    for (i, j), lag in path.items():  # step (i)
        r[j] = max(r[j], r[i] + lag)
        d[i] = min(d[i], d[j] - lag)

    def backward_problem_is_feasible(i, s):
        others = [j for j in range(size) if j != i and (j, i) not in path]
        jobs = [
            (unit[j], max(r[j], s + path[i, j]) if (i, j) in path else r[j], d[j]) for j in others
        ]
        return jackson(problem.capacity, [(unit[i], s, s + 1), *jobs])

    previous = None
    while d != previous:  # step (5)
        previous = list(d)
        for i in range(size):  # step (1)
            dates = range(d[i] - 1, r[i] - 1, -1)
            latest = next((s for s in dates if backward_problem_is_feasible(i, s)), None)  # (2)
            if latest is None:
                return None
            d[i] = latest + 1  # step (3)
            for k in range(i):  # step (4)
                if (k, i) in path:
                    d[k] = min(d[k], d[i] - path[k, i])
    return d


def random_problem(rng, size, *, typed=False, dates=True):
    """Return a small problem; unless `typed`, with shared slots, tables or a packet rule."""
    capacity = [rng.choice([1, 1, 2, 3]) for _ in range(rng.randint(1, 3))]
    demand = [((rng.randrange(len(capacity)), 1),) for _ in range(size)]
    density = rng.choice([0.1, 0.25, 0.5])
    pairs = [pair for pair in combinations(range(size), 2) if rng.random() < density]
    pairs += rng.sample(pairs, len(pairs) // 8)
    problem = Problem(capacity, demand, [(i, j, rng.choice([0, 1, 1, 2, 3])) for i, j in pairs])
    rng.shuffle(problem.arcs)
    if dates and rng.random() < 0.4:
        problem.release = [rng.choice([0, 0, 0, 1, 3]) for _ in demand]
    if dates and rng.random() < 0.3:
        problem.deadline = [rng.choice([None, rng.randint(2, size + 3)]) for _ in demand]
    if not typed:
        _complicate(rng, problem)
    return problem


def _complicate(rng, problem):
    size, capacity = len(problem.demand), problem.capacity
    if rng.random() < 0.35:
        kinds = [random_tables(rng, capacity, 2) for _ in range(rng.randint(1, 3))]
        some = rng.sample(range(size), rng.randint(1, min(size, 4)))
        problem.choices = {i: rng.choice(kinds) for i in some}
    if rng.random() < 0.3:
        problem.demand = [((k, rng.randint(1, capacity[k])),) for ((k, _),) in problem.demand]
    if problem.choices and rng.random() < 0.8:
        problem.demand = [() if i in problem.choices else d for i, d in enumerate(problem.demand)]
    for _ in range(rng.choice([0, 1, 1, 2])):
        share, most = rng.choice([0.6, 1]), rng.choice([1, 2])
        problem.demand = [
            (*demand, (len(capacity), rng.randint(1, most))) if rng.random() < share else demand
            for demand in problem.demand
        ]
        capacity.append(rng.randint(2, 4))
    if rng.random() < 0.2:
        problem.demand = [() if rng.random() < 0.25 else demand for demand in problem.demand]
    if rng.random() < 0.3 and size > 2:
        banned = [set(rng.sample(range(size), rng.randint(2, 3))) for _ in range(2 * size)]
        problem.legal = lambda members: not any(group <= set(members) for group in banned)


def random_interval_order(rng, size):
    """Return a typed monotone interval order, with some implied arcs left out."""
    problem = random_problem(rng, size, typed=True)
    lags, problem.arcs = {}, []
    for j in range(size):
        if new := [i for i in range(j) if i not in lags and rng.random() < 0.3]:
            lags = {i: lag + (rng.random() < 0.2) for i, lag in lags.items()}
            lags.update({i: rng.choice([0, 1, 1, 2, 3]) for i in new})
            for (i, k), length in sorted(paths(problem).items(), reverse=True):
                if k in lags:
                    lags[i] = max(lags[i], length + lags[k])
        problem.arcs += [(i, j, lag) for i, lag in lags.items()]
    path = paths(problem)
    problem.arcs = [
        (i, j, lag)
        for i, j, lag in problem.arcs
        if rng.random() < 0.3
        or not any(path.get((i, k), -99) + path.get((k, j), -99) >= lag for k in range(i, j))
    ]
    return problem


def in_series(rng, parts):
    """Join problems on one machine through operations that all others precede or follow."""
    demand, arcs = [], []
    for part in parts:
        base, join = len(demand), len(demand) + len(part.demand)
        demand += [*part.demand, rng.choice([(), part.demand[0]])]
        arcs += [(base + i, base + j, lag) for i, j, lag in part.arcs]
        arcs += [(i, join, rng.choice([0, 1, 1])) for i in range(base, join)]
        arcs += [(base - 1, j, rng.choice([0, 1])) for j in range(base, join) if base]
    return Problem(parts[0].capacity, demand, arcs)
