"""One operation, described so that no reader of it needs to know its instruction set.

In a bundle, all reads come before all writes, memory too, and branches act last. The
exceptions are `Op.bypassed` and `Op.stale`. A branch stands in the bundle where it lands, which is
its last delay slot if it has any. Registers are strings, one for each smallest part that can be
written alone: a pair is two registers. Arithmetic is modulo 2**32.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Final, Literal, NamedTuple

from vliwsched.machine.model import Demand
from vliwsched.semantics.linear import Linear
from vliwsched.support.positions import LineNumber

MEMORY: Final = "<memory>"
"""In `Op.bypassed`: this load sees the stores of its own bundle."""

TEMPORARY: Final = ".tmp"
"""Ends the name of a register that lasts one bundle: only a bypass reads it."""

VECTOR_LENGTH: Final = "<vector length>"
"""The bytes in a vector. Where they are not known, this is a symbol in addresses."""
SELECT: Final = "<select>"
"""The `Op.function` whose inputs are (condition, value if set, value if clear)."""
AND: Final = "<and>"
"""The `Op.function` that is the bitwise and of its two inputs."""
XOR: Final = "<xor>"
"""The `Op.function` that is the exclusive or of its two inputs. Followed by the name of another
function, it is that of its first input and of that function of the rest."""
SHIFT_RIGHT: Final = "<shift right>"
"""The `Op.function` that divides its first input, unsigned, by 2 to the power of its second."""
COMMUTES: Final = "<commutes>"
"""Starts the name of an `Op.function` whose two inputs may change places."""


def commutes(function: str) -> bool:
    """Whether the order of a function's two inputs is free."""
    return function == "cmp.eq" or function.startswith(COMMUTES)


class Guard(NamedTuple):
    """The operation acts only if the predicate in ``register`` equals ``sense``."""

    register: str
    sense: bool


class Access(NamedTuple):
    """A load, a store, or both at once."""

    address: Linear | None
    """Of the first byte, from the registers as the operation reads them; None if not known."""
    size: int
    loads: bool
    stores: bool
    dismissible: bool = False
    """A bad address gives a value, not a fault."""
    grain: int = 1
    """The machine rounds the address down to a multiple of this. It is 1, or else `size`."""


class AliasInfo(NamedTuple):
    """What the producer of an access promises about it, for a whole activation of its function."""

    objects: tuple[str, ...] = ()
    """It lies in one of these objects; objects of different names never overlap."""
    private: bool = False
    """Every access to those objects names them."""
    type: tuple[str, ...] = ()
    """Its type, as a path from the root; it can overlap only types on that path or below it."""
    volatile: bool = False
    constant: bool = False
    through: tuple[str, ...] = ()
    """Its pointer is one of these arguments of the function, which point to separate objects."""

    @property
    def is_complete(self) -> bool:
        """Whether it comes from a compiler, which would say if the access were volatile."""
        return bool(self.objects or self.type or self.volatile or self.constant)


NO_ALIAS_INFO: Final = AliasInfo()


class Branch(NamedTuple):
    """A change of control."""

    kind: Literal["jump", "indirect", "call", "return"]
    """A "call" is whatever runs unknown code and may come back: traps too."""
    target: str | None = None
    conditional: bool = False
    """The condition is `Op.guard` if there is one, else `Op.function` of `Op.inputs`."""
    uses: tuple[str, ...] | None = None
    """The argument or result registers, where the source lists them."""


