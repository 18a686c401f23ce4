"""On a machine with exposed latencies: is each result waited for, along every path?

Each block is checked once by itself. Then every operation that is still in flight at a block's end
is followed into the successors until it has landed, so short blocks and loops need no fixpoint.
"""

from __future__ import annotations

from collections import Counter

from vliwsched.check.fault import Fault, cite, quote
from vliwsched.check.flow import Flow
from vliwsched.check.machine import overflow
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle, Function
from vliwsched.program.operation import Op, is_stale

_Flight = tuple[Op, int, int, tuple[str, ...]]
"""An operation, its cycle, the cycle from which nothing waits for it, and what it writes."""


def timing_faults(function: Function, flow: Flow, dialect: Dialect) -> list[Fault]:
    """Check latencies, the order of writes, and units that stay busy."""
    machine = dialect.machine
    if machine.interlocks or machine.longest_latency == 1:
        return []
    return _Timing(function, flow, dialect).check()


class _Timing:
    def __init__(self, function: Function, flow: Flow, dialect: Dialect) -> None:
        self.blocks = function.blocks
        self.dialect = dialect
        self.machine = machine = dialect.machine
        self.flow = flow
        self.faults: dict[Fault, None] = {}
        self.blocking = machine.blocks_units
        self._spans: dict[tuple[int, str], int] = {}

    def check(self) -> list[Fault]:
        pending: list[tuple[int, tuple[_Flight, ...]]] = []
        for i in range(len(self.blocks)):
            pending += self._leave(i, self._scan(i, [], True))
        seen = set()
        while pending:
            arrival = pending.pop()
            if arrival not in seen:
                seen.add(arrival)
                i, flights = arrival
                pending += self._leave(i, self._scan(i, list(flights), False))
        return list(self.faults)

    def _scan(self, i: int, flights: list[_Flight], whole: bool) -> list[_Flight]:
        """Check a block against ``flights``, and if ``whole`` against its own operations."""
        spans = self._spans
        for cycle, bundle in enumerate(self.blocks[i].bundles):
            if not bundle:
                continue
            if flights:
                flights = [flight for flight in flights if flight[2] > cycle]
                for producer, issued, _, results in flights:
                    for op in bundle:
                        for name in results:
                            if name in op.reads or name in op.writes:
                                self._check_pair(producer, op, name, cycle - issued)
            if self.blocking and (flights or whole):
                self._check_units(bundle, flights, cycle)
            if not (flights or whole):
                break
            for op in bundle:
                span = spans.get((op.cluster, op.kind)) or self._span(op)
                if span > 1 and (whole or (self.blocking and self.dialect.table(op))):
                    flights.append((op, cycle, cycle + span, _results(op, bundle)))
        return flights

    def _span(self, op: Op) -> int:
        held = [1 + cycle for _, cycle, _ in self.dialect.table(op)]
        own = dict(self.machine.clusters[op.cluster].classes[op.kind].latency_of).values()
        span = max(self.machine.latency(op), 1, *held, *own)
        self._spans[op.cluster, op.kind] = span
        return span

    def _check_pair(self, producer: Op, op: Op, name: str, distance: int) -> None:
        if name in op.reads and not is_stale(op, name):
            latency = self.dialect.latency(producer, op, name)
            if distance < latency:
                message = f"reads {name} {_cycles(distance)} after {cite(producer)}"
                self._report(op, f"{message}, whose latency is {latency}")
        if name in op.writes and distance < (lag := self.machine.overwrite_lag(producer, op, name)):
            message = f"writes {name} {_cycles(distance)} after {cite(producer)}"
            self._report(op, f"{message}; it must wait {lag} for the writes to land in order")

    def _check_units(self, bundle: Bundle, flights: list[_Flight], cycle: int) -> None:
        held: dict[int, int] = {}
        for producer, issued, _, _ in flights:
            for resource, later, amount in self.dialect.table(producer):
                if issued + later == cycle:
                    held[resource] = held.get(resource, 0) + amount
        if fault := overflow(bundle, self.dialect, held) if held else None:
            self.faults[fault] = None
        booked: Counter[tuple[int, int]] = Counter()
        for op, issued in (*(flight[:2] for flight in flights), *((op, cycle) for op in bundle)):
            for resource, later, amount in self.dialect.table(op):
                booked[resource, issued + later] += amount
                name, capacity = self.dialect.resources[resource]
                if booked[resource, issued + later] > capacity and issued == cycle and not fault:
                    self._report(op, f"finds '{name}' taken {_cycles(later)} after its issue")

    def _leave(self, i: int, flights: list[_Flight]) -> list[tuple[int, tuple[_Flight, ...]]]:
        """Check what is in flight at a block's end, and return where to follow it."""
        length = len(self.blocks[i].bundles)
        left = [(op, at - length, end - length, rs) for op, at, end, rs in flights if end > length]
        if not left:
            return []
        flow = self.flow
        if i in flow.hands_over:
            branches = flow.function.blocks[i].branches
            way = cite(branches[-1]) if branches else "the end of the code"
            for op, issued, _, results in left:
                late = (self.machine.latency_of(op, name) > -issued for name in results)
                if not op.branch and any(late):
                    self._report(op, f"is still in flight when control leaves by {way}")
            if i in flow.calls:
                return []
        # Busy units add up, so their operations travel together; results are followed singly.
        groups = [tuple(left)] if self.blocking else [(flight,) for flight in left]
        return [(successor, group) for successor in flow.blocks_after(i) for group in groups]

    def _report(self, op: Op, message: str) -> None:
        self.faults[Fault(op.line, f"{quote(op)} {message}")] = None


def _results(op: Op, bundle: Bundle) -> tuple[str, ...]:
    """Return what ``op`` writes, without what it yields to another operation of its bundle."""
    if not op.yields:
        return op.writes
    position = bundle.index(op)
    winners = [o for k, o in enumerate(bundle) if not o.yields or k > position]
    return tuple(name for name in op.writes if not any(name in o.writes for o in winners))


def _cycles(count: int) -> str:
    return f"{count} cycle{'s' * (count != 1)}"
