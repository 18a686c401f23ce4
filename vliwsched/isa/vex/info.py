"""The `InstructionInfo` of VEX: a form for each opcode and shape, with `semantics.toml`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from functools import cache, cached_property

from vliwsched.isa.forms import Argument, Form, Group, Instance, InstructionInfo, Operand, Part
from vliwsched.isa.vex import opcodes
from vliwsched.isa.vex.abi import FIXED, allocatable, convention_of
from vliwsched.isa.vex.data import with_alignments
from vliwsched.isa.vex.expressions import Equates, evaluate
from vliwsched.isa.vex.notation import VexNotation
from vliwsched.isa.vex.operations import (
    OperandError,
    OperationParser,
    cut,
    foreign_register,
    operands_of,
)
from vliwsched.isa.vex.reader import SYNTAX
from vliwsched.machine.model import Machine
from vliwsched.program.data import Contents
from vliwsched.program.model import Program
from vliwsched.program.operation import Op
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.linear import Linear
from vliwsched.semantics.parse import Symbol, parse_effect
from vliwsched.support.cache import parsed_toml
from vliwsched.support.errors import InputError

_BRANCH_FILE = [f"b{n}" for n in range(opcodes.BRANCH_FILE)]
_IMMEDIATE = Operand("immediate", short=opcodes.SHORT_IMMEDIATES)
_PINNED = ("pft", "ldbr", "stbr", "rfi", "stop", "trap")
_CLUSTER = re.compile(r"\$[rbl](\d+)\.")
_PREFIX = re.compile(r"(?:[cC]\d+(?:\s*=\s*[cC]\d+)?\s+)?")


class VexInfo(InstructionInfo):
    """Spells operations as HP's compiler does."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._files = allocatable(machine)
        self._forms: dict[tuple[str, str], Form] = {}
        self.convention = convention_of(machine)
        self.notation = VexNotation(SYNTAX, lambda name: False)

    @cached_property
    def forms(self) -> list[Form]:
        found = []
        for opcode, shapes in opcodes.SHAPES.items():
            declared = self._machine.opcodes.get(opcode)
            if opcode in (*_PINNED, *opcodes.SYNONYMS) or (declared and declared.like):
                continue
            if opcode in opcodes.FLOATING_POINT and not declared:
                continue
            for shape in shapes:
                if opcodes.is_portable(opcode, shape):
                    found.append(self._form(opcode, shape))
                    if self._machine.dismissible_loads and shape == "r=m":
                        found.append(self._form(f"{opcode}.d", shape))
        return found

    def instance(self, op: Op) -> Instance:
        form = self._form(op.opcode, operands_of(op).shape)
        texts = [op.text[start:end] for start, end in cut(op.text)]
        arguments = {}
        for (own, operand), text, (value, register) in zip(
            form.operands.items(), texts, operands_of(op).flat(), strict=True
        ):
            parts = self.parts(register) if operand.file else ()
            arguments[own] = Argument(text, None if parts else value, parts)
        for n, own in enumerate(_BRANCH_FILE if op.function in ("ldbr", "stbr") else ()):
            arguments[own] = Argument(own, None, self.parts(f"$b{op.cluster}.{n}"))
        return Instance(form, arguments)

    def parts(self, register: str) -> tuple[Part, ...]:
        is_zero = register[1] == "r" and register.endswith(".0")
        return (("" if is_zero else register, 1 if register[1] == "b" else 32),)

    def register(self, file: str, group: Group) -> str | None:
        return group[0] if len(group) == 1 and group[0][1:2] == file else None

    def zero(self, file: str, near: str) -> str | None:
        return f"$r{near[2 : near.index('.')] if near else 0}.0" if file == "r" else None

    def register_class(self, group: Group) -> list[Group]:
        """The other registers of its file, in its cluster."""
        return [] if group[0] in FIXED else self._files.get(group[0].partition(".")[0], [])

    def is_pinned(self, op: Op) -> bool:
        """Prefetches, traps, and what is only known by its operands."""
        return not operands_of(op).runnable or op.function in _PINNED

    def is_fixed(self, op: Op) -> bool:
        return not operands_of(op).runnable

    def edited(self, op: Op, texts: Mapping[str, str]) -> str:
        text, operands = op.text, self._form(op.opcode, operands_of(op).shape).operands
        for own, (start, end) in reversed(list(zip(operands, cut(text), strict=True))):
            text = text[:start] + texts[own] + text[end:] if own in texts else text
        return text

    def spell(self, form: Form, texts: Mapping[str, str], like: Op | None = None) -> str:
        """It is in the cluster of the operation that it replaces, or of its first register."""
        opcode, _, rest = form.key.partition(" ")
        rest = re.sub(r"\w+", lambda found: texts[found[0]], rest)
        to, *others = _CLUSTER.findall(rest) or ["0"]
        if opcode == "mov" and others not in ([], [to]):
            return f"c{to}=c{others[0]} {opcode} {rest}"
        if like and like.kind != "copy" and (prefix := _PREFIX.match(like.text)):
            return f"{prefix[0]}{opcode} {rest}"
        return f"c{to}    {opcode} {rest}"

    def parser(self, program: Program | None) -> Callable[[str], Op | None]:
        equates = program.detail.equates if program else Equates({})
        parser = OperationParser(self._machine, equates.lookup)

        def parse(text: str) -> Op | None:
            try:
                op = parser.parse(text)
            except OperandError:
                return None
            return op if operands_of(op).runnable and not foreign_register(op) else None

        return parse

    def side(self, register: str) -> str:
        return register[2 : register.index(".")] if len(self._machine.clusters) > 1 else ""

    def contents(self, program: Program) -> Contents:
        file, aliases = program.detail, {}
        for name in sorted(file.exported & file.equates.definitions.keys()):
            try:
                aliases[name] = file.equates.lookup(name)
            except ValueError as error:
                raise InputError(f"in .equ {name}: {error}", program.path) from None
        data, big_endian = with_alignments(file.data), "little-endian" not in file.options
        weak = set(file.options.get("weak", "").split())
        return Contents(data, file.exported, weak, aliases, big_endian, file.options)

    def evaluate(self, value: Linear, address_of: Callable[[str], int]) -> int:
        return evaluate(value, address_of)

    def why_unknown(self, op: Op) -> str:
        if operands_of(op).runnable:
            return "traps are not simulated"
        return "only what it reads and writes is known"

    def _form(self, opcode: str, shape: str) -> Form:
        if (opcode, shape) not in self._forms:
            base, *hints = opcode.split(".")
            declared = self._machine.opcodes.get(opcode)
            kind = None if declared and declared.like else opcodes.SHAPES[base].get(shape)
            base = opcodes.SYNONYMS.get(base, base)
            key, operands = _operands(base, shape)
            self._forms[opcode, shape] = Form(
                f"{opcode} {key}",
                (declared and declared.kind) or kind or "",
                1,
                operands,
                _effect(base, shape) if kind else None,
                "d" in hints and base.startswith("ld"),
            )
        return self._forms[opcode, shape]


