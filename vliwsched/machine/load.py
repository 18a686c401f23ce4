"""Find and load a machine: a built-in name, a `.toml` file or a `.mm` file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from vliwsched.machine.description import FORMAT, build_machine, check_outline
from vliwsched.machine.dialects import DEFAULT_MACHINE
from vliwsched.machine.inheritance import respelt
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table, as_tables, toml_text
from vliwsched.support.classes import replace
from vliwsched.support.errors import InputError, suggest
from vliwsched.support.files import read_text

MAX_EXTENDS = 16
GIVEN = "<machine>"
"""The name of a machine that is given as tables."""


def builtin_folder() -> str:
    """Return the folder of the built-in machines: in the package, or beside it in a checkout."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    inside = os.path.join(package, "targets")
    return inside if os.path.isdir(inside) else os.path.join(os.path.dirname(package), "targets")


def builtin_names() -> list[str]:
    """Return the names of the built-in machines."""
    names = os.listdir(builtin_folder())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def find_machine(target: str, folder: str = "") -> str | None:
    """Return the file that ``target`` names; a relative path starts at ``folder``."""
    if target.lower() in builtin_names():
        return os.path.join(builtin_folder(), target.lower() + ".toml")
    path = os.path.join(folder, target)
    return path if os.path.exists(path) else None


def load_machine(
    target: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Machine:
    """Load a machine by its name, its file, or the tables that such a file would hold.

    ``overrides`` sets keys by dotted name, as a file that extends it would.
    """
    data: Mapping[str, Any] | None
    if isinstance(target, Mapping):
        tables, target = as_tables(target, GIVEN), GIVEN
        machine, data = _build(Table(tables, target, ""), target, 0)
        machine = replace(machine, text=toml_text(tables))
    else:
        target = os.fspath(target)
        path = find_machine(target)
        if path is None:
            raise InputError(not_found(target), target)
        machine, data = _load(path, 0)
        if path == target:
            machine = replace(machine, name=target)
    if not overrides:
        return machine
    changes: dict[str, Any] = {}
    for dotted, value in overrides.items():
        for key in reversed(dotted.split(".")):
            value = {key: value}
        changes = _merged(changes, value)
    base = _extensible(machine, data)
    root = Table(_merged(base, respelt(base, changes)), target, "")
    check_outline(root)
    changed = build_machine(root, machine.name, machine)
    return replace(changed, path=machine.path, text=machine.text)


def flat_description(target: str) -> str:
    """Return a machine file that means ``target`` and extends nothing."""
    machine, data = _load(find_machine(target) or target, 0)
    stands_alone = data is not None and "extends" not in data
    if stands_alone or (data is None and len(machine.clusters) > 1):
        return machine.text
    tables = {key: value for key, value in _extensible(machine, data).items() if key != "extends"}
    return toml_text({"format": FORMAT, **tables})


def not_found(target: str) -> str:
    """Say that ``target`` names no machine, with a hint."""
    names = builtin_names()
    if target.lower().endswith((".toml", ".mm")) or os.sep in target:
        return f"there is no machine file '{target}'"
    hint = suggest(target, names) or f"; the built-in ones are {', '.join(names)}"
    return f"unknown machine '{target}'{hint}"


def _load(path: str, depth: int) -> tuple[Machine, Mapping[str, Any] | None]:
    """Return a machine and, unless it is a `.mm` file, its tables with `extends` merged in."""
    text = read_text(path)
    name = os.path.splitext(os.path.basename(path))[0]
    if path.lower().endswith(".mm"):
        return replace(_load_mm(text, path), name=name, path=path, text=text), None
    return _build(Table.parse(text, path), name, depth)


def _build(root: Table, name: str, depth: int) -> tuple[Machine, Mapping[str, Any]]:
    check_outline(root)
    base = None
    if "extends" in root:
        parent = find_machine(root.string("extends"), os.path.dirname(root.path))
        if parent is None:
            raise root.error("extends", not_found(root.string("extends")))
        if depth == MAX_EXTENDS:
            cause = f"'extends' goes round in a circle, or more than {MAX_EXTENDS} files deep"
            raise root.error("extends", cause)
        base, data = _load(parent, depth + 1)
        inherited = {**_extensible(base, data), "description": ""}
        root = replace(root, data=_merged(inherited, respelt(inherited, root.data)))
    return build_machine(root, name, base), root.data


def _load_mm(text: str, path: str) -> Machine:
    from vliwsched.machine.mm import build_mm, read_settings

    defaults = os.path.join(builtin_folder(), "defaults.mm")
    settings = read_settings(text, path)
    return build_mm(
        settings, read_settings(read_text(defaults), defaults), load_machine(DEFAULT_MACHINE)
    )


def _extensible(machine: Machine, data: Mapping[str, Any] | None) -> Mapping[str, Any]:
    """Return a machine's tables; for a `.mm` file, the tables that mean the same.

    A limit that does not bind is left out, so that it does not hold back a wider extension.
    """
    if data is not None:
        return data
    first = machine.clusters[0]
    if len(machine.clusters) > 1:
        raise InputError("a .mm file with several clusters cannot be extended", machine.path)
    ports = {port: n for port, n in machine.shared_units.items() if 0 < n < first.units["LSU"]}
    classes = {
        kind: {
            "unit": [unit for unit in op_class.units if unit in first.units or unit in ports],
            "latency": op_class.latency,
            "latency_to": {to: n for (of, to), n in first.overrides.items() if of == kind},
        }
        for kind, op_class in first.classes.items()
    }
    tables = {
        "dialect": machine.dialect,
        "issue_width": first.issue_width,
        "units": dict(first.units),
        "shared_units": ports,
        "registers": dict(machine.registers),
        "classes": classes,
    }
    if first.syllables != max(2, first.issue_width):
        tables["syllables"] = first.syllables
    return tables


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        old = merged.get(key)
        both = isinstance(old, dict) and isinstance(value, dict)
        merged[key] = _merged(merged[key], value) if both else value
    return merged
