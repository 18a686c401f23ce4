"""Where packets lie, and so which short branches need an extender.

The assembler extends a branch whose target is out of reach if the packet has a free word, and
otherwise fails. Distances here count the most padding that each alignment can add.
"""

from __future__ import annotations

import re
from itertools import accumulate
from typing import NamedTuple

from vliwsched.asm.directives import split
from vliwsched.asm.expressions import number
from vliwsched.asm.sections import data_bytes
from vliwsched.isa.hexagon.encoding import FAR, FILLER
from vliwsched.isa.hexagon.hardware_loops import target_of
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.program.model import Block, Function
from vliwsched.program.operation import Op

_ALIGNMENT = re.compile(r"\.(p2align|balign|align)[ \t]+(\w+)")


class _Branch(NamedTuple):
    op: Op
    packet: int
    """Its packet's place among all that takes space."""
    reach: int
    """0 for one that is extended already, or reaches any place in a function."""


def note_distances(function: Function, rules: PacketRules) -> None:
    """Record in each branch of a function just read how far its target is."""
    for op, distance, has_room in _distances(function, rules):
        op.detail = op.detail.at(distance, 0) if has_room else op.detail.at(0, distance)


def out_of_range(function: Function, rules: PacketRules) -> dict[Op, Op]:
    """Find the branches that may be out of reach in a packet with no word for an extender.

    Each comes with a copy that knows its distance, so that the packet rules leave it that word.
    """
    return {
        op: op.but(detail=op.detail.at(distance, op.detail.reached))
        for op, distance, has_room in _distances(function, rules)
        if not has_room and distance > op.detail.reached
    }


def newly_out_of_range(function: Function, original: Function, rules: PacketRules) -> list[Op]:
    """List such branches, but for those that ``original`` has as far away with no word to spare.

    A schedule that is read from text cannot vouch for its own distances.
    """
    reached: dict[str | None, int] = {}
    for op in original.operations():
        if op.detail.reached:
            reached[target_of(op)] = max(op.detail.reached, reached.get(target_of(op), 0))
    return [
        op
        for op, distance, has_room in _distances(function, rules)
        if not has_room and distance > min(op.detail.reached, reached.get(target_of(op), 0))
    ]


def packet_sizes(function: Function, rules: PacketRules) -> tuple[list[list[int]], int]:
    """Return the bytes of each block's packets, with the extenders of far branches, and by how
    many the code may grow before another branch is out of reach."""
    sizes, branches, labels = _measure(function, rules)
    plain = list(sizes)
    found = _relax(sizes, branches, labels, rules)
    spare = (
        reach - distance
        for (_, packet, reach), (_, distance, has_room) in zip(branches, found, strict=True)
        if reach and not (has_room and distance >= reach and sizes[packet] > plain[packet])
    )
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


def _distances(function: Function, rules: PacketRules) -> list[tuple[Op, int, bool]]:
    """Return each direct branch with its distance, and whether it reaches or can be extended."""
    return _relax(*_measure(function, rules), rules)


def _relax(
    sizes: list[int], branches: list[_Branch], labels: dict[str, int], rules: PacketRules
) -> list[tuple[Op, int, bool]]:
    """Return `_distances`, and add to ``sizes`` the extenders that far branches get."""
    limit, extended = 4 * rules.words, set()
    while True:
        addresses = [0, *accumulate(sizes)]
        found, grown = [], False
        for op, packet, reach in branches:
            place = labels.get(target_of(op) or "")
            ahead = FAR if place is None else addresses[place] - addresses[packet]
            distance = min(FAR, ahead if ahead >= 0 else -ahead - 4)
            has_word = sizes[packet] < limit and not op.detail.traits.short
            if 0 < reach <= distance and has_word and op not in extended:
                sizes[packet] += 4
                extended.add(op)
                grown = True
            found.append((op, distance, not reach or op in extended or distance < reach))
        if not grown:
            return found


def _measure(
    function: Function, rules: PacketRules
) -> tuple[list[int], list[_Branch], dict[str, int]]:
    sizes: list[int] = []
    branches, labels = [], {}
    for block in function.blocks:
        sizes.append(FAR if block.detached else _padding(block.head))
        labels.update(dict.fromkeys(block.labels, len(sizes)))
        if block.opaque:
            sizes.append(_opaque_bytes(block))
        for bundle in block.bundles:
            size = rules.size(bundle)
            words, reaches = (rules.words, ()) if isinstance(size, str) else size
            index = 0
            for op in bundle:
                if op.kind in ("jump", "compare_jump", "loop") or (op.guard and op.kind == "call"):
                    branches.append(_Branch(op, len(sizes), dict(reaches).get(index, 0)))
                index += op.words > 0
            sizes.append(4 * words)
        sizes.append(filled_bytes(block))
    return sizes, branches, labels


def _padding(head: str) -> int:
    if "align" not in head:
        return 0
    return sum(max(0, _boundary(*found) - 4) for found in _ALIGNMENT.findall(head))


def _boundary(directive: str, argument: str) -> int:
    amount = number(argument) or 0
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
