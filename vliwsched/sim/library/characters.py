"""`ctype.h`, with the tables that glibc's header indexes, and the one locale."""

from __future__ import annotations

import string
from collections.abc import Callable
from functools import partial

from vliwsched.sim.library.process import Process, provide, provides
from vliwsched.sim.library.strings import constant

_VISIBLE = string.ascii_letters + string.digits + string.punctuation
_CLASSES = {
    name: frozenset(characters.encode())
    for name, characters in {
        "isupper": string.ascii_uppercase,
        "islower": string.ascii_lowercase,
        "isalpha": string.ascii_letters,
        "isdigit": string.digits,
        "isxdigit": string.hexdigits,
        "isspace": string.whitespace,
        "isprint": _VISIBLE + " ",
        "isgraph": _VISIBLE,
        "isblank": " \t",
        "iscntrl": "".join(map(chr, [*range(32), 127])),
        "ispunct": string.punctuation,
        "isalnum": string.ascii_letters + string.digits,
    }.items()
}
"""In the order of their bits in glibc's table."""


@provides("i:i", "toupper")
def _toupper(c: Process, character: int) -> int:
    return character - 32 * (character in _CLASSES["islower"])


@provides("i:i", "tolower")
def _tolower(c: Process, character: int) -> int:
    return character + 32 * (character in _CLASSES["isupper"])


def _classes(c: Process, character: int) -> bytes:
    bits = sum((character in members) << bit for bit, members in enumerate(_CLASSES.values()))
    return bits.to_bytes(2, "big")  # the header swaps its masks on a little-endian machine


def _case(change: Callable[[Process, int], int], c: Process, character: int) -> bytes:
    changed = -1 if character == -1 else change(c, character & 255)
    return changed.to_bytes(4, c.memory.order, signed=True)


def _table(entry: Callable[[Process, int], bytes], c: Process) -> int:
    """A pointer to a pointer leads to the entries, from -128 to 255."""
    entries = [entry(c, character) for character in range(-128, 256)]
    return c.new_pointers(c.new(b"".join(entries)) + 128 * len(entries[0]))


@provides("u:iu", "setlocale")
def _setlocale(c: Process, category: int, name: int) -> int:
    known = not name or c.memory.string(name) in (b"", b"C", b"POSIX")
    return constant(c, b"C") if known else 0


for _name, _members in _CLASSES.items():
    provide("i:i", _name, lambda c, character, members=_members: character in members)
for _name, _entry in (
    ("b", _classes),
    ("toupper", partial(_case, _toupper)),
    ("tolower", partial(_case, _tolower)),
):
    provide("u:", f"__ctype_{_name}_loc", partial(Process.kept, make=partial(_table, _entry)))
provide("i:u", "isascii", lambda c, character: character < 128)
provide("i:u", "toascii", lambda c, character: character & 127)
