"""Pair the end of each hardware loop with its set-up."""

from __future__ import annotations

import re
from typing import Final

from vliwsched.isa.hexagon.survey import Survey, names_in
from vliwsched.program.flow import Flow
from vliwsched.program.model import Block, Function
from vliwsched.program.operation import Branch, Op
from vliwsched.semantics.linear import Linear

Starts = set[tuple[str, str]]
"""Pairs of a hardware loop's number and a label at which it may start."""

_UNKNOWN: Final = ""
_LOOP_STATE = re.compile(r"sp[123]loop0|\b(?:sa[01]|lc[01]|c[0-3](?::[02])?)\b", re.IGNORECASE)
_LOOP_SETUP = re.compile(r"\bloop([01])\s*\(\s*#*\s*([\w.$]+)", re.IGNORECASE)
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)


def opaque_code(block: Block) -> str:
    """Return the text of a block that is not understood, without its comments."""
    return _COMMENT.sub(" ", block.source or "") if block.opaque else ""


def target_of(op: Op) -> str | None:
    """Return the label that a branch or a loop's set-up names."""
    if op.kind == "loop":
        return op.inputs[0].symbols[0][0]
    return op.branch.target if op.branch else None


def aim(op: Op, label: str) -> None:
    """Set the target of a branch or of a loop's set-up, in an operation just read."""
    if op.branch:
        op.branch = op.branch._replace(target=label)
    else:
        op.values = op.inputs = Linear((), ((label, 1),)), op.inputs[1]


def close_loops(function: Function, code: str, names: Survey) -> bool:
    """Aim each `:endloop` at the label of the set-up that reaches it. False if none does.

    Where several may, as after a jump through one of two tables, it is an indirect jump. A loop
    that hidden text closes starts at an entry.
    """
    blocks = function.blocks
    hidden = [_hidden_ends(block, names) for block in blocks]
    ends = [(i, op) for i, b in enumerate(blocks) for op in b.branches if op.kind == "endloop"]
    if not ends and not any(hidden):
        return True
    if _LOOP_STATE.search(code):
        return False
    closed = list(hidden)
    for i, op in ends:
        closed[i] += op.opcode[-1]
    flow = Flow(function)
    reaching = _reaching_starts(blocks, flow, closed)
    for i, op in ends:
        labels = {label for number, label in reaching[i] if number == op.opcode[-1]}
        known = labels - {_UNKNOWN}
        if not known or not known <= flow.index.keys():
            return False
        if len(labels) == 1:
            aim(op, *labels)
            continue
        op.branch = Branch("indirect", None, True)
        function.rigid = function.rigid or "a hardware loop with several possible starts"
        for label in known:
            blocks[flow.index[label]].address_taken = True
    for numbers, starts in zip(hidden, reaching, strict=True):
        for number, label in starts if numbers else ():
            if number in numbers and label in flow.index:
                blocks[flow.index[label]].entered = blocks[flow.index[label]].address_taken = True
    return True


def _hidden_ends(block: Block, names: Survey) -> str:
    """Return the numbers of the loops that an opaque block may close."""
    code = opaque_code(block).lower()
    if code and (".include" in code or not names.macros.isdisjoint(names_in(code))):
        return "01"
    return "".join(re.findall(r"endloop(\d+)", code))


def _reaching_starts(blocks: list[Block], flow: Flow, closed: list[str]) -> list[Starts]:
    """Return the starts after each block. ``closed`` has the numbers of the loops that it ends."""
    own = [_set_ups(block) for block in blocks]
    states: list[Starts] = [set() for _ in blocks]
    for entry in [i for i, block in enumerate(blocks) if block.entered]:
        pending = [] if states[entry] else [(entry, {("0", _UNKNOWN), ("1", _UNKNOWN)})]
        while pending:
            i, incoming = pending.pop()
            state = {pair for pair in incoming if pair[0] not in own[i]} | own[i].items()
            if state <= states[i]:
                continue
            states[i] |= state
            pending += [(successor, states[i]) for successor in flow.successors[i]]
            for number, label in sorted(states[i]) if closed[i] else ():
                if number in closed[i] and label in flow.index:
                    others = {pair for pair in states[i] if pair[0] != number}
                    pending.append((flow.index[label], others | {(number, label)}))
    return states


def _set_ups(block: Block) -> dict[str, str]:
    found = dict(_LOOP_SETUP.findall(opaque_code(block))) if block.opaque else {}
    return found | {op.opcode[-1]: target_of(op) or "" for op in block.ops if op.kind == "loop"}
