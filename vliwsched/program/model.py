"""A file as functions, blocks and bundles, with all the text between them."""

from __future__ import annotations

from typing import Any, Final, NamedTuple

from vliwsched.program.operation import Op
from vliwsched.program.source import Source
from vliwsched.support.positions import LineNumber, message, origin_of

Bundle = list[Op]

OLD_VALUES: Final = "a register is read while a later write to it is under way"
"""`Block.frozen` of the blocks with `Op.stale`, and of those with the writes passed over."""
HELD_UNITS: Final = "it holds a unit across the edge of a block, and we would need more cycles"
"""`Block.frozen` of the blocks on both sides of such an edge."""


def ended(text: str) -> str:
    """Return text after which a new line starts: a label may share its line with an operation."""
    return text + "\n" * (text[-1:] not in ("", "\n"))


class Unread(NamedTuple):
    """What is known of the text of an opaque block."""

    code: str = ""
    """Its statements, and those of each macro and file that it may bring in."""
    instructions: int = 0
    bundles: int = 0

    def plus(self, other: Unread) -> Unread:
        """Describe this text and the next as one."""
        code = "\n".join(filter(None, (self.code, other.code)))
        return Unread(code, self.instructions + other.instructions, self.bundles + other.bundles)


ALL_READ: Final = Unread()


class Block:
    """Straight-line code. It starts at a label or after a branch; calls are branches.

    Treat it as immutable: `with_bundles` and `but` make a changed copy.
    """

    def __init__(
        self,
        labels: tuple[str, ...],
        head: str,
        bundles: list[Bundle],
        line: LineNumber = 0,
        source: str | None = None,
        remarks: tuple[str, ...] = (),
        frozen: str | None = None,
        opaque: bool = False,
        entered: bool = False,
        address_taken: bool = False,
        detached: bool = False,
        absorbed: tuple[str | LineNumber, ...] = (),
        unread: Unread = ALL_READ,
        overfull: LineNumber = 0,
    ) -> None:
        self.labels = labels
        self.head = head
        """The text between the previous block and this one: labels, directives, comments, data."""
        self.bundles = bundles
        """One for each cycle. An empty one is a no-op, or a modelled stall on a machine that
        interlocks. Branches are only in the last bundle that is not empty; control leaves after the
        very last."""
        self.line = line
        self.source = source
        """The text of `bundles` as it was read, which the writer prefers."""
        self.remarks = remarks
        """Comments that belong to the bundles' delimiters and not to an operation."""
        self.frozen = frozen
        """Why its operations must stay as they are."""
        self.opaque = opaque
        """It is frozen, and holds text that is not understood and may read or write anything."""
        self.entered = entered
        """Code outside the function may jump here."""
        self.address_taken = address_taken
        """An indirect jump may come here."""
        self.detached = detached
        """The previous block does not fall into this one: data or another section lies between."""
        self.absorbed = absorbed
        """The `key` of each block of the input that was merged into this one."""
        self.unread = unread
        self.overfull = overfull
        """As it was read: the line of a bundle that is too wide with its nops, which are
        dropped."""

    @property
    def key(self) -> str | LineNumber:
        """What names it among the blocks of a function, before and after the passes."""
        return self.labels[0] if self.labels else self.line

    @property
    def ops(self) -> list[Op]:
        """Its operations, in order."""
        return [op for bundle in self.bundles for op in bundle]

    @property
    def branches(self) -> list[Op]:
        """The branches that end it, in the order in which they are tried."""
        last = len(self.bundles) - 1
        while last >= 0 and not self.bundles[last]:
            last -= 1
        return [op for op in self.bundles[last] if op.branch is not None] if last >= 0 else []

    def runs_on(self) -> bool:
        """Whether control may fall off its end into whatever follows."""
        for op in self.branches:
            if op.branch and not (op.branch.conditional or op.branch.kind == "call"):
                return False
        return True

    def with_bundles(self, bundles: list[Bundle]) -> Block:
        """Return a copy that holds other bundles."""
        return Block(
            self.labels, self.head, bundles, self.line, None, self.remarks, self.frozen,
            self.opaque, self.entered, self.address_taken, self.detached, self.absorbed,
            self.unread,
        )  # fmt: skip

    def but(self, **changes: Any) -> Block:
        """Return a copy with some fields changed."""
        copy = self.with_bundles(self.bundles)
        copy.source, copy.overfull = self.source, self.overfull
        for name, value in changes.items():
            setattr(copy, name, value)
        return copy

    def __reduce__(self) -> tuple[object, ...]:
        return Block, (
            self.labels, self.head, self.bundles, self.line, self.source, self.remarks, self.frozen,
            self.opaque, self.entered, self.address_taken, self.detached, self.absorbed,
            self.unread, self.overfull,
        )  # fmt: skip


