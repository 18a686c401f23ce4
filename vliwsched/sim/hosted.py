"""The rest of the C library: streams, `long`, and what the host's headers turn calls into."""

from __future__ import annotations

import re
import string
import struct
from collections import deque
from collections.abc import Callable

from vliwsched.semantics.expression import low_bits, quotient, remainder
from vliwsched.semantics.linear import signed
from vliwsched.sim.library import BASICS, CLASSES, Library, Routine
from vliwsched.sim.memory import Fault

STREAMS = {"stdout": 1, "stderr": 2, "__stdoutp": 1, "__stderrp": 2}
"""Variables of the library, with the pointers that they hold."""

_NUMBER = re.compile(rb"\s*([-+]?)(0[xX](?=[0-9a-fA-F]))?")
_DIGITS = (string.digits + string.ascii_lowercase).encode()
_CLASS_BITS = (
    "isupper", "islower", "isalpha", "isdigit", "isxdigit", "isspace",
    "isprint", "isgraph", "isblank", "iscntrl", "ispunct", "isalnum",
)  # fmt: skip
"""glibc's order."""


def _send(c: Library, text: bytes, stream: int) -> int:
    """Standard error is no part of a run's output."""
    if stream not in STREAMS.values():
        raise Fault("the stream is neither stdout nor stderr")
    return c.show(text) if stream == STREAMS["stdout"] else len(text)


def _fprintf(c: Library) -> int:
    stream = c.word()
    return _send(c, c.formatted(), stream)


def _fputc(c: Library) -> int:
    character = c.word() & 255
    _send(c, bytes([character]), c.word())
    return character


def _fwrite(c: Library) -> int:
    address, size, count = c.word(), c.word(), c.word()
    _send(c, c.memory.read(address, size * count), c.word())
    return count if size else 0


def _absolute(c: Library, bits: int) -> tuple[int, ...]:
    value = c.integer(bits)
    return c.words(min(value, (1 << bits) - value), bits)


def _scan(text: bytes, base: int) -> tuple[int, int]:
    """Return the number at the start of a string, and how many bytes it takes."""
    head = _NUMBER.match(text)
    assert head is not None
    start = head.end(1)
    if head[2] and base in (0, 16):
        start, base = head.end(), 16
    elif base == 0:
        base = 8 if text[start : start + 1] == b"0" else 10
    rest = text[start:].lower()
    digits = rest[: len(rest) - len(rest.lstrip(_DIGITS[:base]))] if 2 <= base <= 36 else b""
    if not digits:
        return 0, 0
    return int(head[1] + b"0" + digits.lstrip(b"0")[:70], base), start + len(digits)


def _converter(is_signed: bool, long_long: bool) -> Routine:
    def convert(c: Library) -> tuple[int, ...]:
        start, end, base = c.word(), c.word(), c.word()
        value, length = _scan(c.memory.string(start), base)
        if end:
            c.memory.write(end, c.pointer(start + length))
        bits = 64 if long_long else c.long_bits
        top = 1 << bits - is_signed
        if is_signed:
            return c.words(max(-top, min(top - 1, value)), bits)
        return c.words(value if abs(value) < top else top - 1, bits)

    return convert


def _rand(c: Library) -> int:
    """glibc's additive generator, so that a program's result is that of a native run."""
    if not c.random:
        _seed(c, 1)
    c.random.append(c.random[0] + c.random[-3] & 0xFFFF_FFFF)
    return c.random[-1] >> 1


def _seed(c: Library, seed: int) -> None:
    state = [signed(seed) or 1]
    while len(state) < 31:
        state.append(16807 * state[-1] % 0x7FFF_FFFF)
    c.random = deque(state + state[:3], 31)
    for _ in range(310):
        _rand(c)


def _character_table(entry: Callable[[Library, int], bytes]) -> Routine:
    """glibc's `ctype.h` indexes tables, from -128 to 255, that a pointer to a pointer leads to."""

    def locate(c: Library) -> int:
        if entry not in c.tables:
            entries = [entry(c, character) for character in range(-128, 256)]
            address = c.tables[entry] = c.memory.allocate(8 + 4 * len(entries))
            middle = c.pointer(address + 8 + 128 * len(entries[0])).ljust(8, b"\0")
            c.memory.write(address, middle + b"".join(entries))
        return c.tables[entry]

    return locate


def _classes(c: Library, character: int) -> bytes:
    bits = sum((character in CLASSES[name]) << bit for bit, name in enumerate(_CLASS_BITS))
    return struct.pack(">H", bits)  # the header swaps its masks on a little-endian machine


def _case(change: Callable[[bytes], bytes]) -> Routine:
    def entry(c: Library, character: int) -> bytes:
        changed = change(bytes([character & 255]))[0] if character != -1 else -1
        return changed.to_bytes(4, c.memory.order, signed=True)

    return _character_table(entry)


def _long_division(operation: Callable[[int, int], int], is_signed: bool) -> Routine:
    def divide(c: Library) -> tuple[int, ...]:
        a, b = (low_bits(c.integer(64), 64, is_signed) for _ in range(2))
        if b == 0:
            raise Fault("division by zero")
        return c.words(operation(a, b), 64)

    return divide


FUNCTIONS: dict[str, Routine] = {
    **BASICS,
    "fprintf": _fprintf,
    "fputc": _fputc,
    "putc": _fputc,
    "fputs": lambda c: _send(c, c.text(), c.word()),
    "fwrite": _fwrite,
    "fflush": lambda c: 0,
    "labs": lambda c: _absolute(c, c.long_bits),
    "llabs": lambda c: _absolute(c, 64),
    **{
        f"{prefix}strto{'u' * unsigned}l{'l' * wide}": _converter(not unsigned, wide)
        for prefix in ("", "__isoc23_")
        for unsigned in (False, True)
        for wide in (False, True)
    },
    "__divdi3": _long_division(quotient, True),
    "__udivdi3": _long_division(quotient, False),
    "__moddi3": _long_division(remainder, True),
    "__umoddi3": _long_division(remainder, False),
    "__ashldi3": lambda c: c.words(c.integer(64) << (c.word() & 63), 64),
    "__lshrdi3": lambda c: c.words(c.integer(64) >> (c.word() & 63), 64),
    "__ashrdi3": lambda c: c.words(low_bits(c.integer(64), 64, True) >> (c.word() & 63), 64),
    "rand": _rand,
    "srand": lambda c: _seed(c, c.word()),
    "__ctype_b_loc": _character_table(_classes),
    "__ctype_toupper_loc": _case(bytes.upper),
    "__ctype_tolower_loc": _case(bytes.lower),
}
