"""The addresses and the exits of a loop from one iteration to the next, exactly.

This is what a run-time test of overlap needs beyond `Iteration`: addresses that are rounded down,
that pass through copies for some iterations, and a bound on the number of iterations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple

from vliwsched.analysis.values import Sum, Terms, Values
from vliwsched.program.comparisons import COMPARISONS
from vliwsched.program.model import Bundle
from vliwsched.program.operation import AND, Op
from vliwsched.semantics.linear import add_terms, signed

_MOST_ROUNDINGS = 128
"""Later masks give unknowns. A cap that bounds the recursion through masks of masks."""
_WORD: Final = 1 << 32


def combined(left: Sum, right: Sum, factor: int) -> Sum:
    """Return ``left + factor * right``."""
    return add_terms(left[0], right[0], factor), signed(left[1] + factor * right[1])


def scaled(value: Sum, factor: int) -> Sum:
    """Return ``factor * value``."""
    return combined(((), 0), value, factor)


class Roundings:
    """Names the sums that are rounded down to a power of two, so that equal ones get one name."""

    def __init__(self) -> None:
        self.meanings: dict[str, tuple[Sum, int]] = {}
        self._names: dict[tuple[Sum, int], str] = {}

    def rounded(self, value: Sum, grain: int) -> Sum:
        """Return the greatest multiple of ``grain`` that is at most ``value``."""
        terms, rest = value[0], value[1] % grain
        grains = (n * self.meanings.get(name, (value, 1))[1] for name, n in terms)
        if any(each % grain for each in grains):
            name = self._names.setdefault(((terms, rest), grain), f"<&{len(self._names)}>")
            self.meanings[name] = (terms, rest), grain
            terms = ((name, 1),)
        return terms, value[1] - rest


class Exact(Values):
    """`Values` that follow masks which round down, and what predicates have compared."""

    def __init__(self, roundings: Roundings) -> None:
        super().__init__({})
        self.roundings = roundings
        self.compared: dict[str, tuple[str, list[Sum]]] = {}

    def step(self, bundle: Bundle) -> None:
        plain = [op for op in bundle if len(op.writes) == 1 and not (op.guard or op.bypassed)]
        inputs = [(op, list(map(self.value, op.inputs))) for op in plain if len(op.inputs) == 2]
        super().step(bundle)
        written = [name for op in bundle for name in op.writes]
        for name in written:
            self.compared.pop(name, None)
        for op, (left, right) in inputs:
            name, grain = op.writes[0], -right[1]
            if written.count(name) > 1 or op.branch:
                continue
            rounds = op.function == AND and not right[0] and grain > 0 and not grain & grain - 1
            if rounds and len(self.roundings.meanings) < _MOST_ROUNDINGS:
                self._values[name] = self.roundings.rounded(left, grain)
            else:
                self.compared[name] = op.function, [left, right]

    def at(self, later: Sum) -> Sum:
        """Return what a sum is that `is_plain` in the code which starts here."""
        total: Sum = (), later[1]
        for name, factor in later[0]:
            if meaning := self.roundings.meanings.get(name):
                part = self.roundings.rounded(self.at(meaning[0]), meaning[1])
            else:
                part = self.register(name[1:-1]) if name[0] == "<" else (((name, 1),), 0)
            total = combined(total, part, factor)
        return total

    def is_plain(self, terms: Terms) -> bool:
        """Whether a sum depends only on symbols and on the registers with which the code starts."""
        meanings = self.roundings.meanings
        return all(
            self.is_plain(meanings[name][0][0]) if name in meanings else not name.startswith("<#")
            for name, _ in terms
        )


class Counter(NamedTuple):
    """An exit is taken once ``left``, which falls by ``step`` in each iteration, comes to zero."""

    left: Sum
    step: int
    must_hit: bool
    """The loop may go on if it steps over zero."""
    is_equality: bool = False
    """It goes on whenever ``left`` is not zero."""
    has_limit: bool = False
    """It goes on while a value is below or above another that stays the same."""


class Streams:
    """One iteration in terms of the registers at its top. Operations count from 0."""

    def __init__(self, bundles: Sequence[Bundle], goes_on: Mapping[int, bool]) -> None:
        """``goes_on`` says for each exit whether the loop goes on when it is taken."""
        self.after = values = Exact(Roundings())
        """The registers at the top of the next iteration."""
        self.addresses: dict[int, Sum] = {}
        """The first byte of each access, where that is known."""
        tests, count = [], 0
        for bundle in bundles:
            own = list(enumerate(bundle, count))
            count += len(bundle)
            for n, op in own:
                if op.access:
                    address = values.roundings.rounded(values.address(op, bundle), op.access.grain)
                    if values.is_plain(address[0]):
                        self.addresses[n] = address
            exits = [(op, goes_on[n]) for n, op in own if n in goes_on]
            tests += [self._test(op, sense) for op, sense in exits if not op.bypassed]
            early = [(op, sense, self._test(op, sense)) for op, sense in exits if op.bypassed]
            values.step(bundle)
            tests += [self._bypassed(op, sense, test) for op, sense, test in early]
        self.counters = [counter for test in tests if (counter := self._counter(*test))]

    def step(self, terms: Terms) -> int | None:
        """What an iteration adds to a sum, if that is a constant."""
        later, constant = self.after.at((terms, 0))
        return constant if later == terms else None

    def _test(self, op: Op, sense: bool) -> tuple[str, list[Sum], bool]:
        """Return the comparison of a branch, its operands, and its result if the loop goes on."""
        if op.guard is None:
            return op.function, list(map(self.after.value, op.inputs)), sense
        function, operands = self.after.compared.get(op.guard.register, ("", []))
        if function.removeprefix("!") not in COMPARISONS:  # a word may be its own predicate
            function, operands = "cmp.ne", [self.after.register(op.guard.register), ((), 0)]
        return function, operands, sense == op.guard.sense

    def _bypassed(
        self, op: Op, sense: bool, early: tuple[str, list[Sum], bool]
    ) -> tuple[str, list[Sum], bool]:
        """`_test` of a branch that reads from its own bundle; ``early`` is as before the bundle."""
        function, late, result = self._test(op, sense)
        if op.guard:
            return function, late, result
        passed = [any(name in op.bypassed for name, _ in each.registers) for each in op.inputs]
        return function, [(early[1], late)[new][k] for k, new in enumerate(passed)], result

    def _counter(self, function: str, operands: list[Sum], holds: bool) -> Counter | None:
        meaning = COMPARISONS.get(function.removeprefix("!"))
        if not meaning or len(operands) != 2:
            return None
        relation, swaps, sign = meaning
        low, high = operands[::-1] if swaps else operands
        holds = holds == ((sign > 0) != function.startswith("!"))
        least = -_WORD // 2 if relation == "lt" else 0
        if relation != "eq" and not holds:  # with a constant, ``a >= b`` is ``b - 1 < a``
            if not high[0] and high[1] != least:
                low, high = _number(high[1] - 1), low
            elif not low[0] and signed(low[1] + 1) != least:
                low, high = high, _number(low[1] + 1)
            else:
                return None
        left = combined(high, low, -1)
        step = self.step(left[0]) if self.after.is_plain((*low[0], *high[0])) else None
        if not step or (holds if relation == "eq" else step > 0):
            return None
        if relation == "eq":
            return Counter(scaled(left, -1 if step > 0 else 1), abs(step), abs(step) > 1, True)
        room = low[1] - least if not low[0] else least - 1 - high[1] if not high[0] else 0
        has_limit = 0 in (self.step(low[0]), self.step(high[0]))
        return Counter(left, -step, room % _WORD < -step - 1, has_limit=has_limit)


def _number(value: int) -> Sum:
    return (), signed(value)
