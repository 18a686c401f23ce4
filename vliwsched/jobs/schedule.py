"""Schedule and check a program that is loaded."""

from __future__ import annotations

import os
from dataclasses import dataclass

from vliwsched.asm.reading import Reading
from vliwsched.jobs.engine import Keep, Progress, schedule_functions
from vliwsched.jobs.reports import write_dump
from vliwsched.jobs.sources import Input, Loaded, Target, choose_dialect, load
from vliwsched.jobs.written import checked_text
from vliwsched.passes.context import Context
from vliwsched.program.model import Note
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError
from vliwsched.support.options import ALGORITHMS, DEFAULT_LEVEL, EFFORTS, LEVELS, MEMORY_MODES


@dataclass(frozen=True)
class Options:
    """How to schedule."""

    level: int = DEFAULT_LEVEL
    algorithm: str = "auto"
    effort: str = "normal"
    memory: str = "disjoint"
    jobs: int = 1

    def __post_init__(self) -> None:
        allowed = {
            "level": LEVELS,
            "algorithm": ALGORITHMS,
            "effort": EFFORTS,
            "memory": MEMORY_MODES,
        }
        for name, choices in allowed.items():
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {getattr(self, name)!r}")
        if self.jobs < 1:
            raise ValueError(f"jobs must be at least 1, not {self.jobs}")


def schedule_source(
    source: Input,
    target: Target,
    options: Options,
    reading: Reading,
    *,
    strict: bool,
    dump: str | os.PathLike[str] | None,
    details: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Load, schedule and check a source. With ``strict``, a dropped level is an error."""
    loaded = load(source, choose_dialect(source, target), options.level, reading)
    results = schedule_loaded(loaded, options, details, progress, stages=dump is not None)
    if dump is not None:
        write_dump(results, os.fspath(dump))
    if strict:
        require_full_level(results)
    return results


def schedule_loaded(
    loaded: Loaded,
    options: Options,
    details: bool = False,
    progress: Progress | None = None,
    stages: bool = False,
    write: bool = True,
) -> Results:
    """Schedule and check a program.

    ``details`` keeps each block's graph, and ``stages`` each function as every pass left it.
    Without ``write``, the text is neither made nor checked.
    """
    strict = options.memory == "strict"
    choices = options.level, options.algorithm, options.effort
    context = Context(loaded.dialect, loaded.program, *choices, strict_memory=strict)
    keep = Keep(details, stages)
    functions = schedule_functions(context, options.jobs, keep, progress)
    results = Results(context, functions, loaded.text, list(loaded.warnings))
    if strict and any(f.name in loaded.reading.noalias for f in loaded.program.functions):
        cause = "--noalias has no effect under --memory strict, which keeps accesses in order"
        results.warnings.append(Note(1, cause).as_warning(loaded.program.path))
    if write:
        results.output = checked_text(results, loaded, keep)
    results.warnings += [note.as_warning(loaded.program.path) for note in results.dropped]
    return results


def require_full_level(results: Results) -> None:
    """Raise `InputError` if a function dropped a level."""
    for note in results.dropped[:1]:
        raise InputError(note.message, results.context.program.path, note.line)
