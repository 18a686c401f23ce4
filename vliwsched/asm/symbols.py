"""A first look at a whole file: what it says of each of its symbols."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import Final

from vliwsched.asm import directives
from vliwsched.asm.expressions import MAX_NESTING
from vliwsched.asm.lexer import SYMBOL, Syntax, label_name
from vliwsched.asm.names import Unseen, names_in, sums_in, using
from vliwsched.asm.sections import Objects, Section, Sections
from vliwsched.program.source import Region, Source, Token
from vliwsched.support.patterns import lazy_pattern

_NUMBERED = lazy_pattern(r"(?<![\w.$])(\d+)([bf])(?![\w.$])")
_FUNCTION = re.compile(r"[,\s]\s*(?:[@%#\"]?(?:gnu_indirect_)?function|STT_FUNC)")
_SWITCH = lazy_pattern(
    rf"^({'|'.join(map(re.escape, sorted(directives.SECTIONS)))})\b(.*)", re.M | re.I
)
_DEFINITION = lazy_pattern(r"^(\S+?)[ \t]*::?(?:\s|$)", re.MULTILINE)
COMPILERS_LABEL = re.compile(r"\.?LBB|\.Ltmp|\.L\d+$|.*\?")
"""How compilers name the blocks that their jump tables lead to."""
_NO_ADDRESS: Final = directives.DECLARATIONS | directives.STRINGS | directives.ALIGNMENTS


def follow_region(sections: Sections, region: Region, place: int) -> None:
    """Move to the section in which ``region`` ends."""
    before = sections.current
    for name, arguments in _SWITCH.findall(region.code):
        sections.follow(name.lower(), arguments.strip())
    if sections.current != before and not region.certain:
        sections.lose(place)


class Symbols:
    """Names, by what the file says of them.

    A numeric label has a name of its own for each definition. ``anchors`` are the operators whose
    argument only says which instruction they pair with.
    """

    def __init__(self, source: Source, syntax: Syntax, anchors: Sequence[str] = ()) -> None:
        self.labels: set[str] = set()
        self.functions: set[str] = set()
        self.exported: set[str] = set()
        self.in_data: set[str] = set()
        """Named by a directive, outside the debug sections."""
        self.in_debug: set[str] = set()
        self.values: dict[str, list[str]] = {}
        """What each symbol is assigned; "" where that is not certain."""
        self.unseen = Unseen()
        """Named by regions."""
        self.code: set[Section] = set()
        """The sections that hold instructions."""
        self.source, self._notes = source, syntax.notes
        self._anchor = lazy_pattern(
            rf"(?:{'|'.join(map(re.escape, anchors)) or '(?!)'})\s*\(\s*({SYMBOL})\s*\)"
        )
        self._anchored: set[str] | None = None
        self._named: dict[str, set[str]] = {}
        self._in_tables: dict[str, Section] = {}
        self._unseen_tables = Unseen()
        self._sums: set[tuple[str, str]] = set()
        self._sections, self._objects = Sections(), Objects()
        self._numbered = _numeric_labels(source)
        self._certain = {
            name: [index for index, (_, certain) in enumerate(places) if certain]
            for name, places in self._numbered.items()
        }
        self._waiting = ""
        """The last label, until an instruction follows it."""
        in_code = False
        for token in source.tokens:
            kind = token.kind
            if kind == "instruction":
                if not in_code:
                    self.code.add(self._sections.current)
                    self._objects.close()
                    in_code, self._waiting = True, ""
            elif kind == "directive":
                self._directive(token)
                in_code = False
            elif kind == "label":
                self._waiting = name = self.label(token)
                self.labels.add(name)
                self._objects.label(name, self._sections.current)
                in_code = False
            elif kind == "region":
                self._region(token, source.regions[token.start])
                in_code = False
        self.placements = self._objects.placements()
        for name, section in list(self._in_tables.items()):
            self._in_tables.setdefault(self.stands_for(name) or name, section)

    @property
    def has_numeric_labels(self) -> bool:
        """Whether `resolved` ever changes a text."""
        return bool(self._numbered)

    def label(self, token: Token) -> str:
        """Return the name that a label defines."""
        name = label_name(token)
        if name not in self._numbered:
            return name
        return f".L{name}${bisect_left(self._numbered[name], (token.start,))}"

    def reference(self, name: str, offset: int) -> str:
        """Return the name that ``1b`` or ``1f`` means at ``offset``; any other stays."""
        places = self._numbered.get(name[:-1]) if name[-1] in "bf" else None
        if places is None:
            return name
        index = bisect_left(places, (offset,)) - (name[-1] == "b")
        if not 0 <= index < len(places):
            return name
        if not places[index][1]:  # a region may define it, or else the next certain one is meant
            certain = self._certain[name[:-1]]
            other = bisect_left(certain, index) - (name[-1] == "b")
            meant = [index, *certain[other : other + 1]]
            self.unseen.add(" ".join(f".L{name[:-1]}${each}" for each in meant))
        return f".L{name[:-1]}${index}"

    def resolved(self, text: str, offset: int) -> str:
        """Return a statement's text with the names that its ``1b`` and ``1f`` mean."""
        if not self._numbered:
            return text
        return _NUMBERED.sub(lambda found: self.reference(found[0], offset), text)

    def _instructions(self, part: str) -> str:
        """Return each distinct instruction that holds ``part``, on a line."""
        texts = {
            self.resolved(token.text, token.start): None
            for token in self.source.tokens
            if token.kind == "instruction" and (self._numbered or part in token.text)
        }
        return "\n".join(texts)

    @property
    def anchored(self) -> set[str]:
        """The arguments of the anchors."""
        if self._anchored is None:
            self._anchored = set(self._anchor.findall(self._instructions("(")))
        return self._anchored

    def _in_code(self, start: str) -> set[str]:
        """Return the names that instructions have outside the anchors: all with this start."""
        if start not in self._named:
            self._named[start] = set(self.operands(self._instructions(start)))
        return self._named[start]

    def operands(self, code: str) -> list[str]:
        """Return the names in an instruction, outside the anchors."""
        return names_in(self._anchor.sub("", code))

    def note_distances(self, text: str) -> None:
        """Take note of the sums in ``text``, whose numeric labels are resolved."""
        self._sums.update(sums_in(text))

    def displaced(self) -> set[str]:
        """Return the symbols to which something is added, or from which a number is taken."""
        return {name for name, other in self._sums if other not in self.labels and other != "."}

    def whole_in_data(self) -> set[str]:
        """Return the local labels that data holds as addresses, and not as distances."""
        return self._in_tables.keys() - self.functions - {name for name, _ in self._sums}

    def is_needed(self, name: str) -> bool:
        """Whether more than a debugger and the anchors may care where a label stands."""
        if name in self.in_data or name in self.exported or name in self.unseen:
            return True
        return name in self._in_code(".L" if name.startswith(".L") else "")

    def stands_for(self, name: str) -> str | None:
        """Return the symbol that a name means, past assignments; None if that is not known."""
        name, seen = name.strip('"').partition("@")[0], list[str]()
        while name in self.values and name not in self.labels:
            value, *others = self.values[name]
            if (
                others
                or len(seen) > MAX_NESTING
                or not re.fullmatch(rf'"[^"]+"|{SYMBOL}(?:@\w+)?', value)
                or value == "."
            ):
                return None
            seen.append(name)
            name = value.strip('"').partition("@")[0]
        return name

    def marks_instruction(self, labels: Sequence[str], accesses: bool) -> bool:
        """Whether a table may name one of the labels for the instruction under it.

        An exception table or a catch table does so, to tell where a fault or a throw came from.
        A table in ordinary data does if no compiler made the label, and memory is accessed there.
        """
        for label in labels:
            section = self._in_tables.get(label)
            if section is None and label not in self._unseen_tables:
                continue
            if label in self.functions or label in self.exported or label.startswith(".Lfunc_"):
                if section and accesses and re.search("ex_?table|fixup", section.name):
                    return True
            elif (section and not section.is_ordinary) or (
                accesses and not (section and COMPILERS_LABEL.match(label))
            ):
                return True
        return False

    def _directive(self, token: Token) -> None:
        name, arguments = directives.split(token.text)
        if name in directives.SECTIONS:
            self._sections.follow(name, arguments)
            self._objects.close()
            return
        section = self._sections.current
        if section.is_debug and name not in directives.ASSIGNMENTS:
            self.in_debug.update(names_in(arguments) if ".L" in arguments else ())
            return
        self._objects.directive(name, arguments)
        self._declare(name, arguments)
        if name == ".asmfunc" and self._waiting:
            self.functions.add(self._waiting)
        if name in _NO_ADDRESS or name in self._notes or arguments.removeprefix("-").isdigit():
            return
        arguments = self.resolved(arguments, token.start)
        if name in directives.ASSIGNMENTS or name == ".weakref":
            symbol, arguments = directives.assignment(arguments)
            self.values.setdefault(symbol, []).append(arguments)
        elif name == ".symver":
            symbol, versioned = directives.assignment(arguments)
            self.exported.add(symbol)
            if (plain := versioned.partition("@")[0]) != symbol:
                self.values.setdefault(plain, []).append(symbol)
        elif not name.startswith(".cfi_"):
            for each in names_in(arguments):
                if each not in self._in_tables or self._in_tables[each].is_ordinary:
                    self._in_tables[each] = section
        self.in_data.update(names_in(arguments))
        self.note_distances(arguments)

    def _declare(self, name: str, arguments: str) -> None:
        if name in directives.EXPORTS:
            self.exported.update(names_in(arguments))
        elif name == ".type" and _FUNCTION.search(arguments):
            self.functions.update(names_in(arguments)[:1])

    def _region(self, token: Token, region: Region) -> None:
        if region.holds_code:
            self.code.add(self._sections.current)
        self._objects.close()
        code, numbered = using(region.code), Unseen()
        references = {found[0] for found in _NUMBERED.finditer(code)}
        if "\\" in code or region.unbounded:
            numbered.add(code, region.unbounded)
            references.update(
                n + way for n in self._numbered for way in "bf" if n + way in numbered
            )
        for offset in token.start, token.end:
            code += "".join(f"\n{self.reference(name, offset)}" for name in sorted(references))
        self.unseen.add(code, region.unbounded)
        if not region.holds_code or region.unbounded or _SWITCH.search(code):
            self._unseen_tables.add(code, region.unbounded)
        self.note_distances(code)
        for line in region.code.split("\n"):
            name, arguments = directives.split(line or ".")
            self._declare(name, arguments)
            if name in directives.ASSIGNMENTS:
                symbol = directives.assignment(arguments)[0]
                self.values.setdefault(symbol, []).append("")
        follow_region(self._sections, region, token.start)


def defined_in(code: str) -> Unseen:
    """Return the labels that the code of a region may define."""
    labels = Unseen()
    for label in _DEFINITION.findall(code):
        labels.add(code if re.fullmatch(r"\\[\w.$]+(?:\\\(\))?", label) else label)
    return labels


def _numeric_labels(source: Source) -> dict[str, list[tuple[int, bool]]]:
    """Return where each numeric label is defined, and whether it certainly is."""
    places: dict[str, list[tuple[int, bool]]] = {}
    for token in source.tokens:
        if token.kind == "label" and token.text[0].isdigit() and label_name(token).isdigit():
            places.setdefault(label_name(token), []).append((token.start, True))
        elif token.kind == "region":
            code = source.regions[token.start].code
            labels = _DEFINITION.findall(code)
            if any("\\" in label for label in labels):
                labels += re.findall(r"(?<![\w.$])\d+(?![\w.$])", code)
            for label in dict.fromkeys(filter(str.isdigit, labels)):
                places.setdefault(label, []).append((token.start, False))
    return places
