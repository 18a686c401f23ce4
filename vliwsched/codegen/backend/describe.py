"""Say what an operation on virtual registers will take, and what it depends on."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from vliwsched.analysis.dependences import Setting, build_graph
from vliwsched.analysis.frame import Frame
from vliwsched.codegen.backend.code import FIRST_VIRTUAL, Immediate, Op
from vliwsched.codegen.backend.spell import Speller
from vliwsched.codegen.ir import UnsupportedError
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.registers import STACK, ZERO
from vliwsched.isa.catalogue import number, symbol
from vliwsched.isa.forms import Argument
from vliwsched.program import operation
from vliwsched.program.model import Program
from vliwsched.scheduling.problem import Demand
from vliwsched.semantics.linear import Linear


class Describer:
    """For one machine. Other clusters than the first are asked by spelling a sample there."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self._setting = Setting(target.dialect.timing, Program("", [], fragment=True))
        self.timing = self._setting.timing
        self._samples: dict[Hashable, operation.Op | None] = {}
        self.clusters = [0]
        """Those of `Registers.files` that operations are spread over."""
        for cluster in range(1, len(target.registers.files)):
            ways = (
                self.copy(*ends) for n in self.clusters for ends in ((n, cluster), (cluster, n))
            )
            if len(self.clusters) == cluster and all(ways) and not self._reads_across(cluster):
                self.clusters.append(cluster)

    def described(self, op: Op) -> operation.Op:
        """Return as much of an operation as its dependences and its resources need."""
        reads, writes = tuple(map(str, dict.fromkeys(op.reads))), tuple(map(str, op.writes))
        kind, words = self._form(op)
        new = operation.Op("", op.opcode, kind, reads, writes, words=words)
        if op.access:
            base, offset = op.sources[:2]
            assert isinstance(offset, Immediate)
            symbols = ((f"{offset.symbol}@{offset.slot}", 1),)
            address = Linear(((str(base), 1),), symbols, offset.offset)
            new.access = operation.Access(address, op.access.size, bool(writes), not writes)
            new.alias_info = op.access.alias_info
        return new

    def arcs(self, described: Sequence[operation.Op]) -> list[tuple[int, int, int]]:
        """Return the dependences of a sequence, each with its lag."""
        bundles = [[op] for op in described]
        graph = build_graph(bundles, self._setting, Frame({}, False), joins=False)
        return [(i, j, lag) for i, j, lag, _ in graph.arcs]

    def demand(self, op: Op, cluster: int) -> Demand | None:
        """Return what an operation takes in a cluster, or None if it cannot run there."""
        if not cluster:
            return self.timing.demand(self.described(op))
        if STACK in op.reads:
            return None
        shape = tuple([(isinstance(each, int), each == ZERO) for each in op.sources])
        transfer = op.access and self.target.transfer(op.access, not op.writes)
        key = op.operation, transfer, shape, self._form(op), cluster
        if key not in self._samples:
            self._samples[key] = self._sample(op, cluster)
        sample = self._samples[key]
        demand = self.timing.demand(sample) if sample else None
        return demand if demand and all(self.timing.capacity[k] for k, _ in demand) else None

    def copy(self, source: int, target: int) -> operation.Op | None:
        """Return a copy from one cluster to another, if the machine has one."""
        if (source, target) not in self._samples:
            out = Speller(self.target)
            out.does("d = x", d=self._word(target, 0), x=self._word(source, 1))
            usable = out.last and all(
                self.timing.capacity[k] for k, _ in self.timing.demand(out.last)
            )
            self._samples[source, target] = out.last if usable else None
        return self._samples[source, target]

    def _reads_across(self, cluster: int) -> bool:
        """Whether a sum can have a source in another cluster, so that it needs no copy."""
        result, near, far = self._word(0, 0), self._word(0, 1), self._word(cluster, 0)
        return Speller(self.target).does("d = x + y", d=result, x=near, y=far)

    def _word(self, cluster: int, n: int) -> Argument:
        registers = self.target.registers
        scratch = registers.files[cluster].scratch
        return registers.argument(scratch[n % len(scratch)])

    def _sample(self, op: Op, cluster: int) -> operation.Op | None:
        registers, own, out = self.target.registers, op.operation, Speller(self.target)
        chosen = own.choose(op.values) if own else None
        operands = [each for source in chosen[0].operands for each in source] if chosen else []
        holders = [own.holder, *own.holders] if own else ["word"] * 4
        predicates = registers.files[cluster].predicates
        if any(each.writes or registers.is_guard(each) for each in operands):
            return None  # it may need the spare register or the guard, which are in cluster 0
        if "predicate" in holders and not predicates:
            return None
        arguments = []
        for n, source in enumerate((FIRST_VIRTUAL, *op.sources)):
            if isinstance(source, Immediate):
                arguments.append(symbol("symbol") if source.symbol else number(source.offset))
            elif holders[n] == "predicate":
                arguments.append(registers.argument(registers.predicates[predicates[0]]))
            else:
                arguments.append(number(0) if source == ZERO else self._word(cluster, n))
        result, *sources = arguments
        try:
            if op.access:
                transfer = self.target.transfer(op.access, not op.writes)
                data = result if op.writes else sources[2]
                out.access(transfer, data, sources[0], sources[1], op.access.alias_info)
            elif own:
                out.operation(own, result, sources)
            else:
                out.move(result, sources[0])
        except UnsupportedError:
            return None
        return out.last

    def _form(self, op: Op) -> tuple[str, int]:
        """Return the class and the words of an operation, as far as they are known yet."""
        target = self.target
        if op.access:
            transfer, offset = target.transfer(op.access, not op.writes), op.values[1] or Linear()
            form = target.memory_form(transfer, offset) or target.memory_form(transfer, Linear())
            assert form is not None
            return form.match.variant.form.kind, form.words(offset)
        if op.opcode == "copy" and (copy := self.copy(0, 1)):
            return copy.kind, copy.words
        add = target.operation("d = x + y")
        own = op.operation or (target.operation("d = x") if op.opcode == "mov" else add)
        chosen = own.choose(op.values) if own else None
        chosen = chosen or (add.choose((None, None)) if add else None)
        if chosen is None:
            raise target.missing("rd = ra + rb")
        return chosen[0].match.variant.form.kind, chosen[1]
