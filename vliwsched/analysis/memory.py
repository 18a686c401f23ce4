"""Memory dependences, exact and about linear in number.

Accesses are sorted into kinds (a place and alias information), and within a kind into runs with
one base. Within a run, offsets decide. An access that must follow many others waits for a join, a
node that takes no resource; so no arc is ever added only to save time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from vliwsched.analysis.alias import Location, as_later, kinds_apart
from vliwsched.analysis.values import Terms
from vliwsched.semantics.linear import signed

JOIN_ABOVE = 6
"""More arcs than this into one access go through a join. Any value gives the same order; a cap that
keeps the arcs linear in number."""

Waits = list[tuple[int, int]]
"""Nodes, each with the lag by which it must be followed."""


class _Group:
    """What a later load and a later store must wait for."""

    __slots__ = ("for_load", "for_store")

    def __init__(self) -> None:
        self.for_load: Waits = []
        self.for_store: Waits = []


class _Run(_Group):
    __slots__ = ("loads", "stores")

    def __init__(self) -> None:
        super().__init__()
        self.stores: dict[int, tuple[int, int, int]] = {}
        """For each byte, its last store with that store's two lags."""
        self.loads: dict[int, list[int]] = {}
        """For each byte, its loads since then."""


class _Kind:
    __slots__ = ("everything", "folded", "runs", "stored")

    def __init__(self) -> None:
        self.runs: dict[Terms, _Run] = {}
        self.stored: _Run | None = None
        """The one run that has stores."""
        self.folded = _Group()
        """The runs that a store has ended. Whatever has their base follows that store anyway."""
        self.everything = _Group()


class MemoryOrder:
    """The accesses seen so far. ``join``, if given, makes a node that follows the given ones."""

    def __init__(self, join: Callable[[Waits], int] | None) -> None:
        self._join = join
        self._kinds: dict[tuple[object, ...], tuple[Location, list[_Kind]]] = {}
        """For each kind: one of its locations; and itself, followed by those it may overlap."""

    def waits(self, location: Location, stores: bool) -> Waits:
        """Return what a load, or a store, at ``location`` must follow."""
        waits: Waits = []
        for kind in self._conflicts(as_later(location, stores)):
            run = kind.runs.get(location.base)
            groups = [kind.everything]
            if run is not None:
                waits += _overlapping(run, location, stores)
                others = kind.runs.values() if stores else (kind.stored,)
                groups = [kind.folded, *(other for other in others if other and other is not run)]
            for group in groups:
                waits += self.few(group.for_store if stores else group.for_load)
        return waits

    def few(self, waits: Waits) -> Waits:
        """Shorten ``waits`` in place, through a join, if it is long."""
        if len(waits) > JOIN_ABOVE and self._join:
            waits[:] = [(self._join(waits), 0)]
        return waits

    def add_load(self, node: int, location: Location) -> None:
        """Record a load."""
        kind = self._conflicts(location)[0]
        run = kind.runs.get(location.base) or kind.runs.setdefault(location.base, _Run())
        for byte in _bytes(location):
            run.loads.setdefault(byte, []).append(node)
        run.for_store.append((node, 0))
        kind.everything.for_store.append((node, 0))

    def add_store(self, node: int, location: Location, to_load: int, to_store: int) -> None:
        """Record a store, which already follows all that it may overlap."""
        kind = self._conflicts(location)[0]
        run = kind.runs.pop(location.base, None)
        if run is None:
            run, kind.folded, kind.everything = _Run(), kind.everything, _Group()
        else:
            for other in kind.runs.values():
                kind.folded.for_load += other.for_load
                kind.folded.for_store += other.for_store
        kind.runs, kind.stored = {location.base: run}, run
        for byte in _bytes(location):
            run.stores[byte] = node, to_load, to_store
            run.loads.pop(byte, None)
        for group in run, kind.everything:
            group.for_load.append((node, to_load))
            group.for_store.append((node, to_store))

    def _conflicts(self, location: Location) -> list[_Kind]:
        key = location.place, location.alias_info, location.sides
        if key not in self._kinds:
            kinds = [_Kind()]
            for other, others in self._kinds.values():
                if not kinds_apart(location, other):
                    kinds.append(others[0])
                    others.append(kinds[0])
            self._kinds[key] = location, kinds
        return self._kinds[key][1]


def _bytes(location: Location) -> Iterable[int]:
    span = range(location.offset, location.offset + location.size)
    return span if span.stop <= 1 << 31 else map(signed, span)


def _overlapping(run: _Run, location: Location, stores: bool) -> Waits:
    found: dict[int, int] = {}
    if stores or run.stores:
        for byte in _bytes(location):
            if store := run.stores.get(byte):
                found[store[0]] = store[2 if stores else 1]
            if stores:
                for load in run.loads.get(byte, ()):
                    found[load] = 0
    return list(found.items())
