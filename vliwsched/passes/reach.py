"""Mend the packets whose branch, once the function is laid out, needs a word that is not free."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from vliwsched.passes.blocks import Outcome
from vliwsched.passes.plan import Plan, Plans
from vliwsched.program.model import Block, Function
from vliwsched.program.operation import Op
from vliwsched.scheduling.problem import violation
from vliwsched.scheduling.solver import minimise_makespan


def keep_in_reach(plans: Plans, outcomes: dict[int, Outcome], before: Function | None) -> None:
    """Reschedule, in place, each block that holds such a branch.

    No block gets longer than it is; or else than it is in ``before``, a valid function with the
    same blocks and operations. Bounds stay as they were proved without the need for the word.
    """
    tried: set[tuple[int, int, str]] = set()
    while cramped := plans.context.dialect.cramped(plans.function()):
        places = {
            (index, op.line, op.opcode)
            for index, block in enumerate(plans.blocks)
            for op in block.ops
            if op in cramped and not block.frozen
        }
        if places <= tried:
            return
        for index in sorted({place[0] for place in places - tried}):
            _mend(plans, index, cramped, before.blocks[index] if before else None)
            outcomes[index] = outcomes[index]._replace(plan=plans[index])
        tried |= places


def _mend(plans: Plans, index: int, cramped: Mapping[Op, Op], fallback: Block | None) -> None:
    block = plans.blocks[index]
    plans.blocks[index] = block.with_bundles(
        [[cramped.get(op, op) for op in bundle] for bundle in block.bundles]
    )
    plan, context = plans[index], plans.context
    problem = plan.dag.problem()
    start = next((s for s in _moves(plan) if violation(problem, s) is None), None)
    start = start or minimise_makespan(problem, context.algorithm, context.effort).start
    if start:
        plans.place(index, start, plan.tail)
    if not start or not _no_longer(plans.blocks[index], fallback or block):
        plans.blocks[index] = fallback or block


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


def _no_longer(new: Block, old: Block) -> bool:
    fewer_packets = sum(map(bool, new.bundles)) <= sum(map(bool, old.bundles))
    return fewer_packets and len(new.bundles) <= len(old.bundles)
