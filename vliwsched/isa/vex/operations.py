"""Parse one VEX operation into an `Op`."""

from __future__ import annotations

import re
from collections.abc import Callable
from sys import intern

from vliwsched.isa.vex import opcodes
from vliwsched.isa.vex.expressions import COMMA, EQUALS, parse_expression
from vliwsched.isa.vex.opcodes import SHORT_IMMEDIATES
from vliwsched.machine.model import Machine
from vliwsched.program.operation import SELECT, Access, Branch, Guard, Op
from vliwsched.semantics.linear import Linear, linear, signed
from vliwsched.support.errors import suggest

Lookup = Callable[[str], Linear]

_HEAD = re.compile(r"(?:[cC](\d{1,4})(?:\s*=\s*[cC](\d{1,4}))?\s+)?([A-Za-z_][\w.]*)\s*")
_REGISTER = re.compile(r"\$([rbl])(\d{1,4})\.(\d{1,9})", re.IGNORECASE)
_REGISTER_LIKE = re.compile(r"\$(?:[a-z]?\d+(?:\.\w*)?|[rbl]?)", re.IGNORECASE)
_SHIFT_ADDS = {"add": 1, "sh1add": 2, "sh2add": 4, "sh3add": 8, "sh4add": 16}
_ZERO = Linear()
_EXAMPLES = {"r": "$r0.2", "b": "$b0.0", "l": "$l0.0", "i": "imm", "m": "imm[$r0.2]"}


class OperandError(ValueError):
    """A fault in an operation's text, near ``fragment``."""

    def __init__(self, cause: str, fragment: str) -> None:
        super().__init__(cause)
        self.fragment = fragment


class Operands:
    """`Op.detail` of a VEX operation. Treat it as immutable: operations share it."""

    def __init__(
        self,
        shape: str,
        operands: list[Operand],
        address: Linear | None,
        source_cluster: int | None,
        runnable: bool,
    ) -> None:
        self.shape = shape
        self.operands = operands
        """From left to right."""
        self.address = address
        self.source_cluster = source_cluster
        """Of a copy between clusters."""
        self.runnable = runnable
        """False if we know only what it reads and writes."""

    def flat(self) -> list[tuple[Linear, str]]:
        """List each operand's value and register; an address is its offset, then its base."""
        found = []
        for operand in self.operands:
            value = operand.value
            if operand.shape == "m":
                found.append((linear((), value.symbols, value.constant), ""))
            found.append((value, operand.register))
        return found

    def __reduce__(self) -> tuple[object, ...]:
        fields = self.shape, self.operands, self.address, self.source_cluster, self.runnable
        return Operands, fields


def operands_of(op: Op) -> Operands:
    """Return `Op.detail` with its type, whose fields compiled code then reads directly."""
    detail: Operands = op.detail
    return detail


class Operand:
    """A register, an immediate or an address."""

    def __init__(
        self, shape: str, value: Linear, register: str, reads: tuple[str, ...], long: bool
    ) -> None:
        self.shape = shape
        self.value = value
        self.register = register
        """Its register, or the base of an address; empty for an immediate."""
        self.reads = reads
        self.long = long
        self.in_first_cluster = register[2:4] in ("", "0.")

    def __reduce__(self) -> tuple[object, ...]:
        return Operand, (self.shape, self.value, self.register, self.reads, self.long)


def register_parts(name: str) -> tuple[str, ...] | None:
    """Return a register as `Op.reads` names it, or None if ``name`` is none.

    The `$`, which a shell would expand, may be left out.
    """
    found = _REGISTER.fullmatch("$" + name.strip().removeprefix("$"))
    if not found:
        return None
    file, cluster, number = found[1].lower(), int(found[2]), int(found[3])
    if file == "l" and number:
        return None
    return () if file == "r" and not number else (f"${file}{cluster}.{number}",)


class _Head:
    """What stands before the operands: the clusters and the opcode."""

    def __init__(self, found: re.Match[str], machine: Machine) -> None:
        self.cluster = int(found[1]) if found[1] else None
        self.source_cluster = int(found[2] or 0)
        self.spelt: str = found[3]
        self.opcode = self.spelt.lower()
        declared = machine.opcodes.get(self.opcode)
        self.declared_kind = declared.kind if declared else None
        self.forms: dict[str, tuple[str, str, bool]] = {}
        """What `OperationParser._classify` says of each shape."""


