"""Spell an expression in Python.

The text is made of numbers, of the signs and names in this module, and of a field such as ``{0}``
for each name of the expression. A value is an `int` or a `bool`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from vliwsched.semantics.expression import OPERATIONS, Expr
from vliwsched.semantics.simplify import unsigned

_SIGNS: Final = {
    "add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^", "shl": "<<",
    "shr": ">>", "eq": "==", "ne": "!=", "lt": "<", "le": "<=",
}  # fmt: skip
_CALLS: Final = {op: f"f{n}" for n, op in enumerate(OPERATIONS) if op not in _SIGNS}
HELPERS: Final = {name: OPERATIONS[op] for op, name in _CALLS.items()}
"""The functions that formulas call."""
_DEEPEST: Final = 30
"""A deeper part gets a statement of its own, since Python's parser takes 200 open brackets."""


class Formulas:
    """Spells the expressions of one instruction."""

    def __init__(self, names: Sequence[str]) -> None:
        self._fields = {name: f"{{{n}}}" for n, name in enumerate(names)}
        self.prelude: list[str] = []
        """Statements that must run before the formulas."""
        self._count = 0

    def spell(self, expr: Expr, depth: int = 0) -> str:
        """Return a name, a number, or a formula in brackets."""
        op, args = expr.op, expr.args
        if op == "constant":
            return str(expr.low) if expr.low >= 0 else f"({expr.low})"
        if op == "name":
            return self._fields[expr.value]
        if depth > _DEEPEST:
            text, variable = self.spell(expr), self._variable()
            self.prelude.append(f"{variable} = {text}")
            return variable
        depth += 1
        if op == "unsigned":
            return self._unsigned(args[0], expr.value, depth)
        if op == "signed":
            return f"({self._biased(expr, expr.value, depth)} - {-expr.low})"
        if op in ("lt", "le"):
            return self._order(_SIGNS[op], args[0], args[1], depth)
        a, *rest = (self.spell(argument, depth) for argument in args)
        if op == "select":
            return f"({rest[0]} if {a} else {rest[1]})"
        if op in ("min", "max"):
            x, y = self._variable(), self._variable()
            return (
                f"({x} if ({x} := {a}) {'<' if op == 'min' else '>'} ({y} := {rest[0]}) else {y})"
            )
        if op in _SIGNS:
            return f"({a} {_SIGNS[op]} {rest[0]})"
        return f"{_CALLS[op]}({', '.join([a, *rest])})"

    def _unsigned(self, expr: Expr, bits: int, depth: int) -> str:
        if expr.op in ("min", "max"):
            a, b = (unsigned(argument, bits) for argument in expr.args)
            if not (a.args or b.args):
                less = self._order("<" if expr.op == "min" else ">", expr.args[0], expr.args[1], 0)
                return f"({self.spell(a)} if {less} else {self.spell(b)})"
        return f"({self.spell(expr, depth)} & {(1 << bits) - 1})"

    def _order(self, sign: str, a: Expr, b: Expr, depth: int) -> str:
        """Signed numbers of one width are ordered as they are with their highest bit flipped."""
        widths = {side.value for side in (a, b) if side.op == "signed"}
        if len(widths) == 1 and {a.op, b.op} <= {"signed", "constant"}:
            bits = min(widths)
            return f"({self._biased(a, bits, depth)} {sign} {self._biased(b, bits, depth)})"
        return f"({self.spell(a, depth)} {sign} {self.spell(b, depth)})"

    def _biased(self, expr: Expr, bits: int, depth: int) -> str:
        """Spell a signed number, plus half its range."""
        if expr.op == "constant":
            return f"({expr.low + (1 << bits - 1)})"
        return f"({self.spell(unsigned(expr.args[0], bits), depth)} ^ {1 << bits - 1})"

    def _variable(self) -> str:
        self._count += 1
        return f"v{self._count}"
