"""A file's text as the front end hands it on: expanded, and cut into tokens."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.support.errors import InputError
from vliwsched.support.positions import LineNumber, Origin, line_from


class Token:
    """A statement, a bundle's mark, a comment, or a `Region`. Treat it as immutable."""

    __slots__ = ("end", "kind", "line", "start", "text")

    def __init__(self, start: int, end: int, kind: str, text: str, line: LineNumber) -> None:
        self.start = start
        self.end = end
        self.kind = kind
        """label, directive, instruction, open, close, join, comment, definition or region."""
        self.text = text
        """In a statement, comments are blanks. A label has its colon."""
        self.line = line

    def reading(self, kind: str, text: str) -> Token:
        """Return another token for the same place."""
        return Token(self.start, self.end, kind, text, self.line)

    def __reduce__(self) -> tuple[object, ...]:
        return Token, (self.start, self.end, self.kind, self.text, self.line)


def start_of(token: Token) -> int:
    """The key by which tokens are in order."""
    return token.start


class Region(NamedTuple):
    """Text that is not read statement by statement.

    Its token is a ``definition`` if it only defines macros or variables, so that instructions may
    pass it. Otherwise it is a ``region``, and stays as it is.
    """

    reason: str = ""
    """Why it stays; empty for a definition."""
    tokens: tuple[Token, ...] = ()
    """Its statements outside macro definitions; if `certain`, those of its expansion."""
    code: str = ""
    """Its statements, and those of each macro and file that it may bring in."""
    holds_code: bool = False
    certain: bool = False
    """Each of `tokens` takes effect, and once."""
    unbounded: bool = False
    """It brings in text that we do not have."""
    kinds: tuple[str, ...] = ()
    """Of its instructions and bundle marks, as far as they can be counted."""


class Expansion(NamedTuple):
    """Whole lines of the expanded text, and what the user wrote for them."""

    start: int
    end: int
    written: str
    groups: tuple[int, ...] = ()
    """The conditionals of which it holds a directive. All parts of one stay, or none does."""


class Source:
    """The expanded text of one file."""

    def __init__(
        self,
        path: str,
        text: str,
        tokens: list[Token] | None = None,
        bare: str = "",
        origins: list[Origin] | None = None,
    ) -> None:
        self.path = path
        self.text = text
        self.tokens = [] if tokens is None else tokens
        self.bare = bare
        """`text` with comments blanked, and strings and regions masked."""
        self.regions: dict[int, Region] = {}
        """By the start of their tokens."""
        self.origins = [] if origins is None else origins
        """For each line; empty if `text` is the file itself."""
        self.expansions: list[Expansion] = []
        self.flat: bool = False
        """It is written all expanded, for a build that runs no C preprocessor on it."""
        self.preamble: str = ""
        """Definitions from the command line, on which an expanded function depends."""
        self.extents: list[tuple[int, int]] = []
        """For each function, where its first instruction starts and its last one ends."""

    def __reduce__(self) -> tuple[object, ...]:
        return Source, (self.path, self.text), self.__getstate__()

    def line(self, number: int) -> LineNumber:
        """Return a line of `text`, with its origin."""
        if not self.origins:
            return number
        return line_from(number, self.origins[max(0, min(number, len(self.origins)) - 1)])

    def error(self, cause: str, token: Token, offset: int = 0) -> InputError:
        """Return an error at a token, or ``offset`` characters into it."""
        at = token.start + offset
        return InputError(cause, self.path, token.line, at - self.text.rfind("\n", 0, at))
