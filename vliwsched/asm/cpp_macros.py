"""The C preprocessor's macros, as a compiler expands them in assembly.

There ``$`` is no letter, a ``#`` that no parameter follows stays, and ``##`` may join any tokens.
Rescanning follows Prosser's algorithm: each token knows the macros that it came out of.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from typing import Final, NamedTuple

from vliwsched.asm.inputs import Inputs, check_depth, error_at
from vliwsched.support.positions import Origin

QUOTED: Final = r""""(?:\\.|[^"\\\n])*+"?|'(?:\\.|[^'\\\n])*+'?"""
"""A quote that is not closed takes the rest of its line."""
SPLICE = re.compile(r"\\[ \t]*\n")
COMMENT: Final = r"//(?:\\[ \t]*\n|[^\n])*+|/\*.*?(?:\*/|\Z)"
NAME = re.compile(r"[A-Za-z_]\w*")

_LEXEME = (
    rf"{QUOTED}|[A-Za-z_]\w*|\.?\d(?:[eEpP][-+]|[\w.])*|##|<<|>>|\+\+|--|&&|\|\||[-+*&|^<>=!]=|\S"
)
_TOKEN = re.compile(rf"((?:\s|{COMMENT})*+)({_LEXEME}|\Z)", re.DOTALL)
_HEADER = re.compile(r"\s*([A-Za-z_]\w*)(?:\(([^)]*)\))?")
_PARAMETER = re.compile(r"([A-Za-z_]\w*)?\s*(\.\.\.)?")
_NOTHING: Final[frozenset[str]] = frozenset()


class Lexeme(NamedTuple):
    """One token of the preprocessor."""

    space: str
    """The blanks and comments before it."""
    text: str
    hidden: frozenset[str] = _NOTHING
    """The macros that it came out of, and that it cannot call again."""


class Macro(NamedTuple):
    """One `#define`."""

    name: str
    parameters: tuple[str, ...] | None
    variadic: bool
    body: tuple[Lexeme, ...]
    origin: Origin

    def pattern(self) -> str:
        """Return its body with parameters and joins spelt as in an assembler's macro."""
        names = self.parameters or ()
        text = "".join(
            t.space + (f"\\{t.text}\\()" if t.text in names else t.text) for t in self.body
        )
        return re.sub(r"\s*##\s*", "", text)


class UnsureError(Exception):
    """The text uses a macro that the build may define in more than one way."""


def lexemes(text: str) -> list[Lexeme]:
    """Cut a line up. The last token is empty, and holds the space after the others."""
    found = [Lexeme(space, word) for space, word in _TOKEN.findall(text)]
    return found[:-1] if len(found) > 1 and not found[-2].text else found


def spell(tokens: list[Lexeme]) -> str:
    """Return the text of tokens, with a blank between two that would otherwise merge."""
    parts, last = list[str](), Lexeme("", "")
    for token in tokens:
        space = token.space
        if not space and last.text and token.text and last.hidden is not token.hidden:
            joined = last.text + token.text
            space = " " * (last.text != "." and lexemes(joined)[0].text != last.text)
        parts += space, token.text
        last = token
    return "".join(parts)


def define(text: str, origin: Origin) -> Macro | None:
    """Read what follows `#define`; None if it is no definition."""
    if not (header := _HEADER.match(text)):
        return None
    names: list[str] = []
    variadic = False
    for word in header[2].split(",") if header[2] and header[2].strip() else ():
        found = _PARAMETER.fullmatch(word.strip())
        if not found or not found[0] or variadic:
            return None
        names.append(found[1] or "__VA_ARGS__")
        variadic = bool(found[2])
    body = [Lexeme(" " * bool(t.space), t.text) for t in lexemes(text[header.end() :])[:-1]]
    body[:1] = [Lexeme("", t.text) for t in body[:1]]
    return Macro(
        header[1], None if header[2] is None else tuple(names), variadic, tuple(body), origin
    )


