"""Integers of any width as lists of words, the lowest first.

The bits above an integer's width are junk, except that an i1 is always 0 or 1. Operations that
would see the junk extend first; the builder drops the extension where it knows the bits.
"""

from __future__ import annotations

from itertools import pairwise

from vliwsched.codegen.words.builder import SWAPPED, Builder, Operand
from vliwsched.codegen.words.node import INT_MAX, MASK, Node

Words = list[Node]


def word_count(bits: int) -> int:
    """Count the words that hold `bits` bits."""
    return (bits + 31) // 32


def constant_of(words: Words) -> int | None:
    """Return the unsigned value of constant words, else None."""
    if any(word.op != "const" for word in words):
        return None
    return sum((word.attribute & MASK) << 32 * index for index, word in enumerate(words))


class Integers:
    """Arithmetic on words. Unless a method takes `bits`, it works on whole words."""

    def __init__(self, build: Builder) -> None:
        self.build = build
        self._limited: dict[tuple[str | Node, ...], tuple[Words, Node]] = {}
        """For the result of a wide min or max with a one-word limit, its two operands."""

    def constant(self, value: int, count: int) -> Words:
        """Return `value` in `count` words."""
        return [self.build.const(value >> 32 * index) for index in range(count)]

    def extend(self, a: Words, bits: int, signed: bool, count: int = 0) -> Words:
        """Return the low `bits` bits of `a`, extended to `count` words (by default, as many)."""
        used = word_count(bits)
        top = self.build.extend(a[used - 1], bits - 32 * (used - 1), signed)
        fill = self.build("shr", top, 31) if signed else self.build.const(0)
        return [*a[: used - 1], top, *[fill] * (count or len(a))][: count or len(a)]

    def truncate(self, a: Words, bits: int) -> Words:
        """Return the integer of `bits` bits at the bottom of `a`."""
        return [self.build("and", a[0], 1)] if bits == 1 else a[: word_count(bits)]

    def significant(self, a: Words, signed: bool) -> int:
        """Count the words of `a` below those that only extend it."""
        count = len(a)
        while count > 1:
            fill = self.build("shr", a[count - 2], 31) if signed else self.build.const(0)
            if a[count - 1] is not fill:
                break
            count -= 1
        return count

    def bitwise(self, op: str, a: Words, b: Words) -> Words:
        """Apply and, or, or xor."""
        return [self.build(op, x, y) for x, y in zip(a, b, strict=True)]

    def select(self, test: Node, a: Words, b: Words) -> Words:
        """Return `a` if `test` is 1, else `b`."""
        return [self.build("select", test, x, y) for x, y in zip(a, b, strict=True)]

    def add(self, a: Words, b: Words) -> Words:
        """Add; a sum carries when it comes out below an operand."""
        build, result, carry = self.build, [], self.build.const(0)
        for x, y in zip(a, b, strict=True):
            partial = build("add", x, y)
            result.append(build("add", partial, carry))
            carry = build("or", self._carry(partial, x, y), self._carry(result[-1], partial, carry))
        return result

    def _carry(self, total: Node, x: Node, y: Node) -> Node:
        if (x.range.low >= 0 and y.range.low >= 0) or 0 in (x.value, y.value):
            return self.build.const(0)
        if y.value is not None:
            return self.build("gtu", x, ~y.value)
        return self.build("ltu", total, x if y.op == "phi" else y)

    def subtract(self, a: Words, b: Words) -> Words:
        """Subtract."""
        build, result, borrow = self.build, [], self.build.const(0)
        for x, y in zip(a, b, strict=True):
            partial = build("sub", x, y)
            result.append(build("sub", partial, borrow))
            borrow = build("or", build("ltu", x, y), build("ltu", partial, borrow))
        return result

    def negate_if(self, test: Node, a: Words) -> Words:
        """Return ``-a`` if `test` is 1, else `a`."""
        return self.select(test, self.subtract(self.constant(0, len(a)), a), a)

    def is_negative(self, a: Words) -> Node:
        """Return the sign of an extended integer."""
        return self.build("lt", a[-1], 0)

    def absolute(self, a: Words) -> Words:
        """Return the magnitude of an extended integer."""
        if a[-1].range.low >= 0:
            return a
        if self.significant(a, True) > 1:
            return self.negate_if(self.is_negative(a), a)
        word = a[0]
        opposite = self.build("sub", *(word.args[::-1] if word.op == "sub" else (0, word)))
        return self.extend([self.build("max", word, opposite)], 32, False, len(a))

    def multiply(self, a: Words, b: Words) -> Words:
        """Return the product's low words, as many as `a` has."""
        build, count = self.build, len(a)
        if count > 1 and self.significant(a, True) == self.significant(b, True) == 1:
            product = [build("mul", a[0], b[0]), build("mulh", a[0], b[0])]
            if all(word.range.fits(16, True) for word in (a[0], b[0])):
                return self.extend(product, 32, True, count)
            return self.extend(product, 64, True, count)
        total = zeros = self.constant(0, count)
        for index, y in enumerate(b):
            for op, shift in (("mul", index), ("mulhu", index + 1)):
                if y.value != 0 and shift < count:
                    row = [build(op, x, y) for x in a[: count - shift]]
                    total = self.add(total, zeros[:shift] + row)
        return total

    def compare(self, op: str, a: Words, b: Words, bits: int) -> Node:
        """Compare by a word operation's name, such as ``ltu``."""
        signed = op[-1] != "u"
        if op in ("eq", "ne"):
            signed = any(x[-1].op != "const" and _is_sign_extended(x, bits) for x in (a, b))
        a, b = self.extend(a, bits, signed), self.extend(b, bits, signed)
        for as_signed in (True, False):
            count = max(self.significant(a, as_signed), self.significant(b, as_signed))
            if count < len(a):
                a, b = a[:count], b[:count]
                op = op if as_signed or op in ("eq", "ne") else op[:2] + "u"
                break
        return self._compare_words(op, a, b)

    def _compare_words(self, op: str, a: Words, b: Words) -> Node:
        build = self.build
        if len(a) == 1:
            return build(op, a[0], b[0])
        if op in ("eq", "ne"):
            difference = build.const(0)
            for word in self.bitwise("xor", a, b):
                difference = build("or", difference, word)
            return build(op, difference, 0)
        lower = self._compare_words(op[:2] + "u", a[:-1], b[:-1])
        strict = op[0] + "t" + op[2:]
        if lower.op == "const":
            return build(op[0] + "e" + op[2:] if lower.value else strict, a[-1], b[-1])
        return build("select", build("eq", a[-1], b[-1]), lower, build(strict, a[-1], b[-1]))

    def extreme(self, op: str, a: Words, b: Words, bits: int) -> Words:
        """Apply min, max, minu or maxu."""
        signed = op[-1] != "u"
        a, b = self.extend(a, bits, signed), self.extend(b, bits, signed)
        if self.significant(a, signed) == self.significant(b, signed) == 1:
            return self.extend([self.build(op, a[0], b[0])], 32, signed, len(a))
        one_word = signed and self.significant(b, True) == 1
        if one_word and (first := self._limited.get(("min" if op == "max" else "max", *a))):
            inner = self.build("min" if op == "max" else "max", self._saturated(first[0]), first[1])
            return self.extend([self.build(op, inner, b[0])], 32, True, len(a))
        less = "lt" + op[3:]
        result = self.select(
            self.compare(less if op[:3] == "min" else SWAPPED[less], a, b, bits), a, b
        )
        if one_word:
            self._limited[op, *result] = a, b[0]
        return result

    def _saturated(self, a: Words) -> Node:
        """Return the signed word nearest to `a`. Clamping it is as good as clamping `a`."""
        fits = self._compare_words("eq", a, self.extend(a, 32, True))
        return self.build(
            "select", fits, a[0], self.build("xor", self.build("shr", a[-1], 31), INT_MAX)
        )

    def shift(self, op: str, a: Words, amount: Operand) -> Words:
        """Apply shl, shr or shru. Only the low 8 bits of a node count, up to two words."""
        build = self.build
        if isinstance(amount, int) or amount.op == "const":
            return self._shift_by(op, a, amount if isinstance(amount, int) else amount.attribute)
        if len(a) == 1:
            return [build(op, a[0], amount)]
        if len(a) == 2:
            return self._shift_pair(op, a[0], a[1], amount)
        for bit in range((32 * len(a) - 1).bit_length()):
            test = build("ne", build("and", amount, 1 << bit), 0)
            a = self.select(test, self._shift_by(op, a, 1 << bit), a)
        return a

    def _shift_by(self, op: str, a: Words, amount: int) -> Words:
        build, count = self.build, len(a)
        whole, part = divmod(min(amount & MASK, 32 * count), 32)
        if op == "shl":
            a = self.constant(0, whole + 1) + a
            pairs = zip(a[1 : count + 1], a, strict=False)
            return [
                build("or", build("shl", x, part), build("shru", y, 32 - part)) for x, y in pairs
            ]
        fill = build("shr", a[-1], 31) if op == "shr" else build.const(0)
        rest = a[whole:]
        result = [
            build("or", build("shru", x, part), build("shl", y, 32 - part))
            for x, y in pairwise(rest)
        ]
        return [*result, *(build(op, top, part) for top in rest[-1:]), *[fill] * whole]

    def _shift_pair(self, op: str, low: Node, high: Node, amount: Node) -> Words:
        """A shift drops all bits for amounts from 32 to 255, so also for small negative ones."""
        build = self.build
        back, beyond = build("sub", 32, amount), build("add", amount, -32)
        if op == "shl":
            crossing = build("or", build("shru", low, back), build("shl", low, beyond))
            return [build("shl", low, amount), build("or", build("shl", high, amount), crossing)]
        near = build("or", build("shru", low, amount), build("shl", high, back))
        far = build(op, high, beyond)
        if op == "shru":
            return [build("or", near, far), build(op, high, amount)]
        is_near = build("eq", build("and", amount, 32), 0)
        return [build("select", is_near, near, far), build(op, high, amount)]

    def join(self, parts: list[tuple[Words, int, int]], bits: int) -> Words:
        """Return `bits` bits made of parts, each with its width and its lowest bit's place."""
        total = self.constant(0, word_count(bits))
        for part, width, place in parts:
            whole, rest = divmod(place, 32)
            count = min(word_count(width + rest), len(total) - whole)
            clean = self.extend(
                part, 32 * len(part) if place + width >= bits else width, False, count
            )
            for index, word in enumerate(self.shift("shl", clean, rest), whole):
                total[index] = self.build("or", total[index], word)
        return total

    def field(self, a: Words, place: int, width: int) -> Words:
        """Return the `width` bits of `a` from bit `place` up."""
        near = a[place // 32 : word_count(place + width)]
        return self.truncate(self.shift("shru", near, place % 32), width)


def _is_sign_extended(a: Words, bits: int) -> bool:
    return bits % 32 != 0 and a[-1].range.low < 0 and a[-1].range.fits(bits % 32, True)
