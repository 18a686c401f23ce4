"""Schedule on virtual registers, so that allocation follows a good order and not the source's.

Registers are then reused only in ways that this schedule allows, and the final scheduler can at
least find it again. The order must not need more registers than there are: when it does, it is
made again with each operation held nearer to its place in the source.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from vliwsched.analysis.dependences import Setting, build_graph
from vliwsched.analysis.frame import Frame
from vliwsched.analysis.graphs import reachable
from vliwsched.codegen.backend.code import FIRST_VIRTUAL, STACK, Code, Convention, Immediate, Op
from vliwsched.codegen.backend.liveness import live_out
from vliwsched.isa.vex.dialect import VexDialect
from vliwsched.isa.vex.operations import Operands
from vliwsched.machine.model import Demand, Machine
from vliwsched.program import operation
from vliwsched.program.model import Program
from vliwsched.semantics.linear import Linear
from vliwsched.timing.reservations import ReservationTable

_LONGEST_RUN = 600
"""Longer runs are cut, since scheduling one takes quadratic time. By judgement."""
_WINDOWS = (_LONGEST_RUN, 96, 48, 24, 12, 6)
"""How far an operation may rise in each attempt; each is tried if the last needs too many
registers. By judgement."""


@dataclass(eq=False, slots=True)
class _Item:
    """An operation as the list scheduler sees it."""

    op: Op
    index: int
    demand: Demand
    successors: list[tuple[_Item, int]]
    height: int = 0


def _kind(op: Op, branch_registers: set[int]) -> str:
    if op.access:
        return "load" if op.writes else "store"
    if op.opcode.startswith("cmp") or op.opcode in ("andl", "orl"):
        return "compare" if op.writes[0] in branch_registers else "compare_general"
    return {"mpy": "multiply", "slc": "select"}.get(op.opcode[:3], "alu")


def _described(op: Op, branch_registers: set[int]) -> operation.Op:
    """Return as much of an operation as its dependences and its resources need."""
    words = 1 + any(isinstance(source, Immediate) and source.long for source in op.sources)
    reads, writes = tuple(map(str, dict.fromkeys(op.reads))), tuple(map(str, op.writes))
    kind, detail = _kind(op, branch_registers), Operands(writes)
    new = operation.Op("", op.opcode, kind, reads, writes, words=words, detail=detail)
    if op.access:
        base, offset = op.sources[:2]
        assert isinstance(offset, Immediate)
        address = Linear(((str(base), 1),), ((f"{offset.symbol}@{offset.slot}", 1),), offset.offset)
        new.access = operation.Access(address, op.access.size, bool(writes), not writes)
        new.alias_info = op.access.alias_info
    return new


def preschedule(code: Code, machine: Machine, convention: Convention) -> None:
    """Reorder each run of operations between calls, copies and branches."""
    available = len(convention.scratch) + len(convention.preserved)
    setting = Setting(VexDialect(machine), Program("", [], fragment=True))
    replaces = {
        op.reads[0]: code.phis[op.writes[0]]
        for op in code.ops()
        if op.is_copy and op.writes[0] in code.phis
    }
    for section, live in live_out(code).items():
        ops = section.ops
        end, live = len(ops), set(live)
        while end:
            start = end
            while start and end - start < _LONGEST_RUN and not _is_fixed(ops[start - 1]):
                start -= 1
            if end - start > 1:
                run = _Run(ops[start:end], live, code.branch_registers, setting)
                run.keep_updates_last(replaces)
                ops[start:end] = run.best_order((available - 1, convention.branch))
            start = min(start, end - 1)
            for op in reversed(ops[start:end]):
                live.difference_update(op.writes)
                live.update(op.reads)
            end = start


def _is_fixed(op: Op) -> bool:
    physical = any(r < FIRST_VIRTUAL for r in op.writes)
    return op.is_copy or physical or not (op.writes or op.access)


class _Run:
    """Operations in which each register is written once."""

    def __init__(self, ops: list[Op], live: set[int], branch: set[int], setting: Setting) -> None:
        self.timing, self.live, self.branch = setting.timing, live, branch
        described = [_described(op, branch) for op in ops]
        self.items = [
            _Item(op, n, self.timing.demand(described[n]), []) for n, op in enumerate(ops)
        ]
        self.writers = {r: item for item in self.items for r in item.op.writes}
        self.reads = [{r for r in op.reads if r > STACK} for op in ops]
        graph = build_graph([[op] for op in described], setting, Frame({}, False), joins=False)
        for i, j, lag, _ in graph.arcs:
            self.items[i].successors.append((self.items[j], lag))
        for item in reversed(self.items):
            after = (lag + other.height for other, lag in item.successors)
            item.height = max(after, default=self.timing.landing(described[item.index]))

    def keep_updates_last(self, replaces: dict[int, int]) -> None:
        """Put a loop variable's readers before its next value, so that both share a register."""
        for new, update in self.writers.items():
            if (old := replaces.get(new)) is None:
                continue
            later = reachable([update], lambda item: (other for other, _ in item.successors))
            readers = [
                item for item in self.items if old in self.reads[item.index] and item is not update
            ]
            if later.isdisjoint(readers) and old not in self.live:
                for reader in readers:
                    reader.successors.append((update, 0))

    def best_order(self, limits: tuple[int, int]) -> list[Op]:
        """Return the freest schedule that fits the general and branch registers."""
        source = self._peak(self.items)
        for window in _WINDOWS:
            if window < len(self.items) or window == _WINDOWS[0]:
                order = self._schedule(window, limits)
                peak = self._peak(order)
                if all(peak[file] <= max(limits[file], source[file]) for file in (0, 1)):
                    return [item.op for item in order]
        return [item.op for item in self.items]

    def _entering(self) -> tuple[list[int], Counter[int]]:
        """Count the registers of each file that are live at the start, and each one's readers."""
        readers = Counter(r for reads in self.reads for r in reads)
        readers.update(r for r in self.live if r > STACK)
        branch = sum(r in self.branch for r in readers if r not in self.writers)
        return [sum(r not in self.writers for r in readers) - branch, branch], readers

    def _change(self, item: _Item, readers: Counter[int]) -> list[int]:
        change = [0, 0]
        for register in item.op.writes:
            change[register in self.branch] += 1
        for register in self.reads[item.index]:
            change[register in self.branch] -= readers[register] == 1
        return change

    def _issue(self, item: _Item, pressure: list[int], readers: Counter[int]) -> None:
        pressure[:] = map(sum, zip(pressure, self._change(item, readers), strict=True))
        readers.subtract(self.reads[item.index])

    def _peak(self, order: list[_Item]) -> list[int]:
        pressure, readers = self._entering()
        peak = list(pressure)
        for item in order:
            self._issue(item, pressure, readers)
            peak = list(map(max, peak, pressure))
        return peak

    def _schedule(self, window: int, limits: tuple[int, int]) -> list[_Item]:
        """List scheduling by height. At the limit, only the oldest operation adds pressure."""
        pressure, readers = self._entering()
        waiting = Counter(other for item in self.items for other, _ in item.successors)
        ready = {item: 0 for item in self.items if not waiting[item]}
        earliest: Counter[_Item] = Counter()
        order: list[_Item] = []
        cycle, table = 0, ReservationTable(self.timing.capacity)
        while ready:
            oldest, best = min(item.index for item in ready), None
            for item, time in ready.items():
                better = not best or (item.height, best.index) > (best.height, item.index)
                near = time <= cycle and item.index < oldest + window
                if better and near and table.first_fit(item.demand, cycle) == cycle:
                    change = self._change(item, readers)
                    tight = any(change[f] > 0 and pressure[f] + 1 >= limits[f] for f in (0, 1))
                    best = item if item.index == oldest or not tight else best
            if not best:
                cycle += 1
                continue
            del ready[best]
            order.append(best)
            self._issue(best, pressure, readers)
            table.book(best.demand, cycle)
            for other, lag in best.successors:
                earliest[other] = max(earliest[other], cycle + lag)
                waiting[other] -= 1
                if not waiting[other]:
                    ready[other] = earliest[other]
        return order
