"""Link programs and simulate them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vliwsched.asm.reading import DEFAULT_READING, Reading
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import Input, Target, choose_dialect, load
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError
from vliwsched.support.options import DEFAULT_LEVEL

if TYPE_CHECKING:
    from vliwsched.sim import Run

PROFILE_CYCLES = 20_000_000
"""A program that runs longer gets a report without a profile. A cap on the wait."""


def run_inputs(
    sources: Sequence[Input],
    target: Target,
    entry: str | None,
    level: int | None,
    max_cycles: int | None,
    reading: Reading = DEFAULT_READING,
) -> tuple[Run, list[str]]:
    """Link and simulate; return the run and the warnings.

    Without a level, bundled code runs as it is, sequential code at -O0 and IR at the default.
    """
    from vliwsched.sim import MAX_CYCLES, require_runnable, simulate

    dialect = choose_dialect(sources[0], target)
    require_runnable(dialect, sources[0].name)
    programs, warnings = [], []
    for source in sources:
        chosen = DEFAULT_LEVEL if level is None and source.is_ir else level
        loaded = load(
            source, dialect, chosen or 0, reading._replace(is_build=True, predefines=False)
        )
        if chosen is None and not dialect.needs_fitting(loaded.program):
            programs.append(loaded.program)
            warnings += loaded.warnings
        else:
            results = schedule_loaded(
                loaded, Options(chosen or 0, "auto" if chosen else "list"), write=False
            )
            programs.append(results.program)
            warnings += results.warnings
    return simulate(programs, dialect, entry=entry, max_cycles=max_cycles or MAX_CYCLES), warnings


def executed_blocks(results: Results) -> Run | None:
    """Run a scheduled program for its profile; None if it cannot be run."""
    from vliwsched.sim import require_runnable, simulate

    try:
        require_runnable(results.context.dialect, results.program.path)
        return simulate([results.program], results.context.dialect, max_cycles=PROFILE_CYCLES)
    except InputError:
        return None
