"""The one exception that bad input raises, and hints for misspelt words."""

from __future__ import annotations

from collections.abc import Iterable

from vliwsched.support.positions import message, origin_of


class InputError(Exception):
    """A fault in something the user gave us. Prints as ``file:line:col: error: cause``."""

    def __init__(self, cause: str, path: str = "<input>", line: int = 1, column: int = 1) -> None:
        super().__init__(cause, path, line, column)
        self.cause = cause
        self._origin = origin_of(path, line)
        self.path = self._origin.path
        self.line = self._origin.line
        self.column = column

    def __str__(self) -> str:
        return message(self._origin, self.column, "error", self.cause)


def suggest(word: str, choices: Iterable[str], likeness: float = 0.5) -> str:
    """Return ``"; did you mean 'x'?"`` for the choice nearest to ``word``, or ``""``."""
    import difflib

    by_folded = {choice.lower(): choice for choice in sorted(choices)}
    nearest = difflib.get_close_matches(word.lower(), by_folded, n=1, cutoff=likeness)
    return f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def position(text: str, offset: int) -> tuple[int, int]:
    """Return the line and column, both from 1, of ``text[offset]``."""
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
