"""What each VEX operation computes, as a Python expression over its inputs.

Every value is an unsigned 32-bit number, or a `bool`. An input is a name or a literal, so a
formula may repeat it, and Python folds whatever depends on literals alone.
"""

from __future__ import annotations

import math
import struct

from vliwsched.program.operation import SELECT

MASK = 0xFFFF_FFFF


def _wrapped(formula: str) -> str:
    return f"({formula}) & {MASK}"


def _signed(value: str, bits: int = 32) -> str:
    return f"(({value} ^ {1 << bits - 1}) - {1 << bits - 1})"


_X, _Y = "({0} ^ 0x80000000)", "({1} ^ 0x80000000)"  # ordered as the signed values are
_LOW_X, _LOW_Y = "({0} & 65535)", "({1} & 65535)"
_HIGH_X, _HIGH_Y = "({0} >> 16)", "({1} >> 16)"
_AMOUNT = "({1} & 255)"
_ORDERS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}

FORMULAS = {
    "mov": "{0}",
    SELECT: "{1} if {0} else {2}",
    "add": _wrapped("{0} + {1}"),
    "sub": _wrapped("{0} - {1}"),
    **{f"sh{n}add": _wrapped(f"{{0}} * {1 << n} + {{1}}") for n in (1, 2, 3, 4)},
    "and": "{0} & {1}",
    "andc": f"({{0}} ^ {MASK}) & {{1}}",
    "or": "{0} | {1}",
    "orc": f"({{0}} ^ {MASK}) | {{1}}",
    "xor": "{0} ^ {1}",
    "shl": _wrapped("{0} << " + _AMOUNT),
    "shr": _wrapped(f"{_signed('{0}')} >> {_AMOUNT}"),
    "shru": "{0} >> " + _AMOUNT,
    "sbit": _wrapped("{0} | 1 << " + _AMOUNT),
    "sbitf": f"{{0}} & ~(1 << {_AMOUNT})",
    "tbit": f"{{0}} >> {_AMOUNT} & 1",
    "tbitf": f"not {{0}} >> {_AMOUNT} & 1",
    "min": f"{{0}} if {_X} < {_Y} else {{1}}",
    "max": f"{{0}} if {_X} > {_Y} else {{1}}",
    "minu": "{0} if {0} < {1} else {1}",
    "maxu": "{0} if {0} > {1} else {1}",
    "sxtb": _wrapped(_signed("{0} & 255", 8)),
    "sxth": _wrapped(_signed(_LOW_X, 16)),
    "zxtb": "{0} & 255",
    "zxth": _LOW_X,
    "clz": "32 - ({0}).bit_length()",
    "cmpeq": "{0} == {1}",
    "cmpne": "{0} != {1}",
    **{f"cmp{name}": f"{_X} {sign} {_Y}" for name, sign in _ORDERS.items()},
    **{f"cmp{name}u": f"{{0}} {sign} {{1}}" for name, sign in _ORDERS.items()},
    "andl": "{0} != 0 and {1} != 0",
    "nandl": "{0} == 0 or {1} == 0",
    "orl": "{0} != 0 or {1} != 0",
    "norl": "{0} == 0 and {1} == 0",
    "mpyll": _wrapped(f"{_signed(_LOW_X, 16)} * {_signed(_LOW_Y, 16)}"),
    "mpyllu": f"{_LOW_X} * {_LOW_Y}",
    "mpylh": _wrapped(f"{_signed(_LOW_X, 16)} * {_signed(_HIGH_Y, 16)}"),
    "mpylhu": f"{_LOW_X} * {_HIGH_Y}",
    "mpyhh": _wrapped(f"{_signed(_HIGH_X, 16)} * {_signed(_HIGH_Y, 16)}"),
    "mpyhhu": f"{_HIGH_X} * {_HIGH_Y}",
    "mpyl": _wrapped("{0} * " + _signed(_LOW_Y, 16)),
    "mpylu": _wrapped("{0} * " + _LOW_Y),
    "mpyh": _wrapped("{0} * " + _signed(_HIGH_Y, 16)),
    "mpyhu": _wrapped("{0} * " + _HIGH_Y),
    "mpyhs": _wrapped("{0} * ({1} & 0xFFFF0000)"),
    "mpylhus": _wrapped(f"{_signed('{0}')} * {_LOW_Y} >> 32"),
    "mpyhhs": _wrapped(f"{_signed('{0}')} * {_signed(_HIGH_Y, 16)} >> 16"),
    "addf": "bits(real({0}) + real({1}))",
    "subf": "bits(real({0}) - real({1}))",
    "mpyf": "bits(real({0}) * real({1}))",
    "cmpeqf": "real({0}) == real({1})",
    "cmpgef": "real({0}) >= real({1})",
    "cmpgtf": "real({0}) > real({1})",
    "convif": f"bits({_signed('{0}')})",
    "convfi": "truncate(real({0}))",
    # From here on, the input is the bytes loaded, or the result is the bytes to store.
    "ldw": "{0}",
    "ldh": _wrapped(_signed("{0}", 16)),
    "ldhu": "{0}",
    "ldb": _wrapped(_signed("{0}", 8)),
    "ldbu": "{0}",
    "stw": "{0}",
    "sth": "{0} & 65535",
    "stb": "{0} & 255",
    "stbr": " | ".join(f"{{{n}}} << {n}" for n in range(8)),
}

CARRY_FORMULAS = {
    "addcg": "{0} + {1} + {2}",
    "divs": (
        f"{{0}} * 2 + {{2}} + {{1}} & {MASK} | 1 << 32 if {{0}} >> 31"
        f" else {{0}} * 2 + {{2}} - {{1}} & {MASK}"
    ),
}
"""Operations with two results give 33 bits: the branch register's is the highest."""


def real(word: int) -> float:
    """Return the single-precision number that a register holds."""
    number: float = struct.unpack("f", struct.pack("I", word))[0]
    return number


def bits(number: float) -> int:
    """Round to single precision. All NaNs are one, so that no result depends on the host."""
    if math.isnan(number):
        return 0x7FC0_0000
    try:
        return int.from_bytes(struct.pack(">f", number), "big")
    except OverflowError:
        return bits(math.copysign(math.inf, number))


def truncate(number: float) -> int:
    """Round towards zero, to the nearest signed number if out of range, and NaN to 0."""
    return 0 if math.isnan(number) else int(max(-(2.0**31), min(2.0**31 - 1, number))) & MASK


HELPERS = {"real": real, "bits": bits, "truncate": truncate}
