"""The front door for loops: find the least initiation interval, and prove it or give the gap.

A loop that has a schedule at one interval need not have one at the next, so the bound rises only
over intervals that are refuted one by one: by the MII, by the LPPA on the unrolled graph, or by the
exact search.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil

from vliwsched.scheduling import cyclic, iterative, unrolled
from vliwsched.scheduling.cyclic import Arc, CyclicProblem, Kernel
from vliwsched.scheduling.graph import Meter
from vliwsched.scheduling.iterative import delay
from vliwsched.scheduling.modulo_search import ModuloSearch
from vliwsched.scheduling.primitives import NEVER
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.scheduling.resources import Resources
from vliwsched.scheduling.solver import allowance, find_schedule, list_schedule
from vliwsched.scheduling.tables import Folding, last_cycle
from vliwsched.support.classes import replace

__all__ = ["LoopSolver", "delay", "minimise_interval"]

MOST_OPTIONS = 4_000_000
"""Tables and resources times the interval: the search has a few words for each. A cap that bounds
the memory."""
FIRST_TURN = 20_000, 2_000
"""The steps of an interval's first search, and more for each operation. About the time of two
heuristic attempts; turns double, so a poor value costs a few rounds."""
DESCENT, LARGEST_DESCENT = 20, 2_000
"""The search's steps for each pair of operations, measured on random loops, and the size up to
which a turn and the budget allow for them."""
GLANCE = 4
"""Before any heuristic, the search gets this part of a first turn. Measured on random loops."""
LONGEST_TURN = 1 << 24
"""In steps. A cap, so that an interrupt is noticed soon."""
HEURISTIC_WORK = 1_000
"""The steps that an attempt in plain Python is charged for each operation. Measured: it takes as
long as so many compiled steps, within a factor of three."""
MOST_MERGED = 6
"""The rows of a kernel with merged rows, on which tables are tried. A cap that bounds the work."""
LOOP_SCALE = 10
"""In `minimise_interval`'s budget an operation counts so often, for ten heuristic attempts."""
LARGE = 128
"""Above so many operations, a brief try of an interval has two heuristics. A cap that leaves
work for other intervals."""
SHARE = 8
"""`LoopSolver.search` takes at most this part of the budget. A cap that leaves work for other
intervals."""


