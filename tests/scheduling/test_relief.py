"""The search that lowers register pressure keeps its schedule valid and its counts true."""

import random

from vliwsched.scheduling.cyclic import CyclicProblem, Kernel, violation
from vliwsched.scheduling.relief import Relief

INTERVAL, PAIRS = 8, 8


def counted(lives, start):
    live = [0] * INTERVAL
    for node, uses, _ in lives:
        for cycle in range(start[node], max(start[i] + after for i, after in uses)):
            live[cycle % INTERVAL] += 1
    return live


def crowded_loop(rng):
    """Producers on one unit, whose readers on another come a whole interval too late."""
    arcs = [(i, PAIRS + i, rng.randint(1, 2), 0) for i in range(PAIRS)]
    problem = CyclicProblem([1, 1], [((0, 1),)] * PAIRS + [((1, 1),)] * PAIRS, arcs)
    start = [*range(PAIRS), *(INTERVAL + 2 + i for i in rng.sample(range(PAIRS), PAIRS))]
    lives = [(i, [(PAIRS + i, 0), (i, 1)], [0]) for i in range(PAIRS)]
    return problem, Kernel(INTERVAL, start, [0] * len(start)), lives, [counted(lives, start)]


def test_the_pressure_falls_and_the_schedule_stays_valid():
    for seed in range(10):
        problem, kernel, lives, live = crowded_loop(random.Random(seed))
        before = max(live[0])
        search = Relief(problem, kernel, [], lives, live, [4])
        search.run(1000)
        found = search.kernel()
        assert violation(problem, found) is None and max(found.start) <= max(kernel.start)
        assert sorted(live[0]) == sorted(counted(lives, found.start))
        assert max(live[0]) < before
