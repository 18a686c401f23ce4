"""Read what a form of `[instructions]` computes: its `does`, `value`, `load` and `store`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from vliwsched.isa.custom.model import BranchKind, InstructionSet
from vliwsched.isa.forms import Operand
from vliwsched.machine.tables import Table
from vliwsched.semantics.effect import LOADED, NEXT, Effect
from vliwsched.semantics.expression import Expr
from vliwsched.semantics.parse import NotationError, Symbol, parse_effect, parse_value
from vliwsched.semantics.simplify import unsigned

T = TypeVar("T")


def register_scope(isa: InstructionSet) -> dict[str, Symbol]:
    """Return every name of a register, as expressions may use it."""
    registers = isa.registers
    return {
        spelling: Symbol(registers.bits(own), writable=True, alias=own)
        for name, own in registers.canonical.items()
        for spelling in (name, name.upper())
    }


def operand_scope(operands: Mapping[str, Operand]) -> dict[str, Symbol]:
    """Return the operands of a form, as expressions may use them."""
    return {
        name: Symbol(operand.bits, operand.reads, operand.writes)
        if operand.kind == "register"
        else Symbol(operand.bits, vector=False)
        for name, operand in operands.items()
        if operand.kind != "unit"
    }


def read_value(table: Table, key: str, scope: Mapping[str, Symbol], bits: int = 32) -> Expr:
    """Return the low bits of the expression that is the value of ``key``."""
    return unsigned(parsed(table, key, parse_value, scope), bits)


def read_effect(
    table: Table,
    operands: Mapping[str, Operand],
    scope: Mapping[str, Symbol],
    sticky: Iterable[str],
) -> Effect:
    """Return the `does` of a form, which must account for each of its results and labels."""
    effect = parsed(table, "does", parse_effect, scope)
    results, jump = dict(effect.results), effect.jump
    for name, operand in operands.items():
        if operand.writes and name not in results:
            cause = (
                f"nothing is assigned to '{name}'; if it is destroyed, write '{name} = undefined'"
            )
            raise table.error("does", cause)
        if operand.kind == "label":
            others = effect._replace(jump=jump and jump._replace(target=Expr("", (), 0, 0, 0)))
            goes = jump and jump.kind in ("goto", "call") and jump.target.value == name
            if not goes or name in others.names():
                cause = f"the label '{name}' can only follow goto or call, and must do so"
                raise table.error("does", cause + '; an address to compute with is a "symbol"')
    if NEXT in effect.names() and not (jump and jump.kind == "call"):
        raise table.error("does", "'next' is the address to which a call returns, so it needs one")
    if jump and LOADED in jump.target.names() + (jump.condition or jump.target).names():
        raise table.error("does", "a jump cannot depend on memory")
    for name in sticky:
        rest = effect._replace(results=tuple(r for r in effect.results if r[0] != name))
        if name in rest.names() or (name in results and sticky_bits(name, results[name]) is None):
            cause = f"the sticky register '{name}' may only be set, as in '{name} = {name} | ...'"
            raise table.error("does", cause)
    return effect


def sticky_bits(name: str, value: Expr) -> Expr | None:
    """Return the ``x`` of ``name | x``."""
    value = value.args[0] if value.op == "unsigned" else value
    others = [each for each in value.args if (each.op, each.value) != ("name", name)]
    is_update = value.op == "or" and len(others) == 1 and name not in others[0].names()
    return others[0] if is_update else None


def branch_kind(effect: Effect, operands: Mapping[str, Operand]) -> BranchKind | None:
    """Return the kind of branch that an effect is."""
    if effect.jump is None:
        return None
    if effect.jump.kind != "goto":
        return "return" if effect.jump.kind == "return" else "call"
    return "jump" if any(operand.kind == "label" for operand in operands.values()) else "indirect"


def parsed(
    table: Table,
    key: str,
    parse: Callable[[str, Mapping[str, Symbol]], T],
    scope: Mapping[str, Symbol],
) -> T:
    """Parse the value of ``key``; a mistake gets its place in the file."""
    try:
        return parse(table.string(key), scope)
    except NotationError as error:
        raise table.error_within(key, error.offset, str(error)) from None
