"""Shorten a recurrence whose chain of sums or exclusive ors runs across the loop's back edge.

A turn ends in ``x = late + early`` and the next begins with ``x + other``, on which `late` depends
again. If the two halves of x travel apart, ``early + other`` is ready before `late` is, and the
recurrence has one operation less. It costs one more in all, so it is for small loops.
"""

from __future__ import annotations

from vliwsched.codegen.words.flow import Flow, has_call
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import Block, Node


def retime_recurrences(graph: Graph, width: int) -> None:
    """Split such phis in the loops of one block that leave most issue slots empty."""
    for loop in Flow(graph).loops:
        block = loop.header
        if len(loop.blocks) == 1 and len(block.predecessors) == 2 and not has_call(loop):
            back = block.predecessors.index(block)
            if len(_within_turn(block, [phi.args[back] for phi in block.phis])) <= 4 * width:
                for phi in list(block.phis):
                    _split(graph, block, phi, back)
    graph.rebuild()


def _within_turn(block: Block, roots: list[Node]) -> list[Node]:
    """The nodes that ``roots`` are made of, through the block's loads and up to its phis."""
    found: dict[Node, None] = {}
    while roots:
        nodes = [*roots, *floating_below(roots)]
        nodes += [arg for node in nodes if node.block is None for arg in node.args]
        unseen = [node for node in dict.fromkeys(nodes) if node not in found]
        found.update(dict.fromkeys(unseen))
        roots = [node.args[0] for node in unseen if node.op == "load" and node.block is block]
    return [node for node in found if node.args]


def _split(graph: Graph, block: Block, phi: Node, back: int) -> None:
    following, build = phi.args[back], graph.build
    op = following.op
    if op not in ("add", "xor"):
        return
    for late, early in following.args, following.args[::-1]:
        users = [
            node for node in _within_turn(block, [late]) if node.block is None and phi in node.args
        ]
        if len(users) != 1 or users[0].op != op or users[0] in _within_turn(block, [early]):
            continue
        if users[0] is late:
            continue
        other = users[0].args[users[0].args[0] is phi]
        if phi in _within_turn(block, [other]):
            continue
        build.origin = users[0].origin
        start, zero = phi.args[1 - back], build.const(0)
        slow = graph.new_phi(block, [late, start] if back == 0 else [start, late])
        fast = graph.new_phi(block, [early, zero] if back == 0 else [zero, early])
        users[0].become(build(op, build(op, fast, other), slow))
        phi.become(build(op, slow, fast))
        block.phis.remove(phi)
        build.forget()
        return
