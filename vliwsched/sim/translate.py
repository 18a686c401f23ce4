"""Turn one block into Python statements.

The statements hold only numbers and names that we made: no text of the program reaches them.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from vliwsched.isa.vex.operations import has_dismissible_hint
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear, signed
from vliwsched.sim.image import Code, Image
from vliwsched.sim.memory import BASE, Fault
from vliwsched.sim.semantics import CARRY_FORMULAS, FORMULAS, MASK
from vliwsched.sim.timing import StoreBuffer, winning_writes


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
        return int(self.values[self.slot(register)])

    def __setitem__(self, register: str, value: int) -> None:
        self.values[self.slot(register)] = value & MASK


class Exit(NamedTuple):
    """A way out of a block."""

    op: Op | None
    """The branch; None to fall through."""
    condition: str | None = None
    address: str | None = None
    """Where an indirect branch goes."""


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


class Translator:
    """Translates one block."""

    def __init__(
        self, code: Code, image: Image, registers: Registers, stores: StoreBuffer | None
    ) -> None:
        self.code = code
        self.image = image
        self.registers = registers
        self.stores = stores
        self.body = Body()
        self._aligned: dict[str, set[tuple[int, int]]] = {}
        """The tests of a base register's low bits that it has passed since it was written."""

    def translate(self, issues: tuple[int, ...]) -> Body:
        """``issues`` has each bundle's cycle. Raises `InputError` for what cannot run."""
        for cycle, bundle in zip(issues, self.code.block.bundles, strict=True):
            if bundle:
                self._bundle(bundle, cycle)
        exits = self.body.exits
        if not exits or exits[-1].condition:
            exits.append(Exit(None))
        return self.body

    def _bundle(self, bundle: Bundle, cycle: int) -> None:
        """Run the operations in turn, holding back each result that a later one must not see."""
        winners = winning_writes(bundle, self.code)
        ordered = sorted(bundle, key=lambda op: bool(op.access and op.access.stores))
        last_reader = {r: i for i, op in enumerate(ordered) for r in op.reads}
        held = []
        for i, op in enumerate(ordered):
            try:
                results = self._operation(op, cycle, winners)
            except Fault as fault:
                raise self.code.error(op, str(fault)) from None
            for register, value in results:
                if winners.get(register) is op:
                    slot = self.registers.slot(register)
                    if last_reader.get(register, i) > i:
                        held.append(slot)
                        self._emit(f"h{slot} = {value}", op)
                    else:
                        self._emit(f"r{slot} = {value}", op)
        for slot in held:
            self._emit(f"r{slot} = h{slot}", None)
        for register in winners:
            self.body.writes.add(self.registers.slot(register))
            self._aligned.pop(register, None)

    def _operation(self, op: Op, cycle: int, winners: dict[str, Op]) -> list[tuple[str, str]]:
        """Emit what ``op`` does but for its register writes, which are returned."""
        if not op.detail.runnable:
            raise Fault("cannot be run: only what it reads and writes is known")
        if op.branch:
            return self._branch(op, winners)
        inputs = [self._value(value) for value in op.inputs]
        if op.access:
            return self._access(op, inputs, cycle)
        if formula := CARRY_FORMULAS.get(op.function.partition(" ")[0]):
            self._emit("x = " + formula.format(*inputs), op)
            return list(zip(op.detail.results, (f"x & {MASK}", f"x > {MASK}"), strict=True))
        return [(register, FORMULAS[op.function].format(*inputs)) for register in op.writes]

    def _branch(self, op: Op, winners: dict[str, Op]) -> list[tuple[str, str]]:
        assert op.branch is not None
        exits = self.body.exits
        if not exits or exits[-1].condition:
            tested = None
            if op.guard:
                tested = Linear.of(op.guard.register)
            elif op.branch.target is None and op.function in ("goto", "call", "return"):
                tested = op.inputs[-1]
            value = None if tested is None else self._value(tested)
            if tested is not None and any(register in winners for register, _ in tested.registers):
                self._emit(f"c{len(exits)} = {value}", op)
                value = f"c{len(exits)}"
            if op.guard:
                exits.append(Exit(op, value if op.guard.sense else f"not {value}"))
            else:
                exits.append(Exit(op, None, value))
        if op.function == "call":
            return [(register, str(self.code.return_address)) for register in op.writes]
        popped = zip(op.writes, op.values, strict=True)
        return [(register, self._value(value)) for register, value in popped if value is not None]

    def _access(self, op: Op, inputs: list[str], cycle: int) -> list[tuple[str, str]]:
        assert op.access is not None
        address, size, loads, *_ = op.access
        assert address is not None
        if self.stores:
            call = f"{self._value(address)}, {size}, t - {cycle}"
            index = len(self.stores.ops)
            self._emit(f"t -= load({call})" if loads else f"store({call}, {index})", op)
            self.stores.ops += [] if loads else [op]
        offset = self._value(address._replace(constant=address.constant - BASE))
        if has_dismissible_hint(op):
            self._emit(f"x = {offset}", op)
            valid = "x < size" + f" and not x & {size - 1}" * (size > 1)
            cell = f"({self._cell('x', size)} if {valid} else 0)"
        else:
            self._require_alignment(op, address, size)
            cell = self._cell(f"({offset})", size)
        if not loads:
            self._emit(f"{cell} = {FORMULAS[op.function].format(*inputs)}", op)
            return []
        if op.function == "ldbr" or not op.writes:
            self._emit(f"x = {cell}", op)
            return [(register, f"x >> {n} & 1") for n, register in enumerate(op.writes)]
        return [(op.writes[0], FORMULAS[op.function].format(cell))]

    def _cell(self, offset: str, size: int) -> str:
        swapped = self.image.memory.swapped
        if size == 4:
            return f"W[{offset} >> 2]"
        if size == 2:
            return f"H[{offset} >> 1{' ^ 1' * swapped}]"
        return f"B[{offset}{' ^ 3' * swapped}]"

    def _require_alignment(self, op: Op, address: Linear, size: int) -> None:
        residue = -self.image.evaluate(address, self.code.unit) % size
        if not address.registers:
            if residue:
                self._emit("raise IndexError", op)
        elif size > 1:
            base = address.registers[0][0]
            passed = self._aligned.setdefault(base, set())
            if (size, residue) not in passed:
                passed.add((size, residue))
                test = f"{self._read(base)} & {size - 1}" + f" != {residue}" * bool(residue)
                self._emit(f"if {test}: raise IndexError", op)

    def _value(self, value: Linear) -> str:
        """Return an expression for a register plus a constant; either may be missing."""
        constant = self.image.evaluate(value, self.code.unit)
        if not value.registers:
            return str(constant)
        name = self._read(value.registers[0][0])
        return f"{name} + {signed(constant)} & {MASK}" if constant else name

    def _read(self, register: str) -> str:
        slot = self.registers.slot(register)
        if slot not in self.body.writes:
            self.body.reads.add(slot)
        return f"r{slot}"

    def _emit(self, line: str, op: Op | None) -> None:
        self.body.lines.append(line)
        self.body.origins.append(op)
