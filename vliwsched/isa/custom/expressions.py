"""The arithmetic in immediates."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final

from vliwsched.asm import expressions
from vliwsched.asm.expressions import Node
from vliwsched.semantics.linear import Linear

SYMBOL: Final = r"[A-Za-z_.$][\w.$@]*"
PLAIN_SYMBOL: Final = re.compile(rf'{SYMBOL}|"[^"]+"')

_NUMBER = re.compile(r"0|[1-9]\d{0,19}|0[xX][0-9a-fA-F]{1,16}|0[bB][01]{1,64}")
_SUFFIXED = re.compile(r"\d[0-9a-fA-F]{0,16}[hH]")


def parse(text: str) -> Node | None:
    """Return the tree of an expression, or None if ``text`` is not one."""
    try:
        return expressions.parse(text, expressions.C)
    except ValueError:
        return None


def number(text: str) -> int | None:
    """Return a literal's value, if every assembler agrees on it: ``010`` has none."""
    if _SUFFIXED.fullmatch(text):
        return int(text[:-1], 16)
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
    if len(values) > 2:
        return None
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
