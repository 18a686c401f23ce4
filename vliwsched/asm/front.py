"""From a file's text to its tokens: the C preprocessor, the assembler's macros, the lexer."""

from __future__ import annotations

import os
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from vliwsched.asm import directives
from vliwsched.asm.comments import FILE_OPTIONS, fence, pragma
from vliwsched.asm.lexer import SYMBOL, Lexer, Syntax, label_name, tokenise
from vliwsched.asm.reading import Reading
from vliwsched.program.model import Note
from vliwsched.program.source import Expansion, Region, Source, Token
from vliwsched.support.patterns import lazy_pattern
from vliwsched.support.positions import Origin

if TYPE_CHECKING:
    from vliwsched.asm.cpp import Preprocessor
    from vliwsched.asm.expand import Expander
    from vliwsched.asm.inputs import Inputs
    from vliwsched.asm.output import Marked

_FOR_CPP = re.compile(r"#(?:define[ \t]+[A-Za-z_]|include[ \t]*[\"<]|endif\b)")
_FOR_EXPANDER = re.compile(
    r"\.(?<!\w\.)(?:macro|rept?|irpc?|if[a-z]*|else|end(?:if|m|r)|exitm|include|req|asg|err|abort)",
    re.IGNORECASE,
)
_ASSIGNMENT = re.compile(rf"\.(?i:set|equ|equiv|eqv)[ \t]+({SYMBOL})[ \t]*,[ \t]*([^\s;#/]*)")
_INFIX = lazy_pattern(
    rf"(?:^|[;:])[ \t]*({SYMBOL})(?:[ \t]*=|[ \t]+\.(?i:set|equ)\b)[ \t]*([^\s;#/]*)", re.MULTILINE
)


class Read(NamedTuple):
    """What the front end made of a file."""

    source: Source
    syntax: Syntax
    """The dialect's, as it holds for `source`."""
    warnings: list[Note]
    reading: Reading
    open_names: Collection[str] = ()
    """The C preprocessor's names for numbers that the build may choose."""


def read_source(
    text: str, path: str, lexer: Lexer, reading: Reading, is_register: Callable[[str], bool]
) -> Read:
    """Expand and tokenise a file. Raises `InputError`."""
    syntax, suffix = lexer.syntax, os.path.splitext(path)[1]
    mentions_cpp = "#" in text and _FOR_CPP.search(text) is not None
    preprocess = reading.preprocess
    if preprocess is None and (
        suffix in (".S", ".sx") or (mentions_cpp and (suffix != ".s" or reading.is_build))
    ):
        preprocess = True
    if not (
        preprocess
        or (mentions_cpp and preprocess is None)
        or _needs_expansion(text, syntax, is_register)
    ):
        return Read(lexer.tokenise(Source(path, text)), syntax, [], reading)
    stages = _Stages(
        text, path, syntax, is_register, preprocess if preprocess or mentions_cpp else False
    )
    return stages.read(
        reading._replace(flat=reading.flat and bool(preprocess) and not reading.keep_macros)
    )


def _needs_expansion(text: str, syntax: Syntax, is_register: Callable[[str], bool]) -> bool:
    """Whether the text may hold a macro, a conditional, a variable or a name for a register."""
    if _FOR_EXPANDER.search(text):
        return True
    assigned = _ASSIGNMENT.findall(text) + (_INFIX.findall(text) if syntax.assigns else [])
    return len(dict(assigned)) < len(assigned) or any(is_register(value) for _, value in assigned)


