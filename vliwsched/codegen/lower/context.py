"""The state of lowering one function: the values so far, and the block being filled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from vliwsched.codegen.ir import Function, Instruction, Type, UnsupportedError, Value
from vliwsched.codegen.lower.aliasing import Aliasing
from vliwsched.codegen.lower.integers import Integers, Words, word_count
from vliwsched.codegen.lower.symbols import Symbols
from vliwsched.codegen.read.syntax import signed
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.node import INT_MAX, Block, Call, Node
from vliwsched.codegen.words.ranges import make_range

Lanes = list[Words]
"""A value of any type: the words of each of its type's leaves."""


class Context:
    """What the parts of the lowering share."""

    def __init__(
        self,
        symbols: Symbols,
        function: Function,
        aliasing: Aliasing,
        lower: Callable[[Context, Instruction], Lanes],
    ) -> None:
        self.symbols, self.module, self.function = symbols, symbols.module, function
        self.aliasing, self.target = aliasing, symbols.target
        self.graph = Graph(symbols.name(function.name), function.exported)
        self.build = self.graph.build
        self.ints = Integers(self.build)
        self.block: Block = self.graph.new_block()
        self.values: dict[int, Lanes] = {}
        self.references: dict[str, None] = {}
        """The globals and routines that the code mentions, in order."""
        self.sign_extended: set[int] = set()
        """The values whose users would rather have them sign-extended."""
        self.divisions: dict[tuple[Block | Node, ...], tuple[Words, Words]] = {}
        self.arena_mark: Node | None = None
        """The top of the arena of variable-sized objects on entry, if the function uses it."""
        self._lower = lower

    def emit(self, op: str, args: list[Node], attribute: Any = None) -> Node:
        """Add a pinned node to the current block."""
        self.block.body.append(self.build.pinned(self.block, op, args, attribute))
        return self.block.body[-1]

    def call(self, name: str, args: list[Node], results: int) -> list[Node]:
        """Call a function with register arguments; without a name, the last one is its address."""
        if name:
            self.references[name] = None
        self.emit("call", args, Call(name and self.symbols.name(name), results))
        return [self.emit("result", [], index) for index in range(results)]

    def abort(self) -> None:
        """End the program."""
        self.call("abort", [], 0)

    def address_of(self, name: str, offset: int = 0) -> Node:
        """Return the address of a global."""
        name = self.symbols.pointer_to(name)
        self.references[name] = None
        return self.build.plain("symbol", [], (self.symbols.name(name), signed(offset, 32)))

    def pointer(self, address: Node, type_: Type) -> Words:
        """Widen an address to a pointer. Small negative integers survive a trip through one."""
        return self.ints.extend([address], 32, address.op != "symbol", word_count(type_.bits))

    def word(self, value: Value) -> Node:
        """Return the lowest word of a scalar, such as a pointer's address."""
        return self.lanes(value)[0][0]

    def size(self, value: Value) -> Node:
        """Return an unsigned scalar as one word."""
        return self.build.extend(self.word(value), value.type.bits, False)

    def lanes(self, value: Value) -> Lanes:
        """Return the words of any operand."""
        kind, type_, data = value
        if kind == "local":
            return self.values[data]
        if kind == "int":
            number = data if type_.bits == 1 else signed(data, type_.bits)
            return [self.ints.constant(number, word_count(type_.bits))]
        if kind == "zero":
            return [self.ints.constant(0, word_count(leaf.bits)) for leaf, _ in type_.leaves]
        if kind == "symbol":
            return [self.pointer(self.address_of(*data), type_)]
        if kind == "label":
            return [self.pointer(self.build.const(self.symbols.label_number(value)), type_)]
        if kind == "bytes":
            return [[self.build.const(byte)] for byte in data]
        if kind == "aggregate":
            return [lane for member in data for lane in self.lanes(member)]
        if kind == "expression":
            return self._lower(self, data)
        raise UnsupportedError(f"the operand '{data}'")

    def bound(self, node: Node, low: int, high: int) -> None:
        """Record that a pinned node lies between two signed words."""
        if ~INT_MAX <= low <= high <= INT_MAX:
            node.range = make_range(low, high)
