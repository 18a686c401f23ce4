"""A machine as the code generator sees it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property

from vliwsched.codegen.ir import UnsupportedError
from vliwsched.codegen.target.memory import MemoryForm, Transfer, memory_forms
from vliwsched.codegen.target.operations import RESULT, Choice, Operation
from vliwsched.codegen.target.patterns import Pattern, pattern_of
from vliwsched.codegen.target.registers import Registers
from vliwsched.codegen.target.staging import Staging, find_staging
from vliwsched.codegen.words.node import Access
from vliwsched.isa.catalogue import Catalogue, Match, Variant
from vliwsched.isa.dialect import Dialect
from vliwsched.semantics.effect import Effect, Jump
from vliwsched.semantics.expression import name
from vliwsched.semantics.floats import FLOATS
from vliwsched.semantics.linear import Linear
from vliwsched.semantics.parse import Symbol, parse_effect
from vliwsched.semantics.simplify import negation

ANY_SYMBOL = Linear(symbols=(("symbol", 1),))
Rule = tuple[Pattern, Operation]
_Patterns = dict[tuple[str, str], list[tuple[Variant, Pattern, Effect]]]
"""By the holder of their result, and the operation at their root."""
_SCOPE = {"p": Symbol(1), **dict.fromkeys(("x", "y", "z", "label", "d"), Symbol(32, True, True))}
_FAR = Linear(constant=1 << 30)
"""An offset that stands for any in a frame."""


class Target:
    """The operations, the accesses and the registers of one machine."""

    def __init__(self, dialect: Dialect, reserved: frozenset[str]) -> None:
        assert dialect.info is not None and dialect.info.convention is not None
        self.dialect, self.info, self.catalogue = dialect, dialect.info, dialect.catalogue
        self.machine, self.calls = dialect.machine, dialect.info.convention
        self.registers = Registers(self.info, reserved, False)
        self.parse = self.info.parser(None)
        general = {*self.registers.names.values(), *self.registers.predicates}
        if unused := set(self.registers.unreserved) - general:
            self.catalogue = Catalogue(self.info, self.machine, unused)
        self._operations: dict[tuple[Effect, str], Operation | None] = {}
        self._rules: dict[tuple[str, str, bool], list[Rule]] = {}
        self._stagings: dict[str, Staging | None] = {}
        self._memory = memory_forms(self.catalogue, self.registers)
        self.needs_spare = self._needs_spare()
        if self.needs_spare:
            self.registers = Registers(self.info, reserved, True)

    def missing(self, does: str, more: str = "") -> UnsupportedError:
        """Return the error for an operation that the machine lacks."""
        what = f"an operation that {self.machine.name} lacks"
        return UnsupportedError(what, f'declare a form that does "{does}"{more}')

    def effect(self, does: str) -> Effect:
        """Parse statements on the words x, y, z and label, the predicate p, and the result d."""
        return _parsed(does)

    def operation(self, does: str, holder: str = "word") -> Operation | None:
        """Find the operation that does this. Its sources are in the order of the alphabet."""
        return self.computing(self.effect(does), holder)

    def computing(self, effect: Effect, holder: str) -> Operation | None:
        """Find the operation with one result, or with a conditional jump and the holder ""."""
        if (effect, holder) not in self._operations:
            target = effect.jump.target.value if effect.jump else ""
            names = sorted(set(effect.names()) - {target})
            choices = list(self._choices(effect, holder, names, False))
            choices = choices or list(self._choices(effect, holder, names, True))
            found = Operation(effect, names, holder, choices) if choices else None
            self._operations[effect, holder] = found
        return self._operations[effect, holder]

    def opposite(self, branch: Operation) -> Operation | None:
        """Find the branch that is taken when this one is not."""
        jump = branch.effect.jump
        assert jump and jump.condition
        return self.computing(Effect(jump=jump._replace(condition=negation(jump.condition))), "")

    def rules(self, holder: str, root: str, special: bool) -> list[Rule]:
        """List the operations of plain, or of ``special``, variants whose patterns start so."""
        key = holder, root, special
        if key not in self._rules:
            rules: list[Rule] = []
            seen: set[int] = set()
            patterns = self._special_patterns if special else self._plain_patterns
            for variant, pattern, effect in patterns.get((holder, root), ()):
                if id(variant) not in seen and (operation := self.computing(effect, holder)):
                    seen.update(id(choice.match.variant) for choice in operation.choices)
                    rules.append((pattern, operation))
            self._rules[key] = rules
        return self._rules[key]

    def branches_by_word(self, does: str) -> bool:
        """Whether the branch that does this can take its target ``x`` from a general register."""
        effect = self.effect(does)
        matches = [m for special in (False, True) for m in self.catalogue.matches(effect, special)]
        if effect.results and self.dialect.has_delay_slots:  # another operation may set the link
            matches += self.catalogue.matches(effect._replace(results=()), False)
        targets = (m.variant.form.operands.get(m.names[0][0]) for m in matches)
        return any(each and self.registers.holder(each) == "word" for each in targets)

    def transfer(self, access: Access, stores: bool, holder: str = "word") -> Transfer:
        """Say what a node's access does."""
        is_signed = access.signed and access.size < 4 and not stores
        return Transfer(stores, access.size, is_signed, access.dismissible, holder)

    def memory_form(self, transfer: Transfer, offset: Linear) -> MemoryForm | None:
        """Find the smallest form for an access with this offset."""
        forms = (form for form in self._memory.get(transfer, ()) if form.immediate(offset))
        return min(forms, key=lambda form: form.words(offset), default=None)

    def is_short(self, transfer: Transfer, offset: Linear) -> bool:
        """Whether an access can have this offset in one word."""
        form = self.memory_form(transfer, offset)
        return form is not None and form.words(offset) == 1

    def has_float(self, function: str) -> bool:
        """Whether a form computes one of `FLOATS`."""
        return self._on_words(function) or bool(self.staging(function))

    def staging(self, function: str) -> Staging | None:
        """Find how to stage one of `FLOATS`, unless a form applies it to general registers."""
        if function not in self._stagings:
            self._stagings[function] = (
                None
                if self._on_words(function)
                else find_staging(function, self.catalogue, self.registers)
            )
        return self._stagings[function]

    def _on_words(self, function: str) -> bool:
        sources, result, _ = FLOATS[function]
        does = f"d = {function}({', '.join('xy'[: len(sources)])})"
        found = (self.operation(does, holder) for holder in ("word", "predicate"))
        return max(*sources, result) == 32 and any(
            o and o.choose((None,) * len(sources)) for o in found
        )

    @cached_property
    def has_select(self) -> bool:
        """Whether one operation chooses between two words."""
        return bool(self.rules("word", "select", False))

    @cached_property
    def shifts_out(self) -> bool:
        """Whether its shifts read 8 bits of their count, as those of the word graph do."""
        return self.operation("d = x << u8(y)") is not None

    @cached_property
    def scales(self) -> set[int]:
        """The counts by which one operation can shift a word and add another."""
        parts = (part for pattern, _ in self.rules("word", "add", False) for part in pattern.args)
        shifts = (part.args[1] for part in parts if part.op == "shl")
        return {count.attribute for count in shifts if count.op == "const"}

    def _needs_spare(self) -> bool:
        add = self.operation("d = x + y")
        tied = any(
            each.reads and each.writes
            for form in self.info.forms
            for each in form.operands.values()
        )
        reaches = all(
            any(form.immediate(_FAR) for form in forms) for forms in self._memory.values()
        )
        saves_link = Transfer(True, 4, holder="link" if self.registers.has_link_file else "word")
        return tied or not (
            reaches and saves_link in self._memory and add and add.choose((None, _FAR))
        )

    def _choices(
        self, effect: Effect, holder: str, names: list[str], special: bool
    ) -> Iterator[Choice]:
        classes, registers = self.machine.classes, self.registers
        for match in self.catalogue.matches(effect, special):
            form = match.variant.form
            if not {own for own, _ in match.names} <= form.operands.keys() or not _is_whole(match):
                continue
            sources = [
                (form.operands[own], to) for own, to in match.names[: -len(effect.results) or None]
            ]
            if effect.results and registers.holder(form.operands[match.names[-1][0]]) != holder:
                continue
            kinds = {registers.holder(operand) for operand, _ in sources if operand.file}
            if kinds <= {"word", "predicate"}:
                operands = tuple(tuple(o for o, to in sources if to == each) for each in names)
                cycles = max(classes[form.kind].latency, classes[form.kind].busy)
                yield Choice(match, operands, cycles)

    @cached_property
    def _plain_patterns(self) -> _Patterns:
        return self._patterns(self.catalogue.plain)

    @cached_property
    def _special_patterns(self) -> _Patterns:
        return self._patterns(self.catalogue.special)

    def _patterns(self, variants: Iterable[Variant]) -> _Patterns:
        """Those with one result that read one predicate at most, and conditions on words."""
        found: _Patterns = {}
        for variant in variants:
            form, (results, address, _, _, _, jump), _ = variant
            if jump and jump.kind == "goto" and jump.condition and not results:
                holder, expr = "", jump.condition
                effect = Effect(jump=Jump("goto", name(RESULT), expr))
            elif len(results) == 1 and not jump and results[0][0] in form.operands:
                ((result, expr),) = results
                holder = self.registers.holder(form.operands[result]) or "link"
                effect = Effect(((RESULT, expr),))
            else:
                continue
            pattern = None if address or holder == "link" else pattern_of(expr)
            predicates = {n for n in expr.walk() if n.op == "name" and n.high == 1}
            if pattern and len(predicates) <= bool(holder):
                found.setdefault((holder, pattern.op), []).append((variant, pattern, effect))
        return found


def _is_whole(match: Match) -> bool:
    """Whether every operand gets a value."""
    form, _, fixed = match.variant
    given = {*fixed, *(own for own, _ in match.names)}
    return all(
        own in given or each.default is not None or each.kind == "unit"
        for own, each in form.operands.items()
    )


@cache
def _parsed(does: str) -> Effect:
    return parse_effect(does, _SCOPE)
