"""Cut a text into labels, directives, instructions, bundle marks and comments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from sys import intern
from typing import Final, NamedTuple

from vliwsched.program.source import Source, Token, start_of
from vliwsched.support.errors import InputError
from vliwsched.support.patterns import lazy_pattern
from vliwsched.support.positions import LineNumber

SYMBOL: Final = r"(?:[A-Za-z_.$?]|[^\x00-\x7f])(?:[\w.$?]|[^\x00-\x7f])*"
STRING: Final = r""""(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)'"""

_IN_STRING: Final = "\1"
_IN_REGION: Final = "\2"
_LABEL = rf'(?:(?:[\w.$?@]++|[^\x00-\x7f])++|"{_IN_STRING}*")'

_LONG_LINE: Final = 256
"""A bound on the search for a line's end, which would be quadratic in a line of many statements."""
_NO_SPANS: Final[dict[int, str]] = {}

Span = tuple[int, int, str]
"""The start, the end and the kind of a token whose inside is not looked at."""


class Syntax(NamedTuple):
    """What a dialect adds to the GNU assembler's language."""

    comments: tuple[str, ...] = ()
    """Each starts a comment that ends with its line, as ``#`` does at a statement's start."""
    block_comment: tuple[str, ...] = ("/*", "*/")
    separator: str = ""
    open: str = ""
    close: str = ""
    join: str = ""
    """The marks of a bundle, if it has them."""
    bundle: str = "bundle"
    """What its users call one."""
    close_options: str = ""
    """A pattern for what follows `close` and belongs to it."""
    colon: str = ":"
    """A pattern for what ends a label, which holds a colon."""
    no_label: str = "(?!)"
    """A pattern for what starts an instruction and looks like a label, such as ``r1:0``."""
    short_directive: str = "(?!)"
    """A pattern for a directive that another follows with no separator."""
    assigns: bool = True
    """``name = value`` is an assignment, and no instruction."""
    opcode: str = r"[\w.]+(?=\s|$)"
    """A pattern for the start of an instruction, which holds no operand."""
    immediate: str = ""
    """The mark before each expression in an instruction, if there is one."""
    notes: frozenset[str] = frozenset()
    """The dialect's own directives that describe code, and neither lay out nor use anything."""
    all_comments: bool = False
    """Each comment is a token; otherwise only those that may speak to us are."""
    preprocessed: bool = False
    """The C preprocessor runs first, and takes its comments out."""
    instructions: str = ""
    """If given, a pattern for the opcodes; and then any other word in the first column is a label,
    and ``*`` there starts a comment."""


class _Patterns(NamedTuple):
    hidden: re.Pattern[str]
    suspect: re.Pattern[str]
    """A line without one of these characters hides nothing, unless it starts with ``#``."""
    statement: re.Pattern[str]
    statement_end: re.Pattern[str]
    line_end: re.Pattern[str]


@lru_cache(maxsize=32)
def _patterns(syntax: Syntax) -> _Patterns:
    marks = {kind: getattr(syntax, kind) for kind in ("open", "close", "join")}
    marks = dict(sorted(marks.items(), key=lambda entry: -len(entry[1])))
    any_mark = "|".join(re.escape(mark) for mark in marks.values() if mark) or "(?!)"
    separator = f"(?!{any_mark}){re.escape(syntax.separator)}" if syntax.separator else "(?!)"
    blocks = {syntax.block_comment, *[("/*", "*/")] * syntax.preprocessed}
    rest = r"(?:/\*(?s:.*?)\*/|//.*|.)*" if syntax.preprocessed else ".*"
    comments = [
        *(f"{re.escape(first)}(?s:.*?){re.escape(last)}" for first, last in sorted(blocks)),
        *["//.*"] * syntax.preprocessed,
        *(re.escape(mark) + rest for mark in syntax.comments),
    ]
    unclosed = "|".join(re.escape(first) for first, _ in sorted(blocks))
    after = f"|(?<={re.escape(syntax.separator)})" if syntax.separator else ""
    at_start = "(?!)" if "#" in syntax.comments else rf"(?:^{after})[ \t]*#{rest}"
    starts = "\"'" + "".join(mark[0] for mark in (*syntax.comments, *(b[0] for b in blocks)))
    if syntax.instructions:
        at_start, starts = rf"{at_start}|^\*{rest}", starts + "*"
    starts += _IN_STRING + _IN_REGION
    suspects = starts + syntax.separator[:1] * ("#" not in syntax.comments)
    starts += "" if "#" in syntax.comments else " \t#"
    hidden = (
        f"(?=[{re.escape(starts)}])"
        f"(?:(?P<string>{STRING})|{'|'.join(comments)}|{at_start}"
        f"|(?P<unclosed>{unclosed})|(?P<control>[{_IN_STRING}{_IN_REGION}]))"
    )
    stops = re.escape("".join(mark[:1] for mark in (*marks.values(), syntax.separator)))
    code = rf"(?:[^\n{_IN_REGION}{stops}]++|(?!{any_mark}|{separator})[^\n{_IN_REGION}])++"
    label = f"{_LABEL}{syntax.colon}"
    if syntax.instructions:
        assigned = r"[ \t]*=|[ \t]+\.(?i:set|equ|req|macro)\b"
        other = rf"\.|(?i:{syntax.instructions})(?![\w$?])"
        label += rf"|(?<![^\n])(?!{other})(?>{SYMBOL})(?!{assigned}|\S)"
    infix = "req|set|equ" if syntax.instructions else "req"
    kinds = [
        f"(?P<span>{_IN_REGION}+)",
        *(
            f"(?P<{kind}>{re.escape(mark)}{syntax.close_options * (kind == 'close')})"
            for kind, mark in marks.items()
            if mark
        ),
        f"(?!(?i:{syntax.no_label}))(?P<label>{label})",
        rf"(?P<directive>(?i:{syntax.short_directive})|(?=\."
        + rf"|{SYMBOL}[ \t]*=(?!=)" * syntax.assigns
        + rf"|{SYMBOL}[ \t]+\.(?i:{infix})\b){code})",
        f"(?P<instruction>{code})",
    ]
    return _Patterns(
        lazy_pattern(hidden, re.MULTILINE),
        re.compile(f"[{re.escape(suspects)}]"),
        re.compile(rf"(?:\s|{separator})*+(?:{'|'.join(kinds)}|\Z)"),
        lazy_pattern(rf"{separator}|\n|\Z"),
        lazy_pattern(rf"(?:[^\S\n]|{separator})*+(?:\n|\Z)"),
    )


