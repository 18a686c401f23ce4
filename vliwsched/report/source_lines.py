"""For code that was compiled from IR: the lines of the C file, or of the IR, that it came from."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Final

from vliwsched.support.positions import Place

if TYPE_CHECKING:
    from vliwsched.report.results import Results

_LARGEST_FILE: Final = 16 << 20
"""No more bytes of a source are read. A cap that bounds the memory."""


class SourceLines:
    """Maps the lines of the compiled assembly to the user's."""

    def __init__(self, places: Mapping[int, Place], path: str, text: str) -> None:
        """``path`` and ``text`` are the IR's."""
        self.places, self.path = places, path
        self._files = {("", ""): text.split("\n")}

    def record(self, lines: Iterable[int]) -> dict[str, Any] | None:
        """Return the place of the first of some lines that has one, as the JSON report has it."""
        place = next(filter(None, map(self.places.get, lines)), None)
        return {"file": place.path or self.path, "line": place.line} if place else None

    def text(self, line: int) -> str:
        """Return the user's line; nothing if its file is not where it was, nor beside the IR."""
        path, number, folder = self.places[line]
        if (path, folder) not in self._files:
            beside = os.path.join(os.path.dirname(self.path), os.path.basename(path))
            self._files[path, folder] = _read(os.path.join(folder, path)) or _read(beside)
        return "".join(self._files[path, folder][number - 1 : number])


def _read(path: str) -> list[str]:
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(_LARGEST_FILE).decode(errors="replace").split("\n")
    except OSError:
        pass
    return []


def add_sources(results: Results, sources: SourceLines) -> None:
    """Give a ``source`` to all in the report that has a ``line``. A loop's is that of its test."""
    for result in results.functions:
        if outline := result.outline:
            record = result.record
            for index, block in zip(outline.blocks, record["blocks"], strict=True):
                lines = sorted(op.line for op in result.function.blocks[index].ops)
                block["source"] = sources.record([block["line"], *lines])
            for loop, entry in zip(outline.nest, record["nest"], strict=True):
                ops = [op for i in loop.old for op in outline.before.blocks[i].ops]
                tests = [op for op in ops if op.branch and op.branch.conditional]
                entry["source"] = sources.record(op.line for op in (*tests[::-1], *ops))
            for about in record["loops"]:
                for step in (*about["recurrence"], *about.get("kernel", ())):
                    step["source"] = sources.record([step["line"]])
