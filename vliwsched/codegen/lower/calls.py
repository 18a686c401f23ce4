"""Arguments, results and variable argument lists.

A value travels as words in memory order. The first are in the convention's registers, and the rest
above the caller's stack pointer. A variadic function stores its registers just below those, so
that all its words form one array.
"""

from __future__ import annotations

from collections.abc import Iterator, Sized

from vliwsched.codegen.ir import Instruction, Parameter, Type, UnsupportedError, Value
from vliwsched.codegen.lower import memory
from vliwsched.codegen.lower.blocks import copy_block
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.integers import Words, word_count
from vliwsched.codegen.words.node import CALLER, OUTGOING, Access, Block, Node
from vliwsched.program.c_abi import VaList
from vliwsched.program.operation import AliasInfo

_STACK_WORD = Access(4, False, AliasInfo())


def _width(cx: Context, callee: str, leaf: Type, variadic: bool = False) -> int:
    """Count the words in which a scalar travels to or from `callee`."""
    if leaf.kind == "ptr":
        return word_count(leaf.bits) if cx.symbols.keeps_wide_pointers(callee) else 1
    return 1 if cx.symbols.narrows_sizes(callee) and not variadic else word_count(leaf.bits)


def _ordered(cx: Context, words: Words) -> Words:
    return words[::-1] if cx.module.big_endian else words


def _pack(
    cx: Context, callee: str, type_: Type, lanes: Lanes, signed: bool, variadic: bool = False
) -> Words:
    words = []
    for (leaf, _), lane in zip(type_.leaves, lanes, strict=True):
        extended = cx.ints.extend(lane, leaf.bits, signed)
        width = _width(cx, callee, leaf, variadic)
        if leaf.kind == "int" and width < len(extended):  # a size beyond a word is the greatest
            fits = cx.build("eq", extended[1], 0)
            extended = cx.ints.select(fits, extended[:1], cx.ints.constant(-1, 1))
        words += _ordered(cx, extended[:width])
    return words


def _unpack(cx: Context, callee: str, type_: Type, words: Iterator[Node]) -> Lanes:
    lanes = []
    for leaf, _ in type_.leaves:
        lane = _ordered(cx, [next(words) for _ in range(_width(cx, callee, leaf))])
        lane = cx.ints.extend(lane, 32 * len(lane), leaf.kind == "ptr", word_count(leaf.bits))
        lanes.append(cx.ints.truncate(lane, leaf.bits))
    return lanes


def _total(cx: Context, callee: str, types: list[Type]) -> int:
    return sum(_width(cx, callee, leaf) for type_ in types for leaf, _ in type_.leaves)


def _stack_word(cx: Context, slot: int, index: int, passed: Sized) -> Node:
    """Return the place of a word, of which the first are ``passed`` in registers."""
    return cx.build.plain("frame", [], (slot, _offset(cx, index, passed)))


def _offset(cx: Context, index: int, passed: Sized) -> int:
    return cx.target.calls.stack_arguments + 4 * (index - len(passed))


def _store_words(cx: Context, slot: int, words: Words, first: int, passed: Sized) -> None:
    for index in range(first, len(words)):
        cx.emit("store", [_stack_word(cx, slot, index, passed), words[index]], _STACK_WORD)


def _load_words(cx: Context, slot: int, count: int, passed: Sized) -> Words:
    places = (_stack_word(cx, slot, index, passed) for index in range(len(passed), count))
    return [memory.load_word(cx, place, _STACK_WORD) for place in places]


