"""What rewriting must know of VEX's comments, labels and directives."""

from __future__ import annotations

import re

from vliwsched.isa.rewriting import SemanticRewriter
from vliwsched.isa.vex.opcodes import SHORT_IMMEDIATES
from vliwsched.isa.vex.operations import operands_of
from vliwsched.program.operation import NO_ALIAS_INFO, Op
from vliwsched.semantics.linear import signed

_QUIET_LINE = re.compile(r"\s*(?:[\w.$?]+::?\s*)*(?:\.(?:trace|comment|equ|loc)\b.*|#.*|//.*)?")
_ANNOTATION = re.compile(r"^[ \t]*\.(?:call|return)\b.*\n", re.MULTILINE)


class VexRewriter(SemanticRewriter):
    """The `Rewriter` of VEX."""

    label_prefix = "L?"

    def can_displace_freely(self, op: Op, delta: int) -> bool:
        """An access takes any offset, so it need not be spelt to see whether that is long."""
        address = operands_of(op).address
        if not (delta and address and op.access) or self.is_pinned(op):
            return super().can_displace_freely(op, delta)
        return op.words > 1 or signed(address.constant + delta) in SHORT_IMMEDIATES

    def duplicate(self, op: Op) -> Op | None:
        """Keep only the directive that describes a call or a return, and alias information."""
        before = "".join(_ANNOTATION.findall(op.before))
        comment = "\n" if op.alias_info == NO_ALIAS_INFO else op.comment
        return None if self.is_pinned(op) else op.placed(op.alias_info, op.line, before, comment)

    def remains(self, op: Op) -> str:
        """Its comments and directives, but for those that describe it."""
        comment = op.comment if op.comment.strip() and op.alias_info == NO_ALIAS_INFO else ""
        return _ANNOTATION.sub("", op.before) + comment

    def is_plain(self, head: str) -> bool:
        """Labels, line comments and notes."""
        return all(map(_QUIET_LINE.fullmatch, head.splitlines()))
