"""Memory as a set of events, which is the same for every order that keeps the dependences.

An event is a store or a volatile load, together with the set of earlier events that it does not
commute with. Each distinct event has a bit, so the state of memory is a mask, and so is the
*version* that a load sees: the earlier stores that may touch its bytes.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vliwsched.check.aliasing import Area, Location, kinds_meet
from vliwsched.check.ranges import NOT_ZERO, Gap, Gaps
from vliwsched.check.terms import HIGH, LOW, TRUE, Terms
from vliwsched.program.model import Placement
from vliwsched.program.operation import AliasInfo
from vliwsched.semantics.linear import signed

_Kind = tuple[Area, AliasInfo, tuple[int, ...]]
"""The last item says, for each pair in `Memory.separate`, from which of the two the address is
formed: 1, -1, or 0 for neither or both."""


class Memory:
    """The events that either program has had since they last agreed on memory."""

    def __init__(
        self, terms: Terms, symbols: Mapping[str, Placement], private_frame: bool, strict: bool
    ) -> None:
        self.terms = terms
        self.symbols = symbols
        self.private_frame = private_frame
        self.strict = strict
        self.separate: list[tuple[str, str]] = []
        """Pairs of atoms that, as the user promises, point into separate memory."""
        self.gaps: Gaps | None = None
        """What tests of the schedule have shown of the differences between addresses, if any."""
        self.stored: dict[int, tuple[int, int]] = {}
        """Where there are `gaps`: the first byte and the size of each store's event."""
        self.updates: dict[tuple[int, int], int] = {}
        """Numbers the updates of sticky status bits, which all commute."""
        self._bits: dict[tuple[Any, ...], int] = {}
        self._differences: dict[tuple[int, int], int] = {}
        self._ordered = 0
        self._stores: dict[_Kind, int] = {}
        self._rivals: dict[_Kind, int] = {}
        """For each kind of access, the stores that its kind alone does not keep apart from it."""
        self._neighbours: dict[_Kind, list[_Kind]] = {}
        self._by_base: dict[Any, int] = {}
        self._by_byte: dict[Any, dict[int, int]] = {}
        self._by_guard: dict[int, int] = {}

    def locate(self, address: int, size: int, alias_info: AliasInfo, grain: int = 1) -> Location:
        """Classify an access whose address is rounded down to a multiple of ``grain``."""
        base = self.terms.named(address)
        location = Location(base, signed(address), size, "unknown", alias_info)
        if grain > 1:
            return location.rounded(grain, self.private_frame)
        return location.placed(self.symbols, self.private_frame)

    def promise(self, pointers: list[tuple[int, int]]) -> None:
        """Take pairs of values to point into separate memory, from the first access on."""
        named = [(self.terms.named(a), self.terms.named(b)) for a, b in pointers]
        self.separate = [
            (a[0][0], b[0][0]) for a, b in named if len(a) == len(b) == 1 == a[0][1] == b[0][1]
        ]

    def is_ordered(self, location: Location) -> bool:
        """Whether the access is observable in itself."""
        return location.is_observable(self.strict)

    def version(self, done: int, location: Location, guard: int) -> int:
        """Return the events among ``done`` that an access must follow."""
        if not done:
            return 0
        base, offset, size = location.base, location.offset, location.size
        kind = self._kind(location)
        rivals = self._rivals.get(kind)
        if rivals is None:
            rivals = self._add_kind(kind)
        if alike := self._by_base.get(base):
            by_byte = self._by_byte[base]
            touching = 0
            for byte in range(offset, offset + size):
                touching |= by_byte.get(byte & LOW, 0)
            rivals &= ~alike | touching
        if self._ordered and location.is_observable(self.strict):
            rivals |= self._ordered
        if guard != TRUE:
            rivals &= ~self._by_guard.get(-guard, 0)
        return done & rivals

    def parted(self, events: int, first: int, size: int) -> int:
        """Return the stores among ``events`` that `gaps` keep from ``size`` bytes at ``first``."""
        assert self.gaps is not None
        found = 0
        for event, (other, other_size) in self.stored.items():
            if event & events:
                key = other >> 32, first >> 32
                base = self._differences.get(key)
                if base is None:
                    base = self.terms.sum([(other, 1), (first, -1)], 0) & HIGH
                    self._differences[key] = base
                if gaps := self.gaps.get(base, ()) if base else (NOT_ZERO,):
                    apart = base | (other - first) & LOW
                    meeting = Gap(1 - other_size, other_size + size - 2).moved(-apart)
                    found |= event * any([gap.holds(meeting) for gap in gaps])
        return found

    def event(self, key: tuple[Any, ...], location: Location, stores: bool, guard: int) -> int:
        """Return the bit of the event that ``key``, which holds its version, describes."""
        number = self._bits.get(key)
        if number is not None:
            return 1 << number
        number = self._bits[key] = len(self._bits)
        bit = 1 << number
        if location.is_observable(self.strict):
            self._ordered |= bit
        if guard != TRUE:
            self._by_guard[guard] = self._by_guard.get(guard, 0) | bit
        if stores:
            base, offset, size = location.base, location.offset, location.size
            kind = self._kind(location)
            if kind not in self._rivals:
                self._add_kind(kind)
            self._stores[kind] |= bit
            for other in self._neighbours[kind]:
                self._rivals[other] |= bit
            self._by_base[base] = self._by_base.get(base, 0) | bit
            by_byte = self._by_byte.setdefault(base, {})
            for byte in range(offset, offset + size):
                earlier = by_byte.get(byte & LOW)
                by_byte[byte & LOW] = earlier | bit if earlier else bit
        return bit

    def _sides(self, location: Location) -> tuple[int, ...]:
        factors = dict(location.base)
        sides = {(1, 0): 1, (0, 1): -1}
        return tuple(sides.get((factors.get(a, 0), factors.get(b, 0)), 0) for a, b in self.separate)

    def _kind(self, location: Location) -> _Kind:
        return location.area, location.alias_info, self._sides(location) if self.separate else ()

    def _add_kind(self, kind: _Kind) -> int:
        self._stores[kind] = rivals = 0
        self._neighbours[kind] = []
        for other, stores in self._stores.items():
            promised = any(a * b < 0 for a, b in zip(kind[2], other[2], strict=False))
            if not promised and kinds_meet(*kind[:2], *other[:2]):
                rivals |= stores
                self._neighbours[kind].append(other)
                if other != kind:
                    self._neighbours[other].append(kind)
        self._rivals[kind] = rivals
        return rivals
