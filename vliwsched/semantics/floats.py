"""IEEE 754 single precision on bit patterns, rounded to nearest."""

from __future__ import annotations

import math
import struct
from collections.abc import Callable, Mapping
from typing import Final


def _real(word: int) -> float:
    number: float = struct.unpack("f", struct.pack("I", word))[0]
    return number


def _bits(number: float) -> int:
    """All NaNs are one, so that no result depends on the host."""
    if math.isnan(number):
        return 0x7FC0_0000
    try:
        return int.from_bytes(struct.pack(">f", number), "big")
    except OverflowError:
        return _bits(math.copysign(math.inf, number))


def _truncate(word: int) -> int:
    """Round towards zero, to the nearest signed word if out of range, and NaN to 0."""
    number = _real(word)
    whole = 0 if math.isnan(number) else int(max(-(2.0**31), min(2.0**31 - 1, number)))
    return whole & 0xFFFF_FFFF


FLOATS: Final[Mapping[str, tuple[int, int, Callable[..., int]]]] = {
    "fadd32": (2, 32, lambda a, b: _bits(_real(a) + _real(b))),
    "fsub32": (2, 32, lambda a, b: _bits(_real(a) - _real(b))),
    "fmul32": (2, 32, lambda a, b: _bits(_real(a) * _real(b))),
    "feq32": (2, 1, lambda a, b: _real(a) == _real(b)),
    "flt32": (2, 1, lambda a, b: _real(a) < _real(b)),
    "fle32": (2, 1, lambda a, b: _real(a) <= _real(b)),
    "itof32": (1, 32, lambda a: _bits((a ^ 0x8000_0000) - 0x8000_0000)),
    "ftoi32": (1, 32, _truncate),
}
"""For each function: how many unsigned words it takes, the bits of its result, and its code."""
