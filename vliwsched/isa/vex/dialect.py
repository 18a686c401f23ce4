"""VEX as a `Dialect`."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from vliwsched.asm.front import Read
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.vex import opcodes
from vliwsched.isa.vex.abi import abi_of
from vliwsched.isa.vex.expressions import Equates, spell
from vliwsched.isa.vex.misfits import misfits
from vliwsched.isa.vex.operations import OperationParser, operands_of, register_parts
from vliwsched.isa.vex.reader import SYNTAX, Parsed, read_vex
from vliwsched.machine.model import Demand, Machine
from vliwsched.program.abi import Abi
from vliwsched.program.model import Block, Bundle, Note, Program
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import suggest

if TYPE_CHECKING:
    from vliwsched.isa.forms import InstructionInfo
    from vliwsched.isa.rewriter import Rewriter


class VexDialect(Dialect):
    """Reads and writes VEX assembly."""

    syntax = SYNTAX
    language = "VEX"
    stack_registers: tuple[str, ...] = ("$r0.1",)

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        _check_machine(machine)
        self._known = Parsed({}, {})
        self._demands: dict[tuple[str, int, int, int | None], Demand] = {}
        self._parser = OperationParser(machine, Equates({}).lookup)

    def parse(self, text: str) -> Op:
        """Parse one operation that uses no `.equ` name. Raises ValueError."""
        op = self._parser.parse(text.strip())
        op.comment = "\n"
        return op

    def parse_file(self, read: Read) -> Program:
        return read_vex(read, self.machine, self._known)

    def register_parts(self, name: str) -> tuple[str, ...] | None:
        return register_parts(name)

    def documented_abi(self, program: Program) -> Abi:
        return abi_of(self.machine, program)

    def caption(self, op: Op) -> str:
        """On a machine with one cluster, ``$r0.5`` is ``r5``."""
        text = super().caption(op).removeprefix(f"c{op.cluster} ")
        return (
            re.sub(r"\$([rbl])0\.(?=\d)", r"\1", text) if len(self.machine.clusters) == 1 else text
        )

    def load_info(self) -> InstructionInfo:
        from vliwsched.isa.vex.info import VexInfo

        return VexInfo(self.machine)

    def rewriter_class(self) -> type[Rewriter]:
        from vliwsched.isa.vex.rewriter import VexRewriter

        return VexRewriter

    def needs_fitting(self, program: Program) -> bool:
        return bool(program.detail.sequential)

    def misfits(self, program: Program) -> list[Note]:
        return misfits(program, self.machine)

    def demand(self, op: Op) -> Demand:
        source = None if op.detail is None else operands_of(op).source_cluster
        key = op.kind, op.cluster, op.words, source
        demand = self._demands.get(key)
        if demand is None:
            demand = self._demands[key] = self._demand(op, source)
        return demand

    def _demand(self, op: Op, source: int | None) -> Demand:
        """A copy between clusters is a send in one and a receive in the other."""
        demand = self.machine.demand(op)
        if source is None:
            return demand
        taken = dict(demand)
        for index, amount in self.machine.demand(op.but(cluster=source)):
            taken[index] = taken.get(index, 0) + amount
        for unit, cluster in ("CopySrc", source), ("CopyDst", op.cluster):
            if (port := self.machine.resource(unit, cluster)) is not None:
                taken[port] = 1
        return tuple(sorted(taken.items()))

    def general_register(self, cluster: int) -> str:
        return f"$r{cluster}.2"

    def load_immediate(self, op: Op, register: str) -> tuple[Op, Op] | None:
        if op.words == 1 or op.kind != "compare" or len(op.inputs) != 2 or not op.writes:
            return None
        constant = next(v for v in op.inputs if not v.registers and v != Linear())
        operands = [
            register if v is constant else v.registers[0][0] if v.registers else f"$r{op.cluster}.0"
            for v in op.inputs
        ]
        prefix = f"c{op.cluster}    "
        changed = self.parse(f"{prefix}{op.opcode} {op.writes[0]} = {', '.join(operands)}")
        move = self.parse(f"{prefix}mov {register} = {spell(constant)}")
        return move, changed.placed(op.alias_info, op.line, op.before, op.comment)

    def copy_through(self, target: str, source: str, general: str) -> list[Op] | None:
        if not source.startswith("$b"):
            return None
        prefix = f"c{source[2 : source.index('.')]}    "
        moves = f"mfb {general} = {source}", f"mtb {target} = {general}"
        return [self.parse(prefix + move) for move in moves]

    def write_block(self, block: Block, program: Program) -> str:
        ends = [remark for remark in reversed(block.remarks) if remark.startswith(";;")]
        parts = [remark for remark in block.remarks if not remark.startswith(";;")]
        if not block.head.endswith("\n") and block.head:
            parts.insert(0, "\n")
        bundles = block.bundles
        if self.machine.interlocks:  # it stalls by itself, and only where it must
            bundles = list(filter(None, bundles))
        cycle = 0
        while cycle < len(bundles):
            bundle = bundles[cycle]
            cycle += 1
            branches = any([op.branch for op in bundle])
            for op in self._arranged(bundle) if branches else bundle:
                parts += op.before, "\t", op.text, op.comment or "\n"
            if branches or program.detail.uses_xnop:
                first = cycle
                while cycle < len(bundles) and not bundles[cycle]:
                    cycle += 1
                if cycle > first:
                    parts.append(f"\t      xnop {cycle - first}\n")
            parts.append(ends.pop() if ends else ";;\n")
        parts += (remark[2:] for remark in reversed(ends))
        return "".join(parts)

    def _arranged(self, bundle: Bundle) -> Bundle:
        """Put the branch last, or first if it has a directive, where HP's compiler has those."""
        branch = next(op for op in bundle if op.branch)
        others = [op for op in bundle if op is not branch]
        described = ".call" in branch.before or ".return" in branch.before
        first = described and not self.machine.branch_last
        return [branch, *others] if first else [*others, branch]


def _check_machine(machine: Machine) -> None:
    """Refuse a machine file whose classes or opcodes do not fit VEX."""
    declared = {opcode.kind for opcode in machine.opcodes.values()}
    for kind in machine.classes:
        if kind not in opcodes.KINDS and kind not in declared:
            cause = f"no opcode is in the class '{kind}'{suggest(kind, opcodes.KINDS)}"
            raise machine.error("classes", kind, cause=cause)
    if missing := [kind for kind in opcodes.KINDS if kind not in machine.classes]:
        cause = f'VEX needs the classes {", ".join(missing)}; extends = "vex-4" supplies them'
        raise machine.error("classes", cause=cause)
    branch = machine.classes["branch"]
    if branch.latency > 1 or any(of == "branch" for of, _ in machine.clusters[0].overrides):
        cause = "a VEX branch has no latency; for the wait before one, set compare's latency_to"
        raise machine.error("classes", "branch", cause=cause)
    for name, opcode in machine.opcodes.items():
        base = opcode.like or name.partition(".")[0]
        if base not in opcodes.SHAPES:
            cause = f"'{base}' is no VEX opcode{suggest(base, opcodes.SHAPES) or '.'}"
            advice = "" if opcode.like else ' A new one needs, say, like = "add" for its operands'
            raise machine.error("opcodes", name, cause=cause + advice)
        branches = "branch" in opcodes.SHAPES[base].values()
        if branches and opcode.kind and machine.has_latency(opcode.kind):
            cause = f"'{name}' is a branch, so the latency of '{opcode.kind}' would have no effect"
            raise machine.error("opcodes", name, cause=cause + "; delay slots are not supported")
