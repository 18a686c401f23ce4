"""From a loop's body to the cyclic scheduling problem, whose arcs have distances."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from math import ceil

from vliwsched.analysis.dependences import CONTROL, Graph
from vliwsched.isa.rewriter import Group, Rewriter
from vliwsched.passes.loops.body import MOST_STAGES, Body, Conflict, Node, Value, node_of, opposed
from vliwsched.passes.loops.flows import Flow, find_flows
from vliwsched.passes.loops.packets import PacketRules
from vliwsched.passes.loops.trace import LeftAloneError
from vliwsched.passes.loops.webs import Web, find_uses, find_webs
from vliwsched.program.operation import Op
from vliwsched.scheduling.cyclic import Arc, Bound, CyclicProblem, mii
from vliwsched.support.classes import replace


class LoopGraph:
    """The dependences of a body. Making it numbers the body's nodes.

    In its problems a branch stands where it issues, and `landed` moves it to where it lands.
    """

    def __init__(self, body: Body, conflicts: Sequence[Conflict], rewriter: Rewriter) -> None:
        self.body, self.rewriter = body, rewriter
        self.dialect, self.timing = rewriter.dialect, rewriter.dialect.timing
        for index, node in enumerate(body.nodes):
            node.index = index
        self.uses = find_uses(body.nodes)
        webs = find_webs([*body.nodes, *body.hoisted])
        if webs is None:
            raise LeftAloneError("its operands name one register as different halves of a pair")
        self.webs = webs
        self.least_copies = {web: web.least_copies(self.uses) for web in webs}
        self.flows = find_flows(body, rewriter)
        kept = set(body.nodes)
        arcs = [*self._dependences(), *self._control()]
        arcs += [(a.index, b.index, lag, d) for a, b, lag, d in conflicts if {a, b} <= kept]
        demand = [self.timing.demand(node.issued) for node in body.nodes]
        tables = {n.index: own for n in body.nodes if (own := self.timing.choices(n.issued))}
        self.essential = CyclicProblem(self.dialect.capacity, demand, arcs, choices=tables)
        """What holds whichever registers are chosen, so that bounds may rest on it."""
        self.rules = PacketRules(body, self.flows, self.uses, self.dialect)

    @property
    def spacing(self) -> int:
        """The cycles that its branches take, since none issues in another's delay slots."""
        return sum(1 + node.op.delay for node in self.body.exits if node.op.delay)

    def landed(self, start: list[int]) -> list[int]:
        """Turn the cycles of a schedule of a problem into those of the operations' bundles."""
        return [cycle + node.op.delay for cycle, node in zip(start, self.body.nodes, strict=True)]

    @cached_property
    def in_flight(self) -> dict[Value, int]:
        """With `Body.old_values`: for how long after their issue some results need no register.

        Each has its registers to itself, and is read only in its own iteration and by no exit. So
        nothing minds the instances that are still on their way when the loop is left.
        """
        found = {}
        for web in self.webs if self.body.old_values else ():
            (value, *others), latency = web.phase, self.timing.true_latency
            uses = self.uses.get(value, ())
            if others or web.fixed or value.step or any(d or n.exit for n, d, _ in uses):
                continue
            lags = (
                latency(node_of(value).op, use.node.op, name, value.register)
                for use in uses
                for name, source in use.node.sources.items()
                if source.value is value
            )
            if (cycles := min(lags, default=1) - 1) and not node_of(value).op.guard:
                found[value] = cycles
        return found

    @cached_property
    def depths(self) -> dict[Value, int]:
        """For the values that are read from before the first iteration: how many instances are."""
        return {
            value: depth
            for value, uses in self.uses.items()
            if (depth := max([use.distance for use in uses], default=0))
        }

    @cached_property
    def reserved(self) -> frozenset[str]:
        """The registers whose values the loop only keeps."""
        body = self.body
        reserved = {name for exit in body.exits if exit.exit for name in exit.exit.live}
        reserved -= body.final.keys()
        for node in (*body.nodes, *body.hoisted):
            refs = (*node.sources.values(), *node.outs.values())
            reserved.update(value.register for value, _ in refs if value.node is None)
        return frozenset(reserved)

    @cached_property
    def limits(self) -> dict[Value, list[Collection[str]]]:
        """For some values, the registers that one of their operands allows."""
        limits: dict[Value, list[Collection[str]]] = {}
        for node in (*self.body.nodes, *self.body.hoisted):
            for name, allowed in self.rewriter.restricted(node.op).items():
                read = node.sources.get(name) or (None if node.exit else node.streams.get(name))
                value = read.value if read else node.results[name]
                limits.setdefault(value, []).append(allowed)
        return limits

    @cached_property
    def choices(self) -> dict[Web, Sequence[Group]]:
        """The registers that each web may take."""
        limits = self.limits
        choices: dict[Web, Sequence[Group]] = {}
        free: dict[tuple[Group, ...], list[Group]] = {}
        for web in self.webs:
            own = [
                (n, s) for n, lane in enumerate(web.lanes) for v in lane for s in limits.get(v, ())
            ]
            groups = [web.like] if web.fixed else self.rewriter.alternatives(web.like)
            key = tuple(groups)
            if key not in free:
                free[key] = list(filter(self.reserved.isdisjoint, groups))
            choices[web] = free[key]
            if own:
                choices[web] = [g for g in free[key] if all(g[n] in s for n, s in own)]
        return choices

    @cached_property
    def classes(self) -> tuple[list[frozenset[str]], dict[Web, list[int]]]:
        """Each set of registers that some web may take; and for each web, the numbers of those to
        which it is confined."""
        lists = {id(groups): groups for groups in self.choices.values()}
        files = {key: frozenset[str]().union(*groups) for key, groups in lists.items()}
        free = (files[id(groups)] for web, groups in self.choices.items() if not web.fixed)
        classes = list(dict.fromkeys(free))
        within = {
            key: [n for n, other in enumerate(classes) if names <= other]
            for key, names in files.items()
        }
        return classes, {web: within[id(groups)] for web, groups in self.choices.items()}

    @cached_property
    def bound(self) -> Bound:
        """The MII of `essential`: its ResMII or its RecMII."""
        bound = mii(self.essential)
        if bound is None:
            raise LeftAloneError("its operations depend on each other within one bundle")
        return bound

    def problem(self, copies: int) -> CyclicProblem:
        """The problem in which a web can have up to ``copies`` copies, or as many as it must."""
        arcs = [*self.essential.arcs, *self._reuse(copies), *self._overlap(), *self._slots()]
        problem = replace(self.essential, arcs=arcs)
        if self.dialect.has_bundle_rules:
            forms = [
                self.dialect.stand_in(node.issued, self.body.renamed) for node in self.body.nodes
            ]
            problem.demand, problem.legal = list(map(self.timing.demand, forms)), self.rules.legal
        return problem

    @cached_property
    def fleeting(self) -> list[Flow]:
        """For some nodes, the flow from a load that only they read, and that needs no register."""
        own = (f for f in self.flows if self.rules.readers.get(f.producer) == [(f.consumer, 0)])
        return list({flow.consumer: flow for flow in own}.values())

    def without_gaps(
        self, problem: CyclicProblem, bypassed: Sequence[Flow] = ()
    ) -> tuple[CyclicProblem, Bound | None]:
        """Decide the flows that have a gap, and return the problem with its MII.

        They wait for the whole latency, or take the bypass if that would slow a recurrence.
        The flows ``bypassed`` take it in any case.
        """
        gaps = [flow for flow in self.flows if flow.has_gap and flow not in bypassed]
        ties = [(flow.consumer, flow.producer, 0, 0) for flow in bypassed]
        problem = replace(problem, arcs=[*problem.arcs, *ties])
        least, tied, best = mii(problem), list[Arc](), None
        while gaps and least:
            waits = [(f.producer, f.consumer, f.latency, f.distance) for f in gaps]
            closed = replace(problem, arcs=[*problem.arcs, *waits, *tied])
            bound = mii(closed)
            if bound is None:
                break
            if best is None or ceil(bound.cycles) < ceil(best[1].cycles):
                best = closed, bound
            slow = set(bound.recurrence)
            flow = next(
                (f for f in gaps if {f.producer, f.consumer} <= slow and not f.distance), None
            )
            if flow is None or ceil(bound.cycles) <= ceil(least.cycles):
                break
            gaps.remove(flow)
            tied.append((flow.consumer, flow.producer, 0, 0))
        return best or (problem, least)

    @cached_property
    def tests(self) -> list[int]:
        """The exits, and the operations that serve nothing else."""
        nodes = self.body.nodes
        readers = [[use for v in node.results.values() for use in self.uses[v]] for node in nodes]
        found = {node.index for node in nodes if node.exit or not (node.needed or node.op.access)}
        while others := [
            i
            for i in found
            if not nodes[i].exit
            and any(use.leaves or use.node.index not in found for use in readers[i])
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

    def _unrolled(self) -> Graph:
        """A graph without arcs, of as many iterations as a value can last."""
        ops: list[Op | None] = [node.op for node in self.body.nodes]
        return Graph(self.timing, ops * (MOST_STAGES + 1))

    def _dependences(self) -> list[Arc]:
        """Each value is there when it is read, or kept under a guard."""
        graph, count = self._unrolled(), len(self.body.nodes)
        for node in self.body.nodes:
            if node.twin:
                graph.arcs.append((node.index, node.twin.index, 0, CONTROL))
            for name, (value, distance) in node.sources.items():
                j = node.index + distance * count
                if name in node.op.bypassed:
                    graph.arcs.append((node.index, index_of(value), 0, name))
                if name in node.keeps:
                    graph.overwrite(j, name, [index_of(value)], [], _exclusive(value, node))
                if name in node.tied:  # on any registers, it overwrites what others may read
                    others = (use for use in self.uses.get(value, ()) if use.distance <= distance)
                    readers = [n.index + d * count for n, d, leaves in others if not leaves]
                    graph.overwrite(j, name, [], readers)
        flows = [(f.producer, f.consumer, f.lag, f.distance) for f in self.flows]
        return [*flows, *self._late_results(), *graph.folded(count)]

    def _late_results(self) -> Iterator[Arc]:
        """Beside its predicate's producer, an operation may deliver a cycle later.

        That is an arc from that producer: it follows from the others once the two part.
        """
        nodes, timing = self.body.nodes, self.timing
        for decider in (flow for flow in self.flows if flow.forwards):
            op = nodes[decider.consumer].op
            if op.guard and op.guard.register == decider.register:
                late = timing.respelt(op, True)
                for flow in (f for f in self.flows if f.producer == decider.consumer):
                    reader = nodes[flow.consumer]
                    result = reader.sources[flow.register].value.register
                    lag = timing.latency(late, reader.op, flow.register, result)
                    if lag == flow.latency + 1 and not flow.forwards:
                        yield decider.producer, flow.consumer, lag, decider.distance + flow.distance

    def _control(self) -> Iterator[Arc]:
        """Exits keep their order, and what cannot be speculated stays below them."""
        previous, distance = self.body.exits[-1], 1
        for node in self.body.nodes:
            if node.early is None:
                yield previous.index, node.index, 1 + previous.op.delay * (not node.exit), distance
            if node.exit:
                previous, distance = node, 0

    def _slots(self) -> Iterator[Arc]:
        """No branch issues in another's delay slots."""
        previous, distance = self.body.exits[-1], 1
        for node in self.body.exits:
            if previous.op.delay:
                yield previous.index, node.index, 1 + previous.op.delay, distance
            previous, distance = node, 0

    def _reuse(self, copies: int) -> list[Arc]:
        """A value is not overwritten before its last use, nor before an exit that hands it out."""
        graph, count = self._unrolled(), len(self.body.nodes)
        overtaking = [
            (use.node.index, index_of(value), -cycles, copies)
            for value, cycles in self.in_flight.items()
            for use in self.uses[value]
        ]
        for web in self.webs:
            if web.lanes[0][0] not in self.uses or web.lanes[0][0] in self.in_flight:
                continue
            own = max(copies, self.least_copies[web]) if web.rotates else 1
            for value, later, distance in web.successions(own):
                writer, name = node_of(later), value.register
                j = writer.index + count * min(distance, MOST_STAGES)
                uses = [(n.index + d * count, leaves) for n, d, leaves in self.uses[value]]
                readers = [i for i, leaves in uses if not leaves]
                exclusive = [] if distance else _exclusive(value, writer)
                graph.overwrite(j, name, [index_of(value)], readers, exclusive)
                graph.arcs += [(i, j, 1, CONTROL) for i, leaves in uses if leaves]
        nodes = self.body.nodes
        arcs = [*graph.folded(count), *overtaking]
        return [(i, j, lag + nodes[i].op.delay, d) for i, j, lag, d in arcs]

    def _overlap(self) -> list[Arc]:
        """Limits on how far iterations overlap, and an access strays from its base's step."""
        graph, count = self._unrolled(), len(self.body.nodes)
        trace = self.body.trace
        stages = MOST_STAGES - 2 if self.in_flight else MOST_STAGES // 2  # no copies of a kernel
        stages = 1 if trace.hardware and not trace.count else stages
        last = self.body.exits[-1].index + stages * count
        for node in self.body.nodes:
            graph.arcs.append((node.index, last, 0, CONTROL))
            for name, (value, _, least, most) in node.streams.items() if node.op.access else ():
                step = index_of(value)
                graph.flow(step, node.index + (1 - least) * count, name, 1, value.register)
                graph.overwrite(step + most * count, name, [], [node.index])
        return graph.folded(count)


def _exclusive(value: Value, writer: Node) -> list[int]:
    """The node that computes ``value``, if it and a later ``writer`` never both act."""
    older = value.node
    return [older.index] if older and older.index < writer.index and opposed(older, writer) else []


def index_of(value: Value) -> int:
    """The number of the node that computes ``value``."""
    return node_of(value).index
