"""Cut a file into labels, directives, comments, packets, and stretches to leave alone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final, Literal, NamedTuple

from vliwsched.support.errors import InputError, position

_HIDDEN = re.compile(
    r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'|^[ \t]*\#[^\n]*""",
    re.DOTALL | re.MULTILINE,
)
_REGISTER_PAIR = r"(?:[rcvpgsm]|cs)\d+[ \t]*:[ \t]*\d|lr:fp|lc\d:sa\d"
_STATEMENT = re.compile(
    rf"""(?=[^\s;])(?:(?P<open>\{{)
      | (?P<close>\}}(?:[ \t]*:[ \t]*\w+)*)
      | (?!(?i:{_REGISTER_PAIR}))(?P<label>(?:[\w.$]+|"_*")[ \t]*:)
      | (?P<directive>\.[^;\n]*)
      | (?P<instruction>[^;\n{{}}]+))""",
    re.VERBOSE,
)
_PRAGMA = re.compile(r"vliwsched:[ \t]*(off|on)\b")
_FENCES: Final = {
    "//# InlineAsm Start": ("inline assembly", 1), "//# InlineAsm End": ("inline assembly", -1),
    "#APP": ("inline assembly", 1), "#NO_APP": ("inline assembly", -1),
}  # fmt: skip
_OFF: Final = "vliwsched: off"
_CLOSERS: Final = (".endm", ".endmacro", ".endr", ".endif")
_OPENERS: Final = (".macro", ".rept", ".rep", ".irp", ".irpc")


class Token(NamedTuple):
    """A statement or a comment."""

    start: int
    end: int
    kind: str
    """open, close, label, directive, instruction or comment."""
    text: str
    """In a statement, comments are spaces and the characters of strings are underscores."""
    line: int


@dataclass(slots=True)
class Stretch:
    """A packet, or text that must stay as it is."""

    kind: Literal["packet", "verbatim"]
    tokens: list[Token]
    reason: str = ""
    unwind: list[Token] = field(default_factory=list)
    """The call-frame directives among its tokens that describe an `allocframe`."""
    frame_line: int = 0
    """The line of that `allocframe`."""


def scan(text: str, path: str) -> list[Token | Stretch]:
    """Return the pieces of a file in order. Raises `InputError` if its braces do not match."""
    pieces: list[Token | Stretch] = []
    bare: Stretch | None = None
    for piece in _pieces(text, path):
        if isinstance(piece, Stretch):
            bare = piece if piece.tokens[0].kind == "instruction" else None
        elif bare and piece.kind == "comment" and piece.line == bare.tokens[0].line:
            bare.tokens.append(piece)  # the comment on an instruction without braces
            continue
        else:
            bare = None
        pieces.append(piece)
    return pieces


def _pieces(text: str, path: str) -> Iterator[Token | Stretch]:
    held: list[Token] = []
    reason = ""
    nesting = _Nesting(text, path)
    for token in _tokens(text):
        begins = nesting.follow(token)
        reason = reason or begins
        if nesting.packet or nesting.regions or nesting.fences:
            held.append(token)
        elif held or token.kind == "instruction":
            yield Stretch("verbatim" if reason else "packet", [*held, token], reason)
            held, reason = [], ""
        else:
            yield token
    if nesting.packet and not nesting.regions:
        raise nesting.error("this packet has no '}'; the file may be truncated", nesting.packet)
    if held:
        yield Stretch("verbatim", held, reason)


class _Nesting:
    """The packet, the assembler's regions and the fenced regions that are open."""

    def __init__(self, text: str, path: str) -> None:
        self.text, self.path = text, path
        self.packet: Token | None = None
        self.regions: list[tuple[str, Token | None]] = []
        """Each with the packet that was open where it began."""
        self.fences: set[str] = set()

    def follow(self, token: Token) -> str:
        """Pass a token. If text to leave alone begins with it, say why."""
        if token.kind == "comment":
            return _follow_fences(token.text, self.fences)
        if token.kind == "directive":
            return self._directive(token)
        if token.kind in ("open", "close"):
            if not self.regions and (token.kind == "open") == (self.packet is not None):
                cause = (
                    "this packet begins inside another" if self.packet else "this '}' has no '{'"
                )
                raise self.error(cause, token)
            self.packet = token if token.kind == "open" else None
        return ""

    def _directive(self, token: Token) -> str:
        name = token.text.split(None, 1)[0].lower()
        if name in _OPENERS or name.startswith(".if"):
            self.regions.append((name, self.packet))
            return f"a {name} region"
        if name in _CLOSERS and self.regions:
            opener, packet = self.regions.pop()
            if opener == ".macro" and self.packet != packet:
                raise self.error(
                    "this macro leaves a packet open, so packets cannot be told", token
                )
        return ""

    def error(self, cause: str, token: Token) -> InputError:
        return InputError(cause, self.path, *position(self.text, token.start))


def _follow_fences(comment: str, fences: set[str]) -> str:
    """Open or close a fenced region; return the reason of one that begins."""
    reason, step = _FENCES.get(comment.rstrip(), ("", 0))
    if "vliwsched:" in comment and (found := _PRAGMA.search(comment)):
        reason, step = _OFF, 1 if found[1] == "off" else -1
    if step < 0:
        fences.discard(reason)
    elif step:
        fences.add(reason)
        return reason
    return ""


def _tokens(text: str) -> Iterator[Token]:
    spans: list[tuple[int, int, str, str]] = []

    def hide(found: re.Match[str]) -> str:
        hidden = found[0]
        if hidden[0] in "\"'":
            return hidden[0] + "_" * (len(hidden) - 2) + hidden[0]
        comment = hidden.lstrip()
        spans.append((found.end() - len(comment), found.end(), "comment", comment))
        return " " * len(hidden)

    for found in _STATEMENT.finditer(_HIDDEN.sub(hide, text)):
        statement, start = found[0].rstrip(), found.start()
        spans.append((start, start + len(statement), found.lastgroup or "", statement))
    spans.sort()
    line, counted = 1, 0
    for start, end, kind, words in spans:
        line += text.count("\n", counted, start)
        counted = start
        yield Token(start, end, kind, words, line)
