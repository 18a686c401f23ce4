"""Take copies and additions of constants off the dependence chains of a trace."""

from __future__ import annotations

from vliwsched.analysis.values import is_base, sums
from vliwsched.passes.regions.trace import Trace
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import signed

Known = dict[str, tuple[str, int]]
"""Registers that hold another register plus a constant."""


def simplify(trace: Trace) -> None:
    """Read sources in place of their copies, write targets directly, and drop what is dead."""
    copies = _forward(trace)
    trace.sweep()
    if copies and _coalesce(trace):
        trace.sweep()


def _forward(trace: Trace) -> bool:
    """Propagate sums forwards. Returns whether the trace has a plain copy."""
    rewriter = trace.cfg.rewriter
    known: Known = {}
    users: dict[str, list[str]] = {}
    copies = False
    for step in trace.steps:
        found = []
        for k, op in enumerate(step):
            if known and not known.keys().isdisjoint(op.reads) and not rewriter.is_pinned(op):
                op = step[k] = _bypass(trace, op, known)
            if op.values:
                found += sums(op)
        if not (known or found):
            continue
        written = [name for op in step for name in op.writes]
        for name in written:
            known.pop(name, None)
            for user in users.pop(name, ()):
                if user in known and known[user][0] == name:
                    del known[user]
        for name, source, constant in found:
            alike = rewriter.alternatives((name,))
            if alike and alike is rewriter.alternatives((source,)):
                copies = copies or not constant
                if source not in written and written.count(name) == 1:
                    known[name] = source, constant
                    users.setdefault(source, []).append(name)
    return copies


def _bypass(trace: Trace, op: Op, known: Known) -> Op:
    """Return ``op`` reading the sources of its operands, where that costs no word."""
    rewriter = trace.cfg.rewriter
    for name in op.reads:
        if name not in known or name in op.bypassed:
            continue
        source, constant = known[name]
        new = None
        if op.bypassed and source in op.bypassed:
            continue
        if not constant:
            new = rewriter.rename(op, {name: source}, {})
        elif is_base(op, name):
            new = rewriter.rename(op, {name: source}, {})
            new = new and rewriter.displace(new, constant)
        elif len(op.writes) == 1 and not op.access and (own := sums(op)) and own[0][2]:
            new = rewriter.add(op.writes[0], source, signed(own[0][2] + constant))
            new = new and new.placed(op.alias_info, op.line, op.before, op.comment)
        if new and new.words <= op.words:
            op = new
    return op


def _coalesce(trace: Trace) -> bool:
    """Let an operation write the register to which its result is only copied later."""
    rewriter = trace.cfg.rewriter
    last: dict[str, tuple[int, Op]] = {}
    changed = False
    for s, step in enumerate(trace.steps):
        for op in tuple(step):
            found = sums(op) if op.values and len(op.writes) == 1 and not op.access else None
            if not found or found[0][2] or op not in step or rewriter.is_pinned(op):
                continue
            target, source, _ = found[0]
            if source == target and sum(target in other.writes for other in step) == 1:
                if not any(target in other.bypassed for other in step):
                    step.remove(op)
                    trace.deleted.append(op)
                    changed = True
                continue
            if source not in last:
                continue
            at, producer = last[source]
            if producer in trace.steps[at] and _write_directly(trace, at, producer, s, op):
                changed = True
        for op in step:
            for name in op.writes:
                last[name] = s, op
    return changed


def _write_directly(trace: Trace, at: int, producer: Op, s: int, copy: Op) -> bool:
    rewriter, registers = trace.cfg.rewriter, trace.cfg.registers
    source, target = copy.reads, copy.writes
    alike = rewriter.alternatives(target)
    if not alike or alike is not rewriter.alternatives(source) or rewriter.is_pinned(producer):
        return False
    if sum(target[0] in op.writes or target[0] in op.bypassed for op in trace.steps[s]) > 1:
        return False
    web = trace.web(at, trace.steps[at].index(producer), source)
    if web is None or web.escapes or web.writers[-1][0] >= s:
        return False
    taken = 0
    for t in range(at, min(web.last + 2, len(trace.steps))):
        if t < s:
            taken |= trace.after[t] | trace.written[t]
        elif t > s and (t <= web.last or any(op.bypassed for op in trace.steps[t])):
            taken |= trace.written[t]
    if taken & registers.mask(target):
        return False
    position = trace.steps[s].index(copy)
    if (s, position) not in web.readers or not trace.move(web, target):
        return False
    trace.deleted.append(trace.steps[s].pop(position))
    return True