class _Stages:
    """Runs the stages on one file. ``preprocess`` is None if the build may or may not."""

    def __init__(
        self,
        text: str,
        path: str,
        syntax: Syntax,
        is_register: Callable[[str], bool],
        preprocess: bool | None,
    ) -> None:
        self.text, self.path, self.is_register, self.preprocess = (
            text,
            path,
            is_register,
            preprocess,
        )
        self.syntax = syntax._replace(preprocessed=bool(preprocess))

    def read(self, reading: Reading) -> Read:
        cpp = self._preprocess(reading)
        if cpp and reading.flat and cpp.still_needed:
            read = self.read(reading._replace(flat=False))
            cause = "the output still needs the C preprocessor; name it .S, or give -I, -D and -U"
            return read._replace(warnings=[*read.warnings, Note(1, cause)])
        expander = self._expand(cpp, reading, ())
        if variables := [name for name, times in expander.equates.assigned.items() if times > 1]:
            expander = self._expand(cpp, reading, variables)
        warnings = [*(cpp.warnings if cpp else ()), *expander.warnings]
        if expander.counted and expander.doubter.ran_macros and not reading.keep_macros:
            read = self.read(reading._replace(keep_macros=True, flat=False))
            cause = (
                r"macros stay as they are: '\@' counts their uses, and some of those are not known"
            )
            return read._replace(warnings=[*read.warnings, Note(1, cause)])
        source = Source(self.path, expander.writer.out.text(), origins=expander.writer.out.origins)
        self._tokenise(source, expander.writer.out.marked)
        source.flat = reading.flat and cpp is not None and cpp.out.text() != self.text
        if not source.flat:
            source.expansions = list(self._expansions(source.text, cpp, expander))
            source.preamble = cpp.preamble() if cpp else ""
        if reading.keep_macros:
            source = self._as_written(source, expander.writer.out.marked)
        return Read(source, self.syntax, warnings, reading, cpp.open_names if cpp else ())

    def _inputs(self, reading: Reading) -> Inputs:
        from vliwsched.asm.inputs import Inputs

        return Inputs(self.path, reading.include_dirs, len(self.text))

    def _preprocess(self, reading: Reading) -> Preprocessor | None:
        if self.preprocess is False:
            return None
        from vliwsched.asm.cpp import Preprocessor

        cpp = Preprocessor(
            self._inputs(reading),
            reading,
            not self.preprocess,
            next(iter(self.syntax.comments), ""),
        )
        cpp.run(self.text, self.path)
        return cpp

    def _expand(
        self, cpp: Preprocessor | None, reading: Reading, variables: Iterable[str]
    ) -> Expander:
        from vliwsched.asm.expand import Expander
        from vliwsched.asm.text import Text

        if cpp:
            text = Text(
                cpp.out.text(),
                cpp.out.origins or [Origin(self.path, 1)],
                self.syntax,
                cpp.out.marked,
            )
        else:
            origins = [Origin(self.path, n + 1) for n in range(self.text.count("\n") + 1)]
            text = Text(self.text, origins, self.syntax)
        inputs = self._inputs(reading)
        expander = Expander(
            self.syntax, inputs, reading, self.is_register, frozenset(variables), text
        )
        for definition in (*reading.symbols, *(() if self.preprocess else reading.defines)):
            name, equals, value = definition.partition("=")
            expander.equates.assign(".set", name, value if equals else "1")
        for name in () if self.preprocess else reading.undefines:
            expander.equates.defined.setdefault(name, False)
        expander.run(cpp.open_names if cpp else frozenset())
        return expander

    def _tokenise(self, source: Source, marked: Iterable[Marked]) -> None:
        source.regions = {each.start: each.region for each in marked}
        spans = [(m.start, m.end, "region" if m.region.reason else "definition") for m in marked]
        tokenise(source, self.syntax, spans)

    def _expansions(
        self, expanded: str, cpp: Preprocessor | None, expander: Expander
    ) -> Iterator[Expansion]:
        """Find the lines at which the file and both stages' outputs are in step, and compare."""
        steps, bare = [(0, 0, 0)], expander.writer.top.source.bare
        marked = expander.writer.out.marked
        starts = [each.start for each in marked]
        for start, end, out in expander.writer.copied:
            for at in _line_starts(bare, start, end):
                place, written = out + at - start, cpp.steps.get(at) if cpp else at
                before = bisect_left(starts, place) - 1
                in_region = before >= 0 and place < marked[before].end
                is_line = at > steps[-1][1] and expanded[place - 1 : place] in "\n"
                if written is not None and is_line and not in_region:
                    steps.append((written, at, place))
        steps.append((len(self.text), len(bare), len(expanded)))
        groups: dict[int, list[int]] = {}
        tied = [(0, g) for g in (cpp.groups if cpp else ())] + [
            (1, g) for g in (*expander.groups, expander.counted)
        ]
        offsets = [[step[stage] for step in steps[:-1]] for stage in (0, 1)]
        for number, (stage, group) in enumerate(tied):
            for index in dict.fromkeys(bisect_right(offsets[stage], at) - 1 for at in group):
                groups.setdefault(index, []).append(number)
        for index, (first, second) in enumerate(pairwise(steps)):
            written_text = self.text[first[0] : second[0]]
            if written_text != expanded[first[2] : second[2]]:
                yield Expansion(first[2], second[2], written_text, tuple(groups.get(index, ())))

    def _as_written(self, expanded: Source, marked: list[Marked]) -> Source:
        """Return the file's own text, in which each expansion is a region."""
        from vliwsched.asm.output import Marked

        starts, mark_starts = [t.start for t in expanded.tokens], [m.start for m in marked]
        kept: list[Marked] = []
        inner: dict[int, list[Token]] = {}
        done = shift = 0
        for start, end, written, _ in (
            *expanded.expansions,
            Expansion(len(expanded.text), len(expanded.text), ""),
        ):
            for each in marked[bisect_left(mark_starts, done) : bisect_left(mark_starts, start)]:
                kept.append(Marked(each.start + shift, each.end + shift, each.region))
            if written.strip():
                tokens = expanded.tokens[bisect_left(starts, start) : bisect_left(starts, end)]
                first = start + shift + len(written) - len(written.lstrip())
                region, inner[first] = _kept(tokens, expanded.regions, self.syntax)
                kept.append(Marked(first, start + shift + len(written.rstrip()), region))
            done, shift = end, shift + len(written) - (end - start)
        source = Source(self.path, self.text)
        self._tokenise(source, kept)
        source.tokens = [
            each
            for token in source.tokens
            for each in (
                token,
                *(token.reading(t.kind, t.text) for t in inner.get(token.start, ())),
            )
        ]
        return source


