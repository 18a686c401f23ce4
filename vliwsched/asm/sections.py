"""Follow sections and data directives, to learn the extent of each object in a file."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from vliwsched.asm.expressions import number
from vliwsched.program.model import Placement

WIDTHS: Final = {
    ".byte": 1, ".half": 2, ".hword": 2, ".short": 2, ".2byte": 2, ".word": 4, ".long": 4,
    ".int": 4, ".4byte": 4, ".float": 4, ".quad": 8, ".8byte": 8, ".dword": 8, ".double": 8,
}  # fmt: skip
_ESCAPE = re.compile(r"\\(?:[0-7]{1,3}|[xX][\da-fA-F]+|.)")
_ORDINARY = re.compile(r"\.(?:text|s?(?:ro)?data|t?bss|tdata|gnu\.linkonce)")
_GAP: Final = 64
"""Between two objects of the made-up layout, so that no access spans both."""
_LAYOUT_LIMIT: Final = 1 << 30


class Section(NamedTuple):
    """A section and subsection."""

    name: str
    subsection: str = ""
    """Or whatever else tells it from another section of that name."""

    @property
    def is_debug(self) -> bool:
        """Whether only a debugger reads it."""
        return self.name.startswith((".debug", ".stab"))

    @property
    def is_ordinary(self) -> bool:
        """Whether it holds a program's own code or data, and no table for a run-time system."""
        return _ORDINARY.match(self.name) is not None and "ex_table" not in self.name


class Sections:
    """The section that the assembler is in."""

    def __init__(self) -> None:
        self.current = self._previous = Section(".text")
        self._stack: list[tuple[Section, Section]] = []

    def follow(self, name: str, arguments: str) -> None:
        """Obey one of `directives.SECTIONS`."""
        if name == ".popsection":
            if self._stack:
                self.current, self._previous = self._stack.pop()
            return
        if name == ".pushsection":
            self._stack.append((self.current, self._previous))
        if name == ".previous":
            section = self._previous
        elif name == ".subsection":
            section = Section(self.current.name, arguments.lstrip("0"))
        elif name in (".section", ".pushsection"):
            title, *rest = (word.strip() for word in arguments.split(","))
            marks = [word for word in rest if word[:1] not in '"@%']
            section = Section(title.strip('"'), ",".join(marks))
        else:
            section = Section(name, arguments.lstrip("0"))
        self.current, self._previous = section, self.current

    def lose(self, place: int) -> None:
        """Go on in a section that is not known, and is like no other."""
        self.current = self._previous = Section(".text?", str(place))


def data_bytes(name: str, arguments: str) -> int:
    """Return at least how many bytes a directive lays out."""
    if name in WIDTHS:
        return WIDTHS[name] * (arguments.count(",") + 1) if arguments else 0
    if name in (".space", ".zero", ".skip"):
        return max(0, number(arguments.partition(",")[0]) or 0)
    if name in (".ascii", ".asciz", ".string") and arguments.startswith('"'):
        return _ESCAPE.sub("_", arguments[1:]).find('"') + (name != ".ascii")
    return 0


class Objects:
    """Collects the objects whose `.size` is borne out by the data before the next label."""

    def __init__(self) -> None:
        self._laid_out: dict[str, int] = {}
        self._sizes: dict[str, int] = {}
        self._constant: set[str] = set()
        self._weak: set[str] = set()
        self._open: str | None = None

    def label(self, name: str, section: Section) -> None:
        """Begin an object."""
        self._open = name
        self._laid_out[name] = 0
        if section.name.startswith((".rodata", ".srodata")):
            self._constant.add(name)

    def close(self) -> None:
        """End the current object."""
        self._open = None

    def directive(self, name: str, arguments: str) -> None:
        """Take note of any directive."""
        if name in (".size", ".comm", ".lcomm"):
            symbol, size, *_ = *arguments.split(","), ""
            self._sizes[symbol.strip()] = number(size) or 0
            if name != ".size":
                self._laid_out[symbol.strip()] = self._sizes[symbol.strip()]
        elif name == ".weak":
            self._weak.update(word.strip() for word in arguments.split(","))
        elif self._open is not None:
            self._laid_out[self._open] += data_bytes(name, arguments)

    def placements(self) -> dict[str, Placement]:
        """Lay the objects out, apart from each other."""
        placed, address = {}, 0
        for name, size in self._sizes.items():
            fits = address + size < _LAYOUT_LIMIT
            if fits and 0 < size <= self._laid_out.get(name, 0) and name not in self._weak:
                placed[name] = Placement(address, address, address + size, name in self._constant)
                address += size + _GAP - size % _GAP
        return placed
