"""Instruction selection: rewrite the word graph's nodes into VEX's own operations.

Afterwards an access's arguments are a base, a literal offset and any stored value, and a node
with the attribute `BRANCH` writes a branch register.
"""

from __future__ import annotations

from vliwsched.codegen.words.builder import Builder, low_bits
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.induction import peel
from vliwsched.codegen.words.node import LITERALS, Node
from vliwsched.codegen.words.ranges import COMPARISONS
from vliwsched.isa.vex.opcodes import SHORT_IMMEDIATES

BRANCH = "branch"


def select_instructions(graph: Graph) -> None:
    """Rewrite every node."""
    build = graph.build
    for node in graph.pinned():
        if node.op in ("load", "store"):
            build.origin = node.args[0].origin
            stored = [low_bits(value, 8 * node.attribute.size) for value in node.args[1:]]
            node.args = [*_address(build, node.args[0]), *stored]
    graph.rebuild(lambda node, args: _select(build, node, args))
    for block in graph.blocks:
        if block.exit.op == "branch":
            build.origin = block.exit.origin
            block.exit.args = [_condition(build, block.exit.args[0])]


def _is_scaled(node: Node) -> bool:
    return node.op == "shl" and node.args[1].value in (1, 2, 3, 4)


def _address(build: Builder, address: Node) -> tuple[Node, Node]:
    base, offset = peel(build, address)
    if offset not in SHORT_IMMEDIATES and base.op not in LITERALS:
        base, offset = peel(build, address, 1)
    index, last = (base.args[0], base.args[1]) if base.op == "add" else (None, base)
    if last.op == "frame":
        stack = build.plain("stack", [])
        return build("add", index, stack) if index else stack, build("add", last, offset)
    if last.op == "symbol" and not (index and _is_scaled(index)):
        return index or build.const(0), build("add", last, offset)
    return base, build.const(offset)


def _condition(build: Builder, node: Node) -> Node:
    """Return the node that puts a value of 0 or 1 into a branch register."""
    boolean = all(arg.range.fits(1, False) for arg in node.args)
    if node.op.startswith("cmp"):
        return build.plain(node.op, node.args, BRANCH)
    if node.op in ("and", "or") and boolean:
        return build.plain(f"{node.op}l", node.args, BRANCH)
    if node.op == "xor" and node.args[1].value == 1:
        return build.plain("cmpeq", [node.args[0], build.const(0)], BRANCH)
    return build.plain("cmpne", [node, build.const(0)], BRANCH)


def _select(build: Builder, node: Node, args: list[Node]) -> Node:
    op, plain = node.op, build.plain
    if op in COMPARISONS:
        return plain(f"cmp{op}", args)
    if op == "select":
        test, a, b = _condition(build, args[0]), args[1], args[2]
        if a.op in LITERALS and a.value != 0 and (b.op not in LITERALS or b.value == 0):
            return plain("slctf", [test, b, a])
        return plain("slct", [test, a, b])
    if op == "sext":
        if node.attribute in (8, 16):
            return plain("sxtb" if node.attribute == 8 else "sxth", args)
        amount = build.const(32 - node.attribute)
        return plain("shr", [plain("shl", [args[0], amount]), amount])
    if op == "and" and args[1].value == 0xFFFF:
        return plain("zxth", args[:1])
    if op == "xor" and args[1].value == -1:
        return plain("orc", [args[0], build.const(0)])
    if op == "or" and not args[0].range.bits & args[1].range.bits and any(map(_is_scaled, args)):
        op = "add"
    for a, b in (args, args[::-1]) if op in ("add", "and", "or") else ():
        if op == "add" and _is_scaled(a):
            return plain(f"sh{a.args[1].value}add", [a.args[0], b])
        if op != "add" and a.op == "orc" and a.args[1].value == 0:
            return plain(f"{op}c", [a.args[0], b])
    return plain(op, args, node.attribute)


def takes_immediate(opcode: str, position: int) -> bool:
    """Say whether a source of an operation that is not an access may be an immediate."""
    if opcode in ("sub", "mov"):
        return position == 0
    return position == (2 if opcode.startswith("slct") else 1) and opcode not in ("call", "return")
