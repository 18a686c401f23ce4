"""Hexagon for the passes and the checker."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import TYPE_CHECKING, Final

from vliwsched.asm.front import Read
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.hexagon import cores, hvx, hvx_packets, layout, spelling
from vliwsched.isa.hexagon.encoding import encoding
from vliwsched.isa.hexagon.meaning import decode, forget_texts
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.isa.hexagon.reader import SYNTAX, read_hexagon
from vliwsched.isa.hexagon.stages import Latencies
from vliwsched.isa.hexagon.syntax import register_parts
from vliwsched.isa.hexagon.writer import Writer
from vliwsched.machine.model import Demand, Machine, Resource
from vliwsched.program.model import Block, Bundle, Function, Note, Program
from vliwsched.program.operation import Op
from vliwsched.support.errors import suggest
from vliwsched.support.patterns import lazy_pattern

if TYPE_CHECKING:
    from vliwsched.isa.rewriter import Rewriter
    from vliwsched.program.abi import Abi

_QUIET_LINE = lazy_pattern(
    r"\s*(?:[\w.$]+:\s*)*(?:\.(?:loc|file|p2align|balign|align|falign)\b[^;]*|//.*|#.*)?"
)
_CLASSES: Final = (
    "alu", "shift", "combined", "multiply", "float", "load", "store", "memop", "allocframe",
    "prefetch", "jump", "call", "indirect", "compare_jump", "return", "loop", "endloop", "add_pc",
    "control",
)  # fmt: skip
_UNTIMED: Final = {
    **dict.fromkeys(
        ("jump", "call", "indirect", "compare_jump", "return", "endloop"),
        "the cost of a branch is not modelled",
    ),
    **dict.fromkeys(
        ("store", "memop", "allocframe", "prefetch"), "the next packet sees all that it does"
    ),
}
"""The classes whose latency is always 1, with the reason."""
_STORE_PORTS: Final = {
    "store": 1, "allocframe": 1, "memop": 2, "compare_jump": 2, "return": 2, "prefetch": 2,
    "vector_store": 1,
}  # fmt: skip
"""Two stores can share a packet; these other classes share one with none."""


class HexagonDialect(Dialect):
    """Hexagon, with HVX.

    `demand` is the same for the plain and `.new` forms of an operation, and allows for every
    duplex and compound that it could be part of, so bounds hold. `broken_rule` has the exact rules.
    """

    syntax = SYNTAX
    stack_registers: tuple[str, ...] = ("r29", "r30")
    has_bundle_rules = True
    has_bypasses = True
    has_predication = True
    pairs_branches = True
    limits_reach = True
    counts_packets = True

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        _check_machine(machine)
        self.rules = PacketRules(machine)
        self.latencies = Latencies(machine)
        self.longest_latency = self.latencies.longest
        self._words = [resource.name for resource in machine.resources].index("syllables")
        resources = list(machine.resources)
        resources[self._words] = Resource("half-words", 2 * self.rules.words)
        self._stores = len(resources)
        resources += Resource("stores", 2), Resource("words", self.rules.words)
        has_vectors = hvx.CLASSES[0] in machine.classes
        self.resources = (*resources, *hvx.RESOURCES * has_vectors)
        self.constants = {hvx.CORE: self.rules.core * has_vectors}
        """What to `decode` a new vector instruction with."""
        if len(machine.vector_bytes) == 1:
            self.constants[hvx.LENGTH] = machine.vector_bytes[0]
        self._demands: dict[tuple[str, int, bool, bool] | str, Demand] = {}
        self._with_bypass: dict[tuple[Op, tuple[str, ...]], Op | None] = {}

    def parse_file(self, read: Read) -> Program:
        core = dict(self.constants)
        newest = max(self.rules.core, cores.named_core(read.source.text) or 0)
        if newest >= hvx.HIDDEN_BITS_SINCE and hvx.QF.search(read.source.text):
            core[hvx.HIDDEN_BITS] = 1
        program = read_hexagon(read, self.rules, core)
        for function in program.functions:
            layout.note_distances(function, self.rules)
        return program

    def parse(self, text: str) -> Op:
        """Return the operation of one instruction. Raises ValueError if it is not understood."""
        op = decode(text.strip(), self.constants)
        if op is None:
            raise ValueError(f"unknown instruction '{text.strip()}'")
        return op.but()

    def end_job(self) -> None:
        super().end_job()
        forget_texts()

    def register_parts(self, name: str) -> tuple[str, ...] | None:
        return register_parts(name)

    def write_functions(self, program: Program) -> list[str]:
        return Writer(program).functions(program, self.rules)

    def write_block(self, block: Block, program: Program) -> str:
        writer = Writer(program)
        writer.block(block)
        return "".join(writer.parts)

    def documented_abi(self, program: Program) -> Abi:
        from vliwsched.isa.hexagon.abi import ABI

        return ABI

    def rewriter_class(self) -> type[Rewriter]:
        from vliwsched.isa.hexagon.rewriter import HexagonRewriter

        return HexagonRewriter

    def is_plain(self, head: str, program: Program) -> bool:
        """Labels, line comments, alignment and line numbers."""
        return all(map(_QUIET_LINE.fullmatch, head.splitlines()))

    def demand(self, op: Op) -> Demand:
        detail = encoding(op)
        if detail.units:
            return self._vector_demand(op)
        shrinks = op.access is not None and "r29" in op.reads and spelling.is_frame_store(op)
        if op.bypassed and op.kind in ("store", "return") and not shrinks:
            plain = self.with_bypass(op, ())
            detail = plain.detail if plain else detail
        merges = op.kind == "jump" and bool(detail.compound)
        key = op.kind, 1 if shrinks else op.words, shrinks or bool(detail.group), merges
        demand = self._demands.get(key)
        if demand is None:
            demand = self._demands[key] = self._least_demand(op, *key[1:])
        return demand

    def _vector_demand(self, op: Op) -> Demand:
        units = op.detail.parsed.form.units
        key = f"{op.kind} {units}"
        if key not in self._demands:
            taken = dict(self._least_demand(op, 1, False, False))
            if hvx.UNITS[units].wide:  # slot 0, as a store has it, and the other slot of a load
                slots = Counter(dict(self.machine.demand(op.but(kind="vector_store"))))
                slots.update(dict(self.machine.demand(op.but(kind="vector_load"))))
                del slots[self._words]
                taken.update({index: min(n, self.capacity[index]) for index, n in slots.items()})
            vector = hvx.least_demand(units, len(self.resources) - len(hvx.RESOURCES))
            self._demands[key] = (*sorted(taken.items()), *vector)
        return self._demands[key]

    def _least_demand(self, op: Op, words: int, halves: bool, merges: bool) -> Demand:
        """A jump that may join a compound is free. Words are counted twice: once with half a word
        for each half of a duplex, and once with none for a half without an extender."""
        if op.kind == "endloop":
            return ()
        taken = {} if merges else dict(self.machine.demand(op))
        taken[self._words] = 2 * (words - 1) + (0 if merges else 1 if halves else 2)
        taken[self._stores] = _STORE_PORTS.get(op.kind, 0)
        taken[self._stores + 1] = words - (merges or (halves and words == 1))
        return tuple(sorted(pair for pair in taken.items() if pair[1]))

    def latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        return self.latencies.latency(producer, consumer, register, result)

    def landing(self, producer: Op, register: str = "") -> int:
        return self.latencies.landing(producer, register)

    def store_lags(self, store: Op) -> tuple[int, int]:
        """We keep `:mem_noshuf` packets but form none: qemu 7.2 can run their load too early."""
        return 1, 0 if store.kind in ("store", "allocframe") else 1

    def forwards(self, producer: Op, consumer: Op, register: str) -> bool:
        return spelling.forwards(producer, consumer, register)

    def with_bypass(self, op: Op, bypassed: tuple[str, ...]) -> Op | None:
        if bypassed == op.bypassed:
            return op
        key = op, bypassed
        if key not in self._with_bypass:
            if len(self._with_bypass) > 4096:
                self._with_bypass.clear()
            self._with_bypass[key] = spelling.with_bypass(op, bypassed)
        return self._with_bypass[key]

    def has_temporary(self, op: Op) -> bool:
        return op.kind == "vector_load" and hvx_packets.can_be_current(op)

    def with_temporary(self, bundle: Bundle, op: Op) -> Bundle | None:
        return hvx_packets.with_temporary(bundle, op)

    def broken_rule(self, bundle: Bundle) -> str | None:
        return self.rules.broken_rule(bundle)

    def stand_in(self, op: Op, renamed: bool) -> Op:
        """Duplexes and compounds exist only for some registers, so none can be counted on."""
        detail = encoding(op)
        if renamed:
            detail = detail.copy()
            detail.group = detail.compound = ""
        return op.but(writes=(), bypassed=(), detail=detail)

    def shape(self, stand_in: Op) -> Hashable:
        op, detail = stand_in, stand_in.detail
        encoded = detail.group, detail.compound, bool(detail.new_value), detail.distance
        traits = detail.traits
        slots = op.kind, traits.slot3, traits.units, traits.company, traits.arithmetic
        return slots, op.branch and op.opcode, op.words, op.guard is None, encoded

    def words(self, block: Block) -> int:
        sizes = map(self.rules.size, block.bundles)
        return sum(self.rules.words if isinstance(size, str) else size.words for size in sizes)

    def layout_faults(self, function: Function, original: Function) -> list[Note]:
        cause = "may not reach its target, and its packet has no word to extend it"
        branches = layout.newly_out_of_range(function, original, self.rules)
        return [Note(op.line, f"'{op}' {cause}") for op in branches]

    def out_of_range(self, function: Function) -> dict[Op, Op]:
        return layout.out_of_range(function, self.rules)


def _check_machine(machine: Machine) -> None:
    known = _CLASSES + hvx.CLASSES
    for kind in _CLASSES if machine.classes.keys().isdisjoint(hvx.CLASSES) else known:
        slots = machine.classes[kind].slots if kind in machine.classes else ()
        if not slots or max(slots) > 3:
            cause = f"a Hexagon machine needs the class '{kind}', with slots from 0 to 3"
            raise machine.error("classes", kind, cause=cause)
    for kind in machine.classes:
        if kind not in known:
            cause = f"no instruction is in the class '{kind}'{suggest(kind, known)}"
            raise machine.error("classes", kind, cause=cause)
        if kind in _UNTIMED and machine.has_latency(kind):
            cause = f"a latency has no effect on the class '{kind}': {_UNTIMED[kind]}"
            raise machine.error("classes", kind, cause=cause)
    end = machine.classes["endloop"]
    if end.units or len(end.slots) < min(4, machine.issue_width):
        cause = "the end of a loop is a mark on its packet, and takes no unit and no one slot"
        raise machine.error("classes", "endloop", cause=cause)
    for key, most in (
        ("issue_width", machine.issue_width),
        ("syllables", machine.clusters[0].syllables),
    ):
        if most > 4:
            raise machine.error(key, cause="a Hexagon packet has at most 4 slots and 4 words")
    if not set(machine.vector_bytes) <= set(cores.LENGTHS):
        raise machine.error("vector_bytes", cause="a vector has 64 or 128 bytes")
    if machine.vector_bytes and hvx.CLASSES[0] not in machine.classes:
        raise machine.error("vector_bytes", cause="the machine has no class 'vector'")
    if not machine.interlocks:
        raise machine.error("interlocks", cause="a Hexagon machine interlocks")