def minimise_interval(
    body: Problem, carried: Sequence[Arc], algorithm: str = "auto", effort: str = "normal"
) -> Solution:
    """Return the modulo schedule with the least interval found, and a bound on the interval.

    Args:
        body: One iteration, without `Problem.legal`. Its dates are those of the first.
        carried: The arcs between iterations, each with a distance of at least 1.
        algorithm: ``list`` is iterative modulo scheduling with the MII as its bound, ``lppa`` also
            refutes intervals on the unrolled graph, and ``auto`` and ``exact`` also search.

    A sum of products, with a multiplier that is busy for two cycles:

    >>> busy = {0: (((0, 0, 1), (0, 1, 1)),)}
    >>> body = Problem([1, 1], [(), ((1, 1),)], [(0, 1, 3)], choices=busy)
    >>> best = minimise_interval(body, [(1, 1, 1, 1)])
    >>> best.value, best.start, best.proof
    (2, [0, 3], 'bound')
    """
    size, monotone = len(body.demand), False
    solver = LoopSolver(_with_origin(body, carried), effort, algorithm)
    solver.limit = allowance(algorithm, effort, LOOP_SCALE * size + 2 * _descent(size) // 1000)
    start = list_schedule(body, range(size)) if carried and not body.deadline else None
    choice = [0] * size
    if start is None:  # some interval has a schedule exactly if one iteration alone has
        alone = find_schedule(body, algorithm, effort)
        monotone = alone.monotone_interval_order = alone.monotone_interval_order and not carried
        if alone.feasible is False:
            return replace(alone, proof="search" if alone.proof == "search" else "bound")
        if alone.start is None or alone.choice is None:
            return replace(alone, bound=solver.least)
        start, choice = alone.start, alone.choice
    extra = [0] * (len(solver.problem.demand) - size)
    known = Kernel(_apart(body, carried, start), start + extra, choice + extra)
    (interval, start, choice), bound = solver.minimise(known)
    origin = start[size] if extra else 0
    searched = any(proof == "search" for refuted, proof in solver.proofs.items() if refuted < bound)
    proof = None if bound < interval else "search" if searched else "bound"
    start = [cycle - origin for cycle in start[:size]]
    return Solution(start, True, interval, bound, bool(proof), proof, monotone, None, choice[:size])


def _with_origin(body: Problem, carried: Sequence[Arc]) -> CyclicProblem:
    """State dates, if there are any, as arcs to and from one more operation, in cycle 0."""
    demand, origin = list(body.demand), len(body.demand)
    arcs = [*((i, j, lag, 0) for i, j, lag in body.arcs), *carried]
    if any(body.release or ()) or body.deadline:
        demand.append(())
        arcs += [(origin, i, date, 0) for i, date in enumerate(body.release or [0] * origin)]
        arcs += [(i, origin, 1 - d, 0) for i, d in enumerate(body.deadline or ()) if d is not None]
    return CyclicProblem(body.capacity, demand, arcs, None, body.choices)


def _apart(body: Problem, carried: Sequence[Arc], start: list[int]) -> int:
    """Return an interval at which iterations with these starts do not overlap."""
    reach = max(map(last_cycle, set(body.choices.values())), default=0)
    waits = [-((start[j] - start[i] - lag) // distance) for i, j, lag, distance in carried]
    return max([max(start, default=0) - min(start, default=0) + reach + 1, *waits])


def _descent(size: int) -> int:
    """Return the steps in which the search places every operation once, if it is to get them."""
    return DESCENT * size * size if size <= LARGEST_DESCENT else 0


class LoopSolver:
    """One loop's schedules and refutations, within one budget.

    Attributes:
        least: The MII, rounded up; None if no interval has a schedule.
    """

    def __init__(
        self, problem: CyclicProblem, effort: str = "normal", algorithm: str = "auto"
    ) -> None:
        self.limit = allowance(algorithm, effort, len(problem.demand))
        self.algorithm = algorithm
        self.meter = Meter()
        self._folding = folding = Folding(problem.capacity, problem.demand, problem.choices)
        self.problem, self._folded = problem, folding.restated(problem)
        slowest = cyclic.rec_mii(problem)
        self._recurrence = slowest.recurrence if slowest else ()
        self.least = None
        if slowest and folding.possible:
            self.least = max(1, ceil(slowest.cycles), ceil(cyclic.busiest(self._folded).cycles))
        self.proofs: dict[int, str | None] = {}
        """For each interval that the LPPA has seen, what refuted it: ``bound`` or ``search``."""
        self._searches: dict[tuple[int, bool], ModuloSearch] = {}
        self._packings: dict[int, list[ModuloSearch]] = {}
        self._turn = FIRST_TURN[0] + FIRST_TURN[1] * len(problem.demand)
        self._turn += _descent(len(problem.demand))

    def schedules(self, interval: int) -> Iterator[Kernel | None]:
        """Yield a schedule for each heuristic, or None, and then the search's if all have failed.

        A refutation ends them early.
        """
        solved = False
        for kernel in self._heuristics(interval):
            solved = solved or kernel is not None
            yield kernel
            if not solved and self._is_refuted(interval):
                return
        if not solved and (kernel := self.search(interval)):
            yield kernel

    def search(self, interval: int) -> Kernel | None:
        """Return a schedule from the exact search, if a share of the budget finds one."""
        if self._is_refuted(interval):
            return None
        kernel, turn, end = None, self._turn, min(self.limit, self.meter.work + self.limit // SHARE)
        while not kernel and not self.proofs[interval] and (work := self.meter.work) < end:
            kernel = self._search(interval, min(turn, end - work))
            if self.meter.work == work:
                break
            turn = min(2 * turn, LONGEST_TURN)
        return kernel

    def bound(self, reached: int) -> int:
        """Return the least interval that is not refuted, given that `reached` has a schedule."""
        interval, turn = self.least or reached, self._turn
        while interval < reached and self.meter.work < self.limit:
            work = self.meter.work
            if self._is_refuted(interval):
                interval, turn = interval + 1, self._turn
            elif self._search(interval, turn, obey=False) or self.meter.work == work:
                break
            turn = min(2 * turn, LONGEST_TURN)
        return min(interval, reached)

    def minimise(self, known: Kernel) -> tuple[Kernel, int]:
        """Return the best schedule found, starting from a `known` one, and the bound."""
        bound = interval = self.least or known.interval
        best, misses = known, 0
        while interval < best.interval:
            if kernel := self._attempt(interval):
                best = kernel
            elif self.proofs.get(interval) and self.meter.work < self.limit:
                interval += 1
            else:
                interval, misses = interval + (1 + interval // 128 << misses), misses + 1
        turn = self._turn
        while bound < best.interval:
            if self.proofs.get(bound):
                bound += 1
                continue
            if self.meter.work >= self.limit:
                break
            work, turn = self.meter.work, min(2 * turn, LONGEST_TURN)
            for interval in self._open(bound, best.interval):
                if interval < best.interval:
                    tried = interval in self.proofs
                    kernel = self._search(interval, turn) if tried else self._attempt(interval)
                    best = kernel or best
            if self.meter.work == work:
                break
        return best, bound

    def _open(self, bound: int, reached: int) -> list[int]:
        """Return the intervals to work on: the lowest, the highest and one between."""
        highest = next(n for n in range(reached - 1, bound - 1, -1) if not self.proofs.get(n))
        middle = next(n for n in range((bound + highest) // 2, reached) if not self.proofs.get(n))
        wanted = list(dict.fromkeys((bound, middle, highest)))
        self._packings = {n: searches for n, searches in self._packings.items() if n in wanted}
        self._searches = {key: s for key, s in self._searches.items() if key[0] in wanted}
        return wanted

    def _attempt(self, interval: int) -> Kernel | None:
        """Try an interval briefly, the cheapest method first."""
        if kernel := self._search(interval, self._turn // GLANCE):
            return kernel
        for number, kernel in enumerate(self._heuristics(interval)):
            if not number and kernel is None and not self._is_refuted(interval):
                kernel = self._search(interval, self._turn)
            hurried = self.meter.work >= self.limit or len(self.problem.demand) > LARGE
            if kernel or self.proofs.get(interval) or (number and hurried):
                return kernel
        return None

    def _heuristics(self, interval: int) -> Iterator[Kernel | None]:
        if self.least is None or interval < self.least or self.proofs.get(interval):
            return
        for kernel in iterative.schedules(self._folded, interval, self._recurrence):
            self.meter.work += HEURISTIC_WORK * len(self._folded.demand)
            yield self._unfolded(kernel)

    def _is_refuted(self, interval: int) -> bool:
        if self.least is None or interval < self.least:
            return True
        if interval not in self.proofs:
            self.meter.work += HEURISTIC_WORK * min(
                len(self._folded.demand), unrolled.MOST_OPERATIONS
            )
            refuted = self.algorithm != "list" and unrolled.refutes(
                self._folded, interval, self._recurrence
            )
            self.proofs[interval] = "bound" if refuted else None
        return self.proofs[interval] is not None

    def _search(self, interval: int, work: int, obey: bool = True) -> Kernel | None:
        """Search on for so much work; unless it is to `obey` the rule `legal`, for a refutation."""
        problem, obey = self._reduced, obey and self._folded.legal is not None
        tables = sum(map(len, problem.choices.values())) + len(problem.demand)
        options = interval * (tables + len(problem.capacity))
        search = self._searches.get((interval, obey))
        if search is None:
            affordable = min(MOST_OPTIONS, self.limit - self.meter.work)
            if self.algorithm in ("list", "lppa") or options > affordable or not problem.demand:
                return None
            problem = problem if obey else replace(problem, legal=None)
            search = ModuloSearch(problem, interval, self._components, self.meter)
            self._searches[interval, obey] = search
        kernel = search.resume(min(self.meter.work + work, self.limit, NEVER))
        if search.exhausted and not obey:
            self.proofs[interval] = "search"
            del self._searches[interval, obey]
        elif kernel is None and work >= self._turn and self._does_not_pack(interval, work):
            self.proofs[interval] = "search"
        return self._unfolded(kernel)

    def _does_not_pack(self, interval: int, work: int) -> bool:
        """Search on whether the tables alone fit, which makes all of a kind alike.

        They must also fit if the rows are merged modulo a divisor of the interval. One row counts
        loads exactly, and two or three show what a table such as ``[0, 2]`` must leave unused.
        """
        problem = self._reduced
        if problem.choices and interval not in self._packings:
            self._packings[interval] = [
                ModuloSearch(
                    replace(
                        problem,
                        capacity=[n * interval // rows for n in problem.capacity],
                        arcs=(),
                        legal=None,
                    ),
                    rows,
                    range(len(problem.demand)),
                    self.meter,
                )
                for rows in sorted({*range(1, MOST_MERGED + 1), interval})
                if interval % rows == 0
            ]
        searches = self._packings.get(interval, [])
        share = work // 2 // max(1, len(searches))
        for search in list(searches):
            if search.resume(min(self.meter.work + share, self.limit)):
                searches.remove(search)
            elif search.exhausted:
                return True
        return False

    @cached_property
    def _reduced(self) -> CyclicProblem:
        """The problem without the resources that cannot bind."""
        problem = self._folded
        resources = Resources(problem.capacity, problem.demand, problem.choices)
        return replace(problem, demand=resources.by_operation())

    @cached_property
    def _components(self) -> list[int]:
        return cyclic.recurrences(self._folded)

    def _unfolded(self, kernel: Kernel | None) -> Kernel | None:
        if kernel is None:
            return None
        return kernel._replace(
            choice=self._folding.unfold(kernel.start, kernel.choice, kernel.interval)
        )
