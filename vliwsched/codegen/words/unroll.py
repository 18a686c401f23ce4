"""Unroll loops of one block that turn a constant number of times, and keep one exit test.

Assembly no longer allows this, so it comes before software pipelining.
"""

from __future__ import annotations

from vliwsched.codegen.words.exits import exit_test, travel
from vliwsched.codegen.words.flow import Flow, Loop, has_call, with_preheaders
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import Block, Node
from vliwsched.codegen.words.ranges import intersection

_LEAST_ITERATIONS = 6
"""An unrolled loop must still iterate this often, or filling its pipeline costs what was saved. By
judgement."""
_LARGEST_BODY = 96
"""The operations of an unrolled body. By judgement."""


def unroll_loops(graph: Graph) -> None:
    """Unroll the small ones among the loops of one block without calls."""
    for header in [loop.header for loop in with_preheaders(graph).loops if len(loop.blocks) == 1]:
        flow = Flow(graph)
        loop = flow.loop_of[header]
        is_free = set(header.hints) <= {"nopipeline"}  # an interval is that of the source's body
        if is_free and not has_call(loop) and header.exit.op == "branch":
            _Unroller(graph, flow, loop).run()
            graph.rebuild()


class _Unroller:
    def __init__(self, graph: Graph, flow: Flow, loop: Loop) -> None:
        self.graph, self.build, self.flow, self.loop = graph, graph.build, flow, loop
        self.block = loop.header
        self.back = self.block.predecessors.index(self.block)
        """Which argument of a phi comes from the turn before."""
        self.build.origin = self.block.exit.origin._replace(block=None)

    def run(self) -> None:
        block = self.block
        roots = [arg for node in (*block.body, block.exit) for arg in node.args]
        roots += [phi.args[self.back] for phi in block.phis]
        varying = floating_below(roots, lambda node: self.flow.invariant(node, self.loop))
        size = len(block.body) + len(varying) + 2 * sum(node.op == "mul" for node in varying)
        test = exit_test(self.build, self.flow, self.loop)
        distance = travel(self.build, test) if test and test.op == "ne" else None
        trips = 0
        if test and distance and distance.value and distance.value % test.step == 0:
            trips = distance.value // test.step + 1
        copies = next(
            (n for n in (4, 2) if n * size <= _LARGEST_BODY and n * _LEAST_ITERATIONS <= trips), 1
        )
        if test and copies > 1:
            self._peel(trips % copies)
            new_phis = self._unroll(copies)
            last = self.build("sub", test.bound, test.offset + (copies - 1) * test.step)
            op = "ne" if block.successors[0] is block else "eq"
            block.exit.args = [self.build(op, new_phis[test.counter], last)]

    def _turn(self, values: dict[Node, Node], place: Block) -> tuple[list[Node], dict[Node, Node]]:
        """Copy one turn that starts with the phis at ``values``; return its accesses and the
        phis' next values."""
        build, values = self.build, dict(values)

        def copied(node: Node) -> Node:
            for old in floating_below([node], values.__contains__):
                args = [values.get(arg, arg) for arg in old.args]
                build.origin = old.origin._replace(block=old.origin.block and place)
                new = values[old] = (
                    build(old.op, *args, attribute=old.attribute) if args != old.args else old
                )
                if new.block is None:
                    new.range = intersection(new.range, old.range)
            return values.get(node, node)

        body = []
        for node in self.block.body:
            args = [copied(arg) for arg in node.args]
            build.origin = node.origin
            values[node] = build.pinned(place, node.op, args, node.attribute)
            values[node].range = node.range
            body.append(values[node])
        return body, {phi: copied(phi.args[self.back]) for phi in self.block.phis}

    def _peel(self, turns: int) -> None:
        """Run the first ``turns`` before the loop."""
        preheader = self.block.predecessors[1 - self.back]
        values = {phi: phi.args[1 - self.back] for phi in self.block.phis}
        for _ in range(turns):
            body, values = self._turn(values, preheader)
            preheader.body += body
        for phi, value in values.items():
            phi.args[1 - self.back] = value

    def _unroll(self, copies: int) -> dict[Node, Node]:
        """Put copies in front of the body, which stays the last for the code after the loop.

        Return the new phi for each old one.
        """
        block = self.block
        new_phis = {}
        for phi in block.phis:
            new_phis[phi] = self.build.pinned(block, "phi", list(phi.args), phi.attribute)
            new_phis[phi].range = phi.range
        values, bodies = new_phis, []
        for _ in range(copies - 1):
            body, values = self._turn(values, block)
            bodies += body
        for phi, value in values.items():
            phi.become(value)
        block.phis, block.body = list(new_phis.values()), bodies + block.body
        return new_phis
