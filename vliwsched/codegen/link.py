"""Decide what the output holds: all that exported names reach, less what cannot run."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from vliwsched.asm.statements import Statement
from vliwsched.codegen.ir import Function, Module, UnsupportedError, Variable, symbols_in
from vliwsched.codegen.lower.data import variable_lines
from vliwsched.codegen.lower.function import lower_function
from vliwsched.codegen.lower.memory import ARENA, ARENA_BYTES, ARENA_USED
from vliwsched.codegen.lower.startup import TABLES, table_lines
from vliwsched.codegen.lower.symbols import Symbols
from vliwsched.codegen.runtime import PREFIX
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.words.graph import Graph
from vliwsched.support.errors import InputError, position

ENTRIES = ("run", "main")
Generate = Callable[[Graph, int], list[Statement]]
"""Turns a function, which has a number in its file, into code. It may raise `UnsupportedError`."""
_RESERVED = {ARENA: ARENA_BYTES, ARENA_USED: 4}


@dataclass
class Linked:
    """The statements of the functions and the data."""

    lines: list[Statement] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def link(module: Module, source: str, path: str, target: Target, generate: Generate) -> Linked:
    """Compile the module. `source` is its text, if it has one, for the places in messages.

    A function that cannot run is left out with a warning, as are those that need it. It is an
    error if the entry is among them, or if no function is left.
    """
    return _Linker(module, source, path, target, generate).run()


class _Linker:
    def __init__(
        self, module: Module, source: str, path: str, target: Target, generate: Generate
    ) -> None:
        self.generate = generate
        self.module, self.source, self.path = module, source, path
        self.symbols = Symbols(module, target)
        self.functions = module.functions | {
            n: f for n, f in module.runtime.items() if n.startswith(PREFIX)
        }
        self.code: dict[str, list[Statement]] = {}
        self.data: dict[str, list[Statement]] = {}
        self.needs: dict[str, list[str]] = {}
        self.faults: dict[str, InputError] = {}

    def run(self) -> Linked:
        module, linked = self.module, Linked()
        roots = [name for name, f in module.functions.items() if f.exported and f.blocks]
        roots += [
            n
            for n, v in module.variables.items()
            if v.exported and v.initialiser and n[:5] != "llvm."
        ]
        roots += [*module.aliases, *filter(module.variables.get, TABLES)]
        self._reach(roots)
        lost = self._lost()
        left = [name for name in roots if name not in lost]
        entry = next((name for name in ENTRIES if name in roots), "")
        culprit = next(filter(None, map(lost.get, (entry, *TABLES))), None)
        if culprit or (lost and not any(name in self.code for name in left)):
            raise self.faults[culprit or next(iter(self.faults))]
        for name, fault in self.faults.items():
            users = [root for root in roots if lost.get(root) == name and root != name]
            also = f", as is what needs it: {', '.join(users)}" if users else ""
            place = f"{fault.path}:{fault.line}:{fault.column}"
            linked.warnings.append(f"{place}: warning: {fault.cause}; it is left out{also}")
        kept = self._reach(left)
        texts = {name: self.code[name] for name in self.functions if name in self.code} | self.data
        linked.lines = [line for name, lines in texts.items() if name in kept for line in lines]
        linked.lines += self.symbols.notation.weak(
            sorted(map(self.symbols.name, module.weak & kept))
        )
        linked.lines += [self._omission(name, lost[name]) for name in roots if name in lost]
        return linked

    def _omission(self, name: str, culprit: str) -> Statement:
        """Return the comment from which the simulator learns why a name is missing."""
        cause = re.sub(r"[^ -~]|#|\*/|(?<=vliwsched):", "?", self.faults[culprit].cause)
        return self.symbols.notation.remark(f"{self.symbols.name(name)} is left out: {cause}")

    def _reach(self, roots: list[str]) -> set[str]:
        seen, pending = set(), roots[::-1]
        while pending:
            if (name := pending.pop()) not in seen:
                seen.add(name)
                if name not in self.needs:
                    self.needs[name] = self._define(name)
                pending += self.needs[name]
        return seen

    def _lost(self) -> dict[str, str]:
        """Map each name that cannot be had to the one at fault."""
        lost = {name: name for name in self.faults}
        while more := {
            name: lost[need]
            for name, needs in self.needs.items()
            if name not in lost
            for need in needs
            if need in lost
        }:
            lost |= more
        return lost

    def _define(self, name: str) -> list[str]:
        """Lower one global, and return those that it needs."""
        symbols, symbol = self.symbols, self.symbols.name(name)
        function, variable = self.functions.get(name), self.module.variables.get(name)
        needs: list[str] = []
        notation = symbols.notation
        try:
            if function and function.blocks:
                graph, needs = lower_function(symbols, function)
                self.code[name] = self.generate(graph, len(self.code))
            elif name in TABLES:
                self.data[name], needs = table_lines(symbols, name)
            elif variable and variable.initialiser:
                self.data[name] = variable_lines(symbols, variable)
                needs = [symbols.pointer_to(each) for each in symbols_in(variable.initialiser)]
            elif name in self.module.aliases and self.module.aliases[name].kind == "symbol":
                target, offset = self.module.aliases[name].data
                self.data[name] = notation.alias(
                    symbol, notation.address(symbols.name(target), offset)
                )
                needs = [target]
            elif name in _RESERVED:
                head = notation.variable_head(symbol, False, 32, True)
                self.data[name] = head + notation.skip(_RESERVED[name])
            else:
                self.data[name] = notation.external(symbol, not variable)
        except UnsupportedError as error:
            self.faults[name] = self._located(error, function or self.module.variables[name])
        return needs

    def _located(self, error: UnsupportedError, owner: Function | Variable) -> InputError:
        """Place the error at the owner's first instruction of that kind, else at the owner."""
        name, cause = re.escape(owner.name), f"variable '{owner.name}' has {error.what}"
        if isinstance(owner, Function):
            cause = f"function '{owner.name}' uses {error.what}"
        found = re.search(rf'^(?:define .*)?@"?{name}"? ?[(=]', self.source, re.M)
        offset = found.start() if found else 0
        if instruction := error.instruction:
            shown = re.sub(r",? [!#].*", "", instruction.text)[:120]
            cause = f"function '{owner.name}' uses {error.what} in '{shown}'"
            mark = re.escape(instruction.callee) or (
                "atomic" if "atomic" in instruction.flags else ""
            )
            mark = " asm " if error.what == "inline assembly" else mark
            pattern = re.compile(
                rf"^\}}|^ +((?:\S+ = )?(?:tail )?{instruction.opcode}\b.*{mark})", re.M
            )
            line = pattern.search(self.source, offset)
            offset = line.start(1) if found and line and line[1] else offset
        return InputError(f"{cause}: {error.advice}", self.path, *position(self.source, offset))
