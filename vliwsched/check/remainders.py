"""Decide the exit tests that a kernel leaves out because of its count's remainder.

The original leaves when a value that falls by a constant step is zero. While that value is not a
multiple of some power of two, it is not zero. Such facts come round again every few iterations, so
each cut keeps those that all its arrivals imply, and they hold by induction. The hint only
suggests the power.
"""

from __future__ import annotations

from collections.abc import Collection

from vliwsched.check.execute import State
from vliwsched.check.gaps import Separation
from vliwsched.check.original import Point
from vliwsched.check.terms import HIGH, LOW, TEST, Terms, plus
from vliwsched.program.operation import AND


class Remainders:
    """What holds at one cut, where the original stands at the top of its loop."""

    def __init__(self, loops: Separation, header: int, period: int, ahead: int) -> None:
        """Of each ``period`` tests, some may be decided; ``ahead`` of them are looked at."""
        self.loops, self.terms, self.ahead = loops, loops.terms, ahead
        self.counter = next((each for each in loops.counters(header) if each.is_equality), None)
        step = self.counter.step if self.counter else 1
        self.period = 1 << period.bit_length() - 1
        self.mask = self.period * (step & -step) - 1 & LOW
        self._kept = set(range(self.period) if self.counter else ())
        """The iterations, modulo the period, in which the value has a bit of the mask set."""

    def admit(self, original: State, decisions: Collection[int]) -> bool:
        """Drop the facts that an arrival does not imply, and return whether there were any."""
        old, terms = self._kept, self.terms
        self._kept = {
            n for n in old if _has_bits(terms, self._left(original, n), self.mask, decisions)
        }
        return self._kept != old

    def decisions(self, top: Point) -> list[int]:
        """List the facts, and the conditions under which they make the original go round."""
        terms, counter = self.terms, self.counter
        masked = (terms.make((AND, 0, self._left(top.state, n), self.mask)) for n in self._kept)
        found = [-terms.test("cmpeq", (value, 0)) for value in masked]
        for n in range(self.ahead if self._kept else 0):
            turn = self.loops.turn(top, self.loops.graph.innermost_loops[top.block])
            assert counter and turn
            top, conditions = turn
            if n % self.period in self._kept:
                found.append(conditions[counter.test])
        return found

    def _left(self, original: State, iterations: int) -> int:
        assert self.counter is not None
        return plus(self.loops.at(self.counter.left, original), -iterations * self.counter.step)


def _has_bits(terms: Terms, value: int, mask: int, decisions: Collection[int]) -> bool:
    """Whether ``value & mask`` cannot be zero. The mask is one less than a power of two.

    If it were, all that lies a constant from the value would have that constant's low bits.
    """
    if not value & HIGH:
        return bool(value & mask)
    for decision in decisions:
        key = terms.keys[abs(decision)]
        if key[:3] != (TEST, "eq", 0) or len(key) != 4 or key[3] & LOW:
            continue
        masked = terms.keys[key[3] >> 32]
        if masked[:2] != (AND, 0) or len(masked) != 4 or masked[3] & ~mask:
            continue
        for sign in -1, 1:
            apart = terms.sum([(masked[2], 1), (value, sign)], 0)
            if not apart & HIGH and (not apart & masked[3]) != (decision > 0):
                return True
    return False
