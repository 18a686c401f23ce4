"""Give each floating node a block, after Click's global code motion.

A node may stand anywhere on the dominator path from its arguments down to its uses. It goes to
the block in the fewest loops, and among those to the one where the source had it, else the last.
"""

from __future__ import annotations

from vliwsched.codegen.words.flow import Flow
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.node import LITERALS, Block, Node


def place(graph: Graph, flow: Flow) -> dict[Node, Block]:
    """Return the block of each floating node but the literals, users before their arguments."""
    latest: dict[Node, Block] = {}

    def use(node: Node, block: Block) -> None:
        if node.block is None and node.op not in LITERALS:
            latest[node] = flow.common_dominator(latest.get(node, block), block)

    for block in graph.blocks:
        for phi in block.phis:
            for arg, source in zip(phi.args, block.predecessors, strict=True):
                use(arg, source)
        for node in (*block.body, block.exit):
            for arg in node.args:
                use(arg, block)
    floating = graph.floating()
    for node in floating:
        flow.earliest(node)
    placed = {}
    for node in reversed(floating):
        if node in latest:
            placed[node] = _best_block(node, latest[node], flow)
            for arg in node.args:
                use(arg, placed[node])
    return placed


def _best_block(node: Node, block: Block, flow: Flow) -> Block:
    home = node.origin.block
    while home and home.merged_into:
        home = home.merged_into
    first, best = flow.earliest(node), block
    stop = flow.index.get(home, len(flow.order)) if home else len(flow.order)
    while block is not first and (flow.depth(best) or flow.index[block] > stop):
        block = flow.dominator[block]
        if flow.depth(block) < flow.depth(best) + (block is home):
            best = block
    return best
