"""Which loads a run-time test can let pass earlier stores, and what the test must show.

A pipelined loop moves a load above the stores of only a few iterations. So the test asks that the
difference of two addresses avoid a short range, not that whole buffers be apart. No store moves
above a load: a loop that writes where it has just read takes the fast way too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from vliwsched.analysis.streams import Exact, Streams
from vliwsched.analysis.values import Sum, Terms
from vliwsched.passes.loops.trace import LeftAloneError
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import add_terms, signed

_TURNS = 3
"""An address may take this many iterations to pass through copies, as in a loop that a compiler has
pipelined. Chosen, not measured: clang's pipeliner makes at most 3 stages."""
_WIDEST = 1 << 20
"""No test excludes a wider range: separate buffers would fail it. A judgement, not measured."""

Pair = tuple[int, int]
"""A store and a load, by their numbers in an iteration."""


class Gap(NamedTuple):
    """``difference``, a sum of the registers at a loop's top, is never from ``low`` to ``high``."""

    difference: Terms
    low: int
    high: int
    drift: int = 0
    """What each iteration adds to it."""


class Overlap:
    """The stores and loads of one loop, which is entered with the values of ``entry``."""

    def __init__(self, ops: list[Op], streams: Streams, entry: Exact, farthest: int) -> None:
        self.streams, self.entry = streams, entry
        self._sizes = {n: op.access.size for n, op in enumerate(ops) if op.access}
        accesses = [
            (n, op.access)
            for n, op in enumerate(ops)
            if op.access and n in streams.addresses and not op.alias_info.volatile
        ]
        self._later = {
            n: self._turns(streams.addresses[n], farthest)
            for n, access in accesses
            if access.loads and not access.stores
        }
        """Each load's address in this iteration and the next ones."""
        self._at_entry: dict[Terms, Sum] = {}
        self._orbits: dict[Terms, list[tuple[Terms, int, int]]] = {}
        self.reach: dict[Pair, int] = {}
        """Up to how many iterations later a load can pass a store, given a test."""
        for store in (n for n, access in accesses if access.stores):
            for load, addresses in self._later.items():
                first = k = int(load < store)
                while k < len(addresses) and self._can_test(store, load, k):
                    k += 1
                if k > first:
                    self.reach[store, load] = k - 1

    def gaps(self, passed: Iterable[tuple[Pair, int]], turns: int) -> list[Gap]:
        """Return what must hold at the entry for loads to pass stores at some distances.

        The checker relates the two programs only every so often, so each gap is wide enough to
        speak for the next ``turns`` iterations. Differences that start a constant apart share one.
        """
        merged: dict[tuple[Terms, int], Gap] = {}
        needs = {gap for pair, k in passed for gap in self._needs(*pair, k)}
        for gap in sorted(needs, key=lambda gap: (not gap.drift, len(gap.difference), gap)):
            start, offset = self.entry.at((gap.difference, 0))
            if not (start or gap.drift):
                continue
            ahead = -gap.drift * turns
            low, high = gap.low + min(ahead, 0), gap.high + max(ahead, 0)
            key = start, gap.drift
            if not gap.drift:
                key = next((other for other in merged if other[0] == start), key)
            if other := merged.get(key):
                shift = signed(self.entry.at((other.difference, 0))[1] - offset)
                gap, low, high = other, min(other.low, low + shift), max(other.high, high + shift)
            merged[key] = gap._replace(low=low, high=high)
        if any(gap.high - gap.low > _WIDEST for gap in merged.values()):
            raise LeftAloneError("separate buffers would fail its test")
        return list(merged.values())

    def _turns(self, address: Sum, farthest: int) -> list[Sum]:
        addresses = [address]
        while len(addresses) <= farthest:
            address = self.streams.after.at(address)
            if not self.streams.after.is_plain(address[0]):
                break
            addresses.append(address)
        return addresses

    def _can_test(self, store: int, load: int, k: int) -> bool:
        orbit, low, high = self._range(store, load, k)
        return bool(orbit) and not any(self._fails(t, low - by, high - by) for t, by, _ in orbit)

    def _fails(self, terms: Terms, low: int, high: int) -> bool:
        """Whether the code before the loop shows that a difference starts in its range."""
        if terms not in self._at_entry:
            self._at_entry[terms] = self.entry.at((terms, 0))
        start, offset = self._at_entry[terms]
        return not start and (offset - low) % (1 << 32) <= high - low

    def _needs(self, store: int, load: int, k: int) -> list[Gap]:
        """Return the gaps that part a store from the load of ``k`` iterations later, if any do."""
        orbit, low, high = self._range(store, load, k)
        return [Gap(each, low - by, high - by, drift) for each, by, drift in orbit]

    def _range(
        self, store: int, load: int, k: int
    ) -> tuple[list[tuple[Terms, int, int]], int, int]:
        """Return the `_orbit` of their difference, and the range in which they meet."""
        (written, at), (read, later) = self.streams.addresses[store], self._later[load][k]
        terms, offset = add_terms(written, read, -1), signed(at - later)
        if terms not in self._orbits:
            orbit = list(self._orbit(terms))
            settles = self.streams.step(orbit[-1][0]) is not None
            counted = self.streams.counters or not orbit[-1][2]
            self._orbits[terms] = orbit if settles and counted else []
        low, high = 1 - self._sizes[store] - offset, self._sizes[load] - 1 - offset
        return self._orbits[terms], low, high

    def _orbit(self, terms: Terms) -> Iterator[tuple[Terms, int, int]]:
        """Yield what a difference is in the first iterations: its terms, constant and drift."""
        after, offset = self.streams.after, 0
        for _ in range(_TURNS):
            drift = self.streams.step(terms)
            yield terms, offset, drift or 0
            terms, offset = after.at((terms, offset))
            if drift is not None or not after.is_plain(terms):
                return
