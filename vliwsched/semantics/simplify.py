"""Make expressions in a normal form, so that two spellings of one function are mostly one tree.

Equal trees are equal functions. The converse does not hold, and nothing relies on it.

>>> from vliwsched.semantics.expression import name
>>> x = signed(name("x"), 32)
>>> print(unsigned(make("sub", make("mul", x, 4), 0xFFFF_FFFF), 32))
unsigned32(add(shl(x:32, 2), 1))
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Final

from vliwsched.semantics.expression import MAX_BITS, OPERATIONS, Expr, bounds, constant, low_bits

Operator = Callable[[str, Expr], Expr]
ZERO: Final = constant(0)
COMMUTATIVE: Final = frozenset(("add", "mul", "and", "or", "xor", "eq", "ne", "min", "max"))
COMPARISONS: Final = frozenset(("eq", "ne", "lt", "le"))
_NEUTRAL: Final = {"add": 0, "or": 0, "xor": 0, "shl": 0, "shr": 0, "mul": 1, "div": 1, "and": -1}


def make(op: str, *operands: Expr | int) -> Expr:
    """Return one of `OPERATIONS` on some operands."""
    args = tuple([each if isinstance(each, Expr) else constant(each) for each in operands])
    if op in ("shl", "shr") and not 0 <= args[1].low <= args[1].high <= MAX_BITS:
        args = args[0], make("min", unsigned(args[1], 32), MAX_BITS)
    if all([each.op == "constant" for each in args]):
        return constant(int(OPERATIONS[op](*[each.low for each in args])))
    if op == "select":
        return _select(truth(args[0]), args[1], args[2])
    if op in COMMUTATIVE and (args[0].op == "constant", args[0]) > (
        args[1].op == "constant",
        args[1],
    ):
        args = args[::-1]
    return (_simpler(op, *args) if len(args) == 2 else None) or _node(op, args)


def signed(expr: Expr, bits: int) -> Expr:
    """Read the low bits as a signed number."""
    return _wrap("signed", expr, bits)


def unsigned(expr: Expr, bits: int) -> Expr:
    """Read the low bits as an unsigned number."""
    return _wrap("unsigned", expr, bits)


def applied(operator: str, argument: Expr) -> Expr:
    """Return an assembler's operator, such as ``%hi``, on a word."""
    return Expr("operator", (unsigned(argument, 32),), operator, 0, 0xFFFF_FFFF)


def truth(expr: Expr) -> Expr:
    """Return 1 where ``expr`` is not 0."""
    return make("ne", expr, 0)


def negation(expr: Expr) -> Expr:
    """Return 1 where ``expr`` is 0."""
    return make("eq", expr, 0)


def substitute(expr: Expr, values: Mapping[str, Expr], operator: Operator = applied) -> Expr:
    """Replace names, and operators. A name takes as many low bits of its value as it has."""
    if expr.op == "name":
        value = values.get(expr.value)
        return expr if value is None else unsigned(value, expr.high.bit_length())
    if not expr.args:
        return expr
    args = [substitute(argument, values, operator) for argument in expr.args]
    if expr.op == "operator":
        return operator(expr.value, args[0])
    return _wrap(expr.op, args[0], expr.value) if expr.value else make(expr.op, *args)


def congruent(expr: Expr, bits: int) -> Expr:
    """Return the plainest expression that has the same low bits."""
    op, args = expr.op, expr.args
    if op == "constant":
        return constant(low_bits(expr.low, bits, False))
    if op in ("signed", "unsigned"):
        return congruent(args[0], bits) if expr.value >= bits else expr
    if op == "select":
        return make(op, args[0], congruent(args[1], bits), congruent(args[2], bits))
    if op == "shl":
        return ZERO if args[1].low >= bits else make(op, congruent(args[0], bits), args[1])
    if op not in ("add", "sub", "mul", "and", "or", "xor"):
        return expr
    a, b = congruent(args[0], bits), congruent(args[1], bits)
    if b.op == "constant" and op in ("add", "sub", "mul"):
        b = constant(low_bits(b.low, bits, True))
    return a if op == "and" and b.number == (1 << bits) - 1 else make(op, a, b)


def _node(op: str, args: tuple[Expr, ...]) -> Expr:
    low, high = bounds(op, args)
    return constant(low) if low == high else Expr(op, args, 0, low, high)


def _wrap(op: str, expr: Expr, bits: int) -> Expr:
    is_signed = op == "signed"
    if expr.fits(bits, is_signed):
        return expr
    plain = congruent(expr, bits)
    if plain.op == "constant":
        return constant(low_bits(plain.low, bits, is_signed))
    if plain.fits(bits, is_signed):
        return plain
    least = -(1 << bits - 1) if is_signed else 0
    return Expr(op, (plain,), bits, least, least + (1 << bits) - 1)


def _simpler(op: str, a: Expr, b: Expr) -> Expr | None:
    if op in COMPARISONS:
        return _comparison(op, a, b)
    if a == b and op in ("sub", "xor", "and", "or", "min", "max"):
        return ZERO if op in ("sub", "xor") else a
    if op in ("min", "max") and (a.high <= b.low or b.high <= a.low):
        return a if (a.high <= b.low) == (op == "min") else b
    n = b.number
    if n is None:
        return None
    if _NEUTRAL.get(op) == n:
        return a
    if op == "sub":
        return make("add", a, -n)
    if op == a.op and op in ("add", "and", "or", "xor") and a.args[1].op == "constant":
        return make(op, a.args[0], OPERATIONS[op](a.args[1].low, n))
    if op == "mul" and n > 0 and n.bit_count() == 1 and n.bit_length() <= MAX_BITS:
        return make("shl", a, n.bit_length() - 1)
    if op == "and" and n > 0 and n & n + 1 == 0:
        return unsigned(a, n.bit_length())
    return negation(a) if op == "xor" and n == 1 and a.fits(1) else None


def _comparison(op: str, a: Expr, b: Expr) -> Expr | None:
    if a == b:
        return constant(int(op in ("eq", "le")))
    if op in ("lt", "le"):
        least = int(op == "lt")
        if a.low >= 0 and b.number == least:
            return negation(a)
        return truth(b) if b.low >= 0 and a.number == 1 - least else None
    if a.op == "signed" and b.fits(a.value, True) and b.op in ("signed", "constant"):
        return make(op, unsigned(a, a.value), unsigned(b, a.value)) if _is_whole(a, b) else None
    if a.fits(1) and b.number in (0, 1):
        if (op == "eq") == (b.number == 1):
            return a
        if a.op in ("lt", "le"):
            return make("le" if a.op == "lt" else "lt", a.args[1], a.args[0])
        if a.op in ("eq", "ne"):
            return make("ne" if a.op == "eq" else "eq", *a.args)
        return _node("eq", (a, ZERO))
    return make(op, *a.args) if b.number == 0 and a.op in ("sub", "xor") else None


def _is_whole(a: Expr, b: Expr) -> bool:
    """Whether both are signed numbers of one width, so that their bits may be compared instead."""
    return b.op == "constant" or b.value == a.value


def _select(condition: Expr, held: Expr, failed: Expr) -> Expr:
    if condition.op == "constant" or held == failed:
        return held if condition.low else failed
    if (held.number, failed.number) in ((1, 0), (0, 1)):
        return condition if held.number else negation(condition)
    if condition.op in ("eq", "le"):
        condition, held, failed = negation(condition), failed, held
    if condition.op == "lt" and {held, failed} == set(condition.args):
        return make("min" if held == condition.args[0] else "max", held, failed)
    return _node("select", (condition, held, failed))
