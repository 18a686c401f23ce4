"""The cycles in which an in-order core issues instructions that no text has bundled."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from vliwsched.machine.model import Machine
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import signed


def issue_in_order(ops: Sequence[Op], machine: Machine) -> list[Bundle]:
    """Give each operation the first cycle, not before its predecessor's, in which it can go.

    The bundles mean what the sequence means: none holds an operation that needs another's result.
    """
    bundles: list[Bundle] = []
    written: dict[str, list[tuple[int, Op]]] = {}
    taken: Counter[tuple[int, int]] = Counter()
    cycle = 0
    for op in ops:
        if op.access and bundles and any(_follows_store(other, op) for other in bundles[-1]):
            cycle += 1
        for register in op.reads:
            for issued, producer in written.get(register, ()):
                cycle = max(cycle, issued + max(1, machine.latency(producer, op)))
        for register in (*op.writes, *op.sticky):
            for issued, producer in written.get(register, ()):
                if register in op.writes or register in producer.writes:
                    cycle = max(cycle, issued + machine.overwrite_lag(producer, op))
        demand = machine.demand(op)
        while any(
            taken[cycle, k] and taken[cycle, k] + amount > machine.resources[k].capacity
            for k, amount in demand
        ):
            cycle += 1
        for k, amount in demand:
            taken[cycle, k] += amount
        if hold := machine.hold(op):
            taken.update((cycle + later, hold[0]) for later in range(1, hold[1] + 1))
        for register in (*op.writes, *op.sticky):
            recent = [w for w in written.get(register, ()) if w[0] + machine.latency(w[1]) > cycle]
            replaces = register in op.writes and op.guard is None
            written[register] = [(cycle, op)] if replaces else [*recent, (cycle, op)]
        bundles += [[] for _ in range(cycle + 1 - len(bundles))]
        bundles[cycle].append(op)
    return bundles


def _follows_store(earlier: Op, later: Op) -> bool:
    """Whether ``later`` may touch what ``earlier``, of the same cycle, stores."""
    first, second = earlier.access, later.access
    if not (first and second and first.stores):
        return False
    if first.address is None or second.address is None or first.address[:2] != second.address[:2]:
        return True
    return -first.size < signed(first.address.constant - second.address.constant) < second.size
