"""Keep the padding of an alignment from taking a cycle.

The assembler fills the gap before an aligned label with packets of `nop`s, and code that runs on
into the label executes them. So a schedule with fewer packets could take more cycles, by where it
happens to end. A `nop` in a free word of an earlier packet fills the gap for nothing.
"""

from __future__ import annotations

import re
from typing import Final

from vliwsched.isa.hexagon import layout
from vliwsched.isa.hexagon.meaning import decode
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.program.model import Block, Bundle, Function

_PACKET: Final = 16
"""The bytes in a whole packet of `nop`s."""
_NO_BYTES = re.compile(
    r"\s*(?:[\w.$]+:\s*)*"
    r"(?:\.(?:loc|file|cfi_\w+|type|size|globa?l|hidden|weak)\b[^;]*|//.*|#.*)?"
)

Fill = dict[int, dict[int, int]]
"""How many `nop`s a packet gets, by the numbers of its block and of its bundle."""


def fill_gaps(function: Function, rules: PacketRules) -> Fill:
    """Choose the packets that take the `nop`s of a function, if a pass has changed it."""
    blocks = function.blocks
    if all(block.source is not None for block in blocks):
        return {}
    if not any("align" in block.head for block in blocks[1:]):
        return {}
    sizes, spare = layout.packet_sizes(function, rules)
    fill: Fill = {}
    address: int | None = None
    places: list[tuple[int, int]] = []
    for i, block in enumerate(blocks):
        for line in block.head.split("\n") if address is not None or "align" in block.head else ():
            if _NO_BYTES.fullmatch(line):
                continue
            aligns = layout.alignment(line) >= _PACKET
            if aligns and address is not None and blocks[i - 1].runs_on():
                room = [(b, k, _room(blocks[b].bundles[k], sizes[b][k], rules)) for b, k in places]
                fill |= _spread(-address % _PACKET // 4, room)
            address, places = 0 if aligns else None, []
        if block.opaque:
            address = None
        elif address is not None:
            address += sum(sizes[i]) + layout.filled_bytes(block)
            if not (block.frozen or layout.filled_bytes(block) or _is_loop(block)):
                places += [(i, k) for k, bundle in enumerate(block.bundles) if bundle]
    return fill if 4 * sum(sum(nops.values()) for nops in fill.values()) < spare else {}


def _is_loop(block: Block) -> bool:
    """A loop's packets stay short, as they are fetched again and again."""
    return any(
        op.kind == "endloop" or (op.branch and op.branch.target in block.labels)
        for op in block.branches
    )


def _room(bundle: Bundle, size: int, rules: PacketRules) -> int:
    """Count the `nop`s that each add just their own word to a packet of ``size`` bytes."""
    nop, plain = decode("nop", {}), rules.size(bundle)
    assert nop is not None
    count = 0
    while size // 4 + count < rules.words and not isinstance(plain, str):
        longer = rules.size([*bundle, *[nop] * (count + 1)])
        if isinstance(longer, str) or longer.words != plain.words + count + 1:
            break
        count += 1
    return count


def _spread(words: int, room: list[tuple[int, int, int]]) -> Fill:
    """Fill the last packets first. A gap that cannot be closed still takes its packet."""
    fill: Fill = {}
    for block, bundle, free in reversed(room):
        if taken := min(words, free):
            fill.setdefault(block, {})[bundle] = taken
            words -= taken
    return {} if words else fill
