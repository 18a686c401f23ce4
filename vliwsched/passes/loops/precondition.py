"""Preconditioning (after Rau): run the odd iterations of a counted loop in front of its pipeline.

The rest is then a multiple of the copies in an unrolled body, so only the last copy needs its test.
That pays where a branch and its delay slots take longer than the work of an iteration.

A test such as ``i < n`` counts only once it has passed, so there one more iteration runs first.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.analysis.flow import Flow, InnerLoop
from vliwsched.analysis.streams import Counter, Exact, Streams
from vliwsched.analysis.values import initial
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.trace import Remainder, Trace, made
from vliwsched.passes.loops.trips import way_in
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics.linear import Linear

_TESTED_BITS = 2
"""Of a count that is no constant. Each costs a branch at the entry, and a third would cost as much
as it saves in a likely run."""
_UNROLLED = "an iteration cannot be copied"


class Peeled(NamedTuple):
    """A block in front of the pipeline."""

    label: str
    """Empty if only the block before it leads there."""
    bundles: list[Bundle]


def find_remainder(
    flow: Flow, loop: InnerLoop, trace: Trace, live: frozenset[str], rewriter: Rewriter
) -> Remainder | None:
    """Return the count of a loop that leaves only at its end, when a stepped value reaches another.

    ``live`` are the registers that the loop's entry needs.
    """
    steps = [step for bundle in trace.bundles for step in bundle]
    exits = {n: not step.exit.taken for n, step in enumerate(steps) if step.exit}
    if trace.hardware or list(exits) != [len(steps) - 1] or not trace.bundles[-1]:
        return None
    if not steps[-1].op.delay or not all(rewriter.duplicate(step.op) for step in steps):
        return None
    streams = Streams(trace.ops, exits)
    counter = next(filter(_counts, streams.counters), None)
    if counter is None:
        return None
    entry = Exact(streams.after.roundings)
    for bundle in (bundle for i in way_in(flow, loop) for bundle in flow.blocks[i].bundles):
        entry.step(bundle)
    unknowns, left = entry.at(counter.left)
    if unknowns:
        written = [name for step in steps for name in (*step.op.reads, *step.op.writes)]
        return _tested(counter, written, live, rewriter)
    if left < 0 or (counter.is_equality and left % counter.step):
        return None
    first = int(not counter.is_equality)
    return Remainder(-(-left // counter.step) + 1 - first, first=first)


def _counts(counter: Counter) -> bool:
    """A value may step over a limit, so the count is a quotient, and needs a power of two."""
    return counter.is_equality or (counter.has_limit and counter.step.bit_count() == 1)


def _tested(
    counter: Counter, named: list[str], live: frozenset[str], rewriter: Rewriter
) -> Remainder | None:
    """The count times its step has the count's low bits, from the step's lowest bit on."""
    (terms, constant), step = counter.left, counter.step
    registers = {initial(name)[0][0]: name for name in named}
    if any(term not in registers for term, _ in terms):
        return None
    overshoot = 0 if counter.is_equality else step - 1
    whole = Linear(constant=constant + step + overshoot)
    for term, factor in terms:
        whole = whole.plus(Linear.of(registers[term]), factor)
    if not overshoot and all(factor < 0 for _, factor in whole.registers):
        whole = Linear().plus(whole, -1)  # its lowest set bit stays the same
    source = whole.registers[0][0]
    scratch = next((name for (name,) in rewriter.unreserved((source,)) if name not in live), None)
    predicate = next((name for name in rewriter.predicates() if name not in live), None)
    if not (scratch and predicate and rewriter.jump_if(Guard(predicate, True), "next")):
        return None
    lead: list[Op] | None = []
    if whole != Linear.of(source):
        lead, source = rewriter.compute(scratch, whole), scratch
    tests = []
    for bit in range(_TESTED_BITS):
        mask = rewriter.mask(scratch, source, (step & -step) << bit)
        clear = rewriter.compare(predicate, "eq", scratch, 0)
        if lead is None or not (mask and clear):
            break
        tests.append([*lead, mask, clear])
    return Remainder(None, tests, int(not counter.is_equality)) if tests else None


def peel(
    trace: Trace, copies: int, way_out: str, labels: Sequence[str], rewriter: Rewriter
) -> list[Peeled]:
    """Return the blocks that leave a multiple of ``copies`` iterations, or go to ``way_out``.

    They are valid but slack. ``labels`` has one for each bit of the remainder; the blocks fall into
    the pipeline, or jump there by the last.
    """
    remainder = trace.remainder
    assert remainder is not None
    odd = range(remainder.first + (remainder.trips or 0) % copies)
    blocks = [Peeled("", _iteration(trace, way_out, rewriter)) for _ in odd]
    past, idle = "", rewriter.dialect.timing.horizon
    for bit, (test, label) in enumerate(zip(remainder.tests, labels, strict=False)):
        jump = rewriter.jump_if(Guard(test[-1].writes[0], True), label)
        ops = [*(op.but() for op in test), made(jump, _UNROLLED)]
        blocks.append(Peeled(past, [b for op in ops for b in (*([] for _ in range(idle)), [op])]))
        blocks += [Peeled("", _iteration(trace, way_out, rewriter)) for _ in range(1 << bit)]
        past = label
    return blocks


def _iteration(trace: Trace, way_out: str, rewriter: Rewriter) -> list[Bundle]:
    """The input's bundles, whose branch is taken to leave."""
    bundles = [[made(rewriter.duplicate(op), _UNROLLED) for op in ops] for ops in trace.ops]
    exit = trace.bundles[-1][-1].exit
    change = rewriter.retarget if exit and exit.taken else rewriter.invert
    bundles[-1][-1] = made(change(bundles[-1][-1], way_out), _UNROLLED)
    return bundles
