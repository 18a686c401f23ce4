"""A schedule as the page draws it: a row for each cycle, a column for each unit or slot."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from vliwsched.isa.dialect import Dialect
from vliwsched.isa.slots import seat
from vliwsched.machine.model import Machine
from vliwsched.program.model import Bundle
from vliwsched.report.pairs import issue_cycles
from vliwsched.report.results import Record
from vliwsched.support.positions import input_line

_Column = tuple[int, int, str, int]
"""A cluster, the unit's rank and name, and which instance."""


def grid(bundles: Sequence[Bundle], dialect: Dialect, placed: bool = True) -> Record:
    """Return the rows, the columns' names, and each operation as [text, cycle, column, line].

    Operations keep the order of ``bundles``. Unless they are ``placed``, a row is just a list.
    """
    ops = [op for bundle in bundles for op in bundle]
    cycles = issue_cycles(bundles)
    rows: list[list[int]] = [[] for _ in bundles]
    for index, cycle in enumerate(cycles):
        rows[cycle].append(index)
    places: dict[int, _Column] = {i: (0, 0, "", n) for row in rows for n, i in enumerate(row)}
    if placed:
        issued = [[ops[i].but(delay=0) if ops[i].delay else ops[i] for i in row] for row in rows]
        for row, seated in zip(rows, dialect.with_units(issued), strict=True):
            own = _columns([op for op, _ in seated], [unit for _, unit in seated], dialect.machine)
            for index, (op, _), column in zip(row, seated, own, strict=True):
                ops[index], places[index] = op, column
    columns = sorted(set(places.values()))
    number = {column: n for n, column in enumerate(columns)}
    prefix = "c{} " * (len(dialect.machine.clusters) > 1)
    return {
        "rows": len(bundles),
        "columns": [prefix.format(cluster) + name for cluster, _, name, _ in columns] * placed,
        "ops": [
            [dialect.caption(op), cycles[i], number[places[i]], input_line(op.line)]
            for i, op in enumerate(ops)
        ],
    }


def _columns(bundle: Bundle, named: list[str], machine: Machine) -> list[_Column]:
    """Give each operation of a cycle the unit that its text names, or a slot, or its class's."""
    classes = [machine.clusters[op.cluster].classes[op.kind] for op in bundle]
    slotted = [i for i, op_class in enumerate(classes) if op_class.slots and bundle[i].words]
    seated = seat([bundle[i] for i in slotted], machine) or {}
    slots = {slotted[i]: slot for slot, i in seated.items()}
    units = list(machine.units)
    used: Counter[tuple[int, int, str]] = Counter()
    columns = []
    for i, (op, op_class) in enumerate(zip(bundle, classes, strict=True)):
        name = named[i] or next(iter(op_class.units), "")
        rank = next((n for n, unit in enumerate(units) if name.startswith(unit)), len(units))
        group = (op.cluster, rank, name)
        if i in slots:
            group = (op.cluster, slots[i] - machine.issue_width, f"slot {slots[i]}")
        columns.append((*group, used[group]))
        used[group] += 1
    return columns
