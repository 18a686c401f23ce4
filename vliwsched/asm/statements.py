"""The front end's other way in: statements that a compiler made, which need no lexer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from vliwsched.asm.lexer import Syntax
from vliwsched.program.source import Source, Token
from vliwsched.support.positions import Place


class Statement(NamedTuple):
    """One line of a listing. It holds no string."""

    kind: Literal["label", "directive", "instruction", "close", "comment"]
    text: str = ""
    """With its indentation; a label has its colon."""
    comment: str = ""
    """With its mark."""
    place: Place | None = None
    """Where the compiler's source has it."""


def directives(*texts: str) -> list[Statement]:
    """Return a directive for each text."""
    return [Statement("directive", text) for text in texts]


def as_source(statements: Iterable[Statement], path: str, syntax: Syntax) -> Source:
    """Return the tokens of some statements, with the listing that messages and the output use."""
    lines, bare, tokens, at = [], [], [], 0
    for number, (kind, text, comment, _) in enumerate(statements, 1):
        line = f"{text}  {comment}" if text and comment else text or comment
        if code := text.lstrip():
            tokens.append(Token(at + len(text) - len(code), at + len(text), kind, code, number))
        at += len(line)
        if comment and (syntax.all_comments or "vliwsched:" in comment):
            tokens.append(Token(at - len(comment), at, "comment", comment, number))
        at += 1
        lines.append(line)
        bare.append(text.ljust(len(line)))
    return Source(path, "\n".join([*lines, ""]), tokens, "\n".join([*bare, ""]))
