"""Cluster assignment: give each virtual register a cluster. `copies.py` then joins them.

Stretches between calls are partitioned one at a time, the innermost loops first. Each sees its
neighbours' choices as prices. Cluster 0 keeps the branches, the stack pointer and all that lives
across a call, so the calling convention is that of one cluster.
"""

from __future__ import annotations

from collections.abc import Iterator

from vliwsched.analysis.alias import promised_apart
from vliwsched.analysis.graphs import reachable
from vliwsched.codegen.backend.code import FIRST_VIRTUAL, Code, Op, Section
from vliwsched.codegen.backend.copies import Definitions, add_copies, virtual
from vliwsched.codegen.backend.describe import Describer
from vliwsched.codegen.backend.liveness import Liveness
from vliwsched.codegen.target.registers import ZERO
from vliwsched.scheduling.partition import Copy, Flow, Node, Partitioning, partition
from vliwsched.scheduling.problem import Demand

_LONGEST = 600
"""Longer stretches are cut, since their dependences take quadratic time. By judgement."""
_WORK = 100_000
"""The nodes that may be judged for one stretch. A cap that bounds the work."""
_ELSEWHERE, _GUESSED = 0.75, 0.5
"""In cycles, a copy in another block; and the chance that what has no cluster yet will be in
cluster 0. By judgement."""
_COUNTED, _SEARCHING = 24, 6
"""The iterations of a loop that counts, and of one that tests data; as the pipeliner guesses."""
_START = 0.05
"""What it costs each iteration to start an induction variable in a further cluster. Likewise."""


def assign_clusters(code: Code, describer: Describer, pipelined: bool) -> None:
    """Fill in `Code.clusters`, and add the copies. Loops may be ``pipelined`` later."""
    live, values = Liveness(code), Definitions(code, describer)
    kept = {r for r in values.writers if live.masks[r] & live.calls}
    code.clusters = dict.fromkeys(sorted(kept), 0)
    for section in sorted(code.sections, key=lambda section: -section.depth):
        for ops in _stretches(section):
            is_loop = section in section.successors and len(ops) == len(section.ops)
            stretch = _Stretch(values, describer, section, ops, is_loop)
            if pipelined and is_loop and "nopipeline" not in section.hints:
                stretch.problem.trips = stretch.trips()
            clusters = partition(stretch.problem, _WORK) if stretch.problem.nodes else []
            code.clusters |= {register: clusters[n] for register, n in stretch.made.items()}
            values.placed |= {op: clusters[n] for op, n in stretch.numbers.items()}
    add_copies(values)


def _stretches(section: Section) -> Iterator[list[Op]]:
    ops: list[Op] = []
    for op in section.ops:
        ops.append(op)
        if op.opcode == "call" or len(ops) == _LONGEST or op is section.ops[-1]:
            yield ops
            ops = []