class OperationParser:
    """Parses operations for one machine and one file's `.equ` names."""

    def __init__(self, machine: Machine, lookup: Lookup) -> None:
        self.machine = machine
        self.lookup = lookup
        self._operands: dict[str, Operand] = {}
        self._heads: dict[str, _Head] = {}

    def parse(self, text: str) -> Op:
        """Return the operation that ``text`` spells. Raises `OperandError`."""
        first = text.find("$")
        head = self._heads.get(text[:first]) if first > 0 else None
        if head is None:
            found = _HEAD.match(text)
            if not found:
                raise OperandError(f"expected an operation, not '{text[:40]}'", text)
            first = found.end()
            head = self._heads.get(text[:first])
            if head is None:
                head = self._heads[text[:first]] = _Head(found, self.machine)
        opcode, rest = head.opcode, text[first:]
        sides = _sides(rest)
        sources = self._list(sides[-1]) if rest else []
        results = self._list(sides[0]) if len(sides) == 2 else []
        shape = ",".join([operand.shape for operand in sources])
        if results:
            shape = ",".join([operand.shape for operand in results]) + "=" + shape
        if shape not in head.forms:
            head.forms[shape] = self._classify(head.spelt, shape, rest)
        base, kind, known = head.forms[shape]

        op = Op(text, opcode, kind, function=opcodes.SYNONYMS.get(base, base))
        memory, operands = None, results + sources
        if "m" in shape:
            side = results if shape[0] == "m" and results else sources
            memory = side.pop()
        reads, long = (memory.reads, memory.long) if memory else ((), False)
        for operand in sources:
            if operand.reads and operand.reads[0] not in reads:
                reads += operand.reads
            op.inputs += (operand.value,)
            long = long or operand.long
        op.reads = reads
        for operand in results:
            op.writes += operand.reads
        if kind != "branch" or base == "trap":
            op.words += long
        source_cluster = None
        if head.cluster != 0 or not all(operand.in_first_cluster for operand in operands):
            named = [*results, *sources, *([memory] if memory else ())]
            source_cluster = self._place(op, head, named)
        op.detail = Operands(
            shape, operands, memory.value if memory else None, source_cluster, known
        )

        if memory and base in opcodes.ACCESS_SIZES:
            _describe_access(op, base, memory.value, self.machine)
        elif kind == "branch":
            _describe_branch(op, base, shape, sources)
        elif known:
            _describe_computation(op, base, shape)
        if not known:
            op.function = f"{opcode} {shape}"
        if head.declared_kind:
            op.kind = head.declared_kind
        return op

    def _classify(self, spelt: str, shape: str, rest: str) -> tuple[str, str, bool]:
        """Return the table's opcode, its class, and whether we know what it computes."""
        opcode = spelt.lower()
        declared = self.machine.opcodes.get(opcode)
        base = declared.like if declared and declared.like else opcode
        if base not in opcodes.SHAPES:
            base, *hints = base.split(".")
            memory = base in opcodes.ACCESS_SIZES or base == "pft"
            if not (memory and hints and set(hints) <= set(opcodes.CACHE_HINTS)):
                hint = suggest(opcode, [*opcodes.SHAPES, *self.machine.opcodes, "nop", "xnop"])
                raise OperandError(
                    f"unknown opcode '{spelt}'{hint or '.'} If your machine has it, declare it in "
                    f'the machine file: [opcodes] "{opcode}" = {{ like = "add", class = "alu" }}',
                    spelt,
                )
        if kind := opcodes.SHAPES[base].get(shape):
            return base, kind, not (declared and declared.like)
        if kind := opcodes.COURSE_SHAPES.get(base, {}).get(shape):
            return base, kind, False
        example = next(iter(opcodes.SHAPES[base]))
        example = "".join(_EXAMPLES.get(c, ", " if c == "," else " = ") for c in example)
        cause = f"wrong operands for '{spelt}'; it is written like '{spelt} {example}'"
        raise OperandError(cause, rest or spelt)

    def _list(self, text: str) -> list[Operand]:
        known = self._operands
        return [known.get(part) or self._operand(part) for part in _parts(text)]

    def _operand(self, part: str) -> Operand:
        text = part.strip()
        if text in self._operands:
            operand = self._operands[text]
        elif found := _REGISTER.fullmatch(text):
            file, number = found[1].lower(), int(found[3])
            register = intern(f"${file}{int(found[2])}.{number}")
            if file == "l" and number:
                raise OperandError(f"there is no link register '{text}'", text)
            if file == "r" and number == 0:
                operand = Operand(file, _ZERO, register, (), False)
            else:
                operand = Operand(file, Linear.of(register), register, (register,), False)
        elif text.endswith("]") and text.count("[") == 1:
            offset_text, _, base_text = text[:-1].partition("[")
            offset, base = self._operand(offset_text.strip() or "0"), self._operand(base_text)
            if offset.shape != "i" or base.shape != "r":
                raise OperandError("an address is written like '4[$r0.2]'", text)
            address = linear(base.value.registers, offset.value.symbols, offset.value.constant)
            operand = Operand("m", address, base.register, base.reads, offset.long)
        elif _REGISTER_LIKE.fullmatch(text):
            raise OperandError(f"'{text}' is not a register; they are written like $r0.2", text)
        else:
            try:
                value = parse_expression(text, self.lookup)
            except ValueError as error:
                raise OperandError(str(error), text) from None
            long = bool(value.symbols) or value.constant not in SHORT_IMMEDIATES
            operand = Operand("i", value, "", (), long)
        self._operands[part] = self._operands[text] = operand
        return operand

    def _place(self, op: Op, head: _Head, operands: list[Operand]) -> int | None:
        """Set the cluster of ``op``; of a copy between clusters, return the source's."""
        named = [int(o.register[2 : o.register.index(".")]) for o in operands if o.register]
        op.cluster = head.cluster if head.cluster is not None else named[0] if named else 0
        count = len(self.machine.clusters)
        if (highest := max(op.cluster, head.source_cluster, *named)) >= count:
            cause = f"the operation uses cluster {highest}, but the machine has only {count}"
            raise OperandError(cause + " cluster" + "s" * (count > 1), op.text)
        if op.function == "mov" and len(named) == 2 and named[0] != named[1]:
            op.kind, op.cluster = "copy", named[0]
            return named[1]
        return None


