"""The C-like integer expressions of VEX operands and directives."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping

from vliwsched.semantics.linear import Linear, signed

MAX_NESTING = 100

COMMA = re.compile(r"(?<!'),|,(?!')")
"""Between two expressions, not in a character literal."""
EQUALS = re.compile(r"(?<![=!<>'])=(?!=)")
"""Between results and sources, not in a comparison or a character literal."""
NAME = r"(?:[A-Za-z_.?$]|[^\x00-\x7f])(?:[\w.?$]|[^\x00-\x7f])*"
_TOKEN = re.compile(rf"\s*({NAME}|\d\w*|'(?:\\.|[^\\'])'|<<|>>|[<>=!]=|&&|\|\||\S)")
_NAME = re.compile(NAME)
_LOCAL_LABEL = re.compile(r"\d+[bf]")
_REGISTER = re.compile(r"\$[rbl]\d+\.", re.IGNORECASE)
_NUMBER = re.compile(r"(0x[0-9a-f]{1,32}|0b[01]{1,64}|[0-9]{1,32})u?l{0,2}", re.IGNORECASE)
_ESCAPES = {"n": 10, "t": 9, "r": 13, "0": 0}


def _divide(a: int, b: int) -> int:
    if b == 0:
        raise ValueError("division by zero in an expression")
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_BINARY: dict[str, tuple[int, Callable[[int, int], int]]] = {
    "||": (1, lambda a, b: int(bool(a or b))),
    "&&": (2, lambda a, b: int(bool(a and b))),
    "|": (3, operator.or_),
    "^": (4, operator.xor),
    "&": (5, operator.and_),
    "==": (6, operator.eq),
    "!=": (6, operator.ne),
    "<": (7, operator.lt),
    ">": (7, operator.gt),
    "<=": (7, operator.le),
    ">=": (7, operator.ge),
    "<<": (8, lambda a, b: a << min(b & 0xFF, 32)),
    ">>": (8, lambda a, b: a >> (b & 0xFF)),
    "+": (9, operator.add),
    "-": (9, operator.sub),
    "*": (10, operator.mul),
    "/": (10, _divide),
    "%": (10, lambda a, b: a - b * _divide(a, b)),
}
_ZERO = Linear()


def parse_expression(text: str, lookup: Callable[[str], Linear]) -> Linear:
    """Evaluate ``text`` as far as ``lookup`` knows its names. Raises ValueError.

    A part that is not linear in the remaining symbols becomes one symbol, named by its text in
    parentheses, which this function can evaluate once the addresses are known.
    """
    parser = _Parser(_TOKEN.findall(text), lookup)
    value = parser.binary(1, 0)
    if parser.tokens:
        raise ValueError(f"unexpected '{parser.tokens[-1]}' in the expression '{text.strip()}'")
    return value


def evaluate(value: Linear, address_of: Callable[[str], int]) -> int:
    """Return the unsigned value of an expression, given each symbol's address."""
    total = value.constant
    for name, factor in value.symbols:
        if name.startswith("("):
            part = parse_expression(name, lambda inner: Linear((), (), signed(address_of(inner))))
            total += factor * part.constant
        else:
            total += factor * address_of(name)
    return total & 0xFFFF_FFFF


def names_in(value: Linear) -> list[str]:
    """Return the symbols that an expression mentions, also inside its non-linear parts."""
    return [
        token
        for name, _ in value.symbols
        for token in (_TOKEN.findall(name) if name.startswith("(") else (name,))
        if _NAME.fullmatch(token)
    ]


def spell(value: Linear) -> str:
    """Return an expression whose value is ``value``, which holds no register."""
    if not value.symbols:
        return str(value.constant)
    terms = [name if factor == 1 else f"{factor} * {name}" for name, factor in value.symbols]
    sign = "-" if value.constant < 0 else "+"
    return f"({' + '.join(terms)} {sign} {abs(value.constant)})"


