"""Schedule on virtual registers, so that allocation follows a good order and not the source's.

Registers are then reused only in ways that this schedule allows, and the final scheduler can at
least find it again. The order must not need more registers than there are: when it does, it is
made again with each operation held nearer to its place in the source.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from vliwsched.analysis.graphs import reachable
from vliwsched.codegen.backend.code import FIRST_VIRTUAL, Code, Op
from vliwsched.codegen.backend.describe import Describer
from vliwsched.codegen.backend.liveness import live_out
from vliwsched.codegen.target.registers import STACK
from vliwsched.timing.reservations import ReservationTable

_LONGEST_RUN = 600
"""Longer runs are cut, since scheduling one takes quadratic time. By judgement."""
_WINDOWS = (_LONGEST_RUN, 96, 48, 24, 12, 6)
"""How far an operation may rise in each attempt; each is tried if the last needs too many
registers. By judgement."""


def preschedule(code: Code, describer: Describer) -> None:
    """Reorder each run of operations between calls, copies and branches."""
    limits = [
        count
        for file in describer.target.registers.files[: len(describer.clusters)]
        for count in (len(file.scratch) + len(file.preserved) - 1, len(file.predicates))
    ]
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
                run = _Run(ops[start:end], live, code, describer)
                run.keep_updates_last(replaces)
                ops[start:end] = run.best_order(limits)
            start = min(start, end - 1)
            for op in reversed(ops[start:end]):
                live.difference_update(op.writes)
                live.update(op.reads)
            end = start


def _is_fixed(op: Op) -> bool:
    physical = any(r < FIRST_VIRTUAL for r in op.writes)
    return op.is_copy or physical or bool(op.step) or not (op.writes or op.access)


class _Run:
    """Operations in which each register is written once. They are named by their position."""

    def __init__(self, ops: list[Op], live: set[int], code: Code, describer: Describer) -> None:
        self.ops, self.timing, self.live = ops, describer.timing, live
        self.files = 2 * len(describer.clusters)
        self.file = {
            r: 2 * code.clusters.get(r, 0) + (r in code.branch_registers)
            for r in (*live, *(r for op in ops for r in (*op.writes, *op.reads)))
        }
        """Each cluster has a file of general registers, and then one of branch registers."""
        described = list(map(describer.described, ops))
        self.demand = list(map(self.timing.demand, described))
        for i, op in enumerate(ops if code.clusters else ()):
            if op.opcode == "copy":
                copy = describer.copy(self.file[op.reads[0]] // 2, self.file[op.writes[0]] // 2)
                self.demand[i] = self.timing.demand(copy or described[i])
            elif cluster := code.cluster(op):
                self.demand[i] = describer.demand(op, cluster) or ()
        self.writers = {r: i for i, op in enumerate(ops) for r in op.writes}
        self.reads = [{r for r in op.reads if r > STACK} for op in ops]
        self.successors: list[list[tuple[int, int]]] = [[] for _ in ops]
        for i, j, lag in describer.arcs(described):
            self.successors[i].append((j, lag))
        self.height = list(map(self.timing.landing, described))
        for i in reversed(range(len(ops))):
            after = (lag + self.height[j] for j, lag in self.successors[i])
            self.height[i] = max(after, default=self.height[i])

    def keep_updates_last(self, replaces: dict[int, int]) -> None:
        """Put a loop variable's readers before its next value, so that both share a register."""
        for new, update in self.writers.items():
            if (old := replaces.get(new)) is None or old in self.live:
                continue
            readers = [i for i, reads in enumerate(self.reads) if old in reads and i != update]
            if reachable([update], lambda i: dict(self.successors[i])).isdisjoint(readers):
                for reader in readers:
                    self.successors[reader].append((update, 0))

    def best_order(self, limits: list[int]) -> list[Op]:
        """Return the freest schedule that fits the general and branch registers."""
        source = self._peak(range(len(self.ops)))
        for window in _WINDOWS:
            if window < len(self.ops) or window == _WINDOWS[0]:
                order = self._schedule(window, limits)
                peak = self._peak(order)
                if all(peak[file] <= max(limits[file], source[file]) for file in range(self.files)):
                    return [self.ops[i] for i in order]
        return self.ops

    def _entering(self) -> tuple[list[int], Counter[int]]:
        """Count the registers of each file that are live at the start, and each one's readers."""
        readers = Counter(r for reads in self.reads for r in reads)
        readers.update(r for r in self.live if r > STACK)
        entering = Counter(self.file[r] for r in readers if r not in self.writers)
        return [entering[file] for file in range(self.files)], readers

    def _change(self, i: int, readers: Counter[int]) -> list[int]:
        change = [0] * self.files
        for register in self.ops[i].writes:
            change[self.file[register]] += 1
        for register in self.reads[i]:
            change[self.file[register]] -= readers[register] == 1
        return change

    def _issue(self, i: int, pressure: list[int], readers: Counter[int]) -> None:
        pressure[:] = map(sum, zip(pressure, self._change(i, readers), strict=True))
        readers.subtract(self.reads[i])

    def _peak(self, order: Iterable[int]) -> list[int]:
        pressure, readers = self._entering()
        peak = list(pressure)
        for i in order:
            self._issue(i, pressure, readers)
            peak = list(map(max, peak, pressure))
        return peak

    def _schedule(self, window: int, limits: list[int]) -> list[int]:
        """List scheduling by height. At the limit, only the oldest operation adds pressure."""
        (pressure, readers), height = self._entering(), self.height
        waiting = Counter(j for arcs in self.successors for j, _ in arcs)
        ready = {i: 0 for i in range(len(self.ops)) if not waiting[i]}
        earliest = [0] * len(self.ops)
        order: list[int] = []
        cycle, table = 0, ReservationTable(self.timing.capacity)
        while ready:
            oldest, best = min(ready), None
            for i, time in ready.items():
                better = best is None or (height[i], best) > (height[best], i)
                near = time <= cycle and i < oldest + window
                if better and near and table.first_fit(self.demand[i], cycle) == cycle:
                    change = self._change(i, readers)
                    tight = any(
                        n > 0 and pressure[f] + 1 >= limits[f] for f, n in enumerate(change)
                    )
                    best = i if i == oldest or not tight else best
            if best is None:
                cycle += 1
                continue
            del ready[best]
            order.append(best)
            self._issue(best, pressure, readers)
            table.book(self.demand[best], cycle)
            for j, lag in self.successors[best]:
                earliest[j] = max(earliest[j], cycle + lag)
                waiting[j] -= 1
                if not waiting[j]:
                    ready[j] = earliest[j]
        return order
