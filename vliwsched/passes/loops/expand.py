"""Write out a modulo schedule: the prologue, the kernel, and each exit's epilogue.

Iteration i of a node issues in cycle ``start + i * interval``, that being the initiation interval.
Every test of the input is still made, in order, so every trip count is right. When one leaves,
operations of later iterations are abandoned, and its epilogue finishes those of earlier ones.
Only a hardware loop whose count is at hand, or a preconditioned loop, leaves out the tests that
the count decides.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from vliwsched.passes.loops.body import MOST_STAGES, STEPS_AHEAD, Node, Value
from vliwsched.passes.loops.counts import Turns
from vliwsched.passes.loops.graph import LoopGraph, index_of
from vliwsched.passes.loops.registers import Allocation
from vliwsched.passes.loops.trace import Exit, LeftAloneError, made
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import signed

Instance = tuple[int, int]
"""An iteration and a node's number; they sort in the order of the input."""


class Move(NamedTuple):
    """What a register is to get: an instance of ``value`` from ``source``, plus a constant."""

    value: Value
    source: str
    constant: int = 0


Moves = dict[str, Move]

_made = partial(made, why="an operation has no form with the registers or the offset it needs")


class Stretch(NamedTuple):
    """Bundles up to an exit, if any. The branch is the last operation, with its old target."""

    bundles: list[Bundle]
    exit: Exit | None
    epilogue: list[Bundle]


class Prologue(NamedTuple):
    """A way into the kernel."""

    preamble: list[Bundle]
    """Copies and invariant operations, one to a bundle."""
    stretches: list[Stretch]
    peeled: int = 0
    """How many more iterations it begins than the shortest."""


class Pipeline(NamedTuple):
    """A pipelined loop, before it has labels."""

    prologues: list[Prologue]
    kernel: list[Stretch]
    stages: int
    iterations: int
    """Those of the input in a turn of the kernel."""
    turns: Turns | None = None
    """If the kernel gets a count of its own. Then it has the only test, at its end."""
    instances: Mapping[Op, Instance] = MappingProxyType({})
    """What each operation of the kernel is, for the report."""
    tested: int = 1
    """It makes the test of one in so many iterations, because the loop is preconditioned."""


def kernel_start(start: Sequence[int], interval: int, closing: int) -> int:
    """The first cycle after a test of ``closing`` from which on every turn is full.

    It is negative for a schedule that ends with that test and is shorter than its interval.
    """
    steady = max(start) - interval + 1
    return steady + (start[closing] + 1 - steady) % interval


