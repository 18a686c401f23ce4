"""The lags that no arc states, because they depend on the schedule; and the search over them.

A result that a loop carries to its next turn needs a lag that depends on the loop's length. A
result with a bypass may be read in its own bundle or once it has landed, but not in between. The
schedulers know neither rule. Where a schedule breaks one, there are two ways to mend it, and each
is a problem that they can solve.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Final, NamedTuple

from vliwsched.analysis.dependences import CONTROL
from vliwsched.passes.dag import Dag
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.support.budget import Budget
from vliwsched.support.classes import replace

ROUNDS: Final = 4
"""How often a dive mends all the conflicts that it sees. A cap that bounds the work."""

Lag = tuple[int, int, int]
"""(producer, consumer, cycles), between tasks."""
Solver = Callable[[Dag, Problem], Solution]


class Terms(NamedTuple):
    """What a block's edges ask of its tasks, and how conflicts have been settled."""

    release: Mapping[int, int] = {}
    rooms: Mapping[int, int] = {}
    """The cycles that a task needs from its own to the block's end."""
    carried: tuple[Lag, ...] = ()
    """From one turn of a loop to the next."""
    tail: int = 0
    apart: tuple[Lag, ...] = ()
    tied: tuple[Lag, ...] = ()
    """These share a bundle."""

    def applied_to(self, problem: Problem) -> Problem:
        """Return a problem with the release dates and all that arcs can state."""
        last, slack = len(problem.demand) - 1, 1 + self.tail
        arcs = [(task, last, room - slack) for task, room in self.rooms.items() if room > slack]
        if not (arcs or self.apart or self.release):
            return problem
        release = problem.release
        if self.release:
            given = release or [0] * (last + 1)
            release = [max(at, self.release.get(task, 0)) for task, at in enumerate(given)]
        return replace(problem, arcs=[*problem.arcs, *arcs, *self.apart], release=release)

    def too_late(self, start: list[int]) -> list[Lag]:
        """List the carried results that miss the next turn."""
        length = start[-1] + 1 + self.tail
        return [(i, j, lag) for i, j, lag in self.carried if length - start[i] + start[j] < lag]


