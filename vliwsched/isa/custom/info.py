"""The `InstructionInfo` of a declared instruction set."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from itertools import permutations

from vliwsched.asm.data import read_contents
from vliwsched.asm.lexer import Syntax
from vliwsched.isa.custom.forms import Matcher
from vliwsched.isa.custom.idle import nops_after
from vliwsched.isa.custom.immediates import split_reach
from vliwsched.isa.custom.instructions import filled
from vliwsched.isa.custom.model import DeclaredForm, InstructionSet, Prefix
from vliwsched.isa.forms import GUARD, Form, Group, Halves, Instance, InstructionInfo, Operand, Part
from vliwsched.isa.notation import Notation
from vliwsched.machine.model import Machine
from vliwsched.program.data import Contents
from vliwsched.program.model import Program
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics import expression
from vliwsched.semantics.effect import UNDEFINED, Effect
from vliwsched.semantics.linear import Linear
from vliwsched.semantics.simplify import make, negation, truth
from vliwsched.support.classes import replace


class DeclaredInfo(InstructionInfo):
    """Spells instructions as `[instructions]` prints them."""

    def __init__(
        self, isa: InstructionSet, matcher: Matcher, syntax: Syntax, machine: Machine
    ) -> None:
        self._syntax = syntax
        self._isa, self._matcher, self._registers = isa, matcher, isa.registers
        self.convention = isa.convention
        one_line = bool(isa.bundling and isa.bundling.one_line)
        nops = partial(nops_after, nop=isa.nop, matcher=matcher, machine=machine)
        self.notation = Notation(syntax, matcher.is_register, one_line, nops)
        self.notation.modes = [text for text, reorders in isa.reorder if not reorders][:1]
        self.notation.big_endian = isa.big_endian
        self.has_pairs = any(len(parts) > 1 for parts in isa.registers.layout.values())
        case = str.upper if isa.registers.upper else str
        self._spelt = {own: case(name) for name, own in isa.registers.canonical.items()}
        """Each register by its last alias."""
        self._partial: dict[str, frozenset[str]] = {}

    @cached_property
    def forms(self) -> list[DeclaredForm]:
        """A jump under each guard is a form too, and so is a copy, which then selects."""
        forms = [form for form in self._isa.forms if form.writable and not form.alias]
        forms = [form for form in forms if not isinstance(form.idle, str)]  # their reach is short
        forms.sort(key=lambda form: form.number)
        jumps = [form for form in forms if form.branch == "jump" and not form.conditional]
        words = any(self._isa.operands[guard.operand].bits == 32 for guard in self._isa.guards)
        copies = [form for form in forms if words and _is_copy(form)][:1]
        usable = [form for form in (*jumps, *copies) if form.guarded]
        return forms + [self._guarded(form, guard) for form in usable for guard in self._isa.guards]

    def destructive_forms(self) -> list[Form]:
        return [
            form
            for form in self._isa.forms
            if form.effect and UNDEFINED in (used := form.effect.names())
            if {*form.reads} <= {*used} and {*form.writes} <= dict(form.effect.results).keys()
            if not (form.barrier or form.pc_relative or form.alias or form.sticky or form.branch)
        ]

    def form(self, op: Op) -> Form:
        form: Form = op.detail.form
        return form

    def instance(self, op: Op) -> Instance:
        return self._matcher.instance(op)

    def code(self, op: Op) -> str:
        return str(op.detail.code)

    def parts(self, register: str) -> tuple[Part, ...]:
        return self._registers.layout[register]

    def register(self, file: str, group: Group) -> str | None:
        return self._names.get((file, group))

    def zero(self, file: str, near: str) -> str | None:
        return self._names.get((file, ("",)))

    def register_class(self, group: Group) -> list[Group]:
        return self._classes.get(group, [])

    def is_pinned(self, op: Op) -> bool:
        """Barriers, what depends on its address, and what has no result."""
        form = op.detail.form
        idle = not (op.writes or op.sticky or op.access or op.branch)
        return bool(form.barrier or form.pc_relative or idle)

    def is_fixed(self, op: Op) -> bool:
        return bool(op.detail.form.barrier or op.detail.form.pc_relative)

    def edited(self, op: Op, texts: Mapping[str, str]) -> str:
        """It names no unit, since other registers may need another."""
        code: str = op.detail.code
        if op.detail.unit:
            texts = {**texts, op.detail.form.unit: ""}
        for own in sorted(texts, key=op.detail.spans.__getitem__, reverse=True):
            start, end = op.detail.spans[own]
            code = code[:start] + texts[own] + code[end:]
        return code

    def opposite(self, op: Op, texts: Mapping[str, str]) -> str | None:
        assert op.guard is not None
        prefix = self._prefix(op.detail.code[slice(*op.detail.spans[GUARD])], not op.guard.sense)
        return prefix and f"{prefix} {self.edited(op, texts)[op.detail.start :]}"

    def guarded(self, op: Op, guard: Guard) -> str | None:
        """Return the text of an operation that has no guard, with one."""
        prefix = self._prefix(self._spelt[guard.register], guard.sense)
        return prefix and f"{prefix} {op.detail.code}"

    def _prefix(self, register: str, sense: bool) -> str | None:
        guard = next((guard for guard in self._isa.guards if guard.sense == sense), None)
        return guard and self._filled(guard.key, {guard.operand: register})

    @cached_property
    def guard_registers(self) -> frozenset[str]:
        """Those that a guard can test."""
        files = [self._isa.operands[guard.operand].file for guard in self._isa.guards]
        return frozenset(name for file in files for name in self._registers.files[file])

    def side(self, register: str) -> str:
        return self._isa.sides.get(register, "")

    def part_of_class(self, file: str) -> frozenset[str]:
        """Return the parts of a file's registers, unless it has the whole class of each."""
        if file not in self._partial:
            names = self._registers.files.get(file, ())
            groups = {self._registers.parts[name] for name in names}
            whole = all(groups.issuperset(self.register_class(group)) for group in groups)
            self._partial[file] = frozenset(() if whole else sum(groups, ()))
        return self._partial[file]

    def classes_by_side(self, group: Group) -> list[list[Group]]:
        """Return the class of ``group`` and those of the same file on the other sides."""
        layout, sides, found = (
            self._registers.layout,
            self._isa.sides,
            dict[str | None, list[Group]](),
        )
        name = (self.register("", group) or "").lower()
        files = [
            own
            for own in self._registers.files.values()
            if self._registers.canonical.get(name) in own
        ]
        for other in max(files, key=len, default=()) if name in sides else ():
            members = self.register_class(self._registers.parts[other])
            if members and [n for _, n in layout[other]] == [n for _, n in layout[name]]:
                found.setdefault(sides.get(other), members)
        own = self.register_class(group)
        classes = [
            own if side == sides.get(name) else found.get(side)
            for side in dict.fromkeys(sides.values())
        ]
        return [each for each in classes if each] if all(classes) else []

    def spell(self, form: Form, texts: Mapping[str, str], like: Op | None = None) -> str:
        """If the instruction that it replaces has a tab after its opcode, so has this."""
        text = self._filled(form.key, texts)
        return text.replace(" ", "\t", 1) if like and re.match(r"\S+\t", like.text) else text

    def parser(self, program: Program | None) -> Callable[[str], Op | None]:
        return self._matcher.parse

    def contents(self, program: Program) -> Contents:
        return read_contents(program, self._syntax, self._isa.big_endian)

    def evaluate(self, value: Linear, address_of: Callable[[str], int]) -> int:
        return self._matcher.immediates.number(value, address_of)

    def why_unknown(self, op: Op) -> str:
        return f'the machine file does not say all that "{op.detail.form.key}" does'

    def halves(self, text: str, bits: int) -> Halves | None:
        value, operand = self._matcher.immediates.value, Operand("immediate")
        for (first, above), (second, below) in permutations(self._isa.operators.items(), 2):
            high, low = f"{first}({text})", f"{second}({text})"
            if farthest := split_reach(above, below, bits):
                return Halves(high, low, farthest)
            upper, lower = value(operand, high), value(operand, low)
            if upper and lower and lower.plus(upper, 1 << bits) == value(operand, text):
                return Halves(high, low)
        return None

    def unknown(self) -> list[str]:
        """An opcode that has other forms, which do run, is given with its operands."""
        known = {name for form in self._isa.forms if form.effect for name in form.opcodes}
        forms = (form for form in self._isa.forms if form.effect is None)
        names = (
            form.opcodes if form.opcodes and known.isdisjoint(form.opcodes) else [f'"{form.entry}"']
            for form in forms
            if not form.alias
        )
        return sorted({name for each in names for name in each})

    def placed(self, made: Op, like: Op) -> Op:
        op = super().placed(made, like)
        op.detail = op.detail._replace(order=like.detail.order, location=like.detail.location)
        return op

    def _guarded(self, form: DeclaredForm, guard: Prefix) -> DeclaredForm:
        assert form.effect
        operand = self._isa.operands[guard.operand]
        register = expression.name(guard.operand, operand.bits or 32)
        condition = (truth if guard.sense else negation)(register)
        operands, effect = {guard.operand: operand, **form.operands}, form.effect
        if effect.jump:
            effect = effect._replace(jump=effect.jump._replace(condition=condition))
        for name, value in effect.results if not effect.jump else ():
            operands[name] = operands[name]._replace(reads=True)
            effect = Effect(((name, make("select", condition, value, expression.name(name))),))
        return replace(form, key=f"{guard.key} {form.key}", operands=operands, effect=effect)

    def _filled(self, key: str, texts: Mapping[str, str]) -> str:
        return filled(key, texts, self._registers)

    @cached_property
    def _names(self) -> dict[tuple[str, Group], str]:
        """By file and parts. Under the file "", every register."""
        return {
            (key, tuple([part for part, _ in self._registers.layout[name]])): self._spelt[name]
            for file, names in self._registers.files.items()
            for name in names
            for key in (file, "")
        }

    @cached_property
    def _classes(self) -> dict[Group, list[Group]]:
        """A register's class is what the convention gives out of its largest file, on its side."""
        convention, registers = self.convention, self._registers
        if convention is None:
            return {}
        ranks = {name: n for n, name in enumerate((*convention.scratch, *convention.preserved))}
        usable = ranks.keys() - set(self._isa.stack)
        classes: dict[Group, list[Group]] = {}
        for file in sorted({operand.file for operand in self._isa.operands.values()} - {""}):
            by_width: dict[object, list[Group]] = {}
            for name in registers.files[file]:
                group, widths = zip(*registers.layout[name], strict=True)
                if usable.issuperset(group):
                    by_width.setdefault((widths, self._isa.sides.get(name)), []).append(group)
            for members in by_width.values():
                members.sort(key=lambda group: max(ranks[part] for part in group))
                classes |= {g: members for g in members if len(members) > len(classes.get(g, ()))}
        return classes


def _is_copy(form: DeclaredForm) -> bool:
    effect = form.effect
    if not effect or effect.address or effect.jump or len(effect.results) != 1:
        return False
    ((name, value),) = effect.results
    ends = [form.operands.get(each) for each in (name, value.value if value.op == "name" else "")]
    return all(each and each.file and each.bits == 32 for each in ends)
