"""Shaving: pin an operation to an end of its window, and cut that cycle off if the LPPA refutes it.

It finds contradictions in the middle of a block, which a search from either end reaches late.
"""

from __future__ import annotations

from vliwsched.scheduling.lppa import Lppa
from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.windows import Windows

PASSES = 4
"""Of the LPPA, for each cycle that is tried. A cap that bounds the work."""


class Shaver:
    """Narrows `windows` in place, narrowest first, and can be resumed."""

    def __init__(self, windows: Windows, lppa: Lppa) -> None:
        self.windows = windows
        self.lppa = lppa
        self.finished = False  # a whole round cut nothing
        self.cuts = 0
        self.memory = Memory()
        self._trial = windows.copy()
        self._width = self.memory.ints(self.windows.count)
        self._order = self.memory.ints(self.windows.count)
        self._next = self.windows.count
        self._cuts_before = -1

    def resume(self, limit: int) -> bool:
        """Work until the meter reads `limit`. Returns False if the windows are refuted."""
        windows = self.windows
        while windows.graph.meter.work < limit and not self.finished:
            if self._next == windows.count:
                self._begin_round()
                continue
            i = self._order[self._next]
            before = self.cuts
            for _ in range(2):
                feasible = self._shave_first_cycle(i)
                if not feasible:
                    return False
                windows.mirror()
            if self.cuts == before:
                self._next += 1
        return True

    def _begin_round(self) -> None:
        windows = self.windows
        self.finished = self.cuts == self._cuts_before
        self._cuts_before = self.cuts
        self._next = 0
        for i in range(windows.count):
            self._width[i] = windows.deadline[i] - windows.release[i]
        self.memory.copy(self._order, windows.operations, windows.count)
        self.memory.sort(self._order, windows.count, self._width)

    def _shave_first_cycle(self, i: int) -> bool:
        windows, trial = self.windows, self._trial
        if windows.release[i] + 1 == windows.deadline[i]:
            return True
        trial.assign(windows)
        trial.deadline[i] = trial.release[i] + 1
        trial.consistent_deadlines()
        if self.lppa.tighten_both_ways(trial, PASSES):
            return True
        self.cuts += 1
        windows.release[i] += 1
        windows.consistent_release_dates()
        return self.lppa.tighten_both_ways(windows, PASSES)
