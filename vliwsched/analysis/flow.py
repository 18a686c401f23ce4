"""The control-flow graph of a function, with its loop forest."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.analysis.graphs import DepthFirst, LoopForest, predecessors_of
from vliwsched.program.model import Function
from vliwsched.program.operation import Branch, Op
from vliwsched.timing.edges import ControlFlow


class InnerLoop(NamedTuple):
    """A loop with a single entry that holds no other."""

    blocks: tuple[int, ...]
    """The header, then the others; for a `simple` loop, in the order in which they run."""
    simple: bool
    """Every iteration takes the same way through it, unless it leaves."""

    @property
    def header(self) -> int:
        """The only block that is reached from outside."""
        return self.blocks[0]


class Flow(ControlFlow):
    """The edges between a function's blocks, which are named by their index.

    `successors` and `predecessors` hold the direct edges, along which passes may move code. An
    indirect jump may go to any block whose address is taken. Those edges would number jumps times
    cases, so `graph` leads them through one more node, the dispatch, which follows the last block.
    """

    def __init__(self, function: Function) -> None:
        self.function = function
        blocks = self.blocks = list(function.blocks)
        self.index = {label: i for i, block in enumerate(blocks) for label in block.labels}
        self.successors = []
        self.falls: list[bool] = []
        """Whether control may go on to the next block, after a call too."""
        self.calls = []
        """Whether unknown code runs before the next block does."""
        self.leaves = []
        """Whether control may leave for good: a return, a jump elsewhere or through a register,
        the end of the text."""
        self.indirect: list[int] = []
        """The blocks that lead to the dispatch."""
        for i in range(len(blocks)):
            targets, falls, calls, leaves, indirect = self.exits(
                i, i + 1 if i + 1 < len(blocks) else None
            )
            self.successors.append(targets)
            self.falls.append(falls)
            self.calls.append(calls)
            self.leaves.append(leaves)
            if indirect:
                self.indirect.append(i)
        self.predecessors = predecessors_of(self.successors)

    def exits(self, i: int, following: int | None) -> tuple[list[int], bool, bool, bool, bool]:
        """Return a block's successors, and whether it falls, calls, leaves and jumps indirectly."""
        block = self.blocks[i]
        targets: list[int] = []
        falls, calls, leaves, indirect = True, block.opaque, False, block.opaque
        for op in block.branches:
            assert op.branch is not None
            kind, target, conditional, _ = op.branch
            if kind == "call":
                calls = True
                continue
            if kind == "jump" and target in self.index:
                targets.append(self.index[target])
            else:
                leaves, indirect = True, indirect or kind == "indirect"
            falls = falls and conditional
        if falls and following is not None and not self.blocks[following].detached:
            targets.append(following)
        elif falls:
            falls, leaves = False, True
        return list(dict.fromkeys(targets)), falls, calls, leaves, indirect

    def transfers(self, i: int) -> list[tuple[Op, Branch]]:
        """List the branches by which a block hands control to other code."""
        branches = self.blocks[i].branches if self.calls[i] or self.leaves[i] else ()
        found = [(op, op.branch) for op in branches if op.branch]
        return [(op, b) for op, b in found if b.kind != "jump" or b.target not in self.index]

    _cached_graph: tuple[list[list[int]], list[list[int]]] | None = None

    @property
    def graph(self) -> tuple[list[list[int]], list[list[int]]]:
        """The successors and the predecessors along all edges, the dispatch's too."""
        if self._cached_graph is None:
            self._cached_graph = self._with_dispatch()
        return self._cached_graph

    def _with_dispatch(self) -> tuple[list[list[int]], list[list[int]]]:
        if not self.indirect:
            return [*self.successors, []], [*self.predecessors, []]
        taken = [i for i, block in enumerate(self.blocks) if block.address_taken]
        successors = [*self.successors, taken]
        for i in self.indirect if taken else ():
            successors[i] = [len(self.blocks), *successors[i]]
        return successors, predecessors_of(successors)

    _cached_forest: LoopForest[int] | None = None

    @property
    def forest(self) -> LoopForest[int]:
        """The loops of `graph`."""
        if self._cached_forest is None:
            successors, predecessors = self.graph
            roots = [i for i, block in enumerate(self.blocks) if block.entered or not i]
            self._cached_forest = LoopForest(
                DepthFirst(roots, successors.__getitem__), predecessors.__getitem__
            )
        return self._cached_forest

    _cached_depth: list[int] | None = None

    @property
    def depth(self) -> list[int]:
        """The number of loops around each block."""
        if self._cached_depth is None:
            self._cached_depth = list(map(self.forest.depth, range(len(self.blocks))))
        return self._cached_depth

    def inner_loops(self) -> list[InnerLoop]:
        """List those in the order of their headers."""
        predecessors, dispatch = self.graph[1], len(self.blocks)
        return [
            self._ordered(loop.header, loop.blocks)
            for loop in sorted(self.forest.loops, key=lambda loop: loop.header)
            if loop.innermost and loop.header != dispatch
            if all(
                loop.blocks.issuperset(predecessors[i])
                and (i == dispatch or not self.blocks[i].entered)
                for i in loop.blocks - {loop.header}
            )
        ]

    def _ordered(self, header: int, members: set[int]) -> InnerLoop:
        order, dispatch = [header], len(self.blocks)
        while True:
            inside = [j for j in self.graph[0][order[-1]] if j in members]
            if len(inside) != 1 or inside[0] == dispatch:
                return InnerLoop((header, *sorted(members - {header, dispatch})), False)
            if inside[0] == header:
                return InnerLoop(tuple(order), True)
            order.append(inside[0])
