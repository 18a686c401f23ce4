"""The forms of one access with other addressing modes."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from vliwsched.isa.forms import Form
from vliwsched.semantics.expression import Expr
from vliwsched.semantics.linear import Linear, as_linear


class Mode(NamedTuple):
    """A form that adds a constant to a base register, and may step that by another."""

    form: Form
    base: str
    offset: Linear
    step: Linear
    """These two are sums of a number and of the form's immediate, if it has one."""

    def texts(self, offset: int, step: int) -> dict[str, str] | None:
        """Spell the immediate that gives an offset and a step, if any does."""
        wanted = (self.offset, offset), (self.step, step)
        numbers = {
            name: (value - own.constant) // factor
            for own, value in wanted
            for name, factor in own.registers
        }
        for own, value in wanted:
            if own.constant + sum(numbers[name] * n for name, n in own.registers) != value:
                return None
        operands = self.form.operands
        fit = all(operands[name].takes(Linear(constant=n)) for name, n in numbers.items())
        return {name: str(n) for name, n in numbers.items()} if fit else None


class Addressing:
    """Groups the forms that differ in nothing but their address."""

    def __init__(self, forms: Sequence[Form]) -> None:
        self._modes: dict[Hashable, list[Mode]] = {}
        self._own: dict[str, Mode] = {}
        for form in sorted(forms, key=lambda form: len(form.operands)):
            if mode := _mode(form):
                self._own[form.key] = mode
                self._modes.setdefault(_rest(mode), []).append(mode)

    def base(self, form: Form) -> str | None:
        """The operand that a form adds a constant to."""
        return self._own[form.key].base if form.key in self._own else None

    def modes(self, form: Form, offset: int, step: int) -> Iterator[tuple[Mode, dict[str, str]]]:
        """Yield the modes in which the same access has an offset and a step, the plainest first."""
        for mode in self._modes[_rest(self._own[form.key])] if form.key in self._own else ():
            steps = mode.form.operands[mode.base].writes
            if steps == bool(step) and (texts := mode.texts(offset, step)) is not None:
                yield mode, texts


def _linear(expr: Expr) -> Linear | None:
    return as_linear(expr, lambda leaf: Linear.of(leaf.value) if leaf.op == "name" else None)


def _mode(form: Form) -> Mode | None:
    effect, operands = form.effect, form.operands
    address = _linear(effect.address) if effect and effect.address and not effect.jump else None
    if not (effect and address) or any(name not in operands for name, _ in address.registers):
        return None
    bases = [(name, n) for name, n in address.registers if operands[name].kind != "immediate"]
    if len(bases) != 1 or bases[0][1] != 1 or not operands[bases[0][0]].file:
        return None
    base, results = bases[0][0], dict(effect.results)
    after = _linear(results.pop(base)) if base in results else Linear.of(base)
    if after is None:
        return None
    offset, step = address.plus(Linear.of(base), -1), after.plus(Linear.of(base), -1)
    immediates = {name for name, _ in (*offset.registers, *step.registers)}
    rest = effect._replace(address=None, results=tuple(results.items())).names()
    plain = all(name in operands and operands[name].kind == "immediate" for name in immediates)
    usable = plain and len(immediates) < 2 and immediates.isdisjoint(rest) and base not in rest
    return Mode(form, base, offset, step) if usable else None


def _rest(mode: Mode) -> Hashable:
    form, effect = mode.form, mode.form.effect
    assert effect is not None
    results = tuple([result for result in effect.results if result[0] != mode.base])
    return effect._replace(address=None, results=results), form.kind, form.words, form.unaligned