class _Line:
    """The tokens of one line, with offsets from its start."""

    __slots__ = ("bare", "tokens")

    def __init__(self, bare: str, tokens: list[Token]) -> None:
        self.bare, self.tokens = bare, tokens


class Lexer:
    """Cuts each distinct line once. A file repeats many, and its schedule most of the file's."""

    def __init__(self, syntax: Syntax) -> None:
        patterns = _patterns(syntax)
        self.syntax = syntax
        self._hidden, self._statement = patterns.hidden, patterns.statement
        self._suspect = patterns.suspect.search
        self._every = syntax.all_comments
        self._opener = syntax.block_comment[0]
        self._marks = () if syntax.preprocessed else syntax.comments
        self._lines: dict[str, _Line] = {}
        self._signs = _signs(syntax)

    def tokenise(self, source: Source, spans: Sequence[Span] = ()) -> Source:
        """Fill in the tokens of ``source``. Raises `InputError` for a comment that never ends."""
        if spans or (self.syntax.preprocessed and "/*" in source.text) or not self._by_line(source):
            source.bare, source.tokens = self._scan(source, spans)
        for token in source.tokens if source.origins else ():
            token.line = source.line(token.line)
        return source

    def _by_line(self, source: Source) -> bool:
        """Returns False if a line cannot be read alone, as when a comment goes on after it."""
        known = self._lines
        tokens: list[Token] = []
        bare: list[str] = []
        at = count = 0
        for text in source.text.split("\n"):
            line = known.get(text)
            if line is None:
                try:
                    line = known[text] = self._line(text)
                except InputError:
                    return False
            count += 1  # noqa: SIM113 (compiled, this is a C integer)
            number: LineNumber = count
            for each in line.tokens:
                tokens.append(Token(at + each.start, at + each.end, each.kind, each.text, number))
            bare.append(line.bare)
            at += len(text) + 1
        source.bare, source.tokens = "\n".join(bare), tokens
        return True

    def _line(self, text: str) -> _Line:
        found = self._suspect(text)
        at: int = len(text) if found is None else found.start()
        code, comment = text[:at], text[at:]
        is_plain = not comment or (
            comment.startswith(self._marks) and not comment.startswith(self._opener)
        )
        if not is_plain or ("#" in code and code.lstrip().startswith("#")):
            bare, tokens = self._scan(Source("", text), ())
            return _Line(bare, tokens)
        line = self._lines.get(code) if comment else None
        if line is None:
            line = self._lines[code] = _Line(code, self._of_line(code))
        if not comment:
            return line
        tokens = line.tokens
        if self._every or _may_speak(comment):
            tokens = [*tokens, Token(at, len(text), "comment", comment, 1)]
        return _Line(code + " " * len(comment), tokens)

    def _of_line(self, code: str) -> list[Token]:
        """Most lines are one instruction or directive, which takes no pattern to see."""
        text = code.strip()
        if not text:
            return []
        if any(sign in text for sign in self._signs):
            return self._statements(code, code, _NO_SPANS)
        start = len(code) - len(code.lstrip())
        kind = "directive" if text.startswith(".") else "instruction"
        return [Token(start, start + len(text), kind, text, 1)]

    def _scan(self, source: Source, spans: Sequence[Span]) -> tuple[str, list[Token]]:
        """Return the bare text and the tokens of any text."""
        text = source.text
        comments: list[Token] = []
        parts: list[str] = []
        done = 0
        for start, end, _ in (*spans, (len(text), len(text), "")):
            for found in self._hidden.finditer(text, done, start):
                first, last = found.span()
                hidden, kind = found[0], found.lastgroup
                if kind is None:
                    mask = " " * (last - first)
                    if self._every or _may_speak(hidden):
                        comment = hidden.lstrip()
                        comments.append(Token(last - len(comment), last, "comment", comment, 1))
                elif kind == "string":
                    mask = hidden[0] + _IN_STRING * (last - first - 1)
                    mask = mask[:-1] + hidden[0] if hidden[-1] == hidden[0] else mask
                else:
                    at = source.line(text.count("\n", 0, first) + 1)
                    cause = "this comment never ends: it is not closed"
                    if kind == "control":
                        cause = (
                            f"the byte 0x{ord(hidden):02x} may stand only in a comment or a string"
                        )
                    raise source.error(cause, Token(first, last, "", "", at))
                parts += text[done:first], mask
                done = last
            parts += text[done:start], _IN_REGION * (end - start)
            done = end
        bare = "".join(parts)
        tokens = self._statements(text, bare, {start: kind for start, _, kind in spans})
        if comments:
            tokens = sorted(tokens + comments, key=start_of)
        line, counted = 1, 0
        for token in tokens:
            line += text.count("\n", counted, token.start)
            token.line, counted = line, token.start
        return bare, tokens

    def _statements(self, text: str, bare: str, spans: dict[int, str]) -> list[Token]:
        tokens: list[Token] = []
        done = 0
        while done < len(bare):
            found = self._statement.search(bare, done)
            assert found is not None
            kind = found.lastgroup
            if kind is None:
                break
            code: str = found[kind]
            done = found.end()
            start, code = done - len(code), code.rstrip()
            end = start + len(code)
            if kind == "span":
                kind, code = spans.get(start, "region"), text[start:end]
            elif _IN_STRING in code:
                code = _unmasked(code, text[start:end])
            tokens.append(Token(start, end, intern(kind), code, 1))
        return tokens


