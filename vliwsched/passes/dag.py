"""A dependence graph as the acyclic problem that the schedulers take, and back to bundles."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Sequence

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

    Tasks are numbered in a topological order. ``extra`` holds further arcs between nodes.
    Given registers that are ``dead`` at its end, it makes a load temporary where it must.
    """

    def __init__(
        self,
        graph: Graph,
        dialect: Dialect,
        extra: Iterable[Arc] = (),
        dead: Container[str] | None = None,
    ) -> None:
        self.graph = graph
        self.dialect = dialect
        self._temporaries = {} if dead is None else find_temporaries(graph, dialect, dead)
        if self._temporaries:  # the next writer may then share the load's bundle
            loaded = {(i, graph.op(i).writes[0]) for i in self._temporaries}
            graph.arcs = [(i, j, 0 if (i, r) in loaded else n, r) for i, j, n, r in graph.arcs]
        arcs = [*graph.arcs, *extra]
        ops, timing = graph.ops, dialect.timing
        demands = [() if op is None else timing.demand(op) for op in ops]
        self.tasks: list[list[int]]
        """The nodes of each task."""
        self.task_of: Sequence[int]
        self.arcs: list[tuple[int, int, int]]
        self.demand: list[Demand]
        self.consistent = True
        """False if a cycle has a positive lag, so that no schedule exists."""
        if backward := [(j, i) for i, j, _, _ in arcs if i >= j]:
            self.tasks = _components(len(ops), arcs, backward)
            task_of = self.task_of = [0] * len(ops)
            for task, nodes in enumerate(self.tasks):
                for node in nodes:
                    task_of[node] = task
            mapped = [(task_of[i], task_of[j], lag) for i, j, lag, _ in arcs]
            self.arcs = [arc for arc in mapped if arc[0] != arc[1]]
            self.consistent = not any([lag for i, j, lag in mapped if i == j])
            self.demand = [
                demands[nodes[0]] if len(nodes) == 1 else self._total(nodes) for nodes in self.tasks
            ]
        else:
            self.tasks = [[node] for node in range(len(ops))]
            self.task_of = range(len(ops))
            self.arcs = [arc[:3] for arc in arcs]
            self.demand = demands
        self.choices: dict[int, tuple[Table, ...]] = {
            task: (table,)
            for task, nodes in enumerate(self.tasks if timing.has_tables else ())
            if (table := timing.table(filter(None, [ops[node] for node in nodes])))
        }
        """By task, the reservation table of its nodes together."""
        self._verdicts: dict[tuple[int, ...], bool] = {}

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
        key = tuple(tasks)
        verdict = self._verdicts.get(key)
        if verdict is None:
            nodes: list[int] = []
            for task in tasks:
                nodes += self.tasks[task]
            nodes.sort()
            shapes, known = self._shapes(nodes), self.dialect.legal_shapes
            verdict = known.get(shapes)
            if verdict is None:
                bundle = self._bundle(nodes)
                verdict = bundle is not None and not (bundle and self.dialect.broken_rule(bundle))
                if shapes:
                    known[shapes] = verdict
            self._verdicts[key] = verdict
        return verdict

    def _shapes(self, nodes: list[int]) -> tuple[Hashable, ...]:
        """Return the shapes of some nodes, if those alone decide whether they make a bundle."""
        shapes: tuple[Hashable, ...] = ()
        written: tuple[str, ...] = ()
        for node in nodes:
            if plain := self._plain[node]:
                shape, writes, partners = plain
                if shape is None or (partners and not partners.isdisjoint(nodes)):
                    return ()
                shapes += (shape,)
                written += writes
        return shapes if len(written) < 2 or len(set(written)) == len(written) else ()

    _cached_plain: list[tuple[Hashable, tuple[str, ...], set[int] | None] | None] | None = None

    @property
    def _plain(self) -> list[tuple[Hashable, tuple[str, ...], set[int] | None] | None]:
        """For each operation: its shape, its results, and the nodes that can feed it a bypass."""
        if self._cached_plain is None:
            plain: list[tuple[Hashable, tuple[str, ...], set[int] | None] | None] = []
            for node, op in enumerate(self.graph.ops):
                partners = {i for i, _ in self._sources[node]} if node in self._sources else None
                shape = op and self.dialect.plain_shape(op)
                if op and op.access and op.access.loads and self._stores:
                    shape, partners = None if partners else shape, self._stores
                plain.append((shape, op.writes, partners) if op else None)
            self._cached_plain = plain
        return self._cached_plain

    def bundles(self, start: Sequence[int], length: int) -> list[Bundle]:
        """Return the bundles of a schedule, with each operation in the form that it needs there."""
        cycles: list[list[int]] = [[] for _ in range(length)]
        for node, task in enumerate(self.task_of):
            if node not in self.graph.issues:
                cycles[start[task]].append(node)
        bundles = [self._bundle(nodes) for nodes in cycles]
        assert None not in bundles
        return [bundle or [] for bundle in bundles]

    def _bundle(self, nodes: list[int]) -> Bundle | None:
        ops = self.graph.ops
        if not self.dialect.has_bypasses:
            return [op for node in nodes if (op := ops[node])]
        bundle, sources, stores = [], self._sources, self._stores
        for node in nodes:
            op = ops[node]
            if op is None:
                continue
            bypassed: tuple[str, ...] = ()
            if node in sources:
                for producer, register in sources[node]:
                    if producer in nodes and register not in bypassed:
                        bypassed += (register,)
            if stores and op.access and op.access.loads and self._sees_store(node, op, nodes):
                bypassed += (MEMORY,)
            if bypassed != op.bypassed:
                op = self.dialect.with_bypass(op, tuple(sorted(bypassed)))
                if op is None:
                    return None
            bundle.append(op)
        return self._with_temporary(bundle, nodes) if self._temporaries else bundle

    def _with_temporary(self, bundle: Bundle, nodes: list[int]) -> Bundle:
        for op, node in zip(bundle, filter(self.graph.ops.__getitem__, nodes), strict=True):
            readers, overwriters = self._temporaries.get(node, (None, set[int]()))
            if readers and (readers.issubset(nodes) or overwriters.intersection(nodes)):
                made = self.dialect.broken_rule(bundle) and self.dialect.with_temporary(bundle, op)
                return made or bundle
        return bundle

    def _sees_store(self, node: int, load: Op, nodes: list[int]) -> bool:
        """Whether ``nodes`` hold a store that ``load`` saw in the input."""
        graph, stores = self.graph, self._stores
        ordered = MEMORY in load.bypassed
        after = graph.cycles[node] + ordered
        for other in nodes:
            seen = other in stores and other != node and graph.cycles[other] < after
            if seen and (ordered or may_overlap(graph.locations[other], graph.locations[node])):
                return True
        return False

    _cached_stores: set[int] | None = None

    @property
    def _stores(self) -> set[int]:
        if self._cached_stores is None:
            self._cached_stores = {
                n for n, op in enumerate(self.graph.ops) if op and op.access and op.access.stores
            }
        return self._cached_stores

    _cached_sources: dict[int, list[tuple[int, str]]] | None = None

    @property
    def _sources(self) -> dict[int, list[tuple[int, str]]]:
        if self._cached_sources is None:
            sources: dict[int, list[tuple[int, str]]] = {}
            for producer, consumer, register in self.graph.forwards:
                sources.setdefault(consumer, []).append((producer, register))
            self._cached_sources = sources
        return self._cached_sources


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


def _components(count: int, arcs: list[Arc], backward: list[tuple[int, int]]) -> list[list[int]]:
    """Return the strongly connected components in a topological order.

    Only the stretches of nodes that backward arcs span can be out of order.
    """
    spans: list[list[int]] = []
    for low, high in sorted(backward):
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
