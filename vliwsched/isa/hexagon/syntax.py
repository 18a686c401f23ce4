"""Split the text of one instruction into its guard, its form and its operands."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Final, NamedTuple

from vliwsched.isa.hexagon.expressions import Value, evaluate
from vliwsched.isa.hexagon.forms import Field, Form, forms_of
from vliwsched.program.operation import Guard
from vliwsched.semantics.linear import signed

_GUARD = re.compile(r"if\s*(\(\s*)?(!?)\s*(p[0-3])(\.new)?(?(1)\s*\)|\b)\s*", re.IGNORECASE)
_OPERAND = re.compile(
    r"""(?P<word>\b(?:jump(?:\s*:\s*n?t)?|call)\b|\bloop[01]\s*\()\s*(?P<far>\#\#|\#)?\s*
        (?P<target>[\w.$@]+)
      | (?P<hash>\#\#?)(?P<value>(?:[^,()\#]|\((?:[^()]|\([^()]*\))*\))+?)
        (?=[,)]|\+\s*\#|:circ|$)
      | (?<![\w.])(?P<register>r\d+(?::\d+)?|p3:0|p[0-3]|lr:fp|sp|fp|lr|m[01]|cs[01]|usr|ugp
        |gp(?!\s*\+))(?!\w)(?P<new>\.new)?""",
    re.IGNORECASE | re.VERBOSE,
)
_HALF = re.compile(r"\s*(hi|lo)\s*\((.*)\)\s*", re.IGNORECASE)
_TARGET = re.compile(r"[A-Za-z_$][\w.$]*(?:@\w+)?|\.[\w.$]+|\d+[bf]")

_REGISTERS: Final[Mapping[str, tuple[str, tuple[str, ...]]]] = {
    **{f"r{n}": ("R", (f"r{n}",)) for n in range(32)},
    **{f"r{n + 1}:{n}": ("D", (f"r{n}", f"r{n + 1}")) for n in range(0, 32, 2)},
    **{f"p{n}": ("P", (f"p{n}",)) for n in range(4)},
    **{name: ("C", (name,)) for name in ("m0", "m1", "cs0", "cs1", "usr", "ugp", "gp")},
    "sp": ("R", ("r29",)),
    "fp": ("R", ("r30",)),
    "lr": ("R", ("r31",)),
    "lr:fp": ("D", ("r30", "r31")),
    "p3:0": ("C", ("p0", "p1", "p2", "p3")),
}


class Operand(NamedTuple):
    """A register, an immediate or a branch target, and where the text has it."""

    start: int
    end: int
    """`.new`, `#` and `##` lie outside this span."""
    registers: tuple[str, ...] = ()
    """Its parts, the lowest first."""
    value: Value = Value((), 0)
    target: str = ""
    new: bool = False
    forced: bool = False
    """It is written with `##`."""


class Parsed(NamedTuple):
    """An instruction that has a form."""

    form: Form
    operands: tuple[Operand, ...]
    """One for each of the form's fields."""
    guard: Guard | None
    guard_is_new: bool
    body: int
    """Where the text goes on after the guard."""
    extended: bool


def register_parts(name: str) -> tuple[str, ...] | None:
    """Return the smallest registers of a register or a pair, or None if ``name`` is neither."""
    found = _REGISTERS.get("".join(name.lower().split()))
    return found[1] if found else None


def parse(text: str, constants: Mapping[str, int]) -> Parsed | None:
    """Match an instruction against the table. Returns None if no row fits."""
    guarded = _GUARD.match(text)
    at = body = guarded.end() if guarded else 0
    shape: list[str] = []
    operands = []
    for found in _OPERAND.finditer(text, body):
        letter, operand = _operand(found, constants)
        if operand is None:
            return None
        shape += (text[at : found.start()] + (found["word"] or "")).lower(), letter
        operands.append(operand)
        at = found.end()
    shape.append(text[at:].lower())
    for form in forms_of("".join("".join(shape).split()), guarded is not None):
        extenders = _extenders(form, operands)
        if extenders is not None:
            guard = Guard(guarded[3].lower(), not guarded[2]) if guarded else None
            is_new = bool(guarded and guarded[4])
            return Parsed(form, tuple(operands), guard, is_new, body, extenders > 0)
    return None


def _operand(found: re.Match[str], constants: Mapping[str, int]) -> tuple[str, Operand | None]:
    if name := found["register"]:
        if name.lower() not in _REGISTERS:
            return "", None
        letter, parts = _REGISTERS[name.lower()]
        return letter, Operand(*found.span("register"), parts, new=bool(found["new"]))
    if name := found["target"]:
        if not _TARGET.fullmatch(name) or name in constants or found["far"] == "#":
            return "", None
        return "L", Operand(*found.span("target"), target=name, forced=bool(found["far"]))
    value = _immediate(found["value"], constants)
    if value is None:
        return "", None
    return "#", Operand(*found.span("value"), value=value, forced=found["hash"] == "##")


def _immediate(text: str, constants: Mapping[str, int]) -> Value | None:
    half = _HALF.fullmatch(text) if "(" in text else None
    if not half:
        return evaluate(text.strip(), constants)
    whole, which = evaluate(half[2], constants), half[1].lower()
    if whole is None:
        return None
    if whole.symbols:
        return Value(((f"{which}({''.join(half[2].split())})", 1),), 0)
    return Value((), whole.number >> (16 if which == "hi" else 0) & 0xFFFF)


def _extenders(form: Form, operands: list[Operand]) -> int | None:
    """Count the extenders that the operands need in this form, or return None if they don't fit."""
    if len(operands) != len(form.fields):
        return None  # the text has a `#` with nothing after it
    count = 0
    tied: dict[str, tuple[str, ...]] = {}
    for field, operand in zip(form.fields, operands, strict=True):
        if field.letter == "#":
            extended = _is_extended(field, operand, form)
            if extended is None:
                return None
            count += extended
        elif field.letter == "L":
            count += operand.forced
        elif field.letter in "XYQ":
            if tied.setdefault(field.letter, operand.registers) != operand.registers:
                return None
        elif field.letter == "M" and operand.registers[0] not in ("m0", "m1"):
            return None
    return count


def _is_extended(field: Field, operand: Operand, form: Form) -> bool | None:
    symbols, number = operand.value
    if field.extension == "gp":
        return None if operand.forced or (form.mode and not symbols) else False
    if not -(1 << 31) <= number < 1 << 32:
        return None
    if operand.forced:
        return None if field.extension == "never" else True
    if symbols:
        name = symbols[0][0]
        if form.shape in ("R.h=#", "R.l=#"):
            return False if name.endswith(")") else None
        return None if field.extension == "never" or "@" in name or name.endswith(")") else True
    if field.extension == "always":
        return True
    if number % field.step:
        return None
    if field.extension == "never":
        return False if field.low <= number <= field.high else None
    return not field.low <= signed(number) <= field.high
