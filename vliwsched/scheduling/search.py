"""Exact search: branch and bound over the cycles in order, with the LPPA as its propagator."""

from __future__ import annotations

from vliwsched.scheduling.branching import Node
from vliwsched.scheduling.bundle import Bundle
from vliwsched.scheduling.lppa import Lppa
from vliwsched.scheduling.objective import Objective
from vliwsched.scheduling.paths import Paths
from vliwsched.scheduling.primitives import NEVER, Memory
from vliwsched.scheduling.windows import Windows

MOST_WINDOWS = 1_000_000
"""Each level keeps all windows, so a search on a budget stops at so many. This and the next two are
caps that bound the memory."""
MOST_FAILURES = 200_000  # remembered at a time
MOST_FAILURES_ALIKE = 8  # remembered for one set of placed operations


class Search:
    """Looks for a schedule within the windows, in their direction of time, and can be resumed.

    It remembers each dead end: the operations placed, the cycle reached, the results still in
    flight and the units still booked. Having placed the same operations, or fewer, no sooner is a
    dead end too.
    """

    def __init__(
        self, windows: Windows, lppa: Lppa, bundle: Bundle, objective: Objective, passes: int
    ) -> None:
        """`passes` of deadline modification, alternately each way, run at each node."""
        self.graph = windows.graph
        self.lppa = lppa
        self.bundle = bundle = bundle if self.graph.tables is None else bundle.fresh()
        self.objective = objective
        self.passes = passes
        self.paths = Paths(self.graph)
        self.memory = Memory()
        self.start = self.memory.ints(self.graph.size)
        for i in range(self.graph.size):
            self.start[i] = NEVER
        self._nodes = [Node(windows.copy(), bundle, self.paths)]
        self._node(0).begin()
        self._depth = 0
        self._failures: dict[int, list[list[int]]] = {}
        self.refuted = False

    def resume(self, limit: int) -> bool:
        """Search until the meter reads `limit`. True once a schedule is found or all `refuted`."""
        deepest = NEVER if self.lppa.limit == NEVER else MOST_WINDOWS // self.graph.size
        while self.graph.meter.work < limit and self._depth < deepest:
            node = self._node(self._depth)
            if node.advance(self.start):
                if self.bundle.count == node.windows.count:
                    self._offer()
                    return True
                self._descend(node)
            elif node.exhausted:
                if not self._depth:
                    self.refuted = True
                    return True
                self._remember(node)
                self._depth -= 1
        return False

    def _node(self, depth: int) -> Node:
        if depth == len(self._nodes):
            self._nodes.append(Node(Windows(self.graph), self.bundle, self.paths))
        return self._nodes[depth]

    def _offer(self) -> None:
        if self.graph.mirrored:
            for i in range(self.graph.size):
                self.start[i] = -self.start[i]
        self.objective.offer(self.start, self.bundle.choice)

    def _descend(self, node: Node) -> None:
        """Close the node's cycle, and go on to the next unless what remains is refuted."""
        child = self._node(self._depth + 1)
        self._close_cycle(node, child)
        windows = child.windows
        if not windows.all_open() or self._is_dead_end(child):
            return
        relaxation = self.lppa.relaxation
        if self.graph.tables is not None:
            relaxation.booked = self.bundle.booked_from(child.since)
        feasible = not relaxation.solve(windows)
        if feasible and self.passes and not self.lppa.tighten_both_ways(windows, self.passes):
            self._remember(child)
        elif feasible:
            child.begin()
            self._depth += 1
        relaxation.booked.clear()

    def _close_cycle(self, node: Node, child: Node) -> None:
        windows = child.windows
        windows.assign(node.windows)
        child.since = node.cycle + 1
        child.placed = node.placed
        windows.count = 0
        for i in node.windows.operations[: node.windows.count]:
            if self.start[i] == NEVER:
                windows.release[i] = max(windows.release[i], child.since)
                windows.operations[windows.count] = i
                windows.count += 1
            else:
                windows.deadline[i] = child.since
                child.placed |= _bit(i)
        windows.consistent_release_dates()
        self.graph.meter.work += 32 + windows.count

    def _remember(self, node: Node) -> None:
        """Store a dead end as its cycle, then pairs of an operation and the date it waits for.

        A negative number in the operation's place is -1 less a key of `Bundle.booked`.
        """
        graph = self.graph
        failure = [node.since]
        if graph.tables is not None:
            for resource, cycle, amount in self.bundle.booked_from(node.since):
                failure += [-1 - cycle * graph.resources - resource, amount]
        for j in node.windows.operations[: node.windows.count]:
            ready = node.since
            arc = graph.first_in[j]
            while arc:
                if self.start[graph.tail[arc]] != NEVER:
                    ready = max(ready, self.start[graph.tail[arc]] + graph.lag[arc])
                arc = graph.next_in[arc]
            if ready > node.since:
                failure.append(j)
                failure.append(ready)
        graph.meter.work += 32 + 2 * node.windows.count
        if len(self._failures) >= MOST_FAILURES:
            self._failures.clear()
        alike = self._failures.setdefault(node.placed, [])
        alike.append(failure)
        del alike[:-MOST_FAILURES_ALIKE]

    def _is_dead_end(self, node: Node) -> bool:
        """Whether the search has failed with these operations placed, or even with one more."""
        if self._has_failed(node, node.placed):
            return True
        for i in node.windows.operations[: node.windows.count]:
            if node.windows.release[i] == node.since:
                self.graph.meter.work += 4
                if self._has_failed(node, node.placed | _bit(i)):
                    return True
        return False

    def _has_failed(self, node: Node, placed: int) -> bool:
        for failure in self._failures.get(placed, ()):
            if node.since >= failure[0]:
                at = 1
                while at < len(failure) and self._no_freer(node, failure[at], failure[at + 1]):
                    at += 2
                if at == len(failure):
                    return True
        return False

    def _no_freer(self, node: Node, what: int, least: int) -> bool:
        if what >= 0:
            return node.windows.release[what] >= least
        past = -1 - what < node.since * self.graph.resources
        return past or self.bundle.taken(-1 - what) >= least


def _bit(i: int) -> int:
    """Return the set of `i` alone, as a Python integer also when compiled."""
    return 1 << i
