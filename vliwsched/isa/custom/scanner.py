"""Cut a text into labels, directives, instructions and bundles, and keep where each stands."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Literal, NamedTuple, NoReturn

from vliwsched.isa.custom.model import InstructionSet
from vliwsched.support.errors import InputError, position

Kind = Literal[
    "label", "directive", "instruction", "open", "close", "join", "switch", "region", "bundle"
]

SWITCHES = {
    "vliwsched:off": ("vliwsched: off", True),
    "vliwsched:on": ("vliwsched: off", False),
    "APP": ("inline assembly", True),
    "NO_APP": ("inline assembly", False),
    "InlineAsmStart": ("inline assembly", True),
    "InlineAsmEnd": ("inline assembly", False),
}
"""Comments, without their spaces, that start or end lines which stay as they are."""

_OPENS = re.compile(r"\.(?:macro|rept|irpc?|if\w*)|#if(?:n?def)?", re.IGNORECASE)
_CLOSES = re.compile(r"\.(?:endm|endmacro|endr|endif)|#endif", re.IGNORECASE)
_PREPROCESSOR = r"^[ \t]*#(?:{}|define|undef|include)\b(?:\\\n|[^\n])*"
_STRING = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^\\\n])'"""
_ASSIGNMENT = re.compile(r"[\w.$]+\s*=")
_FIRST_WORD = re.compile(r"#?[\w.$]*")


class Item(NamedTuple):
    """A piece of the text. Items tile it: each begins where the last one ends."""

    kind: Kind
    code: str
    """Without comments."""
    begin: int
    """Of the blank and comment lines before it."""
    start: int
    stop: int
    """The code is from `start` up to here."""
    end: int
    """After its comment and line break, if it is the last on its line."""
    inner: tuple[Item, ...] = ()
    """What a bundle or a region holds."""

    @property
    def word(self) -> str:
        """Its first word, in lower case."""
        found = _FIRST_WORD.match(self.code)
        return found[0].lower() if found else ""


