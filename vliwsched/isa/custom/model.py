"""A declared instruction set, as `description.py` reads it from a machine file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from vliwsched.isa.forms import Form, Operand, Part
from vliwsched.program.abi import CallingConvention
from vliwsched.semantics.expression import Expr
from vliwsched.support.classes import dataclass, field

BranchKind = Literal["jump", "indirect", "call", "return"]
Token = tuple[str, ...]
"""One place in a form: an operand's name, or the spellings of a literal."""


class Registers(NamedTuple):
    """All names are in lower case."""

    files: Mapping[str, tuple[str, ...]]
    canonical: Mapping[str, str]
    """For every name and alias, the name in its file."""
    parts: Mapping[str, tuple[str, ...]]
    """For every name and alias, its smallest parts: none for a zero register."""
    layout: Mapping[str, tuple[Part, ...]]
    """For every name and alias, all its parts with their widths, the lowest first."""

    upper: bool = False
    """The machine file spells them in upper case."""

    def bits(self, name: str) -> int:
        """Return the width of a register."""
        return sum(bits for _, bits in self.layout[name])


@dataclass(frozen=True, eq=False)
class DeclaredForm(Form):
    """One entry of `[instructions]`."""

    number: int
    """Its place in the file."""
    tokens: tuple[Token, ...]
    opcodes: Token
    """The spellings of its first literal word; none for a form such as ``rd = rs``."""
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    sticky: tuple[str, ...]
    """These three list the registers that it uses without an operand."""
    values: Mapping[str, Expr]
    """By the operand or the register that is written."""
    loads: bool
    stores: bool
    address: Expr | None
    size: int
    branch: BranchKind | None
    conditional: bool
    barrier: bool
    pc_relative: bool
    writable: bool
    """Its `does` says all, and so new instructions may have this form."""
    unexplained: bool
    """It reads or writes something for which `effect` does not account."""
    delay: int = 0
    """Its delay slots."""
    idle: str | int = 0
    """The empty cycles that follow its bundle, or the operand that counts them."""
    latencies: tuple[tuple[str, int], ...] = ()
    """The results, by operand or register, that have a latency of their own."""
    unit: str = ""
    """The operand that names its unit, if any."""
    side: str = ""
    """The only side on which it runs, if any."""
    guarded: bool = True
    """It may have a guard."""
    entry: str = ""
    """Its key in `[instructions]`, which may name a mode."""
    alias: bool = False
    """Its `tokens` are only read: it is written as its `key`."""

    def is_same(self, other: DeclaredForm) -> bool:
        """As ``is``, but it also knows the copy that comes back from a worker."""
        return self.number == other.number and self.tokens == other.tokens


class Path(NamedTuple):
    """One entry of `paths`. Each side has one such path, which carries one register a cycle."""

    mark: str
    cross: bool
    """If so, an operand takes its instruction's path, and only to reach another side. If not, it
    always takes that of its register's side."""
    readers: int
    stall: int


class Prefix(NamedTuple):
    """One entry of `guards`."""

    key: str
    tokens: tuple[Token, ...]
    operand: str
    sense: bool


class Bundling(NamedTuple):
    """How the text marks the operations of one cycle."""

    open: str
    close: str
    join: str
    one_line: bool
    fill: bool


class Nop(NamedTuple):
    """What fills empty cycles."""

    text: str
    counts: bool = False
    """Whether a number follows `text`, to say for how many."""
    most: int = 1
    default: int | None = None


@dataclass(frozen=True, eq=False)
class InstructionSet:
    """`[syntax]`, `[instructions]` and `[convention]`, checked."""

    comments: tuple[str, ...]
    block_comment: tuple[str, ...]
    separator: str
    bundling: Bundling | None
    nop: Nop
    registers: Registers
    stack: tuple[str, ...]
    address_bits: int
    operands: Mapping[str, Operand]
    guards: tuple[Prefix, ...]
    operators: Mapping[str, Expr]
    anchors: tuple[str, ...]
    big_endian: bool
    forms: tuple[DeclaredForm, ...] = ()
    convention: CallingConvention | None = None
    reorder: tuple[tuple[str, bool], ...] = ()
    """The directives after which the assembler fills delay slots by itself, or stops doing so."""
    sides: Mapping[str, str] = field(default_factory=dict)
    """For each register that has one."""
    paths: Mapping[str, Path] = field(default_factory=dict)
    most_reads: int = 0
    opaque: frozenset[str] = frozenset()
    """The opcodes whose function stays as it is."""
    column_labels: bool = False

    @property
    def marks(self) -> list[tuple[str, str]]:
        """The punctuation that ends a statement, each with its key in `[syntax]`."""
        delimiters = self.bundling[:3] if self.bundling else ()
        return [
            *(("comments", mark) for mark in self.comments),
            *(("block_comment", mark) for mark in dict.fromkeys(self.block_comment)),
            *(("bundle", mark) for mark in delimiters if mark),
            *(("separator", mark) for mark in (self.separator,) if mark),
        ]


class Detail(NamedTuple):
    """`Op.detail`: what the reader and the writer know beyond the core."""

    form: DeclaredForm
    code: str
    """Its text with the values of the file's constants, and the names of numeric labels."""
    spans: Mapping[str, tuple[int, int]]
    """Where each operand stands in `code`. A guard's register is under `GUARD`."""
    start: int = 0
    """Where the instruction starts in `code`, after any guard."""
    positional: bool = False
    """It names an address by its distance from code, so that code may not move."""
    order: int = 0
    """Its offset in the text."""
    location: str = ""
    """The `.loc` line that is in force for it."""
    unit: str = ""
    """What `code` says of its unit, in lower case."""
    exact: bool = False
    """That is all that an assembler needs. If its form names a unit, it must be so when written."""
    sequential: bool = False
    """Its file spells out neither units nor time."""
    frozen: bool = False
    """Its block stays as it is."""
    vague: bool = False
    """It stands for the same operation on other registers of the same sides."""

    @property
    def is_complete(self) -> bool:
        """Whether its text can be written as it is."""
        return self.exact or not self.form.unit


class Mark(str):
    """In `Block.remarks`: a debug label or a `.cfi` line. These keep their order."""

    order = 0
    """Its offset in the text."""
    distance = 0
    """How many operations of its block stood before it."""

    @property
    def is_frame(self) -> bool:
        """Whether it is a call-frame directive."""
        return self.lstrip().lower().startswith(".cfi_")
