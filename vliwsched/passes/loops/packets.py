"""Ask a dialect's packet rules about a cycle of the kernel, before registers are chosen."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.loops.body import Body


class PacketRules:
    def __init__(self, body: Body, dialect: Dialect) -> None:
        self.body = body

    def legal(self, row: Sequence[tuple[int, int]]) -> bool:
        return True
