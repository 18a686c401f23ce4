"""Find the functions whose code may not move, and complete the others' control flow."""

from __future__ import annotations

import re
from collections.abc import Collection

from vliwsched.asm import directives
from vliwsched.asm.expressions import number
from vliwsched.asm.link import leave_alone, link
from vliwsched.asm.names import displaced_in, names_in, using
from vliwsched.asm.reader import EXCEPTION_TABLES
from vliwsched.asm.symbols import Symbols
from vliwsched.isa.hexagon.hardware_loops import close_loops
from vliwsched.program.model import Function, Note, Program
from vliwsched.semantics.linear import Linear

OLDEST_CORE = 65
"""Earlier cores have other slots and no `:mem_noshuf`."""

_NUMERIC = re.compile(r"^\.L\d+\$|(?<![\w.$])\d+[bf]\b")
_POSITION = re.compile(
    r"\bpc\b(?![^\n;]*@PCREL)|\bc9(?::8)?\b|(?<![\w.$)\\])[.$](?![\w.$])"
    r"|\b(?:jump(?::n?t)?|call|loop[01]\s*\()\s*#*\s*(?:[\w.$]+\s*[-+]|#\s*[-\d(])",
    re.IGNORECASE,
)


def resolve_control(
    program: Program, symbols: Symbols, numeric: set[str], pinned: Collection[str] | None
) -> None:
    """Complete the branches and the entry marks of a file just read.

    Operands name the labels ``numeric``; ``pinned`` is `Reading.pinned`.
    """
    functions = program.functions
    displaced, operands = set(symbols.displaced), set(numeric)
    for function in functions:
        for block in function.blocks:
            displaced.update(displaced_in(using(block.unread.code)))
        for op in function.operations():
            for operand in op.detail.operands:
                for name, _ in operand.value.symbols:
                    operands.update(names_in(name))
                    displaced.update(names_in(name)[:1] if operand.value.number else ())
        displaced.update(_summed_addresses(function))
    displaced.update([symbols.stands_for(name) or name for name in displaced])
    skippers = {
        label for f in functions if _steps_return(f) for b in f.blocks for label in b.labels
    }
    link(program, symbols, operands)
    skippers.update(alias for alias, label in program.aliases.items() if label in skippers)
    core, left = _other_core(program), False
    for function in functions:
        _mark_entries(function)
        code = using("\n".join(block.unread.code for block in function.blocks))
        reason = core
        if (
            function.name in pinned
            if pinned is not None
            else (
                _POSITION.search(code)
                or _is_indexed(function, displaced, operands)
                or _calls(function, skippers)
                or _is_a_row_of_entries(function)
            )
        ):
            reason = reason or "its function depends on the addresses of its instructions"
        elif not close_loops(function):
            reason = (
                reason or "the end of a hardware loop may write p3 or usr, and so does its packet"
            )
        if reason:
            leave_alone(function, reason)
            left = True
    if left:
        link(program, symbols, operands)


def _other_core(program: Program) -> str | None:
    """If the file names a core whose packet rules are not ours, warn and say so."""
    for token in (
        program.source.tokens if program.source and ".attribute" in program.source.text else ()
    ):
        if token.kind == "directive" and token.text.startswith(".attribute"):
            tag, value = directives.assignment(directives.split(token.text)[1])
            tag, version = tag.lower().removeprefix("tag_"), number(value)
            core = None
            if tag in ("4", "arch") and version is not None and version < OLDEST_CORE:
                core = f"Hexagon V{version}"
            elif tag in ("9", "audio") and version:
                core = "a tiny core"
            if core:
                reason = f"the file is for {core}, whose packet rules differ from those of V68"
                program.warnings.append(Note(token.line, f"not scheduled: {reason}"))
                return reason
    return None


def _mark_entries(function: Function) -> None:
    """Mark the ways in that only Hexagon files have, and what numeric labels rule out."""
    blocks = function.blocks
    # What has no form may be a macro that the build supplies, and may compute any label's name.
    may_jump = any(
        (block.frozen or "").startswith("unknown instruction") and "=" not in block.unread.code
        for block in blocks
    )
    for block in blocks:
        if may_jump and block.labels:
            block.entered = block.address_taken = True
        block.entered |= block.address_taken and function.rigid == EXCEPTION_TABLES
        if any(map(_NUMERIC.search, (*block.labels, *(op.text for op in block.ops)))):
            function.rigid = function.rigid or "numeric labels"


def _is_a_row_of_entries(function: Function) -> bool:
    """Whether code without a label follows a jump, as in a table of vectors."""
    pairs = zip(function.blocks, function.blocks[1:], strict=False)
    return any(
        not (first.runs_on() or second.labels or second.detached)
        and any(op.branch for op in second.ops)
        and len(first.bundles) == len(second.bundles)
        for first, second in pairs
    )


def _is_indexed(function: Function, displaced: set[str], operands: set[str]) -> bool:
    """Whether code may be entered at a distance from one of the function's labels.

    So it is if something adds a number to a label, or if the function takes the address of a
    label that is not a compiler's and jumps through a register, as into a row of jumps.
    """
    labels = [label for block in function.blocks if block.bundles for label in block.labels]
    if not displaced.isdisjoint(labels):
        return True
    taken = operands.intersection(labels) - {function.name}
    return any(not label.startswith((".Ltmp", ".LBB")) for label in taken) and any(
        op.opcode in ("jumpr", "callr") and "r31" not in op.reads for op in function.operations()
    )


def _summed_addresses(function: Function) -> set[str]:
    """Return the symbols whose address is put in a register, to which something is then added."""
    held: dict[str, str] = {}
    summed: set[str] = set()
    for op in (op for op in function.operations() if op.kind != "loop"):
        if (
            held
            and not op.access
            and len(op.inputs) > len(op.writes)
            and (op.values or op.opcode == "or")
        ):
            summed.update(held[name] for name in op.reads if name in held)
        for name in op.writes:
            held.pop(name, None)
        for name, value in zip(op.writes, op.values, strict=False):
            if value and value.symbols and not value.registers:
                held[name] = value.symbols[0][0]
            elif value and len(value.registers) == 1 and value.registers[0][0] in held:
                held[name] = held[value.registers[0][0]]
    return summed


def _steps_return(function: Function) -> bool:
    """Whether it adds to its return address, to skip a packet or data after the call."""
    return any(
        "r31" in op.reads
        and op.kind != "allocframe"
        and value
        and "r31" in dict(value.registers)
        and value != Linear.of("r31")
        for op in function.operations()
        for value in op.values
    )


def _calls(function: Function, labels: set[str]) -> bool:
    """Whether it may call one of the labels."""
    calls = (op.branch for op in function.operations() if op.branch and op.branch.kind == "call")
    return bool(labels) and any(call.target is None or call.target in labels for call in calls)
