"""What bundles cost, and whether the machine can run them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op


class Cost(NamedTuple):
    """What a path takes."""

    cycles: int
    packets: int
    """Zero where only cycles count."""

    def plus(self, other: Cost) -> Cost:
        """Return the cost of both paths, one after the other."""
        return Cost(self.cycles + other.cycles, self.packets + other.packets)

    def within(self, limit: Cost) -> bool:
        """Whether it takes no more of anything."""
        return self.cycles <= limit.cycles and self.packets <= limit.packets


NOTHING = Cost(0, 0)


def cost(dialect: Dialect, bundles: Sequence[Bundle]) -> Cost:
    """Return what a block's bundles take."""
    packets = sum(map(bool, bundles)) if dialect.counts_packets else 0
    return Cost(len(bundles), packets)


def with_branches(bundles: list[Bundle], change: Callable[[Op], Op | None]) -> list[Bundle]:
    """Return the bundles with each branch changed, or removed for None."""
    last = max(cycle for cycle, bundle in enumerate(bundles) if bundle)
    ops = [change(op) if op.branch else op for op in bundles[last]]
    return [*bundles[:last], [op for op in ops if op], *bundles[last + 1 :]]


def parted(dialect: Dialect, bundle: Bundle) -> list[Bundle]:
    """Return a bundle's other operations and then its branches, if that means the same."""
    others = [op for op in bundle if not op.branch]
    if not others:
        return [bundle]
    written = {name for op in others for name in op.writes}
    branches = []
    for op in bundle:
        if op.branch:
            stale = (
                [name for name in op.reads if name not in op.bypassed] if op.bypassed else op.reads
            )
            alone = dialect.with_bypass(op, ()) if op.bypassed else op
            if alone is None or op.access or not written.isdisjoint((*stale, *op.writes)):
                return [bundle]
            branches.append(alone)
    return [others, branches]


def lasting(op: Op, dialect: Dialect) -> int:
    """For how many more cycles a store is on its way, or a unit stays taken."""
    machine = dialect.machine
    if machine.interlocks:
        return 0
    hold = machine.hold(op) if machine.blocks_units else None
    stores = max(dialect.store_lags(op)) - 1 if op.access and op.access.stores else 0
    return max(stores, hold[1] if hold else 0)


def fits(dialect: Dialect, bundle: Bundle) -> bool:
    """Whether the machine can issue these operations together."""
    room = list(dialect.capacity)
    for op in bundle:
        for resource, amount in dialect.demand(op):
            room[resource] -= amount
    return min(room) >= 0 and not dialect.broken_rule(bundle)


def retimed(dialect: Dialect, bundles: Sequence[Bundle]) -> list[Bundle]:
    """Return the same packets with exactly the stalls that an interlocked machine adds."""
    timed: list[Bundle] = []
    slow: dict[str, tuple[Op, int]] = {}
    for bundle in filter(None, bundles):
        cycle = len(timed)
        for op in bundle:
            for name in op.reads:
                if name in slow and name not in op.bypassed:
                    producer, issued = slow[name]
                    cycle = max(cycle, issued + dialect.latency(producer, op, name))
        timed += [[] for _ in range(cycle - len(timed))]
        timed.append(bundle)
        for op in bundle:
            for name in op.writes:
                if dialect.machine.latency(op) > 1:
                    slow[name] = op, cycle
                elif op.guard is None:
                    slow.pop(name, None)
    return timed
