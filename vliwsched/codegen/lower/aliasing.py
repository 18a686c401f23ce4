"""Which objects each pointer of a function can point into.

An object is a global, an alloca or a `noalias` argument. What is found holds for the function's
whole activation, so also between iterations; scoped ``!noalias`` metadata does not, and is unused.

No operation stands for a compiler barrier. So in a function that holds one, each
access that the barrier could concern is volatile: it keeps its order, in every later pass too.
"""

from __future__ import annotations

from collections.abc import Callable

from vliwsched.codegen.ir import Function, Instruction, Module, Value
from vliwsched.program.operation import AliasInfo

_UNKNOWN = frozenset({"?"})
_MOST_OBJECTS = 8
"""A pointer that may lead into more objects counts as unknown, to bound the work. By judgement."""
_HARMLESS = ("llvm.lifetime.", "llvm.assume", "llvm.prefetch")


class Aliasing:
    """The alias information of one function's accesses."""

    def __init__(
        self,
        module: Module,
        function: Function,
        symbol: Callable[[str], str],
        expanded: Callable[[Instruction], bool],
    ) -> None:
        """`expanded` says whether a call becomes plain accesses through its pointer arguments."""
        self._module, self._symbol = module, symbol
        self._constant: set[str] = set()
        self._objects: dict[int, frozenset[str]] = {
            number: frozenset({f"arg?{number}"}) if p.noalias or p.byval else _UNKNOWN
            for number, p in enumerate(function.parameters)
        }
        self._typed = all(
            is_static(function, i) for i in function.instructions() if i.opcode == "alloca"
        )
        """Not so if variable-sized objects of different types may take turns at one address."""
        self._has_barrier = any(i.is_barrier for i in function.instructions())
        derived = []
        for instruction in function.instructions():
            found = _UNKNOWN
            if instruction.opcode == "alloca" and is_static(function, instruction):
                found = frozenset({f"local?{instruction.number}"})
            elif _sources(instruction):
                found = frozenset()
                derived.append(instruction)
            self._objects[instruction.number] = found
        self._propagate(derived)
        self._escaped: set[str] = set()
        for instruction in function.instructions():
            for value in self._leaks(instruction, expanded):
                self._escaped |= self._of(value)

    def alias_info(self, pointer: Value, tbaa: str = "", volatile: bool = False) -> AliasInfo:
        """Return the alias information of an access through `pointer`."""
        objects, path = self._of(pointer), tuple(tbaa.split("/")) if tbaa and self._typed else ()
        if self._has_barrier and not self._unobservable(objects):
            path, volatile = (), True
        if "?" in objects or not objects:
            return AliasInfo(type=path, volatile=volatile)
        private = all(name.startswith(("arg?", "local?")) for name in objects)
        private = private and objects.isdisjoint(self._escaped)
        constant = objects <= self._constant and not volatile
        return AliasInfo(tuple(sorted(objects)), private, path, volatile, constant)

    def _unobservable(self, objects: frozenset[str]) -> bool:
        """Say whether no code outside the function can tell when these objects are accessed."""
        return bool(objects) and all(
            name in self._constant or (name.startswith("local?") and name not in self._escaped)
            for name in objects
        )

    def _of(self, value: Value) -> frozenset[str]:
        if value.kind == "local":
            return self._objects[value.data]
        if value.kind != "symbol" or value.data[0] not in self._module.variables:
            return _UNKNOWN
        variable = self._module.variables[value.data[0]]
        if variable.initialiser is None and not variable.type.size:
            return _UNKNOWN  # `extern char end[]` can name a place inside another object.
        name = self._symbol(variable.name)
        if variable.constant:
            self._constant.add(name)
        return frozenset({name})

    def _propagate(self, derived: list[Instruction]) -> None:
        changed = True
        while changed:
            changed = False
            for instruction in derived:
                old = self._objects[instruction.number]
                new = old.union(*map(self._of, _sources(instruction)))
                if "?" in new or len(new) > _MOST_OBJECTS:
                    new = _UNKNOWN
                changed |= new != old
                self._objects[instruction.number] = new

    def _leaks(self, user: Instruction, expanded: Callable[[Instruction], bool]) -> list[Value]:
        """Return the operands from which a pointer that names no object may come."""
        if user.opcode in ("load", "icmp") or user.callee.startswith(_HARMLESS) or expanded(user):
            return []
        if user.opcode == "store":
            return user.operands[:1]
        return [] if _sources(user) and "?" not in self._objects[user.number] else user.operands


def is_static(function: Function, alloca: Instruction) -> bool:
    """Say whether an alloca runs once, for a fixed size, and so can live in the frame."""
    return alloca.operands[0].kind == "int" and alloca.number <= function.blocks[0][-1].number


def _sources(instruction: Instruction) -> list[Value]:
    """Return the pointers into whose objects the instruction's result points."""
    if instruction.type.kind != "ptr":
        return []
    if instruction.opcode in ("getelementptr", "bitcast", "freeze"):
        return instruction.operands[:1]
    if instruction.opcode in ("phi", "select"):
        return instruction.operands[instruction.opcode == "select" :]
    return []