class Expander:
    """Expands one line. ``lookup`` gives a name's macro, and may raise `UnsureError`."""

    def __init__(
        self,
        lookup: Callable[[str], Macro | None],
        inputs: Inputs,
        origin: Origin,
        unsure: Container[str],
    ) -> None:
        self._lookup, self._inputs, self._origin = lookup, inputs, origin
        self._unsure = unsure
        """Names that stay, though a preprocessor would replace them: they cannot be joined."""
        self.used: dict[str, Origin] = {}

    def expand(
        self,
        tokens: list[Lexeme],
        more: Callable[[bool], list[Lexeme]] | None = None,
        depth: int = 0,
    ) -> list[Lexeme]:
        """Return ``tokens`` with all macros replaced.

        ``more`` gives the next line when arguments go on there; if told True, only one that
        starts with a bracket.
        """
        check_depth(depth, self._origin)
        pending, done = tokens[::-1], []
        while pending:
            token = pending.pop()
            macro = None if token.text in token.hidden else self._lookup(token.text)
            if macro and macro.parameters is not None:
                if more and all(not t.text for t in pending[-1:]):
                    pending = more(True)[::-1] or pending
                macro = macro if pending and pending[-1].text == "(" else None
            if macro is None:
                done.append(token)
                continue
            self.used.setdefault(macro.name, macro.origin)
            arguments, hidden = dict[str, list[Lexeme]](), token.hidden
            if macro.parameters is not None:
                arguments, closing = self._arguments(macro, pending, more)
                hidden &= closing.hidden
            body = self._substitute(macro, arguments, hidden | {macro.name}, depth)
            if body:
                body[0] = body[0]._replace(space=token.space)
            elif pending:
                pending[-1] = Lexeme(
                    token.space + pending[-1].space, pending[-1].text, pending[-1].hidden | {""}
                )
            pending += reversed(body)
        return done

    def _require_sure(self, tokens: list[Lexeme]) -> None:
        for token in tokens:
            if token.text in self._unsure:
                raise UnsureError(token.text)

    def _arguments(
        self, macro: Macro, pending: list[Lexeme], more: Callable[[bool], list[Lexeme]] | None
    ) -> tuple[dict[str, list[Lexeme]], Lexeme]:
        names = macro.parameters or ()
        values: list[list[Lexeme]] = [[]]
        nesting = 0
        pending.pop()
        while True:
            if not pending or not pending[-1].text:
                pending[:] = more(False)[::-1] if more else []
                if not pending:
                    raise error_at(self._origin, f"the arguments of '{macro.name}' have no ')'")
                continue
            token = pending.pop()
            nesting += (token.text == "(") - (token.text == ")")
            if nesting < 0:
                break
            if (
                token.text == ","
                and not nesting
                and not (macro.variadic and len(values) == len(names))
            ):
                values.append([])
            else:
                values[-1].append(token._replace(space=" " * bool(token.space and values[-1])))
        self._inputs.spend(sum(map(len, values)), 0, self._origin)
        values += [[]] * (macro.variadic and len(values) < len(names))
        if len(values) != len(names) and (names or values != [[]]):
            cause = f"the macro '{macro.name}' takes {len(names)} arguments, not {len(values)}"
            raise error_at(self._origin, cause)
        return dict(zip(names, values, strict=False)), token

    def _substitute(
        self, macro: Macro, arguments: dict[str, list[Lexeme]], hidden: frozenset[str], depth: int
    ) -> list[Lexeme]:
        body, result = list(macro.body[::-1]), list[Lexeme]()
        expanded: dict[str, list[Lexeme]] = {}
        joins = False
        while body:
            token = body.pop()
            if token.text == "##" and result and body:
                joins = True
                continue
            part = [token]
            if token.text == "__VA_OPT__":
                raise UnsureError(token.text)
            if token.text == "#" and body and body[-1].text in arguments:
                self._require_sure(arguments[body[-1].text])
                part = [Lexeme("", _quoted(arguments[body.pop().text]))]
            elif token.text in arguments:
                part = arguments[token.text]
                if not (joins or (body and body[-1].text == "##")):
                    if token.text not in expanded:
                        expanded[token.text] = self.expand(part, None, depth + 1)
                    part = expanded[token.text]
            first, *rest = part or [Lexeme("", "")]
            if joins and result[-1].text == "," and macro.variadic and token.text in arguments:
                result[-1:] = [result[-1], first] if part else []
            elif joins:
                self._require_sure([result[-1], first])
                joined = lexemes(result[-1].text + first.text)
                result[-1:] = [joined[0]._replace(space=result[-1].space), *joined[1:-1]]
            else:
                result.append(first._replace(space=token.space))
            result += rest
            joins = False
            self._inputs.spend(1 + len(part), len(result[-1].text) if result else 0, self._origin)
        self._inputs.spend(2 + len(hidden) // 4, 0, self._origin)
        return _without_gaps(result, hidden)


def _without_gaps(tokens: list[Lexeme], hidden: frozenset[str]) -> list[Lexeme]:
    """Drop the empty tokens that stood for empty arguments, and hide the macro from the others."""
    kept, space = [], ""
    unions: dict[int, frozenset[str]] = {}
    for token in tokens:
        space = space or token.space
        if token.text:
            if id(token.hidden) not in unions:
                unions[id(token.hidden)] = token.hidden | hidden
            kept.append(Lexeme(space, token.text, unions[id(token.hidden)]))
            space = ""
    return kept


def _quoted(tokens: list[Lexeme]) -> str:
    def escaped(text: str) -> str:
        return text.replace("\\", "\\\\").replace('"', '\\"') if text[0] in "\"'" else text

    return '"' + "".join(token.space + escaped(token.text) for token in tokens) + '"'
