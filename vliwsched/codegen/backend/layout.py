"""After allocation: shorten copies and jumps, and order the sections to fall through."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from vliwsched.analysis.graphs import reachable
from vliwsched.codegen.backend.code import Code, Section

_MOST_DUPLICATED = 4
"""The operations of a return that is copied in the place of a jump to it. By judgement."""


def forward_copies(code: Code, remote: Mapping[int, str]) -> None:
    """Read a copy's source instead of its result where both still hold, to shorten chains.

    ``remote`` has the side of each register that lies outside the first cluster.
    """
    for section in code.sections:
        copies: dict[int, int] = {}
        for op in section.ops:
            if op.opcode in ("call", "return", "staged"):
                copies = {}
            elif copies:
                op.sources = [copies.get(s, s) if isinstance(s, int) else s for s in op.sources]
                copies = {
                    a: b for a, b in copies.items() if a not in op.writes and b not in op.writes
                }
            near = op.is_copy and remote.get(op.reads[0]) == remote.get(op.writes[0])
            if near and op.writes != op.sources:
                copies[op.writes[0]] = op.reads[0]
        section.drop_idle_copies()


def _destination(section: Section) -> Section:
    seen = {section}
    while (
        len(section.ops) == 1
        and section.ops[0].opcode == "goto"
        and section.successors[0] not in seen
    ):
        section.successors[0].hints = section.successors[0].hints or section.hints
        section = section.successors[0]
        seen.add(section)
    return section


def lay_out(code: Code) -> None:
    """Join sections into chains along their most frequent forward edges (Pettis and Hansen)."""
    for section in code.sections:
        section.successors = [_destination(target) for target in section.successors]
    reached = reachable(code.sections[:1], lambda section: section.successors)
    sections = [section for section in code.sections if section in reached]
    edges = [
        (section.frequency * chance, section, target)
        for section in sections
        for target, chance in zip(section.successors, section.chances, strict=True)
        if target.number > section.number and not section.table
    ]
    chains = {section: [section] for section in sections}
    for _, section, target in sorted(edges, key=lambda edge: -edge[0]):
        first, second = chains[section], chains[target]
        if first[-1] is section and second[0] is target:
            first += second
            chains.update(dict.fromkeys(second, first))
    code.sections = [
        each for section in sections if chains[section][0] is section for each in chains[section]
    ]
    _duplicate_returns(code)


def _duplicate_returns(code: Code) -> None:
    """A jump to a short return costs as much as the return itself."""
    entries = Counter(target for section in code.sections for target in section.successors)
    for section, following in zip(code.sections, [*code.sections[1:], None], strict=True):
        target = section.successors[0] if section.ops[-1].opcode == "goto" else None
        if not target or target is following or target.ops[-1].opcode != "return":
            continue
        if len(target.ops) <= _MOST_DUPLICATED:
            section.ops[-1:], section.successors = [replace(op) for op in target.ops], []
            entries[target] -= 1
    code.sections[1:] = [section for section in code.sections[1:] if entries[section]]
