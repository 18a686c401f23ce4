"""Choices of units, sides and paths, as resources.

Which unit an instruction takes is no more than its spelling. It demands one of each set of units
that holds all that could do it, in whatever form. By Hall's theorem a bundle has a unit for each
instruction exactly when no such set overflows, so the schedulers need not choose.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from vliwsched.isa.custom.model import DeclaredForm, InstructionSet
from vliwsched.isa.forms import Argument
from vliwsched.machine.model import Demand, Machine, Resource
from vliwsched.program.operation import Op
from vliwsched.scheduling.problem import Table

MAX_SETS = 256
"""Of units. It bounds the work of the schedulers; two sides of three alike units have 32."""

Seat = tuple[str, str]
"""A unit and its side. A shared unit, or one of a machine without sides, has none."""


class Route(NamedTuple):
    """An operand on a path."""

    path: str
    side: str
    """Whose path it takes."""
    parts: tuple[str, ...]
    operand: str


class Place(NamedTuple):
    """A side on which an instruction can run in one form."""

    side: str
    routes: tuple[Route, ...]


class Units:
    """The resources of a declared machine."""

    def __init__(self, isa: InstructionSet, machine: Machine) -> None:
        self._isa, self._machine = isa, machine
        self.sides = list(dict.fromkeys(isa.sides.values())) or [""]
        self.resources: list[Resource] = []
        self._numbers: dict[object, int] = {}
        for seats in self._sets():
            name = " or ".join(unit + side for unit, side in sorted(seats))
            self._add(seats, name, sum(machine.units[unit] for unit, _ in seats))
        self._seat_sets = [key for key in self._numbers if isinstance(key, frozenset)]
        self._holders: dict[frozenset[Seat], list[int]] = {}
        for name, path in isa.paths.items():
            for side in self.sides:
                self._add((name, side), name + side, path.readers)
        self._first = len(machine.units)
        """In `Machine.resources`: the first that is no unit."""
        self._offset = len(self.resources) - self._first
        self.resources += machine.resources[self._first :]

    def _add(self, key: object, name: str, capacity: int) -> None:
        self._numbers[key] = len(self.resources)
        self.resources.append(Resource(name, capacity))

    def seat(self, unit: str, side: str) -> Seat:
        """Return a unit as an instruction of some side sees it."""
        return unit, "" if unit in self._machine.shared_units else side

    def count(self, seat: Seat) -> int:
        """How many instructions a unit takes in a cycle."""
        return self._machine.units[seat[0]]

    def choices(self, form: DeclaredForm) -> tuple[str, ...]:
        """The units of which a form takes one."""
        op_class = self._machine.classes[form.kind]
        return op_class.choice or op_class.units[:1]

    def places(self, form: DeclaredForm, arguments: Mapping[str, Argument]) -> list[Place]:
        """Return the sides on which a form reaches its registers."""
        if not self._isa.sides:
            return [Place("", ())]
        places, sides, paths = [], self._isa.sides, self._isa.paths
        for side in (form.side,) if form.side else self.sides:
            routes = []
            for name, operand in form.operands.items():
                parts = tuple([part for part, _ in arguments[name].parts])
                own = sides.get(parts[0]) if parts else None
                if own and operand.path and not paths[operand.path].cross:
                    routes.append(Route(operand.path, own, parts, name))
                elif own and own != side:
                    if not operand.path or any(operand.path == r.path for r in routes):
                        break
                    routes.append(Route(operand.path, side, parts, name))
            else:
                places.append(Place(side, tuple(routes)))
        return places

    def uses(self, form: DeclaredForm) -> list[tuple[str, int]]:
        """The units that a form takes besides the one that it chooses, each with its cycle."""
        op_class = self._machine.classes[form.kind]
        others = op_class.units if op_class.choice else tuple(dict.fromkeys(op_class.units))[1:]
        held = [(op_class.units[0], cycle) for cycle in range(1, op_class.busy)]
        return [*((unit, 0) for unit in dict.fromkeys(others)), *op_class.reserves, *held]

    def besides(self, form: DeclaredForm, place: Place) -> tuple[Demand, Table]:
        """What an instruction takes in its own cycle but for the unit that it chooses, and what
        it takes later."""
        machine, side = self._machine, place.side
        cells = Counter(
            (number, cycle)
            for unit, cycle in self.uses(form)
            for number in self._holding({self.seat(unit, side)})
        )
        cells.update((self._numbers[route.path, route.side], 0) for route in place.routes)
        for number, amount in machine.demand(Op("", "", form.kind, words=form.words)):
            if number >= self._first:
                cells[number + self._offset, 0] += amount
        now = [(number, amount) for (number, cycle), amount in cells.items() if not cycle]
        later = [(number, cycle, amount) for (number, cycle), amount in cells.items() if cycle]
        return tuple(sorted(now)), tuple(sorted(later))

    def demand(self, seats: Collection[Seat], besides: Demand) -> Demand:
        """What an instruction takes that needs one of some units."""
        taken = Counter(dict(besides))
        taken.update(self._holding(set(seats)) if seats else ())
        return tuple(sorted(taken.items()))

    def alone(self, demand: Demand, routes: Sequence[Route]) -> Demand:
        """``demand``, of an instruction that shares no path with another."""
        whole = {self._numbers[route.path, route.side] for route in routes}
        return tuple([(k, self.resources[k].capacity if k in whole else n) for k, n in demand])

    def _holding(self, seats: set[Seat]) -> list[int]:
        key = frozenset(seats)
        if key not in self._holders:
            self._holders[key] = [self._numbers[each] for each in self._seat_sets if key <= each]
        return self._holders[key]

    def _sets(self) -> list[frozenset[Seat]]:
        """Return each unit, and the unions of the choices that an instruction can have."""
        machine, forms = self._machine, self._isa.forms
        found = {
            frozenset([self.seat(unit, side)]) for unit in machine.units for side in self.sides
        }
        alike: dict[object, set[frozenset[Seat]]] = {}
        for form in {(f.kind, f.unit, f.side, self._is_free(f)): f for f in forms}.values():
            sides = [form.side] if form.side else self.sides
            each = [frozenset([self.seat(u, side) for u in self.choices(form)]) for side in sides]
            found.update(each, [frozenset().union(*each)] * self._is_free(form))
            for side, seats in zip(sides, each, strict=True) if form.unit else ():
                alike.setdefault((machine.timing_of(form.kind), side), set()).add(seats)
        for choices in alike.values():
            found |= self._closed(choices, overlapping=False)
        found = self._closed(found - {frozenset()}, overlapping=True)
        return sorted(found, key=lambda seats: (len(seats), sorted(seats)))

    def _is_free(self, form: DeclaredForm) -> bool:
        """Whether no operand ties a form to a side."""
        files, sides = self._isa.registers.files, self._isa.sides
        tied = (each for each in form.operands.values() if each.file and not each.path)
        return not any(all(name in sides for name in files[each.file]) for each in tied)

    def _closed(self, sets: set[frozenset[Seat]], overlapping: bool) -> set[frozenset[Seat]]:
        unions = set(sets)
        while grown := {a | b for a in unions for b in sets if a & b or not overlapping} - unions:
            unions |= grown
            if len(unions) > MAX_SETS:
                cause = f"the choices of units make more than {MAX_SETS} combinations"
                raise self._machine.error("classes", cause=cause)
        return unions
