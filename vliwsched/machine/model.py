"""A machine: what may issue in one cycle, and when results arrive."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, Protocol

from vliwsched.machine.tables import Table
from vliwsched.support.classes import NamedTuple, dataclass, field
from vliwsched.support.errors import InputError

Demand = tuple[tuple[int, int], ...]
"""Pairs of an index into `Machine.resources` and an amount."""


class Issued(Protocol):
    """What a machine needs to know about an operation."""

    kind: str
    cluster: int
    words: int
    writes: tuple[str, ...]
    delay: int
    latencies: tuple[tuple[str, int], ...]


class OpClass(NamedTuple):
    """The resources and timing that a class of opcodes shares."""

    units: tuple[str, ...] = ()
    """It takes one instance of each."""
    slots: tuple[int, ...] = ()
    """If any: it takes one of these issue slots."""
    latency: int = 1
    busy: int = 1
    """For how many cycles it blocks its first unit."""
    delay_slots: int = 0
    """The bundles that still run after one of its branches."""
    latency_of: tuple[tuple[str, int], ...] = ()
    """The operands whose results have a latency of their own."""
    choice: tuple[str, ...] = ()
    """If any: it takes one of these units besides."""
    reserves: tuple[tuple[str, int], ...] = ()
    """Further units, each with the cycle after its issue in which it takes one instance."""


class Cluster(NamedTuple):
    """A register file with its own units."""

    issue_width: int
    syllables: int
    """The most operations plus long immediates in one cycle."""
    units: Mapping[str, int]
    classes: Mapping[str, OpClass]
    overrides: Mapping[tuple[str, str], int]
    """Latencies for (producer's class, consumer's class)."""


class Resource(NamedTuple):
    """Something of which each cycle has ``capacity``."""

    name: str
    capacity: int


class Opcode(NamedTuple):
    """An opcode that the machine file adds to its dialect, or moves to another class."""

    kind: str | None
    like: str | None
    """The known opcode whose operands it has."""


@dataclass(frozen=True)
class Machine:
    """A machine description, checked and with `extends` resolved."""

    name: str
    dialect: str
    issue_width: int
    clusters: tuple[Cluster, ...]
    shared_units: Mapping[str, int]
    """Units that all clusters compete for."""
    registers: Mapping[str, int]
    """How many registers of each file we may allocate."""
    opcodes: Mapping[str, Opcode] = field(default_factory=dict)
    interlocks: bool = False
    exact_latencies: bool = False
    """Until a result lands, a read sees the old value, and code may count on that."""
    branch_last: bool = False
    dismissible_loads: bool = True
    core: int = 0
    """The version of the core, where a dialect has several; 0 if the file names none."""
    vector_bytes: tuple[int, ...] = ()
    """The lengths that a vector may have, where the text does not tell."""
    stated_latencies: frozenset[str] = frozenset()
    """The classes to which the file gives a `latency`."""
    description: str = ""
    syntax: Mapping[str, Any] = field(default_factory=dict)
    """`[syntax]`, `[instructions]` and `[convention]`, if it has its own instruction set."""
    path: str = ""
    text: str = ""
    """The file's text, for the places in messages."""

    @property
    def units(self) -> Mapping[str, int]:
        """The units that an operation of the first cluster can use."""
        return {**self.clusters[0].units, **self.shared_units}

    @property
    def classes(self) -> Mapping[str, OpClass]:
        """The classes, as the first cluster has them."""
        return self.clusters[0].classes

    def latency(self, producer: Issued, consumer: Issued | None = None) -> int:
        """Cycles from issue until ``consumer`` may read the result; by default, any consumer."""
        by_consumer, plain, worst = self._latencies[producer.cluster][producer.kind]
        return worst if consumer is None else by_consumer.get(consumer.kind, plain)

    def latency_of(self, producer: Issued, register: str, consumer: Issued | None = None) -> int:
        """`latency` of one result; of the slowest, if ``register`` names none."""
        own = dict(producer.latencies)
        if register in own:
            return own[register]
        others = () if register in producer.writes else own.values()
        return max([self.latency(producer, consumer), *others])

    def overwrite_lag(self, older: Issued, newer: Issued, register: str = "") -> int:
        """The least distance between two writes to one register that lets them land in order.

        They must do so for every consumer. Of an operation with several results, an override
        may concern another result, so it counts only if the newer write has one too.
        """
        if older.latencies or newer.latencies or newer.delay:
            return self._unusual_overwrite_lag(older, newer, register) + newer.delay
        key = older.kind, older.cluster, len(older.writes), newer.kind, newer.cluster
        lag = self._overwrite_lags.get(key)
        if lag is None:
            lag = self._overwrite_lags[key] = self._usual_overwrite_lag(older, newer)
        return lag

    def _usual_overwrite_lag(self, older: Issued, newer: Issued) -> int:
        first, first_plain, worst = self._latencies[older.cluster][older.kind]
        if self.interlocks or worst == 1:
            return 1
        second, second_plain, _ = self._latencies[newer.cluster][newer.kind]
        lead = first_plain - second_plain
        for kind in second if len(older.writes) > 1 else (*first, *second):
            lead = max(lead, first.get(kind, first_plain) - second.get(kind, second_plain))
        return max(1, lead + 1)

    def _unusual_overwrite_lag(self, older: Issued, newer: Issued, register: str) -> int:
        by_consumer, plain, _ = self._latencies[newer.cluster][newer.kind]
        own = dict(newer.latencies)
        others = () if register in newer.writes else own.values()
        soonest = own.get(register) or min([plain, *by_consumer.values(), *others])
        return 1 if self.interlocks else max(1, self.latency_of(older, register) - soonest + 1)

    def has_latency(self, kind: str) -> bool:
        """Whether some result of a class takes more than a cycle."""
        return any(table[kind][2] > 1 for table in self._latencies)

    def timing_of(self, kind: str) -> Hashable:
        """A key that is equal for classes that differ in nothing but the unit that they choose."""
        own = self.classes[kind]
        others = own.units if own.choice or own.busy > 1 else own.units[1:]
        special = [
            (of != kind and of, to != kind and to, latency)
            for (of, to), latency in self.clusters[0].overrides.items()
            if kind in (of, to)
        ]
        return repr(own._replace(units=others, choice=())), frozenset(special)

    def error(self, *keys: str, cause: str) -> InputError:
        """Return an error at a nested key of the machine's file, or as near to it as can be."""
        return Table({}, self.path or self.name, self.text, keys).error(None, cause)

    @cached_property
    def longest_latency(self) -> int:
        """No result takes longer, and no unit is blocked longer."""
        return max(
            max(
                self._latencies[number][kind][2],
                _span(op_class),
                *dict(op_class.latency_of).values(),
            )
            for number, cluster in enumerate(self.clusters)
            for kind, op_class in cluster.classes.items()
        )

    @cached_property
    def blocks_units(self) -> bool:
        """Whether any operation keeps its unit for more than a cycle."""
        return any(_span(c) > 1 for cluster in self.clusters for c in cluster.classes.values())

    @cached_property
    def resources(self) -> tuple[Resource, ...]:
        """All that limits a cycle. A choice of slots is one resource for each union of choices:
        by Hall's theorem, operations fit their slots exactly when none of these overflows."""
        found = [Resource(*unit) for unit in self.shared_units.items()]
        for number, cluster in enumerate(self.clusters):
            own = [
                *cluster.units.items(),
                *((_slots_name(slots), len(slots)) for slots in _slot_unions(cluster)),
                ("issue width", cluster.issue_width),
                ("syllables", cluster.syllables),
            ]
            found += [Resource(self._local(name, number), capacity) for name, capacity in own]
        if len(self.clusters) > 1:
            found.append(Resource("issue width", self.issue_width))
        return tuple(found)

    def resource(self, name: str, cluster: int = 0) -> int | None:
        """The index in `resources` of a unit as an operation of ``cluster`` sees it."""
        return self._index.get(name if name in self.shared_units else self._local(name, cluster))

    def demand(self, op: Issued) -> Demand:
        """What ``op`` takes in the cycle in which it issues."""
        key = op.kind, op.cluster, op.words
        demand = self._demands.get(key)
        if demand is None:
            cluster = self.clusters[op.cluster]
            op_class = cluster.classes[op.kind]
            names = [*op_class.units, "issue width"]
            if op_class.slots:
                unions = _slot_unions(cluster)
                names += [_slots_name(s) for s in unions if set(op_class.slots) <= set(s)]
            taken = {self.resource(name, op.cluster): 1 for name in names}
            taken[self.resource("syllables", op.cluster)] = op.words
            taken[self._index["issue width"]] = min(op.words, 1)
            demand = self._demands[key] = tuple(
                sorted((index, n) for index, n in taken.items() if index is not None and n)
            )
        return demand

    def hold(self, op: Issued) -> tuple[int, int] | None:
        """The resource that ``op`` keeps after its first cycle, and for how many more."""
        op_class = self.clusters[op.cluster].classes[op.kind]
        index = self.resource(op_class.units[0], op.cluster) if op_class.busy > 1 else None
        return None if index is None else (index, op_class.busy - 1)

    def _local(self, name: str, cluster: int) -> str:
        return name if len(self.clusters) == 1 else f"{name} of cluster {cluster}"

    @cached_property
    def _index(self) -> dict[str, int]:
        return {resource.name: index for index, resource in enumerate(self.resources)}

    @cached_property
    def _demands(self) -> dict[tuple[str, int, int], Demand]:
        return {}

    @cached_property
    def _overwrite_lags(self) -> dict[tuple[str, int, int, str, int], int]:
        return {}

    @cached_property
    def _latencies(self) -> list[dict[str, tuple[dict[str, int], int, int]]]:
        tables = []
        for cluster in self.clusters:
            table = {}
            for kind, op_class in cluster.classes.items():
                special = {to: n for (of, to), n in cluster.overrides.items() if of == kind}
                table[kind] = special, op_class.latency, max([op_class.latency, *special.values()])
            tables.append(table)
        return tables


def _span(op_class: OpClass) -> int:
    """The cycles from issue until it holds no unit."""
    return max([op_class.busy, *(cycle + 1 for _, cycle in op_class.reserves)])


def _slot_unions(cluster: Cluster) -> list[tuple[int, ...]]:
    """The unions of overlapping slot choices; a union of disjoint ones adds no constraint."""
    choices = {frozenset(c.slots) for c in cluster.classes.values() if c.slots}
    unions = set(choices)
    while grown := {u | c for u in unions for c in choices if u & c} - unions:
        unions |= grown
    return sorted((tuple(sorted(union)) for union in unions), key=lambda u: (len(u), u))


def _slots_name(slots: tuple[int, ...]) -> str:
    return f"slot{'s' * (len(slots) > 1)} {', '.join(map(str, slots))}"
