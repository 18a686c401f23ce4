"""What every pass is told."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from vliwsched.analysis.dependences import Setting
from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Machine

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
