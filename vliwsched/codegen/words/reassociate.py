"""Rebuild long sums, and chains of other associative operations, to be as shallow as they can.

Terms are combined in the order in which they arrive: those of outer loops first, so that their
part leaves the inner loop, and then always the two that are ready soonest.
"""

from __future__ import annotations

import heapq
from collections.abc import Container
from typing import NamedTuple

from vliwsched.codegen.words.flow import Flow
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.node import Block, Node
from vliwsched.codegen.words.placement import place

_FAMILIES = {"sub": "add"} | {
    op: op for op in ("add", "and", "or", "xor", "min", "max", "minu", "maxu")
}
_PRODUCTS = ("mul", "mulh", "mulhu", "machine")
_CARRIED = 1000
"""The arrival of a value from the previous iteration, when recurrences are to be kept short: any
number above a block's length serves."""
_CALL_CYCLES = 10
"""What a call adds to the arrival of the values after it. By judgement."""


class Costs(NamedTuple):
    """What the estimate of arrivals needs to know."""

    load: int
    multiply: int
    memory_ports: int
    pipelined: bool
    scales: Container[int]
    """The shifts that an addition can make on its way."""


class _Term(NamedTuple):
    depth: int
    arrival: int
    id: int
    sign: int
    node: Node


def reassociate(graph: Graph, costs: Costs) -> None:
    """Rebuild each chain whose inner results have no other use."""
    _Chains(graph, costs).run()


class _Chains:
    def __init__(self, graph: Graph, costs: Costs) -> None:
        self.graph, self.costs, self.flow = graph, costs, Flow(graph)
        self.placed = place(graph, self.flow)
        uses = graph.use_counts()
        self.inner = {
            arg
            for node, block in self.placed.items()
            for arg in node.args
            if node.op in _FAMILIES and _FAMILIES.get(arg.op) == _FAMILIES[node.op]
            if uses[arg] == 1 and self.placed[arg] is block
        }
        self.new: dict[Node, Node] = {}
        self.arrival: dict[Node, int] = {}
        for block in graph.blocks:
            self._time_pinned(block)

    def _time_pinned(self, block: Block) -> None:
        loop = self.flow.loop_of.get(block)
        if self.costs.pipelined and loop and loop.innermost and loop.header is block:
            for phi in block.phis:
                counts = any(
                    a.op == "add" and a.args[0] is phi and a.args[1].op == "const" for a in phi.args
                )
                self.arrival[phi] = 0 if counts else _CARRIED
        accesses, start = 0, 0
        for node in block.body:
            if node.op == "call":
                accesses, start = 0, start + accesses + _CALL_CYCLES
            self.arrival[node] = start + accesses // self.costs.memory_ports + self.costs.load
            accesses += node.op in ("load", "store")

    def run(self) -> None:
        build = self.graph.build

        def rule(node: Node, args: list[Node]) -> Node:
            block = self.placed.get(node)
            if block and node not in self.inner and not self.inner.isdisjoint(node.args):
                made, arrival = self._rebuilt(node, block)
            else:
                same = args == node.args and node.op != "copy"
                made = build.keep(node) if same else build(node.op, *args, attribute=node.attribute)
                folded = node.op == "shl" and node.args[1].value in self.costs.scales
                latency = self.costs.multiply if node.op in _PRODUCTS else 1 - folded
                arrival = max((self._time(arg, block) for arg in node.args), default=0) + latency
            self.new[node], self.arrival[node] = made, arrival
            return made

        self.graph.rebuild(rule)

    def _time(self, node: Node, block: Block | None) -> int:
        return (
            self.arrival.get(node, 0)
            if block and (node.block or self.placed.get(node)) is block
            else 0
        )

    def _terms(self, root: Node, block: Block) -> list[_Term]:
        terms: list[_Term] = []
        pending = [(root, 1)]
        while pending:
            node, sign = pending.pop()
            if node is root or node in self.inner:
                pending += [
                    (node.args[0], sign),
                    (node.args[1], -sign if node.op == "sub" else sign),
                ]
            else:
                depth = min(self.flow.depth(self.flow.earliest(node)), self.flow.depth(block))
                terms.append(
                    _Term(
                        depth, self._time(node, block), -len(terms), sign, self.new.get(node, node)
                    )
                )
        return terms

    def _rebuilt(self, root: Node, block: Block) -> tuple[Node, int]:
        build, op, terms = self.graph.build, _FAMILIES[root.op], self._terms(root, block)
        heapq.heapify(terms)
        count = 0
        while len(terms) > 1:
            a, b = sorted((heapq.heappop(terms), heapq.heappop(terms)), key=lambda term: -term.sign)
            rank = max(
                term.node.origin.rank
                for term in (a, b)
                if term.node.args or term.node.block or term is b
            )
            build.origin = root.origin._replace(rank=min(rank, root.origin.rank))
            node = build(op if a.sign == b.sign else "sub", a.node, b.node)
            depth, count = max(a.depth, b.depth), count + 1
            arrival = max(a.arrival, b.arrival) + (depth == self.flow.depth(block))
            heapq.heappush(terms, _Term(depth, arrival, count, a.sign, node))
        (last,) = terms
        return last.node if last.sign > 0 else build("sub", 0, last.node), last.arrival
