"""From a loop's body to the cyclic scheduling problem, whose arcs have distances."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from vliwsched.analysis.dependences import CONTROL, Graph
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
            forms = [self.dialect.stand_in(node.op, self.body.renamed) for node in self.body.nodes]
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

    def _unrolled(self) -> Graph:
        """A graph without arcs, of as many iterations as a value can last."""
        return Graph(self.timing, [node.op for node in self.body.nodes * (MOST_STAGES + 1)])

    def _flows(self) -> list[Arc]:
        """Each value is there when it is read, or kept under a guard."""
        graph, count = self._unrolled(), len(self.body.nodes)
        for node in self.body.nodes:
            for name, (value, distance) in node.sources.items():
                j = node.index + distance * count
                if name in node.op.bypassed:
                    graph.arcs.append((node.index, index_of(value), 0, name))
                if name in node.keeps:
                    graph.overwrite(j, name, [index_of(value)], (), _exclusive(value, node))
                elif value in self.uses:
                    graph.flow(index_of(value), j, name, min(distance, 1), value.register)
        return graph.folded(count)

    def _control(self) -> Iterator[Arc]:
        """Exits keep their order, and what cannot be speculated stays below them."""
        previous, distance = self.body.exits[-1], 1
        for node in self.body.nodes:
            if node.early is None:
                yield previous.index, node.index, 1, distance
            if node.exit:
                previous, distance = node, 0

    def _reuse(self, copies: int) -> list[Arc]:
        """A value is not overwritten before its last use, nor before an exit that hands it out."""
        graph, nodes, count = self._unrolled(), self.body.nodes, len(self.body.nodes)
        for chain in self.chains:
            for n, value in enumerate(chain, 1):
                writer, name = nodes[index_of(chain[n % len(chain)])], value.register
                j = writer.index + count * (n == len(chain)) * (1 if chain[0].fixed else copies)
                uses = [(use.node + use.distance * count, use.leaves) for use in self.uses[value]]
                readers = [i for i, leaves in uses if not leaves]
                graph.overwrite(j, name, [index_of(value)], readers, _exclusive(value, writer))
                graph.arcs += [(i, j, 1, CONTROL) for i, leaves in uses if leaves]
        return graph.folded(count)

    def _overlap(self) -> list[Arc]:
        """Limits on how far iterations overlap, and an access strays from its base's step."""
        graph, count = self._unrolled(), len(self.body.nodes)
        stages = 1 if self.body.trace.hardware else MOST_STAGES // 2
        last = self.body.exits[-1].index + stages * count
        for node in self.body.nodes:
            graph.arcs.append((node.index, last, 0, CONTROL))
            for name, (value, _, least, most) in node.streams.items() if node.op.access else ():
                step = index_of(value)
                graph.flow(step, node.index + (1 - least) * count, name, 1, value.register)
                graph.overwrite(step + most * count, name, (), [node.index])
        return graph.folded(count)


def _exclusive(value: Value, writer: Node) -> list[int]:
    """The node that computes ``value``, if it and a later ``writer`` never both act."""
    older = value.node
    return [older.index] if older and older.index < writer.index and opposed(older, writer) else []


def index_of(value: Value) -> int:
    """The number of the node that computes ``value``."""
    assert value.node is not None
    return value.node.index
