"""Reason about the count of a hardware loop whose tests the schedule does not make one by one.

Such a schedule compares the count with a constant, takes its low bits, and runs its kernel for the
count shifted right. All these are functions of one unknown word that repeat themselves between a
few breakpoints, so trying a few values after each breakpoint decides them for all 2**32.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from vliwsched.check.execute import State
from vliwsched.check.graph import Graph
from vliwsched.check.terms import HIGH, LOW, TEST, Terms, plus
from vliwsched.program.operation import AND, SHIFT_RIGHT, Op

_LONGEST_PERIOD = 16
"""Masks and shifts that repeat more slowly stay uninterpreted. Chosen, not measured; -O3 unrolls a
counted kernel at most 4 times."""


class _Function(NamedTuple):
    """A function of the unknown, which from each of `breaks` up to the next either repeats itself
    every `_LONGEST_PERIOD` values, or is the unknown plus a constant, shifted right by `shift`."""

    of: Callable[[int], int]
    breaks: tuple[int, ...] = ()
    shift: int | None = None
    inner: int = 0
    outer: int = 0
    """If there is a `shift`: what is added before it, and after."""


class Unknown:
    """Decides what depends only on the base of one value; on nothing, if that is a constant."""

    def __init__(self, terms: Terms, value: int) -> None:
        self.terms, self.base = terms, value & HIGH
        self._conditions: dict[int, _Function | None] = {}

    def settles(self, condition: int) -> bool:
        """Whether a condition is a function of the unknown."""
        return self._condition(condition) is not None

    def values(self, decisions: Collection[int], breaks: Collection[int] = ()) -> list[int]:
        """List values that ``decisions`` allow. They stand for all that are allowed, to any
        function that repeats itself between ``breaks``."""
        known = [test for condition in decisions if (test := self._condition(condition))]
        starts = {0, *breaks, *(at for test in known for at in test.breaks)}
        tried = {(at + n) & LOW for at in starts for n in range(_LONGEST_PERIOD)}
        return [x for x in tried if all(test.of(x) for test in known)]

    def implies(self, decisions: Collection[int], condition: int) -> bool:
        """Whether a condition holds wherever ``decisions`` do."""
        test = self._condition(condition)
        return test is not None and all(map(test.of, self.values(decisions, test.breaks)))

    def difference(self, decisions: Collection[int], one: int, other: int) -> int | None:
        """Return ``one - other`` if they are shifted alike, and ``decisions`` make it constant."""
        f, g = self._function(one), self._function(other)
        if f is None or g is None or f.shift != g.shift:
            return None
        found = {(f.of(x) - g.of(x)) & LOW for x in self.values(decisions, f.breaks + g.breaks)}
        return found.pop() if len(found) == 1 else None

    def _function(self, value: int) -> _Function | None:
        outer = value & LOW
        if not value & HIGH:
            return _Function(lambda _: outer)
        if value & HIGH == self.base:
            return _shifted(0, 0, outer)
        key = self.terms.keys[value >> 32]
        if key[0] not in (AND, SHIFT_RIGHT) or len(key) != 4 or key[1] or key[3] & HIGH:
            return None
        if key[2] & HIGH not in (0, self.base):
            return None
        inner, amount, scale = key[2] & LOW, key[3], bool(key[2] & HIGH)
        if key[0] == AND:
            repeats = amount < _LONGEST_PERIOD
            return (
                _Function(lambda x: ((x * scale + inner) & amount) + outer & LOW)
                if repeats
                else None
            )
        if amount >= _LONGEST_PERIOD.bit_length():
            return None
        return (
            _shifted(inner, amount, outer)
            if scale
            else self._function(plus(inner >> amount, outer))
        )

    def _condition(self, condition: int) -> _Function | None:
        if condition not in self._conditions:
            self._conditions[condition] = self._comparison(condition)
        return self._conditions[condition]

    def _comparison(self, condition: int) -> _Function | None:
        """An unsigned comparison with a constant changes where its other side wraps round, reaches
        that constant, or passes it."""
        key = self.terms.keys[abs(condition)]
        if len(key) != 4 or key[0] != TEST or key[1] not in ("eq", "ltu"):
            return None
        left, right = self._function(key[2]), self._function(key[3])
        if left is None or right is None or (key[2] & HIGH and key[3] & HIGH):
            return None
        side, limit = (left, key[3]) if key[2] & HIGH else (right, key[2])
        breaks = side.breaks
        if side.shift is not None:
            levels = ((level - side.outer) & LOW for level in (0, limit, limit + 1))
            breaks += tuple((level << side.shift) - side.inner for level in levels)
        f, g, sense = left.of, right.of, condition > 0
        if key[1] == "eq":
            return _Function(lambda x: (f(x) == g(x)) == sense, breaks)
        return _Function(lambda x: (f(x) < g(x)) == sense, breaks)


def _shifted(inner: int, shift: int, outer: int) -> _Function:
    return _Function(
        lambda x: (((x + inner) & LOW) >> shift) + outer & LOW, (-inner,), shift, inner, outer
    )


class Countdown(NamedTuple):
    """The conditions under which the original's loop goes round, iteration by iteration."""

    unknown: Unknown
    tests: list[int]

    def decided(self, decisions: Collection[int]) -> list[int]:
        """List the outcomes that ``decisions`` imply, up to the first that is open or leaves."""
        outcomes: list[int] = []
        for test in self.tests:
            if not self.unknown.implies(decisions, test):
                return outcomes + [-test] * self.unknown.implies(decisions, -test)
            outcomes.append(test)
        return outcomes


