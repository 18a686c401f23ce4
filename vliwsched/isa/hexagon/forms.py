"""Expand the instruction table into forms, and look them up by their shape."""

from __future__ import annotations

import re
from functools import cache
from itertools import product
from typing import Final, Literal

from vliwsched.isa.hexagon import table

TIED: Final = frozenset("XYQABEFHN")
"""The letters of the registers that are read and written."""
NEWEST: Final = 1 << 30
"""Above the number of every core."""

_CHOICE = re.compile(r"\{([^{}]*)\}")
_IMMEDIATE = re.compile(r"#(?:[su]\d+(?::[\d@])?x?|[eg]|n?1)")
_OPERAND = re.compile(rf"[A-Z]|{_IMMEDIATE.pattern}")
_RANGE = re.compile(r"#([su])(\d+)(?::([\d@]))?(x?)")
_MEMORY = re.compile(r"mem(u?bh|u?[bh]|[wd]|u?)(?:_fifo)?\(((?:[^()]|\(M\))*)\)")
_OPCODE = re.compile(r"jumpr?|callr?|[a-z][a-z\d_.]*[a-z\d](?=\(|$|:)")
_SHAPE_LETTERS = str.maketrans("XYQMSNAHBEF", "RDPCRRVVWZU")
_SCALES: Final = {"b": 0, "ub": 0, "h": 1, "uh": 1, "w": 2, "d": 3, "": 0, "u": 0}
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_VECTOR_LETTERS: Final = frozenset("VWUZABEFHTOG")


Role = Literal["result", "source", "both", "address"]


class Field:
    """One operand of a form."""

    def __init__(
        self,
        letter: str,
        low: int = 0,
        high: int = 0,
        step: int = 1,
        extension: Literal["never", "if needed", "always", "gp"] = "never",
    ) -> None:
        self.letter = letter
        """As in the table; `#` for every immediate."""
        self.low, self.high, self.step, self.extension = low, high, step, extension
        self.role: Role = "source"
        self.read = self.written = 0
        """In a vector instruction, the stages, as LLVM numbers them; else 0."""
        self.takes_any = letter in "RDP"
        """Every register of its file fits."""
        self.is_written = False


class Form:
    """One row of the table. Each is made once, so forms compare by identity."""

    def __init__(self, row: str, header: str) -> None:
        kind, *flags = header.split()
        text = row.removeprefix("?")
        memory = _MEMORY.search(text)
        scale, mode, function, inside = 0, None, text, range(0)
        if memory:
            scale = _SCALES.get(memory[1], 2 if text[0] == "D" else 1)
            mode, inside = _shape(memory[2]), range(*memory.span(2))
            if ":circ" not in mode and ":brev" not in mode:
                function = text[: inside.start] + text[inside.stop :]
        fields = _fields(text, scale, inside)
        units = flags[0] if kind.startswith("vector") else ""
        if units:
            flags += ["hvx", *["qf"] * (".qf" in row or ".x" in row)]
            for field in fields:
                _set_stages(field, text, flags)
        elif ":sat" in row:
            flags.append("usr")
        shape = _shape(text)
        opcode = _OPCODE.search(re.sub(r"^if\(.*?\)", "", shape) if units else shape)
        self.row, self.header, self.kind = row, header, kind
        self.shape = shape
        """The row without `?`, ranges or ties: what an instruction's text is reduced to."""
        self.flags = frozenset(flags)
        self.fields = tuple(fields)
        self.mode: str | None = mode
        """The shape of the address, if it has one."""
        self.size: int = 1 << scale
        """The bytes that it loads or stores at that address."""
        self.function = _shape(function)
        """The shape without the address."""
        self.opcode: str = opcode[0] if opcode else "transfer"
        self.results = _indices(fields, "result", "both")
        """Indices of the fields that it writes; of tied ones, the first. So for the next two."""
        self.sources = _indices(fields, "source", "both")
        self.address = _indices(fields, "address")
        self.first_core = _number(flags, "v", 60 if units else 0)
        self.last_core = _number(flags, "to", NEWEST)
        self.cores = range(self.first_core, self.last_core + 1)
        """The versions that have it."""
        self.units = units
        """For a vector instruction, its key in `hvx.UNITS`."""

    def __reduce__(self) -> tuple[object, ...]:
        return _form, (self.row, self.header)


_MADE: Final[dict[tuple[str, str], Form]] = {}


def forms_of(shape: str, guarded: bool) -> tuple[Form, ...]:
    """Return the forms that an instruction of this shape may have, in the order of the table."""
    return _forms("?" + shape if guarded else shape)


