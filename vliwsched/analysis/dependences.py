"""The dependences of a block, a superblock or a loop.

`build_graph` walks straight-line code. A loop is the same walk through several iterations, whose
arcs `Graph.folded` turns into distances. A loop's registers are chosen after its schedule, so the
pipeliner names the values that share one, with `Graph.flow` and `Graph.overwrite`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

from vliwsched.analysis.alias import (
    Location,
    Place,
    as_later,
    keeps_order,
    locate,
    may_overlap,
    side,
)
from vliwsched.analysis.frame import Frame, copies_stack
from vliwsched.analysis.memory import MemoryOrder, Waits
from vliwsched.analysis.values import STACK, Iteration, Terms, Values
from vliwsched.program.model import Bundle, Program
from vliwsched.program.operation import MEMORY, Op, is_stale, is_temporary
from vliwsched.semantics.linear import signed
from vliwsched.timing.model import Timing

ORDER: Final = "<volatile order>"
FRAME: Final = "<stack frame>"
CONTROL: Final = "<control>"
BYPASS: Final = "<bypass>"

_NONE: Final[list[int]] = []

Arc = tuple[int, int, int, str]
"""(i, j, lag, reason): node j issues at least ``lag`` cycles after node i. The reason is a
register, `MEMORY`, `ORDER`, `FRAME`, `CONTROL` or `BYPASS`."""
LoopArc = tuple[int, int, int, int]
"""(i, j, lag, distance): the j is of the iteration ``distance`` after that of the i."""


class Setting:
    """The machine, the file as it was read, and what may be assumed of memory."""

    def __init__(self, timing: Timing, program: Program, strict_memory: bool = False) -> None:
        self.timing = timing
        self.program = program
        self.strict_memory = strict_memory
        registers = timing.rules.stack_registers
        self.stack_pointer = registers[0] if registers and not program.fragment else ""
        """The register that bounds the stack frame, or "" if none does."""


class Graph:
    """Operations and joins as numbered nodes, with the arcs that every schedule must keep.

    Arcs of lag 0 may run backwards and form cycles, as when two operations exchange registers.
    """

    def __init__(self, timing: Timing, ops: list[Op | None] | None = None) -> None:
        self.timing = timing
        self.ops = [] if ops is None else ops
        """In the order of the input, with branches last in their bundle. None is a join."""
        self.cycles: list[int] = []
        """The input bundle of each node; of a join, the one that first waits for it."""
        self.arcs: list[Arc] = []
        self.forwards: list[tuple[int, int, str]] = []
        """(producer, consumer, register): in one bundle, the consumer takes its bypassed form."""
        self.gaps: list[tuple[int, int, int]] = []
        """(producer, consumer, latency): they share a bundle, or else a machine that interlocks
        stalls until they lie that far apart. Their arc has lag 0."""
        self.deciders: dict[int, list[int]] = {}
        """For a guarded node, the nodes from whose bundle it can take its predicate."""
        self.issues: dict[int, int] = {}
        """For each node that stands for the issue of a branch: the node where that lands, which is
        exactly its `Op.delay` later."""
        self.locations: dict[int, Location] = {}
        self.first_reads: dict[str, list[int]] = {}
        """The nodes that read the value with which a register enters; for `MEMORY`, all
        accesses."""
        self.first_writes: dict[str, list[int]] = {}
        self.last_writes: dict[str, list[int]] = {}

    def op(self, node: int) -> Op:
        """Return the operation of a node that is no join."""
        op = self.ops[node]
        assert op is not None
        return op

    def flow(self, i: int, j: int, register: str, least: int = 0, result: str = "") -> None:
        """Add a true dependence: j reads ``register``, which i writes, by a bypass if it can.

        ``result`` is the name that i has for it, if i is yet to be renamed.

        Beside its predicate's producer, i may deliver a cycle later. That is an arc from that
        producer: it binds while they share a bundle, and follows from the others once they part.
        """
        timing, producer, consumer = self.timing, self.ops[i], self.ops[j]
        assert producer is not None and consumer is not None
        if not timing.has_bypasses:
            lag = timing.latency(producer, consumer, register, result)
        elif result in ("", register) and timing.forwards(producer, consumer, register):
            self.forward(i, j, register, not least)
            lag = 0
        else:
            consumer = timing.respelt(consumer, False) if consumer.bypassed else consumer
            plain = timing.respelt(producer, False) if producer.bypassed else producer
            lag = timing.latency(plain, consumer, register, result)
            for k in self.deciders.get(i, _NONE):
                if timing.latency(timing.respelt(producer, True), consumer, register, result) > lag:
                    self.arcs.append((k, j, lag + 1, BYPASS))
        self.arcs.append((i, j, lag if lag > least else least, register))

    def forward(self, i: int, j: int, register: str, together: bool = True) -> None:
        """Note that j can take ``register`` from the bundle of i, if they may be ``together``."""
        timing, consumer = self.timing, self.op(j)
        self.forwards.append((i, j, register))
        if together and consumer.guard and consumer.guard.register == register:
            self.deciders.setdefault(j, []).append(i)
        producer = timing.respelt(self.op(i), False)
        if timing.landing(producer, register) > 1:
            latency = timing.latency(producer, timing.respelt(consumer, False), register)
            self.gaps += [(i, j, latency)] * (latency > 1)

    def overwrite(
        self,
        j: int,
        register: str,
        writers: list[int],
        readers: list[int] = _NONE,
        exclusive: list[int] = _NONE,
    ) -> None:
        """Add the anti- and output dependences by which j replaces a value in ``register``.

        Of the value's writers, those in ``exclusive`` never act together with j.
        """
        for i in readers:
            if i != j:
                self.arcs.append((i, j, self.timing.anti_lag(self.op(i)), register))
        for i in writers:
            lag = (
                0 if i in exclusive else self.timing.overwrite_lag(self.op(i), self.op(j), register)
            )
            self.arcs.append((i, j, lag, register))

    def folded(self, count: int) -> list[LoopArc]:
        """Return the arcs of a loop whose iterations have ``count`` nodes each."""
        return [(i % count, j % count, lag, j // count - i // count) for i, j, lag, _ in self.arcs]

    def join(self, cycle: int, waits: Iterable[tuple[int, int]] = ()) -> int:
        """Add a join that follows some accesses, each by its lag."""
        self.arcs += [(i, len(self.ops), lag, MEMORY) for i, lag in waits]
        self.ops.append(None)
        self.cycles.append(cycle)
        return len(self.ops) - 1

    def ended_by(self, end: int, arcs: list[Arc]) -> list[Arc]:
        """Return the arcs that, with those, make ``end`` follow every node."""
        followed = [False] * len(self.ops)
        for i, j, _, _ in arcs:
            if i < j:
                followed[i] = True
        return [(i, end, 0, CONTROL) for i in range(len(followed)) if not (followed[i] or i == end)]

    def kind(self, arc: Arc) -> str:
        """Say whether an arc is "data", "anti", "output", "memory", "order" or "control"."""
        first, second, reason = self.ops[arc[0]], self.ops[arc[1]], arc[3]
        if reason in (MEMORY, CONTROL):
            return reason.strip("<>")
        if reason == BYPASS:
            return "data"
        if first is None or second is None or reason in (ORDER, FRAME):
            return "order"
        if reason not in first.writes:
            return "anti"
        if reason in second.reads and (arc[2] or arc[:2] in [f[:2] for f in self.forwards]):
            return "data"
        return "output" if reason in second.writes else "anti"


class LoopSetting(NamedTuple):
    """What is known of bundles that run again and again."""

    iteration: Iteration
    noalias: Sequence[tuple[str, str]]
    """Pairs of registers that point into separate memory at the top."""
    most: int
    """Accesses that are more iterations apart need no arc."""


def build_graph(
    bundles: list[Bundle],
    context: Setting,
    frame: Frame,
    joins: bool = True,
    loop: LoopSetting | None = None,
) -> Graph:
    """Return the register and memory dependences; control dependences are the caller's.

    Without ``joins`` every node is an operation, and the arcs may be quadratic in number. Of a
    ``loop``, only memory is followed, through as many iterations as can give another arc.
    """
    graph = Graph(context.timing)
    registers = _Registers(graph, context)
    first = 0
    if loop:
        turns = _unroll(loop, graph.locations, context, frame)
        first, bundles = (turns - 1) * sum(map(len, bundles)), [*bundles] * turns
    memory = None
    stack_pointer = context.stack_pointer
    accesses = stores = moves = 0
    for bundle in bundles:
        for op in bundle:
            if op.access is not None:
                accesses += 1
                stores += op.access.stores
            elif stack_pointer in op.writes:
                moves += 1
    if accesses:
        memory = _Memory(graph, context, frame, joins and not loop, first, accesses, stores)
    remaining, ops, cycles = accesses + moves, graph.ops, graph.cycles
    for cycle, bundle in enumerate(bundles):
        if not bundle:
            continue
        bundle, node = _branches_last(bundle), len(ops)
        for op in bundle:
            ops.append(op)
            cycles.append(cycle)
        if not loop:
            registers.add(node, bundle)
        if memory and remaining:
            remaining -= memory.add(node, bundle)
    if memory:
        graph.first_reads[MEMORY] = list(graph.locations)
    return graph


def _branches_last(bundle: Bundle) -> Bundle:
    for k in range(len(bundle) - 1):
        if bundle[k].branch is not None:
            return [op for op in bundle if not op.branch] + [op for op in bundle if op.branch]
    return bundle


def _unroll(
    loop: LoopSetting, locations: dict[int, Location], context: Setting, frame: Frame
) -> int:
    """Note where each access lies in one iteration after another; return how many those are.

    Two show all that may overlap at any distance. Accesses that step along one base may first meet
    later, until the steps have passed all their offsets or have wrapped round.
    """
    iteration, spans = loop.iteration, defaultdict[Terms, list[int]](list)
    ops = [op for bundle in iteration.bundles for op in bundle]
    pairs = [pair for pair in loop.noalias if all(map(iteration.moves_on, pair))]
    for node, address in iteration.addresses.items():
        at = locate(ops[node], address, context.program.symbols, frame.private)
        at.sides = tuple(side(at.base, pair) for pair in pairs)
        locations[node] = at
        spans[at.base] += at.offset, at.offset + at.size
    strides, farthest = {base: iteration.stride(base) for base in spans}, 1
    for base, ends in spans.items():
        if stride := abs(signed(strides[base] or 0)):
            span = max(ends) - min(ends)
            wraps = span + stride * loop.most >= 1 << 32
            farthest = max(farthest, loop.most if wraps else min(loop.most, span // stride))
    for node, at in list(locations.items()):
        step = strides[at.base]
        for k in range(1, farthest + 1):
            base = (*at.base, (f"<iteration {k}>", 1)) if step is None else at.base
            offset = signed(at.offset + k * (step or 0))
            moved = Location(base, offset, at.size, at.place, at.alias_info, at.sides)
            locations[node + k * len(ops)] = moved
    return farthest + 1


def _note(nodes: dict[str, list[int]], register: str, node: int) -> None:
    known = nodes.get(register)
    if known is None:
        nodes[register] = [node]
    else:
        known.append(node)


class _Registers:
    """Adds the arcs through registers, a bundle at a time."""

    def __init__(self, graph: Graph, context: Setting) -> None:
        self.graph = graph
        self.rules = graph.timing.rules
        self.has_bypasses = graph.timing.has_bypasses
        self.readers: dict[str, list[int]] = {}
        self.setters: dict[str, list[int]] = {}
        """Of sticky bits."""

    def add(self, first: int, bundle: Bundle) -> None:
        """Add a bundle whose nodes are numbered from ``first``."""
        graph, readers, last_writes = self.graph, self.readers, self.graph.last_writes
        written: dict[str, list[int]] = {}
        sticky, bypasses = bool(self.setters), False
        for k, op in enumerate(bundle):
            j = first + k
            for register in op.reads:
                if (op.bypassed and register in op.bypassed) or (
                    op.stale and is_stale(op, register)
                ):
                    continue
                writers = last_writes.get(register)
                if writers is None:
                    _note(graph.first_reads, register, j)
                else:
                    for i in writers:
                        graph.flow(i, j, register)
                _note(readers, register, j)
            for register in op.writes:
                _note(written, register, j)
            if op.bypassed:
                bypasses = True
            if op.sticky:
                sticky = True
        if sticky:
            self._sticky(list(enumerate(bundle, first)))
        for register, writers in written.items():
            if not (self.has_bypasses and is_temporary(register)):
                self._write(register, writers)
        if bypasses:
            self._bypassed(first, bundle, written)

    def _write(self, register: str, writers: list[int]) -> None:
        graph = self.graph
        earlier = graph.last_writes.get(register, _NONE)
        readers = self.readers.get(register, _NONE)
        kept = _NONE
        if earlier or readers:
            for j in writers:
                free = _NONE
                if earlier and graph.op(j).guard is not None:
                    exclusive = [i for i in earlier if self._exclusive(i, j)]
                    free = [i for i in exclusive if self._lands_in_order(i, j, register)]
                    kept = kept + exclusive
                graph.overwrite(j, register, earlier, readers, free)
            readers.clear()
        if not earlier:
            graph.first_writes[register] = writers
        if len(writers) > 1:
            writers = self._rivals(register, writers)
        graph.last_writes[register] = kept + writers if kept else writers

    def _lands_in_order(self, i: int, j: int, register: str) -> bool:
        """Whether j cannot overtake i. Without interlocks it may not, whatever their guards."""
        graph = self.graph
        lag = graph.timing.overwrite_lag(graph.op(i), graph.op(j), register)
        return lag <= 1 or not graph.timing.exposed

    def _exclusive(self, i: int, j: int) -> bool:
        """Whether the machine executes at most one of two guarded operations."""
        first, second = self.graph.op(i).guard, self.graph.op(j).guard
        if not (first and second and self.rules.has_predication):
            return False
        if first.register != second.register or first.sense == second.sense:
            return False
        cycles = self.graph.cycles
        since = cycles[i] + (first.register in self.graph.op(i).bypassed)
        until = cycles[j] + (first.register in self.graph.op(j).bypassed)
        setters = self.graph.last_writes.get(first.register, ())
        return (until == cycles[j] or since == until) and all(cycles[k] < since for k in setters)

    def _rivals(self, register: str, writers: list[int]) -> list[int]:
        """Order the writes of one bundle to one register; return those whose value may stay."""
        arcs = self.graph.arcs
        ranked = sorted(writers, key=lambda node: not self.graph.op(node).yields)
        for i, j in pairwise(ranked):
            older, newer = self.graph.op(i), self.graph.op(j)
            arcs.append((i, j, 0, register))
            parts = older.yields or (older.guard and newer.guard)
            if not parts or self.graph.timing.overwrite_lag(older, newer) > 1:
                arcs.append((j, i, 0, register))
        return [node for node in ranked[:-1] if not self.graph.op(node).yields] + ranked[-1:]

    def _bypassed(self, first: int, bundle: Bundle, written: dict[str, list[int]]) -> None:
        graph = self.graph
        for k, op in enumerate(bundle):
            j = first + k
            for register in op.bypassed:
                if register == MEMORY:
                    continue
                plain = self.rules.with_bypass(op, tuple(r for r in op.bypassed if r != register))
                for i in written.get(register, _NONE):
                    if i != j:
                        graph.forward(i, j, register)
                        graph.arcs.append((i, j, 0, register))
                        if plain is None:
                            graph.arcs.append((j, i, 0, register))
                self.readers.setdefault(register, []).append(j)

    def _sticky(self, nodes: list[tuple[int, Op]]) -> None:
        """Updates of sticky bits commute, but none passes a read or a write of their register."""
        graph = self.graph
        first = nodes[0][0]
        for j, op in nodes:
            for register in (*op.reads, *op.writes):
                graph.arcs += ((i, j, 1, register) for i in self.setters.get(register, ()))
        for j, op in nodes:
            for register in op.sticky:
                graph.arcs += ((i, j, 1, register) for i in graph.last_writes.get(register, ()))
                readers = self.readers.get(register, ())
                graph.arcs += ((i, j, int(i < first), register) for i in readers if i != j)
                self.setters.setdefault(register, []).append(j)


class _Memory:
    """Adds the arcs through memory, a bundle at a time."""

    def __init__(
        self,
        graph: Graph,
        context: Setting,
        frame: Frame,
        joins: bool,
        first: int,
        accesses: int,
        stores: int,
    ) -> None:
        self.accesses_left = accesses
        self.stores = self.stores_left = stores
        self.graph = graph
        self.first = first
        """Earlier accesses wait for none: in a loop, the last iteration's arcs repeat theirs."""
        self.context = context
        self.frame = frame
        self.values = Values(frame.values)
        self.order = MemoryOrder((lambda ws: graph.join(graph.cycles[-1], ws)) if joins else None)
        self.stack_pointer = context.stack_pointer
        self.last_volatile: int | None = None
        self.last_resize: int | None = None
        self.last_push: int | None = None
        """The last move of the stack pointer that may have made room for any access."""
        self.maybe_in_frame: Waits = []
        self.copied = frame.copied

    def add(self, first: int, bundle: Bundle) -> int:
        """Add a bundle; return how many of its operations access memory or move the stack."""
        accesses, mover, count = [], -1, 0
        for k, op in enumerate(bundle):
            if op.access is not None:
                accesses.append(first + k)
            if self.stack_pointer in op.writes:
                count += op.access is None
                if mover < 0 and op.branch is None:
                    mover = first + k
        if accesses:
            self._access(accesses, bundle)
        if mover >= 0:
            self._resize(mover, accesses, bundle)
        else:
            self.values.step(bundle)
        if not (self.copied or self.frame.private):
            self.copied = copies_stack(bundle, self.stack_pointer)
        return count + len(accesses)

    def _resize(self, j: int, accesses: list[int], bundle: Bundle) -> None:
        """Keep accesses to the frame within the time in which the stack pointer covers it.

        A move by an unknown amount may be a push as well as a pop, unless it restores a frame.
        """
        op = self.graph.op(j)
        old_base, old_top = self.values.register(self.stack_pointer)
        self.values.step(bundle)
        base, top = self.values.register(self.stack_pointer)
        self.last_resize = j
        if base != old_base or top > old_top:
            waits = self.order.few(self.maybe_in_frame)
            self.graph.arcs += ((i, j, 0, FRAME) for i, _ in waits if i != j)
        restores = base == STACK or op.access is not None
        pushes = top <= old_top if base == old_base else not restores
        if pushes and (self.copied or base != old_base):
            self.last_push = j
        order = self.graph.timing.rules.written_order(bundle) if accesses else None
        for i in accesses:
            location = self.graph.locations[i]
            follows = pushes and location.base == base == old_base and location.offset < old_top
            if self.last_push == j and _maybe_in_frame(location):
                follows = follows or not order or order.index(self.graph.op(i)) > order.index(op)
            if follows and i != j:
                self.graph.arcs.append((j, i, 0, FRAME))

    def _access(self, accesses: list[int], bundle: Bundle) -> None:
        graph, order = self.graph, self.order
        if len(accesses) > 1:
            accesses = [j for turn in range(3) for j in accesses if _turn(graph.op(j)) == turn]
        for k, j in enumerate(accesses):
            op = graph.op(j)
            assert op.access is not None
            if j not in graph.locations:
                address, symbols = self.values.address(op, bundle), self.context.program.symbols
                graph.locations[j] = locate(op, address, symbols, self.frame.private)
            location, stores = graph.locations[j], op.access.stores
            may_wait = j >= self.first and (stores or self.stores_left < self.stores)
            if may_wait and not order.is_empty():
                waits = order.waits(location, stores)
                if stores and op.access.loads:
                    waits += order.waits(location, False)
                for i, lag in waits:
                    graph.arcs.append((i, j, lag, MEMORY))
            for earlier in range(k):
                i = accesses[earlier]
                if (stores or _turn(graph.op(i)) == 1) and may_overlap(
                    graph.locations[i], as_later(location, stores)
                ):
                    graph.arcs.append((i, j, 0, MEMORY))
            if keeps_order(location, self.context.strict_memory):
                self._volatile(j)
            if _maybe_in_frame(location):
                self.maybe_in_frame.append((j, 0))
                push = self.last_resize if location.base == STACK else self.last_push
                if push is not None:
                    graph.arcs.append((push, j, 0, FRAME))
        self.accesses_left -= len(accesses)
        for j in accesses if self.accesses_left else _NONE:
            op = graph.op(j)
            if op.access and op.access.stores:
                self.stores_left -= 1
                to_load, to_store = graph.timing.store_lags(op)
                order.add_store(j, graph.locations[j], to_load, to_store)
            elif self.stores_left:
                order.add_load(j, graph.locations[j])

    def _volatile(self, j: int) -> None:
        i, self.last_volatile = self.last_volatile, j
        if i is not None:
            self.graph.arcs.append((i, j, int(self.graph.cycles[i] < self.graph.cycles[j]), ORDER))


def _maybe_in_frame(location: Location) -> bool:
    return location.place is Place.ANYWHERE or location.base == STACK


def _turn(op: Op) -> int:
    """When an access acts in its bundle: loads, then stores, then loads that see those."""
    assert op.access is not None
    return 1 if op.access.stores else 2 if MEMORY in op.bypassed else 0
