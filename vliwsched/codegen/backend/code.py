"""VEX operations on virtual and physical registers, in blocks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from vliwsched.codegen.words.node import Access
from vliwsched.isa.vex.opcodes import SHORT_IMMEDIATES

FEWEST_REGISTERS = 11
"""The convention fixes `$r0.0` to `$r0.10`: zero, the stack pointer, a scratch register and eight
arguments."""
ZERO, STACK, FIRST_ARGUMENT, LINK = 0, 1, 3, -1
FIRST_VIRTUAL = 1 << 16
"""A register is a number: below this a general register's own, from here up a virtual one."""


class Immediate(NamedTuple):
    """A number, plus the address of a symbol or the offset of a frame slot."""

    offset: int
    symbol: str = ""
    slot: int | None = None

    @property
    def long(self) -> bool:
        """Whether it is known to take a second syllable."""
        return bool(self.symbol) or self.offset not in SHORT_IMMEDIATES


Source = int | Immediate


@dataclass(eq=False, slots=True)
class Op:
    """One operation. An access's sources are its base, its offset, and the value that it stores.

    `enter` and `return` stand for the prologue and the epilogue. Like `call`, they list the
    registers of the convention that they write and read.
    """

    opcode: str
    writes: list[int]
    sources: list[Source]
    access: Access | None = None
    callee: str = ""
    spill: bool = False

    @property
    def reads(self) -> list[int]:
        """The registers among the sources."""
        return [source for source in self.sources if isinstance(source, int)]

    @property
    def is_copy(self) -> bool:
        """Whether it moves one general register to another."""
        source = self.sources[0] if self.opcode == "mov" else None
        return isinstance(source, int) and source > STACK and self.writes[0] > STACK

    def rename(self, names: dict[int, int]) -> None:
        """Replace the registers that `names` maps."""
        self.writes = [names.get(register, register) for register in self.writes]
        self.sources = [names.get(s, s) if isinstance(s, int) else s for s in self.sources]


@dataclass(eq=False)
class Section:
    """A basic block. Its last operation is br, goto, table, return or stop."""

    number: int
    frequency: float
    ops: list[Op] = field(default_factory=list)
    successors: list[Section] = field(default_factory=list)
    chances: list[float] = field(default_factory=list)
    """For each successor, the estimated chance of going there."""
    table: tuple[int, ...] = ()
    """For a jump table, the successor of each entry."""

    def drop_idle_copies(self) -> None:
        """Remove the copies of a register to itself."""
        self.ops = [op for op in self.ops if not (op.is_copy and op.writes == op.sources)]


class Region(NamedTuple):
    """An innermost loop without calls. Its preheader and its exits serve it alone."""

    preheader: Section
    header: Section
    sections: list[Section]
    exits: list[Section]


@dataclass(eq=False)
class Code:
    """One function. Sections are in reverse postorder."""

    name: str
    exported: bool
    slots: list[tuple[int, int]]
    outgoing: int
    variadic: bool
    sections: list[Section] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    branch_registers: set[int] = field(default_factory=set)
    """The virtual registers that hold conditions."""
    phis: dict[int, int] = field(default_factory=dict)
    """For the register into which a phi's predecessors copy, the one that holds the phi."""
    registers: int = FIRST_VIRTUAL

    def new_register(self, branch: bool = False) -> int:
        """Return a new virtual register."""
        self.registers += 1
        if branch:
            self.branch_registers.add(self.registers)
        return self.registers

    def ops(self) -> list[Op]:
        """Return all operations in order."""
        return [op for section in self.sections for op in section.ops]

    def rename(self, names: dict[int, int]) -> None:
        """Replace the registers that `names` maps, and remove the copies that this leaves idle."""
        for section in self.sections:
            for op in section.ops:
                op.rename(names)
            section.drop_idle_copies()


class Convention(NamedTuple):
    """How a machine's registers are shared between caller and callee."""

    scratch: tuple[int, ...]
    preserved: tuple[int, ...]
    branch: int

    @staticmethod
    def of(general: int, branch: int) -> Convention:
        """HP's from 63 registers up; with fewer, a third of the spare ones survive a call."""
        general = min(general, 1024)
        first = 57 if general >= 63 else general - (general - 10) // 3
        preserved = range(first, min(general, 64) if general >= 63 else general)
        scratch = tuple(n for n in range(2, general) if n not in preserved)
        return Convention(scratch, tuple(preserved), min(branch, 1024))
