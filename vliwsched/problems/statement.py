"""Check a problem in the documented format, and number it for the solver."""

from __future__ import annotations

import heapq
import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from vliwsched.scheduling.cyclic import Arc
from vliwsched.scheduling.problem import Problem, Table
from vliwsched.support.errors import suggest

FORMAT = 1
MAX_OPERATIONS = 100_000
MAX_UNIT_TYPES = 1_000
MAX_INSTANCES = 10**9
MAX_DATE = 10**14  # of a release date, a deadline, and all delays together
MAX_DISTANCE = 10**6
MAX_TABLE_CYCLE = 10_000
MAX_CHOICES = 1_000

CYCLE = "the dependences form a cycle: "
OBJECTIVES = ("makespan", "lateness", "feasibility", "interval")
_PROBLEM_KEYS = frozenset(
    ("format", "name", "units", "issue_width", "objective", "ops", "deps", "expect")
)
_OPERATION_KEYS = frozenset(("id", "unit", "choices", "release", "deadline"))
_DEPENDENCE_KEYS = frozenset(("from", "to", "delay", "distance"))

Place = tuple[str | int, ...]


class StatementError(Exception):
    """A fault at `place`, a path of keys and indices; in its last key, if `in_key`."""

    def __init__(self, cause: str, place: Place, in_key: bool = False) -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place
        self.in_key = in_key


@dataclass(slots=True)
class Statement:
    """A checked problem.

    Attributes:
        index: Each operation's number in `problem`, by its id, in the user's order.
        due: The due dates, for the objective ``lateness``.
        narrow: Whether the issue width is below the sum of the units in use.
        carried: The arcs between iterations, for the objective ``interval``.
    """

    name: str | None
    objective: str
    problem: Problem
    index: dict[Hashable, int]
    due: list[int | None]
    narrow: bool
    carried: list[Arc]


def check(data: Any, any_ids: bool = False) -> Statement:
    """Return the statement of decoded JSON. Ids are strings or integers, unless `any_ids`."""
    _check_header(data)
    units = _units(data)
    width = _integer(data, "issue_width", (), 1, MAX_INSTANCES)
    ops = _array(data, "ops")
    position = _check_operations(ops, units, any_ids)
    objective = data.get("objective") or "makespan"
    arcs = _arcs(_array(data, "deps"), position, any_ids, objective)
    order = _topological_order(list(position), arcs, objective == "interval")
    number = {old: new for new, old in enumerate(order)}
    ops = [ops[old] for old in order]

    used = {unit: k for k, unit in enumerate(dict.fromkeys(u for op in ops for u in _names(op)))}
    slot = () if width is None else ((len(used), 1),)
    demand = {unit: ((resource, 1), *slot) for unit, resource in used.items()} | {None: slot}
    capacity = [units[unit] for unit in used]
    narrow = width is not None and width < sum(capacity)

    dates = [op.get("deadline") for op in ops]
    dated = any(date is not None for date in dates)
    if objective == "lateness" and not dated:
        raise StatementError("'lateness' needs an operation with a deadline", ("objective",))
    problem = Problem(
        capacity if width is None else [*capacity, width],
        [demand[op.get("unit")] for op in ops],
        [(number[i], number[j], lag) for i, j, lag, distance in arcs if not distance],
        [op.get("release") or 0 for op in ops],
        dates if dated and objective != "lateness" else None,
        choices={i: _tables(op, used) for i, op in enumerate(ops) if op.get("unit") is None},
    )
    carried = [(number[i], number[j], lag, distance) for i, j, lag, distance in arcs if distance]
    index = {name: number[old] for name, old in position.items()}
    return Statement(data.get("name"), objective, problem, index, dates, narrow, carried)


def _names(op: dict[str, Any]) -> list[Any]:
    """Return the units that an operation may take."""
    if op.get("unit") is not None:
        return [op["unit"]]
    return [unit for table in op["choices"] for unit in table]


def _tables(op: dict[str, Any], used: dict[Any, int]) -> tuple[Table, ...]:
    return tuple(
        tuple((used[unit], int(cycle), 1) for unit, cycles in table.items() for cycle in cycles)
        for table in op["choices"]
    )


