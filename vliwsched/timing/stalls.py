"""Stalls across the edges between blocks, on a machine that interlocks.

A block's bundles show only the stalls that it causes itself. What it waits for on entry depends on
the way by which it is reached, and is worked out here. So is whether other bundles in its place
would make any path longer.

Cycles are a maximum of sums, so it is enough to compare two schedules for each neighbour on its
own. Where control passes to code that is not known, every result may be read at once. Where it
comes from such code, whatever this file leaves in flight at a call or a return may be on its way,
and so may any result that needs one more cycle.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY
from vliwsched.timing.edges import Arrival, ControlFlow, Edges, ExitUses, Touches
from vliwsched.timing.model import UNIT, Timing
from vliwsched.timing.paths import issue_cycles

Flight = Sequence[Arrival]

_FEW_WAYS = 8
"""Any value gives the same answers; a cap that keeps the work at a join linear in its ways in."""


class Outside(NamedTuple):
    """What is known of the code from which a function may get control."""

    arrivals: Flight
    """What its own file leaves in flight at a call, a return or a jump elsewhere."""
    settled: Sequence[str]
    """Registers that code in other files never leaves in flight."""


class Stalls(Edges):
    """The `Edges` of a machine that interlocks. On any other, a block takes its bundles' cycles."""

    def __init__(self, flow: ControlFlow, timing: Timing, outside: Outside | None = None) -> None:
        super().__init__(flow, timing)
        self.horizon = 0 if timing.exposed else timing.longest - 1
        self.outside = outside or Outside((), ())

    def cycles(self, index: int) -> int:
        """Return what a block takes with the stalls at its start: a turn, if it is a loop."""
        bundles = self.flow.blocks[index].bundles
        if not (self.horizon and bundles):
            return len(bundles)
        return self.way([index]).own_cycles(bundles)

    def cycles_after(self, index: int, sources: Iterable[int]) -> int:
        """Like `cycles`, but of a join with many ways in, only those from ``sources`` count.

        That is enough to tell whether a change to those blocks makes it exceed a limit.
        """
        flow, bundles = self.flow, self.flow.blocks[index].bundles
        if len(flow.predecessors[index]) <= _FEW_WAYS or not (self.horizon and bundles):
            return self.cycles(index)
        near = [i for i in sources if index in flow.successors[i]]
        return Way(self, [index], None, near).own_cycles(bundles)

    def way(self, blocks: Sequence[int], but: int | None = None) -> Way:
        """Return the way through some blocks, which leaves the last by any edge ``but`` one."""
        return Way(self, blocks, but)

    def handed_over(self, settled: Sequence[str]) -> list[Arrival]:
        """Return what the function may leave in flight for other code, beyond what any code may."""
        found: list[Arrival] = []
        for index, block in enumerate(self.flow.blocks):
            if self._drains(index):
                length = len(block.bundles)
                found += self.flight_after(index, 0)
                found += _aged(self.arrivals(index), length) if length < self.horizon else ()
        lasts = self.timing.lasts
        return [
            a for a in found if lasts(a.producer, a.register) - a.age > (a.register not in settled)
        ]

    def gap_after_unknown(self, index: int) -> int:
        """Return the cycles from unknown code until a block may start, or `horizon`."""
        flow, least = self.flow, self.horizon
        gaps = {j: gap + len(flow.blocks[j].bundles) for j, gap in self.behind(index).items()}
        for j, gap in (gaps | {index: 0}).items():
            entered = not j or flow.blocks[j].entered or flow.blocks[j].address_taken
            if entered or any([flow.calls[source] for source in flow.predecessors[j]]):
                least = min(least, gap)
        return least

    def flight(self, bundles: Sequence[Bundle], gap: int) -> list[Arrival]:
        """Nothing waits for a result that is overwritten, and units are waited for too."""
        flight = super().flight(bundles, gap)
        if flight:
            end = len(bundles) + gap + 1
            flight = [a for a in flight if not _replace(bundles[end - a.age :], a.register)]
        if self.timing.has_tables:
            ages = enumerate(reversed(bundles[-self.horizon :]), gap + 1)
            flight += self.flying([Arrival(op, UNIT, age) for age, ops in ages for op in ops])
        return flight

    def touches(self, bundles: Sequence[Bundle], gap: int) -> Touches:
        """Only the readers of the values with which the bundles start."""
        touches: Touches = {}
        replaced: set[str] = set()
        others = (UNIT,) * self.timing.has_tables
        for cycle, bundle in self.soon(bundles, gap):
            written: tuple[str, ...] = ()
            for op in bundle:
                use = op, cycle
                for register in op.reads + others:
                    if register not in replaced and register not in op.bypassed:
                        touches.setdefault(register, []).append(use)
                if op.access:
                    touches.setdefault(MEMORY, []).append(use)
                if op.guard is None:
                    written += op.writes
            replaced.update(written)
        return touches

    def flying(self, arrivals: Iterable[Arrival]) -> list[Arrival]:
        """Return those that have not landed."""
        return [a for a in arrivals if self.timing.lasts(a.producer, a.register) > a.age]

    def _stops(self, index: int) -> bool:
        return self.flow.calls[index]


