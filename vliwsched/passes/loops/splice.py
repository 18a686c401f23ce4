"""Give a pipelined loop its labels and branches, and put it in the place of the old one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from vliwsched.analysis.flow import InnerLoop
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.expand import Pipeline, Stretch
from vliwsched.passes.loops.trace import made
from vliwsched.program.hints import Kernel
from vliwsched.program.model import Block, Bundle, Function, ended
from vliwsched.timing.model import results
from vliwsched.timing.paths import Scoreboard

_made = partial(made, why="one of its branches cannot be turned round or sent elsewhere")


class Splicer:
    """Collects the changes to one function. Blocks keep their numbers until `finish`."""

    def __init__(self, function: Function, rewriter: Rewriter) -> None:
        self.function, self.rewriter = function, rewriter
        self.kernels: list[Kernel] = []
        self._replaced: dict[int, list[Block]] = {}
        self._labels: dict[int, str] = {}
        self._entries: dict[str, tuple[str, int]] = {}
        """Labels that now name a kernel: the label of its prologue, and the loop's header."""

    def add(self, loop: InnerLoop, pipeline: Pipeline, hardware: bool, iterations: int) -> int:
        """Replace a loop by one whose kernel does ``iterations``; return the new code's size.

        Comments show the reader of the output, and its checker, where the parts begin.
        """
        header = self.function.blocks[loop.header]
        tag = f"loop{loop.header}"
        new = self.new_label(tag)
        name = self.label_of(loop.header)
        hint = self.rewriter.comment_text(
            f"vliwsched: kernel of={name} unroll={iterations} stages={pipeline.stages}"
        )
        layout = _Layout(self, loop, tag, name if hardware else new, hardware)
        prologue, kernel, rest = layout.blocks(pipeline)
        entry = Block((new,), self.rewriter.label_text(new), [], header.line)
        first, second = (entry, header) if hardware else (header, entry)
        opening = self.rewriter.comment_text(f"vliwsched: prologue of={name}")
        prologue[0] = replace(
            first.with_bundles(prologue[0].bundles), head=ended(first.head) + opening
        )
        kernel[0] = replace(second.with_bundles(kernel[0].bundles), head=ended(second.head) + hint)
        if hardware:
            prologue[0].detached, kernel[0].detached = header.detached, False
            self._entries.update(dict.fromkeys(header.labels, (new, loop.header)))
        for i in loop.blocks[1:]:
            old = self.function.blocks[i]
            self._replaced[i] = []
            if old.detached or any(label[0].isdigit() for label in old.labels):
                self._replaced[i].append(replace(old.with_bundles([]), remarks=()))
            elif old.head:  # its labels and comments are kept, and nothing names them any more
                kernel[0].head += ended(old.head)
                kernel[0].labels += old.labels
        olds = [self.function.blocks[i] for i in loop.blocks]
        remains = (self.rewriter.remains(op) for old in olds for op in old.ops)
        prologue[0].remarks = ()
        kernel[0].remarks = (
            *(text for old in olds for text in old.remarks),
            *filter(None, remains),
        )
        labels = (new, name) if hardware else (name, new)
        self.kernels.append(Kernel(*labels, name, iterations))
        self._replaced[loop.header] = blocks = [*prologue, *kernel, *rest]
        return sum(len(block.ops) for block in blocks)

    def finish(self) -> Function:
        """Return the function with all its new loops."""
        blocks = []
        for i, old in enumerate(self.function.blocks):
            group = self._replaced.get(i, [old])
            if label := self._labels.get(i):
                first = group[0]
                head = self.rewriter.label_text(label) + first.head
                group = [replace(first, labels=(label, *first.labels), head=head), *group[1:]]
            blocks += [self._redirected(block, i) for block in group]
        return self.function.with_blocks(blocks)

    def _redirected(self, block: Block, i: int) -> Block:
        """Send jumps from outside a hardware loop to its prologue."""
        changes = {}
        for op in block.branches:
            label, header = self._entries.get((op.branch and op.branch.target) or "", ("", i))
            if header != i:
                changes[op] = _made(self.rewriter.retarget(op, label))
        if not changes:
            return block
        return block.with_bundles([[changes.get(op, op) for op in b] for b in block.bundles])

    def new_label(self, tag: str) -> str:
        """Name a label that the function does not have; each tag gives another."""
        return self.rewriter.new_label(self.function, tag)

    def label_of(self, i: int) -> str:
        """Return a label of one of the old blocks, which gets one if need be."""
        labels = [label for label in self.function.blocks[i].labels if not label[0].isdigit()]
        if labels:
            return labels[0]
        if i not in self._labels:
            self._labels[i] = self.new_label(f"after{i}")
        return self._labels[i]


