"""The ways to spell one instruction: on each unit that could do it, in that unit's form."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from itertools import chain, permutations, product
from typing import NamedTuple

from vliwsched.isa.custom.model import DeclaredForm, Detail, InstructionSet
from vliwsched.isa.custom.operations import Describer
from vliwsched.isa.custom.units import Place, Seat, Units
from vliwsched.isa.forms import Argument
from vliwsched.machine.model import Machine
from vliwsched.program.operation import Op, commutes
from vliwsched.semantics.match import outline, renamings

Arguments = Mapping[str, Argument]


class Spelling(NamedTuple):
    """A form on a unit."""

    form: DeclaredForm
    names: tuple[tuple[str, str], ...]
    """Each of its operands, with the operand of the given form that it takes the text of."""
    seat: Seat
    place: Place
    word: str
    """What names the unit and the paths in the text."""


class Spellings:
    """Finds them for the forms that name their unit. Any other form has only itself."""

    def __init__(self, isa: InstructionSet, machine: Machine, describer: Describer) -> None:
        self._isa, self._machine, self._describer = isa, machine, describer
        self._twins: dict[DeclaredForm, list[tuple[DeclaredForm, dict[str, str]]]] = {}

    @cached_property
    def units(self) -> Units:
        """The machine's resources."""
        return Units(self._isa, self._machine)

    def words(self, template: str) -> set[str]:
        """Return all that may stand for a unit: without its side and its paths too."""
        sides = ["", *self.units.sides]
        marks = [{p.mark.format(side=s) for s in sides} for p in self._isa.paths.values()]
        ends = {"".join(each) for n in (0, 1, 2) for kinds in permutations(marks, n)
                for each in product(*kinds)}  # fmt: skip
        heads = {template.format(unit=u, side=s) for u in self._machine.units for s in sides}
        return {(head + end).lower() for head in heads for end in ends}

    def allows(self, spelling: Spelling, word: str) -> bool:
        """Whether the text's ``word`` for the unit says nothing that a spelling contradicts."""
        unit, side = spelling.seat[0], spelling.place.side
        template = spelling.form.operands[spelling.form.unit].template
        heads = [template.format(unit=unit, side=s).lower() for s in (side, "")]
        return word in ("", spelling.word, *heads) or word == heads[1] + self._marks(spelling.place)

    def own(self, form: DeclaredForm, arguments: Arguments) -> Iterator[Spelling]:
        """Yield those of one form."""
        names = tuple([(name, name) for name in form.operands])
        return self._placed(form, names, arguments)

    def others(self, form: DeclaredForm, arguments: Arguments) -> Iterator[Spelling]:
        """Yield those of other forms, or with exchanged operands, that do the very same."""
        twins = self._twins_of(form) if form.unit else ()
        meaning = self._meaning(form, arguments) if twins else None
        for other, names in twins:
            given = self._given(other, names, arguments)
            if given is not None and self._meaning(other, given) == meaning:
                yield from self._placed(other, tuple(names.items()), given)

    def all(self, form: DeclaredForm, arguments: Arguments) -> Iterator[Spelling]:
        """Yield both kinds, the form's own first."""
        return chain(self.own(form, arguments), self.others(form, arguments))

    def _placed(
        self, form: DeclaredForm, names: tuple[tuple[str, str], ...], arguments: Arguments
    ) -> Iterator[Spelling]:
        template = form.operands[form.unit].template if form.unit else ""
        for place in self.units.places(form, arguments):
            for unit in self.units.choices(form) or ("",):
                word = template.format(unit=unit, side=place.side).lower() + self._marks(place)
                yield Spelling(form, names, self.units.seat(unit, place.side), place, word)

    def _marks(self, place: Place) -> str:
        paths = self._isa.paths
        return "".join([paths[r.path].mark.format(side=r.side) for r in place.routes]).lower()

    def _twins_of(self, form: DeclaredForm) -> list[tuple[DeclaredForm, dict[str, str]]]:
        """The forms with the same effect and timing, each with its names for those of ``form``."""
        if form not in self._twins:
            twins = self._twins[form] = []
            effect = form.effect
            for other in self._families.get(self._family(form), ()) if form.writable else ():
                assert effect and other.effect
                results = zip(other.effect.results, effect.results, strict=True)
                written = {own: given for (own, _), (given, _) in results}
                for names in renamings(other.effect, effect):
                    twin = other, {**names, **written}
                    same = other.is_same(form) and all(a == b for a, b in twin[1].items())
                    ties = [(names[own], to) for own, to in written.items() if own in names]
                    twin[1].update({f"={a}": b for a, b in ties if a != b})
                    twins += [] if same or twin in twins else [twin]
        return self._twins[form]

    def _family(self, form: DeclaredForm) -> Hashable:
        if form.effect is None or form.effect.address or form.effect.jump:
            return None
        return outline(form.effect), self._machine.timing_of(form.kind), form.words, form.guarded

    @cached_property
    def _families(self) -> dict[Hashable, list[DeclaredForm]]:
        families: dict[Hashable, list[DeclaredForm]] = {}
        for form in sorted(self._isa.forms, key=lambda form: form.number):
            if form.unit and form.writable and not form.alias and (key := self._family(form)):
                families.setdefault(key, []).append(form)
        return families

    def _given(
        self, form: DeclaredForm, names: Mapping[str, str], arguments: Arguments
    ) -> dict[str, Argument] | None:
        """Return the arguments of a twin, if they suit its operands.

        Under ``=a``, ``names`` has an operand that must be the same register as ``a``.
        """
        registers, given = self._isa.registers, {form.unit: Argument("")}
        for own, other in names.items():
            argument, operand = arguments[other], form.operands.get(own)
            if operand is None:
                mine = arguments[own[1:]].parts if own[0] == "=" else registers.layout[own]
                suits = argument.parts == mine
            elif operand.file:
                suits = registers.canonical.get(argument.text.lower()) in self._files[operand.file]
            else:
                suits = bool(argument.value and operand.takes(argument.value))
            if not suits:
                return None
            given[own] = argument
        return given if given.keys() >= form.operands.keys() else None

    @cached_property
    def _files(self) -> dict[str, frozenset[str]]:
        return {file: frozenset(names) for file, names in self._isa.registers.files.items()}

    def _meaning(self, form: DeclaredForm, arguments: Arguments) -> object:
        """What the checker sees of an instruction."""
        op: Op | None = self._describer.describe("", Detail(form, "", {}), arguments)
        if op is None or (op.values and all(op.values) and not op.sticky):
            return op and (op.writes, op.values, set(op.reads))
        inputs = sorted(op.inputs) if commutes(op.function) else op.inputs
        return op.writes, op.function, inputs, op.sticky, set(op.reads)
