"""Calls that are not calls: intrinsics and empty inline assembly."""

from __future__ import annotations

import re
from functools import reduce

from vliwsched.llvm.ir import Instruction, UnsupportedError
from vliwsched.llvm.lower import calls, memory
from vliwsched.llvm.lower.bits import LANEWISE, checked
from vliwsched.llvm.lower.blocks import lower_block_operation
from vliwsched.llvm.lower.context import Context, Lanes
from vliwsched.llvm.lower.integers import Words, word_count
from vliwsched.llvm.words.node import Access, Facts

FLOAT_ADVICE = "VEX has no floating point, so use integers or fixed point"
_TYPE_SUFFIXES = re.compile(r"(\.(v\d+)?([ifp]\d+|bf16))*$")
_NO_EFFECT = re.compile(
    r"lifetime\..*|dbg\..*|invariant\.(start|end)|assume|prefetch|donothing|sideeffect|va_end"
    r"|experimental\.noalias\.scope\.decl|var\.annotation|pseudoprobe|fake\.use.*|is\.constant"
)


def lower_any_call(cx: Context, call: Instruction) -> Lanes:
    """Lower a call instruction."""
    if call.operands[-1].data == "inline_asm":
        return _assembly(cx, call)
    if not call.callee.startswith("llvm."):
        return calls.lower_call(cx, call)
    name = _TYPE_SUFFIXES.sub("", call.callee.removeprefix("llvm."), count=1)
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
        _vector(cx, name, call)
        if name.startswith(("vector.", "masked.", "stepvector"))
        else _effect(cx, name, call)
    )
    if found is not None:
        return found
    types = (call.type, *(value.type for value in call.operands))
    if any(type_.scalar.kind == "float" for type_ in types):
        raise UnsupportedError("floating point", FLOAT_ADVICE)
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
        offset = memory.load_word(cx, entry, Access(4, False, Facts()))
        return [cx.pointer(cx.build("add", table, offset), call.type)]
    else:
        return None
    return []


def _vector(cx: Context, name: str, call: Instruction) -> Lanes | None:
    ints, bits = cx.ints, call.type.scalar.bits
    operands = [cx.lanes(value) for value in call.operands[:-1]]
    op = name.rpartition(".")[2]

    def combine(a: Words, b: Words) -> Words:
        if op in ("and", "or", "xor"):
            return ints.bitwise(op, a, b)
        if op in ("add", "mul"):
            return ints.add(a, b) if op == "add" else ints.multiply(a, b)
        return LANEWISE[op](ints, bits, a, b)

    if re.fullmatch(r"vector\.reduce\.(add|mul|and|x?or|[su]m(in|ax))", name):
        return [ints.truncate(reduce(combine, operands[0]), bits)]
    if name == "vector.partial.reduce.add":
        totals, parts = operands
        return [reduce(combine, parts[n :: len(totals)], total) for n, total in enumerate(totals)]
    if name == "vector.reverse":
        return operands[0][::-1]
    if name == "vector.extract":
        return operands[0][call.operands[1].data :][: call.type.count]
    if name == "vector.insert":
        whole, part, at = operands[0], operands[1], call.operands[2].data
        return whole[:at] + part + whole[at + len(part) :]
    if name == "stepvector":
        return [ints.constant(n, word_count(bits)) for n in range(call.type.count)]
    if name in ("masked.load", "masked.gather", "masked.store", "masked.scatter"):
        return _masked(cx, op, call, operands)
    return None


def _masked(cx: Context, op: str, call: Instruction, operands: list[Lanes]) -> Lanes:
    """A lane that is masked off reads or writes a spare object instead."""
    writes = op in ("store", "scatter")
    element = (call.operands[0].type if writes else call.type).scalar
    pointers, mask = operands[writes], operands[-1 if writes else -2]
    align = min(call.parameters[writes].align, element.align)
    spare, result = memory.new_object(cx, element.size, element.align), []
    for lane, (enabled,) in enumerate(mask):
        step = lane * element.size if op in ("load", "store") else 0
        address = cx.build("add", pointers[lane % len(pointers)][0], step)
        address = cx.build("select", enabled, address, spare)
        if writes:
            memory.store(cx, element, [operands[0][lane]], address, align, Facts())
        else:
            (loaded,) = memory.load(cx, element, address, align, Facts())
            result.append(cx.ints.select(enabled, loaded, operands[-1][lane]))
    return result


def _assembly(cx: Context, call: Instruction) -> Lanes:
    """Empty assembly only hides values from the optimiser: each output is its tied input."""
    found = re.search(r' asm (?:\w+ )*"(?:\s|\\0[9A])*", "([^"]*)"', call.text)
    if found:
        codes = [code for code in found[1].split(",") if code and code[0] != "~"]
        outputs = [n for n, code in enumerate(codes) if code[0] == "=" and "*" not in code]
        inputs = [code for n, code in enumerate(codes) if n not in outputs]
        if all(str(n) in inputs for n in outputs):
            return [lane for n in outputs for lane in cx.lanes(call.operands[inputs.index(str(n))])]
    advice = "write it in C, or as a function in a VEX assembly file of its own"
    raise UnsupportedError("inline assembly", advice)
