"""The symbols that `.set` and its kin give values, and the conditions that ask about them."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from typing import Final

from vliwsched.asm import expressions
from vliwsched.asm.lexer import STRING, SYMBOL, Syntax

MAX_VALUE: Final = 200
"""A variable whose value takes more characters is unknown, so that none doubles without end."""

_NAME = re.compile(rf"{STRING}|(?<![\w.$%@\\]){SYMBOL}")
_PLACE = re.compile(r"(?<![\w.$])(?:[.$]|\d+[bf])(?![\w.$])")
_TWO_STRINGS = re.compile(r'("(?:[^"\\]|\\.)*")\s*,\s*("(?:[^"\\]|\\.)*")')
_TESTS: Final[Mapping[str, Callable[[int, int], bool]]] = {
    ".if": operator.ne, ".elseif": operator.ne, ".ifne": operator.ne, ".ifeq": operator.eq,
    ".ifgt": operator.gt, ".ifge": operator.ge, ".iflt": operator.lt, ".ifle": operator.le,
}  # fmt: skip


class UnknownValueError(Exception):
    """An instruction uses a name that may stand for a register, or for more than one value."""


class Equates:
    """Follows assignments through a file.

    A variable is a symbol that is assigned more than once. Each use of one, and of a name for a
    register, is replaced with its value, so that instructions can move past the assignments.
    """

    def __init__(
        self,
        syntax: Syntax,
        is_register: Callable[[str], bool],
        variables: Collection[str],
        closed: bool,
    ) -> None:
        self._mark, self._is_register, self._variables = syntax.immediate, is_register, variables
        self._opcode = re.compile(syntax.opcode)
        self.closed = closed
        """A symbol that the text has not defined is undefined."""
        self.numbers: dict[str, int] = {}
        self.defined: dict[str, bool | None] = {}
        self.assigned: Counter[str] = Counter()
        self._texts: dict[str, str] = {}
        """What stands for each variable and alias whose value is known."""
        self._unsure = set(variables)
        """Names that are no mere symbols, and whose values are not known. Assemblers disagree on
        what a variable is before its first assignment."""

    def assign(self, directive: str, name: str, value: str) -> int | None:
        """Obey an assignment. If instructions may pass it, return the number that it gives."""
        names = _NAME.findall(value)
        lazy = directive == ".eqv" and any(each in self._variables for each in names)
        unsure = lazy or not self._unsure.isdisjoint(names)
        number = None if unsure else expressions.number(value, self.numbers)
        spelt = self.in_directive(value)
        is_alias = directive == ".req" or self._is_register(spelt)
        # Where the old value was not known, its uses have kept the name.
        passes = name in self._variables and (name in self._texts or name not in self.assigned)
        self.doubt(name, unsure)
        self.defined[name] = True
        if not unsure:
            self._unsure.discard(name)
        if number is not None:
            self.numbers[name], spelt = number, f"({number})" if number < 0 else str(number)
        elif not is_alias:
            moves = _PLACE.search(spelt) or any(n in self._variables for n in _NAME.findall(spelt))
            if moves or len(spelt) > MAX_VALUE:
                return None
            spelt = spelt if _NAME.fullmatch(spelt) else f"({spelt})"
        if not unsure and (is_alias or name in self._variables):
            self._texts[name] = spelt
        return number if passes else None

    def substitute(self, arguments: str) -> None:
        """Obey TI's `.asg TEXT, NAME`. A text of more than one word is not followed."""
        text, _, name = (part.strip().strip('"') for part in arguments.rpartition(","))
        if re.fullmatch(r"[\w.$]+", text):
            self.assign(".req", name, text)
        else:
            self.doubt(name, unsure=True)

    def doubt(self, name: str, unsure: bool = False) -> None:
        """Note that a symbol may have got another value; if ``unsure``, even a register."""
        if name not in self.assigned:
            self._unsure.discard(name)
        self.assigned[name] += 1
        self.numbers.pop(name, None)
        self.defined[name] = self.defined.get(name) or None
        if self._is_register(self._texts.pop(name, "")) or unsure:
            self._unsure.add(name)

    def may_assign(self, directive: str, name: str, value: str) -> None:
        """Take note of an assignment in text that may not take effect."""
        is_alias = directive == ".req" or self._is_register(self.in_directive(value))
        self.doubt(
            name, is_alias or directive == ".eqv" or value in self._unsure or value[0] == "\\"
        )

    def forget(self, name: str) -> None:
        """Obey `.unreq`."""
        self._texts.pop(name, None)

    def in_directive(self, text: str) -> str:
        """Return a directive's arguments with the values of the variables that are known."""
        if not self._texts:
            return text
        return _NAME.sub(lambda found: self._texts.get(found[0], found[0]), text)

    def in_instruction(self, text: str) -> str:
        """Return an instruction with values for its variables and aliases.

        Raises `UnknownValueError`.
        """
        if not (self._texts or self._unsure):
            return text
        opcode = self._opcode.match(text)
        start = opcode.end() if opcode else 0

        def value(found: re.Match[str]) -> str:
            name, dot, suffix = found[0].partition(".")
            if found[0] in self._texts or not self._is_register(self._texts.get(name, "")):
                name, dot, suffix = found[0], "", ""
            if not self._unsure.isdisjoint((name, name.partition(".")[0])):
                raise UnknownValueError(name)
            if (known := self._texts.get(name)) is None:
                return found[0]
            before = text[: start + found.start()]
            if self._mark and name in self.numbers:
                if before.endswith(":") or found.string.startswith("(", found.end()):
                    return name  # an option or an operation of the same name
                if self._mark not in before.rpartition(",")[2]:
                    raise UnknownValueError(name)
            if self._is_register(name):
                raise UnknownValueError(name)
            return known + dot + suffix

        return text[:start] + _NAME.sub(value, text[start:])

    def holds(self, directive: str, text: str) -> bool | None:
        """Decide one arm of a conditional; None if the text does not."""
        if directive == ".else":
            return True
        if directive in _TESTS:
            number = expressions.number(text, self.numbers)
            return None if number is None else _TESTS[directive](number, 0)
        known: bool | None
        if directive.endswith("def"):
            known = self.defined.get(text.strip('"'), False if self.closed else None)
        elif directive.endswith("b"):
            known = not text
        elif directive.endswith("c"):
            one, comma, other = (part.strip() for part in text.partition(","))
            known = one == other if comma and "'" not in text else None
        else:
            found = _TWO_STRINGS.fullmatch(text)
            known = found[1] == found[2] if found else None
        return None if known is None else known != directive.startswith(".ifn")