@cache
def _operands(base: str, shape: str) -> tuple[str, dict[str, Operand]]:
    """Name the operands of a shape, as `semantics.toml` says."""
    results, sources = iter("de"), iter("xyz")
    operands: dict[str, Operand] = {}
    key, written = "", "=" in shape
    for letter in shape:
        if letter in ",=":
            key, written = key + (", " if letter == "," else " = "), written and letter == ","
        elif letter == "m":
            operands |= {"offset": _IMMEDIATE, "base": Operand("register", "r", True)}
            key += "offset[base]"
        else:
            if letter != "i":
                own = next(results) if written else "p" if letter == "b" else next(sources)
                bits = 1 if letter == "b" else 32
                operands[own] = Operand("register", letter, not written, written, bits=bits)
            elif base in ("br", "brf", "goto", "call"):
                operands[own := "label"] = Operand("label")
            else:
                operands[own := next(sources)] = _IMMEDIATE
            key += own
    return key, operands


@cache
def _table() -> dict[str, str]:
    with open(os.path.join(os.path.dirname(__file__), "semantics.toml"), encoding="utf-8") as file:
        return parsed_toml(file.read())


def _effect(base: str, shape: str) -> Effect | None:
    keys = (f"{base} {shape[:length]}".strip() for length in range(len(shape), -1, -1))
    text = next((_table()[key] for key in keys if key in _table()), None)
    if text is None:
        return None
    widths = tuple([(own, operand.bits) for own, operand in _operands(base, shape)[1].items()])
    return _parsed(text, widths)


@cache
def _parsed(text: str, widths: tuple[tuple[str, int], ...]) -> Effect:
    names = (*widths, *((own, 1) for own in _BRANCH_FILE))
    return parse_effect(text, {own: Symbol(bits, writable=True) for own, bits in names})
