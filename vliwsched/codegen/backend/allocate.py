"""Register allocation: coalesce copies, assign registers, spill what finds none, and repeat.

Values that cross sections take the first register that is free for them. Values within a section
take the least recently used one, so that reuse adds as few false dependences as it can.
"""

from __future__ import annotations

import math
from collections import defaultdict

from vliwsched.codegen.backend.code import FIRST_VIRTUAL, Code
from vliwsched.codegen.backend.liveness import Liveness
from vliwsched.codegen.backend.spill import Spiller
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.registers import Registers

_LENGTH_BIAS = 8
"""Added to a live range's length, in half operations, so that the spill weights of very short
ranges do not depend on it much. By judgement."""


def allocate(code: Code, target: Target) -> dict[int, int]:
    """Rename all general registers to physical ones; return the number of each branch register."""
    _coalesce(code)
    spiller = Spiller(code, target)
    registers = target.registers
    while True:
        live = Liveness(code)
        virtual = sorted(register for register in live.masks if register >= FIRST_VIRTUAL)
        conditions = _assign_conditions(code, live, spiller, registers, virtual)
        if conditions is None:
            continue
        hints, assigned = _hints(code, registers), dict[int, int]()
        for cluster, file in reversed(list(enumerate(registers.files))):
            if not cluster and spiller.bring_home():
                break
            guards = () if cluster else registers.guards
            general = _Assignment(live, spiller, hints, file.scratch[::-1], file.preserved, guards)
            for register in general.busy:
                general.fixed[register] = general.busy[register] = (
                    general.busy[register] | live.masks[register]
                )
            own = (r for r in virtual if code.clusters.get(r, 0) == cluster)
            general.run([r for r in own if r not in code.branch_registers])
            if general.spilled:
                spiller.spill(general.spilled, live)
                break
            assigned |= general.assigned
        else:
            code.rename(assigned)
            return conditions


def _assign_conditions(
    code: Code, live: Liveness, spiller: Spiller, registers: Registers, virtual: list[int]
) -> dict[int, int] | None:
    """Return the number of each branch register, or spill some. Clusters may share theirs."""
    assigned: dict[int, int] = {}
    for pool in dict.fromkeys(file.predicates for file in registers.files):
        conditions = _Assignment(live, spiller, {}, pool, ())
        own = (r for r in virtual if r in code.branch_registers)
        conditions.run(
            [r for r in own if registers.files[code.clusters.get(r, 0)].predicates == pool]
        )
        if conditions.spilled:
            spiller.spill_conditions(conditions.spilled)
            return None
        assigned |= conditions.assigned
    return assigned


def _coalesce(code: Code) -> None:
    """Merge the two sides of each copy, the most frequent first, unless one is given another
    value while the other is live (Chaitin's test)."""
    masks, merged, ops = Liveness(code).masks, dict[int, int](), code.ops()
    writes: dict[int, list[int]] = defaultdict(list)
    for index, op in enumerate(ops):
        for register in op.writes:
            writes[register].append(index)

    # After a long jump, what is live across `setjmp` is read again, so nothing may share its slot.
    jumps = sum(2 << 2 * n for n, op in enumerate(ops) if op.callee.endswith("setjmp"))

    def leader(register: int) -> int:
        while register in merged:
            register = merged[register]
        return register

    def disturbs(a: int, b: int) -> bool:
        others = (
            n for n in writes[a] if not ops[n].is_copy or leader(ops[n].reads[0]) not in (a, b)
        )
        return any(masks[b] >> 2 * index + 1 & 1 for index in others)

    for section in sorted(code.sections, key=lambda section: -section.frequency):
        for op in section.ops:
            if op.is_copy and min(op.writes + op.reads) >= FIRST_VIRTUAL:
                a, b = sorted((leader(op.writes[0]), leader(op.reads[0])))
                if jumps and (masks[a] | masks[b]) & jumps:
                    continue
                if a != b and not (masks[a] & masks[b] and (disturbs(a, b) or disturbs(b, a))):
                    merged[b] = a
                    writes[a] += writes.pop(b)
                    masks.merge(a, b)
    names = {register: leader(register) for register in merged}
    code.rename(names)


