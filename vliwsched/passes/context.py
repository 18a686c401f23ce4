"""What every pass is told."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from vliwsched.analysis.dependences import Setting
from vliwsched.analysis.flow import Flow
from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Machine
from vliwsched.program.model import Program
from vliwsched.timing.stalls import Outside, Stalls

if TYPE_CHECKING:
    from vliwsched.isa.rewriter import Rewriter


class Context(Setting):
    """The file, the machine and the user's options."""

    def __init__(
        self,
        dialect: Dialect,
        program: Program,
        level: int = 1,
        algorithm: str = "auto",
        effort: str = "normal",
        *,
        strict_memory: bool = False,
        reports: bool = True,
    ) -> None:
        super().__init__(dialect.timing, program, strict_memory)
        self.dialect = dialect
        self.level = level
        self.algorithm = algorithm
        self.effort = effort
        self.reports = reports
        """Whether bounds and cycles are wanted beside the code, which is the same without."""
        self.may_grow = level >= 3
        """Whether passes may spend code size, and cycles on rare paths."""

    def __reduce__(self) -> tuple[object, ...]:
        """A worker that is not forked gets it as a pickle."""
        make = partial(Context, strict_memory=self.strict_memory, reports=self.reports)
        return make, (self.dialect, self.program, self.level, self.algorithm, self.effort)

    def at_level(self, level: int) -> Context:
        """Return the same but for the level."""
        same = self.dialect, self.program, level, self.algorithm, self.effort
        return Context(*same, strict_memory=self.strict_memory, reports=self.reports)

    @property
    def machine(self) -> Machine:
        """The machine to schedule for."""
        return self.dialect.machine

    @property
    def rewriter(self) -> Rewriter:
        """What makes and changes operations in this file."""
        return self.dialect.rewriter(self.program)

    _cached_outside: Outside | None = None

    @property
    def outside(self) -> Outside:
        """What may be in flight where a function gets control, on a machine that interlocks."""
        if self._cached_outside is None:
            timing, settled = self.timing, self.dialect.stack_registers
            flows = () if timing.exposed else map(Flow, self.program.functions)
            left = [
                arrival for flow in flows for arrival in Stalls(flow, timing).handed_over(settled)
            ]
            distinct = {(a.producer.text, a.register, a.age): a for a in left}
            self._cached_outside = Outside(list(distinct.values()), settled)
        return self._cached_outside
