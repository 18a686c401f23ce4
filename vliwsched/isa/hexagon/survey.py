"""A first look at a whole file: which names are functions, exported, macros or mentioned."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Final

from vliwsched.isa.hexagon.data import SECTION_DIRECTIVES, Section, Sections
from vliwsched.isa.hexagon.scanner import Stretch, Token

_NAME = re.compile(r'"[^"\n]*"|[A-Za-z_.$][\w.$]*|\b\d+[bf]\b')
_DISPLACED = re.compile(r"(?<![\w.$])([A-Za-z_.$][\w.$]*)\s*[-+]\s*[\d(]")
_DECLARATIONS: Final = frozenset(
    (".type", ".size", ".globl", ".global", ".weak", ".local", ".hidden", ".protected", ".file",
     ".internal", ".loc", ".ident", ".attribute", ".comm", ".lcomm", ".addrsig", ".addrsig_sym",
     ".extern", ".ascii", ".asciz", ".string")
)  # fmt: skip


@dataclass(slots=True)
class Survey:
    """Names, by what the file says of them."""

    functions: set[str] = field(default_factory=set)
    exported: set[str] = field(default_factory=set)
    macros: set[str] = field(default_factory=set)
    mentioned: set[str] = field(default_factory=set)
    """Named by a directive outside the debug sections, or by an instruction as `.Ltmp`."""
    displaced: set[str] = field(default_factory=set)
    """Named by such a directive with a number added."""
    code: set[Section] = field(default_factory=set)
    """The sections that hold instructions."""


def names_in(text: str) -> list[str]:
    """Return all that could be a reference to a symbol."""
    return [name.strip('"') for name in _NAME.findall(text)]


def displaced_in(text: str) -> list[str]:
    """Return the symbols to which the text adds a number."""
    return _DISPLACED.findall(text)


def split_directive(token: Token, text: str) -> tuple[str, str]:
    """Return a directive's name and its arguments, with strings as the file has them."""
    name, *rest = token.text.split(None, 1)
    arguments = rest[0] if rest else ""
    if '"' in arguments:
        arguments = text[token.end - len(arguments) : token.end]
    return name.lower(), arguments


def survey(pieces: Sequence[Token | Stretch], text: str) -> Survey:
    """Collect the names."""
    found, sections = Survey(), Sections()
    for piece in pieces:
        if isinstance(piece, Stretch):
            found.code.add(sections.current)
        for token in piece.tokens if isinstance(piece, Stretch) else (piece,):
            if token.kind == "instruction":
                if ".Ltmp" in token.text:
                    found.mentioned.update(n for n in names_in(token.text) if ".Ltmp" in n)
            elif token.kind == "directive":
                name, arguments = split_directive(token, text)
                if name in SECTION_DIRECTIVES:
                    if follows_sections(piece):
                        sections.follow(name, arguments)
                elif not sections.current.is_debug:
                    _note(found, name, arguments)
    return found


def follows_sections(piece: Token | Stretch) -> bool:
    """Whether the piece's directives certainly take effect, and once."""
    return isinstance(piece, Token) or not piece.reason.endswith("region")


def _note(found: Survey, name: str, arguments: str) -> None:
    if name == ".type" and re.search(r"function|STT_FUNC", arguments.rpartition(",")[2]):
        found.functions.update(names_in(arguments)[:1])
    elif name in (".globl", ".global", ".weak"):
        found.exported.update(names_in(arguments))
    elif name == ".macro":
        found.macros.update(word.lower() for word in names_in(arguments)[:1])
    elif name not in _DECLARATIONS and not arguments.isdigit():
        found.mentioned.update(names_in(arguments))
        found.displaced.update(displaced_in(arguments))
