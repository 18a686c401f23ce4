"""The nodes and blocks of the word graph.

Phis, accesses, calls and exits are *pinned*: they belong to a block and keep their order. All
other nodes are pure and cannot fault, so they *float*: equal ones are one node, those without
users do not exist, and `placement.py` gives them a block at the end.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vliwsched.program.operation import AliasInfo
from vliwsched.semantics.linear import Linear
from vliwsched.support.positions import Place

MASK = 0xFFFFFFFF
INT_MIN, INT_MAX = -(1 << 31), (1 << 31) - 1
LITERALS = frozenset({"const", "symbol", "frame"})
CALLER = -1
"""The frame slot that starts at the stack pointer on entry."""
OUTGOING = -2
"""The frame slot that starts at the function's own stack pointer."""


def wrap(value: int) -> int:
    """Return the low 32 bits of `value` as a signed number."""
    return ((value - INT_MIN) & MASK) + INT_MIN


class Range(NamedTuple):
    """What a word can be: its signed bounds, and the bits that may be set."""

    low: int = INT_MIN
    high: int = INT_MAX
    bits: int = MASK

    def fits(self, width: int, signed: bool) -> bool:
        """Say whether every value is a signed or an unsigned number of `width` bits."""
        if signed:
            return -(1 << width - 1) <= self.low and self.high < 1 << width - 1
        return self.low >= 0 and self.high < 1 << width


ANY = Range()


class Origin(NamedTuple):
    """Where the source computed a node: a hint for placing and ordering it."""

    block: Block | None
    rank: int
    place: Place | None = None


@dataclass(eq=False, slots=True)
class Node:
    """One operation. `attribute` depends on `op`:

    const: the signed value; symbol: (name, offset); frame: (slot, offset); sext: the width;
    load, store: an `Access`; call: a `Call`; argument, result: the word's index;
    phi: the no-wrap flags of its increment, if it is a counter; table: a successor for each index;
    machine: an `Operation` of the target, or a `Staging`.

    A function of `FLOATS` takes words, the lowest first. Of a result of two, it is the low one, and
    ``high`` of it is the other.
    """

    op: str
    args: list[Node]
    attribute: Any
    id: int
    origin: Origin
    range: Range = ANY
    block: Block | None = None

    @property
    def value(self) -> int | None:
        """The value of a constant, else None."""
        return self.attribute if self.op == "const" else None

    def become(self, other: Node) -> None:
        """Stand for `other` from now on; the next rebuild removes the indirection."""
        self.op, self.args, self.attribute, self.block = "copy", [other], None, None

    def __repr__(self) -> str:
        return f"{self.op}#{self.id}{[arg.id for arg in self.args]}({self.attribute})"


def literal_of(node: Node) -> Linear | None:
    """Return a constant or a symbol's address as an immediate."""
    if node.op == "symbol":
        return Linear((), ((node.attribute[0], 1),), node.attribute[1])
    return Linear(constant=node.attribute) if node.op == "const" else None


class Access(NamedTuple):
    """A load (address) or a store (address, value) of 1, 2 or 4 bytes."""

    size: int
    signed: bool
    alias_info: AliasInfo
    dismissible: bool = False


class Call(NamedTuple):
    """A call's callee (``""``: the last argument holds it) and its number of result words."""

    callee: str
    results: int


@dataclass(eq=False)
class Block:
    """A block. Its phis' arguments pair with `predecessors`, in which no block stands twice.

    `exit` is a jump, a branch (to the first successor if its argument is 1), a table, a return,
    or a stop, which is never reached.
    """

    id: int
    phis: list[Node] = field(default_factory=list)
    body: list[Node] = field(default_factory=list)
    exit: Node = field(init=False)
    predecessors: list[Block] = field(default_factory=list)
    successors: list[Block] = field(default_factory=list)
    merged_into: Block | None = None
    hints: tuple[str, ...] = ()
    """Of a loop's header: what its pragmas ask for, as `program/hints.py` spells it."""

    def pinned(self) -> list[Node]:
        """Return the block's own nodes in order."""
        return [*self.phis, *self.body, self.exit]

    def __repr__(self) -> str:
        return f"block{self.id}"
