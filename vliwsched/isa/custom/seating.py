"""What a declared instruction takes of the machine, and which unit the text gives it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.isa.custom.forms import Matcher
from vliwsched.isa.custom.instructions import filled
from vliwsched.isa.custom.model import InstructionSet
from vliwsched.isa.custom.spellings import Spelling
from vliwsched.isa.custom.units import Place, Route, Seat
from vliwsched.machine.model import Demand, Machine
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.scheduling.problem import Table


class Needs(NamedTuple):
    """What one instruction takes, in any of its spellings."""

    demand: Demand
    table: Table
    spellings: dict[Seat, Spelling]
    """The one that its text has comes first."""
    routes: tuple[Route, ...]
    sources: tuple[str, ...]
    """The registers that its operands read, once for each operand."""


class Seating:
    """For a machine with a choice of units, with sides or with reservation tables."""

    def __init__(self, isa: InstructionSet, machine: Machine, matcher: Matcher) -> None:
        self._isa, self._machine, self._matcher = isa, machine, matcher
        self.units = matcher.spellings.units
        self._needs: dict[str, Needs] = {}
        self._classes: dict[str, Needs] = {}
        self._fitting: dict[tuple[Demand, ...], str | None] = {}

    def needs(self, op: Op) -> Needs:
        """Return what ``op`` takes."""
        if op.detail is None:
            return self._of_class(op.kind)
        needs = self._needs.get(op.detail.code)
        if needs is None:
            needs = self._needs[op.detail.code] = self._find(op)
        return needs

    def _of_class(self, kind: str) -> Needs:
        """What any operation of a class takes on the first side."""
        if kind not in self._classes:
            units, form = self.units, next(f for f in self._isa.forms if f.kind == kind)
            demand, table = units.besides(form, Place(form.side or units.sides[0], ()))
            seats = [units.seat(unit, form.side or units.sides[0]) for unit in units.choices(form)]
            self._classes[kind] = Needs(units.demand(seats, demand), table, {}, (), ())
        return self._classes[kind]

    def _find(self, op: Op) -> Needs:
        form, spellings, units = op.detail.form, self._matcher.spellings, self.units
        arguments = self._matcher.instance(op).arguments
        found = list(spellings.all(form, arguments))
        found.sort(key=lambda each: not (form.unit and spellings.allows(each, op.detail.unit)))
        first = found[0]
        besides = units.besides(first.form, first.place)
        crossed = [route[:3] for route in first.place.routes]
        usable: dict[Seat, Spelling] = {}
        for each in found:
            alike = [route[:3] for route in each.place.routes] == crossed
            if alike and each.seat[0] and units.besides(each.form, each.place) == besides:
                usable.setdefault(each.seat, each)
        read = (name for name, operand in form.operands.items() if operand.reads)
        sources = tuple([part for name in read for part, _ in arguments[name].parts if part])
        demand = units.demand(usable, besides[0])
        return Needs(demand, besides[1], usable, first.place.routes, sources)

    def demand(self, op: Op) -> Demand:
        """What ``op`` takes in its own cycle."""
        needs = self.needs(op)
        return (
            self.units.alone(needs.demand, needs.routes)
            if needs.routes and op.detail.vague
            else needs.demand
        )

    def stall(self, producer: Op, consumer: Op, register: str, result: str) -> int:
        """How long a cross path keeps ``consumer`` waiting for a result that has just landed.

        What came by a path itself, as a load's data may, is there in time.
        """
        paths, stall = self._isa.paths, 0
        for route in self.needs(consumer).routes if consumer.detail else ():
            stall = max(stall, paths[route.path].stall * (register in route.parts))
        if stall and producer.detail:
            return stall * all(result not in r.parts for r in self.needs(producer).routes)
        return stall

    def broken_rule(self, bundle: Sequence[Op]) -> str | None:
        """Name what keeps some operations from sharing a bundle."""
        demands = tuple(map(self.demand, bundle))
        if demands not in self._fitting:
            self._fitting[demands] = self._overflow(demands)
        if len(bundle) < 2 or self._fitting[demands]:
            return self._fitting[demands]
        needs = [self.needs(op) for op in bundle if not op.detail.vague]
        carried: dict[tuple[str, str], tuple[str, ...]] = {}
        for path, side, parts, _ in (route for each in needs for route in each.routes):
            if (other := carried.setdefault((path, side), parts)) != parts:
                return f"the path {path}{side} carries one register, not {other[0]} and {parts[0]}"
        if most := self._isa.most_reads:
            read = [name for each in needs for name in each.sources]
            for name in read[:-most]:
                if read.count(name) > most:
                    return f"{name} is read {read.count(name)} times, and the machine allows {most}"
        return None

    def _overflow(self, demands: Sequence[Demand]) -> str | None:
        load = Counter[int]()
        for demand in demands:
            load.update(dict(demand))
        for number in sorted(load):
            name, capacity = self.units.resources[number]
            if load[number] > capacity:
                return f"the bundle needs {load[number]} of '{name}', and there are {capacity}"
        return None

    def clash(self, bundle: Sequence[Op]) -> str | None:
        """Name a unit that the text of a bundle gives out too often."""
        seats = Counter(next(iter(self.needs(op).spellings)) for op in bundle if op.detail.exact)
        full = (seat for seat, times in seats.items() if times > self.units.count(seat))
        return next((f"this bundle uses the unit {''.join(seat)} too often" for seat in full), None)

    def spelt(self, bundles: Sequence[Bundle]) -> list[Bundle]:
        """Return the cycles of a text, with a unit for each operation: its own, if that can be."""
        return [[op for op, _ in bundle] for bundle in self.seated(bundles)]

    def seated(self, bundles: Sequence[Bundle]) -> list[list[tuple[Op, Seat | None]]]:
        """As `spelt`, with each operation's unit."""
        held: Counter[tuple[int, Seat]] = Counter()
        made = []
        for cycle, bundle in enumerate(bundles):
            for op in bundle:
                if first := next(iter(self.needs(op).spellings.values()), None):
                    for unit, later in self.units.uses(first.form):
                        held[cycle + later, self.units.seat(unit, first.place.side)] += 1
            seats = self._seats(bundle, {s: n for (at, s), n in held.items() if at == cycle})
            made.append([(self.on(op, seats.get(n)), seats.get(n)) for n, op in enumerate(bundle)])
            held = Counter({key: n for key, n in held.items() if key[0] > cycle})
        return made

    def _seats(self, bundle: Bundle, held: dict[Seat, int]) -> dict[int, Seat]:
        """Match operations with units, by augmenting paths."""
        seats: dict[int, Seat] = {}
        choices = [list(self.needs(op).spellings) for op in bundle]

        def is_free(seat: Seat) -> bool:
            return list(seats.values()).count(seat) + held.get(seat, 0) < self.units.count(seat)

        def place(n: int, tried: set[Seat]) -> bool:
            for seat in sorted(choices[n], key=is_free, reverse=True):
                if seat not in tried:
                    tried.add(seat)
                    rivals = [other for other, own in seats.items() if own == seat]
                    if is_free(seat) or any(place(other, tried) for other in rivals):
                        seats[n] = seat
                        return True
            return False

        for n, op in enumerate(bundle):
            if op.detail.exact and is_free(choices[n][0]):
                seats[n] = choices[n][0]
        for n in range(len(bundle)):
            placed = n in seats or not choices[n] or place(n, set())
            assert placed, "a bundle that fits the machine has a unit for each operation"
        return seats

    def on(self, op: Op, seat: Seat | None) -> Op:
        """Return ``op`` with the text that it has on one of its units."""
        detail = op.detail
        if seat is None or not detail.form.unit:
            return op
        form, names, _, _, word = self.needs(op).spellings[seat]
        if detail.exact and word == detail.unit:
            return op
        code: str = detail.code
        texts = {own: code[slice(*detail.spans[o])] for own, o in names if o in detail.spans}
        case = str.upper if op.opcode.upper() in code[detail.start :].split(".")[0] else str.lower
        texts[form.unit] = case(word)
        gap = "\t" if "\t" in code[detail.start :] else " "
        if form.is_same(detail.form) and not form.alias and all(a == b for a, b in names):
            start, end = detail.spans[form.unit]
            parts = code[:start].rstrip(), texts[form.unit], code[end:].lstrip()
            return self._respelt(op, gap.join(parts).rstrip())
        text = filled(form.key, texts, self._isa.registers, case)
        return self._respelt(op, code[: detail.start] + text.replace(" ", gap, 2))

    def _respelt(self, op: Op, text: str) -> Op:
        """The writer may yet count idle cycles in it, and so needs to know where those stand."""
        if not op.detail.form.idle or not (made := self._matcher.parse(text)):
            return op.but(text=text)
        return op.but(text=text, detail=made.detail._replace(order=op.detail.order))
