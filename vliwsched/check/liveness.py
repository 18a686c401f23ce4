"""The checker's own liveness, as the least solution of inclusions between sets of registers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Final

from vliwsched.check.flow import Flow
from vliwsched.program.model import Block
from vliwsched.program.operation import Op

EVERYTHING: Final = -1
"""The mask of all registers."""


class Masks(dict[tuple[str, ...], int]):
    """Maps the names of some registers to their mask. A register gets a bit when first named."""

    def __init__(self) -> None:
        self._bits: dict[str, int] = {}

    def __missing__(self, names: tuple[str, ...]) -> int:
        mask = 0
        for name in names:
            mask |= self._bits.setdefault(name, 1 << len(self._bits))
        self[names] = mask
        return mask


class Effect:
    """What a block does to liveness."""

    def __init__(self, used: int, kept: int) -> None:
        self.used = used
        """The registers whose incoming value it may read."""
        self.kept = kept
        """Those whose incoming value may outlive it. A call overwrites nothing."""


def effect_of(block: Block, masks: Masks) -> Effect:
    """Sum up a block.

    A guarded write hides a register's old value only from reads under the same guard, or together
    with a write under the opposite guard.
    """
    if block.opaque:
        return Effect(EVERYTHING, EVERYTHING)
    used = hidden = 0
    under: dict[tuple[str, bool, int], int] = {}
    """What has been written under a guard: its predicate, sense, and that predicate's version."""
    versions: dict[str, int] = {}
    for bundle in block.bundles:
        exposed, earlier = ~hidden, under
        for op in bundle:
            reads, writes = masks[op.reads], masks[op.writes]
            if op.sticky:
                reads |= masks[op.sticky]
            if op.bypassed:
                reads &= ~masks[op.bypassed]
            if op.guard:
                predicate, sense = op.guard
                version = versions.setdefault(predicate, 0) + (predicate in op.bypassed)
                key = predicate, sense, version
                reads &= ~(_only_kept(op, masks) | earlier.get(key, 0))
                under = under | {key: under.get(key, 0) | writes}
                writes &= under.get((predicate, not sense, version), 0)
            used |= reads & exposed
            hidden |= writes
        if versions:
            for name in versions.keys() & [name for op in bundle for name in op.writes]:
                versions[name] += 1
                under = {
                    k: mask for k, mask in under.items() if k[0] != name or k[2] == versions[name]
                }
    return Effect(used, ~hidden)


def _only_kept(op: Op, masks: Masks) -> int:
    """Return the results that a guarded operation reads only to keep them if its guard fails."""
    assert op.guard is not None
    sums = list(op.inputs)
    if op.access and op.access.address:
        sums.append(op.access.address)
    elif op.access:
        return 0
    operands = [op.guard.register, *(name for form in sums for name, _ in form.registers)]
    return 0 if op.branch else masks[op.writes] & ~masks[tuple(operands)]


class Inclusions:
    """Named sets of registers, and rules by which one holds what another does.

    A set grows at most once for each register, so solving takes time linear in the rules.
    """

    def __init__(self) -> None:
        self.sets: defaultdict[Hashable, int] = defaultdict(int)
        self._rules: defaultdict[Hashable, list[tuple[Hashable, int]]] = defaultdict(list)

    def include(self, whole: Hashable, part: Hashable, only: int = EVERYTHING) -> None:
        """Require ``whole`` to hold those registers of ``part`` that are in ``only``."""
        self._rules[part].append((whole, only))

    def add_function(self, flow: Flow, effects: Sequence[Effect], first: int = 0) -> None:
        """Make the set ``first + i`` what is live when node ``i`` of a function starts."""
        sets, rules = self.sets, self._rules
        for i, effect in enumerate([*effects, Effect(0, EVERYTHING)]):
            sets[first + i] |= effect.used
            for j in flow.successors[i]:
                rules[first + j].append((first + i, effect.kept))
        if flow.pinned:
            # A fault's handler may go on at any block that data or other code names.
            for i, block in enumerate(flow.function.blocks):
                if i and (block.entered or block.address_taken) and i not in flow.pinned:
                    self.include((flow, "fault"), first + i)
            for i in flow.pinned:
                self.include(first + i, (flow, "fault"))

    def solve(self) -> defaultdict[Hashable, int]:
        """Grow the sets until every rule holds, and return them."""
        sets, rules = self.sets, self._rules
        grown = list(sets)
        while grown:
            part = grown.pop()
            for whole, only in rules.get(part, ()):
                if missing := sets[part] & only & ~sets[whole]:
                    sets[whole] |= missing
                    grown.append(whole)
        return sets
