"""A bit mask for each register, in memory that grows with the live ranges and not the function."""

from __future__ import annotations

from collections.abc import Iterator


class Masks:
    """Maps registers to masks, by default empty. Low zero bits are not stored."""

    def __init__(self) -> None:
        self._shifted: dict[int, tuple[int, int]] = {}

    def add(self, register: int, mask: int, start: int = 0) -> None:
        """Set the bits of ``mask << start``."""
        old, old_start = self._shifted.get(register, (0, start))
        low = min(start, old_start)
        self._shifted[register] = old << old_start - low | mask << start - low, low

    def merge(self, register: int, other: int) -> None:
        """Give the bits of ``other`` to ``register``, and forget ``other``."""
        self.add(register, *self._shifted.pop(other))

    def __getitem__(self, register: int) -> int:
        mask, start = self._shifted.get(register, (0, 0))
        return mask << start

    def __iter__(self) -> Iterator[int]:
        return iter(self._shifted)
