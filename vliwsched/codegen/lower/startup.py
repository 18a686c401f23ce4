"""Constructors and destructors: tables of their addresses, in the sections that a loader runs."""

from __future__ import annotations

from vliwsched.asm.statements import Statement
from vliwsched.codegen.lower.symbols import Symbols

TABLES = {"llvm.global_ctors": ".init_array", "llvm.global_dtors": ".fini_array"}
_DEFAULT_PRIORITY = 65535


def table_lines(symbols: Symbols, table: str) -> tuple[list[Statement], list[str]]:
    """Return the statements of one of `TABLES`, and the functions in it."""
    notation, rows = symbols.notation, symbols.module.variables[table].initialiser
    lines, names = [], []
    for priority, function, *_ in (r.data for r in (rows and rows.data) or () if r.data):
        if function.kind == "symbol":
            names.append(function.data[0])
            suffix = f".{priority.data:05}" * (priority.data != _DEFAULT_PRIORITY)
            lines += notation.section(TABLES[table] + suffix)
            lines += notation.values(4, notation.address(symbols.name(names[-1]), 0), 1)
    return lines, names
