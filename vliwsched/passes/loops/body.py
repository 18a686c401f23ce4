"""A loop's body as values that flow between operations and from one iteration to the next."""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from vliwsched.analysis.alias import keeps_order, may_change, may_overlap
from vliwsched.analysis.dependences import Graph, LoopSetting, build_graph
from vliwsched.analysis.graphs import reachable
from vliwsched.analysis.values import Iteration, Sum, initial
from vliwsched.isa.rewriter import Group, Rewriter
from vliwsched.passes.context import Context
from vliwsched.passes.loops.trace import Exit, LeftAloneError, Step, Trace
from vliwsched.program.operation import MEMORY, SELECT, Op, operands
from vliwsched.timing.slots import issue

MOST_STAGES = 12
"""No more iterations than this are under way at once, so accesses further apart issue in order.
A cap that bounds the code: prologue and epilogues grow with its square."""
STEPS_AHEAD = MOST_STAGES // 2
"""How far an access may stray from its base's step: as far as an operation may stray from the last
exit."""


class Value:
    """A result of each iteration or, without a node, a register that the loop does not write."""

    def __init__(
        self,
        node: Node | None,
        register: str,
        sum: Sum = ((), 0),
        top: Sum = ((), 0),
        fixed: bool = False,
        step: int = 0,
    ) -> None:
        self.node = node
        self.register = register
        self.sum = sum
        """What it is, in the terms of `Body.iteration`."""
        self.top = top
        """Likewise its instance of the iteration before, if it is the last in its register."""
        self.fixed = fixed
        """It stays in `register`."""
        self.homes: dict[int, str] = {}
        """For n iterations before the first, the register that holds it at the loop's entry."""
        self.step = step
        """If it is an induction variable: what each iteration adds."""


class Ref(NamedTuple):
    """A value of the iteration ``distance`` before the reader's."""

    value: Value
    distance: int = 0


class Stream(NamedTuple):
    """An induction variable as it is at the top of the reader's iteration, plus ``offset``.

    The reader takes whichever instance is the latest, and makes up the difference in a constant.
    That is cheap while it is from ``least`` to ``most`` steps ahead.
    """

    value: Value
    offset: int
    least: int = 0
    most: int = 0


class Node:
    """An operation of the body. Its dictionaries are keyed by the registers that it names."""

    def __init__(self, op: Op, cycle: int, exit: Exit | None = None) -> None:
        self.op = op
        self.cycle = cycle
        """Its bundle in the input."""
        self.exit = exit
        self.sources: dict[str, Ref] = {}
        self.results: dict[str, Value] = {}
        self.keeps: tuple[str, ...] = ()
        """Those of `sources` that it only leaves in place when its guard fails."""
        self.tied: tuple[str, ...] = ()
        """The registers that it must write where it reads them."""
        self.pairs_read: Sequence[Group] = ()
        self.pairs_written: Sequence[Group] = ()
        """Its operands of more than one register."""
        self.streams: dict[str, Stream] = {}
        """For an access, its base; for an exit, live registers that it computes."""
        self.outs: dict[str, Ref] = {}
        """For an exit, the other live registers that the loop writes."""
        self.early: Op | None = None
        """The form that may run before the exits above it."""
        self.needed = False
        """It must run even if nothing reads its results."""
        self.polls = False
        """The loop may be waiting for the memory that it loads to change, so it stays inside."""
        self.twin: Node | None = None
        """An operation under the opposite guard whose bundle it must share: each reads the register
        that both write."""
        self.index = 0

    @property
    def issued(self) -> Op:
        """What takes its resources: a branch with delay slots does so before it lands."""
        return issue(self.op) if self.op.delay else self.op


Conflict = tuple[Node, Node, int, int]
"""Two accesses, the lag between them, and their distance in iterations."""


class Passing(NamedTuple):
    """A load that may pass a store, but only after a test."""

    store: Node
    load: Node
    distance: int
    pair: tuple[int, int]
    iterations: int
    """The same, in the numbers and the iterations of the trace."""