class Source:
    """A file's text, cut up."""

    def __init__(self, text: str, path: str, isa: InstructionSet) -> None:
        self.text, self.path, self._isa = text, path, isa
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self._whole: dict[int, tuple[Kind, str, int]] = {}
        self._code, self._bare = self._mask()
        self.items = list(self._bundles(self._regions(self._scan())))

    def line(self, item: Item) -> int:
        """The number of the line on which ``item`` starts."""
        return bisect_right(self._line_starts, item.start)

    def fail(self, item: Item, cause: str) -> NoReturn:
        """Refuse the file because of ``item``."""
        raise InputError(cause, self.path, *position(self.text, item.start))

    def above(self, item: Item) -> str:
        """The comments before ``item``, as whole lines."""
        text = self._comments(item.begin, item.start).rstrip(" \t")
        return text if not text or text.endswith("\n") else text + "\n"

    def beside(self, item: Item) -> str:
        """The comment after ``item``, with a line break."""
        return self._comments(item.stop, item.end).rstrip() + "\n"

    def as_lines(self, item: Item) -> str:
        """A label or a directive with its comments, as whole lines."""
        indent = "" if item.kind == "label" else "\t"
        return self.above(item) + indent + self.text[item.start : item.stop] + self.beside(item)

    def _comments(self, start: int, end: int) -> str:
        text, bare = self.text[start:end], self._bare[start:end]
        if not bare.strip():
            return text
        return "".join(char for char, seen in zip(text, bare, strict=True) if seen.isspace())

    def _mask(self) -> tuple[str, str]:
        """Return the text with comments blanked, and that with strings blanked too."""
        isa = self._isa
        comments = [rf"{re.escape(mark)}[^\n]*" for mark in isa.comments]
        if isa.block_comment:
            first, last = map(re.escape, isa.block_comment)
            comments.insert(0, rf"{first}(?s:.*?)(?:{last}|(?P<unclosed>\Z))")
        # With no #endif in the file, "#if" starts a comment.
        cpp = _PREPROCESSOR.format(
            "if|ifn?def|elif|else|endif" if "#endif" in self.text else "(?!)"
        )
        pattern = rf"(?P<cpp>{cpp})|(?P<string>{_STRING})|{'|'.join(comments) or '(?!)'}"
        marks = "".join((*isa.comments, *isa.block_comment))
        code: list[str] = []
        bare: list[str] = []
        done = 0
        for found in re.finditer(pattern, self.text, re.MULTILINE):
            start, end = found.span()
            if found.lastgroup == "unclosed":
                raise InputError("this comment never ends", self.path, *position(self.text, start))
            seen = blank = " " * (end - start)
            words = "".join(found[0].split()).strip(marks)
            if found["string"]:
                seen, blank = found[0], '"' * (end - start)
            elif found["cpp"] or words in SWITCHES:
                is_cpp = bool(found["cpp"])
                self._whole[start] = ("directive", found[0].strip(), end) if is_cpp else (
                    "switch", words, end
                )  # fmt: skip
                blank = "\0" + blank[1:]
            code += self.text[done:start], seen
            bare += self.text[done:start], blank
            done = end
        return "".join(code) + self.text[done:], "".join(bare) + self.text[done:]

    def _scan(self) -> Iterator[Item]:
        isa, bare = self._isa, self._bare
        delimiters: dict[str, Kind] = {}
        if isa.bundling:
            delimiters = {isa.bundling.open: "open", isa.bundling.close: "close"}
            delimiters[isa.bundling.join] = "join"
            delimiters.pop("", None)
        marks = "|".join(map(re.escape, sorted(delimiters, key=len, reverse=True))) or "(?!)"
        separator = f"(?!{marks}){re.escape(isa.separator)}" if isa.separator else "(?!)"
        token = re.compile(
            rf"(?:\s|{separator})*+(?:(?P<mark>{marks})|(?P<label>[\w.$@]+|\"+):|(?P<code>))"
        )
        statement_end = re.compile(rf"{marks}|{separator}|[\n\0]|\Z")
        line_end = re.compile(rf"(?:[^\S\n]|{separator})*+(?:\n|\Z)")
        assigns = not any(("=",) in form.tokens for form in isa.forms)
        begin = 0
        while (found := token.match(bare, begin)) and (
            start := found.start(found.lastgroup or 0)
        ) < len(bare):
            kind: Kind
            if start in self._whole:
                kind, code, stop = self._whole[start]
            elif found["mark"]:
                kind, code, stop = delimiters[found["mark"]], found["mark"], found.end()
            elif found["label"] and not self._is_register(start, found.end()):
                kind, code, stop = "label", self._code[start : found.end() - 1], found.end()
            else:
                limit = statement_end.search(bare, start + 1)
                assert limit is not None
                code = self._code[start : limit.start()].rstrip()
                stop = start + len(code)
                directive = code[0] == "." or (assigns and _ASSIGNMENT.match(code))
                kind = "directive" if directive else "instruction"
            rest = line_end.match(bare, stop)
            end = rest.end() if rest else stop
            yield Item(kind, code, begin, start, stop, end)
            begin = end

    def _is_register(self, start: int, end: int) -> bool:
        """Whether what looks like a label is the start of a pair, such as ``r1:0``."""
        pair = re.compile(r"[\w.$]*").match(self._bare, end)
        assert pair is not None
        return self._bare[start : pair.end()].lower() in self._isa.registers.parts

    def _regions(self, items: Iterator[Item]) -> Iterator[Item]:
        """Make one item of each `.macro`, `.rept` or `.if` and all up to its end."""
        for item in items:
            if item.kind != "directive" or not _OPENS.fullmatch(item.word):
                yield item
                continue
            inner, depth = [item], 1
            while depth:
                inner.append(next(items, None) or self.fail(item, f"this {item.word} never ends"))
                if inner[-1].kind == "directive":
                    word = inner[-1].word
                    depth += bool(_OPENS.fullmatch(word)) - bool(_CLOSES.fullmatch(word))
            yield _group("region", inner)

    def _bundles(self, items: Iterator[Item]) -> Iterator[Item]:
        """Make one item of each bundle. Without delimiters, each instruction is one."""
        bundling = self._isa.bundling
        inner: list[Item] = []
        for item in items:
            last = inner[-1] if inner else None
            if bundling and bundling.close:
                if not inner and item.kind == "instruction" and bundling.open:
                    if not self._starts_line(item) and self._follows(item, bundling.close):
                        self.fail(item, f"'{item.code}' after a bundle is not understood")
                    yield _group("bundle", [item])
                    continue
                inside = bool(inner) or item.kind in ("open", "instruction", "close")
                if item.kind == "close" and bundling.open and not inner:
                    self.fail(item, f"this '{item.code}' closes no bundle")
            else:
                inside = item.kind in ("instruction", "join")
                if last and "join" not in (last.kind, item.kind):
                    yield _group("bundle", inner)
                    inner = []
                elif item.kind == "join" and (last is None or last.kind == "join"):
                    self.fail(item, f"this '{item.code}' follows no instruction")
            if inner and item.kind in ("label", "switch", "region", "open"):
                self.fail(item, f"the bundle of line {self.line(inner[0])} must end before this")
            if not (inside or inner):
                yield item
                continue
            inner.append(item)
            if item.kind == "close":
                yield _group("bundle", inner)
                inner = []
        if inner and ((bundling and bundling.close) or inner[-1].kind == "join"):
            self.fail(inner[0], "this bundle never ends")
        if inner:
            yield _group("bundle", inner)

    def _starts_line(self, item: Item) -> bool:
        return item.begin == 0 or "\n" in self._bare[item.begin - 1 : item.start]

    def _follows(self, item: Item, mark: str) -> bool:
        return self._bare.endswith(mark, 0, item.begin)


def _group(kind: Kind, inner: list[Item]) -> Item:
    first, last = inner[0], inner[-1]
    return Item(kind, first.code, first.begin, first.start, last.stop, last.end, tuple(inner))
