"""If-conversion: run both short arms of a branch, and choose between their results.

A load of an arm becomes dismissible. A store, in an innermost loop only, goes to a spare word
of the frame when its arm is not taken; that leaves the loop one block, which can be pipelined.
On a machine without dismissible loads, a load is treated as a store is.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from vliwsched.codegen.words.flow import Flow, has_call
from vliwsched.codegen.words.graph import Graph, remove_edge
from vliwsched.codegen.words.node import Block, Node
from vliwsched.codegen.words.placement import place
from vliwsched.codegen.words.tidy import absorb, tidy

_ROUNDS = 12
"""Each round converts one level of nested branches; the limit bounds the time. By judgement."""
_COSTS = {"mul": 3, "mulh": 10, "mulhu": 10, "div": 12, "divu": 10, "load": 3, "store": 3}
_COSTS |= dict.fromkeys(("sdiv", "udiv", "srem", "urem"), 100)
"""About the operations that a product, or a quotient by a constant, expands to. An access counts as
three, by judgement, as its unit is scarce, and a division as too much."""
_MOST_LOOP_BLOCKS = 16
"""A larger loop is not expected to become one block. By judgement."""


class Limits(NamedTuple):
    """What may be converted."""

    anywhere: int
    """How many operations both arms and their selects may have together."""
    in_flat_loop: int
    """In an innermost loop that has no calls and is small enough to become one block."""
    dismissible_loads: bool


def convert_branches(graph: Graph, limits: Limits) -> None:
    """Convert from the inside out, until no branch is short enough."""
    spare: list[Node] = []
    for _ in range(_ROUNDS):
        flow = Flow(graph)
        if not any(_shape(block) or _chain(block) for block in flow.order):
            return
        if not _Round(graph, flow, limits, spare).run():
            return
        tidy(graph)


def _movable(arm: Block) -> bool:
    plain = all(n.op in ("load", "store") and not n.attribute.alias_info.volatile for n in arm.body)
    return plain and len(arm.predecessors) == 1 and not arm.phis


def _shape(head: Block) -> tuple[list[Block], Block] | None:
    """For a triangle or diamond, return where its two paths come to the join from, and the join."""
    if head.exit.op != "branch":
        return None
    a, b = head.successors
    after_a, after_b = (
        x.successors[0] if x.exit.op == "jump" and _movable(x) else None for x in (a, b)
    )
    if after_a and after_a is after_b:
        return [a, b], after_a
    if after_a is b:
        return [a, head], b
    return ([head, b], a) if after_b is a else None


def _chain(head: Block) -> tuple[Block, Block] | None:
    """For ``a || b`` and its kin, return the block of the second test and the shared target."""
    if head.exit.op == "branch":
        for second, shared in (head.successors, head.successors[::-1]):
            if second.exit.op == "branch" and shared in second.successors and _movable(second):
                return second, shared
    return None


class _Round:
    def __init__(self, graph: Graph, flow: Flow, limits: Limits, spare: list[Node]) -> None:
        self.graph, self.flow, self.limits, self.spare = graph, flow, limits, spare
        self.cost: Counter[Block] = Counter()
        for node, block in place(graph, flow).items():
            self.cost[block] += _COSTS.get(node.op, 1)
        for block in graph.blocks:
            self.cost[block] += sum(_COSTS.get(node.op, 1) for node in block.body)
        self.flat = {
            block
            for loop in flow.loops
            if loop.innermost and not has_call(loop) and len(loop.blocks) <= _MOST_LOOP_BLOCKS
            if sum(target not in loop.blocks for b in loop.blocks for target in b.successors) == 1
            for block in loop.blocks
        }

    def run(self) -> bool:
        touched: set[Block] = set()
        for head in reversed(self.flow.order):
            if head in touched or not touched.isdisjoint(head.successors):
                continue
            involved = {head, *head.successors}
            self.graph.build.origin = head.exit.origin._replace(block=head)
            shape, chain = _shape(head), _chain(head)
            if (shape and self._flatten(head, *shape)) or (chain and self._combine(head, *chain)):
                touched |= {block for block in involved if block is head or block.merged_into}
        self.graph.blocks = [block for block in self.graph.blocks if not block.merged_into]
        return bool(touched)

    def _affordable(self, head: Block, sources: list[Block], join: Block) -> bool:
        arms = [block for block in sources if block is not head]
        flat = head in self.flat and self.limits.in_flat_loop > self.limits.anywhere
        if not flat and any(self._needs_spare(node) for arm in arms for node in arm.body):
            return False
        if any(self.flow.loop_of.get(arm) is not self.flow.loop_of.get(head) for arm in arms):
            return False
        first, second = (join.predecessors.index(block) for block in sources)
        cost = sum(phi.args[first] is not phi.args[second] for phi in join.phis)
        cost += sum(self.cost[arm] for arm in arms)
        return cost <= (self.limits.in_flat_loop if flat else self.limits.anywhere)

    def _needs_spare(self, access: Node) -> bool:
        return access.op == "store" or not self.limits.dismissible_loads

    def _speculate(self, head: Block, arm: Block) -> None:
        build, (test,) = self.graph.build, head.exit.args
        taken = test if arm is head.successors[0] else build.negate(test)
        for node in arm.body:
            access = node.attribute
            if not self._needs_spare(node):
                node.attribute = access._replace(dismissible=True)
                continue
            self.spare[:] = self.spare or [self.graph.new_slot(4, 4)]
            node.args[0] = build("select", taken, node.args[0], self.spare[0])
        absorb(head, arm)

    def _join(self, head: Block, sources: list[Block], join: Block) -> None:
        """Replace the edges from `sources`, the true path's first, by one from `head`."""
        first, second = (join.predecessors.index(block) for block in sources)
        for phi in join.phis:
            chosen = self.graph.build(
                "select", head.exit.args[0], phi.args[first], phi.args[second]
            )
            phi.args.append(chosen)
        join.predecessors.append(head)
        for source in sources:
            remove_edge(source, join)

    def _flatten(self, head: Block, sources: list[Block], join: Block) -> bool:
        if not self._affordable(head, sources, join):
            return False
        for arm in sources:
            if arm is not head:
                self._speculate(head, arm)
        self._join(head, sources, join)
        head.exit.op, head.exit.args, head.successors = "jump", [], [join]
        return True

    def _combine(self, head: Block, second: Block, shared: Block) -> bool:
        direct = shared is head.successors[0]
        sources = [head, second] if direct else [second, head]
        (other,) = (block for block in second.successors if block is not shared)
        inside = {shared, other} <= self.flat and self.flow.loop_of[shared].header is not shared
        if not inside or other is head or not self._affordable(head, sources, shared):
            return False
        build, (first_test,), (second_test,) = self.graph.build, head.exit.args, second.exit.args
        self._speculate(head, second)
        self._join(head, sources, shared)
        first_test = first_test if direct else build.negate(first_test)
        second_test = second_test if shared is second.successors[0] else build.negate(second_test)
        head.exit.args, head.successors = [build("or", first_test, second_test)], [shared, other]
        other.predecessors[other.predecessors.index(second)] = head
        return True
