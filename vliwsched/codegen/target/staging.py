"""Floating-point forms whose operands are pairs of registers, or lie in a file of their own.

Values live in single general registers, so such an operation is *staged*: its operands are put in
scratch registers of the right kind, and its result is taken out of one.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product
from typing import Final, NamedTuple

from vliwsched.codegen.target.registers import Registers
from vliwsched.isa.catalogue import Catalogue, number
from vliwsched.isa.forms import Argument, Operand
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.floats import FLOATS
from vliwsched.semantics.parse import Symbol, parse_effect

_SCOPE: Final = {
    **dict.fromkeys(("a", "b", "d", "f", "f0", "f1", "x", "y", "z", "i"), Symbol(32, True, True)),
    **dict.fromkeys(("A", "B", "D", "F"), Symbol(64, True, True)),
}
"""An operation has the operands a and b and the result d. A move joins the register f, or its
halves f0 and f1, with the words x and y, or with the memory at z + i. Capitals have 64 bits."""
Route = tuple[str, ...]
_CELLS: Final = "z + i", "z"
_INWARD: Final[Mapping[int, list[Route]]] = {
    32: [
        ("f = x",),
        ("F = x",),
        ("F = u32(x)",),
        *((f"{to}(mem32[{at}])",) for to in ("f = ", "F = ", "F = u32") for at in _CELLS),
    ],
    64: [
        ("F = u32(x) | y << 32",),
        ("f0 = x", "f1 = y"),
        *((f"F = mem64[{at}]",) for at in _CELLS),
    ],
}
_OUTWARD: Final[Mapping[int, list[Route]]] = {
    32: [("x = f",), ("x = F",), *((f"mem32[{at}] = {f}",) for f in "fF" for at in _CELLS)],
    64: [("x = F", "y = F >> 32"), ("x = f0", "y = f1"), *((f"mem64[{at}] = F",) for at in _CELLS)],
}
"""The ways to move so many bits, the best first."""


@cache
def effect_of(does: str) -> Effect:
    """Parse a statement on the names of `_SCOPE`."""
    return parse_effect(does, _SCOPE)


class Bank(NamedTuple):
    """The registers that an operand may be."""

    places: list[Argument]
    """Empty if it is an ordinary register, which the allocator chooses."""
    route: Route = ()
    """How a value gets in or out; empty if the places are made of general registers."""


@dataclass(eq=False)
class Staging:
    """One function of `FLOATS`, by a form. Like an `Operation`, it is a ``machine`` node's."""

    does: str
    operands: list[tuple[str, int, Bank]]
    """The name and the words of each, and last of the result."""
    holder: str
    tied: int | None
    """The operand whose register also takes the result."""

    @property
    def holders(self) -> list[str]:
        """Its sources are the words of its operands, the lowest first."""
        return ["word" for _, words, _ in self.operands[:-1] for _ in range(words)]


def move_arguments(place: Argument) -> dict[str, Argument]:
    """Return what the names of a move stand for, but for its words and its address."""
    halves = {f"f{n}": Argument("", None, (part,)) for n, part in enumerate(place.parts)}
    return {"f": place, "F": place, "i": number(0), **halves}


def find_staging(function: str, catalogue: Catalogue, registers: Registers) -> Staging | None:
    """Find the cheapest form of a function for which there are registers and moves."""
    sources, result, _ = FLOATS[function]
    widths = [*sources, result]
    spellings = (
        [own.upper()] if bits == 64 else [own, own.upper()]
        for own, bits in zip([*"ab"[: len(sources)], "d"], widths, strict=True)
    )
    for names in product(*spellings):
        does = f"{names[-1]} = {function}({', '.join(names[:-1])})"
        for (form, _, _), pairs in catalogue.matches(effect_of(does), False):
            owns = {wanted: own for own, wanted in pairs}
            if not form.operands.keys() >= set(owns.values()):
                continue
            *taken, given = operands = [form.operands[owns[name]] for name in names]
            banks = [
                _bank(operand, bits, n == len(sources), catalogue, registers)
                for n, (operand, bits) in enumerate(zip(operands, widths, strict=True))
            ]
            if found := [bank for bank in banks if bank] if all(banks) else []:
                words = [-(-bits // 32) for bits in widths]
                holder = "predicate" if registers.holder(given) == "predicate" else "word"
                tied = next((n for n, each in enumerate(taken) if each.writes), None)
                described = list(zip(names, words, found, strict=True))
                return Staging(does, described, holder, tied)
    return None


def _bank(
    operand: Operand, bits: int, outward: bool, catalogue: Catalogue, registers: Registers
) -> Bank | None:
    if registers.holder(operand) in ("word", "predicate"):
        return Bank([]) if bits <= 32 else None
    info, free = catalogue.info, {registers.names[n] for n in registers.scratch}
    general = set(registers.names.values())
    names = [name for name in registers.unreserved if name in free or name not in general]
    groups = [*permutations(names, 1), *permutations(names, 2)]
    places = [
        Argument("", None, tuple([part for name in group for part in info.parts(name)]))
        for group in groups
        if operand.file and info.register(operand.file, group)
    ]
    pairs = [each for each in places if free.issuperset(dict(each.parts)) and each.parts[1:]]
    if bits == 64 and len(pairs) >= 2:
        return Bank(pairs)
    places = [each for each in places if general.isdisjoint(dict(each.parts))]
    for route in (_OUTWARD if outward else _INWARD)[max(bits, 32)] if places[1:] else ():
        word = registers.argument(registers.scratch[0])
        arguments = dict.fromkeys(("x", "y", "z", "f1"), word) | move_arguments(places[0])
        if all(next(catalogue.spellings(effect_of(does), arguments), None) for does in route):
            return Bank(places, route)
    return None