class Way:
    """A path through some blocks with the code on both sides, to judge bundles in its place.

    The *usual* neighbours are those that stay in its loops, if any do.
    """

    def __init__(
        self,
        stalls: Stalls,
        blocks: Sequence[int],
        but: int | None,
        sources: list[int] | None = None,
    ) -> None:
        """It is reached from the predecessors ``sources``; by default, from all."""
        self.stalls = stalls
        self.timing = stalls.timing
        self.blocks = blocks
        self.but = but
        self._sources = sources
        self._ahead = stalls.ahead(blocks[-1], but)
        self.reentry = self._ahead.get(blocks[0])
        """The cycles from its end until it can start again, if that is soon."""
        self.is_loop = self.reentry == 0
        self._stretches: dict[tuple[int, bool], _Stretch] = {}

    _cached_usual_arrivals: list[Arrival] | None = None

    @property
    def usual_arrivals(self) -> list[Arrival]:
        """What the usual predecessors leave in flight; none for a loop, which follows itself."""
        if self._cached_usual_arrivals is None:
            self._cached_usual_arrivals = self._find_usual_arrivals()
        return self._cached_usual_arrivals

    def _find_usual_arrivals(self) -> list[Arrival]:
        stalls, first = self.stalls, self.blocks[0]
        if self.is_loop or not stalls.horizon:
            return []
        usual = self._usual(first, stalls.flow.predecessors[first], self._sources)
        sources = stalls.near(usual, forward=False)
        return [a for flight in self._flights(sources) for a in flight if a.register != MEMORY]

    _cached_usual_uses: ExitUses | None = None

    @property
    def usual_uses(self) -> ExitUses:
        """What the usual successors do first; nothing for a loop."""
        if self._cached_usual_uses is None:
            self._cached_usual_uses = self._find_usual_uses()
        return self._cached_usual_uses

    def _find_usual_uses(self) -> ExitUses:
        stalls, last = self.stalls, self.blocks[-1]
        if self.is_loop or not self._ahead:
            return self._uses({})
        targets = [j for j in stalls.flow.successors[last] if j != self.but]
        uses = self._uses(stalls.near(self._usual(last, targets), forward=True))
        uses.touches.pop(MEMORY, None)
        return uses

    def surroundings(self) -> Iterator[tuple[list[Arrival], ExitUses]]:
        """Yield what would spare the usual neighbours a stall; all that are known; and all."""
        stalls = self.stalls
        yield self.usual_arrivals, self.usual_uses
        arrivals = [a for flight in self._flights(stalls.behind(self.blocks[0])) for a in flight]
        uses = self._uses(self._ahead)
        yield arrivals, uses
        yield arrivals, uses._replace(drain=stalls.drain(self.blocks[-1], self._ahead))

    def own_cycles(self, bundles: Sequence[Bundle]) -> int:
        """Return the cycles that some bundles usually take here, with the stalls that they meet."""
        if self.is_loop:
            return self._stretch(bundles, False).turn(0)
        if not self.usual_arrivals:
            return len(bundles)
        return self._stretch(bundles, False).run(self.usual_arrivals)[0]

    def cycles(self, bundles: Sequence[Bundle]) -> int:
        """Like `own_cycles`, with the stalls that they cause in the usual successors."""
        if self.is_loop or not self._ahead:
            return self.own_cycles(bundles)
        stretch = self._stretch(bundles, False)
        cycles, flight = stretch.run(self.usual_arrivals)
        return cycles + (stretch.stall(flight, self.usual_uses.touches) if flight else 0)

    def _stretch(self, bundles: Sequence[Bundle], overlap: bool) -> _Stretch:
        key = id(bundles), overlap  # the stretch keeps them, so no others get that identity
        stretch = self._stretches.get(key)
        if stretch is None:
            stretch = self._stretches[key] = _Stretch(self.stalls, bundles, overlap)
        return stretch

    def is_slower(self, new: Sequence[Bundle], old: Sequence[Bundle]) -> bool:
        """Whether some path is longer through ``new`` than through ``old``."""
        if not self.stalls.horizon:
            return len(new) > len(old)
        return any(
            self._is_slower(self._stretch(new, overlap), self._stretch(old, overlap))
            for overlap in (False, True)[: 1 + self.timing.has_slow_stores]
        )

    def _is_slower(self, new: _Stretch, old: _Stretch) -> bool:
        reentry = self.reentry
        if reentry is not None and new.turn(reentry) > old.turn(reentry):
            return True
        entries = self._flights(self.stalls.behind(self.blocks[0])) + self._unknown(new)
        runs = {(new.run(entry), old.run(entry)) for entry in entries or [()]}
        if reentry is not None:
            runs |= {(new.again(one, reentry), old.again(two, reentry)) for one, two in runs}
        exits = self._touches(self._ahead)
        drain = self.stalls.drain(self.blocks[-1], self._ahead)
        for (cycles, flight), (limit, old_flight) in runs:
            if drain < self.stalls.horizon:
                allowed = old.landings(old_flight, drain)
                for name, wait in [("", 0), *new.landings(flight, drain).items()]:
                    if cycles + wait > limit + allowed.get(name, 0):
                        return True
            for uses in exits:
                if cycles + new.stall(flight, uses) > limit + old.stall(old_flight, uses):
                    return True
        return False

    def _unknown(self, stretch: _Stretch) -> list[Flight]:
        """Each result that other code may leave on its way to ``stretch``, and none at all."""
        stalls = self.stalls
        gap = stalls.gap_after_unknown(self.blocks[0])
        if gap >= stalls.horizon:
            return []
        short = len(stretch.bundles) < stalls.horizon  # a result may pass through
        arrivals = [a for a in stalls.outside.arrivals if short or a.register in stretch.touches]
        for register in stretch.touches:
            if register not in stalls.outside.settled:
                for writer in self.timing.slow_writers(register):
                    arrivals.append(Arrival(writer, register, self.timing.landing(writer) - 1))
        return [(), *([arrival] for arrival in _aged(arrivals, gap))]

    def _usual(self, index: int, others: list[int], among: list[int] | None = None) -> list[int]:
        among = others if among is None else among
        if len(others) > 1:
            depth = self.stalls.flow.depth
            for other in others:
                if depth[other] >= depth[index]:
                    return [i for i in among if depth[i] >= depth[index]]
        return among

    def _flights(self, sources: dict[int, int]) -> list[Flight]:
        stalls, own = self.stalls, self.blocks
        return [stalls.flight_after(i, gap) for i, gap in sources.items() if i not in own]

    def _uses(self, targets: dict[int, int]) -> ExitUses:
        uses = ExitUses({}, self.timing.longest)
        for touches in self._touches(targets):
            uses = uses.widened(uses._replace(touches=touches))
        return uses

    def _touches(self, targets: dict[int, int]) -> list[Touches]:
        stalls, own = self.stalls, self.blocks
        return [stalls.touches_in(i, gap) for i, gap in targets.items() if i not in own]


