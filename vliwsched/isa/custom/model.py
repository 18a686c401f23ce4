"""A declared instruction set, as `description.py` reads it from a machine file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from vliwsched.asm.expressions import Node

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


class Operand(NamedTuple):
    """What a placeholder in a form stands for."""

    kind: Literal["register", "immediate", "symbol", "label"]
    file: str = ""
    reads: bool = False
    writes: bool = False
    range: tuple[int, int] | None = None
    default: int | None = None


@dataclass(frozen=True, eq=False)
class Form:
    """One entry of `[instructions]`."""

    key: str
    tokens: tuple[Token, ...]
    operands: tuple[str, ...]
    opcodes: Token
    """The spellings of its first literal word; none for a form such as ``rd = rs``."""
    kind: str
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    sticky: tuple[str, ...]
    values: Mapping[str, Node]
    """By the operand or the register that is written."""
    loads: bool
    stores: bool
    address: Node | None
    size: int
    branch: BranchKind | None
    conditional: bool
    barrier: bool
    pc_relative: bool
    words: int


class Bundling(NamedTuple):
    """How the text marks the operations of one cycle."""

    open: str
    close: str
    join: str
    one_line: bool
    fill: bool


@dataclass(frozen=True, eq=False)
class InstructionSet:
    """The `[syntax]` and `[instructions]` tables, checked."""

    comments: tuple[str, ...]
    block_comment: tuple[str, ...]
    separator: str
    bundling: Bundling | None
    nop: str
    registers: Registers
    stack: tuple[str, ...]
    address_bits: int
    operands: Mapping[str, Operand]
    guards: tuple[tuple[tuple[Token, ...], bool], ...]
    operators: Mapping[str, Node]
    anchors: tuple[str, ...]
    forms: tuple[Form, ...]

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

    form: Form
    positional: bool = False
    """It names an address by its distance from code, so that code may not move."""
    order: int = 0
    """Its offset in the text."""
    location: str = ""
    """The `.loc` line that is in force for it."""
    marks: tuple[str, ...] = ()
    """Debug labels and `.cfi` lines before it, which keep their order and do not move with it."""
