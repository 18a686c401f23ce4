"""What run-time tests in front of a loop show about the distances between its addresses.

A *gap* is a range of values that the difference of two addresses does not take. The schedule's
own branches give gaps: ``a - b + c >u w`` leaves out ``w + 1`` values. Nothing is taken from a
comment. Where the original stands at the top of a loop, each cut keeps the gaps that all arrivals
have, in terms of the original's registers, so they hold by induction.

A difference that drifts from one iteration to the next has a gap only if the test covers the whole
run. That takes a bound on the iterations, which one of the original's exits gives.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from vliwsched.check.execute import Executor, State
from vliwsched.check.graph import Graph
from vliwsched.check.original import MERGE, Point
from vliwsched.check.ranges import NOT_ZERO, Gap, Gaps, common, mirrored
from vliwsched.check.terms import HIGH, LOW, REGISTER, SYMBOL, TEST, Terms, plus, registers
from vliwsched.program.operation import AND
from vliwsched.semantics.linear import signed

_TURNS = 4
"""An address may take this many iterations to pass through copies, as in a loop that a compiler has
pipelined. Chosen, not measured: clang's pipeliner makes at most 3 stages."""
_MOST_DIFFERENCES = 64
"""No more are followed in one loop. A cap that bounds the work."""
_MOST_LOSSES = 2 * _TURNS
"""Gaps that have shrunk more often than they can by settling are given up, so the proof ends."""


class Counter(NamedTuple):
    """An exit is taken once ``left``, which falls by ``step`` in each iteration, comes to zero."""

    left: int
    step: int
    must_hit: bool
    """The loop may go on if it steps over zero."""
    is_equality: bool = False
    """It goes on whenever ``left`` is not zero."""
    test: int = 0
    """Which of an iteration's conditions it is."""
    earlier: int = 0
    """If it compares a value with a limit that stays the same: its condition an iteration ago."""


class _Loop(NamedTuple):
    """The values are terms over the registers at its top."""

    blocks: Collection[int]
    drifts: Mapping[int, int]
    """Each difference of a stored and a loaded address, and the constant that an iteration adds to
    it; 0 too if that is no constant."""
    counters: list[Counter]


class Held:
    """The gaps at one cut, for each difference of its loop."""

    def __init__(self, gaps: Gaps) -> None:
        self.gaps = gaps
        self.losses = 0

    def meet(self, other: Gaps) -> bool:
        """Keep only what another arrival has too, and return whether that changed anything."""
        kept = {
            key: both for key, own in self.gaps.items() if (both := common(own, other.get(key)))
        }
        if kept == self.gaps:
            return False
        self.losses += 1
        self.gaps = kept if self.losses < _MOST_LOSSES else {}
        return True


