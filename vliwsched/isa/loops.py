"""What software pipelining asks of an instruction set, beyond its `Rewriter`."""

from __future__ import annotations

import importlib
from collections.abc import Hashable
from importlib.util import find_spec

from vliwsched.isa.rewriter import Rewriter
from vliwsched.program.operation import Op


class LoopHelper:
    """The defaults suit an instruction set whose operations need the same on any registers."""

    def __init__(self, rewriter: Rewriter) -> None:
        self.rewriter = rewriter

    def stand_in(self, op: Op, renamed: bool) -> Op:
        """What to show `Dialect.demand` and `Dialect.broken_rule` before registers are chosen.

        It clashes with no other over a register. If it may be ``renamed``, it needs as much as
        ``op`` could on any registers.
        """
        return op

    def shape(self, stand_in: Op) -> Hashable:
        """A key that is equal for stand-ins which the packet rules cannot tell apart."""
        return stand_in


def loop_helper(rewriter: Rewriter) -> LoopHelper:
    """Return the helper for a rewriter's instruction set."""
    name = rewriter.dialect.machine.dialect
    module = f"vliwsched.isa.{name}.loops"
    kind = LoopHelper
    if find_spec(module):
        kind = getattr(importlib.import_module(module), f"{name.capitalize()}LoopHelper")
    return kind(rewriter)
