"""Where the stack and frame pointers point at each block, and whether the frame is private."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.graphs import reachable
from vliwsched.analysis.values import STACK, Sum, sole_register
from vliwsched.program.model import Block, Bundle, Function
from vliwsched.program.operation import Op, bypassed_address
from vliwsched.semantics.linear import Linear, signed

Offsets = dict[str, int]


class Frame:
    """What is known about the stack frame where a block starts."""

    def __init__(self, offsets: Offsets, private: bool, copied: bool = False) -> None:
        self.offsets = offsets
        """The registers that hold the function's first stack pointer plus a constant."""
        self.private = private
        """No pointer into the frame is ever made, so only the stack registers reach it."""
        self.copied = copied
        """A pointer may have been made from the stack pointer, and so may lead to what is pushed
        next. Any other pointer is older than that."""

    @property
    def values(self) -> dict[str, Sum]:
        """`offsets`, as `Values` takes them."""
        return {name: (STACK, offset) for name, offset in self.offsets.items()}


def analyse_frame(flow: Flow, registers: Sequence[str]) -> list[Frame]:
    """Follow ``registers``, the stack pointer first, through a function. Calls preserve them."""
    function, successors = flow.function, flow.graph[0]
    if not (function.conventional and registers):
        return [Frame({}, False, copied) for copied in _copied(flow, registers)]
    blocks = [*flow.blocks, Block((), "", [])]
    known: list[Offsets | None] = [{} if block.entered else None for block in blocks]
    known[0] = {registers[0]: 0}
    pending = [i for i in range(len(blocks) - 1, -1, -1) if known[i] is not None]
    private = len(pending) == 1 and not function.shared_frame
    watched = frozenset(registers)
    while pending:
        i = pending.pop()
        offsets, escapes = _step(blocks[i], known[i] or {}, watched)
        lost = registers[0] not in offsets and bool(successors[i])
        private = private and not escapes and not lost
        for successor in successors[i]:
            old = known[successor]
            new = offsets if old is None else dict(old.items() & offsets.items())
            if old is not None and offsets != old:
                private = False
            if new != old:
                known[successor] = new
                pending.append(successor)
    copied = _copied(flow, () if private else registers)
    return [Frame(known[i] or {}, private, copied[i]) for i in range(len(copied))]


def copies_stack(ops: list[Op], pointer: str) -> bool:
    """Whether one of ``ops`` may leave the stack pointer, plus some offset, in a second place."""
    return any(_copies(op, pointer) for op in ops if pointer in op.reads or pointer in op.writes)


def _copies(op: Op, stack_pointer: str) -> bool:
    if stack_pointer not in op.reads:
        return True
    if op.access is None:
        return any(name != stack_pointer for name in op.writes)
    stored = [name for value in op.inputs for name, _ in value.registers]
    made = [name for name, value in zip(op.writes, op.values, strict=False) if value]
    return stack_pointer in stored or any(name != stack_pointer for name in made)


def _copied(flow: Flow, registers: Sequence[str]) -> list[bool]:
    successors = flow.graph[0]
    first = [
        j
        for pointer in registers[:1]
        for i, block in enumerate(flow.blocks)
        if block.opaque or copies_stack(block.ops, pointer)
        for j in successors[i]
    ]
    reached = reachable(first, successors.__getitem__)
    return [i in reached for i in range(len(flow.blocks))]


def mark_shared_frames(functions: Sequence[Function], stack_pointer: str) -> None:
    """Set `Function.shared_frame` on all, if one reaches into a caller's or a callee's frame."""
    if len(functions) > 1 and any(_trespasses(function, stack_pointer) for function in functions):
        for function in functions:
            function.shared_frame = True


def _trespasses(function: Function, stack_pointer: str) -> bool:
    """Whether a function points outside its own frame, or returns with the stack moved."""
    users = [
        (i, op)
        for i, block in enumerate(function.blocks)
        for bundle in block.bundles
        for op in bundle
        if stack_pointer in op.reads and op.values
    ]
    steps = {value.constant for _, op in users for value in op.values if value}
    if all(op.writes == (stack_pointer,) for _, op in users) and steps == {-k for k in steps}:
        return False
    known = analyse_frame(Flow(function), (stack_pointer,))
    for i in dict(users):
        offsets = known[i].offsets
        for bundle in function.blocks[i].bundles:
            for op in bundle:
                if stack_pointer in op.reads and op.values and _strays(op, offsets, stack_pointer):
                    return True
            offsets, _ = _step(Block((), "", [bundle]), offsets, frozenset((stack_pointer,)))
    return False


def _strays(op: Op, offsets: Offsets, stack_pointer: str) -> bool:
    offset = _offset(op.values[0], offsets)
    if op.writes == (stack_pointer,):
        return bool(op.branch and offset)
    top = offsets.get(stack_pointer)
    return top is None or (offset is not None and not top <= offset < 0)


def _step(block: Block, offsets: Offsets, watched: frozenset[str]) -> tuple[Offsets, bool]:
    """Return the offsets after a block, and whether it lets a frame address escape."""
    if block.opaque:
        return {}, True
    escapes = False
    for bundle in block.bundles:
        after = offsets
        for op in bundle:
            if not (any(r in watched for r in op.reads) or any(r in watched for r in op.writes)):
                continue
            escapes = escapes or _leaks(op, bundle, offsets, watched)
            for k, register in enumerate(op.writes):
                if register in watched:
                    plain = op.values and not op.bypassed
                    offset = _offset(op.values[k], offsets) if plain else None
                    if op.guard and op.branch and op.branch.kind == "return":
                        continue  # it writes only on the path that leaves
                    after = {name: at for name, at in after.items() if name != register}
                    if offset is not None and op.guard is None:
                        after[register] = offset
                    elif op.guard or op.access is None:
                        escapes = escapes or not offsets.keys().isdisjoint(op.reads)
        offsets = after
    return offsets, escapes


def _offset(value: Linear | None, offsets: Offsets) -> int | None:
    register = sole_register(value)
    return signed(offsets[register] + value.constant) if value and register in offsets else None


def _leaks(op: Op, bundle: Bundle, offsets: Offsets, watched: frozenset[str]) -> bool:
    """Whether ``op`` uses a frame address but to reach a fixed slot or move a stack register."""
    if offsets.keys().isdisjoint(op.reads):
        return False
    if op.access is None:
        return not (op.writes and watched.issuperset(op.writes))
    names = [name for value in op.inputs for name, _ in value.registers]
    passed = any(name in offsets or (name in watched and name in op.bypassed) for name in names)
    return passed or _offset(bypassed_address(op, bundle), offsets) is None
