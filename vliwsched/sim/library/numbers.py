"""Numbers from text, integer arithmetic, and glibc's random sequences."""

from __future__ import annotations

import re
import string
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial

from vliwsched.semantics.expression import low_bits, quotient, remainder
from vliwsched.semantics.floats import DOUBLE, Format
from vliwsched.semantics.linear import signed
from vliwsched.sim.library.files import Errno
from vliwsched.sim.library.process import Process, Words, provide, provides
from vliwsched.sim.memory import END, MASK, Fault

_FLOAT = re.compile(
    rb"\s*([-+]?)(?:(inf(?:inity)?)|(nan)(?:\(\w*\))?"
    rb"|0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d+))?"
    rb"|(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?)",
    re.IGNORECASE,
)
_FAR = 20_000
"""A number whose first digit is further from the point than this fits no format, in any base."""


@cache
def _integer_pattern(base: int) -> re.Pattern[bytes]:
    digits = f"[{(string.digits + string.ascii_lowercase)[:base]}]+"
    body = {0: r"0x[\da-f]+|0[0-7]*|\d+", 16: f"(?:0x)?{digits}"}.get(base, digits)
    return re.compile(rf"\s*([-+]?)({body})".encode(), re.IGNORECASE)


def parse_integer(base: int, data: bytes | bytearray, at: int, end: int) -> tuple[int, int]:
    """Return the number that stands at ``at``, and how many bytes it takes."""
    found = _integer_pattern(base).match(data, at, end) if base == 0 or 2 <= base <= 36 else None
    if not found:
        return 0, 0
    digits = found[2].lower()
    if base in (0, 16) and digits[:2] == b"0x":
        base, digits = 16, digits[2:]
    base = base or (8 if digits[:1] == b"0" else 10)
    return int(found[1] + b"0" + digits.lstrip(b"0")[:70], base), found.end() - at


def saturated(value: int, bits: int, is_signed: bool) -> int:
    """Limit a number as `strtol` or `strtoul` does."""
    top = 1 << bits - is_signed
    return max(-top, min(top - 1, value)) if is_signed else value if abs(value) < top else top - 1


def parse_float(
    format: Format, data: bytes | bytearray, at: int, end: int
) -> tuple[int, int, bool]:
    """As `parse_integer`, for the nearest number's bits; also say whether it is out of range."""
    found = _FLOAT.match(data, at, end)
    if not found:
        return 0, 0, False
    sign, count = format.sign * (found[1] == b"-"), found.end() - at
    if found[2] or found[3]:
        return sign | (format.infinity if found[2] else format.nan), count, False
    is_hex = found[4] is not None
    whole, fraction, power = (
        each.decode() for each in found.groups(b"0")[3 if is_hex else 6 :][:3]
    )
    digits, places, base = whole + fraction, 4 if is_hex else 1, 2 if is_hex else 10
    above = int(digits, 16) if is_hex else int(Decimal(digits))
    far = _FAR + places * len(digits)
    exponent = int(max(-far, min(far, float(power)))) - places * len(fraction)
    above, below = above * base ** max(0, exponent), base ** max(0, -exponent)
    bits = format.nearest(above, below)
    significand, scale = format.split(bits)
    lost = not significand >> format.fraction and significand * below != above << -scale
    return sign | bits, count, bits == format.infinity or lost


def _strtol(code: str, c: Process, start: int, end: int, base: int) -> int:
    value, count = parse_integer(base, c.memory.string(start), 0, END)
    if end:
        c.set_pointers(end, start + count)
    if base < 0 or base == 1 or base > 36:
        return c.fail(Errno.EINVAL, 0)
    limited = saturated(value, c.bits(code), code.islower())
    return value if limited == value else c.fail(Errno.ERANGE, limited)


def _strtod(code: str, c: Process, start: int, end: int) -> int:
    bits, count, outside = parse_float(c.float_format(code), c.memory.string(start), 0, END)
    if end:
        c.set_pointers(end, start + count)
    return c.fail(Errno.ERANGE, bits) if outside else bits


for _code, _names in {"l": "l", "L": "ul", "q": "ll imax", "Q": "ull umax"}.items():
    _all = (f"{new}strto{name}" for name in _names.split() for new in ("", "__isoc23_"))
    provide(f"{_code}:uui", " ".join(_all), partial(_strtol, _code))