class Placement(NamedTuple):
    """Where a data symbol lies, in a made-up layout in which separate objects do not overlap."""

    address: int
    start: int
    end: int
    """The object around it is the bytes from `start` up to `end`."""
    constant: bool = False


class Function:
    """Blocks in the order of the text. The first is the entry."""

    def __init__(
        self,
        name: str,
        blocks: list[Block],
        conventional: bool = False,
        rigid: str | None = None,
        shared_frame: bool = False,
    ) -> None:
        self.name = name
        self.blocks = blocks
        self.conventional = conventional
        """It is marked as a function that keeps a stack frame as compilers do."""
        self.rigid = rigid
        """Why operations and blocks may not move between labels, nor labels be added."""
        self.shared_frame = shared_frame
        """Another function may make a pointer into its frame."""

    def with_blocks(self, blocks: list[Block]) -> Function:
        """Return a copy that holds other blocks."""
        return Function(self.name, blocks, self.conventional, self.rigid, self.shared_frame)

    def __reduce__(self) -> tuple[object, ...]:
        return Function, (self.name, self.blocks, self.conventional, self.rigid, self.shared_frame)

    def runs_on(self) -> bool:
        """Whether control may fall off its end into whatever follows."""
        return not self.blocks or self.blocks[-1].runs_on()

    def operations(self) -> list[Op]:
        """List every operation, in order."""
        return [op for block in self.blocks for bundle in block.bundles for op in bundle]


class Note(NamedTuple):
    """Something to tell the user about a line."""

    line: LineNumber
    message: str

    def as_warning(self, path: str) -> str:
        """Return the line to print."""
        return message(origin_of(path, self.line), 1, "warning", self.message)


class Program:
    """One assembly file."""

    def __init__(
        self,
        path: str,
        functions: list[Function],
        tail: str = "",
        symbols: dict[str, Placement] | None = None,
        warnings: list[Note] | None = None,
        detail: Any = None,
        fragment: bool = False,
        source: Source | None = None,
    ) -> None:
        self.path = path
        self.functions = functions
        self.tail = tail
        """The text after the last block."""
        self.symbols = {} if symbols is None else symbols
        """Data defined here whose extent is known."""
        self.warnings = [] if warnings is None else warnings
        self.detail = detail
        """The dialect's own record of the file."""
        self.fragment = fragment
        """It has no call, return or marked function, so no register is a known stack pointer."""
        self.scratch: tuple[str, ...] | None = None
        """The only registers that are dead at calls and returns, if the file lists them."""
        self.reserved: frozenset[str] = frozenset()
        """Registers that are live everywhere, and that no pass may take."""
        self.aliases: dict[str, str] = {}
        """For a branch target such as ``f@PLT``, or a name from `.set`, the label it reaches."""
        self.unread_callees: frozenset[str] = frozenset()
        """Branch targets that may lie in text which is not understood, and so may read anything."""
        self.source = source
        """The expanded text that it was read from."""

    def left_alone(self) -> frozenset[str]:
        """Return the names of the functions of which nothing is read."""
        return frozenset(f.name for f in self.functions if all(block.opaque for block in f.blocks))

    def callee(self, target: str | None) -> str | None:
        """Return the label that a branch out of a function reaches; None if it may be any."""
        return (
            None
            if target is None or target in self.unread_callees
            else self.aliases.get(target, target)
        )

    def with_functions(self, functions: list[Function]) -> Program:
        """Return a copy that holds other functions."""
        copy = Program(self.path, functions, self.tail, self.symbols, self.warnings, self.detail)
        copy.fragment, copy.scratch, copy.reserved = self.fragment, self.scratch, self.reserved
        copy.aliases, copy.unread_callees = self.aliases, self.unread_callees
        copy.source = self.source
        return copy

    def __reduce__(self) -> tuple[object, ...]:
        return Program, (self.path, self.functions), self.__getstate__()
