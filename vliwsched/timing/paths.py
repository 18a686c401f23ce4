"""The cycles of a path: when each of its operations can issue, given those before it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Op
from vliwsched.semantics.linear import signed
from vliwsched.timing.model import Timing
from vliwsched.timing.reservations import ReservationTable
from vliwsched.timing.slots import as_issued, written_places


class Scoreboard:
    """The writes whose value each register may hold, as a path is run through."""

    def __init__(self, timing: Timing) -> None:
        self.timing = timing
        self.writes: dict[str, list[tuple[Op, int]]] = {}
        """For each register, operations with the cycles in which they issued."""

    def issue(self, op: Op, registers: tuple[str, ...], cycle: int) -> None:
        """Note that ``op`` writes some registers. Under a guard the older value may stay."""
        for register in registers:
            if op.guard or register == MEMORY:
                self.writes[register] = [*self.in_flight(register, cycle), (op, cycle)]
            else:
                self.writes[register] = [(op, cycle)]

    def in_flight(self, register: str, cycle: int) -> list[tuple[Op, int]]:
        """List the writes to a register that have not landed by ``cycle``."""
        lasts = self.timing.lasts
        return [
            (op, at) for op, at in self.writes.get(register, ()) if at + lasts(op, register) > cycle
        ]

    def reads(self, op: Op) -> list[tuple[str, Op, int, int]]:
        """List (register, producer, its cycle, latency) for each result that ``op`` may read."""
        return [
            (register, producer, issued, self.timing.latency(producer, op, register))
            for register in op.reads
            if register in self.writes and register not in op.bypassed
            for producer, issued in self.writes[register]
        ]

    def ready(self, ops: Iterable[Op], cycle: int) -> int:
        """Return the first cycle, from ``cycle`` on, in which the operands of ``ops`` are there."""
        if self.writes:
            for op in ops:
                for _, _, issued, latency in self.reads(op):
                    cycle = max(cycle, issued + latency)
        return cycle

    def landed(self, registers: Iterable[str], cycle: int) -> int:
        """Return the first cycle, from ``cycle`` on, in which none of these is in flight."""
        lasts, writes = self.timing.lasts, self.writes
        return max([cycle, *(at + lasts(op, r) for r in registers for op, at in writes.get(r, ()))])


def issue_cycles(
    timing: Timing, bundles: Iterable[Bundle], floors: Sequence[int] = ()
) -> list[int]:
    """Return the cycle of each bundle that is not empty, on a machine that interlocks.

    ``floors`` is empty, or has for each of them a cycle before which it does not issue.
    """
    if not timing.has_delay_slots:
        return _issue_cycles(timing, [bundle for bundle in bundles if bundle], floors)
    landed = list(bundles)
    issued, given = as_issued(landed), iter(floors)
    places = written_places(landed)
    floors = [next(given, 0) if landed[at] else 0 for at in places]
    cycles = _issue_cycles(timing, [issued[at] for at in places], floors)
    return [cycle for at, cycle in zip(places, cycles, strict=True) if landed[at]]


def _issue_cycles(timing: Timing, bundles: list[Bundle], floors: Sequence[int]) -> list[int]:
    board, table = Scoreboard(timing), ReservationTable(timing.capacity)
    cycles: list[int] = []
    cycle = -1
    for number, bundle in enumerate(bundles):
        cycle = board.ready(bundle, max(cycle + 1, floors[number] if floors else 0))
        if timing.has_tables:
            demand, later = tuple(enumerate(timing.load(bundle))), timing.table(bundle)
            cycle = table.first_fit(demand, cycle, later)
            table.book(demand, cycle, 1, later)
        for op in bundle:
            if timing.landing(op) > 1 or any(name in board.writes for name in op.writes):
                board.issue(op, op.writes, cycle)
        cycles.append(cycle)
    return cycles


def turn_cycles(timing: Timing, bundles: list[Bundle]) -> int:
    """Return the cycles of a turn of a loop once it has settled, with its stalls."""
    if timing.exposed or not any(bundles):
        return len(bundles)
    cycles = issue_cycles(timing, [*bundles] * 3)
    return cycles[-1] - cycles[-1 - len(cycles) // 3]


def delayed(waits: Mapping[int, Iterable[tuple[int, int]]]) -> dict[int, int]:
    """Return when each bundle issues if one that must wait holds up all that follow it.

    ``waits`` has, for the number of each bundle in order, earlier ones with the lag after each.
    Bundle -1 stands for cycle 0.

    >>> delayed({0: [], 1: [(0, 3)], 2: [(-1, 2)]})
    {-1: 0, 0: 0, 1: 3, 2: 4}
    """
    times, now = {-1: 0}, -1
    for number, lags in waits.items():
        now = times[number] = max([now + 1, *(times[i] + lag for i, lag in lags if i in times)])
    return times


def with_stalls(timing: Timing, blocks: Sequence[list[Bundle]]) -> list[list[Bundle]]:
    """Return the blocks of a path with an empty bundle for each stall, across their edges too."""
    path = [bundle for block in blocks for bundle in block]
    # Whether an access waits for a store depends on addresses, so the idle cycles given stay.
    floors = [at for at, bundle in enumerate(path) if bundle] if timing.has_slow_stores else []
    cycles = issue_cycles(timing, path, floors)
    stalled: list[list[Bundle]] = []
    now = issued = 0
    for block in blocks:
        stalled.append([])
        for bundle in block:
            if bundle:
                for _ in range(now, cycles[issued]):
                    stalled[-1].append([])
                stalled[-1].append(bundle)
                now, issued = cycles[issued] + 1, issued + 1
    return stalled


def issue_in_order(ops: Sequence[Op], timing: Timing) -> list[Bundle]:
    """Bundle a sequence as an in-order core issues it: each operation as soon as it can go.

    The bundles mean what the sequence means: none holds an operation that needs another's result.
    """
    board, table = Scoreboard(timing), ReservationTable(timing.capacity)
    bundles: list[Bundle] = []
    cycle = 0
    for op in ops:
        if bundles and any(must_part(earlier, op) for earlier in bundles[-1]):
            cycle += 1
        demand, later = timing.demand(op), timing.table((op,))
        cycle = table.first_fit(demand, board.ready((op,), cycle), later)
        table.book(demand, cycle, 1, later)
        board.issue(op, (*op.writes, *op.sticky), cycle)
        bundles += [[] for _ in range(cycle + 1 - len(bundles))]
        bundles[cycle].append(op)
    return bundles


def must_part(earlier: Op, later: Op) -> bool:
    """Whether ``later`` may touch what ``earlier`` writes or stores; sticky bits commute."""
    for register in (*earlier.writes, *earlier.sticky):
        if register in later.reads or register in later.writes:
            return True
        if register in later.sticky and register in earlier.writes:
            return True
    first, second = earlier.access, later.access
    if not (first and second and first.stores):
        return False
    if first.address is None or second.address is None or first.address[:2] != second.address[:2]:
        return True
    return -first.size < signed(first.address.constant - second.address.constant) < second.size
