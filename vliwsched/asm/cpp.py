"""The C preprocessor's directives.

It differs from a compiler's in three ways, which is why it is our own. A name that nothing defines
may be defined by the build, so a condition on it stays open. Definitions stay in the text, for the
code that is not written expanded. And it knows which lines each line of its output replaces.
"""

from __future__ import annotations

import os
import re
from itertools import pairwise
from typing import Final

from vliwsched.asm import expressions
from vliwsched.asm.cpp_lines import (
    CONDITIONALS,
    OPENERS,
    Line,
    arms_of,
    code_of,
    ends_in_brackets,
    gives_default,
    include_guard,
    split_lines,
    without_c_comments,
)
from vliwsched.asm.cpp_macros import (
    NAME,
    SPLICE,
    Expander,
    Lexeme,
    Macro,
    UnsureError,
    define,
    lexemes,
    spell,
)
from vliwsched.asm.inputs import Inputs, MissingFileError, check_depth, error_at, open_reason
from vliwsched.asm.output import Output
from vliwsched.asm.reading import Reading
from vliwsched.program.model import Note
from vliwsched.program.source import Region
from vliwsched.support.positions import Origin, line_from

_HEADER = re.compile(r'"([^"]+)"|<([^>]+)>')
_DEFINED = re.compile(r"\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))")
_STACKED = re.compile(r'(push|pop)_macro\s*\(\s*"(\w+)"')
_UNSIGNED = re.compile(r"\b\d\w*[uU]|\b0[xX]\w{16}")
_CONSTANT = re.compile(r"\d\w*|\((?:[-+*/%<>|&^~()\s]|\d\w*)*\)")
_POSITIONAL: Final = frozenset(("__LINE__", "__FILE__", "__COUNTER__", "_Pragma"))
"""Their values depend on where they stand."""
_COMMAND_LINE: Final = Origin("<command line>", 1)
_DEFINITION: Final = Region()


