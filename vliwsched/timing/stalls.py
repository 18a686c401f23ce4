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

from collections.abc import Iterable, Iterator, Sequence
from typing import Final, NamedTuple

from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Op
from vliwsched.timing.edges import (
    Arrival,
    ControlFlow,
    Edges,
    ExitUses,
    Touches,
    Use,
    note_use,
    united,
)
from vliwsched.timing.model import UNIT, Timing
from vliwsched.timing.paths import issue_cycles

Flight = list[Arrival]

_NO_USES: Final[list[Use]] = []
_FEW_WAYS: Final = 8
"""Any value gives the same answers; a cap that keeps the work at a join linear in its ways in."""
_KEPT_STRETCHES: Final = 8
"""A `Way` keeps the first that it has judged, and the latest. Any value gives the same answers."""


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
        self.outside = outside or Outside([], ())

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

    def way(self, blocks: list[int], but: int | None = None) -> Way:
        """Return the way through some blocks, which leaves the last by any edge ``but`` one."""
        return Way(self, blocks, but)

    def handed_over(self, settled: Sequence[str]) -> list[Arrival]:
        """Return what the function may leave in flight for other code, beyond what any code may."""
        found: list[Arrival] = []
        for index, block in enumerate(self.flow.blocks):
            if self._drains(index):
                length = len(block.bundles)
                found += self.flight_after(index, 0)
                found += _aged(self.arrivals(index), length) if length < self.horizon else []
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
            if entered or any(flow.calls[source] for source in flow.predecessors[j]):
                least = min(least, gap)
        return least

    def flight(self, bundles: list[Bundle], gap: int) -> list[Arrival]:
        """Nothing waits for a result that is overwritten, and units are waited for too."""
        flight = super().flight(bundles, gap)
        if flight:
            end = len(bundles) + gap + 1
            flight = [a for a in flight if not _replace(bundles[end - a.age :], a.register)]
        if self.timing.has_tables:
            ages = enumerate(reversed(bundles[-self.horizon :]), gap + 1)
            flight += self.flying([Arrival(op, UNIT, age) for age, ops in ages for op in ops])
        return flight

    def touches(self, bundles: list[Bundle], gap: int) -> Touches:
        """Only the readers of the values with which the bundles start."""
        touches: Touches = {}
        replaced: list[str] = []
        for offset, bundle in enumerate(self.soon(bundles, gap)):
            for op in bundle:
                use = Use(op, gap + offset)
                for register in op.reads:
                    if register not in replaced and register not in op.bypassed:
                        note_use(touches, register, use)
                if self.timing.has_tables:
                    note_use(touches, UNIT, use)
                if op.access:
                    note_use(touches, MEMORY, use)
            for op in bundle:
                if op.guard is None:
                    replaced.extend(op.writes)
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
        blocks: list[int],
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
        self._stretches: list[_Stretch] = []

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
        usual = self._usual(last, targets)
        uses = self._uses(self._ahead if usual is targets else stalls.near(usual, forward=True))
        if MEMORY in uses.touches:
            uses.touches = uses.touches.copy()
            del uses.touches[MEMORY]
        return uses

    def surroundings(self) -> Iterator[tuple[list[Arrival], ExitUses]]:
        """Yield what would spare the usual neighbours a stall; all that are known; and all."""
        stalls = self.stalls
        yield self.usual_arrivals, self.usual_uses
        arrivals = [a for flight in self._flights(stalls.behind(self.blocks[0])) for a in flight]
        uses = self._uses(self._ahead)
        yield arrivals, uses
        yield arrivals, uses.with_drain(stalls.drain(self.blocks[-1], self._ahead))

    def own_cycles(self, bundles: list[Bundle]) -> int:
        """Return the cycles that some bundles usually take here, with the stalls that they meet."""
        if self.is_loop:
            return self._stretch(bundles, False).turn(0)
        if not self.usual_arrivals:
            return len(bundles)
        return self._stretch(bundles, False).run(self.usual_arrivals).cycles

    def cycles(self, bundles: list[Bundle]) -> int:
        """Like `own_cycles`, with the stalls that they cause in the usual successors."""
        if self.is_loop or not self._ahead:
            return self.own_cycles(bundles)
        stretch = self._stretch(bundles, False)
        run = stretch.run(self.usual_arrivals)
        return run.cycles + (
            stretch.stall(run.flight, self.usual_uses.touches) if run.flight else 0
        )

    def _stretch(self, bundles: list[Bundle], overlap: bool) -> _Stretch:
        stretches = self._stretches
        for stretch in stretches:
            if stretch.bundles is bundles and stretch.overlap == overlap:
                return stretch
        if len(stretches) == _KEPT_STRETCHES:
            del stretches[1]
        stretches.append(_Stretch(self.stalls, bundles, overlap))
        return stretches[-1]

    def is_slower(self, new: list[Bundle], old: list[Bundle]) -> bool:
        """Whether some path is longer through ``new`` than through ``old``."""
        if not self.stalls.horizon:
            return len(new) > len(old)
        if self._is_slower(self._stretch(new, False), self._stretch(old, False)):
            return True
        return self.timing.has_slow_stores and self._is_slower(
            self._stretch(new, True), self._stretch(old, True)
        )

    def _is_slower(self, new: _Stretch, old: _Stretch) -> bool:
        reentry = self.reentry
        if reentry is not None and new.turn(reentry) > old.turn(reentry):
            return True
        entries = self._flights(self.stalls.behind(self.blocks[0])) + self._unknown(new)
        runs = {(new.run(entry), old.run(entry)) for entry in entries or [[]]}
        if reentry is not None:
            runs |= {(new.again(one, reentry), old.again(two, reentry)) for one, two in runs}
        exits = self._touches(self._ahead)
        drain = self.stalls.drain(self.blocks[-1], self._ahead)
        for one, two in runs:
            cycles, flight, limit, old_flight = one.cycles, one.flight, two.cycles, two.flight
            if drain < self.stalls.horizon:
                allowed = old.landings(old_flight, drain)
                for name, wait in [("", 0), *new.landings(flight, drain).items()]:
                    if cycles + wait > limit + allowed.get(name, 0):
                        return True
            for uses in exits:
                later = cycles + new.stall(flight, uses) - limit
                if later > 0 and later > old.stall(old_flight, uses):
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
        return [[], *[[arrival] for arrival in _aged(arrivals, gap)]]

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
        return ExitUses(united(self._touches(targets)), self.timing.longest)

    def _touches(self, targets: dict[int, int]) -> list[Touches]:
        stalls, own = self.stalls, self.blocks
        return [stalls.touches_in(i, gap) for i, gap in targets.items() if i not in own]


