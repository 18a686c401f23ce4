"""Settle one value that the LPPA could neither refute nor reach.

No one method is best. A contradiction near one end of a block is found at once by a search from
that end, and hardly ever from the other; one in the middle is found by shaving; and a schedule is
often found by adding noise to the priorities. So they take turns, as an algorithm portfolio.
"""

from __future__ import annotations

from vliwsched.scheduling.graham import ListScheduler
from vliwsched.scheduling.lppa import Lppa
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.search import Search
from vliwsched.scheduling.shaving import Shaver
from vliwsched.scheduling.windows import Windows

# Each search: whether it starts from the end, its passes of the LPPA at a node, its share of turns.
# Without passes a node costs one relaxation, against the windows that the LPPA gave the root.
# The shares are a judgement; they change how soon an answer comes, never whether it is right.
SEARCHES = ((False, 0, 3), (True, 0, 3), (False, 2, 1), (True, 2, 1))
NODE_REACH = 32
"""The operations in a backward problem inside a search. A cap that bounds the work."""
NOISES = (1, 2, 3, 5)
"""By how many cycles a sample may move a deadline, in turn. A judgement, not a measurement."""
SAMPLE_PASSES = 5
"""The forward and backward passes of one sample. A cap that bounds the work."""


class Portfolio:
    """Ends when `refuted`, or when the objective holds a schedule of at most `value`."""

    def __init__(
        self,
        value: int,
        windows: Windows,
        lppa: Lppa,
        scheduler: ListScheduler,
        objective: Objective,
    ) -> None:
        self.value = value
        self.windows = windows
        self.lppa = lppa
        self.scheduler = scheduler
        self.objective = objective
        self.refuted = False
        self._meter = windows.graph.meter
        self._searches: dict[tuple[bool, int], Search] = {}
        self._shaver = Shaver(windows, lppa)
        self._samples = 0

    def take_turns(self, work: int) -> None:
        """Give each method a turn of about `work` steps."""
        self._sample(self._until(work))
        for backward, passes, share in SEARCHES:  # from the end, tables would reach closed cycles
            if self._goes_on() and not (backward and self.windows.graph.problem.choices):
                self._search(backward, passes, self._until(share * work))
        if self._goes_on():
            self.refuted = not self._shaver.resume(self._until(work))

    def _until(self, work: int) -> int:
        return min(self._meter.work + work, self.lppa.limit)

    def _goes_on(self) -> bool:
        ended = self.refuted or self.objective.value <= self.value
        return not ended and self._meter.work < self.lppa.limit

    def _sample(self, limit: int) -> None:
        """List-schedule with randomised deadlines, starting from each end in turn."""
        while self._goes_on() and self._meter.work < limit:
            backward = self._samples % 2
            noise = NOISES[self._samples // 2 % len(NOISES)]
            self._samples += 1
            windows = self._facing(bool(backward))
            self.scheduler.by_deadline(windows, noise, SAMPLE_PASSES + backward, self.value)

    def _search(self, backward: bool, passes: int, limit: int) -> None:
        search = self._searches.get((backward, passes))
        if search is None:
            windows, bundle = self._facing(backward), self.scheduler.bundle
            search = Search(windows, self.lppa, bundle, self.objective, passes)
            self._searches[backward, passes] = search
        reach, self.lppa.reach = self.lppa.reach, NODE_REACH
        search.resume(limit)
        self.lppa.reach = reach
        self.refuted = search.refuted

    def _facing(self, backward: bool) -> Windows:
        windows = self.windows.copy()
        if backward:
            windows.mirror()
        return windows