def _signs(syntax: Syntax) -> list[str]:
    """A line with none of these is one statement, and a directive only if it starts with a dot."""
    if syntax.instructions or syntax.short_directive != "(?!)":
        return [""]
    marks = syntax.open, syntax.close, syntax.join, syntax.separator
    return [":", ".r", ".R", *["="] * syntax.assigns, *[mark[0] for mark in marks if mark]]


def _may_speak(comment: str) -> bool:
    return "vliwsched:" in comment or "APP" in comment or "InlineAsm" in comment


def _unmasked(bare: str, text: str) -> str:
    """Return a statement with its strings, but without its comments."""
    if " " not in bare:  # so it holds no comment
        return text
    pairs = zip(bare, text, strict=True)
    return "".join([real if seen == _IN_STRING else seen for seen, real in pairs])


def tokenise(source: Source, syntax: Syntax, spans: Sequence[Span] = ()) -> Source:
    """`Lexer.tokenise`, for a text that is read once."""
    return Lexer(syntax).tokenise(source, spans)


def statement_end(source: Source, syntax: Syntax, offset: int) -> int:
    """Return where the next separator or line break is, whatever bundle marks come first."""
    found = _patterns(syntax).statement_end.search(source.bare, offset)
    assert found is not None
    return found.start()


class LineEnds:
    """Steps over the rest of a line, if only comments are in it."""

    def __init__(self, source: Source, syntax: Syntax) -> None:
        self._bare = source.bare
        self._pattern = _patterns(syntax).line_end

    def after(self, offset: int) -> int:
        """Return where the next line starts, or else ``offset``."""
        bare = self._bare
        end = bare.find("\n", offset, offset + _LONG_LINE)
        if end == offset or (end > 0 and not bare[offset:end].strip()):
            return end + 1
        return found.end() if (found := self._pattern.match(bare, offset)) else offset


def label_name(token: Token) -> str:
    """Return the symbol that a label defines."""
    return token.text.rstrip(":").rstrip().strip('"')


def statements(text: str, syntax: Syntax) -> Source:
    """Tokenise a piece of text, without its comments and the C preprocessor's lines."""
    text = text.replace(_IN_STRING, "?").replace(_IN_REGION, "?")
    source = Source("", re.sub(r"\\[ \t]*\n", " ", text) if syntax.preprocessed else text)
    try:
        tokenise(source, syntax)
    except InputError:  # a comment that only the rest of the file may close
        source.text += "".join(syntax.block_comment[1:]) + "*/"
        tokenise(source, syntax)
    source.tokens = [token for token in source.tokens if token.kind != "comment"]
    return source
