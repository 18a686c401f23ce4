"""Read and check the `[instructions]` table of a machine file."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from string import digits
from typing import cast, get_args

from vliwsched.asm.expressions import Node
from vliwsched.isa.custom import expressions
from vliwsched.isa.custom.model import BranchKind, Form, InstructionSet, Registers, Token
from vliwsched.isa.custom.registers import named
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import suggest

_KEYS = (
    "class", "reads", "writes", "sticky", "value", "load", "store", "size", "branch",
    "conditional", "barrier", "pc_relative", "words",
)  # fmt: skip
_WORD = r"[A-Za-z_][\w.]*"
_TOKEN = re.compile(rf"(?<=\.){_WORD}(?:\|\.?{_WORD})*|{_WORD}(?:\|{_WORD})*|\d\w*|\S", re.ASCII)
_PREFIXED = re.compile(r"[$%][\w.]+")


def tokenise(text: str, registers: Registers) -> tuple[Token, ...]:
    """Cut a form into words, each with its other spellings, and punctuation.

    The dot of ``.l1|.l2`` is a sign, which both spellings share.
    """
    tokens: list[Token] = []
    at = 0
    while found := _TOKEN.search(text, at):
        register = _PREFIXED.match(text, found.start())
        if register and register[0].lower() in registers.canonical:
            found = register
        tokens.append(tuple(re.split(r"\|\.?", found[0])) if found[0] != "|" else ("|",))
        at = found.end()
    return tuple(tokens)


def read_forms(table: Table, isa: InstructionSet, machine: Machine) -> tuple[Form, ...]:
    """Return the forms, the most specific first, so that their order in the file is free."""
    if not table.data:
        example = '"add rd, ra, rb" = "alu"'
        raise table.error(None, f"[instructions] needs an entry, such as {example}")
    forms = [_form(table, key, isa, machine) for key in table]
    _check_branch_latencies(forms, machine)

    def generality(form: Form) -> tuple[int, int, str]:
        choices = 0
        for operand in (isa.operands[name] for name in form.operands):
            low, high = operand.range or (0, 1 << 32)
            choices += len(isa.registers.files[operand.file]) if operand.file else high - low
        return len(form.operands) - len(form.tokens), choices, form.key

    return tuple(sorted(forms, key=generality))


def _check_branch_latencies(forms: list[Form], machine: Machine) -> None:
    """A latency on a class of branches asks for delay slots or a penalty, and would get neither."""
    for kind in dict.fromkeys(form.kind for form in forms):
        if machine.has_latency(kind) and all(f.branch for f in forms if f.kind == kind):
            meant = "the cost of a branch is not modelled"
            if not machine.interlocks:
                meant = "delay slots are not supported"
            cause = f"the class '{kind}' holds only branches, so its latency has no effect: {meant}"
            raise machine.error("classes", kind, cause=cause)


def read_expression(table: Table, key: str, known: Collection[str]) -> Node:
    """Return the tree of a linear expression in the names ``known``."""
    text = table.string(key)
    tree = expressions.parse(text)
    for node in tree.walk() if tree else ():
        if node.is_name and node.head not in known:
            choices = ", ".join(known) or "nothing"
            raise table.error(key, f"'{node.head}' has no value here; '{key}' may use {choices}")
    if tree is None or expressions.evaluate(tree, lambda _: Linear(constant=1)) is None:
        raise table.error(key, f"'{text}' must be made of names, numbers, +, -, *, << and brackets")
    return tree


def _form(instructions: Table, key: str, isa: InstructionSet, machine: Machine) -> Form:
    if isinstance(instructions.data[key], str):
        instructions = replace(instructions, data={key: {"class": instructions.data[key]}})
    table = instructions.table(key)
    table.only(_KEYS)
    kind = table.string("class")
    if kind not in machine.classes:
        raise table.error(None, f"'{kind}' is not in [classes]{suggest(kind, machine.classes)}")
    tokens = tokenise(key, isa.registers)
    operands = tuple(token[0] for token in tokens if token[0] in isa.operands)
    reads, writes = named(table, "reads", isa.registers), named(table, "writes", isa.registers)
    words = _literal_words(table, tokens, isa, (*reads, *writes))
    sources = [
        name
        for name in operands
        if isa.operands[name].reads or isa.operands[name].kind in ("immediate", "symbol")
    ] + list(reads)
    results = [name for name in operands if isa.operands[name].writes] + list(writes)
    address = _address(table, sources)
    return Form(
        key=key,
        tokens=tokens,
        operands=operands,
        opcodes=words[0] if words else (),
        kind=kind,
        reads=reads,
        writes=writes,
        sticky=named(table, "sticky", isa.registers),
        values=_values(table, results, sources),
        loads="load" in table,
        stores="store" in table,
        address=address,
        size=table.integer("size", 1, 4096, None if address else 1),
        branch=_branch(table, [isa.operands[name].kind for name in operands].count("label")),
        conditional=table.boolean("conditional", False),
        barrier=table.boolean("barrier", False),
        pc_relative=table.boolean("pc_relative", False),
        words=table.integer("words", 1, machine.clusters[0].syllables, 1),
    )


def _literal_words(
    table: Table, tokens: tuple[Token, ...], isa: InstructionSet, implicit: Collection[str]
) -> list[Token]:
    """Check a form's spelling, and return its words that are neither operand nor register."""
    key, registers = table.keys[-1], isa.registers
    if not tokens or tokens[0] == (".",):
        raise table.error(None, "a form cannot be empty, or start with a dot as directives do")
    for name, mark in isa.marks:
        if mark in key and not (mark == "|" and ("|",) not in tokens):
            raise table.error(None, f"this form holds '{mark}', which is in 'syntax.{name}'")
    words: list[Token] = []
    for token in tokens:
        if token[0] in isa.operands:
            if len(token) > 1 or tokens.count(token) > 1:
                raise table.error(None, f"the operand '{token[0]}' may stand once, and alone")
        elif (parts := registers.parts.get(token[0].lower())) is not None:
            if len(token) > 1 or set(parts) - {p for r in implicit for p in registers.parts[r]}:
                cause = f"the register '{token[0]}' must stand alone, and be in 'reads' or 'writes'"
                raise table.error(None, cause)
        elif re.match(_WORD, token[0]):
            stem = token[0].rstrip(digits)
            if words and stem != token[0] and any(o.rstrip(digits) == stem for o in isa.operands):
                raise table.error(None, f"'{token[0]}' is not in [syntax.operands]")
            words.append(token)
    return words