class Preprocessor:
    """Runs over one input.

    With ``doubtful``, the build may not run a preprocessor at all: nothing is expanded, and all
    that one would change stays as it is.
    """

    def __init__(self, inputs: Inputs, reading: Reading, doubtful: bool, comment: str) -> None:
        self._inputs, self._reading, self._doubtful = inputs, reading, doubtful
        self._comment = comment
        """What starts a comment for the assembler."""
        self.out = Output()
        self.steps: dict[int, int] = {}
        """For the output's offsets at which a line of the input begins, that line's offset."""
        self.groups: list[list[int]] = []
        """The input's offsets of the directives of each conditional that was decided."""
        self.warnings: list[Note] = []
        self.still_needed = False
        """The output holds code that a preprocessor must see."""
        self.open_names: set[str] = set()
        """Numbers that the build may choose, and that stay in the output as names."""
        self._pushed: dict[str, list[tuple[Macro | None, bool | None, list[Macro] | None]]] = {}
        self._macros: dict[str, Macro] = {}
        self._unsure: dict[str, list[Macro]] = {}
        self._defined = {"__cplusplus": False}
        """Whether each name is defined, where that is known and `_macros` does not say."""
        self._once: set[str] = set()
        self._asked: set[str] = set()
        self._given: dict[str, str] = {}
        for text in ("__ASSEMBLER__", *(() if doubtful else reading.defines)):
            name, equals, value = text.partition("=")
            line = f"{name} {value if equals else 1}".rstrip()
            if "\n" in text or not (macro := define(line, _COMMAND_LINE)):
                raise error_at(_COMMAND_LINE, f"-D takes NAME or NAME=VALUE, not '{text}'")
            self._macros[macro.name], self._given[macro.name] = macro, f"#define {line}"
        del self._given["__ASSEMBLER__"]
        for name in () if doubtful else reading.undefines:
            if not NAME.fullmatch(name):
                raise error_at(_COMMAND_LINE, f"-U takes a name, not '{name}'")
            self._macros.pop(name, None)
            self._defined[name], self._given[name] = False, f"#undef {name}"

    def preamble(self) -> str:
        """Return a directive for each definition of the command line that mattered."""
        return "".join(f"{line}\n" for name, line in self._given.items() if name in self._asked)

    def run(self, text: str, path: str) -> None:
        """Preprocess the input."""
        lines = self._lines(text, path, None)
        self._run(lines, 0, len(lines), 0, True)
        self._step(Line(len(text), "", lines[-1].origin if lines else _COMMAND_LINE))

    def _lines(self, text: str, path: str, parent: Origin | None) -> list[Line]:
        lines = split_lines(text, path, parent, self._doubtful)
        self._inputs.spend(len(lines) * bool(parent), 0, parent or _COMMAND_LINE)
        return lines

    def _run(self, lines: list[Line], index: int, stop: int, depth: int, top: bool) -> None:
        while index < stop:
            line, state = lines[index], self.out.state()
            check_depth(depth, line.origin)
            if top:
                self._step(line)
            try:
                if line.directive in OPENERS:
                    index = self._conditional(lines, index, depth, top)
                elif line.directive:
                    self._directive(line, depth)
                    index += 1
                else:
                    index = self._text(lines, index, stop)
            except MissingFileError as missing:
                if depth:
                    raise
                self._give_up(lines[index:], state, missing)
                return

    def _step(self, line: Line) -> None:
        """Note that the output has come to ``line``. Lines that gave nothing get a blank one."""
        if self.steps.get(self.out.size, line.start) != line.start:
            self.out.add("\n", [line.origin])
        self.steps[self.out.size] = line.start

    def _give_up(
        self, lines: list[Line], state: tuple[int, int, int, int], missing: MissingFileError
    ) -> None:
        self.out.cut(state)
        self.steps = {at: start for at, start in self.steps.items() if at <= self.out.size}
        self._write(lines, Region(missing.reason, holds_code=True, unbounded=True))
        line = line_from(missing.origin.line, missing.origin)
        self.warnings.append(Note(line, f"{missing.reason}; all that follows stays as it is"))
        self.still_needed = True

    def _write(self, lines: list[Line], region: Region | None = None) -> None:
        origins = [
            line.origin._replace(line=line.origin.line + k) if k else line.origin
            for line in lines
            for k in range(line.raw.count("\n") or 1)
        ]
        self.out.add("".join(line.raw for line in lines), origins, region)

    def _directive(self, line: Line, depth: int) -> None:
        if line.directive in CONDITIONALS:
            raise error_at(line.origin, f"this #{line.directive} has no #if")
        if self._doubtful:
            self._hold([line], f"a #{line.directive} in a file that is not named .S")
            return
        if line.directive == "include" and self._include(line, depth):
            return
        if line.directive == "error" and (depth or "#error" in line.raw):
            raise error_at(line.origin, f"#error {line.rest}")
        if (line.directive, line.rest) == ("pragma", "once"):
            self._once.add(os.path.realpath(line.origin.path))
        region = _DEFINITION
        if line.directive == "pragma" and (stacked := _STACKED.match(line.rest)):
            self._stack(stacked[1] == "push", stacked[2])
        if line.directive in ("define", "undef") and (name := NAME.match(line.rest)):
            if self._unsure.pop(name[0], None):
                region = Region(f"a new meaning for '{name[0]}'")
            self._macros.pop(name[0], None)
            self._defined[name[0]] = line.directive == "define"
            if line.directive == "define":
                if not (macro := define(line.rest, line.origin)):
                    raise error_at(line.origin, f"the parameters of '{name[0]}' are not understood")
                self._macros[name[0]] = macro
        if not self._reading.flat:
            self._write([line], region)

    def _stack(self, push: bool, name: str) -> None:
        """Obey `#pragma push_macro` or `pop_macro`."""
        saved = self._pushed.setdefault(name, [])
        if push:
            saved.append((self._macros.get(name), self._defined.get(name), self._unsure.get(name)))
        elif saved:
            macro, defined, unsure = saved.pop()
            for table in self._macros, self._defined, self._unsure:
                table.pop(name, None)
            self._macros |= {name: macro} if macro else {}
            self._defined |= {} if defined is None else {name: defined}
            self._unsure |= {} if unsure is None else {name: unsure}

    def _header(self, line: Line) -> tuple[str, str] | None:
        """Find the file of an `#include`; None if the line is only a comment."""
        found = _HEADER.match(line.rest)
        if not found and NAME.fullmatch(line.rest):
            try:
                found = _HEADER.match(self._expanded(line.rest, line.origin))
            except UnsureError:
                found = None
            if not found and "#include" in line.raw:
                raise MissingFileError(line.rest, line.origin)
        if not found:
            return None
        beside = os.path.dirname(line.origin.path) if found[1] else None
        return self._inputs.find(found[1] or found[2], beside, line.origin)

    def _include(self, line: Line, depth: int) -> bool:
        try:
            header = self._header(line)
        except MissingFileError as missing:
            if self._reading.flat or not self._reading.is_build:
                raise
            self.warnings.append(Note(line_from(line.origin.line, line.origin), missing.reason))
            return False
        if header is None:
            return False
        path, text = header
        if os.path.realpath(path) not in self._once:
            lines = self._lines(text if text.endswith("\n") else text + "\n", path, line.origin)
            if guard := include_guard(lines):
                self._defined.setdefault(guard, guard in self._macros)
            self._run(lines, 0, len(lines), depth + 1, False)
        return True

    def _conditional(self, lines: list[Line], index: int, depth: int, top: bool) -> int:
        arms = arms_of(lines, index)
        # A command line does not override the default of a macro with parameters.
        name = gives_default(lines[index : arms[-1] + 1])
        if name and name.endswith("(") and name[:-1] not in self._unsure:
            self._defined.setdefault(name[:-1], name[:-1] in self._macros)
        self._inputs.spend((arms[-1] - index) // 8, 0, lines[index].origin)
        for first, stop in pairwise(arms):
            holds = None if self._doubtful else self._holds(lines[first])
            if holds is None:
                self._hold(
                    lines[index : arms[-1] + 1],
                    open_reason(f"#{lines[index].directive}", lines[first].rest),
                )
                return arms[-1] + 1
            if holds:
                inner = top and not self._reading.keep_macros
                self._run(lines, first + 1, stop, depth + 1, inner)
                if inner:
                    self._step(lines[stop])
                    self.groups.append([lines[index].start, lines[stop].start])
                break
        return arms[-1] + 1

    def _holds(self, line: Line) -> bool | None:
        """Decide a condition; None if the build could decide it either way."""
        if line.directive == "else":
            return True
        if line.directive.endswith("def"):
            name = NAME.match(line.rest)
            known = self._is_defined(name[0]) if name else None
            return None if known is None else known != line.directive.endswith("ndef")

        def defined(found: re.Match[str]) -> str:
            known = self._is_defined(found[1] or found[2])
            return "($)" if known is None else f" {int(known)} "

        try:
            text = self._expanded(_DEFINED.sub(defined, line.rest), line.origin, True)
        except UnsureError:
            return None
        if _UNSIGNED.search(text) and re.search("[-~]|0[xX]\\w{16}", text):
            return None
        zeros = {name: 0 for name in NAME.findall(text) if self._is_zero(name)}
        value = expressions.evaluate(text.replace("?", " ? "), zeros, expressions.C)
        return None if value is None or value.symbols else value.number != 0

    def _is_zero(self, name: str) -> bool:
        return self._is_defined(name) is False

    def _is_defined(self, name: str) -> bool | None:
        self._asked.add(name)
        if name in self._macros:
            return True
        known = self._defined.get(name)
        reserved = self._reading.predefines and name.startswith("__")
        if known is None and self._reading.is_build and not (reserved or name in self._unsure):
            return False
        return known

    def _lookup(self, name: str) -> Macro | None:
        if name in self._unsure:
            self.still_needed = True
            # A number whose value is open is as good as a symbol.
            if not all(map(_is_constant, self._unsure[name])):
                raise UnsureError(name)
            self.open_names.add(name)
        elif name in _POSITIONAL and not self._doubtful:
            raise UnsureError(name)
        elif name in self._given:
            self._asked.add(name)
        return self._macros.get(name)

    def _expanded(self, text: str, origin: Origin, lenient: bool = False) -> str:
        expander = Expander(
            self._macros.get if lenient else self._lookup, self._inputs, origin, self._unsure
        )
        result = spell(expander.expand(lexemes(text)))
        self._asked.update(expander.used)
        return result

    def _text(self, lines: list[Line], index: int, stop: int) -> int:
        """Write a line that is no directive, and return the index of the next."""
        line, end = lines[index], index + 1
        names = NAME.findall(line.raw)
        untouched = all(
            table.isdisjoint(names)
            for table in (self._macros.keys(), self._unsure.keys(), _POSITIONAL)
        )
        spliced = SPLICE.search(line.raw) and not self._doubtful
        if line.raw.lstrip().startswith("#") and not spliced:
            untouched = True
        if untouched and not spliced and not (self._reading.flat and "/" in line.raw):
            self._write([line])
            return end

        def more(bracket: bool) -> list[Lexeme]:
            nonlocal end
            if (
                end == stop
                or lines[end].directive
                or (bracket and not lines[end].raw.lstrip().startswith("("))
            ):
                return []
            end += 1
            return lexemes(" " + SPLICE.sub("", lines[end - 1].raw))

        expander = Expander(self._lookup, self._inputs, line.origin, self._unsure)
        try:
            tokens = expander.expand(lexemes(SPLICE.sub("", line.raw)), more)
            text = spell(tokens)
            # A macro that names itself would be expanded once more in the output.
            again = next((t.text for t in tokens if t.text and t.text in t.hidden), None)
            if again and not self._reading.flat and self._expanded(text, line.origin) != text:
                raise UnsureError(again)
        except UnsureError as error:
            while end < stop and not lines[end].directive and ends_in_brackets(lines[index:end]):
                end += 1
            self._hold(lines[index:end], f"the macro '{error}', whose meaning is not certain")
            return end
        if "vliwsched:" in line.raw and text.count(";") > line.raw.count(";"):
            self._hold(lines[index:end], "a macro with a comment that speaks of one instruction")
            return end
        if self._reading.flat:
            text = without_c_comments(text, self._comment)
        self.out.add(text, [line.origin._replace(macros=tuple(expander.used.items()))])
        return end

    def _hold(self, lines: list[Line], reason: str) -> None:
        """Write lines as they are, and stop trusting each macro that they may define."""
        texts: list[str] = []
        self._doubt(lines, texts, set())
        own = [line.raw for line in lines if not line.directive]
        tests = [_DEFINED.sub("", line.rest) for line in lines if line.directive in ("if", "elif")]
        pending = NAME.findall(" ".join((*own, *texts, *tests)))
        has_text = bool(code_of("".join((*own, *texts))).strip())
        seen: set[str] = set()
        while pending:
            if (name := pending.pop()) not in seen:
                seen.add(name)
                for macro in (*self._unsure.get(name, ()), *filter(None, [self._macros.get(name)])):
                    texts.append(macro.pattern() + "\n")
                    pending += NAME.findall(texts[-1])
        self._inputs.spend(len(seen), sum(map(len, texts)), lines[0].origin)
        self._asked.update(seen, NAME.findall(" ".join(line.rest for line in lines)))
        if name := gives_default(lines):
            self._defined[name.removesuffix("(")] = True
        self.still_needed |= has_text
        if has_text or not self._reading.flat:
            includes = any(line.directive == "include" for line in lines)
            self._write(lines, Region(reason, code="".join(texts), holds_code=includes))

    def _doubt(self, lines: list[Line], texts: list[str], seen: set[str]) -> None:
        for line in lines:
            if line.directive in ("define", "undef") and (name := NAME.match(line.rest)):
                known = [self._macros.pop(name[0], None)]
                known += [define(line.rest, line.origin)] * (line.directive == "define")
                self._unsure.setdefault(name[0], []).extend(filter(None, known))
                self._defined.pop(name[0], None)
            elif line.directive == "pragma" and (stacked := _STACKED.match(line.rest)):
                saved = self._pushed.pop(stacked[2], [])
                known = [self._macros.pop(stacked[2], None), *(entry[0] for entry in saved)]
                self._unsure.setdefault(stacked[2], []).extend(filter(None, known))
            elif line.directive == "include" and (header := self._header(line)):
                path = os.path.realpath(header[0])
                if path not in seen and path not in self._once:
                    seen.add(path)
                    check_depth(len(line.origin.notes()), line.origin)
                    inner = self._lines(header[1] + "\n", header[0], line.origin)
                    if not ((guard := include_guard(inner)) and guard in self._macros):
                        texts += [each.raw for each in inner if not each.directive]
                        self._doubt(inner, texts, seen)


def _is_constant(macro: Macro) -> bool:
    text = "".join(token.space + token.text for token in macro.body)
    if macro.parameters is not None or not _CONSTANT.fullmatch(text):
        return False
    return (
        expressions.number(text) is not None
        and expressions.number(f"0*{text}") == 0
        and (text[0] != "(" or expressions.number(text[1:-1]) is not None)
    )
