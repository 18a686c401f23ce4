"""Compile LLVM IR to sequential VEX assembly for one machine."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.codegen.backend.allocate import allocate
from vliwsched.codegen.backend.code import FEWEST_REGISTERS, Convention
from vliwsched.codegen.backend.emit import function_lines, scratch_comment
from vliwsched.codegen.backend.layout import forward_copies, lay_out
from vliwsched.codegen.backend.linearise import linearise
from vliwsched.codegen.backend.patterns import select_instructions
from vliwsched.codegen.backend.preschedule import preschedule
from vliwsched.codegen.link import link
from vliwsched.codegen.read.isolate import as_source, read_module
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
from vliwsched.machine.model import Machine
from vliwsched.support.errors import InputError


class Compiled(NamedTuple):
    """Assembly without bundles, in which each operation sees the one before."""

    text: str
    warnings: list[str]


def compile_ir(
    source: object,
    path: str,
    machine: Machine,
    *,
    level: int = 1,
    optimise: bool = True,
    reserved: frozenset[str] = frozenset(),
) -> Compiled:
    """Compile IR text, bitcode, a `llvmlite.ir.Module` or a `llvmlite.binding.ModuleRef`.

    `level` is the level at which the result will be scheduled: at 0 it keeps the source's order,
    and at 3 it is shaped for pipelining. Without `optimise`, LLVM's own passes do not run.
    No value is put in a register that is `reserved`.
    """
    convention = _convention(machine, path, reserved)
    text = as_source(source, path)
    module, warnings = read_module(text, path, level if optimise else None)
    if module.pointer_bits not in (32, 64):
        cause = f"the IR has {module.pointer_bits}-bit pointers; compile for riscv32 instead"
        raise InputError(cause, path)
    linked = link(module, text if isinstance(text, str) else "", path)
    if len(machine.clusters) > 1:
        cause = f"IR is compiled for the first of the machine's {len(machine.clusters)} clusters"
        warnings.append(f"{path}: warning: {cause}; cycles and bounds are for that one alone")
    lines = [scratch_comment(convention)]
    lines += ["## vliwsched: little-endian"] * (not module.big_endian)
    lines += ["## vliwsched: long 64"] * (module.pointer_bits == 64)
    for number, graph in enumerate(linked.graphs):
        _improve(graph, machine, convention, level)
        lines += _generate(graph, number, machine, convention, level)
    return Compiled("\n".join([*lines, *linked.data, ""]), warnings + linked.warnings)


def _convention(machine: Machine, path: str, reserved: frozenset[str]) -> Convention:
    if machine.dialect != "vex":
        cause = f"LLVM IR is compiled to VEX, and '{machine.name}' is not a VEX machine"
        raise InputError(f"{cause}; let clang write its assembly (-S) and schedule that", path)
    general, branch = machine.registers.get("general", 64), machine.registers.get("branch", 8)
    if general < FEWEST_REGISTERS or branch < 1:
        least = f"at least {FEWEST_REGISTERS} general registers and 1 branch register"
        raise InputError(
            f"compiling IR takes {least}; '{machine.name}' has {general} and {branch}", path
        )
    whole = Convention.of(general, branch)
    scratch, preserved = (
        tuple(n for n in numbers if f"$r0.{n}" not in reserved) for numbers in whole[:2]
    )
    branch = next((n for n in range(whole.branch) if f"$b0.{n}" in reserved), whole.branch)
    needed = {f"$r0.{n}" for n in range(2, FEWEST_REGISTERS)} | {"$b0.0"}
    if not reserved.isdisjoint(needed):
        cause = f"compiling IR takes $r0.2 to $r0.{FEWEST_REGISTERS - 1} and $b0.0"
        raise InputError(f"{cause}, so {min(reserved & needed)} cannot be reserved", path)
    return Convention(scratch, preserved, branch)


def _improve(graph: Graph, machine: Machine, convention: Convention, level: int) -> None:
    """Run the passes on the word graph.

    Their limits grow with the machine's width and registers; the factors are by judgement.
    """
    width, classes = min(machine.clusters[0].issue_width, 8), machine.classes
    ports = min((machine.units[unit] for unit in classes["load"].units), default=width)
    tidy(graph)
    narrow_phis(graph)
    tidy(graph)
    in_flat_loop = (8 if level >= 3 else 4) * width
    convert_branches(graph, Limits(2 * width, in_flat_loop, machine.dismissible_loads))
    reduce_strength(graph, len(convention.scratch) // 3)
    rewrite_exit_tests(graph)
    tidy(graph)
    if level >= 2:
        unroll_loops(graph, width)
        tidy(graph)
    reuse_loads(graph)
    expand_products(graph)
    reassociate(
        graph, Costs(classes["load"].latency, classes["multiply"].latency, ports, level >= 3)
    )
    if level >= 3:
        retime_recurrences(graph, width)
    tidy(graph)


def _generate(
    graph: Graph, number: int, machine: Machine, convention: Convention, level: int
) -> list[str]:
    """Turn the word graph into assembly. By judgement, constants get a quarter of the registers."""
    cluster = machine.clusters[0]
    immediates_are_free = cluster.syllables >= 2 * cluster.issue_width
    select_instructions(graph)
    code = linearise(graph, 0 if immediates_are_free else len(convention.scratch) // 4)
    if level:
        preschedule(code, machine, convention)
    conditions = allocate(code, convention)
    forward_copies(code)
    lay_out(code)
    return function_lines(code, number, conditions, convention)
