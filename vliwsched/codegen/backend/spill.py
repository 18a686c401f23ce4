"""Rewrite the code around the values that found no register.

A value that meets only rare calls is saved around them. Any other is cut into ever smaller
pieces, all backed by one frame slot: first a piece for each innermost loop, then one for each
run of nearby uses, and at last one for each use. A constant is made again instead of being
loaded, and a condition moves to a general register.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict

from vliwsched.codegen.backend.code import Code, Immediate, Op, Section, Source
from vliwsched.codegen.backend.liveness import Liveness
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.operations import Operation
from vliwsched.codegen.target.registers import STACK, ZERO
from vliwsched.codegen.words.node import Access
from vliwsched.program.operation import AliasInfo

_LOOP, _NEARBY, _SINGLE = range(3)
_REUSE_DISTANCE = 10
"""How many operations apart two uses may be and still share one reload. By judgement."""
_CALLER_SAVE_COST = 3
"""The cost of a store before a call and a load after it, counted in uses of a spilled value. By
judgement."""
_REMATERIALISATION_COST = 0.3
"""Making a constant again, relative to a reload: it needs no slot or memory unit. By judgement."""


class Spiller:
    """Remembers, over the rounds of allocation, how each piece came to be."""

    def __init__(self, code: Code, target: Target) -> None:
        self.code, self.target = code, target
        self.stage: dict[int, int] = {}
        self.slots: dict[int, int] = {}
        ops = code.ops()
        writes = Counter(register for op in ops for register in op.writes)
        self.constants = {
            op.writes[0]: op
            for op in ops
            if op.opcode in ("mov", "add")
            and writes[op.writes[0]] == 1
            and set(op.reads) <= {ZERO, STACK}
        }

    def spill_cost_factor(self, register: int) -> float:
        """Return a factor on the cost of spilling `register`."""
        if self.stage.get(register) == _SINGLE:
            return math.inf
        return _REMATERIALISATION_COST if register in self.constants else 1

    def spill_conditions(self, registers: list[int]) -> None:
        """Keep these conditions in general registers, and test them before each use."""
        moved, target = set(registers), self.target
        self.code.branch_registers -= moved
        test = target.operation("d = x != y", "predicate")
        test, against = (test, 0) if test else (target.operation("d = x == y", "predicate"), 1)
        for section in self.code.sections:
            ops: list[Op] = []
            for op in section.ops:
                for register in moved.intersection(op.reads):
                    condition = self._condition(register)
                    self._compute(ops, test, condition, [register, Immediate(against)])
                    op.rename({register: condition})
                ops.append(op)
                if moved.intersection(op.writes):
                    self._write_word(ops, op)
            section.ops = ops

    def _write_word(self, ops: list[Op], op: Op) -> None:
        """Make the last operation, a comparison, leave 1 or 0 in a general register."""
        word = op.operation and self.target.computing(op.operation.effect, "word")
        if word and word.choose(op.values):
            op.operation = word
            return
        register, op.writes = op.writes[0], [self._condition(op.writes[0])]
        if move := self.target.operation("d = p"):
            self._compute(ops, move, register, [op.writes[0]])
        else:
            select = self.target.operation("d = p ? x : y")
            self._compute(ops, select, register, [op.writes[0], Immediate(1), Immediate(0)])

    def _condition(self, like: int) -> int:
        condition = self.code.new_register(True, self.code.clusters.get(like, 0))
        self.stage[condition] = _SINGLE
        return condition

    def _compute(
        self, ops: list[Op], operation: Operation | None, result: int, sources: list[Source]
    ) -> None:
        """Add an operation, after what puts those of its constants in registers that must be."""
        op, zero = (
            Op("machine", [result], sources, operation=operation),
            self.target.registers.has_zero,
        )
        kept = operation.immediates(op.values, zero) if operation else None
        if kept is None:
            raise self.target.missing("rd = p ? ra : rb" if len(sources) == 3 else "pd = ra != rb")
        for n, source in enumerate(sources):
            if isinstance(source, Immediate) and kept[n] is None:
                sources[n] = ZERO
                if source.offset or not zero:
                    sources[n] = new = self.code.new_register(cluster=self.code.cluster(op))
                    ops.append(Op("mov", [new], [source]))
        ops.append(op)

    def spill(self, registers: list[int], live: Liveness) -> None:
        """Replace these general registers by smaller pieces."""
        spilled = set(registers)
        for register in sorted(spilled - self.slots.keys() - self.constants.keys()):
            self.slots[register] = len(self.code.slots)
            self.code.slots.append((4, 4))
        spilled -= self._save_around_calls(spilled, live)
        self._cut_at_loops(
            {r for r in spilled if r not in self.stage and r not in self.constants}, live
        )
        for section in self.code.sections:
            if any(not spilled.isdisjoint(op.reads + op.writes) for op in section.ops):
                self._rewrite(section, spilled)

    def bring_home(self) -> bool:
        """Lead other clusters' spills through the stack pointer's. Say whether there were any."""
        code, found = self.code, False
        for section in code.sections if code.clusters else ():
            ops: list[Op] = []
            for op in section.ops:
                ops.append(op)
                if op.spill and code.cluster(op):
                    data, home, found = (op.writes or op.reads)[-1], code.new_register(), True
                    self.stage[home] = _SINGLE
                    op.rename({data: home})
                    if op.writes:
                        ops.append(Op("copy", [data], [home]))
                    else:
                        ops.insert(-1, Op("copy", [home], [data]))
            section.ops = ops
        return found

    def _save_around_calls(self, spilled: set[int], live: Liveness) -> set[int]:
        """Let the values that are used more often than they meet a call sit out only the calls."""
        calls = [
            (section, op, live.starts[section] + 2 * index + 1)
            for section in self.code.sections
            for index, op in enumerate(section.ops)
            if op.opcode == "call"
        ]
        saved: dict[Op, list[int]] = defaultdict(list)
        chosen = set()
        for register in sorted(spilled - self.stage.keys() - self.constants.keys()):
            met = live.masks[register] & live.calls
            crossed = [(section, op) for section, op, bit in calls if met >> bit & 1] if met else []
            if (
                0
                < _CALLER_SAVE_COST * sum(section.frequency for section, _ in crossed)
                < live.cost[register]
            ):
                chosen.add(register)
                for _, op in crossed:
                    saved[op].append(register)
        for section in dict.fromkeys(section for section, op, _ in calls if op in saved):
            ops = []
            for op in section.ops:
                ops += [self._transfer(register, register, True) for register in saved.get(op, ())]
                ops.append(op)
                ops += [self._transfer(register, register, False) for register in saved.get(op, ())]
            section.ops = ops
        return chosen

    def _piece(self, register: int, stage: int) -> int:
        piece = self.code.new_register(cluster=self.code.clusters.get(register, 0))
        self.stage[piece] = stage
        if register in self.constants:
            self.constants[piece] = self.constants[register]
        else:
            self.slots[piece] = self.slots[register]
        return piece

    def _transfer(self, home: int, register: int, store: bool) -> Op:
        """Return the operation that stores `register` in the slot of `home`, or fetches it."""
        if home in self.constants:
            return Op(self.constants[home].opcode, [register], list(self.constants[home].sources))
        slot = self.slots[home]
        access = Access(4, False, AliasInfo((f"spill?{slot}",), private=True))
        if store:
            return Op("store", [], [STACK, Immediate(0, "", slot), register], access, spill=True)
        return Op("load", [register], [STACK, Immediate(0, "", slot)], access, spill=True)

    def _cut_at_loops(self, spilled: set[int], live: Liveness) -> None:
        for region in self.code.regions:
            ops = [op for section in region.sections for op in section.ops]
            written = {register for op in ops for register in op.writes}
            used = spilled & written.union(register for op in ops for register in op.reads)
            names = {
                r: self._piece(r, _LOOP) for r in sorted(used) if live.enters(r, region.header)
            }
            for op in ops:
                op.rename(names)
            for register, piece in names.items():
                region.preheader.ops.insert(-1, self._transfer(piece, piece, False))
                for section in region.exits:
                    if register in written and live.enters(register, section):
                        section.ops.insert(0, self._transfer(piece, piece, True))

    def _rewrite(self, section: Section, spilled: set[int]) -> None:
        ops: list[Op] = []
        held: dict[int, tuple[int, int]] = {}
        """For a spilled value, the piece that has it now, and where that was last used."""
        for op in section.ops:
            own = (op.writes or op.reads[-1:] or [ZERO])[0]
            if own in spilled and self._only_serves(op, own):
                held.pop(own, None)
                continue
            if op.is_copy and (op.reads[0] in spilled) != (op.writes[0] in spilled):
                store = op.writes[0] in spilled
                home, other = (op.writes[0], op.reads[0]) if store else (op.reads[0], op.writes[0])
                piece, last_use = held.pop(home, (0, 0))
                if piece and not store and self._may_reuse(piece, len(ops) - last_use):
                    ops.append(Op("mov", [other], [piece]))
                else:
                    ops.append(self._transfer(home, other, store))
                continue
            self._fetch_sources(op, spilled, held, ops)
            ops.append(op)
            if op.opcode == "call":
                held.clear()
            if op.writes and (register := op.writes[0]) in spilled:
                op.writes = [self._smaller(register)]
                held[register] = op.writes[0], len(ops)
                ops.append(self._transfer(register, op.writes[0], True))
        section.ops = ops

    def _only_serves(self, op: Op, register: int) -> bool:
        """Say whether `op` makes a constant, or moves `register` to or from its own slot."""
        if register in self.constants:
            return bool(op.writes)
        return op.spill and op.sources[1] == Immediate(0, "", self.slots[register])

    def _may_reuse(self, piece: int, distance: int) -> bool:
        return self.stage[piece] != _SINGLE and distance <= _REUSE_DISTANCE

    def _smaller(self, register: int) -> int:
        return self._piece(register, _SINGLE if self.stage.get(register) == _NEARBY else _NEARBY)

    def _fetch_sources(
        self, op: Op, spilled: set[int], held: dict[int, tuple[int, int]], ops: list[Op]
    ) -> None:
        for position, register in enumerate(op.sources):
            if not isinstance(register, int) or register not in spilled:
                continue
            constant = self.constants.get(register)
            if constant and constant.opcode == "mov" and op.operation:
                op.sources[position] = constant.sources[0]
                if op.operation.choose(op.values):
                    continue
            piece, last_use = held.get(register, (0, 0))
            if not (piece and self._may_reuse(piece, len(ops) - last_use)):
                piece = self._smaller(register)
                ops.append(self._transfer(register, piece, False))
            held[register] = piece, len(ops)
            op.sources[position] = piece
