"""What every pass is told."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from vliwsched.analysis.dependences import Setting
from vliwsched.analysis.flow import Flow
from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Machine
from vliwsched.timing.stalls import Outside, Stalls

if TYPE_CHECKING:
    from vliwsched.isa.rewriter import Rewriter


@dataclass(frozen=True)
class Context(Setting):
    """The file, the machine and the user's options."""

    dialect: Dialect
    level: int = 1
    algorithm: str = "auto"
    effort: str = "normal"

    @property
    def may_grow(self) -> bool:
        """Whether passes may spend code size, and cycles on rare paths."""
        return self.level >= 3

    @property
    def machine(self) -> Machine:
        """The machine to schedule for."""
        return self.dialect.machine

    @property
    def rewriter(self) -> Rewriter:
        """What makes and changes operations in this file."""
        return self.dialect.rewriter(self.program)

    @cached_property
    def outside(self) -> Outside:
        """What may be in flight where a function gets control, on a machine that interlocks."""
        timing, settled = self.timing, self.dialect.stack_registers
        flows = () if timing.exposed else map(Flow, self.program.functions)
        left = [arrival for flow in flows for arrival in Stalls(flow, timing).handed_over(settled)]
        distinct = {(a.producer.text, a.register, a.age): a for a in left}
        return Outside(list(distinct.values()), settled)
