"""On a machine that interlocks, count packets beside cycles, and make neither worse."""

from __future__ import annotations

from dataclasses import replace

from vliwsched.passes.context import Context
from vliwsched.passes.legalise import in_order
from vliwsched.passes.plan import Plan
from vliwsched.scheduling.solver import minimise_makespan


def fewest_packets(plan: Plan, fastest: list[int], context: Context) -> list[int]:
    """Choose among a block's current schedule, its fastest, and the one with fewest packets."""

    def cost(start: list[int]) -> tuple[int, int]:
        return start[-1] + 1, max(_packed(plan, start)) + 1

    candidates = [plan.start, fastest]
    problem = plan.dag.problem()
    if any([lag > 1 for _, _, lag in problem.arcs]):
        stall_free = replace(problem, arcs=[(i, j, min(lag, 1)) for i, j, lag in problem.arcs])
        densest = min(_packed(plan, fastest), _packed(plan, plan.start), key=max)
        dense = minimise_makespan(stall_free, context.algorithm, context.effort, densest).start
        assert dense is not None
        candidates.append(in_order(plan, dense, {}))
    cycles, packets = cost(plan.start)
    allowed = [start for start in candidates if start[-1] < cycles and cost(start)[1] <= packets]
    return min(allowed, key=cost)


def _packed(plan: Plan, start: list[int]) -> list[int]:
    """Number the packets of a schedule; a join goes with the next one."""
    nodes = zip(plan.dag.task_of, plan.dag.graph.ops, strict=True)
    real = {start[task] for task, op in nodes if op}
    numbers, count = {}, 0
    for cycle in sorted(set(start)):
        numbers[cycle] = min(count, max(0, len(real) - 1))
        count += cycle in real
    return [numbers[cycle] for cycle in start]
