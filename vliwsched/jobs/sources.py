"""Turn what the user names (assembly, LLVM IR or a module) into a program and its machine."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from vliwsched.asm.reading import COMPILED, DEFAULT_READING, Reading
from vliwsched.asm.registers import register_list
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.registry import dialect_for, machine_for
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.program.model import Program
from vliwsched.support.classes import NamedTuple
from vliwsched.support.errors import InputError
from vliwsched.support.files import decode, display_name, normalise, read_bytes
from vliwsched.support.patterns import lazy_pattern

if TYPE_CHECKING:
    from llvmlite.binding import ModuleRef
    from llvmlite.ir import Module

Source: TypeAlias = "str | os.PathLike[str] | Module | ModuleRef"
Target: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | Machine | None"

_BITCODE = (b"BC\xc0\xde", b"\xde\xc0\x17\x0b")
_IR = lazy_pattern(r"^(?:; ModuleID|target (?:datalayout|triple) |define [^\n]*@)", re.MULTILINE)


class Input(NamedTuple):
    """A source, read but not parsed."""

    name: str
    content: str | bytes | Module | ModuleRef
    is_ir: bool


class Loaded(NamedTuple):
    """A source as assembly."""

    dialect: Dialect
    program: Program
    text: str
    warnings: list[str]
    reading: Reading


def open_source(source: Source) -> Input:
    """Read a path, where ``-`` is standard input, or take an llvmlite module."""
    if not isinstance(source, str | os.PathLike):
        if not type(source).__module__.startswith("llvmlite"):
            raise TypeError(f"expected a path or an llvmlite module, not {type(source).__name__}")
        return Input("<module>", source, True)
    path = os.fspath(source)
    name, data = display_name(path), read_bytes(path)
    if data.startswith(_BITCODE) or path.lower().endswith(".bc"):
        return Input(name, data, True)
    return from_text(decode(data, name), name)


def from_text(text: str, name: str) -> Input:
    """Take assembly or IR; ``name`` is for messages."""
    suffix = os.path.splitext(name)[1].lower()
    is_ir = suffix == ".ll" or (suffix != ".s" and bool(_IR.search(text)))
    return Input(name, normalise(text), is_ir)


def choose_dialect(source: Input, target: Target) -> Dialect:
    """Return the dialect of ``target``; without one, of the machine that the text suggests."""
    given = target if target is None or isinstance(target, Machine) else load_machine(target)
    text = source.content if isinstance(source.content, str) and not source.is_ir else ""
    return dialect_for(machine_for(text, given))


def self_contained(source: Input, dialect: Dialect) -> Input:
    """Return a source for a process that has no files: what it includes is written into it."""
    if source.is_ir:
        return source
    assert isinstance(source.content, str)
    read = dialect.expand(source.content, source.name, Reading(is_build=True, flat=True))
    return source._replace(content=read.source.text)


def load(source: Input, dialect: Dialect, level: int, reading: Reading = DEFAULT_READING) -> Loaded:
    """Parse a source. IR is first compiled, for scheduling at ``level``."""
    text, name, warnings = source.content, source.name, []
    try:
        reserved = frozenset(register_list(reading.reserve, dialect.register_parts))
    except ValueError as error:
        raise InputError(f"among the reserved registers, {error}", name) from None
    if source.is_ir:
        from vliwsched.codegen.compile import compile_ir

        compiled = compile_ir(
            text,
            name,
            dialect,
            level=level,
            optimise=reading.llvm_opt,
            reserved=reserved,
            variadics=reading.variadics,
        )
        program, text, warnings = compiled.program, compiled.text, list(compiled.warnings)
        name, reading = program.path, COMPILED._replace(noalias=reading.noalias)
    else:
        assert isinstance(text, str)
        program = dialect.read(text, name, reading)
    program.reserved = reserved
    if reading.noalias:
        from vliwsched.jobs.noalias import part_arguments

        part_arguments(program, dialect, reading)
    warnings += (note.as_warning(name) for note in program.warnings + dialect.misfits(program))
    return Loaded(dialect, program, text, warnings, reading)
