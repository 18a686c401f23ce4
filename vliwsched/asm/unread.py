"""What text that we cannot evaluate could do: the macros and files that it may bring in."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Final

from vliwsched.asm import directives
from vliwsched.asm.comments import OPEN_SCRATCH
from vliwsched.asm.equates import Equates
from vliwsched.asm.inputs import Inputs, MissingFileError
from vliwsched.asm.lexer import SYMBOL, Syntax, label_name, statements
from vliwsched.asm.macros import Macro
from vliwsched.program.source import Region, Token
from vliwsched.support.positions import Origin

MAX_COUNTED_DEPTH: Final = 4
"""A region's size is only for the summary, so deeper macros count as one instruction."""

_WORD = re.compile(SYMBOL)
_SCRATCH = re.compile(r"vliwsched:[ \t]*scratch")
_CODE: Final = ("instruction", "open", "close", "join")


class Macros:
    """The macros that are defined, and those that may be."""

    def __init__(self) -> None:
        self.sure: dict[str, Macro] = {}
        self.unsure: dict[str, list[str]] = {}
        """The text of each definition that a name may have."""
        self.folded: dict[str, str] = {}
        """Each name by its lower case: only the GNU assembler ignores a macro's case."""
        self.alternate = False
        """`.altmacro` may be in force, whose rules we do not follow."""

    def define(self, macro: Macro) -> None:
        """Obey a `.macro`."""
        self.unsure.pop(macro.name, None)
        self.sure[macro.name], self.folded[macro.name.lower()] = macro, macro.name

    def purge(self, name: str) -> None:
        """Obey a `.purgem`."""
        self.sure.pop(name, None)
        self.unsure.pop(name, None)
        self.folded.pop(name.lower(), None)

    def doubt(self, name: str, text: str) -> None:
        """Note that ``name`` may be a macro of this text, or what it was."""
        self.unsure[name] = list(dict.fromkeys((*self.texts(name), text)))
        self.sure.pop(name, None)
        self.folded[name.lower()] = name

    def texts(self, word: str) -> list[str]:
        """Return each text that a use of ``word`` may stand for."""
        name = word if word in self.sure else self.folded.get(word.lower(), word)
        if macro := self.sure.get(name):
            return [with_defaults(macro.body, ",".join(f"={p.default}" for p in macro.parameters))]
        return self.unsure.get(name, [])


