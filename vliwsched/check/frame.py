"""The checker's own account of the stack frame: where registers point, and who can reach it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vliwsched.check.flow import Flow
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op, bypassed_address
from vliwsched.semantics.linear import Linear, signed

_Pointers = Mapping[str, int]
"""Registers that hold the function's first stack pointer plus a constant."""


class Frame:
    """Constant propagation for the stack registers, which calls are taken to preserve."""

    def __init__(self, flow: Flow, registers: Sequence[str]) -> None:
        """``registers`` has the stack pointer first."""
        function = flow.function
        self.pointers: dict[int, _Pointers] = {}
        """For each block that is reached, as it starts."""
        self.private = False
        """Only the stack registers ever point into it, and always at a known place."""
        self._flow, self._stack_pointer = flow, registers[:1]
        self._registers = frozenset(registers)
        if not (function.conventional and registers):
            return
        self.pointers = {i: {} for i, block in enumerate(function.blocks) if block.entered}
        self.pointers[0] = {registers[0]: 0}
        self.private = len(self.pointers) == 1 and not function.shared_frame
        changed = sorted(self.pointers, reverse=True)
        while changed:
            i = changed.pop()
            pointers = self.pointers[i]
            if i != flow.hub and function.blocks[i].opaque:
                pointers, self.private = {}, False
            elif i != flow.hub:
                for bundle in function.blocks[i].bundles:
                    pointers = self._run(bundle, pointers)
            for j in flow.successors[i]:
                self.private &= registers[0] in pointers
                if self._meet(j, pointers):
                    changed.append(j)

    _cached_after_copy: set[Op] | None = None

    @property
    def after_copy(self) -> set[Op]:
        """The operations that may run once the stack pointer has been copied.

        A copy may lead to what they push. Any other pointer is older than that.
        """
        if self._cached_after_copy is None:
            flow, found = self._flow, set[Op]()
            copiers = set()
            for i, block in enumerate(flow.function.blocks):
                for bundle in block.bundles:
                    if i in copiers:
                        found.update(bundle)
                    elif any(_copies(op, name) for op in bundle for name in self._stack_pointer):
                        copiers.add(i)
            reached: set[int] = set()
            while copiers:
                later = {j for i in copiers for j in flow.successors[i]}
                copiers = later - reached
                reached |= copiers
            self._cached_after_copy = found.union(
                *(flow.function.blocks[i].ops for i in reached - {flow.hub})
            )
        return self._cached_after_copy

    def is_restored_by(self, op: Op) -> bool:
        """Whether ``op`` pops the frame from its record, which was pushed before all else."""
        return bool(op.access and op.access.loads) and not set(op.writes).isdisjoint(
            self._stack_pointer
        )

    def _meet(self, block: int, pointers: _Pointers) -> bool:
        """Note an arrival at a block, and return whether the block must be run for it."""
        known = self.pointers.get(block)
        if known is not None and known != pointers:
            self.private = False
            pointers = {name: at for name, at in known.items() if pointers.get(name) == at}
        self.pointers[block] = pointers
        return pointers != known

    def _run(self, bundle: Bundle, before: _Pointers) -> _Pointers:
        after, registers = before, self._registers
        for op in bundle:
            if registers.isdisjoint(op.reads + op.writes):
                continue
            if not registers.isdisjoint(op.writes) and not _is_guarded_return(op):
                after = {name: at for name, at in after.items() if name not in op.writes}
                after |= self._made(op, before)
            if self.private and not before.keys().isdisjoint(op.reads):
                self.private = self._hides(op, bundle, before)
        return after

    def _made(self, op: Op, before: _Pointers) -> _Pointers:
        """Return the stack registers that ``op`` surely sets to a known place."""
        if op.guard or op.bypassed:
            return {}
        places = zip(op.writes, [_place(value, before) for value in op.values], strict=False)
        return {name: at for name, at in places if at is not None and name in self._registers}

    def _hides(self, op: Op, bundle: Bundle, before: _Pointers) -> bool:
        """Whether ``op`` uses a frame address only to reach a fixed slot or to move a pointer."""
        moved = self._registers.intersection(op.writes)
        if op.access is None:
            known = moved if _is_guarded_return(op) else self._made(op, before)
            return bool(op.writes) and all(name in known for name in op.writes)
        if moved and op.guard and not _is_guarded_return(op):
            return False
        data = {name for form in op.inputs for name, _ in form.registers}
        if data & before.keys() or data.intersection(op.bypassed, self._registers):
            return False
        return _place(bypassed_address(op, bundle), before) is not None


def _copies(op: Op, register: str) -> bool:
    if op.access:
        return any(name == register for form in op.inputs for name, _ in form.registers)
    return register in op.reads and any(name != register for name in op.writes)


def _is_guarded_return(op: Op) -> bool:
    """Such an operation writes only on the way out of the function."""
    return bool(op.guard and op.branch and op.branch.kind == "return")


def _place(value: Linear | None, pointers: _Pointers) -> int | None:
    match value:
        case Linear(((name, 1),), (), constant) if name in pointers:
            return signed(pointers[name] + constant)
    return None
