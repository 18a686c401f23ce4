"""Which registers hold a value that some path may still read.

Sets of registers are bit masks; `Registers` turns names into masks and back.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import TYPE_CHECKING, Final

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.graphs import live_variables
from vliwsched.program.model import OLD_VALUES, Block, Bundle
from vliwsched.program.operation import Guard, Op, operands

if TYPE_CHECKING:
    from vliwsched.analysis.convention import Convention

EVERYTHING: Final = -1
"""The mask of all registers, those not named yet too."""


_numbers: Final = count(1)


class Registers:
    """Gives each register a bit, when it is first named. An operation keeps its masks."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._bits: dict[str, int] = {}
        self._number = next(_numbers)
        for name in names:
            self.bit(name)

    def bit(self, name: str) -> int:
        """Return the mask of one register."""
        bit = self._bits.get(name)
        if bit is None:
            bit = self._bits[name] = 1 << len(self._bits)
        return bit

    def mask(self, names: tuple[str, ...]) -> int:
        """Return the mask of some registers."""
        if len(names) == 1:
            return self.bit(names[0])
        mask = 0
        for name in names:
            mask |= self.bit(name)
        return mask

    def reads(self, op: Op) -> int:
        """Return the mask of `Op.reads`."""
        if op.masked_for != self._number:
            self._note(op)
        return op.read_mask

    def writes(self, op: Op) -> int:
        """Return the mask of `Op.writes`."""
        if op.masked_for != self._number:
            self._note(op)
        return op.write_mask

    def _note(self, op: Op) -> None:
        op.masked_for = self._number
        op.read_mask, op.write_mask = self.mask(op.reads), self.mask(op.writes)

    def named(self, ops: Iterable[Op]) -> int:
        """Return the mask of all that some operations read or write."""
        mask = 0
        for op in ops:
            mask |= self.reads(op) | self.writes(op)
        return mask

    def names(self, mask: int) -> list[str]:
        """List the registers of a mask, of those named so far."""
        return [name for name, bit in self._bits.items() if bit & mask]


def effect(bundles: list[Bundle], registers: Registers) -> tuple[int, int]:
    """Return what straight-line code reads before it writes it, and what it surely overwrites."""
    used = killed = 0
    partly: dict[Guard, int] | None = None
    for bundle in bundles:
        read = written = 0
        plain = not partly
        for op in bundle:
            if op.guard is not None and op.writes:
                plain = False
            needs = registers.reads(op)
            read |= needs & ~registers.mask(op.bypassed) if op.bypassed else needs
            written |= registers.writes(op)
        if not plain:
            partly = {} if partly is None else partly
            read, written = _guarded_effect(bundle, registers, partly)
        used |= read & ~killed
        killed |= written
    return used, killed


def _guarded_effect(
    bundle: Bundle, registers: Registers, partly: dict[Guard, int]
) -> tuple[int, int]:
    """`effect` for one bundle. ``partly`` holds what has been written under each guard."""
    read = killed = written = 0
    late = []
    early = []
    for op in bundle:
        needs = registers.mask(operands(op)) & ~registers.mask(op.bypassed)
        written |= registers.writes(op)
        if op.guard is None:
            killed |= registers.writes(op)
        elif op.guard.register in op.bypassed:
            late.append((op.guard, registers.writes(op)))
        else:
            needs &= ~partly.get(op.guard, 0)
            early.append((op.guard, registers.writes(op)))
        read |= needs
    for writes in early, late:
        for guard, results in writes:
            partly[guard] = partly.get(guard, 0) | results
            killed |= results & partly.get(Guard(guard.register, not guard.sense), 0)
        if writes is early:
            for guard in [g for g in partly if registers.bit(g.register) & written]:
                del partly[guard]
    return read, killed


def block_effect(block: Block, registers: Registers) -> tuple[int, int]:
    """`effect` of a block; text that is not understood may read anything."""
    if block.frozen == OLD_VALUES and not block.opaque:
        return registers.mask(tuple([name for op in block.ops for name in op.reads])), 0
    return (EVERYTHING, 0) if block.opaque else effect(block.bundles, registers)


def _seen_outside(flow: Flow, i: int, convention: Convention) -> int:
    """What other code may read right after block ``i``: a callee, or whoever gets control."""
    function, block = flow.function, flow.blocks[i]
    if block.opaque:
        return EVERYTHING
    seen = 0
    for op, branch in flow.transfers(i):
        seen |= (
            convention.at_call(op) if branch.kind == "call" else convention.at_exit(function, op)
        )
    if flow.leaves[i] and not flow.falls[i] and block.runs_on():
        seen |= convention.at_exit(function, None)
    return seen


class Liveness:
    """The live registers at the edges of a function's blocks.

    A call is taken to overwrite nothing, so a value that the caller expects to survive one stays
    live, whatever the convention says. A register that is dead at some point is free up to the
    next call, and no further.
    """

    def __init__(
        self, flow: Flow, convention: Convention, effects: Sequence[tuple[int, int]] = ()
    ) -> None:
        self.registers, self.reserved = convention.registers, convention.reserved
        self._successors = flow.successors
        effects = effects or [block_effect(block, self.registers) for block in flow.blocks]
        effects = [(used | self.reserved, killed) for used, killed in effects]
        outside = [_seen_outside(flow, i, convention) for i in range(len(effects))]
        (*before, dispatched), after = live_variables(
            flow.graph[1], [*effects, (0, 0)], [*outside, 0]
        )
        self.before = before
        """For each block, what is live when it starts."""
        self.outside = [after[i] if flow.calls[i] else seen for i, seen in enumerate(outside)]
        """For each block, what must be as in the input when it hands control to other code."""
        for i in flow.indirect:
            self.outside[i] |= dispatched

    def at_end(self, i: int, but: int | None = None) -> int:
        """What is live once a block's last bundle has acted, leaving out the edge to ``but``."""
        live = self.outside[i]
        for j in self._successors[i]:
            if j != but:
                live |= self.before[j]
        return live

    def ahead_of(self, bundles: list[Bundle], i: int) -> int:
        """What is live before some bundles that end block ``i``."""
        used, killed = effect(bundles, self.registers)
        return used | self.reserved | self.at_end(i) & ~killed

    def live_in(self, i: int) -> frozenset[str]:
        """The names of `before`."""
        return frozenset(self.registers.names(self.before[i]))
