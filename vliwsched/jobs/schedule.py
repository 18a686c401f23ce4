"""Schedule and check a program that is loaded."""

from __future__ import annotations

import os
from collections.abc import Sequence

from vliwsched.asm.reading import Reading
from vliwsched.jobs.engine import Keep, Progress, schedule_functions
from vliwsched.jobs.sources import Input, Loaded, Target, choose_dialect, load
from vliwsched.jobs.written import checked_text
from vliwsched.passes.context import Context
from vliwsched.program.model import Note
from vliwsched.report.results import FunctionResult, Results
from vliwsched.support.classes import dataclass
from vliwsched.support.errors import InputError, suggest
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
        object.__setattr__(self, "level", int(self.level))  # compiled code takes no numpy integer


def schedule_source(
    source: Input,
    target: Target,
    options: Options,
    reading: Reading,
    *,
    strict: bool,
    dump: str | os.PathLike[str] | None,
    only: Sequence[str] = (),
    annotate: bool = False,
    explain: bool = False,
    details: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Load, schedule and check a source. With ``strict``, a dropped level is an error.

    ``explain`` adds to the report what takes more work, and ``annotate`` puts that in the text.
    """
    loaded = load(source, choose_dialect(source, target), options.level, reading)
    keep = Keep(details or annotate, dump is not None, explain)
    results = _schedule(loaded, options, keep, progress, _chosen(loaded, only), source.is_ir)
    _finish(results, loaded, keep, write=True)
    if dump is not None:
        from vliwsched.jobs.reports import write_dump

        write_dump(results, os.fspath(dump))
    if strict:
        require_full_level(results)
    if explain or annotate:
        from vliwsched.jobs.study import study

        study(results, source, target, reading)
    if annotate or "@[" in loaded.text:
        from vliwsched.jobs.annotate import renew_annotations

        renew_annotations(results, loaded, only, annotate)
    return results


def schedule_loaded(
    loaded: Loaded,
    options: Options,
    details: bool = False,
    write: bool = True,
    records: bool = True,
) -> Results:
    """Schedule and check a program.

    ``details`` keeps each block's graph. Without ``write``, the text is neither made nor checked.
    Without ``records``, the results can give no report.
    """
    keep = Keep(details, records=records)
    results = _schedule(loaded, options, keep, None, _chosen(loaded, ()), False)
    _finish(results, loaded, keep, write)
    return results


def _chosen(loaded: Loaded, only: Sequence[str]) -> list[int]:
    """Number the functions that ``only`` names; all, if it names none."""
    names = [function.name for function in loaded.program.functions]
    for name in only:
        if name not in names:
            cause = f"--only names '{name}', which is no function here{suggest(name, names)}"
            raise InputError(cause, loaded.program.path)
    return [index for index, name in enumerate(names) if not only or name in only]


def _schedule(
    loaded: Loaded,
    options: Options,
    keep: Keep,
    progress: Progress | None,
    chosen: list[int],
    is_ir: bool,
) -> Results:
    dialect, program = loaded.dialect, loaded.program
    choices = options.level, options.algorithm, options.effort
    strict, reports = options.memory == "strict", keep.records or keep.graphs
    context = Context(dialect, program, *choices, strict_memory=strict, reports=reports)
    done = dict(
        zip(chosen, schedule_functions(context, chosen, options.jobs, keep, progress), strict=True)
    )
    if others := [index for index in range(len(program.functions)) if index not in done]:
        done |= _not_chosen(context, others, options.jobs, keep, is_ir)
    functions = [done[index] for index in range(len(program.functions))]
    return Results(context, functions, loaded.text, list(loaded.warnings))


def _not_chosen(
    context: Context, indices: list[int], jobs: int, keep: Keep, is_ir: bool
) -> dict[int, FunctionResult]:
    """They stay as they are, or get -O0 if they lack bundles."""
    from vliwsched.report.records import describe_untouched
    from vliwsched.report.words import NOT_CHOSEN

    if is_ir or context.dialect.needs_fitting(context.program):
        results = schedule_functions(context.at_level(0), indices, jobs, keep, None)
        for result in results:
            result.record["level_reason"] = NOT_CHOSEN
    else:
        functions = [context.program.functions[index] for index in indices]
        results = [FunctionResult(f, describe_untouched(f, NOT_CHOSEN), -1) for f in functions]
    return dict(zip(indices, results, strict=True))


def _finish(results: Results, loaded: Loaded, keep: Keep, write: bool) -> None:
    program = loaded.program
    if results.context.strict_memory and any(
        f.name in loaded.reading.noalias for f in program.functions
    ):
        cause = "--noalias has no effect under --memory strict, which keeps accesses in order"
        results.warnings.append(Note(1, cause).as_warning(program.path))
    if write:
        results.output = checked_text(results, loaded, keep)
    results.warnings += [note.as_warning(program.path) for note in results.dropped]


def require_full_level(results: Results) -> None:
    """Raise `InputError` if a function dropped a level."""
    for note in results.dropped[:1]:
        raise InputError(note.message, results.context.program.path, note.line)
