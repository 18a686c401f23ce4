"""Take every function through the passes and the checker, in one process or several."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

from vliwsched.check import check_function
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import run_passes
from vliwsched.program.model import Function, Note
from vliwsched.report.results import FunctionResult, describe
from vliwsched.support.errors import InputError

Progress = Callable[[int, int], None]
"""Told the operations done and the operations in all."""

_inherited: list[Context] = []


def schedule_functions(
    context: Context, jobs: int = 1, details: bool = False, progress: Progress | None = None
) -> list[FunctionResult]:
    """Schedule a program. ``details`` keeps the DAGs, and so stays in this process."""
    functions = context.program.functions
    sizes = [sum([len(bundle) for b in f.blocks for bundle in b.bundles]) for f in functions]
    if jobs > 1 and len(functions) > 1 and not details:
        stream = _in_parallel(context, jobs)
    else:
        stream = (schedule_function(function, context, details) for function in functions)
    results, done, total = [], 0, sum(sizes)
    for size, result in zip(sizes, stream, strict=True):
        results.append(result)
        done += size
        if progress:
            progress(done, total)
    return results


def schedule_function(function: Function, context: Context, details: bool) -> FunctionResult:
    """Return the function at the highest level, up to the one asked for, that the checker proves.

    A pass is trusted no more when it fails than when it answers: either way the level drops.
    """
    warnings: list[Note] = []
    line = function.blocks[0].line
    for level in range(context.level, -1, -1):
        attempt = replace(context, level=level)
        try:
            improved = run_passes(function, attempt)
            faults = check_function(
                function,
                improved.after,
                context.dialect,
                context.program,
                strict_memory=context.strict_memory,
            )
        except InputError:
            raise
        except Exception as error:
            if isinstance(error, MemoryError) or os.environ.get("VLIWSCHED_TRACEBACK"):
                raise
            cause = f"an internal error ({type(error).__name__}: {error})"
        else:
            if not faults:
                record = describe(improved, attempt)
                return FunctionResult(
                    improved.after, record, warnings, improved if details else None
                )
            line, cause = faults[0].line or line, f"the checker refused it: {faults[0].message}"
        warnings.append(Note(line, f"'{function.name}' is not scheduled at -O{level}: {cause}"))
    if not context.machine.interlocks:
        raise InputError(warnings[-1].message, context.program.path, line)
    untouched = [{"line": function.blocks[0].line, "reason": cause}]
    record = {"name": function.name, "blocks": [], "loops": [], "untouched": untouched}
    return FunctionResult(function, record, warnings)


def _in_parallel(context: Context, jobs: int) -> Iterator[FunctionResult]:
    from concurrent.futures import ProcessPoolExecutor

    count = len(context.program.functions)
    pool = ProcessPoolExecutor(min(jobs, count), initializer=_adopt, initargs=(context,))
    try:
        yield from pool.map(_work, range(count), chunksize=max(1, count // (jobs * 8)))
    finally:
        pool.shutdown(cancel_futures=True)


def _adopt(context: Context) -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, and silently
    _inherited.append(context)


def _work(index: int) -> FunctionResult:
    context = _inherited[0]
    return schedule_function(context.program.functions[index], context, False)
