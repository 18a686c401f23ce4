"""A dependence graph as the acyclic problem that the schedulers take, and back to bundles."""

from __future__ import annotations

from collections.abc import Container, Sequence

from vliwsched.analysis.alias import may_overlap
from vliwsched.analysis.dependences import Arc, Graph
from vliwsched.analysis.graphs import components
from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Demand
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Op
from vliwsched.scheduling.problem import Problem, Table


class Dag:
    """A `Graph` in which each cycle of arcs is one task, since it must stay in one bundle.

    Tasks are numbered in a topological order. ``arcs``, if given, take the place of the graph's.
    Given registers that are ``dead`` at its end, it makes a load temporary where it must.
    """

    def __init__(
        self,
        graph: Graph,
        dialect: Dialect,
        arcs: list[Arc] | None = None,
        dead: Container[str] | None = None,
    ) -> None:
        self.graph = graph
        self.dialect = dialect
        self._temporaries = None if dead is None else find_temporaries(graph, dialect, dead)
        if self._temporaries:  # the next writer may then share the load's bundle
            loaded = {(i, graph.op(i).writes[0]) for i in self._temporaries}
            graph.arcs = [(i, j, 0 if (i, r) in loaded else n, r) for i, j, n, r in graph.arcs]
        arcs = graph.arcs if arcs is None else arcs
        ops, timing = graph.ops, graph.timing
        self.task_of = list(range(len(ops)))
        self.demand = [() if op is None else timing.demand(op) for op in ops]
        self._tasks: list[list[int]] | None = None
        self._fused = any(i >= j for i, j, _, _ in arcs)
        self.arcs: list[tuple[int, int, int]] = []
        self.consistent = True
        """False if a cycle has a positive lag, so that no schedule exists."""
        if self._fused:
            self._fuse(arcs)
        else:
            self.arcs = [(i, j, lag) for i, j, lag, _ in arcs]
        self.choices: dict[int, tuple[Table, ...]] = {}
        """By task, the reservation table of its nodes together."""
        if timing.has_tables:
            for task, nodes in enumerate(self.tasks):
                if table := timing.table([op for node in nodes if (op := ops[node])]):
                    self.choices[task] = (table,)
        self._verdicts: dict[int, bool] = {}
        self._sources: dict[int, list[tuple[int, str]]] = {}
        """The nodes that can feed a node a bypass, each with the register."""
        for producer, consumer, register in graph.forwards:
            self._sources.setdefault(consumer, []).append((producer, register))

    @property
    def tasks(self) -> list[list[int]]:
        """The nodes of each task."""
        if self._tasks is None:
            self._tasks = [[node] for node in self.task_of]
        return self._tasks

    def first_node(self, task: int) -> int:
        """Return the first of a task's nodes."""
        return self.tasks[task][0] if self._fused else task

    def _fuse(self, arcs: list[Arc]) -> None:
        task_of, demands = self.task_of, self.demand
        tasks = self._tasks = _components(len(task_of), arcs)
        for task, nodes in enumerate(tasks):
            for node in nodes:
                task_of[node] = task
        for i, j, lag, _ in arcs:
            if task_of[i] != task_of[j]:
                self.arcs.append((task_of[i], task_of[j], lag))
            elif lag:
                self.consistent = False
        self.demand = [
            demands[nodes[0]] if len(nodes) == 1 else self._total(nodes) for nodes in tasks
        ]

    def _total(self, nodes: list[int]) -> Demand:
        load = self.dialect.timing.load(filter(None, [self.graph.ops[node] for node in nodes]))
        return tuple([pair for pair in enumerate(load) if pair[1]])

    def problem(
        self,
        release: Sequence[int] | None = None,
        arcs: Sequence[tuple[int, int, int]] = (),
        deadline: Sequence[int | None] | None = None,
    ) -> Problem:
        """Return the scheduling problem, with release dates, more arcs and deadlines by task."""
        return Problem(
            self.dialect.capacity,
            self.demand,
            [*self.arcs, *arcs] if arcs else self.arcs,
            release,
            deadline,
            self.legal if self.dialect.has_bundle_rules or self.dialect.has_bypasses else None,
            self.choices,
        )

    def legal(self, tasks: Sequence[int]) -> bool:
        """Whether the dialect's packet rules let these tasks share a bundle."""
        key, base = 0, len(self.demand) + 1
        for task in tasks:
            key = key * base + task + 1
        verdict = self._verdicts.get(key)
        if verdict is None:
            nodes = (
                [node for task in tasks for node in self.tasks[task]]
                if self._fused
                else list(tasks)
            )
            if any(nodes[k] > nodes[k + 1] for k in range(len(nodes) - 1)):
                nodes.sort()
            bundle = self._bundle(nodes)
            verdict = bundle is not None and not (bundle and self.dialect.broken_rule(bundle))
            self._verdicts[key] = verdict
        return verdict

    def bundles(self, start: list[int], length: int) -> list[Bundle]:
        """Return the bundles of a schedule, with each operation in the form that it needs there."""
        cycles: list[list[int]] = [[] for _ in range(length)]
        for node, task in enumerate(self.task_of):
            if node not in self.graph.issues:
                cycles[start[task]].append(node)
        bundles = []
        for nodes in cycles:
            bundle = self._bundle(nodes)
            assert bundle is not None
            bundles.append(bundle)
        return bundles

    def _bundle(self, nodes: list[int]) -> Bundle | None:
        ops = self.graph.ops
        if not self.dialect.has_bypasses:
            return [op for node in nodes if (op := ops[node])]
        bundle, sources = [], self._sources
        for node in nodes:
            op = ops[node]
            if op is None:
                continue
            bypassed: tuple[str, ...] = ()
            if sources and node in sources:
                for producer, register in sources[node]:
                    if producer in nodes and register not in bypassed:
                        bypassed += (register,)
            if op.access is not None and op.access.loads and self._sees_store(node, op, nodes):
                bypassed += (MEMORY,)
            if (bypassed or op.bypassed) and bypassed != op.bypassed:
                op = self.dialect.with_bypass(
                    op, tuple(sorted(bypassed)) if len(bypassed) > 1 else bypassed
                )
                if op is None:
                    return None
            bundle.append(op)
        return self._with_temporary(bundle, nodes) if self._temporaries else bundle

    def _with_temporary(self, bundle: Bundle, nodes: list[int]) -> Bundle:
        assert self._temporaries is not None
        for op, node in zip(bundle, filter(self.graph.ops.__getitem__, nodes), strict=True):
            readers, overwriters = self._temporaries.get(node, (None, set[int]()))
            if readers and (readers.issubset(nodes) or overwriters.intersection(nodes)):
                made = self.dialect.broken_rule(bundle) and self.dialect.with_temporary(bundle, op)
                return made or bundle
        return bundle

    def _sees_store(self, node: int, load: Op, nodes: list[int]) -> bool:
        """Whether ``nodes`` hold a store that ``load`` saw in the input."""
        graph = self.graph
        ordered = MEMORY in load.bypassed
        after = graph.cycles[node] + ordered
        for other in nodes:
            op = graph.ops[other]
            if op is None or op.access is None or not op.access.stores:
                continue
            seen = other != node and graph.cycles[other] < after
            if seen and (ordered or may_overlap(graph.locations[other], graph.locations[node])):
                return True
        return False


