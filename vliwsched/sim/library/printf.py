"""Formatted output, to the last digit as glibc's."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from vliwsched.semantics.expression import low_bits
from vliwsched.semantics.floats import Format
from vliwsched.sim.library.files import Stream
from vliwsched.sim.library.process import Process, provide
from vliwsched.sim.library.stdio import standard
from vliwsched.sim.library.strings import error_text
from vliwsched.sim.memory import END, Fault

MAX_FIELD = 1 << 20
Take = Callable[[int], int]
"""Gives the next argument, of so many bits."""

_CONVERSION = re.compile(
    r"%(?:(\d{1,4})\$)?([-+ #0']*)(\*|\d{0,9})(?:\.(\*|\d{0,9}))?(hh|ll|[hlqjztL]|)(.?)", re.DOTALL
)
_BITS = {"hh": 8, "h": 16, "": 32, "ll": 64, "q": 64, "L": 64, "j": 64}
_DIGITS = {"d": "d", "i": "d", "u": "d", "o": "o", "x": "x", "X": "X", "b": "b"}
_FLOATS = frozenset("eEfFgGaA")


class Field(NamedTuple):
    """How one value is written. Without a precision, that is negative."""

    letter: str
    flags: str = ""
    width: int = 0
    precision: int = -1

    def padded(self, prefix: str, digits: str, zeros: bool = True) -> str:
        """Fill the width; with ``zeros``, the flag 0 is obeyed."""
        if "-" in self.flags:
            return (prefix + digits).ljust(self.width)
        if zeros and "0" in self.flags:
            return prefix + digits.rjust(self.width - len(prefix), "0")
        return (prefix + digits).rjust(self.width)

    def sign(self, negative: bool) -> str:
        """Return what stands before a signed number."""
        return "-" if negative else "+" if "+" in self.flags else " " * (" " in self.flags)


def integer_bits(c: Process, length: str) -> int:
    """Return the width of an integer with a length modifier."""
    return _BITS.get(length, c.abi.pointer_bits)


def formatted(c: Process, pattern: bytes, take: Take) -> bytes:
    """Return the text of a format and its arguments."""
    conversions, tail = _parse(pattern)
    numbered = {int(each[1]): each[-2:] for each in conversions if each[1]}
    values = {n: take(_argument_bits(c, *numbered[n])) for n in sorted(numbered)}
    text = ""
    for before, place, flags, *counts, length, letter in conversions:
        width, precision = (
            low_bits(take(32), 32, True) if n == "*" else int(n or 0) for n in counts
        )
        if max(abs(width), precision) > MAX_FIELD:
            raise Fault(f"a field of the format is wider than {MAX_FIELD} characters")
        field = Field(letter, flags + "-" * (width < 0), abs(width), precision)
        text += before
        if letter == "%":
            text += "%"
        elif letter == "m":
            text += error_text(c.memory.load(c.variable("errno"), 4)).decode()
        else:
            value = values[int(place)] if place else take(_argument_bits(c, length, letter))
            if letter == "n":
                c.memory.store(value, integer_bits(c, length) // 8, len(text))
            else:
                text += _convert(c, field, length, value)
    return (text + tail).encode("latin-1")


@lru_cache(maxsize=256)
def _parse(pattern: bytes) -> tuple[list[tuple[str, ...]], str]:
    """Return each conversion's parts, after the text before it, and the text that is left."""
    text, conversions, end = pattern.decode("latin-1"), [], 0
    for found in _CONVERSION.finditer(text):
        if not found[6] or found[6] not in "diuoxXbcspnm%eEfFgGaA":
            raise Fault(f"the conversion {found[0]!r} is not supported")
        conversions.append((text[end : found.start()], found[1] or "", *found.groups("-1")[1:]))
        end = found.end()
    return conversions, text[end:]


def _argument_bits(c: Process, length: str, letter: str) -> int:
    if letter in _FLOATS:
        return c.bits("e" if length == "L" else "d")
    return integer_bits(c, length) if letter in _DIGITS else 32


def _convert(c: Process, field: Field, length: str, value: int) -> str:
    letter, precision = field.letter, field.precision
    if letter in _DIGITS:
        return integer_text(field, low_bits(value, integer_bits(c, length), letter in "di"))
    if letter in _FLOATS:
        return float_text(field, c.float_format("e" if length == "L" else "d"), value)
    if letter == "p":
        text = f"0x{value:x}" if value else "(nil)"
    elif letter == "c":
        text = chr(value & 255)
    elif not value:
        text = "" if 0 <= precision < 6 else "(null)"
    elif length == "l":
        text = ""
        while len(text) != precision and (wide := c.memory.load(value + 4 * len(text), 4)):
            text += chr(wide) if wide < 128 else "?"
    else:
        text = c.memory.string(value, END if precision < 0 else precision).decode("latin-1")
    return field.padded("", text, zeros=False)


