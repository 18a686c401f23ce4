"""What a file says about its symbols: which are functions, which are used where, which are data."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence

from vliwsched.isa.custom.expressions import SYMBOL, number
from vliwsched.isa.custom.scanner import Item
from vliwsched.program.model import Placement

SECTIONS = frozenset(
    (".text", ".data", ".bss", ".rodata", ".section", ".pushsection", ".popsection", ".previous",
     ".subsection", ".org")
)  # fmt: skip
EXPORTS = frozenset((".globl", ".global", ".weak"))
_DESCRIPTIONS = frozenset(
    (".type", ".size", ".local", ".hidden", ".protected", ".internal", ".addrsig_sym", ".file",
     ".ident", ".loc", ".attribute", ".comm", ".lcomm")
)  # fmt: skip
EQUATES = frozenset((".set", ".equ", ".equiv", ".eqv", "#define"))
_SILENT = frozenset(
    (".align", ".p2align", ".balign", ".option", ".addrsig", ".extern", ".end", "#undef")
)

_NAME = re.compile(rf'(?<![\w%])(?:{SYMBOL}|"[^"]+")')
_NUMBERED = re.compile(r"(?<![\w.$])(\d+)([bf])(?![\w.$])")
_FUNCTION = re.compile(r"(\S+?)\s*,\s*(?:[@%#]function|STT_FUNC)")
_LAYOUT_LIMIT = 1 << 30


def emits_nothing(directive: Item) -> bool:
    """Whether a directive is known to put neither data nor an instruction into the code."""
    word = directive.word
    return (
        any(word in words for words in (EXPORTS, _DESCRIPTIONS, EQUATES, _SILENT))
        or word.startswith(".cfi_")
        or directive.code[len(word) :].lstrip().startswith("=")
    )


def names(code: str) -> list[str]:
    """The words of ``code`` that could be symbols, without a suffix such as ``@plt``."""
    return [name if name[0] == '"' else name.partition("@")[0] for name in _NAME.findall(code)]


class Symbols:
    """One pass over a file, before its blocks are formed."""

    def __init__(self, items: Sequence[Item], anchors: Sequence[str]) -> None:
        self.functions: set[str] = set()
        self.exported: set[str] = set()
        self.macros: set[str] = set()
        self.in_data: set[str] = set()
        """Named by a directive, outside the debug sections."""
        self.in_debug: set[str] = set()
        self.in_code: set[str] = set()
        self.anchored: set[str] = set()
        """Named as the argument of one of ``anchors``; such a use is not in `in_code`."""
        self.equates: dict[str, list[str]] = {}
        self.placements: dict[str, Placement] = {}
        self._anchor = re.compile(
            rf"(?:{'|'.join(map(re.escape, anchors)) or '(?!)'})\s*\(\s*({SYMBOL})\s*\)"
        )
        self._numbered: dict[str, list[int]] = {}
        self._objects: dict[str, bool] = {}
        self._sizes: dict[str, int] = {}
        self._weak: set[str] = set()
        self._last_label = ""
        self._sections = [".text", ".text"]
        self._pushed: list[list[str]] = []
        flat = [inner for item in items for inner in item.inner or (item,)]
        for item in flat:
            if item.kind == "label" and item.code.isdigit():
                self._numbered.setdefault(item.code, []).append(item.start)
        previous = None
        for item in items:
            for inner in item.inner or (item,):
                self._note(inner, certain=item.kind != "region")
            if previous and previous.kind == "label" and _is_data(item):
                constant = self._sections[0].startswith((".rodata", ".srodata"))
                self._objects[previous.code] = constant
            previous = item
        self._lay_out()

    def label(self, item: Item) -> str:
        """A label's name. Numeric labels, which may repeat, get one of their own."""
        if not item.code.isdigit():
            return item.code
        return f".L{item.code}${bisect_left(self._numbered[item.code], item.start)}"

    def resolved(self, item: Item) -> str:
        """An item's code with ``1b`` and ``1f`` replaced by the names of those labels."""

        def name(found: re.Match[str]) -> str:
            if found[1] not in self._numbered:
                return found[0]
            following = bisect_left(self._numbered[found[1]], item.start)
            return f".L{found[1]}${following - (found[2] == 'b')}"

        return _NUMBERED.sub(name, item.code) if self._numbered else item.code

    def without_anchors(self, code: str) -> str:
        """Return ``code`` without the labels that only say which instruction it pairs with."""
        return self._anchor.sub("", code)

    def is_debug_label(self, name: str) -> bool:
        """Whether only a debugger cares where the label stands."""
        return (
            name.startswith(".L")
            and (name in self.in_debug or name.startswith(".Ltmp"))
            and not self._is_needed(name)
            and name not in self.anchored
        )

    def is_anchor(self, name: str) -> bool:
        """Whether the label serves only to name the instruction after it."""
        return name in self.anchored and "$" not in name and not self._is_needed(name)

    def _is_needed(self, name: str) -> bool:
        return any(name in uses for uses in (self.in_code, self.in_data, self.exported))

    def _note(self, item: Item, certain: bool) -> None:
        code = self.resolved(item)
        if item.kind == "instruction":
            self.anchored.update(self._anchor.findall(code))
            self.in_code.update(names(self.without_anchors(code)))
        if item.kind == "label":
            self._last_label = item.code
        if item.kind != "directive":
            return
        word, rest = item.word, code[len(item.word) :].strip()
        mentioned = names(rest)
        if word in SECTIONS:
            self._switch(word, rest)
        elif word in EXPORTS:
            self.exported.update(mentioned)
            self._weak.update(mentioned if word == ".weak" else ())
        elif word == ".type" and (found := _FUNCTION.match(rest)):
            self.functions.add(found[1])
        elif word in (".size", ".comm", ".lcomm") and certain:
            name, _, size = (part.strip() for part in rest.partition(","))
            # With a label between a symbol and its size, one object may lie inside another.
            if name not in self._objects or name == self._last_label:
                self._sizes[name] = number(size.partition(",")[0].strip()) or 0
            if word != ".size":
                self._objects[name] = False
        elif word not in _DESCRIPTIONS:
            debug = self._sections[0].startswith(".debug") and certain
            (self.in_debug if debug else self.in_data).update(mentioned)
            if word in (".macro", "#define") and mentioned:
                self.macros.add(mentioned[0].lower())
            if word in EQUATES and mentioned:
                self.equates.setdefault(mentioned[0], []).extend(mentioned[1:])
            elif rest.startswith(("=", ".req")):
                self.equates.setdefault(code[: len(word)], []).extend(mentioned)

    def _switch(self, word: str, rest: str) -> None:
        """Keep the current section first, and the previous one second."""
        if word == ".pushsection":
            self._pushed.append(self._sections)
        if word == ".popsection":
            self._sections = self._pushed.pop() if self._pushed else self._sections
        elif word == ".previous":
            self._sections = self._sections[::-1]
        elif word not in (".org", ".subsection"):
            self._sections = [rest.lstrip('"') if "section" in word else word, self._sections[0]]

    def _lay_out(self) -> None:
        address = 0
        for name, constant in self._objects.items():
            size = self._sizes.get(name, 0)
            if size and name not in self._weak and address + size < _LAYOUT_LIMIT:
                self.placements[name] = Placement(address, address, address + size, constant)
                address += size


def _is_data(item: Item) -> bool:
    return item.kind == "directive" and item.word not in SECTIONS and not emits_nothing(item)