class _Layout:
    """The blocks of one pipelined loop."""

    def __init__(
        self, splicer: Splicer, loop: InnerLoop, tag: str, kernel: str, hardware: bool
    ) -> None:
        self.splicer, self.rewriter = splicer, splicer.rewriter
        self.timing = self.rewriter.dialect.timing
        self.loop, self.tag, self.kernel_label, self.hardware = loop, tag, kernel, hardware
        self.line = splicer.function.blocks[loop.header].line
        self.history: list[Bundle] = []
        """The bundles on the way from the loop's entry to where the layout has come."""
        self.epilogues: dict[tuple[object, ...], tuple[str, list[Bundle], int]] = {}

    def blocks(self, pipeline: Pipeline) -> tuple[list[Block], list[Block], list[Block]]:
        """Return the prologue, the kernel and the epilogues."""
        idle: list[Bundle] = [[] for _ in range(self.timing.horizon)]
        lead = idle + self._spaced([], pipeline.preamble)
        prologue = []
        for stretch in pipeline.prologue:
            last = stretch is pipeline.prologue[-1]
            bundles = self._onward(stretch) if last and self.hardware else self._leaving(stretch)
            prologue.append(self._block(lead + bundles))
            lead = []
            if last and self.hardware and stretch.exit:
                prologue.append(self._block(self._single_trip(stretch, pipeline.kernel[-1])))
        *stretches, closing = pipeline.kernel
        for stretch in pipeline.kernel:  # a turn of the kernel may leave results in flight too
            self.history += stretch.bundles
        kernel = [self._block(self._leaving(stretch)) for stretch in stretches]
        kernel.append(self._block(self._onward(closing)))
        assert closing.exit is not None
        bundles = self._tail(closing)
        shared = self.epilogues.pop(_key(bundles, closing.exit.target), ("",))
        ends = [(shared[0], bundles, closing.exit.target), *self.epilogues.values()]
        return prologue or [self._block(lead)], kernel, self._ends(ends)

    def _ends(self, ends: list[tuple[str, list[Bundle], int]]) -> list[Block]:
        """Lay the epilogues out; the last may fall into the code after the loop."""
        old = self.splicer.function.blocks
        following = self.loop.header + 1
        while following in self.loop.blocks and not old[following].detached:
            following += 1
        blocks = []
        for n, (label, bundles, target) in enumerate(ends, 1):
            falls = n == len(ends) and target == following and not old[target].detached
            block = self._block(bundles if falls else self._jump(bundles, target))
            if label:
                block.labels, block.head = (label,), self.rewriter.label_text(label)
            if label or block.bundles:
                blocks.append(block)
        return blocks

    def _block(self, bundles: list[Bundle]) -> Block:
        return Block((), "", bundles, self.line)

    def _onward(self, stretch: Stretch) -> list[Bundle]:
        """The bundles of a stretch whose branch goes to the kernel, and falls through to leave."""
        self.history += stretch.bundles
        if stretch.exit is None or self.hardware:
            return stretch.bundles
        return self._aimed(stretch, self.kernel_label, invert=stretch.exit.taken)

    def _leaving(self, stretch: Stretch) -> list[Bundle]:
        """The bundles of a stretch whose branch leaves."""
        self.history += stretch.bundles
        if stretch.exit is None:
            return stretch.bundles
        bundles, target = self._tail(stretch), stretch.exit.target
        return self._aimed(stretch, self._way_out(bundles, target), invert=not stretch.exit.taken)

    def _way_out(self, bundles: list[Bundle], target: int) -> str:
        """The label of an epilogue; equal ones are laid out once."""
        if not bundles:
            return self.splicer.label_of(target)
        key = _key(bundles, target)
        if key not in self.epilogues:
            label = self.splicer.new_label(f"{self.tag}_exit{len(self.epilogues) + 1}")
            self.epilogues[key] = label, bundles, target
        return self.epilogues[key][0]

    def _single_trip(self, stretch: Stretch, closing: Stretch) -> list[Bundle]:
        """What a hardware loop's prologue falls into when the count is one."""
        assert stretch.exit is not None
        bundles, target = self._tail(stretch), stretch.exit.target
        if _key(bundles, target) == _key(self._tail(closing), target):
            return [[_made(self.rewriter.jump(self._way_out(bundles, target)))]]
        return self._jump(bundles, target)

    def _aimed(self, stretch: Stretch, label: str, invert: bool) -> list[Bundle]:
        *bundles, (*ops, branch) = stretch.bundles
        change = self.rewriter.invert if invert else self.rewriter.retarget
        return [*bundles, [*ops, _made(change(branch, label))]]

    def _tail(self, stretch: Stretch) -> list[Bundle]:
        return self._spaced(self.history[-self.timing.longest :], stretch.epilogue)

    def _spaced(self, before: Sequence[Bundle], bundles: Sequence[Bundle]) -> list[Bundle]:
        """Wait for results where latencies are exposed, and at the end for all of them.

        Scheduling the block takes out the waits that nothing needs.
        """
        if not self.timing.exposed:
            return [bundle for bundle in bundles if bundle]
        board = Scoreboard(self.timing)
        spaced: list[Bundle] = []
        for n, bundle in enumerate((*before, *bundles)):
            named = [name for op in bundle for name in (*op.reads, *op.writes) if n >= len(before)]
            spaced += [[] for _ in range(len(spaced), board.landed(named, 0))]
            for op in bundle:
                board.issue(op, results(op), len(spaced))
            spaced.append(bundle)
        spaced += [[] for _ in range(len(spaced), board.landed(board.writes, 0))]
        return spaced[len(before) :]

    def _jump(self, bundles: list[Bundle], target: int) -> list[Bundle]:
        return [*bundles, [_made(self.rewriter.jump(self.splicer.label_of(target)))]]


def _key(bundles: list[Bundle], target: int) -> tuple[object, ...]:
    return target, *(tuple((op.text, op.alias_info) for op in bundle) for bundle in bundles)
