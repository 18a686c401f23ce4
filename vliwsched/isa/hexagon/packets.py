"""Which instructions may share a packet, and how many words the assembler makes of them."""

from __future__ import annotations

from itertools import combinations
from typing import Final

from vliwsched.isa.hexagon import hvx, hvx_packets, spelling
from vliwsched.isa.hexagon.cores import DEFAULT_CORE
from vliwsched.isa.hexagon.encoding import (
    FALSE_HALF,
    POSSIBLE_MOVE,
    RELOCATED_JUMP,
    Traits,
    encoding,
)
from vliwsched.machine.model import Machine
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Op

REACH: Final = {"loop": 1 << 8, "compound": 1 << 10, "short": 1 << 14, "conditional": 1 << 16}
"""How many bytes away the target of each kind of short branch may be."""

_LEAST_REACH: Final = min(REACH.values())
_STORES: Final = ("store", "memop", "allocframe", "vector_store")
_MEMORY: Final = (*_STORES, "load", "prefetch", "return", "compare_jump", "vector_load")
_SLOT_0_AND_1: Final = 0b0011
_SLOT_2_AND_3: Final = 0b1100
_NO_NEW_FRAME: Final = "only a store into the new frame can follow allocframe in its packet"


class Part:
    """An instruction or a compound: its `Traits`, and what the text does not show."""

    def __init__(self, traits: Traits, slots: int, distance: int, ordered: bool) -> None:
        self.traits = traits
        self.kind, self.extended, self.group = traits.kind, traits.extended, traits.group
        self.compound, self.branch, self.guarded = traits.compound, traits.branch, traits.guarded
        self.new_value, self.short, self.units = traits.new_value, traits.short, traits.units
        self.company, self.arithmetic = traits.company, traits.arithmetic
        self.stores, self.uses_memory = traits.kind in _STORES, traits.kind in _MEMORY
        self.slots = slots
        """A mask."""
        self.distance = distance
        """The longest of `REACH` that its target lies beyond."""
        self.ordered = ordered
        """It is a load that must follow the packet's store."""


class Size:
    """A packet as the assembler encodes it."""

    def __init__(self, words: int, reaches: dict[int, int]) -> None:
        self.words = words
        """Without the extenders of branches that turn out to be far."""
        self.reaches = reaches
        """The reach of each short branch or loop set-up, by its index among the instructions."""


class _Shape:
    """Some parts in their order. The shapes that a machine has seen form a tree."""

    def __init__(self, parts: list[Part]) -> None:
        self.parts = parts
        self.longer: dict[int, _Shape] = {}
        """By the number of one more part."""
        self.size: Size | str | None = None


