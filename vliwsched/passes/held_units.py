"""Keep valid code that holds a unit from one block into the next, where we could not match it.

The other passes end a block only when its operations hold no unit. Code that is timed by hand need
not, so it may be faster than any schedule of theirs.
"""

from __future__ import annotations

from vliwsched.analysis.flow import Flow
from vliwsched.passes.legalise import legalise
from vliwsched.passes.state import State
from vliwsched.program.model import HELD_UNITS
from vliwsched.scheduling.problem import Table
from vliwsched.timing.model import Timing
from vliwsched.timing.reservations import ReservationTable
from vliwsched.timing.slots import as_issued


def keep_held_units(state: State) -> bool:
    """Take valid input as the baseline. If it is faster, start again from it, and return True."""
    written, context = state.written, state.context
    sharing = _sharing_blocks(Flow(written), context.timing)
    if not sharing:
        return False
    kept = written.with_blocks(
        [
            block.but(frozen=block.frozen or HELD_UNITS) if i in sharing else block
            for i, block in enumerate(written.blocks)
        ]
    )
    plans = legalise(kept, context)
    if plans.blocks != kept.blocks:
        return False
    state.before, state.cycles_before = written, plans.cycles()
    if _is_matched(state):
        return False
    state.plans, state.before, state.unscheduled = plans, kept, kept
    return True


def _sharing_blocks(flow: Flow, timing: Timing) -> set[int]:
    """Return the blocks at whose start or end a unit is held; none if that overbooks one."""
    sharing: set[int] = set()
    pending: list[tuple[int, Table]] = [(i, ()) for i in range(len(flow.blocks))]
    seen = set(pending)
    while pending:
        i, held = pending.pop()
        block, table = flow.blocks[i], ReservationTable(timing.capacity)
        table.book((), 0, table=held)
        for cycle, bundle in enumerate(as_issued(block.bundles)):
            for op in bundle:
                table.book(timing.demand(op), cycle, table=timing.table((op,)))
        end = len(block.bundles)
        still = tuple(
            (unit, cycle - end, timing.capacity[unit] - left)
            for cycle, row in sorted(table.rows.items())
            for unit, left in enumerate(row)
            if cycle >= end and left < timing.capacity[unit]
        )
        unknown = (held and block.opaque) or (still and (flow.calls[i] or flow.leaves[i]))
        if unknown or any(min(row) < 0 for row in table.rows.values()):
            return set()
        if held or still:
            sharing.add(i)
        for step in {(j, still) for j in flow.successors[i]} - seen:
            seen.add(step)
            pending.append(step)
    return sharing


def _is_matched(state: State) -> bool:
    """Whether each block, or the pipeline of its loop, takes no more cycles than it was given."""
    limits = state.cycles_before
    slower = {i for i, cycles in enumerate(state.plans.cycles()) if cycles > limits[i]}
    if slower and state.context.level >= 3:
        from vliwsched.passes.loops.pipeliner import pipeline_loops

        trial = State(state.before, state.context)
        trial.plans, loops = state.plans, state.plans.flow.inner_loops()
        pipeline_loops(trial)
        for loop, report in zip(loops, trial.loops, strict=True):
            cycles = None if report.reason else report.cycles_per_iteration
            if cycles and cycles < sum(limits[i] for i in loop.blocks):
                slower.difference_update(loop.blocks)
    return not slower
