"""A trace as a scheduling problem: its dependences, and what may not pass each exit."""

from __future__ import annotations

from bisect import bisect_left

from vliwsched.analysis.alias import Place, keeps_order
from vliwsched.analysis.dependences import CONTROL, Arc, build_graph
from vliwsched.analysis.values import STACK
from vliwsched.passes.dag import Dag
from vliwsched.passes.delay_slots import add_issue
from vliwsched.passes.regions import offsets
from vliwsched.passes.regions.trace import Trace
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.scheduling.problem import Problem
from vliwsched.timing.edges import Arrival, ExitUses


class Surroundings:
    """What the code around a trace leaves in flight, and what it needs soon after each exit."""

    def __init__(self, arrivals: list[Arrival], exits: list[ExitUses]) -> None:
        self.arrivals = arrivals
        self.exits = exits

    def widened(self, other: Surroundings) -> Surroundings:
        """Return the demands of both."""
        exits = list(map(ExitUses.widened, self.exits, other.exits))
        return Surroundings(self.arrivals + other.arrivals, exits)


class Superblock:
    """The graph of a trace. Each exit is a node: its last branch, or else a join."""

    def __init__(self, trace: Trace, around: Surroundings) -> None:
        self.trace = trace
        self.around = around
        cfg = self.cfg = trace.cfg
        self.timing = cfg.timing
        graph = self.graph = build_graph(trace.steps, cfg.context, cfg.frames[trace.head])
        self.floating = offsets.loosen(graph, cfg)
        self.ends: list[int] = []
        """The node of each exit."""
        self.home = [0] * len(graph.ops)
        """For each node, the first exit that does not come before it in the input."""
        self._control: list[Arc] = []
        self._clobbers: list[tuple[int, int]] = []
        """(exit, operation) where only the operation's register keeps it below the exit."""
        self.landings: list[tuple[int, int, int]] = []
        """(operation, exit, lag): it issues after the exit, or at least that long before it."""
        self.is_exact = True
        """Whether the last `dag` left out no arc."""
        self._find_ends()
        self._keep_above()
        if len(self.ends) > 1:
            self._keep_below()
        if self.timing.has_delay_slots:
            self._add_issues()

    def dag(self, ideal: bool = False) -> Dag:
        """Return the tasks and arcs; if ``ideal``, as if each value had a register of its own."""
        graph = self.graph
        arcs = [arc for arc in graph.arcs if not self._is_false(arc)] if ideal else list(graph.arcs)
        self.is_exact = len(arcs) == len(graph.arcs) and not (ideal and self._clobbers)
        arcs += self._control
        ending = graph.ended_by(self.ends[-1], arcs)
        if not ideal:
            arcs += [(end, node, 1, CONTROL) for end, node in self._clobbers]
        arcs += ending
        return Dag(graph, self.cfg.context.dialect, arcs)

    def problem(self, dag: Dag, limits: list[int], ideal: bool = False) -> Problem:
        """Return the problem in which each exit is left within its limit of cycles."""
        deadline: list[int | None] = [None] * len(dag.demand)
        for node, limit in zip(self.ends, limits, strict=True):
            deadline[dag.task_of[node]] = limit
        problem = dag.problem(self._release(dag, self.around, ideal), (), deadline)
        if ideal:
            problem.legal = None  # the packet rules would object to the registers as they are
        return problem

    def suits(self, dag: Dag, start: list[int], around: Surroundings) -> bool:
        """Whether a schedule also keeps the times of other surroundings, given interlocks."""
        task_of = dag.task_of
        if any(start[task] < at for task, at in enumerate(self._release(dag, around, False))):
            return False
        return all(
            start[task_of[end]] - start[task_of[node]] >= lag
            for node, end, lag, _ in self._time_to_land(around)
        )

    def _release(self, dag: Dag, around: Surroundings, ideal: bool) -> list[int]:
        graph, task_of = self.graph, dag.task_of
        release = [0] * len(dag.demand)
        for arrival in around.arrivals:
            producer, name, age = arrival.key()
            users = graph.first_reads.get(name, [])
            for node in users if ideal else users + graph.first_writes.get(name, []):
                wait = self.timing.distance(producer, name, self.graph.op(node)) - age
                release[task_of[node]] = max(release[task_of[node]], wait)
            for node, after in zip(self.ends, around.exits, strict=True):
                wait = self.cfg.edges.room(producer, name, after) - age - 1
                release[task_of[node]] = max(release[task_of[node]], wait)
        return release

    def _time_to_land(self, around: Surroundings) -> list[Arc]:
        """Return the arcs by which each result is there when the code after an exit needs it."""
        timing, arcs = self.timing, []
        needy = [
            k for k, uses in enumerate(around.exits) if uses.touches or uses.drain < timing.longest
        ]
        for node, op in enumerate(self.graph.ops if needy and timing.longest > 1 else ()):
            if op and op.writes and not op.branch and timing.landing(op) > 1:
                for number in needy[bisect_left(needy, self.home[node]) :]:
                    if (room := self._room(op, around.exits[number])) > 1:
                        arcs.append((node, self.ends[number], room - 1, CONTROL))
        return arcs

    def pieces(self, dag: Dag, start: list[int]) -> list[list[Bundle]] | None:
        """Cut a schedule after each exit, with every operation in the form that it needs.

        None if such a form does not fit its bundle.
        """
        graph, rewriter = self.graph, self.cfg.rewriter
        cycles = [start[task] for task in dag.task_of]
        cuts = [cycles[node] + 1 for node in self.ends]
        ops, changed = list(graph.ops), set()
        for access in self.floating:
            if delta := offsets.shortfall(access, cycles):
                ops[access.node] = rewriter.displace(self.graph.op(access.node), delta)
                changed.add(access.node)
        for node in range(self.ends[0] + 1, len(ops)):
            home, op = self.home[node], ops[node]
            if op and home and cycles[node] < cuts[home - 1]:
                if op.access and op.guard is None:
                    ops[node] = rewriter.speculate(op) or op
            elif op and graph.ops[node] in self.trace.guarded:
                ops[node] = rewriter.unguard(op)
                changed.add(node)
        if any(ops[node] is None for node in changed):
            return None
        graph.ops, ops = ops, graph.ops
        bundles = dag.bundles(start, cuts[-1])
        graph.ops = ops
        if not all(self._fits(bundles[cycles[n]]) for n in changed):
            return None
        return [bundles[first:cut] for first, cut in zip([0, *cuts], cuts, strict=False)]

    def _fits(self, bundle: Bundle) -> bool:
        """Without its guard, an operation may no longer share a result with another."""
        plain = [name for op in bundle if not (op.guard or op.yields) for name in op.writes]
        guarded = (name for op in bundle if op.guard for name in op.writes)
        return set(plain).isdisjoint(guarded) and self.timing.fits(bundle)

    def stores_land(self, pieces: list[list[Bundle]]) -> bool:
        """Whether each piece shows by itself that its accesses wait long enough for its stores.

        The trace knows more about addresses than its blocks will, once they are cut apart.
        """
        cfg, graph = self.cfg, self.graph
        if len(pieces) == 1 or not any(self.timing.lasting(graph.op(n)) for n in graph.locations):
            return True
        for piece, end in zip(pieces, self.trace.exits, strict=True):
            own = build_graph(piece, cfg.context, cfg.frames[end.blocks[0]])
            if any(own.cycles[j] - own.cycles[i] < lag for i, j, lag, _ in own.arcs):
                return False
        return True

    def _find_ends(self) -> None:
        graph, exits = self.graph, self.trace.exits
        number = 0
        branches: list[list[int]] = [[] for _ in exits]
        for node, op in enumerate(graph.ops):
            while graph.cycles[node] > exits[number].step:
                number += 1
            self.home[node] = number
            if op and op.branch:
                branches[number].append(node)
        if not branches[-1]:
            branches[-1].append(graph.join(exits[-1].step))
            self.home.append(len(exits) - 1)
        for nodes in branches:
            end = nodes[-1]
            for other in nodes[:-1]:
                self._control += (other, end, 0, CONTROL), (end, other, 0, CONTROL)
            if self.ends:
                self._control.append((self.ends[-1], end, int(graph.ops[end] is not None), CONTROL))
            self.ends.append(end)

    def _add_issues(self) -> None:
        """Each branch issues in its own block."""
        graph = self.graph
        for node in [node for node, op in enumerate(graph.ops) if op and op.delay]:
            home = self.home[node]
            self._control += add_issue(graph, self.cfg.context.dialect, node)
            if home:
                self._control.append((self.ends[home - 1], len(graph.ops) - 1, 1, CONTROL))
            self.home.append(home)

    def _keep_above(self) -> None:
        """Tie to an exit what the code beyond it needs: values, effects, and time to land."""
        registers, control, ends = self.cfg.registers, self._control, self.ends
        exits, last = self.trace.exits, len(ends) - 1
        slow = self.timing.exposed and self.timing.longest > 1
        control += self._time_to_land(self.around)
        fates = self._overwritten() if last else {}
        for node, op in enumerate(self.graph.ops if slow or last else ()):
            if op is None or op.branch:
                continue
            home = self.home[node]
            if slow and (more := self.timing.lasting(op)):
                control.append((node, ends[home], more, CONTROL))
            if home == last:
                continue
            if not self._is_pure(node, op):
                control.append((node, ends[home], 0, CONTROL))
                continue
            results = registers.writes(op)
            for number in range(home, min(last, fates.get(node, last))):
                if results & exits[number].live:
                    control.append((node, ends[number], 0, CONTROL))
                    break

    def _overwritten(self) -> dict[int, int]:
        """For operations of one result: the first exit before which it is surely overwritten."""
        fates: dict[int, int] = {}
        writers: dict[str, list[int]] = {}
        cycles = self.graph.cycles
        for node, op in enumerate(self.graph.ops):
            for name in op.writes if op else ():
                assert op is not None
                earlier = writers.setdefault(name, [])
                if earlier and op.guard is None and cycles[earlier[-1]] < cycles[node]:
                    fates.update(dict.fromkeys(earlier, self.home[node]))
                    earlier.clear()
                if len(op.writes) == 1:
                    earlier.append(node)
        return fates

    def _keep_below(self) -> None:
        """Keep each operation below the last exit on whose far side it would do harm."""
        cfg, ends = self.cfg, self.ends
        blocks = [end.blocks[-1] for end in self.trace.exits]
        forks = [k for k, i in enumerate(blocks) if cfg.leaves[i] or len(cfg.successors[i]) > 1]
        for node in range(ends[0] + 1, len(self.graph.ops)):
            op, home = self.graph.ops[node], self.home[node]
            if op is None or op.branch or not home:
                continue
            if cfg.rewriter.is_pinned(op) or self.timing.lasting(op):
                self._control.append((ends[home - 1], node, 1, CONTROL))
            elif above := forks[: bisect_left(forks, home - (op in self.trace.guarded))]:
                if self.can_speculate(node):
                    self._rise(node, op, above)
                else:
                    self._control.append((ends[above[-1]], node, 1, CONTROL))

    def _rise(self, node: int, op: Op, above: list[int]) -> None:
        """Find the first of the exits ``above`` that needs the operation's register."""
        latency = self.timing.exposed_latency(op)
        results, clobbers = self.cfg.registers.writes(op), False
        for number in reversed(above):
            end, harms = self.ends[number], results & self.trace.exits[number].live
            if latency > 1 and op.writes:
                after = self.around.exits[number]
                if latency - after.drain > 1:
                    self.landings.append((node, end, latency - after.drain - 1))
                harms = harms or self._room(op, after.with_drain(latency)) > 1
            if harms and not clobbers:
                if not all(self._is_renameable(op, name) for name in op.writes):
                    self._control.append((end, node, 1, CONTROL))
                    return
                self._clobbers.append((end, node))
                clobbers = True

    def can_speculate(self, node: int) -> bool:
        """Whether an operation may run where the input does not run it, given a free register."""
        op = self.graph.op(node)
        if not self._is_pure(node, op) or op.bypassed:
            return False
        if self.cfg.rewriter.may_speculate(op):
            return op.guard is None or op.access is None
        if op.access is None:
            return False
        location = self.graph.locations[node]
        if location.offset % location.size:
            return False
        if location.base == STACK:
            top = self.cfg.frames[self.trace.head].offsets.get(self.cfg.context.stack_pointer)
            return top is not None and top <= location.offset <= -location.size
        return location.place in (Place.DATA, Place.CONSTANT)

    def _is_pure(self, node: int, op: Op) -> bool:
        """Whether only its results come of an operation, so that no other path misses it."""
        at, strict = self.graph.locations.get(node), self.cfg.context.strict_memory
        return self.cfg.rewriter.only_computes(op) and not (at and keeps_order(at, strict))

    def _room(self, op: Op, after: ExitUses) -> int:
        return max([self.cfg.edges.room(op, name, after) for name in op.writes])

    def _is_renameable(self, op: Op, name: str) -> bool:
        rewriter = self.cfg.rewriter
        if op.guard or op.branch or not rewriter.can_move(name):
            return False
        return name not in op.reads or name not in rewriter.tied(op)

    def _is_false(self, arc: Arc) -> bool:
        """Whether another register for the second operation's result would remove the arc."""
        first, second, name = self.graph.ops[arc[0]], self.graph.ops[arc[1]], arc[3]
        if first is None or second is None or name not in second.writes:
            return False
        if name in first.bypassed and self.graph.cycles[arc[0]] == self.graph.cycles[arc[1]]:
            return False
        if name in first.writes and (name in second.reads or not arc[2]):
            return False
        return self._is_renameable(second, name)
