"""Find the reads that see an old value, and set `Op.stale`.

A branch does not see what its delay slots write. Where latencies are exact, no operation sees a
result that is still in flight.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vliwsched.analysis.flow import Flow
from vliwsched.program.model import OLD_VALUES, Block, Function
from vliwsched.program.operation import Guard, Op
from vliwsched.support.errors import InputError
from vliwsched.timing.model import Timing

MAX_VISITS = 64
"""In how many states of flight a function's blocks are followed, on average. A cap that bounds the
work."""


class _Write(NamedTuple):
    """A write that a read may yet pass over."""

    register: str
    op: Op
    cycle: int
    guard: Guard | None
    """Its guard, until that register is written."""
    skipped: bool = False
    """The branches since show that its guard failed."""


class _UnclearError(Exception):
    """What a read sees cannot be said by a number of writes."""


def mark_old_values(function: Function, timing: Timing, path: str) -> str | None:
    """Mark the reads and freeze their blocks, in place; or else say why that cannot be done.

    Raises `InputError` if two results land on one register in one cycle.
    """
    if any(block.opaque for block in function.blocks):
        return None
    walk = _Walk(Flow(function), timing, path)
    try:
        walk.run()
    except _UnclearError as error:
        return str(error)
    for i, block in enumerate(function.blocks):
        for cycle, bundle in enumerate(block.bundles):
            for n, op in enumerate(bundle):
                counts = ((name, min(walk.counts.get((op, name), [0]))) for name in op.reads)
                if stale := tuple([pair for pair in counts if pair[1]]):
                    bundle[n] = op.but(stale=stale)
                    _freeze(walk.flow, i, timing.horizon + op.delay - cycle)
    while timing.has_tables and (blocks := _beside_held_units(walk.flow, timing)):
        for block in blocks:
            block.frozen = OLD_VALUES
    return None


def _beside_held_units(flow: Flow, timing: Timing) -> list[Block]:
    """List the free blocks that start while frozen code holds a unit, and cannot wait for it.

    Waiting would change what is read on its way to other frozen code. A short block hands that on.
    """
    found = []
    for i, block in enumerate(flow.blocks):
        after = [flow.blocks[j] for j in flow.successors[i] if not flow.calls[i]]
        if block.frozen != OLD_VALUES or all(each.frozen != OLD_VALUES for each in after):
            continue
        ages = enumerate(reversed(block.bundles), 1)
        left = max([0, *(timing.lasting(op) + 1 - age for age, ops in ages for op in ops)])
        pending, reached = [(i, left)], {i: left}
        while pending:
            j, left = pending.pop()
            for k in flow.successors[j] if left > 0 and not flow.calls[j] else ():
                found += [flow.blocks[k]] * (not flow.blocks[k].frozen)
                if (rest := left - len(flow.blocks[k].bundles)) > reached.get(k, 0):
                    reached[k] = rest
                    pending.append((k, rest))
    return found


def _freeze(flow: Flow, first: int, cycles: int) -> None:
    """Freeze a block, and those that lie up to so many cycles before it."""
    pending, reached = [(first, cycles)], {first: cycles}
    while pending:
        i, cycles = pending.pop()
        flow.blocks[i].frozen = flow.blocks[i].frozen or OLD_VALUES
        if flow.blocks[i].frozen != OLD_VALUES:  # nothing else would keep the old value live
            flow.function.rigid = flow.function.rigid or OLD_VALUES
        for j in flow.predecessors[i] if cycles > 0 else ():
            left = cycles - len(flow.blocks[j].bundles)
            if not flow.calls[j] and (j not in reached or left > reached[j]):
                reached[j] = left
                pending.append((j, left))


class _Walk:
    """Follows the writes along every path until they have landed."""

    def __init__(self, flow: Flow, timing: Timing, path: str) -> None:
        self.flow, self.timing, self.path = flow, timing, path
        self.counts: dict[tuple[Op, str], set[int]] = {}
        """For each read, the numbers of writes passed over that are right on every path."""

    def run(self) -> None:
        flow = self.flow
        entries = [i for i, b in enumerate(flow.blocks) if not i or b.entered or b.address_taken]
        pending: list[tuple[int, tuple[_Write, ...]]] = [(i, ()) for i in reversed(entries)]
        seen = set(pending)
        while pending:
            i, writes = pending.pop()
            for state in self._leave(i, self._scan(flow.blocks[i], list(writes))):
                if state not in seen:
                    seen.add(state)
                    pending.append(state)
            if len(seen) > MAX_VISITS * len(flow.blocks):
                raise _UnclearError("too many paths have results in flight")

    def _scan(self, block: Block, writes: list[_Write]) -> list[_Write]:
        span = self.timing.longest + max([op.delay for op in block.branches], default=0)
        for cycle, bundle in enumerate(block.bundles):
            if not bundle:
                continue
            writes = [write for write in writes if cycle - write.cycle < span]
            for op in bundle:
                for name in op.reads:
                    self._read(op, name, cycle, [w for w in writes if w.register == name])
                for write in writes if self.timing.exact else ():
                    if write.register in op.writes and not _excludes(write, op):
                        self._overwrite(op, cycle, write)
            # A branch that lands here was decided before these writes.
            written = {name for op in bundle for name in op.writes}
            writes += [
                _Write(r, op, cycle, None if op.stale else op.guard)
                for op in bundle
                for r in op.writes
                if not op.branch
            ]
            writes = [
                w._replace(guard=None) if w.guard and w.guard.register in written else w
                for w in writes
            ]
        return writes

    def _read(self, op: Op, name: str, cycle: int, writes: list[_Write]) -> None:
        timing = self.timing
        unseen = [
            w
            for w in writes
            if cycle - w.cycle
            < (timing.true_latency(w.op, op, name) if timing.exact else op.delay + 1)
        ]
        cycles = {w.cycle for w in unseen}
        in_order = all(w in unseen for w in writes if unseen and w.cycle >= min(cycles))
        right = {len(cycles)} if in_order else set()
        if all(_excludes(w, op) and not (op.guard and op.guard[0] == name) for w in unseen):
            right.add(0)
        counts = self.counts.setdefault((op, name), right)
        counts &= right
        if not counts:
            raise _UnclearError(
                f"which write '{op}' on line {op.line} finds in {name} depends on the path"
            )

    def _overwrite(self, op: Op, cycle: int, older: _Write) -> None:
        name, landing = older.register, self.timing.landing
        lead = cycle - op.delay + landing(op, name) - older.cycle - landing(older.op, name)
        who = f"'{op}' and '{older.op}' on line {older.op.line}"
        if lead == 0 and not (op.guard or older.op.guard):
            raise InputError(f"{who} write {name} in the same cycle", self.path, op.line)
        if cycle - older.cycle < self.timing.overwrite_lag(older.op, op, name):
            raise _UnclearError(f"the results of {who} do not land in their order")

    def _leave(self, i: int, writes: list[_Write]) -> Iterator[tuple[int, tuple[_Write, ...]]]:
        flow, timing = self.flow, self.timing
        block = flow.blocks[i]
        length, branches = len(block.bundles), block.branches
        guard = branches[0].guard if len(branches) == 1 and len(flow.successors[i]) == 2 else None
        if guard and min(self.counts[branches[0], guard.register]):
            guard = None
        for j in flow.successors[i]:
            after = flow.blocks[j]
            early = max([0, *(op.delay + 1 - len(after.bundles) for op in after.branches)])
            failed = guard and Guard(guard.register, guard.sense == (j == i + 1))
            left = (
                w._replace(
                    cycle=w.cycle - length,
                    skipped=w.skipped or (bool(failed) and w.guard == failed),
                )
                for w in writes
                if length - w.cycle
                < early + (timing.landing(w.op, w.register) if timing.exact else 1)
            )
            yield j, () if flow.calls[i] else tuple(left)


def _excludes(write: _Write, op: Op) -> bool:
    """Whether the write has not happened if ``op`` acts."""
    one, other = write.guard, op.guard
    return write.skipped or bool(one and other and one == (other.register, not other.sense))
