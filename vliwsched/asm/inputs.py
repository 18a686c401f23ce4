"""Find included files, and keep an expansion within its limits."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import Final

from vliwsched.support.errors import InputError
from vliwsched.support.files import read_text
from vliwsched.support.positions import Origin, line_from

MAX_DEPTH: Final = 100
"""Of macros, repetitions, conditionals and includes in one another. It is the GNU assembler's."""
MAX_STEPS: Final = 1_000_000
"""An expansion's work: a few seconds of it, and ten times what a 50,000-line kernel takes."""
CHARACTERS_A_STEP: Final = 32
"""So the text stays below 32 MB."""
_GUARD = re.compile(r"_(?:H|S|INC|DEFINED)_*$|INCLUDED|GUARD", re.IGNORECASE)


def error_at(origin: Origin, cause: str) -> InputError:
    """Return an error for a line that may come from a macro or an included file."""
    return InputError(cause, origin.path, line_from(origin.line, origin))


class MissingFileError(Exception):
    """An included file was not found."""

    def __init__(self, name: str, origin: Origin) -> None:
        super().__init__(name)
        self.reason = f"the included file '{name[:200]}' is not found (name its folder with -I)"
        self.origin = origin


class Inputs:
    """The files that one input includes, and the work that it may still cause."""

    def __init__(self, path: str, folders: Iterable[str], size: int) -> None:
        self._folders = [*folders, os.path.dirname(path)]
        self._texts: dict[str, str] = {}
        self._steps = MAX_STEPS + size

    def find(self, name: str, first: str | None, origin: Origin) -> tuple[str, str]:
        """Return the path and text of a file, from the folder ``first``, from -I or beside the
        input. Raises `MissingFileError`."""
        for folder in ([] if first is None else [first]) + self._folders:
            path = os.path.join(folder, name)
            if "\0" not in path and os.path.isfile(path):
                if path not in self._texts:
                    self._texts[path] = read_text(
                        os.path.join(os.curdir, path) if path == "-" else path
                    )
                self.spend(40, len(self._texts[path]), origin)
                return path, self._texts[path]
        raise MissingFileError(name, origin)

    def spend(self, steps: int, characters: int, origin: Origin) -> None:
        """Count work that is about to be done; refuse the input if it is too much."""
        self._steps -= steps + characters // CHARACTERS_A_STEP
        if self._steps < 0:
            limit = f"{MAX_STEPS:,} steps, or {MAX_STEPS * CHARACTERS_A_STEP // 10**6} MB"
            raise error_at(origin, f"the expansion exceeds its limit of {limit}")


def check_depth(depth: int, origin: Origin) -> None:
    """Refuse endless recursion and cycles of includes."""
    if depth > MAX_DEPTH:
        cause = f"macros, includes and conditionals are nested more than {MAX_DEPTH} deep"
        raise error_at(origin, f"{cause}; does one use itself without end?")


def open_reason(directive: str, condition: str) -> str:
    """Say why a conditional stays."""
    return f"a {directive} region on '{' '.join(condition.split())[:60]}', which is not known here"


def is_guard(name: str, value: str) -> bool:
    """Whether a definition at the head of an included file looks like its guard, and no setting."""
    return not value or (value == "1" and _GUARD.search(name) is not None)
