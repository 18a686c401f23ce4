"""Strength reduction: addresses and products that step with a loop become counters of their own."""

from __future__ import annotations

from vliwsched.codegen.words.builder import Builder
from vliwsched.codegen.words.flow import Flow, Loop, has_call, with_preheaders
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import Node, wrap
from vliwsched.codegen.words.tidy import remove_dead

_PEEL_DEPTH = 6
"""How deep into an address a constant is looked for, which bounds the time. By judgement."""


def peel(build: Builder, node: Node, depth: int = _PEEL_DEPTH) -> tuple[Node, int]:
    """Split a sum into a base and a constant, so that neighbouring accesses share the base."""
    if node.op == "const":
        return build.const(0), node.attribute
    if node.op in ("symbol", "frame"):
        return build.plain(node.op, [], (node.attribute[0], 0)), node.attribute[1]
    if not depth or node.op not in ("add", "sub", "shl", "mul"):
        return node, 0
    (left, offset), right = peel(build, node.args[0], depth - 1), node.args[1]
    if node.op in ("add", "sub"):
        right, other = peel(build, right, depth - 1)
        offset += other if node.op == "add" else -other
    elif right.value is None:
        return node, 0
    else:
        offset *= right.value if node.op == "mul" else 1 << (right.value & 255)
    return (build(node.op, left, right), wrap(offset)) if offset else (node, 0)


def steps_of(build: Builder, flow: Flow, loop: Loop) -> dict[Node, tuple[Node, Node]]:
    """Return the start and step of each phi that goes up by an invariant amount each turn."""
    if len(loop.header.predecessors) != 2 or len(loop.latches) != 1:
        return {}
    back, found = loop.header.predecessors.index(loop.latches[0]), {}
    for phi in loop.header.phis:
        following = phi.args[back]
        if (
            following.op in ("add", "sub")
            and phi in following.args[: 2 if following.op == "add" else 1]
        ):
            step = following.args[following.args[0] is phi]
            if flow.invariant(step, loop):
                found[phi] = phi.args[1 - back], build(following.op, 0, step)
    return found


def reduce_strength(graph: Graph, most_counters: int) -> None:
    """Reduce the deepest loops first: their starting values are then reduced in the next ones."""
    flow = with_preheaders(graph)
    for depth in range(max((loop.depth for loop in flow.loops), default=0), 0, -1):
        for loop in flow.loops:
            if loop.depth == depth:
                _Reduction(graph, flow, loop, most_counters).run()
        remove_dead(graph)
        graph.rebuild()
        flow = Flow(graph)


class _Reduction:
    def __init__(self, graph: Graph, flow: Flow, loop: Loop, most: int) -> None:
        self.graph, self.build, self.flow, self.loop = graph, graph.build, flow, loop
        self.build.origin = loop.header.exit.origin._replace(block=None)
        self.affine = steps_of(self.build, flow, loop)
        """The start and step of each node that is linear in the number of the turn."""
        self.counters: dict[tuple[Node, Node], tuple[Node, int]] = {}
        for phi, (start, step) in self.affine.items():
            base, offset = peel(self.build, start)
            self.counters.setdefault((base, step), (phi, offset))
        self.room = most - len(self.counters)

    def run(self) -> None:
        if not self.affine:
            return
        loop = self.loop
        blocks = sorted(loop.blocks, key=self.flow.index.__getitem__)
        pinned = [node for block in blocks for node in block.pinned()]
        if loop.innermost and not has_call(loop):
            for access in pinned:
                if access.op in ("load", "store"):
                    self._analyse([access.args[0]])
                    access.args[0] = self._counter(access.args[0]) or access.args[0]
        for node in self._analyse([arg for each in pinned for arg in each.args]):
            if node.op == "mul" and (counter := self._counter(node)):
                node.become(counter)

    def _analyse(self, roots: list[Node]) -> list[Node]:
        build = self.build
        varying = floating_below(roots, lambda node: self.flow.invariant(node, self.loop))
        for node in varying:
            if node.op not in ("add", "sub", "mul", "shl") or node in self.affine:
                continue
            left, right = map(self._linear, node.args)
            if not left or not right:
                continue
            if node.op in ("add", "sub"):
                step = build(node.op, left[1], right[1])
            elif right[1].value == 0:
                step = build(node.op, left[1], right[0])
            elif left[1].value == 0 and node.op == "mul":
                step = build("mul", left[0], right[1])
            else:
                continue
            self.affine[node] = build(node.op, left[0], right[0]), step
        return varying

    def _linear(self, node: Node) -> tuple[Node, Node] | None:
        return (
            (node, self.build.const(0))
            if self.flow.invariant(node, self.loop)
            else self.affine.get(node)
        )

    def _counter(self, node: Node) -> Node | None:
        """Return `node` as a counter plus a constant, making the counter if there is room."""
        if node not in self.affine:
            return None
        build, header, (start, step) = self.build, self.loop.header, self.affine[node]
        base, offset = peel(build, start)
        if (base, step) not in self.counters:
            if self.room <= 0:
                return None
            self.room -= 1
            phi = self.graph.new_phi(header, [])
            following = build("add", phi, step)
            phi.args = [following if b in self.loop.blocks else start for b in header.predecessors]
            phi.range = node.range
            self.counters[base, step] = phi, offset
        phi, phi_offset = self.counters[base, step]
        return build("add", phi, offset - phi_offset)
