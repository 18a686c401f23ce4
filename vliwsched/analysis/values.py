"""What registers hold, as sums of unknowns: the account of addresses and of induction variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Final

from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op, bypassed_address
from vliwsched.semantics.linear import Linear, add_terms, signed

Terms = tuple[tuple[str, int], ...]
"""Names, each with its factor: symbols, and unknowns in angle brackets."""
Sum = tuple[Terms, int]

STACK: Final[Terms] = (("<stack>", 1),)
"""The stack pointer's value at the function's entry."""
MAX_TERMS: Final = 6
"""A longer sum counts as one new unknown: a cap, so that no value grows with the block."""


_INITIAL: Final[dict[str, Terms]] = {}


def initial(register: str) -> Terms:
    """Name what a register holds where the code starts."""
    terms = _INITIAL.get(register)
    if terms is None:
        terms = _INITIAL[register] = ((f"<{register}>", 1),)
    return terms


def substitute(linear: Linear, register: Callable[[str], Sum]) -> Sum:
    """Return what ``linear`` is, given what each register holds."""
    registers, terms, constant = linear
    for name, factor in registers:
        more, offset = register(name)
        terms = add_terms(terms, more, factor)
        constant += factor * offset
    return terms, signed(constant)


def sole_register(value: Linear | None) -> str | None:
    """The register that ``value`` adds its constant to, if that is all it is."""
    if value is None or value.symbols or len(value.registers) != 1 or value.registers[0][1] != 1:
        return None
    return value.registers[0][0]


def sums(op: Op) -> list[tuple[str, str, int]]:
    """List (result, source, constant) for each result that is a register plus a constant."""
    found = []
    if op.guard is None and op.branch is None and not op.bypassed:
        for k, value in enumerate(op.values):
            if value is not None and (source := sole_register(value)):
                found.append((op.writes[k], source, value.constant))
    return found


def base_register(op: Op) -> str | None:
    """The register that an access adds its offset to, if it is no other input of it."""
    address = op.access.address if op.access else None
    if address is None or len(address.registers) != 1 or address.registers[0][1] != 1:
        return None
    name = address.registers[0][0]
    return None if any(name == r for value in op.inputs for r, _ in value.registers) else name


def is_base(op: Op, name: str) -> bool:
    """Whether ``op`` only takes its address from the register, from an earlier bundle."""
    return base_register(op) == name and name not in op.bypassed and not any(op.values)


class Values:
    """Follows registers through straight-line code, one `step` for each bundle."""

    def __init__(self, known: Mapping[str, Sum]) -> None:
        self._values = dict(known)
        self._unknowns = 0

    def register(self, name: str) -> Sum:
        """Return what a register holds now."""
        return self._values[name] if name in self._values else (initial(name), 0)

    def value(self, linear: Linear | None) -> Sum:
        """Return what ``linear`` is now."""
        if linear is None:
            return self._unknown()
        found = substitute(linear, self.register)
        return found if len(found[0]) <= MAX_TERMS else self._unknown()

    def _unknown(self) -> Sum:
        self._unknowns += 1
        return ((f"<#{self._unknowns}>", 1),), 0

    def carried_into(self, later: Sum) -> Sum:
        """Return what a sum is that was found in the code which starts here."""
        unknowns = tuple([(name[1:-1], factor) for name, factor in later[0] if name[0] == "<"])
        symbols = tuple([term for term in later[0] if term[0][0] != "<"])
        return substitute(Linear(unknowns, symbols, later[1]), self.register)

    def address(self, op: Op, bundle: Bundle) -> Sum:
        """Return the address that ``op`` would access now, as part of ``bundle``."""
        assert op.access is not None
        return self.value(bypassed_address(op, bundle) if op.bypassed else op.access.address)

    def step(self, bundle: Bundle) -> None:
        """Execute a bundle."""
        written: dict[str, Sum] = {}
        for op in bundle:
            known = bool(op.values) and op.guard is None
            for k, name in enumerate(op.writes):
                value = op.values[k] if known and name not in written else None
                if op.bypassed and value and any(r in op.bypassed for r, _ in value.registers):
                    value = None
                written[name] = self.value(value)
        self._values.update(written)


class Iteration(Values):
    """One way round a loop, in terms of the registers at its top. Operations count from 0."""

    def __init__(self, bundles: Sequence[Bundle], known: Mapping[str, Sum]) -> None:
        """``known`` holds at the top of every iteration."""
        super().__init__(known)
        self.bundles = bundles
        self.results: list[list[Sum]] = []
        """What each operation writes."""
        self.addresses: dict[int, Sum] = {}
        self._strides: dict[str, int | None] = {}
        written = {name for bundle in bundles for op in bundle for name in op.writes}
        varying = set(written)
        for bundle in bundles:
            for n, op in enumerate(bundle, len(self.results)):
                if op.access:
                    self.addresses[n] = self.address(op, bundle)
            self.step(bundle)
            invariant = [
                not (op.access or op.guard or op.sticky or op.branch or op.bypassed)
                and varying.isdisjoint(op.reads)
                for op in bundle
            ]
            varying.update(name for op in bundle for name in op.writes)
            for op, same in zip(bundle, invariant, strict=True):
                self.results.append(list(map(self.register, op.writes)))
                for name in op.writes if same else ():
                    if sum(name in other.writes for other in bundle) == 1:
                        varying.discard(name)
                        self._strides.update((t, 0) for t, _ in self.register(name)[0] if "#" in t)
        self._tops = {initial(name)[0][0]: name for name in written}
        for top, name in self._tops.items():
            terms, constant = self.register(name)
            self._strides[top] = constant if terms == initial(name) else None

    def stride(self, terms: Terms) -> int | None:
        """What an iteration adds to a sum, if that is a known number."""
        total = 0
        for name, factor in terms:
            stride = self._strides.get(name, None if name.startswith("<#") else 0)
            if stride is None:
                return None
            total += stride * factor
        return total

    def is_regular(self, terms: Terms) -> bool:
        """Whether each iteration adds the same amount to a sum, be it known or not."""
        steps = [
            add_terms(self.register(self._tops[name])[0], ((name, 1),), -1)
            if name in self._tops
            else ((name, 1),)
            for name, _ in terms
        ]
        return all(self.stride(step) == 0 for step in steps)

    def moves_on(self, register: str) -> bool:
        """Whether a pointer only ever moves on from where it was."""
        terms = self.register(register)[0]
        return terms == STACK or initial(register)[0] in terms
