"""Cut a text into labels, directives, instructions, bundle marks and comments."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Final, NamedTuple

from vliwsched.program.source import Source, Token
from vliwsched.support.errors import InputError

SYMBOL: Final = r"(?:[A-Za-z_.$?]|[^\x00-\x7f])(?:[\w.$?]|[^\x00-\x7f])*"
STRING: Final = r""""(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)'"""

_IN_STRING, _IN_REGION = "\1", "\2"
_LABEL = rf'(?:(?:[\w.$?@]++|[^\x00-\x7f])++|"{_IN_STRING}*")'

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
    """A pattern for what ends a label."""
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
        re.compile(hidden, re.MULTILINE),
        re.compile(rf"(?:\s|{separator})*+(?:{'|'.join(kinds)}|\Z)"),
        re.compile(rf"{separator}|\n|\Z"),
        re.compile(rf"(?:[^\S\n]|{separator})*+(?:\n|\Z)"),
    )


def tokenise(source: Source, syntax: Syntax, spans: Sequence[Span] = ()) -> Source:
    """Fill in the tokens of ``source``. Raises `InputError` for a comment that never ends."""
    text, patterns = source.text, _patterns(syntax)
    comments: list[tuple[int, int, str]] = []
    parts: list[str] = []
    done, every = 0, syntax.all_comments
    for start, end, _ in (*spans, (len(text), len(text), "")):
        for found in patterns.hidden.finditer(text, done, start):
            first, last = found.span()
            hidden, kind = found[0], found.lastgroup
            if kind is None:
                mask = " " * (last - first)
                if every or "vliwsched:" in hidden or "APP" in hidden or "InlineAsm" in hidden:
                    comment = hidden.lstrip()
                    comments.append((last - len(comment), last, comment))
            elif kind == "string":
                mask = hidden[0] + _IN_STRING * (last - first - 1)
                mask = mask[:-1] + hidden[0] if hidden[-1] == hidden[0] else mask
            else:
                at = source.line(text.count("\n", 0, first) + 1)
                cause = "this comment never ends: it is not closed"
                if kind == "control":
                    cause = f"the byte 0x{ord(hidden):02x} may stand only in a comment or a string"
                raise source.error(cause, Token(first, last, "", "", at))
            parts += text[done:first], mask
            done = last
        parts += text[done:start], _IN_REGION * (end - start)
        done = end
    source.bare = bare = "".join(parts)
    kinds = {start: kind for start, _, kind in spans}
    tokens: list[Token] = []
    line, counted, count, make = 1, 0, text.count, tuple.__new__
    for found in patterns.statement.finditer(bare):
        if kind := found.lastgroup:
            start, code = found.start(kind), found[kind].rstrip()
            end = start + len(code)
            if kind == "span":
                kind, code = kinds.get(start, "region"), text[start:end]
            elif _IN_STRING in code:
                pairs = zip(code, text[start:end], strict=True)
                code = "".join([real if seen == _IN_STRING else seen for seen, real in pairs])
            line += count("\n", counted, start)
            counted = start
            tokens.append(make(Token, (start, end, kind, code, line)))
    line, counted = 1, 0
    for start, end, code in comments:
        line += count("\n", counted, start)
        counted = start
        tokens.append(make(Token, (start, end, "comment", code, line)))
    if comments:
        tokens.sort(key=itemgetter(0))
    if source.origins:
        tokens = [make(Token, (*token[:-1], source.line(token.line))) for token in tokens]
    source.tokens = tokens
    return source


def statement_end(source: Source, syntax: Syntax, offset: int) -> int:
    """Return where the next separator or line break is, whatever bundle marks come first."""
    found = _patterns(syntax).statement_end.search(source.bare, offset)
    assert found is not None
    return found.start()


def line_end_finder(source: Source, syntax: Syntax) -> Callable[[int], int]:
    """Return a function that steps over the rest of a line, if only comments are in it."""
    match, bare = _patterns(syntax).line_end.match, source.bare

    def line_end(offset: int) -> int:
        if bare[offset : offset + 1] == "\n":
            return offset + 1
        return found.end() if (found := match(bare, offset)) else offset

    return line_end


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
