"""What an instruction set adds to its machine file, as far as time and dependences go."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from vliwsched.machine.model import Demand, Machine, Resource
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op

if TYPE_CHECKING:
    from vliwsched.scheduling.problem import Table


@cache
def _held(resource: int, cycles: int) -> Table:
    return tuple((resource, cycle, 1) for cycle in range(1, cycles + 1))


class Rules:
    """The part of a `Dialect` that `Timing` and the dependence graph rest on."""

    stack_registers: tuple[str, ...] = ()
    """The stack pointer, then any register that compilers keep as a frame pointer."""
    has_bundle_rules = False
    """Whether `broken_rule` ever names one. A bundle that breaks one is refused, not split."""
    has_bypasses = False
    """Whether `forwards` ever holds."""
    has_predication = False
    """Whether operations can be given guards, and two with opposite guards may write one
    register in one bundle."""
    longest_stall = 0
    """The most that `stall` gives."""
    is_sequential = False
    """Whether the text has no bundles, so that a cycle's operations need a `written_order`."""
    has_delay_slots = False
    """Whether any branch has an `Op.delay`. Its `demand` is then none, and no rule sees it."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.resources: Sequence[Resource] = machine.resources
        """What `demand` refers to."""
        self.longest_latency = machine.longest_latency
        """No result takes longer, and no unit is held longer."""
        self._capacity: list[int] = []

    @property
    def capacity(self) -> list[int]:
        """How much each cycle has of each of `resources`."""
        if not self._capacity:
            self._capacity = [resource.capacity for resource in self.resources]
        return self._capacity

    def demand(self, op: Op) -> Demand:
        """What ``op`` takes of `resources`. No bundle that the machine accepts exceeds them."""
        return self.machine.demand(op)

    def table(self, op: Op) -> Table:
        """What ``op`` takes of `resources` after its own cycle."""
        hold = self.machine.hold(op)
        return _held(*hold) if hold else ()

    def stall(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """How long the whole machine waits if ``consumer`` reads a result the moment it lands.

        That costs time but is never wrong, even on a machine that otherwise has no interlocks.
        """
        return 0

    def minds_stalls(self, op: Op) -> bool:
        """Whether passes should keep ``op`` clear of a `stall`."""
        return True

    def latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """Cycles from ``producer`` until ``consumer`` may read ``register`` in a later bundle.

        ``result`` is the producer's own name for that value, where one of them is yet to be
        renamed. An operation without `Op.detail` stands for any of its class.
        """
        return self.machine.latency(producer, consumer)

    def landing(self, producer: Op, register: str = "") -> int:
        """Cycles from ``producer`` until anything may read one of its results; by default, all."""
        return self.machine.latency(producer)

    def store_lags(self, store: Op) -> tuple[int, int]:
        """The least distances from a store to a load, and to a store, of the same bytes.

        Zero to a load means that `with_bypass` accepts `MEMORY`; zero to a store, that the stores
        of a bundle act in their order.
        """
        latency = self.machine.latency(store)
        return latency, latency

    def forwards(self, producer: Op, consumer: Op, register: str) -> bool:
        """Whether ``consumer`` has a form that reads ``register`` from ``producer``'s bundle.

        It must hold for every pair that the input already has so.
        """
        return False

    def with_bypass(self, op: Op, bypassed: tuple[str, ...]) -> Op | None:
        """Return the form of ``op`` whose `Op.bypassed` is ``bypassed`` (sorted), if any."""
        return op if bypassed == op.bypassed else None

    def broken_rule(self, bundle: Bundle) -> str | None:
        """Name a rule, beyond `resources`, that ``bundle`` breaks."""
        return None

    def written_order(self, bundle: Sequence[Op]) -> list[Op] | None:
        """Where the text has no bundles: the order in which one cycle's operations are written.

        An interrupt may come between any two of them.
        """
        return None
