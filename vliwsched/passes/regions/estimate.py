"""A quick lower bound on a trace, which spares most traces a dependence graph."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.passes.regions.bundles import Cost
from vliwsched.passes.regions.trace import Trace
from vliwsched.program.operation import Op


def promises_gain(trace: Trace, limits: Sequence[Cost], must_gain: bool) -> bool:
    """Whether the bounds leave room to keep the limits, or with ``must_gain`` to beat one.

    The bounds count the chains of values and the resources of the whole trace, but not memory.
    Outside loops only the end of the trace is worth the work.
    """
    dialect = trace.cfg.context.dialect
    packets = dialect.counts_packets
    limit = [(cost.packets if packets else cost.cycles) - must_gain for cost in limits]
    if packets and limits[-1].cycles > limits[-1].packets and trace.cfg.depth[trace.head]:
        return True
    ends, used = _bounds(trace)
    busiest = max(
        [-(-n // units) for n, units in zip(used, dialect.capacity, strict=True) if units]
    )
    if max(busiest, ends[-1]) <= limit[-1]:
        return True
    if not (must_gain and trace.cfg.depth[trace.head]):
        return False
    return any(end <= most for end, most in zip(ends[:-1], limit, strict=False))


def _bounds(trace: Trace) -> tuple[list[int], list[int]]:
    """Return the least length up to each exit, and the demand for each resource."""
    dialect = trace.cfg.context.dialect
    latency, forwards, packets = dialect.latency, dialect.forwards, dialect.counts_packets
    used = [0] * len(dialect.capacity)
    made: dict[str, tuple[Op, int]] = {}
    ends: list[int] = []
    last = len(trace.steps) - 1
    deepest = floor = 0
    for s, step in enumerate(trace.steps):
        if not step and s < last:
            continue
        issued, end = [], floor
        for op in step:
            for resource, amount in dialect.demand(op):
                used[resource] += amount
            cycle = floor if op.branch or (op.access and op.access.stores and not packets) else 0
            for name in op.reads:
                if name in made and name not in op.fresh:
                    producer, at = made[name]
                    if op.access and producer.values and name in producer.reads:
                        continue  # an access can pass the increment of its base
                    if packets:
                        at += not forwards(producer, op, name)
                    else:
                        at += latency(producer, op, name)
                    if at > cycle:
                        cycle = at
            issued.append(cycle)
            if cycle > deepest:
                deepest = cycle
            if op.branch:
                end = max(end, cycle)
        for op, cycle in zip(step, issued, strict=True):
            for name in op.writes:
                made[name] = op, cycle
        if s in trace.leaving:
            floor = (max(end, deepest) if s == last else end) + 1
            ends.append(floor)
    if not any(op.branch for op in trace.steps[-1]) and len(ends) > 1:
        ends[-1] = max(deepest + 1, ends[-2])
    return ends, used
