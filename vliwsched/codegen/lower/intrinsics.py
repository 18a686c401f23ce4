"""Calls that are not calls: intrinsics and empty inline assembly."""

from __future__ import annotations

import re

from vliwsched.codegen.ir import Instruction, UnsupportedError
from vliwsched.codegen.lower import calls, memory
from vliwsched.codegen.lower.assembly import lower_assembly
from vliwsched.codegen.lower.bits import LANEWISE, checked
from vliwsched.codegen.lower.blocks import fill_with_pattern, lower_block_operation
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.float_instructions import lower_float
from vliwsched.codegen.lower.integers import word_count
from vliwsched.codegen.lower.vectors import is_vector_intrinsic, lower_vector_intrinsic
from vliwsched.codegen.words.node import Access
from vliwsched.program.operation import AliasInfo

_TYPE_SUFFIXES = re.compile(r"(\.(v\d+)?([ifp]\d+|bf16))*$")
_NO_EFFECT = re.compile(
    r"lifetime\..*|dbg\..*|invariant\.(start|end)|assume|prefetch|donothing|sideeffect|va_end"
    r"|experimental\.noalias\.scope\.decl|var\.annotation|pseudoprobe|fake\.use.*|is\.constant"
)


def lower_any_call(cx: Context, call: Instruction) -> Lanes:
    """Lower a call instruction."""
    if call.constraints is not None:
        return lower_assembly(cx, call)
    if call.callee.endswith("setjmp") and any(map(memory.uses_arena, cx.module.functions.values())):
        used = memory.arena_used(cx)  # a long jump frees what was made since
        result = calls.lower_call(cx, call)
        memory.set_arena_used(cx, used)
        return result
    if not call.callee.startswith("llvm."):
        return calls.lower_call(cx, call)
    name = _TYPE_SUFFIXES.sub("", call.callee.removeprefix("llvm."), count=1)
    if name == "get.rounding":  # to nearest
        return [[cx.build.const(1)]]
    if _NO_EFFECT.fullmatch(name):
        return [cx.ints.constant(0, word_count(leaf.bits)) for leaf, _ in call.type.leaves]
    if name in LANEWISE:
        return _lanewise(cx, name, call)
    if name.endswith(".with.overflow"):
        a, b, _ = call.operands
        lanes = zip(cx.lanes(a), cx.lanes(b), strict=True)
        pairs = [checked(cx.ints, name[:4], a.type.scalar.bits, x, y) for x, y in lanes]
        values = [cx.ints.truncate(value, a.type.scalar.bits) for value, _ in pairs]
        return values + [[overflow] for _, overflow in pairs]
    found = (
        lower_vector_intrinsic(cx, name, call)
        if is_vector_intrinsic(name)
        else _effect(cx, name, call)
    )
    if found is not None:
        return found
    types = (call.type, *(value.type for value in call.operands))
    if any(type_.scalar.kind == "float" for type_ in types):
        if name.startswith("experimental.constrained"):
            advice = "all results are rounded to nearest, so compile without FENV_ACCESS"
            raise UnsupportedError("the floating-point environment", advice)
        if call.operands[1:] and (found := lower_float(cx, name, call)):
            return found
    advice = "use plain C in its place, or compile for riscv32 with -fno-vectorize"
    raise UnsupportedError(f"the intrinsic {call.callee}", advice)


def _lanewise(cx: Context, name: str, call: Instruction) -> Lanes:
    operands = [cx.lanes(value) for value in call.operands[:-1] if value.type.kind != "other"]
    bits, result = call.operands[0].type.scalar.bits, []
    for lane, (leaf, _) in enumerate(call.type.leaves):
        words = LANEWISE[name](cx.ints, bits, *(each[lane % len(each)] for each in operands))
        words = cx.ints.extend(words, 32 * len(words), True, word_count(leaf.bits))
        result.append(cx.ints.truncate(words, leaf.bits))
    return result


def _effect(cx: Context, name: str, call: Instruction) -> Lanes | None:
    operands = call.operands
    if re.fullmatch(r"mem(cpy|move|set)(\.inline)?", name):
        lower_block_operation(cx, call)
    elif name == "experimental.memset.pattern":
        fill_with_pattern(cx, call)
    elif name in ("trap", "debugtrap", "ubsantrap"):
        cx.abort()
    elif name == "va_start":
        calls.start_list(cx, operands[0])
    elif name == "va_copy":
        calls.copy_list(cx, operands[0], operands[1])
    elif name == "stackrestore":
        memory.set_arena_used(cx, cx.word(operands[0]))
    elif name == "stacksave":
        return [cx.pointer(memory.arena_used(cx), call.type)]
    elif name == "objectsize":  # Unknown: the least or the greatest size, as asked.
        return [cx.ints.constant(0 if operands[1].data else -1, word_count(call.type.bits))]
    elif name == "load.relative":
        table = cx.word(operands[0])
        entry = cx.build("add", table, cx.word(operands[1]))
        offset = memory.load_word(cx, entry, Access(4, False, AliasInfo()))
        return [cx.pointer(cx.build("add", table, offset), call.type)]
    else:
        return None
    return []
