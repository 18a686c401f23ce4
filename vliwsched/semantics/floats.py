"""IEEE 754 on bit patterns, rounded to nearest: the formats, and the functions of a `does`."""

from __future__ import annotations

import math
import operator
import struct
from collections.abc import Callable, Mapping
from typing import Final, NamedTuple


class Format(NamedTuple):
    """A binary format, by its name in LLVM and the widths of its fields."""

    name: str
    exponent: int
    fraction: int
    explicit: bool = False
    """The significand's leading bit is stored too, as on the x87."""

    @property
    def bits(self) -> int:
        """Its width."""
        return 1 + self.exponent + self.explicit + self.fraction

    @property
    def bias(self) -> int:
        """What is added to an exponent."""
        return (1 << self.exponent - 1) - 1

    @property
    def sign(self) -> int:
        """The sign bit."""
        return 1 << self.bits - 1

    @property
    def infinity(self) -> int:
        """The bits of the positive one."""
        return self._encode(2 * self.bias + 1, 1 << self.fraction)

    @property
    def nan(self) -> int:
        """The bits of the positive quiet NaN without a payload."""
        return self.infinity | 1 << self.fraction - 1

    def split(self, bits: int) -> tuple[int, int]:
        """Return m and e, such that a finite number's magnitude is m * 2**e."""
        field = (bits & self.sign - 1) >> self.fraction + self.explicit
        significand = bits & (1 << self.fraction) - 1 | bool(field) << self.fraction
        return significand, max(field, 1) - self.bias - self.fraction

    def nearest(self, numerator: int, denominator: int = 1) -> int:
        """Return the bits of the number nearest to a fraction that is not negative.

        >>> hex(SINGLE.nearest(1, 10))
        '0x3dcccccd'
        """
        top = numerator.bit_length() - denominator.bit_length()
        top -= numerator << max(0, -top) < denominator << max(0, top)
        top = max(top, 1 - self.bias)
        scale = self.fraction - top
        denominator <<= max(0, -scale)
        significand, rest = divmod(numerator << max(0, scale), denominator)
        significand += 2 * rest + (significand & 1) > denominator
        if significand >> self.fraction + 1:
            significand, top = significand >> 1, top + 1
        field = top + self.bias if significand >> self.fraction else 0
        return min(self._encode(field, significand), self.infinity)

    def _encode(self, field: int, significand: int) -> int:
        stored = self.fraction + self.explicit
        return field << stored | significand & (1 << stored) - 1


SINGLE: Final = Format("float", 8, 23)
DOUBLE: Final = Format("double", 11, 52)
EXTENDED: Final = Format("x86_fp80", 15, 63, explicit=True)
QUAD: Final = Format("fp128", 15, 112)
FORMATS: Final = {
    each.name: each
    for each in (Format("half", 5, 10), Format("bfloat", 8, 7), SINGLE, DOUBLE, EXTENDED, QUAD)
}

_STRUCTS: Final = {32: struct.Struct("<f"), 64: struct.Struct("<d")}
_NANS: Final = {32: SINGLE.nan, 64: DOUBLE.nan}


def to_real(bits: int, width: int) -> float:
    """Return the number that 32 or 64 bits stand for."""
    number: float = _STRUCTS[width].unpack(bits.to_bytes(width // 8, "little"))[0]
    return number


def from_real(number: float, width: int) -> int:
    """Undo `to_real`, with rounding. All NaNs are one, so that no result depends on the host."""
    if math.isnan(number):
        return _NANS[width]
    try:
        return int.from_bytes(_STRUCTS[width].pack(number), "little")
    except OverflowError:
        return from_real(math.copysign(math.inf, number), width)


def _divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _truncate(number: float, least: int) -> int:
    """Round towards zero, to the nearest word from ``least`` up if out of range, and NaN to 0."""
    whole = 0 if math.isnan(number) else int(max(least, min(least + 0xFFFF_FFFF, number)))
    return whole & 0xFFFF_FFFF


class FloatFunction(NamedTuple):
    """A function on unsigned bit patterns."""

    arguments: tuple[int, ...]
    """The width of each."""
    result: int
    code: Callable[..., int]


def _functions(n: int) -> dict[str, FloatFunction]:
    """Single precision is computed in double, which is so wide that rounding twice is exact."""

    def arithmetic(code: Callable[[float, float], float]) -> FloatFunction:
        return FloatFunction(
            (n, n), n, lambda a, b: from_real(code(to_real(a, n), to_real(b, n)), n)
        )

    def test(code: Callable[[float, float], bool]) -> FloatFunction:
        return FloatFunction((n, n), 1, lambda a, b: code(to_real(a, n), to_real(b, n)))

    def root(a: int) -> int:
        return from_real(math.sqrt(x) if (x := to_real(a, n)) >= 0 else math.nan, n)

    other = 96 - n
    return {
        f"fadd{n}": arithmetic(operator.add),
        f"fsub{n}": arithmetic(operator.sub),
        f"fmul{n}": arithmetic(operator.mul),
        f"fdiv{n}": arithmetic(_divide),
        f"fsqrt{n}": FloatFunction((n,), n, root),
        f"feq{n}": test(operator.eq),
        f"flt{n}": test(operator.lt),
        f"fle{n}": test(operator.le),
        f"itof{n}": FloatFunction((32,), n, lambda a: from_real((a ^ 1 << 31) - 2.0**31, n)),
        f"utof{n}": FloatFunction((32,), n, lambda a: from_real(float(a), n)),
        f"ftoi{n}": FloatFunction((n,), 32, lambda a: _truncate(to_real(a, n), -(1 << 31))),
        f"ftou{n}": FloatFunction((n,), 32, lambda a: _truncate(to_real(a, n), 0)),
        f"f{other}to{n}": FloatFunction((other,), n, lambda a: from_real(to_real(a, other), n)),
    }


FLOATS: Final[Mapping[str, FloatFunction]] = _functions(32) | _functions(64)
