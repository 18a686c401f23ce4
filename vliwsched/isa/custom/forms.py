"""Match a statement against the declared forms, and say what it reads and writes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from vliwsched.asm.expressions import Node
from vliwsched.isa.custom import expressions
from vliwsched.isa.custom.model import Detail, Form, InstructionSet, Operand, Token
from vliwsched.isa.dialect import NO_REGISTER
from vliwsched.program.operation import Access, Branch, Guard, Op
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import suggest

MAX_STATEMENT = 400
"""Longer statements are not understood; this bounds the work of matching one."""

WORD = re.compile(r"[A-Za-z_][\w.]*")
_NUMBERED = re.compile(r"(?<![\w.$%])[$%]?[\w.]*\d\w*")
_WORD_START = r"(?<![\w.])"
_DISPLACED_SYMBOL = re.compile(rf"{expressions.SYMBOL}(?:\s*[-+][^()]*)?")
_PLAIN_SYMBOL = re.compile(rf'{expressions.SYMBOL}|"[^"]+"')


class Matcher:
    """Turns statements into operations. The most specific form that fits wins."""

    def __init__(self, isa: InstructionSet) -> None:
        self._isa = isa
        self._registers = isa.registers
        self._by_opcode: dict[str, list[int]] = {}
        for index, form in enumerate(isa.forms):
            for opcode in form.opcodes or ("",):
                self._by_opcode.setdefault(opcode.lower(), []).append(index)
        self._patterns: dict[tuple[Token, ...], re.Pattern[str]] = {}
        self._parsed: dict[str, Op | None] = {}
        self._stems = {_stem(name) for file in isa.registers.files.values() for name in file}

    def parse(self, code: str) -> Op | None:
        """Return the operation that ``code`` spells, or None if it fits no form."""
        if code not in self._parsed:
            self._parsed[code] = self._guarded(code) if len(code) <= MAX_STATEMENT else None
        return self._parsed[code]

    def is_register(self, word: str) -> bool:
        """Whether it is a register, or looks like one of a declared file, as ``r99`` does."""
        word = word.lower()
        return word in self._registers.parts or ("#" in _stem(word) and _stem(word) in self._stems)

    def complaint(self, code: str) -> str:
        """Say why a statement fits no form."""
        guards = (self._pattern(tokens).match(code) for tokens, _ in self._isa.guards)
        rest = code[max((found.end() for found in guards if found), default=0) :]
        word = next((w for w in WORD.findall(rest) if not self.is_register(w)), code)
        if absent := self._absent_register(code):
            return f"{NO_REGISTER} '{absent}'"
        if forms := [self._isa.forms[i].key for i in self._by_opcode.get(word.lower(), ())]:
            return f"the operands of '{code}' do not fit " + " or ".join(f"'{f}'" for f in forms)
        known = [name for name in (*self._by_opcode, self._isa.nop) if name]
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

    def _candidates(self, code: str) -> list[Form]:
        words = ("", *WORD.findall(code.lower()))
        found = {index for word in words for index in self._by_opcode.get(word, ())}
        return [self._isa.forms[index] for index in sorted(found)]

    def _guarded(self, code: str) -> Op | None:
        for tokens, sense in self._isa.guards:
            if found := self._pattern(tokens).match(code):
                (name,) = (text for key, text in found.groupdict().items() if key != "_opcode")
                parts = self._registers.parts[name.lower()]
                op = self._unguarded(code[found.end() :].strip())
                if op is None or len(parts) != 1:
                    return None
                return op.but(
                    text=code,
                    guard=Guard(parts[0], sense),
                    reads=_once((*parts, *op.reads)),
                    branch=op.branch and op.branch._replace(conditional=True),
                )
        return self._unguarded(code)

    def _unguarded(self, code: str) -> Op | None:
        for form in self._candidates(code):
            found = self._pattern(form.tokens).fullmatch(code)
            if found and (op := self._build(form, code, found.groupdict(""))):
                return op
        return None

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
                if before == (".",):
                    pieces[-1] = pieces[-1].replace(_WORD_START, "", 1)
            self._patterns[tokens] = re.compile(r"\s*".join(pieces), re.IGNORECASE | re.ASCII)
        return self._patterns[tokens]

    def _operand_pattern(self, operand: Operand) -> str:
        if operand.kind == "register":
            return self._any_of(set(self._registers.files[operand.file]))
        return "[^,]+?" if operand.default is None else "[^,]*?"

    def _any_of(self, registers: set[str]) -> str:
        return _words(name for name, own in self._registers.canonical.items() if own in registers)

    def _build(self, form: Form, code: str, texts: Mapping[str, str]) -> Op | None:
        """Return the operation, or None if an operand is not of its kind."""
        known: dict[str, Linear | None] = {}
        inputs: dict[str, Sequence[Linear]] = {}
        reads: list[str] = []
        results: list[tuple[str, tuple[str, ...]]] = []
        target, positional = None, False
        for name in form.operands:
            operand, text = self._isa.operands[name], texts[name].strip()
            if operand.kind == "register":
                parts = self._registers.parts[text.lower()]
                if operand.reads:
                    reads += parts
                    inputs[name], known[name] = _contents(parts)
                if operand.writes:
                    results.append((name, parts))
            elif operand.kind == "label" and _PLAIN_SYMBOL.fullmatch(text):
                if self.is_register(text) and not self._only_labels(form):
                    return None
                target, positional = text, positional or text in (".", "$")
            elif (value := self._immediate(operand, text)) is None:
                return None
            else:
                inputs[name], known[name] = (value,), value
                if operand.kind == "label":
                    target = text
                positional = positional or operand.kind == "label" or _names_here(text)
                positional = positional or (form.pc_relative and expressions.is_constant(value))
        for name in form.reads:
            reads += self._registers.parts[name]
            inputs[name], known[name] = _contents(self._registers.parts[name])
        results += [(name, self._registers.parts[name]) for name in form.writes]
        writes = tuple(part for _, parts in results for part in parts)
        if len(set(writes)) < len(writes):
            return None
        values = self._values(form, results, known)
        access = self._access(form, known)
        if access and access.address and form.address:
            stepped = {name for name, _ in results} if None in (values or (None,)) else set()
            for name in {node.head for node in form.address.walk()} - stepped:
                inputs.pop(name, None)
        opcode = texts.get("_opcode", form.key).lower()
        return Op(
            code, opcode, form.kind, _once(reads), writes,
            function=f"{opcode} as {form.key}",
            inputs=tuple(value for group in inputs.values() for value in group),
            values=values,
            access=access,
            branch=form.branch and Branch(form.branch, target, form.conditional),
            words=form.words,
            sticky=tuple(part for name in form.sticky for part in self._registers.parts[name]),
            detail=Detail(form, positional),
        )  # fmt: skip

    def _only_labels(self, form: Form) -> bool:
        """Whether ``call t1`` can only mean a function of that name: no form takes a register."""
        return form.branch == "call" and all(
            self._isa.operands[name].kind != "register"
            for other in self._isa.forms
            if set(other.opcodes) & set(form.opcodes) and len(other.tokens) == len(form.tokens)
            for name in other.operands
        )

    def _values(
        self,
        form: Form,
        results: list[tuple[str, tuple[str, ...]]],
        known: Mapping[str, Linear | None],
    ) -> tuple[Linear | None, ...]:
        values: list[Linear | None] = []
        for name, parts in results:
            tree = form.values.get(name) if self._isa.address_bits >= 32 else None
            linear = _apply(tree, known) if len(parts) == 1 else None
            values += [linear] * len(parts)
        return tuple(values) if any(values) else ()

    def _access(self, form: Form, known: Mapping[str, Linear | None]) -> Access | None:
        if not (form.loads or form.stores):
            return None
        address = _apply(form.address, known)
        bits = self._isa.address_bits
        if address and bits < 32 and abs(address.constant) + form.size > 1 << bits - 1:
            address = None  # it could wrap around, and meet an offset that looks far away
        return Access(address, form.size, form.loads, form.stores)

    def _immediate(self, operand: Operand, text: str) -> Linear | None:
        """Return its value; what is not linear in symbols is one symbol, named by its text."""
        if not text:
            return None if operand.default is None else expressions.constant(operand.default)
        if operand.kind == "symbol" and not _DISPLACED_SYMBOL.fullmatch(text):
            return None
        tree = expressions.parse(text)
        if tree is None or self._mentions_register(tree):
            return None
        # Assemblers disagree with C, and with each other, on how tightly a shift binds.
        value = None if "<<" in text else expressions.evaluate(tree, self._symbol)
        if operand.range is not None:
            low, high = operand.range
            fits = value and expressions.is_constant(value) and low <= value.constant <= high
            return value if fits else None
        return value or Linear(symbols=(("".join(text.split()), 1),))

    def _mentions_register(self, node: Node) -> bool:
        if node.head.startswith("%") and node.is_call:
            return False  # %hi(t1) is about a variable of that name
        return self.is_register(node.head) or any(map(self._mentions_register, node.arguments))

    def _symbol(self, node: Node) -> Linear | None:
        if node.is_name:
            return Linear(symbols=((node.head, 1),))
        argument = expressions.evaluate(node.arguments[0], self._symbol)
        if argument is None:
            return None
        meaning = self._isa.operators.get(node.head)
        return _apply(meaning, {"x": argument}) if meaning else _operator(node.head, argument)


def _apply(tree: Node | None, known: Mapping[str, Linear | None]) -> Linear | None:
    """Evaluate an expression of the machine file."""

    def leaf(node: Node) -> Linear | None:
        if node.is_name:
            return known[node.head]
        argument = expressions.evaluate(node.arguments[0], leaf)
        return None if argument is None or argument.registers else _operator(node.head, argument)

    return None if tree is None else expressions.evaluate(tree, leaf)


def _operator(name: str, argument: Linear) -> Linear:
    """The unknown that stands for ``name(argument)``."""
    terms = "".join(f"{factor:+}*{symbol}" for symbol, factor in argument.symbols)
    return Linear(symbols=((f"{name}({terms}{argument.constant:+})", 1),))


def _contents(parts: tuple[str, ...]) -> tuple[list[Linear], Linear | None]:
    """A register as inputs, and as one number if it is one."""
    each = [Linear.of(part) for part in parts] or [Linear()]
    return each, each[0] if len(each) == 1 else None


def _names_here(text: str) -> bool:
    """Whether an expression uses the location counter."""
    return not {".", "$"}.isdisjoint(re.findall(r"[\w.$@]+", text))


def _words(words: Iterable[str]) -> str:
    longest_first = sorted(words, key=lambda word: (-len(word), word))
    return rf"{_WORD_START}(?:{'|'.join(map(re.escape, longest_first))})(?![\w.])"


def _stem(name: str) -> str:
    return re.sub(r"\d+", "#", name)


def _once(registers: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(registers))
