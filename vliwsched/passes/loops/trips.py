"""Guess how often a loop runs. The guess only weighs one schedule against another."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.passes.loops.body import Body, Node, stride_of, substitute
from vliwsched.program.flow import Flow
from vliwsched.program.loops import Loop
from vliwsched.program.model import Function
from vliwsched.program.operation import Linear, Op

_BLOCKS_BACK = 6


class Trips(NamedTuple):
    """How often the top of a loop is reached, for each time that it is entered."""

    least: int
    """Pipelining must pay at this count."""
    likely: int
    exit: int
    """Which of the exits is taken."""


_COUNTED = 6, 24
_SEARCH = 3, 8
"""The two counts for a loop that counts to an unknown limit, and for one that tests its data."""


def guess_trips(body: Body, entry: dict[str, Linear]) -> Trips:
    """Look for a test of an induction variable, and for its distance from the limit on entry."""
    least, likely = _SEARCH
    number = len(body.exits) - 1
    for n, exit in enumerate(body.exits):
        gap = _compared(exit)
        if gap is None or not all(_regular(name, body) for name, _ in gap.registers):
            continue
        (least, likely), number = _COUNTED, n
        first, stride = _on_entry(gap, entry), stride_of(gap, body)
        if stride and not (first.registers or first.symbols) and first.constant * stride <= 0:
            likely = abs(first.constant // stride) + 1
            least = likely if len(body.exits) == 1 else min(least, likely)
            break
    promised = body.trace.hints.trips
    return Trips(max(least, promised), max(likely, promised), number)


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
