"""Linear values: sums of registers and symbols, modulo 2**32."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Final, NamedTuple

if TYPE_CHECKING:
    from vliwsched.semantics.expression import Expr


def signed(value: int) -> int:
    """Return the signed 32-bit number that equals ``value`` modulo 2**32."""
    return ((value + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000


class Linear(NamedTuple):
    """A sum of registers and symbols' addresses, each times a factor, plus a signed constant."""

    registers: tuple[tuple[str, int], ...] = ()
    symbols: tuple[tuple[str, int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(register: str, constant: int = 0) -> Linear:
        """Return ``register + constant``."""
        return linear(((register, 1),), (), constant)

    def plus(self, other: Linear, factor: int = 1) -> Linear:
        """Return ``self + factor * other``."""
        return linear(
            add_terms(self.registers, other.registers, factor),
            add_terms(self.symbols, other.symbols, factor),
            signed(self.constant + factor * other.constant),
        )


_NEW: Final = tuple.__new__


def linear(
    registers: tuple[tuple[str, int], ...], symbols: tuple[tuple[str, int], ...], constant: int
) -> Linear:
    """Make a `Linear` in half the time of its constructor, which is a function in Python."""
    return _NEW(Linear, (registers, symbols, constant))


def add_terms(
    left: tuple[tuple[str, int], ...], right: tuple[tuple[str, int], ...], factor: int = 1
) -> tuple[tuple[str, int], ...]:
    """Return ``left + factor * right``, sorted by name and without zero terms."""
    if not right:
        return left
    if not left and factor == 1:
        return right
    if len(right) == 1 and len(left) < 2 and (not left or left[0][0] != right[0][0]):
        name, times = right[0]
        if (times := signed(factor * times)) and (not left or left[0][1]):
            term = ((name, times),)
            return term + left if left and name < left[0][0] else left + term
    total = dict(left)
    for name, times in right:
        total[name] = signed(total.get(name, 0) + factor * times)
    return tuple(sorted([each for each in total.items() if each[1]]))


def as_linear(expr: Expr, leaf: Callable[[Expr], Linear | None]) -> Linear | None:
    """Return the low word of ``expr``, if it is linear. ``leaf`` values names and operators."""
    op, args = expr.op, expr.args
    if op == "constant":
        return Linear(constant=signed(expr.low))
    if op in ("name", "operator"):
        return leaf(expr)
    if op in ("signed", "unsigned"):
        return as_linear(args[0], leaf) if expr.value >= 32 else None
    if op in ("add", "sub"):
        left, right = as_linear(args[0], leaf), as_linear(args[1], leaf)
        return left and right and left.plus(right, 1 if op == "add" else -1)
    if op in ("mul", "shl") and (number := args[1].number) is not None:
        left = as_linear(args[0], leaf) if op == "mul" or number < 32 else None
        return left and Linear().plus(left, number if op == "mul" else 1 << number)
    return None
