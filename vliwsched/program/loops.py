"""Find the innermost loops of a function."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.program.flow import Flow
from vliwsched.program.model import Function


class Loop(NamedTuple):
    """A loop that holds no other."""

    blocks: tuple[int, ...]
    """The header, then the others; for a `simple` loop, in the order in which they run."""
    simple: bool
    """Every iteration takes the same way through it, unless it leaves."""

    @property
    def header(self) -> int:
        """The only block that is reached from outside."""
        return self.blocks[0]


def innermost_loops(function: Function, flow: Flow) -> list[Loop]:
    """List the innermost loops that have a single entry, in the order of their headers."""
    latches = _back_edges(function, flow)
    loops = []
    for header in sorted(latches):
        members = {header}
        pending = list(latches[header])
        while pending:
            i = pending.pop()
            if i not in members:
                block = function.blocks[i]
                if i in latches or block.entered or not flow.predecessors[i]:
                    break
                members.add(i)
                pending += flow.predecessors[i]
        else:
            loops.append(_ordered(header, members, flow))
    return loops


def _back_edges(function: Function, flow: Flow) -> dict[int, list[int]]:
    """Map each block that a depth-first walk comes back to, to the blocks that go there."""
    latches: dict[int, list[int]] = {}
    seen: set[int] = set()
    for root, block in enumerate(function.blocks):
        if root in seen or not (root == 0 or block.entered):
            continue
        seen.add(root)
        active = {root}
        stack = [(root, iter(flow.successors[root]))]
        while stack:
            i, successors = stack[-1]
            j = next(successors, None)
            if j is None:
                active.remove(stack.pop()[0])
            elif j in active:
                latches.setdefault(j, []).append(i)
            elif j not in seen:
                seen.add(j)
                active.add(j)
                stack.append((j, iter(flow.successors[j])))
    return latches


def _ordered(header: int, members: set[int], flow: Flow) -> Loop:
    order = [header]
    while True:
        inside = [j for j in flow.successors[order[-1]] if j in members]
        if len(inside) != 1:
            return Loop((header, *sorted(members - {header})), False)
        if inside[0] == header:
            return Loop(tuple(order), True)
        order.append(inside[0])
