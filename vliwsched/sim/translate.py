"""Turn one block into Python statements.

The statements hold only numbers and names that we made: no text of the program reaches them.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from vliwsched.isa.forms import GUARD, Argument, Form, Instance
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.semantics.effect import LOADED, NEXT
from vliwsched.semantics.linear import Linear, signed
from vliwsched.sim.image import Code, Image
from vliwsched.sim.memory import BASE, MASK, Fault
from vliwsched.sim.templates import Template, template
from vliwsched.sim.timing import StoreBuffer, winning_writes

Templates = dict[tuple[Form, tuple[tuple[str, int], ...]], Template]


class Registers:
    """All registers in one list. Translated code keeps ``values[n]`` in the local ``r<n>``."""

    def __init__(self) -> None:
        self.values = [0]
        """First the cycles left until the limit, then the registers in order of first use."""
        self._slots: dict[str, int] = {}

    def slot(self, register: str) -> int:
        """Return a register's index in `values`."""
        if register not in self._slots:
            self._slots[register] = len(self.values)
            self.values.append(0)
        return self._slots[register]

    def __getitem__(self, register: str) -> int:
        """Return the low word of a register."""
        return int(self.values[self.slot(register)]) & MASK

    def __setitem__(self, register: str, value: int) -> None:
        self.values[self.slot(register)] = value & MASK


class Exit(NamedTuple):
    """A way out of a block."""

    op: Op | None
    """The branch; None to fall through."""
    condition: str | None = None
    address: str | None = None
    """Where an indirect branch goes."""
    halts: bool = False


@dataclass(slots=True)
class Body:
    """A translated block."""

    lines: list[str] = field(default_factory=list)
    origins: list[Op | None] = field(default_factory=list)
    """For each line, the operation that it belongs to."""
    reads: set[int] = field(default_factory=set)
    """The slots that it reads before it writes them."""
    writes: set[int] = field(default_factory=set)
    exits: list[Exit] = field(default_factory=list)
    """Tried in order; the last has no condition."""


def base_of(op: Op) -> Linear | None:
    """Return the address of an access if it is a register, or none, plus a constant.

    Translated code keeps any other in the local ``a``.
    """
    address = op.access.address if op.access else None
    return address if address and [n for _, n in address.registers] in ([], [1]) else None


def _older(register: str, back: int) -> str:
    """Name what a register held before its last so many writes."""
    return f"<{register} {back}>" if back else register


