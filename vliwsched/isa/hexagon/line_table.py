"""Keep the user's lines in the line table that llvm-mc makes with ``-g``.

The writer keeps a `.loc` with its instruction, so each instruction gets one before scheduling.
Afterwards they become the C preprocessor's line markers, because at a `.loc` the assembler stops
making debug information of its own, and a line table without a compilation unit is never found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_NOT_CODE = re.compile(
    r"""'\\?"'|"(?:[^"\\\n]|\\.)*+"|/\*(?s:.*?)\*/|//.*"""
    r"|^[ \t]*#(?:[ \t]*define\b(?:.*\\\n)*)?.*",
    re.MULTILINE,
)
_MARKER = re.compile(r'# (\d{1,9}) ("(?:[^"\\]|\\.)*")')
_STATEMENT = re.compile(r"(?:^|[;{}])\s*+(?:[\w.$]++\s*:(?!\d|n?t\b)\s*+)*+([A-Za-z_.][\w.]*)")
_LOCATION = re.compile(r"\.loc (\d+) (\d+);?")
_OPENS = (".macro", ".rept", ".rep", ".irp", ".irpc")
_CLOSES = (".endm", ".endmacro", ".endr")


class _Line(NamedTuple):
    text: str
    code: str
    """The text with blanks for its strings and comments."""
    instruction: int | None
    """Where the first statement that may give instructions starts. What a macro, a repetition or
    an included file gives has the line of its use, as it has in the assembler."""
    is_free: bool
    """It starts outside any comment, macro or repetition."""


def pin_lines(text: str, name: str) -> tuple[str, list[str]]:
    """Give each instruction a `.loc` on its own line; also return the quoted names of the files."""
    own = '"' + re.sub(r'["\\]', r"\\\g<0>", name) + '"'
    first = _MARKER.match(text)
    files = {first[2] if first else own: 1}
    file, number, lines = 1, 1, []
    for line in _lines(text):
        at = line.instruction
        pinned = (
            line.text if at is None else f"{line.text[:at]}.loc {file} {number};{line.text[at:]}"
        )
        lines.append(pinned)
        number += 1
        if line.is_free and (marker := _MARKER.match(line.text)):
            file, number = files.setdefault(marker[2], len(files) + 1), int(marker[1])
    return "\n".join(lines), list(files)


def restore_lines(scheduled: str, files: list[str]) -> str:
    """Turn each `.loc` into line markers. A packet's stand before it, one for each instruction."""
    current = f"# 1 {files[0]}"
    lines, pending, opening = [current], list[str](), 0
    for line in _lines(scheduled):
        text, code = line.text, line.code.strip()
        found = list(_LOCATION.finditer(line.code))
        for location in reversed(found):
            text = text[: location.start()] + text[location.end() :]
        markers = [f"# {location[2]} {files[int(location[1]) - 1]}" for location in found]
        pending = markers if markers and line.instruction is not None else pending + markers
        if line.is_free and (line.instruction is not None or "{" in code or "}" in code):
            if pending and code != "{":
                current, pending = (pending[-1], []) if "}" in code else (pending[0], pending[1:])
            if opening:  # A lone brace gets a row too; it has the line of what follows it.
                lines[opening] = current
            opening = len(lines) if code == "{" else 0
            lines.append(current)
        if not (line.is_free and _MARKER.match(text)):
            lines.append(text)
    return "\n".join(lines)


def _lines(text: str) -> Iterator[_Line]:
    def blank(found: re.Match[str]) -> str:
        return "\0".join(" " * len(part) for part in found[0].split("\n"))

    masked = _NOT_CODE.sub(blank, text.replace("\0", " "))
    depth, offset = 0, 0
    for line in text.split("\n"):
        code = masked[offset : offset + len(line)]
        is_free = not depth and (not offset or masked[offset - 1] == "\n")
        instruction = None
        for statement in _STATEMENT.finditer(code):
            word = statement[1].lower()
            gives_code = word[0] != "." or word in _OPENS[1:] or word == ".include"
            if gives_code and not depth and instruction is None:
                instruction = statement.start(1)
            depth = max(0, depth + (word in _OPENS) - (word in _CLOSES))
        yield _Line(line, code, instruction, is_free)
        offset += len(line) + 1
