"""Find, among the forms of an instruction set, those that have a given effect."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from vliwsched.isa.forms import Argument, Form, InstructionInfo, Operand
from vliwsched.machine.model import Machine
from vliwsched.semantics.effect import UNDEFINED, Effect
from vliwsched.semantics.expression import constant, name
from vliwsched.semantics.linear import Linear, linear, signed
from vliwsched.semantics.match import outline, renamings, shape, widths

_ZERO = Linear()
_CONSTANTS = (0, 1, -1, 0xFF, 0xFFFF)
"""With one of these as its immediate, a form may be another operation: a copy, a complement, a
test for zero, an extension."""


class Variant(NamedTuple):
    """A form, of which some operands may be fixed."""

    form: Form
    effect: Effect
    fixed: Mapping[str, int | str]
    """For each such operand: its number, or the other operand that it repeats."""


class Match(NamedTuple):
    """A variant that has a wanted effect."""

    variant: Variant
    names: tuple[tuple[str, str], ...]
    """Pairs of a name of the form and one of that effect."""


class Catalogue:
    """The forms that new instructions may have, by what they do."""

    def __init__(
        self, info: InstructionInfo, machine: Machine, unused: Container[str] = ()
    ) -> None:
        """A form may also destroy the registers that are ``unused``."""
        self.info, self._classes, self._unused = info, machine.classes, unused
        self._found: dict[tuple[Effect, bool], list[Match]] = {}
        self._indices: dict[Hashable, dict[Hashable, list[Variant]]] = {}

    def cost(self, form: Form) -> tuple[int, int, int]:
        """Less is better."""
        op_class = self._classes[form.kind]
        return form.words, op_class.busy, op_class.latency

    _cached_plain: list[Variant] | None = None

    @property
    def plain(self) -> list[Variant]:
        """Each form as it is, but for the unused registers that it destroys."""
        if self._cached_plain is None:
            found = [Variant(form, form.effect, {}) for form in self.info.forms if form.effect]
            for form in self.info.destructive_forms() if self._unused else ():
                assert form.effect is not None
                kept = tuple([each for each in form.effect.results if each[0] not in self._unused])
                if kept and UNDEFINED not in (effect := form.effect._replace(results=kept)).names():
                    found.append(Variant(form, effect, {}))
            self._cached_plain = found
        return self._cached_plain

    _cached_special: list[Variant] | None = None

    @property
    def special(self) -> list[Variant]:
        """Forms with a constant or the zero register for an operand, or one register for two."""
        if self._cached_special is None:
            self._cached_special = [
                variant for plain in self.plain for variant in self._specialised(plain)
            ]
        return self._cached_special

    def _specialised(self, plain: Variant) -> Iterator[Variant]:
        form, effect, _ = plain
        for fixed in self._fixings(form) if effect.address is None else ():
            values = [
                (key, constant(to) if isinstance(to, int) else name(to, form.operands[to].bits))
                for key, to in fixed.items()
            ]
            yield Variant(form, effect.given(dict(values)), fixed)

    def _like(self, wanted: Effect, special: bool) -> list[Variant]:
        """Few effects are ever asked for, so only forms of the same `shape` are indexed, and only
        those that read names of the wanted widths are specialised."""
        own, needed = shape(wanted), widths(wanted) if special else None
        if (own, needed) not in self._indices:
            variants = [each for each in self.plain if shape(each.effect) == own]
            if needed is not None:
                wide = [each for each in variants if needed <= widths(each.effect)]
                variants = [variant for plain in wide for variant in self._specialised(plain)]
            self._indices[own, needed] = _indexed(variants)
        return self._indices[own, needed].get(outline(wanted), [])

    def matches(self, wanted: Effect, special: bool) -> list[Match]:
        """Return the `plain`, or the `special`, variants with an effect, the cheapest first."""
        if (wanted, special) not in self._found:
            found = [
                Match(variant, (*names.items(), *_result_names(variant.effect, wanted)))
                for variant in self._like(wanted, special)
                for names in renamings(variant.effect, wanted)
            ]
            self._found[wanted, special] = sorted(found, key=lambda m: self.cost(m.variant.form))
        return self._found[wanted, special]

    def spellings(
        self, wanted: Effect, arguments: Mapping[str, Argument]
    ) -> Iterator[tuple[Form, dict[str, str]]]:
        """Yield forms, each with its operands' texts, that have an effect on these arguments."""
        long = []
        for special in False, True:
            for match in self.matches(wanted, special):
                form, texts = match.variant.form, self.texts(match, arguments)
                if texts is not None and form.words == 1:
                    yield form, texts
                elif texts is not None:
                    long.append((form, texts))
        yield from long

    def texts(self, match: Match, arguments: Mapping[str, Argument]) -> dict[str, str] | None:
        """Spell the operands of a match, or return None if the arguments do not suit them."""
        form, _, fixed = match.variant
        given = [(own, arguments[other]) for own, other in match.names]
        given += [(own, number(n)) for own, n in fixed.items() if isinstance(n, int)]
        given += [(own, arg) for own, n in fixed.items() for key, arg in given if key == n]
        near = next((arg.parts[0][0] for _, arg in given if arg.parts and arg.parts[0][0]), "")
        texts: dict[str, str] = {}
        for own, argument in given:
            if own not in form.operands:
                if argument.parts != self.info.parts(own):
                    return None
            elif (
                text := self._text(form.operands[own], argument, near)
            ) is None or texts.setdefault(own, text) != text:
                return None
        for own, operand in form.operands.items():
            if own not in texts:
                if operand.default is None and operand.kind != "unit":
                    return None
                texts[own] = "" if operand.default is None else str(operand.default)
        return texts

    def _text(self, operand: Operand, argument: Argument, near: str) -> str | None:
        is_zero = argument.value == _ZERO or {part for part, _ in argument.parts} == {""}
        if operand.kind == "register":
            if is_zero:
                return None if operand.writes else self.info.zero(operand.file, near)
            return self.info.register(operand.file, tuple([part for part, _ in argument.parts]))
        if is_zero:
            argument = number(0)
        return argument.text if argument.value and operand.takes(argument.value) else None

    def _fixings(self, form: Form) -> Iterator[Mapping[str, int | str]]:
        registers = [n for n, each in form.operands.items() if each.reads and not each.writes]
        choices: list[tuple[str, int]] = [
            (own, 0) for own in registers if self.info.zero(form.operands[own].file, "")
        ]
        for own, operand in form.operands.items():
            if operand.kind == "immediate":
                choices += [(own, n) for n in _CONSTANTS if operand.takes(Linear(constant=n))]
        yield from ({own: n} for own, n in choices)
        for (a, m), (b, n) in combinations(choices, 2) if form.effect and form.effect.jump else ():
            yield from [{a: m, b: n}] if a != b else ()
        for a, b in combinations(registers, 2):
            yield from [{b: a}] if form.operands[a].file == form.operands[b].file else ()


def number(value: int) -> Argument:
    """Return an immediate."""
    return Argument(str(signed(value)), linear((), (), signed(value)))


def symbol(text: str) -> Argument:
    """Return the target of a branch."""
    return Argument(text, Linear(symbols=((text, 1),)))


def _result_names(own: Effect, wanted: Effect) -> list[tuple[str, str]]:
    return [(a, b) for (a, _), (b, _) in zip(own.results, wanted.results, strict=True)]


def _indexed(variants: list[Variant]) -> dict[Hashable, list[Variant]]:
    index: dict[Hashable, list[Variant]] = {}
    for variant in variants:
        index.setdefault(outline(variant.effect), []).append(variant)
    return index
