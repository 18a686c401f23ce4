"""The count of a hardware loop: where it comes from, and the code that tests and divides it.

With its count in hand, a pipelined hardware loop needs no test in its prologue, and its kernel can
do several iterations a turn. A count that is too small for that goes to the input's loop.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from vliwsched.analysis.flow import Flow, InnerLoop
from vliwsched.analysis.liveness import Liveness
from vliwsched.analysis.values import Iteration, Sum, initial, sole_register
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.trace import Count, Trace, made
from vliwsched.passes.loops.trips import entry_values, way_in
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics.linear import signed

_made = partial(made, why="its count cannot be tested or divided")


class Turns(NamedTuple):
    """How a kernel divides a count."""

    begun: int
    """The iterations whose tests the shortest prologue passes."""
    unroll: int
    """The iterations of a turn, a power of two. Longer prologues take the remainder."""

    @property
    def least(self) -> int:
        """The smallest count that gives the kernel a turn."""
        return self.begun + self.unroll

    def peeled(self, count: Count) -> list[int]:
        """For each prologue that is needed, the further iterations that it takes, most first."""
        if count.constant is None:
            return list(reversed(range(self.unroll)))
        return [(count.constant - self.begun) % self.unroll]


def find_count(
    flow: Flow, loop: InnerLoop, end: Op, liveness: Liveness, rewriter: Rewriter
) -> Count | None:
    """Return the count of the loop that ``end`` closes, if it is known or can be kept."""
    header = flow.blocks[loop.header]
    if len(loop.blocks) > 1 or header.entered or header.address_taken:
        return None
    if not header.labels or not rewriter.loop_end(end, header.labels[0]):
        return None
    others = [op for op in header.ops if op is not end]
    if any(name in (*op.reads, *op.writes) for op in others for name in end.reads):
        return None
    way, counter = way_in(flow, loop), end.writes[0]
    if rewriter.alternatives((counter,)):
        return _own_count(flow, loop, end, liveness, rewriter)
    setting = [
        n for n, i in enumerate(way) if any(counter in op.writes for op in flow.blocks[i].ops)
    ]
    if not setting or not liveness.live_in(loop.header + 1).isdisjoint(end.reads):
        return None
    path = way[setting[-1] :]
    if any(flow.blocks[i].frozen or flow.depth[i] >= flow.depth[loop.header] for i in path):
        return None
    bundles = [bundle for i in path for bundle in flow.blocks[i].bundles]
    *_, (at, set_up) = (
        (n, op) for n, ops in enumerate(bundles) for op in ops if counter in op.writes
    )
    sides = {j for i in path for j in flow.successors[i]} - {*path, loop.header}
    unknowns, constant = entry_values(flow, loop, {}).register(counter)
    spent = (
        set(set_up.writes) <= set(end.reads)
        and all(liveness.live_in(i).isdisjoint(set_up.writes) for i in sides)
        and not any(name in op.reads for ops in bundles[at:] for op in ops for name in end.reads)
    )
    if not unknowns:
        return Count(set_up, spent, max(constant, 1)) if constant >= 0 else None
    value = set_up.values[set_up.writes.index(counter)] if set_up.values else None
    register = sole_register(value)
    if register is None or value is None or value.constant or set_up.guard or set_up.bypassed:
        return None
    live = liveness.live_in(loop.header)
    written = {name for ops in bundles[at:] for op in ops for name in op.writes}
    free = [name for (name,) in rewriter.unreserved((register,)) if name not in live]
    keeper = None
    if register in written:
        busy = written.union(*map(liveness.live_in, sides))
        busy.update(name for ops in bundles[at:] for op in ops for name in op.reads)
        spare = next((name for name in free if name not in busy), None)
        copy = spare and rewriter.copy((spare,), (register,))
        if not (spare and copy):
            return None
        register, keeper = spare, copy
    return _divisible(Count(set_up, spent, None, register, keeper), live, rewriter)


def _own_count(
    flow: Flow, loop: InnerLoop, end: Op, liveness: Liveness, rewriter: Rewriter
) -> Count | None:
    """A count in a general register is at hand there, wherever it comes from."""
    (counter,), live = end.writes, liveness.live_in(loop.header)
    if counter in liveness.live_in(loop.header + 1):
        return None
    unknowns, constant = entry_values(flow, loop, {}).register(counter)
    if not unknowns:
        return Count(end, False, constant) if constant > 0 else None
    return _divisible(Count(end, False, None, counter), live, rewriter)


def _divisible(count: Count, live: frozenset[str], rewriter: Rewriter) -> Count | None:
    """Add the registers that testing and dividing take, if the machine has the operations."""
    register = count.register
    predicate = next((name for name in rewriter.predicates() if name not in live), "")
    free = (name for (name,) in rewriter.unreserved((register,)) if name not in live)
    scratch = tuple(name for name in free if name not in (register, predicate))
    able = (
        scratch
        and predicate
        and rewriter.compare(predicate, "gtu", register, 1)
        and rewriter.compare(predicate, "eq", register, 1)
        and rewriter.mask(scratch[0], register, 1)
        and rewriter.shift_right(scratch[0], register, 1)
    )
    return count._replace(scratch=scratch, predicate=predicate) if able else None


def find_followers(flow: Flow, loop: InnerLoop, trace: Trace) -> dict[str, Sum]:
    """Find the registers that stay a constant from an induction variable, being late copies of it.

    A compiler's pipeliner leaves them. The loop alone does not show that the first is one too.
    """
    entry, alone = entry_values(flow, loop, {}), Iteration(trace.ops, trace.frame.values)
    written = sorted({name for bundle in trace.ops for op in bundle for name in op.writes})
    strides = {name: alone.stride(initial(name)) for name in written}
    hinted = {name for pair in trace.hints.noalias for name in pair}
    guesses = [
        (name, (initial(leader), signed(entry.register(name)[1] - entry.register(leader)[1])))
        for name in written
        if strides[name] is None and name not in hinted
        for leader in written
        if strides[leader] and entry.register(name)[0] == entry.register(leader)[0]
    ]
    followers: dict[str, Sum] = {}
    for _ in guesses:
        count = len(followers)
        for name, (terms, offset) in (guess for guess in guesses if guess[0] not in followers):
            turn = Iteration(trace.ops, {**trace.frame.values, **followers, name: (terms, offset)})
            if turn.register(name) == (terms, signed(offset + (turn.stride(terms) or 0))):
                followers[name] = terms, offset
        if len(followers) == count:
            break
    return followers


def guard(count: Count, turns: Turns, label: str, rewriter: Rewriter) -> list[list[Bundle]]:
    """The block that jumps to ``label`` if the count is too small, unless none is.

    A loop that is given 0 runs once, and so does a kernel.
    """
    if turns.least == 1:
        return []
    test = rewriter.compare(count.predicate, "gtu", count.register, turns.least - 1)
    return [[[_made(test)], [_made(rewriter.jump_if(Guard(count.predicate, False), label))]]]


def dispatch(
    count: Count, turns: Turns, labels: dict[int, str], rewriter: Rewriter
) -> list[list[Bundle]]:
    """Blocks that jump to the prologue of each remainder, or fall through to the first."""
    scratch, blocks = count.scratch[0], []
    lead = [[_made(rewriter.mask(scratch, count.register, turns.unroll - 1))]]
    for peeled, label in list(labels.items())[1:]:
        remainder = (turns.begun + peeled) % turns.unroll
        test = _made(rewriter.compare(count.predicate, "eq", scratch, remainder))
        blocks.append(
            [*lead, [test], [_made(rewriter.jump_if(Guard(count.predicate, True), label))]]
        )
        lead = []
    return blocks


def set_up(
    count: Count, turns: Turns, end: Op, label: str, busy: set[str], rewriter: Rewriter
) -> list[Bundle]:
    """Give the kernel at ``label`` its turns, if possible in a register that is not ``busy``."""
    if count.constant is not None:
        number = (count.constant - turns.begun) // turns.unroll
        return [[_made(rewriter.set_up_loop(end, label, number))]]
    scratch, source, ops = min(count.scratch, key=busy.__contains__), count.register, []
    if turns.begun:
        ops.append(rewriter.add(scratch, source, -turns.begun))
        source = scratch
    if turns.unroll > 1:
        ops.append(rewriter.shift_right(scratch, source, turns.unroll.bit_length() - 1))
        source = scratch
    return [[_made(op)] for op in (*ops, rewriter.set_up_loop(end, label, source))]
