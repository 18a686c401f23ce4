"""Expand the assembler's macros, repetitions, conditionals and includes.

Definitions stay in the text, for the code that is not written expanded. What the text alone does
not decide stays too, as a `Region`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence, Set
from itertools import pairwise
from typing import Final

from vliwsched.asm import directives, expressions, macros
from vliwsched.asm.equates import Equates, UnknownValueError
from vliwsched.asm.inputs import (
    Inputs,
    MissingFileError,
    check_depth,
    error_at,
    is_guard,
    open_reason,
)
from vliwsched.asm.lexer import Syntax, label_name
from vliwsched.asm.macros import AmbiguousError, Macro
from vliwsched.asm.reading import Reading
from vliwsched.asm.text import Copier, Text
from vliwsched.asm.unread import Doubter, Macros, is_balanced, with_defaults
from vliwsched.program.model import Note
from vliwsched.program.source import Region, Token
from vliwsched.support.positions import Origin, line_from, origin_of

STEPS_A_USE: Final = 30
"""What it costs to start on a macro's text, in the time of one statement."""
CHARACTERS_PARSED_A_STEP: Final = 2
"""Of an expression or a list of arguments."""
LONG_TABLE: Final = 20_000
MAX_TABLE: Final = 1 << 24
"""A `.rept` of nothing but data stays as it is if it lays out between these many statements."""

_ARMS: Final = (".elseif", ".else")
_COUNTER = re.compile(r"\\[@+]")


class _ExitError(Exception):
    """`.exitm` ends the innermost macro or repetition."""


class _UndecidedError(Exception):
    """Whether the innermost macro or repetition ends here is not known."""


class _LostError(Exception):
    """From here on, the text cannot be followed."""

    def __init__(self, reason: str, origin: Origin) -> None:
        super().__init__(reason)
        self.reason, self.origin = reason, origin


