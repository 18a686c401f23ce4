"""Addresses, loads and stores of any type and alignment, and allocas."""

from __future__ import annotations

from vliwsched.codegen.ir import Function, Instruction, Type, UnsupportedError
from vliwsched.codegen.lower.aliasing import is_static
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.data import check_size
from vliwsched.codegen.lower.integers import Words
from vliwsched.codegen.runtime import PREFIX
from vliwsched.codegen.words.node import Access, Node
from vliwsched.codegen.words.ranges import of_width
from vliwsched.program.operation import AliasInfo

ARENA, ARENA_USED = f"{PREFIX}arena", f"{PREFIX}arena_used"
ARENA_BYTES = 4 << 20
"""Variable-sized objects live in a static arena, so that every frame has a fixed size. This limit
is arbitrary; a program that passes it aborts."""
ATOMIC_ADVICE = (
    "the simulator has no atomics and runs one thread, so use plain or volatile accesses"
)
_ARENA_INFO = AliasInfo((ARENA_USED,))


def load_word(cx: Context, address: Node, access: Access) -> Node:
    """Emit one load."""
    node = cx.emit("load", [address], access)
    if access.size < 4:
        node.range = of_width(8 * access.size, access.signed)
    return node


def pieces(size: int, align: int, offset: int = 0) -> list[tuple[int, int]]:
    """Split `size` bytes at `offset` from an aligned address into (start, size) of accesses."""
    result, start = [], 0
    while start < size:
        step = next(
            n for n in (4, 2, 1) if n <= min(align, size - start) and (offset + start) % n == 0
        )
        result.append((start, step))
        start += step
    return result


def _place(cx: Context, total: int, start: int, size: int) -> int:
    """Return the lowest bit, within an integer of `total` bytes, of its bytes from `start`."""
    return 8 * (total - start - size if cx.module.big_endian else start)


def _is_bit_packed(type_: Type) -> bool:
    return type_.kind == "vector" and type_.scalar.bits % 8 != 0


def _units(type_: Type, offset: int = 0) -> list[tuple[Type, int]]:
    """Return the parts of a type that are whole bytes in memory: scalars and packed vectors."""
    if type_.kind not in ("struct", "array"):
        whole = [(type_, 0)] if _is_bit_packed(type_) else type_.leaves
        return [(part, offset + at) for part, at in whole]
    members = (type_.member(index) for index in range(type_.count if type_.leaves else 0))
    return [unit for member, at in members for unit in _units(member, offset + at)]


def to_integer(cx: Context, type_: Type, lanes: Lanes) -> Words:
    """Return the bits of a scalar or a vector as one integer."""
    if type_.kind != "vector":
        return lanes[0]
    width, ordered = type_.scalar.bits, lanes[::-1] if cx.module.big_endian else lanes
    return cx.ints.join([(lane, width, n * width) for n, lane in enumerate(ordered)], type_.bits)


def from_integer(cx: Context, type_: Type, words: Words) -> Lanes:
    """Undo `to_integer`."""
    width = type_.scalar.bits
    lanes = [cx.ints.field(words, n * width, width) for n in range(len(type_.leaves))]
    return lanes[::-1] if cx.module.big_endian else lanes


def load(
    cx: Context, type_: Type, address: Node, align: int, alias_info: AliasInfo, signed: bool = False
) -> Lanes:
    """Load a value of any type."""
    lanes = []
    for unit, offset in _units(type_):
        total, parts = (unit.bits + 7) // 8, []
        for start, size in pieces(total, align, offset):
            access = Access(size, signed and size == total and unit.bits % 8 == 0, alias_info)
            word = load_word(cx, cx.build("add", address, offset + start), access)
            parts.append(([word], 8 * size, _place(cx, total, start, size)))
        lanes += from_integer(cx, unit, cx.ints.join(parts, 8 * total))
    return lanes


