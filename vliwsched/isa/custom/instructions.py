"""Read and check the `[instructions]` table of a machine file."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Callable, Collection, Mapping
from string import digits
from typing import cast, get_args

from vliwsched.isa.custom import effects
from vliwsched.isa.custom.functions import countdown
from vliwsched.isa.custom.model import BranchKind, DeclaredForm, InstructionSet, Registers, Token
from vliwsched.isa.custom.modes import Modes, expanded
from vliwsched.isa.custom.registers import named
from vliwsched.isa.forms import Operand
from vliwsched.machine.inheritance import long_entry
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table
from vliwsched.semantics.effect import UNDEFINED, Effect
from vliwsched.semantics.expression import Expr
from vliwsched.semantics.parse import Symbol
from vliwsched.support.classes import replace
from vliwsched.support.errors import suggest

_OUTLINE = ("value", "load", "store", "size", "branch", "conditional")
"""The keys that say a part of what `does` says."""
_KEYS = (
    "class", "does", "reads", "writes", "sticky", *_OUTLINE, "barrier", "pc_relative", "words",
    "fits", "idle", "side", "guarded", "unaligned",
)  # fmt: skip
_WORD = r"[A-Za-z_][\w.]*"
_TOKEN = re.compile(rf"(?<=\.){_WORD}(?:\|\.?{_WORD})*|{_WORD}(?:\|{_WORD})*|\d\w*|\S", re.ASCII)
_PREFIXED = re.compile(r"[$%][\w.]+")


def tokenise(text: str, registers: Registers) -> tuple[Token, ...]:
    """Cut a form into words, each with its other spellings, and punctuation.

    The dot of ``.l1|.l2`` is a sign, which both spellings share.
    """
    return tuple([token for token, _, _ in places(text, registers)])


def places(text: str, registers: Registers) -> list[tuple[Token, int, int]]:
    """As `tokenise`, with the start and the end of each token."""
    tokens: list[tuple[Token, int, int]] = []
    at = 0
    while found := _TOKEN.search(text, at):
        register = _PREFIXED.match(text, found.start())
        if register and register[0].lower() in registers.canonical:
            found = register
        spellings = tuple(re.split(r"\|\.?", found[0])) if found[0] != "|" else ("|",)
        tokens.append((spellings, *found.span()))
        at = found.end()
    return tokens


def filled(
    key: str, texts: Mapping[str, str], registers: Registers, case: Callable[[str], str] = str
) -> str:
    """Put in a form's operands, and keep the first spelling of each word."""
    for token, start, end in reversed(places(key, registers)):
        key = key[:start] + texts.get(token[0], case(token[0])) + key[end:]
    return " ".join(key.split())


def read_forms(
    table: Table, isa: InstructionSet, machine: Machine, modes: Modes
) -> tuple[DeclaredForm, ...]:
    """Return the forms, the most specific first, so that their order in the file is free."""
    if not table.data:
        example = '"add rd, ra, rb" = "alu"'
        raise table.error(None, f"[instructions] needs an entry, such as {example}")
    registers = effects.register_scope(isa)
    forms: list[DeclaredForm] = []
    aliases: list[tuple[str, str, str]] = []
    for key in table:
        value = table.data[key]
        if isinstance(value, str) and value in table and value not in machine.classes:
            aliases.append((key, key, value))
            continue
        entry = replace(table, data={key: long_entry(table.data[key], machine.classes)}).table(key)
        entry.only(_KEYS)
        for spelt, data in expanded(entry, modes):
            if isinstance(data, str):
                aliases.append((key, spelt, data))
                continue
            form = _form(replace(entry, data=data), spelt, len(forms), isa, machine, registers)
            forms.append(_placed(entry, form, isa, machine))
    by_key = {form.key: form for form in forms}
    forms += [_alias(table, key, spelt, by_key.get(of), isa) for key, spelt, of in aliases]

    def generality(form: DeclaredForm) -> tuple[int, int, str]:
        choices = 0
        for operand in form.operands.values():
            low, high = operand.range or (0, 1 << 32)
            choices += len(isa.registers.files[operand.file]) if operand.file else high - low
        return len(form.operands) - len(form.tokens), choices + form.alias, form.key

    return tuple(sorted(forms, key=generality))


def read_limits(table: Table, key: str) -> tuple[int, int] | None:
    """Return the least and the greatest number that ``key`` gives, if it is there."""
    limits = table.integers(key)
    if key in table and (len(limits) != 2 or limits[0] > limits[1]):
        raise table.error(key, "give the least and the greatest value, as in [-128, 127]")
    return (limits[0], limits[1]) if limits else None


