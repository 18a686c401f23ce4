"""Block order, dominators and natural loops."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import Block, Node

T = TypeVar("T")


def reverse_postorder(entry: T, successors: Callable[[T], Iterable[T]]) -> list[T]:
    """Return what `entry` reaches, each before its successors except along back edges."""
    order, seen = [], {entry}
    stack = [(entry, list(successors(entry)))]
    while stack:
        pending = stack[-1][1]
        if not pending:
            order.append(stack.pop()[0])
        elif (successor := pending.pop()) not in seen:
            seen.add(successor)
            stack.append((successor, list(successors(successor))))
    return order[::-1]


@dataclass(eq=False)
class Loop:
    """A natural loop, with the blocks of the loops inside it."""

    header: Block
    latches: list[Block]
    blocks: set[Block] = field(default_factory=set)
    parent: Loop | None = None
    depth: int = 1
    innermost: bool = True

    @property
    def entries(self) -> list[Block]:
        """The blocks outside the loop that lead into it."""
        return [block for block in self.header.predecessors if block not in self.blocks]

    def has_call(self) -> bool:
        """Say whether the loop calls anything."""
        return any(node.op == "call" for block in self.blocks for node in block.body)


class Flow:
    """The control flow of a graph as it is now; any change of edges needs a new one."""

    def __init__(self, graph: Graph) -> None:
        self.order = reverse_postorder(graph.blocks[0], lambda block: block.successors)
        self.index = {block: index for index, block in enumerate(self.order)}
        self.dominator = {self.order[0]: self.order[0]}
        self._find_dominators()
        self.loops: list[Loop] = []
        """Outer loops come before the loops inside them."""
        self.loop_of: dict[Block, Loop] = {}
        self._find_loops()
        self._earliest: dict[Node, Block] = {}

    def _find_dominators(self) -> None:
        """Cooper, Harvey and Kennedy's iteration."""
        changed = True
        while changed:
            changed = False
            for block in self.order[1:]:
                known = [source for source in block.predecessors if source in self.dominator]
                common = known[0]
                for source in known[1:]:
                    common = self.common_dominator(common, source)
                changed |= self.dominator.get(block) is not common
                self.dominator[block] = common

    def common_dominator(self, a: Block, b: Block) -> Block:
        """Return the last block that dominates both."""
        while a is not b:
            if self.index[a] > self.index[b]:
                a = self.dominator[a]
            else:
                b = self.dominator[b]
        return a

    def dominates(self, a: Block, b: Block) -> bool:
        """Say whether every path to `b` passes `a`."""
        while self.index[b] > self.index[a]:
            b = self.dominator[b]
        return a is b

    def _find_loops(self) -> None:
        for header in self.order:
            latches = [block for block in header.predecessors if self.dominates(header, block)]
            if not latches:
                continue
            loop = Loop(header, latches, {header}, self.loop_of.get(header))
            pending = list(latches)
            while pending:
                if (block := pending.pop()) not in loop.blocks:
                    loop.blocks.add(block)
                    pending += block.predecessors
            if loop.parent:
                loop.depth, loop.parent.innermost = loop.parent.depth + 1, False
            self.loop_of.update(dict.fromkeys(loop.blocks, loop))
            self.loops.append(loop)

    def depth(self, block: Block) -> int:
        """Count the loops around `block`."""
        return self.loop_of[block].depth if block in self.loop_of else 0

    def earliest(self, node: Node) -> Block:
        """Return the first block in which `node` can be computed."""
        known = self._earliest
        if node.block is None and node not in known:
            for below in floating_below([node], known.__contains__):
                blocks = (arg.block or known[arg] for arg in below.args)
                known[below] = max(blocks, key=self.index.__getitem__, default=self.order[0])
        return node.block or known[node]

    def invariant(self, node: Node, loop: Loop) -> bool:
        """Say whether a node that the loop uses has one value throughout."""
        return self.earliest(node) not in loop.blocks


def with_preheaders(graph: Graph) -> Flow:
    """Give each loop one block before it that leads nowhere else; return the new flow."""
    for loop in Flow(graph).loops:
        entries = [source for source in loop.header.predecessors if source not in loop.latches]
        if len(entries) > 1 or len(entries[0].successors) > 1:
            graph.gather(entries, loop.header)
    return Flow(graph)