class Body:
    """Some iterations of a trace, in order."""

    def __init__(
        self,
        trace: Trace,
        copies: int,
        renamed: bool,
        nodes: list[Node],
        final: dict[str, Value],
        iteration: Iteration,
    ) -> None:
        self.trace = trace
        self.copies = copies
        self.renamed = renamed
        self.nodes = nodes
        self.final = final
        """The last value of each register that it writes."""
        self.iteration = iteration
        self.hoisted: list[Node] = []
        """What is computed once, before the loop."""
        self.passes: list[Passing] = []
        self.crossed = False
        """Some values have moved to another side of the machine."""
        self.old_values = False
        """A result may be read while later ones are on their way to its register."""

    @property
    def exits(self) -> list[Node]:
        """The branches, in order."""
        return [node for node in self.nodes if node.exit]


def build_body(trace: Trace, copies: int, rewriter: Rewriter, rename: bool) -> Body:
    """Follow the values through ``copies`` iterations. Without ``rename`` all are fixed."""
    earlier = trace.bundles * (copies - 1)
    if trace.tests_once(copies):  # nothing needs a branch that is no exit, so it will be dropped
        earlier = [[step._replace(exit=None) for step in bundle] for bundle in earlier]
    rows = [
        [(step, _node(step, cycle, rewriter)) for step in bundle]
        for cycle, bundle in enumerate(earlier + trace.bundles)
    ]
    iteration = Iteration(trace.ops * copies, {**trace.frame.values, **trace.followers})
    steps = [pair for row in rows for pair in row]
    final = {name: value for _, node in steps for name, value in node.results.items()}
    current = {name: Ref(value, 1) for name, value in final.items()}
    read: set[Value] = set()
    for row in rows:
        before = current.copy()
        for step, node in row:
            for name in (*operands(step.op), *step.tied):
                if name not in current:
                    value = Value(None, name, iteration.register(name), fixed=True)
                    before[name] = current[name] = Ref(value)
                late = name in step.bypassed or name in node.keeps
                if name in step.tied and not late and current[name] != before[name]:
                    node.twin = node_of(current[name].value)
                    if name in node.twin.keeps or not opposed(node.twin, node):
                        raise LeftAloneError("one of its bundles writes a register twice")
                    node.keeps, late = (*node.keeps, name), True
                node.sources[name] = (current if late else before)[name]
            for name in node.keeps:
                _forget_overwritten(node, name, read)
            current.update((name, Ref(value)) for name, value in node.results.items())
            if step.exit:
                node.outs = {name: current[name] for name in final if name in step.exit.live}
            read.update(ref.value for ref in (*node.sources.values(), *node.outs.values()))
    for name, value in final.items():
        value.homes[1], value.top = name, trace.followers.get(name, (initial(name), 0))
    for index, (step, node) in enumerate(steps):
        node.index = index
        for value, result in zip(node.results.values(), iteration.results[index], strict=True):
            value.sum = result
        _constrain(step, node, rewriter, rename)
    return Body(trace, copies, rename, [node for _, node in steps], final, iteration)


def _node(step: Step, cycle: int, rewriter: Rewriter) -> Node:
    op = step.op
    node = Node(op, cycle, step.exit)
    node.results = {name: Value(node, name) for name in op.writes}
    node.keeps = tuple(name for name in step.tied if name not in operands(op))
    node.tied = step.tied
    node.pairs_read = [group for group in rewriter.sources(op) if len(group) > 1]
    node.pairs_written = [group for group in rewriter.results(op) if len(group) > 1]
    node.needed = bool(step.exit or op.sticky or (op.access and op.access.stores))
    node.needed |= rewriter.is_prefetch(op)
    node.needed |= not rewriter.program.reserved.isdisjoint(op.writes)
    node.early = None if node.needed else step.early
    return node


def node_of(value: Value) -> Node:
    """The node of a value that the loop computes."""
    assert value.node is not None
    return value.node


def opposed(one: Node, other: Node) -> bool:
    """Whether exactly one of two operations acts."""
    a, b = one.op.guard, other.op.guard
    return bool(
        a and b and a.sense != b.sense and one.sources[a.register] == other.sources[b.register]
    )


def _forget_overwritten(node: Node, name: str, read: set[Value]) -> None:
    """Two writes under opposite guards leave nothing of what the register held before."""
    value, distance = node.sources[name]
    first = value.node
    if (
        first
        and not distance
        and name in first.keeps
        and value not in read
        and opposed(first, node)
    ):
        del first.sources[name]
        first.keeps = tuple(kept for kept in first.keeps if kept != name)