def _values(table: Table, results: list[str], sources: list[str]) -> dict[str, Node]:
    if "value" not in table:
        return {}
    if isinstance(table.data["value"], dict):
        values = table.table("value")
        values.only(results)
        return {name: read_expression(values, name, sources) for name in values}
    if len(results) != 1:
        cause = f'this form has {len(results)} results; say which, as in value = {{ rd = "..." }}'
        raise table.error("value", cause)
    return {results[0]: read_expression(table, "value", sources)}


def _address(table: Table, sources: list[str]) -> Node | None:
    keys = [key for key in ("load", "store") if key in table]
    if "size" in table and not keys:
        raise table.error("size", "'size' needs 'load' or 'store'")
    found = {None if table.data[k] is True else read_expression(table, k, sources) for k in keys}
    if len(found) > 1:
        raise table.error("store", "'load' and 'store' must be the same address, or both true")
    return next(iter(found), None)


def _branch(table: Table, labels: int) -> BranchKind | None:
    if "branch" not in table:
        if labels or "conditional" in table:
            raise table.error(None, 'a form with a label or a condition needs branch = "jump"')
        return None
    kind, kinds = table.string("branch"), get_args(BranchKind)
    if kind not in kinds:
        hint = suggest(kind, kinds) or f"; the kinds are {', '.join(kinds)}"
        raise table.error("branch", f"'{kind}' is no kind of branch{hint}")
    if labels not in {"jump": (1,), "call": (0, 1)}.get(kind, (0,)):
        cause = 'a "jump" has one label operand, a "call" one or none, and other branches none'
        raise table.error("branch", cause)
    return cast(BranchKind, kind)
