"""Lay out the data directives of a GNU-style file."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Sequence

from vliwsched.asm import comments, directives, expressions
from vliwsched.asm.lexer import Syntax
from vliwsched.asm.sections import WIDTHS, Sections
from vliwsched.asm.symbols import Symbols, follow_region
from vliwsched.program.data import MAX_DATA_BYTES, Contents, Datum
from vliwsched.program.model import Program
from vliwsched.program.source import Token
from vliwsched.semantics.linear import Linear, signed

_STRING = re.compile(r'\s*"((?:[^"\\]|\\.)*)"\s*(?:,|$)')
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|(.))")
_LETTERS = dict(zip(b"abfnrtv", b"\a\b\f\n\r\t\v", strict=True))
_COMMA = re.compile(r"(?<!'),|,(?!')")
_HERE = re.compile(r"(?<![\w.$'])\.(?![\w.$])")
_START_UP = (".ctors", ".dtors", ".preinit_array")


def string_bytes(text: str, end: bytes) -> bytes:
    """Return the bytes of strings in quotes, with ``end`` after each. Raises ValueError."""
    content, offset = b"", 0
    while offset < len(text) or not offset:
        found = _STRING.match(text, offset)
        if not found:
            raise ValueError("expected a string in double quotes")
        content += _ESCAPE.sub(_unescape, found[1].encode("utf-8", "surrogateescape")) + end
        offset = found.end()
    return content


def _unescape(found: re.Match[bytes]) -> bytes:
    if found[3]:
        return bytes([_LETTERS.get(found[3][0], found[3][0])])
    return bytes([(int(found[1], 8) if found[1] else int(found[2], 16)) & 0xFF])


def read_contents(program: Program, syntax: Syntax, big_endian: bool) -> Contents:
    """Return what a file lays out, but for its debug sections. Raises `InputError`."""
    return _Layout(program, syntax, big_endian).run()


class _Layout:
    def __init__(self, program: Program, syntax: Syntax, big_endian: bool) -> None:
        assert program.source is not None
        self.source, self.big_endian = program.source, big_endian
        self.symbols, self.sections = Symbols(self.source, syntax), Sections()
        self.code = {name for f in program.functions for b in f.blocks for name in b.labels}
        self.data: list[Datum] = []
        self.constants: dict[str, int] = {}
        self.aliases: dict[str, Linear] = {}
        self.exported = set(self.symbols.exported)
        self.weak: set[str] = set()
        self.local: set[str] = set()
        self.line = 0

    def run(self) -> Contents:
        for token in self.source.tokens:
            self.line, section = token.line, self.sections.current
            if token.kind == "directive":
                try:
                    self.directive(token)
                except (ValueError, OverflowError) as error:
                    raise self.source.error(str(error), token) from None
            elif token.kind == "region":
                region = self.source.regions[token.start]
                words = (directives.split(line)[0] for line in region.code.split("\n") if line)
                if not (region.holds_code or all(map(directives.lays_out_nothing, words))):
                    self.data.append(Datum("unknown", self.line, region.reason))
                follow_region(self.sections, region, token.start)
            elif token.kind == "label" and (name := self.symbols.label(token)) not in self.code:
                self.data.append(Datum("label", self.line, name))
            if self.sections.current != section:
                self.data.append(Datum("section", self.line, " ".join(self.sections.current)))
        options = {key: text for key, (text, _) in comments.file_options(self.source).items()}
        exported = self.exported - self.local
        return Contents(self.data, exported, self.weak, self.aliases, self.big_endian, options)

    def directive(self, token: Token) -> None:
        name, rest = directives.split(token.text)
        if name in directives.SECTIONS:
            self.sections.follow(name, rest)
            return
        if self.sections.current.is_debug:
            return
        if name not in directives.STRINGS:
            rest = self.symbols.resolved(rest, token.start)
        parts = [part.strip() for part in _COMMA.split(rest)] if rest else []
        if name in (".weak", ".local"):
            (self.weak if name == ".weak" else self.local).update(parts)
        elif name in directives.ASSIGNMENTS:
            self.assign(*directives.assignment(rest))
        elif name in (".comm", ".lcomm") and len(parts) > 1:
            self.exported.update(parts[:1] if name == ".comm" else ())
            align = max(1, self.count(parts[2])) if len(parts) > 2 else 8
            self.data.append(Datum("common", self.line, parts[0], align, self.count(parts[1])))
        elif name in (".align", ".p2align", ".balign") and parts:
            count = self.count(parts[0])
            size = max(1, count) if name == ".balign" or count > 15 else 1 << count
            self.data.append(Datum("align", self.line, "", size))
        elif not directives.lays_out_nothing(name):
            if self.sections.current.name.startswith(_START_UP):
                raise ValueError("this section's functions are not run; list them in .init_array")
            for datum in self.values(name, rest, parts):
                self.data.append(datum)

    def assign(self, name: str, text: str) -> None:
        value = self.value(text) if text else None
        self.constants.pop(name, None)
        if value:
            self.aliases.setdefault(name, Linear(symbols=value[0], constant=signed(value[1])))
            self.constants.update({} if value.symbols else {name: value.number})

    def values(self, name: str, rest: str, parts: Sequence[str]) -> Iterator[Datum]:
        if name in (".float", ".single", ".double"):
            layout = "<>"[self.big_endian] + "fd"[name == ".double"]
            yield from self.bytes(b"".join(struct.pack(layout, float(part)) for part in parts))
        elif name in (".ascii", ".asciz", ".string"):
            yield from self.bytes(string_bytes(rest, b"" if name == ".ascii" else b"\0"))
        elif name in WIDTHS:
            for part in parts:
                yield from self.item(part, WIDTHS[name], 1)
        elif name in (".zero", ".space", ".skip") and parts:
            yield from self.item(parts[1] if parts[1:] else "0", 1, self.count(parts[0]))
        elif name == ".fill" and parts and (size := self.count([*parts, "1"][1])) in (1, 2, 4):
            yield from self.item(parts[2] if parts[2:] else "0", size, self.count(parts[0]))
        else:
            yield Datum("unknown", self.line, name)

    def bytes(self, content: bytes) -> list[Datum]:
        return [Datum("value", self.line, value=Linear((), (), byte)) for byte in content]

    def item(self, text: str, size: int, times: int) -> list[Datum]:
        if (value := self.value(text)) is None:
            return [Datum("unknown", self.line, f"the expression '{text}'")]
        words = [Linear((), value.symbols, signed(value.number))]
        if size == 8:
            words.append(Linear(constant=0 if value.symbols else value.number >> 32))
        ordered = words[::-1] if self.big_endian else words
        return [Datum("value", self.line, "", min(size, 4), times, word) for word in ordered]

    def value(self, text: str) -> expressions.Value | None:
        """The location counter becomes a label that no file can have."""
        if _HERE.search(text):
            self.data.append(Datum("label", self.line, here := f".L$here${len(self.data)}"))
            text = _HERE.sub(here, text)
        return expressions.evaluate(text, self.constants)

    def count(self, text: str) -> int:
        number = expressions.number(text, self.constants)
        if number is None or not 0 <= number <= MAX_DATA_BYTES:
            raise ValueError(f"'{text}' must be a number from 0 to {MAX_DATA_BYTES}")
        return number
