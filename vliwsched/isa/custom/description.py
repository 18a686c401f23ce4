"""Read and check the `[syntax]` table of a machine file."""

from __future__ import annotations

import re
from collections.abc import Collection

from vliwsched.isa.custom.convention import read_convention
from vliwsched.isa.custom.effects import read_value
from vliwsched.isa.custom.idle import nop_cycles, read_nop
from vliwsched.isa.custom.instructions import read_forms, read_limits, tokenise
from vliwsched.isa.custom.model import Bundling, InstructionSet, Prefix, Registers
from vliwsched.isa.custom.modes import read_modes
from vliwsched.isa.custom.registers import named, read_registers
from vliwsched.isa.custom.sides import read_paths, read_sides, read_template
from vliwsched.isa.custom.times import with_times
from vliwsched.isa.forms import Operand
from vliwsched.machine.description import MAX_COUNT
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table
from vliwsched.semantics.parse import Symbol
from vliwsched.support.classes import replace
from vliwsched.support.errors import suggest

_KEYS = (
    "comments", "block_comment", "separator", "bundle", "nop", "registers", "aliases", "overlaps",
    "zero", "stack", "address_bits", "operands", "guards", "operators", "anchors", "bits",
    "big_endian", "reorder", "sides", "paths", "modes", "most_reads", "opaque", "column_labels",
)  # fmt: skip
_OPERAND_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


def read_description(machine: Machine) -> InstructionSet:
    """Return the instruction set that a machine file declares. Raises `InputError`."""
    root = Table(machine.syntax, machine.path, machine.text)
    syntax = root.table("syntax")
    syntax.only(_KEYS)
    registers = read_registers(syntax)
    sides = read_sides(syntax.table("sides"), registers)
    paths = read_paths(syntax.table("paths"), machine, sides)
    operands = _operands(syntax.table("operands"), registers, paths)
    for name in sorted(set(paths) - {operand.path for operand in operands.values()}):
        raise syntax.table("paths").error(name, f'no operand has path = "{name}"')
    operators = syntax.table("operators")
    isa = InstructionSet(
        comments=syntax.strings("comments"),
        block_comment=syntax.strings("block_comment"),
        separator=syntax.string("separator", ""),
        bundling=_bundling(syntax, machine),
        nop=read_nop(syntax, operands),
        registers=registers,
        stack=tuple(p for name in named(syntax, "stack", registers) for p in registers.parts[name]),
        address_bits=syntax.integer("address_bits", 8, 64, 32),
        operands=operands,
        guards=_guards(syntax.table("guards"), operands, registers),
        operators={name: read_value(operators, name, {"x": Symbol(32)}) for name in operators},
        anchors=syntax.strings("anchors"),
        big_endian=syntax.boolean("big_endian", False),
        sides=sides,
        paths=paths,
        most_reads=syntax.integer("most_reads", 1, MAX_COUNT) if "most_reads" in syntax else 0,
        opaque=frozenset(word.lower() for word in syntax.strings("opaque")),
        column_labels=syntax.boolean("column_labels", False),
    )
    _check_marks(syntax, isa)
    if not isa.nop.text and (not machine.interlocks or (isa.bundling and isa.bundling.fill)):
        raise syntax.error(
            "nop", 'this machine needs nops, so [syntax] needs a key such as nop = "nop"'
        )
    if "convention" in root:
        isa = replace(isa, convention=read_convention(root.table("convention"), isa))
    modes = read_modes(syntax.table("modes"), isa)
    isa = replace(isa, forms=read_forms(root.table("instructions"), isa, machine, modes))
    for form in () if machine.interlocks else isa.forms:
        acts = form.branch or form.writes or form.stores or form.sticky
        if acts and nop_cycles(isa.nop, form.entry):
            cause = f"'{form.entry}' is the nop of [syntax], which is dropped when it is read"
            raise root.table("instructions").error(form.entry, cause)
    return with_times(root, isa, machine)


