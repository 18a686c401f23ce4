"""Drop loads whose value a block already has. Unrolling and splitting into words make them."""

from __future__ import annotations

from vliwsched.analysis.alias import promised_apart
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.induction import peel
from vliwsched.codegen.words.node import Access, Node, wrap

_MOST_REMEMBERED = 16
"""A value from further back would hold a register for too long. By judgement."""

Place = tuple[Node, int, int]
"""A base, an offset and a size."""


def reuse_loads(graph: Graph) -> None:
    """Replace a load by an earlier load or store of the same bytes, if no store came between."""
    build = graph.build
    for block in graph.blocks:
        known: dict[Place, tuple[Node, Access]] = {}
        for node in block.body:
            if node.op not in ("load", "store") or node.attribute.alias_info.volatile:
                known = {}
                continue
            access, build.origin = node.attribute, node.origin
            place = (*peel(build, node.args[0]), access.size)
            if node.op == "store":
                known = {at: old for at, old in known.items() if _apart(at, old[1], place, access)}
                known[place] = node.args[1], access
            elif place in known:
                node.become(build.extend(known[place][0], 8 * access.size, access.signed))
            elif not access.dismissible:  # Its alias information may hold only where it was.
                known[place] = node, access
            if len(known) > _MOST_REMEMBERED:
                del known[next(iter(known))]
        block.body = [node for node in block.body if node.block]


def _apart(a: Place, first: Access, b: Place, second: Access) -> bool:
    if a[0] is b[0]:
        return not -a[2] < wrap(a[1] - b[1]) < b[2]
    return promised_apart(first.alias_info, second.alias_info)
