"""What the passes beyond the block may ask of an instruction set: new and changed operations.

Every method returns None where the instruction set has no such operation, and that is all that
the base class does. A changed operation keeps its line, alias information and comments.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

from vliwsched.analysis.convention import Convention
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.forms import Group as Group
from vliwsched.program.model import Block, Function, Program
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics.linear import Linear

Relation = Literal["eq", "gtu"]


class Rewriter:
    """Makes operations for one file."""

    def __init__(self, dialect: Dialect, program: Program) -> None:
        self.dialect = dialect
        self.program = program
        self._unreserved: dict[int, tuple[Sequence[Group], Sequence[Group]]] = {}
        self._movable: dict[str, bool] = {}
        self._labelled: tuple[Function | None, set[str]] = None, set()

    # The calling convention

    _cached_convention: Convention | None = None

    @property
    def convention(self) -> Convention:
        """What calls read and returns hand back, in this file."""
        if self._cached_convention is None:
            self._cached_convention = Convention(self.dialect.abi(self.program), self.program)
        return self._cached_convention

    # Registers

    def groups(self, op: Op) -> Sequence[Group]:
        """The register operands of ``op``, read or written."""
        return [(name,) for name in dict.fromkeys((*op.writes, *op.reads))]

    def results(self, op: Op) -> Sequence[Group]:
        """Those of `groups` that ``op`` writes."""
        return [(name,) for name in op.writes]

    def sources(self, op: Op) -> Sequence[Group]:
        """Those of `groups` whose values ``op`` computes with."""
        return [(name,) for name in op.reads]

    def tied(self, op: Op) -> Sequence[str]:
        """The registers that ``op`` reads and writes through one operand."""
        return ()

    def register_class(self, group: Group) -> Sequence[Group]:
        """The registers that operands like ``group`` can name, best first; none if it is fixed.

        Groups of one class get the very same list.
        """
        return ()

    def unreserved(self, group: Group) -> Sequence[Group]:
        """Those of `register_class` that a pass may take, where `Liveness` shows them free."""
        members, reserved = self.register_class(group), self.program.reserved
        if reserved and id(members) not in self._unreserved:
            self._unreserved[id(members)] = members, list(filter(reserved.isdisjoint, members))
        return self._unreserved[id(members)][1] if reserved else members

    def alternatives(self, group: Group) -> Sequence[Group]:
        """The registers that could hold the value of ``group``; none if it must stay there."""
        reserved = self.program.reserved
        if not reserved:
            return self.register_class(group)
        return self.unreserved(group) if reserved.isdisjoint(group) else ()

    def can_move(self, register: str) -> bool:
        """Whether a single register has `alternatives`."""
        known = self._movable.get(register)
        if known is None:
            known = self._movable[register] = bool(self.alternatives((register,)))
        return known

    def sides(self, group: Group) -> Sequence[Sequence[Group]]:
        """Where a value could be moved to another side: the `alternatives` on each side."""
        return ()

    def restricted(self, op: Op) -> Mapping[str, Collection[str]]:
        """The registers of ``op`` for which only some of their class can stand, with those."""
        return {}

    def predicates(self) -> Sequence[str]:
        """The registers that `separate` can compare into."""
        return ()

    def rename(self, op: Op, reads: Mapping[str, str], writes: Mapping[str, str]) -> Op | None:
        """Return ``op`` with other sources and results; it may take other words or slots.

        An operand that is both read and written must be renamed alike in both.
        """
        return None

    # New operations

    def copy(self, target: Group, source: Group) -> Op | None:
        """``target = source``."""
        return None

    def copy_result(self, op: Op, target: Group, source: Group) -> Op | None:
        """`copy` of a value such as ``op`` computes, unless that has bits which a copy loses."""
        return self.copy(target, source)

    def add(self, target: str, source: str | None, constant: int) -> Op | None:
        """``target = source + constant``; without a source, ``target = constant``."""
        return None

    def select(
        self, target: Group, guard: Guard, held: Group | int, failed: Group | int
    ) -> Op | None:
        """``target = held if guard else failed``, from registers or constants."""
        return None

    def jump(self, label: str) -> Op | None:
        """An unconditional jump."""
        return None

    def compute(self, target: str, value: Linear) -> list[Op] | None:
        """``target = value``, by operations that write nothing else; ``value`` does not read it."""
        return None

    def mask(self, target: str, source: str, bits: int) -> Op | None:
        """``target = source & bits``."""
        return None

    def shift_right(self, target: str, source: str, places: int) -> Op | None:
        """``target = source >> places``, unsigned."""
        return None

    def compare(self, predicate: str, relation: Relation, left: str, right: str | int) -> Op | None:
        """Set ``predicate`` to whether a register equals, or unsigned exceeds, ``right``."""
        return None

    def jump_if(self, guard: Guard, label: str, likely: bool = False) -> Op | None:
        """A jump under a predicate."""
        return None

    # Hardware loops

    def set_up_loop(self, end: Op, label: str, count: str | int) -> Op | None:
        """What makes a loop that starts at ``label`` and closes like ``end`` run ``count`` times.

        None unless ``end`` does nothing but count down, and go round while the count is above 1.
        """
        return None

    def loop_end(self, end: Op, label: str) -> Op | None:
        """``end`` as it acts after such a set-up."""
        return None

    # Changed operations

    def retarget(self, branch: Op, label: str) -> Op | None:
        """The same jump to another label."""
        return None

    def invert(self, branch: Op, label: str) -> Op | None:
        """A jump to ``label`` that is taken exactly when ``branch`` is not."""
        return None

    def condition(self, branch: Op) -> Guard | None:
        """The predicate under which ``branch`` is taken, if that is all it depends on."""
        return branch.guard

    def displace(self, op: Op, delta: int) -> Op | None:
        """The access whose address is ``delta`` bytes higher on the same registers."""
        return None

    def displace_freely(self, op: Op, delta: int) -> Op | None:
        """`displace`, if that takes no further word."""
        moved = self.displace(op, delta) if delta else op
        return moved if moved and moved.words <= op.words else None

    def can_displace_freely(self, op: Op, delta: int) -> bool:
        """Whether `displace_freely` has an answer."""
        return self.displace_freely(op, delta) is not None

    def post_increment(self, op: Op, step: int) -> Op | None:
        """The access at just the base register of ``op``, which then adds ``step`` to that.

        With a step of 0 it leaves the base as it is.
        """
        return None

    def speculate(self, op: Op) -> Op | None:
        """A form of ``op`` that can run on any inputs, and changes nothing but its `Op.writes`."""
        return None

    def may_speculate(self, op: Op) -> bool:
        """Whether `speculate` has an answer."""
        return self.speculate(op) is not None

    def predicate(self, op: Op, guard: Guard) -> Op | None:
        """The form of the unguarded ``op`` that acts only under ``guard``."""
        return None

    def unguard(self, op: Op) -> Op | None:
        """The operation that `predicate` made ``op`` from."""
        return None

    def separate(self, branch: Op, predicate: str) -> tuple[Op, Op] | None:
        """A branch that compares, as a compare into ``predicate`` and a branch on that."""
        return None

    def fuse(self, test: Op, branch: Op, register: str) -> Op | None:
        """One branch for a compare and the branch on it, that takes ``register`` by bypass."""
        return None

    def is_pinned(self, op: Op) -> bool:
        """Whether ``op`` must stay in its block, once and as it is: it may do more than it says."""
        return True

    def keeps(self, block: Block) -> bool:
        """Whether nothing may move into ``block`` or out of it, though it may be scheduled."""
        return False

    def is_prefetch(self, op: Op) -> bool:
        """Whether ``op`` only warms a cache, so that a loop may issue it at another time."""
        return False

    def only_computes(self, op: Op) -> bool:
        """Whether nothing comes of ``op`` but its results, be they loaded or computed."""
        stores = op.access is not None and op.access.stores
        return not (stores or op.branch or op.sticky or self.is_pinned(op))

    def duplicate(self, op: Op) -> Op | None:
        """A second instance of ``op``, without the comments that need stand only once."""
        return None

    def remains(self, op: Op) -> str:
        """The whole lines to keep in `Block.remarks` when ``op`` is deleted."""
        return ""

    # Labels

    def new_label(self, function: Function, tag: str) -> str:
        """Name a local label that neither the file nor ``function`` has; ``tag`` is a word.

        Add each label to the function before asking for the next with the same tag, or give each
        its own tag.
        """
        if self._labelled[0] is not function:
            self._labelled = function, {label for b in function.blocks for label in b.labels}
        taken = self._labelled[1]
        stem = "".join(c if c.isalnum() and c.isascii() else "_" for c in function.name)
        stem = f"{self.label_prefix}{stem}_{self._numbers.get(function.name, 0)}_{tag}"
        label, number = stem, 1
        while label in taken or label in self._symbols:
            number += 1
            label = f"{stem}_{number}"
        return label

    label_prefix = ".L"

    def label_text(self, label: str) -> str:
        """The `Block.head` that defines ``label``."""
        return f"{label}:\n"

    def comment_text(self, text: str) -> str:
        """A whole line of `Block.head` that is a comment."""
        return f"// {text}\n"

    def is_plain(self, head: str) -> bool:
        """Whether operations may move across a `Block.head`: no directive in it minds."""
        return False

    _cached_numbers: dict[str, int] | None = None

    @property
    def _numbers(self) -> dict[str, int]:
        if self._cached_numbers is None:
            self._cached_numbers = {
                function.name: n for n, function in enumerate(self.program.functions)
            }
        return self._cached_numbers

    _cached_symbols: set[str] | None = None

    @property
    def _symbols(self) -> set[str]:
        if self._cached_symbols is None:
            labels = {label for f in self.program.functions for b in f.blocks for label in b.labels}
            self._cached_symbols = labels | self.program.symbols.keys()
        return self._cached_symbols
