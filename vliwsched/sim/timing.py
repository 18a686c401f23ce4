"""The machine's rules, checked once for each block and each state in which control enters it.

Where a machine with exposed latencies would go wrong, one with interlocks stalls.
"""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op, is_stale
from vliwsched.scheduling.problem import Table
from vliwsched.sim.image import Code
from vliwsched.sim.memory import Fault
from vliwsched.timing.paths import Scoreboard, must_part
from vliwsched.timing.reservations import ReservationTable
from vliwsched.timing.slots import as_issued


class Flight(NamedTuple):
    """What earlier operations have not finished when a block starts."""

    results: tuple[tuple[str, Op, int], ...] = ()
    """A register, the operation that writes it, and the (negative) cycle of its issue."""
    booked: Table = ()
    """The units that their reservation tables still take."""
    issued: tuple[Op, ...] = ()
    left: tuple[int, ...] = ()
    """On an in-order core: the operations of the last cycle, which the next may join, and what
    they leave of each resource."""

    def closed(self) -> Flight:
        """Return the state after a taken branch, which ends its cycle."""
        return Flight(self.results, self.booked)

    def after(self, cycles: int) -> Flight:
        """Return the state some idle cycles later."""
        return Flight(
            tuple((register, op, issued - cycles) for register, op, issued in self.results),
            _after(self.booked, cycles),
        )


def _after(booked: Table, cycles: int) -> Table:
    return tuple(sorted((k, at - cycles, amount) for k, at, amount in booked if at >= cycles))


class Passage(NamedTuple):
    """How a block runs from one state."""

    issues: tuple[int, ...]
    """The cycle of each bundle."""
    cycles: int
    flight: Flight
    """The state after it."""
    stalls: int
    """The further cycles for which cross paths stop the whole machine."""


def winning_writes(bundle: Bundle, code: Code) -> dict[str, Op]:
    """Return, for each register that a bundle writes, the operation whose result it gets."""
    winners: dict[str, Op] = {}
    for op in bundle:
        for register in op.writes:
            rival = winners.get(register)
            if rival is None or rival.yields:
                winners[register] = op
            elif not (op.yields or (op.guard and rival.guard)):
                rule = f"writes {register}, as {_cite(rival)} does in the same bundle"
                raise code.error(op, rule)
    return winners


def advance(code: Code, flight: Flight, dialect: Dialect) -> Passage:
    """Time a block. Raises `InputError` at the first rule that it breaks."""
    timing = dialect.timing
    board, table = Scoreboard(timing), ReservationTable(timing.capacity)
    for register, op, issued in flight.results:
        board.issue(op, (register,), issued)
    booked = list(flight.booked)
    table.book((), 0, 1, flight.booked)

    def settled(producer: Op) -> bool:
        """Where latencies are exact, the reader has decided what each read of a function sees."""
        return timing.exact and producer in code.function.operations()

    issues: list[int] = []
    length = stalls = 0
    in_order = dialect.is_sequential and not (timing.exposed or timing.has_delay_slots)
    issued_last = list(flight.issued)
    if flight.left:
        table.rows[-1] = list(flight.left)
    for bundle in as_issued(code.bundles):
        joins = issued_last and not any(must_part(op, bundle[0]) for op in issued_last)
        cycle, later = length - bool(joins), timing.table(bundle)
        if not timing.exposed:
            demand = tuple(enumerate(timing.load(bundle)))
            cycle = table.first_fit(demand, board.ready(bundle, cycle), later)
        issues.append(cycle)
        if in_order:
            issued_last = [*issued_last, *bundle] if cycle < length else list(bundle)
        length = cycle + 1
        if bundle:
            _book(bundle, cycle, table, code, dialect)
            booked += [(resource, cycle + at, amount) for resource, at, amount in later]
        stall = 0
        for op in bundle:
            for register, producer, issued, latency in board.reads(op):
                if timing.stall and timing.exposed:
                    latency = timing.true_latency(producer, op, register)
                    if (since := cycle - issued - latency) >= 0:
                        stall = max(stall, dialect.stall(producer, op, register) - since)
                if cycle - issued < latency and not (is_stale(op, register) or settled(producer)):
                    raise code.error(op, early(register, producer, cycle - issued, latency))
        stalls += stall
        for register, op in winning_writes(bundle, code).items():
            for older, issued in board.in_flight(register, cycle):
                if cycle - issued < (
                    lag := timing.overwrite_lag(older, op, register)
                ) and not settled(older):
                    raise code.error(
                        op,
                        f"overwrites {register} {_cycles(cycle - issued)} after {_cite(older)}, "
                        f"whose result is still in flight: the distance must be {lag}",
                    )
            board.issue(op, (register,), cycle)
    after = Flight(
        tuple(
            (register, op, issued - length)
            for register in sorted(board.writes)
            for op, issued in board.in_flight(register, length - in_order)
        ),
        _after(tuple(booked), length),
        tuple(issued_last),
        tuple(table.left(length - 1)) if issued_last else (),
    )
    return Passage(tuple(issues), length, after, stalls)


def early(what: str, producer: Op, distance: int, latency: int) -> str:
    """Say that something is read before it has arrived."""
    return f"reads {what} {_cycles(distance)} after {_cite(producer)}, whose latency is {latency}"


class StoreBuffer:
    """Stores on their way to memory, on a machine where they take more than a cycle.

    Whether a load meets one depends on the addresses, so this rule alone is checked as the
    program runs. Times are cycles left until the limit: they count down.
    """

    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self.ops: list[Op] = []
        """The stores that translated code names by their index."""
        self._flying: list[tuple[int, int, int, Op]] = []

    def store(self, address: int, size: int, now: int, index: int) -> None:
        """Note a store."""
        window = self.dialect.timing.longest
        self._flying = [store for store in self._flying if store[2] - now < window]
        self._flying.append((address, address + size, now, self.ops[index]))

    def load(self, address: int, size: int, now: int) -> int:
        """Return the stall until these bytes have arrived; without interlocks, raise `Fault`."""
        stall = 0
        for start, end, issued, op in self._flying:
            latency = self.dialect.timing.store_lags(op)[0]
            if start < address + size and address < end and issued - now < latency:
                if self.dialect.timing.exposed:
                    raise Fault(early(f"address 0x{address:08x}", op, issued - now, latency))
                stall = max(stall, latency - (issued - now))
        return stall


def _book(
    bundle: Bundle, cycle: int, table: ReservationTable, code: Code, dialect: Dialect
) -> None:
    free = list(table.left(cycle))
    for op in bundle:
        demand, later = dialect.timing.demand(op), dialect.timing.table((op,))
        resource = table.lacking(demand, cycle, later)
        table.book(demand, cycle, 1, later)
        if resource is not None:
            name, capacity = dialect.resources[resource]
            cycles = [cycle, *(cycle + at for _, at, _ in later)]
            needed = capacity - min(table.left(at)[resource] for at in cycles)
            rule = f"does not fit its bundle: {name} is {capacity}, and it needs {needed}"
            raise code.error(op, rule + ", with blocked units" * (free[resource] < capacity))


def _cite(op: Op) -> str:
    return f"'{op}' (line {op.line})"


def _cycles(count: int) -> str:
    return f"{count} cycle{'s' * (count != 1)}"
