"""The order of the passes at each level."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vliwsched.passes.blocks import Outcome, Timing, shorten
from vliwsched.passes.context import Context
from vliwsched.passes.legalise import fit
from vliwsched.passes.plan import Plans
from vliwsched.program.model import Function

if TYPE_CHECKING:
    from vliwsched.passes.loops import LoopReport


class Improved(NamedTuple):
    """A function before and after the passes."""

    before: Function
    """At -O0."""
    after: Function
    outcomes: dict[int, Outcome]
    """By index in `after`; none for a block that is opaque or has no cycle."""
    loops: Sequence[LoopReport] = ()


def run_passes(function: Function, context: Context) -> Improved:
    """Take one function through the passes of ``context.level``."""
    plans = Plans(function, context)
    fit(plans)
    before = start = plans.function()
    if context.level and context.dialect.has_packet_rules:
        from vliwsched.passes.dual_jumps import pair_jumps

        if (start := pair_jumps(before, context)) is not before:
            plans = Plans(start, context, plans)
    known: dict[int, tuple[Timing, Outcome]] = {}
    outcomes = shorten(plans, context.level == 0, known)
    _keep_in_reach(plans, outcomes, start)
    loops: Sequence[LoopReport] = ()

    def adopt(changed: Function) -> None:
        """Schedule the blocks that a pass has changed."""
        nonlocal plans, outcomes
        plans = Plans(changed, context, plans)
        outcomes = shorten(plans, False, known)
        _keep_in_reach(plans, outcomes, changed)

    if context.level == 2:
        from vliwsched.passes.regions import improve

        adopt(improve(plans.function(), context, before))
    elif context.level >= 3:
        from vliwsched.passes.loops import final_reports, pipeline_loops
        from vliwsched.passes.loops.surroundings import improve_around_loops, straighten_loops

        current = plans.function()
        if (straight := straighten_loops(current, context)) is not current:
            adopt(straight)
            current = plans.function()
        pipelined, loops = pipeline_loops(current, context)
        if pipelined is not current:
            adopt(pipelined)
        adopt(improve_around_loops(plans.function(), context))
        loops = final_reports(loops, plans.function(), context.dialect)
    return Improved(before, plans.function(), outcomes, loops)


def _keep_in_reach(plans: Plans, outcomes: dict[int, Outcome], unscheduled: Function) -> None:
    if plans.context.level and plans.context.dialect.has_packet_rules:
        from vliwsched.passes.reach import keep_in_reach

        keep_in_reach(plans, outcomes, unscheduled)
