"""Find the functions whose code may not move, and complete the others' control flow."""

from __future__ import annotations

import re
from collections.abc import Collection

from vliwsched.asm import directives
from vliwsched.asm.addresses import BY_ADDRESS, addressed_by_distance
from vliwsched.asm.expressions import number
from vliwsched.asm.link import leave_alone, link
from vliwsched.asm.names import names_in, using
from vliwsched.asm.reader import EXCEPTION_TABLES
from vliwsched.asm.symbols import Symbols
from vliwsched.isa.hexagon import hvx
from vliwsched.isa.hexagon.encoding import encoding
from vliwsched.isa.hexagon.hardware_loops import close_loops
from vliwsched.isa.hexagon.syntax import Operand
from vliwsched.program.model import Function, Note, Program

_WIDER_PACKETS = 60, 62, 65
"""The cores whose packets an earlier one may refuse."""
_WIDER_VECTOR_PACKETS = 69

_NUMBERED = re.compile(r"\d(?<![\w.$].)\d*[bf]\b")
_NUMERIC = re.compile(rf"^\.L\d+\$|{_NUMBERED.pattern}", re.MULTILINE)
_SET_UP = re.compile(r"(?<!end)loop[01]\s*\([\s#]*([^\s,]*)", re.IGNORECASE)
_POSITION = re.compile(
    r"\bpc\b(?![^\n;]*@PCREL)|\bc9(?::8)?\b|(?<![\w.$)\\])[.$](?![\w.$])"
    r"|\b(?:jump(?::n?t)?|call|loop[01]\s*\()\s*#*\s*(?:[\w.$]+\s*[-+]|#\s*[-\d(])",
    re.IGNORECASE,
)


def resolve_control(
    program: Program, symbols: Symbols, numeric: set[str], pinned: Collection[str] | None, core: int
) -> None:
    """Complete the branches and the entry marks of a file just read.

    Operands name the labels ``numeric``; ``pinned`` is `Reading.pinned`.
    """
    functions, operands = program.functions, set(numeric)
    for function in functions:
        for op in function.operations():
            detail = encoding(op)
            for operand in detail.operands:
                if operand.symbols:
                    _note_symbols(op.text, operand, symbols, operands)
    link(program, symbols, operands)
    if pinned is None:
        fixed = addressed_by_distance(program, symbols, operands, lambda _: False)
        for function in functions:
            code = "\n".join([block.unread.code for block in function.blocks])
            if code.strip() and _POSITION.search(using(code)):
                fixed.add(function)
    else:
        fixed = {function for function in functions if function.name in pinned}
    other, left = _other_core(program, core), False
    for function in functions:
        _mark_entries(function)
        reason = other or (BY_ADDRESS if function in fixed else None)
        if not (reason or close_loops(function)):
            reason = "the end of a hardware loop may write p3 or usr, and so does its packet"
        if reason:
            leave_alone(function, reason)
            left = True
    if left:
        link(program, symbols, operands)


def _note_symbols(text: str, operand: Operand, symbols: Symbols, operands: set[str]) -> None:
    if named := [each for name, _ in operand.symbols for each in names_in(name)]:
        operands.update(named)
        if operand.number or len(operand.symbols) > 1:
            symbols.note_distances(text[operand.start : operand.end])


def _other_core(program: Program, ours: int) -> str | None:
    """If the file names a core whose packet rules are not ours, warn and say so."""
    source = program.source
    assert source is not None
    for token in source.tokens:
        if token.kind == "directive" and token.text.startswith(".attribute"):
            tag, value = directives.assignment(directives.split(token.text)[1])
            tag, version = tag.lower().removeprefix("tag_"), number(value)
            core = None
            if tag in ("4", "arch") and version is not None:
                differs = any(version < n <= ours for n in _WIDER_PACKETS) or (
                    version < _WIDER_VECTOR_PACKETS <= ours and hvx.is_mentioned(source.text)
                )
                core = f"Hexagon V{version}" if differs else None
            elif tag in ("9", "audio") and version:
                core = "a tiny core"
            if core:
                reason = f"the file is for {core}, whose packet rules differ from those of V{ours}"
                program.warnings.append(Note(token.line, f"not scheduled: {reason}"))
                return reason
    return None


def _mark_entries(function: Function) -> None:
    """Mark the ways in that only Hexagon files have, and what numeric labels rule out."""
    blocks = function.blocks
    # What has no form may be a macro that the build supplies, and may compute any label's name.
    may_jump = any(
        block.frozen is not None
        and block.frozen.startswith("unknown instruction")
        and "=" not in block.unread.code
        for block in blocks
    )
    for block in blocks:
        if may_jump and block.labels:
            block.entered = block.address_taken = True
        block.entered |= block.address_taken and function.rigid == EXCEPTION_TABLES
    if _has_numeric_labels(function):
        function.rigid = function.rigid or "numeric labels"
    if _sets_up_a_read_loop(function):
        function.rigid = function.rigid or "a hardware loop that is set up in text left alone"


def _has_numeric_labels(function: Function) -> bool:
    for op in function.operations():
        detail = encoding(op)
        for operand in detail.operands:
            rest = op.text[operand.start :] if operand.symbols or operand.target else ""
            if ("b" in rest or "f" in rest) and _NUMBERED.search(op.text, operand.start):
                return True
    return bool(_NUMERIC.search("\n".join([label for b in function.blocks for label in b.labels])))


def _sets_up_a_read_loop(function: Function) -> bool:
    """Whether unread text may start a hardware loop that it does not hold whole."""
    for code in (block.unread.code for block in function.blocks if block.opaque):
        starts = _SET_UP.findall(code)
        if len(starts) > code.lower().count("endloop") or any(
            not re.search(rf"(?<![\w.$]){re.escape(label)}\s*:", code) for label in starts
        ):
            return True
    return False
