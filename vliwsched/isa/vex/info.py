"""The `InstructionInfo` of VEX: a form for each opcode and shape, with `semantics.toml`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Final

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
from vliwsched.machine.model import Machine, Opcode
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
_PINNED: Final = frozenset(("pft", "ldbr", "stbr", "rfi", "stop", "trap"))
_PORTABLE = [
    (opcode, shape)
    for opcode, shapes in opcodes.SHAPES.items()
    if opcode not in _PINNED and opcode not in opcodes.SYNONYMS
    for shape in shapes
    if opcodes.is_portable(opcode, shape)
]
_WORD = re.compile(r"(\w+)")
_CLUSTER = re.compile(r"\$[rbl](\d+)\.")
_PREFIX = re.compile(r"(?:[cC]\d+(?:\s*=\s*[cC]\d+)?\s+)?")


class VexInfo(InstructionInfo):
    """Spells operations as HP's compiler does."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._files = allocatable(machine)
        self._declared = dict(machine.opcodes)
        self._forms: list[Form] = []
        self._registers: dict[str, Argument] = {}
        """By their spelling."""
        self.convention = convention_of(machine)
        self.notation = VexNotation(SYNTAX, lambda name: False)

    @property
    def forms(self) -> list[Form]:
        if not self._forms:
            self._forms = [
                _form(opcode + hint, shape, self._declared.get(opcode + hint))
                for opcode, shape in _PORTABLE
                if self._has(opcode)
                for hint in (
                    ("", ".d") if shape == "r=m" and self._machine.dismissible_loads else ("",)
                )
            ]
        return self._forms

    def _has(self, opcode: str) -> bool:
        declared = self._declared.get(opcode)
        return not declared.like if declared else opcode not in opcodes.FLOATING_POINT

    def form(self, op: Op) -> Form:
        return _form(op.opcode, operands_of(op).shape, self._declared.get(op.opcode))

    def instance(self, op: Op) -> Instance:
        form, spans, flat = self.form(op), cut(op.text), operands_of(op).flat()
        arguments = {}
        for k, own in enumerate(form.operands):
            (start, end), (value, register) = spans[k], flat[k]
            text = op.text[start:end]
            if not register:
                arguments[own] = Argument(text, value)
            elif text in self._registers:
                arguments[own] = self._registers[text]
            else:
                arguments[own] = self._registers[text] = Argument(text, None, self.parts(register))
        if op.function in ("ldbr", "stbr"):
            for n, own in enumerate(_BRANCH_FILE):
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
        spans, done = cut(op.text), 0
        pieces: list[str] = []
        for k, own in enumerate(self.form(op).operands):
            if own in texts:
                start, end = spans[k]
                pieces += op.text[done:start], texts[own]
                done = end
        return "".join(pieces) + op.text[done:]

    def spell(self, form: Form, texts: Mapping[str, str], like: Op | None = None) -> str:
        """It is in the cluster of the operation that it replaces, or of its first register."""
        opcode, _, rest = form.key.partition(" ")
        pieces = _WORD.split(rest)
        rest = "".join([texts[piece] if k % 2 else piece for k, piece in enumerate(pieces)])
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


@cache
def _form(opcode: str, shape: str, declared: Opcode | None) -> Form:
    base, *hints = opcode.split(".")
    kind = None if declared and declared.like else opcodes.SHAPES[base].get(shape)
    base = opcodes.SYNONYMS.get(base, base)
    key, operands = _operands(base, shape)
    return Form(
        f"{opcode} {key}",
        (declared.kind if declared else None) or kind or "",
        1,
        operands,
        _effect(base, shape) if kind else None,
        "d" in hints and base.startswith("ld"),
    )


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
    folder = os.path.dirname(opcodes.__file__)
    with open(os.path.join(folder, "semantics.toml"), encoding="utf-8") as file:
        return parsed_toml(file.read())


def _effect(base: str, shape: str) -> Effect | None:
    keys = (f"{base} {shape[:length]}".strip() for length in range(len(shape), -1, -1))
    table = _table()
    text = next((table[key] for key in keys if key in table), None)
    if text is None:
        return None
    widths = tuple([(own, operand.bits) for own, operand in _operands(base, shape)[1].items()])
    return _parsed(text, widths)


@cache
def _parsed(text: str, widths: tuple[tuple[str, int], ...]) -> Effect:
    names = (*widths, *((own, 1) for own in _BRANCH_FILE))
    return parse_effect(text, {own: Symbol(bits, writable=True) for own, bits in names})