class PacketRules:
    """The rules of one machine. The answers for slots and words are cached by shape."""

    def __init__(self, machine: Machine) -> None:
        self.slots = {kind: sum(1 << s for s in c.slots) for kind, c in machine.classes.items()}
        self.core = machine.core or DEFAULT_CORE
        self.width = machine.issue_width
        self.words = machine.clusters[0].syllables
        self._parts: dict[int, Part] = {}
        self._empty = _Shape([])

    def broken_rule(self, bundle: Bundle) -> str | None:
        """Name a rule that the bundle breaks."""
        size = self.size(bundle)
        return size if isinstance(size, str) else operand_fault(bundle)

    def size(self, bundle: Bundle) -> Size | str:
        """Encode a bundle, or name the limit that it exceeds."""
        shape = self._empty
        for op in bundle:
            detail = encoding(op)
            number = detail.number
            if op.bypassed:
                if spelling.STACK_POINTER in op.bypassed and spelling.is_frame_store(op):
                    written = spelling.as_written(bundle)
                    return _NO_NEW_FRAME if written is None else self.size(written)
                if MEMORY in op.bypassed:
                    number = ~number
            if detail.distance >= _LEAST_REACH:
                number += _beyond(detail.distance) << 32
            longer = shape.longer.get(number)
            if longer is None:
                longer = shape.longer[number] = _Shape([*shape.parts, self._part(op, number)])
            shape = longer
        if shape.size is None:
            shape.size = self._encode(shape.parts)
        return shape.size

    def _part(self, op: Op, number: int) -> Part:
        if number not in self._parts:
            traits: Traits = op.detail.traits
            slots = self.slots[op.kind] & (1 if traits.new_value else 8 if traits.slot3 else -1)
            if traits.units:
                slots &= hvx.UNITS[traits.units].slots
            distance = _beyond(op.detail.distance)
            self._parts[number] = Part(traits, slots, distance, MEMORY in op.bypassed)
        return self._parts[number]

    def _encode(self, marked: list[Part]) -> Size | str:
        parts = [part for part in marked if not part.kind.startswith("endloop")]
        ends = {part.kind for part in marked if part.kind.startswith("endloop")}
        if fault := _branch_fault(parts, bool(ends)) or _memory_fault(parts) or _merge_fault(parts):
            return fault
        if fault := _company_fault(parts, bool(ends)):
            return fault
        if not hvx.units_suffice(tuple([part.units for part in parts if part.units])):
            return "the vector instructions do not fit the vector units"
        numbered = _with_compounds(list(enumerate(parts)))
        if not self._fits([part for _, part in numbered]):
            numbered = list(enumerate(parts))
            if not self._fits(parts):
                return "the instructions do not fit the slots"
        parts = [part for _, part in numbered]
        words = len(parts) + sum(part.extended for part in parts) - self._has_duplex(parts)
        if ends:
            words = max(words, 3 if "endloop1" in ends else 2)
        reaches = {i: reach for i, part in numbered if (reach := _reach(part))}
        if words > self.words:
            return f"the packet needs {words} words, and has {self.words}"
        if words + sum(0 < _reach(part) <= part.distance for part in parts) > self.words:
            return "the packet has no word left to extend its far branch"
        return Size(words, reaches)

    def _fits(self, parts: list[Part], taken: int = 0) -> bool:
        """Whether each part gets a slot. The first of two branches needs the higher one."""
        if any(part.units and hvx.UNITS[part.units].wide for part in parts):
            taken |= 0b0010
        if len(parts) + taken.bit_count() > self.width:
            return False
        masks = [part.slots & ~taken for part in parts]
        stores = [i for i, part in enumerate(parts) if part.stores]
        memory = [i for i, part in enumerate(parts) if part.uses_memory]
        if len(memory) == 1:
            masks[memory[0]] &= 1
        elif len(stores) == 1 and any(part.ordered for part in parts):
            masks[stores[0]] &= 2
        branches = [i for i, part in enumerate(parts) if part.branch]
        if len(branches) < 2:
            return _can_assign(masks, 0, 0)
        first, second = branches
        for low, high in combinations(range(4), 2):
            pinned = list(masks)
            pinned[first] &= 1 << high
            pinned[second] &= 1 << low
            if _can_assign(pinned, 0, 0):
                return True
        return False

    def _has_duplex(self, parts: list[Part]) -> bool:
        """A duplex takes slots 0 and 1, so no other instruction may touch memory."""
        for i, j in combinations([k for k, part in enumerate(parts) if part.group], 2):
            rest = [part for k, part in enumerate(parts) if k not in (i, j)]
            if (
                _is_duplex(parts[i], parts[j])
                and not any(part.uses_memory for part in rest)
                and self._fits(rest, _SLOT_0_AND_1)
            ):
                return True
        return False


def _beyond(distance: int) -> int:
    return max([reach for reach in REACH.values() if distance >= reach], default=0)


def _can_assign(masks: list[int], first: int, taken: int) -> bool:
    """Whether those from ``first`` on each get one of their slots."""
    if first == len(masks):
        return True
    free = masks[first] & ~taken
    return any(free >> s & 1 and _can_assign(masks, first + 1, taken | 1 << s) for s in range(4))


def _reach(part: Part) -> int:
    if part.extended:
        return 0
    if part.short:
        return REACH["short"]
    if part.kind in ("compound", "compare_jump"):
        return REACH["compound"]
    if part.kind in ("jump", "call") and part.guarded:
        return REACH["conditional"]
    return REACH.get(part.kind, 0)


def _with_compounds(parts: list[tuple[int, Part]]) -> list[tuple[int, Part]]:
    """Merge each jump with the first compare or move that suits it.

    We keep a compound to its partner's slots, so that a packet stays legal without its jump.
    """
    for index, jump in list(parts):
        if jump.kind == "jump" and jump.compound:
            partner = next(
                (p for p in parts if not p[1].branch and p[1].compound == jump.compound), None
            )
            if partner:
                slots = jump.slots & (partner[1].slots if jump.guarded else _SLOT_2_AND_3)
                traits = jump.traits._replace(kind="compound")
                merged = Part(traits, slots, jump.distance, jump.ordered)
                parts = [(i, merged if i == index else p) for i, p in parts if i != partner[0]]
    return parts


