"""Guess how often a loop runs. The guess only weighs one schedule against another."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.passes.loops.body import Body, Node, stride_of, substitute
from vliwsched.program.flow import Flow
from vliwsched.program.loops import Loop
from vliwsched.program.model import Function
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear

_BLOCKS_BACK = 6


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
"""The tests in a short run and a likely one, when counting to an unknown limit, and for a loop
that tests its data."""


def guess_trips(body: Body, entry: dict[str, Linear]) -> Trips:
    """Look for tests of induction variables, and for their distance from the limit on entry."""
    count = len(body.exits)
    gaps = [_compared(exit) for exit in body.exits]
    counted = {
        n: gap
        for n, gap in enumerate(gaps)
        if gap and all(_regular(name, body) for name, _ in gap.registers)
    }
    known = []
    for n, gap in counted.items():
        first, stride = _on_entry(gap, entry), stride_of(gap, body)
        if stride and not (first.registers or first.symbols) and first.constant * stride <= 0:
            known.append(Run(abs(first.constant // stride) + 1, n))

    def runs(tests: int) -> list[Run]:
        if len(counted) < count:
            tests *= min(count, 2)
        tests = max(tests, (body.trace.hints.trips - 1) * count + 2)
        return [Run(n // count + 1, n % count) for n in range(tests - 2, tests + 1)]

    if len(counted) == count:
        return Trips(*[[min(known)]] * 2) if known else Trips(*map(runs, _COUNTED))
    short, likely = map(runs, _SEARCH)
    if known:
        return Trips([min(run, *known) for run in short], [min(known)])
    return Trips(short, runs(_COUNTED[1]) if counted else likely)


def _compared(exit: Node) -> Linear | None:
    """The difference of the two values that an exit compares."""
    test: Node | None = exit
    if exit.op.guard:
        test = exit.sources[exit.op.guard.register].value.node
    if test is None or len(test.op.inputs) != 2:
        return None
    return substitute(test.op.inputs[0].plus(test.op.inputs[1], -1), test)


def _regular(name: str, body: Body) -> bool:
    """Whether each iteration adds the same amount to ``name``."""
    if name in body.strides or name not in body.final:
        return name in body.strides
    return stride_of(body.final[name].linear.plus(Linear.of(name), -1), body) == 0


def _on_entry(linear: Linear, entry: dict[str, Linear]) -> Linear:
    total = Linear((), linear.symbols, linear.constant)
    for name, factor in linear.registers:
        total = total.plus(entry.get(name) or Linear.of(name), factor)
    return total


def constants(function: Function) -> dict[str, Linear]:
    """The registers that a function writes only once, with a constant."""
    writers: dict[str, list[Op]] = {}
    for op in function.operations():
        for name in op.writes:
            writers.setdefault(name, []).append(op)
    return {
        name: value
        for name, (op, *others) in writers.items()
        if not others and not op.reads and op.values and (value := op.values[op.writes.index(name)])
    }


def entry_values(
    function: Function, flow: Flow, loop: Loop, known: dict[str, Linear]
) -> dict[str, Linear]:
    """Follow the registers through the blocks that lead up to a loop."""
    path: list[int] = []
    sources = [i for i in flow.predecessors[loop.header] if i not in loop.blocks]
    while len(sources) == 1 and len(path) < _BLOCKS_BACK:
        path.append(sources[0])
        sources = flow.predecessors[sources[0]]
    values = dict(known)
    for i in reversed(path):
        for cycle, bundle in enumerate(function.blocks[i].bundles):
            written = {}
            for op in bundle:
                for k, name in enumerate(op.writes):
                    value = op.values[k] if op.values and not op.guard else None
                    unknown = Linear.of(f"{name} at {i}.{cycle}")
                    written[name] = _on_entry(value, values) if value else unknown
            values.update(written)
    return values
