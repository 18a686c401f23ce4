"""The C library. A call takes no cycles, and changes no register but its result's."""

from __future__ import annotations

import re
import string
from collections import deque
from collections.abc import Callable

from vliwsched.semantics.linear import signed
from vliwsched.sim.memory import Fault, Memory
from vliwsched.sim.printf import Formatter

MAX_OUTPUT = 16 << 20

_VISIBLE = string.ascii_letters + string.digits + string.punctuation
CLASSES = {
    name: frozenset(characters.encode())
    for name, characters in {
        "isalnum": string.ascii_letters + string.digits,
        "isalpha": string.ascii_letters,
        "isblank": " \t",
        "iscntrl": "".join(map(chr, [*range(32), 127])),
        "isdigit": string.digits,
        "isgraph": _VISIBLE,
        "islower": string.ascii_lowercase,
        "isprint": _VISIBLE + " ",
        "ispunct": string.punctuation,
        "isspace": string.whitespace,
        "isupper": string.ascii_uppercase,
        "isxdigit": string.hexdigits,
    }.items()
}


class Finished(Exception):
    """The program has ended; its result is the last word that was taken."""


class Library:
    """What the functions share. Each takes its arguments from `word`, one after the other."""

    def __init__(self, memory: Memory, long_bits: int, aligned_pairs: bool = False) -> None:
        self.memory = memory
        self.long_bits = long_bits
        self.output = bytearray()
        self.word: Callable[[], int] = int
        self.upper: Callable[[], int] = lambda: self.word()
        """Takes the second word of an argument."""
        self.taken = 0
        """How many words the present call has taken."""
        self.aligned_pairs = aligned_pairs
        self.random: deque[int] = deque()
        self.tables: dict[object, int] = {}
        """The addresses of data that functions made on their first call."""

    def integer(self, bits: int) -> int:
        """Take an unsigned argument; one of 64 bits is two words in memory order."""
        if bits == 64 and self.aligned_pairs:
            self.taken += self.taken % 2
        words = [self.word(), self.upper()] if bits == 64 else [self.word()]
        low, *high = words if self.memory.order == "little" else words[::-1]
        return (sum(high) << 32 | low) & (1 << bits) - 1

    def words(self, value: int, bits: int) -> tuple[int, ...]:
        """Return a result's words, in memory order."""
        words = (value, value >> 32)[: bits // 32]
        return words if self.memory.order == "little" else words[::-1]

    def pointer(self, address: int) -> bytes:
        """Return a pointer as memory holds it, which is as wide as `long`."""
        return address.to_bytes(self.long_bits // 8, self.memory.order)

    def text(self) -> bytes:
        """Take a string argument."""
        return self.memory.string(self.word())

    def formatted(self) -> bytes:
        """Take a format and its arguments."""
        return Formatter(self.memory, self.integer, self.long_bits).format()

    def show(self, text: bytes) -> int:
        """Print, and return the length."""
        self.output += text
        if len(self.output) > MAX_OUTPUT:
            raise Fault(f"the program has printed more than {MAX_OUTPUT >> 20} MB")
        return len(text)


Routine = Callable[[Library], int | tuple[int, ...] | None]
BASICS: dict[str, Routine] = {}


def _named(*names: str) -> Callable[[Routine], Routine]:
    def register(routine: Routine) -> Routine:
        BASICS.update(dict.fromkeys(names, routine))
        return routine

    return register


@_named("exit", "_exit", "_Exit")
def _exit(c: Library) -> None:
    c.word()
    raise Finished


@_named("abort")
def _abort(c: Library) -> None:
    raise Fault("the program aborted")


@_named("__assert_fail")
def _assert_fail(c: Library) -> None:
    raise Fault(f"the program aborted: assertion {c.text().decode('latin-1')!r} failed")


@_named("printf")
def _printf(c: Library) -> int:
    return c.show(c.formatted())


@_named("puts")
def _puts(c: Library) -> int:
    return c.show(c.text() + b"\n")


@_named("putchar")
def _putchar(c: Library) -> int:
    character = c.word() & 255
    c.show(bytes([character]))
    return character


@_named("sprintf")
def _sprintf(c: Library) -> int:
    target, text = c.word(), c.formatted()
    c.memory.write(target, text + b"\0")
    return len(text)


@_named("snprintf")
def _snprintf(c: Library) -> int:
    target, room, text = c.word(), c.word(), c.formatted()
    if room:
        c.memory.write(target, text[: room - 1] + b"\0")
    return len(text)


@_named("malloc")
def _malloc(c: Library) -> int:
    return c.memory.allocate(c.word())


@_named("calloc")
def _calloc(c: Library) -> int:
    count = c.word() * c.word()
    if address := c.memory.allocate(count):
        c.memory.write(address, bytes(count))
    return address


@_named("realloc")
def _realloc(c: Library) -> int:
    old, count = c.word(), c.word()
    if old and count <= c.memory.capacity(old):
        return old
    new = c.memory.allocate(count)
    if old and new:
        c.memory.write(new, c.memory.read(old, c.memory.capacity(old)))
        c.memory.release(old)
    return new


@_named("free")
def _free(c: Library) -> None:
    if address := c.word():
        c.memory.release(address)


@_named("memcpy", "memmove")
def _memmove(c: Library) -> int:
    target = c.word()
    c.memory.write(target, c.memory.read(c.word(), c.word()))
    return target


@_named("_bcopy", "bcopy")
def _bcopy(c: Library) -> None:
    source, target = c.word(), c.word()
    c.memory.write(target, c.memory.read(source, c.word()))


@_named("memset")
def _memset(c: Library) -> int:
    target, value, count = c.word(), c.word(), c.word()
    c.memory.require(target, count)
    c.memory.write(target, bytes([value & 255]) * count)
    return target


@_named("bzero")
def _bzero(c: Library) -> None:
    target, count = c.word(), c.word()
    c.memory.require(target, count)
    c.memory.write(target, bytes(count))


def _difference(left: bytes, right: bytes) -> int:
    if left == right:
        return 0
    return next(a - b for a, b in zip(left + b"\0", right + b"\0", strict=False) if a != b)


@_named("memcmp", "bcmp")
def _memcmp(c: Library) -> int:
    left, right, count = c.word(), c.word(), c.word()
    return _difference(c.memory.read(left, count), c.memory.read(right, count))


@_named("strcmp")
def _strcmp(c: Library) -> int:
    return _difference(c.text(), c.text())


@_named("strncmp")
def _strncmp(c: Library) -> int:
    left, right, most = c.word(), c.word(), c.word()
    return _difference(c.memory.string(left, most), c.memory.string(right, most))


@_named("strlen")
def _strlen(c: Library) -> int:
    return len(c.text())


@_named("strnlen")
def _strnlen(c: Library) -> int:
    return len(c.memory.string(c.word(), c.word()))


@_named("strcpy")
def _strcpy(c: Library) -> int:
    target = c.word()
    c.memory.write(target, c.text() + b"\0")
    return target


@_named("stpcpy")
def _stpcpy(c: Library) -> int:
    target, text = c.word(), c.text()
    c.memory.write(target, text + b"\0")
    return target + len(text)


@_named("strncpy")
def _strncpy(c: Library) -> int:
    target, source, count = c.word(), c.word(), c.word()
    c.memory.require(target, count)
    c.memory.write(target, c.memory.string(source, count).ljust(count, b"\0"))
    return target


@_named("strcat")
def _strcat(c: Library) -> int:
    target = c.word()
    c.memory.write(target + len(c.memory.string(target)), c.text() + b"\0")
    return target


@_named("strncat")
def _strncat(c: Library) -> int:
    target, text = c.word(), c.memory.string(c.word(), c.word())
    c.memory.write(target + len(c.memory.string(target)), text + b"\0")
    return target


@_named("strdup")
def _strdup(c: Library) -> int:
    text = c.text() + b"\0"
    if address := c.memory.allocate(len(text)):
        c.memory.write(address, text)
    return address


def _found(start: int, index: int) -> int:
    return start + index if index >= 0 else 0


@_named("memchr")
def _memchr(c: Library) -> int:
    start, value, count = c.word(), c.word() & 255, c.word()
    for offset in range(0, count, 256):  # the count may exceed the object if the byte is in it
        index = c.memory.read(start + offset, min(256, count - offset)).find(value)
        if index >= 0:
            return start + offset + index
    return 0


@_named("strchr", "index")
def _strchr(c: Library) -> int:
    start = c.word()
    return _found(start, (c.memory.string(start) + b"\0").find(c.word() & 255))


@_named("strrchr", "rindex")
def _strrchr(c: Library) -> int:
    start = c.word()
    return _found(start, (c.memory.string(start) + b"\0").rfind(c.word() & 255))


@_named("strstr")
def _strstr(c: Library) -> int:
    start = c.word()
    return _found(start, c.memory.string(start).find(c.text()))


@_named("strspn")
def _strspn(c: Library) -> int:
    text = c.text()
    return len(text) - len(text.lstrip(c.text()))


@_named("strcspn")
def _strcspn(c: Library) -> int:
    text, stops = c.text(), c.text()
    return next((i for i, byte in enumerate(text) if byte in stops), len(text))


@_named("atoi")
def _atoi(c: Library) -> int:
    number = re.match(rb"\s*([-+]?)0*(\d{1,19})", c.text())
    return int(number[1] + number[2]) if number else 0


@_named("abs")
def _abs(c: Library) -> int:
    return abs(signed(c.word()))


@_named("toupper")
def _toupper(c: Library) -> int:
    character = c.word()
    return character - 32 if ord("a") <= character <= ord("z") else character


@_named("tolower")
def _tolower(c: Library) -> int:
    character = c.word()
    return character + 32 if ord("A") <= character <= ord("Z") else character


def _member_of(members: frozenset[int]) -> Routine:
    return lambda c: c.word() in members


def _division(convert: Callable[[int], int], part: int) -> Routine:
    def divide(c: Library) -> int:
        dividend, divisor = convert(c.word()), convert(c.word())
        if not divisor:
            raise Fault("division by zero")
        quotient = abs(dividend) // abs(divisor) * (-1 if dividend * divisor < 0 else 1)
        return (quotient, dividend - quotient * divisor)[part]

    return divide


BASICS.update({name: _member_of(members) for name, members in CLASSES.items()})
BASICS.update(
    _i_div=_division(signed, 0),
    _i_rem=_division(signed, 1),
    _i_udiv=_division(int, 0),
    _i_urem=_division(int, 1),
)