def _line_starts(text: str, start: int, end: int) -> Iterator[int]:
    """Yield each offset from ``start`` to ``end`` that follows a line break."""
    at = max(0, start - 1)
    while at := text.find("\n", at, end) + 1:
        yield at


def _kept(
    tokens: list[Token], regions: dict[int, Region], syntax: Syntax
) -> tuple[Region, list[Token]]:
    """Return the region of a macro that stays as it is written.

    Labels and directives that never move can be read as usual, and are returned beside it.
    """
    reason = "a macro or a conditional, kept as it is written"
    unread = [regions[token.start] for token in tokens if token.kind == "region"]
    own = [
        each
        for token in tokens
        for each in (regions[token.start].tokens if token.start in regions else (token,))
        if each.kind != "comment"
    ]
    spoken = [
        t
        for t in tokens
        if t.kind == "comment" and (fence(t.text) or pragma(t.text)[0] in FILE_OPTIONS)
    ]
    if not unread and all(_stays(token, syntax) for token in own):
        return Region(reason, certain=True), own + spoken
    code = "\n".join([*(token.text for token in own), *(region.code for region in unread)])
    holds_code = any(token.kind not in ("label", "directive") for token in own)
    holds_code |= any(region.holds_code for region in unread)
    kinds = tuple(token.kind for token in own)
    unbounded = any(region.unbounded for region in unread)
    return Region(reason, tuple(own), code, holds_code, not unread, unbounded, kinds), spoken


def _stays(token: Token, syntax: Syntax) -> bool:
    if token.kind == "label":
        return not label_name(token).startswith(".L") and not label_name(token).isdigit()
    name = directives.split(token.text)[0] if token.kind == "directive" else ".loc"
    moves = name == ".loc" or (name.startswith(".cfi_") and name not in directives.FRAME_LIMITS)
    return not (moves or name in syntax.notes)
