"""Deadline modification: the modified Leung-Palem-Pnueli algorithm (LPPA).

Source: B. Dupont de Dinechin, "Scheduling Monotone Interval Orders on Typed Task Systems",
section 2.1. On any graph, every schedule meets the modified deadlines, so an empty window refutes
the problem. On a monotone interval order with typed units, list scheduling by them meets them all
(Theorem 3).

Where this departs from the paper's text:

- Successors are always the transitive ones, at their longest path. That is the paper's heuristic
  mode, and its theorem needs it too unless the graph is transitively closed.
- One pass reaches the fixpoint (the first speed-up of its conclusion).
- The two dichotomy searches are one descent that skips every date a failed relaxation rules out.

A pass costs O(n) relaxations of O(n + arcs) each, in linear memory; with a `reach`, O(n * reach).
"""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import NEVER, Memory
from vliwsched.scheduling.relaxation import Relaxation
from vliwsched.scheduling.windows import Windows


class Lppa:
    """Tightens windows.

    Attributes:
        reach: How many operations, next in order of deadline, a backward problem keeps. Any number
            gives a valid relaxation; the theorem needs all.
        limit: The meter's reading at which to give up. The windows are then valid but not tight.
    """

    def __init__(self, graph: Graph, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.reach = graph.size
        self.limit = NEVER
        self.changed = False
        self.memory = Memory()
        self._order = self.memory.ints(graph.size)
        self._visited = self.memory.ints(graph.size)  # by falling deadline: reverse topological
        self._count = 0
        self._pushed_to = self.memory.ints(graph.size)  # release dates of the current relaxation,
        self._pushed_in = self.memory.ints(graph.size)  # for the operations that bear its number
        self._trial = 0

    def tighten_both_ways(self, windows: Windows, passes: int) -> bool:
        """Modify deadlines and, on the mirrored problem, release dates, until neither changes.

        Stops after `passes` at most. Returns False if the windows are refuted.
        """
        mirrored = windows.graph.mirrored
        feasible = self.modify_deadlines(windows)
        for _ in range(1, passes):
            if not feasible:
                break
            windows.mirror()
            feasible = self.modify_deadlines(windows)
            if not self.changed:
                break
        if windows.graph.mirrored != mirrored:
            windows.mirror()
        return feasible

    def modify_deadlines(self, windows: Windows) -> bool:
        """Step (ii): lower consistent, open windows to the fixpoint modified deadlines.

        Operations are visited by falling (release date, topological index). Those not yet visited
        are released no later and cannot push the current one earlier, so its backward problem
        needs only the visited ones, whose deadlines are final.

        Returns False if a backward problem has no solution; `Relaxation.explain` then says why.
        """
        order, meter = self._order, windows.graph.meter
        self.memory.copy(order, windows.operations, windows.count)
        self.memory.sort(order, windows.count, windows.release)
        self._count = 0
        self.changed = False
        for at in range(windows.count - 1, -1, -1):
            i = order[at]  # step (1)
            date = windows.consistent_deadline(i) - 1  # step (4), for the successors visited
            if meter.work < self.limit:
                date = self._optimal_backward_date(windows, i, date)  # step (2)
            if date < windows.release[i]:
                windows.deadline[i] = windows.release[i] + 1
                return False
            if date + 1 < windows.deadline[i]:
                windows.deadline[i] = date + 1  # step (3)
                self.changed = True
            self.memory.insert(self._visited, self._count, self._due_after(windows, date), i)
            self._count += 1
        meter.work += 4 * windows.count
        return True

    def _due_after(self, windows: Windows, date: int) -> int:
        """Return how many visited operations have a deadline after `date`."""
        low, high = 0, self._count
        while low < high:
            middle = (low + high) >> 1
            if windows.deadline[self._visited[middle]] > date:
                low = middle + 1
            else:
                high = middle
        return low

    def _optimal_backward_date(self, windows: Windows, i: int, date: int) -> int:
        """Solve the backward problem B(O_i, S_i): the latest start of `i`, from `date` down."""
        while date >= windows.release[i]:
            earlier = self._try_date(windows, i, date)
            if not earlier:
                break
            date -= earlier
        return date

    def _try_date(self, windows: Windows, i: int, date: int) -> int:
        """Solve the relaxation with `i` at `date`: 0 if feasible, else how much earlier to try.

        Rising deadlines are a topological order, so one scan both turns the paths from `i` into
        release dates and places the operations. Starting `i` a cycle earlier can cut the lateness
        by at most one cycle, so the lateness is a safe step.
        """
        relaxation, release, deadline = self.relaxation, windows.release, windows.deadline
        top, bottom = self._count, 0
        if self._count > self.reach:
            middle = self._due_after(windows, date)
            top = min(self._count, middle + (self.reach >> 2))
            bottom = max(0, top - self.reach)
        self._trial += 1
        relaxation.clear(windows.graph.mirrored)
        relaxation.place(i, date, date + 1)
        steps = top - bottom + self._push_successors(windows, i, date)
        for at in range(top - 1, bottom - 1, -1):
            j = self._visited[at]
            if self._pushed_in[j] == self._trial:
                steps += self._push_successors(windows, j, self._pushed_to[j])
                relaxation.place(j, self._pushed_to[j], deadline[j])
            else:
                relaxation.place(j, release[j], deadline[j])
        windows.graph.meter.work += steps
        relaxation.finish()
        if not relaxation.lateness or windows.graph.tables is not None:
            return relaxation.lateness
        return max(relaxation.lateness, self._way_out(windows, date, bottom, top))

    def _push_successors(self, windows: Windows, i: int, date: int) -> int:
        """Delay the successors of `i`, which starts no sooner than `date`. Returns the work."""
        graph, pushed_to, pushed_in = windows.graph, self._pushed_to, self._pushed_in
        steps = 0
        arc = graph.first_out[i]
        while arc:
            j = graph.head[arc]
            if date + graph.lag[arc] > (
                pushed_to[j] if pushed_in[j] == self._trial else windows.release[j]
            ):
                pushed_to[j] = date + graph.lag[arc]
                pushed_in[j] = self._trial
            arc = graph.next_out[arc]
            steps += 1
        return steps >> 1

    def _way_out(self, windows: Windows, date: int, bottom: int, top: int) -> int:
        """Return the least step back that lets anything leave the overloaded interval."""
        relaxation = self.relaxation
        if date >= relaxation.first:
            return date - relaxation.first + 1
        step = NEVER
        for at in range(top - 1, bottom - 1, -1):
            j = self._visited[at]
            if windows.deadline[j] > relaxation.end:
                break
            if (
                self._pushed_in[j] == self._trial
                and windows.release[j] < relaxation.first <= self._pushed_to[j]
                and windows.graph.amount_of(j, relaxation.resource)
            ):
                step = min(step, self._pushed_to[j] - relaxation.first + 1)
        return step