def cut(text: str) -> list[tuple[int, int]]:
    """Return where each of `Operands.flat` stands in the text of an operation."""
    head = _HEAD.match(text)
    assert head is not None
    start: int = head.end()
    spans = []
    for side in _sides(text[start:]):
        for part in _parts(side):
            bare = part.strip()
            first = text.index(bare, start)
            last = first + len(bare)
            if bare.endswith("]") and bare.count("[") == 1:
                bracket = text.index("[", first)
                spans.append((first, bracket))
                spans.append((bracket + 1, last - 1))
            elif bare:
                spans.append((first, last))
            start += len(part) + 1
    return spans


def _sides(operands: str) -> list[str]:
    """Part the results, if there are any, from the sources."""
    sides = operands.split("=")
    return EQUALS.split(operands, 1) if len(sides) > 2 or "'" in operands else sides


def _parts(side: str) -> list[str]:
    return COMMA.split(side) if "'" in side else side.split(",")


def foreign_register(op: Op) -> str | None:
    """Name a register of another cluster, which only a copy of a general register can reach."""
    detail = operands_of(op)
    if detail.source_cluster is not None and detail.shape == "r=r":
        return None
    for operand in detail.operands:
        at_home = operand.in_first_cluster and not op.cluster
        if (
            not at_home
            and operand.register
            and not operand.register.startswith(f"{op.cluster}.", 2)
        ):
            return operand.register
    return None


def has_dismissible_hint(op: Op) -> bool:
    """Whether it is a load written with `.d`, whatever its machine makes of that."""
    return bool(op.access and op.access.loads) and _is_dismissed(op.opcode)


def _is_dismissed(opcode: str) -> bool:
    return ".d" in opcode and "d" in opcode.split(".")[1:]


def _describe_access(op: Op, base: str, address: Linear, machine: Machine) -> None:
    loads = base.startswith("ld")
    dismissible = loads and _is_dismissed(op.opcode) and machine.dismissible_loads
    op.access = Access(address, opcodes.ACCESS_SIZES[base], loads, not loads, dismissible)
    if base.endswith("br"):
        file = tuple(f"$b{op.cluster}.{n}" for n in range(opcodes.BRANCH_FILE))
        if loads:
            op.writes = file
        else:
            op.reads += file
            op.inputs = tuple(map(Linear.of, file))


def _describe_branch(op: Op, base: str, shape: str, sources: list[Operand]) -> None:
    target = None
    if shape in ("i", "b,i", "l=i") and base != "trap":
        value = sources[-1].value
        if value.constant == 0 and len(value.symbols) == 1 and value.symbols[0][1] == 1:
            target = value.symbols[0][0]
        elif op.function != "call":
            raise OperandError(f"the target of '{op.opcode}' must be a label", op.text)
    if target is not None:
        op.inputs = ()
    if base in ("br", "brf"):
        op.guard = Guard(sources[0].register, base == "br")
        op.branch = Branch("jump", target, True)
    elif op.function == "goto":
        op.branch = Branch("jump" if target else "indirect", target)
    elif base in ("return", "rfi"):
        op.branch = Branch("return")
        if op.writes:
            op.values = (sources[0].value.plus(sources[1].value),)
            op.inputs = op.inputs[2:]
    else:
        op.branch = Branch("call", target)


def _describe_computation(op: Op, base: str, shape: str) -> None:
    inputs = op.inputs
    value = None
    if base in _SHIFT_ADDS:
        value = inputs[1].plus(inputs[0], _SHIFT_ADDS[base])
    elif op.kind == "to_branch":
        op.function, op.inputs = "cmpne", (inputs[0], _ZERO)
    elif op.kind == "from_branch":
        op.function, op.inputs = SELECT, (inputs[0], Linear(constant=1), _ZERO)
    elif op.function == "mov":
        value = inputs[0]
    elif base == "sub":
        value = inputs[0].plus(inputs[1], -1)
    elif base == "shl" and not (inputs[1].registers or inputs[1].symbols):
        value = _ZERO.plus(inputs[0], signed(1 << (inputs[1].constant & 0xFF)))
    elif base == "or" and _ZERO in inputs:
        value = inputs[0].plus(inputs[1])
    elif op.kind == "select":
        op.function = SELECT
        if base == "slctf":
            op.inputs = inputs[0], inputs[2], inputs[1]
    elif op.kind == "carry":
        op.yields = True
        if shape.startswith("r,b=b"):
            op.inputs = inputs[1], inputs[2], inputs[0]
        if len(op.writes) == 1:
            op.function += " carry"
    if value is not None and op.writes:
        op.values = (value,)
