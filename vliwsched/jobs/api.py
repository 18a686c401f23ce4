"""The command line's jobs, for Python. Bad input raises `InputError`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from vliwsched.asm.reading import Reading
from vliwsched.jobs.check import check_inputs
from vliwsched.jobs.reports import write_dump
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.schedule import Options, require_full_level, schedule_loaded
from vliwsched.jobs.sources import (
    Input,
    Source,
    Target,
    choose_dialect,
    from_text,
    load,
    open_source,
)
from vliwsched.support.collector import rare_collections
from vliwsched.support.options import DEFAULT_LEVEL

Folders: TypeAlias = "str | os.PathLike[str] | Iterable[str | os.PathLike[str]]"
Defines: TypeAlias = "str | Iterable[str] | Mapping[str, str | int | None]"
"""Each ``NAME`` or ``NAME=VALUE``, or the values by name."""
Names: TypeAlias = "str | Iterable[str]"


@dataclass(frozen=True)
class Scheduled:
    """The result of `schedule`."""

    text: str
    """The bundled assembly."""
    report: dict[str, Any]
    """What ``--report FILE.json`` holds."""
    warnings: list[str]
    seconds: dict[str, float] = field(default_factory=dict, compare=False)
    """With ``time_passes``, the time that each pass took."""


@dataclass(frozen=True)
class Execution:
    """The result of `run`."""

    result: int
    """The entry's return value, unsigned."""
    cycles: int
    operations: int
    output: str
    """What the program printed."""


def schedule(
    source: Source,
    target: Target = None,
    *,
    level: int = DEFAULT_LEVEL,
    algorithm: str = "auto",
    effort: str = "normal",
    memory: str = "disjoint",
    jobs: int = 1,
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    keep_macros: bool = False,
    reserve: Names = (),
    noalias: Names = (),
    strict: bool = False,
    dump: str | os.PathLike[str] | None = None,
    time_passes: bool = False,
) -> Scheduled:
    """Schedule and check a file of assembly or LLVM IR, or an llvmlite module."""
    options = Options(level, algorithm, effort, memory, jobs)
    reading = _reading(include_dirs, defines, undefines, reserve, noalias, keep_macros)
    return _schedule(open_source(source), target, options, reading, strict, dump, time_passes)


def schedule_text(
    text: str,
    target: Target = None,
    *,
    name: str = "<input>",
    level: int = DEFAULT_LEVEL,
    algorithm: str = "auto",
    effort: str = "normal",
    memory: str = "disjoint",
    jobs: int = 1,
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    keep_macros: bool = False,
    reserve: Names = (),
    noalias: Names = (),
    strict: bool = False,
    dump: str | os.PathLike[str] | None = None,
    time_passes: bool = False,
) -> Scheduled:
    """As `schedule`, for assembly or IR in a string. Messages call it ``name``."""
    options = Options(level, algorithm, effort, memory, jobs)
    reading = _reading(include_dirs, defines, undefines, reserve, noalias, keep_macros)
    return _schedule(from_text(text, name), target, options, reading, strict, dump, time_passes)


def run(
    programs: Source | Sequence[Source],
    target: Target = None,
    *,
    entry: str | None = None,
    level: int | None = None,
    max_cycles: int | None = None,
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
) -> Execution:
    """Link assembly or LLVM IR and simulate it from ``entry``: by default `run`, else `main`.

    Bundled assembly runs as it is unless ``level`` asks for it to be scheduled first.
    """
    if isinstance(programs, str) or not isinstance(programs, Sequence):
        programs = [programs]
    sources = [open_source(source) for source in programs]
    if not sources:
        raise ValueError("there is no program to run")
    done, _ = run_inputs(
        sources, target, entry, level, max_cycles, _reading(include_dirs, defines, undefines)
    )
    return Execution(done.result, done.cycles, done.operations, done.output)


def verify(
    original: Source,
    scheduled: Source,
    target: Target = None,
    *,
    memory: str = "disjoint",
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    reserve: Names = (),
    noalias: Names = (),
) -> list[str]:
    """Return a message for each rule that ``scheduled`` breaks; none if it is proven right."""
    reading = _reading(include_dirs, defines, undefines, reserve, noalias)
    return check_inputs(open_source(original), open_source(scheduled), target, memory, reading)[0]


def _reading(
    folders: Folders,
    defines: Defines,
    undefines: Names,
    reserve: Names = (),
    noalias: Names = (),
    keep_macros: bool = False,
) -> Reading:
    if isinstance(folders, str | os.PathLike):
        folders = [folders]
    if isinstance(defines, Mapping):
        defines = [name if value is None else f"{name}={value}" for name, value in defines.items()]
    return Reading(
        tuple(os.fspath(folder) for folder in folders),
        (defines,) if isinstance(defines, str) else tuple(defines),
        undefines=(undefines,) if isinstance(undefines, str) else tuple(undefines),
        reserve=reserve if isinstance(reserve, str) else ",".join(reserve),
        noalias=(noalias,) if isinstance(noalias, str) else tuple(noalias),
        keep_macros=keep_macros,
    )


@rare_collections()
def _schedule(
    source: Input,
    target: Target,
    options: Options,
    reading: Reading,
    strict: bool,
    dump: str | os.PathLike[str] | None,
    time_passes: bool,
) -> Scheduled:
    loaded = load(source, choose_dialect(source, target), options.level, reading)
    results = schedule_loaded(loaded, options, stages=dump is not None)
    if dump is not None:
        write_dump(results, os.fspath(dump))
    if strict:
        require_full_level(results)
    seconds = results.seconds if time_passes else {}
    return Scheduled(results.text(), results.report(), results.warnings, seconds)
