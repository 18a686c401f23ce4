"""Prove that a schedule obeys the machine and means what its input meant.

Nothing here trusts, or imports, the code that made the schedule.
"""

from __future__ import annotations

from vliwsched.check.blocks import block_fault, differing_block, same_shape
from vliwsched.check.fault import Fault
from vliwsched.check.machine import bundle_faults
from vliwsched.check.setting import Setting
from vliwsched.check.timing import timing_faults
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Function, Program

__all__ = ["Fault", "check_function", "check_program"]


def check_function(
    original: Function,
    scheduled: Function,
    dialect: Dialect,
    program: Program,
    *,
    strict_memory: bool = False,
) -> list[Fault]:
    """List the rules that ``scheduled`` breaks. ``program`` is the file of ``original``."""
    faults = bundle_faults(scheduled, dialect) + timing_faults(scheduled, dialect)
    setting = Setting(original, dialect, program, strict_memory)
    if not same_shape(original, scheduled):
        return [*faults, Fault(scheduled.blocks[0].line, "the blocks differ from the original's")]
    i = differing_block(setting, scheduled)
    if i is not None and (fault := block_fault(setting, i, scheduled.blocks[i])):
        faults.append(fault)
    return sorted(faults)


def check_program(
    original: Program, scheduled: Program, dialect: Dialect, *, strict_memory: bool = False
) -> list[Fault]:
    """List the rules that a whole file breaks."""
    if [f.name for f in original.functions] != [f.name for f in scheduled.functions]:
        return [Fault(1, "the functions differ from the original's")]
    faults = []
    for old, new in zip(original.functions, scheduled.functions, strict=True):
        faults += check_function(old, new, dialect, original, strict_memory=strict_memory)
    return faults
