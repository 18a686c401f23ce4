"""Control flow between the blocks of a function."""

from __future__ import annotations

from collections.abc import Collection

from vliwsched.program.model import Function


class Flow:
    """The edges between a function's blocks, which are named by their index."""

    def __init__(self, function: Function) -> None:
        blocks = self.blocks = list(function.blocks)
        self.index = {label: i for i, block in enumerate(blocks) for label in block.labels}
        self.successors: list[list[int]] = []
        self.predecessors: list[list[int]] = [[] for _ in blocks]
        self.falls: list[bool] = []
        """Whether control may go on to the next block, after a call too."""
        self.calls: list[bool] = []
        """Whether unknown code runs before the next block does."""
        self.leaves: list[bool] = []
        """Whether control may leave for good: a return, a jump elsewhere, the end of the text."""
        taken = [i for i, block in enumerate(blocks) if block.address_taken]
        for i, block in enumerate(blocks):
            targets: list[int] = []
            falls, calls, leaves = True, block.opaque, False
            for op in block.branches:
                assert op.branch is not None
                kind, target, conditional, _ = op.branch
                if kind == "call":
                    calls = True
                    continue
                if kind == "jump" and target in self.index:
                    targets.append(self.index[target])
                else:
                    leaves = True
                    if kind == "indirect":
                        targets += taken
                falls = falls and conditional
            if block.opaque:
                targets += taken
            if falls and (i + 1 == len(blocks) or blocks[i + 1].detached):
                falls, leaves = False, True
            if falls:
                targets.append(i + 1)
            self.successors.append(list(dict.fromkeys(targets)))
            self.falls.append(falls)
            self.calls.append(calls)
            self.leaves.append(leaves)
            for successor in self.successors[i]:
                self.predecessors[successor].append(i)

    def depths(self) -> list[int]:
        """Estimate each block's loop depth from the backward jumps that span it."""
        steps = [0] * (len(self.successors) + 1)
        for head, sources in enumerate(self.predecessors):
            last = max(sources, default=-1)
            if last >= head:
                steps[head] += 1
                steps[last + 1] -= 1
        depth, depths = 0, []
        for step in steps[:-1]:
            depth += step
            depths.append(depth)
        return depths


def mark_entries(
    functions: list[Function], exported: Collection[str], mentioned: Collection[str]
) -> None:
    """Set `Block.entered` and `Block.address_taken` on a file just read.

    ``mentioned`` holds the symbols that data, or an operand that is no branch target, names.
    """
    owner = {label: f for f in functions for block in f.blocks for label in block.labels}
    foreign = set(exported)
    for function in functions:
        for block in function.blocks:
            for op in block.branches:
                assert op.branch is not None
                target = op.branch.target
                if target in owner and (op.branch.kind == "call" or owner[target] is not function):
                    foreign.add(target)
    for function in functions:
        jumps = any(
            op.branch and op.branch.kind == "indirect"
            for block in function.blocks
            for op in block.branches
        )
        for i, block in enumerate(function.blocks):
            block.address_taken = any(label in mentioned for label in block.labels)
            block.entered = (
                i == 0
                or any(label in foreign for label in block.labels)
                or (block.address_taken and not jumps)
            )
