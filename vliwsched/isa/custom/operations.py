"""Derive an `Op` from a form and what stands for its operands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from vliwsched.isa.custom import expressions
from vliwsched.isa.custom.functions import Function, function_of, tested
from vliwsched.isa.custom.immediates import Immediates
from vliwsched.isa.custom.model import DeclaredForm, Detail, InstructionSet
from vliwsched.isa.forms import Argument
from vliwsched.program.operation import Access, Branch, Guard, Op
from vliwsched.semantics.expression import constant
from vliwsched.semantics.linear import Linear
from vliwsched.semantics.simplify import congruent, substitute

Arguments = Mapping[str, Argument]


class Describer:
    """Says what instructions of one instruction set read, write and compute."""

    def __init__(self, isa: InstructionSet, immediates: Immediates) -> None:
        self._isa, self._linear = isa, immediates.linear
        self._functions: dict[tuple[DeclaredForm, tuple[str, ...], bool], Function] = {}
        self._predicates = _predicates(isa)

    def describe(self, opcode: str, detail: Detail, arguments: Arguments) -> Op | None:
        """Return the operation, or None if it would write a register twice."""
        form = detail.form
        operands = form.operands
        sources = [n for n, each in operands.items() if each.reads or not each.file]
        sources = [name for name in sources if name not in (form.idle, form.unit)]
        results = [n for n, each in operands.items() if each.writes] + list(form.writes)
        writes = _registers(arguments, results)
        if len(set(writes)) < len(writes):
            return None
        target, positional = None, False
        for name in tuple(sources):
            text, value, _ = arguments[name]
            if operands[name].kind == "label":
                target = text
                if expressions.PLAIN_SYMBOL.fullmatch(text):
                    sources.remove(name)
                positional = positional or name in sources
            if value:
                positional = positional or _names_here(text)
                positional = positional or (form.pc_relative and expressions.is_constant(value))
        sources += form.reads
        known = {name: _number(arguments[name]) for name in sources}
        values = {name: self._value(form, name, arguments[name], known) for name in results}
        access = self._access(form, arguments, known)
        if access:  # with a stepped base last, it compares equal to the plain access and a sum
            results.sort(key=lambda name: values[name] is not None)
            writes = _registers(arguments, results)
        function = self._function(opcode, form, sources, values, access, arguments)
        each = [v for name in results for v in self._values(form, name, arguments, values[name])]
        own = [(r, n) for name, n in form.latencies for r in _registers(arguments, [name])]
        return Op(
            detail.code, opcode, form.kind, tuple(dict.fromkeys(_registers(arguments, sources))),
            writes,
            function=function.name,
            inputs=tuple([value for n in function.inputs for value in _inputs(n, arguments)]),
            values=tuple(each) if any(each) else (),
            guard=self._guard(form, arguments),
            access=access,
            branch=form.branch and Branch(form.branch, target, form.conditional),
            words=form.words,
            sticky=_registers(arguments, form.sticky),
            detail=detail._replace(positional=positional),
            delay=form.delay,
            latencies=tuple(own),
        )  # fmt: skip

    def _values(
        self, form: DeclaredForm, name: str, arguments: Arguments, value: Linear | None
    ) -> list[Linear | None]:
        """Return the value of each part of a result. Beyond a word, only a copy's are known."""
        parts, expr = arguments[name].parts, form.values.get(name)
        wide = sum(bits for _, bits in parts) > 32 or len(parts) > 1
        if expr and wide and expr.op != "name":  # an addition of 0, or of the zero register?
            zeros = [n for n in expr.names() if n in arguments and _is_zero(arguments[n])]
            expr = substitute(expr, dict.fromkeys(zeros, constant(0)))
        source = arguments.get(expr.value) if expr and expr.op == "name" else None
        if source and wide and [n for _, n in source.parts] == [n for _, n in parts]:
            pairs = zip(parts, source.parts, strict=True)
            return [Linear.of(part) if part else Linear() for (own, _), (part, _) in pairs if own]
        return [value for part, _ in parts if part]

    def _value(
        self, form: DeclaredForm, name: str, result: Argument, known: Mapping[str, Linear | None]
    ) -> Linear | None:
        if name not in form.values or self._isa.address_bits < 32 or _number(result) is None:
            return None
        return self._linear(form.values[name], known)

    def _access(
        self, form: DeclaredForm, arguments: Arguments, known: Mapping[str, Linear | None]
    ) -> Access | None:
        if not (form.loads or form.stores):
            return None
        bits, address = self._isa.address_bits, None
        if form.address:
            low = min(bits, 32)
            known = {name: _number(arguments[name], low) for name in known}
            address = self._linear(congruent(form.address, low), known)
        if address and bits < 32 and abs(address.constant) + form.size > 1 << bits - 1:
            address = None  # it could wrap around, and meet an offset that looks far away
        return Access(address, form.size, form.loads, form.stores)

    def _function(
        self,
        opcode: str,
        form: DeclaredForm,
        sources: list[str],
        values: Mapping[str, Linear | None],
        access: Access | None,
        arguments: Arguments,
    ) -> Function:
        known_address = bool(access and access.address)
        if form.effect is None or (form.unexplained and not (form.branch or access)):
            if known_address and form.address:
                stepped = () if all(values.values()) else values
                in_address = set(form.address.names()).difference(stepped)
                sources = [name for name in sources if name not in in_address]
            return Function(f"{opcode} as {form.key}", tuple(sources))
        unnamed = tuple([name for name, value in values.items() if value and access])
        key = form, unnamed, known_address
        if key not in self._functions:
            self._functions[key] = function_of(*key)
        function = self._functions[key]
        named = (name for name in values if name not in unnamed)
        shape = [bits if part else 0 for name in named for part, bits in arguments[name].parts]
        pieces = [len(arguments[n].parts) or 1 for n in function.inputs if isinstance(n, str)]
        if len(shape) < 2 and max(pieces, default=1) == 1:
            return function
        return function._replace(name=f"{function.name} of {pieces} into {shape}")

    def _guard(self, form: DeclaredForm, arguments: Arguments) -> Guard | None:
        """A jump that only tests a predicate is a jump under a guard."""
        effect = form.effect
        if (
            not (effect and effect.jump and effect.jump.condition)
            or effect.results
            or effect.address
        ):
            return None
        test = tested(effect.jump.condition)
        parts = arguments[test[0]].parts if test else ()
        if test and len(parts) == 1 and parts[0][0] in self._predicates:
            return Guard(parts[0][0], test[1])
        return None


