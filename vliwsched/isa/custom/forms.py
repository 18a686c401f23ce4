"""Match a statement against the declared forms."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from string import punctuation

from vliwsched.isa.custom import expressions
from vliwsched.isa.custom.immediates import Immediates
from vliwsched.isa.custom.model import DeclaredForm, Detail, InstructionSet, Token
from vliwsched.isa.custom.operations import Describer
from vliwsched.isa.custom.spellings import Spellings
from vliwsched.isa.dialect import NO_REGISTER
from vliwsched.isa.forms import GUARD, Argument, Instance, Operand
from vliwsched.machine.model import Machine
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import suggest

MAX_STATEMENT = 400
"""Longer statements are not understood; this bounds the work of matching one."""

WORD = re.compile(r"[A-Za-z_][\w.]*")
_NUMBERED = re.compile(r"(?<![\w.$%])[$%]?[\w.]*\d\w*")
_WORD_START, _WORD_END = r"(?<![\w.])", r"(?![\w.])"
_ENCLOSED = re.compile(rf"\(\s*({expressions.SYMBOL})\s*\)")
_SIGNS = set(punctuation)


class Matcher:
    """Turns statements into operations. The most specific form that fits wins."""

    def __init__(self, isa: InstructionSet, machine: Machine) -> None:
        self._isa = isa
        self._registers = isa.registers
        self._by_opcode: dict[str, list[int]] = {}
        for index, form in enumerate(isa.forms):
            for opcode in form.opcodes or ("",):
                self._by_opcode.setdefault(opcode.lower(), []).append(index)
        self._patterns: dict[tuple[Token, ...], re.Pattern[str]] = {}
        self._words: dict[str, list[str]] = {}
        self._parsed: dict[str, Op | None] = {}
        self._stems = {_stem(name) for file in isa.registers.files.values() for name in file}
        self.immediates = Immediates(isa.operators, self.is_register)
        self._describer = Describer(isa, self.immediates)
        self.spellings = Spellings(isa, machine, self._describer)
        self._signs: dict[DeclaredForm, set[str]] = {}

    def parse(self, code: str) -> Op | None:
        """Return the operation that ``code`` spells, or None if it fits no form."""
        if code not in self._parsed:
            self._parsed[code] = self._guarded(code) if len(code) <= MAX_STATEMENT else None
        return self._parsed[code]

    def instance(self, op: Op) -> Instance:
        """Take apart an operation that `parse` made."""
        form, code, spans = op.detail[:3]
        arguments = self._arguments(form, {name: code[slice(*at)] for name, at in spans.items()})
        assert arguments is not None
        if GUARD in spans:
            text = code[slice(*spans[GUARD])]
            arguments[GUARD] = Argument(text, None, self._registers.layout[text.lower()])
        return Instance(form, arguments)

    def is_register(self, word: str) -> bool:
        """Whether it is a register, or looks like one of a declared file, as ``r99`` does."""
        word = word.lower()
        return word in self._registers.parts or ("#" in _stem(word) and _stem(word) in self._stems)

    def complaint(self, code: str) -> str:
        """Say why a statement fits no form."""
        guards = (self._pattern(guard.tokens).match(code) for guard in self._isa.guards)
        rest = code[max((found.end() for found in guards if found), default=0) :]
        word = next((w for w in WORD.findall(rest) if not self.is_register(w)), code)
        if absent := self._absent_register(code):
            return f"{NO_REGISTER} '{absent}'"
        word = word if word.lower() in self._by_opcode else word.partition(".")[0] or word
        for form, found, arguments in self._fitting(rest.strip()):
            if not form.guarded and rest != code:
                return f"'{word}' takes no guard"
            if form.unit or self._isa.sides:
                words = dict.fromkeys(each.word for each in self.spellings.all(form, arguments))
                if not words:
                    return f"no unit reaches all the registers of '{code}'"
                if form.unit and found[form.unit]:
                    return (
                        f"'{code}' cannot run on {found[form.unit]}: it takes {' or '.join(words)}"
                    )
        if forms := [self._isa.forms[i].key for i in self._by_opcode.get(word.lower(), ())]:
            return f"the operands of '{code}' do not fit " + " or ".join(f"'{f}'" for f in forms)
        nop = self._isa.nop
        if nop.counts and word.lower() == nop.text.strip().lower():
            return f"'{word}' takes a count from 1 to {nop.most}, and no guard"
        known = [name for name in (*self._by_opcode, nop.text.strip()) if name]
        return f"unknown instruction '{word}'{suggest(word, known)}"

    def _absent_register(self, code: str) -> str | None:
        """Find a word such as ``r99`` that alone keeps a statement from fitting a form."""
        first = {_stem(name): name for name in reversed(list(self._registers.parts))}
        absent: list[str] = []

        def replace(found: re.Match[str]) -> str:
            word = found[0].lower()
            if word in self._registers.parts or _stem(word) not in first:
                return found[0]
            absent.append(found[0])
            return first[_stem(word)]

        mended = _NUMBERED.sub(replace, code)
        return absent[0] if absent and self.parse(mended) else None

    def _candidates(self, code: str) -> list[DeclaredForm]:
        words = ["", *WORD.findall(code.lower())]
        words += [word.partition(".")[0] for word in words if "." in word]
        found = {index for word in words for index in self._by_opcode.get(word, ())}
        return [self._isa.forms[index] for index in sorted(found)]

    def _guarded(self, code: str) -> Op | None:
        for _, tokens, name, sense in self._isa.guards:
            if found := self._pattern(tokens).match(code):
                parts = self._registers.parts[found[name].lower()]
                op = self._unguarded(code, len(code) - len(code[found.end() :].lstrip()))
                if op is None or len(parts) != 1:
                    return None
                if op.guard or not op.detail.form.guarded:  # a branch on one predicate has one
                    return None
                return op.but(
                    guard=Guard(parts[0], sense),
                    reads=tuple(dict.fromkeys((*parts, *op.reads))),
                    detail=op.detail._replace(spans={**op.detail.spans, GUARD: found.span(name)}),
                    branch=op.branch and op.branch._replace(conditional=True),
                )
        return self._unguarded(code, 0)

    def _unguarded(self, code: str, start: int) -> Op | None:
        """A form on the very unit that the text names wins over one that must be spelt again."""
        best, spellings = None, self.spellings
        for form, found, arguments in self._fitting(code[start:].rstrip()):
            spans = {n: (start + found.start(n), start + found.end(n)) for n in form.operands}
            detail = Detail(form, code, spans, start)
            if form.unit:
                word = found[form.unit].lower()
                exact = any(each.word == word for each in spellings.own(form, arguments))
                exact = exact and not form.alias
                allowed = (spellings.allows(each, word) for each in spellings.all(form, arguments))
                if not (exact or (best is None and any(allowed))):
                    continue
                detail = detail._replace(unit=word, exact=exact)
            elif self._isa.sides and not any(spellings.own(form, arguments)):
                continue
            opcode = found["_opcode"] if form.opcodes else form.key
            if op := self._describer.describe(opcode.lower(), detail, arguments):
                if detail.exact or not detail.unit:
                    return op
                best = op
        return best

    def _fitting(
        self, code: str
    ) -> Iterator[tuple[DeclaredForm, re.Match[str], dict[str, Argument]]]:
        """Yield the forms whose words, signs and operands an instruction has."""
        for form in self._candidates(code):
            if form not in self._signs:
                self._signs[form] = {t[0] for t in form.tokens if not t[0][-1].isalnum()} & _SIGNS
            if all(sign in code for sign in self._signs[form]):
                found = self._pattern(form.tokens).fullmatch(code)
                arguments = self._arguments(form, found.groupdict("")) if found else None
                if found and arguments is not None:
                    yield form, found, arguments

    def _pattern(self, tokens: tuple[Token, ...]) -> re.Pattern[str]:
        if tokens not in self._patterns:
            pieces, named = [], False
            for before, token in pairwise(((), *tokens)):
                operand = self._isa.operands.get(token[0])
                if operand is not None:
                    pieces.append(f"(?P<{token[0]}>{self._operand_pattern(operand)})")
                elif register := self._registers.canonical.get(token[0].lower()):
                    pieces.append(self._any_of({register}))
                elif WORD.match(token[0]):
                    pieces.append(f"({'?:' if named else '?P<_opcode>'}{_words(token)})")
                    named = True
                else:
                    pieces.append(re.escape(token[0]))
                if operand and operand.kind == "unit" and before:  # as in add.l1
                    pieces[-2] = pieces[-2].replace(_WORD_END, r"(?!\w)")
                if before == (".",):
                    pieces[-1] = pieces[-1].replace(_WORD_START, "", 1)
            self._patterns[tokens] = re.compile(r"\s*".join(pieces), re.IGNORECASE | re.ASCII)
        return self._patterns[tokens]

    def _operand_pattern(self, operand: Operand) -> str:
        if operand.kind == "unit":
            return rf"(?:{'|'.join(map(re.escape, self._unit_words(operand.template)))})(?!\S)|"
        if operand.kind == "register":
            return self._any_of(set(self._registers.files[operand.file]))
        return "[^,]+?" if operand.default is None else "[^,]*?"

    def _unit_words(self, template: str) -> list[str]:
        if template not in self._words:
            self._words[template] = sorted(self.spellings.words(template))
        return self._words[template]

    def _any_of(self, registers: set[str]) -> str:
        return _words(name for name, own in self._registers.canonical.items() if own in registers)

    def _arguments(
        self, form: DeclaredForm, texts: Mapping[str, str]
    ) -> dict[str, Argument] | None:
        """Return what stands for each name of a form, or None if an operand is not of its kind."""
        layout, arguments = self._registers.layout, {}
        for name, operand in form.operands.items():
            text = texts[name].strip()
            if operand.kind == "label" and (inner := _ENCLOSED.fullmatch(text)):
                arguments[name] = Argument(inner[1], Linear(symbols=((inner[1], 1),)))
            elif operand.kind == "unit":
                arguments[name] = Argument(text)
            elif operand.kind == "register":
                arguments[name] = Argument(text, None, layout[text.lower()])
            elif operand.kind == "label" and expressions.PLAIN_SYMBOL.fullmatch(text):
                if self.is_register(text) and not self._only_labels(form):
                    return None
                arguments[name] = Argument(text, Linear(symbols=((text.strip('"'), 1),)))
            elif (value := self._immediate(form, operand, text)) is None:
                return None
            else:
                arguments[name] = Argument(text, value)
        for name in (*form.reads, *form.writes, *form.sticky):
            arguments[name] = Argument(name, None, layout[name])
        return arguments

    def _immediate(self, form: DeclaredForm, operand: Operand, text: str) -> Linear | None:
        """Where an opcode has no form that reads a register, ``(a1)`` or ``a1+4`` is a symbol."""
        value = self.immediates.value(operand, text)
        if value is None and form.unit and not self.is_register(text):
            others = (self._isa.forms[i] for o in form.opcodes for i in self._by_opcode[o.lower()])
            if not any(o.reads and not o.writes for f in others for o in f.operands.values()):
                return self.immediates.value(operand, text, any_name=True)
        return value

    def _only_labels(self, form: DeclaredForm) -> bool:
        """Whether ``call t1`` can only mean a function of that name: no form takes a register."""
        return form.branch == "call" and all(
            self._isa.operands[name].kind != "register"
            for other in self._isa.forms
            if set(other.opcodes) & set(form.opcodes) and len(other.tokens) == len(form.tokens)
            for name in other.operands
        )


def _words(words: Iterable[str]) -> str:
    longest_first = sorted(words, key=lambda word: (-len(word), word))
    return rf"{_WORD_START}(?:{'|'.join(map(re.escape, longest_first))}){_WORD_END}"


def _stem(name: str) -> str:
    return re.sub(r"\d+", "#", name)
