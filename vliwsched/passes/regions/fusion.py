"""Form jumps that compare by themselves, and so share a packet with their operand's producer."""

from __future__ import annotations

from vliwsched.passes.regions.trace import Trace
from vliwsched.program.operation import Op


def fused(trace: Trace) -> Trace | None:
    """Let a jump compare by itself, where it then shares a packet with its operand's producer."""
    result = trace.fork()
    first, changed = 0, False
    for end in trace.exits:
        changed |= _fuse(result, first, end.step)
        first = end.step + 1
    if changed:
        result.sweep()
    return result if changed else None


def _fuse(trace: Trace, first: int, s: int) -> bool:
    steps, registers, context = trace.steps, trace.cfg.registers, trace.cfg.context
    guard = steps[s][0].guard if len(steps[s]) == 1 else None
    if guard is None or trace.after[s] & registers.bit(guard.register):
        return False
    found = _last_writer(trace, first, s, (guard.register,))
    source = found and _last_writer(trace, first, found[0], found[1].reads)
    if not (found and source):
        return False
    (t, test), (u, producer) = found, source
    rewriter, plain = trace.cfg.rewriter, not (producer.guard or producer.bypassed)
    if len(producer.writes) != 1 or not plain or producer.sticky or rewriter.is_pinned(producer):
        return False
    for v in range(u, s):
        for op in steps[v]:
            if op is producer or op is test:
                continue
            reads = registers.reads(op) if v > u else registers.mask(op.bypassed)
            needed = (
                registers.reads(producer)
                | registers.writes(producer)
                | registers.reads(test) * (v >= t)
            )
            if registers.writes(op) & needed or reads & (
                registers.writes(producer) | registers.writes(test)
            ):
                return False
            orders = op.access and (op.access.stores or context.strict_memory)
            if producer.access and (orders or context.stack_pointer in op.writes):
                return False
    jump = rewriter.fuse(test, steps[s][0], producer.writes[0])
    if not (jump and trace.cfg.timing.forwards(producer, jump, producer.writes[0])):
        return False
    steps[u].remove(producer)
    steps[t].remove(test)
    trace.deleted.append(test)
    steps[s] = [producer, jump]
    return True


def _last_writer(trace: Trace, first: int, s: int, names: tuple[str, ...]) -> tuple[int, Op] | None:
    """The one operation that last writes any of ``names`` in the steps from ``first`` to ``s``."""
    for t in range(s - 1, first - 1, -1):
        writers = [op for op in trace.steps[t] if not set(names).isdisjoint(op.writes)]
        if writers:
            return (t, writers[0]) if len(writers) == 1 else None
    return None
