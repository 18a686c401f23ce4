"""From a loop's body to the cyclic scheduling problem, whose arcs have distances."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.loops.body import MOST_STAGES, Body, Conflict, Node, Value, opposed
from vliwsched.passes.loops.packets import PacketRules
from vliwsched.passes.loops.trace import LeftAloneError
from vliwsched.scheduling.modulo import Arc, Bound, CyclicProblem, mii


class Use(NamedTuple):
    """A node that needs a value to be still in its register."""

    node: int
    distance: int
    leaves: bool
    """The node is an exit, and the value is read after it."""


class LoopGraph:
    """The dependences of a body. Making it numbers the body's nodes."""

    def __init__(self, body: Body, conflicts: Sequence[Conflict], dialect: Dialect) -> None:
        self.body = body
        self.dialect, self.timing = dialect, dialect.timing
        for index, node in enumerate(body.nodes):
            node.index = index
        self.uses: dict[Value, list[Use]] = {
            value: [] for node in body.nodes for value in node.results.values()
        }
        for node in body.nodes:
            for leaves, table in (False, node.sources), (True, node.outs):
                for value, distance in table.values():
                    if value in self.uses:
                        self.uses[value].append(Use(node.index, distance, leaves))
        self.chains = self._chains()
        """The values that follow each other in one register."""
        kept = set(body.nodes)
        arcs = [*self._flows(), *self._control()]
        arcs += [(a.index, b.index, lag, d) for a, b, lag, d in conflicts if {a, b} <= kept]
        demand = [self.timing.demand(node.op) for node in body.nodes]
        self.essential = CyclicProblem(dialect.capacity, demand, arcs)
        """What holds whichever registers are chosen, so that bounds may rest on it."""
        self._rules = PacketRules(body, dialect) if dialect.has_bundle_rules else None

    @cached_property
    def bound(self) -> Bound:
        """The MII of `essential`: its ResMII or its RecMII."""
        bound = mii(self.essential)
        if bound is None:
            raise LeftAloneError("its operations depend on each other within one bundle")
        return bound

    def problem(self, copies: int, stalls: bool = False) -> CyclicProblem:
        """The problem in which a free value can be in up to ``copies`` registers at once.

        With ``stalls`` it counts packets, and leaves it to the hardware to wait for results.
        """
        arcs = [*self.essential.arcs, *self._reuse(copies), *self._overlap()]
        if stalls:
            arcs = [(i, j, min(lag, 1), distance) for i, j, lag, distance in arcs]
        problem = replace(self.essential, arcs=arcs)
        if rules := self._rules:
            forms = map(rules.stand_in, self.body.nodes)
            problem.demand, problem.legal = list(map(self.timing.demand, forms)), rules.legal
        return problem

    @cached_property
    def tests(self) -> list[int]:
        """The exits, and the operations that serve nothing else."""
        nodes = self.body.nodes
        readers = [[use for v in node.results.values() for use in self.uses[v]] for node in nodes]
        found = {node.index for node in nodes if node.exit or not (node.needed or node.op.access)}
        while others := [
            i
            for i in found
            if not nodes[i].exit and any(use.leaves or use.node not in found for use in readers[i])
        ]:
            found.difference_update(others)
        return sorted(found)

    @cached_property
    def sources(self) -> list[int]:
        """From last to first, the operations that free no register by running early."""
        return [
            node.index
            for node in reversed(self.body.nodes)
            if not node.needed and sum(ref.value in self.uses for ref in node.sources.values()) < 2
            if any(not use.leaves for v in node.results.values() for use in self.uses[v])
        ]

    def _chains(self) -> list[list[Value]]:
        fixed: dict[str, list[Value]] = {}
        free = []
        for value in self.uses:
            if value.fixed:
                fixed.setdefault(value.register, []).append(value)
            elif not value.tied:
                free.append([value])
                while successor := free[-1][-1].successor:
                    free[-1].append(successor)
        return [*fixed.values(), *free]

    def _flows(self) -> Iterator[Arc]:
        for node in self.body.nodes:
            for name, (value, distance) in node.sources.items():
                if name in node.op.bypassed:
                    yield node.index, index_of(value), 0, 0
                if name in node.keeps:
                    yield index_of(value), node.index, self._overwrite(value, node), distance
                elif value in self.uses:
                    yield (
                        index_of(value),
                        node.index,
                        max(distance > 0, self._latency(value, node, name)),
                        distance,
                    )

    def _latency(self, value: Value, reader: Node, name: str) -> int:
        assert value.node is not None
        producer, consumer = value.node.op, reader.op
        if name != value.register:  # the two do not name it alike yet
            return self.timing.landing(producer, consumer)
        return self.timing.lag(producer, consumer, name)

    def _overwrite(self, value: Value, writer: Node) -> int:
        older = value.node
        assert older is not None
        if older.index < writer.index and opposed(older, writer):
            return 0
        return self.timing.overwrite_lag(older.op, writer.op)

    def _control(self) -> Iterator[Arc]:
        """Exits keep their order, and what cannot be speculated stays below them."""
        previous, distance = self.body.exits[-1], 1
        for node in self.body.nodes:
            if node.early is None:
                yield previous.index, node.index, 1, distance
            if node.exit:
                previous, distance = node, 0

    def _reuse(self, copies: int) -> Iterator[Arc]:
        """A value is not overwritten before its last use."""
        nodes = self.body.nodes
        for chain in self.chains:
            reused_after = 1 if chain[0].fixed else copies
            for n, value in enumerate(chain, 1):
                i, j = index_of(value), index_of(chain[n % len(chain)])
                later = reused_after if n == len(chain) else 0
                yield i, j, self._overwrite(value, nodes[j]), later
                for use in self.uses[value]:
                    yield use.node, j, int(use.leaves), later - use.distance

    def _overlap(self) -> Iterator[Arc]:
        """Limits on how far iterations overlap, and an access strays from its base's step."""
        last = self.body.exits[-1].index
        stages = 1 if self.body.trace.hardware else MOST_STAGES // 2
        for node in self.body.nodes:
            yield node.index, last, 0, stages
            if node.op.access:
                for name, (value, _, least, most) in node.streams.items():
                    lag = max(1, self._latency(value, node, name))
                    yield index_of(value), node.index, lag, 1 - least
                    yield node.index, index_of(value), 0, most


def index_of(value: Value) -> int:
    """The number of the node that computes ``value``."""
    assert value.node is not None
    return value.node.index
