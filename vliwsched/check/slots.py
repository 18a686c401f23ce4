"""Delay slots: put each branch back where it issues, and check what lies in between."""

from __future__ import annotations

from vliwsched.check.fault import Fault, cite, quote
from vliwsched.check.flow import Flow
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle, Function
from vliwsched.program.operation import Op, is_stale


def as_issued(function: Function, flow: Flow, dialect: Dialect) -> tuple[Function, list[Fault]]:
    """Return the function as the machine issues it, and the rules that its delay slots break."""
    if not dialect.has_delay_slots:
        return function, []
    blocks, faults = function.blocks, []
    issued = [[[op for op in ops if not op.delay] for ops in block.bundles] for block in blocks]
    for i, block in enumerate(blocks):
        for branch in (op for op in block.branches if op.delay):
            places = _places(flow, i, branch)
            if len(places) <= branch.delay:
                message = f"{quote(branch)} does not have its {branch.delay} delay slots"
                faults.append(Fault(branch.line, message))
                continue
            j, cycle = places[0]
            issued[j][cycle].append(branch.but(delay=0))
            faults += _slot_faults(branch, [blocks[j].bundles[at] for j, at in places], dialect)
    return function.with_blocks(list(map(type(blocks[0]).with_bundles, blocks, issued))), faults


def _places(flow: Flow, i: int, branch: Op) -> list[tuple[int, int]]:
    """List the bundles from a branch's issue to its landing, as far as only one way leads there."""
    blocks = flow.function.blocks
    places = [(i, cycle) for cycle in range(len(blocks[i].bundles))]
    while len(places) <= branch.delay and blocks[i].frozen and not blocks[i].labels:
        if flow.predecessors[i] != [i - 1] or i - 1 in flow.calls:
            break
        i -= 1
        places[:0] = [(i, cycle) for cycle in range(len(blocks[i].bundles))]
    return places[-branch.delay - 1 :]


def _slot_faults(branch: Op, window: list[Bundle], dialect: Dialect) -> list[Fault]:
    faults = []
    if branch not in window[-1]:
        faults.append(Fault(branch.line, f"idle cycles follow where {quote(branch)} lands"))
    for n, bundle in enumerate(window):
        for op in bundle:
            unseen = [name for name in op.writes if name in branch.reads and n < branch.delay]
            if op.branch and n < branch.delay and not _is_opposite(op, branch):
                rule = "may be taken while the other is on its way:"
            elif not all(is_stale(branch, name) for name in unseen):
                rule = f"writes {unseen[0]} too late for"
            elif n and not op.branch and not dialect.may_fill(op, branch):
                rule = "cannot fill a delay slot of"
            else:
                continue
            faults.append(Fault(op.line, f"{quote(op)} {rule} {cite(branch)}"))
    return faults


def _is_opposite(one: Op, other: Op) -> bool:
    """Whether two branches test the same value for opposite outcomes."""
    first, second = one.guard, other.guard
    if not (first and second) or one.stale or other.stale:
        return False
    return first == (second.register, not second.sense)
