"""The arguments of a function from which each of its addresses is formed.

Assembly does not say which arguments are pointers. So an address is put down to every argument that
went into it, unless it is a sum with just one that is known to be a pointer: one that is by itself
the address of some access.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.frame import analyse_frame
from vliwsched.analysis.values import STACK, Values
from vliwsched.program.abi import Abi
from vliwsched.program.model import Bundle, Function
from vliwsched.program.operation import AND, VECTOR_LENGTH, Op, bypassed_address, operands
from vliwsched.semantics.linear import Linear

_WORD = 4
_LARGEST_OFFSET = 1 << 16
"""A constant beyond this may be an address by itself. Systems leave at most so much unmapped."""
_MOST_ORIGINS = 8
"""A value that may come from more sums counts as unknown. A cap that bounds the work."""


class _Origin(NamedTuple):
    """The arguments that a value adds up, and those that go into it in any other way."""

    added: frozenset[str] = frozenset()
    other: frozenset[str] = frozenset()

    def plus(self, part: _Origin, adds: bool) -> _Origin:
        if adds:
            return _Origin(self.added | part.added, self.other | part.other)
        return _Origin(self.added, self.other | part.added | part.other)


_Origins = frozenset[_Origin]
"""One for each way in which a value may have been formed; none if that is not known."""
_Registers = dict[str, _Origins]
_UNKNOWN: _Origins = frozenset()
_NUMBER: _Origins = frozenset([_Origin()])


def argument_bases(function: Function, abi: Abi, stack: Sequence[str]) -> dict[Op, tuple[str, ...]]:
    """Map accesses to the arguments, of which one is the pointer that they go through.

    An argument is named by its register, or as ``stack+N`` by its offset at the function's entry.
    """
    addresses = _Walk(function, abi, stack).addresses()
    pointers = {
        name
        for origins in addresses.values()
        for origin in origins
        if len(origin.added) == 1 and not origin.other
        for name in origin.added
        if all(name in each.added for each in origins)
    }
    bases = {op: [_bases(each, pointers) for each in origins] for op, origins in addresses.items()}
    return {
        op: tuple(sorted(frozenset[str]().union(*found)))
        for op, found in bases.items()
        if found and all(found)
    }


def _bases(origin: _Origin, pointers: set[str]) -> frozenset[str]:
    added = origin.added & pointers
    certain = len(added) == 1 and pointers.isdisjoint(origin.other)
    return added if certain else origin.added | origin.other


class _Walk:
    """Forward dataflow over one function."""

    def __init__(self, function: Function, abi: Abi, stack: Sequence[str]) -> None:
        self.flow, self.abi = Flow(function), abi
        self.loaded = dict(self._stack_arguments(stack))
        self.seen: dict[Op, _Origins] = {}

    def addresses(self) -> dict[Op, _Origins]:
        blocks, successors = self.flow.blocks, self.flow.graph[0]
        before: dict[int, _Registers] = {i: {} for i, b in enumerate(blocks) if b.entered}
        before[0] = {name: _argument(name) for name in self.abi.arguments}
        pending = list(before)
        while pending:
            i = pending.pop()
            after = self._block(i, before[i]) if i < len(blocks) else before[i]
            for j in successors[i]:
                old = before.get(j)
                new = after if old is None else _met(old, after)
                if new != old:
                    before[j] = new
                    pending.append(j)
        return self.seen

    def _stack_arguments(self, stack: Sequence[str]) -> Iterator[tuple[Op, list[_Origins]]]:
        """Yield the loads of words that the caller has put on the stack, and that stay so."""
        accesses = []
        for block, frame in zip(self.flow.blocks, analyse_frame(self.flow, stack), strict=True):
            values = Values(frame.values)
            for bundle in block.bundles if frame.private else ():
                for op in bundle:
                    base, offset = values.address(op, bundle) if op.access else ((), 0)
                    if op.access and base == STACK:
                        span = range(offset // _WORD, -(-(offset + op.access.size) // _WORD))
                        accesses.append((op, op.access, offset, span))
                values.step(bundle)
        stored = {word for _, access, _, span in accesses if access.stores for word in span}
        for op, access, offset, span in accesses:
            whole = access.size == _WORD * len(span) == _WORD * len(op.writes)
            if offset >= 0 and whole and stored.isdisjoint(span):
                yield op, [_argument(f"stack+{word * _WORD}") for word in span]

    def _block(self, i: int, registers: _Registers) -> _Registers:
        block = self.flow.blocks[i]
        if block.opaque:
            return {}
        registers = dict(registers)
        for bundle in block.bundles:
            self._bundle(bundle, registers)
        if self.flow.calls[i]:
            lost = {*self.abi.scratch, *self.abi.arguments, *self.abi.results}
            return {name: each for name, each in registers.items() if name not in lost}
        return registers

    def _bundle(self, bundle: Bundle, registers: _Registers) -> None:
        written: _Registers = {}
        for op in bundle:
            if op.access:
                self.seen[op] = _sum(bypassed_address(op, bundle), registers)
            known = {name: registers.get(name, _UNKNOWN) for name in op.reads}
            known.update(dict.fromkeys(op.bypassed, _UNKNOWN))
            for k, name in enumerate(op.writes):
                result = self._result(op, k, known)
                if op.guard:
                    result = _either(result, registers.get(name, _UNKNOWN))
                written[name] = _either(result, written.get(name, result))
        registers.update(written)

    def _result(self, op: Op, k: int, registers: _Registers) -> _Origins:
        if op.values and op.values[k]:
            return _sum(op.values[k], registers)
        if op in self.loaded:
            return self.loaded[op][k]
        if op.access:
            return _NUMBER if op.access.size < _WORD and len(op.writes) == 1 else _UNKNOWN
        if any(value.symbols for value in op.inputs):
            return _UNKNOWN
        if op.function == AND and not op.inputs[1].registers and op.inputs[1].constant < 0:
            return _sum(op.inputs[0], registers)
        if op.function != AND and any(abs(v.constant) > _LARGEST_OFFSET for v in op.inputs):
            return _UNKNOWN
        return _combined(((name, 0) for name in operands(op)), registers)


def _argument(name: str) -> _Origins:
    return frozenset([_Origin(frozenset([name]))])


def _sum(value: Linear | None, registers: Mapping[str, _Origins]) -> _Origins:
    if value is None or abs(value.constant) > _LARGEST_OFFSET:
        return _UNKNOWN
    if any(name != VECTOR_LENGTH for name, _ in value.symbols):
        return _UNKNOWN
    return _combined(value.registers, registers)


def _combined(parts: Iterable[tuple[str, int]], registers: Mapping[str, _Origins]) -> _Origins:
    total = _NUMBER
    for name, factor in parts:
        origins = registers.get(name, _UNKNOWN)
        total = frozenset(old.plus(part, factor == 1) for old in total for part in origins)
        if len(total) > _MOST_ORIGINS:
            return _UNKNOWN
    return total


def _either(one: _Origins, other: _Origins) -> _Origins:
    """A number beside a pointer is null, and what is added to it is no pointer for that."""
    both = (one | other) - _NUMBER or _NUMBER
    return both if one and other and len(both) <= _MOST_ORIGINS else _UNKNOWN


def _met(old: _Registers, new: _Registers) -> _Registers:
    return {name: _either(origins, new.get(name, _UNKNOWN)) for name, origins in old.items()}
