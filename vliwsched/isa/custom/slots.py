"""Follow the branches that have issued, as a file is read, to the bundles where they land."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from vliwsched.isa.custom.model import InstructionSet
from vliwsched.isa.custom.times import may_fill
from vliwsched.program.model import Block, Bundle
from vliwsched.program.operation import Guard, Op

OVERLAP: Final = "a branch lies in another's delay slots"


@dataclass(slots=True)
class _Pending:
    op: Op
    left: int
    """The bundles until it lands."""
    block: Block
    """Where it issued."""
    guard: Guard | None
    """Its guard, until that register is written."""
    lost: bool = False
    """Its delay slots go on past the end of a block, so it lands in none."""


class Branches:
    """The branches that are on their way. A method that returns a text cannot model the code."""

    def __init__(self, isa: InstructionSet) -> None:
        self._isa = isa
        self._flying: list[_Pending] = []

    @property
    def pending(self) -> bool:
        """Whether a branch will land in the open block, or in the next."""
        return any(not each.lost for each in self._flying)

    def advance(self, bundle: Bundle, block: Block) -> str | None:
        """Take the branches with delay slots out of a cycle's bundle, and put in those that land.

        A branch may lie in another's slots if at most one of them is taken. Both blocks then stay.
        """
        why = None
        for each in self._flying:
            each.left -= 1
            if each.lost:
                why = _interrupted(each.op)
            for op in bundle:
                if op.branch and not (
                    each.guard and op.guard == (each.guard[0], not each.guard[1])
                ):
                    why = f"{OVERLAP} on line {op.line}, and both may be taken"
                elif op.branch and (each.op.branch or op.branch).kind == "call":
                    why = f"{OVERLAP} on line {op.line}, which is a call"
                elif op.branch and op.delay <= each.left:
                    why = f"{OVERLAP} on line {op.line}, and lands no later"
                elif not may_fill(op, each.op, self._isa):
                    why = f"'{op}' on line {op.line} cannot fill a delay slot of '{each.op}'"
        self._flying += [_Pending(op, op.delay, block, op.guard) for op in bundle if op.delay]
        written = {name for op in bundle for name in op.writes}
        for each in self._flying:
            if each.guard and each.guard.register in written:
                each.guard = None
            if each.block is not block and not each.lost:
                block.frozen = block.frozen or OVERLAP
                each.block.frozen = each.block.frozen or OVERLAP
        landing = [each.op for each in self._flying if not (each.left or each.lost)]
        bundle[:] = [op for op in bundle if not op.delay] + landing
        self._flying = [each for each in self._flying if each.left]
        return why

    def interrupt(self, block: Block | None) -> str | None:
        """Note that something other than a landing ends ``block``, which keeps the branches."""
        why = None
        for each in self._flying:
            if not each.lost and block is not None:
                why, each.lost = _interrupted(each.op), True
                block.bundles.append([each.op])
        return why


def _interrupted(branch: Op) -> str:
    what = "a label, a directive or the end of the code"
    return f"{what} lies in the delay slots of '{branch}' on line {branch.line}"
