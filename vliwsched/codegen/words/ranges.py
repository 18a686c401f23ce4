"""The meaning of each pure operation, on constants and on ranges."""

from __future__ import annotations

import operator
from collections.abc import Callable

from vliwsched.codegen.words.node import ANY, INT_MAX, INT_MIN, MASK, Range, wrap
from vliwsched.semantics.floats import FLOATS

_ORDER = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge}
COMPARISONS = frozenset({"eq", "ne", *_ORDER, *(f"{name}u" for name in _ORDER)})
FLOAT_TESTS = frozenset(name for name, function in FLOATS.items() if function.result == 1)
"""Like the other functions of `FLOATS`, these are nodes only where the machine has them."""
BOOLEAN = Range(0, 1, 1)


def _unsigned(function: Callable[[int, int], int]) -> Callable[[int, int], int]:
    return lambda a, b: function(a & MASK, b & MASK)


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


FOLD: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "mulh": lambda a, b: a * b >> 32,
    "mulhu": _unsigned(lambda a, b: a * b >> 32),
    "div": _quotient,
    "divu": _unsigned(operator.floordiv),
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "shl": lambda a, b: a << (b & 255),
    "shr": lambda a, b: a >> (b & 255),
    "shru": lambda a, b: (a & MASK) >> (b & 255),
    "min": min,
    "max": max,
    "minu": _unsigned(min),
    "maxu": _unsigned(max),
    "eq": operator.eq,
    "ne": operator.ne,
    **_ORDER,
    **{f"{name}u": _unsigned(test) for name, test in _ORDER.items()},
}
"""The binary operations. Divisors are constants other than 0."""


def make_range(low: int, high: int, bits: int = MASK) -> Range:
    """Return a range whose bounds and bits sharpen each other. Bounds that wrap say nothing."""
    if low < INT_MIN or high > INT_MAX:
        low, high = INT_MIN, INT_MAX
    bits &= MASK
    if bits <= INT_MAX:
        low, high = max(low, 0), min(high, bits)
    if low > high:  # Only code that never runs gets here.
        return ANY
    if low >= 0:
        bits &= (1 << high.bit_length()) - 1
    return Range(low, high, bits)


def of_width(width: int, signed: bool) -> Range:
    """Return the range of a number of `width` bits, extended."""
    half = 1 << width - 1
    return make_range(-half, half - 1) if signed else make_range(0, 2 * half - 1)


def union(a: Range, b: Range) -> Range:
    """Return a range that holds both."""
    return Range(min(a.low, b.low), max(a.high, b.high), a.bits | b.bits)


def intersection(a: Range, b: Range) -> Range:
    """Return a range for a value that lies in both."""
    return a if a == b else make_range(max(a.low, b.low), min(a.high, b.high), a.bits & b.bits)


def trailing_zeros(bits: int) -> int:
    """Count the zeros below the lowest set bit; 32 if there is none."""
    return (bits & -bits).bit_length() - 1 if bits else 32


def range_of(op: str, args: list[Range], attribute: object) -> Range:
    """Return the range of a pure operation's result."""
    if op in COMPARISONS:
        known = _decide(op, *args)
        return BOOLEAN if known is None else Range(int(known), int(known), int(known))
    if op in FLOAT_TESTS:
        return BOOLEAN
    if op == "select":
        return union(args[1], args[2])
    if op == "copy":
        return args[0]
    if op == "sext" and isinstance(attribute, int):
        return args[0] if args[0].fits(attribute, True) else of_width(attribute, True)
    if op in ("add", "sub", "mul", "mulh", "mulhu", "div", "divu"):
        return _arithmetic(op, *args)
    if op in ("shl", "shr", "shru"):
        return _shift(op, *args)
    if op in ("and", "or", "xor"):
        return _bitwise(op, *args)
    if op in ("min", "max", "minu", "maxu"):
        return _extreme(op, *args)
    return ANY


def _as_unsigned(a: Range) -> tuple[int, int]:
    return (a.low & MASK, a.high & MASK) if a.low >= 0 or a.high < 0 else (0, a.bits)


def _decide(op: str, a: Range, b: Range) -> bool | None:
    if op in ("eq", "ne"):
        apart = a.high < b.low or b.high < a.low or (b.low == b.high and b.bits & ~a.bits)
        return op == "ne" if apart else None
    (a0, a1), (b0, b1) = (_as_unsigned(r) if op[-1] == "u" else r[:2] for r in (a, b))
    test = _ORDER[op[:2]]
    return bool(test(a0, b1)) if test(a0, b1) == test(a1, b0) else None


def _arithmetic(op: str, a: Range, b: Range) -> Range:
    if op in ("add", "sub"):
        bits = -1 << trailing_zeros(a.bits | b.bits)
        if op == "sub":
            return make_range(a.low - b.high, a.high - b.low, bits)
        return make_range(
            a.low + b.low, a.high + b.high, bits if a.bits & b.bits else a.bits | b.bits
        )
    if op == "mul":
        corners = [x * y for x in a[:2] for y in b[:2]]
        zeros = trailing_zeros(a.bits) + trailing_zeros(b.bits)
        return make_range(min(corners), max(corners), -1 << zeros)
    if op == "div":
        corners = [_quotient(x, b.low) for x in a[:2]]
    elif op == "mulh":
        corners = [x * y >> 32 for x in a[:2] for y in b[:2]]
    else:
        corners = [FOLD[op](x, y) for x in _as_unsigned(a) for y in _as_unsigned(b)]
    return make_range(min(corners), max(corners))


def _shift(op: str, a: Range, amount: Range) -> Range:
    least, most = amount[:2] if amount.fits(8, False) else (0, 255)
    if op == "shl":
        bits = a.bits << least if least == most else -1 << trailing_zeros(a.bits) + least
        return make_range(
            min(a.low << least, a.low << most), max(a.high << least, a.high << most), bits
        )
    low, high = a[:2] if op == "shr" else _as_unsigned(a)
    bits = (wrap(a.bits) if op == "shr" else a.bits) >> least if least == most else MASK
    return make_range(min(low >> least, low >> most), max(high >> least, high >> most), bits)


def _bitwise(op: str, a: Range, b: Range) -> Range:
    width = max((n if n >= 0 else ~n).bit_length() for n in (*a[:2], *b[:2]))
    low, high = -(1 << width), (1 << width) - 1
    if op != "and":
        return make_range(low, high, a.bits | b.bits)
    return make_range(low, min([high, *(r.high for r in (a, b) if r.low >= 0)]), a.bits & b.bits)


def _extreme(op: str, a: Range, b: Range) -> Range:
    choose = min if op[:3] == "min" else max
    if op[-1] != "u":
        return make_range(choose(a.low, b.low), choose(a.high, b.high), a.bits | b.bits)
    (a0, a1), (b0, b1) = _as_unsigned(a), _as_unsigned(b)
    return intersection(make_range(choose(a0, b0), choose(a1, b1)), union(a, b))
