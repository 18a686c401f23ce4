"""Which blocks of a file other code can reach."""

from __future__ import annotations

from collections.abc import Collection

from vliwsched.program.model import Function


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
