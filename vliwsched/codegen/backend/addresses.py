"""Give each access a base and an offset that the machine can have.

Afterwards an access's arguments are a base, a literal offset and any stored value, and a jump
table's exit has the address to go to.
"""

from __future__ import annotations

from vliwsched.codegen.target.machine import ANY_SYMBOL, Target
from vliwsched.codegen.target.memory import Transfer
from vliwsched.codegen.words.builder import Builder, low_bits
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.induction import peel
from vliwsched.codegen.words.node import LITERALS, Access, Block, Node
from vliwsched.codegen.words.ranges import of_width
from vliwsched.program.operation import AliasInfo
from vliwsched.semantics.linear import Linear

TABLE = "?table"
"""With a block's number, it stands for the label of that block's jump table."""


def select_addresses(graph: Graph, target: Target) -> None:
    """Raises `UnsupportedError` for an access that the machine lacks."""
    build, extended = graph.build, False
    for block in graph.blocks:
        if block.exit.op == "table":
            _load_entry(build, block)
        for index, node in enumerate(block.body):
            if node.op in ("load", "store") and (load := _other_load(build, node, target)):
                block.body[index], extended = load, True
    if extended:
        graph.rebuild()
    for node in graph.pinned():
        if node.op in ("load", "store"):
            build.origin = node.args[0].origin
            stored = [low_bits(value, 8 * node.attribute.size) for value in node.args[1:]]
            transfer = target.transfer(node.attribute, bool(stored))
            node.args = [*_address(build, node.args[0], transfer, target), *stored]


def _load_entry(build: Builder, block: Block) -> None:
    build.origin = block.exit.origin
    table = build.plain("symbol", [], (f"{TABLE}{block.id}", 0))
    address = build("add", build("shl", block.exit.args[0], 2), table)
    entry = Access(4, False, AliasInfo(constant=True))
    block.body.append(build.pinned(block, "load", [address], entry))
    block.exit.args = [block.body[-1]]


def _other_load(build: Builder, node: Node, target: Target) -> Node | None:
    """Where the machine extends a narrow load only the other way, load so and extend again."""
    access, stores, bits = node.attribute, node.op == "store", 8 * node.attribute.size
    if target.memory_form(target.transfer(access, stores), Linear()):
        return None
    other = access._replace(signed=not access.signed)
    if not target.memory_form(target.transfer(other, stores), Linear()):
        cell = f"mem{bits}[ra + imm]"
        raise target.missing(f"{cell} = rb" if stores else f"rd = {cell}")
    assert node.block is not None
    build.origin = node.origin
    load = build.pinned(node.block, "load", node.args, other)
    load.range = of_width(bits, other.signed)
    node.become(build.extend(load, bits, access.signed))
    return load


def _address(
    build: Builder, address: Node, transfer: Transfer, target: Target
) -> tuple[Node, Node]:
    base, offset = peel(build, address)
    if not target.is_short(transfer, Linear(constant=offset)) and base.op not in LITERALS:
        base, offset = peel(build, address, 1)
    index, last = (base.args[0], base.args[1]) if base.op == "add" else (None, base)
    takes_symbols = target.memory_form(transfer, ANY_SYMBOL) is not None
    if last.op == "frame" and (takes_symbols or not index):
        stack = build.plain("stack", [])
        return build("add", index, stack) if index else stack, build("add", last, offset)
    if last.op == "symbol" and takes_symbols and not (index and _is_free_to_add(index, target)):
        return index or build.const(0), build("add", last, offset)
    if target.memory_form(transfer, Linear(constant=offset)):
        return base, build.const(offset)
    near = offset & _reach(transfer, target)
    return build("add", base, offset - near), build.const(near)


def _reach(transfer: Transfer, target: Target) -> int:
    """Return a mask of the offsets that are short, so that neighbours can share a base."""
    masks = ((1 << bits) - transfer.size for bits in range(16, 2, -1))
    return next((mask for mask in masks if target.is_short(transfer, Linear(constant=mask))), 0)


def _is_free_to_add(index: Node, target: Target) -> bool:
    """Whether one operation both shifts it and adds."""
    count = index.args[1].value if index.op == "shl" else None
    return count is not None and 0 < count < 32 and count in target.scales