class Equates:
    """The `.equ` names of a file, which may be used before they are defined."""

    def __init__(self, definitions: Mapping[str, str]) -> None:
        self.definitions = definitions
        self._values: dict[str, Linear] = {}
        self._open: list[str] = []

    def lookup(self, name: str) -> Linear:
        """Return the value of a name; any name that is no `.equ` is a symbol."""
        if name not in self.definitions:
            return Linear((), ((name, 1),))
        if name not in self._values:
            if name in self._open or len(self._open) > MAX_NESTING:
                raise ValueError(f"'{name}' is defined in terms of itself, or too indirectly")
            self._open.append(name)
            try:
                self._values[name] = parse_expression(self.definitions[name], self.lookup)
            except RecursionError:
                raise ValueError(f"the definition of '{name}' is nested too deeply") from None
            finally:
                self._open.pop()
        return self._values[name]

    def get(self, name: str) -> Linear | None:
        """Return the value of a name if it is an `.equ`."""
        return self.lookup(name) if name in self.definitions else None


class _Parser:
    """Precedence climbing over a stack of tokens."""

    def __init__(self, tokens: list[str], lookup: Callable[[str], Linear]) -> None:
        self.tokens = tokens[::-1]
        self.lookup = lookup

    def binary(self, least: int, depth: int) -> Linear:
        left = self.unary(depth)
        while self.tokens and (entry := _BINARY.get(self.tokens[-1])) and entry[0] >= least:
            sign = self.tokens.pop()
            left = _apply(sign, left, self.binary(entry[0] + 1, depth + 1))
        return left

    def unary(self, depth: int) -> Linear:
        if depth > MAX_NESTING:
            raise ValueError(f"an expression is nested more than {MAX_NESTING} deep")
        if not self.tokens:
            raise ValueError("an operand is missing")
        token = self.tokens.pop()
        if token == "(":
            value = self.binary(1, depth + 1)
            if not self.tokens or self.tokens.pop() != ")":
                raise ValueError("a ')' is missing")
            return value
        if token in ("+", "-"):
            return _apply(token, _ZERO, self.unary(depth + 1))
        if token == "~":
            return Linear((), (), -1).plus(self.unary(depth + 1), -1)
        if token == "!":
            return _apply("==", self.unary(depth + 1), _ZERO)
        return self.atom(token)

    def atom(self, token: str) -> Linear:
        if number := _NUMBER.fullmatch(token):
            digits = number[1]
            octal = digits[0] == "0" and digits.isdigit()
            if octal and not set(digits) <= set("01234567"):
                raise ValueError(f"'{token}' starts with 0 but is not an octal number")
            value = int(digits, 8 if octal else 0)
            if value >> 32:
                raise ValueError(f"'{token}' does not fit in 32 bits")
            return Linear((), (), signed(value))
        if _REGISTER.match(token):
            raise ValueError(f"'{token}' is not a register that can stand here")
        if _NAME.fullmatch(token) or _LOCAL_LABEL.fullmatch(token):
            return self.lookup(token)
        if len(token) > 2 and token[0] == "'":
            escaped = token[1] == "\\" and token[2] in _ESCAPES
            return Linear((), (), _ESCAPES[token[2]] if escaped else ord(token[-2]))
        raise ValueError(f"unexpected '{token}' in an expression")


def _apply(sign: str, left: Linear, right: Linear) -> Linear:
    if not left.symbols and not right.symbols:
        return Linear((), (), signed(int(_BINARY[sign][1](left.constant, right.constant))))
    if sign in ("+", "-"):
        return left.plus(right, 1 if sign == "+" else -1)
    if sign == "*" and not (left.symbols and right.symbols):
        factor, other = (right, left) if left.symbols else (left, right)
        return _ZERO.plus(other, factor.constant)
    return Linear((), ((f"({spell(left)} {sign} {spell(right)})", 1),))