class Translator:
    """Translates one block."""

    def __init__(
        self,
        code: Code,
        image: Image,
        registers: Registers,
        stores: StoreBuffer | None,
        templates: Templates,
    ) -> None:
        self.code, self.image, self.info = code, image, image.info
        self.registers, self.stores, self.templates = registers, stores, templates
        self.body = Body()
        self._aligned: dict[str, set[tuple[int, int]]] = {}
        """The tests of a base register's low bits that it has passed since it was written."""
        self._written: set[str] = set()
        """By the present bundle."""
        self._indent = ""
        self._stale: dict[str, str] = {}
        """Where the present operation finds the old values that it reads."""

    def translate(self, issues: tuple[int, ...]) -> Body:
        """``issues`` has each bundle's cycle. Raises `InputError` for what cannot run."""
        for cycle, bundle in zip(issues, self.code.bundles, strict=True):
            if bundle:
                self._bundle(bundle, cycle)
        exits = self.body.exits
        if not exits or exits[-1].condition:
            exits.append(Exit(None))
        return self.body

    def _bundle(self, bundle: Bundle, cycle: int) -> None:
        """Run the operations in turn, holding back each result that a later one must not see."""
        winners, slot = winning_writes(bundle, self.code), self.registers.slot
        ordered = sorted(bundle, key=lambda op: bool(op.access and op.access.stores))
        last_reader = {r: i for i, op in enumerate(ordered) for r in op.reads}
        kept = [r for op in bundle for r in (*op.sticky, *(op.writes if op.guard else ()))]
        held = dict.fromkeys(kept)
        self._written = {*winners, *held}
        for register in held:
            self._emit(f"h{slot(register)} = {self._read(register)}", None)
        for register in sorted(self._written.intersection(self.image.history)):
            for back in range(self.image.history[register]):
                held[older := _older(register, back + 1)] = None
                self._emit(f"h{slot(older)} = {self._read(_older(register, back))}", None)
        written = set(held)
        for i, op in enumerate(ordered):
            self._stale = {name: _older(name, back) for name, back in op.stale}
            try:
                results = self._operation(op, cycle)
            except Fault as fault:
                raise self.code.error(op, str(fault)) from None
            for n, (register, value) in enumerate(results, 1):
                if register in op.sticky:
                    self._emit(f"h{slot(register)} |= {value}", op)
                elif op.guard or winners.get(register) is op:
                    written.add(register)
                    if last_reader.get(register, -1) > i - (n < len(results)):
                        held[register] = None
                    self._emit(f"{'rh'[register in held]}{slot(register)} = {value}", op)
            self._indent, self._stale = "", {}
        for register in held:
            self._emit(f"r{slot(register)} = h{slot(register)}", None)
        for register in written:
            self.body.writes.add(slot(register))
            self._aligned.pop(register, None)

    def _operation(self, op: Op, cycle: int) -> list[tuple[str, str]]:
        """Emit what ``op`` does but for its register writes, which are returned."""
        instance = self.info.instance(op)
        formulas, arguments = self._template(op, instance), instance.arguments
        fields = ["x" if n == LOADED else self._contents(arguments[n]) for n in formulas.names]
        guard = None
        if op.guard and GUARD in arguments:
            guard = "not " * (not op.guard.sense) + self._read(op.guard.register)
        if op.branch:
            self._branch(op, instance.form, formulas, fields, guard)
        if guard and (op.writes or op.access or op.sticky):
            self._emit(f"if {guard}:", op)
            self._indent = " "
            self._emit("pass", op)
        cells = self._access(op, instance.form, formulas, fields, cycle) if op.access else []
        if op.access and op.access.loads:
            loaded = " | ".join(cell + f" << {32 * n}" * bool(n) for n, cell in enumerate(cells))
            if formulas.extends_load and len(op.writes) == 1:
                fields[formulas.names.index(LOADED)] = f"({loaded})"
            else:
                self._emit(f"x = {loaded}", op)
        for line in formulas.prelude:
            self._emit(line.format(*fields), op)
        if formulas.stored:
            self._store(op, cells, formulas.stored.format(*fields))
        return [
            piece
            for n, (name, value) in enumerate(formulas.results)
            for piece in self._pieces(op, arguments[name], value.format(*fields), f"w{n}")
        ]

    def _template(self, op: Op, instance: Instance) -> Template:
        form, arguments = instance
        if form.effect is None:
            raise Fault(f"cannot be run: {self.info.why_unknown(op)}")
        numbers = [(NEXT, self.code.return_address)] if op.branch and op.writes else []
        for name, (_, value, parts) in arguments.items():
            if value and op.branch and op.branch.target and form.operands[name].kind == "label":
                numbers.append((name, 0))
            elif value and (not value.symbols or name in form.effect.names()):
                numbers.append((name, self._evaluate(value)))
            elif not any(part for part, _ in parts):
                numbers.append((name, 0))
        key = form, tuple(numbers)
        if key not in self.templates:
            self.templates[key] = template(form.effect, dict(numbers), self._operator)
        return self.templates[key]

    def _evaluate(self, value: Linear) -> int:
        return self.image.evaluate(value, self.code.unit, self.code)

    def _operator(self, name: str, argument: int) -> int:
        return self._evaluate(Linear(symbols=((f"{name}({argument})", 1),)))

    def _contents(self, argument: Argument) -> str:
        """Spell the value of a register, which may have several parts."""
        terms, shift = [], 0
        for part, bits in argument.parts:
            terms += [self._read(part) + f" << {shift}" * bool(shift)] if part else []
            shift += bits
        return terms[0] if len(argument.parts) == 1 else f"({' | '.join(terms)})"

    def _pieces(self, op: Op, result: Argument, value: str, whole: str) -> list[tuple[str, str]]:
        if len(result.parts) > 1:
            self._emit(f"{whole} = {value}", op)
        pieces, shift = [], 0
        for part, bits in result.parts:
            piece = f"{whole} >> {shift} & {(1 << bits) - 1}" if len(result.parts) > 1 else value
            pieces += [(part, piece)] if part else []
            shift += bits
        return pieces

    def _branch(
        self, op: Op, form: Form, formulas: Template, fields: list[str], guard: str | None
    ) -> None:
        assert op.branch and form.effect and form.effect.jump and formulas.target
        exits = self.body.exits
        if exits and not exits[-1].condition:
            return
        if op.branch.target and self._is_wide and self._is_external(op.branch.target):
            raise Fault("the simulator's C library needs registers of 32 bits")
        for line in formulas.prelude:
            self._emit(line.format(*fields), op)
        tests = [guard, formulas.condition and formulas.condition.format(*fields)]
        halts = form.effect.jump.kind == "halt"
        condition = " and ".join(filter(None, tests)) or None
        address = None if op.branch.target or halts else formulas.target.format(*fields)
        if formulas.prelude or not self._written.isdisjoint(op.reads):
            condition = condition and self._noted(f"c{len(exits)}", condition, op)
            address = address and self._noted(f"j{len(exits)}", address, op)
        exits.append(Exit(op, condition, address, halts))

    @property
    def _is_wide(self) -> bool:
        calls = self.info.convention
        return calls is not None and self.info.parts(calls.arguments[0])[0][1] > 32

    def _is_external(self, label: str) -> bool:
        name = self.image.externals.get(self.image.address(label, self.code.unit))
        return name is not None and self.image.in_library(name)

    def _noted(self, variable: str, value: str, op: Op) -> str:
        self._emit(f"{variable} = {value}", op)
        return variable

    def _access(
        self, op: Op, form: Form, formulas: Template, fields: list[str], cycle: int
    ) -> list[str]:
        """Check the address, and return the cells that it names, the least significant first."""
        assert op.access is not None
        size, address = op.access.size, base_of(op)
        align = min(size, 4)
        if address:
            place, offset = self._sum(address, 0), self._sum(address, -BASE)
        else:
            for line in formulas.address:
                self._emit(line.format(*fields), op)
            place, offset = "a", f"a - {BASE} & {MASK}"
        if self.stores:
            call = f"{place}, {size}, t - {cycle}"
            if op.access.loads:
                self._emit(f"if s := load({call}): t -= s; waits[{self.code.address}] += s", op)
            if op.access.stores:
                self._emit(f"store({call}, {len(self.stores.ops)})", op)
                self.stores.ops.append(op)
        if form.dismissible:
            self._emit(f"y = {offset}", op)
            valid = "y < size" + f" and not y & {size - 1}" * (size > 1)
            return [f"({self._cell('y', size)} if {valid} else 0)"]
        if form.unaligned:
            self._emit(f"y = {offset}", op)
            return [f"U[y, {size}]"]
        if address:
            self._require_alignment(op, address, align)
        elif align > 1:
            self._emit(f"if a & {align - 1}: raise IndexError", op)
        if size <= 4:
            return [self._cell(f"({offset})", size)]
        self._emit(f"y = ({offset}) >> 2", op)
        words = [f"W[y + {n}]" for n in range(size // 4)]
        return words[::-1] if self.image.memory.order == "big" else words

    def _store(self, op: Op, cells: list[str], value: str) -> None:
        if len(cells) == 1:
            self._emit(f"{cells[0]} = {value}", op)
            return
        self._emit(f"w = {value}", op)
        for n, cell in enumerate(cells):
            self._emit(f"{cell} = w >> {32 * n} & {MASK}", op)

    def _cell(self, offset: str, size: int) -> str:
        swapped = self.image.memory.swapped
        if size == 4:
            return f"W[{offset} >> 2]"
        if size == 2:
            return f"H[{offset} >> 1{' ^ 1' * swapped}]"
        return f"B[{offset}{' ^ 3' * swapped}]"

    def _require_alignment(self, op: Op, address: Linear, size: int) -> None:
        residue = -self._evaluate(address) % size
        if not address.registers:
            if residue:
                self._emit("raise IndexError", op)
        elif size > 1:
            base = address.registers[0][0]
            passed = self._aligned.setdefault(self._stale.get(base, base), set())
            if (size, residue) not in passed:
                passed.update([] if op.guard else [(size, residue)])
                test = f"{self._read(base)} & {size - 1}" + f" != {residue}" * bool(residue)
                self._emit(f"if {test}: raise IndexError", op)

    def _sum(self, address: Linear, more: int) -> str:
        """Spell a register plus a constant; either may be missing."""
        constant = self._evaluate(address) + more & MASK
        if not address.registers:
            return str(constant)
        return f"{self._read(address.registers[0][0])} + {signed(constant)} & {MASK}"

    def _read(self, register: str) -> str:
        slot = self.registers.slot(self._stale.get(register, register))
        if slot not in self.body.writes:
            self.body.reads.add(slot)
        return f"r{slot}"

    def _emit(self, line: str, op: Op | None) -> None:
        self.body.lines.append(self._indent + line)
        self.body.origins.append(op)
