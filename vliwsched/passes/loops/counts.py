"""The count of a hardware loop: where it comes from, and the code that tests and divides it.

With its count in hand, a pipelined hardware loop needs no test in its prologue, and its kernel can
do several iterations a turn. A count that is too small for that goes to the input's loop.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from vliwsched.analysis.flow import Flow, InnerLoop
from vliwsched.analysis.liveness import Liveness
from vliwsched.analysis.values import Values, sole_register
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.trace import Count, made
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Guard, Op

_BLOCKS_BACK = 6
"""How many blocks before a loop are searched for its set-up. A cap that bounds the work."""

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
    flow: Flow, loop: InnerLoop, end: Op, entry: Values, liveness: Liveness, rewriter: Rewriter
) -> Count | None:
    """Return the count of the loop that ``end`` closes, if it is known or can be kept.

    ``entry`` is what registers hold when the loop is entered.
    """
    header = flow.blocks[loop.header]
    if len(loop.blocks) > 1 or header.entered or header.address_taken:
        return None
    if not header.labels or not rewriter.loop_end(end, header.labels[0]):
        return None
    others = [op for op in header.ops if op is not end]
    if any(name in (*op.reads, *op.writes) for op in others for name in end.reads):
        return None
    path = _way_in(flow, loop, end.writes[0])
    if not path or not liveness.live_in(loop.header + 1).isdisjoint(end.reads):
        return None
    bundles = [bundle for i in path for bundle in flow.blocks[i].bundles]
    at, set_up = max(
        ((n, op) for n, ops in enumerate(bundles) for op in ops if end.writes[0] in op.writes),
        key=lambda found: found[0],
    )
    sides = {j for i in path for j in flow.successors[i]} - {*path, loop.header}
    unknowns, constant = entry.register(end.writes[0])
    spent = (
        set(set_up.writes) <= set(end.reads)
        and all(liveness.live_in(i).isdisjoint(set_up.writes) for i in sides)
        and not any(name in op.reads for ops in bundles[at:] for op in ops for name in end.reads)
    )
    if not unknowns:
        return Count(set_up, spent, max(constant, 1)) if constant >= 0 else None
    value = set_up.values[set_up.writes.index(end.writes[0])] if set_up.values else None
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
    scratch = tuple(name for name in free if name != register)
    predicate = next((name for name in rewriter.predicates() if name not in live), None)
    if not (scratch and predicate):
        return None
    return Count(set_up, spent, None, register, keeper, scratch, predicate)


def _way_in(flow: Flow, loop: InnerLoop, counter: str) -> list[int]:
    """The blocks from the last write of ``counter`` to the loop, if they are the only way."""
    path: list[int] = []
    sources = [i for i in flow.predecessors[loop.header] if i != loop.header]
    while len(sources) == 1 and len(path) < _BLOCKS_BACK:
        block = flow.blocks[i := sources[0]]
        if block.frozen or flow.calls[i] or flow.depth[i] >= flow.depth[loop.header]:
            break
        path.insert(0, i)
        if any(counter in op.writes for op in block.ops):
            return path
        sources = [] if block.entered or block.address_taken else flow.predecessors[i]
    return []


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
