"""The modulo scheduler by functions of plain starts, for loops without reservation tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vliwsched.scheduling import cyclic, iterative, unrolled
from vliwsched.scheduling.cyclic import Arc, Bound, CyclicProblem, Kernel, mii, rec_mii, res_mii
from vliwsched.scheduling.loops import LoopSolver

__all__ = ["Arc", "Bound", "CyclicProblem", "mii", "rec_mii", "res_mii"]


def refutes(problem: CyclicProblem, interval: int) -> bool:
    slowest = rec_mii(problem)
    return slowest is None or unrolled.refutes(problem, interval, slowest.recurrence)


def schedules(problem: CyclicProblem, interval: int) -> Iterator[list[int] | None]:
    for kernel in LoopSolver(problem).schedules(interval):
        yield kernel.start if kernel else None


def delay(
    problem: CyclicProblem, interval: int, start: Sequence[int], operations: Sequence[int]
) -> list[int]:
    kernel = Kernel(interval, list(start), [0] * len(start))
    return iterative.delay(problem, kernel, operations).start


def violation(problem: CyclicProblem, interval: int, start: Sequence[int]) -> str | None:
    return cyclic.violation(problem, Kernel(interval, list(start), [0] * len(start)))
