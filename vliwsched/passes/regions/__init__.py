"""-O2: rename registers and move operations between blocks, so that no path gets longer."""

from __future__ import annotations

from vliwsched.isa.rewriter import rewriter_for
from vliwsched.passes.context import Context
from vliwsched.passes.regions.cfg import Cfg
from vliwsched.passes.regions.conversion import convert_branches
from vliwsched.passes.regions.duplication import duplicate_tails, part_dual_jumps
from vliwsched.passes.regions.joins import hoist_from_joins
from vliwsched.passes.regions.jumps import tidy_jumps
from vliwsched.passes.regions.selection import schedule_traces
from vliwsched.program.model import Function

MAX_LAYOUTS = 3
"""How often to try, sparing the blocks whose branches came to lie out of reach."""


def improve(function: Function, context: Context, before: Function | None = None) -> Function:
    """Return a valid function, given one whose blocks are scheduled.

    Below -O3 no block gets longer than it is in ``before``, the function at -O0, together
    with those that are merged into it.
    """
    if (
        function.rigid
        or not rewriter_for(context.dialect, context.program).convention.abi.registers
    ):
        return function
    spared: set[int] = set()
    for _ in range(MAX_LAYOUTS):
        cfg = Cfg(function, context, before or function)
        cfg.spare(spared)
        _transform(cfg)
        if not cfg.mark():
            break
        result = cfg.function()
        lines = {fault.line for fault in context.dialect.layout_faults(result)}
        if not lines:
            return result
        spared |= {
            i for i, b in enumerate(function.blocks) if any(op.line in lines for op in b.ops)
        }
    return function


def _transform(cfg: Cfg) -> None:
    tidy_jumps(cfg)
    convert_branches(cfg, set())
    duplicate_tails(cfg, 32 + cfg.operations // 4)
    tidy_jumps(cfg)
    part_dual_jumps(cfg)
    schedule_traces(cfg, cfg.order())
    schedule_traces(cfg, hoist_from_joins(cfg))
    tidy_jumps(cfg)
