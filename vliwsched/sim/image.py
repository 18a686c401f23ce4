"""Link files: give every block and every data symbol an address, and fill the memory."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from vliwsched.isa.dialect import Dialect
from vliwsched.program.c_abi import CAbi
from vliwsched.program.data import Contents, Datum
from vliwsched.program.model import Block, Bundle, Function, Program
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear
from vliwsched.sim.library import functions, variables
from vliwsched.sim.library.process import Process
from vliwsched.sim.memory import DATA, END, ByteOrder, Fault, Memory, align
from vliwsched.support.errors import InputError, suggest
from vliwsched.support.invocation import Invocation

CODE = END + 0x10_0000
"""Blocks are numbered from here, outside the memory: code can be jumped to, but not read."""
EXIT = 0x3800_0000
"""The entry returns here, like any function that the library calls."""
EXTERNALS = EXIT + 0x10_0000
_OMISSION = re.compile(r"^\s*\S+ (\S+) is left out: (.*?)(?: \*/)?$", re.MULTILINE)
"""What the IR compiler writes in the place of a function that cannot run."""
_TABLE = re.compile(r"\.(init|fini)_array(?:\.(\d{1,9}))?\b")
"""The sections that list constructors and destructors, with their priority."""
_LONGEST_CHAIN = 50
"""Of aliases; it keeps well inside Python's stack."""
_CODE_STEP, _EXTERNAL_STEP = 16, 1 << 16


@dataclass(slots=True, eq=False)
class Unit:
    """One file and the addresses of the names that it defines."""

    program: Program
    contents: Contents
    symbols: dict[str, int] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    @property
    def abi(self) -> CAbi:
        """What its calls of the library assume."""
        options = self.contents.options
        return CAbi(options.get("target", ""), 64 if options.get("long") == "64" else 32)


@dataclass(slots=True, eq=False)
class Code:
    """A block at its place in the image."""

    unit: Unit
    function: Function
    block: Block
    bundles: list[Bundle]
    """As its text has them."""
    key: tuple[int, str, int]
    """In `Run.counts`."""
    address: int
    next: Code | None = None
    """The block that it falls into."""

    @property
    def return_address(self) -> int:
        """What a call at its end puts in the link register."""
        return self.next.address if self.next else self.address + _CODE_STEP // 2

    def error(self, op: Op | None, cause: str) -> InputError:
        """Return an error at one of its operations, or else at its start."""
        if op is None:
            return InputError(cause, self.unit.program.path, self.block.line)
        return InputError(f"'{op}': {cause}", self.unit.program.path, op.line or self.block.line)


