"""The checker's own control-flow graph.

Its nodes are a function's blocks, by index, and one more: the *hub*. Every indirect jump goes to
the hub, and the hub to every block whose address is taken, so m such jumps and n such blocks make
m + n edges.
"""

from __future__ import annotations

from collections.abc import Iterator

from vliwsched.program.model import Block, Function
from vliwsched.program.operation import Op


class Flow:
    """Where control may go from each block."""

    def __init__(self, function: Function) -> None:
        self.function = function
        blocks = function.blocks
        self.hub = len(blocks)
        self.index = {label: i for i, block in enumerate(blocks) for label in block.labels}
        self.taken = [i for i, block in enumerate(blocks) if block.address_taken]
        self.pinned = [i for i in self.taken if blocks[i].frozen and _starts_with_access(blocks[i])]
        """The blocks whose first access a table in data may name, to catch its faults."""
        self.handovers: list[tuple[int, Op | None]] = []
        """Each branch to other code, with its block; None for running off the end of the code."""
        self.calls = {i for i, block in enumerate(blocks) if block.opaque}
        """The blocks after which unknown code runs, and may come back."""
        self.falls: set[int] = set()
        """The blocks that the next one may follow."""
        self.successors = [list(dict.fromkeys(self._connect(i))) for i in range(self.hub)]
        self.successors.append(self.taken)
        self.hands_over = self.calls.union(i for i, _ in self.handovers)
        """The blocks after which other code may get control."""
        self.predecessors: list[list[int]] = [[] for _ in self.successors]
        for i, successors in enumerate(self.successors):
            for j in successors:
                self.predecessors[j].append(i)

    def _connect(self, i: int) -> Iterator[int]:
        """Yield the successors of a block, and note its other ways out."""
        blocks = self.function.blocks
        goes_on = True
        for op in blocks[i].branches:
            branch = op.branch
            assert branch is not None
            if branch.kind == "jump" and branch.target in self.index:
                yield self.index[branch.target]
            else:
                self.handovers.append((i, op))
            if branch.kind == "call":
                self.calls.add(i)
            elif not branch.conditional:
                goes_on = False
            if branch.kind == "indirect" and self.taken:
                yield self.hub
        if blocks[i].opaque and self.taken:
            yield self.hub
        if goes_on and i + 1 < self.hub and not blocks[i + 1].detached:
            self.falls.add(i)
            yield i + 1
        elif goes_on:
            self.handovers.append((i, None))

    def blocks_after(self, i: int) -> list[int]:
        """List the successors of a block, with those of the hub in its place."""
        return [k for j in self.successors[i] for k in (self.taken if j == self.hub else (j,))]


def _starts_with_access(block: Block) -> bool:
    return not block.opaque and any(op.access for bundle in block.bundles[:1] for op in bundle)