class Expander:
    """Runs over one input, after the C preprocessor if that runs."""

    def __init__(
        self,
        syntax: Syntax,
        inputs: Inputs,
        reading: Reading,
        is_register: Callable[[str], bool],
        variables: Collection[str],
        text: Text,
    ) -> None:
        self._syntax, self._inputs, self._reading = syntax, inputs, reading
        self._plain = syntax._replace(preprocessed=False)
        declarations = directives.DECLARATIONS - {".size", ".comm", ".lcomm"}
        self._no_values = declarations | directives.SECTIONS | syntax.notes
        self._opcode = re.compile(syntax.opcode)
        self._macros = Macros()
        self.equates = Equates(syntax, is_register, variables, reading.is_build)
        self.doubter = Doubter(syntax, inputs, self._macros, self.equates)
        self.writer = Copier(text)
        self.groups: list[list[int]] = []
        """The input's offsets of the directives of each conditional that was decided."""
        self.counted: list[int] = []
        r"""The input's offsets of the uses of macros on which some ``\@`` depends."""
        self.warnings: list[Note] = []
        self._open_names: Set[str] = frozenset()
        self._uses: list[int] = []
        self._counts: Counter[str] = Counter()
        self._active: list[str] = []

    def run(self, open_names: Set[str]) -> None:
        """Expand the input. ``open_names`` stand for numbers whose digits are not known."""
        self._open_names = open_names
        top, index = self.writer.top, 0
        while index < len(top.tokens):
            undo = self.writer.undo_point(top)
            try:
                index = self._statement(top, index, 0)
            except (_LostError, MissingFileError) as error:
                undo()
                line = line_from(error.origin.line, error.origin)
                self.warnings.append(Note(line, f"{error.reason}; all that follows stays as it is"))
                region = Region(error.reason, unbounded=True)
                index = self._hold(top, index, len(top.tokens) - 1, region)
        self.writer.copy(top, len(top.source.text))

    def _run(self, text: Text, index: int, stop: int, depth: int) -> None:
        while index < stop:
            index = self._statement(text, index, depth)

    def _statement(self, text: Text, index: int, depth: int) -> int:
        """Deal with one statement, or a stretch that it opens, and return the next index."""
        token = text.tokens[index]
        if token.kind == "label":
            self.equates.defined[label_name(token)] = True
        elif token.kind == "definition":
            self.writer.mark(text, token.start, token.end, text.regions[token.start])
        elif token.kind == "region":
            self._require_balance(text, index)
            return self._hold(text, index, index, text.regions[token.start])
        elif token.kind in ("directive", "instruction"):
            name = directives.first_word(token.text)
            # Within a macro, its own name in another case can only be an instruction.
            is_macro = name in self._macros.sure or (
                self._macros.texts(name) and name.lower() not in self._active
            )
            if is_macro and text.words[index] not in ("=", ".req"):
                return self._use(text, index, depth)
            if token.kind == "directive":
                return self._directive(text, index, depth)
            return self._instruction(text, index)
        return index + 1

    def _instruction(self, text: Text, index: int) -> int:
        token = text.tokens[index]
        opcode = self._macros.folded and self._opcode.match(token.text)
        if (
            opcode
            and " " in (word := " ".join(opcode[0].split()))
            and self._macros.texts(word.split()[-1])
        ):
            return self._hold(text, index, index, Region(f"the macro in '{word}'"))
        try:
            self.writer.replace(text, token, self.equates.in_instruction(token.text))
        except UnknownValueError as error:
            return self._hold(
                text, index, index, Region(f"'{error}', whose value is not known here")
            )
        return index + 1

    def _directive(self, text: Text, index: int, depth: int) -> int:
        name, token, origin = text.words[index], text.tokens[index], text.origin(index)
        if name in directives.ENDS:
            check_depth(depth + 1, origin)
            step = {".endm": self._define, ".endr": self._repeat, ".endif": self._conditional}
            return step[directives.ENDS[name]](text, self._extent(text, index), depth + 1)
        arguments = directives.split(token.text)[1]
        if name == ".include":
            return self._include(text, index, depth + 1)
        if name in directives.ASSIGNMENTS:
            self._assign(text, token, name, arguments)
        elif name == ".exitm" and self._active:
            self.writer.skip(text, token.start, token.end)
            raise _ExitError
        elif name in (*_ARMS, ".endif", ".endm", ".endr", ".exitm"):
            if text is not self.writer.top:
                raise _LostError(f"a {name} that is not in the text which it ends", origin)
            raise error_at(origin, f"this {name} ends nothing")
        elif name in (".err", ".error", ".abort"):
            raise error_at(origin, f"{name} {arguments}".strip())
        elif name == ".purgem":
            self._macros.purge(arguments)
            self.writer.mark(text, token.start, token.end, Region())
        elif name == ".asg":
            self.equates.substitute(arguments)
        elif name == ".unreq":
            self.equates.forget(arguments)
        elif name.endswith("altmacro"):
            self._macros.alternate = name == ".altmacro"
        elif name not in self._no_values:
            kept = token.text[: len(token.text) - len(arguments)]
            self.writer.replace(text, token, kept + self.equates.in_directive(arguments))
        return index + 1

    def _assign(self, text: Text, token: Token, name: str, arguments: str) -> None:
        symbol, value = directives.assignment(arguments)
        if not value:
            return
        self._inputs.spend(len(value) // CHARACTERS_PARSED_A_STEP, 0, origin_of("", token.line))
        kept = token.text[: len(token.text) - len(value)]
        spelt = value if name in (".req", ".eqv") else self.equates.in_directive(value)
        number = self.equates.assign(name, symbol, value)
        if number is None:
            self.writer.replace(text, token, kept + spelt)
        else:
            statement = token.reading(token.kind, f"{kept}{number}")
            self.writer.replace(
                text, token, statement.text, Region(tokens=(statement,), certain=True)
            )

    def _extent(self, text: Text, index: int) -> list[int]:
        """Return the indices of a stretch's own directives, from its opener to its end."""
        name = text.words[index]
        end, nesting, own = directives.ENDS[name], 0, [index]
        for at in range(index + 1, len(text.tokens)):
            word = text.words[at]
            if text.tokens[at].kind == "region":
                self._require_balance(text, at)
            elif directives.ENDS.get(word) == end:
                nesting += 1
            elif nesting:
                nesting -= word == end
            elif word == end:
                self._inputs.spend((at - index) // 8, 0, text.origin(index))
                return [*own, at]
            elif word in _ARMS and end == ".endif":
                own.append(at)
        if text is not self.writer.top:
            raise _LostError(f"a {name} that does not end in its own text", text.origin(index))
        raise error_at(text.origin(index), f"this {name} never ends: it is never closed with {end}")

    def _require_balance(self, text: Text, index: int) -> None:
        if not is_balanced(text.tokens[index].text, self._syntax):
            reason = text.regions[text.tokens[index].start].reason
            raise _LostError(f"{reason}, holds part of a macro or conditional", text.origin(index))

    def _define(self, text: Text, extent: list[int], depth: int) -> int:
        first, last = extent
        header, header_end = text.arguments(first)
        name, body = directives.first_word(header), text.body(header_end, last)
        if not name or name in self._macros.sure:
            cause = f"the macro '{name}' is already defined" if name else "this .macro has no name"
            raise error_at(text.origin(first), cause)
        try:
            if body is None or self._macros.alternate:
                raise AmbiguousError
            self._macros.define(Macro(name, macros.parameters(header[len(name) :]), *body))
        except AmbiguousError:
            written = text.source.text[text.tokens[header_end].end : text.tokens[last].start]
            reached = [
                text.regions[t.start].code for t in text.tokens[first:last] if t.kind == "region"
            ]
            self._macros.doubt(name, with_defaults("\n".join((written, *reached)), header))
        self.writer.mark(text, text.tokens[first].start, text.tokens[last].end, Region())
        return last + 1

    def _use(self, text: Text, index: int, depth: int) -> int:
        token, origin = text.tokens[index], text.origin(index)
        name = directives.first_word(token.text)
        arguments, last = text.arguments(index)
        macro, end = self._macros.sure.get(name), text.tokens[last].end
        if macro is None or self._macros.alternate:
            return self._hold(
                text, index, last, Region(f"the macro '{name}', whose meaning is not certain")
            )
        if "vliwsched:" in text.source.text[end : text.after(end)]:
            return self._hold(
                text,
                index,
                last,
                Region(f"the macro '{name}', with a comment that speaks of one instruction"),
            )
        self._inputs.spend(len(arguments) // CHARACTERS_PARSED_A_STEP, 0, origin)
        try:
            values = macro.bind(arguments)
        except AmbiguousError:
            return self._hold(
                text, index, last, Region(f"the macro '{name}', whose arguments need commas")
            )
        except ValueError as error:
            raise text.source.error(str(error), token) from None
        values |= {"@": str(len(self._uses)), "+": str(self._counts[name])}
        self._uses.append(token.start if text is self.writer.top else self.writer.top.done - 1)
        self._counts[name] += 1
        if _COUNTER.search(macro.body):
            self.counted += self._uses[len(self.counted) :]
        via = f"in the macro '{name}', used here"
        origins = [Origin(at.path, at.line, origin, via, at.macros) for at in macro.origins]
        return self._instantiate(text, index, last, name, macro.body, origins, [values], depth + 1)

    def _repeat(self, text: Text, extent: list[int], depth: int) -> int:
        first, last = extent
        name, origin = text.words[first], text.origin(first)
        header, header_end = text.arguments(first)
        body = text.body(header_end, last)
        turns: list[dict[str, str]] | None = None
        size = last - header_end
        if name in (".irp", ".irpc"):
            turns = None if name == ".irpc" and self._is_open(header) else _turns(name, header)
        elif (count := expressions.number(header, self.equates.numbers)) is not None:
            if count < 0:
                raise error_at(origin, f"a {name} cannot repeat {count} times")
            is_data = all(
                _is_data(word) and not self._macros.texts(word)
                for word in text.words[header_end + 1 : last]
            )
            if is_data and LONG_TABLE < count * (size - 1) <= MAX_TABLE:
                return self._hold(text, first, last, Region(f"a {name} of {count} turns"))
            self._inputs.spend(count, 0, origin)
            turns = [{}] * count
        if (
            turns is None
            or body is None
            or self._macros.alternate
            or _COUNTER.search(re.sub(r"(?is)\.macro.*", "", body[0]))
        ):
            return self._hold(text, first, last, Region(f"a {name} that cannot be evaluated"))
        return self._instantiate(text, first, last, name, *body, turns, depth)

    def _instantiate(
        self,
        text: Text,
        first: int,
        last: int,
        name: str,
        body: str,
        origins: Sequence[Origin],
        turns: Sequence[dict[str, str]],
        depth: int,
    ) -> int:
        """Replace some statements with ``body``, once for each of ``turns``."""
        origin, undo = text.origin(first), self.writer.undo_point(text)
        check_depth(depth, origin)
        for values in turns if self._open_names else ():
            if any(self._is_open(values.get(each, "")) for each in macros.pasted(body)):
                return self._hold(
                    text,
                    first,
                    last,
                    Region(f"'{name}', which joins a number that the build may choose"),
                )
        self.writer.drop(text, first, last)
        self._active.append(name.lower())
        inner = None
        try:
            for values in turns:
                self._inputs.spend(0, macros.longest_substitution(body, values), origin)
                if inner is None or values:
                    self._inputs.spend(STEPS_A_USE, 0, origin)
                    inner = Text(
                        macros.substitute(body, values) if values else body, origins, self._syntax
                    )
                inner.rewind((0, 0))
                self._nested(inner, origin, depth)
        except _ExitError:
            self.writer.out.end_line()
        except _UndecidedError:
            undo()
            return self._hold(
                text, first, last, Region(f"'{name}', which may end early"), exits=False
            )
        finally:
            self._active.pop()
        return last + 1

    def _is_open(self, text: str) -> bool:
        return bool(self._open_names) and not self._open_names.isdisjoint(re.findall(r"\w+", text))

    def _nested(self, inner: Text, origin: Origin, depth: int) -> None:
        self._inputs.spend(2 * len(inner.source.tokens), 0, origin)
        self._run(inner, 0, len(inner.tokens), depth)
        self.writer.copy(inner, len(inner.source.text))
        self.writer.out.end_line()

    def _include(self, text: Text, index: int, depth: int) -> int:
        origin, name = text.origin(index), directives.split(text.tokens[index].text)[1]
        check_depth(depth, origin)
        if not re.fullmatch(r'"[^"\\]+"', name):
            raise error_at(origin, '.include is written like .include "file"')
        path, content = self._inputs.find(name[1:-1], "", origin)
        origins = [
            Origin(path, n + 1, origin, "included here") for n in range(content.count("\n") + 1)
        ]
        if (
            self._syntax.preprocessed
        ):  # once it is written into the output, the preprocessor sees it
            content = re.sub(r"(?m)^([ \t]*#)(?=[ \t]*\w)", r"\1#", content)
        inner = Text(content, origins, self._plain)
        if inner.words[:1] in ([".ifndef"], [".ifnotdef"]) and len(inner.tokens) > 3:
            guard, second = (directives.split(token.text) for token in inner.tokens[:2])
            symbol, value = directives.assignment(second[1])
            defines = (
                second[0] in directives.ASSIGNMENTS
                and symbol == guard[1]
                and is_guard(symbol, value)
            )
            if defines and self._extent(inner, 0) == [0, len(inner.tokens) - 1]:
                self.equates.defined.setdefault(guard[1], False)  # it only has the file read once
        self.writer.drop(text, index, index)
        self._nested(inner, origin, depth)
        return index + 1

    def _conditional(self, text: Text, extent: list[int], depth: int) -> int:
        first, last = extent[0], extent[-1]
        start = stop = last
        for opener, closer in pairwise(extent):
            condition, header_end = text.arguments(opener)
            self._inputs.spend(len(condition) // CHARACTERS_PARSED_A_STEP, 0, text.origin(opener))
            holds = self.equates.holds(text.words[opener], condition)
            if holds is None or (self._is_open(condition) and not text.words[opener].endswith("b")):
                reason = open_reason(text.words[first], condition)
                return self._hold(text, first, last, Region(reason))
            if holds:
                start, stop = header_end, closer
                break
        dropped = (*text.tokens[first:start], *text.tokens[stop:last])
        if any(token.kind == "region" and token.text[0] == "#" for token in dropped):
            return self._hold(
                text, first, last, Region(f"a {text.words[first]} around an open #if")
            )
        self.writer.drop(text, first, start)
        if start < stop:
            self.writer.whole += self._reading.keep_macros
            try:
                self._run(text, start + 1, stop, depth)
                self.writer.drop(text, stop, last)
            finally:
                self.writer.whole -= self._reading.keep_macros
            if text is self.writer.top:
                self.groups.append([text.tokens[first].start, text.tokens[last].start])
        return last + 1

    def _hold(self, text: Text, first: int, last: int, region: Region, exits: bool = True) -> int:
        """Write statements as they are, as one region."""
        start, end, origin = text.tokens[first].start, text.tokens[last].end, text.origin(first)
        if exits and self._active and ".exitm" in text.words[first : last + 1]:
            raise _UndecidedError
        inner = [text.regions[t.start] for t in text.tokens[first : last + 1] if t.kind == "region"]
        found = Region(
            region.reason,
            code="\n".join(each.code for each in inner),
            holds_code=any(each.holds_code for each in inner),
            unbounded=any(each.unbounded for each in (region, *inner)),
        )
        made = self.doubter.region(text.source.text[start:end], found, origin)
        if made.unbounded and not region.unbounded:
            raise _LostError(f"{region.reason}, may bring in text that is not found", origin)
        self.writer.mark(text, start, end, made)
        return last + 1


def _turns(name: str, header: str) -> list[dict[str, str]] | None:
    """Return the parameter's value in each turn of an `.irp` or `.irpc`, if assemblers agree."""
    parameter, comma, values = (part.strip() for part in header.partition(","))
    try:
        words = [macros.unquoted(word) for word in macros.arguments(values)]
    except AmbiguousError:
        return None
    if not (comma and words and parameter == directives.first_word(parameter)):
        return None
    if name == ".irpc":
        return (
            [{parameter: each} for each in words[0]]
            if len(words) == 1 and words[0].isalnum()
            else None
        )
    return [{parameter: word} for word in words]


def _is_data(word: str) -> bool:
    return bool(word) and word != ".include" and not directives.lays_out_nothing(word)
