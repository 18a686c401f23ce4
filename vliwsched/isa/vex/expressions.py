"""The C-like integer expressions of VEX operands and directives."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from vliwsched.asm.expressions import MAX_NESTING, OPERATORS, C, Node, literal, parse
from vliwsched.asm.lexer import SYMBOL
from vliwsched.semantics.linear import Linear, linear, signed

COMMA = re.compile(r"(?<!'),|,(?!')")
"""Between two expressions, not in a character literal."""
EQUALS = re.compile(r"(?<![=!<>'])=(?!=)")
"""Between results and sources, not in a comparison or a character literal."""
_NAME = re.compile(SYMBOL)
_REGISTER = re.compile(r"\$[rbl]\d+\.", re.IGNORECASE)
_SIMPLE = re.compile(
    r" *(\()?(?:(~)?(-?(?:0|[1-9][0-9]{0,9}|0x[0-9a-fA-F]{1,8}))|([A-Za-z_][\w.?]*))(?(1)\)) *"
)
"""A number, its complement or a name: most expressions need no parser."""
_ZERO = Linear()


def parse_expression(text: str, lookup: Callable[[str], Linear]) -> Linear:
    """Evaluate ``text`` as far as ``lookup`` knows its names. Raises ValueError.

    A part that is not linear in the remaining symbols becomes one symbol, named by its text in
    parentheses, which this function can evaluate once the addresses are known.
    """
    if simple := _SIMPLE.fullmatch(text):
        _, complement, digits, name = simple.groups()
        if name:
            return lookup(name)
        if -(1 << 32) < (number := int(digits, 0)) < 1 << 32:
            return linear((), (), signed(~number if complement else number))
    return _value(parse(text, C), lookup)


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
    return [token for name, _ in value.symbols for token in _NAME.findall(name)]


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
            return linear((), ((name, 1),), 0)
        if name not in self._values:
            if name in self._open or len(self._open) > MAX_NESTING:
                raise ValueError(f"'{name}' is defined in terms of itself, or too indirectly")
            self._open.append(name)
            try:
                text = self.definitions[name]
                # Its names come first, so that the stack never holds one expression above another.
                for node in () if _SIMPLE.fullmatch(text) else list(parse(text, C).walk()):
                    if node.is_name:
                        self.lookup(node.head)
                self._values[name] = parse_expression(text, self.lookup)
            finally:
                self._open.pop()
        return self._values[name]

    def get(self, name: str) -> Linear | None:
        """Return the value of a name if it is an `.equ`."""
        return self.lookup(name) if name in self.definitions else None


def _value(node: Node, lookup: Callable[[str], Linear]) -> Linear:
    sign, arguments = node
    if node.is_call or len(arguments) > 2:
        raise ValueError(f"unexpected '{'(' if node.is_call else sign}' in an expression")
    if _REGISTER.match(sign):
        raise ValueError(f"'{sign}' is not a register that can stand here")
    if node.is_name:
        return lookup(sign)
    if not arguments:
        if (number := literal(sign)) >> 32:
            raise ValueError(f"'{sign}' does not fit in 32 bits")
        return Linear((), (), signed(number))
    left = _value(arguments[0], lookup)
    if len(arguments) == 2:
        return _apply(sign, left, _value(arguments[1], lookup))
    if sign == "~":
        return Linear((), (), -1).plus(left, -1)
    return _apply("==", left, _ZERO) if sign == "!" else _apply(sign, _ZERO, left)


def _apply(sign: str, left: Linear, right: Linear) -> Linear:
    if not left.symbols and not right.symbols:
        b = min(right.constant & 0xFF, 32) if sign in ("<<", ">>") else right.constant
        return Linear((), (), signed(int(OPERATORS[sign](left.constant, b))))
    if sign in ("+", "-"):
        return left.plus(right, 1 if sign == "+" else -1)
    if sign == "*" and not (left.symbols and right.symbols):
        factor, other = (right, left) if left.symbols else (left, right)
        return _ZERO.plus(other, factor.constant)
    return Linear((), ((f"({spell(left)} {sign} {spell(right)})", 1),))
