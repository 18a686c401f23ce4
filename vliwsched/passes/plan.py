"""A function's blocks, each with its dependence DAG and its current schedule."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from vliwsched.analysis.dependences import CONTROL, build_graph
from vliwsched.analysis.flow import Flow
from vliwsched.analysis.frame import analyse_frame
from vliwsched.passes.context import Context
from vliwsched.passes.dag import Dag
from vliwsched.program.model import Block, Function
from vliwsched.program.operation import MEMORY, Op
from vliwsched.scheduling.tables import last_cycle
from vliwsched.timing.edges import Edges, ExitUses
from vliwsched.timing.model import results


@dataclass(slots=True, eq=False)
class Plan:
    """One block's DAG and schedule. The last task ends the block and follows all others: it
    holds the last branch, or else is a join."""

    dag: Dag
    start: list[int]
    """The cycle of each task."""
    tail: int
    """The empty cycles after the last task."""
    slow: list[tuple[int, Op, str]]
    """(task, operation, register) for each last write that could be in flight at the end."""
    lasting: dict[int, int]
    """The cycles for which a task holds a unit, if more than one."""

    @property
    def length(self) -> int:
        """The block's cycles."""
        return self.start[-1] + 1 + self.tail


class Plans:
    """The blocks of a function while a pass works on them."""

    def __init__(self, function: Function, context: Context, earlier: Plans | None = None) -> None:
        """``earlier`` lends its plans for the blocks that have not changed since."""
        self.context = context
        self.flow = Flow(function)
        self.blocks = self.flow.blocks
        self.frames = analyse_frame(self.flow, context.dialect.stack_registers)
        self.edges = Edges(self.flow, context.timing)
        self.valid = earlier is not None
        """Whether a pass made the blocks. It may know accesses to be apart that we do not, so
        what it leaves between a slow store and an access is enough."""
        self._plans: dict[Block, Plan] = {}
        if earlier and earlier.frames[0].private == self.frames[0].private:
            self._plans = dict(earlier._plans)

    def function(self) -> Function:
        """Return the function as it is now."""
        return self.flow.function.with_blocks(list(self.blocks))

    def __getitem__(self, index: int) -> Plan:
        """Return the plan of a block that has at least one cycle."""
        block = self.blocks[index]
        plan = self._plans.get(block)
        if plan is None:
            plan = self._plans[block] = self._build(index)
        return plan

    def place(self, index: int, start: list[int], tail: int) -> None:
        """Give a block another schedule of the same DAG."""
        plan, old = self[index], self.blocks[index]
        plan = Plan(plan.dag, start, tail, plan.slow, plan.lasting)
        self.blocks[index] = old.with_bundles(plan.dag.bundles(start, plan.length))
        del self._plans[old]
        self._plans[self.blocks[index]] = plan

    def forget(self, indices: Iterable[int]) -> None:
        """Let the next proof about these blocks start from their operations' present order."""
        for index in indices:
            self._plans.pop(self.blocks[index], None)

    def releases(self, index: int, tail: int, own: bool = False) -> dict[int, int]:
        """Return the first cycle of each task that waits for a result from before the block.

        The last task also waits, less ``tail``, for results that only pass through.
        """
        edges, distance = self.edges, self.context.timing.distance
        release: dict[int, int] = {}
        arrivals = edges.arrivals(index, own)
        if not arrivals:
            return release
        plan = self[index]
        graph, task_of = plan.dag.graph, plan.dag.task_of
        after = edges.exit_uses(index, own=False)
        for producer, register, age in arrivals:
            nodes = graph.first_reads.get(register, []) + graph.first_writes.get(register, [])
            waits = [(task_of[n], distance(producer, register, graph.op(n))) for n in nodes]
            if register not in graph.first_writes:
                room = edges.room(producer, register, after)
                waits.append((len(plan.start) - 1, room - 1 - tail))
            for task, wait in waits:
                if wait - age > release.get(task, 0):
                    release[task] = wait - age
        return release

    def rooms(self, plan: Plan, after: ExitUses) -> dict[int, int]:
        """Return how many cycles of the block each task needs from its own on, if more than 1."""
        rooms = dict(plan.lasting)
        for task, op, register in plan.slow:
            room = self.edges.room(op, register, after)
            if room > rooms.get(task, 1):
                rooms[task] = room
        return rooms

    def _build(self, index: int) -> Plan:
        bundles = self.blocks[index].bundles
        graph = build_graph(bundles, self.context, self.frames[index])
        if self.valid:
            at = graph.cycles
            graph.arcs = [
                (arc[0], arc[1], min(arc[2], at[arc[1]] - at[arc[0]]), MEMORY)
                if arc[3] == MEMORY
                else arc
                for arc in graph.arcs
            ]
        branches = [node for node, op in enumerate(graph.ops) if op and op.branch]
        end = branches[-1] if branches else graph.join(len(bundles) - 1)
        graph.arcs += graph.ended_by(end) + [(end, node, 0, CONTROL) for node in branches[:-1]]
        dag = Dag(graph, self.context.dialect)
        start = [graph.cycles[nodes[0]] for nodes in dag.tasks]
        plan = Plan(dag, start, len(bundles) - 1 - graph.cycles[end], [], {})
        if self.edges.horizon:
            self._find_slow(plan)
        return plan

    def _find_slow(self, plan: Plan) -> None:
        dag = plan.dag
        ops, latency = dag.graph.ops, self.context.timing.landing
        stores = [n for n in dag.graph.locations if MEMORY in results(dag.graph.op(n))]
        for register, nodes in (*dag.graph.last_writes.items(), (MEMORY, stores)):
            for node in nodes:
                if (op := ops[node]) and latency(op) > 1 and not op.branch:
                    plan.slow.append((dag.task_of[node], op, register))
        for task, tables in dag.choices.items():
            plan.lasting[task] = max(last_cycle(tables) + 1, plan.lasting.get(task, 1))
