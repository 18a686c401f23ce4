"""Expressions over bit vectors.

A name stands for a bit vector, read as an unsigned number. Arithmetic on numbers is exact, so
nothing wraps around but in the operations ``signed`` and ``unsigned``, which take a number's low
bits. Every operation is total. `simplify.py` makes the nodes.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Final, NamedTuple

from vliwsched.semantics.floats import FLOATS

MAX_BITS: Final = 1024
"""Of a register, and the largest count of a shift. It is the width of the widest vectors in use."""


class Expr(NamedTuple):
    """One node, with bounds on its value.

    `value` is the number of a ``constant``, the text of a ``name`` or of an assembler's
    ``operator``, and the width of ``signed`` and ``unsigned``. Other nodes are in `OPERATIONS`.
    """

    op: str
    args: tuple[Expr, ...]
    value: Any
    low: int
    high: int

    @property
    def number(self) -> int | None:
        """The value of a constant, else None."""
        return self.low if self.low == self.high else None

    def fits(self, bits: int, signed: bool = False) -> bool:
        """Whether each value is an unsigned, or a signed, number of so many bits."""
        least = -(1 << bits - 1) if signed else 0
        return least <= self.low and self.high < least + (1 << bits)

    def walk(self) -> Iterator[Expr]:
        """Yield this node and all below it."""
        yield self
        for argument in self.args:
            yield from argument.walk()

    def names(self) -> list[str]:
        """Return the names in it, each once, from left to right."""
        return list(dict.fromkeys(node.value for node in self.walk() if node.op == "name"))

    def __str__(self) -> str:
        if self.op == "name":
            return f"{self.value}:{self.high.bit_length()}"
        if not self.args:
            return str(self.value)
        return f"{self.op}{self.value or ''}({', '.join(map(str, self.args))})"


def constant(number: int) -> Expr:
    """Return a number."""
    return Expr("constant", (), number, number, number)


def name(text: str, bits: int = 32) -> Expr:
    """Return an unknown bit vector."""
    return Expr("name", (), text, 0, (1 << bits) - 1)


def quotient(a: int, b: int) -> int:
    """Divide and round towards zero; by zero, give 0."""
    if b == 0:
        return 0
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def remainder(a: int, b: int) -> int:
    """What `quotient` leaves."""
    return a - b * quotient(a, b)


OPERATIONS: Final[Mapping[str, Callable[..., int]]] = {
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": quotient,
    "rem": remainder, "and": operator.and_, "or": operator.or_, "xor": operator.xor,
    "shl": operator.lshift, "shr": operator.rshift, "eq": operator.eq, "ne": operator.ne,
    "lt": operator.lt, "le": operator.le, "min": min, "max": max, "abs": abs,
    "length": int.bit_length, "ones": int.bit_count,
    "select": lambda condition, held, failed: held if condition else failed,
    **{function: code for function, (_, _, code) in FLOATS.items()},
}  # fmt: skip


def low_bits(number: int, bits: int, signed: bool) -> int:
    """Read the low bits of a number as a signed or an unsigned one."""
    half = 1 << bits - 1 if signed else 0
    return (number + half & (1 << bits) - 1) - half


def evaluate(expr: Expr, values: Mapping[str, int]) -> int:
    """Return the number that ``expr`` stands for. Raises KeyError for a name without a value."""
    if expr.op == "constant":
        return expr.low
    if expr.op == "name":
        return values[expr.value] & expr.high
    arguments = [evaluate(argument, values) for argument in expr.args]
    if expr.op in ("signed", "unsigned"):
        return low_bits(arguments[0], expr.value, expr.op == "signed")
    return int(OPERATIONS[expr.op](*arguments))


def bounds(op: str, args: tuple[Expr, ...]) -> tuple[int, int]:
    """Return numbers between which the result of one of `OPERATIONS` lies."""
    a, b = args[0], args[-1]
    if op in ("add", "sub", "mul", "shl", "shr", "min", "max", "lt", "le"):  # monotonic in each
        corners = [int(OPERATIONS[op](x, y)) for x in (a.low, a.high) for y in (b.low, b.high)]
        return min(corners), max(corners)
    if op in ("eq", "ne"):
        apart = a.high < b.low or b.high < a.low
        return (int(op == "ne"),) * 2 if apart else (0, 1)
    if op == "select":
        return min(args[1].low, b.low), max(args[1].high, b.high)
    if op in FLOATS:
        return 0, (1 << FLOATS[op].result) - 1
    size = max(-a.low, a.high)
    if op in ("abs", "length", "ones"):
        return 0, size if op == "abs" else size.bit_length()
    if op in ("div", "rem"):
        return 0 if min(a.low, b.low) >= 0 else -size, size
    if op == "and" and max(a.low, b.low) >= 0:
        return 0, min(each.high for each in args if each.low >= 0)
    limit = 1 << max(a.high, b.high, ~a.low, ~b.low).bit_length()
    return 0 if min(a.low, b.low) >= 0 else -limit, limit - 1