def _is_duplex(first: Part, second: Part) -> bool:
    groups = first.group, second.group
    if (first.extended and second.extended) or first.ordered or second.ordered:
        return False
    if set(groups) == {"set", "add"}:
        return False  # each would need slot 1
    stores = first.stores, second.stores
    if all(stores):
        return groups != ("S2", "S1") if first.kind != "allocframe" else True
    return not (any(stores) and (first.branch or second.branch))


def _branch_fault(parts: list[Part], ends_loop: bool) -> str | None:
    branches = [part for part in parts if part.branch]
    if branches and ends_loop:
        return "the packet that ends a hardware loop cannot hold a branch"
    if len(branches) < 2:
        return None
    if len(branches) > 2 or any(part.kind not in ("jump", "call") for part in branches):
        return "only two direct jumps or calls can share a packet"
    return None if branches[0].guarded else "the first of two branches must be conditional"


def _company_fault(parts: list[Part], ends_loop: bool) -> str | None:
    for part in parts:
        if part.company == "none" and (len(parts) > 1 or ends_loop):
            return "an instruction that must be alone shares its packet"
        if part.company == "arithmetic" and sum(not other.arithmetic for other in parts) > 1:
            return "l2fetch shares a packet only with integer arithmetic"
    return None


def _merge_fault(parts: list[Part]) -> str | None:
    """The assembler merges whatever it can, even pairs that it then cannot encode."""
    moves = any(not part.branch and part.compound in ("move", POSSIBLE_MOVE) for part in parts)
    if moves and any(part.compound == RELOCATED_JUMP for part in parts):
        return "a move and a jump would become a compound, which has no such relocation"
    halves = any(part.group and not part.extended for part in parts)
    if halves and any(part.group == FALSE_HALF for part in parts):
        return "a small number after ## would become half of a duplex that takes no extender"
    return None


def _memory_fault(parts: list[Part]) -> str | None:
    stores = [part for part in parts if part.stores]
    for part in parts:
        alone = part.new_value or part.kind in ("memop", "return", "prefetch")
        if alone and len(stores) > part.stores:
            name = "new-value instruction" if part.new_value else part.kind
            return f"a {name} cannot share a packet with a store"
    return None


def operand_fault(bundle: Bundle) -> str | None:
    """Name a register that the bundle writes twice, or reads as `.new` without a producer."""
    has_vectors = may_clash = False
    for k, op in enumerate(bundle):
        detail = encoding(op)
        if detail.units:
            has_vectors = True
        if detail.parsed is None and op.kind == "endloop":
            start = "sa" + op.opcode[-1]
            if any(start in other.writes for other in bundle):
                return "the packet that ends a hardware loop cannot set that loop up"
        if op.sticky:
            may_clash = True
        for name in op.writes:
            for earlier in range(k):
                for other_name in bundle[earlier].writes:
                    if name == other_name:
                        may_clash = True
    if has_vectors and (fault := hvx_packets.fault(bundle)):
        return fault
    if may_clash and (fault := _written_twice(bundle)):
        return fault
    for op in bundle:
        for register in op.bypassed:
            if register != MEMORY and not _is_fed(op, register, bundle):
                return f"{register}.new has no valid producer in its packet"
    return None


def _written_twice(bundle: Bundle) -> str | None:
    writers: dict[str, list[Op]] = {}
    for op in bundle:
        for register in op.writes:
            writers.setdefault(register, []).append(op)
    for register, ops in writers.items():
        if len(ops) > 1 and not _may_share(register, ops):
            return f"the packet writes {register} more than once"
    if "usr" in writers and any(op.sticky for op in bundle):
        return "the packet writes usr more than once"
    return None


def _may_share(register: str, ops: list[Op]) -> bool:
    if register[0] == "p":
        return all(op.detail.parsed and spelling.is_timely_predicate(op) for op in ops)
    guards = {op.guard for op in ops}
    if None in guards or len(guards) < len(ops):
        return False
    return len(ops) == 2 or len({op.guard.register for op in ops if op.guard}) == len(ops)


def _is_fed(consumer: Op, register: str, bundle: Bundle) -> bool:
    """A guarded producer must act whenever the consumer does, and no other one then."""
    fed = False
    for producer in bundle:
        if register not in producer.writes:
            continue
        guard = producer.guard
        if guard:
            if consumer.guard is None or guard.register != consumer.guard.register:
                return False
            if (guard.register in producer.bypassed) != (guard.register in consumer.bypassed):
                return False
            if guard != consumer.guard:
                continue
        if not spelling.forwards(producer, consumer, register):
            return False
        fed = True
    return fed
