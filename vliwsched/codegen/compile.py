"""Compile LLVM IR to a sequential program, for any machine with semantics."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from vliwsched.asm.statements import Statement
from vliwsched.codegen.backend.allocate import allocate
from vliwsched.codegen.backend.describe import Describer
from vliwsched.codegen.backend.emit import function_lines
from vliwsched.codegen.backend.layout import forward_copies, lay_out
from vliwsched.codegen.backend.linearise import linearise
from vliwsched.codegen.backend.preschedule import preschedule
from vliwsched.codegen.backend.select import Tiler, select_instructions
from vliwsched.codegen.link import link
from vliwsched.codegen.read.isolate import as_source, read_module
from vliwsched.codegen.read.pragmas import not_unrolled
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.memory import Transfer
from vliwsched.codegen.target.registers import FEWEST
from vliwsched.codegen.words.exits import rewrite_exit_tests
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.induction import reduce_strength
from vliwsched.codegen.words.loads import reuse_loads
from vliwsched.codegen.words.multiply import expand_products
from vliwsched.codegen.words.reassociate import Costs, reassociate
from vliwsched.codegen.words.retime import retime_recurrences
from vliwsched.codegen.words.selects import Limits, convert_branches
from vliwsched.codegen.words.tidy import narrow_phis, tidy
from vliwsched.codegen.words.unroll import unroll_loops
from vliwsched.isa.dialect import Dialect
from vliwsched.program.c_abi import CAbi
from vliwsched.program.model import Program
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import InputError
from vliwsched.support.positions import Place


class Compiled(NamedTuple):
    """A program in which each operation sees the one before."""

    program: Program
    warnings: list[str]
    places: dict[int, Place]
    """On request, by line of `text`."""

    @property
    def text(self) -> str:
        """The program's listing, as assembly."""
        assert self.program.source is not None
        return self.program.source.text


def compile_ir(
    source: object,
    path: str,
    dialect: Dialect,
    *,
    level: int = 1,
    optimise: bool = True,
    reserved: frozenset[str] = frozenset(),
    locate: bool = False,
    variadics: frozenset[str] = frozenset(),
) -> Compiled:
    """Compile IR text, bitcode, a `llvmlite.ir.Module` or a `llvmlite.binding.ModuleRef`.

    `level` is the level at which the result will be scheduled: at 0 it keeps the source's order,
    and at 3 it is shaped for pipelining. Without `optimise`, LLVM's optimiser does not run.
    No value is put in a register that is `reserved`. With `locate`, lines get their places.
    `variadics` are functions that other files of IR define.
    """
    if cause := why_not_compilable(dialect, reserved):
        raise InputError(f"LLVM IR cannot be compiled for {dialect.machine.name}: {cause}", path)
    target, machine = _target(dialect, reserved), dialect.machine
    text = as_source(source, path)
    module, warnings = read_module(text, path, level if optimise else None, locate)
    module.variadics = variadics
    if module.pointer_bits not in (32, 64):
        cause = f"the IR has {module.pointer_bits}-bit pointers; compile for riscv32 instead"
        raise InputError(cause, path)
    for name in not_unrolled(module):
        warnings.append(
            f"{path}: warning: a loop of '{name}' cannot be unrolled as its pragma asks"
        )
    notation, registers = target.info.notation, target.registers
    if notation.big_endian not in (None, module.big_endian):
        order, other = ("big", "mips") if notation.big_endian else ("little", "riscv32")
        cause = f"{machine.name} is {order}-endian, and the IR is not; compile for {other} instead"
        raise InputError(cause, path)

    describer = Describer(target)

    def generate(graph: Graph, number: int) -> list[Statement]:
        _improve(graph, target, level)
        return _generate(graph, number, describer, level, module.abi)

    linked = link(module, text if isinstance(text, str) else "", path, target, generate)
    if len(describer.clusters) < len(machine.clusters):
        cause = (
            f"IR is compiled for {len(describer.clusters)} of the {len(machine.clusters)} clusters"
        )
        warnings.append(f"{path}: warning: {cause}; the others lack registers or copies")
    scratch = [registers.names[n] for file in registers.files for n in file.scratch]
    scratch += registers.predicates
    lines = notation.file_head(scratch, module.big_endian)
    lines += [notation.remark("vliwsched: long 64")] * (module.pointer_bits == 64)
    lines.append(notation.remark("vliwsched: target " + re.sub(r"[^\w.-]", "", module.abi.triple)))
    lines += linked.lines
    numbered = enumerate(lines if locate else (), 1)
    places = {n: line.place for n, line in numbered if line.place}
    program = dialect.build(lines, f"{path} (as {dialect.language})")
    return Compiled(program, warnings + linked.warnings, places)


