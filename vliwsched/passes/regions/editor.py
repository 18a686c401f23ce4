"""Change a function's blocks and edges, with undo."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Final, TypeVar

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.frame import Frame, analyse_frame, copies_stack
from vliwsched.analysis.graphs import reachable
from vliwsched.analysis.liveness import Liveness
from vliwsched.passes.context import Context
from vliwsched.program.model import Block, Bundle, Function, ended
from vliwsched.program.operation import Op
from vliwsched.support.positions import LineNumber
from vliwsched.timing.edges import ControlFlow, Edges
from vliwsched.timing.slots import issues_in_time
from vliwsched.timing.stalls import Stalls

T = TypeVar("T")
_UNLIMITED: Final = 1 << 30


class _Links(ControlFlow):
    """Shares the lists of a `Flow`. Through it an editor's parts do not refer back to the editor,
    which is so freed without the cycle collector."""

    def __init__(self, flow: Flow) -> None:
        self.blocks, self.calls, self.leaves = flow.blocks, flow.calls, flow.leaves
        self.successors, self.predecessors = flow.successors, flow.predecessors
        self._depth = flow.depth

    @property
    def depth(self) -> list[int]:
        return self._depth


class Editor(Flow):
    """A `Flow` whose blocks keep their numbers: new ones get the next, wherever they are put.

    It keeps the direct edges and the live registers up to date. `graph` and `forest` stay those of
    the function that it was given.
    """

    def __init__(self, function: Function, context: Context, took: Callable[[Block], int]) -> None:
        """``took`` gives what a block took at -O0."""
        super().__init__(function)
        self.context = context
        self.rewriter = context.rewriter
        self.registers = self.rewriter.convention.registers
        self.timing = context.timing
        links = _Links(self)  # the loops stay as they are found here
        self.edges = Edges(links, self.timing)
        self.stalls = Stalls(links, self.timing, context.outside)
        count = len(self.blocks)
        self.live = Liveness(self, self.rewriter.convention)
        """After changes it may hold more than it must."""
        self.frames = analyse_frame(self, context.dialect.stack_registers)
        self.operations = sum(map(self.size, range(count)))
        self.gone = [False] * count
        """It has no operations and no edges any more; only its head and remarks are written."""
        self.behind = [False] * count
        """Operations from before it were sunk into it, so it must not become a join."""
        self.keeps_jumps = not function.conventional and any(b.entered for b in self.blocks[1:])
        """Nothing but its jumps tells a reader where this function ends and another starts."""
        self._caps = {
            block: max(self.stalls.cycles(i), took(block)) for i, block in enumerate(self.blocks)
        }
        self.origins: list[tuple[Block, ...]] = [(block,) for block in self.blocks]
        """The blocks, as they were given or inserted, whose work each one does."""
        self._next: list[int | None] = [*range(1, count), None]
        self._labels = 0
        self._plain_heads = {"": True}
        self.spared = {i for i, block in enumerate(self.blocks) if self.rewriter.keeps(block)}
        """The blocks that must stay as they are."""
        if not function.conventional and function.name != context.program.functions[-1].name:
            self.spared.add(count - 1)  # left empty, its labels would be the next function's
        self._undo: list[Callable[[], object]] = []

    # Questions

    def following(self, i: int) -> int | None:
        """The block that comes next in the text."""
        j = self._next[i]
        while j is not None and self.gone[j]:
            j = self._next[j]
        return j

    def fall(self, i: int) -> int | None:
        """The block into which ``i`` may fall."""
        return self.following(i) if self.falls[i] else None

    def order(self) -> list[int]:
        """The blocks that are left, in the order of the text."""
        found = [0]
        while (i := self.following(found[-1])) is not None:
            found.append(i)
        return found

    def target(self, op: Op) -> int | None:
        """The block of this function to which ``op`` jumps."""
        branch = op.branch
        return self.index.get(branch.target or "") if branch and branch.kind == "jump" else None

    def is_open(self, i: int) -> bool:
        """Whether the block's operations may be changed."""
        block = self.blocks[i]
        return not (block.frozen or block.opaque or self.gone[i] or i in self.spared)

    def is_inner(self, i: int) -> bool:
        """Whether the block is open, is reached only by its edges, and starts with no directive
        that matters."""
        block = self.blocks[i]
        if block.entered or block.address_taken or not self.is_open(i):
            return False
        plain = self._plain_heads.get(block.head)
        if plain is None:
            plain = self._plain_heads[block.head] = self.rewriter.is_plain(block.head)
        return plain

    def is_plain(self, i: int) -> bool:
        """Whether the block is open, and leads only to its successors: it neither calls nor
        leaves."""
        return self.is_open(i) and not (self.calls[i] or self.leaves[i])

    def is_entered_only_from(self, i: int, source: int) -> bool:
        """Whether the block is inner, and has that one predecessor."""
        return self.predecessors[i] == [source] and self.is_inner(i)

    def can_fall_into(self, i: int) -> bool:
        """Whether the block before it in the text may be made to fall into this one."""
        return self.is_inner(i) and not self.blocks[i].detached

    def size(self, i: int) -> int:
        """The block's operations."""
        return sum(len(bundle) for bundle in self.blocks[i].bundles)

    def cap(self, blocks: Iterable[int]) -> int:
        """The most cycles that some blocks may take together, which keeps -O2's promise for each
        block: what those took whose work they do, as they were given or at -O0."""
        if self.context.may_grow:
            return _UNLIMITED
        origins = [origin for i in blocks for origin in self.origins[i]]
        return sum(self._caps.get(origin, len(origin.bundles)) for origin in origins)

    def is_in_time(self, changed: Sequence[int]) -> bool:
        """Whether the results of some changed blocks land in time; on a machine that interlocks,
        whether they and the blocks after them keep to their caps, stalls and all."""
        blocks = (self.blocks[i] for i in changed if self.is_open(i))
        if not all(issues_in_time(self.timing, block.bundles) for block in blocks):
            return False
        if self.timing.exposed:
            return self.edges.are_in_time(changed)
        if self.context.may_grow:
            return True
        stalls = self.stalls
        near = {j for i in changed for j in (i, *stalls.ahead(i))}
        return all(
            (stalls.cycles(j) if j in changed else stalls.cycles_after(j, near)) <= self.cap([j])
            for j in near
        )

    # Changes

    def mark(self) -> int:
        """Name the present state, for `undo`."""
        return len(self._undo)

    def undo(self, mark: int) -> None:
        """Go back to an earlier state."""
        while len(self._undo) > mark:
            self._undo.pop()()

    def attempt(self, change: Callable[..., bool], *args: object) -> bool:
        """Call ``change`` on this graph, and undo all that it did if it returns False."""
        mark = self.mark()
        if not (kept := change(self, *args)):
            self.undo(mark)
        return kept

    def assign(self, values: list[T], i: int, value: T) -> None:
        """Set an element of one of the lists, so that it can be undone."""
        self._undo.append(partial(values.__setitem__, i, values[i]))
        values[i] = value

    def put(self, i: int, bundles: list[Bundle], deleted: Iterable[Op] = ()) -> None:
        """Give a block other bundles. The comments of ``deleted`` operations stay with it."""
        block = self.blocks[i].with_bundles(bundles)
        block.remarks += tuple(filter(None, map(self.rewriter.remains, deleted)))
        self.assign(self.blocks, i, block)
        frames, pointer = self.frames, self.context.stack_pointer
        if not frames[i].private and copies_stack(block.ops, pointer):
            onward = self.successors  # the copy may have risen from below
            for j in reachable(onward[i], lambda j: () if frames[j].copied else onward[j]):
                self.assign(frames, j, Frame(frames[j].offsets, frames[j].private, True))

    def link(self, i: int, like: int | None = None) -> None:
        """Make a block's edges fit its branches, which it may have from the block ``like``.

        Blocks that nothing reaches any more are removed.
        """
        if like is not None:
            self.assign(self.live.outside, i, self.live.outside[like])
        targets, *flags, _ = self.exits(i, self.following(i))
        for values, flag in zip((self.falls, self.calls, self.leaves), flags, strict=True):
            self.assign(values, i, flag)
        self._connect(i, targets)

    def absorb(self, i: int, j: int, bundles: list[Bundle], deleted: Iterable[Op] = ()) -> None:
        """Give ``i`` bundles that take in those of ``j``, which only ``i`` reaches."""
        self.put(i, bundles, deleted)
        self.inherit(i, j)
        self.bypass(i, j, like=j)

    def inherit(self, i: int, j: int) -> None:
        """Empty ``j``, as ``i`` takes over its work and its place in the report."""
        self.put(j, [])
        block, other = self.blocks[i], self.blocks[j]
        keys = (*block.absorbed, other.key, *other.absorbed)
        self.assign(self.blocks, i, block.but(absorbed=keys))
        self.assign(self.origins, i, self.origins[i] + self.origins[j])

    def bypass(self, i: int, *skipped: int, like: int | None = None) -> None:
        """Remove blocks that only ``i`` reaches, now that its branches do their work."""
        for j in skipped:
            self.put(j, [], self.blocks[j].ops)
            self.assign(self.gone, j, True)
        self.link(i, like)
        for j in skipped:
            self._connect(j, [])

    def insert(self, after: int, jump: Op, line: LineNumber = 0) -> int:
        """Add a block that only jumps. The caller links ``after``, which then falls into it."""
        i = len(self.blocks)
        target = self.target(jump)
        assert target is not None
        block = Block(
            (), "", [*([] for _ in range(jump.delay)), [jump]], line or self.blocks[after].line
        )
        fields: list[tuple[list, object]] = [  # type: ignore[type-arg]
            (self.blocks, block), (self.origins, (block,)), (self.frames, self.frames[target]),
            (self.successors, []), (self.predecessors, []), (self.falls, False),
            (self.calls, False), (self.leaves, False), (self.live.before, self.live.before[target]),
            (self.live.outside, 0), (self.depth, min(self.depth[after], self.depth[target])),
            (self._next, self._next[after]), (self.gone, False), (self.behind, False),
        ]  # fmt: skip
        for values, value in fields:
            values.append(value)
            self._undo.append(values.pop)
        self.assign(self._next, after, i)
        self.link(i)
        return i

    def label(self, i: int) -> str:
        """Return a label to which jumps can go to reach a block; add one if it has none."""
        block = self.blocks[i]
        if not block.labels or block.labels[-1][0].isdigit():
            self._labels += 1
            label = self.rewriter.new_label(self.function, f"r{self._labels}")
            head = ended(block.head) + self.rewriter.label_text(label)
            self.index[label] = i
            keys = (*block.absorbed, block.key)
            block = block.but(labels=(*block.labels, label), head=head, absorbed=keys)
            self.assign(self.blocks, i, block)
        return block.labels[-1]

    def _connect(self, i: int, targets: list[int]) -> None:
        pending = [(i, targets)]
        while pending:
            i, targets = pending.pop()
            old = self.successors[i]
            self.assign(self.successors, i, targets)
            for j in targets:
                if j not in old:
                    self.predecessors[j].append(i)
                    self._undo.append(self.predecessors[j].pop)
            for j in old:
                if j not in targets:
                    at = self.predecessors[j].index(i)
                    self._undo.append(partial(self.predecessors[j].insert, at, i))
                    del self.predecessors[j][at]
                    if not self.predecessors[j] and self._is_removable(j):
                        self.put(j, [], self.blocks[j].ops)
                        self.assign(self.gone, j, True)
                        pending.append((j, []))

    def _is_removable(self, i: int) -> bool:
        return self.can_fall_into(i) and not any(map(self.rewriter.is_pinned, self.blocks[i].ops))

    # The result

    def result(self) -> Function:
        """Return the function as it is now.

        The text of a removed block joins the next head. Its labels, which nothing names any more,
        are only text there.
        """
        dialect, program = self.context.dialect, self.context.program
        blocks: list[Block] = []
        text = ""
        i: int | None = 0
        while i is not None:
            block = self.blocks[i]
            if text and block.detached:
                blocks.append(Block((), text, []))
                text = ""
            if self.gone[i]:
                text = ended(text + block.head + dialect.write_block(block, program))
            else:
                blocks.append(block.but(head=text + block.head) if text else block)
                text = ""
            i = self._next[i]
        return self.function.with_blocks(blocks + [Block((), text, [])] * bool(text))