def find_counter(graph: Graph, anchor: int) -> Op | None:
    """Return the branch of a block that tests a register against a constant, and steps it."""
    for op in graph.blocks[anchor].branches if anchor >= 0 else ():
        if len(op.writes) == len(op.values) == 1 and op.values[0] and len(op.inputs) == 2:
            return op
    return None


class Count:
    """What holds of the original's counter at every arrival at a cut.

    Nothing here trusts the counter or the hint. They only suggest the facts, and a fact is dropped
    unless the decisions of each arrival imply it.
    """

    def __init__(self, terms: Terms, counter: Op, unroll: int, stages: int) -> None:
        self.terms, self.counter, self.register = terms, counter, counter.writes[0]
        self.shift, self.ahead = (unroll - 1).bit_length(), unroll + stages + unroll
        self._kept: list[int] | None = None
        """Which of the `_candidates` are facts."""

    def countdown(self, original: State) -> Countdown:
        """Return the tests that the original would make from a state on."""
        value, op, step = original.registers[self.register], self.counter, self.counter.values[0]
        assert step is not None
        limit = op.inputs[1].constant & LOW
        tests = [
            self.terms.test(op.function, (plus(value, n * step.constant), limit))
            for n in range(self.ahead)
        ]
        return Countdown(Unknown(self.terms, value), tests)

    def _candidates(self, original: State) -> list[int]:
        """That the loop goes round so often, and that the count is not 0 and has a remainder."""
        bits = (1 << self.shift) - 1
        low = self.terms.make((AND, 0, original.registers[self.register], bits))
        remainders = [self.terms.test("cmpeq", (low, n)) for n in range(bits + 1) if bits]
        positive = self.terms.test("cmpgtu", (original.registers[self.register], 0))
        return [*self.countdown(original).tests, *remainders, positive]

    def admit(self, original: State, decisions: Collection[int]) -> bool:
        """Drop the facts that an arrival does not imply, and return whether there were any."""
        unknown, candidates = self._unknown(original), self._candidates(original)
        old = range(len(candidates)) if self._kept is None else self._kept
        self._kept = [n for n in old if unknown.implies(decisions, candidates[n])]
        return len(self._kept) < len(old)

    def facts(self, original: State) -> list[int]:
        """Return the conditions that hold in the state which stands for every arrival."""
        candidates = self._candidates(original)
        return [candidates[n] for n in self._kept or ()]

    def turns(self, original: State) -> int:
        """Return the count divided by the iterations of a turn."""
        value = original.registers[self.register]
        if not (value & HIGH and self.shift):
            return value >> self.shift
        return self.terms.make((SHIFT_RIGHT, 0, value, self.shift))

    def in_turns(self, scheduled: State, original: State, decisions: Collection[int]) -> State:
        """Restate each register of the schedule that differs from `turns` by a constant."""
        unknown, turns, state = self._unknown(original), self.turns(original), scheduled.copy()
        for name, value in scheduled.registers.items() if self.shift and turns & HIGH else ():
            if (offset := unknown.difference(decisions, value, turns)) is not None:
                state.registers[name] = plus(turns, offset)
        return state

    def _unknown(self, original: State) -> Unknown:
        return Unknown(self.terms, original.registers[self.register])
