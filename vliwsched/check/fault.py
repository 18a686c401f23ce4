"""What the checker reports."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.program.model import Block
from vliwsched.program.operation import Op
from vliwsched.support.positions import LineNumber


class Fault(NamedTuple):
    """A broken rule, at a line of the scheduled text."""

    line: LineNumber
    message: str


def quote(op: Op) -> str:
    """Name an operation in a message."""
    return f"'{op}'"


def cite(op: Op) -> str:
    """Name an operation that is not at the message's own line."""
    return f"'{op}' (line {op.line})" if op.line else quote(op)


def place(block: Block) -> str:
    """Name a block in a message."""
    return block.labels[0] if block.labels else f"the block at line {block.line}"
