"""The values of immediates, in which the assembler's operators have their declared meaning."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from vliwsched.asm.expressions import Node, number, parse
from vliwsched.isa.custom import expressions
from vliwsched.isa.forms import Operand
from vliwsched.semantics.expression import Expr, constant
from vliwsched.semantics.linear import Linear, as_linear
from vliwsched.semantics.parse import Symbol, parse_value
from vliwsched.semantics.simplify import substitute, unsigned

_DISPLACED_SYMBOL = re.compile(rf"{expressions.SYMBOL}(?:\s*[-+][^()]*)?")


class Immediates:
    """What is not linear in symbols becomes one symbol, named by its text."""

    def __init__(self, operators: Mapping[str, Expr], is_register: Callable[[str], bool]) -> None:
        self._operators, self._is_register = operators, is_register
        self._open: list[str] = []
        """The operators whose definitions are being followed."""

    def value(self, operand: Operand, text: str, any_name: bool = False) -> Linear | None:
        """Return the value of ``text``, or None if it is no such operand.

        With ``any_name``, a symbol in it may be spelt like a register.
        """
        if not text:
            return None if operand.default is None else expressions.constant(operand.default)
        if operand.kind == "symbol" and not _DISPLACED_SYMBOL.fullmatch(text):
            return None
        tree = expressions.parse(text)
        if tree is None or (self._mentions_register(tree) and not any_name):
            return None
        # Assemblers disagree with C, and with each other, on how tightly a shift binds.
        value = None if "<<" in text else expressions.evaluate(tree, self._symbol)
        if operand.range is not None:
            return value if value and operand.takes(value) else None
        return value or Linear(symbols=(("".join(text.split()), 1),))

    def linear(self, expr: Expr, known: Mapping[str, Linear | None]) -> Linear | None:
        """Evaluate an expression of the machine file, if it is linear in the ``known`` names."""
        numbers = {
            name: constant(value.constant)
            for name, value in known.items()
            if value and expressions.is_constant(value)
        }

        def leaf(node: Expr) -> Linear | None:
            if node.op == "name":
                return known.get(node.value)
            argument = as_linear(node.args[0], leaf)
            return None if not argument or argument.registers else self._apply(node.value, argument)

        return as_linear(expr, leaf) or (
            as_linear(substitute(expr, numbers), leaf) if numbers else None
        )

    def number(self, value: Linear, address_of: Callable[[str], int]) -> int:
        """Return an unsigned word, given each symbol's address. Raises ValueError."""

        def spell(node: Node) -> str:
            if node.is_name:
                return str(address_of(node.head))
            inner = [spell(argument) for argument in node.arguments]
            if node.is_call:
                return str(self._result(node.head, constant(_number(inner[0]))).number)
            return f"({' '.join([*inner[:-1], node.head, *inner[-1:]])})"

        total = value.constant
        for text, factor in value.symbols:
            is_name = not re.search(r"^\d|[-+*/%<>&|^~!'(]", text)
            total += factor * (address_of(text) if is_name else _number(spell(parse(text))))
        return total & 0xFFFF_FFFF

    def _result(self, operator: str, argument: Expr) -> Expr:
        if operator not in self._operators or operator in self._open:
            raise ValueError(f"cannot be run: [syntax.operators] gives no value to {operator}")
        self._open.append(operator)
        try:
            return substitute(self._operators[operator], {"x": argument}, self._result)
        finally:
            self._open.pop()

    def _mentions_register(self, node: Node) -> bool:
        if node.head.startswith("%") and node.is_call:
            return False  # %hi(t1) is about a variable of that name
        return self._is_register(node.head) or any(map(self._mentions_register, node.arguments))

    def _symbol(self, node: Node) -> Linear | None:
        if node.is_name:
            return Linear(symbols=((node.head, 1),))
        argument = expressions.evaluate(node.arguments[0], self._symbol)
        return argument and self._apply(node.head, argument)

    def _apply(self, operator: str, argument: Linear) -> Linear:
        value = None
        if operator in self._operators and operator not in self._open:
            self._open.append(operator)
            value = self.linear(self._operators[operator], {"x": argument})
            self._open.pop()
        terms = "".join(f"{factor:+}*{symbol}" for symbol, factor in argument.symbols)
        return value or Linear(symbols=((f"{operator}({terms}{argument.constant:+})", 1),))


def split_reach(high: Expr, low: Expr, bits: int) -> int:
    """If two operators cut ``x`` at a bit, return the low part's value that is farthest from 0.

    Otherwise return 0. The high part makes up for the sign of a low part that has one.
    """

    def spelt(operator: Expr, width: int, *texts: str) -> bool:
        spellings = (parse_value(text, {"x": Symbol(32)}) for text in texts)
        return unsigned(operator, width) in (unsigned(each, width) for each in spellings)

    half, rest = 1 << bits - 1, 32 - bits
    if spelt(low, 32, f"u{bits}(x)") and spelt(high, rest, *_shifted("x", bits)):
        return 2 * half - 1
    carried = *_shifted(f"x + {half}", bits), f"(x >> {bits}) + x[{bits - 1}]"
    return -half if spelt(low, 32, f"s{bits}(x)") and spelt(high, rest, *carried) else 0


def _shifted(text: str, bits: int) -> tuple[str, ...]:
    return f"({text}) >> {bits}", f"u32({text}) >> {bits}", f"({text})[31:{bits}]"


def _number(text: str) -> int:
    if (value := number(text)) is None:
        raise ValueError("cannot be run: an operand has no value on which assemblers agree")
    return value
