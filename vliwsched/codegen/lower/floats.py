"""Floating point: by the machine's forms where it has them, else by integers and routines."""

from __future__ import annotations

from vliwsched.codegen.ir import Type, UnsupportedError
from vliwsched.codegen.lower import calls
from vliwsched.codegen.lower.context import Context
from vliwsched.codegen.lower.integers import Words, word_count
from vliwsched.codegen.runtime import PREFIX
from vliwsched.codegen.runtime.floats import conversion, storage
from vliwsched.codegen.runtime.integers import division_width
from vliwsched.codegen.words.node import Node
from vliwsched.semantics.floats import DOUBLE, FLOATS, FORMATS, SINGLE

_OPPOSITE = {"ueq": "one", "une": "oeq", "ult": "oge", "ule": "ogt", "ugt": "ole", "uge": "olt"}
_OPPOSITE |= {"uno": "ord", "true": "false"}
_DECLARED = {"oeq": "feq", "olt": "flt", "ole": "fle"}
_REVERSED = {"olt": "fle", "ole": "flt"}
"""Between numbers, the test that fails on the exchanged operands when this one holds."""


class Floats:
    """The operations on one floating-point type. Its values are words, as an integer's are."""

    def __init__(self, cx: Context, type_: Type) -> None:
        if type_.format not in FORMATS:
            what = f"arithmetic on {type_.format}"
            raise UnsupportedError(what, "use double, or compile with -mlong-double-64")
        self.cx, self.ints, self.build, self.type = cx, cx.ints, cx.build, type_
        self.format = FORMATS[type_.format]
        self._stored = storage(self.format)
        self._count = word_count(type_.bits)

    def constant(self, bits: int) -> Words:
        """Return the number with these bits."""
        return self.ints.constant(bits, self._count)

    def negate(self, a: Words) -> Words:
        """Flip the sign."""
        return self.ints.bitwise("xor", a, self.constant(self.format.sign))

    def absolute(self, a: Words) -> Words:
        """Clear the sign."""
        return self.ints.bitwise("and", a, self.constant(self.format.sign - 1))

    def copy_sign(self, a: Words, b: Words) -> Words:
        """Give `a` the sign of `b`."""
        sign = self.ints.bitwise("and", b, self.constant(self.format.sign))
        return self.ints.bitwise("or", self.absolute(a), sign)

    def is_negative(self, a: Words) -> Node:
        """Return the sign bit."""
        return self.ints.is_negative(self.ints.extend(a, self.format.bits, True))

    def magnitude_is(self, op: str, a: Words, bits: int) -> Node:
        """Compare the bits of `a` without its sign."""
        return self.ints.compare(op, self.absolute(a), self.constant(bits), 32 * self._count)

    def is_nan(self, a: Words) -> Node:
        """Test for a NaN."""
        if same := self._declared("feq", a, a):
            return self.build.negate(same[0])
        return self.magnitude_is("gtu", a, self.format.infinity)

    def arithmetic(self, op: str, *operands: Words) -> Words:
        """Apply add, sub, mul, div or sqrt."""
        if found := self._declared(f"f{op}", *operands):
            return found
        if op in ("add", "sub"):
            other = "fsub" if op == "add" else "fadd"
            if found := self._declared(other, operands[0], self.negate(operands[1])):
                return found
        arguments = [self._to_storage(operand) for operand in operands]
        if op in ("add", "sub"):
            op, arguments = "add", [*arguments, [self.build.const(int(op == "sub"))]]
        return self._from_storage(self._call(f"{op}.{self.format.name}", arguments, self._count))

    def compare(self, predicate: str, a: Words, b: Words) -> Node:
        """Compare by a predicate of `fcmp`."""
        build = self.build
        if predicate in _OPPOSITE:
            return build.negate(self.compare(_OPPOSITE[predicate], a, b))
        if predicate in ("ogt", "oge"):
            return self.compare("ol" + predicate[2], b, a)
        if predicate == "false":
            return build.const(0)
        if predicate in _DECLARED and (found := self._declared(_DECLARED[predicate], a, b)):
            return found[0]
        ordered = build.negate(build("or", self.is_nan(a), self.is_nan(b)))
        if predicate == "ord":
            return ordered
        if predicate == "one":
            return build("and", ordered, build.negate(self.compare("oeq", a, b)))
        if predicate in _REVERSED and (found := self._declared(_REVERSED[predicate], b, a)):
            return build("and", ordered, build.negate(found[0]))
        ranks = self._rank(a), self._rank(b)
        return build("and", ordered, self.ints.compare(predicate[1:], *ranks, 32 * self._count))

    def from_integer(self, a: Words, source: Type, signed: bool) -> Words:
        """Convert an integer."""
        ints = self.ints
        a = ints.extend(a, source.bits, signed, word_count(division_width(source.bits)))
        small = a[-1].range.low >= 0 and ints.significant(a, False) == 1
        fits = {
            "itof": (signed or a[-1].range.low >= 0) and ints.significant(a, True) == 1,
            "utof": small or (not signed and len(a) == 1),
        }
        for function, suits in fits.items():
            if found := suits and self._declared(function, a[:1]):
                return found
        negative = ints.is_negative(a) if signed else self.build.const(0)
        arguments = [ints.negate_if(negative, a), [negative]]
        return self._from_storage(self._call(conversion(source, self.type), arguments, self._count))

    def to_integer(self, a: Words, result: Type, signed: bool) -> Words:
        """Convert to an integer. One that does not fit is poison."""
        fits = {"ftoi": result.bits <= 31 + signed, "ftou": result.bits <= 32 and not signed}
        for function, suits in fits.items():
            if found := suits and self._declared(function, a):
                return self.ints.truncate(found, result.bits)
        count = word_count(division_width(result.bits))
        words = self._call(conversion(self.type, result), [self._to_storage(a)], count)
        return self.ints.truncate(words, result.bits)

    def convert(self, a: Words, source: Floats) -> Words:
        """Convert a number of another format."""
        function = f"f{source.format.bits}to"
        if source.format in (SINGLE, DOUBLE) and (found := self._declared(function, a)):
            return found
        name = conversion(source.type, self.type)
        return self._from_storage(self._call(name, [source._to_storage(a)], self._count))

    def _rank(self, a: Words) -> Words:
        """Return a signed integer that is ordered as the numbers are. Both zeros have one."""
        return self.ints.negate_if(self.is_negative(a), self.absolute(a))

    def _declared(self, function: str, *operands: Words) -> Words | None:
        """Apply one of the functions of a machine file, if a form computes it."""
        name = f"{function}{self.format.bits}"
        if self.format not in (SINGLE, DOUBLE) or not self.cx.target.has_float(name):
            return None
        low = self.build.plain(name, [word for operand in operands for word in operand])
        return [low, self.build.plain("high", [low])] if FLOATS[name].result == 64 else [low]

    def _call(self, routine: str, arguments: list[Words], count: int) -> Words:
        return calls.call_routine(self.cx, PREFIX + routine, arguments, count)

    def _to_storage(self, a: Words) -> Words:
        ints, fraction = self.ints, self.format.fraction
        if self.format.explicit:
            head = ints.field(a, fraction + 1, self.format.exponent + 1)
            parts = [(a, fraction, 0), (head, self.format.exponent + 1, fraction)]
            a = ints.join(parts, self._stored.bits)
        return ints.extend(a, self._stored.bits, False)

    def _from_storage(self, a: Words) -> Words:
        if not self.format.explicit:
            return a
        ints, (_, exponent, fraction, _) = self.ints, self.format
        head = ints.field(a, fraction, exponent + 1)
        leading = self.build("ne", self.build.extend(head[0], exponent, False), 0)
        parts = [(a, fraction, 0), ([leading], 1, fraction), (head, exponent + 1, fraction + 1)]
        return ints.join(parts, self.format.bits)
