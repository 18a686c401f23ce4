"""Lower a whole function: its blocks in order, their exits, and the phis between them."""

from __future__ import annotations

import operator
from collections import Counter

from vliwsched.codegen.ir import Function, Instruction, UnsupportedError, Value
from vliwsched.codegen.lower import calls, memory
from vliwsched.codegen.lower.aliasing import Aliasing
from vliwsched.codegen.lower.blocks import is_expanded
from vliwsched.codegen.lower.context import Context
from vliwsched.codegen.lower.counters import Counters, Interval
from vliwsched.codegen.lower.instructions import lower_instruction, unsupported_opcode
from vliwsched.codegen.lower.integers import Words, constant_of, word_count
from vliwsched.codegen.lower.switch import branch, lower_switch
from vliwsched.codegen.lower.symbols import Symbols
from vliwsched.codegen.read.pragmas import UNROLL
from vliwsched.codegen.read.syntax import signed
from vliwsched.codegen.words.flow import reverse_postorder
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.node import INT_MAX, INT_MIN, MASK, Block, Node, Origin

_MONOTONE = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "shl": operator.lshift}


def lower_function(symbols: Symbols, function: Function) -> tuple[Graph, list[str]]:
    """Return the function's graph, and the globals that it mentions."""
    lowering = _Lowering(symbols, function)
    lowering.run()
    return lowering.cx.graph, list(lowering.cx.references)


