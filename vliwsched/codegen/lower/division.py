"""Division and remainder: by a reciprocal for constants, else by a routine."""

from __future__ import annotations

from collections.abc import Callable

from vliwsched.codegen.lower.integers import Integers, Words, constant_of, word_count
from vliwsched.codegen.runtime.integers import division_width
from vliwsched.codegen.words.multiply import reciprocal

Routine = Callable[[Words, Words], tuple[Words, Words]]
"""Gives the unsigned quotient and remainder of operands whose width has a routine."""


def divide(ints: Integers, opcode: str, bits: int, a: Words, b: Words, routine: Routine) -> Words:
    """Lower sdiv, udiv, srem or urem."""
    build, count, signed = ints.build, len(a), opcode[0] == "s"
    a, b = ints.extend(a, bits, signed), ints.extend(b, bits, signed)
    divisor = constant_of(b)
    if divisor == 0:  # Undefined, so any value will do.
        return b
    if divisor and count == 1:
        quotient = build("div" if signed else "divu", a[0], b[0])
        return [quotient if opcode[1] == "d" else build("sub", a[0], build("mul", quotient, b[0]))]
    x, y = (ints.absolute(a), ints.absolute(b)) if signed else (a, b)
    used = max(ints.significant(x, False), ints.significant(y, False))
    if divisor:
        pair = _by_constant(ints, x[:used], y[:used])
    else:
        width = word_count(division_width(32 * used if used == 1 else bits))
        pair = routine(*(ints.extend(z, 32 * used, False, width) for z in (x, y)))
    result = ints.extend(pair[opcode[1] == "r"], 32 * used, False, count)
    if not signed:
        return result
    sign = a[-1] if opcode[1] == "r" else build("xor", a[-1], b[-1])
    return ints.negate_if(ints.is_negative([sign]), result)


def _by_constant(ints: Integers, x: Words, y: Words) -> tuple[Words, Words]:
    count, divisor = len(x), constant_of(y) or 1
    if count == 1:
        quotient = [ints.build("divu", x[0], y[0])]
    elif divisor.bit_count() == 1:
        quotient = ints.shift("shru", x, divisor.bit_length() - 1)
        return quotient, ints.bitwise("and", x, ints.constant(divisor - 1, count))
    else:
        factor, shift = reciprocal(divisor, (1 << 32 * count) - 1)
        wide = count + word_count(factor.bit_length())
        product = ints.multiply(
            ints.extend(x, 32 * count, False, wide), ints.constant(factor, wide)
        )
        quotient = ints.shift("shru", product, shift)[:count]
    return quotient, ints.subtract(x, ints.multiply(quotient, y))
