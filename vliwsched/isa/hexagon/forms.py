"""Expand the instruction table into forms, and look them up by their shape."""

from __future__ import annotations

import re
from functools import cache
from typing import Final, Literal, NamedTuple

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


class Field(NamedTuple):
    """One operand of a form."""

    letter: str
    """As in the table; `#` for every immediate."""
    role: Literal["result", "source", "both", "address"]
    low: int = 0
    high: int = 0
    step: int = 1
    extension: Literal["never", "if needed", "always", "gp"] = "never"
    read: int = 0
    """In a vector instruction, the stage at which it is read, as LLVM numbers them; else 0."""
    written: int = 0


class Form(NamedTuple):
    """One row of the table."""

    row: str
    shape: str
    """The row without `?`, ranges or ties: what an instruction's text is reduced to."""
    kind: str
    flags: frozenset[str]
    fields: tuple[Field, ...]
    mode: str | None
    """The shape of the address, if it has one."""
    size: int
    """The bytes that it loads or stores at that address."""
    function: str
    """The shape without the address."""
    opcode: str
    results: tuple[int, ...]
    """The indices of the fields that it writes; of tied ones, the first. So for the next two."""
    sources: tuple[int, ...]
    address: tuple[int, ...]
    cores: range
    """The versions that have it."""
    units: str
    """For a vector instruction, its key in `hvx.UNITS`."""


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
    found = _CHOICE.search(pattern)
    if not found:
        return [pattern.replace(";", ",")]
    start, end = pattern[: found.start()], pattern[found.end() :]
    return [row for choice in found[1].split(",") for row in _expand(start + choice + end)]


def _shape(row: str) -> str:
    row = _IMMEDIATE.sub("#", row).translate(_SHAPE_LETTERS)
    return re.sub(r"\.(?=[LR])", "", row)


def _form(row: str, header: str) -> Form:
    kind, *flags = header.split()
    text = row.removeprefix("?")
    memory = _MEMORY.search(text)
    scale, mode, function, inside = 0, None, text, range(0)
    if memory:
        scale = _SCALES.get(memory[1], 2 if text[0] == "D" else 1)
        mode, inside = _shape(memory[2]), range(*memory.span(2))
        if ":circ" not in mode and ":brev" not in mode:
            function = text[: inside.start] + text[inside.stop :]
    outside = _BRACKETS.sub(lambda brackets: " " * len(brackets[0]), text)
    fields = []
    for found in _OPERAND.finditer(text):
        role: Literal["result", "source", "both", "address"] = "source"
        if found.start() in inside:
            role = "address"
        elif found[0] in TIED:
            role = "both"
        elif outside[found.start()] != " " and "=" in outside[found.start() :]:
            role = "result"
        fields.append(_field(found[0], scale)._replace(role=role))
    units = flags[0] if kind.startswith("vector") else ""
    if units:
        flags += ["hvx", *["qf"] * (".qf" in row or ".x" in row)]
        fields = [_staged(field, text, flags) for field in fields]
    elif ":sat" in row:
        flags.append("usr")
    first, last = _number(flags, "v", 60 if units else 0), _number(flags, "to", NEWEST)
    shape = _shape(text)
    opcode = _OPCODE.search(re.sub(r"^if\(.*?\)", "", shape) if units else shape)
    return Form(
        row, shape, kind, frozenset(flags), tuple(fields), mode, 1 << scale, _shape(function),
        opcode[0] if opcode else "transfer", _indices(fields, "result", "both"),
        _indices(fields, "source", "both"), _indices(fields, "address"), range(first, last + 1),
        units,
    )  # fmt: skip


def _number(flags: list[str], prefix: str, default: int) -> int:
    found = (flag.removeprefix(prefix) for flag in flags if flag.startswith(prefix))
    return next((int(digits) for digits in found if digits.isdigit()), default)


def _staged(field: Field, row: str, flags: list[str]) -> Field:
    """Give a register of a vector instruction its stages."""
    if field.letter == "#":
        return field
    if field.letter in _VECTOR_LETTERS:
        read = _number(flags, "a", 7) if field.role == "both" else _number(flags, "r", 5)
        written = 9
    else:
        is_address = field.role == "address" or "gather" in row or "scatter" in row
        is_early = (is_address and field.letter != "M") or "solo" in flags
        read = 1 if is_early else _number(flags, "s", 2)
        written = 4 if "solo" in flags else 3
    return field._replace(
        read=0 if field.role == "result" else read,
        written=written if field.role == "result" or field.letter in TIED else 0,
    )


def _indices(fields: list[Field], *roles: str) -> tuple[int, ...]:
    return tuple(
        i
        for i, field in enumerate(fields)
        if field.role in roles and field.letter != "L"
        if field.role != "both" or field not in fields[:i]
    )


def _field(text: str, scale: int) -> Field:
    if text[0] != "#":
        return Field(text, "source")
    if text in ("#n1", "#1"):
        number = 1 if text == "#1" else -1
        return Field("#", "source", number, number)
    found = _RANGE.fullmatch(text)
    if not found:
        return Field("#", "source", extension="always" if text == "#e" else "gp")
    bits, step = int(found[2]), 1 << (scale if found[3] == "@" else int(found[3] or 0))
    low = -(1 << bits - 1) if found[1] == "s" else 0
    high = low + (1 << bits) - 1
    return Field("#", "source", low * step, high * step, step, "if needed" if found[4] else "never")
