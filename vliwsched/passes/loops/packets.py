"""Packet rules, for a schedule that has no registers yet."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.isa.loops import LoopHelper
from vliwsched.passes.loops.body import Body
from vliwsched.program.operation import Op


class PacketRules:
    """Asks the dialect about a cycle of the kernel, before registers are chosen."""

    def __init__(self, body: Body, helper: LoopHelper) -> None:
        self.nodes, self.helper = body.nodes, helper
        self.dialect = helper.rewriter.dialect
        self.renamed = body.renamed
        members = set(body.nodes)
        self.feeds = [
            [
                (name, value.node.index)
                for name, (value, distance) in sorted(node.sources.items())
                if value.node and value.node in members and not distance and name not in node.keeps
            ]
            for node in body.nodes
        ]
        self._forms: dict[tuple[int, tuple[str, ...]], Op | None] = {}
        self._answers: dict[tuple[tuple[int, tuple[str, ...]], ...], bool] = {}

    def legal(self, row: Sequence[tuple[int, int]]) -> bool:
        """Whether these (node, start) pairs may share a packet."""
        key = tuple(
            (i, tuple([name for name, j in self.feeds[i] if (j, cycle) in row]))
            for i, cycle in sorted(row)
        )
        answer = self._answers.get(key)
        if answer is None:
            ops = [op for i, fresh in key if (op := self.form(i, fresh))]
            answer = self._answers[key] = len(ops) == len(key) and not self.dialect.refusal(ops)
        return answer

    def form(self, i: int, fresh: tuple[str, ...] = ()) -> Op | None:
        """The stand-in for node ``i`` when it reads ``fresh`` from its own packet."""
        if (i, fresh) not in self._forms:
            op = self.dialect.respell(self.nodes[i].op, fresh)
            self._forms[i, fresh] = op and self.helper.stand_in(op, self.renamed)
        return self._forms[i, fresh]
