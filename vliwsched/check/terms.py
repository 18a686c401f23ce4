"""Symbolic values, interned so that equal terms are equal integers.

A value is ``base << 32 | constant``. The base numbers a register's first value, a symbol's
address, an uninterpreted function of other values, or a sum of such atoms; base 0 is nothing.
A condition is a nonzero integer, and its negation is the negative.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Final

from vliwsched.program.comparisons import COMPARISONS
from vliwsched.program.operation import AND, XOR, commutes
from vliwsched.semantics.linear import Linear, signed

LOW: Final = 0xFFFF_FFFF
HIGH: Final = ~LOW
TRUE: Final = 1
FALSE: Final = -1

REGISTER, SYMBOL, SUM, CHOICE, STICKY, TEST, BOTH, COMBINED, PLACE, UNKNOWN = range(10)
"""The first item of a term's key, where it is not the name of a function."""

_LONGEST_SUM = 24
"""A sum of more atoms becomes an atom, which keeps a long accumulation linear in time. Chosen,
not measured: far more atoms than an address has."""

_LONGEST_XOR = 1024
"""An exclusive or of more terms is not taken apart again. A cap that bounds the work."""

_DEEPEST = 12
"""How far into a term a guard simplifies it. It covers the 12 operations of an if-converted arm."""


def plus(value: int, constant: int) -> int:
    """Return ``value + constant``."""
    return value & HIGH | (value + constant) & LOW


def in_order(arguments: tuple[int, ...]) -> tuple[int, ...]:
    """Sort the arguments of a function that commutes: the first two, with a constant last."""
    return (*sorted(arguments[:2], key=lambda value: (value <= LOW, value)), *arguments[2:])