class Image:
    """Linked files. A file's own names come first, then exported ones, then the library's."""

    def __init__(self, programs: Sequence[Program], dialect: Dialect, how: Invocation) -> None:
        if not programs:
            raise InputError("there is no program to run")
        assert dialect.info is not None
        self.info = dialect.info
        self.units = [Unit(program, self.info.contents(program)) for program in programs]
        self.code: dict[int, Code] = {}
        self.history: dict[str, int] = {}
        """For each register of which an old value is read, how many writes back."""
        self.exported: dict[str, int] = {}
        self.externals: dict[int, str] = {}
        """Names that no file defines, at addresses outside the memory."""
        self._external_addresses: dict[str, int] = {}
        self._tables: list[tuple[str, float, int, int]] = []
        """The kind, the priority, the address and the size of each entry of a `_TABLE`."""
        self._omitted = {
            name: f"'{name}' was left out of {program.path}, because {cause}"
            for program in programs
            for name, cause in _OMISSION.findall(program.tail)
        }
        self._end = DATA
        self._open: list[str] = []
        """The aliases that are being followed."""
        values = []
        for index, unit in enumerate(self.units):
            self._place_code(index, unit, dialect)
            values.append(self._place_data(unit))
        self._export()
        self.memory = Memory(self._end, _byte_order(self.units))
        abi = next((unit.abi for unit in self.units if unit.abi.triple), self.units[0].abi)
        self.process = Process(self.memory, abi, how)
        for unit in self.units:
            for name in sorted(unit.contents.aliases.keys() & unit.contents.exported):
                if name not in self.exported:
                    self.exported[name] = self._alias(name, unit)
        for unit, placed in zip(self.units, values, strict=True):
            self._fill(unit, placed)
        self.constructors, self.destructors = self._listed("init"), self._listed("fini")

    def entry(self, name: str | None) -> Code:
        """Return the block at which the run starts."""
        tables = [self.exported, *(unit.symbols for unit in self.units)]
        for candidate in (name,) if name else ("run", "main"):
            for table in tables:
                if table.get(candidate) in self.code:
                    return self.code[table[candidate]]
        labels = [label for code in self.code.values() for label in code.block.labels]
        if name in self._omitted:
            cause = self._omitted[name]
        elif name:
            cause = f"there is no function '{name}'{suggest(name, labels[:5000])}"
        else:
            cause = "there is no function 'run' or 'main' to start at; name one with --entry"
        raise InputError(cause, self.units[0].program.path)

    def address(self, name: str, unit: Unit) -> int:
        """Return a name's address, which for an undefined one is in `externals`."""
        own = {} if name in unit.contents.weak and name in self.exported else unit.symbols
        if name not in own and name in unit.contents.aliases:
            return self._alias(name, unit)
        for table in own, self.exported, self._external_addresses:
            if name in table:
                return table[name]
        if name.lower().endswith("@plt"):
            return self.address(name[:-4], unit)
        if name in variables() and name not in self._omitted:
            return self._variable(name, unit)
        if name in unit.contents.weak and not (self.in_library(name) or name in self._omitted):
            return 0
        address = self._external_addresses[name] = EXTERNALS + _EXTERNAL_STEP * len(self.externals)
        self.externals[address] = name
        return address

    def external_near(self, address: int) -> str | None:
        """Return the undefined symbol from which an address seems to be derived."""
        name = self.externals.get(address - address % _EXTERNAL_STEP)
        return None if name is None or self.in_library(name) else name

    def in_library(self, name: str) -> bool:
        """Whether the C library supplies a name. It does not stand in for the user's own."""
        helpers = self.info.convention.helpers if self.info.convention else {}
        routine = helpers.get(name, name)
        return (
            not isinstance(routine, str) or routine in functions()
        ) and name not in self._omitted

    def why_missing(self, name: str, user: Code | None, hint: str = "") -> str:
        """Word the fault of using a name that no file defines."""
        needs = f"'{user.function.name}' needs the " if user else ""
        return self._omitted.get(name, f"{needs}undefined symbol '{name}'{hint}")

    def evaluate(self, value: Linear, unit: Unit, user: Code | None = None) -> int:
        """Return ``value`` without its registers. Raises `Fault` if a symbol is undefined."""

        def defined(name: str) -> int:
            address = self.address(name, unit)
            if self.externals.get(address) == name and not self.in_library(name):
                raise Fault(self.why_missing(name, user))
            return address

        try:
            return self.info.evaluate(value, defined)
        except ValueError as error:
            raise Fault(str(error)) from None

    def _variable(self, name: str, unit: Unit) -> int:
        try:
            return self.process.variable(name)
        except Fault as error:
            raise InputError(f"'{name}': {error}", unit.program.path) from None

    def _listed(self, kind: str) -> list[int]:
        rows = sorted(row for row in self._tables if row[0] == kind)
        addresses = [self.memory.load(address, size) for _, _, address, size in rows]
        for address in (each for each in addresses if each not in self.code):
            name = self.externals.get(address)
            cause = self.why_missing(name, None) if name else f"no label is at 0x{address:08x}"
            raise InputError(f"in .{kind}_array: {cause}", self.units[0].program.path)
        return addresses

    def _alias(self, name: str, unit: Unit) -> int:
        if name in self._open or len(self._open) > _LONGEST_CHAIN:
            raise InputError(f"'{name}' is defined in terms of itself", unit.program.path)
        self._open.append(name)
        try:
            return self.evaluate(unit.contents.aliases[name], unit)
        except Fault as error:
            raise InputError(f"in .equ {name}: {error}", unit.program.path) from None
        finally:
            self._open.pop()

    def _place_code(self, index: int, unit: Unit, dialect: Dialect) -> None:
        previous = None
        for function in unit.program.functions:
            for number, block in enumerate(function.blocks):
                address = CODE + _CODE_STEP * len(self.code)
                code = self.code[address] = Code(
                    unit,
                    function,
                    block,
                    dialect.as_written(block),
                    (index, function.name, number),
                    address,
                )
                for name, back in (
                    (old for op in block.ops for old in op.stale) if block.frozen else ()
                ):
                    self.history[name] = max(back, self.history.get(name, 0))
                for label in block.labels:
                    unit.symbols[label], unit.lines[label] = address, block.line
                if previous and not block.detached:
                    previous.next = code
                previous = code

    def _place_data(self, unit: Unit) -> list[tuple[int, Datum]]:
        """Lay out a file's sections one after the other; return its values with their addresses."""
        sections: dict[str, list[Datum]] = {".text": []}
        current = sections[".text"]
        for datum in unit.contents.data:
            if datum.kind == "section":
                current = sections.setdefault(datum.name, [])
            elif datum.kind != "common":
                current.append(datum)
        placed = []
        for name, section in sections.items():
            table = _TABLE.match(name)
            self._end = align(self._end, 32)
            labelled = False
            for datum in section:
                if datum.kind == "value":
                    placed.append((self._reserve(unit, datum, 1, datum.size * datum.times), datum))
                    if table and datum.value.symbols:
                        priority = float(table[2] or "inf")
                        self._tables.append((table[1], priority, placed[-1][0], datum.size))
                elif datum.kind == "align":
                    self._reserve(unit, datum, datum.size, 0)
                elif datum.kind == "label":
                    unit.symbols[datum.name], unit.lines[datum.name] = self._end, datum.line
                    labelled = True
                elif labelled:
                    cause = f"the data cannot be laid out, because of {datum.name}"
                    raise InputError(cause, unit.program.path, datum.line)
        return placed

    def _reserve(self, unit: Unit, datum: Datum, alignment: int, count: int) -> int:
        address = align(self._end, alignment)
        self._end = address + count
        if self._end > END - (1 << 20):
            cause = f"the data does not fit the simulator's {END >> 20} MB of memory"
            raise InputError(cause, unit.program.path, datum.line)
        return address

    def _export(self) -> None:
        """Collect the exported names. A common one is as large as any file says, unless defined."""
        owners: dict[str, Unit] = {}
        for unit in self.units:
            for name in sorted(unit.symbols.keys() & unit.contents.exported):
                if name in unit.contents.weak:
                    self.exported.setdefault(name, unit.symbols[name])
                elif (owner := owners.setdefault(name, unit)) is unit:
                    self.exported[name] = unit.symbols[name]
                else:
                    cause = f"'{name}' is already defined in {owner.program.path}"
                    raise InputError(cause, unit.program.path, unit.lines[name])
        commons: dict[tuple[str, Unit | None], list[tuple[Unit, Datum]]] = {}
        for unit in self.units:
            for datum in unit.contents.data:
                if datum.kind == "common":
                    scope = None if datum.name in unit.contents.exported else unit
                    commons.setdefault((datum.name, scope), []).append((unit, datum))
        for (name, scope), claims in commons.items():
            table = scope.symbols if scope else self.exported
            if name not in table:
                alignment = max(4, *(datum.size for _, datum in claims))
                table[name] = self._reserve(*claims[0], alignment, max(d.times for _, d in claims))

    def _fill(self, unit: Unit, placed: list[tuple[int, Datum]]) -> None:
        start, run = placed[0][0] if placed else DATA, bytearray()
        for address, datum in placed:
            try:
                value = self.info.evaluate(datum.value, lambda name: self.address(name, unit))
            except ValueError as error:
                raise InputError(str(error), unit.program.path, datum.line) from None
            if value:
                if address - start - len(run) > 256:
                    self.memory.write(start, bytes(run))
                    start, run = address, bytearray()
                run += bytes(address - start - len(run))
                value &= (1 << 8 * datum.size) - 1
                run += value.to_bytes(datum.size, self.memory.order) * datum.times
        self.memory.write(start, bytes(run))


def _byte_order(units: Sequence[Unit]) -> ByteOrder:
    little = [unit.program.path for unit in units if not unit.contents.big_endian]
    for unit in units:
        if little and unit.contents.big_endian:
            cause = (
                f"{little[0]} is little-endian, but this file is not; "
                "if it suits both, add the comment '## vliwsched: little-endian'"
            )
            raise InputError(cause, unit.program.path)
    return "little" if little else "big"
