"""Read the sides of a machine, the paths between them, and how its text names a unit."""

from __future__ import annotations

import re
from collections.abc import Mapping

from vliwsched.isa.custom.model import Path, Registers
from vliwsched.isa.custom.registers import named
from vliwsched.machine.description import MAX_COUNT, MAX_LATENCY
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table
from vliwsched.support.errors import suggest

MAX_SIDES = 8


def read_sides(table: Table, registers: Registers) -> dict[str, str]:
    """Return the side of each register and alias that has one."""
    if len(table.data) > MAX_SIDES or len(table.data) == 1:
        raise table.error(None, f"a machine with sides has 2 to {MAX_SIDES} of them")
    sides: dict[str, str] = {}
    for side in table:
        if not re.fullmatch(r"\w+", side, re.ASCII):
            raise table.error(side, f"the side '{side}' must be named by letters or digits")
        parts = [part for name in named(table, side, registers) for part in registers.parts[name]]
        if not parts:
            raise table.error(side, f"the side '{side}' needs registers")
        for part in parts:
            if sides.setdefault(part, side) != side:
                raise table.error(side, f"'{part}' is on side {sides[part]} already")
    for name, own in registers.parts.items():
        found = {sides.get(part) for part in own}
        if len(found) > 1:
            raise table.error(None, f"the parts of '{name}' must lie on one side")
        if own and own[0] in sides:
            sides[name] = sides[own[0]]
    return sides


def read_paths(table: Table, machine: Machine, sides: Mapping[str, str]) -> dict[str, Path]:
    """Return `[syntax.paths]`."""
    paths = {}
    for name in table:
        if not sides:
            raise table.error(name, "a path leads between sides, so [syntax] needs 'sides'")
        if name in machine.units:
            raise table.error(name, f"'{name}' is the name of a unit already")
        entry = table.table(name)
        entry.only(("mark", "cross", "readers", "stall"))
        cross = entry.boolean("cross", True)
        for key in () if cross else ("readers", "stall"):
            if key in entry:
                raise entry.error(key, f"'{key}' has an effect only on a cross path")
        paths[name] = Path(
            read_template(entry, "mark", ("side",)) if "mark" in entry else "",
            cross,
            entry.integer("readers", 1, MAX_COUNT, 1),
            entry.integer("stall", 0, MAX_LATENCY, 0),
        )
    return paths


def read_template(table: Table, key: str, fields: tuple[str, ...]) -> str:
    """Return a text in which some ``{fields}`` may stand."""
    text = table.string(key)
    for field in re.findall(r"\{(\w*)\}", text):
        if field not in fields:
            hint = suggest(field, fields) or f"; there is {' and '.join(fields)}"
            raise table.error(key, f"nothing is known by the name '{{{field}}}' here{hint}")
    if not re.fullmatch(r"(?:[\w.@%$]|\{\w+\})+", text, re.ASCII):
        raise table.error(key, f"'{key}' must be one word, which may have dots")
    return text