class _Lowering:
    def __init__(self, symbols: Symbols, function: Function) -> None:
        self.function = function
        aliasing = Aliasing(symbols.module, function, symbols.name, is_expanded)
        self.cx = Context(symbols, function, aliasing, lower_instruction)
        self.cx.sign_extended = _sign_extended(function)
        self.counters = Counters(function)
        self.order = reverse_postorder(0, lambda index: function.blocks[index][-1].targets)
        self.starts = {index: self.cx.graph.new_block() for index in self.order}
        self.source_of: dict[Block, int] = {}
        self.intervals: dict[int, Interval] = {}
        self.phis: list[tuple[Instruction, list[Node]]] = []

    def run(self) -> None:
        cx, function, graph = self.cx, self.function, self.cx.graph
        calls.receive_arguments(cx)
        if memory.uses_arena(function):
            cx.arena_mark = memory.arena_used(cx)
        graph.close(cx.block, "jump", [], [self.starts[0]])
        rank = 0
        for index in self.order:
            cx.block, first_new = self.starts[index], len(graph.blocks)
            for instruction in function.blocks[index]:
                rank += 1
                cx.build.origin = Origin(cx.block, rank, instruction.place or cx.build.origin.place)
                try:
                    self._lower(instruction, index)
                except UnsupportedError as error:
                    error.instruction = instruction
                    raise
            self.source_of |= dict.fromkeys([self.starts[index], *graph.blocks[first_new:]], index)
        for instruction, phis in self.phis:
            self._connect(instruction, phis)

    def _lower(self, instruction: Instruction, index: int) -> None:
        cx = self.cx
        if instruction is self.function.blocks[index][-1]:
            self._exit(instruction)
            return
        if instruction.opcode == "phi":
            self._phi(instruction, index)
        else:
            cx.values[instruction.number] = lower_instruction(cx, instruction)
        if instruction.type.kind != "int" or instruction.type.bits != 64:
            return
        if bounds := self.intervals.get(instruction.number) or self._derived(instruction):
            self.intervals[instruction.number] = bounds
            cx.values[instruction.number] = [
                self._narrowed(cx.values[instruction.number][0], *bounds)
            ]

    def _derived(self, instruction: Instruction) -> Interval | None:
        """Bound a 64-bit sum or product by the bounds of its operands."""
        opcode = "add" if "disjoint" in instruction.flags else instruction.opcode
        if opcode not in _MONOTONE:
            return None
        a, b = map(self._interval, instruction.operands)
        if opcode == "shl" and not 0 <= b[0] <= b[1] < 64:
            return None
        corners = [_MONOTONE[opcode](x, y) for x in a for y in b]
        return (min(corners), max(corners)) if max(map(abs, corners)) < 1 << 63 else None

    def _narrowed(self, words: Words, low: int, high: int) -> Words:
        if (low >= 0 and high <= MASK) or (low >= INT_MIN and high <= INT_MAX):
            return self.cx.ints.extend(words, 32, low < 0)
        return words

    def _phi(self, phi: Instruction, index: int) -> None:
        cx = self.cx
        lanes = [
            [cx.graph.new_phi(cx.block, []) for _ in range(word_count(leaf.bits))]
            for leaf, _ in phi.type.leaves
        ]
        for (leaf, _), lane in zip(phi.type.leaves, lanes, strict=True):
            if leaf.bits == 1:
                cx.bound(lane[0], 0, 1)
        self.phis.append((phi, [word for lane in lanes for word in lane]))
        if counter := self.counters.find(phi, index, self._interval_before):
            if phi.type.bits == 32:
                lanes[0][0].attribute = counter.increment.flags
            if counter.bounds:
                self.intervals[phi.number] = counter.bounds
                cx.bound(lanes[0][0], *counter.bounds)
            if counter.next_bounds:
                self.intervals[counter.increment.number] = counter.next_bounds
        cx.values[phi.number] = lanes

    def _interval_before(self, value: Value) -> Interval | None:
        """Bound a value if it is a constant or comes from an earlier block."""
        cx = self.cx
        if value.kind == "local" and value.data not in cx.values:
            return None
        made = self.counters.definition(value)
        if made and made.opcode == "phi" and cx.values[made.number][0][0].block is cx.block:
            return None
        return self._interval(value)

    def _interval(self, value: Value) -> Interval:
        """Bound a value of 32 or 64 bits."""
        cx, bits, made = self.cx, value.type.bits, self.counters.definition(value)
        if made and made.number in self.intervals:
            return self.intervals[made.number]
        (words,) = cx.lanes(value)
        if (number := constant_of(words)) is not None:
            return signed(number, bits), signed(number, bits)
        if made and made.opcode == "zext" and "nneg" in made.flags and words[0].range.low < 0:
            return 0, (1 << made.operands[0].type.bits - 1) - 1
        if cx.ints.significant(words, True) == 1:
            return words[0].range[:2]
        if words[1].value == 0:
            return 0, MASK
        return -(1 << 63), (1 << 63) - 1

    def _connect(self, instruction: Instruction, phis: list[Node]) -> None:
        incoming = dict(zip(instruction.targets, instruction.operands, strict=True))
        for block in phis[0].block.predecessors if phis and phis[0].block else ():
            self.cx.build.origin = block.exit.origin._replace(block=block)
            lanes = self.cx.lanes(incoming[self.source_of[block]])
            for phi, word in zip(phis, (word for lane in lanes for word in lane), strict=True):
                phi.args.append(word)

    def _exit(self, instruction: Instruction) -> None:
        cx, opcode, operands = self.cx, instruction.opcode, instruction.operands
        targets = [self.starts[index] for index in instruction.targets]
        if instruction.pragmas:  # the header is the first of a latch's successors
            header = self.starts[min(instruction.targets, key=self.order.index)]
            header.hints = tuple([word for word in instruction.pragmas if word != UNROLL])
        if opcode == "ret":
            calls.lower_return(cx, instruction)
        elif opcode == "br":
            branch(
                cx, cx.word(operands[0]) if operands else cx.build.const(1), targets[0], targets[-1]
            )
        elif opcode == "switch":
            value = cx.ints.extend(cx.lanes(operands[0])[0], operands[0].type.bits, False)
            cases = dict(zip(instruction.indices, targets[1:], strict=True))
            lower_switch(cx, value, cases, targets[0])
        elif opcode == "indirectbr" and targets:
            cases = {index + 1: self.starts[index] for index in instruction.targets}
            lower_switch(cx, [cx.word(operands[0])], cases, targets[0])
        elif opcode not in ("unreachable", "indirectbr"):
            raise unsupported_opcode(opcode)


def _sign_extended(function: Function) -> set[int]:
    """Return the values that more users read as signed than as unsigned, through phis too."""
    votes: Counter[int] = Counter()
    merges = []
    for user in function.instructions():
        word = user.predicate or user.callee.removeprefix("llvm.") or user.opcode
        vote = word.startswith(("sext", "ashr", "sdiv", "srem", "sl", "sg", "smin", "smax", "abs"))
        against = word.startswith(("zext", "lshr", "u", "switch"))
        for value in user.operands:
            if value.kind == "local":
                votes[value.data] += vote - against
                if user.opcode in (
                    "phi",
                    "select",
                    "shufflevector",
                    "insertelement",
                    "extractelement",
                ):
                    merges.append((user.number, value.data))
    for user_number, number in reversed(merges):
        votes[number] += votes[user_number]
    return {number for number, count in votes.items() if count > 0}
