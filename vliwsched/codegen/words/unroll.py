"""Shape loops of one block for software pipelining, in ways that assembly no longer allows.

A loop with a constant trip count is unrolled, and keeps one exit test. A recurrence that
multiplies by a constant is computed several turns at a time (back-substitution, after Schlansker
and Kathail), so that the multiplier's latency no longer sets the pace.
"""

from __future__ import annotations

from vliwsched.codegen.words.exits import exit_test, travel
from vliwsched.codegen.words.flow import Flow, Loop, has_call, with_preheaders
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import MASK, Block, Node, wrap
from vliwsched.codegen.words.ranges import intersection

_LEAST_ITERATIONS = 6
"""An unrolled loop must still iterate this often, or filling its pipeline costs what was saved. By
judgement."""
_LARGEST_BODY = 96
"""The operations of an unrolled body. By judgement."""
_PRODUCT_CYCLES = 4
"""An estimate of a recurrence through a 32-bit product, from vex-4's latencies: two cycles for the
multiplies, one for their sum and one for the addend."""


def unroll_loops(graph: Graph, width: int) -> None:
    """Rewrite each loop of one block without calls, for a machine that issues ``width``."""
    for header in [loop.header for loop in with_preheaders(graph).loops if len(loop.blocks) == 1]:
        flow = Flow(graph)
        loop = flow.loop_of[header]
        if not has_call(loop) and header.exit.op == "branch":
            _Unroller(graph, flow, loop).run(width)
            graph.rebuild()


class _Unroller:
    def __init__(self, graph: Graph, flow: Flow, loop: Loop) -> None:
        self.graph, self.build, self.flow, self.loop = graph, graph.build, flow, loop
        self.block = loop.header
        self.back = self.block.predecessors.index(self.block)
        """Which argument of a phi comes from the turn before."""
        self.build.origin = self.block.exit.origin._replace(block=None)

    def run(self, width: int) -> None:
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
        sums = [phi for phi in block.phis if self._is_running_sum(phi)]
        for phi in list(block.phis):
            if size <= 2 * _PRODUCT_CYCLES * width:
                self._run_ahead(phi, max(copies, 2))
        if test and copies > 1:
            self.graph.rebuild()
            self._peel(trips % copies)
            new_phis = self._unroll(copies)
            last = self.build("sub", test.bound, test.offset + (copies - 1) * test.step)
            op = "ne" if block.successors[0] is block else "eq"
            block.exit.args = [self.build(op, new_phis[test.counter], last)]
            self.graph.rebuild()
            for phi in sums:
                self._multiply_once(new_phis[phi])

    def _linear(self, phi: Node) -> dict[Node, int] | None:
        """For the nodes between a phi and its next value, the phi's constant factor in each."""
        factors = {phi: 1}
        for node in floating_below([phi.args[self.back]]):
            if factors.keys().isdisjoint(node.args):
                continue
            if node.op not in ("add", "sub", "mul", "shl"):
                return None
            left, right = (factors.get(arg, 0) for arg in node.args)
            constant = node.args[1].value
            if node.op in ("add", "sub"):
                factors[node] = wrap(left + right if node.op == "add" else left - right)
            elif constant is None:
                return None
            else:
                factors[node] = wrap(
                    left * constant if node.op == "mul" else left << (constant & 255)
                )
        return factors if factors.get(phi.args[self.back], 0) not in (0, 1, -1) else None

    def _rest(self, phi: Node, factors: dict[Node, int]) -> Node:
        """The phi's next value if the phi were zero."""
        values = {phi: self.build.const(0)}
        for node in list(factors)[1:]:
            values[node] = self.build(node.op, *(values.get(arg, arg) for arg in node.args))
        return values[phi.args[self.back]]

    def _run_ahead(self, phi: Node, turns: int) -> None:
        """Keep the next ``turns`` values of ``x = a * x + b``, and get each from the oldest."""
        build, following = self.build, phi.args[self.back]
        factors = self._linear(phi)
        if factors is None or (b := self._rest(phi, factors).value) is None:
            return
        if not any(node.op == "mul" for node in factors):
            return
        a, start = factors[following], phi.args[1 - self.back]
        queue, factor, constant = [], 1, 0
        for _ in range(turns):
            factor, constant = factor * a & MASK, constant * a + b & MASK
            first = build("add", build("mul", start, factor), constant)
            queue.append(self.graph.new_phi(self.block, [first, first]))
        newest = build("add", build("mul", queue[0], factor), constant)
        for waiting, value in zip(queue, [*queue[1:], newest], strict=True):
            waiting.args[self.back] = value
        following.become(queue[0])
        build.forget()

    def _is_running_sum(self, phi: Node) -> bool:
        """Whether a phi is ``x = a * x + term``, and the loop has no other use for it."""
        factors = self._linear(phi)
        if factors is None or self._rest(phi, factors).value is not None:
            return False
        following = phi.args[self.back]
        inner = [arg for node in list(factors)[1:] for arg in node.args]
        uses = self.graph.use_counts()
        others = [node for node in self.block.pinned() if node is not phi]
        roots = [arg for node in others for arg in node.args]
        return following not in (*roots, *floating_below(roots)) and all(
            uses[node] == inner.count(node) for node in factors if node is not following
        )

    def _multiply_once(self, phi: Node) -> None:
        """Take the terms of an unrolled running sum off its recurrence."""
        if factors := self._linear(phi):
            following = phi.args[self.back]
            product = self.build("mul", phi, factors[following])
            total = self.build("add", product, self._rest(phi, factors))
            if total is not following:
                following.become(total)
                self.build.forget()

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
