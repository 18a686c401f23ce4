"""What the library's functions share, and how they are declared."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable
from types import GeneratorType
from typing import Any, NamedTuple, Protocol, TypeVar

from vliwsched.program.abi import CallingConvention
from vliwsched.program.c_abi import CAbi
from vliwsched.semantics.expression import low_bits
from vliwsched.semantics.floats import DOUBLE, SINGLE, Format
from vliwsched.sim.library.files import Errno, Files
from vliwsched.sim.memory import MASK, Fault, Memory
from vliwsched.support.invocation import Invocation

T = TypeVar("T")
Words = tuple[int, ...]


class Callback(NamedTuple):
    """A function of the program for the library to call. Its cycles count."""

    address: int
    arguments: Words = ()
    has_result: bool = False


Calling = Generator[Callback, int, T]
"""A function that calls back yields each call, and is sent its result."""
Routine = Callable[["Process"], Words | Calling[Words]]
FUNCTIONS: dict[str, Routine] = {}
VARIABLES: dict[str, Callable[[Process], int]] = {}
"""Each makes its variable when the program first names it, and returns the address."""


class Finished(Exception):
    """The program has ended."""

    def __init__(self, result: int) -> None:
        self.result = result & MASK


class Caller(Protocol):
    """The machine, as it stands at a call of the library."""

    abi: CAbi
    calls: CallingConvention

    def word(self, index: int, is_second: bool) -> int:
        """Return a word of the arguments, which may be the second of one of them."""

    def cycles(self) -> int:
        """Return the cycles since the start."""

    def save(self) -> Hashable:
        """Return all that the call must preserve, and where it returns to."""

    def restore(self, saved: Any) -> None:
        """Make the call return as the one that `save` saw."""


class Process:
    """One run's memory and files, and the present call."""

    caller: Caller

    def __init__(self, memory: Memory, abi: CAbi, how: Invocation) -> None:
        self.memory, self.abi, self.files = memory, abi, Files(how)
        self.taken = 0
        """How many words the present call has taken."""
        self._kept: dict[Callable[[Process], Any], Any] = {}

    def kept(self, make: Callable[[Process], T]) -> T:
        """Return what ``make`` gave when it was first asked for in this run."""
        if make not in self._kept:
            self._kept[make] = make(self)
        found: T = self._kept[make]
        return found

    def word(self, is_second: bool = False) -> int:
        """Take the next word of the arguments."""
        self.taken += 1
        return self.caller.word(self.taken - 1, is_second)

    def take(self, bits: int) -> int:
        """Take an unsigned argument, whose words are in memory order."""
        words = [self.word(at == 32) for at in range(0, bits, 32)]
        value = 0
        for word in words if self.memory.order == "big" else reversed(words):
            value = value << 32 | word
        return value & (1 << bits) - 1

    def packed(self, bits: int) -> int:
        """Take an argument that stands for ``...``, as the machine's convention has it."""
        if bits == 64 and self.caller.calls.aligned_pairs:
            self.taken += self.taken % 2
        return self.take(bits)

    def unnamed(self, bits: int) -> int:
        """The same, but code from IR has padded it as its own target would."""
        if not self.abi.triple:
            return self.packed(bits)
        (size, align), calls = self._slot(bits), self.caller.calls
        self.taken += (len(calls.arguments) - calls.stack_arguments // 4 - self.taken) % (
            align // 4
        )
        return self.take(8 * size) & (1 << bits) - 1

    def listed(self, va_list: int) -> Callable[[int], int]:
        """Return what takes arguments from a `va_list`, as `unnamed` does from the call."""
        layout, pads = self.abi.va_list, self.abi.triple or self.caller.calls.aligned_pairs
        at = self.pointer_at(va_list + layout.cursor) if layout.exhausted else va_list

        def take(bits: int) -> int:
            nonlocal at
            size, align = self._slot(bits)
            at += size + (-at % align if pads else 0)
            return self.memory.load(at - size, size) & (1 << bits) - 1

        return take

    def _slot(self, bits: int) -> tuple[int, int]:
        """Return the size and the alignment of an unnamed argument."""
        size = max(self.pointer_size, -(-bits // 32) * 4)
        return size, self.abi.unnamed_alignment(1 << (size - 1).bit_length())

    def words(self, value: int, bits: int) -> Words:
        """Return a result's words, in memory order."""
        words = tuple([value >> at & MASK for at in range(0, bits, 32)])
        return words if self.memory.order == "little" else words[::-1]

    @property
    def pointer_size(self) -> int:
        """The bytes of a pointer in memory, and of a `long`."""
        return self.abi.pointer_bits // 8

    def pointer_at(self, address: int, index: int = 0) -> int:
        """Load one of an array of pointers."""
        size = self.pointer_size
        return self.memory.load(address + size * index, size)

    def set_pointers(self, address: int, *values: int) -> None:
        """Store pointers or longs, one after the other."""
        size = self.pointer_size
        for index, value in enumerate(values):
            self.memory.store(address + size * index, size, value)

    def new(self, data: bytes) -> int:
        """Put bytes on the heap, and return their address."""
        address = self.memory.allocate(len(data))
        if not address:
            raise Fault("the heap is full")
        self.memory.write(address, data)
        return address

    def new_pointers(self, *values: int) -> int:
        """Put an array of pointers on the heap."""
        address = self.new(bytes(self.pointer_size * len(values)))
        self.set_pointers(address, *values)
        return address

    def variable(self, name: str) -> int:
        """Return the address of one of `VARIABLES`."""
        return self.kept(VARIABLES[name])

    def fail(self, number: Errno, result: int = -1) -> int:
        """Set `errno`, and return ``result``."""
        self.memory.store(self.variable("errno"), 4, number)
        return result

    def float_format(self, code: str) -> Format:
        """Return the format of a signature's ``f``, ``d`` or ``e``."""
        found = {"f": SINGLE, "d": DOUBLE}.get(code) or self.abi.long_double
        if found is None:
            raise Fault("this target's long double is not supported; use -mlong-double-64")
        return found

    def bits(self, code: str) -> int:
        """Return the width of a type in a signature."""
        if code in "fde":
            return self.float_format(code).bits
        return self.abi.pointer_bits if code in "lL" else 64 if code in "qQ" else 32


def _reader(code: str) -> Callable[[Process], Any]:
    if code == "u":
        return Process.word
    if code == "i":
        return lambda c: (c.word() ^ 0x8000_0000) - 0x8000_0000
    if code == "s":
        return lambda c: c.memory.string(c.word())
    if code == "F":
        return lambda c: c.files.stream_at(c.word())
    if code == ".":
        return lambda c: c.unnamed
    if code == ",":
        return lambda c: c.packed
    if code == "V":
        return lambda c: c.listed(c.word())
    if code in "lq":
        return lambda c: low_bits(c.take(bits := c.bits(code)), bits, True)
    return lambda c: c.take(c.bits(code))


def provide(signature: str, names: str, function: Callable[..., Any]) -> None:
    """Add a function, which takes the process and its arguments, under each of some names.

    The signature is a letter for the result, if there is one, a colon, and one for each argument:

    i, l, q   int, long, long long        f, d, e  the bits of a float, double or long double
    u, L, Q   the same, unsigned          s, F     a string's bytes; a FILE's `Stream`
    u         also a pointer, and a size_t that the compiler narrows to a word
    ., V      ``...`` and a va_list, as a function that takes an argument of so many bits
    ,         ``...`` of `printf` and its nearest kin, which the compiler packs
    *         a result that is given as its words
    """
    result, _, arguments = signature.partition(":")
    readers = list(map(_reader, arguments))

    def words(c: Process, value: Any) -> Words:
        if result in ("i", "u"):
            return (value & MASK,)
        return () if not result else value if result == "*" else c.words(value, c.bits(result))

    def later(c: Process, steps: Calling[Any]) -> Calling[Words]:
        return words(c, (yield from steps))

    def routine(c: Process) -> Words | Calling[Words]:
        value = function(c, *[read(c) for read in readers])
        return later(c, value) if isinstance(value, GeneratorType) else words(c, value)

    FUNCTIONS.update(dict.fromkeys(names.split(), routine))


def provides(signature: str, names: str) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """`provide`, as a decorator."""

    def register(function: Callable[..., T]) -> Callable[..., T]:
        provide(signature, names, function)
        return function

    return register


def provide_variable(names: str, make: Callable[[Process], int]) -> None:
    """Add one variable under each of some names."""
    VARIABLES.update(dict.fromkeys(names.split(), make))


provide_variable("errno", lambda c: c.new(bytes(4)))
provide("u:", "__errno_location __error __errno", lambda c: c.variable("errno"))