def all_forms(vector: bool = False) -> list[Form]:
    """Return every scalar form, or every vector form."""
    return [form for shape in _rows(vector) for form in _forms(shape)]


@cache
def _forms(shape: str) -> tuple[Form, ...]:
    rows = _rows(False).get(shape) or _rows(True).get(shape, [])
    return tuple(_form(row, header) for row, header in rows)


@cache
def _rows(vector: bool) -> dict[str, list[tuple[str, str]]]:
    """Map each shape to its rows and their headers. Only rows in use become forms."""
    whole, shorthands = table.TABLE, table.SHORTHANDS
    if vector:
        from vliwsched.isa.hexagon import hvx_table

        whole, shorthands = hvx_table.TABLE, hvx_table.SHORTHANDS
    for name, text in shorthands.items():
        whole = whole.replace(name, text)
    rows: dict[str, list[tuple[str, str]]] = {}
    for section in whole.split("[")[1:]:
        header, _, body = section.partition("]")
        expanded = list(dict.fromkeys(row for word in body.split() for row in _expand(word)))
        for row, shape in zip(expanded, _shape(" ".join(expanded)).split(), strict=True):
            rows.setdefault(shape, []).append((row, header))
    return rows


def _expand(pattern: str) -> list[str]:
    parts: list[str] = _CHOICE.split(pattern)
    if len(parts) == 1:
        return [pattern.replace(";", ",")]
    if len(parts) // 2 == pattern.count("{"):  # none is nested, so all can be chosen at once
        choices = [part.split(",") if i % 2 else [part] for i, part in enumerate(parts)]
        return ["".join(row).replace(";", ",") for row in product(*choices)]
    start, inner, end = _CHOICE.split(pattern, 1)
    return [row for choice in inner.split(",") for row in _expand(start + choice + end)]


def _shape(row: str) -> str:
    row = _IMMEDIATE.sub("#", row).translate(_SHAPE_LETTERS)
    return re.sub(r"\.(?=[LR])", "", row)


def _form(row: str, header: str) -> Form:
    if (row, header) not in _MADE:
        _MADE[row, header] = Form(row, header)
    return _MADE[row, header]


def _fields(row: str, scale: int, address: range) -> list[Field]:
    outside = _BRACKETS.sub(lambda brackets: " " * len(brackets[0]), row)
    fields = []
    for found in _OPERAND.finditer(row):
        field = _field(found[0], scale)
        if found.start() in address:
            field.role = "address"
        elif found[0] in TIED:
            field.role = "both"
        elif outside[found.start()] != " " and "=" in outside[found.start() :]:
            field.role = "result"
        field.is_written = field.role == "result" or field.letter in TIED
        fields.append(field)
    return fields


def _number(flags: list[str], prefix: str, default: int) -> int:
    found = (flag.removeprefix(prefix) for flag in flags if flag.startswith(prefix))
    return next((int(digits) for digits in found if digits.isdigit()), default)


def _set_stages(field: Field, row: str, flags: list[str]) -> None:
    """Give a register of a vector instruction its stages."""
    if field.letter == "#":
        return
    if field.letter in _VECTOR_LETTERS:
        read = _number(flags, "a", 7) if field.role == "both" else _number(flags, "r", 5)
        written = 9
    else:
        is_address = field.role == "address" or "gather" in row or "scatter" in row
        is_early = (is_address and field.letter != "M") or "solo" in flags
        read = 1 if is_early else _number(flags, "s", 2)
        written = 4 if "solo" in flags else 3
    field.read = 0 if field.role == "result" else read
    field.written = written if field.is_written else 0


def _indices(fields: list[Field], *roles: str) -> tuple[int, ...]:
    return tuple(
        i
        for i, field in enumerate(fields)
        if field.role in roles and field.letter != "L"
        if field.role != "both" or not any(_is_tied(field, other) for other in fields[:i])
    )


def _is_tied(field: Field, other: Field) -> bool:
    return other.role == "both" and other.letter == field.letter


def _field(text: str, scale: int) -> Field:
    if text[0] != "#":
        return Field(text)
    if text in ("#n1", "#1"):
        number = 1 if text == "#1" else -1
        return Field("#", number, number)
    found = _RANGE.fullmatch(text)
    if not found:
        return Field("#", extension="always" if text == "#e" else "gp")
    bits, step = int(found[2]), 1 << (scale if found[3] == "@" else int(found[3] or 0))
    low = -(1 << bits - 1) if found[1] == "s" else 0
    high = low + (1 << bits) - 1
    return Field("#", low * step, high * step, step, "if needed" if found[4] else "never")