class Expansion:
    """One schedule with one allocation."""

    def __init__(
        self, graph: LoopGraph, interval: int, start: Sequence[int], allocation: Allocation
    ) -> None:
        self.graph, self.body, self.nodes = graph, graph.body, graph.body.nodes
        self.interval = graph.rules.interval = interval
        idle = max(0, -kernel_start(start, interval, graph.body.exits[-1].index))
        self.start = [cycle + idle for cycle in start]
        self.allocation = allocation
        self.rewriter, self.dialect = graph.rewriter, graph.dialect
        self.speculative = self._speculative()
        self._dates = set(enumerate(self.start))
        self._instances: dict[Op, Instance] = {}
        self._peeled = 0
        """Of the prologue that is being written. Its iterations take their registers so much
        later, so that every prologue meets the same kernel."""

    def pipeline(self, turns: Turns | None) -> Pipeline:
        """Return the code. Raises `LeftAloneError` if the instruction set cannot say it."""
        interval, count, copies = self.interval, self.body.trace.count, self.body.copies
        first = kernel_start(self.start, interval, self.body.exits[-1].index)
        prologues = []
        for peeled in turns.peeled(count) if turns and count else [0]:
            self._peeled, end = peeled, first + peeled * interval
            latest: dict[Value, int] = {}
            stretches = self._stretches(range(end), latest, range(0 if turns else end))
            prologues.append(Prologue(self._preamble(), stretches, peeled))
        span = range(end, end + interval * self.allocation.unroll)
        kernel = self._stretches(span, latest, span[-1:] if turns else span)
        stages = (-(-end // interval) + 1) * copies
        prologues = [each._replace(peeled=each.peeled - peeled) for each in prologues]
        iterations = self.allocation.unroll * copies
        if len(prologues) > 1 and self.graph.in_flight:
            raise LeftAloneError("a jump to its kernel would change which values that reads")
        tested = copies if self.body.trace.tests_once(copies) else 1
        return Pipeline(prologues, kernel, stages, iterations, turns, self._instances, tested)

    def _speculative(self) -> set[int]:
        """The nodes that issue before the exit above them is decided."""
        found = set()
        decided = self.start[self.body.exits[-1].index] - self.interval
        for node in self.nodes:
            if self.start[node.index] <= decided:
                found.add(node.index)
            if node.exit:
                decided = self.start[node.index]
        return found

    def _stretches(self, span: range, latest: dict[Value, int], tested: range) -> list[Stretch]:
        """Write some cycles, with the tests of those that are ``tested``."""
        cycles: dict[int, list[Instance]] = {cycle: [] for cycle in span}
        for n, date in enumerate(self.start):
            for iteration, cycle in enumerate(range(date, span.stop, self.interval)):
                if cycle in span and (cycle in tested or not self.nodes[n].exit):
                    cycles[cycle].append((iteration, n))
        stretches = []
        bundles: list[Bundle] = []
        for instances in cycles.values():
            bundles.append(self._bundle(instances, latest))
            for iteration, n in instances:
                if exit := self.nodes[n].exit:
                    epilogue = self._epilogue((iteration, n), dict(latest))
                    stretches.append(Stretch(bundles, exit, epilogue))
                    bundles = []
        return [*stretches, Stretch(bundles, None, [])] if bundles else stretches

    def _register(self, value: Value, iteration: int) -> str:
        names = self.allocation.registers.get(value)
        return names[(iteration - self._peeled) % len(names)] if names else value.register

    def _bundle(
        self,
        instances: list[Instance],
        latest: dict[Value, int],
        issues: Callable[[Instance], bool] = lambda _: True,
    ) -> Bundle:
        """Return one cycle's operations, and note in ``latest`` which inductions have stepped."""
        ordered = sorted(instances, key=lambda one: (self.nodes[one[1]].exit is not None, one))
        bundle = []
        for iteration, n in ordered:
            node = self.nodes[n]
            op = node.early if n in self.speculative else node.op
            assert op is not None
            op = self._operation(node, op, iteration, latest)
            if stale := self._passed_over((iteration, n), issues):
                op = op.but(stale=stale)
            bypassed = {
                self._register(value, iteration - distance)
                for name, (value, distance) in node.sources.items()
                if value in self.graph.uses
                and name not in node.keeps
                and value.node
                and (iteration - distance, value.node.index) in instances
            }
            bundle.append(_made(self.dialect.with_bypass(op, tuple(sorted(bypassed)))))
        for iteration, n in instances:
            latest.update((v, iteration) for v in self.nodes[n].results.values() if v.step)
        for (_, n), op in zip(ordered, bundle, strict=True):
            fleeting = self.graph.rules.is_fleeting(n, self.start[n], self._dates)
            if fleeting and not self.graph.timing.fits(bundle):
                bundle = self.dialect.with_temporary(bundle, op) or bundle
                break
        self._instances.update(zip(bundle, ordered, strict=True))
        return bundle

    def _passed_over(
        self, reader: Instance, issues: Callable[[Instance], bool]
    ) -> tuple[tuple[str, int], ...]:
        """Its `Op.stale`: the later instances that have left for each register that it reads."""
        iteration, counts = reader[0], {}
        for value, _ in self.nodes[reader[1]].sources.values():
            if value in self.graph.in_flight:
                step = len(self.allocation.registers[value])
                later = [(iteration + k, index_of(value)) for k in range(step, MOST_STAGES, step)]
                early = [each for each in later if self._cycle(each) < self._cycle(reader)]
                counts[self._register(value, iteration)] = sum(map(issues, early))
        return tuple([pair for pair in counts.items() if pair[1]])

    def _operation(self, node: Node, op: Op, iteration: int, latest: dict[Value, int]) -> Op:
        reads = {
            name: self._register(value, iteration - distance)
            for name, (value, distance) in node.sources.items()
        }
        if op.access:
            for name, (_, register, delta) in self._streams(node, iteration, latest).items():
                reads[name] = register
                op = _made(self.rewriter.displace(op, delta)) if delta else op
        writes = {name: self._register(value, iteration) for name, value in node.results.items()}
        if all(old == new for table in (reads, writes) for old, new in table.items()):
            return _made(self.rewriter.duplicate(op) or op.but())
        renamed = _made(self.rewriter.rename(op, reads, writes))
        return self.rewriter.duplicate(renamed) or renamed

    def _streams(self, node: Node, iteration: int, latest: dict[Value, int]) -> Moves:
        moves = {}
        for name, (value, offset, _, _) in node.streams.items():
            last = latest.get(value, -1)
            delta = signed(offset - (last + 1 - iteration) * value.step)
            moves[name] = Move(value, self._register(value, last), delta)
        return moves

    def _preamble(self) -> list[Bundle]:
        moves: Moves = {}
        for value, depth in self.graph.depths.items():
            for n in range(1, depth + 1):
                moves[self._register(value, -n)] = Move(value, value.homes[n])
        ops = self._copies(moves, self.graph.reserved)
        ops += [self._operation(node, node.op, 0, {}) for node in self.body.hoisted]
        return [[op] for op in ops]

    def _epilogue(self, exit: Instance, latest: dict[Value, int]) -> list[Bundle]:
        iteration, node = exit[0], self.nodes[exit[1]]
        assert node.exit is not None
        now = self._cycle(exit)
        cycles: dict[int, list[Instance]] = {}
        for instance in self._unfinished(exit):
            cycles.setdefault(self._cycle(instance), []).append(instance)
        last = max(cycles, default=now)

        def issues(instance: Instance) -> bool:
            return (at := self._cycle(instance)) <= now or instance in cycles.get(at, ())

        span = range(now + 1, last + 1)
        bundles = [self._bundle(cycles.get(t, []), latest, issues) for t in span]
        moves = self._streams(node, iteration, latest)
        for name, (value, distance) in node.outs.items():
            moves[name] = Move(value, self._register(value, iteration - distance))
        return bundles + [[op] for op in self._copies(moves, node.exit.live)]

    def _cycle(self, instance: Instance) -> int:
        return self.start[instance[1]] + instance[0] * self.interval

    def _unfinished(self, exit: Instance) -> list[Instance]:
        """What the input has done by this exit, the schedule has not, and someone needs."""
        now = self._cycle(exit)
        waiting = [
            (iteration, n)
            for n, date in enumerate(self.start)
            for iteration in range(max(0, (now - date) // self.interval + 1), exit[0] + 1)
            if (iteration, n) < exit
        ]
        wanted = {(exit[0] - d, value.node) for value, d in self.nodes[exit[1]].outs.values()}
        # An access whose offsets are few may depend on its base having stepped.
        streams = (s for node in self.nodes if node.op.access for s in node.streams.values())
        steppers = {stream.value.node for stream in streams if stream.least > -STEPS_AHEAD}
        kept = []
        for iteration, n in sorted(waiting, reverse=True):
            node = self.nodes[n]
            if node.needed or node in steppers or (iteration, node) in wanted:
                kept.append((iteration, n))
                wanted.update((iteration - d, value.node) for value, d in node.sources.values())
        return kept

    def _copies(self, moves: Moves, live: frozenset[str]) -> list[Op]:
        """Make simultaneous moves one by one; a cycle goes through a register that is not live."""
        busy = {*live, *moves}
        moves = {name: move for name, move in moves.items() if move[1:] != (name, 0)}
        ops = []
        while moves:
            read = {move.source for name, move in moves.items() if move.source != name}
            name = next((name for name in moves if name not in read), None)
            if name is None:
                name, sources = next(iter(moves)), {move.source for move in moves.values()}
                others = self.rewriter.alternatives((name,))
                spare = next((r for (r,) in others if r not in busy and r not in sources), None)
                if spare is None:
                    raise LeftAloneError("too few registers are free")
                ops.append(self._move(spare, Move(moves[name].value, name)))
                moves = {
                    to: move._replace(source=spare) if move.source == name else move
                    for to, move in moves.items()
                }
            move = moves.pop(name)
            if move.constant and not self.rewriter.add(name, move.source, move.constant):
                ops.append(self._move(name, move._replace(constant=0)))  # it may add in place
                move = move._replace(source=name)
            ops.append(self._move(name, move))
        return ops

    def _move(self, target: str, move: Move) -> Op:
        value, source, constant = move
        if constant:
            return _made(self.rewriter.add(target, source, constant))
        if value.node is None:
            return _made(self.rewriter.copy((target,), (source,)))
        return _made(self.rewriter.copy_result(value.node.op, (target,), (source,)))
