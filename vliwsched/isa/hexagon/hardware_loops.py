"""Pair the end of each hardware loop with its set-up.

An `:endloop` names no label: it jumps to the address in `sa0` or `sa1`. This finds the set-ups that
reach each end, by forward dataflow. After `spNloop0` the end also writes p3.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Final, NamedTuple

from vliwsched.analysis.flow import Flow
from vliwsched.isa.hexagon.meaning import pipelined_end
from vliwsched.program.model import Block, Bundle, Function
from vliwsched.program.operation import Branch, Op
from vliwsched.semantics.linear import Linear
from vliwsched.support.patterns import lazy_pattern


class Start(NamedTuple):
    """What the registers of one hardware loop may hold."""

    number: str
    label: str
    pipelined: bool = False
    """It was set up by `spNloop0`."""


_OUTSIDE: Final = ""
"""The label of a loop that was set up before the function was entered."""
_COMPUTED: Final = "?"
"""The label of a loop whose start was transferred from a general register."""
_LOOP_SETUP = lazy_pattern(r"\b(sp[123])?loop([01])\s*\([\s#(]*([\w.$]+)", re.IGNORECASE)
_START_WRITE = lazy_pattern(
    r"\b(?:(?P<zero>sa0|c0|c1\s*:\s*0)|sa1|c2|c3\s*:\s*2)\s*=(?!=)", re.IGNORECASE
)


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
        op.inputs = Linear((), ((label, 1),)), op.inputs[1]
        op.values = (*op.inputs, *op.values[2:])


def close_loops(function: Function) -> bool:
    """Aim each `:endloop` at the label of the set-up that reaches it.

    Where several may, as after a jump through one of two tables, it is an indirect jump; where none
    does, it may go to any label. A loop that hidden text or another function closes starts at an
    entry. Returns False if an end may write a register that its packet writes too.
    """
    blocks = function.blocks
    hidden = [_hidden_ends(block) for block in blocks]
    ends = [(i, op) for i, b in enumerate(blocks) for op in b.branches if op.kind == "endloop"]
    own = [_set_ups(block) for block in blocks]
    if not ends and not any(own) and not any(hidden):
        return True
    closed = list(hidden)
    for i, op in ends:
        closed[i] += op.opcode[-1]
    flow = Flow(function)
    reaching = _reaching_starts(blocks, flow, own, closed)
    used = [{s for s in starts if s.number in closed[i]} for i, starts in enumerate(reaching)]
    arriving = [{s for s in used[i] if s.number == op.opcode[-1]} for i, op in ends]
    anywhere = _COMPUTED in _labels(*used) or any(_labels(s) <= {_OUTSIDE} for s in arriving)
    for (i, op), starts in zip(ends, arriving, strict=True):
        labels = _labels(starts)
        if len(labels) == 1 and labels <= flow.index.keys() and not anywhere:
            aim(op, *labels)
        else:
            op.branch = Branch("indirect", None, True)
            function.rigid = function.rigid or "a hardware loop with several possible starts"
            for label in labels & flow.index.keys():
                blocks[flow.index[label]].address_taken = True
        sets_p3 = op.opcode == "endloop0" and (anywhere or any(s.pipelined for s in starts))
        if sets_p3 and not _pipeline(function, blocks[i].bundles[-1], op):
            return False
    entries = _labels(*(starts.values() for starts in own)) - _labels(*used)
    entries |= _labels(*(starts for starts, numbers in zip(used, hidden, strict=True) if numbers))
    for label in flow.index if anywhere else entries & flow.index.keys():
        blocks[flow.index[label]].entered = blocks[flow.index[label]].address_taken = True
    return True


def _labels(*groups: Iterable[Start]) -> set[str]:
    return {start.label for group in groups for start in group}


def _pipeline(function: Function, packet: Bundle, end: Op) -> bool:
    """Let ``end`` write p3. Its count lies in `usr`, where a plain `loop0` clears it."""
    if any(name in ("p3", "usr") for op in packet for name in op.writes):
        return False
    packet[packet.index(end)] = pipelined_end(end)
    if any("usr" in op.reads or "usr" in op.writes for op in function.operations()):
        function.rigid = function.rigid or "a transfer of usr beside a pipelined hardware loop"
        for op in function.operations():
            if op.opcode == "loop0":
                op.sticky = ("usr",)
    return True


def _hidden_ends(block: Block) -> str:
    """Return the numbers of the loops that an opaque block may close."""
    if not (block.opaque or block.frozen):
        return ""
    code = block.unread.code.lower()
    if "\\" in code or ((block.frozen or "").startswith("unknown instruction") and "=" not in code):
        return "01"
    return "".join(re.findall(r"endloop(\d+)", code))


def _reaching_starts(
    blocks: list[Block], flow: Flow, own: list[dict[str, Start]], closed: list[str]
) -> list[list[Start]]:
    """Return the starts after each block that ends a loop, given each block's last set-ups and
    the loops that it ends. Sets of starts are bit masks."""
    own, closed = [*own, {}], [*closed, ""]  # the last is for the dispatch
    outside = Start("0", _OUTSIDE), Start("1", _OUTSIDE)
    starts = sorted({*outside, *[start for each in own for start in each.values()]})
    bits = {start: 1 << n for n, start in enumerate(starts)}
    of_loop = {n: sum([bits[start] for start in starts if start.number == n]) for n in "01"}
    made, replaced = [0] * len(own), [0] * len(own)
    for i, each in enumerate(own):
        for start in each.values():
            made[i] |= bits[start]
            replaced[i] |= of_loop[start.number]
    states, successors = [0] * len(own), flow.graph[0]
    for entry in [i for i, block in enumerate(blocks) if block.entered]:
        pending = [] if states[entry] else [(entry, bits[outside[0]] | bits[outside[1]])]
        while pending:
            i, incoming = pending.pop()
            state = states[i] | incoming & ~replaced[i] | made[i]
            if state == states[i]:
                continue
            states[i] = state
            for successor in successors[i]:
                pending.append((successor, state))
            for start in _members(state, starts) if closed[i] else ():
                if start.number in closed[i] and start.label in flow.index:
                    others = state & ~of_loop[start.number]
                    pending.append((flow.index[start.label], others | bits[start]))
    return [_members(states[i], starts) if closed[i] else [] for i in range(len(blocks))]


def _members(mask: int, starts: list[Start]) -> list[Start]:
    found = []
    while mask:
        lowest = mask & -mask
        found.append(starts[lowest.bit_length() - 1])
        mask ^= lowest
    return found


def _set_ups(block: Block) -> dict[str, Start]:
    """Return the block's last set-up of each loop."""
    starts = []
    if code := block.unread.code:
        starts += [Start(n, label, bool(sp)) for sp, n, label in _LOOP_SETUP.findall(code)]
        starts += [Start("0" if m["zero"] else "1", _COMPUTED) for m in _START_WRITE.finditer(code)]
    for bundle in block.bundles:
        for op in bundle:
            if op.kind == "loop":
                starts.append(Start(op.opcode[-1], target_of(op) or "", "p3" in op.writes))
            elif op.kind == "control":
                starts += [Start(name[-1], _COMPUTED) for name in op.writes if name[:2] == "sa"]
    return {start.number: start for start in starts}
