"""Let a load hand its result to its own bundle alone, and leave its register unwritten.

Such a load takes fewer resources, and its bundle may write that register too. But it cannot part
from its readers again, so the blocks get this choice only once the other passes are done.
"""

from __future__ import annotations

from vliwsched.analysis.liveness import Liveness
from vliwsched.passes.dag import find_temporaries
from vliwsched.passes.pipeline import why_no_rewrites
from vliwsched.passes.state import State


def allow_temporaries(state: State) -> None:
    """Have the blocks that hold such loads scheduled again, with that choice."""
    context = state.context
    state.replace(state.function())
    plans, liveness = state.plans, None
    if context.level >= 2 and not why_no_rewrites(state.before, context):
        liveness = Liveness(plans.flow, context.rewriter.convention)
    for index, block in enumerate(plans.blocks):
        if results := {op.writes[0] for op in block.ops if context.dialect.has_temporary(op)}:
            live = liveness.registers.names(liveness.at_end(index)) if liveness else results
            dead = results.difference(live)
            if find_temporaries(plans[index].dag.graph, context.dialect, dead):
                plans.dead_results[index] = dead
    plans.forget(plans.dead_results)
