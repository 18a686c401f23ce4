"""Integer expressions: in directives, in operands, and in the C preprocessor's conditions."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Final, NamedTuple

from vliwsched.asm.lexer import SYMBOL
from vliwsched.semantics.linear import add_terms
from vliwsched.support.patterns import lazy_pattern

MAX_NESTING: Final = 100
"""Of brackets and operators; it keeps the parser and its users well inside Python's stack."""

Grammar = Mapping[str, int]
"""How tightly each binary operator binds."""


def _grammar(*levels: str) -> Grammar:
    return {sign: rank for rank, signs in enumerate(levels, 1) for sign in signs.split()}


GNU: Final = _grammar("||", "&&", "== != <> < <= > >=", "+ -", "| & ^ !", "* / % << >>")
C: Final = _grammar("?", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_SIGNS: Final = frozenset((*GNU, *C, "~"))

_TOKEN = re.compile(
    rf"\s*(%[A-Za-z_]\w*(?=\s*\()|\d\w*|(?!\?(?:\s|\(|$)){SYMBOL}(?:@\w+)?|'(?:\\.|[^\\'])'"
    r"|<<|>>|<>|[<>=!]=|&&|\|\||\S)"
)
_NAME = re.compile(rf"(?!\?$){SYMBOL}(?:@\w+)?|\d+[bf]")
_NUMBER = lazy_pattern(r"(0x[0-9a-f]{1,32}|0b[01]{1,64}|[0-9]{1,32})(?:u?l{0,2}|l{1,2}u)", re.I)
_SUFFIXED = lazy_pattern(r"\d[0-9a-f]{0,31}h", re.I)
_ESCAPES: Final = {"n": 10, "t": 9, "r": 13, "0": 0, "b": 8, "f": 12}


class Node(NamedTuple):
    """A number or a name (no arguments), or an operator with its arguments."""

    head: str
    arguments: tuple[Node, ...] = ()

    def walk(self) -> Iterator[Node]:
        """Yield this node and all below it."""
        yield self
        for argument in self.arguments:
            yield from argument.walk()

    @property
    def is_name(self) -> bool:
        """Whether it is a symbol, a reference such as ``1b``, or an operand's name."""
        return not self.arguments and _NAME.fullmatch(self.head) is not None

    @property
    def is_call(self) -> bool:
        """Whether it applies a named operator, as ``%lo(x)`` does."""
        return bool(self.arguments) and self.head not in _SIGNS


class Value(NamedTuple):
    """Symbols, each times a factor, plus a signed number of 64 bits."""

    symbols: tuple[tuple[str, int], ...]
    number: int


def parse(text: str, grammar: Grammar = GNU) -> Node:
    """Return the tree of an expression. Raises ValueError."""
    tokens = _TOKEN.findall(text)[::-1]
    tree = _binary(tokens, grammar, 1, 0)
    if tokens:
        raise ValueError(f"unexpected '{tokens[-1]}' in the expression '{text.strip()}'")
    return tree


def _binary(tokens: list[str], grammar: Grammar, least: int, depth: int) -> Node:
    left = _unary(tokens, grammar, depth)
    while tokens and (rank := grammar.get(tokens[-1], 0)) >= least:
        sign, depth = tokens.pop(), depth + 1
        if sign == "?":
            chosen = _binary(tokens, grammar, 1, depth)
            _expect(tokens, ":")
            left = Node(sign, (left, chosen, _binary(tokens, grammar, rank, depth)))
        else:
            left = Node(sign, (left, _binary(tokens, grammar, rank + 1, depth)))
    return left


def _unary(tokens: list[str], grammar: Grammar, depth: int) -> Node:
    if depth > MAX_NESTING:
        raise ValueError(f"an expression is nested more than {MAX_NESTING} deep")
    if not tokens:
        raise ValueError("an operand is missing")
    token = tokens.pop()
    if token in ("-", "+", "~", "!"):
        return Node(token, (_unary(tokens, grammar, depth + 1),))
    if token == "(":
        inner = _binary(tokens, grammar, 1, depth + 1)
        _expect(tokens, ")")
        return inner
    if not (_NAME.fullmatch(token) or token[0].isdigit() or (token[0] in "'%" and token[1:])):
        raise ValueError(f"unexpected '{token}' in an expression")
    if tokens and tokens[-1] == "(" and token[0] != "'" and not token[0].isdigit():
        return Node(token, (_unary(tokens, grammar, depth + 1),))
    return Node(token)


def _expect(tokens: list[str], token: str) -> None:
    if not tokens or tokens.pop() != token:
        raise ValueError(f"a '{token}' is missing")


def literal(token: str) -> int:
    """Return the value of a number or a character. Raises ValueError."""
    if token[0] == "'":
        return _ESCAPES.get(token[2], ord(token[2])) if token[1] == "\\" else ord(token[1])
    if _SUFFIXED.fullmatch(token):
        return int(token[:-1], 16)
    if not (found := _NUMBER.fullmatch(token)):
        raise ValueError(f"unexpected '{token}' in an expression")
    octal = token[0] == "0" and found[1].isdigit()
    if octal and not set(found[1]) <= set("01234567"):
        raise ValueError(f"'{token}' starts with 0 but is not an octal number")
    return int(found[1], 8 if octal else 0)


def _divide(a: int, b: int) -> int:
    if b == 0:
        raise ValueError("division by zero in an expression")
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_COMPARISONS: Final[Mapping[str, Callable[[int, int], int]]] = {
    "==": operator.eq, "!=": operator.ne, "<>": operator.ne, "<": operator.lt, "<=": operator.le,
    ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
OPERATORS: Final[Mapping[str, Callable[[int, int], int]]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": _divide,
    "%": lambda a, b: a - b * _divide(a, b), "<<": operator.lshift, ">>": operator.rshift,
    "|": operator.or_, "&": operator.and_, "^": operator.xor, "!": lambda a, b: a | ~b,
    "&&": lambda a, b: bool(a and b), "||": lambda a, b: bool(a or b), **_COMPARISONS,
}  # fmt: skip
"""With their meaning in C, on numbers of any size."""


def _wrapped(number: int) -> int:
    return (number + (1 << 63)) % (1 << 64) - (1 << 63)


def evaluate(text: str, constants: Mapping[str, int], grammar: Grammar = GNU) -> Value | None:
    """Return the value of an expression, or None if it is no sum of symbols and a number.

    Arithmetic has 64 bits. To the assembler a true comparison is -1. Assemblers disagree on
    ``>>`` of a negative number, so that has no value.
    """
    digits = text.removeprefix("-")
    if digits.isascii() and digits.isdigit() and len(digits) < 19 and digits[0] != "0":
        return Value((), int(text))
    try:
        return _value(parse(text, grammar), constants, grammar is GNU)
    except ValueError:
        return None


def number(text: str, constants: Mapping[str, int] | None = None) -> int | None:
    """Return the value of an assembler's expression, if it is a number."""
    value = evaluate(text.strip(), constants or {})
    return None if value is None or value.symbols else value.number


def _value(node: Node, constants: Mapping[str, int], gnu: bool) -> Value:
    sign, arguments = node
    if node.is_call or sign in (".", "$"):
        raise ValueError(sign)
    if node.is_name:
        return Value((), constants[sign]) if sign in constants else Value(((sign, 1),), 0)
    if not arguments:
        if literal(sign) >> 64:
            raise ValueError(sign)
        return Value((), _wrapped(literal(sign)))
    if not gnu and sign in ("&&", "||", "?"):
        return _short_circuit(node, constants)
    values = [_value(argument, constants, gnu) for argument in arguments]
    left, right = values if len(values) == 2 else (Value((), 0), values[0])
    if sign in ("+", "-"):
        factor = 1 if sign == "+" else -1
        symbols = add_terms(left.symbols, right.symbols, factor)
        return Value(symbols, _wrapped(left.number + factor * right.number))
    a, b = left.number, right.number
    if left.symbols or right.symbols or (sign in ("<<", ">>") and not 0 <= b < 64):
        raise ValueError(sign)
    if len(values) == 1:
        return Value((), ~b if sign == "~" else int(not b))
    if gnu and sign == ">>" and a < 0:
        raise ValueError(sign)
    result = int(OPERATORS[sign](a, b))
    return Value((), _wrapped(-result if gnu and sign in _COMPARISONS else result))


def _short_circuit(node: Node, constants: Mapping[str, int]) -> Value:
    """One side of ``&&`` or ``||`` may decide it, though the other is unknown."""

    def truth(part: Node) -> bool | None:
        try:
            value = _value(part, constants, False)
        except ValueError:
            return None
        return None if value.symbols else value.number != 0

    if node.head == "?":
        if (chosen := truth(node.arguments[0])) is None:
            raise ValueError(node.head)
        return _value(node.arguments[1 if chosen else 2], constants, False)
    decisive, sides = node.head == "||", [truth(part) for part in node.arguments]
    if decisive not in sides and None in sides:
        raise ValueError(node.head)
    return Value((), int(decisive == (decisive in sides)))
