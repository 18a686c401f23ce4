"""-O2: rename registers and move operations between blocks, so that no path gets longer."""

from __future__ import annotations

from vliwsched.passes.context import Context
from vliwsched.passes.regions.cfg import Cfg
from vliwsched.passes.regions.conversion import convert_branches
from vliwsched.passes.regions.duplication import duplicate_tails
from vliwsched.passes.regions.jumps import tidy_jumps
from vliwsched.passes.regions.selection import schedule_traces
from vliwsched.program.loops import innermost_loops
from vliwsched.program.model import Function


def improve(function: Function, context: Context) -> Function:
    """Return a valid function, given one whose blocks are scheduled."""
    if function.rigid or not function.blocks:
        return function
    cfg = Cfg(function, context)
    if not cfg.registers.mask(cfg.rewriter.convention.abi.registers):
        return function
    lenient: set[int] = set()
    kept: set[int] = set()
    if context.level >= 3:
        for loop in innermost_loops(function, cfg):
            if not any(cfg.calls[i] for i in loop.blocks):
                lenient.update(loop.blocks)
    tidy_jumps(cfg)
    convert_branches(cfg, lenient)
    duplicate_tails(cfg, kept, 32 + sum(map(cfg.size, cfg.order())) // 4)
    tidy_jumps(cfg)
    schedule_traces(cfg, kept)
    tidy_jumps(cfg)
    return cfg.function() if cfg.mark() else function
