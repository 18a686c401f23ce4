"""What every pass is told."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Machine
from vliwsched.program.model import Program
from vliwsched.timing.model import Timing

if TYPE_CHECKING:
    from vliwsched.isa.rewriter import Rewriter


@dataclass(frozen=True)
class Context:
    """The file, the machine and the user's options."""

    dialect: Dialect
    program: Program
    """As it was read."""
    level: int = 1
    algorithm: str = "auto"
    effort: str = "normal"
    strict_memory: bool = False

    @property
    def may_grow(self) -> bool:
        """Whether passes may spend code size, and cycles on rare paths."""
        return self.level >= 3

    @property
    def machine(self) -> Machine:
        """The machine to schedule for."""
        return self.dialect.machine

    @property
    def timing(self) -> Timing:
        """The machine's latencies and reservations."""
        return self.dialect.timing

    @property
    def rewriter(self) -> Rewriter:
        """What makes and changes operations in this file."""
        return self.dialect.rewriter(self.program)

    @property
    def stack_pointer(self) -> str:
        """The register that bounds the stack frame, or "" if none does."""
        registers = self.dialect.stack_registers
        return registers[0] if registers and not self.program.fragment else ""
