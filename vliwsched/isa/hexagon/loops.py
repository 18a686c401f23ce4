"""Hexagon's part in software pipelining."""

from __future__ import annotations

from vliwsched.isa.loops import LoopHelper
from vliwsched.program.operation import Op


class HexagonLoopHelper(LoopHelper):
    """Duplexes and compounds exist only for some registers, so a schedule cannot count on them."""

    def stand_in(self, op: Op, renamed: bool) -> Op:
        detail = op.detail._replace(group="", compound="") if renamed else op.detail
        return op.but(writes=(), fresh=(), detail=detail)