def _bundling(syntax: Table, machine: Machine) -> Bundling | None:
    if "bundle" not in syntax:
        if machine.issue_width > 1 and not machine.interlocks:
            raise syntax.error(
                None,
                "without interlocks the text must say what issues together: add a key such as "
                'bundle = { open = "{", close = "}" }',
            )
        return None
    table = syntax.table("bundle")
    table.only(Bundling._fields)
    style = Bundling(
        table.string("open", ""),
        table.string("close", ""),
        table.string("join", ""),
        table.boolean("one_line", False),
        table.boolean("fill", False),
    )
    if bool(style.close) == bool(style.join) or (style.open and style.join):
        raise table.error(None, "a bundle needs 'open' and 'close', or 'close' alone, or 'join'")
    if style.one_line and not (style.join or syntax.string("separator", "")):
        raise table.error("one_line", "'one_line' needs 'join', or a 'separator' in [syntax]")
    for kind, op_class in machine.classes.items():
        if style.fill and max(op_class.slots, default=0) >= machine.issue_width:
            cause = f"with 'fill', the slots of class '{kind}' must be below the issue width"
            raise table.error("fill", cause + "; they count from 0")
    return style


def _check_marks(syntax: Table, isa: InstructionSet) -> None:
    if len(isa.block_comment) not in (0, 2):
        raise syntax.error("block_comment", 'give its start and its end, as in ["/*", "*/"]')
    seen: set[str] = set()
    for key, mark in isa.marks:
        if not re.fullmatch(r"[^\w\s\"']+", mark):
            raise syntax.error(key, f"'{mark}' must be punctuation, without spaces or quotes")
        if mark in seen or (key != "comments" and any(c in mark for c in isa.comments)):
            raise syntax.error(key, f"'{mark}' already has another meaning in [syntax]")
        seen.add(mark)


def _operands(table: Table, registers: Registers, paths: Collection[str]) -> dict[str, Operand]:
    operands = {}
    for name in table:
        if not _OPERAND_NAME.fullmatch(name) or name.lower() in registers.canonical:
            raise table.error(name, f"the operand '{name}' must be a word that names no register")
        operands[name] = _operand(table, name, registers, paths)
    return operands


def _operand(operands: Table, name: str, registers: Registers, paths: Collection[str]) -> Operand:
    value = operands.data[name]
    if value in ("immediate", "symbol", "label"):
        return Operand(value)
    if not isinstance(value, dict):
        kinds = '"immediate", "symbol", "label", or a table such as { reads = "r" }'
        raise operands.error(name, f"'{name}' must be {kinds}")
    table = operands.table(name)
    table.only(("reads", "writes", "path", "range", "fits", "default", "scaled", "unit"))
    if "unit" in table:
        template = read_template(table, "unit", ("unit", "side"))
        if len(table.data) > 1 or "{unit}" not in template:
            cause = f"an operand for the unit has one key, as in {name} = " + '{ unit = ".{unit}" }'
            raise table.error(None, cause)
        return Operand("unit", template=template)
    if "reads" in table or "writes" in table:
        files = {table.string(key) for key in ("reads", "writes") if key in table}
        if len(files) > 1 or not {"range", "fits", "default", "scaled"}.isdisjoint(table):
            raise table.error(None, f"'{name}' must be an immediate, or a register of one file")
        (file,) = files
        if not registers.files.get(file):
            hint = suggest(file, registers.files) or f"; there are {', '.join(registers.files)}"
            raise table.error(None, f"'{file}' is not a file of [syntax.registers]{hint}")
        widths = {registers.bits(register) for register in registers.files[file]}
        bits = max(widths) if len(widths) == 1 else 0
        if (path := table.string("path", "")) and path not in paths:
            raise table.error("path", f"'{path}' is not in [syntax.paths]{suggest(path, paths)}")
        return Operand("register", file, "reads" in table, "writes" in table, bits=bits, path=path)
    if "path" in table:
        raise table.error("path", "only a register takes a path")
    if "scaled" in table and "range" not in table:
        raise table.error("scaled", "'scaled' needs a 'range', which counts elements")
    if "range" in table and "fits" in table:
        raise table.error("fits", "'range' already says what fits")
    return Operand(
        "immediate",
        range=read_limits(table, "range"),
        fits=read_limits(table, "fits"),
        default=table.integer("default", -(1 << 31), 1 << 32) if "default" in table else None,
        step=int(not table.boolean("scaled", False)),
    )


def _guards(table: Table, operands: dict[str, Operand], registers: Registers) -> tuple[Prefix, ...]:
    guards = []
    for key in table:
        tokens = tokenise(key, registers)
        used = [token[0] for token in tokens if token[0] in operands]
        if len(used) != 1 or not operands[used[0]].reads or operands[used[0]].writes:
            raise table.error(key, f"the guard '{key}' needs one operand: a register that is read")
        guards.append(Prefix(key, tokens, used[0], table.boolean(key)))
    return tuple(guards)
