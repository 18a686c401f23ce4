"""Read a file of problems, and give each fault its line and column.

The standard decoder is fast but forgets where values were. So a fault is found first, as a path of
keys and indices, and only then is the text walked to find its place.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from vliwsched.problems.statement import Place, Statement, StatementError, check
from vliwsched.support.errors import InputError, position
from vliwsched.support.files import display_name, read_text

MAX_DEPTH = 100
MAX_DIGITS = 100

_SPACE = re.compile(r"[ \t\n\r]*")
_CUT_TOKEN = re.compile(r'("(?:[^"\\\n]|\\.)*+\\?|[\w.+-]*+)\s*')
_TOKEN = re.compile(r'("(?:[^"\\]|\\.)*+")(\s*:)?|[][{},]|[^][{},\s]+')


class _UnreadableError(Exception):
    """The decoder met something that JSON's grammar allows and we do not."""


def read_problems(path: str) -> list[Statement]:
    """Return the problems of a file: JSON objects, one after another."""
    text = read_text(path)
    name = display_name(path)

    decoder = json.JSONDecoder(object_pairs_hook=_without_duplicates)
    statements = []
    offset = _skip_space(text, 0)
    while offset < len(text):
        try:
            data, end = decoder.raw_decode(text, offset)
            statements.append(check(data))
        except json.JSONDecodeError as error:
            cause, at = _syntax_fault(text, offset, error, path.endswith(".jsonl"))
            raise InputError(cause, name, *position(text, at)) from None
        except (_UnreadableError, RecursionError, ValueError):
            cause, at = _unreadable_part(text, offset)
            raise InputError(cause, name, *position(text, at)) from None
        except StatementError as error:
            at = _find(text, offset, error.place, error.in_key)
            raise InputError(error.cause, name, *position(text, at)) from None
        offset = _skip_space(text, end)
    if not statements:
        raise InputError("the file holds no problem", name)
    return statements


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _UnreadableError
    return members


def _skip_space(text: str, offset: int) -> int:
    found = _SPACE.match(text, offset)
    return found.end() if found else offset


def _syntax_fault(
    text: str, offset: int, error: json.JSONDecodeError, by_lines: bool
) -> tuple[str, int]:
    line_end = text.find("\n", offset)
    next_begins = by_lines and line_end >= 0 and text.startswith("{", line_end + 1)
    if next_begins and (error.pos >= line_end or _CUT_TOKEN.fullmatch(text, error.pos, line_end)):
        return "the line ends in the middle of a problem", line_end
    if error.pos > offset and _CUT_TOKEN.fullmatch(text, error.pos):
        return "the file ends in the middle of a problem", len(text.rstrip())
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"not valid JSON: {cause[0].lower()}{cause[1:]}", error.pos


def _walk(text: str, offset: int) -> Iterator[tuple[list[str | int], bool, re.Match[str]]]:
    """Yield the path to each key and value from `offset` on, whether it is a key, and its token."""
    path: list[str | int] = []
    for token in _TOKEN.finditer(text, offset):
        if token[2]:
            path[-1] = json.loads(token[1])
            yield path, True, token
        elif token[0] in ("]", "}"):
            path.pop()
        elif token[0] != ",":
            yield path, False, token
            if token[0] in ("[", "{"):
                path.append(0 if token[0] == "[" else "")
        elif isinstance(path[-1], int):
            path[-1] += 1
        if not path:
            return


def _find(text: str, offset: int, place: Place, in_key: bool) -> int:
    if not place:
        return offset
    wanted = list(place)
    tokens = _walk(text, offset)
    return next((t.start() for path, key, t in tokens if key == in_key and path == wanted), offset)


def _unreadable_part(text: str, offset: int) -> tuple[str, int]:
    keys: set[Place] = set()
    for path, is_key, token in _walk(text, offset):
        if len(path) > MAX_DEPTH:
            return f"values are nested more than {MAX_DEPTH} deep", token.start()
        if is_key and tuple(path) in keys:
            return f"the key {path[-1]!r} appears twice", token.start()
        if is_key:
            keys.add(tuple(path))
        elif len(token[0]) > MAX_DIGITS and not token[1]:
            return f"a number has more than {MAX_DIGITS} digits", token.start()
    return "not valid JSON", offset
