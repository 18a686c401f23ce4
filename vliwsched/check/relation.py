"""What holds between the two programs whenever the schedule reaches a cut.

The original stands at a block, the *anchor*. The schedule may be ahead of it: its registers may
hold values, and its memory stores, that the original is still to compute, and it may have decided
the original's next branches. Those blocks of the original are the *lookahead*.

The relation is inferred. Registers of both programs and values of the lookahead fall into classes
whose members have differed by the same constants at every arrival. An arrival can only split
classes, so the iteration ends, and what is left holds by induction.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from vliwsched.check.counts import Count, Countdown, find_counter
from vliwsched.check.cuts import Cut
from vliwsched.check.execute import Executor, Record, State
from vliwsched.check.graph import Graph
from vliwsched.check.original import MERGE, Point
from vliwsched.check.terms import (
    CHOICE,
    HIGH,
    LOW,
    REGISTER,
    STICKY,
    UNKNOWN,
    Terms,
    plus,
    registers,
)
from vliwsched.program.operation import Op

_ORIGINAL, _SCHEDULED, _FIXED = -1, -2, -3
_Slot = tuple[int, Any]
"""`_ORIGINAL` or `_SCHEDULED` and a register; `_FIXED` and a value; or the number of a point of
the lookahead and a key of its `Record.values`."""

_NEAR_POINTS = 3
"""The lookahead outside a kernel always has the anchor and both ways of its branch."""
_SPARE_POINTS = 40
"""How many more are searched for a value that the schedule holds. Chosen as a few times the 10
blocks of a trace at -O2."""
_MOST_POINTS = 1000
"""Ends the search whatever a hint says. Chosen, not measured; -O3 makes at most 12 stages."""


class Arrival(NamedTuple):
    """Both programs at a cut."""

    original: Point
    scheduled: State
    decisions: Collection[int]


class Start(NamedTuple):
    """The most general states that a relation allows."""

    original: Point
    scheduled: State
    decisions: tuple[int, ...] = ()
    countdown: Countdown | None = None


class Relation:
    """The relation at one cut and one anchor, when it is more than equal registers."""

    def __init__(
        self, graph: Graph, terms: Terms, cut: Cut, anchor: int, names: Mapping[str, bool]
    ) -> None:
        """``names`` has the registers that are live in either program: True if in the original."""
        self.graph, self.terms, self.cut, self.anchor, self.names = graph, terms, cut, anchor, names
        self.prefers_ahead = True
        """Which to take if a value has so far been both in a register of the original and in the
        lookahead. Either is sound, but only the one that the code relies on leads to a proof."""
        self._plan: list[tuple[int, int]] = []
        """For each point of the lookahead but the first, its parent and the choice made there."""
        self._classes: list[tuple[int | None, dict[_Slot, int]]] | None = None
        """Each with the base that its members always have, if any, and their offsets."""
        self._stores: list[tuple[int, Op]] = []
        self._updates: dict[str, list[tuple[int, Op]]] = {}
        """For a status register, the lookahead's sticky updates that the schedule has made."""
        self._taken: list[tuple[int, int]] = []
        """The branches of the lookahead that are always decided: a point and its way."""
        self._recipe: dict[_Slot, tuple[_Slot, int]] = {}
        self._guards: dict[str, str] = {}
        """For a register that a guarded operation has written, the register of that guard. Its
        two arms are related one by one, since a kernel may start between two opposite writes."""
        counter = find_counter(graph, anchor) if cut.counted else None
        self._count = Count(terms, counter, *cut.counted) if counter and cut.counted else None

    def admit(self, arrival: Arrival) -> bool | None:
        """Weaken the relation to cover an arrival, and return whether that changed it.

        Return None if no relation of this kind can, because of the memory.
        """
        at = arrival.original
        root = Point(self.graph, at.executor, self.anchor, at.state, record=True)
        first = self._classes is None
        weakened = False
        if count := self._count:
            weakened = count.admit(at.state, arrival.decisions)
            state = count.in_turns(arrival.scheduled, at.state, arrival.decisions)
            arrival = arrival._replace(scheduled=state)
        points = self._make_plan(root, arrival.scheduled) if first else self._look_ahead(root)
        if self._memory(points) != arrival.scheduled.memory:
            return None
        if first:
            self._find_updates(points, arrival.scheduled)
            self._find_guards(points, arrival.scheduled)
        values = dict(self._values(points, arrival.scheduled))
        taken = list(self._decided(points, arrival.decisions))
        if first:
            self._first_classes(values)
        else:
            self._split_classes(values)
            taken = [step for step in self._taken if step in taken]
        old = self._recipe, self._taken
        self._recipe, self._taken = self._make_recipe(), taken
        return first or weakened or old != (self._recipe, self._taken)

    def original_state(self) -> State:
        """Return the state of the original that stands for every arrival."""
        values = registers(self.terms, {})
        for (side, name), (source, offset) in self._recipe.items():
            if side == _ORIGINAL:
                values[name] = plus(self._value(source, []), offset)
        return State(values)

    def start(self, executor: Executor, original: State) -> Start:
        """Return what goes with the `original_state`."""
        points = self._look_ahead(Point(self.graph, executor, self.anchor, original, record=True))
        self._add_derived(points)
        values = registers(self.terms, {})
        for (side, name), (source, offset) in self._recipe.items():
            if side == _SCHEDULED:
                known = source[0] < 0 or source[1] in _record(points[source[0]]).values
                values[name] = plus(self._value(source if known else (side, name), points), offset)
        for name, guard in self._guards.items():
            held, failed = (values.pop(_arm(name, sense), None) for sense in (True, False))
            if held is not None and failed is not None and name in self.strays():
                values[name] = self.terms.choose(self.terms.condition(values[guard]), held, failed)
        decisions = [c for at, way in self._taken for c in points[at].run()[1][way].conditions]
        countdown = None
        if self._count:
            decisions += self._count.facts(original)
            countdown = self._count.countdown(original)
        return Start(points[0], State(values, self._memory(points)), tuple(decisions), countdown)

    def _value(self, source: _Slot, points: list[Point]) -> int:
        where, key = source
        if where >= 0:
            return _record(points[where]).values[key]
        if where == _FIXED:
            return int(key)
        return self.terms.make((REGISTER if where == _ORIGINAL else UNKNOWN, key))

    def expected_memory(self, original: Point) -> int:
        """Return the events that the schedule must have had by a point of the original."""
        root = Point(self.graph, original.executor, self.anchor, original.state, record=True)
        return self._memory(self._look_ahead(root))

    def strays(self) -> list[str]:
        """List the registers of the schedule about which nothing is known."""
        unknown = (slot[1] for slot, (source, _) in self._recipe.items() if source[0] == _SCHEDULED)
        return [name for name in unknown if name in self.names]

    def _make_plan(self, root: Point, scheduled: State) -> list[Point]:
        """Look a little ahead, and then as far as it takes to see all that the schedule holds."""
        wanted = {scheduled.registers[name] >> 32 for name in self.names}
        wanted -= {root.state.registers[name] >> 32 for name in self.names}
        if self._count:
            wanted.discard(self._count.turns(root.state) >> 32)
        stores = scheduled.memory & ~root.state.memory
        numbers = {root: 0}
        for point, always in self._explore(root):
            if not (always or wanted or stores):
                break
            values, events, _ = _record(point)
            seen = {value >> 32 for value in values.values()}
            if always or not wanted.isdisjoint(seen) or any(e & stores for e in events.values()):
                at = self._add_point(point, numbers)
                wanted -= seen
                for op, event in events.items():
                    if event & stores:
                        stores &= ~event
                        self._stores.append((at, op))
        return list(numbers)

    def _add_point(self, point: Point, numbers: dict[Point, int]) -> int:
        """Put a point in the plan, after those that lead to it."""
        missing = []
        last = point
        while last not in numbers:
            assert last.origin is not None
            missing.append((last, *last.origin))
            last = last.origin[0]
        for child, parent, choice in reversed(missing):
            self._plan.append((numbers[parent], choice))
            numbers[child] = len(numbers)
        return numbers[point]

    def _explore(self, root: Point) -> Iterator[tuple[Point, bool]]:
        """Yield points breadth first, each with whether it is always worth keeping.

        Those come first: the iterations that a kernel may have begun, or the nearest blocks.
        """
        loop = self.graph.loop(self.anchor) if self.cut.stages else None
        near, far = deque([(root, 1)]), deque[tuple[Point, int]]()
        spare = _SPARE_POINTS
        for count in range(_MOST_POINTS):
            always = bool(near)
            if not (near or (far and spare)):
                return
            point, turn = (near or far).popleft()
            spare += 2 if always else -1
            yield point, always
            ways = point.run()[1]
            choices = [k for k, way in enumerate(ways) if way.target is not None]
            merges = len(ways) > 1 and self.graph.join(point.block) is not None
            for choice in [MERGE, *choices] if merges else choices:
                child = point.child(choice)
                later = turn + (child.block == self.anchor)
                if loop:
                    close = child.block in loop and later <= self.cut.stages
                    close = close and (choice == MERGE or not merges)
                else:
                    close = count + len(near) + 1 < _NEAR_POINTS
                (near if always and close else far).append((child, later))

    def _look_ahead(self, root: Point) -> list[Point]:
        points = [root]
        for parent, choice in self._plan:
            points.append(points[parent].child(choice))
        return points

    def _memory(self, points: list[Point]) -> int:
        memory = points[0].state.memory
        for at, op in self._stores:
            memory |= _record(points[at]).events.get(op, 0)
        return memory

    def _find_updates(self, points: list[Point], scheduled: State) -> None:
        for name in self.names:
            extra = self.terms.split_sticky(scheduled.registers[name])[1]
            extra &= ~self.terms.split_sticky(points[0].state.registers[name])[1]
            for at, point in enumerate(points if extra else ()):
                for op, bit in _record(point).updates.items():
                    if bit & extra:
                        extra &= ~bit
                        self._updates.setdefault(name, []).append((at, op))

    def _find_guards(self, points: list[Point], scheduled: State) -> None:
        terms, values = self.terms, scheduled.registers
        keys = {name: terms.keys[values[name] >> 32] for name in self.names if self.cut.unroll}
        if choices := {name: key[1] for name, key in keys.items() if key[0] == CHOICE}:
            known = {value for point in points for value in _record(point).values.values()}
            guards = {abs(terms.condition(values[r])): r for r in keys if r not in choices}
            for name, test in choices.items():
                if test in guards and values[name] not in known:
                    self._guards[name] = guards[test]

    def _add_derived(self, points: list[Point]) -> None:
        """Offer as values of the lookahead the original's count in turns of the kernel, and each
        status register with its `_updates`.

        Those commute, so the schedule may have made a set that the original never has.
        """
        if self._count:
            _record(points[0]).values["turns", ""] = self._count.turns(points[0].state)
        for name, updates in self._updates.items():
            start, made = self.terms.split_sticky(points[0].state.registers[name])
            for at, op in updates:
                made |= _record(points[at]).updates.get(op, 0)
            status = self.terms.make((STICKY, start, made)) if made else start
            _record(points[0]).values["updated", name] = status

    def _values(self, points: list[Point], scheduled: State) -> Iterator[tuple[_Slot, int]]:
        """Yield every slot's value, in the order in which slots are preferred as sources."""
        for name in self.names:
            yield (_ORIGINAL, name), points[0].state.registers[name]
        self._add_derived(points)
        for at, point in enumerate(points):
            for key, value in _record(point).values.items():
                yield (at, key), value
        for name in self.names:
            yield (_SCHEDULED, name), scheduled.registers[name]
        for name, guard in self._guards.items():
            test = self.terms.condition(scheduled.registers[guard])
            for sense in True, False:
                arm = self.terms.under(test if sense else -test, scheduled.registers[name])
                yield (_SCHEDULED, _arm(name, sense)), arm

    def _decided(
        self, points: list[Point], decisions: Collection[int]
    ) -> Iterator[tuple[int, int]]:
        for at, point in enumerate(points):
            way = point.decided(decisions)
            if way is not None and len(point.run()[1]) > 1:
                yield at, way

    def _first_classes(self, values: dict[_Slot, int]) -> None:
        groups: dict[int, dict[_Slot, int]] = {}
        for slot, value in values.items():
            groups.setdefault(value & HIGH, {})[slot] = value & LOW
        self._classes = [
            (base if self.terms.is_fixed(base) else None, members)
            for base, members in groups.items()
            if _has_register(members)
        ]

    def _split_classes(self, values: dict[_Slot, int]) -> None:
        classes = []
        for fixed, members in self._classes or ():
            groups: dict[int, dict[_Slot, int]] = {}
            for slot, offset in members.items():
                if slot in values:
                    groups.setdefault(plus(values[slot], -offset), {})[slot] = offset
            classes += [
                (fixed if origin == fixed else None, group)
                for origin, group in groups.items()
                if _has_register(group)
            ]
        self._classes = classes

    def _make_recipe(self) -> dict[_Slot, tuple[_Slot, int]]:
        """Give each register a source and an offset."""
        recipe: dict[_Slot, tuple[_Slot, int]] = {}
        for fixed, members in self._classes or ():
            first = next(iter(members))
            ahead = next((slot for slot in members if slot[0] >= 0), first)
            for slot, offset in members.items():
                if slot[0] >= 0:
                    continue
                if fixed is not None:
                    recipe[slot] = (_FIXED, fixed), offset
                elif first[0] == _SCHEDULED:
                    recipe[slot] = slot, 0
                else:
                    same = self.names.get(slot[1]) and (_ORIGINAL, slot[1]) in members
                    renamed = slot[0] == _SCHEDULED and not same
                    source = ahead if renamed and self.prefers_ahead else first
                    recipe[slot] = source, (offset - members[source]) & LOW
        return recipe


def _arm(register: str, sense: bool) -> str:
    return f"<{register} if its guard is {sense}>"


def _record(point: Point) -> Record:
    point.run()
    assert point.record is not None
    return point.record


def _has_register(members: dict[_Slot, int]) -> bool:
    return next(iter(members))[0] < 0 or next(reversed(members))[0] < 0
