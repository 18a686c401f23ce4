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


def _is_guarded_return(op: Op) -> bool:
    """Such an operation writes only on the way out of the function."""
    return bool(op.guard and op.branch and op.branch.kind == "return")


def _place(value: Linear | None, pointers: _Pointers) -> int | None:
    match value:
        case Linear(((name, 1),), (), constant) if name in pointers:
            return signed(pointers[name] + constant)
    return None