class _Stretch:
    """Some operations of one section, as a `Partitioning`."""

    def __init__(
        self,
        values: Definitions,
        describer: Describer,
        section: Section,
        ops: list[Op],
        is_loop: bool,
    ) -> None:
        self.values, self.code, self.describer = values, values.code, describer
        self.section, self.ops, self.inside = section, ops, set(ops)
        timing, clusters = describer.timing, describer.clusters
        ways = [[describer.copy(a, b) for b in clusters] for a in clusters]
        copies = [
            [Copy(timing.demand(op), timing.landing(op)) if op else Copy((), 0) for op in row]
            for row in ways
        ]
        self.problem = Partitioning(timing.capacity, copies)
        self.numbers: dict[Op, int] = {}
        self.holders: dict[int, int] = {}
        """The node of each value that is read here."""
        self.made: dict[int, int] = {}
        """The node that decides on each register's cluster."""
        real = [op for op in ops if op.operation or op.access or op.opcode in ("mov", "add")]
        self.described = {op: describer.described(op) for op in real if not op.is_copy}
        values.exact[section] |= self._compared_addresses()
        for op in ops:
            self._operation(op)
        self._memory(is_loop)

    def trips(self) -> int:
        """Guess how often a loop of one section turns."""
        tested = virtual(self.ops[-1].reads)
        tested += [r for own in tested for r in virtual(self.values.writers[own][0].reads)]
        return _SEARCHING if self.values.inductions.keys().isdisjoint(tested) else _COUNTED

    def _compared_addresses(self) -> set[int]:
        """Return the values whose equality in two clusters the scheduler must be able to see."""
        accesses = [op for op in self.ops if op.access]
        stores = [op for op in accesses if not op.writes]
        pairs = ((a, b) for a in stores for b in accesses if a is not b and _may_meet(a, b))
        bases = {r for pair in pairs for op in pair for r in virtual(op.sources[:1])}
        sums = {op.writes[0]: virtual(op.reads) for op in self.ops if op.opcode == "machine"}
        return set(reachable(sorted(bases), lambda register: sums.get(register, ())))

    def _add(self, node: Node) -> int:
        self.problem.nodes.append(node)
        return len(self.problem.nodes) - 1

    def _only(self, cluster: int, demand: Demand = ()) -> list[Demand | None]:
        return [demand if k == cluster else None for k in self.describer.clusters]

    def _demands(self, op: Op) -> list[Demand | None]:
        if op not in self.described:
            return [()] * len(self.describer.clusters)
        return [self.describer.demand(op, k) for k in self.describer.clusters]

    def _operation(self, op: Op) -> None:
        values, flows, code = self.values, self.problem.flows, self.code
        result = next(iter(virtual(op.writes)), None)
        if result in code.phis and self.inside.issuperset(values.readers[result]):
            self._carry(op)
            return
        reads = [r for r in virtual(op.reads) if r not in code.phis]
        sources = [(register, self._holder(register)) for register in dict.fromkeys(reads)]
        if result is not None and values.is_repeated(result, self.section):
            return
        demands, prices = self._demands(op), [0.0] * len(self.describer.clusters)
        if (fixed := self._fixed(op)) is not None:
            demands = self._only(fixed, demands[fixed] or ())
        elif result is not None:
            prices = self._prices(op, result)
        n = self.numbers[op] = self._add(Node(demands, prices))
        for register, source in sources:
            flows.append(Flow(source, n, self._lag(register, op)))
            if register in code.branch_registers and register in self.made:
                self.problem.together.append((source, n))
        if result is not None and result not in code.phis:
            self.holders[result] = n
            self.made |= dict.fromkeys([result, *(r for r in op.reads if r in code.phis)], n)

    def _carry(self, op: Op) -> None:
        """Lead a value round the loop to its phi."""
        phi = self.code.phis[op.writes[0]]
        for register in virtual(op.reads) if phi in self.made else ():
            source, lag = self._holder(register), self._lag(register, op)
            self.problem.flows.append(Flow(source, self.made[phi], lag, 1))

    def _is_stepped(self, register: int) -> bool:
        return register in self.values.inductions and self.values.is_repeated(
            register, self.section
        )

    def _lag(self, register: int, reader: Op) -> int:
        writer = self.described.get(self.values.writers[register][0])
        if writer is None or self._is_stepped(register):
            return 0
        if reader not in self.described:
            return self.describer.timing.landing(writer)
        return self.describer.timing.latency(writer, self.described[reader], str(register))

    def _fixed(self, op: Op) -> int | None:
        """Return the cluster of an operation that has no choice."""
        code, registers = self.code, (*op.writes, *op.reads)
        physical = any(ZERO != register < FIRST_VIRTUAL for register in registers)
        if physical or op.step or not (virtual(op.writes) or (op.access and virtual(registers))):
            return 0
        for register in code.branch_registers.intersection(registers):
            users = (*self.values.writers[register], *self.values.readers[register])
            if not self.inside.issuperset(users):
                return 0
        if not op.writes:
            return None
        return code.clusters.get(op.writes[0], 0 if op.writes[0] in code.phis else None)

    def _holder(self, register: int) -> int:
        """Return the node that has a value, which may come from another stretch."""
        values, count = self.values, len(self.describer.clusters)
        if register in self.holders:
            return self.holders[register]
        home, place = self.code.clusters.get(register, 0), values.place(register, self.section)
        share = _ELSEWHERE * place.frequency / self.section.frequency if place.frequency else 0
        prices = [share * (k != home) for k in range(count)]
        if self._is_stepped(register):
            phi, step = values.inductions[register]
            node = Node(self._demands(step), [_START * (k > 0) for k in range(count)], True)
            self.holders[phi] = self.holders[step.writes[0]] = self._add(node)
            return self.holders[register]
        if place is not self.section:
            node = Node([()] * count, prices, True)
        elif register in values.constants:
            node = Node(self._demands(values.writers[register][0]), [0] * count, True)
        else:
            node = Node(self._only(home), [0] * count)
        self.holders[register] = self._add(node)
        return self.holders[register]

    def _prices(self, op: Op, result: int) -> list[float]:
        """What the copies in other stretches will cost, by the cluster of a result."""
        values, clusters = self.values, self.describer.clusters
        ends = [
            (each, values.place(result, values.section[each])) for each in values.readers[result]
        ]
        carriers = (r for r in op.reads if r in self.code.phis)
        ends += [(each, values.section[each]) for r in carriers for each in values.writers[r]]
        weights: dict[tuple[Section, int], float] = {}
        for other, place in ends:
            cluster = values.placed.get(other)
            if other.writes and other.writes[0] in self.code.phis:
                ours = other.writes[0] in op.reads
                known = virtual(other.reads) if ours else other.writes
                if not known or (ours and known[0] in values.constants):
                    continue
                cluster = self.code.clusters.get(known[0])
            if other not in self.inside and place.frequency:
                share = min(1, place.frequency / (self.section.frequency or 1))
                weights[place, cluster or 0] = share * (_GUESSED if cluster is None else 1)
        return [_ELSEWHERE * sum(w for (_, at), w in weights.items() if at != k) for k in clusters]

    def _memory(self, is_loop: bool) -> None:
        """Order the accesses. In a loop, a test for overlap parts those that step evenly."""
        ops = [op for op in self.numbers if op.access]
        if all(op.writes for op in ops):
            return
        numbers, flows = self.numbers, self.problem.flows
        ops = [op for op in self.numbers if op in self.described]
        for i, j, lag in self.describer.arcs([self.described[op] for op in ops]):
            if ops[i].access and ops[j].access:
                flows.append(Flow(numbers[ops[i]], numbers[ops[j]], lag, carries=False))
        accesses = [op for op in ops if op.access and is_loop]
        for store in (op for op in accesses if not op.writes):
            for load in (op for op in accesses if op.writes and _may_meet(store, op)):
                if not all(op.sources[0] in self.values.inductions for op in (store, load)):
                    flows.append(Flow(numbers[store], numbers[load], 1, 1, False))


def _may_meet(store: Op, other: Op) -> bool:
    assert store.access and other.access
    return not promised_apart(store.access.alias_info, other.access.alias_info)
