"""Complete a file just read: which code other code can reach, and where its branches lead."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from vliwsched.asm.names import Unseen
from vliwsched.asm.symbols import Symbols, defined_in
from vliwsched.program.model import Function, Program, Unread
from vliwsched.program.operation import Op
from vliwsched.program.source import Source, Token
from vliwsched.support.errors import InputError, suggest

_LOCAL = re.compile(r"\.L|\d+[bf]$|L\d+\?\d+$|LBB\d")
"""No other file can define such a label."""


def unread(tokens: Sequence[Token], source: Source, symbols: Symbols) -> Unread:
    """Describe tokens that stay as they are. Each arm of a conditional counts."""
    code: list[str] = []
    kinds: list[str] = []
    for token in tokens:
        if token.kind == "region":
            region = source.regions[token.start]
            code.append(region.code)
            kinds += region.kinds
        elif token.kind == "label":
            code.append(symbols.label(token) + ":")
        elif token.kind not in ("comment", "definition"):
            code.append(symbols.resolved(token.text, token.start))
            kinds.append(token.kind)
    instructions = kinds.count("instruction")
    bundles = kinds.count("close")
    if "open" in kinds or not bundles:
        inside = False
        for kind in kinds:
            inside = kind == "open" or (inside and kind != "close")
            bundles += (kind == "instruction" and not inside) - (kind == "join")
    return Unread("\n".join(code), instructions, bundles)


def leave_alone(function: Function, reason: str) -> None:
    """Make each block of a function opaque. `link` must follow."""
    function.rigid = reason
    for block in function.blocks:
        ops = [op for op in block.ops if op.words]
        code = [str(op) for op in ops] + [op.branch.target or "" for op in ops if op.branch]
        own = Unread("\n".join(code), len(ops), sum(map(bool, block.bundles)))
        block.unread, block.frozen = block.unread.plus(own), block.frozen or reason
        block.opaque = block.entered = block.address_taken = True
        block.bundles = []


def link(program: Program, symbols: Symbols, operands: Collection[str]) -> None:
    """Mark the entries and the callees of a program. Raises `InputError`.

    ``operands`` are the symbols that instructions name, other than as a branch's target. Marks are
    only ever added, so this can run again.
    """
    functions = program.functions
    owner = {label: f for f in functions for block in f.blocks for label in block.labels}
    for function in functions:
        for block in function.blocks:
            if block.opaque:
                symbols.unseen.add(block.unread.code)
    foreign, unknown = set(symbols.exported), set()
    for function in functions:
        for op in (op for block in function.blocks for op in block.branches):
            if op.branch and (target := op.branch.target) is not None:
                label = target if target in owner else symbols.stands_for(target)
                if label is None or label not in owner:
                    if label is None or label in symbols.labels or label in symbols.unseen:
                        unknown.add(target)
                    elif _LOCAL.match(label):
                        raise undefined_label(symbols.source, op, label, owner)
                    continue
                if label != target:
                    program.aliases[target] = label
                if label != target or op.branch.kind == "call" or owner[label] is not function:
                    foreign.add(label)
    program.unread_callees = frozenset(unknown)
    mentioned = symbols.in_data.union(operands)
    for function in functions:
        _mark(function, foreign, mentioned, symbols.unseen)
        for block in function.blocks if function.conventional else ():
            # Another function may begin in there, whose code we take for this one's.
            if block.opaque and ":" in block.unread.code:
                inside = defined_in(block.unread.code)
                names = (*unknown, *symbols.functions, *symbols.exported)
                if any(name in inside and name not in owner and name[:2] != ".L" for name in names):
                    function.conventional = False
    _measure(program)


def _mark(function: Function, foreign: set[str], mentioned: set[str], unseen: Unseen) -> None:
    blocks = function.blocks
    jumps = any(op.branch and op.branch.kind == "indirect" for b in blocks for op in b.branches)
    for i, block in enumerate(blocks):
        hidden = bool(unseen) and any(label in unseen for label in block.labels)
        taken = hidden or not mentioned.isdisjoint(block.labels)
        block.address_taken |= taken
        # When its section resumes, code may fall into a detached block unseen.
        block.entered |= i == 0 or hidden or block.detached or (taken and not jumps)
        block.entered |= not foreign.isdisjoint(block.labels)


def undefined_label(source: Source, op: Op, label: str, labels: Collection[str]) -> InputError:
    """Return the error for a branch that leads nowhere."""
    hint = (
        suggest(label, [name for name in labels if "$" not in name]) if len(labels) < 5000 else ""
    )
    token = next(
        t
        for t in source.tokens
        if t.line == op.line and t.kind != "comment" and (label in t.text or t.kind != "label")
    )
    cause = f"the branch goes to '{label}', which labels no code{hint}"
    return source.error(cause, token, max(0, token.text.rfind(label)))


def _measure(program: Program) -> None:
    """Note where each function's code lies, while each block still has its text."""
    if program.source is None or program.source.extents:
        return
    done = 0
    for function in program.functions:
        code = done + len(function.blocks[0].head)
        done += sum([len(block.head) + len(block.source or "") for block in function.blocks])
        program.source.extents.append((code, done))
