"""The machines of a sweep, and what each costs."""

from __future__ import annotations

import itertools
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.support.errors import InputError, suggest

MAX_MACHINES = 10_000
"""In one sweep. A cap that bounds the work."""
PER_CLUSTER = "issue_per_cluster"
"""No key of a machine file: it sets a cluster's width, and the issue width to that of all."""


class Variant(NamedTuple):
    """A machine, with the settings that made it."""

    settings: Mapping[str, int]
    machine: Machine

    def __str__(self) -> str:
        return spell(self.settings)


def spell(settings: Mapping[str, int]) -> str:
    """Return settings as the command line has them."""
    return ", ".join(f"{key}={value}" for key, value in settings.items())


def dotted_key(key: str, machine: Machine) -> str:
    """Return the machine file's key for a short name."""
    plain = "issue_width", "syllables", "clusters", "cluster_width", PER_CLUSTER
    names = {name: name for name in plain} | dict.fromkeys(("width", "issue"), "issue_width")
    for kind in machine.classes:
        for name in kind, f"{kind}.latency", f"{kind}_latency", f"latency.{kind}":
            names[name] = f"classes.{kind}.latency"
    names |= {unit: f"units.{unit}" for unit in machine.clusters[0].units}
    names |= {unit: f"shared_units.{unit}" for unit in machine.shared_units}
    for name, dotted in reversed(names.items()):  # units first: "ALU" is also a class
        if name.lower() == key.lower().replace("-", "_"):
            return dotted
    if "." not in key:
        raise InputError(
            f"cannot vary '{key}': there is no such key{suggest(key, names)}", machine.name
        )
    return key


def variants(
    given: str | os.PathLike[str] | Mapping[str, Any],
    base: Machine,
    vary: Mapping[str, Iterable[int]],
) -> list[Variant]:
    """Build every machine before any work starts, so that a wrong value costs nothing."""
    target = base.name if isinstance(given, Mapping) else os.fspath(given)
    values = {key: list(dict.fromkeys(given)) for key, given in vary.items()}
    count = math.prod(map(len, values.values()))
    if not 1 <= count <= MAX_MACHINES:
        raise InputError(f"a sweep must have 1 to {MAX_MACHINES} machines, not {count}", target)
    keys, owners = [dotted_key(key, base) for key in values], dict[str, str]()
    for key, dotted in zip(values, keys, strict=True):
        for each in ("issue_width", "cluster_width") if dotted == PER_CLUSTER else (dotted,):
            if (first := owners.setdefault(each, key)) != key:
                raise InputError(f"'{first}' and '{key}' vary the same key", target)
    found = []
    for combination in itertools.product(*values.values()):
        settings = dict(zip(values, combination, strict=True))
        changes = dict(zip(keys, combination, strict=True))
        if (width := changes.pop(PER_CLUSTER, None)) is not None:
            changes["issue_width"] = width * changes.get("clusters", len(base.clusters))
            changes["cluster_width"] = width
        try:
            found.append(Variant(settings, load_machine(given, changes)))
        except InputError as error:
            raise InputError(f"with {spell(settings)}: {error.cause}", target) from None
    return found


def parts(machine: Machine) -> dict[str, int]:
    """Count what can have a cost, over all clusters or sides, by its dotted key."""
    sides = len(machine.syntax.get("syntax", {}).get("sides", ())) or 1
    found = Counter({"issue_width": machine.issue_width, "clusters": len(machine.clusters)})
    for cluster in machine.clusters:
        found.update({f"units.{unit}": sides * count for unit, count in cluster.units.items()})
        found.update({f"registers.{file}": count for file, count in machine.registers.items()})
    return found | Counter({f"shared_units.{u}": n for u, n in machine.shared_units.items()})


def prices(cost: Mapping[str, float], machine: Machine) -> dict[str, float]:
    """Check the user's costs, and return them by dotted key."""
    known, found = parts(machine), {}
    short = [key.partition("units.")[2] or key for key in known]
    for key, value in cost.items():
        try:
            dotted = dotted_key(key, machine)
        except InputError:
            dotted = ""
        if dotted not in known:
            hint = suggest(key, short) or f"; there are {', '.join(short)}"
            raise InputError(f"'{key}' is nothing that can have a cost{hint}", machine.name)
        if not 0 <= value < 1e15:
            raise InputError(f"the cost of '{key}' must be a number from 0 up", machine.name)
        found[dotted] = value
    return found


def machine_cost(machine: Machine, given: Mapping[str, float]) -> float:
    """Add up a machine's parts. Unless ``given``, an issue slot or a cluster's unit costs 1."""
    total = sum(
        count * given.get(key, key == "issue_width" or key.startswith("units."))
        for key, count in parts(machine).items()
    )
    return float(f"{total:.12g}")  # so that equal machines tie, whatever the order of the sum
