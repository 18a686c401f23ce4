"""Split the text of one instruction into its guard, its form and its operands."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from sys import intern
from typing import Final

from vliwsched.asm.expressions import Value, evaluate
from vliwsched.isa.hexagon import hvx
from vliwsched.isa.hexagon.forms import NEWEST, TIED, Field, Form, forms_of
from vliwsched.program.operation import TEMPORARY, Guard
from vliwsched.semantics.linear import Linear, linear, signed

_GUARD = re.compile(r"if\s*(\(\s*)?(!?)\s*(p[0-3])(\s*\.new)?(?(1)\s*\)|\b)\s*", re.IGNORECASE)
_OPERAND = re.compile(
    r"""(?=[\#cfgjlmpqrsuv])(?:
        (?P<word>\b(?:jump(?:\s*:\s*n?t)?|call)\b|\b(?:sp[123])?loop[01]\s*\()\s*
        (?P<far>\#(?:\s*\#)?)?\s*(?P<bracket>\(\s*)?(?P<target>[\w.$@]+)(?(bracket)\s*\))
      | (?P<hash>\#(?:\s*\#)?)
      | (?<![\w.])(?P<register>lr\s*:\s*fp|lc[01]\s*:\s*sa[01]|(?:[rpmcq]|cs)\d+(?:\s*:\s*\d+)?
        |v\d+(?:\s*:\s*\d+)?(?:\s*\.tmp)?|vtmp
        |sp|fp|lr|sa[01]|lc[01]|usr|ugp|gp(?!\s*\+))(?!\w)(?P<new>\s*\.new)?)""",
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER = re.compile(r"(?:0|-?[1-9][0-9]{0,8})(?=[,)]|\Z)")
_DIGIT = re.compile(r"[0-9]")
_NO_DIGITS: Final = bytes.maketrans(b"123456789", b"0" * 9)
_MOST_REMEMBERED: Final = 1 << 14
"""Several times what a file of 34,000 instructions needs; it bounds a long-lived process."""
_IN_IMMEDIATE = re.compile(r"""[(),]|\+\s*#|:|'(?:\\.|.)'|"[^"]*\"""")
_HALF = re.compile(r"\s*(hi|lo)\s*\((.*)\)\s*", re.IGNORECASE)
_TARGET = re.compile(r"[A-Za-z_$][\w.$]*(?:@\w+)?|\.[\w.$]+|\d+[bf]")

_PREDICATES: Final = ("p0", "p1", "p2", "p3")
_CONTROL: Final = {
    0: "sa0", 1: "lc0", 2: "sa1", 3: "lc1", 6: "m0", 7: "m1", 8: "usr", 10: "ugp", 11: "gp",
    12: "cs0", 13: "cs1",
}  # fmt: skip
"""By number. A transfer of any other (`pc`, a counter, a guard of the stack) is a barrier."""
_CONTROL_PAIRS: Final = {0: "lc0:sa0", 2: "lc1:sa1", 6: "m1:0", 10: "c11:10", 12: "cs1:0"}

_SPELLINGS: Final[Mapping[str, tuple[str, tuple[str, ...]]]] = {
    **{f"r{n}": ("R", (f"r{n}",)) for n in range(32)},
    **{f"r{n + 1}:{n}": ("D", (f"r{n}", f"r{n + 1}")) for n in range(0, 32, 2)},
    **{name: ("P", (name,)) for name in _PREDICATES},
    **{spelt: ("C", (name,)) for n, name in _CONTROL.items() for spelt in (name, f"c{n}")},
    **{
        spelt: ("K", (_CONTROL[n], _CONTROL[n + 1]))
        for n, name in _CONTROL_PAIRS.items()
        for spelt in (name, f"c{n + 1}:{n}")
    },
    "sp": ("R", ("r29",)),
    "fp": ("R", ("r30",)),
    "lr": ("R", ("r31",)),
    "lr:fp": ("D", ("r30", "r31")),
    "p3:0": ("C", _PREDICATES),
    "c4": ("C", _PREDICATES),
    **{name: ("V", (name,)) for name in hvx.VECTORS},
    **{f"v{n ^ 1}:{n}": ("W", (f"v{n}", f"v{n ^ 1}")) for n in range(32)},
    **{f"v{n + 3}:{n}": ("U", hvx.VECTORS[n : n + 4]) for n in range(0, 32, 4)},
    **{name: ("Z", (name,)) for name in hvx.PREDICATES},
    **{f"{name}.tmp": ("T", (name + TEMPORARY,)) for name in hvx.VECTORS},
    **{
        f"v{n + 1}:{n}.tmp": ("O", (f"v{n}{TEMPORARY}", f"v{n + 1}{TEMPORARY}"))
        for n in range(0, 32, 2)
    },
    "vtmp": ("G", (hvx.GATHERED,)),
}
_REGISTERS: Final = {
    spelt: (letter, tuple([intern(name) for name in parts]))
    for spelt, (letter, parts) in _SPELLINGS.items()
}
"""With one object for each name, which makes looking it up faster."""
_LOW: Final = frozenset((f"r{n}",) for n in range(8))
_REVERSED: Final = frozenset((f"v{n + 1}", f"v{n}") for n in range(0, 32, 2))
_REVERSED_SINCE: Final = 67


@cache
def _terms(registers: tuple[str, ...]) -> tuple[Linear, ...]:
    return tuple([Linear.of(name) for name in registers])


class Operand:
    """A register, an immediate or a branch target, and where the text has it. It never changes."""

    def __init__(
        self,
        start: int,
        end: int,
        registers: tuple[str, ...] = (),
        symbols: tuple[tuple[str, int], ...] = (),
        number: int = 0,
        target: str = "",
        new: bool = False,
        forced: bool = False,
    ) -> None:
        self.start, self.end = start, end
        """`.new`, `#` and `##` lie outside this span."""
        self.registers = registers
        """Its parts, the lowest first."""
        self.symbols, self.number = symbols, number
        """An immediate's `Value`."""
        self.target, self.new = target, new
        self.forced = forced
        """It is written with `##`."""
        self.terms: tuple[Linear, ...] = (
            _terms(registers) if registers else (linear((), symbols, signed(number)),)
        )
        """What it adds to `Op.inputs`."""

    def __reduce__(self) -> tuple[object, ...]:
        return Operand, (
            self.start, self.end, self.registers, self.symbols, self.number, self.target, self.new,
            self.forced,
        )  # fmt: skip


class Parsed:
    """An instruction that has a form."""

    def __init__(
        self,
        form: Form,
        operands: tuple[Operand, ...],
        guard: Guard | None,
        guard_is_new: bool,
        body: int,
        extended: bool,
    ) -> None:
        self.form = form
        self.operands = operands
        """One for each of the form's fields."""
        self.guard, self.guard_is_new = guard, guard_is_new
        self.body = body
        """Where the text goes on after the guard."""
        self.extended = extended

    def __reduce__(self) -> tuple[object, ...]:
        fields = self.form, self.operands, self.guard, self.guard_is_new, self.body, self.extended
        return Parsed, fields


def register_parts(name: str) -> tuple[str, ...] | None:
    """Return the smallest registers of a register or a pair, or None if ``name`` is neither."""
    found = _REGISTERS.get("".join(name.lower().split()))
    return found[1] if found else None


class _Split:
    """A text in its parts: the operands, and the forms that the rest allows."""

    def __init__(self, text: str, constants: Mapping[str, int]) -> None:
        guarded = _GUARD.match(text)
        self.guard = Guard(intern(guarded[3].lower()), not guarded[2]) if guarded else None
        self.guard_is_new = bool(guarded and guarded[4])
        self.body: int = guarded.end() if guarded else 0
        self.operands: list[Operand] = []
        self.letters: list[str] = []
        self.forms: tuple[Form, ...] = ()
        at, shape = self.body, ""
        while found := _OPERAND.search(text, at):
            letter, operand = _operand(found, constants)
            if operand is None:
                return
            between = text[at : found.start()] + (found["word"] or "")
            if self.operands and between.isspace():
                between = ","  # the assembler takes a blank for a comma
            shape += between.lower() + letter
            self.operands.append(operand)
            self.letters.append(letter)
            at = max(found.end(), operand.end)
        self.forms = forms_of("".join((shape + text[at:].lower()).split()), guarded is not None)

    def parsed(self, operands: list[Operand], constants: Mapping[str, int]) -> Parsed | None:
        """Choose the first form that these operands, or others in their places, fit."""
        core = constants.get(hvx.CORE, NEWEST) if constants else NEWEST
        for form in self.forms:
            extenders = _extenders(form, operands)
            if extenders >= 0 and form.first_core <= core <= form.last_core:
                if form.units:
                    if core < _REVERSED_SINCE and any(o.registers in _REVERSED for o in operands):
                        return None
                    operands = list(operands)
                    for i in form.sources:
                        if form.fields[i].role == "source" and operands[i].registers:
                            operands[i] = _with_temporaries(operands[i], constants)
                return Parsed(
                    form, tuple(operands), self.guard, self.guard_is_new, self.body, extenders > 0
                )
        return None


class _Template:
    """How all texts split that differ from one only in the digits of its plain operands."""

    def __init__(self, text: str, split: _Split) -> None:
        self.split = split
        self.others: list[tuple[int, str]] = []
        """Each digit outside the operands, with its place."""
        self.seen: list[dict[str, Operand]] = [{} for _ in split.operands]
        """For each operand, by its text."""
        for found in _DIGIT.finditer(text):
            at: int = found.start()
            if not any(operand.start <= at < operand.end for operand in split.operands):
                self.others.append((at, text[at]))

    def operands(self, text: str) -> list[Operand] | None:
        """Return those of a text that differs only in digits, if it splits in the same way."""
        for at, digit in self.others:
            if text[at] != digit:
                return None
        operands: list[Operand] = []
        for i, like in enumerate(self.split.operands):
            word = text[like.start : like.end]
            operand = self.seen[i].get(word)
            if operand is None:
                operand = _plain_operand(word, self.split.letters[i], like)
                if operand is None:
                    return None
                if len(self.seen[i]) < _MOST_REMEMBERED:
                    self.seen[i][word] = operand
            operands.append(operand)
        return operands


_TEMPLATES: Final[dict[bytes, list[_Template]]] = {}
"""By their text, with each digit made a 0."""


def parse(text: str, constants: Mapping[str, int]) -> Parsed | None:
    """Match an instruction against the table. Returns None if no row fits."""
    if constants or not text.isascii():
        split = _Split(text, constants)
        return split.parsed(split.operands, constants)
    key = text.encode().translate(_NO_DIGITS)
    for template in _TEMPLATES.get(key) or ():
        operands = template.operands(text)
        if operands is not None:
            return template.split.parsed(operands, constants)
    split = _Split(text, constants)
    if split.forms and all(
        o.registers or o.target or _NUMBER.fullmatch(text, o.start, o.end) for o in split.operands
    ):
        if len(_TEMPLATES) > _MOST_REMEMBERED:
            _TEMPLATES.clear()
        _TEMPLATES.setdefault(key, []).append(_Template(text, split))
    return split.parsed(split.operands, constants)


def _plain_operand(word: str, letter: str, like: Operand) -> Operand | None:
    """Return a register of the same file as ``like``, or a label or a decimal number as it is."""
    if letter == "L":
        return Operand(like.start, like.end, target=word, forced=like.forced)
    if letter == "#":
        return _number(word, like.start, like.forced)
    file, operand = _register(word, like.start, like.new)
    return operand if file == letter else None


def _with_temporaries(operand: Operand, constants: Mapping[str, int]) -> Operand:
    """Name the parts of a source that its packet has a `.tmp` of."""
    names = [
        f"{r}{TEMPORARY}" if f"<{r}{TEMPORARY}>" in constants else r for r in operand.registers
    ]
    return Operand(operand.start, operand.end, tuple(names), new=operand.new)


def _operand(found: re.Match[str], constants: Mapping[str, int]) -> tuple[str, Operand | None]:
    if name := found["register"]:
        return _register(name, found.start(), bool(found["new"]))
    if name := found["target"]:
        if not _TARGET.fullmatch(name) or name in constants or found["far"] == "#":
            return "", None
        return "L", Operand(
            found.start("target"), found.end("target"), target=name, forced=bool(found["far"])
        )
    start = found.end()
    if number := _NUMBER.match(found.string, start):
        return "#", _number(number[0], start, found["hash"] != "#")
    end = _end_of_immediate(found.string, start)
    value = _immediate(found.string[start:end], constants)
    if value is None:
        return "", None
    return "#", Operand(start, end, (), value.symbols, value.number, forced=found["hash"] != "#")


@lru_cache(maxsize=1 << 12)
def _register(name: str, start: int, new: bool) -> tuple[str, Operand | None]:
    letter, parts = _REGISTERS.get("".join(name.lower().split()), ("", ()))
    return letter, Operand(start, start + len(name), parts, new=new) if letter else None


@lru_cache(maxsize=1 << 12)
def _number(digits: str, start: int, forced: bool) -> Operand | None:
    if not _NUMBER.fullmatch(digits):
        return None
    return Operand(start, start + len(digits), number=int(digits), forced=forced)


def _end_of_immediate(text: str, start: int) -> int:
    """It runs to the first `,`, `)`, `:` or `+#` outside brackets of its own."""
    depth = 0
    for found in _IN_IMMEDIATE.finditer(text, start):
        mark = found[0][0]
        if not depth and mark in ",):+":
            return found.start()
        depth += (mark == "(") - (mark == ")")
    return len(text)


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


def _extenders(form: Form, operands: list[Operand]) -> int:
    """Count the extenders that the operands need in this form, or return -1 if they don't fit."""
    count = 0
    for i, field in enumerate(form.fields):
        if field.takes_any:
            continue
        operand = operands[i]
        if field.letter == "#":
            extended = _is_extended(field, operand, form)
            if extended is None:
                return -1
            count += extended
        elif field.letter == "L":
            if operand.forced and "short" in form.flags:
                return -1
            if "@" in operand.target and form.row not in ("jump.L", "call.L"):
                return -1  # only the longest offset has relocations such as @PLT
            count += operand.forced
        elif field.letter in "SN" and operand.registers not in _LOW:
            return -1
        elif field.letter in TIED:
            for k in range(i):
                if form.fields[k].letter == field.letter and (
                    operands[k].registers != operand.registers
                ):
                    return -1
        elif field.letter == "M" and operand.registers[0] not in ("m0", "m1"):
            return -1
    return count


def _is_extended(field: Field, operand: Operand, form: Form) -> bool | None:
    symbols, number = operand.symbols, operand.number
    if field.extension == "gp":
        return None if operand.forced or (form.mode and not symbols) else False
    if not -(1 << 31) <= number < 1 << 32:
        return None
    suffixes = [name.upper().partition("@")[2] for name, _ in symbols]
    if symbols and "IE" in suffixes and form.shape != "R=#" and form.mode != "#":
        return None  # the assembler has that relocation for only some of the other encodings
    if operand.forced:
        return None if field.extension == "never" else True
    if symbols:
        if form.shape in ("R.h=#", "R.l=#"):
            return False
        if symbols[0][0].endswith(")") or "TPREL" in suffixes or "DTPREL" in suffixes:
            return None
        return None if field.extension == "never" else True
    if field.extension == "always":
        return None if form.mode == "#" else True  # `memw(#8)` may be relative to gp
    if number % field.step:
        return None
    if field.extension == "never":
        return False if field.low <= number <= field.high else None
    return not field.low <= signed(number) <= field.high
