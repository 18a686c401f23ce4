"""An LLVM module as plain data, which can cross from the reading process to ours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from vliwsched.program.c_abi import CAbi
from vliwsched.support.positions import Place


class UnsupportedError(Exception):
    """Valid IR that the machine cannot run: what it is, and what the user can do about it."""

    def __init__(self, what: str, advice: str = "rewrite it in plain C") -> None:
        super().__init__(what, advice)
        self.what = what
        self.advice = advice
        self.instruction: Instruction | None = None


@dataclass(eq=False)
class Type:
    """A type with its layout. `kind` is int, float, ptr, vector, array, struct, void or other."""

    kind: str
    bits: int = 0
    size: int = 0
    """Bytes from one array element to the next."""
    align: int = 1
    count: int = 0
    members: tuple[Type, ...] = ()
    """A struct's fields, or the one element type of an array or vector."""
    offsets: tuple[int, ...] = ()
    format: str = ""
    """LLVM's name of a floating-point type."""

    @property
    def scalar(self) -> Type:
        """The type of one lane."""
        return self.members[0] if self.kind == "vector" else self

    def member(self, index: int) -> tuple[Type, int]:
        """Return the type and byte offset of a field or element."""
        if self.kind == "struct":
            return self.members[index], self.offsets[index]
        element = self.members[0]
        return element, index * (element.bits // 8 if self.kind == "vector" else element.size)

    @cached_property
    def leaves(self) -> list[tuple[Type, int]]:
        """The scalars inside, in order, each with its byte offset."""
        if self.kind == "int" and self.bits > 2048:
            raise UnsupportedError("an integer of more than 2048 bits", "use an array of words")
        if self.kind in ("int", "float", "ptr"):
            return [(self, 0)]
        if self.kind == "void":
            return []
        if self.kind == "other":
            raise UnsupportedError("a value of a target-specific type")
        if self.count > 1 << 16:
            raise UnsupportedError("a huge aggregate value", "copy it with memcpy instead")
        parts = (self.member(index) for index in range(self.count))
        return [(leaf, at + inner) for part, at in parts for leaf, inner in part.leaves]


class Value(NamedTuple):
    """An operand. By `kind`, `data` is:

    - local: the number of an argument or instruction; block: the block's index;
    - int: the bits, unsigned (floating-point constants too); zero: nothing (also undef);
    - symbol: a name and a byte offset; label: a function's name and a block's name;
    - bytes: the bytes; aggregate: the members; expression: an `Instruction`;
    - other: the text of something that has no run-time value here.
    """

    kind: str
    type: Type
    data: Any = None


class Parameter(NamedTuple):
    """The attributes of an argument or result that matter to its passing."""

    signed: bool = False
    noalias: bool = False
    byval: Type | None = None
    align: int = 1


@dataclass(eq=False)
class Instruction:
    """One instruction. A call's callee is its last operand; `targets` are block indices."""

    opcode: str
    type: Type
    operands: list[Value]
    number: int = -1
    text: str = ""
    flags: frozenset[str] = frozenset()
    predicate: str = ""
    align: int = 1
    element: Type | None = None
    """What a getelementptr steps over, or what an alloca holds."""
    indices: tuple[int, ...] = ()
    """Aggregate indices, a shuffle's mask, or a switch's case values."""
    targets: tuple[int, ...] = ()
    """Successors (the true or default one first), or a phi's incoming blocks."""
    parameters: tuple[Parameter, ...] = ()
    fixed: int | None = None
    """For a call of a variadic function, how many arguments are named."""
    tbaa: str = ""
    pragmas: tuple[str, ...] = ()
    """For a loop's latch, the words of `read/pragmas.py`."""
    place: Place | None = None
    constraints: tuple[str, ...] | None = None
    """For a call of inline assembly: those of its outputs, inputs and clobbers."""

    @property
    def is_barrier(self) -> bool:
        """Whether the compiler must move no access across it, though it needs no code."""
        if self.opcode == "fence":
            return 'syncscope("singlethread")' in self.text
        return any(code == "~{memory}" or "*" in code for code in self.constraints or ())

    @property
    def callee(self) -> str:
        """The name of the function that a direct call calls, else ``""``."""
        if self.opcode != "call" or self.operands[-1].kind != "symbol":
            return ""
        name, offset = self.operands[-1].data
        return "" if offset else str(name)


@dataclass(eq=False)
class Function:
    """A function; a declaration has no blocks. Arguments are the locals from 0."""

    name: str
    exported: bool
    result: Type
    arguments: list[Type]
    parameters: list[Parameter]
    signed_result: bool = False
    variadic: bool = False
    blocks: list[list[Instruction]] = field(default_factory=list)
    block_names: list[str] = field(default_factory=list)

    def instructions(self) -> Iterator[Instruction]:
        """Yield every instruction."""
        for block in self.blocks:
            yield from block


@dataclass(eq=False)
class Variable:
    """A global variable; one defined elsewhere has no initialiser."""

    name: str
    exported: bool
    constant: bool
    align: int
    type: Type
    initialiser: Value | None


@dataclass(eq=False)
class Module:
    """A whole module. `aliases` are the exported ones; uses of any alias are already resolved."""

    triple: str
    big_endian: bool
    pointer_bits: int
    functions: dict[str, Function] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    aliases: dict[str, Value] = field(default_factory=dict)
    runtime: dict[str, Function] = field(default_factory=dict)
    """Our own routines, of which the output gets those that it calls."""
    weak: set[str] = field(default_factory=set)
    """The names that yield to another file's definition, or that may stay undefined."""
    variadics: frozenset[str] = frozenset()
    """The variadic functions that other files of IR are known to define."""

    @property
    def abi(self) -> CAbi:
        """What its code assumes of its target."""
        return CAbi(self.triple or "unknown", self.pointer_bits)


def symbols_in(value: Value) -> Iterator[str]:
    """Yield the names of the globals that a constant mentions."""
    if value.kind == "symbol":
        yield value.data[0]
    elif value.kind in ("aggregate", "expression"):
        for part in value.data if value.kind == "aggregate" else value.data.operands:
            yield from symbols_in(part)
