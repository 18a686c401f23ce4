"""The address space: the stack, then the data, then the heap, in one lazily zeroed mapping."""

from __future__ import annotations

import mmap
import sys
from array import array
from typing import Literal

ByteOrder = Literal["big", "little"]

MASK = 0xFFFF_FFFF
BASE = 0x10_0000
"""The lowest address. The stack lies lowest, so that an overflow falls out of the memory."""
STACK_BYTES = 8 << 20
MARGIN = 4096
"""Spare bytes around the data: real programs read a little beyond their arrays."""
STACK_TOP = BASE + STACK_BYTES
DATA = STACK_TOP + MARGIN
END = 0x2000_0000
"""No data and no heap reaches this address."""
HEAP_BYTES = 256 << 20


class Fault(Exception):
    """The program did something wrong; whoever catches this knows the place."""


def align(value: int, unit: int) -> int:
    """Round up to a multiple of ``unit``."""
    return -(-value // unit) * unit


class _Unaligned:
    """Numbers at any offset, indexed by that and their size."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory

    def __getitem__(self, cell: tuple[int, int]) -> int:
        return self._memory.load(BASE + cell[0], cell[1])

    def __setitem__(self, cell: tuple[int, int], value: int) -> None:
        self._memory.store(BASE + cell[0], cell[1], value)


class Memory:
    """Bytes from `BASE` up to the end of the heap.

    Words are held in the host's byte order, so that a load is one index into a view. Where the
    program's order is the other one, the byte at offset ``n`` is at ``n ^ 3``.
    """

    def __init__(self, data_end: int, order: ByteOrder) -> None:
        self.order = order
        self.swapped = order != sys.byteorder
        self._break = align(data_end + MARGIN, 16)
        self._limit = min(END, self._break + HEAP_BYTES)
        self._bytes = mmap.mmap(-1, self._limit + MARGIN - BASE)
        self._allocated: dict[int, int] = {}
        self._free: dict[int, list[int]] = {}
        self.size = 0
        self.views: dict[str, object] = {}
        """What translated code names: words, halves, bytes, and `size`."""
        self._resize()

    def _resize(self) -> None:
        self.size = self._break + MARGIN - BASE
        view = memoryview(self._bytes)[: self.size]
        self.views.update(W=view.cast("I"), H=view.cast("H"), B=view, size=self.size)
        self.views["U"] = _Unaligned(self)

    def holds(self, address: int, count: int) -> bool:
        """Whether all these bytes exist."""
        return BASE <= address <= BASE + self.size - count

    def require(self, address: int, count: int) -> None:
        """Raise `Fault` unless all these bytes exist."""
        if count and not self.holds(address, count):
            raise Fault(f"bad address: {count} bytes at 0x{address:08x} are outside the memory")

    def read(self, address: int, count: int) -> bytes:
        """Return bytes in the program's order."""
        self.require(address, count)
        start = address - BASE
        if not self.swapped or not count:
            return self._bytes[start : start + count]
        skipped = start & 3
        words = self._bytes[start - skipped : align(start + count, 4)]
        return _swap(words)[skipped : skipped + count]

    def write(self, address: int, data: bytes) -> None:
        """Store bytes given in the program's order."""
        self.require(address, len(data))
        if not data:
            return
        if self.swapped:
            end = address + len(data)
            before, after = self.read(address & ~3, address & 3), self.read(end, -end & 3)
            address, data = address & ~3, _swap(before + data + after)
        self._bytes[address - BASE : address - BASE + len(data)] = data

    def load(self, address: int, size: int) -> int:
        """Return an unsigned number."""
        return int.from_bytes(self.read(address, size), self.order)

    def store(self, address: int, size: int, value: int) -> None:
        """Store the low bytes of a number."""
        self.write(address, (value & (1 << 8 * size) - 1).to_bytes(size, self.order))

    def string(self, address: int, most: int = END) -> bytes:
        """Return the bytes before the first zero, or the first ``most``."""
        found = bytearray()
        while len(found) < most:
            at = address + len(found)
            count = max(1, min(64 + len(found), most - len(found), BASE + self.size - at))
            text, zero, _ = self.read(at, count).partition(b"\0")
            found += text
            if zero:
                break
        return bytes(found)

    def allocate(self, count: int, alignment: int = 1) -> int:
        """Return the address of a new object, or 0 if the heap is full."""
        count = max(16, align(count, 1 << max(4, count.bit_length() - 4)))
        alignment = 1 << (max(alignment, 1) - 1).bit_length()
        spare, address = self._free.get(count), align(self._break, alignment)
        if spare and spare[-1] % alignment == 0:
            address = spare.pop()
        elif address + count > self._limit:
            return 0
        else:
            self._break = address + count
            self._resize()
        self._allocated[address] = count
        return address

    def capacity(self, address: int) -> int:
        """Return the size of an allocated object."""
        if address not in self._allocated:
            raise Fault(f"0x{address:08x} is not an allocated object")
        return self._allocated[address]

    def release(self, address: int) -> None:
        """Give an allocated object back."""
        self._free.setdefault(self.capacity(address), []).append(address)
        del self._allocated[address]


def _swap(data: bytes) -> bytes:
    words = array("I", data)
    words.byteswap()
    return words.tobytes()
