"""Mend the packets whose branch, once the function is laid out, needs a word that is not free."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Final

from vliwsched.passes.blocks import visit_blocks
from vliwsched.passes.context import Context
from vliwsched.passes.legalise import with_bypass_stalls
from vliwsched.passes.plan import Plan, Plans
from vliwsched.passes.state import State
from vliwsched.program.model import Block, Function
from vliwsched.program.operation import Op
from vliwsched.scheduling.problem import violation
from vliwsched.scheduling.solver import minimise_makespan

NEAR_THE_END: Final = 4
"""The cycles before its block's end at which a loop's set-up is released. A judgement: the layout
is checked afterwards."""


def keep_in_reach(state: State) -> None:
    """Reschedule, in place, each block that holds such a branch.

    Below -O3 no block gets longer than it is; or else than it is in `State.unscheduled`.
    Bounds stay as they were proved, without that word.
    """
    plans, before = state.plans, state.unscheduled
    assert before is not None
    state.unscheduled, scheduled = None, list(plans.blocks)
    _bring_in_reach(state, before)
    mended = {i for i, block in enumerate(scheduled) if block is not plans.blocks[i]}
    visit_blocks(state, {j for i in mended for j in plans.stalls.ahead(i)} - mended, keep=True)


def _bring_in_reach(state: State, before: Function) -> None:
    plans = state.plans
    tried: set[tuple[int, int, str]] = set()
    while out_of_range := plans.context.dialect.out_of_range(plans.function()):
        places = {
            (index, op.line, op.opcode)
            for index, block in enumerate(plans.blocks)
            for op in block.ops
            if op in out_of_range and not block.frozen
        }
        if places <= tried:
            _undo_growth(state, before)
            return
        for index in sorted({place[0] for place in places - tried}):
            _mend(plans, index, out_of_range, before.blocks[index])
            _keep_proof(state, index)
        tried |= places


def _undo_growth(state: State, before: Function) -> None:
    """Give blocks that grew their earlier form, until each branch reaches its target.

    A schedule can take fewer cycles and yet more words. Blocks on a branch's way go first, and of
    those the ones outside loops. At worst all of ``before`` comes back, which is valid.
    """
    plans, dialect = state.plans, state.context.dialect
    changed = {i for i, block in enumerate(plans.blocks) if block is not before.blocks[i]}
    grown = {i for i in changed if dialect.words(plans.blocks[i]) > dialect.words(before.blocks[i])}
    while changed and (out_of_range := dialect.out_of_range(plans.function())):
        spanned: set[int] = set()
        for i, block in enumerate(plans.blocks):
            for op in filter(out_of_range.__contains__, block.ops):
                target = plans.flow.index.get(op.branch.target or "", i) if op.branch else i + 1
                spanned.update(range(target, i + 1) if target <= i else range(i, target))
        ranked = [(i not in spanned, plans.flow.depth[i], i) for i in grown & changed]
        for index in [min(ranked)[2]] if ranked else sorted(changed):
            changed.remove(index)
            plans.blocks[index] = before.blocks[index]
            _keep_proof(state, index)


def _keep_proof(state: State, index: int) -> None:
    if index in state.outcomes:
        plan, outcome = state.plans[index], state.outcomes[index]
        state.outcomes[index] = outcome and outcome.with_plan(plan)


def _mend(plans: Plans, index: int, out_of_range: Mapping[Op, Op], fallback: Block) -> None:
    """Take the first repair that costs nothing. Only -O3 may pay for one with cycles."""
    block, context, way = plans.blocks[index], plans.context, plans.stalls.way([index])
    keys = {(op.line, op.opcode) for op in block.ops if op in out_of_range}
    roomy = block.with_bundles([[out_of_range.get(op, op) for op in ops] for ops in block.bundles])
    repairs = []
    for version in roomy, block:
        plans.blocks[index] = version
        plan = plans[index]
        start = (
            _with_room(plan, context) if version is roomy else _late(plan, out_of_range, context)
        )
        if start:
            plans.place(index, with_bypass_stalls(plan, start), plan.tail)
            still = context.dialect.out_of_range(plans.function())
            if not any(
                op in still and (op.line, op.opcode) in keys for op in plans.blocks[index].ops
            ):
                if not way.is_slower(plans.blocks[index].bundles, block.bundles):
                    return
                repairs.append(plans.blocks[index])
    allowed = [
        new
        for new in repairs
        if context.may_grow or not way.is_slower(new.bundles, fallback.bundles)
    ]
    plans.blocks[index] = min(allowed, key=lambda new: len(new.bundles), default=fallback)


def _with_room(plan: Plan, context: Context) -> list[int] | None:
    """Make room for the extender: by moving one task if that will do."""
    problem = plan.dag.problem()
    moved = next((start for start in _moves(plan) if violation(problem, start) is None), None)
    return moved or minimise_makespan(problem, "auto", context.effort).start


def _late(plan: Plan, out_of_range: Mapping[Op, Op], context: Context) -> list[int] | None:
    """Bring what is no branch, such as a loop's set-up, near the block's end and so its target."""
    release = [0] * len(plan.start)
    for node, op in enumerate(plan.dag.graph.ops):
        if op and op in out_of_range and not op.branch:
            release[plan.dag.task_of[node]] = max(0, plan.start[-1] - NEAR_THE_END)
    if not any(release):
        return None
    return minimise_makespan(plan.dag.problem(release), "auto", context.effort).start


def _moves(plan: Plan) -> Iterator[list[int]]:
    """Yield the schedules in which one task has left a refused packet for another packet."""
    packets: dict[int, list[int]] = {}
    for task, cycle in enumerate(plan.start):
        if plan.dag.demand[task] or task == len(plan.start) - 1:
            packets.setdefault(cycle, []).append(task)
    for own, tasks in packets.items():
        for task in () if plan.dag.legal(tasks) else tasks:
            for cycle in sorted(packets.keys() - {own}, reverse=True):
                if plan.dag.legal(sorted([*packets[cycle], task])):
                    yield [*plan.start[:task], cycle, *plan.start[task + 1 :]]
