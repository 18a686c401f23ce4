"""Lines of an expanded text, and where the user wrote them."""

from __future__ import annotations

from typing import Any, Final, TypeAlias

from vliwsched.support.classes import NamedTuple

MAX_NOTES: Final = 8
"""Of a longer chain of macros, a message shows both ends."""


MYPYC = False
if MYPYC:
    LineNumber: TypeAlias = Any
else:
    LineNumber: TypeAlias = int
"""An `int` that may be a `Line`. Compiled code would unbox it, and so lose its origin."""


class Origin(NamedTuple):
    """A line of a file, with the way by which its text came into the program."""

    path: str
    line: int
    parent: Origin | None = None
    """The use of the macro, or the include, that brought it in."""
    via: str = ""
    """What to say at the place of `parent`."""
    macros: tuple[tuple[str, Origin], ...] = ()
    """The C preprocessor's macros that the line uses, with their definitions."""

    def notes(self) -> list[str]:
        """Return a line for each macro and include that led here."""
        steps = [(at, f"'{name}' is defined here") for name, at in self.macros]
        origin = self
        while origin.parent:
            steps.append((origin.parent, origin.via))
            origin = origin.parent
        notes = [f"{at.path}:{at.line}:1: note: {text}" for at, text in steps]
        if len(notes) > MAX_NOTES:
            half = MAX_NOTES // 2
            notes[half:-half] = [f"... and {len(notes) - MAX_NOTES} more"]
        return notes


class Place(NamedTuple):
    """The line of a source from which some LLVM IR was made, or of the IR itself."""

    path: str
    """Empty for the IR."""
    line: int
    folder: str = ""
    """Where the compiler ran."""


class Line(int):
    """A line of an expanded text. As a number it orders that text; it prints as `input_line`."""

    origin: Origin

    def __str__(self) -> str:
        return str(input_line(self))

    def __format__(self, spec: str) -> str:
        return format(input_line(self), spec)


def line_from(number: int, origin: Origin) -> Line:
    """Return a line that knows its origin."""
    line = Line(number)
    line.origin = origin
    return line


def input_line(line: int) -> int:
    """Return the line of the input file that ``line`` is, or that brought it in."""
    if not isinstance(line, Line):
        return line
    origin = line.origin
    while origin.parent:
        origin = origin.parent
    return origin.line


def origin_of(path: str, line: int) -> Origin:
    """Return where the user wrote a line of the file ``path``."""
    return line.origin if isinstance(line, Line) else Origin(path, line)


def message(origin: Origin, column: int, severity: str, text: str) -> str:
    """Return ``file:line:col: severity: text``, and the notes on lines of their own."""
    return "\n".join([f"{origin.path}:{origin.line}:{column}: {severity}: {text}", *origin.notes()])
