"""Prepare the effect of a form for translation, once for each choice of its immediates."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from vliwsched.semantics.effect import LOADED, UNDEFINED, Effect
from vliwsched.semantics.expression import Expr, constant
from vliwsched.sim.formulas import Formulas
from vliwsched.sim.memory import Fault


class Template(NamedTuple):
    """Formulas with a field for each of `names`."""

    names: list[str]
    prelude: list[str]
    results: list[tuple[str, str]]
    address: list[str]
    """Statements that leave it in ``a``."""
    stored: str | None
    target: str | None
    condition: str | None
    extends_load: bool
    """Its one result is what it loads, so that the load may stand in that formula."""


def template(
    effect: Effect, numbers: Mapping[str, int], operator: Callable[[str, int], int]
) -> Template:
    """``operator`` evaluates an operator of the assembler. Raises `Fault`."""

    def applied(name: str, argument: Expr) -> Expr:
        if argument.number is None:
            raise Fault(f"cannot be run: its form applies {name} to a register")
        return constant(operator(name, argument.number))

    values = {name: constant(number) for name, number in numbers.items()}
    effect = effect.given({**values, UNDEFINED: constant(0)}, applied)
    names, jump = effect.names(), effect.jump
    formulas, early = Formulas(names), Formulas(names)
    address = [f"a = {early.spell(effect.address)}"] if effect.address else []
    nodes = {node.op for _, value in effect.results for node in value.walk()}
    return Template(
        names,
        formulas.prelude,
        [(name, formulas.spell(value)) for name, value in effect.results],
        early.prelude + address,
        formulas.spell(effect.stored) if effect.stored else None,
        formulas.spell(jump.target) if jump else None,
        formulas.spell(jump.condition) if jump and jump.condition else None,
        len(effect.results) == 1
        and effect.stored is None
        and effect.results[0][1].names() == [LOADED]
        and nodes <= {"name", "signed", "unsigned"},
    )
