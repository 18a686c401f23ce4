"""The parts of ``-O2`` that run before and after pipelining."""

from __future__ import annotations

from dataclasses import replace

from vliwsched.passes.context import Context
from vliwsched.passes.loops.splice import KERNEL, PROLOGUE
from vliwsched.passes.regions import improve
from vliwsched.passes.regions.cfg import Cfg
from vliwsched.passes.regions.conversion import convert_branches
from vliwsched.passes.regions.jumps import tidy_jumps
from vliwsched.program.flow import Flow
from vliwsched.program.loops import innermost_loops
from vliwsched.program.model import Function

_SHIELD = "a pipelined loop"


def straighten_loops(function: Function, context: Context) -> Function:
    """Turn the branches inside innermost loops into selects or guards, where they allow it.

    The rest of ``-O2`` waits: it would move the code after a loop into it.
    """
    flow = Flow(function)
    branching = {
        i
        for loop in innermost_loops(function, flow)
        if not loop.simple and not any(flow.calls[i] for i in loop.blocks)
        for i in loop.blocks
    }
    if function.rigid or not branching:
        return function
    cfg = Cfg(function, context, function)
    if not cfg.rewriter.convention.abi.registers:
        return function
    tidy_jumps(cfg)
    convert_branches(cfg, branching)
    return cfg.function() if cfg.mark() else function


def improve_around_loops(function: Function, context: Context) -> Function:
    """Run ``-O2`` on all but the prologues and kernels, so epilogues overlap what follows them."""
    flow, blocks = Flow(function), list(function.blocks)
    first = None
    for i, block in enumerate(function.blocks):
        if PROLOGUE in block.head:
            first = i
        elif KERNEL in block.head and first is not None:
            for n in range(first, max(flow.predecessors[i], default=i) + 1):
                blocks[n] = replace(blocks[n], frozen=blocks[n].frozen or _SHIELD)
            first = None
    improved = improve(function.with_blocks(blocks), context)
    return improved.with_blocks(
        [
            replace(block, frozen=None) if block.frozen == _SHIELD else block
            for block in improved.blocks
        ]
    )