class Terms:
    """The table of all terms of one comparison."""

    def __init__(self) -> None:
        self.keys: list[tuple[Any, ...]] = [(SUM, ()), (TEST,)]
        self.flags: dict[int, int] = {}
        """For a value that is 1 or 0, the predicate that it was made from."""
        self._values: dict[tuple[Any, ...], int] = {self.keys[0]: 0}
        self._atoms: dict[int, tuple[tuple[int, int], ...]] = {0: ()}
        self._names: dict[int, tuple[tuple[str, int], ...]] = {}
        self._conditions: dict[int, int] = {}
        self._first_choices: dict[int, int] = {}
        self._simplified: dict[tuple[int, int], int] = {}

    def make(self, key: tuple[Any, ...]) -> int:
        """Return the value that ``key`` describes."""
        value = self._values.get(key)
        if value is None:
            value = self._values[key] = len(self.keys) << 32
            self.keys.append(key)
        return value

    def linear(self, form: Linear, registers: Mapping[str, int]) -> int:
        """Evaluate a sum of registers, symbols and a constant."""
        names, symbols, constant = form
        if not symbols:
            if not names:
                return constant & LOW
            if len(names) == 1 and names[0][1] == 1:
                value = registers[names[0][0]]
                return value & HIGH | (value + constant) & LOW if constant else value
        parts = [(registers[name], factor) for name, factor in names]
        for name, factor in symbols:
            parts.append((self.make((SYMBOL, name)), factor))
        return self.sum(parts, constant)

    def sum(self, parts: list[tuple[int, int]], constant: int) -> int:
        """Return the sum of a constant and some values, each times its factor."""
        total: dict[int, int] = {}
        for value, factor in parts:
            constant += factor * (value & LOW)
            base = value >> 32
            atoms = self._atoms.get(base)
            if atoms is None:
                total[base] = total.get(base, 0) + factor
            else:
                for atom, times in atoms:
                    total[atom] = total.get(atom, 0) + factor * times
        atoms = tuple(sorted([(atom, n & LOW) for atom, n in total.items() if n & LOW]))
        if len(atoms) == 1 and atoms[0][1] == 1:
            return atoms[0][0] << 32 | constant & LOW
        value = self.make((SUM, atoms))
        if len(atoms) <= _LONGEST_SUM:
            self._atoms[value >> 32] = atoms
        return value | constant & LOW

    def masked(self, value: int, mask: int) -> int:
        """Return ``value & mask``. A mask that rounds down lets multiples of its grain pass."""
        grain = -mask & LOW
        if mask >> 32 or not grain or grain & grain - 1:
            return self.make((AND, 0, value, mask))
        whole = value & mask
        if all(factor * self._grain(atom) % grain == 0 for atom, factor in self.atoms(value)):
            return value & HIGH | whole
        return self.make((AND, 0, value - whole, mask)) | whole

    def xor(self, values: Iterable[int]) -> int:
        """Return the exclusive or of some values, whatever their order and their grouping."""
        terms: list[int] = []
        for value in values:
            key = self.keys[value >> 32]
            whole = key[0] == XOR and not value & LOW and len(key) <= _LONGEST_XOR
            terms += key[2:] if whole else (value,)
        return self.make((XOR, 0, *sorted(terms)))

    def _grain(self, atom: int) -> int:
        """Return a power of two that divides an atom."""
        key = self.keys[atom]
        return int(key[3] & -key[3]) if key[0] == AND and 0 < key[3] <= LOW else 1

    def atoms(self, value: int) -> tuple[tuple[int, int], ...]:
        """Return the bases and factors that ``value`` sums, without its constant."""
        return self._atoms.get(value >> 32, ((value >> 32, 1),))

    def named(self, value: int) -> tuple[tuple[str, int], ...]:
        """Return `atoms` as the base of a `Location`."""
        names = self._names.get(value >> 32)
        if names is None:
            keys = self.keys
            names = self._names[value >> 32] = tuple(
                (keys[atom][1] if keys[atom][0] == SYMBOL else f"<{atom}>", signed(factor))
                for atom, factor in self.atoms(value)
            )
        return names

    def is_fixed(self, value: int) -> bool:
        """Whether ``value`` is the same throughout an activation of the function."""
        return all(self.keys[atom][0] == SYMBOL for atom, _ in self.atoms(value))

    def condition(self, value: int) -> int:
        """Return the condition that the predicate ``value`` is set."""
        condition = self._conditions.get(value)
        if condition is None:
            key = self.keys[value >> 32]
            if isinstance(key[0], str) and key[1] == 0 and not value & LOW:
                condition = self.test(key[0], key[2:])
            else:
                condition = self.make((TEST, value)) >> 32
            self._conditions[value] = condition
        return condition

    def test(self, function: str, arguments: tuple[int, ...]) -> int:
        """Return the condition that ``function`` holds; a leading ``!`` negates it."""
        if function.startswith("!"):
            return -self.test(function[1:], arguments)
        if len(arguments) != 2 or function not in COMPARISONS:
            return self.make((TEST, function, arguments)) >> 32
        relation, swap, sign = COMPARISONS[function]
        left, right = arguments
        if swap or (relation == "eq" and left > right):
            left, right = right, left
        return sign * (self.make((TEST, relation, left, right)) >> 32)

    def both(self, first: int, second: int) -> int:
        """Return the conjunction of two conditions."""
        if first in (TRUE, second):
            return second
        if second == TRUE:
            return first
        return self.make((BOTH, min(first, second), max(first, second))) >> 32

    def choose(self, condition: int, held: int, failed: int) -> int:
        """Return ``held if condition else failed``."""
        if condition < 0:
            condition, held, failed = -condition, failed, held
        if condition == TRUE:
            return held
        held, failed = self.under(condition, held), self.under(-condition, failed)
        if held == failed:
            return held
        value = self.make((CHOICE, condition, held, failed))
        self._first_choices[condition] = min(value, self._first_choices.get(condition, value))
        return value

    def under(self, condition: int, value: int, depth: int = _DEEPEST) -> int:
        """Simplify a value that is used only when ``condition`` holds."""
        # A term is younger than its parts, so an older one holds no choice on this condition.
        if value < self._first_choices.get(abs(condition), value + 1) or not depth:
            return value
        simple = self._simplified.get((condition, value >> 32))
        if simple is None:
            simple = self._rebuild(condition, value & HIGH, depth - 1)
            self._simplified[condition, value >> 32] = simple
        return plus(simple, value & LOW)

    def _rebuild(self, condition: int, value: int, depth: int) -> int:
        def under(part: int) -> int:
            return self.under(condition, part, depth)

        kind, *parts = self.keys[value >> 32]
        if kind == CHOICE:
            test, held, failed = parts
            if test == abs(condition):
                return int(held if condition > 0 else failed)
            return self.choose(self._rebuild_test(test, under), under(held), under(failed))
        if kind == SUM:
            return self.sum([(under(atom << 32), factor) for atom, factor in parts[0]], 0)
        if kind == PLACE:
            return self.make((kind, under(parts[0]), *parts[1:]))
        if kind == AND:
            return self.masked(under(parts[1]), under(parts[2]))
        if kind == XOR:
            return self.xor(map(under, parts[1:]))
        if isinstance(kind, str):
            arguments = tuple(map(under, parts[1:]))
            return self.make(
                (kind, parts[0], *(in_order(arguments) if commutes(kind) else arguments))
            )
        return value

    def _rebuild_test(self, test: int, under: Callable[[int], int]) -> int:
        kind, *parts = self.keys[test]
        if kind != TEST:
            return test
        if len(parts) == 1:
            return self.condition(under(parts[0]))
        if len(parts) == 2:
            return self.test(parts[0], tuple(map(under, parts[1])))
        return self.test("cmp" + parts[0], (under(parts[1]), under(parts[2])))

    def split_sticky(self, status: int) -> tuple[int, int]:
        """Return a status register's last written value, and the mask of updates since."""
        key = self.keys[status >> 32]
        return (key[1], key[2]) if key[0] == STICKY and not status & LOW else (status, 0)


class Registers(dict[str, int]):
    """Register values. One that was never written has the symbol of its own name."""

    __slots__ = ("terms",)
    terms: Terms

    def __missing__(self, name: str) -> int:
        value = self[name] = self.terms.make((REGISTER, name))
        return value


def registers(terms: Terms, values: Mapping[str, int]) -> Registers:
    """Return a register file that holds ``values``."""
    file = Registers(values)
    file.terms = terms
    return file
