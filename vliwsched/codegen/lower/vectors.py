"""The intrinsics of LLVM's vectorisers that combine or move lanes."""

from __future__ import annotations

import re
from functools import reduce

from vliwsched.codegen.ir import Instruction
from vliwsched.codegen.lower import memory
from vliwsched.codegen.lower.bits import LANEWISE
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.integers import Words, word_count
from vliwsched.program.operation import AliasInfo


def is_vector_intrinsic(name: str) -> bool:
    """Say whether the intrinsic `name`, without its prefix and types, works across lanes."""
    return any(part in name for part in ("vector", "masked.", "cttz.elts", "lane.mask"))


def lower_vector_intrinsic(cx: Context, name: str, call: Instruction) -> Lanes | None:
    """Return the result's lanes, or None for an intrinsic that is not known."""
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
    if name in ("masked.load", "masked.gather", "masked.store", "masked.scatter"):
        return _masked(cx, op, call, operands)
    found = _rearranged(name, call, operands)
    return _positions(cx, name, call, operands) if found is None else found


def _rearranged(name: str, call: Instruction, operands: list[Lanes]) -> Lanes | None:
    if name.startswith("vector.interleave"):
        return [lane for group in zip(*operands, strict=True) for lane in group]
    if name.startswith("vector.deinterleave"):
        return [lane for n in range(call.type.count) for lane in operands[0][n :: call.type.count]]
    if name == "vector.reverse":
        return operands[0][::-1]
    if name == "vector.extract":
        return operands[0][call.operands[1].data :][: call.type.count]
    if name == "vector.insert":
        whole, part, at = operands[0], operands[1], call.operands[2].data
        return whole[:at] + part + whole[at + len(part) :]
    return None


def _positions(cx: Context, name: str, call: Instruction, operands: list[Lanes]) -> Lanes | None:
    """The intrinsics that deal in the numbers of lanes."""
    ints, count = cx.ints, word_count(call.type.scalar.bits)
    if name == "stepvector":
        return [ints.constant(n, count) for n in range(call.type.count)]
    if name == "get.active.lane.mask":
        ((base,), (limit,)), bits = operands, call.operands[0].type.bits
        left = ints.subtract(
            ints.extreme("maxu", base, limit, bits), ints.extend(base, bits, False)
        )
        numbers = (ints.constant(n, len(left)) for n in range(call.type.count))
        return [[ints.compare("gtu", left, number, bits)] for number in numbers]
    if name == "experimental.cttz.elts":
        first, bits = ints.constant(len(operands[0]), count), call.operands[0].type.scalar.bits
        for n, lane in reversed(list(enumerate(operands[0]))):
            is_set = ints.compare("ne", lane, ints.constant(0, len(lane)), bits)
            first = ints.select(is_set, ints.constant(n, count), first)
        return [first]
    if name == "experimental.vector.extract.last.active":
        lanes, mask, (last,) = operands
        for lane, (enabled,) in zip(lanes, mask, strict=True):
            last = ints.select(enabled, lane, last)
        return [last]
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
            memory.store(cx, element, [operands[0][lane]], address, align, AliasInfo())
        else:
            (loaded,) = memory.load(cx, element, address, align, AliasInfo())
            result.append(cx.ints.select(enabled, loaded, operands[-1][lane]))
    return result
