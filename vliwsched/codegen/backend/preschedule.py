"""Schedule on virtual registers, so that allocation follows a good order and not the source's.

Registers are then reused only in ways that this schedule allows, and the final scheduler can at
least find it again. The order must not need more registers than there are: when it does, it is
made again with each operation held nearer to its place in the source.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from vliwsched.codegen.backend.code import FIRST_VIRTUAL, STACK, Code, Convention, Immediate, Op
from vliwsched.codegen.backend.liveness import live_out
from vliwsched.machine.model import Machine

_LONGEST_RUN = 600
"""Longer runs are cut, since scheduling one takes quadratic time. By judgement."""
_WINDOWS = (_LONGEST_RUN, 96, 48, 24, 12, 6)
"""How far an operation may rise in each attempt; each is tried if the last needs too many
registers. By judgement."""


@dataclass(eq=False, slots=True)
class _Item:
    """An operation as the machine model and the list scheduler see it."""

    op: Op
    index: int
    kind: str
    words: int
    successors: list[tuple[_Item, int]]
    height: int = 0
    cluster: int = 0
    writes: tuple[str, ...] = ("result",)


def _kind(op: Op, branch_registers: set[int]) -> str:
    if op.access:
        return "load" if op.writes else "store"
    if op.opcode.startswith("cmp") or op.opcode in ("andl", "orl"):
        return "compare" if op.writes[0] in branch_registers else "compare_general"
    return {"mpy": "multiply", "slc": "select"}.get(op.opcode[:3], "alu")


def _conflict(a: Op, b: Op) -> bool:
    """Say whether the access `b` must stay behind `a`."""
    assert a.access and b.access
    if a.access.alias_info.volatile and b.access.alias_info.volatile:
        return True
    if (a.writes and b.writes) or a.access.alias_info.apart(b.access.alias_info, not b.writes):
        return False
    x, y = a.sources[1], b.sources[1]
    assert isinstance(x, Immediate) and isinstance(y, Immediate)
    if a.sources[0] != b.sources[0] or x[1:] != y[1:]:
        return True
    return (x.offset - y.offset + a.access.size - 1) % (1 << 32) < a.access.size + b.access.size - 1


def preschedule(code: Code, machine: Machine, convention: Convention) -> None:
    """Reorder each run of operations between calls, copies and branches."""
    available = len(convention.scratch) + len(convention.preserved)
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
                run = _Run(ops[start:end], live, code.branch_registers, machine)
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

    def __init__(self, ops: list[Op], live: set[int], branch: set[int], machine: Machine) -> None:
        self.machine, self.live, self.branch = machine, live, branch
        self.items = [
            _Item(
                op,
                n,
                _kind(op, branch),
                1 + any(isinstance(s, Immediate) and s.long for s in op.sources),
                [],
            )
            for n, op in enumerate(ops)
        ]
        self.writers = {r: item for item in self.items for r in item.op.writes}
        self.reads = [{r for r in op.reads if r > STACK} for op in ops]
        accesses: list[_Item] = []
        for item in self.items:
            for register in sorted(self.reads[item.index] & self.writers.keys()):
                writer = self.writers[register]
                writer.successors.append((item, machine.latency(writer, item)))
            if item.op.access:
                for earlier in accesses:
                    if _conflict(earlier.op, item.op):
                        earlier.successors.append((item, 0 if earlier.op.writes else 1))
                accesses.append(item)
        for item in reversed(self.items):
            after = (lag + other.height for other, lag in item.successors)
            item.height = max(after, default=machine.latency(item))

    def keep_updates_last(self, replaces: dict[int, int]) -> None:
        """Put a loop variable's readers before its next value, so that both share a register."""
        for new, update in self.writers.items():
            if (old := replaces.get(new)) is None:
                continue
            later, pending = {update}, [update]
            while pending:
                reached = {item for item, _ in pending.pop().successors} - later
                later |= reached
                pending += reached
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
        cycle, free = 0, [resource.capacity for resource in self.machine.resources]
        while ready:
            oldest, best = min(item.index for item in ready), None
            for item, time in ready.items():
                better = not best or (item.height, best.index) > (best.height, item.index)
                if (
                    better
                    and time <= cycle
                    and item.index < oldest + window
                    and self._fits(item, free)
                ):
                    change = self._change(item, readers)
                    tight = any(change[f] > 0 and pressure[f] + 1 >= limits[f] for f in (0, 1))
                    best = item if item.index == oldest or not tight else best
            if not best:
                cycle, free = cycle + 1, [resource.capacity for resource in self.machine.resources]
                continue
            del ready[best]
            order.append(best)
            self._issue(best, pressure, readers)
            for resource, amount in self.machine.demand(best):
                free[resource] -= amount
            for other, lag in best.successors:
                earliest[other] = max(earliest[other], cycle + lag)
                waiting[other] -= 1
                if not waiting[other]:
                    ready[other] = earliest[other]
        return order

    def _fits(self, item: _Item, free: list[int]) -> bool:
        """An operation too big for the machine gets a cycle; the final scheduler objects."""
        resources = self.machine.resources
        return all(free[r] >= min(n, resources[r].capacity) for r, n in self.machine.demand(item))
