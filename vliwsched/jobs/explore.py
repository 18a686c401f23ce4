"""Sweep a machine's settings: schedule and run one program on every combination."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from vliwsched.asm.reading import Reading
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import Input, Source, choose_dialect, load, open_source, self_contained
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.report.sweep import Point, Sweep
from vliwsched.sim import MAX_CYCLES, require_runnable, simulate
from vliwsched.support.errors import InputError, suggest
from vliwsched.support.options import DEFAULT_LEVEL

MAX_MACHINES = 10_000
"""In one sweep. A cap that bounds the work."""

_EXPANDED = Reading(preprocess=False, is_build=True)

Variant = tuple[Mapping[str, int], Machine]


class _Measured(NamedTuple):
    point: Point
    output: str = ""
    warnings: tuple[str, ...] = ()
    error: InputError | None = None


def explore(
    program: Source,
    target: str | os.PathLike[str] | None,
    vary: Mapping[str, Iterable[int]],
    *,
    level: int = DEFAULT_LEVEL,
    entry: str | None = None,
    max_cycles: int | None = None,
    executor: Executor | None = None,
) -> Sweep:
    """Schedule and run ``program`` on ``target`` with each combination of the values in ``vary``.

    A key of ``vary`` is a dotted key of the machine file, a unit (for its count) or a class (for
    its latency). Each machine is one task for ``executor``, whose workers need no files. A
    machine on which the program fails gets a point with an error; if it fails on all, or if two
    runs disagree, this raises `InputError`.
    """
    source = open_source(program)
    if not isinstance(source.content, str | bytes):
        source = source._replace(content=str(source.content))
    dialect = choose_dialect(source, target)
    require_runnable(dialect, source.name)
    base, source = dialect.machine, self_contained(source, dialect)
    variants = _variants(target or base.name, base, vary)
    task = partial(_measure, source, Options(level), entry, max_cycles or MAX_CYCLES)
    measured = list(executor.map(task, variants) if executor else map(task, variants))
    _require_agreement(measured, source.name)
    warnings = dict.fromkeys(warning for each in measured for warning in each.warnings)
    points = mark_front([each.point for each in measured])
    return Sweep(source.name, base.name, level, tuple(points), tuple(warnings))


def machine_size(machine: Machine) -> int:
    """Return the issue slots plus the units, over all clusters."""
    return machine.issue_width + sum(sum(cluster.units.values()) for cluster in machine.clusters)


def mark_front(points: list[Point]) -> list[Point]:
    """Return the points with `Point.pareto` set."""
    front: dict[int, int] = {}
    fastest = math.inf
    for size, cycles in sorted((p.size, p.cycles) for p in points if p.cycles is not None):
        if cycles < fastest:
            front[size] = fastest = cycles
    return [
        replace(p, pareto=p.cycles is not None and front.get(p.size) == p.cycles) for p in points
    ]


def dotted_key(key: str, machine: Machine) -> str:
    """Return the machine file's key for a short name."""
    names = {name: name for name in ("issue_width", "syllables", "clusters", "cluster_width")}
    names |= dict.fromkeys(("width", "issue"), "issue_width")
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


def _variants(
    given: str | os.PathLike[str] | Mapping[str, Any],
    base: Machine,
    vary: Mapping[str, Iterable[int]],
) -> list[Variant]:
    target = base.name if isinstance(given, Mapping) else os.fspath(given)
    """Build every machine before any work starts, so that a wrong value costs nothing."""
    values = {key: list(dict.fromkeys(given)) for key, given in vary.items()}
    count = math.prod(map(len, values.values()))
    if not 1 <= count <= MAX_MACHINES:
        raise InputError(f"a sweep must have 1 to {MAX_MACHINES} machines, not {count}", target)
    keys: dict[str, str] = {}
    for key in values:
        if (first := keys.setdefault(dotted_key(key, base), key)) != key:
            raise InputError(f"'{first}' and '{key}' vary the same key", target)
    variants: list[Variant] = []
    for combination in itertools.product(*values.values()):
        settings = dict(zip(values, combination, strict=True))
        try:
            machine = load_machine(given, dict(zip(keys, combination, strict=True)))
        except InputError as error:
            raise InputError(f"with {_spell(settings)}: {error.cause}", target) from None
        variants.append((settings, machine))
    return variants


def _measure(
    source: Input, options: Options, entry: str | None, max_cycles: int, variant: Variant
) -> _Measured:
    settings, machine = variant
    point = Point(settings, machine_size(machine))
    try:
        dialect = dialect_for(machine)
        results = schedule_loaded(
            load(source, dialect, options.level, _EXPANDED), options, write=False
        )
        run = simulate([results.program], dialect, entry=entry, max_cycles=max_cycles)
    except InputError as error:
        return _Measured(replace(point, error=str(error)), error=error)
    totals = results.report()["totals"]
    point = replace(
        point,
        cycles=run.cycles,
        operations=run.operations,
        bundles=totals["after"],
        blocks=totals["blocks"],
        optimal_blocks=totals["optimal_blocks"],
        result=f"{run.result:08x}",
    )
    return _Measured(point, run.output, tuple(results.warnings))


def _require_agreement(measured: list[_Measured], path: str) -> None:
    ran = [each for each in measured if each.error is None]
    if not ran and measured[0].error:
        raise measured[0].error
    for each in ran[1:]:
        if (each.point.result, each.output) != (ran[0].point.result, ran[0].output):
            cause = (
                f"the result or the output with {_spell(each.point.settings)} differs from that "
                f"with {_spell(ran[0].point.settings)}; does the program read an unset value?"
            )
            raise InputError(cause, path)


def _spell(settings: Mapping[str, int]) -> str:
    return ", ".join(f"{key}={value}" for key, value in settings.items())