def why_not_compilable(dialect: Dialect, reserved: frozenset[str] = frozenset()) -> str | None:
    """Say what a machine lacks for any IR at all."""
    if dialect.info is None:
        return "its instructions have no semantics; let clang write its assembly (-S) instead"
    if cause := dialect.why_no_convention():
        return cause
    first = dialect.info.convention.arguments[0] if dialect.info.convention else ""
    if first and (bits := sum(bits for _, bits in dialect.info.parts(first))) != 32:
        return f"the compiler needs general registers of 32 bits, and {first} has {bits}"
    target = _target(dialect, reserved)
    calls, registers = target.calls, target.registers
    passed = (*calls.arguments, *calls.results)
    if taken := reserved.intersection(passed):
        return f"{min(taken)} cannot be reserved, as it carries arguments or results"
    if lost := [name for name in passed if name not in registers.names.values()]:
        return f"its convention needs {lost[0]} as a general register of 32 bits"
    if target.needs_spare and registers.spare is None:
        return "it needs a scratch register that carries no argument"
    if len(registers.scratch) + len(registers.preserved) <= max(len(calls.arguments), FEWEST):
        return f"it needs over {FEWEST} general registers, and one that carries no argument"
    return None


@lru_cache(maxsize=1)
def _target(dialect: Dialect, reserved: frozenset[str]) -> Target:
    return Target(dialect, reserved)


def _improve(graph: Graph, target: Target, level: int) -> None:
    """Run the passes on the word graph.

    Their limits grow with the machine's width and registers; the factors are by judgement.
    """
    machine = target.machine
    width = min(machine.clusters[0].issue_width, 8)
    tidy(graph)
    narrow_phis(graph)
    tidy(graph)
    in_flat_loop = (8 if level >= 3 else 4) * width
    if target.has_select:
        convert_branches(graph, Limits(2 * width, in_flat_loop, machine.dismissible_loads))
    reduce_strength(graph, len(target.registers.scratch) // 3)
    rewrite_exit_tests(graph)
    tidy(graph)
    if level >= 2:
        unroll_loops(graph)
        tidy(graph)
    reuse_loads(graph)
    expand_products(graph, Tiler(graph.build, target, Counter()))
    reassociate(graph, _costs(target, width, level))
    if level >= 3:
        retime_recurrences(graph, width)
    tidy(graph)


def _costs(target: Target, width: int, level: int) -> Costs:
    machine, load = target.machine, target.memory_form(Transfer(False, 4), Linear())
    if load is None:
        raise target.missing("rd = mem32[ra + imm]")
    loads = machine.classes[load.match.variant.form.kind]
    ports = min((machine.units[unit] for unit in loads.units), default=len(loads.slots) or width)
    products = (operation for _, operation in target.rules("word", "mul", False))
    multiply = min((operation.choices[0].cycles for operation in products), default=1)
    return Costs(loads.latency, multiply, ports, level >= 3, target.scales)


def _generate(
    graph: Graph, number: int, describer: Describer, level: int, abi: CAbi
) -> list[Statement]:
    """Turn the word graph into assembly. By judgement, constants get a quarter of the registers."""
    target = describer.target
    cluster = target.machine.clusters[0]
    immediates_are_free = cluster.syllables >= 2 * cluster.issue_width
    select_instructions(graph, target)
    code = linearise(
        graph, target, 0 if immediates_are_free else len(target.registers.scratch) // 4
    )
    if level and len(describer.clusters) > 1:
        from vliwsched.codegen.backend.clusters import assign_clusters

        assign_clusters(code, describer, level >= 3)
    if level:
        preschedule(code, describer)
    conditions = allocate(code, target)
    forward_copies(code, target.registers.remote)
    lay_out(code)
    return function_lines(code, number, conditions, target, abi)
