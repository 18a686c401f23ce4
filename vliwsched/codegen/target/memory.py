"""The forms that load or store at a register plus an immediate."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.codegen.target.registers import Registers
from vliwsched.isa.catalogue import Catalogue, Match, Variant
from vliwsched.semantics.effect import LOADED
from vliwsched.semantics.expression import name
from vliwsched.semantics.linear import Linear, as_linear
from vliwsched.semantics.simplify import signed, unsigned


class Transfer(NamedTuple):
    """What an access does."""

    stores: bool
    size: int
    signed: bool = False
    dismissible: bool = False
    holder: str = "word"


class MemoryForm(NamedTuple):
    """A form whose `Match` names ``data``, ``base`` and, if it has a `scale`, ``offset``."""

    match: Match
    scale: int

    def immediate(self, offset: Linear) -> Linear | None:
        """Return the immediate that gives an offset, if there is one."""
        if not self.scale:
            return offset if offset == Linear() else None
        if offset.constant % self.scale or (offset.symbols and self.scale != 1):
            return None
        value = offset._replace(constant=offset.constant // self.scale)
        return (
            value if self.match.variant.form.operands[self.match.names[2][0]].takes(value) else None
        )

    def words(self, offset: Linear) -> int:
        """Return its size with an offset that it can have."""
        form = self.match.variant.form
        return form.words + any(operand.is_long(offset) for operand in form.operands.values())


def memory_forms(catalogue: Catalogue, registers: Registers) -> dict[Transfer, list[MemoryForm]]:
    """Return them by what they do, the cheapest first."""
    found: dict[Transfer, list[MemoryForm]] = {}
    for variant in sorted(catalogue.plain, key=lambda variant: catalogue.cost(variant.form)):
        if described := _describe(variant, registers):
            found.setdefault(described[0], []).append(described[1])
    return found


def _describe(variant: Variant, registers: Registers) -> tuple[Transfer, MemoryForm] | None:
    form, effect, _ = variant
    stores, bits = effect.stored is not None, 8 * effect.size
    if not effect.address or effect.jump or bits > 32 or len(effect.results) != 1 - stores:
        return None
    if effect.stored is not None:
        data, is_signed = next(iter(effect.stored.names()), ""), False
        plain = not effect.loads and effect.stored == unsigned(name(data), bits)
    else:
        (data, value), loaded = effect.results[0], name(LOADED, bits)
        is_signed = value != loaded
        plain = not is_signed or value == unsigned(signed(loaded, bits), 32)
    address = as_linear(effect.address, lambda leaf: Linear.of(leaf.value))
    terms = dict(address.registers) if address and not address.constant else {}
    if not (plain and {data, *terms} <= form.operands.keys()) or data in terms:
        return None
    bases = [own for own in terms if form.operands[own].file]
    offsets = [own for own in terms if own not in bases]
    holder = registers.holder(form.operands[data])
    if len(bases) != 1 or terms[bases[0]] != 1 or len(offsets) > 1 or not holder:
        return None
    if registers.holder(form.operands[bases[0]]) != "word":
        return None
    names = ((data, "data"), (bases[0], "base"), *((own, "offset") for own in offsets))
    transfer = Transfer(stores, effect.size, is_signed, form.dismissible, holder)
    return transfer, MemoryForm(Match(variant, names), sum(terms[own] for own in offsets))