def _hints(code: Code, registers: Registers) -> dict[int, list[int]]:
    """Return, for each register, those that it is copied to or from, or tied to."""
    hints = defaultdict(list)
    for section in sorted(code.sections, key=lambda section: -section.frequency):
        for op in section.ops:
            if op.is_copy:
                hints[op.writes[0]].append(op.reads[0])
                hints[op.reads[0]].append(op.writes[0])
            chosen = op.operation.choose(op.values) if op.operation else None
            for source, own in zip(op.sources, chosen[0].operands if chosen else (), strict=False):
                if isinstance(source, int) and any(map(registers.is_guard, own)):
                    hints[source][:0] = registers.guards
            if chosen and chosen[0].tied is not None:
                hints[op.writes[0]] += op.reads[: chosen[0].tied + 1][-1:]
    return hints


class _Assignment:
    """One attempt at one register file."""

    def __init__(
        self,
        live: Liveness,
        spiller: Spiller,
        hints: dict[int, list[int]],
        scratch: tuple[int, ...],
        preserved: tuple[int, ...],
        hinted: tuple[int, ...] = (),
    ) -> None:
        """``hinted`` are further scratch registers, for the values whose hints name them."""
        self.live, self.spiller, self.hints = live, spiller, hints
        self.scratch, self.preserved = scratch, preserved
        self.fixed = dict.fromkeys(scratch + hinted, live.calls) | dict.fromkeys(preserved, 0)
        """Where each physical register is taken whatever we do."""
        self.busy = dict(self.fixed)
        self.holders: dict[int, list[int]] = {register: [] for register in self.fixed}
        self.least_recently_used = dict.fromkeys(scratch)
        """The scratch registers, the one that was handed out longest ago first."""
        self.assigned: dict[int, int] = {}
        self.spilled: list[int] = []
        self.weights: dict[int, float] = {}

    def run(self, registers: list[int]) -> None:
        live, masks = self.live, self.live.masks
        for register in registers:
            density = live.cost[register] / (masks[register].bit_count() + _LENGTH_BIAS)
            self.weights[register] = density * self.spiller.spill_cost_factor(register)
        crossing = [r for r in registers if r in live.crossing or masks[r] & live.calls]
        local = sorted(
            set(registers).difference(crossing),
            key=lambda r: ((masks[r] & -masks[r]).bit_length(), r),
        )
        for register in sorted(crossing, key=lambda r: -self.weights[r]):
            if not self._take_free(register, False):
                self.spilled.append(register)
        for register in local:
            if not self._take_free(register, True):
                self._evict_for(register)

    def _take_free(self, register: int, local: bool) -> bool:
        mask = self.live.masks[register]
        wanted = (self.assigned.get(other, other) for other in self.hints.get(register, ()))
        groups = (
            [r for r in wanted if r in self.busy],
            self.least_recently_used if local else self.scratch,
        )
        for group in (*groups, self.preserved):
            for physical in group:
                if not self.busy[physical] & mask:
                    self._assign(register, physical)
                    return True
        return False

    def _assign(self, register: int, physical: int) -> None:
        self.assigned[register] = physical
        self.busy[physical] |= self.live.masks[register]
        self.holders[physical].append(register)
        if physical in self.least_recently_used:
            self.least_recently_used[physical] = self.least_recently_used.pop(physical)

    def _evict_for(self, register: int) -> None:
        """Take the register whose holders matter least, unless they matter more than this one."""
        masks, mask = self.live.masks, self.live.masks[register]
        least, choice = self.weights[register], None
        for physical, fixed in self.fixed.items():
            if not fixed & mask:
                interfering = [other for other in self.holders[physical] if masks[other] & mask]
                weight = sum(self.weights[other] for other in interfering)
                if weight < least:
                    least, choice = weight, (physical, interfering)
        if not choice:
            assert least < math.inf, "a single operation needs more registers than there are"
            self.spilled.append(register)
            return
        physical, interfering = choice
        for other in interfering:
            self.holders[physical].remove(other)
            self.busy[physical] &= ~masks[other]
            del self.assigned[other]
        self._assign(register, physical)
        self.spilled += [other for other in interfering if not self._take_free(other, False)]
