"""Counted nops, and instructions that idle. In a program each idle cycle is an empty bundle."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from vliwsched.asm import expressions
from vliwsched.isa.custom.model import InstructionSet, Nop
from vliwsched.isa.forms import Operand
from vliwsched.machine.description import MAX_LATENCY
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op

if TYPE_CHECKING:
    from vliwsched.isa.custom.forms import Matcher


def read_nop(syntax: Table, operands: Mapping[str, Operand]) -> Nop:
    """Return the `nop` of `[syntax]`, whose last word may be an operand that counts cycles."""
    text = syntax.string("nop", "").strip()
    found = re.fullmatch(r"(.*\W)(\w+)", text)
    if not found or found[2] not in operands:
        return Nop(text)
    operand = operands[found[2]]
    if not operand.range or operand.range[0] != 1 or operand.range[1] > MAX_LATENCY:
        cause = f"the count '{found[2]}' needs a range that starts at 1, such as [1, 9]"
        raise syntax.error("nop", cause)
    return Nop(found[1], True, operand.range[1], operand.default)


def nop_cycles(nop: Nop, statement: str) -> int | None:
    """Return the cycles that a statement lasts, if it is the nop."""
    text, word = (" ".join(each.lower().split()) for each in (statement, nop.text))
    if not nop.counts:
        return 1 if text == word else None
    stem = word + " " * nop.text[-1].isspace()
    if text == word:
        count = nop.default
    else:
        count = expressions.number(text[len(stem) :], {}) if text.startswith(stem) else None
    return count if count is not None and 1 <= count <= nop.most else None


def nop_text(nop: Nop, cycles: int) -> str:
    """Spell the nop that lasts some cycles."""
    if not nop.counts or cycles == nop.default:
        return nop.text.strip()
    return f"{nop.text}{cycles}"


def nops_after(text: str, nop: Nop, matcher: Matcher, machine: Machine) -> list[str]:
    """Return what fills an instruction's delay slots, or waits for an exact latency."""
    op = matcher.parse(text)
    if op is None:
        return []
    waits = machine.latency_of(op, "") - 1 if machine.exact_latencies and op.writes else 0
    cycles = (op.delay if op.branch else waits) - without_idle([op], matcher)[1][0]
    return [nop_text(nop, min(left, nop.most)) for left in range(cycles, 0, -nop.most)]


def without_idle(bundle: Bundle, matcher: Matcher) -> tuple[Bundle, list[int]]:
    """Return a bundle with each count of idle cycles at 0, and those counts."""
    counts, plain = [], []
    for op in bundle:
        idle = op.detail.form.idle
        if isinstance(idle, str):
            value = matcher.instance(op).arguments[idle].value
            idle = value.constant if value else 0
            op = _idling(op, 0) if idle else op
        counts.append(idle)
        plain.append(op)
    return plain, counts


def counted(bundles: Sequence[Bundle], isa: InstructionSet) -> Iterator[tuple[Bundle, int]]:
    """Yield what to write for bundles as they issue: an empty one is a nop of so many cycles."""
    runs = [(used, list(run)) for used, run in groupby(bundles, bool)]
    spent = 0
    for n, (used, run) in enumerate(runs):
        if used:
            run[-1], spent = _absorbing(run[-1], len(runs[n + 1][1]) if n + 1 < len(runs) else 0)
            yield from ((bundle, 1) for bundle in run)
        else:
            left = range(len(run) - spent, 0, -isa.nop.most)
            yield from (([], min(cycles, isa.nop.most)) for cycles in left)


def _absorbing(bundle: Bundle, idle: int) -> tuple[Bundle, int]:
    """Let one operation count some of the empty cycles after its bundle, and say how many."""
    for op in sorted(bundle, key=lambda op: isinstance(op.detail.form.idle, str)):
        form = op.detail.form
        if isinstance(form.idle, str) and idle:
            count = min(idle, form.operands[form.idle].range[1])
            return [_idling(op, count) if other is op else other for other in bundle], count
        if form.idle and idle:
            return bundle, form.idle
    return bundle, 0


def _idling(op: Op, count: int) -> Op:
    """Return ``op`` with another number for its idle cycles."""
    detail = op.detail
    start, end = detail.spans[detail.form.idle]
    text, tail = op.text, detail.code[end:]
    code, grown = f"{detail.code[:start]}{count}{tail}", len(str(count)) - (end - start)
    spans = {
        name: (at + grown * (at > start), to + grown * (to >= end))
        for name, (at, to) in detail.spans.items()
    }
    if text != detail.code:  # it names a numeric label or a constant, which must stay
        before = re.search(r"\W?$", detail.code[:start].rstrip())
        mark = before[0] if before and before[0] and not tail.strip() else ""
        text = f"{text.rpartition(mark)[0]}{mark} {count}" if mark else code
    else:
        text = code
    return op.but(text=text, detail=detail._replace(code=code, spans=spans))
