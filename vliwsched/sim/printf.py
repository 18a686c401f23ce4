"""C's formatted output."""

from __future__ import annotations

import re
import struct
from collections.abc import Callable

from vliwsched.semantics.linear import signed
from vliwsched.sim.memory import END, Fault, Memory

MAX_FIELD = 1 << 20

_CONVERSION = re.compile(
    rb"%([-+ #0']*)(\*|\d{0,9})(?:\.(\*|\d{0,9}))?(hh|ll|[hlqjztL]|)(.?)", re.DOTALL
)
_BITS = {"hh": 8, "h": 16, "": 32, "ll": 64, "q": 64, "L": 64, "j": 64}
_DIGITS = {"d": "d", "i": "d", "u": "d", "o": "o", "x": "x", "X": "X", "b": "b"}


class Formatter:
    """One call of printf or its kin. ``take`` gives the next argument, of so many bits."""

    def __init__(self, memory: Memory, take: Callable[[int], int], long_bits: int) -> None:
        self.memory = memory
        self.take = take
        self.long_bits = long_bits

    def format(self) -> bytes:
        """Take the format and its arguments, and return the text."""
        return _CONVERSION.sub(self._convert, self.memory.string(self.take(32)))

    def _convert(self, match: re.Match[bytes]) -> bytes:
        flags, given_width, given_precision, length, letter = (
            group.decode("latin-1") for group in match.groups(b"-1")
        )
        width, precision = self._count(given_width), self._count(given_precision)
        if max(abs(width), precision) > MAX_FIELD:
            raise Fault(f"a field of the format is wider than {MAX_FIELD} characters")
        if width < 0:
            flags, width = flags + "-", -width
        if letter == "%":
            return b"%"
        if letter in _DIGITS:
            value = self._integer(_BITS.get(length, self.long_bits), letter in "di")
            text = _integer_text(value, letter, flags, width, precision)
        elif letter == "p":
            text = f"0x{value:x}" if (value := self.take(32)) else "(nil)"
        elif letter == "c":
            text = chr(self.take(8))
        elif letter == "s":
            string = self.memory.string(self.take(32), END if precision < 0 else precision)
            text = string.decode("latin-1")
        elif letter and letter in "eEfFgG":
            (number,) = struct.unpack(">d", self.take(64).to_bytes(8, "big"))
            field = f"{width or ''}.{6 if precision < 0 else precision}"
            text = ("%" + flags.replace("'", "") + field + letter) % number
        else:
            raise Fault(f"the conversion {match[0].decode('latin-1')!r} is not supported")
        return (text.ljust(width) if "-" in flags else text.rjust(width)).encode("latin-1")

    def _count(self, given: str) -> int:
        return signed(self.take(32)) if given == "*" else int(given or 0)

    def _integer(self, bits: int, is_signed: bool) -> int:
        value = self.take(bits)
        return value - (1 << bits) if is_signed and value >> bits - 1 else value


def _integer_text(value: int, letter: str, flags: str, width: int, precision: int) -> str:
    digits = format(abs(value), _DIGITS[letter]) if value or precision else ""
    digits = digits.rjust(precision, "0")
    prefix = ""
    if letter in "di":
        prefix = "-" if value < 0 else "+" if "+" in flags else " " if " " in flags else ""
    elif "#" in flags and letter == "o" and not digits.startswith("0"):
        digits = "0" + digits
    elif "#" in flags and letter in "xXb" and value:
        prefix = "0" + letter
    if "0" in flags and "-" not in flags and precision < 0:
        digits = digits.rjust(width - len(prefix), "0")
    return prefix + digits
