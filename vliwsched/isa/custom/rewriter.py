"""What rewriting must know of the comments, labels and directives of GNU-style text."""

from __future__ import annotations

import re

from vliwsched.isa.custom.model import Mark
from vliwsched.isa.custom.rewrites import FormRewriter
from vliwsched.program.model import Block
from vliwsched.program.operation import NO_ALIAS_INFO, Op


class DeclaredRewriter(FormRewriter):
    """The `Rewriter` of a declared instruction set."""

    def keeps(self, block: Block) -> bool:
        """Call-frame directives describe the frame from their place in the text on.

        Blocks that change the frame stay even without them, so that `-g` changes no schedule.
        """
        stack = self.dialect.stack_registers[0]
        described = any(isinstance(remark, Mark) and remark.is_frame for remark in block.remarks)
        return described or any(stack in op.writes for op in block.ops)

    def is_pinned(self, op: Op) -> bool:
        """A return address stays with its call."""
        return super().is_pinned(op) or self.dialect.sets_return_address(op)

    def duplicate(self, op: Op) -> Op | None:
        """Keep only the comment with its alias information."""
        comment = "\n" if op.alias_info == NO_ALIAS_INFO else op.comment
        return None if self.is_pinned(op) else op.placed(op.alias_info, op.line, "", comment)

    def remains(self, op: Op) -> str:
        """Its comments, but for one that describes it."""
        comment = op.comment if op.comment.strip() and op.alias_info == NO_ALIAS_INFO else ""
        return op.before + comment

    def is_plain(self, head: str) -> bool:
        """Labels, line comments, alignment and line numbers."""
        return all(map(self._quiet.fullmatch, head.splitlines()))

    _cached_quiet: re.Pattern[str] | None = None

    @property
    def _quiet(self) -> re.Pattern[str]:
        if self._cached_quiet is None:
            marks = "".join(f"|{re.escape(mark)}.*" for mark in self.dialect.syntax.comments)
            self._cached_quiet = re.compile(
                rf"\s*(?:[\w.$]+:\s*)*(?:\.(?:loc|p2align|balign|align)\b[^;]*{marks})?"
            )
        return self._cached_quiet