class _Run:
    """The cycles that some bundles take, and what is in flight after them."""

    def __init__(self, cycles: int, flight: Flight) -> None:
        self.cycles = cycles
        self.flight = flight


class _Stretch:
    """Straight-line code that shows its own stalls, as it runs after any other."""

    def __init__(self, stalls: Stalls, bundles: list[Bundle], overlap: bool) -> None:
        """With ``overlap``, each access waits for the stores before its block."""
        self.stalls = stalls
        self.timing = stalls.timing
        self.bundles = bundles
        self.overlap = overlap
        self._alone = _Run(len(bundles), stalls.flight(bundles, 0))
        self._runs: dict[tuple[tuple[int, int], ...], _Run] = {}
        self._touches: Touches | None = None

    @property
    def touches(self) -> Touches:
        if self._touches is None:
            self._touches = self.stalls.touches(self.bundles, 0)
        return self._touches

    def run(self, entry: Flight) -> _Run:
        if not entry:
            return self._alone
        waits: dict[int, int] = {}
        for arrival in entry:
            for use in self._users(arrival, self.touches):
                ready = self._ready(arrival, use)
                if ready > use.cycle:
                    waits[use.cycle] = max(ready, waits.get(use.cycle, 0))
        run = self._alone
        if waits:
            key = tuple(waits.items())
            if key not in self._runs:
                self._runs[key] = self._delayed(waits)
            run = self._runs[key]
        if run.cycles < self.stalls.horizon:
            flying = self.stalls.flying(_aged(entry, run.cycles))
            if passing := [a for a in flying if not _replace(self.bundles, a.register)]:
                return _Run(run.cycles, run.flight + passing)
        return run

    def again(self, run: _Run, gap: int) -> _Run:
        second = self.run(_aged(run.flight, gap))
        return _Run(run.cycles + second.cycles, second.flight)

    def turn(self, gap: int) -> int:
        """The cycles of one more run, when only ``gap`` cycles lie between runs."""
        run = self._alone
        seen: dict[tuple[tuple[Op, str, int], ...], int] = {}
        turns: list[int] = []
        while (key := tuple([arrival.key() for arrival in run.flight])) not in seen:
            seen[key] = len(turns)
            run = self.run(_aged(run.flight, gap))
            turns.append(run.cycles)
        return max(turns[seen[key] :])

    def stall(self, flight: Flight, uses: Touches) -> int:
        """How long the code after it waits."""
        wait = 0
        for arrival in flight:
            for use in self._users(arrival, uses):
                wait = max(wait, self._ready(arrival, use) - use.cycle)
        return wait

    def landings(self, flight: Flight, gap: int) -> dict[str, int]:
        """How long any reader of each register could wait, ``gap`` cycles after it."""
        waits: dict[str, int] = {}
        for arrival in flight:
            register = arrival.register
            if self.overlap or register != MEMORY:
                wait = self.timing.lasts(arrival.producer, register) - arrival.age - gap
                waits[register] = max(wait, waits.get(register, 0))
        return waits

    def _users(self, arrival: Arrival, uses: Touches) -> list[Use]:
        heeded = self.overlap or arrival.register != MEMORY
        return uses.get(arrival.register, _NO_USES) if heeded else _NO_USES

    def _ready(self, arrival: Arrival, use: Use) -> int:
        """The first cycle in which a user can go."""
        return self.timing.distance(arrival.producer, arrival.register, use.op) - arrival.age

    def _delayed(self, waits: dict[int, int]) -> _Run:
        bundles = self.bundles
        if len(waits) == 1 and 0 in waits:
            return _Run(len(bundles) + waits[0], self._alone.flight)
        floors = [waits.get(cycle, cycle) for cycle, bundle in enumerate(bundles) if bundle]
        cycles = issue_cycles(self.timing, bundles, floors)
        spread: list[Bundle] = [[] for _ in range(max(len(bundles), cycles[-1] + 1))]
        for cycle, bundle in zip(cycles, filter(None, bundles), strict=True):
            spread[cycle] = bundle
        return _Run(len(spread), self.stalls.flight(spread, 0))


def _replace(bundles: list[Bundle], register: str) -> bool:
    return any(op.guard is None and register in op.writes for ops in bundles for op in ops)


def _aged(flight: Flight, cycles: int) -> Flight:
    return [Arrival(a.producer, a.register, a.age + cycles) for a in flight] if cycles else flight