Run = tuple[int, tuple[Arrival, ...]]
"""The cycles that some bundles take, and what is in flight after them."""


class _Stretch:
    """Straight-line code that shows its own stalls, as it runs after any other."""

    def __init__(self, stalls: Stalls, bundles: Sequence[Bundle], overlap: bool) -> None:
        """With ``overlap``, each access waits for the stores before its block."""
        self.stalls = stalls
        self.timing = stalls.timing
        self.bundles = bundles
        self.ignored: Container[str] = () if overlap else (MEMORY,)
        self._flight = tuple(stalls.flight(bundles, 0))
        self._runs: dict[tuple[tuple[int, int], ...], Run] = {(): (len(bundles), self._flight)}

    _cached_touches: Touches | None = None

    @property
    def touches(self) -> Touches:
        if self._cached_touches is None:
            self._cached_touches = self.stalls.touches(self.bundles, 0)
        return self._cached_touches

    def run(self, entry: Flight) -> Run:
        if not entry:
            return self._runs[()]
        waits: dict[int, int] = {}
        for arrival in entry:
            for cycle, ready in self._waits(arrival, self.touches):
                waits[cycle] = max(ready, waits.get(cycle, 0))
        key = tuple(waits.items())
        if key not in self._runs:
            self._runs[key] = self._delayed(waits)
        cycles, flight = self._runs[key]
        if cycles < self.stalls.horizon:
            passing = self.stalls.flying(_aged(entry, cycles))
            flight += tuple([a for a in passing if not _replace(self.bundles, a.register)])
        return cycles, flight

    def again(self, run: Run, gap: int) -> Run:
        cycles, flight = self.run(_aged(run[1], gap))
        return run[0] + cycles, flight

    def turn(self, gap: int) -> int:
        """The cycles of one more run, when only ``gap`` cycles lie between runs."""
        cycles, flight = self.run(())
        seen: dict[tuple[Arrival, ...], int] = {}
        turns: list[int] = []
        while flight not in seen:
            seen[flight] = len(turns)
            cycles, flight = self.run(_aged(flight, gap))
            turns.append(cycles)
        return max(turns[seen[flight] :])

    def stall(self, flight: Flight, uses: Touches) -> int:
        """How long the code after it waits."""
        waits = [ready - cycle for arrival in flight for cycle, ready in self._waits(arrival, uses)]
        return max(waits, default=0)

    def landings(self, flight: Flight, gap: int) -> dict[str, int]:
        """How long any reader of each register could wait, ``gap`` cycles after it."""
        waits: dict[str, int] = {}
        for producer, register, age in flight:
            if register not in self.ignored:
                wait = self.timing.lasts(producer, register) - age - gap
                waits[register] = max(wait, waits.get(register, 0))
        return waits

    def _waits(self, arrival: Arrival, uses: Touches) -> Iterable[tuple[int, int]]:
        """Yield the cycle of each bundle that must wait, with the cycle in which it can go."""
        producer, register, age = arrival
        for op, cycle in () if register in self.ignored else uses.get(register, ()):
            ready = self.timing.distance(producer, register, op) - age
            if ready > cycle:
                yield cycle, ready

    def _delayed(self, waits: dict[int, int]) -> Run:
        bundles = self.bundles
        if waits.keys() <= {0}:
            return len(bundles) + waits.get(0, 0), self._flight
        floors = [waits.get(cycle, cycle) for cycle, bundle in enumerate(bundles) if bundle]
        cycles = issue_cycles(self.timing, bundles, floors)
        spread: list[Bundle] = [[] for _ in range(max(len(bundles), cycles[-1] + 1))]
        for cycle, bundle in zip(cycles, filter(None, bundles), strict=True):
            spread[cycle] = bundle
        return len(spread), tuple(self.stalls.flight(spread, 0))


def _replace(bundles: Sequence[Bundle], register: str) -> bool:
    return any([register in op.writes and op.guard is None for ops in bundles for op in ops])


def _aged(flight: Flight, cycles: int) -> Flight:
    return [Arrival(op, name, age + cycles) for op, name, age in flight] if cycles else flight
