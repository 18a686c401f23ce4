"""What C code assumes of the target that clang compiled it for.

The compiler and the simulator's library must agree on this. It is not how the machine passes
arguments, which is its `CallingConvention`.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from vliwsched.semantics.floats import DOUBLE, EXTENDED, QUAD, Format


class VaList(NamedTuple):
    """The layout of a `va_list`."""

    cursor: int
    """The offset of its pointer to the arguments in memory."""
    size: int
    exhausted: tuple[tuple[int, int, int], ...] = ()
    """The offset, bits and value of each field that says that no register holds an argument."""


class CAbi(NamedTuple):
    """One of clang's targets. Without a triple, the code was not compiled from IR."""

    triple: str = ""
    pointer_bits: int = 32
    """Also those of `long`."""

    def _is(self, pattern: str) -> bool:
        return bool(re.match(pattern, self.triple))

    @property
    def is_powerpc32(self) -> bool:
        """Whether it has the System V rules for that processor."""
        return self._is("(powerpc|powerpcle|ppc)-(?!.*aix)")

    @property
    def negative_nan(self) -> bool:
        """Whether an invalid operation gives a NaN with its sign set."""
        return self._is("x86_64|amd64|i[3-6]86")

    @property
    def long_double(self) -> Format | None:
        """Its format; None for PowerPC's pair of doubles."""
        if self._is(".*msvc|(arm64|aarch64).*(apple|windows)|arm(?!64)|thumb|mips(?!64)|$"):
            return DOUBLE
        return None if self._is("powerpc|ppc") else EXTENDED if self.negative_nan else QUAD

    @property
    def va_list(self) -> VaList:
        """Its layout."""
        if self._is("(x86_64|amd64)(?!.*(windows|mingw))"):
            return VaList(8, 8 + self.pointer_bits // 4, ((0, 32, 48), (4, 32, 176)))
        if self._is("(aarch64|arm64)(?!.*(windows|mingw|apple))"):
            return VaList(0, 32, ((24, 32, 0), (28, 32, 0)))
        if self.is_powerpc32:
            return VaList(4, 12, ((0, 8, 8), (1, 8, 8)))
        return VaList(0, self.pointer_bits // 8)

    @property
    def stack_align(self) -> int:
        """The least alignment of the stack pointer: `va_arg` rounds addresses up to this."""
        return self.pointer_bits // 4

    def unnamed_alignment(self, align: int) -> int:
        """Return, in bytes, the alignment that `va_arg` expects of a type that has ``align``."""
        slot = self.pointer_bits // 8
        return 4 if self._is("i[3-6]86") else max(slot, min(align, 2 * slot))

    def returns_in_memory(self, size: int) -> bool:
        """Whether a struct of two numbers, of this size, is returned through a pointer."""
        return size > self.pointer_bits // 4 or not self._is("x86_64|amd64|aarch64|arm64|riscv")
