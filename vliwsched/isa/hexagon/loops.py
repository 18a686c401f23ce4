"""Hexagon's part in software pipelining."""

from __future__ import annotations

from collections.abc import Hashable

from vliwsched.isa.loops import LoopHelper
from vliwsched.program.operation import Op


class HexagonLoopHelper(LoopHelper):
    """Duplexes and compounds exist only for some registers, so a schedule cannot count on them."""

    def stand_in(self, op: Op, renamed: bool) -> Op:
        detail = op.detail._replace(group="", compound="") if renamed else op.detail
        return op.but(writes=(), bypassed=(), detail=detail)

    def shape(self, stand_in: Op) -> Hashable:
        op, detail = stand_in, stand_in.detail
        encoding = detail.group, detail.compound, bool(detail.new_value), detail.distance
        return op.kind, op.branch and op.opcode, op.words, op.guard is None, encoding
