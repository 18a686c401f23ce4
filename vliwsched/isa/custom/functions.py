"""Name what an instruction computes, so that forms with one meaning have one `Op.function`."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from vliwsched.isa.custom.model import DeclaredForm
from vliwsched.program.operation import AND, COMMUTES, SELECT, SHIFT_RIGHT
from vliwsched.semantics.effect import LOADED, NEXT, UNDEFINED
from vliwsched.semantics.expression import Expr, name
from vliwsched.semantics.linear import Linear, as_linear
from vliwsched.semantics.match import renamings
from vliwsched.semantics.simplify import make, negation, substitute, unsigned


class Function(NamedTuple):
    """`Op.function`, and what gives `Op.inputs`: names of the form, and numbers."""

    name: str
    inputs: tuple[str | int, ...]


def tested(condition: Expr) -> tuple[str, bool] | None:
    """If a condition only asks whether a name is zero: that name, and whether it must not be."""
    if condition.op == "name":
        return condition.value, True
    if condition.op in ("eq", "ne") and condition.args[1].number == 0:
        operand = condition.args[0]
        return (operand.value, condition.op == "ne") if operand.op == "name" else None
    return None


def function_of(form: DeclaredForm, unnamed: Collection[str], known_address: bool) -> Function:
    """Name the effect of a form, without the results in ``unnamed`` or an address that is known."""
    effect = form.effect
    assert effect is not None
    jump, plain = effect.jump, not (effect.address or form.unexplained)
    if plain and jump and jump.condition and form.branch == "jump" and not effect.results:
        return _comparison(jump.condition) or _predicate(jump.condition)
    if counting := countdown(form):
        return counting
    if plain and not jump and len(effect.results) == 1:
        value = effect.results[0][1]
        if found := _comparison(value) or _selection(value) or _masking(value, form):
            return found
    order = [*form.operands, *form.writes, *form.sticky]
    results = sorted(effect.results, key=lambda result: order.index(result[0]))
    parts: list[Expr | None] = [value for r, value in results if r not in unnamed]
    parts += None if known_address else effect.address, effect.stored
    if jump:
        direct = any(operand.kind == "label" for operand in form.operands.values())
        parts += None if direct else jump.target, jump.condition
    used = [each for part in parts if part for each in part.names()]
    in_address = effect.address.names() if effect.address and known_address else ()
    named = (value for result, value in effect.results if result not in unnamed)
    used += [n for value in named for n in value.names() if n not in in_address]
    inputs = [n for n in dict.fromkeys((*used, *form.reads)) if n not in (LOADED, NEXT, UNDEFINED)]
    if known_address and not form.unexplained:
        inputs = [each for each in inputs if each in used]
    text = "; ".join(_numbered(part, inputs) if part else "_" for part in parts)
    text += f" of {effect.size} bytes" * bool(effect.size) + (f" {jump.kind}" if jump else "")
    if form.unexplained:
        return Function(f"{text} as {form.key}", tuple(inputs))
    free = [each for each in inputs if each not in form.sticky]
    if form.unit and len(free) == 2 and not (jump or effect.address):
        widths = {
            node.high for e in effect.expressions() for node in e.walk() if node.value in free
        }
        exchanged = (names.get(free[0]) == free[1] for names in renamings(effect, effect))
        text = COMMUTES * (widths == {0xFFFF_FFFF} and any(exchanged)) + text
    return Function(text, tuple(inputs))


def countdown(form: DeclaredForm) -> Function | None:
    """Return the test of a jump that ends a hardware loop: it takes 1 from a register, and
    compares that register with a constant."""
    effect = form.effect
    if not effect or effect.address or form.unexplained or form.sticky or form.branch != "jump":
        return None
    if not (effect.jump and effect.jump.condition and len(effect.results) == 1):
        return None
    ((counter, value),), test = effect.results, _comparison(effect.jump.condition)
    if not test or as_linear(value, lambda leaf: Linear.of(leaf.value)) != Linear.of(counter, -1):
        return None
    if test.inputs[1] == counter:
        test = Function(test.name.replace(".l", ".g"), test.inputs[::-1])
    return test if test.inputs[0] == counter and isinstance(test.inputs[1], int) else None


def _numbered(expr: Expr, inputs: list[str]) -> str:
    leaves = {node for node in expr.walk() if node.op == "name" and node.value in inputs}
    names = {n.value: name(f"#{inputs.index(n.value)}", n.high.bit_length()) for n in leaves}
    return str(substitute(expr, names))


def _predicate(condition: Expr) -> Function:
    """A condition and its opposite differ by a leading ``!``."""
    negated = condition.op in ("eq", "le")
    condition = negation(condition) if negated else condition
    inputs = condition.names()
    return Function("!" * negated + _numbered(condition, inputs), tuple(inputs))


def _comparison(test: Expr) -> Function | None:
    """Give a comparison of two words its usual name."""
    if test.op not in ("eq", "ne", "lt", "le"):
        return None
    is_signed = any(side.op == "signed" for side in test.args)
    inputs: list[str | int] = []
    for side in test.args:
        word = side.args[0] if side.op == "signed" and side.value == 32 else side
        if side.op == "constant" and side.fits(32, is_signed):
            inputs.append(side.low)
        elif word.op == "name" and word.high == 0xFFFF_FFFF and (word is not side) == is_signed:
            inputs.append(word.value)
        else:
            return None
    suffix = "u" * (test.op in ("lt", "le") and not is_signed)
    return Function(f"cmp.{test.op}{suffix}", tuple(inputs))


def _selection(value: Expr) -> Function | None:
    if value.op != "select" or not (test := tested(value.args[0])):
        return None
    arms = value.args[1:] if test[1] else value.args[:0:-1]
    whole = all(arm.op == "name" and arm.high == 0xFFFF_FFFF for arm in arms)
    whole = whole and all(node.fits(32) for node in value.args[0].walk())
    return Function(SELECT, (test[0], arms[0].value, arms[1].value)) if whole else None


def _masking(value: Expr, form: DeclaredForm) -> Function | None:
    """Name the two operations on words by which counts are divided.

    Where a unit is named, the registers of an `and` may change places, which `AND` does not say.
    """
    operands = {own: form.operands.get(own) for own in value.names()}
    if len(operands) != 2 or not all(each and each.bits == 32 for each in operands.values()):
        return None
    word, other = sorted(operands, key=lambda own: not form.operands[own].file)
    if value == make("and", name(word), name(other)):
        return None if form.unit and form.operands[other].file else Function(AND, (word, other))
    least, most = form.operands[other].range or (0, 32)
    amounts = [unsigned(name(other), 5), *[name(other)] * (least >= 0 and most < 32)]
    shifts = (make("shr", name(word), each) for each in amounts)
    return Function(SHIFT_RIGHT, (word, other)) if value in shifts else None
