"""Find the functions whose instructions are addressed by distance, and so may not move.

No reading can be sure of that, so these are signs. Each errs towards leaving code alone.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from itertools import pairwise, zip_longest
from typing import Final

from vliwsched.analysis.flow import Flow
from vliwsched.asm.names import using
from vliwsched.asm.symbols import COMPILERS_LABEL, Symbols
from vliwsched.program.model import Function, Program
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear

BY_ADDRESS: Final = "its function depends on the addresses of its instructions"


def addressed_by_distance(
    program: Program,
    symbols: Symbols,
    operands: Collection[str],
    counts: Callable[[Op], bool],
    results: Collection[str] = (),
) -> set[Function]:
    """Return such functions. ``operands`` are the names whose addresses instructions take, and
    ``counts`` tells an operation that itself names a place by a distance. A call replaces
    the registers ``results``."""
    functions = program.functions
    branches = [
        (op, op.branch) for f in functions for b in f.blocks for op in b.branches if op.branch
    ]
    links = {
        name
        for op, branch in branches
        if branch.kind == "return" and not op.access
        for name in op.reads
    }
    links -= {op.guard.register for op, _ in branches if op.guard}
    computes = any(
        branch.kind != "return" and branch.target is None and op.words for op, branch in branches
    )
    displaced: set[str] = set()
    skippers: set[str] = set()
    for function in functions:
        ops = function.operations()
        displaced.update(_summed_addresses(ops, results))
        for block in function.blocks:
            if block.opaque:
                symbols.note_distances(using(block.unread.code))
        if _steps_return(function, links) or any(
            counts(op) and not links.isdisjoint(op.reads) for op in ops if op.values or op.branch
        ):
            skippers.update(label for block in function.blocks for label in block.labels)
    displaced |= symbols.displaced()
    displaced.update([symbols.stands_for(name) or name for name in displaced])
    in_data = [n for n in symbols.whole_in_data() if not COMPILERS_LABEL.match(n)]
    if computes and in_data and any(map(_jumps_to_a_sum, functions)):
        displaced.update(in_data)
    found = set()
    for function in functions:
        labels = [label for block in function.blocks if block.bundles for label in block.labels]
        taken = (label for label in labels if label in operands and label != function.name)
        calls = (
            op.branch
            for b in function.blocks
            for op in b.branches
            if op.branch and op.branch.kind == "call"
        )
        if (
            not displaced.isdisjoint(labels)
            # Duff's device: a label's address, a sum, and a jump through a register.
            or (
                computes
                and any(
                    not COMPILERS_LABEL.match(label) and label not in symbols.functions
                    for label in taken
                )
            )
            or (
                skippers
                and any(
                    (callee := program.callee(call.target)) is None or callee in skippers
                    for call in calls
                )
            )
            or _is_a_row_of_entries(function)
        ):
            found.add(function)
    return found


def _jumps_to_a_sum(function: Function) -> bool:
    """Whether a word from memory, with something added, may be where a jump or a call goes."""
    loaded: set[str] = set()
    sums: set[str] = set()
    for op in function.operations():
        if op.branch and not op.branch.target and not sums.isdisjoint(op.reads):
            return True
        for name, value in zip_longest(op.writes, op.values):
            parts = {register for register, _ in value.registers} if value else set()
            is_copy = len(parts) == 1 and value == Linear.of(min(parts))
            is_sum = bool(parts & sums or (parts & loaded and not is_copy))
            is_loaded = bool(parts & loaded) if value else op.access is not None
            (sums.add if is_sum else sums.discard)(name)
            (loaded.add if is_loaded else loaded.discard)(name)
    return False


def _is_a_row_of_entries(function: Function) -> bool:
    """Whether a jump without a label follows a jump, as in a table of vectors."""
    return any(
        not (second.labels or second.detached or first.runs_on())
        and bool(second.branches)
        and len(first.bundles) == len(second.bundles)
        for first, second in pairwise(function.blocks)
    )


def _summed_addresses(ops: list[Op], results: Collection[str]) -> set[str]:
    """Return the symbols whose address is put in a register, to which something is then added."""
    held: dict[str, str] = {}
    summed: set[str] = set()
    for op in ops:
        if held:
            if (
                not (op.access or op.branch)
                and len(op.inputs) > len(op.writes)
                and (op.values or op.opcode == "or")
            ):
                for name in op.reads:
                    if name in held:
                        summed.add(held[name])
            for name in op.writes:
                held.pop(name, None)
            if op.branch is not None and op.branch.kind == "call":
                for name in results:
                    held.pop(name, None)
        for i in range(min(len(op.writes), len(op.values))):
            value = op.values[i]
            if value is None:
                continue
            if value.symbols and not value.registers:
                held[op.writes[i]] = value.symbols[0][0]
            elif held and len(value.registers) == 1 and value.registers[0][0] in held:
                held[op.writes[i]] = held[value.registers[0][0]]
    return summed


def _steps_return(function: Function, links: set[str]) -> bool:
    """Whether it adds to its return address, to skip an instruction or data after the call.

    A compiler may save that address and compute in its register, but jumps to no such sum.
    """
    intact = set(links)
    sums: list[tuple[str, int, int]] = []
    for index, block in enumerate(function.blocks):
        for position, bundle in enumerate(block.bundles, 1):
            for op in bundle:
                if _adds_to(op, links):
                    if _adds_to(op, intact):
                        return True
                    sums += [(name, index, position) for name in op.writes]
            if intact:
                for op in bundle:
                    for name in op.writes:
                        intact.discard(name)
    if not sums:
        return False
    flow = Flow(function)
    return any(_is_jumped_to(flow, links, *each) for each in sums)


def _is_jumped_to(flow: Flow, links: set[str], register: str, index: int, position: int) -> bool:
    """Whether what a register holds before a block's bundle may be a place that is jumped to."""
    pending, seen = [(index, position)], set[int]()
    cases = [case for case in flow.graph[0][-1] if case]
    while pending:
        index, position = pending.pop()
        for bundle in flow.blocks[index].bundles[position:]:
            if any(op.branch and not op.branch.target and register in op.reads for op in bundle):
                return True
            if any(
                register in op.writes and not (op.guard or register in op.reads) for op in bundle
            ):
                break
        else:
            switches = bool(cases) and index in flow.indirect
            if flow.leaves[index] and register in links and not switches:
                return True
            following = [*flow.successors[index], *(cases if switches else ())]
            pending += [(other, 0) for other in following if other not in seen]
            seen.update(following)
    return False


def _adds_to(op: Op, links: set[str]) -> bool:
    for name in op.reads if op.values and op.access is None else ():
        if name in links and any(
            value and name in dict(value.registers) and value != Linear.of(name)
            for value in op.values
        ):
            return True
    return False
