"""The dialect of a machine file that declares its own instruction set."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from vliwsched.asm.front import Read
from vliwsched.isa.custom.description import read_description
from vliwsched.isa.custom.forms import Matcher
from vliwsched.isa.custom.model import InstructionSet
from vliwsched.isa.custom.reader import CustomReader, syntax_of
from vliwsched.isa.custom.seating import Seating
from vliwsched.isa.custom.sequence import in_sequence
from vliwsched.isa.custom.times import may_fill
from vliwsched.isa.custom.writer import write_block
from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Demand, Machine
from vliwsched.program.abi import Abi
from vliwsched.program.model import Block, Bundle, Function, Note, Program
from vliwsched.program.operation import Op
from vliwsched.scheduling.problem import Table
from vliwsched.timing.slots import written_places

if TYPE_CHECKING:
    from vliwsched.isa.forms import InstructionInfo
    from vliwsched.isa.rewriter import Rewriter


class CustomDialect(Dialect):
    """Reads and writes the assembly that `[syntax]` and `[instructions]` describe."""

    def __init__(self, machine: Machine, isa: InstructionSet | None = None) -> None:
        super().__init__(machine)
        self.isa = isa or read_description(machine)
        self.syntax = syntax_of(self.isa)
        self.matcher = Matcher(self.isa, machine)
        self.seating = Seating(self.isa, machine, self.matcher) if self._is_seated() else None
        if self.seating:
            self.resources = self.seating.units.resources
            self.has_bundle_rules = bool(self.isa.paths or self.isa.most_reads)
            self.longest_stall = max([path.stall for path in self.isa.paths.values()], default=0)
        self.has_predication = {guard.sense for guard in self.isa.guards} == {True, False}
        self.stack_registers = self.isa.stack
        self.is_sequential = self.isa.bundling is None
        self.has_delay_slots = any(form.delay for form in self.isa.forms)
        self.counts_packets = machine.interlocks and self.isa.bundling is not None
        self.pairs_branches = self._has_two_jumps()

    def __reduce__(self) -> tuple[object, ...]:
        """Forms compare by identity, so a copy must share them with the copied operations."""
        return CustomDialect, (self.machine, self.isa)

    def _has_two_jumps(self) -> bool:
        """Whether a bundle has room for them, and its text keeps their order."""
        style, machine = self.isa.bundling, self.machine
        if style is None or style.fill or self.has_delay_slots or self.seating:
            return False
        jumps = (Op("", "", form.kind) for form in self.isa.forms if form.branch == "jump")
        return any(
            all(2 * n <= machine.resources[k].capacity for k, n in machine.demand(jump))
            for jump in jumps
        )

    def _is_seated(self) -> bool:
        isa, classes = self.isa, self.machine.classes.values()
        named = isa.sides or isa.most_reads or any(form.unit for form in isa.forms)
        return bool(named or any(each.choice or each.reserves for each in classes))

    def table(self, op: Op) -> Table:
        """By its class's `busy` and `reserves`."""
        return self.seating.needs(op).table if self.seating else super().table(op)

    def stall(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """That of a cross path."""
        seating = self.seating
        return seating.stall(producer, consumer, register, result or register) if seating else 0

    def minds_stalls(self, op: Op) -> bool:
        """Not in a block that stays as it is: waiting might change which values it reads."""
        return not (op.detail and op.detail.frozen)

    def needs_fitting(self, program: Program) -> bool:
        """Whether it is sequential code."""
        return bool(self.seating) and any(
            op.detail.sequential for function in program.functions for op in function.operations()
        )

    def stand_in(self, op: Op, renamed: bool) -> Op:
        """It shares no path, for its registers are not known."""
        return op.but(detail=op.detail._replace(vague=True))

    def shape(self, stand_in: Op) -> Hashable:
        """All but its demand depends on its registers."""
        return self.demand(stand_in)

    def parse_file(self, read: Read) -> Program:
        """Turn a file's tokens into a program. Raises `InputError`."""
        return CustomReader(
            read, self.isa, self.matcher, self.machine, self.timing, self.seating
        ).read()

    def register_parts(self, name: str) -> tuple[str, ...] | None:
        """Return the smallest registers of a name or an alias, or None if it is neither."""
        return self.isa.registers.parts.get(name.strip().lower())

    def write_block(self, block: Block, program: Program) -> str:
        """Return the text of a block's bundles and remarks, without its head."""
        return write_block(block, self.isa, self.machine, self.seating)

    def with_units(self, bundles: Sequence[Bundle]) -> list[list[tuple[Op, str]]]:
        """Those that the writer chooses."""
        if not self.seating:
            return super().with_units(bundles)
        seated = self.seating.seated(bundles)
        return [[(op, "".join(seat or "")) for op, seat in bundle] for bundle in seated]

    def written_order(self, bundle: Sequence[Op]) -> list[Op] | None:
        """Each operation reads its registers before another of its cycle writes them."""
        if not self.is_sequential:
            return None
        return in_sequence(bundle, self.isa.stack) or list(bundle)

    def as_written(self, block: Block) -> list[Bundle]:
        """An interlocked core's stalls are not written, nor the cycles of a sequence."""
        if not self.machine.interlocks:
            return block.bundles
        if self.has_delay_slots and (self.is_sequential or block.source is None):
            return [block.bundles[at] for at in written_places(block.bundles)]
        if not self.is_sequential:
            return [bundle for bundle in block.bundles if bundle or block.source is not None]
        if block.source is not None:
            return [[op] for op in sorted(block.ops, key=lambda op: op.detail.order)]
        return [[op] for bundle in block.bundles for op in self.written_order(bundle) or ()]

    def broken_rule(self, bundle: Bundle) -> str | None:
        """Paths and read ports; and without bundles in the text, a cycle must have an order."""
        bundle = [op for op in bundle if not op.delay]
        branches = [op for op in bundle if op.branch] if self.pairs_branches else []
        if len(branches) > 1 and any(op.writes for op in branches):
            return "a branch with a result cannot share its bundle with another"
        if self.is_sequential and in_sequence(bundle, self.isa.stack) is None:
            return "in any order, one of them would overwrite what a later one reads"
        return self.seating.broken_rule(bundle) if self.seating and self.has_bundle_rules else None

    def layout_faults(self, function: Function, original: Function) -> list[Note]:
        """The input's own blocks are written without the nops that do not fit."""
        cause = f"with its nops, this bundle is wider than the machine's {self.machine.issue_width}"
        return [
            Note(block.overfull, cause)
            for block in function.blocks
            if block.overfull and not block.opaque
            if all(block.bundles is not own.bundles for own in original.blocks)
        ]

    def demand(self, op: Op) -> Demand:
        """It covers every unit that could do ``op``. A branch takes nothing where it lands."""
        return () if op.delay else (self.seating or self.machine).demand(op)

    def latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """A branch reads its operands when it issues."""
        if producer.latencies:
            return self.machine.latency_of(producer, result or register, consumer) + consumer.delay
        return self.machine.latency(producer, consumer) + consumer.delay

    def landing(self, producer: Op, register: str = "") -> int:
        """Each result may have its own latency."""
        if producer.latencies:
            return self.machine.latency_of(producer, register)
        return self.machine.latency(producer)

    def may_fill(self, op: Op, branch: Op) -> bool:
        """Whether ``op`` may stand in the delay slots of ``branch``."""
        return may_fill(op, branch, self.isa)

    def sets_return_address(self, op: Op) -> bool:
        """It puts a bare symbol in the link register."""
        convention, value = self.isa.convention, op.values[0] if op.values else None
        if not (self.has_delay_slots and convention and op.writes == (convention.link,)):
            return False
        return bool(value and value.symbols and not (value.registers or value.constant))

    def load_info(self) -> InstructionInfo:
        from vliwsched.isa.custom.info import DeclaredInfo

        return DeclaredInfo(self.isa, self.matcher, self.syntax, self.machine)

    def rewriter_class(self) -> type[Rewriter]:
        from vliwsched.isa.custom.rewriter import DeclaredRewriter

        return DeclaredRewriter

    def why_no_convention(self) -> str | None:
        if self.isa.convention is None:
            return "the machine file has no [convention]"
        if self.isa.address_bits != 32:
            return "the machine's addresses do not have 32 bits"
        return None

    def documented_abi(self, program: Program) -> Abi:
        """Helpers, functions with a barrier, and calls with another link have their own rules."""
        convention = self.isa.convention
        if convention is None or self.why_no_convention():
            return Abi()
        calls = (op for f in program.functions for block in f.blocks for op in block.branches)
        special = [f for f in program.functions if any(map(_is_barrier, f.operations()))]
        labels = [re.escape(label) for f in special for block in f.blocks for label in block.labels]
        labels += map(re.escape, convention.helpers)
        return Abi(
            (*convention.scratch, *convention.preserved, convention.link, convention.stack),
            convention.scratch,
            (*convention.arguments, *convention.upper, *convention.result_address),
            convention.results,
            special_operations=tuple({op.function: 0 for op in calls if self._is_special(op)}),
            special_names=f"^(?:{'|'.join(labels) or '(?!)'})$",
        )

    def _is_special(self, branch: Op) -> bool:
        assert branch.branch and self.isa.convention
        link = self.isa.convention.link
        if branch.branch.kind == "call":
            return branch.writes != (link,) and bool(branch.writes or not branch.delay)
        named = any(operand.reads for operand in branch.detail.form.operands.values())
        return branch.branch.kind == "return" and not (named or link in branch.reads)


def _is_barrier(op: Op) -> bool:
    return bool(op.detail.form.barrier)
