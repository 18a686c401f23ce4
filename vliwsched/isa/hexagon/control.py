"""Resolve where control goes: numeric labels, the ends of hardware loops, and entries."""

from __future__ import annotations

import re

from vliwsched.isa.hexagon.hardware_loops import aim, close_loops, opaque_code, target_of
from vliwsched.isa.hexagon.survey import Survey, displaced_in, names_in
from vliwsched.program.flow import mark_entries
from vliwsched.program.model import Function
from vliwsched.semantics.linear import Linear

_POSITION = re.compile(
    r"\bpc\b(?![^\n;]*@PCREL)|\bc9(?::8)?\b|(?<![\w.$)\\])[.$](?![\w.$])"
    r"|\b(?:jump(?::n?t)?|call|loop[01]\s*\()\s*#*\s*(?:[\w.$]+\s*[-+]|#\s*[-\d(])",
    re.IGNORECASE,
)
_NUMERIC = re.compile(r"\d+[bf]")


def resolve_control(functions: list[Function], names: Survey) -> None:
    """Complete the branches and the entry marks of a file just read."""
    mentioned, hidden, displaced = set(names.mentioned), set(), set(names.displaced)
    operands: set[str] = set()
    for function in functions:
        for block in function.blocks:
            if block.opaque:
                hidden.update(names_in(opaque_code(block)))
                displaced.update(displaced_in(opaque_code(block)))
        for op in function.operations():
            for operand in op.detail.operands:
                for name, _ in operand.value.symbols:
                    operands.update(names_in(name))
                    displaced.update(names_in(name)[:1] if operand.value.number else ())
        displaced.update(_summed_addresses(function))
    mentioned |= operands
    skippers = {
        label for f in functions if _steps_return(f) for b in f.blocks for label in b.labels
    }
    _number_labels(functions, mentioned | hidden, hidden)
    mark_entries(functions, names.exported | hidden, mentioned | hidden)
    for function in functions:
        for block in function.blocks:
            is_landing_pad = block.address_taken and function.rigid == "exception tables"
            block.entered = block.entered or block.detached or is_landing_pad
        code = "\n".join(map(opaque_code, function.blocks))
        if (
            _POSITION.search(code)
            or _is_indexed(function, displaced, operands)
            or _calls(function, skippers)
        ):
            _freeze(function, "its function depends on the addresses of its instructions")
        elif not close_loops(function, names):
            _freeze(
                function, "the end of a hardware loop may write p3 or usr, and so does its packet"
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


def _freeze(function: Function, reason: str) -> None:
    function.rigid = reason
    for block in function.blocks:
        block.frozen = block.frozen or reason
        block.opaque = block.entered = block.address_taken = True
        block.bundles = []


def _number_labels(functions: list[Function], mentioned: set[str], hidden: set[str]) -> None:
    """Give each numeric label a name of its own, and `1b` and `1f` the name that they mean."""
    blocks = [(function, block) for function in functions for block in function.blocks]
    if not any(label.isdigit() for _, block in blocks for label in block.labels):
        return
    shadowed = set(
        re.findall(r"(?<![\w.$])(\d+)\s*:", "\n".join(opaque_code(b) for _, b in blocks))
    )
    counts: dict[str, int] = {}
    for function, block in blocks:
        labels = []
        for label in block.labels:
            if label.isdigit():
                function.rigid = function.rigid or "numeric labels"
                counts[label] = counts.get(label, 0) + 1
                unsure = label in shadowed or not mentioned.isdisjoint((label + "b", label + "f"))
                label = f"{label}#{counts[label]}"
                hidden.update([label] * unsure)
            labels.append(label)
        block.labels = tuple(labels)
        for op in block.ops:
            target = target_of(op)
            if target and _NUMERIC.fullmatch(target) and target[:-1] not in shadowed:
                function.rigid = function.rigid or "numeric labels"
                aim(op, f"{target[:-1]}#{counts.get(target[:-1], 0) + (target[-1] == 'f')}")
