"""When the registers of a modulo schedule are in use, as masks of cycles.

Bit t says that a register holds a value from cycle t to the next. The lowest bits are the unrolled
kernel, a ring. Two things last longer than they do there, and get further bits: a value that the
first iterations read is in its register from the loop's entry, and one that an exit hands out stays
there to the end of the epilogue.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.passes.loops.body import Node, Value, node_of
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.webs import Web

ALWAYS = -1
"""The mask of a register that is never free."""


class _Window:
    """Some cycles of the prologue, or of the epilogue of ``exit`` in iteration 0."""

    def __init__(self, first: int, end: int, exit: Node | None, shift: int) -> None:
        self.first = first
        self.end = end
        self.exit = exit
        self.shift = shift
        """Iteration 0 has the registers that this iteration has in the kernel."""


class Lifetimes:
    """The lifetimes of one schedule."""

    def __init__(self, graph: LoopGraph, interval: int, start: Sequence[int]) -> None:
        self.graph, self.interval, self.start = graph, interval, start
        self._needed = {value: self._last_need(value) for value in graph.uses}
        self._fed = {
            graph.body.nodes[f.consumer].sources[f.register].value
            for f in graph.flows
            if f.has_gap and start[f.consumer] + f.distance * interval == start[f.producer]
        }
        """The values whose bypass hides what their register held from their whole bundle."""
        self._copies = {web: self._least_copies(web) for web in graph.webs}
        self.unroll = max(self._copies.values(), default=1)
        """How often the kernel is unrolled. Under a count it is a power of two."""
        if graph.body.trace.hardware:
            self.unroll = 1 << (self.unroll - 1).bit_length()
        self._windows = self._find_windows()

    def masks(self, web: Web) -> list[list[int]]:
        """For each copy of a web, the mask of each of its registers."""
        least = self._copies[web]
        copies = next(k for k in range(least, self.unroll + 1) if self.unroll % k == 0)
        masks = [[0] * len(web.lanes) for _ in range(copies)]
        for n, lane in enumerate(web.lanes):
            for value in lane:
                if value.step or value not in self._needed or value in self.graph.in_flight:
                    uses = [(iteration, ALWAYS) for iteration in range(copies)]
                else:
                    uses = self._instances(value)
                for iteration, mask in uses:
                    masks[(iteration + web.phase[value]) % copies][n] |= mask
        return masks

    def _first(self, value: Value) -> int:
        issue = self.start[node_of(value).index] - (value in self._fed)
        return issue + self.graph.in_flight.get(value, 0)

    def _last_need(self, value: Value) -> int:
        start, interval = self.start, self.interval
        ends = (
            start[n.index] + d * interval + (leaves or self.graph.timing.anti_lag(n.op))
            for n, d, leaves in self.graph.uses[value]
        )
        return max(start[node_of(value).index] + 1, max(ends, default=0))

    def _least_copies(self, web: Web) -> int:
        least = self.graph.least_copies[web]
        for lane in web.lanes if web.rotates and web.lanes[0][0] in self._needed else ():
            first = self._first(lane[0])
            for value in lane:
                lead = web.phase[value] - web.phase[lane[0]]
                least = max(least, -((first - self._needed[value]) // self.interval) - lead)
        return least

    def _find_windows(self) -> list[_Window]:
        graph, start, interval = self.graph, self.start, self.interval
        carried = (start[node_of(value).index] for value in graph.depths)
        windows = []
        if (end := max(carried, default=0) - interval) > -1:
            entries = self.unroll if graph.body.trace.hardware else 1
            windows += [_Window(-1, end, None, -peeled) for peeled in range(entries)]
        for exit in graph.body.exits:
            if exit.outs:
                drained = max(t - interval * (i > exit.index) for i, t in enumerate(start))
                first = start[exit.index]
                windows += [_Window(first, drained + 1, exit, k) for k in range(self.unroll)]
        return windows

    def _instances(self, value: Value) -> list[tuple[int, int]]:
        """List masks, each with an iteration of the kernel whose register it is."""
        interval, node, length = self.interval, node_of(value), self.interval * self.unroll
        first = self._first(value)
        last = max(
            self._needed[value], self.start[node.index] + self.graph.timing.exposed_latency(node.op)
        )
        bits, full = (1 << min(last - first, length)) - 1, (1 << length) - 1
        found = []
        for i in range(self.unroll):
            mask = bits << (first + i * interval) % length
            found.append((i, (mask | mask >> length) & full))
        base = length
        handed: dict[Node, list[int]] = {}
        for reader, distance, leaves in self.graph.uses[value]:
            if leaves:
                handed.setdefault(reader, []).append(-distance)
        for window in self._windows:
            for i, begin, end in self._spans(value, first, last, window, handed):
                begin, end = max(begin, window.first), min(end, window.end)
                if begin < end:
                    mask = (1 << end - begin) - 1 << base + begin - window.first
                    found.append((i + window.shift, mask))
            base += window.end - window.first
        return found

    def _spans(
        self, value: Value, first: int, last: int, window: _Window, handed: dict[Node, list[int]]
    ) -> list[tuple[int, int, int]]:
        """List the iterations of a value that a window may see, each with its cycles.

        ``handed`` has the iterations that each exit hands out.
        """
        interval, exit = self.interval, window.exit
        if exit is None:
            own = range(
                -self.graph.depths.get(value, 0), max(0, -((first - window.end) // interval))
            )
            return [(i, first + i * interval if i >= 0 else -1, last + i * interval) for i in own]
        kept = handed.get(exit, [])
        spans = [(i, first + i * interval, window.end) for i in kept]
        for i in range(
            (window.first - last) // interval + 1, int(node_of(value).index <= exit.index)
        ):
            if i not in kept:
                spans.append((i, first + i * interval, last + i * interval))
        return spans
