"""The command line's jobs, for Python. Bad input raises `InputError`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from vliwsched.jobs.check import check_inputs
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.schedule import Options, schedule_loaded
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


@dataclass(frozen=True)
class Scheduled:
    """The result of `schedule`."""

    text: str
    """The bundled assembly."""
    report: dict[str, Any]
    """What ``--report FILE.json`` holds."""
    warnings: list[str]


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
) -> Scheduled:
    """Schedule and check a file of assembly or LLVM IR, or an llvmlite module."""
    return _schedule(open_source(source), target, Options(level, algorithm, effort, memory, jobs))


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
) -> Scheduled:
    """As `schedule`, for assembly or IR in a string. Messages call it ``name``."""
    return _schedule(from_text(text, name), target, Options(level, algorithm, effort, memory, jobs))


def run(
    programs: Source | Sequence[Source],
    target: Target = None,
    *,
    entry: str | None = None,
    level: int | None = None,
    max_cycles: int | None = None,
) -> Execution:
    """Link VEX assembly or LLVM IR and simulate it from ``entry``: by default `run`, else `main`.

    Bundled assembly runs as it is unless ``level`` asks for it to be scheduled first.
    """
    if isinstance(programs, str) or not isinstance(programs, Sequence):
        programs = [programs]
    sources = [open_source(source) for source in programs]
    if not sources:
        raise ValueError("there is no program to run")
    done, _ = run_inputs(sources, target, entry, level, max_cycles)
    return Execution(done.result, done.cycles, done.operations, done.output)


def verify(
    original: Source, scheduled: Source, target: Target = None, *, memory: str = "disjoint"
) -> list[str]:
    """Return a message for each rule that ``scheduled`` breaks; none if it is proven right."""
    return check_inputs(open_source(original), open_source(scheduled), target, memory)[0]


@rare_collections()
def _schedule(source: Input, target: Target, options: Options) -> Scheduled:
    results = schedule_loaded(load(source, choose_dialect(source, target), options.level), options)
    return Scheduled(results.text(), results.report(), results.warnings)
