"""The order, the dominators and the natural loops of a graph of words."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import TypeVar

from vliwsched.analysis import graphs
from vliwsched.analysis.dominators import Dominators
from vliwsched.analysis.graphs import DepthFirst, LoopForest
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import Block, Node

T = TypeVar("T")


def reverse_postorder(entry: T, successors: Callable[[T], Iterable[T]]) -> list[T]:
    """Return what `entry` reaches, each before its successors except along back edges."""
    return DepthFirst([entry], lambda node: list(successors(node))[::-1]).order


Loop = graphs.Loop[Block]


def entry_of(loop: Loop) -> Block:
    """Return the first block outside a loop that leads into it."""
    return next(block for block in loop.header.predecessors if block not in loop.blocks)


def has_call(loop: Loop) -> bool:
    """Say whether a loop calls anything."""
    return any(node.op == "call" for block in loop.blocks for node in block.body)


class Flow(Dominators[Block]):
    """The control flow of a graph as it is now; any change of edges needs a new one."""

    def __init__(self, graph: Graph) -> None:
        walk = DepthFirst([graph.blocks[0]], lambda block: block.successors[::-1])
        super().__init__(walk.order, attrgetter("predecessors"))
        forest = LoopForest(walk, attrgetter("predecessors"), self.dominates)
        self.loops, self.loop_of, self.depth = forest.loops, forest.loop_of, forest.depth
        self._earliest: dict[Node, Block] = {}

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
