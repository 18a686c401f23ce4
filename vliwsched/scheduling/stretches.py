"""Improve a long schedule in windows of cycles, each a small problem of its own.

What starts before a stretch stays, and gives release dates. What starts after it moves as one, and
is one more operation at the end. If that can start sooner, the whole schedule is shorter. The small
problem knows no deadlines and no tables outside it, so its answer is only used as a priority.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.scheduling.problem import Problem
from vliwsched.support.classes import dataclass

SIZES = 120, 280
"""The operations in a stretch: first the one, then the other. Measured on chains."""


@dataclass(slots=True)
class Stretch:
    """Operations that start from the cycle `first` on, with cycles counted from there."""

    members: list[int]
    first: int
    problem: Problem
    incumbent: list[int]
    work: int

    def spliced(self, start: Sequence[int], better: Sequence[int]) -> list[int]:
        """Return the whole schedule with a `better` one of this stretch."""
        end, gain = self.first + self.incumbent[-1], self.incumbent[-1] - better[-1]
        spliced = [cycle - gain if cycle >= end else cycle for cycle in start]
        for i, cycle in zip(self.members, better, strict=False):
            spliced[i] = self.first + cycle
        return spliced


class Stretches:
    """Chooses stretches: both ends, where units idle most, and then those between, overlapping."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        size = len(problem.demand)
        self._before: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for i, j, lag in problem.arcs:
            self._before[j].append((i, lag))
        ends = [(at, count) for count in SIZES for at in (size - count, 0)]
        inner = [(at, n) for n in SIZES for at in range(n // 2, size - n, n // 2)]
        inner.sort(key=lambda span: (min(span[0], size - sum(span)), span))
        self._waiting = (ends + inner)[::-1]

    def tell(self, gained: bool) -> None:
        """A stretch that has gained is tried again."""
        if not gained:
            self._waiting.pop()

    def next(self, start: Sequence[int]) -> Stretch | None:
        if not self._waiting:
            return None
        at, count = self._waiting[-1]
        cycles = sorted(start)
        first = cycles[at] if at > 0 else 0
        end = cycles[at + count] if at + count < len(cycles) else cycles[-1] + 1
        members = [i for i, cycle in enumerate(start) if first <= cycle < end]
        return self._stretch(start, members, first, end)

    def _stretch(self, start: Sequence[int], members: list[int], first: int, end: int) -> Stretch:
        whole, last = self.problem, len(members)
        number = {i: n for n, i in enumerate(members)}
        release = [max(0, whole.release[i] - first) if whole.release else 0 for i in members] + [0]
        arcs = []
        tail = [1] * last
        for j, sources in enumerate(self._before):
            late = start[j] - end
            for i, lag in sources if start[j] >= first else ():
                if start[i] < first:
                    n, ahead = (last, late) if late >= 0 else (number[j], 0)
                    release[n] = max(release[n], start[i] + lag - ahead - first)
                elif late < 0:
                    arcs.append((number[i], number[j], lag))
                elif start[i] < end:
                    tail[number[i]] = max(tail[number[i]], lag - late)
        arcs += [(n, last, lag) for n, lag in enumerate(tail)]
        problem = Problem(whole.capacity, [*(whole.demand[i] for i in members), ()], arcs, release)
        problem.choices = {n: whole.choices[i] for i, n in number.items() if i in whole.choices}
        if legal := whole.legal:
            problem.legal = lambda some: some[0] == last or legal([members[n] for n in some])
        incumbent = [*(start[i] - first for i in members), end - first]
        return Stretch(members, first, problem, incumbent, 8 * (len(start) + len(whole.arcs)))
