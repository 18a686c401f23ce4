"""Bound loop counters, so that 64-bit ones fit a word and products of them get cheaper."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from vliwsched.codegen.ir import Function, Instruction, Value
from vliwsched.codegen.read.syntax import signed
from vliwsched.codegen.words.builder import NEGATED, SWAPPED

Interval = tuple[int, int]


class Counter(NamedTuple):
    """A phi that steps by a constant: its increment, and the signed bounds of both, if known."""

    increment: Instruction
    bounds: Interval | None
    next_bounds: Interval | None


def word_comparison(predicate: str) -> str:
    """Turn an icmp predicate, such as ``ult``, into the word operation's name."""
    return predicate[1:] + "u" * (predicate[0] == "u") if len(predicate) == 3 else predicate


class Counters:
    """Finds the counters of one function."""

    def __init__(self, function: Function) -> None:
        self._blocks = function.blocks
        self.definitions = {each.number: each for each in function.instructions()}
        self._predecessors: list[list[int]] = [[] for _ in function.blocks]
        for index, block in enumerate(function.blocks):
            for target in block[-1].targets:
                self._predecessors[target].append(index)

    def definition(self, value: Value) -> Instruction | None:
        """Return the instruction that computes `value`."""
        return self.definitions.get(value.data) if value.kind == "local" else None

    def find(
        self, phi: Instruction, header: int, interval: Callable[[Value], Interval | None]
    ) -> Counter | None:
        """Describe `phi` if it counts. `interval` knows only values from before the loop."""
        if phi.type.kind != "int" or phi.type.bits not in (32, 64) or len(phi.operands) != 2:
            return None
        for back in (0, 1):
            add, start = self.definition(phi.operands[back]), interval(phi.operands[1 - back])
            if not add or add.opcode != "add" or add.operands[1].kind != "int" or not start:
                continue
            if self.definition(add.operands[0]) is phi and add.operands[1].data:
                limit = self._limit(phi, add, header, phi.targets[back], interval)
                return _bounded(add, start, limit)
        return None

    def _limit(
        self,
        phi: Instruction,
        add: Instruction,
        header: int,
        latch: int,
        interval: Callable[[Value], Interval | None],
    ) -> tuple[str, Interval, bool] | None:
        """Return how the latch decides to go on: the comparison of the counter with a bound,
        the bound's interval, and whether it tests the counter after its step."""
        branch = self._blocks[latch][-1]
        test = (
            self.definition(branch.operands[0])
            if branch.opcode == "br" and branch.operands
            else None
        )
        if not test or test.opcode != "icmp" or branch.targets.count(header) != 1:
            return None
        op = word_comparison(test.predicate)
        op = op if branch.targets[0] == header else NEGATED[op]
        for compared, other, way in ((0, 1, op), (1, 0, SWAPPED[op])):
            tested, bound = self.definition(test.operands[compared]), interval(test.operands[other])
            if bound and tested in (phi, add) and (way != "ne" or self._one_exit(header, latch)):
                return way, bound, tested is add
        return None

    def _one_exit(self, header: int, latch: int) -> bool:
        inside, pending = {header}, [latch]
        while pending:
            if (block := pending.pop()) not in inside:
                inside.add(block)
                pending += self._predecessors[block]
        targets = (target for block in inside for target in self._blocks[block][-1].targets)
        return sum(target not in inside for target in targets) == 1


def _bounded(
    add: Instruction, start: Interval, limit: tuple[str, Interval, bool] | None
) -> Counter:
    bits = add.type.bits
    step, top = signed(add.operands[1].data, bits), (1 << bits - 1) - 1
    bounds = None
    if "nsw" in add.flags:
        bounds = (start[0], top) if step > 0 else (~top, start[1])
    if not limit:
        return Counter(add, bounds, None)
    op, bound, after = limit
    natural = start[0] >= 0 and bound[0] >= 0
    if op == "ne":  # The only way out is to meet the bound, and wrapping around is undefined.
        usable = "nsw" in add.flags or ("nuw" in add.flags and natural and step > 0)
    else:
        usable = op[0] == ("l" if step > 0 else "g") and (op[-1] != "u" or natural)
    if not usable:
        return Counter(add, bounds, None)
    slack = (0 if after else step) - (0 if op[:2] in ("le", "ge") else 1 if step > 0 else -1)
    low = start[0] if step > 0 else min(start[0], bound[0] + slack)
    high = max(start[1], bound[1] + slack) if step > 0 else start[1]
    following = low + step, high + step
    if op == "ne":  # It cannot start beyond the bound either.
        end = 0 if after else step
        following = (low + step, bound[1] + end) if step > 0 else (bound[0] + end, high + step)
        low, high = following[0] - step, following[1] - step
    if following[0] < (0 if op[-1] == "u" else ~top) or following[1] > top:
        return Counter(add, bounds, None)
    return Counter(add, (low, high), following)
