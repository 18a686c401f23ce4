"""A function's blocks, each with its dependence DAG and its current schedule."""

from __future__ import annotations

from collections.abc import Iterable

from vliwsched.analysis.dependences import CONTROL, build_graph
from vliwsched.analysis.flow import Flow
from vliwsched.analysis.frame import Frame, analyse_frame
from vliwsched.passes.context import Context
from vliwsched.passes.dag import Dag
from vliwsched.passes.delay_slots import add_issue, tied
from vliwsched.program.model import HELD_UNITS, OLD_VALUES, Block, Function
from vliwsched.program.operation import MEMORY, Op
from vliwsched.scheduling.tables import last_cycle
from vliwsched.timing.edges import Arrival, Edges, ExitUses
from vliwsched.timing.model import UNIT
from vliwsched.timing.stalls import Stalls


class Plan:
    """One block's DAG and schedule. The last task ends the block and follows all others: it
    holds the last branch, or else is a join."""

    def __init__(
        self,
        dag: Dag,
        start: list[int],
        tail: int,
        slow: list[tuple[int, Op, str]],
        lasting: dict[int, int],
    ) -> None:
        self.dag = dag
        self.start = start
        """The cycle of each task."""
        self.tail = tail
        """The empty cycles after the last task."""
        self.slow = slow
        """(task, operation, register) for each last write that could be in flight at the end."""
        self.lasting = lasting
        """The cycles for which a task holds a unit, if more than one."""

    @property
    def length(self) -> int:
        """The block's cycles."""
        return self.start[-1] + 1 + self.tail

    def waits(self, arrivals: list[Arrival]) -> dict[int, int]:
        """Return the first cycle of each task that waits for something from before the block."""
        release: dict[int, int] = {}
        for arrival in arrivals:
            for task, lag in self.first_users(arrival.producer, arrival.register):
                if lag - arrival.age > release.get(task, 0):
                    release[task] = lag - arrival.age
        return release

    def first_users(self, producer: Op, register: str) -> list[tuple[int, int]]:
        """List the tasks that meet a result from before the block, each with its least lag."""
        graph, timing = self.dag.graph, self.dag.graph.timing
        if not (
            register in graph.first_reads or register in graph.first_writes or register == UNIT
        ):
            return []
        nodes = graph.first_reads.get(register, []) + graph.first_writes.get(register, [])
        if register == UNIT:
            nodes = [node for node, op in enumerate(graph.ops) if op]
        users = [(self.dag.task_of[node], timing.respelt(graph.op(node), False)) for node in nodes]
        return [(task, timing.distance(producer, register, op)) for task, op in users]


