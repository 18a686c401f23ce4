"""memcpy, memmove and memset: short ones become accesses, the others call a routine."""

from __future__ import annotations

from vliwsched.codegen.ir import Instruction
from vliwsched.codegen.lower.context import Context
from vliwsched.codegen.lower.memory import load_word, pieces, store
from vliwsched.codegen.runtime import PREFIX
from vliwsched.codegen.words.node import Access, Node
from vliwsched.program.operation import AliasInfo

_MOST_ACCESSES = 32
"""A copy or fill with more stores than this calls a routine. By judgement."""
_MOST_HELD = 8
"""How many words a copy holds in registers at once. By judgement."""


def _is_short(size: int | None, align: int, overlap: bool) -> bool:
    most = _MOST_HELD if overlap else _MOST_ACCESSES
    return (
        size is not None and 0 <= size <= most * min(align, 4) and len(pieces(size, align)) <= most
    )


def _describe(call: Instruction) -> tuple[str, int]:
    """Return the routine's name, and the alignment that all its pointers have."""
    name = call.callee.split(".")[1]
    return name, min(
        parameter.align for parameter in call.parameters[: 1 if name == "memset" else 2]
    )


def is_expanded(call: Instruction) -> bool:
    """Say whether `call` is a block operation that is sure to become plain accesses."""
    if not call.callee.startswith(("llvm.memcpy.", "llvm.memmove.", "llvm.memset.")):
        return False
    (name, align), size = _describe(call), call.operands[2]
    return size.kind == "int" and _is_short(size.data, align, name == "memmove")


def copy_block(
    cx: Context,
    target: tuple[Node, AliasInfo],
    source: tuple[Node, AliasInfo],
    size: Node,
    align: int,
    overlap: bool = False,
) -> None:
    """Copy `size` bytes between addresses, each given with its alias information."""
    if not _is_short(size.value, align, overlap):
        cx.call(PREFIX + ("memmove" if overlap else "memcpy"), [target[0], source[0], size], 0)
        return
    parts = pieces(size.attribute, align)
    for first in range(0, len(parts), _MOST_HELD):
        group = parts[first : first + _MOST_HELD]
        words = [
            load_word(cx, cx.build("add", source[0], at), Access(n, False, source[1]))
            for at, n in group
        ]
        for (at, n), word in zip(group, words, strict=True):
            cx.emit("store", [cx.build("add", target[0], at), word], Access(n, False, target[1]))


def fill_with_pattern(cx: Context, call: Instruction) -> None:
    """Lower ``llvm.experimental.memset.pattern``, which stores copies of a value, to a loop."""
    graph, build, (target, pattern, count, volatile) = cx.graph, cx.build, call.operands[:4]
    start, size = cx.word(target), pattern.type.size
    end = build("add", start, build("mul", cx.size(count), size))
    loop, done = graph.new_block(), graph.new_block()
    graph.close(cx.block, "branch", [build("ne", start, end)], [loop, done])
    cx.block, address = loop, graph.new_phi(loop, [start])
    alias_info = cx.aliasing.alias_info(target, volatile=bool(volatile.data))
    store(
        cx,
        pattern.type,
        cx.lanes(pattern),
        address,
        min(call.parameters[0].align, size & -size),
        alias_info,
    )
    address.args.append(build("add", address, size))
    graph.close(loop, "branch", [build("ne", address.args[1], end)], [loop, done])
    cx.block = done


def lower_block_operation(cx: Context, call: Instruction) -> None:
    """Lower ``llvm.memcpy``, ``llvm.memmove`` or ``llvm.memset``."""
    (name, align), (target, source, length, volatile, _) = _describe(call), call.operands
    address, size = cx.word(target), cx.size(length)
    alias_info = cx.aliasing.alias_info(target, volatile=bool(volatile.data))._replace(
        constant=False
    )
    if name != "memset":
        origin = cx.word(source), cx.aliasing.alias_info(source, volatile=bool(volatile.data))
        copy_block(cx, (address, alias_info), origin, size, align, name == "memmove")
    elif _is_short(size.value, align, False):
        byte = cx.size(source)
        for at, n in pieces(size.attribute, align):
            word = cx.build("mul", byte, 0x01010101 >> 32 - 8 * n)
            cx.emit("store", [cx.build("add", address, at), word], Access(n, False, alias_info))
    else:
        cx.call(PREFIX + "memset", [address, cx.word(source), size], 0)