class Doubter:
    """Makes regions, and withdraws what was known of all that they may define."""

    def __init__(self, syntax: Syntax, inputs: Inputs, macros: Macros, equates: Equates) -> None:
        self._syntax, self._inputs, self._macros, self._equates = syntax, inputs, macros, equates
        self.ran_macros = False
        """Some region may use a macro, and so the assembler's count of uses is not known."""
        self.computed_macro = False
        """Some region may define a macro whose name we do not know."""

    def region(self, text: str, start: Region, origin: Origin) -> Region:
        """Describe ``text``.

        ``start`` has its reason, and what the C preprocessor may bring in: macros, or whole
        statements if it `holds_code`.
        """
        own = list(self._statements(text, origin))
        reached = own + list(self._statements(start.code, origin))
        holds_code = any(map(self._is_code, reached if start.holds_code else own))
        code = [token.text for token in reached]
        seen: set[str] = set()
        unbounded = start.unbounded
        for token in reached:  # it grows
            texts = [t for word in _WORD.findall(token.text) for t in self._macros.texts(word)]
            self.ran_macros |= bool(texts)
            try:
                texts += self._effect(token, text, origin)
            except MissingFileError:
                unbounded = True
            for more in texts:
                if more not in seen:
                    seen.add(more)
                    inner = list(self._statements(more, origin))
                    holds_code |= any(self._is_code(each) for each in inner)
                    code += [each.text for each in inner]
                    reached += inner
        if any(_SCRATCH.search(each) for each in (text, start.code, *seen)):
            code.append(OPEN_SCRATCH)
        joined, unbounded = "\n".join(code), unbounded or self.computed_macro
        return Region(
            start.reason,
            tuple(own),
            joined,
            holds_code or unbounded,
            False,
            unbounded,
            self._kinds(own, origin, ()),
        )

    def _kinds(
        self, tokens: Iterable[Token], origin: Origin, active: tuple[str, ...]
    ) -> tuple[str, ...]:
        """Return the kinds of the instructions and marks, with each macro's in place of its use."""
        kinds: list[str] = []
        for token in tokens:
            name = directives.first_word(token.text)
            if (
                (texts := self._macros.texts(name))
                and len(active) < MAX_COUNTED_DEPTH
                and name not in active
            ):
                self._inputs.spend(texts[-1].count("\n"), len(texts[-1]), origin)
                kinds += self._kinds(
                    statements(texts[-1], self._syntax).tokens, origin, (*active, name)
                )
            elif token.kind in _CODE:
                kinds.append(token.kind)
        return tuple(kinds)

    def _is_code(self, token: Token) -> bool:
        return token.kind in _CODE and not self._macros.texts(directives.first_word(token.text))

    def _statements(self, text: str, origin: Origin) -> Iterator[Token]:
        """Yield the statements outside definitions of macros, and take note of those."""
        self._inputs.spend(4 + text.count("\n"), len(text), origin)
        source = statements(text, self._syntax)
        nesting, opener = 0, None
        for token in source.tokens:
            name, arguments = (
                directives.split(token.text) if token.kind == "directive" else ("", "")
            )
            if name == ".macro":
                nesting, opener = nesting + 1, opener or token
            elif not opener:
                yield token
            elif name == ".endm" and not (nesting := nesting - 1):
                arguments = directives.split(opener.text)[1]
                macro = directives.first_word(arguments)
                self.computed_macro |= arguments.startswith("\\", len(macro))
                self._macros.doubt(
                    macro, with_defaults(source.text[opener.end : token.start], arguments)
                )
                opener = None

    def _effect(self, token: Token, text: str, origin: Origin) -> list[str]:
        """Doubt what one statement may define, and return the file that it includes."""
        if token.kind == "label":
            self._equates.defined.setdefault(label_name(token), None)
        if "\\" in token.text:
            self._equates.closed = False
        if token.kind != "directive":
            return []
        name, arguments = directives.split(token.text)
        if name in directives.ASSIGNMENTS:
            symbol, value = directives.assignment(arguments)
            if "\\" in symbol:
                for each in (*self._equates.assigned, *_WORD.findall(text)):
                    self._equates.doubt(each)
            elif value:
                self._equates.may_assign(name, symbol, value)
        elif name == ".asg":
            self._equates.doubt(arguments.rpartition(",")[2].strip(), unsure=True)
        elif name == ".purgem":
            self._macros.doubt(arguments, "")
        elif name == ".altmacro":
            self._macros.alternate = True
        elif name == ".include":
            return [self._inputs.find(arguments.strip('"'), "", origin)[1]]
        return []


def with_defaults(body: str, header: str) -> str:
    """Return a macro's body with a statement that names what its default values name."""
    return body + "".join(f"\n.word {value}" for value in re.findall(r"=\s*([^\s,]+)", header))


def is_balanced(text: str, syntax: Syntax) -> bool:
    """Whether each `.if`, `.macro` and repetition that a text takes part in lies inside it."""
    ends: list[str] = []
    for token in statements(text, syntax).tokens:
        name = directives.split(token.text)[0] if token.kind == "directive" else ""
        if name in directives.ENDS:
            ends.append(directives.ENDS[name])
        elif (name in (".else", ".elseif", ".endif", ".endm", ".endr") and not ends) or (
            name in (".endif", ".endm", ".endr") and ends.pop() != name
        ):
            return False
    return not ends
