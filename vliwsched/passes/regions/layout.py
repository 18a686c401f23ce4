"""Keep what the passes on the graph have made, if every branch still reaches its target."""

from __future__ import annotations

from vliwsched.passes.state import State


def lay_out(state: State) -> bool:
    """Say whether to try again, sparing the blocks whose branches came to lie out of reach."""
    old = state.plans.function()
    new = state.function() if state.cfg.mark() else old
    faults = [] if new is old else state.context.dialect.layout_faults(new, old)
    lines = {fault.line for fault in faults}
    if lines and state.retries:
        state.retries.spend()
        state.spared |= {i for i, b in enumerate(old.blocks) for op in b.ops if op.line in lines}
        state.discard()
        return True
    state.replace(old if lines else new)
    return False
