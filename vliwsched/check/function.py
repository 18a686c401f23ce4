"""Check one function against its original."""

from __future__ import annotations

from vliwsched.check.blocks import block_fault, differing_block, same_shape, with_paired_jumps
from vliwsched.check.fault import Fault
from vliwsched.check.flow import Flow
from vliwsched.check.frozen import frozen_fault
from vliwsched.check.labels import label_fault
from vliwsched.check.machine import bundle_faults
from vliwsched.check.setting import Setting
from vliwsched.check.slots import as_issued
from vliwsched.check.stores import store_faults
from vliwsched.check.timing import timing_faults
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Function, Program


def check_function(
    original: Function,
    scheduled: Function,
    dialect: Dialect,
    program: Program,
    *,
    strict_memory: bool = False,
) -> list[Fault]:
    """List the rules that ``scheduled`` breaks. ``program`` is the file of ``original``."""
    flow = Flow(scheduled)
    issued, faults = as_issued(scheduled, flow, dialect)
    faults += bundle_faults(original, scheduled, issued, dialect)
    faults += timing_faults(issued, flow, dialect) + store_faults(scheduled, dialect, program)
    if dialect.has_delay_slots or dialect.machine.exact_latencies:
        from vliwsched.check.old_values import stale_faults, with_history

        faults += stale_faults(scheduled, flow, dialect)
        if frozen := frozen_fault(original, scheduled):
            return sorted([*faults, frozen])
        original, scheduled = with_history(original, scheduled)
        flow = Flow(scheduled)
    elif dialect.pairs_branches and len(scheduled.blocks) < len(original.blocks):
        paired = with_paired_jumps(original, scheduled)
        if same_shape(paired, scheduled):
            setting = Setting(paired, dialect, program, strict_memory)
            if not _frozen_fault(setting, flow) and differing_block(setting, scheduled) is None:
                return sorted(faults)
    setting = Setting(original, dialect, program, strict_memory)
    fault = _meaning_fault(setting, scheduled, flow)
    if fault and setting.adopt_private_frame(scheduled):
        fault = _meaning_fault(setting, scheduled, flow)
    return sorted([*faults, fault] if fault else faults)


def _frozen_fault(setting: Setting, scheduled: Flow) -> Fault | None:
    fault = frozen_fault(setting.original, scheduled.function)
    return fault or label_fault(setting.flow, scheduled)


def _meaning_fault(setting: Setting, scheduled: Function, flow: Flow) -> Fault | None:
    """Compare block by block, and only if that fails by simulation."""
    original = setting.original
    if fault := _frozen_fault(setting, flow):
        return fault
    block = None
    if same_shape(original, scheduled):
        block = differing_block(setting, scheduled)
        if block is None:
            return None
    from vliwsched.check.simulation import simulation_fault

    fault = simulation_fault(setting, scheduled, flow)
    if fault and block is not None and _only_reordered(original, scheduled):
        return block_fault(setting, block, scheduled.blocks[block])
    return fault


def _only_reordered(original: Function, scheduled: Function) -> bool:
    """Whether each block has its own operations, so that a fault is best told within one."""
    return all(
        sorted(op.text for op in old.ops) == sorted(op.text for op in new.ops)
        for old, new in zip(original.blocks, scheduled.blocks, strict=True)
    )
