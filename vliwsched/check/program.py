"""Check a whole file, as it is read from its text."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.check.fault import Fault
from vliwsched.check.function import check_function
from vliwsched.check.text import text_fault
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle, Function, Program
from vliwsched.program.operation import NO_ALIAS_INFO, Op


def check_program(
    original: Program, scheduled: Program, dialect: Dialect, *, strict_memory: bool = False
) -> list[Fault]:
    """List the rules that a whole file breaks."""
    found = check_written(original, scheduled, dialect, (), strict_memory=strict_memory)
    return [fault for faults in found.values() for fault in faults]


def check_written(
    original: Program,
    written: Program,
    dialect: Dialect,
    proven: Sequence[Function],
    *,
    strict_memory: bool = False,
) -> dict[int | None, list[Fault]]:
    """Return the faults of each function by its index, and under None those of the file.

    ``proven`` is empty, or has a form of each function that has passed `check_function`. One that
    reads back as that form needs no second proof.
    """
    regrouped = _regroup(original, written)
    if isinstance(regrouped, Fault):
        return {None: [regrouped]}
    faults: dict[int | None, list[Fault]] = {}
    stalls = dialect.machine.interlocks
    if changed := text_fault(original, regrouped, dialect.syntax):
        faults[None] = [changed]
    for n, (old, new) in enumerate(zip(original.functions, regrouped.functions, strict=True)):
        if proven and _reads_as(new, proven[n], stalls):
            continue
        new = _with_alias_info(old, new)
        if found := check_function(old, new, dialect, original, strict_memory=strict_memory):
            faults[n] = found
    return faults


def _reads_as(written: Function, proven: Function, stalls: bool) -> bool:
    """Whether they are the same, but for the labels of dead blocks, which stay in the text."""
    labels = {label for block in proven.blocks for label in block.labels}
    ours, theirs = _outline(written, labels, stalls), _outline(proven, labels, stalls)
    if len(ours) != len(theirs):
        return False
    for one, other in zip(ours, theirs, strict=True):
        if isinstance(one, list) and isinstance(other, list):
            if not _same_bundle(one, other):
                return False
        elif one != other:
            return False
    return True


def _outline(function: Function, named: set[str], stalls: bool) -> list[object]:
    """List all that the checker sees of a function, however it is divided into blocks."""
    seen: list[object] = []
    labels: set[str] = set()
    for block in function.blocks:
        for label in block.labels:
            if label in named:
                labels.add(label)
        if block.detached or block.opaque:
            seen.append((labels, block.detached, block.unread.code))
            labels = set()
        for bundle in block.bundles:
            if labels:
                seen.append(labels)
                labels = set()
            if bundle or not stalls:
                seen.append(bundle)
    seen.append(labels)
    return seen


def _same_bundle(one: Bundle, other: Bundle) -> bool:
    if len(one) != len(other):
        return False
    if len(one) > 1 and any(op.text != other[i].text for i, op in enumerate(one)):
        one, other = sorted(one, key=_order), sorted(other, key=_order)
    return all(_same_meaning(op, other[i]) for i, op in enumerate(one))


def _same_meaning(a: Op, b: Op) -> bool:
    return (
        (a.kind == b.kind and a.words == b.words and a.cluster == b.cluster and a.delay == b.delay)
        and (a.reads == b.reads and a.writes == b.writes and a.sticky == b.sticky)
        and (a.function == b.function and a.inputs == b.inputs and a.values == b.values)
        and (a.guard == b.guard and a.access == b.access and a.branch == b.branch)
        and (a.bypassed == b.bypassed and a.yields == b.yields and a.stale == b.stale)
        and a.alias_info == b.alias_info
    )


def _order(op: Op) -> tuple[int, str]:
    """Only among its branches, its stores and those that yield does a bundle's order count."""
    if op.branch or op.yields or (op.access and op.access.stores):
        return 1 if op.branch else 2 if op.yields else 3, ""
    return 0, op.text


def _regroup(original: Program, scheduled: Program) -> Program | Fault:
    """Divide the schedule's blocks into the original's functions.

    Where no directive marks functions, the reader guesses their ends from code that may be gone.
    """
    olds = original.functions
    owner = {label: n for n, f in enumerate(olds) for block in f.blocks for label in block.labels}
    functions: list[Function] = []
    for new in scheduled.functions:
        for i, block in enumerate(new.blocks):
            old = olds[len(functions)] if len(functions) < len(olds) else None
            named = old and old.name in old.blocks[0].labels
            inner = any(owner.get(label) == len(functions) - 1 for label in block.labels)
            if old and (old.name in block.labels if named else i == 0 and not inner):
                functions.append(old.with_blocks([block]))
            elif functions and (i > 0 or inner):
                functions[-1].blocks.append(block)
            else:
                instead = f"stands where the original has {old.name}" if old else "is new"
                return Fault(block.line, f"the function {new.name} {instead}")
    if len(functions) < len(olds):
        return Fault(1, f"the original's function {olds[len(functions)].name} is missing")
    return scheduled.with_functions(functions)


def _with_alias_info(original: Function, scheduled: Function) -> Function:
    """Give back to accesses the facts whose comments a schedule by another tool has dropped.

    A guess is safe here: an access matches the original's only if their facts are equal.
    """
    alias_info = {
        str(op): op.alias_info for op in original.operations() if op.alias_info != NO_ALIAS_INFO
    }
    if not alias_info or any(op.alias_info != NO_ALIAS_INFO for op in scheduled.operations()):
        return scheduled
    blocks = [
        block.with_bundles(
            [
                [op.but(alias_info=alias_info.get(str(op), NO_ALIAS_INFO)) for op in ops]
                for ops in block.bundles
            ]
        )
        for block in scheduled.blocks
    ]
    return scheduled.with_blocks(blocks)
