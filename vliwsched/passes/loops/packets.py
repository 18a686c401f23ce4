"""Packet rules, for a schedule that has no registers yet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Sequence

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.loops.body import Body
from vliwsched.passes.loops.flows import Flow
from vliwsched.passes.loops.webs import Uses
from vliwsched.program.operation import Op


class PacketRules:
    """Asks the dialect about a cycle of the kernel, before registers are chosen."""

    def __init__(self, body: Body, flows: Sequence[Flow], uses: Uses, dialect: Dialect) -> None:
        self.nodes, self.dialect = body.nodes, dialect
        self.renamed = body.renamed
        self.interval = 0
        """That of the schedule in question. Only it tells whose iteration an operation is of."""
        self.feeds: list[list[tuple[str, int, int]]] = [[] for _ in body.nodes]
        """For each node, the registers that it could read in the packet that writes them."""
        for flow in sorted(flow for flow in flows if flow.forwards):
            self.feeds[flow.consumer].append((flow.register, flow.producer, flow.distance))
        self.readers: dict[int, list[tuple[int, int]]] = {}
        """For each load that could hand its result to its own packet and to no register: the nodes
        that read it, with their distances."""
        bypassing = Counter([flow.producer for flow in flows if flow.forwards])
        for node in body.nodes if bypassing else ():
            own = [use for r, v in node.results.items() if r not in node.tied for use in uses[v]]
            bypasses = bypassing[node.index]
            plain = node.op.access and own and not any(use.node.op.access for use in own)
            if plain and bypasses == len(own) and dialect.with_temporary([node.op], node.op):
                self.readers[node.index] = [(use.node.index, use.distance) for use in own]
        self._numbers: dict[Hashable, int] = {None: 0}
        self._forms: list[Op | None] = [None]
        """A stand-in of each shape; the first is for a form that does not exist."""
        self._shapes: dict[tuple[int, tuple[str, ...], bool], int] = {}
        self._plain = [self._shape(n.index, ()) for n in body.nodes if dialect.has_bundle_rules]
        self._answers: dict[tuple[int, ...], bool] = {}

    def legal(self, row: list[tuple[int, int]]) -> bool:
        """Whether these (node, start) pairs may share a packet."""
        shapes: list[int] = []
        for i, cycle in row:
            bypassed: tuple[str, ...] = ()
            for register, j, distance in self.feeds[i]:
                for other, at in row:
                    if other == j and at == cycle + distance * self.interval:
                        bypassed += (register,)
            if self.readers and i in self.readers and self.is_fleeting(i, cycle, row):
                shapes.append(self._shape(i, (), fleeting=True))
            elif bypassed:
                shapes.append(self._shape(i, tuple(sorted(bypassed))))
            else:
                shapes.append(self._plain[i])
        shapes.sort()
        key = tuple(shapes)
        answer = self._answers.get(key)
        if answer is None:
            ops = [op for shape in key if (op := self._forms[shape])]
            answer = self._answers[key] = len(ops) == len(key) and not self.dialect.broken_rule(ops)
        return answer

    def is_fleeting(self, i: int, cycle: int, starts: Container[tuple[int, int]]) -> bool:
        """Whether a node is one of `readers` whose result only its own packet reads."""
        for j, distance in self.readers.get(i, ()):
            if (j, cycle - distance * self.interval) not in starts:
                return False
        return i in self.readers

    def _shape(self, i: int, bypassed: tuple[str, ...], fleeting: bool = False) -> int:
        key = i, bypassed, fleeting
        if key not in self._shapes:
            op = self.dialect.with_bypass(self.nodes[i].issued, bypassed)
            if op and fleeting:
                (op,) = self.dialect.with_temporary([op], op) or [op]
            op = op and self.dialect.stand_in(op, self.renamed)
            number = self._numbers.setdefault(op and self.dialect.shape(op), len(self._forms))
            if number == len(self._forms):
                self._forms.append(op)
            self._shapes[key] = number
        return self._shapes[key]
