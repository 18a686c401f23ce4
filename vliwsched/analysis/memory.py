"""Memory dependences, exact and about linear in number.

Accesses are sorted into kinds (a place and alias information), and within a kind into runs with
one base. Within a run, offsets decide. An access that must follow many others waits for a join, a
node that takes no resource; so no arc is ever added only to save time.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from vliwsched.analysis.alias import Location, as_later, kinds_apart
from vliwsched.analysis.values import Terms
from vliwsched.semantics.linear import signed

JOIN_ABOVE: Final = 6
"""More arcs than this into one access go through a join. Any value gives the same order; a cap that
keeps the arcs linear in number."""

Waits = list[tuple[int, int]]
"""Nodes, each with the lag by which it must be followed."""


class _Store:
    __slots__ = ("node", "to_load", "to_store")

    def __init__(self, node: int, to_load: int, to_store: int) -> None:
        self.node = node
        self.to_load = to_load
        self.to_store = to_store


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
        self.stores: dict[int, _Store] = {}
        """For each byte, its last store."""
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
        self._last: tuple[Location, list[_Kind]] | None = None

    def is_empty(self) -> bool:
        """Whether no access has been recorded."""
        return not self._kinds

    def waits(self, location: Location, stores: bool) -> Waits:
        """Return what a load, or a store, at ``location`` must follow."""
        waits: Waits = []
        for kind in self._conflicts(as_later(location, stores)):
            run = kind.runs.get(location.base)
            if run is None:
                self._follow(kind.everything, stores, waits)
                continue
            if stores or run.stores:
                waits += _overlapping(run, location, stores)
            self._follow(kind.folded, stores, waits)
            if stores:
                for other in kind.runs.values():
                    if other is not run:
                        self._follow(other, stores, waits)
            elif kind.stored is not None and kind.stored is not run:
                self._follow(kind.stored, stores, waits)
        return waits

    def _follow(self, group: _Group, stores: bool, waits: Waits) -> None:
        if earlier := group.for_store if stores else group.for_load:
            waits += self.few(earlier)

    def few(self, waits: Waits) -> Waits:
        """Shorten ``waits`` in place, through a join, if it is long."""
        if len(waits) > JOIN_ABOVE and self._join:
            waits[:] = [(self._join(waits), 0)]
        return waits

    def add_load(self, node: int, location: Location) -> None:
        """Record a load."""
        kind = self._conflicts(location)[0]
        run = kind.runs.get(location.base) or kind.runs.setdefault(location.base, _Run())
        for byte in range(location.offset, location.offset + location.size):
            loads = run.loads.get(signed(byte))
            if loads is None:
                run.loads[signed(byte)] = [node]
            else:
                loads.append(node)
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
        store = _Store(node, to_load, to_store)
        for byte in range(location.offset, location.offset + location.size):
            run.stores[signed(byte)] = store
            if run.loads and signed(byte) in run.loads:
                del run.loads[signed(byte)]
        for group in run, kind.everything:
            group.for_load.append((node, to_load))
            group.for_store.append((node, to_store))

    def _conflicts(self, location: Location) -> list[_Kind]:
        last = self._last
        if last is not None and _same_kind(last[0], location):
            return last[1]
        key = location.place, location.alias_info, location.sides
        if key not in self._kinds:
            kinds = [_Kind()]
            for other, others in self._kinds.values():
                if not kinds_apart(location, other):
                    kinds.append(others[0])
                    others.append(kinds[0])
            self._kinds[key] = location, kinds
        last = self._last = self._kinds[key]
        return last[1]


def _same_kind(a: Location, b: Location) -> bool:
    return a.place is b.place and a.alias_info is b.alias_info and a.sides is b.sides


def _overlapping(run: _Run, location: Location, stores: bool) -> Waits:
    found: dict[int, int] = {}
    for byte in range(location.offset, location.offset + location.size):
        store = run.stores.get(signed(byte))
        if store is not None:
            found[store.node] = store.to_store if stores else store.to_load
        if stores and run.loads and signed(byte) in run.loads:
            for load in run.loads[signed(byte)]:
                found[load] = 0
    return list(found.items())
