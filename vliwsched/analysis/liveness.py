"""Which registers hold a value that some path may still read.

Sets of registers are bit masks; `Registers` turns names into masks and back.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.graphs import live_variables
from vliwsched.program.model import OLD_VALUES, Block, Bundle
from vliwsched.program.operation import Guard, Op, operands

if TYPE_CHECKING:
    from vliwsched.analysis.convention import Convention

EVERYTHING = -1
"""The mask of all registers, those not named yet too."""


class _Masks(dict[tuple[str, ...], int]):
    def __init__(self, bits: dict[str, int]) -> None:
        self._bits = bits

    def __missing__(self, names: tuple[str, ...]) -> int:
        mask = 0
        for name in names:
            mask |= self._bits.setdefault(name, 1 << len(self._bits))
        self[names] = mask
        return mask


class Registers:
    """Gives each register a bit, when it is first named."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._bits: dict[str, int] = {}
        self.mask = _Masks(self._bits).__getitem__
        """Return the mask of a tuple of registers."""
        for name in names:
            self.bit(name)

    def bit(self, name: str) -> int:
        """Return the mask of one register."""
        return self._bits.get(name) or self._bits.setdefault(name, 1 << len(self._bits))

    def named(self, ops: Iterable[Op]) -> int:
        """Return the mask of all that some operations read or write."""
        return reduce(or_, [self.mask(op.reads) | self.mask(op.writes) for op in ops], 0)

    def names(self, mask: int) -> list[str]:
        """List the registers of a mask, of those named so far."""
        return [name for name, bit in self._bits.items() if bit & mask]


def effect(bundles: Sequence[Bundle], registers: Registers) -> tuple[int, int]:
    """Return what straight-line code reads before it writes it, and what it surely overwrites."""
    mask = registers.mask
    used = killed = 0
    partly: dict[Guard, int] = {}
    for bundle in bundles:
        read = written = 0
        plain = not partly
        for op in bundle:
            if op.guard or op.bypassed:
                plain = False
            read |= mask(op.reads)
            written |= mask(op.writes)
        if not plain:
            read, written = _guarded_effect(bundle, registers, partly)
        used |= read & ~killed
        killed |= written
    return used, killed


def _guarded_effect(
    bundle: Bundle, registers: Registers, partly: dict[Guard, int]
) -> tuple[int, int]:
    """`effect` for one bundle. ``partly`` holds what has been written under each guard."""
    mask = registers.mask
    read = killed = written = 0
    late = []
    early = []
    for op in bundle:
        needs = mask(operands(op)) & ~mask(op.bypassed)
        written |= mask(op.writes)
        if op.guard is None:
            killed |= mask(op.writes)
        elif op.guard.register in op.bypassed:
            late.append((op.guard, mask(op.writes)))
        else:
            needs &= ~partly.get(op.guard, 0)
            early.append((op.guard, mask(op.writes)))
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
        self.flow, self.registers, self.reserved = flow, convention.registers, convention.reserved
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
        for j in self.flow.successors[i]:
            if j != but:
                live |= self.before[j]
        return live

    def ahead_of(self, bundles: Sequence[Bundle], i: int) -> int:
        """What is live before some bundles that end block ``i``."""
        used, killed = effect(bundles, self.registers)
        return used | self.reserved | self.at_end(i) & ~killed

    def live_in(self, i: int) -> frozenset[str]:
        """The names of `before`."""
        return frozenset(self.registers.names(self.before[i]))
