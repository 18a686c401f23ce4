"""The one account of a machine's time, for exposed and interlocked pipelines alike.

It answers two questions: how many cycles from this result to that operand, and which resources an
operation takes in which cycles. The scheduler, the pipeliner and the simulator ask nothing else
about time. The checker reads the same machine with code of its own.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Final

from vliwsched.machine.model import Demand
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Op, is_stale
from vliwsched.program.rules import Rules
from vliwsched.scheduling.problem import Table
from vliwsched.scheduling.tables import last_cycle

UNIT: Final = "<unit>"
"""Stands among registers for the units that an operation holds after its own cycle."""
_numbers: Final = count(1)


def results(op: Op) -> tuple[str, ...]:
    """What ``op`` can leave in flight. Where addresses are not followed, memory is one register."""
    return (*op.writes, MEMORY) if op.access and op.access.stores else op.writes


def touched(op: Op) -> tuple[str, ...]:
    """What ``op`` may have to wait for."""
    return (*op.reads, *op.writes, MEMORY) if op.access else op.reads + op.writes


def _only_writes(op: Op, register: str) -> bool:
    return len(op.writes) == 1 and op.writes[0] == register


class Timing:
    """The latencies and reservations of one instruction set on one machine."""

    def __init__(self, rules: Rules) -> None:
        machine = rules.machine
        self.rules = rules
        self._number = next(_numbers)
        self.exposed = not machine.interlocks
        """Whether code must wait for results by itself."""
        self.stall = rules.longest_stall
        """The most cycles by which a `latency` exceeds the `true_latency`."""
        self.longest = rules.longest_latency + self.stall
        """No result takes longer, and no unit is held longer."""
        self.horizon = self.longest - 1 if self.exposed else 0
        """No result has to be waited for this many cycles after its block's end."""
        self.has_delay_slots = rules.has_delay_slots
        self.exact = machine.exact_latencies
        """Whether a read may see the old value of a register whose write is in flight."""
        self.has_bypasses = rules.has_bypasses
        self.has_slow_stores = "store" in machine.classes and machine.has_latency("store")
        self._writers: dict[str, list[Op]] = {}
        self.capacity = rules.capacity
        self.has_tables = machine.blocks_units
        """Whether any operation has `choices`."""
        self.has_only_stalls = not (self.exposed or self.has_tables or self.has_delay_slots)
        """Whether all that time can do to valid bundles is to make one wait for its operands."""

    def latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """The cycles until a later bundle may read a register. ``result`` is the producer's name
        for it, if that differs."""
        rules = self.rules
        if not (self.stall or consumer.delay) and self.landing(producer) == 1:
            return 1
        stall = self.stall and rules.stall(producer, consumer, register, result)
        minds = stall and rules.minds_stalls(producer) and rules.minds_stalls(consumer)
        return rules.latency(producer, consumer, register, result) + (stall if minds else 0)

    def true_latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """As `latency`, without a stall of the whole machine, which only costs time."""
        return self.rules.latency(producer, consumer, register, result)

    def forwards(self, producer: Op, consumer: Op, register: str) -> bool:
        """Whether a bypass lets the producer's own bundle read a register."""
        return self.rules.forwards(producer, consumer, register)

    def landing(self, producer: Op, register: str = "") -> int:
        """The cycles until anything may read a result; by default, all of them."""
        if producer.timed_for != self._number:
            self._adopt(producer)
        if not producer.landing:
            producer.landing = self.rules.landing(producer)
        if register and producer.landing > 1 and not _only_writes(producer, register):
            return self.rules.landing(producer, register)
        return producer.landing

    def overwrite_lag(self, older: Op, newer: Op, register: str = "") -> int:
        """The distance at which two writes to a register land in order."""
        if not newer.delay and (not self.exposed or self.landing(older) == 1):
            return 1
        return self.rules.machine.overwrite_lag(older, newer, register)

    def store_lags(self, store: Op) -> tuple[int, int]:
        """The distances to a load, and to a store, of the same bytes."""
        return self.rules.store_lags(store)

    def demand(self, op: Op) -> Demand:
        """The resources that ``op`` takes in its own cycle."""
        if op.timed_for != self._number:
            self._adopt(op)
        demand = op.demand
        if demand is None:
            demand = op.demand = self.rules.demand(op)
        return demand

    def _adopt(self, op: Op) -> None:
        op.timed_for, op.landing, op.demand = self._number, 0, None

    def choices(self, op: Op) -> tuple[Table, ...]:
        """The reservation tables of which ``op`` takes one besides its `demand`; for most, none.

        The first is that of ``op`` as it is spelt.
        """
        table = self.rules.table(op) if self.has_tables and not op.delay else ()
        return (table,) if table else ()

    def table(self, ops: Iterable[Op]) -> Table:
        """What some operations, as they are spelt, take besides their `demand`."""
        if not self.has_tables:
            return ()
        return tuple([use for op in ops for table in self.choices(op)[:1] for use in table])

    def anti_lag(self, reader: Op) -> int:
        """How long after ``reader`` another operation may overwrite what it reads.

        Without bundles in the text, a branch is written last in its cycle.
        """
        return int(self.rules.is_sequential and reader.branch is not None and not reader.delay)

    def distance(self, producer: Op, register: str, other: Op) -> int:
        """How long after ``producer`` a later bundle may read or write one of its `results`."""
        if register == MEMORY and other.access:
            return self.store_lags(producer)[other.access.stores]
        if register == UNIT:
            free = {k: self.capacity[k] - amount for k, amount in self.demand(other)}
            held = self.table((producer,))
            return max(
                [at + 1 for k, at, amount in held if amount > free.get(k, amount)], default=0
            )
        lag = 0
        if register in other.reads and not (other.stale and is_stale(other, register)):
            lag = self.latency(producer, other, register)
        if register in other.writes:
            lag = max(lag, self.overwrite_lag(producer, other, register))
        return lag

    def lasts(self, op: Op, register: str) -> int:
        """The longest `distance` from one of the `results` of ``op``, or from its `UNIT`."""
        if register == UNIT:
            return 1 + last_cycle(self.choices(op)[:1])
        if register == MEMORY:
            return max(self.store_lags(op))
        return self.landing(op, register) + self.stall

    def respelt(self, op: Op, bypassed: bool) -> Op:
        """The form of ``op`` that takes its guard from its own bundle, or that does not; if any."""
        guard = op.guard
        if guard is None or op.branch or (guard.register in op.bypassed) == bypassed:
            return op
        return self.rules.with_bypass(op, tuple(sorted({*op.bypassed} ^ {guard.register}))) or op

    def slow_writers(self, register: str) -> list[Op]:
        """Stand-ins for all that may write a register late: one for each way of keeping its
        readers waiting."""
        file = register.rstrip("0123456789")
        if file not in self._writers:
            kinds = self.rules.machine.classes if register not in (MEMORY, UNIT) else ()
            readers = [Op("", "", kind, (register,)) for kind in kinds]
            ways = {}
            for writer in [Op("", "", kind, (), (register,)) for kind in kinds]:
                if (landing := self.landing(writer)) > 1:
                    waits = [self.latency(writer, op, register) == landing for op in readers]
                    ways[tuple(waits)] = writer
            self._writers[file] = list(ways.values())
        return self._writers[file]

    def exposed_latency(self, op: Op) -> int:
        """`landing`, as far as code must allow for it."""
        return self.landing(op) if self.exposed else 1

    def lasting(self, op: Op) -> int:
        """For how many more cycles code must allow for a store on its way, or a unit held."""
        if not self.exposed:
            return 0
        stores = max(self.store_lags(op)) - 1 if op.access and op.access.stores else 0
        return max(stores, last_cycle(self.choices(op)) if self.has_tables else 0)

    def load(self, ops: Iterable[Op]) -> list[int]:
        """How much of each resource some operations take together."""
        load = [0] * len(self.capacity)
        for op in ops:
            for resource, amount in self.demand(op):
                load[resource] += amount
        return load

    def least_cycles(self, ops: Iterable[Op]) -> int:
        """The cycles that the busiest resource needs for some operations."""
        least = 0
        for resource, load in enumerate(self.load(ops)):
            units = self.capacity[resource]
            if load > least * units:
                least = max(least, -(-load // units) if units else load << 30)
        return least

    def fits(self, bundle: Bundle) -> bool:
        """Whether the machine can issue these operations together."""
        return self.least_cycles(bundle) <= 1 and not self.rules.broken_rule(bundle)
