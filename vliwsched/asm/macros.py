"""The assembler's macros: parameters, arguments and substitution.

Where the GNU assembler and LLVM's part a list differently, nothing here decides.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vliwsched.asm.lexer import STRING
from vliwsched.support.positions import Origin

_PIECE = re.compile(
    rf"(\s*)(?:(?P<sign><[<=>]?|>[>=]?|[=!]=?|\|\|?|&&?|[-+*/^~]|%(?!\w))|{STRING}|[\w.$]+|\S)"
)
_KEYWORD = re.compile(r"([A-Za-z_.$][\w.$]*)\s*=(?!=)\s*")
_PARAMETER = re.compile(r"([A-Za-z_.$][\w.$]*)(?::(req|vararg))?(?:=(.*))?", re.DOTALL)
_REFERENCE = re.compile(r"\\(?:([\w.$]+)|\(\)|([@+]))")
_PASTED = re.compile(
    r"(?:(?<=[\w.$])|(?<=\\\(\)))\\([\w.$]+)|\\([\w.$]++)(?=\\[\w@]|\\\(\)[\w.$\\])"
)
_QUOTES = re.compile(r""""((?:[^"\\]|\\.)*)"|('(?:[^'\\]|\\.)')""")


class AmbiguousError(Exception):
    """Assemblers disagree on what a list of arguments means."""


class Parameter(NamedTuple):
    """One of a macro's parameters."""

    name: str
    qualifier: str
    """``req``, ``vararg`` or nothing."""
    default: str


class Macro(NamedTuple):
    """One `.macro`."""

    name: str
    parameters: tuple[Parameter, ...]
    body: str
    origins: Sequence[Origin]
    """Of each line of the body."""

    def bind(self, text: str) -> dict[str, str]:
        """Return each parameter's value. Raises ValueError and `AmbiguousError`."""
        names = [parameter.name for parameter in self.parameters]
        rest = names[-1] if names and self.parameters[-1].qualifier == "vararg" else None
        given: dict[str, str] = {}
        keywords = False
        for place, (offset, word) in enumerate(_words(text, None if rest is None else len(names))):
            if keyword := _KEYWORD.match(word):
                name, word, keywords = keyword[1], word[keyword.end() :], True
                if name not in names:
                    raise ValueError(f"the macro '{self.name}' has no parameter '{name}'")
                if name == rest:
                    raise AmbiguousError
            elif keywords:
                raise ValueError(f"'{word}' needs a name, as those before it have")
            elif place >= len(names):
                raise ValueError(f"the macro '{self.name}' takes {len(names)} arguments at most")
            else:
                name = names[place]
            given[name] = text[offset:].strip() if name == rest else unquoted(word)
        for name, qualifier, default in self.parameters:
            given[name] = given.get(name) or default
            if qualifier == "req" and not given[name]:
                raise ValueError(f"the macro '{self.name}' needs a value for '{name}'")
        return given


def parameters(text: str) -> tuple[Parameter, ...]:
    """Read what follows a macro's name. Raises `AmbiguousError`."""
    found = [_PARAMETER.fullmatch(word) for word in arguments(text.strip().removeprefix(","))]
    if not all(found):
        raise AmbiguousError
    return tuple(Parameter(f[1], f[2] or "", unquoted(f[3] or "")) for f in found if f)


def arguments(text: str) -> list[str]:
    """Part a list at commas and blanks. Raises `AmbiguousError`."""
    return [word for _, word in _words(text, None)]


def _words(text: str, most: int | None) -> list[tuple[int, str]]:
    """Return up to ``most`` arguments with their offsets. Blanks around a sign part nothing."""
    pieces = list(_PIECE.finditer(text))
    words: list[tuple[int, list[str]]] = [(0, [])] if pieces else []
    nesting, joined = 0, False
    for at, piece in enumerate(pieces):
        if len(words) == most:
            return [(offset, "".join(word)) for offset, word in words]
        space, word = piece[1], piece[0].lstrip()
        if word == "," and not nesting:
            words.append((piece.end(), []))
            continue
        if space and not nesting and words[-1][1] and not joined:
            spaced = at + 1 < len(pieces) and bool(pieces[at + 1][1])
            if pieces[at - 1]["sign"] or (piece["sign"] and (word == "%" or not spaced)):
                raise AmbiguousError
            if not piece["sign"]:
                words.append((piece.start(), []))
        joined = bool(space and piece["sign"] and words[-1][1])
        words[-1][1].append(piece[0] if nesting else word)
        nesting += (word == "(") - (word == ")")
        if nesting < 0:
            raise AmbiguousError
    if nesting:
        raise AmbiguousError
    return [(offset, "".join(word)) for offset, word in words]


def unquoted(argument: str) -> str:
    """Return an argument without its double quotes."""
    return (
        _QUOTES.sub(lambda found: found[2] or found[1], argument) if '"' in argument else argument
    )


def substitute(body: str, values: Mapping[str, str]) -> str:
    r"""Replace each ``\name`` that ``values`` has, ``\@`` and ``\+`` too, and drop each ``\()``."""

    def value(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        return values.get(name, found[0]) if name else ""

    return _REFERENCE.sub(value, body) if "\\" in body else body


def longest_substitution(body: str, values: Mapping[str, str]) -> int:
    """Return a length that the result of `substitute` does not exceed."""
    return len(body) + body.count("\\") * max(map(len, values.values()), default=0)


def pasted(body: str) -> list[str]:
    """Return the parameters whose values become part of a longer word, or of a string."""
    quoted = [
        name for text in re.findall(STRING, body) for name in re.findall(r"\\([\w.$]+)", text)
    ]
    return quoted + [before or after for before, after in _PASTED.findall(body)]
