"""The symbols that a piece of text names, or could name once its macros are expanded."""

from __future__ import annotations

import re

from vliwsched.asm.lexer import SYMBOL
from vliwsched.support.patterns import lazy_pattern

_NAME = re.compile(rf'"[^"\n]*"?|(?<![\w%@]){SYMBOL}')
_ADDED = lazy_pattern(rf"\+[\s(]*+({SYMBOL})")
_DISPLACED = lazy_pattern(rf"(?<![\w.$])((?>{SYMBOL}))[\s)]*+(?:\+|-\s*+(?=({SYMBOL})?))")
_PARAMETER = lazy_pattern(r"\\(?:[\w.$]+|[@+])")
_PASTED = lazy_pattern(r"(?<![\w.$?\\)])[\w.$?]*+(?:\\(?:\(\)|[@+]|[\w.$]+)[\w.$?]*+)+")
_NO_USE = re.compile(
    r"^[ \t]*\.(?:ascii|asciz|string|size|file|ident|error|warning)\b.*", re.M | re.I
)


def names_in(text: str) -> list[str]:
    """Return all that could be a reference to a symbol, without a suffix such as ``@PLT``."""
    return [name.strip('"') for name in _NAME.findall(text)]


def sums_in(text: str) -> list[tuple[str, str]]:
    """Return each symbol in a sum or a difference, with the name subtracted from it, if any."""
    if "+" not in text and "-" not in text:
        return []
    return [(name, "") for name in _ADDED.findall(text)] + _DISPLACED.findall(text)


def using(code: str) -> str:
    """Return ``code`` without its strings and sizes, which use no address."""
    return _NO_USE.sub("", code)


class Unseen:
    """The names in text that is not understood. A macro's parameter may complete any of them."""

    def __init__(self) -> None:
        self._names: set[str] = set()
        self._pieces: set[tuple[str, ...]] = set()
        self._anything = False

    def __bool__(self) -> bool:
        return bool(self._names or self._pieces or self._anything)

    def add(self, code: str, unbounded: bool = False) -> None:
        """Take in more text; if ``unbounded``, more than we have."""
        code = using(code)
        self._anything |= unbounded
        self._names.update(names_in(code))
        for word in _PASTED.findall(code) if "\\" in code else ():
            pieces = tuple(piece.replace("\\()", "") for piece in _PARAMETER.split(word))
            if pieces != ("", ""):  # a parameter alone is a name that stands in the text
                self._pieces.add(pieces)

    def __contains__(self, name: object) -> bool:
        if self._anything or name in self._names:
            return True
        return isinstance(name, str) and any(_fits(name, pieces) for pieces in self._pieces)


def _fits(name: str, pieces: tuple[str, ...]) -> bool:
    """Whether ``name`` begins with the first piece and ends with the last."""
    return name.startswith(pieces[0]) and name.endswith(pieces[-1])
