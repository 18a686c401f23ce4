"""Operations on virtual and physical registers, in blocks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from vliwsched.codegen.target.operations import Operation, Values
from vliwsched.codegen.target.registers import STACK
from vliwsched.codegen.words.node import Access
from vliwsched.isa.forms import Argument
from vliwsched.semantics.linear import Linear
from vliwsched.support.positions import Place

FIRST_VIRTUAL = 1 << 16
"""A register is a number: below this one of `Registers`, from here up a virtual one."""


class Immediate(NamedTuple):
    """A number, plus the address of a symbol or the offset of a frame slot."""

    offset: int
    symbol: str = ""
    slot: int | None = None

    @property
    def value(self) -> Linear:
        """As far as it is known before the frame is laid out."""
        return Linear((), ((self.symbol, 1),) if self.symbol else (), self.offset)


Source = int | Immediate


class Step(NamedTuple):
    """What a `staged` operation does. An argument may be a source's index, or -1 for the result."""

    does: str
    arguments: dict[str, Argument | int]


@dataclass(eq=False, slots=True)
class Op:
    """One operation. `machine` and `br` have an `operation`; the others are spelt at the end.

    `mov` copies a register or makes a constant, `copy` leads to another cluster, and `add` makes
    an address in the frame. The sources of `load` and `store` are a base, an offset, and the value
    to store. `enter` and `return` stand for the prologue and the epilogue. Like `call`, they list
    the registers of the convention that they write and read. An indirect call reads its target
    last.
    """

    opcode: str
    writes: list[int]
    sources: list[Source]
    access: Access | None = None
    callee: str = ""
    spill: bool = False
    operation: Operation | None = None
    place: Place | None = None
    step: Step | None = None

    @property
    def values(self) -> Values:
        """The immediates among the sources, in their places."""
        return tuple([None if isinstance(each, int) else each.value for each in self.sources])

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
    table_name: str = ""
    hints: tuple[str, ...] = ()
    depth: int = 0
    """How many loops it lies in."""
    entries: list[Section] = field(default_factory=list, repr=False)
    """The preheaders of those that have no call, the outermost first."""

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
    clusters: dict[int, int] = field(default_factory=dict)
    """The cluster of each virtual register; by default 0."""
    registers: int = FIRST_VIRTUAL

    def new_register(self, branch: bool = False, cluster: int = 0) -> int:
        """Return a new virtual register."""
        self.registers += 1
        if branch:
            self.branch_registers.add(self.registers)
        if cluster:
            self.clusters[self.registers] = cluster
        return self.registers

    def cluster(self, op: Op) -> int:
        """Return the cluster of an operation's first register that has one."""
        clusters = self.clusters
        return next((clusters[r] for r in (*op.writes, *op.reads) if r in clusters), 0)

    def ops(self) -> list[Op]:
        """Return all operations in order."""
        return [op for section in self.sections for op in section.ops]

    def rename(self, names: dict[int, int]) -> None:
        """Replace the registers that `names` maps, and remove the copies that this leaves idle."""
        for section in self.sections:
            for op in section.ops:
                op.rename(names)
            section.drop_idle_copies()