def _form(
    table: Table,
    key: str,
    number: int,
    isa: InstructionSet,
    machine: Machine,
    registers: dict[str, Symbol],
) -> DeclaredForm:
    kind = table.string("class")
    if kind not in machine.classes:
        raise table.error(None, f"'{kind}' is not in [classes]{suggest(kind, machine.classes)}")
    tokens = tokenise(key, isa.registers)
    operands = _operands(table, tokens, isa)
    reads, writes, sticky = (
        tuple(isa.registers.canonical[name] for name in named(table, each, isa.registers))
        for each in ("reads", "writes", "sticky")
    )
    form = DeclaredForm(
        key, kind, table.integer("words", 0, machine.clusters[0].syllables, 1), operands, None,
        False, number, tokens, (), reads, writes, sticky, {}, False, False, None, 1, None, False,
        barrier=table.boolean("barrier", False),
        pc_relative=table.boolean("pc_relative", False),
        writable=False,
        unexplained=False,
    )  # fmt: skip
    if "does" in table:
        scope = ChainMap(effects.operand_scope(operands), registers)
        form = _derived(form, effects.read_effect(table, operands, scope, sticky))
    if "does" not in table or any(each in table for each in _OUTLINE):
        form = _outlined(table, form, isa, registers)
    if not form.words and not (countdown(form) and isa.bundling and not isa.bundling.fill):
        cause = "only the end of a hardware loop can take no word, in a 'bundle' without 'fill'"
        raise table.error("words", cause)
    words = _literal_words(table, tokens, isa, (*form.reads, *form.writes))
    return replace(form, opcodes=words[0] if words else ())


def _alias(
    table: Table, key: str, spelt: str, form: DeclaredForm | None, isa: InstructionSet
) -> DeclaredForm:
    """Return ``form`` as it is read in another spelling."""
    tokens = tokenise(spelt, isa.registers)
    operands = sorted(token[0] for token in tokens if token[0] in isa.operands)
    if not (form and form.unit and operands == sorted(form.operands)):
        cause = "another spelling needs a form that names its unit, and all of that one's operands"
        raise table.error(key, cause)
    words = _literal_words(
        replace(table, keys=(*table.keys, key)), tokens, isa, form.reads + form.writes
    )
    return replace(form, tokens=tokens, opcodes=words[0] if words else (), alias=True)


def _placed(
    table: Table, form: DeclaredForm, isa: InstructionSet, machine: Machine
) -> DeclaredForm:
    """Add what a form says of its unit, its side, guards and alignment."""
    units = [name for name, operand in form.operands.items() if operand.kind == "unit"]
    op_class, side = machine.classes[form.kind], table.string("side", "")
    if len(units) > 1 or (units and not (op_class.choice or op_class.units)):
        raise table.error(None, "a form may name one unit, and then its class needs a 'unit'")
    if side and side not in isa.sides.values():
        raise table.error("side", f"'{side}' is not in [syntax.sides]")
    if "guarded" in table and not isa.guards:
        raise table.error("guarded", "'guarded' has no effect without 'guards' in [syntax]")
    if "unaligned" in table and not (form.effect and form.effect.address):
        raise table.error("unaligned", "'unaligned' needs a 'does' that accesses memory")
    operands = dict(form.operands)
    for name, operand in operands.items():
        if not operand.step and operand.range:
            limits = operand.range[0] * form.size, operand.range[1] * form.size
            operands[name] = operand._replace(range=limits, step=form.size)
    return replace(
        form,
        operands=operands,
        unit=units[0] if units else "",
        side=side,
        entry=table.keys[-1],
        guarded=table.boolean("guarded", True),
        unaligned=table.boolean("unaligned", False),
    )


def _operands(table: Table, tokens: tuple[Token, ...], isa: InstructionSet) -> dict[str, Operand]:
    operands = {token[0]: isa.operands[token[0]] for token in tokens if token[0] in isa.operands}
    if limits := read_limits(table, "fits"):
        free = [n for n, each in operands.items() if each.kind == "immediate" and not each.range]
        if len(free) != 1:
            raise table.error("fits", "'fits' needs a form with one immediate that has no 'range'")
        operands[free[0]] = operands[free[0]]._replace(fits=limits)
    for name, operand in operands.items():
        if not operand.bits and ("does" in table or "value" in table):
            raise table.error(None, f"the registers that '{name}' may be differ in width")
    return operands


