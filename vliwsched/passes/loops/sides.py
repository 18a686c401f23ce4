"""Cluster assignment: put each value of a loop's body on one side of the machine.

An operation runs on the side of its registers. Simulated annealing moves webs between sides to
lower the ResMII. A cross path may stall, which lengthens recurrences: between rounds, the
crossings on the longest one are made dearer.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from math import ceil, exp
from operator import truediv
from random import Random
from typing import NamedTuple

from vliwsched.isa.rewriter import Group
from vliwsched.machine.model import Demand
from vliwsched.passes.loops.body import Node, Ref, Value
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.program.operation import Op
from vliwsched.scheduling.cyclic import rec_mii
from vliwsched.support.classes import dataclass, field, replace
from vliwsched.timing.slots import issue

_MOVES, _MOST_MOVES, _ROUNDS = 60, 6000, 4
"""The moves of a round for each web, and in all; and the rounds. Caps that bound the work."""
_HEAT = 0.25
"""The first temperature, in cycles. Chosen by trial on the benchmark kernels, as are the next."""
_MOVED, _STALL, _CROWDED, _IMPOSSIBLE = 0.02, 0.02, 0.1, 1.5
"""What these cost in cycles: a value that needs a copy before or after the loop, a stall on no
critical recurrence, a class with as many webs as registers, an operation that no unit can do."""
_SPREAD = 0.3
"""The weight of the mean load of the resources beside that of the busiest."""


class _Slot(NamedTuple):
    """An operand of a node."""

    names: Group
    reads: bool
    writes: bool
    web: int


@dataclass(slots=True, eq=False)
class _Web:
    """Values that stay together; or one use of an invariant, for which a copy can stand."""

    home: int
    rooms: list[frozenset[Group]]
    """For each side, the registers that it could have there."""
    cost: float
    """Of being on another side than `home`."""
    invariant: Value | None = None
    nodes: list[int] = field(default_factory=list)


class _Form(NamedTuple):
    """A node with its operands on certain sides."""

    op: Op
    reads: dict[str, str]
    writes: dict[str, str]
    demand: Demand
    stalls: dict[str, int]
    """By the old name of a source."""


def choose_sides(graph: LoopGraph) -> bool:
    """Change the body of ``graph``, which is then out of date. Return whether anything moved."""
    search = _Search(graph)
    sides = search.run() if search.webs else []
    moved = any(side != web.home for side, web in zip(sides, search.webs, strict=True))
    if moved:
        search.apply(sides)
    return moved


class _Search:
    def __init__(self, graph: LoopGraph) -> None:
        self.graph, self.rewriter, self.nodes = graph, graph.rewriter, graph.body.nodes
        self.webs: list[_Web] = []
        self._numbers: dict[Value, int] = {}
        self._find_webs()
        self.slots = [list(self._slots(node)) for node in self.nodes]
        for n, slots in enumerate(self.slots):
            for web in {slot.web for slot in slots}:
                self.webs[web].nodes.append(n)
        self._forms: list[dict[tuple[int, ...], _Form | None]] = [{} for _ in self.nodes]
        self.prices: list[dict[str, float]] = [{} for _ in self.nodes]
        """What a stall costs at some sources of each node, beyond `_STALL`."""
        self.random = Random(0)

    def _find_webs(self) -> None:
        graph = self.graph
        leaving = {ref.value for node in self.nodes for ref in node.outs.values()}
        for web in graph.webs:
            classes = self.rewriter.sides(web.like)
            if web.fixed or not classes or any(value not in graph.uses for value in web.phase):
                continue
            limits = [
                (n, allowed)
                for n, lane in enumerate(web.lanes)
                for value in lane
                for allowed in graph.limits.get(value, ())
            ]
            rooms = [self._free(groups, limits) for groups in classes]
            copied = any(v in graph.depths or v in leaving or v.step for v in web.phase)
            self._numbers.update(dict.fromkeys(web.phase, len(self.webs)))
            self.webs.append(_Web(_side_of(web.like, classes), rooms, _MOVED * (copied + 0.1)))

    def _free(
        self, groups: Sequence[Group], limits: Sequence[tuple[int, Collection[str]]] = ()
    ) -> frozenset[Group]:
        free = filter(self.graph.reserved.isdisjoint, groups)
        return frozenset(g for g in free if all(g[n] in allowed for n, allowed in limits))

    def _slots(self, node: Node) -> Iterator[_Slot]:
        """Yield the operands that may change sides."""
        read = {name: ref.value for name, ref in node.sources.items()}
        read |= {name: stream.value for name, stream in node.streams.items() if not node.exit}
        for names in self.rewriter.results(node.op):
            if (web := self._numbers.get(node.results[names[0]])) is not None:
                yield _Slot(names, names[0] in node.tied, True, web)
        paired = {name for names in node.pairs_read for name in names}
        narrow = self.rewriter.restricted(node.op)
        for names in (*node.pairs_read, *((name,) for name in read if name not in paired)):
            value = read[names[0]]
            if names[0] in node.tied:
                continue
            if value in self._numbers:
                yield _Slot(names, True, False, self._numbers[value])
            elif value not in self.graph.uses and len(names) == 1 and names[0] not in narrow:
                own = (value.register,)
                if classes := self.rewriter.sides(own):
                    rooms = [self._free(groups) for groups in classes]
                    self.webs.append(_Web(_side_of(own, classes), rooms, _MOVED, value))
                    yield _Slot(names, True, False, len(self.webs) - 1)

    def form(self, n: int, sides: Sequence[int]) -> _Form | None:
        """Return a node as it is with the webs on these sides, if the machine can do that."""
        key = tuple([sides[slot.web] for slot in self.slots[n]])
        if key not in self._forms[n]:
            self._forms[n][key] = self._renamed(self.nodes[n], self.slots[n], key)
        return self._forms[n][key]

    def _renamed(self, node: Node, slots: list[_Slot], sides: tuple[int, ...]) -> _Form | None:
        rewriter, dialect, op = self.rewriter, self.graph.dialect, node.op
        reads: dict[str, str] = {}
        writes: dict[str, str] = {}
        narrow = rewriter.restricted(op)
        taken = {name for name in op.reads if not any(s.reads and name in s.names for s in slots)}
        taken |= {
            name for name in op.writes if not any(s.writes and name in s.names for s in slots)
        }
        for (names, is_read, is_written, _), side in zip(slots, sides, strict=True):
            limits = [(n, narrow[name]) for n, name in enumerate(names) if name in narrow]
            free = filter(taken.isdisjoint, rewriter.sides(names)[side])
            group = next((g for g in free if all(g[n] in own for n, own in limits)), None)
            if group is None:
                return None
            taken.update(group)
            for table in [reads] * is_read + [writes] * is_written:
                table.update(zip(names, group, strict=True))
        made = rewriter.rename(op, reads, writes) if slots else op
        if made is None:
            return None
        stalls = {
            name: stall
            for name, (value, _) in node.sources.items()
            if value.node and value in self.graph.uses
            if (stall := dialect.stall(value.node.op, made, reads.get(name, name), value.register))
        }
        issued = issue(made) if made.delay else made
        demand = self.graph.timing.demand(dialect.stand_in(issued, True))
        return _Form(made, reads, writes, demand, stalls)

    def run(self) -> list[int]:
        """Return the side of each web."""
        best = sides = [web.home for web in self.webs]
        if not all(self.form(n, sides) for n in range(len(self.nodes))):
            return sides
        floor = max(self._recurrence(None)[0], self.graph.spacing)
        least = self._judged(sides, floor)[0]
        for _ in range(_ROUNDS):
            sides = _Annealer(self, sides, floor).run()
            score, critical = self._judged(sides, floor)
            if score < least:
                best, least = sides, score
            if not critical:
                break
            for n, name in critical:
                self.prices[n][name] = 2 * self.prices[n].get(name, 0.25)
        return best

    def _judged(
        self, sides: list[int], floor: float
    ) -> tuple[tuple[float, float], list[tuple[int, str]]]:
        """Return the MII with a tie-break, and the stalls of a recurrence that sets it."""
        annealer = _Annealer(self, sides, floor)
        cycles, members = self._recurrence(sides)
        resources = max(floor, annealer.busiest())
        critical = [
            (n, name)
            for n in (members if ceil(cycles) > ceil(resources) else ())
            for form in [self.form(n, sides)]
            for name in (form.stalls if form else ())
            if (source := self.nodes[n].sources[name].value.node) and source.index in members
        ]
        return (ceil(max(cycles, resources)), annealer.cost() - annealer.priced()), critical

    def _recurrence(self, sides: list[int] | None) -> tuple[float, Sequence[int]]:
        """The RecMII and its nodes, with the webs on some sides or else with no stalls."""
        graph, homes = self.graph, [web.home for web in self.webs]
        old = {(f.producer, f.consumer, f.lag, f.distance) for f in graph.flows}
        arcs = [arc for arc in graph.essential.arcs if arc not in old]
        for f in graph.flows:
            before, after = self.form(f.consumer, homes), sides and self.form(f.consumer, sides)
            change = after.stalls.get(f.register, 0) if after else 0
            change -= before.stalls.get(f.register, 0) if before else 0
            arcs.append((f.producer, f.consumer, f.lag + change, f.distance))
        bound = rec_mii(replace(graph.essential, arcs=arcs))
        return (float(bound.cycles), bound.recurrence) if bound else (0, ())

    def apply(self, sides: list[int]) -> None:
        """Rename the nodes, and copy the invariants that another side needs."""
        copies: dict[tuple[Value, int], Ref] = {}
        forms = [self.form(n, sides) for n in range(len(self.nodes))]
        for node, slots, form in zip(self.nodes, self.slots, forms, strict=True):
            if form is None or all(sides[s.web] == self.webs[s.web].home for s in slots):
                continue
            for (name, *_), _, _, number in slots:
                web, side = self.webs[number], sides[number]
                if web.invariant and side != web.home:
                    if (web.invariant, side) not in copies:
                        copies[web.invariant, side] = self._copy(web.invariant, web.rooms[side])
                    node.sources[name] = copies[web.invariant, side]
            self._rename(node, form)

    def _copy(self, value: Value, room: frozenset[Group]) -> Ref:
        op = self.rewriter.copy(min(room), (value.register,))
        assert op is not None
        node = Node(op, 0)
        node.sources[value.register] = Ref(value)
        node.results[op.writes[0]] = copy = Value(node, op.writes[0], value.sum)
        self.graph.body.hoisted.append(node)
        return Ref(copy)

    def _rename(self, node: Node, form: _Form) -> None:
        op, reads, writes = form[:3]
        node.early = node.early and self.rewriter.speculate(op)
        node.op = op
        node.sources = {reads.get(name, name): ref for name, ref in node.sources.items()}
        node.results = {writes.get(name, name): value for name, value in node.results.items()}
        for name, value in node.results.items():
            value.register = name
        if not node.exit:
            node.streams = {reads.get(name, name): each for name, each in node.streams.items()}
        node.keeps = tuple([writes.get(name, name) for name in node.keeps])
        node.tied = tuple([writes.get(name, name) for name in node.tied])
        node.pairs_read = [tuple([reads.get(r, r) for r in pair]) for pair in node.pairs_read]
        node.pairs_written = [tuple([writes.get(r, r) for r in p]) for p in node.pairs_written]


class _Annealer:
    """One round, with the cost of the present sides."""

    def __init__(self, search: _Search, sides: list[int], floor: float) -> None:
        self.search, self.sides, self.floor = search, list(sides), floor
        self.capacity = search.graph.dialect.capacity
        self.load = [0] * len(self.capacity)
        self.crowds: dict[frozenset[Group], int] = {}
        self.penalty, self.impossible = 0.0, 0
        self._count(range(len(sides)), range(len(search.nodes)), 1)

    def _count(self, webs: Sequence[int], nodes: Sequence[int], sign: int) -> None:
        search, sides, load = self.search, self.sides, self.load
        for number in webs:
            web = search.webs[number]
            away = sides[number] != web.home
            self.penalty += sign * away * web.cost
            if away or not web.invariant:
                room = web.rooms[sides[number]]
                self.crowds[room] = self.crowds.get(room, 0) + sign
        for n in nodes:
            form = search.form(n, sides)
            if form is None:
                self.impossible += sign
                continue
            for resource, amount in form.demand:
                load[resource] += sign * amount
            for name, stall in form.stalls.items():
                self.penalty += sign * stall * (_STALL + search.prices[n].get(name, 0))

    def busiest(self) -> float:
        """The ResMII."""
        return float(max(map(truediv, self.load, self.capacity)))

    def priced(self) -> float:
        """What `_Search.prices` add to the cost."""
        forms = (self.search.form(n, self.sides) for n in range(len(self.search.nodes)))
        pairs = zip(forms, self.search.prices, strict=True)
        return sum(n * own.get(r, 0) for f, own in pairs if f for r, n in f.stalls.items())

    def cost(self) -> float:
        """An estimate of the initiation interval, with what speaks against these sides."""
        cycles = list(map(truediv, self.load, self.capacity))
        mean = (sum([each * each for each in cycles]) / len(cycles)) ** 0.5
        crowds = sum([min(n / len(room), 8) ** 2 for room, n in self.crowds.items() if n])
        rest = self.penalty + _CROWDED * crowds + _IMPOSSIBLE * self.impossible
        return float(max(self.floor, *cycles) + _SPREAD * mean + rest)

    def run(self) -> list[int]:
        """Return the best sides that were met on which every operation can run."""
        search, sides, random = self.search, self.sides, self.search.random.random
        moves = min(_MOVES * len(sides), _MOST_MOVES)
        best, least = list(sides), self.cost()
        cost = least
        for left in range(moves, 0, -1):
            first = int(random() * len(sides))
            old, count = sides[first], len(search.webs[first].rooms)
            new = (old + 1 + int(random() * (count - 1))) % count
            webs = self._patch(first, int(1 / (random() + 1 / len(sides))) or 1, new)
            nodes = list({n for web in webs for n in search.webs[web].nodes})
            self._move(webs, nodes, new)
            after = self.cost()
            if after <= cost or random() < exp((cost - after) * moves / (_HEAT * left)):
                cost = after
                if cost < least - 1e-9 and not self.impossible:
                    best, least = list(sides), cost
            else:
                self._move(webs, nodes, old)
        return best

    def _patch(self, first: int, size: int, side: int) -> list[int]:
        """Return some neighbouring webs of one side that have room on another."""
        search, patch = self.search, [first] * bool(self.search.webs[first].rooms[side])
        for web in patch:
            for n in search.webs[web].nodes if len(patch) < size else ():
                for _, _, _, other in search.slots[n]:
                    fits = self.sides[other] == self.sides[first] and search.webs[other].rooms[side]
                    if fits and other not in patch and len(patch) < size:
                        patch.append(other)
        return patch

    def _move(self, webs: list[int], nodes: list[int], side: int) -> None:
        self._count(webs, nodes, -1)
        for web in webs:
            self.sides[web] = side
        self._count(webs, nodes, 1)


def _side_of(group: Group, classes: Sequence[Sequence[Group]]) -> int:
    return next(side for side, groups in enumerate(classes) if group in groups)
