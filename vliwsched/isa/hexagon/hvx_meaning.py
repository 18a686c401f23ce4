"""What a vector instruction does beyond reading and writing the registers that it names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from vliwsched.isa.hexagon import hvx
from vliwsched.isa.hexagon.syntax import Parsed
from vliwsched.program.operation import Access, Op, is_temporary
from vliwsched.semantics.linear import Linear, signed

_COPIES: Final = ("V=V", "W=W", "W=vcombine(V,V)")


def complete(op: Op, parsed: Parsed, constants: Mapping[str, int]) -> bool:
    """Finish an operation that has its named registers. Returns whether it is valid."""
    form = parsed.form
    op.function = op.function.replace(".cur", "").replace(":nt", "")
    op.function = op.function.translate(str.maketrans("TOG", "VWV"))
    if form.shape in _COPIES and hvx.HIDDEN_BITS not in constants:
        op.values = op.inputs[::-1] if "combine" in form.shape else op.inputs
    if form.units == "histogram":
        op.writes = hvx.VECTORS
        _add_inputs(op, *hvx.VECTORS, *(key[1:-1] for key in constants if is_temporary(key[:-1])))
    elif form.units == "z_load":
        op.writes = (hvx.Z_BUFFER,)
    if "z" in form.flags or form.units == "z_load":  # a load fills half of the buffer
        _add_inputs(op, hvx.Z_BUFFER)
    if form.mode is not None:
        _add_access(op, parsed, constants.get(hvx.LENGTH))
    elif "gather" in form.units or "scatter" in form.units:
        stores = "scatter" in form.units
        op.access = Access(None, hvx.LONGEST, not stores or "+=" in form.shape, stores)
    return _add_bypassed(op, parsed)


def _add_inputs(op: Op, *names: str) -> None:
    op.reads += names
    op.inputs += tuple(map(Linear.of, names))


def _add_access(op: Op, parsed: Parsed, length: int | None) -> None:
    form = parsed.form
    base, *others = (parsed.operands[i] for i in form.address)
    start = Linear.of(base.registers[0])
    op.reads += base.registers
    moved = start
    if others and others[0].registers:
        op.reads += others[0].registers
        moved = start.plus(Linear.of(others[0].registers[0]))
    elif others:
        vector = Linear(constant=length) if length else Linear((), ((hvx.LENGTH, 1),))
        moved = start.plus(vector, signed(others[0].number))
    address: Linear | None = moved
    if "++" in (form.mode or ""):
        op.values = (*[None] * len(op.writes), moved)
        op.writes += base.registers
        address = start
    if form.units == "z_load":  # its address also picks the half
        op.inputs += (address or start,)
    if form.units in ("z_load", "release"):
        address = None
    size, stores = length or hvx.LONGEST, form.kind == "vector_store"
    grain = 1 if address is None or hvx.UNITS[form.units].wide else size
    op.access = Access(address, size, not stores, stores, grain=grain)


def _add_bypassed(op: Op, parsed: Parsed) -> bool:
    """Only the data of a plain store can be `.new`, and a gather's result must be."""
    form, new = parsed.form, [operand for operand in parsed.operands if operand.new]
    if form.units in ("store", "new_store"):
        if new not in ([parsed.operands[-1]], *[[]] * (form.units == "store")):
            return False
        if new and parsed.guard and form.mode == "R":
            return False  # the assembler has that spelling only with an offset
    elif new:
        return False
    names = {name for operand in new for name in operand.registers}
    op.bypassed = tuple(sorted(names.union(filter(is_temporary, op.reads))))
    return not parsed.guard_is_new
