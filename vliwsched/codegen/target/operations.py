"""Operations: the forms that compute one function, with registers or with immediates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from vliwsched.isa.catalogue import Match
from vliwsched.isa.forms import Operand
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.linear import Linear

RESULT = "?result"
"""Names the result, or the label, of an operation from a form: no operand is called so."""
Values = tuple[Linear | None, ...]
"""For each source: the immediate, or None for a register."""


class Choice(NamedTuple):
    """One form of an operation."""

    match: Match
    operands: tuple[tuple[Operand, ...], ...]
    """For each source, the form's operands that it fills."""
    cycles: int
    """Its latency, or for how long it keeps its unit."""

    @property
    def tied(self) -> int | None:
        """The source whose register also takes the result."""
        return next((n for n, own in enumerate(self.operands) if any(o.writes for o in own)), None)

    def words(self, values: Values) -> int | None:
        """Return its size with these sources, or None if it cannot have them."""
        long = False
        for own, value in zip(self.operands, values, strict=True):
            for operand in own:
                if not (operand.takes(value) if value else operand.kind == "register"):
                    return None
                long = long or bool(value and operand.is_long(value))
        return self.match.variant.form.words + long


@dataclass(eq=False)
class Operation:
    """A result, or the condition of a branch, as a function of `names`."""

    effect: Effect
    names: list[str]
    holder: str
    """Of its result; empty for a branch."""
    choices: list[Choice]
    _chosen: dict[Values, tuple[Choice, int] | None] = field(default_factory=dict)

    @cached_property
    def holders(self) -> list[str]:
        """For each source, whether it is a word or a predicate."""
        leaves = (node for expr in self.effect.expressions() for node in expr.walk())
        flags = {node.value for node in leaves if node.op == "name" and node.high == 1}
        return ["predicate" if name in flags else "word" for name in self.names]

    @property
    def result(self) -> str:
        """The name of its result, or of its label."""
        return str(self.effect.jump.target.value if self.effect.jump else self.effect.results[0][0])

    def choose(self, values: Values) -> tuple[Choice, int] | None:
        """Return the best form for these sources, with its size."""
        if values not in self._chosen:
            sizes = ((choice, choice.words(values)) for choice in self.choices)
            found = [(choice, words) for choice, words in sizes if words]
            self._chosen[values] = min(found, key=_cost, default=None)
        return self._chosen[values]

    def immediates(self, literals: Values, zero: bool) -> Values | None:
        """Keep as many of some literals as can be immediates; the others need registers.

        If there is a ``zero`` register, it is preferred for 0.
        """
        options = [kept for kept in _subsets(literals) if self.choose(kept) is not None]
        zeros = [zero and literal == Linear() for literal in literals]

        def registers(kept: Values) -> int:
            return sum(
                (value is None) != is_zero for value, is_zero in zip(kept, zeros, strict=True)
            )

        return min(options, key=registers, default=None)


def _cost(option: tuple[Choice, int]) -> tuple[int, bool]:
    return option[0].cycles + option[1], option[0].tied is not None


def _subsets(literals: Sequence[Linear | None]) -> list[Values]:
    """Those that keep the last literals come first."""
    subsets: list[Values] = [()]
    for literal in reversed(literals):
        options = (literal, None) if literal else (None,)
        subsets = [(own, *rest) for rest in subsets for own in options]
    return subsets
