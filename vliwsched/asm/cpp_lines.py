"""The C preprocessor's logical lines, and how its conditionals nest."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from vliwsched.asm.cpp_macros import COMMENT, QUOTED, SPLICE
from vliwsched.asm.inputs import error_at, is_guard
from vliwsched.support.positions import Origin

_LINE = re.compile(rf"(?:[^\n\"'/\\]++|{QUOTED}|{COMMENT}|{SPLICE.pattern}|[^\n])*+\n?", re.DOTALL)
_DIRECTIVE = re.compile(
    r"(?:[ \t]|/\*.*?\*/)*+#([ \t]*)"
    r"(ifn?def|if|elif(?:n?def)?|else|endif|define|undef|include|error|pragma|warning|line)\b(.*)",
    re.DOTALL,
)
_WITHOUT_COMMENTS = re.compile(rf"({QUOTED})|{COMMENT}", re.DOTALL)
OPENERS: Final = ("if", "ifdef", "ifndef")
CONDITIONALS: Final = (*OPENERS, "elif", "elifdef", "elifndef", "else", "endif")


class Line(NamedTuple):
    """A logical line: backslashes and comments may join several."""

    start: int
    raw: str
    origin: Origin
    directive: str = ""
    rest: str = ""


def split_lines(text: str, path: str, parent: Origin | None, doubtful: bool) -> list[Line]:
    """Cut a file into logical lines; ``parent`` is the line that includes it."""
    # Without an end, "# if" starts a comment; so does "# define" where no preprocessor runs.
    conditionals = re.search(r"#[ \t]*endif", text) is not None
    lines, number = [], 1
    for found in _LINE.finditer(text):
        if raw := found[0]:
            line = Line(
                found.start(), raw, Origin(path, number, parent, "included here" * bool(parent))
            )
            if "#" in raw and (directive := _DIRECTIVE.match(SPLICE.sub("", raw))):
                gap, name, rest = directive.groups()
                if conditionals if name in CONDITIONALS else not (gap and doubtful):
                    rest = code_of(rest).strip()
                    line = line._replace(directive=name, rest=rest)
            lines.append(line)
            number += raw.count("\n")
    return lines


def arms_of(lines: list[Line], index: int) -> list[int]:
    """Return the indices of a conditional's own directives, from `#if` to `#endif`."""
    arms, nesting = [index], 0
    for at in range(index + 1, len(lines)):
        directive = lines[at].directive
        if directive in OPENERS:
            nesting += 1
        elif nesting:
            nesting -= directive == "endif"
        elif directive in CONDITIONALS:
            arms.append(at)
            if directive == "endif":
                return arms
    raise error_at(lines[index].origin, f"this #{lines[index].directive} is never closed")


def include_guard(lines: list[Line]) -> str | None:
    """Return the name that only serves to have a header read once."""
    places = [at for at, line in enumerate(lines) if line.directive]
    if len(places) < 3:
        return None
    test, definition = lines[places[0]], lines[places[1]]
    name, *value = definition.rest.split() or [""]
    asks = (
        test.rest == name
        if test.directive == "ifndef"
        else (test.directive == "if" and re.sub(r"[\s()]", "", test.rest) == f"!defined{name}")
    )
    if not asks or definition.directive != "define" or not is_guard(name, " ".join(value)):
        return None
    holds_more = any(code_of(line.raw).strip() for line in lines[places[1] + 1 : places[-1]])
    return name if holds_more and arms_of(lines, places[0]) == [places[0], places[-1]] else None


def gives_default(lines: list[Line]) -> str | None:
    """Return the name that an `#ifndef` leaves defined either way, with its "(" if it has one."""
    if lines[0].directive != "ifndef":
        return None
    test, definition, *others = (line for line in lines if line.directive)
    name = re.match(r"\w+\(?", definition.rest)
    if not name or definition.directive != "define" or name[0].removesuffix("(") != test.rest:
        return None
    return None if any(line.directive in ("undef", "include") for line in others) else name[0]


def ends_in_brackets(lines: list[Line]) -> bool:
    """Whether the lines end inside brackets, as in the middle of a macro's arguments."""
    text = _WITHOUT_COMMENTS.sub("", "".join(line.raw for line in lines[-200:]))
    return text.count("(") > text.count(")")


def code_of(text: str) -> str:
    """Return ``text`` with a blank for each comment."""
    return _WITHOUT_COMMENTS.sub(lambda found: found[1] or " ", text)


def without_c_comments(line: str, mark: str) -> str:
    """Return a line as the preprocessor leaves it, with its comments behind ``mark``."""
    comments = [found[0] for found in _WITHOUT_COMMENTS.finditer(line) if not found[1]]
    if not comments:
        return line
    texts = [text[2:].removesuffix("*/").strip() for text in comments] if mark else []
    notes = "\n".join(texts).replace("/*", "/ *").split("\n") if any(texts) else []
    code = code_of(line).rstrip()
    return (
        code
        + " " * bool(code and notes)
        + "\n".join(f"{mark} {note}".rstrip() for note in notes)
        + "\n"
    )
