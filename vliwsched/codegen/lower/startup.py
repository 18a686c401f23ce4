"""Constructors and destructors. There is no start-up code, so the entry calls them itself."""

from __future__ import annotations

from dataclasses import replace

from vliwsched.codegen.ir import Instruction, Module, Type, Value

_VOID = Type("void")


def _calls(module: Module, table: str) -> list[Instruction]:
    variable = module.variables.get(table)
    if not variable or not variable.initialiser or variable.initialiser.kind != "aggregate":
        return []
    rows = sorted((row.data for row in variable.initialiser.data), key=lambda row: row[0].data)
    return [Instruction("call", _VOID, [row[1]]) for row in rows if row[1].kind == "symbol"]


def add_constructors(module: Module, entries: tuple[str, ...]) -> None:
    """Wrap the first of `entries` that the module defines in calls of them, if it has any."""
    before, after = _calls(module, "llvm.global_ctors"), _calls(module, "llvm.global_dtors")[::-1]
    entry = next((f for name in entries if (f := module.functions.get(name)) and f.blocks), None)
    if not entry or not (before or after):
        return
    inner = replace(entry, name=f"{entry.name}.body", exported=False)
    module.functions[inner.name] = inner
    count = len(entry.arguments)
    operands = [Value("local", type_, number) for number, type_ in enumerate(entry.arguments)]
    operands.append(Value("symbol", _VOID, (inner.name, 0)))
    call = Instruction("call", entry.result, operands, count, parameters=tuple(entry.parameters))
    result = [Value("local", entry.result, count)] * (entry.result.kind != "void")
    entry.blocks = [[*before, call, *after, Instruction("ret", _VOID, result)]]
