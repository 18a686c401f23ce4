"""Bring each value to the clusters that read it.

A copy stands before the first reader in its stretch, or before the loops in which the value does
not change. A constant is made again, and a counter or a pointer is stepped in each cluster.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from vliwsched.analysis.graphs import reachable
from vliwsched.codegen.backend.code import FIRST_VIRTUAL, Code, Op, Section, Source
from vliwsched.codegen.backend.describe import Describer
from vliwsched.codegen.target.registers import ZERO


def virtual(sources: Iterable[Source]) -> list[int]:
    """Return the virtual registers among some sources."""
    return [each for each in sources if isinstance(each, int) and each >= FIRST_VIRTUAL]


class Definitions:
    """Who writes and reads each virtual register. Only a phi's carrier is written twice."""

    def __init__(self, code: Code, describer: Describer) -> None:
        self.code, self.describer = code, describer
        self.section = {op: section for section in code.sections for op in section.ops}
        self.writers: dict[int, list[Op]] = defaultdict(list)
        self.readers: dict[int, list[Op]] = defaultdict(list)
        for op in self.section:
            for register in virtual(op.writes):
                self.writers[register].append(op)
            for register in virtual(op.reads):
                self.readers[register].append(op)
        self.constants = {
            register
            for register, (op, *_) in self.writers.items()
            if op.opcode == "mov" and set(op.reads) <= {ZERO} and register not in code.phis
            if self._runs_anywhere(op)
        }
        self.exact: dict[Section, set[int]] = defaultdict(set)
        """The values that a section must copy itself, so that their equality shows there."""
        self.placed: dict[Op, int] = {}
        """The cluster of each operation; by default 0."""
        self.inductions: dict[int, tuple[int, Op]] = {}
        """The phi of a loop of one section and its step, by that phi and by its next value."""
        for carrier, phi in code.phis.items():
            self._find_induction(carrier, phi)

    def _runs_anywhere(self, op: Op) -> bool:
        return all(self.describer.demand(op, k) for k in self.describer.clusters[1:])

    def _find_induction(self, carrier: int, phi: int) -> None:
        section, moves = self.section[self.writers[phi][0]], self.writers[carrier]
        back = [r for op in moves if self.section[op] is section for r in virtual(op.reads)]
        if not (back and section.entries and len(moves) == 2):
            return
        step = self.writers[back[0]][0]
        others = [r for r in step.reads if r != phi]
        if step.opcode != "machine" or phi not in step.reads or virtual(others) != others:
            return
        if all(self.place(r, section) is not section for r in others) and self._runs_anywhere(step):
            self.inductions[phi] = self.inductions[back[0]] = phi, step

    def place(self, register: int, reader: Section) -> Section:
        """Return the section in which to copy a value for a reader."""
        if register in self.exact[reader]:
            return reader
        writer = self.section[self.writers[register][0]]
        return next((each for each in reader.entries if each not in writer.entries), reader)

    def is_repeated(self, register: int, section: Section) -> bool:
        """Whether each cluster computes a value of this section for itself."""
        if register not in self.inductions:
            return register in self.constants
        phi, step = self.inductions[register]
        return self.section[step] is section and self.exact[section].isdisjoint((phi, *step.writes))


def add_copies(values: Definitions) -> None:
    """Make each operation read registers of its own cluster."""
    copier = _Copier(values)
    for section in reversed(values.code.sections):  # a loop adds readers to its preheader
        copier.serve(section)
    _drop_unused(values.code)


class _Copier:
    def __init__(self, values: Definitions) -> None:
        self.values, self.code = values, values.code
        self.hoisted: dict[tuple[Section, int, int], int] = {}

    def serve(self, section: Section) -> None:
        """Give a section's operations their sources."""
        values, code = self.values, self.code
        self._repeat_inductions(section)
        ops: list[Op] = []
        held: dict[tuple[int, int], int] = {}
        for op in section.ops:
            own = self._cluster(op)
            if own and op.writes and not virtual(op.reads) and not values.describer.demand(op, own):
                ops.append(replace(op, writes=[code.new_register()]))  # it starts a phi
                ops.append(Op("copy", op.writes, [*ops[-1].writes], place=op.place))
                continue
            for register in dict.fromkeys(virtual(op.reads)):
                if code.clusters.get(register, 0) == own:
                    continue
                if (place := values.place(register, section)) is not section:
                    held[register, own] = self._hoist(register, own, place)
                elif (register, own) not in held:
                    at = len(ops)
                    while at and ops[at - 1].is_copy and register not in ops[at - 1].writes:
                        at -= 1
                    ops.insert(at, self._copy(register, own))
                    held[register, own] = ops[at].writes[0]
                op.sources = [held[register, own] if s == register else s for s in op.sources]
            ops.append(op)
            if op.opcode == "call":
                held.clear()
        section.ops = ops

    def _cluster(self, op: Op) -> int:
        return (
            self.code.clusters.get(op.writes[0], 0) if op.writes else self.values.placed.get(op, 0)
        )

    def _copy(self, register: int, cluster: int) -> Op:
        new, writer = self.code.new_register(cluster=cluster), self.values.writers[register][0]
        if register in self.values.constants:
            return replace(writer, writes=[new], sources=list(writer.sources))
        return Op("copy", [new], [register], place=writer.place)

    def _hoist(self, register: int, cluster: int, place: Section) -> int:
        """The copy reads its source as a move would, which `serve` then turns into a true copy."""
        if (place, register, cluster) not in self.hoisted:
            new = self.hoisted[place, register, cluster] = self.code.new_register(cluster=cluster)
            place.ops.insert(-1, Op("mov", [new], [register]))
        return self.hoisted[place, register, cluster]

    def _repeat_inductions(self, section: Section) -> None:
        values = self.values
        twins: dict[tuple[int, int], dict[int, int]] = {}
        for op in list(section.ops):
            own = self._cluster(op)
            for register in virtual(op.reads) if own else ():
                if register in values.inductions and values.is_repeated(register, section):
                    phi, step = values.inductions[register]
                    if (phi, own) not in twins:
                        twins[phi, own] = self._twin(phi, step, own)
                    op.rename(twins[phi, own])

    def _twin(self, phi: int, step: Op, cluster: int) -> dict[int, int]:
        """Repeat the operations of an induction variable in a cluster; return their registers."""
        values, code = self.values, self.code
        start = values.writers[phi][0]
        carrier = start.reads[0]
        names = {r: code.new_register(cluster=cluster) for r in (carrier, phi, step.writes[0])}
        code.phis[names[carrier]] = names[phi]
        for op in start, step, *values.writers[carrier]:
            twin, ops = replace(op), values.section[op].ops
            twin.rename(names)
            ops.insert(ops.index(op), twin)
        return names


def _drop_unused(code: Code) -> None:
    """Remove the constants and the induction variables that cluster 0 no longer reads."""
    ops = code.ops()
    writers: dict[int, list[Op]] = defaultdict(list)
    for op in ops:
        for register in virtual(op.writes):
            writers[register].append(op)
    roots = [op for op in ops if op.access or not virtual(op.writes)]
    used = reachable(roots, lambda op: [each for r in op.reads for each in writers.get(r, ())])
    for section in code.sections:
        section.ops = [op for op in section.ops if op in used]
