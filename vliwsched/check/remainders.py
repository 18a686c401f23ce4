"""Decide the exit tests that a kernel leaves out because of its count's remainder.

The original leaves when a value that falls by a constant step is zero. While that value is not a
multiple of some power of two, it is not zero. Such facts come round again every few iterations, so
each cut keeps those that all its arrivals imply, and they hold by induction. The hint only
suggests the power.

Or it leaves when a value reaches a limit. If the test before has passed, and more than a step lay
between the two then, the next passes too. That again shows in a few bits of their distance.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from vliwsched.check.execute import State
from vliwsched.check.gaps import Counter, Separation
from vliwsched.check.original import Point
from vliwsched.check.terms import HIGH, LOW, TEST, TRUE, Terms, plus
from vliwsched.program.operation import AND


class Implication(NamedTuple):
    """A condition that holds wherever another does."""

    given: int
    follows: int


def closed(decisions: frozenset[int], implications: Iterable[Implication]) -> frozenset[int]:
    """Add what follows from some decisions. An implication may rest on those before it."""
    found: set[int] = set()
    for given, follows in implications:
        if given == TRUE or given in decisions or given in found:
            found.add(follows)
    return decisions | found if found else decisions


class Remainders:
    """What holds at one cut, where the original stands at the top of its loop."""

    def __init__(self, loops: Separation, header: int, period: int, ahead: int) -> None:
        """Of each ``period`` tests, some may be decided; ``ahead`` of them are looked at."""
        self.loops, self.terms, self.ahead = loops, loops.terms, ahead
        self.counter = counter = next(filter(_counts, loops.counters(header)), None)
        step = counter.step if counter else 1
        self.period = 1 << period.bit_length() - 1
        self._overshoot = step - 1 if counter and counter.earlier else 0
        self.mask = self.period * (step & -step) - 1 - self._overshoot & LOW
        self._kept = set(range(self.period) if counter else ())
        """The iterations, modulo the period, in which the value has a bit of the mask set."""
        self._went_on = bool(counter and counter.earlier)
        """The test against the limit holds for the iteration before the first."""

    def admit(self, original: State, decisions: Collection[int]) -> bool:
        """Drop the facts that an arrival does not imply, and return whether there were any."""
        old, went_on, terms = self._kept, self._went_on, self.terms
        self._kept = {
            n for n in old if _has_bits(terms, self._left(original, n), self.mask, decisions)
        }
        self._went_on = went_on and self._earlier(original) in decisions
        return (self._kept, self._went_on) != (old, went_on)

    def implications(self, top: Point) -> list[Implication]:
        """List the facts, and the conditions under which they make the original go round."""
        terms, counter = self.terms, self.counter
        masked = (terms.make((AND, 0, self._left(top.state, n), self.mask)) for n in self._kept)
        found = [Implication(TRUE, -terms.test("cmpeq", (value, 0))) for value in masked]
        given = self._earlier(top.state) if counter and counter.earlier else TRUE
        found += [Implication(TRUE, given)] * self._went_on
        for n in range(self.ahead if self._kept else 0):
            turn = self.loops.turn(top, self.loops.graph.innermost_loops[top.block])
            assert counter and turn
            top, conditions = turn
            if n % self.period in self._kept:
                found.append(Implication(given, conditions[counter.test]))
            given = conditions[counter.test] if counter.earlier else TRUE
        return found

    def _earlier(self, original: State) -> int:
        assert self.counter is not None
        condition = self.counter.earlier
        _, relation, *sides = self.terms.keys[abs(condition)]
        a, b = (self.loops.at(side, original) for side in sides)
        test = self.terms.make((TEST, relation, a, b)) >> 32
        return test if condition > 0 else -test

    def _left(self, original: State, iterations: int) -> int:
        assert self.counter is not None
        left = self.loops.at(self.counter.left, original)
        return plus(left, self._overshoot - iterations * self.counter.step)


def _counts(counter: Counter) -> bool:
    return counter.is_equality or bool(counter.earlier and counter.step.bit_count() == 1)


def _has_bits(terms: Terms, value: int, mask: int, decisions: Collection[int]) -> bool:
    """Whether ``value & mask`` cannot be zero. The mask is one run of ones.

    If it were, all that lies a constant from the value would have that constant's bits there,
    unless a carry came from below.
    """
    below = (mask & -mask) - 1
    if not value & HIGH:
        return bool(value & mask)
    for decision in decisions:
        key = terms.keys[abs(decision)]
        if key[:3] != (TEST, "eq", 0) or len(key) != 4 or key[3] & LOW:
            continue
        masked = terms.keys[key[3] >> 32]
        if masked[:2] != (AND, 0) or len(masked) != 4 or masked[3] & ~mask:
            continue
        for sign in (-1,) if below else (-1, 1):
            apart = terms.sum([(masked[2], 1), (value, sign)], 0)
            if not apart & (HIGH | below) and (not apart & masked[3]) != (decision > 0):
                return True
    return False
