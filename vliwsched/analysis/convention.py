"""What calls read and returns hand back: the documented convention, widened by the file's own code.

Code outside the file is trusted to keep the convention only towards functions that are marked as
keeping it. Code inside the file is not trusted at all: whatever a callee here reads is an
argument, and whatever a caller here reads after the call is a result.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import reduce
from operator import or_

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.graphs import reachable
from vliwsched.analysis.liveness import EVERYTHING, Liveness, Registers, block_effect
from vliwsched.program.abi import Abi
from vliwsched.program.model import Function, Program
from vliwsched.program.operation import Op


class Convention:
    """What other code reads of each function of a file, and of its rewritten forms."""

    def __init__(self, abi: Abi, program: Program) -> None:
        self.abi, self._program = abi, program
        self._special = re.compile(abi.special_names)
        self.registers = Registers(abi.registers)
        self.reserved = self.registers.mask(tuple(sorted(program.reserved)))
        """The registers that are live everywhere."""
        self._functions = functions = program.functions
        self._flows = [Flow(function) for function in functions]
        self._effects = [[block_effect(b, self.registers) for b in f.blocks] for f in functions]
        self._places = {
            label: (n, i) for n, flow in enumerate(self._flows) for label, i in flow.index.items()
        }
        self._reads: dict[str | None, int] = {}
        """What the code at each label reads; under None, the code at any taken address."""
        self._results: dict[str, int] = {}
        """What callers in this file read after each function."""
        self.scratch = self._find_scratch()
        """The registers that are dead at calls and returns, but for arguments and results."""
        self._returns_read = False
        self._find_arguments()
        self._returns_read = True
        self._find_results()

    def at_call(self, call: Op) -> int:
        """What the callee may read, once the call's bundle has acted."""
        assert call.branch is not None
        target = call.branch.target
        callee = self._program.callee(target)
        special = self._is_special(target) or self._is_special(callee) or (target and not callee)
        if special or call.function in self.abi.special_operations:
            return EVERYTHING
        listed = self.registers.mask(call.branch.uses or ())
        if call.branch.uses is None or not self.abi.exact_lists:
            listed |= self.registers.mask(self.abi.arguments)
        return ~self.scratch | listed | self._reads.get(callee, 0)

    def at_exit(self, function: Function, branch: Op | None) -> int:
        """What is live once ``branch``, or the end of the text, has left the function."""
        if branch is None:
            last = function.blocks[-1].branches
            if not any(op.branch and op.branch.kind == "call" for op in last):
                return EVERYTHING
            return ~self.scratch if function.conventional else EVERYTHING
        assert branch.branch is not None
        special = branch.function in self.abi.special_operations or self._is_special(function.name)
        if special or not function.conventional:
            passed = EVERYTHING if branch.branch.kind != "return" else 0
            return EVERYTHING if self._returns_read else passed
        results = self.abi.results
        live = 0
        if branch.branch.kind != "return":
            live = self.at_call(branch)
        elif branch.branch.uses is not None:
            results = (*(results[:1] if self.abi.exact_lists else results), *branch.branch.uses)
        if self._returns_read:
            live |= ~self.scratch | self.registers.mask(results)
            live |= self._results.get(function.name, 0)
        return live

    _cached_repeated: set[str] | None = None

    @property
    def repeated(self) -> set[str]:
        """The functions that a loop of this file calls, directly or not."""
        if self._cached_repeated is None:
            callees: list[list[int]] = [[] for _ in self._functions]
            looped = []
            for n, flow in enumerate(self._flows):
                depths = flow.depth
                for i, label, _ in self._transfers(n):
                    if place := self._places.get(label or ""):
                        callees[n].append(place[0])
                        looped += [place[0]] * bool(depths[i] or place[0] == n)
            self._cached_repeated = {
                self._functions[n].name for n in reachable(looped, callees.__getitem__)
            }
        return self._cached_repeated

    def _is_special(self, name: str | None) -> bool:
        return name is not None and self._special.search(name) is not None

    def _find_scratch(self) -> int:
        """Leave out of the documented set what some function saves on entry."""
        mask, abi = self.registers.mask, self.abi
        written = saved = 0
        for function, effects in zip(self._functions, self._effects, strict=True):
            if function.conventional and function.blocks:
                for _, killed in effects:
                    written |= killed
                saved |= _stored_and_reloaded(function, self.registers, effects[0][0])
        scratch = mask(abi.scratch) & ~(saved & ~mask(abi.arguments))
        return scratch if abi.certain else scratch & written

    def _liveness(self, n: int) -> Liveness:
        return Liveness(self._flows[n], self, self._effects[n])

    def _transfers(self, n: int) -> Iterable[tuple[int, str | None, bool]]:
        """Yield (block, label, whether it is a call) for each way into other code."""
        for i, block in enumerate(self._functions[n].blocks):
            if block.opaque:
                yield i, None, True
            for _, (kind, target, _, _) in self._flows[n].transfers(i):
                if kind != "return":
                    yield i, self._program.callee(target), kind == "call"

    def _pointed_at(self, n: int) -> set[int]:
        """The blocks that a call through a pointer may reach: not a compiler's jump table."""
        function = self._functions[n]
        taken = {i for i, block in enumerate(function.blocks) if block.address_taken}
        if taken and function.conventional:
            calls = (label is None and call for _, label, call in self._transfers(n))
            if not any(calls):
                return {i for i in taken if function.blocks[i].entered}
        return taken

    def _return_points(self, n: int) -> list[int]:
        """The blocks to which any return may go: code that makes its own calls names them."""
        function = self._functions[n]
        points = [i for i, block in enumerate(function.blocks) if i and block.address_taken]
        if not points or not function.conventional:
            return points
        values = (value for op in function.operations() for value in op.inputs)
        named = {name for value in values for name, _ in value.symbols}
        jumps_out = any(label in self._places and not call for _, label, call in self._transfers(n))
        return [
            i
            for i in points
            if jumps_out
            or function.blocks[i].entered
            or named.intersection(function.blocks[i].labels)
        ]

    def _find_arguments(self) -> None:
        callers: dict[str | None, list[int]] = {}
        for n in range(len(self._functions)):
            for _, label, _ in self._transfers(n):
                callers.setdefault(label, []).append(n)
        pending = dict.fromkeys(reversed(range(len(self._functions))))
        while pending:
            n, _ = pending.popitem()
            blocks = self._functions[n].blocks
            if not any(b.address_taken or not callers.keys().isdisjoint(b.labels) for b in blocks):
                continue
            pointed = self._pointed_at(n)
            for i, live in enumerate(self._liveness(n).before):
                for label in (*blocks[i].labels, *[None] * (i in pointed)):
                    if label in callers and live & self.scratch & ~self._reads.get(label, 0):
                        self._reads[label] = self._reads.get(label, 0) | live
                        pending.update(dict.fromkeys(callers[label]))

    def _find_results(self) -> None:
        """What many functions must hand back is noted once for all, to keep the work linear."""
        functions, everyone = self._functions, range(len(self._functions))
        groups = {"pointed at": [n for n in everyone if self._pointed_at(n)], "all": [*everyone]}
        told = dict.fromkeys(groups, 0)
        pending = dict.fromkeys(everyone)
        while pending:
            n, _ = pending.popitem()
            for callee, live in self._expected(n, bool(groups["pointed at"])):
                if isinstance(callee, str):
                    news = live & self.scratch & ~told[callee]
                    told[callee] |= live
                    callees = groups[callee] if news else []
                else:
                    callees = [callee]
                for other in callees:
                    name = functions[other].name
                    if live & self.scratch & ~self._results.get(name, 0):
                        self._results[name] = self._results.get(name, 0) | live
                        pending[other] = None

    def _expected(self, n: int, pointers: bool) -> Iterable[tuple[int | str, int]]:
        """Yield what function ``n`` reads after another, or a group of them, has returned."""
        function, flow = self._functions[n], self._flows[n]
        returned = self._results.get(function.name, 0) if function.conventional else EVERYTHING
        liveness = None
        for i, label, is_call in self._transfers(n):
            place = self._places.get(label or "")
            if place or (label is None and pointers):
                live = returned
                if is_call and flow.falls[i]:
                    liveness = liveness or self._liveness(n)
                    live = EVERYTHING if function.blocks[i].opaque else liveness.before[i + 1]
                yield place[0] if place else "pointed at", live
        if points := self._return_points(n):
            before = (liveness or self._liveness(n)).before
            yield "all", reduce(or_, [before[i] for i in points])
        if n + 1 < len(self._functions) and function.runs_on():
            yield n + 1, returned


def _stored_and_reloaded(function: Function, registers: Registers, incoming: int) -> int:
    """The registers whose first value the entry block stores, and that a load fills again."""
    stored = loaded = 0
    for op in function.blocks[0].ops:
        if op.access and op.access.stores:
            names = tuple(name for value in op.inputs for name, _ in value.registers)
            stored |= registers.mask(names) & incoming
    if stored:
        for op in function.operations():
            if op.access and op.access.loads:
                loaded |= registers.mask(op.writes)
    return stored & loaded
