"""Split VEX text into lines, tell code from comment, and find text that must stay as it is."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from vliwsched.support.errors import InputError, position

_QUOTED = r""""(?:[^"\\\n]|\\.)*"|'(?:\\.|[^\\'\n])'"""
_COMMENT = re.compile(rf"{_QUOTED}|(#.*|//.*|/\*(?s:.*?)(?:\*/|\Z))")
_MAYBE_VERBATIM = re.compile(r"[.#](?:if|macro|rept|irp|include)", re.IGNORECASE)
_OPENER = re.compile(r"\s*(?:[\w.?$]+:+\s*)?(\.(?:macro|rept|irpc?|if\w*))\b\s*([\w.?$]*)")
_CLOSER = re.compile(r"\s*\.end(?:m|macro|r|if)\b")
_CPP = re.compile(r"\s*#(?:(ifn?def\s+\w+\s*(?:$|/[*/])|if\s+[!(]*(?:defined|[A-Z_0-9]))|endif\b)")
_FIRST_WORD = re.compile(r"\s*(?:[\w.?$]+:+\s*)*(?:c\d+\s+)?([\w.?$]+|;;)?")


class Lines(NamedTuple):
    """A file's lines. One with a comment that spans line breaks counts as one."""

    raw: list[str]
    """As written, with the line break."""
    code: list[str]
    """With blanks for the comments inside, and without the one at the end."""
    numbers: range | list[int]


class Verbatim(NamedTuple):
    """Lines that the assembler expands or selects, and so that we cannot read."""

    stop: int
    reason: str
    holds_code: bool


def split_lines(text: str, path: str) -> Lines:
    """Split ``text``, which ends with a line break."""
    raw = [line + "\n" for line in text.split("\n")[:-1]]
    if "/*" not in text:
        code = [
            _COMMENT.sub(_blank, line).rstrip()
            if "/" in line or '"' in line or "'" in line
            else line.partition("#")[0].rstrip()
            for line in raw
        ]
        return Lines(raw, code, range(1, len(raw) + 1))
    for found in _COMMENT.finditer(text):
        if found[0].startswith("/*") and found.end() == len(text):
            raise InputError("the comment is not closed", path, *position(text, found.start()))
    raw, code, numbers = [], [], []
    offset, number = 0, 1
    for line in _COMMENT.sub(_blank, text).split("\n")[:-1]:
        raw.append(text[offset : offset + len(line) + 1])
        code.append(line.rstrip())
        numbers.append(number)
        offset += len(line) + 1
        number += raw[-1].count("\n")
    return Lines(raw, code, numbers)


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0]) if found[1] else found[0]


def comments_in(text: str) -> list[str]:
    """Return the comments of a piece of a line."""
    return [found[1] for found in _COMMENT.finditer(text) if found[1]]


def find_verbatim(text: str, lines: Lines, path: str, sequential: bool) -> dict[int, Verbatim]:
    """Return the stretches to leave as they are, by the index of their first line.

    Latencies are exposed, so no place near operations that we cannot see is known to be safe:
    a stretch that holds code grows to its whole procedure. It grows to the whole file if that is
    sequential, since a file cannot be partly bundled.
    """
    if not _MAYBE_VERBATIM.search(text):
        return {}
    regions = dict(_regions(lines, path))
    bounds = [0, len(lines.raw)]
    index = 0
    while index < len(lines.raw) and not sequential:
        word = lines.code[index].lower().split(None, 1)[:1]
        if index not in regions and word in ([".proc"], [".endp"]):
            bounds.append(index + (word == [".endp"]))
        index = regions[index].stop if index in regions else index + 1
    grown: dict[int, Verbatim] = {}
    for start, region in regions.items():
        if region.holds_code:
            first = max(bound for bound in bounds if bound <= start)
            stop = min(bound for bound in bounds if bound >= region.stop)
            reason = f"{region.reason} on line {lines.numbers[start]}"
            grown.setdefault(first, Verbatim(stop, reason, True))
    return regions | grown


def _regions(lines: Lines, path: str) -> Iterator[tuple[int, Verbatim]]:
    """Yield the outermost `.macro`, `.rept`, `.if` and `#if` regions, uses of macros, includes."""
    macros: set[str] = set()
    depth = start = 0
    opener = ""
    holds_code = in_code = False
    preprocessed = any(raw.lstrip().startswith("#endif") for raw in lines.raw)
    for index, code in enumerate(lines.code):
        code = code.lower()
        cpp = None if code or not preprocessed else _CPP.match(lines.raw[index])
        found = _OPENER.match(code)
        if found or (cpp and cpp[1]):
            if depth == 0:
                start, opener, holds_code = index, found[1] if found else "#if", False
            if found and found[1] == ".macro":
                macros.add(found[2])
            depth += 1
        elif depth and (cpp or _CLOSER.match(code)):
            depth -= 1
            if depth == 0:
                code_follows = holds_code and opener != ".macro"
                yield start, Verbatim(index + 1, f"a {opener} region", code_follows)
        elif (first := _FIRST_WORD.match(code)) and first[1]:
            if depth:
                holds_code = holds_code or first[1][0] != "." or first[1] in macros
            elif first[1] in macros:
                yield index, Verbatim(index + 1, f"the macro '{first[1]}'", True)
            elif first[1] == ".include":
                yield index, Verbatim(index + 1, "an .include", in_code)
            else:
                starts = first[1] == ".proc" or first[1][0] != "."
                in_code = first[1] != ".endp" and (in_code or starts)
    if depth:
        raise InputError(f"this {opener} is never closed", path, lines.numbers[start])
