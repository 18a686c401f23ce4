"""Link programs and simulate them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vliwsched.asm.reading import DEFAULT_READING, Reading
from vliwsched.isa.dialect import Dialect
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import Input, Target, choose_dialect, load
from vliwsched.program.model import Program
from vliwsched.report.results import Results
from vliwsched.support.invocation import Invocation
from vliwsched.support.options import DEFAULT_LEVEL

if TYPE_CHECKING:
    from vliwsched.sim import Run
_VARIADIC = re.compile(r"^define (?!internal|private)[^@\n]*@(\w+)\(.*\.\.\.\)", re.MULTILINE)


class Built(NamedTuple):
    """The files of one program, ready to be linked."""

    dialect: Dialect
    programs: list[Program]
    results: list[Results]
    """Of the files that were scheduled."""
    warnings: list[str]


def build(
    sources: Sequence[Input],
    dialect: Dialect,
    level: int | None,
    reading: Reading = DEFAULT_READING,
) -> Built:
    """Compile and schedule the files of one program.

    Without a level, bundled code stays as it is, sequential code gets -O0 and IR the default.
    """
    from vliwsched.sim import require_runnable

    require_runnable(dialect, sources[0].name)
    built = Built(dialect, [], [], [])
    texts = (s.content for s in sources if s.is_ir and isinstance(s.content, str))
    variadics = frozenset(name for text in texts for name in _VARIADIC.findall(text))
    reading = reading._replace(variadics=variadics)
    for source in sources:
        chosen = DEFAULT_LEVEL if level is None and source.is_ir else level
        loaded = load(
            source, dialect, chosen or 0, reading._replace(is_build=True, predefines=False)
        )
        if chosen is None and not dialect.needs_fitting(loaded.program):
            built.programs.append(loaded.program)
            built.warnings.extend(loaded.warnings)
        else:
            results = schedule_loaded(
                loaded, Options(chosen or 0, "auto" if chosen else "list"), write=False
            )
            built.programs.append(results.program)
            built.results.append(results)
            built.warnings.extend(results.warnings)
    return built


def execute(built: Built, how: Invocation) -> Run:
    """Link and simulate."""
    from vliwsched.sim import simulate

    return simulate(built.programs, built.dialect, how=how)


def run_inputs(
    sources: Sequence[Input],
    target: Target,
    level: int | None,
    how: Invocation,
    reading: Reading = DEFAULT_READING,
) -> tuple[Run, list[str]]:
    """Build and execute; return the run and the warnings."""
    built = build(sources, choose_dialect(sources[0], target), level, reading)
    return execute(built, how), built.warnings