class Conflicts:
    """Solves one problem under various `Terms`."""

    def __init__(self, dag: Dag, problem: Problem, solver: Solver) -> None:
        self.dag, self.problem, self.solver = dag, problem, solver
        pairs = {(dag.task_of[i], dag.task_of[j], lag) for i, j, lag in dag.graph.gaps}
        self.gaps = sorted(gap for gap in pairs if gap[0] != gap[1])

    def too_close(self, start: list[int]) -> list[Lag]:
        """List the results that are read after their own bundle, and before they have landed."""
        return [(i, j, lag) for i, j, lag in self.gaps if 0 < start[j] - start[i] < lag]

    def solve(self, terms: Terms) -> Solution | None:
        """Return the answer; None if the tasks that are tied can share no bundle."""
        problem = terms.applied_to(self.problem)
        if not terms.tied:
            return self.solver(self.dag, problem)
        nodes = self.dag.tasks
        arcs = [(nodes[i][0], nodes[j][0], lag, CONTROL) for i, j, lag in problem.arcs]
        arcs += [(nodes[j][0], nodes[i][0], 0, CONTROL) for i, j, _ in terms.tied]
        arcs += [(a, b, 0, CONTROL) for own in nodes for a in own for b in own if a != b]
        dag = Dag(self.dag.graph, self.dag.dialect, arcs)
        merged = [dag.task_of[own[0]] for own in nodes]
        if not dag.consistent or not all(self._fits(dag, merged[i]) for i, _, _ in terms.tied):
            return None
        release = [0] * len(dag.tasks)
        deadline: list[int | None] = [None] * len(dag.tasks)
        for task, new in enumerate(merged):
            release[new] = max(release[new], problem.release[task] if problem.release else 0)
            if problem.deadline and (due := problem.deadline[task]) is not None:
                deadline[new] = min(due, deadline[new] or due)
        joined = replace(dag.problem(release, (), deadline), legal=problem.legal and dag.legal)
        solution = self.solver(dag, joined)
        start = solution.start
        return replace(solution, start=start and [start[new] for new in merged])

    def _fits(self, dag: Dag, task: int) -> bool:
        capacity = self.problem.capacity
        within = all(amount <= capacity[resource] for resource, amount in dag.demand[task])
        return within and (self.problem.legal is None or dag.legal([task]))

    def dives(self, terms: Terms, first: list[int]) -> Iterator[list[int]]:
        """Yield schedules that come of mending every conflict of a kind in the same way."""
        ties = (False, True) if self.gaps else (False,)
        for delay, tie in product((False, True) if terms.carried else (False,), ties):
            now, start = terms, first
            for _ in range(ROUNDS):
                late, close = now.too_late(start), self.too_close(start)
                if not (late or close):
                    break
                for lag in late:
                    now = _mend_late(now, start, lag)[0 if delay else -1]
                tied = self._tied(now, close) if tie else ()
                apart = [gap for gap in close if gap not in tied]
                solution = self.solve(now._replace(tied=tied, apart=(*now.apart, *apart)))
                if solution is None:
                    tied, apart = now.tied, close
                    solution = self.solve(now._replace(apart=(*now.apart, *apart)))
                if solution is None or solution.start is None:
                    break
                now, start = now._replace(tied=tied, apart=(*now.apart, *apart)), solution.start
                yield start

    def _tied(self, terms: Terms, close: list[Lag]) -> tuple[Lag, ...]:
        """Tie as many more pairs as the rules of a bundle allow, each group taken by itself."""
        groups: dict[int, list[int]] = {}
        tied = []
        for gap in (*terms.tied, *close):
            group = sorted({task for end in gap[:2] for task in groups.get(end, [end])})
            ops = [self.dag.graph.op(node) for task in group for node in self.dag.tasks[task]]
            allowed = self.problem.legal is None or self.dag.legal(group)
            if allowed and self.dag.graph.timing.least_cycles(ops) <= 1:
                groups |= dict.fromkeys(group, group)
                tied.append(gap)
        return tuple(tied)

    def search(
        self,
        terms: Terms,
        relaxed: Solution,
        best: tuple[int, list[int]],
        cycles: Callable[[list[int]], int | None],
        budget: Budget,
    ) -> Solution:
        """Branch and bound over the conflicts of ``relaxed``, which is the answer for ``terms``.

        ``cycles`` gives what a schedule really takes, or None if the machine cannot run it.
        ``best`` is a schedule to beat, after its cycles.
        """
        open_bounds = []
        pending = [(terms, relaxed)]
        while pending:
            terms, solution = pending.pop()
            start, bound = solution.start, solution.bound
            assert start is not None and bound is not None
            if bound >= best[0]:
                continue
            if (taken := cycles(start)) is not None and taken < best[0]:
                best = taken, start
            branches = self._branches(terms, start) if budget and bound < best[0] else []
            open_bounds += [bound] * (not branches)
            for branch in branches:
                budget.spend()
                if answer := self.solve(branch):
                    if answer.start is None:
                        open_bounds.append(bound)
                    else:
                        pending.append((branch, answer))
        assert relaxed.bound is not None
        value, start = best
        bound = max(relaxed.bound, min([value, *open_bounds]))
        proof = None if bound < value else "bound" if bound == relaxed.bound else "search"
        limit = relaxed.limit if bound == relaxed.bound else None
        optimal = bound == value
        return replace(
            relaxed,
            start=start,
            value=value,
            bound=bound,
            optimal=optimal,
            proof=proof,
            limit=limit,
        )

    def _branches(self, terms: Terms, start: list[int]) -> list[Terms]:
        for lag in terms.too_late(start):
            return _mend_late(terms, start, lag)
        for gap in self.too_close(start):
            return [
                terms._replace(apart=(*terms.apart, gap)),
                terms._replace(tied=(*terms.tied, gap)),
            ]
        return []


def _mend_late(terms: Terms, start: list[int], carried: Lag) -> list[Terms]:
    """The consumer starts later than it does now, or the producer stays further from the end."""
    i, j, lag = carried
    release = max(start[j] + 1, terms.release.get(j, 0))
    branches = [terms._replace(release={**terms.release, j: release})]
    if i != len(start) - 1:
        room = max(lag - start[j], terms.rooms.get(i, 1))
        branches.append(terms._replace(rooms={**terms.rooms, i: room}))
    return branches
