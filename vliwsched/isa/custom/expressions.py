"""The arithmetic in immediates, and in a machine file's `value`, `load` and `store`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from vliwsched.semantics.linear import Linear

MAX_TOKENS: Final = 200
SYMBOL: Final = r"[A-Za-z_.$][\w.$@]*"

_TOKEN = re.compile(rf"\s*(%[A-Za-z_]\w*(?=\s*\()|\d\w*|{SYMBOL}|'(?:\\.|[^\\])'|<<|>>|\S)")
_NUMBER = re.compile(r"0|[1-9]\d{0,19}|0[xX][0-9a-fA-F]{1,16}|0[bB][01]{1,64}")
_LEVELS = (("|", "^", "&"), ("<<", ">>"), ("+", "-"), ("*", "/", "%"))


class Node(NamedTuple):
    """A number or name (no arguments), or an operator with its arguments."""

    head: str
    arguments: tuple[Node, ...] = ()

    def walk(self) -> Iterator[Node]:
        """Yield this node and all below it."""
        yield self
        for argument in self.arguments:
            yield from argument.walk()

    @property
    def is_name(self) -> bool:
        """Whether it is a symbol or an operand's name."""
        return not self.arguments and not self.head[0].isdigit() and self.head[0] != "'"

    @property
    def is_call(self) -> bool:
        """Whether it applies a named operator, as ``%lo(x)`` does."""
        return bool(self.arguments) and (self.head[-1].isalnum() or self.head[-1] == "_")


def parse(text: str) -> Node | None:
    """Return the tree of an expression, or None if ``text`` is not one."""
    tokens = _TOKEN.findall(text)[::-1]
    if len(tokens) > MAX_TOKENS:
        return None
    try:
        tree = _binary(tokens, 0)
    except (IndexError, ValueError, RecursionError):
        return None
    return None if tokens else tree


def _binary(tokens: list[str], level: int) -> Node:
    if level == len(_LEVELS):
        return _unary(tokens)
    left = _binary(tokens, level + 1)
    while tokens and tokens[-1] in _LEVELS[level]:
        left = Node(tokens.pop(), (left, _binary(tokens, level + 1)))
    return left


def _unary(tokens: list[str]) -> Node:
    token = tokens.pop()
    if token in ("-", "+", "~"):
        return Node(token, (_unary(tokens),))
    if token == "(":
        inner = _binary(tokens, 0)
        if tokens.pop() != ")":
            raise ValueError
        return inner
    if not re.match(r"[\w.$]|['%].", token):
        raise ValueError
    if tokens and tokens[-1] == "(" and not token[0].isdigit():
        return Node(token, (_unary(tokens),))
    return Node(token)


def number(text: str) -> int | None:
    """Return a literal's value, if every assembler agrees on it: ``010`` has none."""
    return int(text, 0) if _NUMBER.fullmatch(text) else None


def constant(value: int) -> Linear:
    """Return ``value`` modulo 2**32."""
    return Linear().plus(Linear(constant=value))


def evaluate(node: Node, leaf: Callable[[Node], Linear | None]) -> Linear | None:
    """Return the value if it is linear. ``leaf`` gives that of names and named operators."""
    if node.is_name or node.is_call:
        return leaf(node)
    if not node.arguments:
        value = number(node.head)
        return None if value is None or value >> 32 else constant(value)
    values = [evaluate(argument, leaf) for argument in node.arguments]
    left, right = values if len(values) == 2 else (Linear(), values[0])
    if left is None or right is None:
        return None
    if node.head in ("+", "-"):
        return left.plus(right, 1 if node.head == "+" else -1)
    if node.head == "*" and is_constant(left):
        return Linear().plus(right, left.constant)
    if node.head == "*" and is_constant(right):
        return Linear().plus(left, right.constant)
    if node.head == "<<" and is_constant(right) and 0 <= right.constant < 32:
        return Linear().plus(left, 1 << right.constant)
    return None


def is_constant(value: Linear) -> bool:
    """Whether it holds neither a register nor a symbol."""
    return not (value.registers or value.symbols)
