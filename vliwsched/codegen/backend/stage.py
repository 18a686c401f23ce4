"""Write staged operations, with the moves around them.

Scratch registers are taken in turn, so that neighbouring operations need not wait for each other.
A value is looked for where it last was. For a pair of general registers, that lets the allocator
remove the copies; in another file, a result that the next operation finds there is not moved.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence

from vliwsched.codegen.backend.code import Code, Immediate, Op, Source, Step
from vliwsched.codegen.target.registers import STACK, Registers
from vliwsched.codegen.target.staging import Bank, Staging, move_arguments
from vliwsched.codegen.words.node import Access
from vliwsched.isa.forms import Argument
from vliwsched.program.operation import AliasInfo

_WORD = Access(4, False, AliasInfo())


class Stager:
    """Serves one function. Operands and results are lists of virtual registers."""

    def __init__(self, code: Code, registers: Registers, big_endian: bool) -> None:
        self.code, self.big_endian = code, big_endian
        self._numbers = {name: n for n, name in registers.names.items()}
        self._contents: dict[str, tuple[Hashable, Argument]] = {}
        """For each part of a register, the value that was last put in which place around it."""
        self._last_use: Counter[str] = Counter()
        self._clock = 0
        self._exits: list[tuple[list[int], list[Op]]] = []
        """Each result, and the operations that take it out."""

    def forget(self) -> None:
        """A block starts, or a call has destroyed the scratch registers."""
        self._contents = {}

    def write(
        self, staging: Staging, words: Sequence[int], result: list[int], dying: bool
    ) -> list[Op]:
        """Return the operations. With ``dying``, nothing else reads the first operand."""
        ops: list[Op] = []
        op = Op("staged", [], [], step=(step := Step(staging.does, {})))
        places: list[Argument | None] = []
        for name, count, bank in staging.operands[:-1]:
            value, words = tuple(words[:count]), words[count:]
            place = self._place(bank, value, places) if bank.places else None
            step.arguments[name] = place or len(op.sources)
            op.sources += self._general(place) if place else value
            ops += self._move_in(bank, place, value) if place else []
            places.append(place)
        name, _, bank = staging.operands[-1]
        if not bank.places:
            op.writes, step.arguments[name] = result, -1
            return [*ops, op]
        place = places[staging.tied or 0] if dying or staging.tied is not None else None
        place = place if place in bank.places and place else self._place(bank, None, [])
        op.writes, step.arguments[name] = self._general(place), place
        self._note(place, tuple(result))
        self._exits.append((result, self._move_out(bank, place, result)))
        return [*ops, op, *self._exits[-1][1]]

    def finish(self) -> None:
        """Remove the moves of results that are only read where they are."""
        read = {register for op in self.code.ops() for register in op.reads} if self._exits else ()
        idle = {
            op for result, ops in self._exits if not any(r in read for r in result) for op in ops
        }
        for section in self.code.sections if idle else ():
            section.ops = [op for op in section.ops if op not in idle]

    def _holds(self, place: Argument, value: Hashable) -> bool:
        return all(self._contents.get(part) == (value, place) for part, _ in place.parts)

    def _place(self, bank: Bank, value: Hashable, taken: list[Argument | None]) -> Argument:
        busy = {part for place in taken if place for part, _ in place.parts}
        free = (place for place in bank.places if busy.isdisjoint(dict(place.parts)))
        holding = next((place for place in bank.places if self._holds(place, value)), None)
        return holding or min(
            free, key=lambda place: max(self._last_use[p] for p, _ in place.parts)
        )

    def _note(self, place: Argument, value: Hashable) -> None:
        self._clock += 1
        for part, _ in place.parts:
            self._contents[part], self._last_use[part] = (value, place), self._clock

    def _general(self, place: Argument) -> list[int]:
        return [self._numbers[part] for part, _ in place.parts if part in self._numbers]

    def _move_in(self, bank: Bank, place: Argument, value: tuple[int, ...]) -> list[Op]:
        is_there = self._holds(place, value)
        self._note(place, value)
        if not bank.route:
            return [
                Op("mov", [to], [word])
                for to, word in zip(self._general(place), value, strict=True)
            ]
        if is_there:
            return []
        if "mem" in bank.route[0]:
            cells, transfer = self._through_memory(bank.route[0], place, len(value))
            stores = zip(cells, value, strict=True)
            return [*(Op("store", [], [*cell, word], _WORD) for cell, word in stores), *transfer]
        arguments = _named(place, x=0, y=len(value) - 1)
        return [Op("staged", [], list(value), step=Step(does, arguments)) for does in bank.route]

    def _move_out(self, bank: Bank, place: Argument, value: list[int]) -> list[Op]:
        if not bank.route:
            return [
                Op("mov", [to], [word])
                for to, word in zip(value, self._general(place), strict=True)
            ]
        if "mem" in bank.route[0]:
            cells, transfer = self._through_memory(bank.route[0], place, len(value))
            loads = zip(cells, value, strict=True)
            return [*transfer, *(Op("load", [word], cell, _WORD) for cell, word in loads)]
        arguments = _named(place, x=-1, y=-1)
        steps = zip(value, bank.route, strict=True)
        return [Op("staged", [word], [], step=Step(does, arguments)) for word, does in steps]

    def _through_memory(
        self, does: str, place: Argument, count: int
    ) -> tuple[list[list[Source]], list[Op]]:
        """Return the base and offset of each word in a new slot, and the access of the whole."""
        slot, address = len(self.code.slots), self.code.new_register()
        self.code.slots.append((4 * count, 4 * count))
        cells: list[list[Source]] = [[STACK, Immediate(4 * n, "", slot)] for n in range(count)]
        return cells[::-1] if self.big_endian else cells, [
            Op("add", [address], list(cells[0])),
            Op("staged", [], [address], step=Step(does, _named(place, z=0))),
        ]


def _named(place: Argument, **indices: int) -> dict[str, Argument | int]:
    return {**move_arguments(place), **indices}
