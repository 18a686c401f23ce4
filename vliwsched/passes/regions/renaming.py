"""Give values free registers, so that a trace can keep to the times of its ideal schedule."""

from __future__ import annotations

from bisect import bisect_right

from vliwsched.analysis.values import is_base, sums
from vliwsched.isa.rewriter import Group
from vliwsched.passes.regions.superblock import Surroundings
from vliwsched.passes.regions.trace import Trace, Web
from vliwsched.program.operation import Op


class Renamer:
    """Walks a trace in order, and moves each result whose register is not free in time.

    It is an allocation that cannot fail: a value for which nothing better is free stays where it
    is, and merely delays the real schedule.
    """

    def __init__(self, trace: Trace, times: dict[Op, int], around: Surroundings) -> None:
        self.trace = trace
        self.times = dict(times)
        self.rewriter = trace.cfg.rewriter
        self.registers = trace.cfg.registers
        self.renamed = 0
        self.wants_copies = False
        self._touched = [self.registers.mask(tuple(after.touches)) for after in around.exits]
        self._read: dict[str, int] = {}
        """The latest cycle in which each register is read, so far."""
        self._based: dict[str, int] = {}
        """The same for reads as the base of an address, which an increment need not wait for."""
        self._wrote: dict[str, tuple[int, Op]] = {}
        self._passed: list[tuple[int, int, int]] = []
        """For each exit so far: its cycle, what is live there, and what is soon written there."""
        self._writes: dict[str, list[tuple[int, int]]] = {}
        for s, step in enumerate(trace.steps):
            for op in step:
                for name in op.writes:
                    self._writes.setdefault(name, []).append((s, times[op]))

    def run(self, may_copy: bool) -> None:
        """Rename; without ``may_copy``, only values that no exit needs."""
        trace, times = self.trace, self.times
        exits = {end.step: (end.live, t) for end, t in zip(trace.exits, self._touched, strict=True)}
        for s, step in enumerate(trace.steps):
            for op in step:
                for name in op.reads:
                    reads = self._based if op.access and is_base(op, name) else self._read
                    if times[op] > reads.get(name, -1) and name not in op.writes:
                        reads[name] = times[op]
            for k, op in enumerate(step):
                if op.writes and not op.branch and self._free_at(op.writes, op) > times[op]:
                    self._relieve(s, k, may_copy)
            for op in step:
                for name in op.writes:
                    self._wrote[name] = times[op], op
            if s in exits and s + 1 < len(trace.steps):
                self._passed.append((max(times[op] for op in step if op.branch), *exits[s]))

    def _free_at(self, names: tuple[str, ...], op: Op) -> int:
        """The first cycle in which ``op`` can write these registers."""
        timing = self.trace.cfg.timing
        cycle = 0
        for name in names:
            cycle = max(cycle, self._read.get(name, 0))
            if name in self._based and not any(r == b == name for r, b, _ in sums(op)):
                cycle = max(cycle, self._based[name])
            if name in self._wrote:
                at, older = self._wrote[name]
                cycle = max(cycle, at + timing.overwrite_lag(older, op))
        bits = self.registers.mask(names)
        for at, live, touched in self._passed:
            if bits & live or (bits & touched and timing.landing(op) > 1):
                cycle = max(cycle, at + 1)
        return cycle

    def _relieve(self, s: int, k: int, may_copy: bool) -> None:
        trace, times = self.trace, self.times
        op = trace.steps[s][k]
        if self.rewriter.is_pinned(op):
            return
        for group in self.rewriter.results(op):
            op = trace.steps[s][k]
            now = self._free_at(group, op)
            if now <= times[op] or not self.rewriter.alternatives(group):
                continue
            web = trace.web(s, k, group)
            if web is None:
                continue
            if web.escapes and not may_copy:
                self.wants_copies = True
                continue
            choice = self._choose(web, op, now)
            origins = trace.move(web, choice) if choice else None
            if origins:
                self.renamed += 1
                for new, old in origins.items():
                    is_copy = web.escapes and new.reads == choice and new.writes == group
                    times[new] = max(now, times[old] + 1) if is_copy else times[old]

    def _choose(self, web: Web, op: Op, now: int) -> Group | None:
        """The register that is free soonest, and of those one that no later value wants early."""
        taken = self.trace.taken(web)
        steps, wanted = self.trace.steps, self.times[op]
        until = max([self.times[steps[s][k]] for s, k in web.readers], default=wanted)
        best, best_rank = None, (now, 0)
        for group in self.rewriter.alternatives(web.group):
            if self.registers.mask(group) & taken:
                continue
            later = 0
            for name in group:
                writes = self._writes.get(name, [])
                at = bisect_right(writes, (web.last, 1 << 60))
                if at < len(writes):
                    later = max(later, 2 if writes[at][1] <= until else 1)
            rank = max(wanted, self._free_at(group, op)), later
            if rank < best_rank:
                best, best_rank = group, rank
                if rank == (wanted, 0):
                    break
        return best