def integer_text(field: Field, value: int) -> str:
    """Write an integer."""
    letter, flags, _, precision = field
    digits = format(abs(value), _DIGITS[letter]) if value or precision else ""
    digits, prefix = digits.rjust(precision, "0"), ""
    if letter in "di":
        prefix = field.sign(value < 0)
    elif "#" in flags and letter == "o" and not digits.startswith("0"):
        digits = "0" + digits
    elif "#" in flags and letter in "xXb" and value:
        prefix = "0" + letter
    return field.padded(prefix, digits, zeros=precision < 0)


def float_text(field: Field, format: Format, bits: int) -> str:
    """Write a floating-point number. All its digits are exact, and ties round to even."""
    sign, magnitude = field.sign(bits >= format.sign), bits & format.sign - 1
    letter, keeps_point = field.letter.lower(), "#" in field.flags
    if magnitude >= format.infinity:
        text = field.padded(sign, "inf" if magnitude == format.infinity else "nan", zeros=False)
    elif letter == "a":
        text = field.padded(sign + "0x", _hexadecimal(format, bits, field.precision, keeps_point))
    else:
        precision = 6 if field.precision < 0 else field.precision
        text = field.padded(sign, _decimal(*format.split(bits), letter, precision, keeps_point))
    return text if letter == field.letter else text.upper()


def _rounded(numerator: int, denominator: int) -> int:
    whole, rest = divmod(numerator, denominator)
    return whole + (2 * rest + (whole & 1) > denominator)


def _decimal(significand: int, power: int, letter: str, precision: int, keeps_point: bool) -> str:
    above, below = significand << max(0, power), 1 << max(0, -power)

    def digits(places: int) -> str:
        """`Decimal` prints integers of any length."""
        return str(Decimal(_rounded(above * 10 ** max(0, places), below * 10 ** max(0, -places))))

    suffix, places = "", precision
    if letter != "f":
        places = max(0, precision - (letter == "g"))
        exponent = (significand.bit_length() + power) * 30103 // 100000 - 2 if significand else 0
        while len(text := digits(places - exponent)) > places + 1:
            exponent += 1
        if letter == "g" and -4 <= exponent <= places:
            places -= exponent
        else:
            suffix = f"e{exponent:+03}"
    text = (text if suffix else digits(places)).rjust(places + 1, "0")
    whole, fraction = text[: len(text) - places], text[len(text) - places :]
    if letter == "g" and not keeps_point:
        fraction = fraction.rstrip("0")
    return whole + "." * bool(fraction or keeps_point) + fraction + suffix


def _hexadecimal(format: Format, bits: int, precision: int, keeps_point: bool) -> str:
    significand, power = format.split(bits)
    places = format.fraction // 4
    exponent = power + 4 * places if significand else 0
    if precision >= 0:
        significand, places = _rounded(significand << 4 * precision, 1 << 4 * places), precision
    if significand >> 4 * places > 15:
        significand, exponent = significand >> 4, exponent + 4
    text = f"{significand:0{places + 1}x}"
    fraction = text[1:] if precision >= 0 else text[1:].rstrip("0")
    return f"{text[0]}{'.' * bool(fraction or keeps_point)}{fraction}p{exponent:+}"


def _into_buffer(c: Process, text: bytes, target: int, room: int = END) -> int:
    if room:
        c.memory.write(target, text[: room - 1] + b"\0")
    return len(text)


def _into_stream(c: Process, text: bytes, stream: Stream | None = None) -> int:
    return c.files.write(stream or standard(c, "stdout"), text)


def _into_descriptor(c: Process, text: bytes, descriptor: int) -> int:
    stream = c.files.descriptors.get(descriptor)
    return c.files.write(stream, text) if stream else -1


def _into_heap(c: Process, text: bytes, place: int) -> int:
    c.set_pointers(place, c.new(text + b"\0"))
    return len(text)


def _print(deliver: Callable[..., int], c: Process, *arguments: object) -> int:
    *destination, pattern, take = arguments
    assert isinstance(pattern, bytes) and callable(take)
    return deliver(c, formatted(c, pattern, take), *destination)


for _prefix, _leading, _deliver in (
    ("", "", _into_stream),
    ("f", "F", _into_stream),
    ("s", "u", _into_buffer),
    ("sn", "uu", _into_buffer),
    ("d", "i", _into_descriptor),
    ("as", "u", _into_heap),
):
    _rest = "." if _prefix in ("d", "as") else ","
    provide(f"i:{_leading}s{_rest}", f"{_prefix}printf", partial(_print, _deliver))
    provide(f"i:{_leading}sV", f"v{_prefix}printf", partial(_print, _deliver))
