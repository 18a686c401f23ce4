"""The intrinsics that compute on one lane of integers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from vliwsched.codegen.lower.integers import Integers, Words, constant_of, word_count
from vliwsched.codegen.words.builder import Builder
from vliwsched.codegen.words.node import Node


def _swap_groups(build: Builder, word: Node, width: int, mask: int) -> Node:
    up = build("shl", build("and", word, mask), width)
    return build("or", up, build("and", build("shru", word, width), mask))


def _reverse(steps: tuple[tuple[int, int], ...], ints: Integers, bits: int, a: Words) -> Words:
    build, result = ints.build, []
    for word in reversed(a):
        for width, mask in steps:
            word = _swap_groups(build, word, width, mask)
        if bits > 16:
            word = build("or", build("shl", word, 16), build("shru", word, 16))
        result.append(word)
    return ints.shift("shru", result, -bits % (32 if bits > 16 else 16))


def _population(ints: Integers, bits: int, a: Words) -> Words:
    build, total = ints.build, ints.build.const(0)
    for x in ints.extend(a, bits, False):
        x = build("sub", x, build("and", build("shru", x, 1), 0x55555555))
        x = build("add", *(build("and", y, 0x33333333) for y in (x, build("shru", x, 2))))
        x = build("and", build("add", x, build("shru", x, 4)), 0x0F0F0F0F)
        x = build("add", x, build("shru", x, 8))
        total = build("add", total, build("and", build("add", x, build("shru", x, 16)), 63))
    return ints.extend([total], 32, False, len(a))


def _leading_zeros(ints: Integers, bits: int, a: Words, *_: Words) -> Words:
    """Find the highest word that is not 0, then its highest bit by halving."""
    build = ints.build
    word, *higher = ints.extend(a, bits, False)
    length = build.const(0)
    for index, other in enumerate(higher, 1):
        used = build("ne", other, 0)
        word, length = build("select", used, other, word), build("select", used, 32 * index, length)
    for step in (16, 8, 4, 2):
        amount = build("select", build("gtu", word, (1 << step) - 1), step, 0)
        word, length = build("shru", word, amount), build("add", length, amount)
    count = build("sub", bits, build("add", length, build("minu", word, 2)))
    return ints.extend([count], 32, False, len(a))


def _trailing_zeros(ints: Integers, bits: int, a: Words, *_: Words) -> Words:
    ones = ints.constant(-1, len(a))
    return _population(
        ints, bits, ints.bitwise("and", ints.add(a, ones), ints.bitwise("xor", a, ones))
    )


def _funnel(left: bool, ints: Integers, bits: int, high: Words, low: Words, by: Words) -> Words:
    build = ints.build
    by = ints.extend(by, bits, False)
    if (known := constant_of(by)) is not None:
        amount = build.const(known % bits)
    elif bits.bit_count() == 1:
        amount = build("and", by[0], bits - 1)
    else:
        amount = build.const(0)
        for word in reversed(by):
            carried = build("mul", amount, (1 << 32) % bits)
            amount = _remainder(build, build("add", carried, _remainder(build, word, bits)), bits)
    rest = build("sub", bits, amount)
    low = ints.extend(low, bits, False)
    if len(high) > 2 and known is None:  # A shift by the whole width would wrap around.
        joined = ints.join([(low, bits, 0), (high, bits, bits)], 2 * bits)
        return ints.shift("shru", joined, rest if left else amount)[: len(high)]
    up, down = (amount, rest) if left else (rest, amount)
    return ints.bitwise("or", ints.shift("shl", high, up), ints.shift("shru", low, down))


def _remainder(build: Builder, word: Node, divisor: int) -> Node:
    return build("sub", word, build("mul", build("divu", word, divisor), divisor))


def checked(ints: Integers, name: str, bits: int, a: Words, b: Words) -> tuple[Words, Node]:
    """Return the wrapped result of sadd, umul or their kin, and whether it overflowed."""
    signed, op = name[0] == "s", name[1:]
    if op != "mul" and bits % 32 == 0:
        result = ints.add(a, b) if op == "add" else ints.subtract(a, b)
        below = ints.compare(
            "lt" if signed else "ltu", *((result, a) if op == "add" else (a, result)), bits
        )
        return result, ints.build("ne", below, ints.is_negative(b)) if signed else below
    count = word_count(2 * bits if op == "mul" else bits + 1)
    wide = (ints.extend(x, bits, signed, count) for x in (a, b))
    exact = {"add": ints.add, "sub": ints.subtract, "mul": ints.multiply}[op](*wide)
    return exact[: len(a)], ints.compare("ne", exact, ints.extend(exact, bits, signed), 32 * count)


def _limit(ints: Integers, bits: int, a: Words) -> Words:
    """Return the extreme signed value that has the sign of `a`."""
    negative = ints.is_negative(ints.extend(a, bits, True))
    least = -(1 << bits - 1)
    return ints.select(negative, ints.constant(least, len(a)), ints.constant(~least, len(a)))


def _saturate(name: str, ints: Integers, bits: int, a: Words, b: Words) -> Words:
    build, signed = ints.build, name[0] == "s"
    if name == "usub":
        return ints.subtract(ints.extreme("maxu", a, b, bits), ints.extend(b, bits, False))
    if name[1:] == "shl":
        amount = build.extend(b[0], bits, False)
        result = ints.shift("shl", a, amount)
        back = ints.shift("shr" if signed else "shru", ints.extend(result, bits, signed), amount)
        overflow = ints.compare("ne", back, a, bits)
    elif bits < 31:
        exact = build(name[1:], *(build.extend(x[0], bits, signed) for x in (a, b)))
        top = (1 << bits - signed) - 1
        return [build("max", build("min", exact, top), ~top if signed else 0)]
    else:
        result, overflow = checked(ints, name, bits, a, b)
    return ints.select(
        overflow, _limit(ints, bits, a) if signed else ints.constant(-1, len(a)), result
    )


def _three_way(suffix: str, ints: Integers, bits: int, a: Words, b: Words) -> Words:
    return [ints.build("sub", *(ints.compare(op + suffix, a, b, bits) for op in ("gt", "lt")))]


def _extreme(op: str, ints: Integers, bits: int, a: Words, b: Words) -> Words:
    return ints.extreme(op, a, b, bits)


def _first(ints: Integers, bits: int, a: Words, *_: Words) -> Words:
    return a


_BYTES = ((8, 0x00FF00FF),)
LANEWISE: dict[str, Callable[..., Words]] = {
    "abs": lambda ints, bits, a, _: ints.absolute(ints.extend(a, bits, True)),
    "smin": partial(_extreme, "min"),
    "smax": partial(_extreme, "max"),
    "umin": partial(_extreme, "minu"),
    "umax": partial(_extreme, "maxu"),
    "scmp": partial(_three_way, ""),
    "ucmp": partial(_three_way, "u"),
    "fshl": partial(_funnel, True),
    "fshr": partial(_funnel, False),
    "bswap": partial(_reverse, _BYTES),
    "bitreverse": partial(_reverse, ((1, 0x55555555), (2, 0x33333333), (4, 0x0F0F0F0F), *_BYTES)),
    "ctpop": _population,
    "ctlz": _leading_zeros,
    "cttz": _trailing_zeros,
    "ptrmask": lambda ints, bits, a, mask: ints.bitwise("and", a, mask),
    **{f"{s}{op}.sat": partial(_saturate, s + op) for s in "su" for op in ("add", "sub", "shl")},
    **dict.fromkeys(("expect", "expect.with.probability", "ssa.copy", "annotation"), _first),
    **dict.fromkeys(("launder.invariant.group", "strip.invariant.group"), _first),
    **dict.fromkeys(("threadlocal.address", "ptr.annotation"), _first),
}
"""Each takes the `Integers`, the first operand's width, and the operands. A result of fewer
words than its type has is sign-extended."""