def _padding(cx: Context, index: int, align: int) -> int:
    """Count the words to skip, so that the place of an argument is aligned to so many."""
    return -(_offset(cx, index, cx.target.calls.arguments) // 4) % align


def receive_arguments(cx: Context) -> None:
    """Give the arguments their values. A `byval` one is copied, as the callee may change it."""
    function, graph = cx.function, cx.graph
    count = _total(cx, function.name, function.arguments)
    graph.variadic = function.variadic
    passed = cx.target.calls.arguments
    graph.argument_words = len(passed) if function.variadic else min(count, len(passed))
    registers = [cx.emit("argument", [], index) for index in range(graph.argument_words)]
    _store_words(cx, CALLER, registers, count, passed)
    words = iter(registers + _load_words(cx, CALLER, count, passed))
    for number, type_ in enumerate(function.arguments):
        cx.values[number] = _unpack(cx, function.name, type_, words)
    for number, parameter in enumerate(function.parameters):
        if parameter.byval:
            size, align = parameter.byval.size, max(parameter.align, parameter.byval.align)
            copy, source = memory.new_object(cx, size, align), cx.values[number][0][0]
            alias_info = cx.aliasing.alias_info(Value("local", function.arguments[number], number))
            copy_block(
                cx, (copy, alias_info), (source, AliasInfo()), cx.build.const(size), parameter.align
            )
            cx.values[number] = [cx.pointer(copy, function.arguments[number])]


def lower_return(cx: Context, instruction: Instruction) -> None:
    """Close the current block with a return."""
    function, words = cx.function, []
    for value in instruction.operands:
        words = _pack(cx, function.name, value.type, cx.lanes(value), function.signed_result)
    if cx.arena_mark:
        memory.set_arena_used(cx, cx.arena_mark)
    returned = cx.target.calls.results
    _store_words(cx, CALLER, words, len(returned), returned)
    cx.graph.close(cx.block, "return", words[: len(returned)], [])


def call_words(
    cx: Context, name: str, words: Words, results: int, address: Node | None = None
) -> Words:
    """Call `name`, or `address`, with any number of argument and result words."""
    passed, returned = cx.target.calls.arguments, cx.target.calls.results
    needed = _offset(cx, len(words), passed), _offset(cx, results, returned)
    cx.graph.outgoing = max(cx.graph.outgoing, *needed)
    _store_words(cx, OUTGOING, words, len(passed), passed)
    args = words[: len(passed)] + ([address] if address else [])
    first = cx.call(name, args, min(results, len(returned)))
    return first + _load_words(cx, OUTGOING, results, returned)


def call_routine(cx: Context, name: str, arguments: list[Words], results: int) -> Words:
    """Call a function on scalars. Here their words, and its result's, have the lowest first."""
    words = [word for argument in arguments for word in _ordered(cx, argument)]
    return _ordered(cx, call_words(cx, name, words, results))


def call_division(cx: Context, name: str, x: Words, y: Words) -> tuple[Words, Words]:
    """Call a division routine, once for the quotient and the remainder of one pair."""
    key: tuple[Block | Node, ...] = (cx.block, *x, *y)
    if key not in cx.divisions:
        both = call_words(cx, name, _ordered(cx, x) + _ordered(cx, y), 2 * len(x))
        cx.divisions[key] = _ordered(cx, both[: len(x)]), _ordered(cx, both[len(x) :])
    return cx.divisions[key]


def lower_call(cx: Context, call: Instruction) -> Lanes:
    """Lower a call of a function."""
    name, fixed = call.callee, call.fixed
    callee = cx.module.functions.get(name)
    if fixed is None or (callee and callee.blocks and not callee.variadic):
        fixed = len(call.operands)
    words: Words = []
    for index, (value, parameter) in enumerate(
        zip(call.operands[:-1], call.parameters, strict=True)
    ):
        if index < fixed or cx.symbols.packs_variadic(name):
            own = _pack(cx, name, value.type, cx.lanes(value), parameter.signed, index >= fixed)
            pads = index >= fixed and len(own) == 2 and cx.target.calls.aligned_pairs
            words += [cx.build.const(0)] * (pads and len(words) % 2) + own
        else:
            _append_unnamed(cx, words, value, parameter)
    address = None if name else cx.word(call.operands[-1])
    results = call_words(cx, name, words, _total(cx, name, [call.type]), address)
    return _unpack(cx, name, call.type, iter(results))


def _slot_words(cx: Context) -> int:
    return word_count(cx.module.pointer_bits)


def _unnamed_alignment(cx: Context, type_: Type, align: int) -> int:
    """Return, in words, the alignment that the `va_arg` code from clang expects of a value."""
    return cx.module.abi.unnamed_alignment(max(type_.align, align)) // 4


def _append_unnamed(cx: Context, words: Words, value: Value, parameter: Parameter) -> None:
    """Lay out a variadic argument as the module's own target would on its stack."""
    if parameter.byval and cx.module.abi.is_powerpc32:
        # It passes a struct's address, which `va_arg` aligns as it would the struct.
        words += [cx.build.const(0)] * _padding(cx, len(words), max(parameter.align // 4, 1))
        words.append(cx.word(value))
        return
    zero, type_ = cx.build.const(0), parameter.byval or value.type
    if parameter.byval:
        align, alias_info = parameter.align, cx.aliasing.alias_info(value)
        lanes = []
        for at in range(0, type_.size, 4):
            bits = 8 * min(4, type_.size - at)
            ((word,),) = memory.load(
                cx, Type("int", bits), cx.build("add", cx.word(value), at), align, alias_info
            )
            lanes.append([cx.build("shl", word, 32 - bits if cx.module.big_endian else 0)])
    elif cx.module.big_endian and cx.module.triple.startswith("mips") and 0 < type_.bits < 32:
        # C promotes small integers, so this is the end of a struct, which keeps its byte order.
        lanes = [[cx.build("shl", cx.word(value), 32 - type_.bits)]]
    else:
        count = _slot_words(cx) if len(type_.leaves) == 1 else 1
        lanes = [
            cx.ints.extend(lane, leaf.bits, parameter.signed, max(count, len(lane)))
            for (leaf, _), lane in zip(type_.leaves, cx.lanes(value), strict=True)
        ]
    align = _unnamed_alignment(cx, type_, parameter.align * bool(parameter.byval))
    words += [zero] * _padding(cx, len(words), align)
    words += [word for lane in lanes for word in _ordered(cx, lane)]


def _va_list(cx: Context) -> VaList:
    triple = cx.module.triple
    if triple.startswith(("s390", "xtensa")) or (triple.startswith("hexagon") and "musl" in triple):
        raise UnsupportedError(f"va_list of {triple}", "compile for riscv32 instead")
    return cx.module.abi.va_list


def start_list(cx: Context, pointer: Value) -> None:
    """Lower `va_start`."""
    offset, _, fields = _va_list(cx)
    address, alias_info = cx.word(pointer), cx.aliasing.alias_info(pointer)
    named = _total(cx, cx.function.name, cx.function.arguments)
    index = named + _padding(cx, named, _slot_words(cx))
    first = cx.pointer(_stack_word(cx, CALLER, index, cx.target.calls.arguments), pointer.type)
    memory.store(cx, pointer.type, [first], cx.build("add", address, offset), 4, alias_info)
    for at, bits, value in fields:
        target = cx.build("add", address, at)
        cx.emit("store", [target, cx.build.const(value)], Access(bits // 8, False, alias_info))


def copy_list(cx: Context, target: Value, source: Value) -> None:
    """Lower `va_copy`."""
    size = cx.build.const(_va_list(cx).size)
    copy_block(cx, (cx.word(target), AliasInfo()), (cx.word(source), AliasInfo()), size, 4)


def lower_va_arg(cx: Context, instruction: Instruction) -> Lanes:
    """Lower the `va_arg` instruction, which clang uses for a few targets."""
    build, (pointer,), type_ = cx.build, instruction.operands, instruction.type
    cursor = build("add", cx.word(pointer), _va_list(cx).cursor)
    align, slot = 4 * _unnamed_alignment(cx, type_, 1), 4 * _slot_words(cx)
    address = memory.load(cx, pointer.type, cursor, 4, AliasInfo())[0][0]
    address = build("and", build("add", address, align - 1), -align)
    after = build("add", address, type_.size + -type_.size % slot)
    memory.store(cx, pointer.type, [cx.pointer(after, pointer.type)], cursor, 4, AliasInfo())
    padding = max(0, slot - type_.size) if cx.module.big_endian else 0
    return memory.load(cx, type_, build("add", address, padding), min(4, type_.align), AliasInfo())