def _check_header(data: Any) -> None:
    if isinstance(data, dict) and (_integer(data, "format", (), 1, MAX_DATE) or 0) > FORMAT:
        cause = f"format {data['format']} is newer than this version of vliwsched reads ({FORMAT})"
        raise StatementError(cause, ("format",))
    _check_object(data, "a problem", (), _PROBLEM_KEYS, ("units", "ops"))
    if not isinstance(data.get("name"), str | None):
        raise StatementError(f"'name' must be a string, not {_show(data['name'])}", ("name",))
    objective = data.get("objective")
    if objective is not None and objective not in OBJECTIVES:
        cause = f"the objective must be one of {', '.join(OBJECTIVES)}, not {_show(objective)}"
        raise StatementError(cause + _hint(objective, OBJECTIVES), ("objective",))


def _units(data: dict[str, Any]) -> dict[str, int]:
    units = data["units"]
    if not isinstance(units, dict):
        cause = f"'units' must map each unit's name to its number, not be {_show(units)}"
        raise StatementError(cause, ("units",))
    if len(units) > MAX_UNIT_TYPES:
        raise StatementError(f"more than {MAX_UNIT_TYPES} types of unit", ("units",))
    for name in units:
        if _integer(units, name, ("units",), 0, MAX_INSTANCES) is None:
            raise StatementError(f"{_show(name)} must be an integer, not null", ("units", name))
    return units


def _check_operations(ops: list[Any], units: dict[str, int], any_ids: bool) -> dict[Hashable, int]:
    """Return each id's position."""
    if len(ops) > MAX_OPERATIONS:
        raise StatementError(f"more than {MAX_OPERATIONS} operations", ("ops", MAX_OPERATIONS))
    position: dict[Hashable, int] = {}
    for at, op in enumerate(ops):
        place = ("ops", at)
        _check_object(op, "an operation", place, _OPERATION_KEYS, ("id",))
        name = op["id"] if any_ids else _id(op, "id", place)
        if position.setdefault(name, at) != at:
            raise StatementError(f"two operations have the id {_show(name)}", (*place, "id"))
        if (unit := op.get("unit")) is None:
            _check_choices(op, units, place)
        else:
            _check_unit(unit, units, (*place, "unit"), in_key=False)
            if not units[unit]:
                raise StatementError(f"the unit {_show(unit)} has no instance", (*place, "unit"))
        _integer(op, "release", place, 0, MAX_DATE)
        _integer(op, "deadline", place, -MAX_DATE, MAX_DATE)
    return position


def _check_unit(unit: Any, units: dict[str, int], place: Place, in_key: bool) -> None:
    if not isinstance(unit, Hashable) or unit not in units:
        cause = f"the unit {_show(unit)} is not among 'units'{_hint(unit, list(units))}"
        raise StatementError(cause, place, in_key)


def _check_choices(op: dict[str, Any], units: dict[str, int], place: Place) -> None:
    choices = op.get("choices")
    if choices is None:
        raise StatementError("an operation needs 'unit' or 'choices'", place)
    place = (*place, "choices")
    if not isinstance(choices, list):
        raise StatementError(f"'choices' must be an array of tables, not {_show(choices)}", place)
    if not 1 <= len(choices) <= MAX_CHOICES:
        raise StatementError(f"'choices' must have from 1 to {MAX_CHOICES} tables", place)
    for number, table in enumerate(choices):
        if not isinstance(table, dict):
            cause = f"a table must map each unit to its cycles, not be {_show(table)}"
            raise StatementError(cause, (*place, number))
        for unit, cycles in table.items():
            here = (*place, number, unit)
            _check_unit(unit, units, here, in_key=True)
            if not isinstance(cycles, list):
                cause = f"the cycles of {_show(unit)} must be an array, not {_show(cycles)}"
                raise StatementError(cause, here)
            for at, cycle in enumerate(map(_whole, cycles)):
                if type(cycle) is not int or not 0 <= cycle <= MAX_TABLE_CYCLE:
                    need = f"an integer from 0 to {MAX_TABLE_CYCLE}"
                    raise StatementError(f"a cycle must be {need}, not {_show(cycle)}", (*here, at))


def _arcs(
    deps: list[Any], position: dict[Hashable, int], any_ids: bool, objective: str
) -> list[Arc]:
    arcs = []
    total = 0
    for at, dep in enumerate(deps):
        place = ("deps", at)
        _check_object(dep, "a dependence", place, _DEPENDENCE_KEYS, ("from", "to"))
        ends = []
        for key in ("from", "to"):
            name = dep[key] if any_ids else _id(dep, key, place)
            if name not in position:
                cause = f"no operation has the id {_show(name)}{_hint(name, list(position))}"
                raise StatementError(cause, (*place, key))
            ends.append(position[name])
        delay = _integer(dep, "delay", place, -1, MAX_DATE) or 0
        total += max(delay, 0)
        if total > MAX_DATE:
            raise StatementError(f"the delays add up to more than {MAX_DATE}", (*place, "delay"))
        distance = _integer(dep, "distance", place, 0, MAX_DISTANCE) or 0
        if distance and objective != "interval":
            cause = f"a distance needs the objective 'interval', not {_show(objective)}"
            raise StatementError(cause, (*place, "distance"))
        arcs.append((ends[0], ends[1], delay + 1, distance))
    return arcs


