"""Translation validation: prove that a schedule obeys the machine and means what its input meant.

Nothing here trusts, or imports, the code that made the schedule.
"""

from __future__ import annotations

from vliwsched.check.blocks import block_fault, differing_block, same_shape
from vliwsched.check.fault import Fault
from vliwsched.check.flow import Flow
from vliwsched.check.labels import label_fault
from vliwsched.check.machine import bundle_faults
from vliwsched.check.setting import Setting
from vliwsched.check.stores import store_faults
from vliwsched.check.text import frozen_fault, text_fault
from vliwsched.check.timing import timing_faults
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Function, Program
from vliwsched.program.operation import NO_ALIAS_INFO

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
    flow = Flow(scheduled)
    faults = bundle_faults(original, scheduled, dialect) + timing_faults(scheduled, flow, dialect)
    faults += store_faults(scheduled, dialect, program)
    setting = Setting(original, dialect, program, strict_memory)
    fault = _meaning_fault(setting, scheduled, flow)
    if fault and setting.adopt_private_frame(scheduled):
        fault = _meaning_fault(setting, scheduled, flow)
    return sorted([*faults, fault] if fault else faults)


def _meaning_fault(setting: Setting, scheduled: Function, flow: Flow) -> Fault | None:
    """Compare block by block, and only if that fails by simulation."""
    original = setting.original
    if fault := frozen_fault(original, scheduled) or label_fault(setting.flow, flow):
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


def check_program(
    original: Program, scheduled: Program, dialect: Dialect, *, strict_memory: bool = False
) -> list[Fault]:
    """List the rules that a whole file breaks."""
    regrouped = _regroup(original, scheduled)
    if isinstance(regrouped, Fault):
        return [regrouped]
    scheduled = regrouped
    markers = dialect.machine.syntax.get("syntax", {}).get("comments", ())
    changed = text_fault(original, scheduled, [markers] if isinstance(markers, str) else markers)
    faults = [changed] if changed else []
    for old, new in zip(original.functions, scheduled.functions, strict=True):
        new = _with_alias_info(old, new)
        faults += check_function(old, new, dialect, original, strict_memory=strict_memory)
    return faults


def _regroup(original: Program, scheduled: Program) -> Program | Fault:
    """Divide the schedule's blocks into the original's functions.

    Where no directive marks functions, the reader guesses their ends from code that may be gone.
    """
    olds = original.functions
    owner = {label: n for n, f in enumerate(olds) for block in f.blocks for label in block.labels}
    functions: list[Function] = []
    for new in scheduled.functions:
        for i, block in enumerate(new.blocks):
            old = olds[len(functions)] if len(functions) < len(olds) else None
            named = old and old.name in old.blocks[0].labels
            inner = any(owner.get(label) == len(functions) - 1 for label in block.labels)
            if old and (old.name in block.labels if named else i == 0 and not inner):
                functions.append(old.with_blocks([block]))
            elif functions and (i > 0 or inner):
                functions[-1].blocks.append(block)
            else:
                instead = f"stands where the original has {old.name}" if old else "is new"
                return Fault(block.line, f"the function {new.name} {instead}")
    if len(functions) < len(olds):
        return Fault(1, f"the original's function {olds[len(functions)].name} is missing")
    return scheduled.with_functions(functions)


def _with_alias_info(original: Function, scheduled: Function) -> Function:
    """Give back to accesses the facts whose comments a schedule by another tool has dropped.

    A guess is safe here: an access matches the original's only if their facts are equal.
    """
    alias_info = {
        str(op): op.alias_info for op in original.operations() if op.alias_info != NO_ALIAS_INFO
    }
    if not alias_info or any(op.alias_info != NO_ALIAS_INFO for op in scheduled.operations()):
        return scheduled
    blocks = [
        block.with_bundles(
            [
                [op.but(alias_info=alias_info.get(str(op), NO_ALIAS_INFO)) for op in ops]
                for ops in block.bundles
            ]
        )
        for block in scheduled.blocks
    ]
    return scheduled.with_blocks(blocks)
