"""Empty inline assembly: it hides values from the optimiser, or is a compiler barrier."""

from __future__ import annotations

import re

from vliwsched.codegen.ir import Instruction, Type, UnsupportedError, Value
from vliwsched.codegen.lower import memory
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.integers import word_count

_EMPTY = re.compile(r' asm (?:\w+ )*"(?:\s|;|\\0[9AD])*", "')
_ADVICE = "write it in C, or as a function in an assembly file of its own"


def lower_assembly(cx: Context, call: Instruction) -> Lanes:
    """Give each output the input that is tied to it. With none, any value is right."""
    assert call.constraints is not None
    if not _EMPTY.search(call.text):
        raise UnsupportedError("inline assembly", _ADVICE)
    codes = [code for code in call.constraints if code[0] != "~"]
    results = [n for n, code in enumerate(codes) if code[0] == "=" and "*" not in code]
    passed = [n for n in range(len(codes)) if n not in results]
    operands = dict(zip(passed, call.operands, strict=False))
    ties = {int(tie): operands[n] for n in passed for tie in re.findall(r"\b\d+\b", codes[n])}
    for n, value in ties.items():
        if n in operands:
            pointer = operands[n]
            alias_info = cx.aliasing.alias_info(pointer)
            memory.store(cx, value.type, cx.lanes(value), cx.word(pointer), 1, alias_info)
    if any("{" in codes[n] and n not in ties for n in results):
        raise UnsupportedError("inline assembly that reads a named register", _ADVICE)
    types = call.type.members if len(results) > 1 else (call.type,)
    return [
        lane
        for n, type_ in zip(results, types, strict=False)
        for lane in _converted(cx, ties.get(n, Value("zero", type_)), type_)
    ]


def _converted(cx: Context, value: Value, type_: Type) -> Lanes:
    """An output may have another type than the input in its register."""
    if value.type.kind in ("struct", "array"):
        return cx.lanes(value)
    words = memory.to_integer(cx, value.type, cx.lanes(value))
    if type_.bits > value.type.bits:
        words = cx.ints.extend(words, value.type.bits, False, word_count(type_.bits))
    return memory.from_integer(cx, type_, words)