def store(
    cx: Context, type_: Type, lanes: Lanes, address: Node, align: int, alias_info: AliasInfo
) -> None:
    """Store a value of any type."""
    used = 0
    for unit, offset in _units(type_):
        words = to_integer(cx, unit, lanes[used : used + len(unit.leaves)])
        used += len(unit.leaves)
        if unit.bits % 8:
            words = cx.ints.extend(words, unit.bits, False)
        total = (unit.bits + 7) // 8
        for start, size in pieces(total, align, offset):
            (word,) = cx.ints.field(words, _place(cx, total, start, size), 8 * size)
            target = cx.build("add", address, offset + start)
            cx.emit("store", [target, word], Access(size, False, alias_info))


def lower_access(cx: Context, instruction: Instruction) -> Lanes:
    """Lower a load or a store."""
    if "atomic" in instruction.flags:
        raise UnsupportedError("an atomic operation", ATOMIC_ADVICE)
    pointer, align = instruction.operands[-1], instruction.align
    alias_info = cx.aliasing.alias_info(pointer, instruction.tbaa, "volatile" in instruction.flags)
    if instruction.opcode == "load":
        signed = instruction.number in cx.sign_extended
        return load(cx, instruction.type, cx.word(pointer), align, alias_info, signed)
    value = instruction.operands[0]
    store(
        cx,
        value.type,
        cx.lanes(value),
        cx.word(pointer),
        align,
        alias_info._replace(constant=False),
    )
    return []


def lower_address(cx: Context, instruction: Instruction) -> Lanes:
    """Lower a getelementptr, of one pointer or of a vector of them."""
    build, result = cx.build, []
    operands = [cx.lanes(operand) for operand in instruction.operands]
    assert instruction.element
    for lane in range(len(instruction.type.leaves)):
        (address, *high), *indices = (each[lane if len(each) > 1 else 0] for each in operands)
        inside, offset = Type("array", members=(instruction.element,)), 0
        for index, operand in zip(indices, instruction.operands[1:], strict=True):
            word = build.extend(index[0], operand.type.scalar.bits, True)
            inside, step = inside.member(1 if word.value is None else word.value)
            if word.value is None:
                address = build("add", address, build("mul", word, step))
            else:
                offset += step
        result.append([build("add", address, offset), *high])
    return result


def new_object(cx: Context, size: int, align: int) -> Node:
    """Return the address of a new object in the frame."""
    check_size(size, "a local variable above")
    if align <= cx.target.calls.stack_align:
        return cx.graph.new_slot(size, align)
    roomy = cx.graph.new_slot(size + align, cx.target.calls.stack_align)
    return cx.build("and", cx.build("add", roomy, align - 1), -align)


def uses_arena(function: Function) -> bool:
    """Say whether a function makes objects that cannot live in its frame."""
    return any(i.opcode == "alloca" and not is_static(function, i) for i in function.instructions())


def arena_used(cx: Context) -> Node:
    """Load the number of bytes in use in the arena."""
    return load_word(cx, cx.address_of(ARENA_USED), Access(4, False, _ARENA_INFO))


def set_arena_used(cx: Context, used: Node) -> None:
    """Store the number of bytes in use in the arena."""
    cx.emit("store", [cx.address_of(ARENA_USED), used], Access(4, False, _ARENA_INFO))


def lower_alloca(cx: Context, instruction: Instruction) -> Lanes:
    """Lower an alloca. When the arena is full the program aborts."""
    assert instruction.element
    build, align = cx.build, instruction.align
    count, each = instruction.operands[0], instruction.element.size
    if is_static(cx.function, instruction):
        return [cx.pointer(new_object(cx, count.data * each, align), instruction.type)]
    arena, size = cx.address_of(ARENA), build("mul", cx.size(count), each)
    address = build("and", build("add", build("add", arena, arena_used(cx)), align - 1), -align)
    used = build("add", build("sub", address, arena), size)
    full, room = cx.graph.new_block(), cx.graph.new_block()
    cx.graph.close(
        cx.block, "branch", [build("gtu", build("maxu", used, size), ARENA_BYTES)], [full, room]
    )
    cx.block = full
    cx.abort()
    cx.block = room
    set_arena_used(cx, used)
    return [cx.pointer(address, instruction.type)]
