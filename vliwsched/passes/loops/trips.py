"""Guess how often a loop runs. The guess only weighs one schedule against another."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from vliwsched.analysis.flow import Flow, InnerLoop
from vliwsched.analysis.values import Sum, Values, substitute, sums
from vliwsched.passes.loops.body import Body, Node, sum_of
from vliwsched.passes.loops.trace import Count
from vliwsched.program.model import Function
from vliwsched.program.operation import AND, Op

_BLOCKS_BACK = 6
"""How many blocks before a loop are searched for its trip count. A cap that bounds the work."""


class Run(NamedTuple):
    """One pass through a loop."""

    trips: int
    """How often it reaches the top."""
    exit: int
    """Which of the exits it takes."""


class Trips(NamedTuple):
    """Runs that stand for what a loop will do."""

    short: list[Run]
    """Pipelining must lose nothing on these."""
    likely: list[Run]


_COUNTED = 5, 24
_SEARCH = 3, 8
"""The tests in a short run and a likely one, when counting to an unknown limit, and for a loop that
tests its data. Assumed, as there is no profile; a ``trips`` hint raises them."""
_LIKELY_WORK = 1000
"""The operations in a likely run of a hardware loop. A compiler unrolls such a loop, so the longer
its body, the fewer turns it makes. Assumed, like the above."""


def guess_trips(body: Body, entry: Values, most: int | None = None) -> Trips:
    """Look for tests of induction variables, and for their distance from the limit on entry.

    ``most`` is a bound on the trip count, if one is known.
    """
    count = len(body.exits)
    gaps = [_compared(exit) for exit in body.exits]
    counted = {n: gap for n, gap in enumerate(gaps) if gap and body.iteration.is_regular(gap[0])}
    known = []
    for n, gap in counted.items():
        (unknowns, first), stride = entry.carried_into(gap), body.iteration.stride(gap[0])
        if stride and not unknowns and first * stride <= 0:
            known.append(Run(abs(first // stride) + 1, n))

    def runs(tests: int) -> list[Run]:
        if len(counted) < count:
            tests *= min(count, 2)
        tests = max(tests, (body.trace.hints.trips - 1) * count + 2)
        return [Run(n // count + 1, n % count) for n in range(tests - 2, tests + 1)]

    if len(counted) == count and body.trace.hardware and not known:
        if most is not None and most < _COUNTED[1]:
            return Trips(*[[Run(n, count - 1) for n in range(1, max(most, 1) + 1)]] * 2)
        tests = min(max(_LIKELY_WORK // len(body.nodes), _COUNTED[0]), _COUNTED[1])
        return Trips(runs(_COUNTED[0]), runs(tests))
    if len(counted) == count:
        return Trips(*[[min(known)]] * 2) if known else Trips(*map(runs, _COUNTED))
    short, likely = map(runs, _SEARCH)
    if known:
        return Trips([min(run, *known) for run in short], [min(known)])
    return Trips(short, runs(_COUNTED[1]) if counted else likely)


def _compared(exit: Node) -> Sum | None:
    """The difference of the two values that an exit compares."""
    test: Node | None = exit
    if exit.op.guard:
        tested = exit.sources[exit.op.guard.register]
        test = tested.value.node
        if test and any(test.op.values):  # a word is its own predicate
            return sum_of(tested)
    if test is None or len(test.op.inputs) != 2:
        return None
    gap, sources = test.op.inputs[0].plus(test.op.inputs[1], -1), test.sources
    return substitute(gap, lambda name: sum_of(sources[name]))


def most_trips(flow: Flow, count: Count | None) -> int | None:
    """Bound a count that is made from a mask, as that of the remainder of an unrolled loop is."""
    if count is None or count.constant is not None:
        return None
    block = next(i for i, block in enumerate(flow.blocks) if count.set_up in block.ops)
    op, added = count.set_up, 0
    for _ in range(_BLOCKS_BACK):
        writers = _writers(flow, block, op, op.reads[0]) if len(op.reads) == 1 else []
        if len(writers) != 1:
            break
        ((block, op),) = writers
        if op.function == AND and not op.inputs[1].registers and op.inputs[1].constant > 0:
            return op.inputs[1].constant + added
        if len(own := sums(op)) != 1:
            break
        added += own[0][2]
    return None


def _writers(flow: Flow, block: int, reader: Op, register: str) -> list[tuple[int, Op]]:
    """The operations, with their blocks, whose result ``reader`` may find in a register."""
    bundles = flow.blocks[block].bundles
    pending = [(block, bundles[: next(n for n, ops in enumerate(bundles) if reader in ops)])]
    found, seen = [], set[int]()
    while pending:
        i, bundles = pending.pop()
        own = [(i, op) for bundle in bundles for op in bundle if register in op.writes]
        found += own[-1:]
        sources = [] if own else [j for j in flow.predecessors[i] if j not in seen]
        seen.update(sources)
        pending += [(j, flow.blocks[j].bundles) for j in sources]
    return found


def constants(function: Function, arguments: Collection[str]) -> dict[str, Sum]:
    """The registers, other than ``arguments``, that a function writes once, with a constant."""
    writers: dict[str, list[Op]] = {}
    for op in function.operations():
        for name in op.writes:
            writers.setdefault(name, []).append(op)
    return {
        name: (value.symbols, value.constant)
        for name, (op, *others) in writers.items()
        if not others and not op.reads and op.values and name not in arguments
        if (value := op.values[op.writes.index(name)])
    }


def way_in(flow: Flow, loop: InnerLoop) -> list[int]:
    """List the last blocks before a loop, as far back as every entry runs just those."""
    path: list[int] = []
    i, sources = loop.header, [i for i in flow.predecessors[loop.header] if i not in loop.blocks]
    while len(sources) == 1 and len(path) < _BLOCKS_BACK and not flow.calls[sources[0]]:
        if not i or flow.blocks[i].entered or flow.blocks[i].address_taken:
            break
        if flow.blocks[sources[0]].opaque:
            break
        path.insert(0, i := sources[0])
        sources = flow.predecessors[i]
    return path


def entry_values(flow: Flow, loop: InnerLoop, known: dict[str, Sum]) -> Values:
    """Follow the registers through the blocks that lead up to a loop."""
    values = Values(known)
    for i in way_in(flow, loop):
        for bundle in flow.blocks[i].bundles:
            values.step(bundle)
    return values
