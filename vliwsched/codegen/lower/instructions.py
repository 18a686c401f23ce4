"""Lower the instructions that yield a value or have an effect, lane by lane."""

from __future__ import annotations

from collections.abc import Callable

from vliwsched.codegen.ir import Instruction, Type, UnsupportedError
from vliwsched.codegen.lower import calls, memory
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.counters import word_comparison
from vliwsched.codegen.lower.division import divide
from vliwsched.codegen.lower.float_instructions import FLOAT_OPCODES, lower_float
from vliwsched.codegen.lower.integers import Words, word_count
from vliwsched.codegen.lower.intrinsics import lower_any_call
from vliwsched.codegen.runtime import PREFIX

_SHIFTS = {"shl": "shl", "lshr": "shru", "ashr": "shr"}
_DIVISIONS = ("sdiv", "udiv", "srem", "urem")
_BINARY = {"add", "sub", "mul", "and", "or", "xor", "icmp", *_SHIFTS, *_DIVISIONS}
_RESIZES = {"trunc", "zext", "sext", "ptrtoint", "ptrtoaddr", "inttoptr", "addrspacecast"}
_EXCEPTIONS = ("invoke", "landingpad", "resume", "catch", "cleanup")


def lower_instruction(cx: Context, instruction: Instruction) -> Lanes:
    """Lower anything but a phi or a terminator."""
    opcode, operands, type_ = instruction.opcode, instruction.operands, instruction.type
    if opcode in _BINARY:
        pairs = zip(cx.lanes(operands[0]), cx.lanes(operands[1]), strict=True)
        return [
            cx.ints.truncate(_binary(cx, instruction, a, b), type_.scalar.bits) for a, b in pairs
        ]
    if opcode in _RESIZES:
        old, new = operands[0].type.scalar.bits, type_.scalar.bits
        if new <= old:
            return [cx.ints.truncate(lane, new) for lane in cx.lanes(operands[0])]
        signed = opcode == "sext"
        return [
            cx.ints.extend(lane, old, signed, word_count(new)) for lane in cx.lanes(operands[0])
        ]
    if opcode in _OTHERS:
        return _OTHERS[opcode](cx, instruction)
    if opcode in FLOAT_OPCODES:
        return lower_float(cx, opcode, instruction) or []
    if instruction.is_barrier:
        return []
    raise unsupported_opcode(opcode)


def unsupported_opcode(opcode: str) -> UnsupportedError:
    """Return the error for an opcode that cannot be compiled."""
    if opcode in ("atomicrmw", "cmpxchg", "fence"):
        return UnsupportedError("an atomic operation", memory.ATOMIC_ADVICE)
    if opcode.startswith(_EXCEPTIONS):
        return UnsupportedError("exception handling", "compile with -fno-exceptions")
    return UnsupportedError(f"the instruction {opcode}")


def _binary(cx: Context, instruction: Instruction, a: Words, b: Words) -> Words:
    ints, opcode, scalar = cx.ints, instruction.opcode, instruction.operands[0].type.scalar
    bits = scalar.bits
    if opcode == "icmp":
        if scalar.kind == "ptr" and not cx.symbols.exact_pointers:
            a, b, bits = a[:1], b[:1], min(bits, 32)
        return [ints.compare(word_comparison(instruction.predicate), a, b, bits)]
    if opcode == "add":
        return ints.add(a, b)
    if opcode == "sub":
        return ints.subtract(a, b)
    if opcode == "mul":
        if bits <= 16 and not b[0].range.fits(16, False):  # One 16-bit multiply is enough.
            b = ints.extend(b, 16, True)
        return ints.multiply(a, b)
    if opcode in _SHIFTS:
        a = a if opcode == "shl" else ints.extend(a, bits, opcode == "ashr")
        amount = (
            b[0]
            if bits >= 8 and len(a) <= 2 and b[0].op != "const"
            else cx.build.extend(b[0], bits, False)
        )
        if len(a) == 1 and not cx.target.shifts_out:  # from 32 up, the result is poison
            amount = cx.build("and", amount, 31)
        return ints.shift(_SHIFTS[opcode], a, amount)
    if opcode in _DIVISIONS:
        if len(a) == 1 and b[0].value is None and cx.target.rules("word", opcode, False):
            words = (cx.build.extend(x[0], bits, opcode[0] == "s") for x in (a, b))
            return [cx.build(opcode, *words)]

        def routine(x: Words, y: Words) -> tuple[Words, Words]:
            return calls.call_division(cx, f"{PREFIX}divide{32 * len(x)}", x, y)

        return divide(ints, opcode, bits, a, b, routine)
    return ints.bitwise("add" if "disjoint" in instruction.flags else opcode, a, b)


def _select(cx: Context, instruction: Instruction) -> Lanes:
    tests, first, second = map(cx.lanes, instruction.operands)
    pairs = enumerate(zip(first, second, strict=True))
    return [cx.ints.select(tests[lane % len(tests)][0], a, b) for lane, (a, b) in pairs]


def _bitcast(cx: Context, instruction: Instruction) -> Lanes:
    (value,), type_ = instruction.operands, instruction.type
    if len(value.type.leaves) == len(type_.leaves):
        return cx.lanes(value)
    return memory.from_integer(cx, type_, memory.to_integer(cx, value.type, cx.lanes(value)))


def _member(type_: Type, indices: tuple[int, ...]) -> slice:
    """Return which of an aggregate's leaves belong to one member."""
    first = 0
    for index in indices:
        if type_.kind == "struct":
            first += sum(len(member.leaves) for member in type_.members[:index])
        else:
            first += index * len(type_.members[0].leaves)
        type_, _ = type_.member(index)
    return slice(first, first + len(type_.leaves))


def _extract_value(cx: Context, instruction: Instruction) -> Lanes:
    whole = instruction.operands[0]
    return cx.lanes(whole)[_member(whole.type, instruction.indices)]


def _insert_value(cx: Context, instruction: Instruction) -> Lanes:
    whole, part = instruction.operands
    lanes = list(cx.lanes(whole))
    lanes[_member(whole.type, instruction.indices)] = cx.lanes(part)
    return lanes


def _extract_element(cx: Context, instruction: Instruction) -> Lanes:
    vector, index = instruction.operands
    result, *others = cx.lanes(vector)
    for number, lane in enumerate(others, 1):
        result = cx.ints.select(cx.build("eq", cx.size(index), number), lane, result)
    return [result]


def _insert_element(cx: Context, instruction: Instruction) -> Lanes:
    vector, element, index = instruction.operands
    (new,) = cx.lanes(element)
    lanes = enumerate(cx.lanes(vector))
    return [cx.ints.select(cx.build("eq", cx.size(index), n), new, lane) for n, lane in lanes]


def _shuffle(cx: Context, instruction: Instruction) -> Lanes:
    both = cx.lanes(instruction.operands[0]) + cx.lanes(instruction.operands[1])
    return [both[index] for index in instruction.indices]


_OTHERS: dict[str, Callable[[Context, Instruction], Lanes]] = {
    "load": memory.lower_access,
    "store": memory.lower_access,
    "getelementptr": memory.lower_address,
    "alloca": memory.lower_alloca,
    "call": lower_any_call,
    "va_arg": calls.lower_va_arg,
    "select": _select,
    "bitcast": _bitcast,
    "freeze": lambda cx, instruction: cx.lanes(instruction.operands[0]),
    "extractvalue": _extract_value,
    "insertvalue": _insert_value,
    "extractelement": _extract_element,
    "insertelement": _insert_element,
    "shufflevector": _shuffle,
}
