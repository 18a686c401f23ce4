"""The checker's own account of what other code may read at calls and returns.

The `Abi` frees the scratch registers. The file's own code takes back those that it uses across a
boundary: what a callee here reads is an argument, and what a caller here reads is a result.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from vliwsched.check.flow import Flow
from vliwsched.check.liveness import EVERYTHING, Effect, Inclusions, Masks, effect_of
from vliwsched.isa.dialect import Dialect
from vliwsched.program.abi import Abi
from vliwsched.program.model import Function, Program
from vliwsched.program.operation import Op

_ANY_RESULT = "results", None
_POINTER_RESULT = "results", "<pointer>"


class _Part(NamedTuple):
    """A function, among those of a file."""

    function: Function
    flow: Flow
    effects: list[Effect]
    first: int
    """The number of its first block in the file."""


def convention_of(program: Program, dialect: Dialect) -> Convention:
    """Return the convention of a file. It is kept, for the file's next function."""
    kept = dialect.for_checker
    if not (isinstance(kept, Convention) and kept.is_of(program)):
        kept = dialect.for_checker = Convention(dialect.abi(program), program)
    return kept


class Convention:
    """What the code around each function of a file may read."""

    def __init__(self, abi: Abi, program: Program) -> None:
        self.abi, self._program = abi, program
        self._special = re.compile(abi.special_names)
        self.masks = Masks()
        self._parts: dict[Function, _Part] = {}
        first = 0
        for function in program.functions:
            effects = [effect_of(block, self.masks) for block in function.blocks]
            self._parts[function] = _Part(function, Flow(function), effects, first)
            first += len(effects) + 1
        self._owners = {label: f for f, part in self._parts.items() for label in part.flow.index}
        self._preserved = ~self._scratch() | self.masks[tuple(program.reserved)]
        self._arguments: Mapping[Hashable, int] = {}
        """What the code at each label reads; at None, the code that a pointer may lead to."""
        self._results: Mapping[Hashable, int] = {}
        self._arguments = self._find_arguments()
        self._results = self._find_results()

    def is_of(self, program: Program) -> bool:
        """Whether it was made for that file."""
        return self._program is program

    def seen(self, function: Function, op: Op | None) -> int:
        """What may be read once ``op``, or the end of the code, has handed over control."""
        if op is None:
            after_call = any(_kind(last) == "call" for last in function.blocks[-1].branches)
            return self._preserved if after_call and function.conventional else EVERYTHING
        assert op.branch is not None
        kind, _, _, listed = op.branch
        if kind == "call":
            return self._passed(op)
        if self._has_own_rules(function, op):
            return EVERYTHING
        results = self.abi.results
        if kind == "return" and listed is not None:
            results = (results[:1] if self.abi.exact_lists else results) + listed
        returned = self._preserved | self.masks[results] | self._results.get(function, 0)
        return returned if kind == "return" else returned | self._passed(op)

    def live(self, original: Function, flow: Flow) -> list[int]:
        """Return what is live as each node of ``flow`` starts, in a form of ``original``."""
        function = flow.function
        if part := self._parts.get(function):
            effects = part.effects
        else:
            effects = [effect_of(block, self.masks) for block in function.blocks]
        system = Inclusions()
        system.add_function(flow, effects)
        for i, op in flow.handovers:
            system.sets[i] |= self.seen(original, op) & effects[i].kept
        sets = system.solve()
        return [sets[i] for i in range(flow.hub + 1)]

    def _passed(self, op: Op) -> int:
        """What the code that a call or a jump leads to may read."""
        assert op.branch is not None
        _, target, _, listed = op.branch
        abi = self.abi
        callee = self._target(op)
        names = (target or "", callee or "")
        if op.function in abi.special_operations or target in self._program.unread_callees:
            return EVERYTHING
        if any(self._special.search(name) for name in names):
            return EVERYTHING
        if listed is None or not abi.exact_lists:
            listed = abi.arguments + (listed or ())
        return self._preserved | self.masks[listed] | self._arguments.get(callee, 0)

    def _has_own_rules(self, function: Function, op: Op) -> bool:
        return (
            not function.conventional
            or op.function in self.abi.special_operations
            or self._special.search(function.name) is not None
        )

    def _scratch(self) -> int:
        """Return the scratch registers of the `Abi`, less any that a function saves."""
        masks = self.masks
        scratch, overwritten = masks[self.abi.scratch], 0
        for function, _, effects, _ in self._parts.values():
            if function.conventional and effects:
                for effect in effects:
                    overwritten |= ~effect.kept
                stores = [op for op in function.blocks[0].ops if op.access and op.access.stores]
                saved = tuple(r for op in stores for form in op.inputs for r, _ in form.registers)
                if (
                    doubtful := scratch
                    & masks[saved]
                    & effects[0].used
                    & ~masks[self.abi.arguments]
                ):
                    for op in function.operations():
                        if op.access and op.access.loads:
                            scratch &= ~(doubtful & masks[op.writes])
        return scratch if self.abi.certain else scratch & overwritten

    def _find_arguments(self) -> Mapping[Hashable, int]:
        """Solve for liveness across the whole file, as if nothing were read after a return."""
        system = Inclusions()
        branches = (op for part in self._parts.values() for _, op in part.flow.handovers if op)
        called = {self._target(op) for op in branches}
        for function, flow, effects, first in self._parts.values():
            labels = called.intersection(flow.index)
            if not (labels or flow.taken):
                continue
            for label in filter(None, labels):
                system.include(label, first + flow.index[label])
            system.add_function(flow, effects, first)
            for i, op in flow.handovers:
                kept = effects[i].kept
                if op is None:
                    system.sets[first + i] |= self.seen(function, None) & kept
                elif _kind(op) != "return":
                    wild = _kind(op) != "call" and self._has_own_rules(function, op)
                    system.sets[first + i] |= (EVERYTHING if wild else self._passed(op)) & kept
                    system.include(first + i, self._target(op), kept)
            for i in self._pointer_targets(flow):
                system.include(None, first + i)
        return system.solve()

    def _find_results(self) -> Mapping[Hashable, int]:
        """Solve for it again with returns. A function names the set of what its callers read."""
        system = Inclusions()
        functions = list(self._parts)
        for n, (function, flow, effects, first) in enumerate(self._parts.values()):
            if flow.calls or flow.taken:
                system.add_function(flow, effects, first)
            system.include(function, _ANY_RESULT)
            if self._pointer_targets(flow):
                system.include(function, _POINTER_RESULT)
            if not function.conventional:
                system.sets[function] = EVERYTHING
            for i, op in flow.handovers:
                system.sets[first + i] |= self.seen(function, op) & effects[i].kept
                if op and _kind(op) != "call":
                    system.include(first + i, function, effects[i].kept)
                if op and _kind(op) != "return":
                    label = self._target(op)
                    callee = _POINTER_RESULT if label is None else self._owners.get(label)
                    returns = _kind(op) == "call" and i in flow.falls
                    system.include(callee, first + i + 1 if returns else function)
                    if function.blocks[i].opaque:
                        system.sets[callee] = EVERYTHING
            if any(block.opaque for block in function.blocks):
                system.sets[_POINTER_RESULT] = EVERYTHING
            for i in self._return_points(flow):
                system.include(_ANY_RESULT, first + i)
            if n + 1 < len(functions) and function.runs_on():
                system.include(functions[n + 1], function)
        return system.solve()

    def _return_points(self, flow: Flow) -> Iterator[int]:
        """Yield the blocks that a return may reach: all taken ones but a compiler's jump table."""
        function = flow.function
        if not flow.taken:
            return
        jumps = (op for _, op in flow.handovers if op and _kind(op) == "jump")
        handmade = not function.conventional or any(
            self._target(op) in self._owners for op in jumps
        )
        named = {s for op in function.operations() for form in op.inputs for s, _ in form.symbols}
        for i in flow.taken:
            block = function.blocks[i]
            if i and (handmade or block.entered or not named.isdisjoint(block.labels)):
                yield i

    def _pointer_targets(self, flow: Flow) -> list[int]:
        """List the blocks that a call through a pointer may reach."""
        blocks = flow.function.blocks
        if not flow.taken or not flow.function.conventional or any(b.opaque for b in blocks):
            return flow.taken
        if any(op and _kind(op) == "call" and self._target(op) is None for _, op in flow.handovers):
            return flow.taken
        return [i for i in flow.taken if blocks[i].entered]

    def _target(self, op: Op) -> str | None:
        assert op.branch is not None
        return self._program.callee(op.branch.target)


def _kind(op: Op) -> str:
    assert op.branch is not None
    return op.branch.kind