def _derived(form: DeclaredForm, effect: Effect) -> DeclaredForm:
    """Fill in all that follows from what a form does."""
    results = {name: value for name, value in effect.results if name not in form.sticky}
    used = effect.names()
    reads = [n for n in used if n not in (*form.operands, *form.sticky) and n[0] != "<"]
    writes = [name for name in results if name not in form.operands]
    more = {*form.reads} - {*reads} or {*form.writes} - {*writes} or {*form.sticky} - {*used}
    unexplained = bool(more) or UNDEFINED in used
    return replace(
        form,
        effect=effect,
        reads=tuple(dict.fromkeys((*reads, *form.reads))),
        writes=tuple(dict.fromkeys((*writes, *form.writes))),
        values=results,
        loads=effect.loads,
        stores=effect.stored is not None,
        address=effect.address,
        size=effect.size or 1,
        branch=effects.branch_kind(effect, form.operands),
        conditional=bool(effect.jump and effect.jump.condition),
        writable=not (unexplained or form.barrier or form.pc_relative),
        unexplained=unexplained,
    )


def _outlined(
    table: Table, form: DeclaredForm, isa: InstructionSet, registers: Mapping[str, Symbol]
) -> DeclaredForm:
    """Obey the keys of `_OUTLINE`. They overrule a `does`, which then cannot be run."""
    operands = {n: operand for n, operand in form.operands.items() if operand.kind != "label"}
    scope = effects.operand_scope(operands)
    scope |= {name: symbol for name, symbol in registers.items() if symbol.alias in form.reads}
    results = {n: (n, operand.bits) for n, operand in operands.items() if operand.writes}
    for name, own in isa.registers.canonical.items() if form.writes else ():
        results |= {name: (own, isa.registers.bits(own))} if own in form.writes else {}
    values = _values(table, results, scope) if "value" in table else form.values
    keys = [key for key in ("load", "store") if key in table]
    if "size" in table and not (keys or form.address):
        raise table.error("size", "'size' needs 'load' or 'store'")
    found = {None if table.data[k] is True else effects.read_value(table, k, scope) for k in keys}
    if len(found) > 1:
        raise table.error("store", "'load' and 'store' must be the same address, or both true")
    address = next(iter(found), form.address)
    form = replace(
        form,
        effect=None,
        values=values,
        loads=form.loads or "load" in table,
        stores=form.stores or "store" in table,
        address=address,
        size=table.integer("size", 1, 4096, None if address and not form.address else form.size),
        branch=_branch(table, len(form.operands) - len(operands), form.branch),
        conditional=table.boolean("conditional", form.conditional),
        writable=False,
    )
    complete = values and len(values) == len({own for own, _ in results.values()})
    if complete and not (keys or form.branch or form.sticky or "does" in table):
        return replace(form, effect=Effect(tuple(values.items())), unexplained=True)
    return form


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
    first = isa.operands.get(tokens[0][0])
    if first and first.kind == "immediate" and re.match(r"\s*\w+\s+\w", key):
        cause = f"'{tokens[0][0]}' stands where an opcode does, but is in [syntax.operands]"
        raise table.error(None, cause)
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


def _values(
    table: Table, results: Mapping[str, tuple[str, int]], scope: Mapping[str, Symbol]
) -> dict[str, Expr]:
    """``results`` has, for each spelling of a result, its own name and its width."""
    if isinstance(table.data["value"], dict):
        values = table.table("value")
        values.only(results)
        return {results[n][0]: effects.read_value(values, n, scope, results[n][1]) for n in values}
    distinct = set(results.values())
    if len(distinct) != 1:
        cause = f'this form has {len(distinct)} results; say which, as in value = {{ rd = "..." }}'
        raise table.error("value", cause)
    ((name, bits),) = distinct
    return {name: effects.read_value(table, "value", scope, bits)}


def _branch(table: Table, labels: int, derived: BranchKind | None) -> BranchKind | None:
    if "branch" not in table:
        if (labels or "conditional" in table) and not derived:
            raise table.error(None, 'a form with a label or a condition needs branch = "jump"')
        return derived
    kind, kinds = table.string("branch"), get_args(BranchKind)
    if kind not in kinds:
        hint = suggest(kind, kinds) or f"; the kinds are {', '.join(kinds)}"
        raise table.error("branch", f"'{kind}' is no kind of branch{hint}")
    if labels not in {"jump": (1,), "call": (0, 1)}.get(kind, (0,)):
        cause = 'a "jump" has one label operand, a "call" one or none, and other branches none'
        raise table.error("branch", cause)
    return cast(BranchKind, kind)
