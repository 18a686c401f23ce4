"""Random loops, and brute force on them. The latter shares no code with the solver."""

from collections import Counter
from math import ceil

from vliwsched.scheduling.cyclic import CyclicProblem, res_mii


def random_tables(rng, capacity, longest=4):
    """Return one operation's alternatives: a choice of unit, a busy unit, or anything at all."""
    units = range(len(capacity))
    style = rng.randrange(4)
    if style == 0:
        cycle = rng.choice([0, 0, 1])
        return tuple(((k, cycle, 1),) for k in rng.sample(units, rng.randint(1, len(units))))
    if style == 1:
        return tuple(
            tuple((k, cycle, 1) for cycle in range(rng.randint(1, 3)))
            for k in rng.sample(units, min(len(units), rng.randint(1, 2)))
        )
    return tuple(
        tuple(
            (rng.choice(units), rng.randint(0, longest), rng.choice([1] * 9 + [2]))
            for _ in range(rng.randint(1, 3))
        )
        for _ in range(rng.choice([1, 1, 2, 3]))
    )


def random_loop(rng, count, tables=True):
    """Lags may be negative, cycles may have no distance, and tables may outlast the interval."""
    capacity = [rng.choice([1, 1, 2, 3]) for _ in range(rng.randint(1, 3))]
    kinds = [(((rng.randrange(len(capacity)), 1),), ()) for _ in range(rng.randint(1, 3))]
    for _ in range(rng.randint(0, 3) if tables else 0):
        kinds.append((rng.choice([(), (), kinds[0][0]]), random_tables(rng, capacity, 6)))
    ops = rng.choices(kinds, k=count)
    arcs = [
        (rng.randrange(j), j, rng.choice([0, 1, 1, 2, 3]), 0)
        for j in range(1, count)
        for _ in range(rng.randint(0, 2))
    ]
    for _ in range(rng.randint(0, 3)):
        i = rng.randrange(count)
        lag, distance = rng.choice([(-2, 0), (0, 0), (-1, 1), *[(1, 1), (3, 1), (2, 2)] * 3])
        arcs.append((i, rng.randint(max(0, i - 5), i), lag, distance))
    choices = {i: own for i, (_, own) in enumerate(ops) if own}
    return CyclicProblem(capacity, [demand for demand, _ in ops], arcs, None, choices)


def tight_loop(rng, count):
    """Every arc just holds, or nearly, at the ResMII for some starts that ignore the units."""
    loop = random_loop(rng, count)
    interval = max(1, ceil(res_mii(loop).cycles)) + rng.choice([0, 0, 1])
    start = sorted(rng.randrange(2 * interval) for _ in range(count))
    loop.arcs = []
    for _ in range(rng.randint(count, 3 * count)):
        i, j = rng.randrange(count), rng.randrange(count)
        distance = 0 if i < j else rng.randint(1, 2)
        lag = start[j] + distance * interval - start[i] - rng.choice([0, 0, 0, 1, 2])
        loop.arcs.append((i, j, lag, distance))
    return loop


def cells(problem, i, start, choice, interval):
    table = problem.choices[i][choice] if i in problem.choices else ()
    uses = [*((k, 0, amount) for k, amount in problem.demand[i]), *table]
    return Counter((k, (start + at) % interval) for k, at, n in uses for _ in range(n))


def is_valid(problem, kernel):
    interval, start, choice = kernel
    taken = sum((cells(problem, i, t, choice[i], interval) for i, t in enumerate(start)), Counter())
    return all(n <= problem.capacity[k] for (k, _), n in taken.items()) and all(
        start[j] + distance * interval >= start[i] + lag for i, j, lag, distance in problem.arcs
    )


def has_stages(problem, rows, interval):
    """Whether whole intervals can be added to the first operations' rows to keep their arcs."""
    stage = [0] * len(rows)
    arcs = [
        (i, j, -((rows[j] - rows[i] - lag) // interval) - distance)
        for i, j, lag, distance in problem.arcs
        if max(i, j) < len(rows)
    ]
    for _ in range(len(rows) + 1):
        if all(stage[j] >= stage[i] + least for i, j, least in arcs):
            return True
        for i, j, least in arcs:
            stage[j] = max(stage[j], stage[i] + least)
    return False


def feasible(problem, interval):
    """Try every row and table for each operation in turn; the first stays in row 0."""

    def extend(rows, taken):
        i = len(rows)
        if any(n > problem.capacity[k] for (k, _), n in taken.items()):
            return False
        if not has_stages(problem, rows, interval):
            return False
        return i == len(problem.demand) or any(
            extend([*rows, row], taken + cells(problem, i, row, choice, interval))
            for row in range(interval if i else 1)
            for choice in range(len(problem.choices.get(i, [()])))
        )

    return extend([], Counter())
