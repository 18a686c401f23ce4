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
from vliwsched.isa.hexagon.encoding import FAR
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
        op.detail = op.detail._replace(**{"distance" if has_room else "reached": distance})


def out_of_range(function: Function, rules: PacketRules) -> dict[Op, Op]:
    """Find the branches that may be out of reach in a packet with no word for an extender.

    Each comes with a copy that knows its distance, so that the packet rules leave it that word.
    """
    return {
        op: op.but(detail=op.detail._replace(distance=distance))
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


def _distances(function: Function, rules: PacketRules) -> list[tuple[Op, int, bool]]:
    """Return each direct branch with its distance, and whether it reaches or can be extended."""
    sizes, branches, labels = _measure(function, rules)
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
    return sizes, branches, labels


def _padding(head: str) -> int:
    if "align" not in head:
        return 0
    total = 0
    for name, argument in _ALIGNMENT.findall(head):
        amount = number(argument) or 0
        total += max(0, (1 << min(amount, 30) if name == "p2align" else amount) - 4)
    return total


def _opaque_bytes(block: Block) -> int:
    """Allow two words for each instruction. What a macro or a repetition lays out is unknown."""
    code = block.unread.code
    if re.search(r"\\|\.(?:rept?|irpc?|fill|incbin|include|org)\b", code):
        return FAR
    total = _padding(code) + 8 * block.unread.instructions * ("macro" in (block.frozen or ""))
    for line in filter(None, code.split("\n")):
        total += data_bytes(*split(line)) if line[0] == "." else 8 * (line[0] not in "{}")
    return total