def _predicates(isa: InstructionSet) -> set[str]:
    """Return the registers of one bit, and those that a guard or a select can test."""
    registers = isa.registers
    files = {isa.operands[guard.operand].file for guard in isa.guards}
    for form in isa.forms:
        for value in form.values.values() if form.writable else ():
            test = tested(value.args[0]) if value.op == "select" else None
            if test and test[0] in form.operands:
                files.add(form.operands[test[0]].file)
    flags = {name for name in registers.canonical.values() if registers.bits(name) == 1}
    return flags.union(*(registers.files.get(file, ()) for file in files))


def _registers(arguments: Arguments, names: Iterable[str]) -> tuple[str, ...]:
    return tuple([part for name in names for part, _ in arguments[name].parts if part])


def _number(argument: Argument, least: int = 0) -> Linear | None:
    """An argument as one word, or with ``least`` as one register of at least so many bits."""
    if len(argument.parts) != 1:
        return argument.value
    ((part, bits),) = argument.parts
    if bits != 32 and not 0 < least <= bits:
        return None
    return Linear.of(part) if part else Linear()


def _is_zero(argument: Argument) -> bool:
    return argument.value == Linear() or {part for part, _ in argument.parts} == {""}


def _inputs(source: str | int, arguments: Arguments) -> list[Linear]:
    if isinstance(source, int):
        return [expressions.constant(source)]
    _, value, parts = arguments[source]
    return [value] if value else [Linear.of(part) if part else Linear() for part, _ in parts]


def _names_here(text: str) -> bool:
    """Whether an expression uses the location counter."""
    return not {".", "$"}.isdisjoint(re.findall(r"[\w.$@]+", text))