def _topological_order(names: list[Hashable], arcs: list[Arc], loop: bool) -> list[int]:
    """Return the positions in the topological order nearest to the user's."""
    after: list[list[int]] = [[] for _ in names]
    waiting = [0] * len(names)
    for i, j, _, distance in arcs:
        if not distance:
            after[i].append(j)
            waiting[j] += 1
    free = [i for i, count in enumerate(waiting) if not count]
    order = []
    while free:
        order.append(heapq.heappop(free))
        for j in after[order[-1]]:
            waiting[j] -= 1
            if not waiting[j]:
                heapq.heappush(free, j)
    if len(order) < len(names):
        raise _cycle_error(names, arcs, waiting, loop)
    return order


def _cycle_error(
    names: list[Hashable], arcs: list[Arc], waiting: list[int], loop: bool
) -> StatementError:
    """Walk back among the operations left over, and blame the last-written arc of the cycle met."""
    entry = {j: at for at, (i, j, _, distance) in enumerate(arcs) if waiting[i] and not distance}
    seen: dict[int, int] = {}
    j = min(entry)
    while j not in seen:
        seen[j] = len(seen)
        j = arcs[entry[j]][0]
    cycle = [entry[k] for k in reversed(list(seen)[seen[j] :])]
    after_last = cycle.index(max(cycle)) + 1
    shown = [_show(names[arcs[at][0]]) for at in cycle[after_last:] + cycle[:after_last]]
    if len(shown) > 10:
        shown[5:-4] = [f"({len(shown) - 9} more)"]
    cause = CYCLE + " -> ".join([*shown, shown[0]])
    cause += "; in a loop, one of them needs a distance" * loop
    return StatementError(cause, ("deps", max(cycle)))


def _check_object(
    value: Any, what: str, place: Place, known: frozenset[str], required: tuple[str, ...]
) -> None:
    if not isinstance(value, dict):
        raise StatementError(f"{what} must be an object, not {_show(value)}", place)
    if not known.issuperset(value):
        key = next(key for key in value if key not in known)
        hint = suggest(key, known) or f"; its keys are {', '.join(sorted(known))}"
        raise StatementError(
            f"unknown key {_show(key)} in {what}{hint}", (*place, key), in_key=True
        )
    for key in required:
        if value.get(key) is None:
            raise StatementError(f"{what} needs '{key}'", place)


def _array(data: dict[str, Any], key: str) -> list[Any]:
    value = data.get(key)
    if not isinstance(value, list | None):
        raise StatementError(f"'{key}' must be an array, not {_show(value)}", (key,))
    return value or []


def _id(owner: dict[str, Any], key: str, place: Place) -> str:
    """Ids become keys of a JSON object in the answer, so 1 and "1" are the same."""
    value = _whole(owner[key])
    if type(value) not in (str, int):
        cause = f"'{key}' must be a string or an integer, not {_show(value)}"
        raise StatementError(cause, (*place, key))
    return str(value)


def _integer(owner: dict[str, Any], key: str, place: Place, least: int, most: int) -> int | None:
    """Check a number, and leave it in `owner` as an `int`."""
    if owner.get(key) is None:
        return None
    value = _whole(owner[key])
    if type(value) is int and least <= value <= most:
        owner[key] = value
        return value
    if type(value) is not int:
        need = "an integer"
    else:
        need = f"at least {least}" if value < least else f"at most {most}"
    raise StatementError(f"{_show(key)} must be {need}, not {_show(owner[key])}", (*place, key))


def _whole(value: Any) -> Any:
    """JSON has one type of number: ``2.0`` and ``1e3`` are integers."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _hint(word: Any, choices: Sequence[Any]) -> str:
    if not isinstance(word, str) or len(word) > 100:
        return ""
    return suggest(word, [c for c in choices if isinstance(c, str) and c.isprintable()])


def _show(value: Any) -> str:
    """Quote a value briefly, on one line."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "an array"
    text = json.dumps(value) if isinstance(value, bool | None) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
