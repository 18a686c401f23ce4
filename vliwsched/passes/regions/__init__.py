"""-O2: rename registers and move operations between blocks, so that no path gets longer."""

from __future__ import annotations

from vliwsched.isa.rewriter import rewriter_for
from vliwsched.passes.context import Context
from vliwsched.passes.regions.cfg import Cfg
from vliwsched.passes.regions.conversion import convert_branches
from vliwsched.passes.regions.duplication import duplicate_tails
from vliwsched.passes.regions.joins import hoist_from_joins
from vliwsched.passes.regions.jumps import tidy_jumps
from vliwsched.passes.regions.selection import schedule_traces
from vliwsched.program.flow import Flow
from vliwsched.program.loops import innermost_loops
from vliwsched.program.model import Function


def improve(function: Function, context: Context, before: Function | None = None) -> Function:
    """Return a valid function, given one whose blocks are scheduled.

    Below -O3 no block gets longer than it is in ``before``, which has the same blocks, together
    with those that are merged into it.
    """
    if (
        function.rigid
        or not rewriter_for(context.dialect, context.program).convention.abi.registers
    ):
        return function
    cfg = Cfg(function, context, before or function)
    tidy_jumps(cfg)
    kept = _loops_to_pipeline(function, cfg) if context.level >= 3 else set()
    convert_branches(cfg, kept)
    duplicate_tails(cfg, kept, 32 + sum(map(cfg.size, cfg.order())) // 4)
    tidy_jumps(cfg)
    schedule_traces(cfg, kept, cfg.order())
    schedule_traces(cfg, kept, hoist_from_joins(cfg, kept))
    tidy_jumps(cfg)
    return cfg.function() if cfg.mark() else function


def _loops_to_pipeline(function: Function, cfg: Cfg) -> set[int]:
    """The blocks of the innermost loops that call nothing."""
    flow = Flow(function)
    loops = innermost_loops(function, flow)
    return {i for loop in loops if not any(flow.calls[i] for i in loop.blocks) for i in loop.blocks}
