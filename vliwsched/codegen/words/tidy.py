"""Clean a graph: dead nodes and blocks, needless phis and jumps, and the ranges of phis."""

from __future__ import annotations

from vliwsched.codegen.words.flow import reverse_postorder
from vliwsched.codegen.words.graph import Graph, floating_below, remove_edge
from vliwsched.codegen.words.node import ANY, INT_MAX, Block, Node, Range
from vliwsched.codegen.words.ranges import intersection, make_range, range_of, trailing_zeros, union

_ROUNDS = 8
"""Bounds the time of simplifying and of widening; stopping early is safe. By judgement."""
_LOWS = (0, -128, -32768, ANY.low)
_HIGHS = (0, 1, 127, 255, 32767, 65535, INT_MAX)
"""The steps by which a phi's range widens: the limits of C's integer types."""


def tidy(graph: Graph) -> None:
    """Simplify until little is left to gain; the graph is valid after every round."""
    for _ in range(_ROUNDS):
        _fold_exits(graph)
        _remove_unreachable(graph)
        changed = _remove_needless_phis(graph) | _merge_blocks(graph)
        remove_dead(graph)
        graph.rebuild()
        if not changed and not any(_fixed_successor(block) for block in graph.blocks):
            break
    remove_dead(graph)


def remove_dead(graph: Graph) -> None:
    """Drop the phis and loads on which no effect depends, such as unused high halves."""
    pending = [node for node in graph.pinned() if _has_effect(node)]
    live = set(pending)
    while pending:
        for arg in pending.pop().args:
            if arg not in live:
                live.add(arg)
                pending.append(arg)
    for block in graph.blocks:
        block.phis = [node for node in block.phis if node in live]
        block.body = [node for node in block.body if node in live]


def _has_effect(node: Node) -> bool:
    if node.op == "load":
        return bool(node.attribute.alias_info.volatile)
    return node.op not in ("phi", "argument", "result")


def _fixed_successor(block: Block) -> Block | None:
    selector = block.exit.args[0].value if block.exit.op in ("branch", "table") else None
    if selector is None:
        return None
    if block.exit.op == "branch":
        return block.successors[selector == 0]
    table = block.exit.attribute
    return block.successors[int(table[selector]) if 0 <= selector < len(table) else 0]


def _fold_exits(graph: Graph) -> None:
    for block in graph.blocks:
        if target := _fixed_successor(block):
            for other in block.successors:
                if other is not target:
                    remove_edge(block, other)
            block.exit.op, block.exit.args, block.successors = "jump", [], [target]


def _remove_unreachable(graph: Graph) -> None:
    order = reverse_postorder(graph.blocks[0], lambda block: block.successors)
    reached = set(order)
    for block in graph.blocks:
        if block not in reached:
            for target in block.successors:
                remove_edge(block, target)
    graph.blocks = order


def _resolved(node: Node) -> Node:
    while node.op == "copy":
        node = node.args[0]
    return node


def _remove_needless_phis(graph: Graph) -> bool:
    """A phi is needless if it has one value besides itself, or repeats another phi."""
    changed = False
    for block in graph.blocks:
        seen: dict[tuple[Node | None, ...], Node] = {}
        for phi in block.phis:
            args = tuple(None if arg is phi else arg for arg in map(_resolved, phi.args))
            values = {arg for arg in args if arg}
            same = values.pop() if len(values) == 1 else seen.setdefault(args, phi)
            if same is not phi:
                phi.become(same)
                changed = True
        block.phis = [phi for phi in block.phis if phi.block]
    return changed


def absorb(block: Block, other: Block) -> None:
    """Move the body of `other` to the end of `block`."""
    for node in other.body:
        node.block = block
    block.body += other.body
    other.merged_into = block


def _merge_blocks(graph: Graph) -> bool:
    for block in graph.blocks:
        while not block.merged_into and block.exit.op == "jump":
            (target,) = block.successors
            if len(target.predecessors) > 1 or target.phis:
                break
            absorb(block, target)
            block.exit, block.successors = target.exit, target.successors
            block.exit.block = block
            for successor in block.successors:
                successor.predecessors[successor.predecessors.index(target)] = block
    count = len(graph.blocks)
    graph.blocks = [block for block in graph.blocks if not block.merged_into]
    return len(graph.blocks) < count


def narrow_phis(graph: Graph) -> None:
    """Find the phis' ranges: assume the least, and widen in steps until nothing changes."""
    phis = [phi for block in graph.blocks for phi in block.phis]
    order: list[Node] = []
    placed: set[Node] = set()
    for phi in phis:
        below = floating_below(phi.args, placed.__contains__)
        placed.update(below)
        order += [*below, phi]
    found: dict[Node, Range | None] = dict.fromkeys(order)
    sweeps, changed = 0, True
    while changed:
        sweeps, changed = sweeps + 1, False
        for node in order:
            known = [r for arg in node.args if (r := found.get(arg, arg.range))]
            if node.op == "phi" and known:
                new = _joined(node, found[node], known, sweeps)
            elif node.op != "phi" and len(known) == len(node.args):
                new = range_of(node.op, known, node.attribute) if known else node.range
            else:
                continue
            changed |= new != found[node]
            found[node] = new
    for block in graph.blocks:
        for phi in block.phis:
            phi.range = intersection(found[phi] or ANY, phi.range)
            if phi.range.low == phi.range.high:
                phi.become(graph.build.const(phi.range.low))
        block.phis = [phi for phi in block.phis if phi.block]
    graph.rebuild(thorough=True)


def _joined(phi: Node, old: Range | None, incoming: list[Range], sweeps: int) -> Range:
    if sweeps > 4 * _ROUNDS:
        return phi.range
    new = old or incoming[0]
    for other in incoming:
        new = union(new, other)
    if old and new != old and sweeps > 2:
        low = next(low for low in _LOWS if low <= new.low)
        high = next(high for high in _HIGHS if high >= new.high)
        new = make_range(low, high, -1 << trailing_zeros(new.bits))
    new = intersection(new, phi.range)
    return union(old, new) if old else new
