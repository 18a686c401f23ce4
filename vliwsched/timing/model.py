"""The one account of a machine's time, for exposed and interlocked pipelines alike.

It answers two questions: how many cycles from this result to that operand, and which resources an
operation takes in which cycles. The scheduler, the pipeliner and the simulator ask nothing else
about time. The checker reads the same machine with code of its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Final, Protocol

from vliwsched.machine.model import Demand, Machine
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Op, is_stale
from vliwsched.scheduling.problem import Table
from vliwsched.scheduling.tables import last_cycle


class Rules(Protocol):
    """What an instruction set adds to its machine file. `Dialect` explains each."""

    machine: Machine
    is_sequential: bool
    has_bypasses: bool
    has_delay_slots: bool
    longest_latency: int
    longest_stall: int

    @property
    def capacity(self) -> list[int]: ...
    def demand(self, op: Op) -> Demand: ...
    def table(self, op: Op) -> Table: ...
    def latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int: ...
    def stall(self, producer: Op, consumer: Op, register: str, result: str = "") -> int: ...
    def minds_stalls(self, op: Op) -> bool: ...
    def landing(self, producer: Op, register: str = "") -> int: ...
    def store_lags(self, store: Op) -> tuple[int, int]: ...
    def forwards(self, producer: Op, consumer: Op, register: str) -> bool: ...
    def with_bypass(self, op: Op, bypassed: tuple[str, ...]) -> Op | None: ...
    def broken_rule(self, bundle: Sequence[Op]) -> str | None: ...


class Latency(Protocol):
    """The type of `Timing.latency`."""

    def __call__(self, producer: Op, consumer: Op, register: str, result: str = "") -> int: ...


UNIT: Final = "<unit>"
"""Stands among registers for the units that an operation holds after its own cycle."""


def results(op: Op) -> tuple[str, ...]:
    """What ``op`` can leave in flight. Where addresses are not followed, memory is one register."""
    return (*op.writes, MEMORY) if op.access and op.access.stores else op.writes


def touched(op: Op) -> tuple[str, ...]:
    """What ``op`` may have to wait for."""
    return (*op.reads, *op.writes, MEMORY) if op.access else op.reads + op.writes


class Timing:
    """The latencies and reservations of one instruction set on one machine."""

    def __init__(self, rules: Rules) -> None:
        machine = rules.machine
        self._rules = rules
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
        self.true_latency = rules.latency
        """As `latency`, without a stall of the whole machine, which only costs time."""
        self.latency: Latency = self._stalled if self.stall else rules.latency
        """(producer, consumer, register, result=register): the cycles until a later bundle may
        read it. ``result`` is the producer's name for it, if that differs."""
        self.has_bypasses = rules.has_bypasses
        self.forwards = rules.forwards
        """(producer, consumer, register): whether a bypass lets the same bundle read it."""
        self.landing = rules.landing
        """(producer, register=all): the cycles until anything may read that result."""
        self.overwrite_lag = machine.overwrite_lag
        """(older, newer, register): the distance at which two writes to it land in order."""
        self.store_lags = rules.store_lags
        """(store): the distances to a load, and to a store, of the same bytes."""
        self.has_slow_stores = "store" in machine.classes and machine.has_latency("store")
        self._writers: dict[str, list[Op]] = {}
        self.capacity = rules.capacity
        self.demand = rules.demand
        """(operation): the resources that it takes in its own cycle."""
        self.has_tables = machine.blocks_units
        """Whether any operation has `choices`."""

    def _stalled(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        rules = self._rules
        stall = rules.stall(producer, consumer, register, result)
        minds = stall and rules.minds_stalls(producer) and rules.minds_stalls(consumer)
        return rules.latency(producer, consumer, register, result) + (stall if minds else 0)

    def choices(self, op: Op) -> tuple[Table, ...]:
        """The reservation tables of which ``op`` takes one besides its `demand`; for most, none.

        The first is that of ``op`` as it is spelt.
        """
        table = self._rules.table(op) if self.has_tables and not op.delay else ()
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
        return int(self._rules.is_sequential and reader.branch is not None and not reader.delay)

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
        if guard is None or (guard.register in op.bypassed) == bypassed or op.branch:
            return op
        return self._rules.with_bypass(op, tuple(sorted({*op.bypassed} ^ {guard.register}))) or op

    def slow_writers(self, register: str) -> list[Op]:
        """Stand-ins for all that may write a register late: one for each way of keeping its
        readers waiting."""
        file = register.rstrip("0123456789")
        if file not in self._writers:
            kinds = self._rules.machine.classes if register not in (MEMORY, UNIT) else ()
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
        pairs = zip(self.load(ops), self.capacity, strict=True)
        return max([-(-load // units) if units else load << 30 for load, units in pairs])

    def fits(self, bundle: Bundle) -> bool:
        """Whether the machine can issue these operations together."""
        return self.least_cycles(bundle) <= 1 and not self._rules.broken_rule(bundle)
