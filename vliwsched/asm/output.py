"""The text that a stage of expansion writes, with the origin of each line."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.program.source import Region
from vliwsched.support.positions import Origin


class Marked(NamedTuple):
    """A region, and where it lies."""

    start: int
    end: int
    region: Region


class Output:
    """Grows piece by piece, and can be cut back to an earlier state."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self.size = 0
        self.origins: list[Origin] = []
        self.marked: list[Marked] = []

    @property
    def at_line_start(self) -> bool:
        """Whether the last line is complete."""
        return not self._parts or self._parts[-1][-1] == "\n"

    def text(self) -> str:
        """Return all that was written."""
        return "".join(self._parts)

    def add(self, text: str, origins: Sequence[Origin], region: Region | None = None) -> None:
        """Write ``text``, whose lines have ``origins``; the last origin serves for any more."""
        if not text:
            return
        lines = text.count("\n", 0, -1) + 1
        padded = [*origins[:lines], *[origins[-1]] * (lines - len(origins))]
        self.origins += padded if self.at_line_start else padded[1:]
        if region is not None and text.strip():
            start, end = len(text) - len(text.lstrip()), len(text.rstrip())
            self.marked.append(Marked(self.size + start, self.size + end, region))
        self._parts.append(text)
        self.size += len(text)

    def end_line(self) -> None:
        """Complete the last line."""
        if not self.at_line_start:
            self.add("\n", self.origins[-1:])

    def state(self) -> tuple[int, int, int, int]:
        """Return what `cut` needs to come back here."""
        return len(self._parts), self.size, len(self.origins), len(self.marked)

    def cut(self, state: tuple[int, int, int, int]) -> None:
        """Forget all that was written since `state`."""
        parts, self.size, lines, marked = state
        del self._parts[parts:], self.origins[lines:], self.marked[marked:]