class Separation:
    """Infers the gaps in the loops of one original."""

    def __init__(self, graph: Graph, terms: Terms, executor: Executor) -> None:
        """``executor`` serves to run each loop from a state about which nothing is known."""
        self.graph, self.terms, self.executor = graph, terms, executor
        self._loops: dict[int, _Loop | None] = {}

    def assumed(self, held: Held, state: State) -> Gaps:
        """Return the gaps of a cut in terms of the state from which it is left."""
        gaps: Gaps = {}
        for difference, own in held.gaps.items():
            for gap in own:
                self._add(gaps, self.at(difference, state), gap)
        return gaps

    def found(self, root: Point, before: Held | None, end: Point, tests: Collection[int]) -> Gaps:
        """Return the gaps at ``end``, where the original has come from ``root``.

        ``before`` held at the root, and the conditions ``tests`` hold on the way.
        """
        loop = self._loop(end.block)
        if loop is None or not loop.drifts:
            return {}
        above = list(self._comparisons(tests))
        known = self.assumed(before, root.state) if before else {}
        known[0] = [NOT_ZERO]
        for value, limit in above:
            if not limit >> 32:
                self._add(known, value, Gap(0, limit))
        same_run = before if root.block == end.block and _stays(end, root, loop.blocks) else None
        gaps: Gaps = {}
        for difference, drift in sorted(loop.drifts.items(), key=lambda item: not item[1]):
            value = self.at(difference, end.state)
            if drift and same_run:
                own = same_run.gaps.get(difference, [])
            elif drift:
                own = list(self._swept(value, drift, loop, end.state, above, tests))
                for gap in own:
                    self._add(known, value, gap)
            else:
                own = [gap.moved(value) for gap in known.get(value & HIGH, ())]
            if own:
                gaps[difference] = own
        return gaps

    def _add(self, gaps: Gaps, value: int, gap: Gap) -> None:
        """Note that ``value`` avoids a gap, under its base and under the negative of that."""
        if value >> 32:
            gap = gap.moved(-value)
            gaps.setdefault(value & HIGH, []).append(gap)
            gaps.setdefault(self.terms.sum([(value & HIGH, -1)], 0), []).append(mirrored(gap))

    def _comparisons(self, tests: Collection[int]) -> Iterator[tuple[int, int]]:
        """Yield each pair of values of which the first is known to be above the second."""
        for test in sorted(tests):
            key = self.terms.keys[abs(test)]
            if test > 0 and key[:2] == (TEST, "ltu") and len(key) == 4:
                yield key[3], key[2]

    def _swept(
        self,
        value: int,
        drift: int,
        loop: _Loop,
        state: State,
        above: list[tuple[int, int]],
        tests: Collection[int],
    ) -> Iterator[Gap]:
        """Yield the gaps that a drifting difference avoids from now until its loop ends.

        Taken with the sign that makes it fall, it starts above a limit that has room for its
        whole fall. So it stays above the rest of that limit, and never wraps round.
        """
        falling = self.terms.sum([(value, -1 if drift > 0 else 1)], 0)
        for tested, limit in above:
            for counter in loop.counters if tested >> 32 == falling >> 32 else ():
                left = self.at(counter.left, state)
                rest = self._rest(limit, left, counter, abs(drift), tests)
                if rest is not None and rest >= 0:
                    gap = Gap(0, rest).moved(falling - tested)
                    yield mirrored(gap) if drift > 0 else gap

    def _rest(
        self, limit: int, left: int, counter: Counter, fall: int, tests: Collection[int]
    ) -> int | None:
        """Return the least that remains of ``limit`` once each further iteration takes ``fall``."""
        most, unit = self._bounds(left, tests)
        hits = unit % counter.step == 0
        if counter.must_hit and not hits:
            return None
        if not left >> 32:
            return None if limit >> 32 else limit + left // -counter.step * fall
        (atom, times), *_ = self.terms.atoms(left)
        factor = signed(dict(self.terms.atoms(limit)).get(atom, 0)) // signed(times)
        rest = self.terms.sum([(limit, 1), (left, -factor)], 0)
        if rest >> 32 or factor * counter.step < fall or factor * most + rest > LOW:
            return None
        return rest if hits else rest - fall

    def _bounds(self, value: int, tests: Collection[int]) -> tuple[int, int]:
        """Return the most that ``value`` can be without a sign, and a number that divides it."""
        if not value >> 32:
            return value, value
        most, unit, keys = LOW, 1, self.terms.keys
        for test in tests:
            key = keys[abs(test)]
            if test < 0 and key[:2] == (TEST, "ltu") and key[3:] == (value,) and not key[2] >> 32:
                most = min(most, key[2])
            elif test > 0 and key[:3] == (TEST, "eq", 0) and not key[3] & LOW:
                masked = keys[key[3] >> 32]
                if masked[:3] == (AND, 0, value) and not masked[3] >> 32:
                    free = ~masked[3] & LOW
                    most, unit = min(most, free), max(unit, free & -free)
        return most, unit

    # The original's loop

    def counters(self, header: int) -> list[Counter]:
        """List the exits that count, of the innermost loop that starts at a block."""
        loop = self._loop(header)
        return loop.counters if loop else []

    def _loop(self, header: int) -> _Loop | None:
        if header not in self._loops:
            blocks = self.graph.innermost_loops.get(header)
            self._loops[header] = self._survey(header, blocks) if blocks else None
        return self._loops[header]

    def _survey(self, header: int, blocks: Collection[int]) -> _Loop | None:
        top = Point(self.graph, self.executor, header, State(registers(self.terms, {})))
        turn = self.turn(top, blocks)
        if turn is None:
            return None
        after, conditions = turn[0].state, turn[1]
        accesses = [
            (self.terms.masked(touch.address, -access.grain & LOW) & HIGH, access)
            for touch in after.accesses()
            if (access := touch.op.access)
        ]
        stored = self._orbit([first for first, access in accesses if access.stores], after, 1)
        loads = self._orbit([first for first, access in accesses if access.loads], after)
        pairs = (self.terms.sum([(a, 1), (b, -1)], 0) for a in stored for b in loads)
        differences = self._orbit([pair for pair in pairs if pair], after)
        drifts = {difference: self._step(difference, after) or 0 for difference in differences}
        found = (self._counter(test, after) for test in conditions)
        counters = [counter._replace(test=n) for n, counter in enumerate(found) if counter]
        return _Loop(blocks, drifts, counters)

    def turn(self, top: Point, blocks: Collection[int]) -> tuple[Point, list[int]] | None:
        """Run an iteration; return the next one's top, and what every iteration tests to go on."""
        point, conditions = top, list[int]()
        for _ in blocks:
            ways = point.run()[1]
            inside = [k for k, way in enumerate(ways) if way.target in blocks]
            if len(inside) == 1:
                conditions += ways[inside[0]].conditions
            elif len(inside) < len(ways) or self.graph.join(point.block) not in blocks:
                return None
            point = point.child(inside[0] if len(inside) == 1 else MERGE)
            if point.block == top.block:
                return point, conditions
        return None

    def _orbit(self, values: Collection[int], after: State, turns: int = _TURNS) -> list[int]:
        """List the bases of some values, and of what they are in the next iterations."""
        found: dict[int, None] = {}
        for _ in range(turns):
            values = [
                value
                for value in dict.fromkeys(values)
                if value not in found and self._is_plain(value)
            ]
            found.update(dict.fromkeys(values))
            values = [self.at(value, after) & HIGH for value in values]
        return list(found)[:_MOST_DIFFERENCES]

    def _step(self, value: int, after: State) -> int | None:
        """Return the constant that an iteration adds to a value, if there is one."""
        later = self.at(value, after)
        return signed(later - value) if later >> 32 == value >> 32 else None

    def _counter(self, condition: int, after: State) -> Counter | None:
        """Describe a condition under which the loop goes on, if it counts."""
        key = self.terms.keys[abs(condition)]
        if key[0] == TEST and len(key) == 2:  # a predicate that steps is a word, set unless 0
            key, condition = (TEST, "eq", 0, key[1]), -condition
        if key[0] != TEST or len(key) != 4 or not all(map(self._is_plain, key[2:])):
            return None
        _, relation, low, high = key
        least = 0x8000_0000 if relation == "lt" else 0
        if relation != "eq" and condition < 0:  # with a constant, ``a >= b`` is ``b - 1 < a``
            if not high >> 32 and high != least:
                low, high = plus(high, -1), low
            elif not low >> 32 and plus(low, 1) != least:
                low, high = high, plus(low, 1)
            else:
                return None
        left = self.terms.sum([(high, 1), (low, -1)], 0)
        step = self._step(left, after)
        if relation == "eq":
            if not step or condition > 0:
                return None
            falling = self.terms.sum([(left, -1 if step > 0 else 1)], 0)
            return Counter(falling, abs(step), must_hit=True, is_equality=True)
        if not step or step > 0:
            return None
        # The side that moves may step over a constant if it cannot wrap round in doing so.
        room = low - least if not low >> 32 else least - 1 - high if not high >> 32 else 0
        return Counter(left, -step, room & LOW < -step - 1, earlier=self._earlier(condition, after))

    def _earlier(self, condition: int, after: State) -> int:
        _, relation, a, b = self.terms.keys[abs(condition)]
        steps = self._step(a, after), self._step(b, after)
        if steps[0] is None or steps[1] is None or 0 not in steps:
            return 0
        test = self.terms.make((TEST, relation, plus(a, -steps[0]), plus(b, -steps[1]))) >> 32
        return test if condition > 0 else -test

    def _is_plain(self, value: int) -> bool:
        """Whether `at` can evaluate it: it holds only sums and masks of registers and symbols."""
        keys = (self.terms.keys[atom] for atom, _ in self.terms.atoms(value))
        return all(
            key[0] in (REGISTER, SYMBOL) or (key[0] == AND and all(map(self._is_plain, key[2:])))
            for key in keys
        )

    def at(self, value: int, state: State) -> int:
        """Return what a term over the registers at a loop's top is, in some state at that top."""
        parts = []
        for atom, factor in self.terms.atoms(value):
            key, part = self.terms.keys[atom], atom << 32
            if key[0] == REGISTER:
                part = state.registers[key[1]]
            elif key[0] == AND:
                part = self.terms.masked(self.at(key[2], state), self.at(key[3], state))
            parts.append((part, factor))
        return self.terms.sum(parts, value & LOW)


def _stays(point: Point, root: Point, blocks: Collection[int]) -> bool:
    """Whether the original came from ``root`` to ``point`` without leaving a loop."""
    while point is not root and point.origin and point.block in blocks:
        point = point.origin[0]
    return point is root
