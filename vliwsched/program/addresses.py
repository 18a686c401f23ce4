"""The address of each access in straight-line code, as a sum of the values that enter it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vliwsched.program.alias import STACK, Location, Terms, locate
from vliwsched.program.model import Placement
from vliwsched.program.operation import Op, bypassed_address
from vliwsched.semantics.linear import Linear, add_terms, signed

MAX_TERMS = 6
"""A longer sum counts as one new unknown, so that no value grows with the block."""

Value = tuple[Terms, int]


class Addresses:
    """Follows registers through bundles, one `step` each."""

    def __init__(
        self, offsets: Mapping[str, int], symbols: Mapping[str, Placement], private_frame: bool
    ) -> None:
        self._values: dict[str, Value] = {name: (STACK, at) for name, at in offsets.items()}
        self._symbols = symbols
        self._private_frame = private_frame
        self._unknowns = 0

    def register(self, name: str) -> Value:
        """Return what a register holds now."""
        return self._values.get(name) or (((f"<{name}>", 1),), 0)

    def value(self, linear: Linear | None) -> Value:
        """Return what ``linear`` is now."""
        if linear is not None:
            terms, constant = linear.symbols, linear.constant
            for name, factor in linear.registers:
                more, offset = self.register(name)
                terms = add_terms(terms, more, factor)
                constant += factor * offset
            if len(terms) <= MAX_TERMS:
                return terms, signed(constant)
        self._unknowns += 1
        return ((f"<{self._unknowns}>", 1),), 0

    def location(self, op: Op, bundle: Sequence[Op] = ()) -> Location:
        """Return the bytes that ``op`` would access now, as part of ``bundle``."""
        assert op.access is not None
        base, offset = self.value(
            bypassed_address(op, bundle) if op.bypassed else op.access.address
        )
        return locate(
            base, offset, op.access.size, op.alias_info, self._symbols, self._private_frame
        )

    def step(self, bundle: Sequence[Op]) -> None:
        """Execute a bundle."""
        written: dict[str, Value] = {}
        for op in bundle:
            exact = op.values and op.guard is None and not op.bypassed
            for k, name in enumerate(op.writes):
                written[name] = self.value(op.values[k] if exact and name not in written else None)
        self._values.update(written)