for _code, _names in {"f": "strtof", "d": "strtod", "e": "strtold"}.items():
    provide(f"{_code}:uu", _names, partial(_strtod, _code))
provide("d:u", "atof", lambda c, start: _strtod("d", c, start, 0))
provide("i:u", "atoi", lambda c, start: _strtol("q", c, start, 0, 10))
provide("l:u", "atol", lambda c, start: _strtol("l", c, start, 0, 10))
provide("q:u", "atoll", lambda c, start: _strtol("q", c, start, 0, 10))
for _code, _names in {"i": "abs", "l": "labs", "q": "llabs imaxabs"}.items():
    provide(f"{_code}:{_code}", _names, lambda c, value: abs(value))


def _divide(part: Callable[[int, int], int], c: Process, dividend: int, divisor: int) -> int:
    if not divisor:
        raise Fault("division by zero")
    return part(dividend, divisor)


def _div(code: str, c: Process) -> Words:
    bits = c.bits(code)
    place = c.word() if c.abi.triple and c.abi.returns_in_memory(bits // 4) else 0
    a, b = (low_bits(c.take(bits), bits, True) for _ in range(2))
    both = [_divide(part, c, a, b) for part in (quotient, remainder)]
    for index, value in enumerate(both if place else ()):
        c.memory.store(place + index * bits // 8, bits // 8, value)
    return (place,) if place else c.words(both[0], bits) + c.words(both[1], bits)


for _code, _names in {"i": "div", "l": "ldiv", "q": "lldiv imaxdiv"}.items():
    provide("*:", _names, partial(_div, _code))
for _code, _divides, _leaves in (
    ("i", "_i_div", "_i_rem"),
    ("u", "_i_udiv", "_i_urem"),
    ("q", "__divdi3", "__moddi3"),
    ("Q", "__udivdi3", "__umoddi3"),
):
    provide(f"{_code}:{_code * 2}", _divides, partial(_divide, quotient))
    provide(f"{_code}:{_code * 2}", _leaves, partial(_divide, remainder))
provide("q:Qu", "__ashldi3", lambda c, value, count: value << (count & 63))
provide("q:Qu", "__lshrdi3", lambda c, value, count: value >> (count & 63))
provide("q:qu", "__ashrdi3", lambda c, value, count: value >> (count & 63))
provide("i:u", "ffs", lambda c, value: (value & -value).bit_length())


class _Random:
    """The state of the additive generator behind `rand`, and of the one behind `drand48`."""

    def __init__(self, c: Process) -> None:
        self.congruential = 0
        self.seed(1)

    def seed(self, seed: int) -> None:
        state = [signed(seed) or 1]
        while len(state) < 31:
            state.append(16807 * state[-1] % 0x7FFF_FFFF)
        self._recent = deque(state + state[:3], 31)
        for _ in range(310):
            self.additive()

    def additive(self) -> int:
        self._recent.append(self._recent[0] + self._recent[-3] & MASK)
        return self._recent[-1] >> 1

    def next48(self) -> int:
        self.congruential = (0x5_DEEC_E66D * self.congruential + 11) % (1 << 48)
        return self.congruential


@provides(":l", "srand48")
def _srand48(c: Process, seed: int) -> None:
    c.kept(_Random).congruential = (seed & MASK) << 16 | 0x330E


@provides("i:u", "rand_r")
def _rand_r(c: Process, place: int) -> int:
    state, result = c.memory.load(place, 4), 0
    for bits in 11, 10, 10:
        state = state * 1103515245 + 12345 & MASK
        result = result << bits | (state >> 16) % (1 << bits)
    c.memory.store(place, 4, state)
    return result


provide("i:", "rand", lambda c: c.kept(_Random).additive())
provide("l:", "random", lambda c: c.kept(_Random).additive())
provide(":u", "srand srandom", lambda c, seed: c.kept(_Random).seed(seed))
provide("d:", "drand48", lambda c: DOUBLE.nearest(c.kept(_Random).next48(), 1 << 48))
provide("l:", "lrand48", lambda c: c.kept(_Random).next48() >> 17)
provide("l:", "mrand48", lambda c: signed(c.kept(_Random).next48() >> 16))
