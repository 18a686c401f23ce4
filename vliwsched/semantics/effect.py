"""All that one instruction does. Everything is read before anything is written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Final, Literal, NamedTuple

from vliwsched.semantics.expression import Expr
from vliwsched.semantics.simplify import Operator, applied, substitute

LOADED: Final = "<loaded>"
"""The name of the bytes at `Effect.address`."""
NEXT: Final = "<next>"
"""The name of the address to which a call returns."""
UNDEFINED: Final = "<undefined>"
"""The name of what is left in a register that an instruction destroys."""


class Jump(NamedTuple):
    """A change of control."""

    kind: Literal["goto", "call", "return", "halt"]
    target: Expr
    condition: Expr | None = None
    """It is 1 or 0."""


class Effect(NamedTuple):
    """Results, one access at most, and one jump at most. Each value fits where it goes."""

    results: tuple[tuple[str, Expr], ...] = ()
    address: Expr | None = None
    size: int = 0
    """In bytes."""
    loads: bool = False
    stored: Expr | None = None
    jump: Jump | None = None

    def expressions(self) -> Iterator[Expr]:
        """Yield all its expressions."""
        yield from (value for _, value in self.results)
        yield from filter(None, (self.address, self.stored, *(self.jump[1:] if self.jump else ())))

    def names(self) -> list[str]:
        """Return the names that it reads, each once."""
        return list(dict.fromkeys(name for expr in self.expressions() for name in expr.names()))

    def given(self, values: Mapping[str, Expr], operator: Operator = applied) -> Effect:
        """Return the effect with values in the place of names that it reads, as `substitute`."""

        def put(expr: Expr) -> Expr:
            return substitute(expr, values, operator)

        jump = self.jump
        return Effect(
            tuple([(target, put(value)) for target, value in self.results]),
            self.address and put(self.address),
            self.size,
            self.loads,
            self.stored and put(self.stored),
            jump and Jump(jump.kind, put(jump.target), jump.condition and put(jump.condition)),
        )
