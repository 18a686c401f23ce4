"""Tree-height reduction: ``(late ^ a) ^ b`` becomes ``late ^ (b ^ a)``, which is a cycle sooner.

Only exclusive or is regrouped. The checker stops adding up the terms of a very long sum, so it
could not always prove another grouping of one.
"""

from __future__ import annotations

from vliwsched.passes.regions.trace import Trace
from vliwsched.program.operation import XOR, Op
from vliwsched.timing.paths import Scoreboard


def reassociated(trace: Trace) -> Trace | None:
    """Return a trace with each such pair regrouped, if it has any."""
    if not any([op.function == XOR for step in trace.steps for op in step]):
        return None
    result, changed = trace.fork(), False
    result.sweep()
    board = Scoreboard(trace.cfg.timing)
    made: dict[str, tuple[int, Op]] = {}
    ready: dict[Op, dict[str, int]] = {}
    for s, step in enumerate(trace.steps):
        for op in step:
            times = ready[op] = dict.fromkeys(op.reads, 0)
            for name, _, at, latency in board.reads(op):
                times[name] = max(times[name], at + latency)
            for name in op.reads if op.function == XOR and len(op.reads) == 2 else ():
                if name in made and _regroup(result, made[name], (s, op), ready):
                    changed = True
                    break
        for op in step:
            board.issue(op, op.writes, max(ready[op].values(), default=0))
            made |= dict.fromkeys(op.writes, (s, op))
    if changed:
        result.sweep()
    return result if changed else None


def _regroup(
    trace: Trace, first: tuple[int, Op], second: tuple[int, Op], ready: dict[Op, dict[str, int]]
) -> bool:
    """Let ``second`` read the latest operand of ``first``, which moves down beside it."""
    (t, inner), (s, outer) = first, second
    steps, rewriter, mask = trace.steps, trace.cfg.rewriter, trace.cfg.registers.mask
    if not inner.function.startswith(XOR) or inner not in steps[t] or steps[s - 1]:
        return False
    if any(op.guard or op.bypassed or rewriter.is_pinned(op) for op in (inner, outer)):
        return False
    (between,), (result,) = inner.writes, outer.writes
    other = next(name for name in outer.reads if name != between)
    names = [name for value in inner.inputs for name, _ in value.registers]
    late = max(names[: 2 if inner.function == XOR else 1], key=ready[inner].__getitem__)
    rest = [ready[inner][name] for name in names if name != late]
    if ready[inner][late] <= max([ready[outer][other], *rest]):
        return False
    needed = other != result and trace.after[s] & mask((other,))
    if needed or names.count(late) > 1 or other in names or outer not in steps[s]:
        return False
    if not trace.leaving.keys().isdisjoint(range(t, s)):
        return False
    for v in range(t, s + 1):
        for op in steps[v]:
            reads = op.reads if v > t else op.bypassed
            writes = (*inner.reads, between) if v < s else (between,)
            touched = between in reads or (v == s and other in op.reads)
            if op not in (inner, outer) and (touched or not set(writes).isdisjoint(op.writes)):
                return False
    early = rewriter.rename(inner, {late: other}, {between: other})
    joined = rewriter.rename(outer, {between: late}, {})
    early = early and rewriter.duplicate(early)
    if early is None or joined is None:
        return False
    steps[t].remove(inner)
    steps[s - 1].append(early)
    steps[s][steps[s].index(outer)] = joined
    (trace.deleted if result == between else steps[s]).append(inner)
    return True