def sum_of(ref: Ref) -> Sum:
    """The value that ``ref`` reads, in the terms of the reader's iteration."""
    assert ref.distance <= 1
    return ref.value.top if ref.distance else ref.value.sum


def find_conflicts(body: Body, context: Context) -> list[Conflict]:
    """List the conflicts of a body as it is built, and mark the accesses that must be repeated."""
    trace, nodes = body.trace, body.nodes
    stores = (node.op for node in nodes if node.op.access and node.op.access.stores)
    lag = max((max(context.timing.store_lags(store)) for store in stores), default=1)
    loop = LoopSetting(body.iteration, trace.hints.noalias, MOST_STAGES + max(lag - 1, 0))
    graph = build_graph(list(body.iteration.bundles), context, trace.frame, loop=loop)
    if trace.reach:
        _let_loads_pass(body, graph)
    conflicts: list[Conflict] = []
    longest: dict[tuple[int, int], int] = {}
    for i, j, lag, distance in sorted(graph.folded(len(nodes)), key=itemgetter(3, 1)):
        first, second = nodes[i].op.access, nodes[j].op.access
        if first and second and first.stores and second.loads:
            lag = max(lag, 1)  # no load of a kernel takes its bytes by a bypass
        if lag > longest.get((i, j), -1):  # else an arc of no greater distance implies it
            longest[i, j] = lag
            conflicts.append((nodes[i], nodes[j], lag, distance))
    steering = _steering(body, conflicts)
    for i in body.iteration.addresses:
        location = graph.locations[i]
        nodes[i].polls = nodes[i] in steering and may_change(location)
        if keeps_order(location, context.strict_memory):
            nodes[i].needed, nodes[i].early = True, None
    return conflicts


def _let_loads_pass(body: Body, graph: Graph) -> None:
    """Make each load wait only for the stores that `Trace.reach` does not let it pass.

    The graph leaves out arcs that others imply, so those into such a load are all made anew.
    """
    count, reach, at = len(body.nodes), body.trace.reach, graph.locations
    size, farthest = count // body.copies, max(at) // count
    numbers = {load for _, load in reach}
    loads = [j for j in range(count) if j % size in numbers]
    graph.arcs = [arc for arc in graph.arcs if arc[3] != MEMORY or arc[1] % size not in numbers]
    for i, store in enumerate(body.nodes):
        for j in loads if store.op.access and store.op.access.stores else ():
            pair = i % size, j % size
            for distance in range(j < i, MOST_STAGES + 2):
                later = at[j + min(distance, farthest) * count]
                if may_overlap(at[i], later) and (distance <= farthest or at[i].base != later.base):
                    iterations = (j + distance * count) // size - i // size
                    if iterations > reach.get(pair, -1):
                        graph.arcs.append((i, j + distance * count, 1, MEMORY))
                        break
                    body.passes.append(Passing(store, body.nodes[j], distance, pair, iterations))


def _steering(body: Body, conflicts: list[Conflict]) -> set[Node | None]:
    """The nodes on which a test of this loop, if-converted or not, or of an outer one depends."""
    sources = {node: [ref.value.node for ref in node.sources.values()] for node in body.nodes}
    for first, second, _, _ in conflicts:
        if first.op.access and first.op.access.stores:
            sources[second].append(first)
    pending: list[Node | None] = []
    for node in body.nodes:
        op = node.op
        if node.exit or (body.trace.nested and node.needed):
            pending += [node, *(ref.value.node for ref in node.outs.values() if body.trace.nested)]
        tested = [op.guard.register] if op.guard else []
        tested += [name for name, _ in op.inputs[0].registers] if op.function == SELECT else []
        pending += [node.sources[name].value.node for name in tested]
    return reachable(pending, lambda node: sources[node] if node else ())


def _constrain(step: Step, node: Node, rewriter: Rewriter, rename: bool) -> None:
    for name, value in node.results.items():
        value.fixed |= not rename or name in step.fixed
    for name in step.fixed:
        if name in node.sources:
            node.sources[name].value.fixed = True
    for name in node.op.bypassed:
        if producer := node.sources[name].value.node:
            producer.needed, producer.early = True, None
    carried = [ref for ref in node.sources.values() if ref.distance]
    for value, _ in (*carried, *node.outs.values()):
        if not value.fixed:
            own = (value.register,)
            value.fixed = rewriter.copy_result(node_of(value).op, own, own) is None
