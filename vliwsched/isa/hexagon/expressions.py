"""The assembler's expressions, as far as they are sums of symbols and a number."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping
from typing import Final, NamedTuple

from vliwsched.semantics.linear import add_terms

_TOKEN = re.compile(r"\s*(0[xX][\da-fA-F]+|0[bB][01]+|\d+|[A-Za-z_.$][\w.$]*(?:@\w+)?|<<|>>|\S)")
_MAX_TOKENS = 200
_LEVELS: Final = (("+", "-"), ("|", "&", "^"), ("*", "/", "%", "<<", ">>"))
"""The assembler's precedence, which is not C's."""
_ON_NATURALS: Final[Mapping[str, Callable[[int, int], int]]] = {
    "/": operator.floordiv, "%": operator.mod, ">>": operator.rshift,
}  # fmt: skip
_ON_NUMBERS: Final[Mapping[str, Callable[[int, int], int]]] = {
    "|": operator.or_, "&": operator.and_, "^": operator.xor, "*": operator.mul,
    "<<": operator.lshift,
}  # fmt: skip


class Value(NamedTuple):
    """Symbols, each times a factor, plus a number that is not reduced to 32 bits."""

    symbols: tuple[tuple[str, int], ...]
    number: int


def evaluate(text: str, constants: Mapping[str, int]) -> Value | None:
    """Return the value of an expression, or None if it is not understood."""
    digits = text.removeprefix("-")
    if (
        digits.isdigit()
        and digits.isascii()
        and len(digits) < 20
        and (digits[0] > "0" or digits == "0")
    ):
        return Value((), int(text))
    tokens = _TOKEN.findall(text)[::-1]
    if len(tokens) > _MAX_TOKENS:
        return None
    try:
        value = _binary(tokens, 0, constants)
    except (ValueError, IndexError, ZeroDivisionError):
        return None
    return None if tokens or not -(1 << 63) <= value.number < 1 << 64 else value


def _binary(tokens: list[str], level: int, constants: Mapping[str, int]) -> Value:
    if level == len(_LEVELS):
        return _primary(tokens, constants)
    left = _binary(tokens, level + 1, constants)
    while tokens and tokens[-1] in _LEVELS[level]:
        sign = tokens.pop()
        left = _apply(sign, left, _binary(tokens, level + 1, constants))
    return left


def _apply(sign: str, left: Value, right: Value) -> Value:
    if sign in "+-":
        factor = 1 if sign == "+" else -1
        symbols = add_terms(left.symbols, right.symbols, factor)
        return Value(symbols, left.number + factor * right.number)
    if left.symbols or right.symbols or (sign in ("<<", ">>") and right.number > 63):
        raise ValueError(sign)
    if sign in _ON_NATURALS and min(left.number, right.number) < 0:
        raise ValueError(sign)
    return Value((), (_ON_NATURALS.get(sign) or _ON_NUMBERS[sign])(left.number, right.number))


def _primary(tokens: list[str], constants: Mapping[str, int]) -> Value:
    token = tokens.pop()
    if token == "(":
        value = _binary(tokens, 0, constants)
        if tokens.pop() != ")":
            raise ValueError(token)
        return value
    if token in "+-":
        return _apply(token, Value((), 0), _primary(tokens, constants))
    if token == "~":
        return _apply("^", Value((), -1), _primary(tokens, constants))
    if token[0].isdigit():
        return Value((), int(token, 8 if token[0] == "0" and token.isdigit() else 0))
    if token in (".", "$") or not (token[0].isalpha() or token[0] in "_.$"):
        raise ValueError(token)
    return Value((), constants[token]) if token in constants else Value(((token, 1),), 0)