class Plans:
    """The blocks of a function while a pass works on them."""

    def __init__(self, function: Function, context: Context, earlier: Plans | None = None) -> None:
        """``earlier`` lends its plans for the blocks that have not changed since."""
        self.context = context
        self.flow = Flow(function)
        self.blocks = self.flow.blocks
        self.frames = analyse_frame(self.flow, context.dialect.stack_registers)
        self.edges = Edges(self.flow, context.timing)
        self.stalls = Stalls(self.flow, context.timing, context.outside)
        self.valid = earlier is not None
        """Whether a pass made the blocks. It may know accesses to be apart that we do not, so
        what it leaves between a slow store and an access is enough."""
        self.dead_results: dict[int, set[str]] = {}
        """The blocks whose loads may become temporary, with those registers that no one reads
        after the block."""
        self._plans: dict[Block, Plan] = {}
        self._deferred: dict[Block, tuple[Frame, bool]] = {}
        if earlier and earlier.frames[0].private == self.frames[0].private:
            self._plans, self._deferred = dict(earlier._plans), dict(earlier._deferred)

    def function(self) -> Function:
        """Return the function as it is now."""
        return self.flow.function.with_blocks(list(self.blocks))

    def cycles(self) -> list[int]:
        """Return what each block takes, with its stalls."""
        return [self.stalls.cycles(i) for i in range(len(self.blocks))]

    def __getitem__(self, index: int) -> Plan:
        """Return the plan of a block that has at least one cycle."""
        block = self.blocks[index]
        plan = self._plans.get(block)
        if plan is None:
            frame, valid = self._deferred.pop(block, (self.frames[index], self.valid))
            plan = self._plans[block] = self._build(index, frame, valid)
        return plan

    def defer(self, index: int) -> Plan | None:
        """Return a block's plan if it has one. If not, a later one will be as it would be now."""
        block = self.blocks[index]
        plan = self._plans.get(block)
        if plan is None and block not in self._deferred:
            self._deferred[block] = self.frames[index], self.valid
        return plan

    def place(self, index: int, start: list[int], tail: int) -> None:
        """Give a block another schedule of the same DAG."""
        plan, old = self[index], self.blocks[index]
        start = tied(plan.dag, start)
        plan = Plan(plan.dag, start, tail, plan.slow, plan.lasting)
        self.blocks[index] = old.with_bundles(plan.dag.bundles(start, plan.length))
        del self._plans[old]
        self._plans[self.blocks[index]] = plan

    def forget(self, indices: Iterable[int]) -> None:
        """Let the next proof about these blocks start from their operations' present order."""
        for index in indices:
            self._plans.pop(self.blocks[index], None)
            self._deferred.pop(self.blocks[index], None)

    def releases(self, index: int, tail: int, own: bool = False) -> dict[int, int]:
        """Return the first cycle of each task that waits for a result from before the block.

        The last task also waits, less ``tail``, for results that only pass through.
        """
        edges = self.edges
        arrivals = edges.arrivals(index, own)
        if not arrivals:
            return {}
        plan, after = self[index], edges.exit_uses(index, own=False)
        release, last = plan.waits(arrivals), len(plan.start) - 1
        for arrival in arrivals:
            if arrival.register not in plan.dag.graph.first_writes:
                wait = (
                    edges.room(arrival.producer, arrival.register, after) - 1 - tail - arrival.age
                )
                if wait > release.get(last, 0):
                    release[last] = wait
        return release

    def carried(self, plan: Plan, gap: int, stores: bool) -> tuple[tuple[int, int, int], ...]:
        """Return (producer, consumer, lag) from a block to its next run, ``gap`` cycles later."""
        return tuple(
            (task, user, lag - gap)
            for task, op, register in plan.slow
            if stores or register != MEMORY
            for user, lag in plan.first_users(op, register)
            if lag - gap > 1
        )

    def rooms(self, plan: Plan, after: ExitUses) -> dict[int, int]:
        """Return how many cycles of the block each task needs from its own on, if more than 1."""
        rooms = dict(plan.lasting)
        for task, op, register in plan.slow:
            room = self.edges.room(op, register, after)
            if room > rooms.get(task, 1):
                rooms[task] = room
        return rooms

    def _build(self, index: int, frame: Frame, valid: bool) -> Plan:
        bundles = self.blocks[index].bundles
        graph = build_graph(bundles, self.context, frame)
        if valid and graph.locations:
            at = graph.cycles
            for k, (i, j, lag, reason) in enumerate(graph.arcs):
                if lag > at[j] - at[i] and reason == MEMORY:
                    graph.arcs[k] = i, j, at[j] - at[i], MEMORY
        branches = [node for node, op in enumerate(graph.ops) if op and op.branch]
        end = branches[-1] if branches else graph.join(len(bundles) - 1)
        graph.arcs += graph.ended_by(end, graph.arcs)
        graph.arcs += [(end, node, 0, CONTROL) for node in branches if node != end]
        for node in branches:
            # A frozen branch may have issued in the block before.
            if graph.op(node).delay <= graph.cycles[node] or not self.blocks[index].frozen:
                graph.arcs += add_issue(graph, self.context.dialect, node)
        dag = Dag(graph, self.context.dialect, dead=self.dead_results.get(index))
        start = [graph.cycles[dag.first_node(task)] for task in range(len(dag.demand))]
        plan = Plan(dag, start, len(bundles) - 1 - graph.cycles[end], [], {})
        if self.context.timing.longest > 1:
            self._find_slow(plan)
        if plan.lasting and self._keeps_its_time(index):
            plan.lasting.clear()
        return plan

    def _keeps_its_time(self, index: int) -> bool:
        """Whether it and all that follows are timed as the input was, so that a unit may be held
        from one into the next. One more cycle could change which value a read sees, or make two
        operations meet on a unit."""
        following = [] if self.flow.calls[index] else self.flow.successors[index]
        frozen = (self.blocks[i].frozen in (OLD_VALUES, HELD_UNITS) for i in (index, *following))
        return bool(following) and all(frozen)

    def _find_slow(self, plan: Plan) -> None:
        graph = plan.dag.graph
        for register, nodes in graph.last_writes.items():
            for node in nodes:
                self._note_if_slow(plan, node, register)
        for node in graph.locations:
            access = graph.op(node).access
            if access is not None and access.stores:
                self._note_if_slow(plan, node, MEMORY)
        for task, tables in plan.dag.choices.items():
            plan.lasting[task] = max(last_cycle(tables) + 1, plan.lasting.get(task, 1))

    def _note_if_slow(self, plan: Plan, node: int, register: str) -> None:
        dag, timing = plan.dag, self.context.timing
        op = timing.respelt(dag.graph.op(node), False)
        if op.branch is not None:
            return
        lasts = timing.lasts(op, register)
        if lasts > 1:
            plan.slow.append((dag.task_of[node], op, register))
        if op.guard is not None and node in dag.graph.deciders:
            late = timing.respelt(op, True)  # as in `Graph.flow`
            if timing.lasts(late, register) > lasts:
                plan.slow += [(dag.task_of[i], late, register) for i in dag.graph.deciders[node]]