def find_temporaries(
    graph: Graph, dialect: Dialect, dead: Container[str]
) -> dict[int, tuple[set[int], set[int]]]:
    """Find the loads whose every reader could share their bundle: (readers, next writers)."""
    found = {
        i: (set[int](), set[int]())
        for i, op in enumerate(graph.ops)
        if op and dialect.has_temporary(op)
    }
    for i, j, _, register in graph.arcs:
        if i in found and register == graph.op(i).writes[0]:
            if register in graph.op(j).writes:
                found[i][1].add(j)
            if register in graph.op(j).reads:
                found[i][0].add(j)
    bypasses = set(graph.forwards)
    for i, (readers, writers) in list(found.items()):
        register = graph.op(i).writes[0]
        ends = not any(graph.op(j).guard for j in writers) if writers else register in dead
        if not (ends and readers and all((i, j, register) in bypasses for j in readers)):
            del found[i]
    return found


def _components(count: int, arcs: list[Arc]) -> list[list[int]]:
    """Return the strongly connected components in a topological order.

    Only the stretches of nodes that backward arcs span can be out of order.
    """
    spans: list[list[int]] = []
    for low, high in sorted([(j, i) for i, j, _, _ in arcs if i >= j]):
        if spans and low <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], high)
        else:
            spans.append([low, high])
    before: list[list[int]] = [[] for _ in range(count)]
    for i, j, _, _ in arcs:
        before[j].append(i)
    tasks: list[list[int]] = []
    done = 0
    for low, high in spans:
        tasks += [[node] for node in range(done, low)]
        done = high + 1
        tasks += components({j: [i for i in before[j] if i >= low] for j in range(low, done)})
    return tasks + [[node] for node in range(done, count)]
