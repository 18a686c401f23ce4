"""The assembly names of a module's globals, and how its functions are called."""

from __future__ import annotations

import re

from vliwsched.codegen.ir import Function, Instruction, Module, UnsupportedError, Value, symbols_in
from vliwsched.codegen.target.machine import Target

_SIZE_T_USERS = re.compile(
    r"(m|c|re|aligned_)alloc|mem(cpy|move|set|cmp|chr|pcpy)|bcmp|bzero|str(n?len|c?spn|ndup)"
    r"|strn(cmp|cpy|cat|casecmp)|v?snprintf|fwrite|fread|qsort|bsearch"
)
_PRINTF = re.compile(r"(f|s|sn)?printf")
_THUNK = ".indirect"


class Symbols:
    """Knows one module. Constructing it adds the thunks that the module needs to its functions."""

    def __init__(self, module: Module, target: Target) -> None:
        self.module, self.target, self.notation = module, target, target.info.notation
        self.address_taken: set[str] = set()
        self.exact_pointers = False
        """Some 64-bit pointer is made from an integer, so its high word may matter."""
        for function in module.functions.values():
            for instruction in function.instructions():
                self.exact_pointers |= instruction.opcode == "inttoptr"
                for value in instruction.operands[: -1 if instruction.callee else None]:
                    self.address_taken.update(symbols_in(value))
        for constant in (
            *(v.initialiser for v in module.variables.values()),
            *module.aliases.values(),
        ):
            self.address_taken.update(symbols_in(constant) if constant else ())
        for function in list(module.functions.values()):
            if function.name in self.address_taken and self.narrows_sizes(function.name):
                module.functions[function.name + _THUNK] = _thunk(function)

    def name(self, name: str) -> str:
        """Return a name that the assembler takes. Different names stay different."""
        return self.notation.symbol(name.removeprefix("\1_").removeprefix("\1"))

    def pointer_to(self, name: str) -> str:
        """Return the global whose address stands for that of `name`."""
        return name + _THUNK if name + _THUNK in self.module.functions else name

    def narrows_sizes(self, name: str) -> bool:
        """Say whether `name` is a C library function whose 64-bit `size_t`s take one word."""
        function = self.module.functions.get(name)
        if not (function and function.exported and _SIZE_T_USERS.fullmatch(name)):
            return False
        return any(type_.bits == 64 for type_ in (function.result, *function.arguments))

    def packs_variadic(self, name: str) -> bool:
        """Say whether `name` is the library's printf or its kin, which pads only by the convention.

        An indirect call, which has no name, goes by the variadic functions that it may reach.
        """
        if not name:
            reached = (f for f in self.module.functions.values() if f.name in self.address_taken)
            ways = {self.packs_variadic(f.name) for f in reached if f.variadic}
            if len(ways) > 1:
                what = "a pointer that may be to printf or to another variadic function"
                raise UnsupportedError(what, "call printf directly")
            return True in ways
        function = self.module.functions.get(name)
        is_ours = name in self.module.variadics or not function or function.blocks
        return not is_ours and bool(_PRINTF.fullmatch(name))

    def keeps_wide_pointers(self, name: str) -> bool:
        """Say whether `name` is passed both words of a pointer; we must see all its callers."""
        function = self.module.functions.get(name)
        private = bool(function and not function.exported and name not in self.address_taken)
        return private and self.exact_pointers and not name.endswith(_THUNK)

    def label_number(self, label: Value) -> int:
        """Return the number that stands for a `blockaddress`; `indirectbr` switches on it."""
        function, block = label.data
        return self.module.functions[function].block_names.index(block) + 1


def _thunk(function: Function) -> Function:
    """Return a function that takes an indirect call by the common rules and passes it on."""
    count = len(function.arguments)
    operands = [Value("local", type_, number) for number, type_ in enumerate(function.arguments)]
    operands.append(Value("symbol", function.result, (function.name, 0)))
    call = Instruction(
        "call", function.result, operands, count, parameters=tuple(function.parameters)
    )
    result = [Value("local", function.result, count)] * (function.result.kind != "void")
    body = [call, Instruction("ret", function.result, result, count + 1)]
    return Function(
        function.name + _THUNK,
        False,
        function.result,
        function.arguments,
        function.parameters,
        blocks=[body],
    )
