"""Part operations that must share a bundle but do not fit the machine together.

Two operations that exchange registers, or a branch and the compare that overwrites its
condition, have no right order. A copy into a dead register gives them one. This is the only
case in which -O0 and -O1 add an operation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from vliwsched.analysis.liveness import Liveness
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.plan import Plan, Plans
from vliwsched.program.operation import Op
from vliwsched.support.errors import InputError

Spare = Callable[[str], str | None]
"""Finds a dead register in the file of the given one."""


class _Cure(NamedTuple):
    """Operations to put before the bundle, one after another, and a change in it."""

    prelude: list[Op]
    old: Op
    new: Op


def untangle(plans: Plans, index: int, task: int) -> None:
    """Take one step towards making a task fit, or raise `InputError` if there is none."""
    plan, block = plans[index], plans.blocks[index]
    cycle = plan.start[task]
    rewriter = plans.context.rewriter
    liveness = Liveness(plans.flow, rewriter.convention)
    registers = liveness.registers
    busy = liveness.ahead_of(block.bundles[cycle:], index)
    for op in block.bundles[cycle]:
        busy |= registers.mask(op.writes)
    named = {register for op in block.ops for register in op.reads + op.writes}

    def spare(like: str) -> str | None:
        dead = [name for (name,) in rewriter.unreserved((like,)) if not registers.bit(name) & busy]
        return min(reversed(dead), key=named.__contains__, default=None)

    cure = next(_cures(plan, task, rewriter, spare), None)
    if cure is None:
        raise _too_wide(plans, plan, task)
    bundles = list(block.bundles)
    bundles[cycle : cycle + 1] = [
        *([op.but(line=cure.old.line)] for op in cure.prelude),
        [cure.new if op is cure.old else op for op in bundles[cycle]],
    ]
    plans.blocks[index] = block.with_bundles(bundles)


def _cures(plan: Plan, task: int, rewriter: Rewriter, spare: Spare) -> Iterator[_Cure]:
    """Yield the ways to loosen a task, the cheapest first."""
    dialect, graph = plan.dag.dialect, plan.dag.graph
    nodes = plan.dag.tasks[task]
    reads = [
        (op, register)
        for i, j, _, register in graph.arcs
        if i in nodes and j in nodes and (op := graph.ops[i]) and register in op.reads
    ]
    ops = [op for node in nodes if (op := graph.ops[node])]
    general = spare(dialect.general_register(ops[0].cluster))
    detours = []
    for op, register in reads:
        temporary = spare(register)
        if temporary and (renamed := rewriter.rename(op, {register: temporary}, {})):
            if copy := rewriter.copy((temporary,), (register,)):
                yield _Cure([copy], op, renamed)
            elif general and (copies := dialect.copy_through(temporary, register, general)):
                detours.append(_Cure(copies, op, renamed))
    for op in ops:
        if general and len(ops) > 1 and (parts := dialect.load_immediate(op, general)):
            yield _Cure([parts[0]], op, parts[1])
    yield from detours


def _too_wide(plans: Plans, plan: Plan, task: int) -> InputError:
    dialect = plans.context.dialect
    ops = [op for node in plan.dag.tasks[task] if (op := plan.dag.graph.ops[node])]
    resource, amount = next((r, n) for r, n in plan.dag.demand[task] if n > dialect.capacity[r])
    name, capacity = dialect.resources[resource]
    who = " and ".join(f"'{op}'" for op in ops)
    what = (
        "needs"
        if len(ops) == 1
        else "must share a bundle, as no register is known to be free, and need"
    )
    cause = f"{who} {what} {amount} of '{name}', but the machine has {capacity}"
    if len(ops) > 1 and not plans.function().conventional:
        cause += "; an .entry line would say that the calling convention's scratch registers are"
    return InputError(cause, plans.context.program.path, ops[0].line)
