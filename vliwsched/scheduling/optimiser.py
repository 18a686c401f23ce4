"""Close the gap between a lower bound and the best schedule, cheapest step first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vliwsched.scheduling.graham import ListScheduler
from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.intervals import Recogniser
from vliwsched.scheduling.lppa import Lppa
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.primitives import NEVER
from vliwsched.scheduling.problem import Limit, Problem, Solution
from vliwsched.scheduling.relaxation import Relaxation
from vliwsched.scheduling.tables import last_cycle, least_loads
from vliwsched.scheduling.windows import Windows

if TYPE_CHECKING:  # Many files have no block that needs a search, or is large.
    from vliwsched.scheduling.portfolio import Portfolio

WHOLE_REACH = 300
"""Up to this size a backward problem keeps every operation, and beyond it `NEAR_REACH` of them.
Caps that keep a pass of the LPPA linear in a large block."""
NEAR_REACH = 96
FIXPOINT_PASSES = 16
"""How often the LPPA may alternate between the two directions. A cap that bounds the work."""
HEURISTIC_TRIALS = 4
"""The values from the bound up that the heuristic mode tries. A cap that bounds the work."""
LEAST_STAGGERED = 128
"""In a smaller block the search finds such schedules soon enough. A judgement."""
SPREADS = 16, 8, 32, 12, 4
"""How far apart the parts of a graph are due, in sixteenths of their work. Measured on chains."""
STAGGER_PASSES = 5
"""The forward and backward passes from one priority. A cap that bounds the work."""
FIRST_TURN = 4096, 64
"""The steps of each method's first turn, and more for each operation. A judgement; turns grow by
half, so a poor one costs a few rounds."""
LONGEST_TURN = 1 << 24
"""In steps. A cap, so that an interrupt is noticed soon."""


class Optimiser:
    """One problem's state: `bound` only rises and the objective's value only falls.

    Optimality is never taken on the theorem's word. It is claimed when the two meet, and the
    theorem only promises that they will.
    """

    def __init__(
        self, problem: Problem, due: Sequence[int | None] | None, incumbent: Sequence[int] | None
    ) -> None:
        """`due` is None for the makespan."""
        self.graph = graph = Graph(problem)
        self.objective = objective = Objective(graph, due)
        if incumbent is not None:
            objective.offer_list(incumbent)
        self.monotone = Recogniser(graph).is_monotone_interval_order()
        self.theorem = self.monotone and graph.regular and graph.summary.typed
        self.due = due
        self.bound = objective.floor
        self.limit: Limit | None = None
        self.searched = False  # whether the last value refuted took a search
        self.top = objective.ceiling  # refuting this value refutes all
        if due is None:
            self._count_units()
        elif all(date is None for date in due):
            self.top = 0
        if not graph.possible or (
            problem.deadline is not None and not objective.windows(self.top).all_open()
        ):
            self.refute(self.top, None)

    def _count_units(self) -> None:
        """The makespan leaves the busiest resource time for all its work."""
        summary = self.graph.summary
        if summary.cycles > self.bound:
            count, users = 0, []
            for i, demand in enumerate(self.graph.problem.demand):
                for resource, amount in demand:
                    if resource == summary.busiest:
                        count += amount
                        users.append(i)
            self.bound = summary.cycles
            self.limit = Limit(summary.busiest, count, 0, summary.cycles - 2, users)

    def _count_tables(self) -> None:
        """Bound the makespan by whole tables, as the relaxation counts only so many claims."""
        problem = self.graph.problem
        reach = max(map(last_cycle, set(problem.choices.values())))
        for resource, load in least_loads(problem.demand, problem.choices).items():
            self.refute((load - 1) // problem.capacity[resource] - reach, None)

    def refute(self, value: int, limit: Limit | None, searched: bool = False) -> None:
        """Record that no schedule has that value or a lower one."""
        if value >= self.bound:
            self.bound, self.limit, self.searched = value + 1, limit, searched

    @property
    def target(self) -> int:
        """The highest value still worth trying."""
        return min(self.objective.value - 1, self.top)

    @property
    def budget(self) -> int:
        """The work that is left, once `relax` has set it."""
        return NEVER if self.lppa.limit == NEVER else self.lppa.limit - self.graph.meter.work

    @property
    def settled(self) -> bool:
        return self.bound >= self.objective.value or self.bound > self.top

    def schedule_by_critical_path(self) -> None:
        """The baseline: list scheduling by the dependence-consistent deadlines."""
        self.scheduler = ListScheduler(self.graph, self.objective)
        value = self.top if self.due is None else self.bound  # hard deadlines come before a length
        self.scheduler.by_deadline(self.objective.windows(value), 0, 1, self.bound)

    def relax(self, budget: int) -> None:
        """Start the budget, and raise the bound by the relaxation that ignores the arcs."""
        self.relaxation = Relaxation(self.graph)
        self.lppa = Lppa(self.graph, self.relaxation)
        self.lppa.limit = min(NEVER, self.graph.meter.work + budget)
        if self.graph.size > WHOLE_REACH:
            self.lppa.reach = NEAR_REACH
        if lateness := self.relaxation.solve(self.objective.windows(self.bound)):
            value = self.bound + lateness - 1
            self.refute(value, self.relaxation.explain(self.objective.windows(value)))
        if self.graph.problem.choices and self.due is None:
            self._count_tables()

    def justify(self) -> None:
        """List-schedule forward and backward in turn."""
        self.scheduler.by_deadline(self.objective.windows(self.bound), 0, 3, self.bound)

    def try_source_order(self) -> None:
        """List-schedule by index, so that no answer is longer than that."""
        windows = self.objective.windows(self.bound)
        self.scheduler.in_source_order(windows, STAGGER_PASSES, self.bound)

    def stagger(self) -> None:
        """Count a large block's ramps in the bound, and spread its parts out in time."""
        if self.settled or self.graph.size < LEAST_STAGGERED or self.due is not None:
            return
        from vliwsched.scheduling.ramps import least_length
        from vliwsched.scheduling.stagger import Stagger

        windows = self.objective.windows(self.bound)
        self.refute(least_length(self.graph, self.bound) - 1, None)
        mirrored = windows.copy()
        mirrored.mirror()
        walks = Stagger(windows), Stagger(mirrored)
        for spread in SPREADS:
            for backward, walk in enumerate(walks):
                if not self.settled and (self.budget > 0 or (spread, backward) == (SPREADS[0], 0)):
                    walk.schedule(self.scheduler, spread, STAGGER_PASSES + backward, self.bound)

    def leap(self, both_ways: bool) -> None:
        """Raise a large block's bound in one step, as its budget allows few trials.

        Without hard deadlines, a schedule shorter by some cycles can be delayed by as many. So the
        modified deadlines of one makespan, moved up, hold for every shorter one. They say nothing
        of a longer one, however late their relaxation is.
        """
        plain = self.due is None and self.graph.problem.deadline is None
        if self.settled or not plain or self.graph.size <= WHOLE_REACH:
            return
        value = self.target
        windows = self.attempt(value, both_ways)
        if windows is None or self.settled:
            return
        shift = min(value - self.bound, windows.least_slack())
        windows.shift_deadlines(-shift)
        lateness = min(self.relaxation.solve(windows), shift + 1)
        windows.shift_deadlines(max(0, lateness - 1))
        self.refute(value - shift + lateness - 1, self.relaxation.explain(windows))

    def dichotomy(self, both_ways: bool) -> Windows | None:
        """Raise the bound to a value that the LPPA cannot refute, and return its windows.

        The bound is nearly always exact already, so this gallops up from it before it bisects.
        """
        unrefuted, kept = NEVER, None
        if not self.objective.found and self.bound < self.top:
            unrefuted, kept = self.top, self.attempt(self.top, both_ways)
        refutations = 0
        while not self.settled and self.bound < unrefuted and self.budget > 0:
            middle = (self.bound + min(self.target, unrefuted - 1)) // 2
            value = min(middle, self.bound + (1 << refutations >> 1))
            windows = self.attempt(value, both_ways)
            if windows is None:
                refutations += 1
            else:
                unrefuted, kept = value, windows
        return kept if self.bound == unrefuted else None

    def attempt(self, value: int, both_ways: bool) -> Windows | None:
        """The paper's feasibility test: modify the deadlines, then list-schedule by them.

        Returns the windows, or None if the value is refuted.
        """
        windows = self.objective.windows(value)
        feasible = not self.relaxation.solve(windows) and self.lppa.modify_deadlines(windows)
        if feasible:
            self.scheduler.by_deadline(windows, 0, 3 if both_ways else 1, value)
        if feasible and both_ways and self.objective.value > value:
            windows.mirror()
            feasible = self.lppa.tighten_both_ways(windows, FIXPOINT_PASSES)
            if feasible:
                self.scheduler.by_deadline(windows, 0, 4, value)
            windows.mirror()
        if not feasible:
            self.refute(value, self.relaxation.explain(windows))
        return windows if value >= self.bound else None

    def heuristic_mode(self) -> None:
        """Outside the theorem success is not monotone in the value, so try a few in a row."""
        for value in range(self.bound + 1, self.bound + HEURISTIC_TRIALS):
            if value <= self.target:
                self.attempt(value, both_ways=False)

    def apply_theorem(self) -> None:
        """Run the LPPA whole and without a budget, which settles a monotone interval order."""
        limit = self.lppa.limit
        self.lppa.reach, self.lppa.limit = self.graph.size, NEVER
        self.dichotomy(both_ways=False)
        self.lppa.limit = limit

    def search(self, windows: Windows | None) -> None:
        """Work at the bound and at the best value in turn, until they meet or the budget ends.

        `windows` are those of the bound, if they are known.
        """
        portfolios: dict[int, Portfolio] = {}
        if windows is not None and not self.settled:
            portfolios[self.bound] = self._portfolio(self.bound, windows)
        turn = FIRST_TURN[0] + FIRST_TURN[1] * self.graph.size
        while not self.settled and self.budget > 0:
            portfolios = {v: c for v, c in portfolios.items() if self.bound <= v <= self.target}
            for value in dict.fromkeys((self.bound, self.target)):
                if not self.bound <= value <= self.target:
                    continue
                if value not in portfolios:
                    windows = self.attempt(value, both_ways=True)
                    if windows is None or value > self.target:
                        continue
                    portfolios[value] = self._portfolio(value, windows)
                portfolios[value].take_turns(turn)
                if portfolios[value].refuted:
                    self.refute(value, None, searched=True)
            turn = min(turn + turn // 2, LONGEST_TURN)

    def _portfolio(self, value: int, windows: Windows) -> Portfolio:
        from vliwsched.scheduling.portfolio import Portfolio

        return Portfolio(value, windows, self.lppa, self.scheduler, self.objective)

    def solution(self, by_theorem: bool) -> Solution:
        """`by_theorem` says whether a proof may be credited to the paper's theorem."""
        objective = self.objective
        proof = None
        if self.settled:
            proof = "search" if self.searched else "bound"
            if by_theorem and self.theorem:
                proof = "interval-order"
        if self.bound > self.top:
            return Solution(None, False, None, None, False, proof, self.monotone, self.limit)
        limit = objective.critical_path() if self.bound == objective.floor else self.limit
        if not objective.found:
            return Solution(None, None, None, self.bound, False, None, self.monotone, limit)
        start, optimal = objective.schedule(), proof is not None
        value, choice = objective.value, objective.choice()
        return Solution(
            start, True, value, self.bound, optimal, proof, self.monotone, limit, choice
        )
