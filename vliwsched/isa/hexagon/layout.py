"""Where packets lie, and so which short branches need an extender.

The assembler extends a branch whose target is out of reach if the packet has a free word, and
otherwise fails. Distances here count the most padding that each alignment can add.
"""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import accumulate

from vliwsched.asm.directives import split
from vliwsched.asm.expressions import number
from vliwsched.asm.sections import data_bytes
from vliwsched.isa.hexagon.encoding import FAR, FILLER, encoding
from vliwsched.isa.hexagon.hardware_loops import target_of
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.program.model import Block, Function
from vliwsched.program.operation import Op

_ALIGNMENT = re.compile(r"\.(p2align|balign|align)[ \t]+(\w+)")


class _Branch:
    """A direct branch, or the set-up of a loop."""

    def __init__(self, op: Op, packet: int, reach: int) -> None:
        self.op, self.target = op, target_of(op)
        self.detail = encoding(op)
        self.packet = packet
        """Its packet's place among all that takes space."""
        self.reach = reach
        """0 for one that is extended already, or reaches any place in a function."""
        self.distance = 0
        self.extended = False
        """The assembler extends it."""

    def has_room(self) -> bool:
        """Whether it reaches its target, or can be extended."""
        return not self.reach or self.extended or self.distance < self.reach


def note_distances(function: Function, rules: PacketRules) -> None:
    """Record in each branch of a function just read how far its target is."""
    for branch in _Layout(function, rules).branches:
        near, far = (branch.distance, 0) if branch.has_room() else (0, branch.distance)
        branch.op.detail = branch.detail.at(near, far)


def out_of_range(function: Function, rules: PacketRules) -> dict[Op, Op]:
    """Find the branches that may be out of reach in a packet with no word for an extender.

    Each comes with a copy that knows its distance, so that the packet rules leave it that word.
    """
    return {
        branch.op: branch.op.but(detail=branch.detail.at(branch.distance, branch.detail.reached))
        for branch in _Layout(function, rules).branches
        if not branch.has_room() and branch.distance > branch.detail.reached
    }


def newly_out_of_range(function: Function, original: Function, rules: PacketRules) -> list[Op]:
    """List such branches, but for those that ``original`` has as far away with no word to spare.

    A schedule that is read from text cannot vouch for its own distances.
    """
    far = [branch for branch in _Layout(function, rules).branches if not branch.has_room()]
    reached: dict[str | None, int] = {}
    for op in original.operations() if far else ():
        if op.detail.reached:
            reached[target_of(op)] = max(op.detail.reached, reached.get(target_of(op), 0))
    return [b.op for b in far if b.distance > min(b.detail.reached, reached.get(b.target, 0))]


def packet_sizes(function: Function, rules: PacketRules) -> tuple[list[list[int]], int]:
    """Return the bytes of each block's packets, with the extenders of far branches, and by how
    many the code may grow before another branch is out of reach."""
    layout = _Layout(function, rules)
    sizes = layout.sizes
    spare = [b.reach - b.distance for b in layout.branches if b.reach and not b.extended]
    by_block, at = [], 0
    for block in function.blocks:
        first = at + 1 + block.opaque
        by_block.append(sizes[first : first + len(block.bundles)])
        at = first + len(block.bundles) + 1
    return by_block, min(spare, default=FAR)


def alignment(line: str) -> int:
    """The bytes to which a line aligns, if it does just that and whatever the gap; else 0."""
    found = _ALIGNMENT.fullmatch(line.partition("//")[0].strip())
    return _boundary(*found.groups()) if found else 0


def filled_bytes(block: Block) -> int:
    """The bytes of the `nop`s that an earlier run put in a block, which the reader leaves out."""
    return 4 * block.source.count(FILLER) if block.source else 0


class _Layout:
    """The bytes of all in a function that takes space, and how far each direct branch goes."""

    def __init__(self, function: Function, rules: PacketRules) -> None:
        self.sizes: list[int] = []
        """With the extenders that far branches get."""
        self.branches: list[_Branch] = []
        self._labels: dict[str | None, int] = {}
        for block in function.blocks:
            self._measure(block, rules)
        while self._relax(4 * rules.words):
            pass

    def _measure(self, block: Block, rules: PacketRules) -> None:
        sizes = self.sizes
        sizes.append(FAR if block.detached else _padding(block.head))
        for label in block.labels:
            self._labels[label] = len(sizes)
        if block.opaque:
            sizes.append(_opaque_bytes(block))
        for bundle in block.bundles:
            size, index = rules.size(bundle), 0
            for op in bundle:
                if _has_target(op):
                    reach = 0 if isinstance(size, str) else size.reaches.get(index, 0)
                    self.branches.append(_Branch(op, len(sizes), reach))
                index += op.words > 0
            sizes.append(4 * (rules.words if isinstance(size, str) else size.words))
        sizes.append(filled_bytes(block))

    def _relax(self, limit: int) -> bool:
        """Find the distances, and extend the far branches. Returns whether the code has grown."""
        sizes, grown = self.sizes, False
        addresses: list[int] = [0, *accumulate(sizes)]
        for branch in self.branches:
            place = self._labels.get(branch.target)
            ahead = FAR if place is None else addresses[place] - addresses[branch.packet]
            branch.distance = min(FAR, ahead if ahead >= 0 else -ahead - 4)
            if (
                not branch.has_room()
                and sizes[branch.packet] < limit
                and not branch.detail.traits.short
            ):
                sizes[branch.packet] += 4
                branch.extended = grown = True
        return grown


def _has_target(op: Op) -> bool:
    if op.branch is None:
        return op.kind == "loop"
    return op.kind in ("jump", "compare_jump") or (op.kind == "call" and op.guard is not None)


def _padding(head: str) -> int:
    if "align" not in head:
        return 0
    return sum(max(0, _boundary(*found) - 4) for found in _ALIGNMENT.findall(head))


@lru_cache(maxsize=64)
def _boundary(directive: str, argument: str) -> int:
    amount = max(0, number(argument) or 0)
    return 1 << min(amount, 30) if directive == "p2align" else amount


def _opaque_bytes(block: Block) -> int:
    """Allow two words for each instruction. What a macro or a repetition lays out is unknown."""
    code = block.unread.code
    if re.search(r"\\|\.(?:rept?|irpc?|fill|incbin|include|org)\b", code):
        return FAR
    total = _padding(code) + 8 * block.unread.instructions * ("macro" in (block.frozen or ""))
    for line in filter(None, code.split("\n")):
        total += data_bytes(*split(line)) if line[0] == "." else 8 * (line[0] not in "{}")
    return total