class Op:
    """One operation. Treat it as immutable: `but` makes a changed copy."""

    def __init__(
        self,
        text: str,
        opcode: str,
        kind: str,
        reads: tuple[str, ...] = (),
        writes: tuple[str, ...] = (),
        function: str = "",
        inputs: tuple[Linear, ...] = (),
        values: tuple[Linear | None, ...] = (),
        guard: Guard | None = None,
        access: Access | None = None,
        branch: Branch | None = None,
        words: int = 1,
        cluster: int = 0,
        bypassed: tuple[str, ...] = (),
        yields: bool = False,
        sticky: tuple[str, ...] = (),
        detail: Any = None,
        alias_info: AliasInfo = NO_ALIAS_INFO,
        line: LineNumber = 0,
        before: str = "",
        comment: str = "",
        delay: int = 0,
        latencies: tuple[tuple[str, int], ...] = (),
        stale: tuple[tuple[str, int], ...] = (),
    ) -> None:
        self.text = text
        """As written, without comment or line break."""
        self.opcode = opcode
        self.kind = kind
        """Its class in the machine description, which gives its unit and latency."""
        self.reads = reads
        """All registers read, those of the guard and the address too, each once."""
        self.writes = writes
        self.function = function
        """Names what it computes: the same name on the same inputs (and the same loaded bytes)
        gives the same results and the same stored bytes."""
        self.inputs = inputs
        """The arguments of `function`, immediates too, but neither the guard nor the address."""
        self.values = values
        """Empty, or for each of `writes` its value where that is linear: copies, additions."""
        self.guard = guard
        self.access = access
        self.branch = branch
        self.words = words
        """Instruction words: one, and one for each long immediate."""
        self.cluster = cluster
        self.bypassed = bypassed
        """Those of `reads` (or `MEMORY`) that it takes from its own bundle's writes."""
        self.yields = yields
        """If another operation of the bundle writes one of its results too, the other one wins.
        Among operations that all yield, the last one wins."""
        self.sticky = sticky
        """Status registers in which it may set bits. Such updates commute with each other."""
        self.detail = detail
        """The dialect's own record of the operands."""
        self.alias_info = alias_info
        self.line = line
        self.before = before
        """Whole lines (comments, directives) that stand before it and move with it."""
        self.comment = comment
        """What follows it, from the end of `text` to the last line break that moves with it."""
        self.delay = delay
        """A branch's delay slots: it issues, and takes its unit, so many bundles before its own."""
        self.latencies = latencies
        """Those of `writes` that do not have the latency of its class, each with its own."""
        self.stale = stale
        """Those of `reads` that it sees as they were before their last so many writes."""
        self.timed_for = self.landing = 0
        self.demand: Demand | None = None
        """What the `Timing` of that number has said of it. A copy starts without."""
        self.masked_for = self.read_mask = self.write_mask = 0
        """The same for `reads` and `writes`, as the `Registers` of that number has them."""

    def placed(self, alias_info: AliasInfo, line: LineNumber, before: str, comment: str) -> Op:
        """Return a copy at another place in a file."""
        return Op(
            self.text, self.opcode, self.kind, self.reads, self.writes, self.function,
            self.inputs, self.values, self.guard, self.access, self.branch, self.words,
            self.cluster, self.bypassed, self.yields, self.sticky, self.detail,
            alias_info, line, before, comment, self.delay, self.latencies, self.stale,
        )  # fmt: skip

    def but(self, **changes: Any) -> Op:
        """Return a copy with some fields changed."""
        copy = self.placed(self.alias_info, self.line, self.before, self.comment)
        for name, value in changes.items():
            setattr(copy, name, value)
        return copy

    def __reduce__(self) -> tuple[object, ...]:
        return Op, (
            self.text, self.opcode, self.kind, self.reads, self.writes, self.function,
            self.inputs, self.values, self.guard, self.access, self.branch, self.words,
            self.cluster, self.bypassed, self.yields, self.sticky, self.detail, self.alias_info,
            self.line, self.before, self.comment, self.delay, self.latencies, self.stale,
        )  # fmt: skip

    def __repr__(self) -> str:
        return f"<Op {self}>"

    def __str__(self) -> str:
        return " ".join(self.text.split())


def is_stale(op: Op, register: str) -> bool:
    """Whether ``op`` reads an older value of a register than the last that was written."""
    return any([name == register for name, _ in op.stale])


def is_temporary(register: str) -> bool:
    """Whether a register is gone once the bundle that writes it has acted."""
    return register.endswith(TEMPORARY)


def operands(op: Op) -> tuple[str, ...]:
    """Return what ``op`` reads, without a result that it only keeps when its guard fails."""
    if op.guard is None or not op.writes or op.branch:
        return op.reads
    used = {name for value in op.inputs for name, _ in value.registers} | {op.guard.register}
    if op.access:
        if op.access.address is None:
            return op.reads
        used.update(name for name, _ in op.access.address.registers)
    return tuple(name for name in op.reads if name in used or name not in op.writes)


def bypassed_address(op: Op, bundle: Sequence[Op]) -> Linear | None:
    """Return the address of an access in the registers as they are before its bundle."""
    assert op.access is not None
    address = op.access.address
    if address is None:
        return None
    total = address
    for name, factor in address.registers:
        if name in op.bypassed:
            producers = [other for other in bundle if name in other.writes and other is not op]
            if len(producers) != 1 or producers[0].guard or producers[0].bypassed:
                return None
            values = producers[0].values
            value = values[producers[0].writes.index(name)] if values else None
            if value is None:
                return None
            total = total.plus(Linear.of(name), -factor).plus(value, factor)
    return total
