"""Take every function through the passes and the checker, in one process or several."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from time import perf_counter

from vliwsched.check import check_function
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import PassError, run_passes
from vliwsched.program.model import Function, Note
from vliwsched.report.results import FunctionResult
from vliwsched.support.classes import NamedTuple
from vliwsched.support.errors import InputError

Progress = Callable[[int, int], None]
"""Told the operations done and the operations in all."""

_inherited: list[Context] = []


class Keep(NamedTuple):
    """What a job keeps beyond its output. With graphs or stages, which are large, it stays in one
    process."""

    graphs: bool = False
    stages: bool = False
    outline: bool = False
    records: bool = True
    """The entries of the report."""


NOTHING = Keep()


def schedule_functions(
    context: Context, indices: Sequence[int], jobs: int, keep: Keep, progress: Progress | None
) -> list[FunctionResult]:
    """Schedule and check some functions of a program."""
    functions = [context.program.functions[index] for index in indices]
    sizes = [sum([len(bundle) for b in f.blocks for bundle in b.bundles]) for f in functions]
    if jobs > 1 and len(functions) > 1 and not (keep.graphs or keep.stages):
        stream = _in_parallel(context, indices, jobs, keep)
    else:
        stream = (schedule_function(function, context, keep) for function in functions)
    results, done, total = [], 0, sum(sizes)
    for size, result in zip(sizes, stream, strict=True):
        results.append(result)
        done += size
        if progress:
            progress(done, total)
    return results


def schedule_function(function: Function, context: Context, keep: Keep) -> FunctionResult:
    """Return the function at the highest level, up to the one asked for, that the checker proves.

    A pass is trusted no more when it fails than when it answers: either way the level drops.
    """
    result = FunctionResult(function, {}, context.level)
    failure = _attempt(function, context, keep, result)
    return drop_level(function, context, keep, result, failure) if failure else result


def drop_level(
    function: Function, context: Context, keep: Keep, result: FunctionResult, why: Note
) -> FunctionResult:
    """Give up the level of ``result``, and take the next one that holds."""
    failure: Note | None = why
    while failure:
        message = f"'{function.name}' is not scheduled at -O{result.level}: {failure.message}"
        result.warnings.append(Note(failure.line, message))
        result.level -= 1
        if result.level < 0:
            from vliwsched.report.records import describe_untouched

            if not context.machine.interlocks:
                raise InputError(message, context.program.path, failure.line)
            result.function, result.improved, result.outline = function, None, None
            result.record = describe_untouched(function, failure.message)
            break
        attempt = context.at_level(result.level)
        failure = _attempt(function, attempt, keep._replace(stages=False), result)
        result.record["level_reason"] = why.message
    return result


def _attempt(
    function: Function, context: Context, keep: Keep, result: FunctionResult
) -> Note | None:
    """Fill in ``result`` at the level of ``context``, or say why that failed."""

    def observe(name: str, current: Callable[[], Function], seconds: float) -> None:
        result.seconds[name] = result.seconds.get(name, 0.0) + seconds
        if keep.stages:
            after = current()
            blocks = [b.but(bundles=list(map(list, b.bundles))) for b in after.blocks]
            result.stages[name] = after.with_blocks(blocks)

    line = function.blocks[0].line
    try:
        improved = run_passes(function, context, observe)
        began = perf_counter()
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
        return Note(line, internal_error(error, "the checker"))
    result.seconds["check"] = result.seconds.get("check", 0.0) + perf_counter() - began
    if faults:
        return Note(faults[0].line or line, f"the checker refused it: {faults[0].message}")
    result.function = improved.after
    if keep.records:
        from vliwsched.report.records import describe

        result.record, result.outline = describe(improved, context, keep.outline or keep.graphs)
    result.improved = improved if keep.graphs else None
    return None


def internal_error(error: Exception, where: str) -> str:
    """Describe a crash that a lower level may avoid; raise it again if it is to be shown."""
    if isinstance(error, MemoryError) or os.environ.get("VLIWSCHED_TRACEBACK"):
        raise error
    cause: BaseException = error
    if isinstance(error, PassError):
        where, cause = f"the pass '{error.name}'", error.__cause__ or error
    return f"an internal error in {where} ({type(cause).__name__}: {cause})"


def _in_parallel(
    context: Context, indices: Sequence[int], jobs: int, keep: Keep
) -> Iterator[FunctionResult]:
    from concurrent.futures import ProcessPoolExecutor

    count = len(indices)
    pool = ProcessPoolExecutor(min(jobs, count), initializer=_adopt, initargs=(context,))
    try:
        yield from pool.map(partial(_work, keep), indices, chunksize=max(1, count // (jobs * 8)))
    finally:
        pool.shutdown(cancel_futures=True)


def _adopt(context: Context) -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, and silently
    _inherited.append(context)


def _work(keep: Keep, index: int) -> FunctionResult:
    context = _inherited[0]
    return schedule_function(context.program.functions[index], context, keep)
