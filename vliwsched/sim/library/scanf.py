"""Formatted input."""

from __future__ import annotations

import re

from vliwsched.sim.library.files import AT_END, File, Stream
from vliwsched.sim.library.numbers import parse_float, parse_integer, saturated
from vliwsched.sim.library.printf import Take, integer_bits
from vliwsched.sim.library.process import Process, provide
from vliwsched.sim.library.stdio import EOF, standard
from vliwsched.sim.memory import END, Fault

_DIRECTIVE = re.compile(
    rb"%(\*?)(\d{0,9})(m?)(hh|ll|[hlqjztL]|)(\[\^?+\]?+[^\]]*\]|.?)|\s+|.", re.DOTALL
)
_BLANKS, _WORD = re.compile(rb"\s*"), re.compile(rb"\S*")
_BASES = {"d": 10, "u": 10, "i": 0, "o": 8, "x": 16, "X": 16, "p": 16}
_FLOATS = frozenset("eEfFgGaA")


def scan(c: Process, stream: Stream, pattern: bytes, take: Take) -> int:
    """Read by a format; return how many values were assigned, or `EOF`."""
    data, start = stream.ahead()
    at, assigned, starved, met_end = start, 0, False, False
    for directive in _DIRECTIVE.finditer(pattern):
        skipped, width, allocates, length, letter = (
            each.decode("latin-1") for each in directive.groups(b"")
        )
        is_blank = directive[0].isspace()
        if is_blank or (letter and letter[0] not in "c[n"):
            at += len(_match(_BLANKS, data, at, END))
        if letter == "n" and not skipped:
            c.memory.store(take(32), integer_bits(c, length) // 8, at - start)
        if is_blank or letter == "n":
            met_end |= is_blank and at >= len(data)
            continue
        if starved := at >= len(data):
            break
        if letter in ("", "%"):
            if data[at] != directive[0][-1]:
                break
            at += 1
            continue
        end = at + (int(width or 0) or (1 if letter == "c" else END))
        value, count = _convert(c, length, letter, data, at, end)
        at += count
        met_end |= len(data) <= at < end
        if value is None:
            break
        if not skipped:
            assigned += 1
            if allocates:
                c.set_pointers(take(32), c.new(value))
            else:
                c.memory.write(take(32), value)
    stream.skip(at - start)
    if starved or met_end:
        stream.mark(AT_END)
    return EOF if starved and not assigned else assigned


def _match(pattern: re.Pattern[bytes], data: bytes | bytearray, at: int, end: int) -> bytes:
    found = pattern.match(data, at, end)
    return bytes(found[0]) if found else b""


def _convert(
    c: Process, length: str, letter: str, data: bytes | bytearray, at: int, end: int
) -> tuple[bytes | None, int]:
    """Return the bytes to store, or None if the input does not match, and how many were read."""
    if letter == "c":
        return bytes(data[at:end]), len(data[at:end])
    if letter == "s" or letter[1:]:
        text = _match(_WORD if letter == "s" else _set(letter[1:-1]), data, at, end)
        return text + b"\0" if text else None, len(text)
    if letter in _FLOATS:
        format = c.float_format({"": "f", "l": "d"}.get(length, "e"))
        (value, count, _), bits = parse_float(format, data, at, end), format.bits
    elif letter in _BASES:
        bits = c.abi.pointer_bits if letter == "p" else integer_bits(c, length)
        value, count = parse_integer(_BASES[letter], data, at, end)
        value = saturated(value, max(bits, c.abi.pointer_bits), letter in "di")
    else:
        raise Fault(f"the conversion '%{length}{letter}' is not supported")
    if not count:
        return None, int(data[at] in b"+-")
    return (value & (1 << bits) - 1).to_bytes(bits // 8, c.memory.order), count


def _set(members: str) -> re.Pattern[bytes]:
    """Turn what stands between the brackets of ``%[...]`` into a regular expression."""
    text = "^" * members.startswith("^")
    for low, high in re.findall("(.)(?:-(.))?", members.removeprefix("^"), re.DOTALL):
        text += re.escape(low) + ("-" if high > low else r"\-") * bool(high) + re.escape(high)
    return re.compile(f"[{text}]*".encode("latin-1"))


def _from_string(c: Process, text: bytes, pattern: bytes, take: Take) -> int:
    return scan(c, Stream(File(bytearray(text)), True, False), pattern, take)


def _from_input(c: Process, pattern: bytes, take: Take) -> int:
    return scan(c, standard(c, "stdin"), pattern, take)


for _standard in "", "__isoc99_", "__isoc23_":
    for _prefix, _rest in ("", "."), ("v", "V"):
        provide(f"i:s{_rest}", f"{_standard}{_prefix}scanf", _from_input)
        provide(f"i:Fs{_rest}", f"{_standard}{_prefix}fscanf", scan)
        provide(f"i:ss{_rest}", f"{_standard}{_prefix}sscanf", _from_string)
