"""The data directives of a VEX file, and the extent of each data symbol."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from vliwsched.asm.data import string_bytes
from vliwsched.asm.lexer import SYMBOL
from vliwsched.asm.sections import WIDTHS
from vliwsched.isa.vex.expressions import COMMA, Equates, parse_expression
from vliwsched.program.data import MAX_DATA_BYTES, Datum
from vliwsched.program.model import Placement
from vliwsched.semantics.linear import Linear
from vliwsched.support.positions import LineNumber

_SIZES = {".data1": 1, ".data2": 2, ".data4": 4} | {
    name: size for name, size in WIDTHS.items() if size < 8 and name != ".float"
}
_REPEAT = re.compile(r":(?!')")


class VexFile:
    """`Program.detail` of a VEX file."""

    def __init__(self, equates: Equates, sequential: bool, exported: set[str]) -> None:
        self.equates = equates
        self.sequential = sequential
        self.data: list[Datum] = []
        self.exported = exported
        self.options: dict[str, str] = {}
        """From `vliwsched:` comments: each of `FILE_OPTIONS`, with what follows."""
        self.uses_xnop: bool = False

    def __reduce__(self) -> tuple[object, ...]:
        return VexFile, (self.equates, self.sequential, self.exported), self.__getstate__()


def parse_data(
    name: str, rest: str, line: LineNumber, lookup: Callable[[str], Linear]
) -> list[Datum]:
    """Return what a directive lays out: nothing, if it is no data directive. Raises ValueError."""
    parts: list[str] = COMMA.split(rest) if "," in rest else [rest]
    constant = partial(_size, lookup)
    if name in _SIZES:
        data = []
        for part in parts:
            text, *times = _REPEAT.split(part, 1) if ":" in part else [part]
            value = parse_expression(text, lookup)
            data.append(
                Datum("value", line, "", _SIZES[name], constant(times[0]) if times else 1, value)
            )
        return data
    if name in (".skip", ".zero", ".space"):
        fill = parse_expression(parts[1], lookup) if len(parts) > 1 else Linear()
        return [Datum("value", line, "", 1, constant(parts[0]), fill)]
    if name in (".align", ".balign"):
        return [Datum("align", line, "", max(1, constant(parts[0])))]
    if name == ".p2align":
        return [Datum("align", line, "", 1 << min(30, constant(parts[0])))]
    if name in (".comm", ".lcomm"):
        if len(parts) < 2 or not re.fullmatch(SYMBOL, parts[0].strip()):
            raise ValueError(f"{name} is written like '{name} name, size, alignment'")
        alignment = max(1, constant(parts[2])) if len(parts) > 2 else 4
        return [Datum("common", line, parts[0].strip(), alignment, constant(parts[1]))]
    if name in (".ascii", ".asciz", ".string"):
        content = string_bytes(rest, b"" if name == ".ascii" else b"\0")
        return [Datum("value", line, value=Linear((), (), byte)) for byte in content]
    return []


def _size(lookup: Callable[[str], Linear], text: str) -> int:
    value = parse_expression(text, lookup)
    if value.symbols or not 0 <= value.constant <= MAX_DATA_BYTES:
        raise ValueError(f"'{text.strip()}' must be a number from 0 to {MAX_DATA_BYTES}")
    return value.constant


def with_alignments(data: list[Datum]) -> list[Datum]:
    """Give each `.align` the bytes that it means.

    Early LLVM-VEX wrote the exponent. That shows where the number, taken as bytes, is no power
    of two or would leave the value after it misaligned.
    """
    result, following = [], 0
    for datum in reversed(data):
        number = datum.size
        odd = number < following or (number < 16 and number.bit_count() > 1)
        result.append(datum._replace(size=1 << number) if datum.kind == "align" and odd else datum)
        if datum.kind not in ("label", "common"):
            following = number if datum.kind == "value" else 0
    return result[::-1]


def place_symbols(data: list[Datum]) -> dict[str, Placement]:
    """Give each data symbol its object: the bytes up to the next label, padding or section.

    Labels with no byte between them share an object. One with no byte after it has none.
    """
    placed: dict[str, Placement] = {}
    names: list[str] = []
    start = end = 0
    constant = False
    for datum in [*data, Datum("section", 0)]:
        kind = datum.kind
        if kind == "value":
            end += datum.size * datum.times
            continue
        if kind != "label" or end > start:
            if start < end < 1 << 31:
                placed.update(dict.fromkeys(names, Placement(start, start, end, constant)))
            names, start = [], end
        if kind == "label":
            names.append(datum.name)
        elif kind == "section":
            constant = datum.name.startswith(".rodata")
        elif kind == "common":
            end += datum.times
            if end < 1 << 31:
                placed[datum.name] = Placement(start, start, end)
            start = end
    return placed
