"""Give a pipelined loop its labels and branches, and put it in the place of the old one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from vliwsched.analysis.flow import InnerLoop
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops import counts
from vliwsched.passes.loops.expand import Pipeline, Prologue, Stretch
from vliwsched.passes.loops.precondition import peel
from vliwsched.passes.loops.trace import Count, LeftAloneError, Trace, made
from vliwsched.program.hints import Kernel
from vliwsched.program.model import OLD_VALUES, Block, Bundle, Function, ended
from vliwsched.program.operation import Op
from vliwsched.timing.model import results
from vliwsched.timing.paths import Scoreboard

Guards = Callable[[str], list[list[Bundle]]]
"""Given a label, makes blocks that go there unless the pipeline may run, and else fall through."""

_made = partial(made, why="one of its branches cannot be turned round or sent elsewhere")


class Splicer:
    """Collects the changes to one function. Blocks keep their numbers until `finish`."""

    def __init__(self, function: Function, rewriter: Rewriter) -> None:
        self.function, self.rewriter = function, rewriter
        self.kernels: list[Kernel] = []
        self.counts = False
        """Some kernel has a count of its own, whose operations do not yet wait for each other."""
        self._replaced: dict[int, list[Block]] = {}
        self._versioned: set[str] = set()
        self._labels: dict[int, str] = {}
        self._entries: dict[str, tuple[str, InnerLoop]] = {}
        """For the label of a loop that has new code in front: the label of that, and the loop."""
        self._set_ups: dict[Op, Count] = {}
        """The set-ups of hardware loops that go, or that get a copy of their count in front."""

    def add(
        self, loop: InnerLoop, trace: Trace, pipeline: Pipeline, guards: Guards | None = None
    ) -> int:
        """Put a loop's pipeline in its place; return how many operations that adds.

        Comments show the reader of the output, and its checker, where the parts begin.
        """
        name, tag = self.label_of(loop.header), f"loop{loop.header}"
        count, olds = trace.count, [self.function.blocks[i] for i in loop.blocks]
        if trace.reach:
            self._versioned.add(name)
        self.counts |= pipeline.turns is not None
        least = pipeline.turns.least if pipeline.turns else 1
        if guards or (count and count.constant is None and least > 1):
            blocks, olds = self._beside(loop, trace, pipeline, name, tag, guards), olds[:1]
        else:
            blocks = self._instead(loop, trace, pipeline, name, tag)
        if count and pipeline.turns and (count.spent or count.keeper):
            self._set_ups[count.set_up] = count
        self._replaced[loop.header] = blocks
        return sum(len(block.ops) for block in blocks) - sum(len(block.ops) for block in olds)

    def _instead(
        self, loop: InnerLoop, trace: Trace, pipeline: Pipeline, name: str, tag: str
    ) -> list[Block]:
        """The blocks of a pipeline that serves every trip count."""
        header, hardware, new = (
            self.function.blocks[loop.header],
            trace.hardware,
            self.new_label(tag),
        )
        layout = _Layout(self, loop, tag, name if hardware else new, trace.count, pipeline)
        prologue = layout.prologue(pipeline.prologues[0])
        kernel, rest = layout.kernel(last=True)
        entry = self._labelled(new, header.line)
        first, second = (entry, header) if hardware else (header, entry)
        opening = self._opening(name, trace.count, pipeline.prologues[0])
        start = self.new_label(f"{tag}_entry")
        if front := self._front(trace, pipeline, tag, start, header.line):
            front[0] = header.with_bundles(front[0].bundles).but(remarks=())
            first = self._labelled(start, header.line)
        prologue[0] = first.with_bundles(prologue[0].bundles).but(head=ended(first.head) + opening)
        hint = self._kernel_hint(name, pipeline)
        kernel[0] = second.with_bundles(kernel[0].bundles).but(
            head=ended(second.head) + hint,
            frozen=kernel[0].frozen,
        )
        if hardware:
            prologue[0].detached, kernel[0].detached = header.detached, False
            self._entries.update(dict.fromkeys(header.labels, (new, loop)))
        for i in loop.blocks[1:]:
            old = self.function.blocks[i]
            self._replaced[i] = []
            if old.detached or any(label[0].isdigit() for label in old.labels):
                self._replaced[i].append(old.with_bundles([]).but(remarks=()))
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
        self.kernels.append(Kernel(*labels, name, pipeline.iterations))
        return [*front, *prologue, *kernel, *rest]

    def _beside(
        self,
        loop: InnerLoop,
        trace: Trace,
        pipeline: Pipeline,
        name: str,
        tag: str,
        guards: Guards | None,
    ) -> list[Block]:
        """The blocks of some tests, of the pipeline, and of the input's loop for when one fails."""
        header, rewriter, turns = self.function.blocks[loop.header], self.rewriter, pipeline.turns
        count = trace.count
        if header.entered or header.address_taken:
            raise LeftAloneError("other code enters it, so no test can stand in front")
        line, new, label = header.line, self.new_label(tag), self.new_label(f"{tag}_kernel")
        layout = _Layout(self, loop, tag, label, count, pipeline)
        if layout.hardware and not turns:
            raise LeftAloneError("its count is not at hand for a second loop")
        starts = {p.peeled: self.new_label(f"{tag}_entry{p.peeled}") for p in pipeline.prologues}
        plain, fallback = name, [header.but(detached=False)]
        if count and count.spent:
            plain, number = self.new_label(f"{tag}_plain"), count.constant or count.register
            again = [[_made(rewriter.set_up_loop(layout.end, name, number))]]
            fallback.insert(0, self._labelled(plain, line).with_bundles(again))
        tests = guards(plain) if guards else []
        if count and turns and count.constant is None:
            tests[:0] = counts.guard(count, turns, plain, rewriter)
            tests += counts.dispatch(count, turns, starts, rewriter)
        blocks = [Block((), "", bundles, line) for bundles in tests or [[]]]
        blocks[0] = self._labelled(new, line).with_bundles(blocks[0].bundles)
        if loop.header - 1 in loop.blocks and self.function.blocks[loop.header - 1].runs_on():
            blocks.insert(0, Block((), "", [[_made(rewriter.jump(name))]], line))
        blocks[0].detached = header.detached
        blocks += self._front(trace, pipeline, tag, starts[0], line) if not count else []
        for prologue in pipeline.prologues:
            first, *others = layout.prologue(prologue)
            if prologue is not pipeline.prologues[-1]:
                first.bundles.append([_made(rewriter.jump(label))])
            hint = self._opening(name, count, prologue)
            opening = self._labelled(starts[prologue.peeled], line, hint)
            blocks += [opening.with_bundles(first.bundles), *others]
        kernel, rest = layout.kernel(last=False)
        top = self._labelled(label, line, self._kernel_hint(name, pipeline))
        top.frozen = kernel[0].frozen
        self._entries.update(dict.fromkeys(header.labels, (new, loop)))
        spared = new if guards else next(iter(starts.values()))
        self.kernels.append(Kernel(spared, label, name, pipeline.iterations))
        return [*blocks, top.with_bundles(kernel[0].bundles), *kernel[1:], *rest, *fallback]

    def _front(
        self, trace: Trace, pipeline: Pipeline, tag: str, prologue: str, line: int
    ) -> list[Block]:
        """The blocks that precondition a loop, if it needs any."""
        exit = trace.bundles[-1][-1].exit if pipeline.tested > 1 else None
        if exit is None:
            return []
        bits = range(1, pipeline.tested.bit_length() - 1)
        labels = [*(self.new_label(f"{tag}_bit{bit}") for bit in bits), prologue]
        way_out = self.label_of(exit.target)
        return [
            (self._labelled(label, line) if label else Block((), "", [], line)).with_bundles(own)
            for label, own in peel(trace, pipeline.tested, way_out, labels, self.rewriter)
        ]

    def _labelled(self, label: str, line: int, hint: str = "") -> Block:
        return Block((label,), self.rewriter.label_text(label) + hint, [], line)

    def _opening(self, name: str, count: Count | None, prologue: Prologue) -> str:
        peeled = f" peeled={prologue.peeled}" if count else ""
        return self.rewriter.comment_text(f"vliwsched: prologue of={name}{peeled}")

    def _kernel_hint(self, name: str, pipeline: Pipeline) -> str:
        shape = f"unroll={pipeline.iterations} stages={pipeline.stages}"
        shape += f" tested={pipeline.tested}" * (pipeline.tested > 1)
        versioned = " versioned" * (name in self._versioned)
        return self.rewriter.comment_text(f"vliwsched: kernel of={name} {shape}{versioned}")

    def finish(self) -> Function:
        """Return the function with all its new loops."""
        blocks = []
        for i, old in enumerate(self.function.blocks):
            group = self._replaced.get(i, [old])
            if label := self._labels.get(i):
                first = group[0]
                head = self.rewriter.label_text(label) + first.head
                group = [first.but(labels=(label, *first.labels), head=head), *group[1:]]
            blocks += [self._redirected(self._recounted(block), i) for block in group]
        return self.function.with_blocks(blocks)

    def _recounted(self, block: Block) -> Block:
        if not self._set_ups or self._set_ups.keys().isdisjoint(block.ops):
            return block
        bundles: list[Bundle] = []
        gone = [op for op, count in self._set_ups.items() if count.spent and op in block.ops]
        for bundle in block.bundles:
            own = (self._set_ups[op] for op in bundle if op in self._set_ups)
            bundles += [[count.keeper] for count in own if count.keeper]
            bundles.append([op for op in bundle if op not in gone])
        remarks = (*block.remarks, *filter(None, map(self.rewriter.remains, gone)))
        return block.with_bundles(bundles).but(remarks=remarks)

    def _redirected(self, block: Block, i: int) -> Block:
        """Send jumps from outside a loop to the code in front of it."""
        changes = {}
        for op in block.branches:
            entry = self._entries.get((op.branch and op.branch.target) or "")
            if entry and i not in entry[1].blocks:
                changes[op] = _made(self.rewriter.retarget(op, entry[0]))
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
        self,
        splicer: Splicer,
        loop: InnerLoop,
        tag: str,
        kernel: str,
        count: Count | None,
        pipeline: Pipeline,
    ) -> None:
        self.splicer, self.rewriter = splicer, splicer.rewriter
        self.timing = self.rewriter.dialect.timing
        self.loop, self.tag, self.kernel_label = loop, tag, kernel
        self.count, self.pipeline = count, pipeline
        self.end = pipeline.kernel[-1].bundles[-1][-1]
        self.hardware = self.rewriter.retarget(self.end, kernel) is None
        reads = any(op.stale for s in pipeline.kernel for bundle in s.bundles for op in bundle)
        self.frozen = OLD_VALUES if reads else None
        """If so, no cycle may come or go between the prologue's start and the last such read."""
        self.line = splicer.function.blocks[loop.header].line
        self.history: list[Bundle] = []
        """The bundles on the way from the loop's entry to where the layout has come."""
        self.epilogues: dict[tuple[object, ...], tuple[str, list[Bundle], int]] = {}

    def prologue(self, prologue: Prologue) -> list[Block]:
        """Return the blocks of a prologue."""
        pipeline, preamble = self.pipeline, prologue.preamble
        if self.count and pipeline.turns:
            bundles = [*preamble, *(b for each in prologue.stretches for b in each.bundles)]
            busy = {name for bundle in bundles for op in bundle for name in op.writes}
            turns, label = pipeline.turns, self.kernel_label
            preamble = (
                counts.set_up(self.count, turns, self.end, label, busy, self.rewriter) + preamble
            )
        idle: list[Bundle] = [[] for _ in range(self.timing.horizon)]
        lead = idle + self._spaced([], preamble)
        blocks = [self._block(lead)] if self.frozen else []
        lead = [] if self.frozen else lead
        for stretch in prologue.stretches:
            last = stretch is prologue.stretches[-1]
            bundles = self._onward(stretch) if last and self.hardware else self._leaving(stretch)
            blocks.append(self._block(lead + bundles, self.frozen))
            lead = []
            if last and self.hardware and stretch.exit:
                blocks += self._draining(self._single_trip(stretch, pipeline.kernel[-1]))
        return blocks or [self._block(lead)]

    def kernel(self, last: bool) -> tuple[list[Block], list[Block]]:
        """Return the blocks of the kernel, and the epilogues of all that is laid out.

        If those are the ``last`` of the loop's blocks, one may fall into the code after it.
        """
        pipeline = self.pipeline
        *stretches, closing = pipeline.kernel
        for stretch in pipeline.kernel:  # a turn of the kernel may leave results in flight too
            self.history += stretch.bundles
        kernel = [self._block(self._leaving(stretch), self.frozen) for stretch in stretches]
        kernel.append(self._block(self._onward(closing), self.frozen))
        assert closing.exit is not None
        bundles = self._tail(closing)
        shared = self.epilogues.pop(_key(bundles, closing.exit.target), ("",))
        ends = [(shared[0], bundles, closing.exit.target), *self.epilogues.values()]
        return kernel, self._ends(ends, last)

    def _ends(self, ends: list[tuple[str, list[Bundle], int]], last: bool) -> list[Block]:
        old = self.splicer.function.blocks
        following = self.loop.header + 1
        while following in self.loop.blocks and not old[following].detached:
            following += 1
        blocks: list[Block] = []
        for n, (label, bundles, target) in enumerate(ends, 1):
            falls = last and n == len(ends) and target == following and not old[target].detached
            block, *rest = self._draining(bundles if falls else self._jump(bundles, target))
            if label:
                block.labels, block.head = (label,), self.rewriter.label_text(label)
            if label or block.bundles:
                blocks += block, *rest
        return blocks

    def _block(self, bundles: list[Bundle], frozen: str | None = None) -> Block:
        return Block((), "", bundles, self.line, frozen=frozen)

    def _draining(self, bundles: list[Bundle]) -> list[Block]:
        """The blocks of an epilogue, which is free once it has read its last old value."""
        exact = _exact_cycles(bundles)
        frozen = [self._block(bundles[:exact], OLD_VALUES)] if exact else []
        return frozen + [self._block(bundles[exact:])] * (exact < len(bundles) or not exact)

    def _onward(self, stretch: Stretch) -> list[Bundle]:
        """The bundles of a stretch whose branch goes to the kernel, and falls through to leave."""
        self.history += stretch.bundles
        if stretch.exit and self.pipeline.turns:
            end = _made(self.rewriter.loop_end(self.end, self.kernel_label))
            return [*stretch.bundles[:-1], [*stretch.bundles[-1][:-1], end]]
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
        if not self.frozen and _key(bundles, target) == _key(self._tail(closing), target):
            return [[_made(self.rewriter.jump(self._way_out(bundles, target)))]]
        return self._jump(bundles, target)

    def _aimed(self, stretch: Stretch, label: str, invert: bool) -> list[Bundle]:
        *bundles, (*ops, branch) = stretch.bundles
        change = self.rewriter.invert if invert else self.rewriter.retarget
        return [*bundles, [*ops, _made(change(branch, label))]]

    def _tail(self, stretch: Stretch) -> list[Bundle]:
        exact = stretch.epilogue[: _exact_cycles(stretch.epilogue)]
        before = [*self.history[-self.timing.longest :], *exact]
        return exact + self._spaced(before, stretch.epilogue[len(exact) :])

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


def _exact_cycles(bundles: Sequence[Bundle]) -> int:
    """How many bundles there are up to the last that reads an old value."""
    return max([n for n, ops in enumerate(bundles, 1) if any(op.stale for op in ops)], default=0)


def _key(bundles: list[Bundle], target: int) -> tuple[object, ...]:
    return target, *(
        tuple((op.text, op.alias_info, op.stale) for op in bundle) for bundle in bundles
    )
