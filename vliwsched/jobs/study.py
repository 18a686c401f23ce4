"""What only a report or the annotations ask for: source lines, a profile, and what to change."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Final

from vliwsched.asm.reading import Reading
from vliwsched.jobs.advice import Adviser
from vliwsched.jobs.engine import Keep, schedule_functions
from vliwsched.jobs.sources import Input, Target
from vliwsched.passes.context import Context
from vliwsched.report.executed import add_profile, compare_with
from vliwsched.report.results import Results
from vliwsched.report.source_lines import SourceLines, add_sources
from vliwsched.sim import simulate, why_not_runnable
from vliwsched.support.errors import InputError

if TYPE_CHECKING:
    from vliwsched.codegen.compile import Compiled

PROFILE_CYCLES: Final = 20_000_000
"""A program that runs longer gets a report without a profile. A cap on the wait."""


def study(results: Results, source: Input, target: Target, reading: Reading) -> None:
    """Add to the records of a job that kept each function's `Outline`.

    IR is compiled again for its places, so that the code cannot depend on whether a report is made.
    """
    context = results.context
    if source.is_ir:
        with contextlib.suppress(InputError):
            again = _compile(source, reading, context, context.level)
            if again.text == results.source:
                _locate(results, source, again)
    if not why_not_runnable(context.dialect):
        with contextlib.suppress(InputError):  # it has no entry, or faults, or runs too long
            _profile(results, source, reading)
    Adviser(results, source, target, reading).advise()


def _compile(source: Input, reading: Reading, context: Context, level: int) -> Compiled:
    from vliwsched.codegen.compile import compile_ir

    dialect, reserved = context.dialect, context.program.reserved
    return compile_ir(
        source.content,
        source.name,
        dialect,
        level=level,
        optimise=reading.llvm_opt,
        reserved=reserved,
        locate=True,
    )


def _locate(results: Results, source: Input, compiled: Compiled) -> None:
    text = "" if isinstance(source.content, bytes) else str(source.content)
    results.sources = SourceLines(compiled.places, source.name, text)
    add_sources(results, results.sources)


def _profile(results: Results, source: Input, reading: Reading) -> None:
    """Run the program as it is scheduled, and at -O0.

    A run that reaches none of its loops, as one that only asks for arguments, is no profile.
    """
    context = results.context
    dialect, program = context.dialect, context.program
    olds = [r.outline.before if r.outline else r.function for r in results.functions]
    after = simulate([results.program], dialect, max_cycles=PROFILE_CYCLES)
    before = simulate([program.with_functions(olds)], dialect)
    headers = [
        (0, result.function.name, loop.header)
        for result in results.functions
        for loop in (result.outline.nest if result.outline else ())
    ]
    if headers and not any(map(before.counts.get, headers)):
        return
    plain = _compiled_plainly(source, reading, context) if source.is_ir and context.level else None
    add_profile(results, before, after)
    if plain:
        compare_with(results, plain)


def _compiled_plainly(source: Input, reading: Reading, own: Context) -> Results:
    """Return IR as ``run -O0`` builds it, with its profile."""
    compiled = _compile(source, reading, own, 0)
    program = compiled.program
    context, indices = Context(own.dialect, program, 0, "list"), range(len(program.functions))
    functions = schedule_functions(context, indices, 1, Keep(outline=True), None)
    results = Results(context, functions, compiled.text, [])
    _locate(results, source, compiled)
    run = simulate([results.program], own.dialect)
    add_profile(results, run, run)
    return results
