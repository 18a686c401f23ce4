"""The jobs that the command line and the Python API share, on sources already opened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vliwsched.engine import Progress, schedule_functions
from vliwsched.errors import InputError
from vliwsched.options import ALGORITHMS, DEFAULT_LEVEL, EFFORTS, LEVELS, MEMORY_MODES
from vliwsched.passes.context import Context
from vliwsched.program.model import Note
from vliwsched.report.results import Results
from vliwsched.sources import Input, Loaded, Target, choose_dialect, load

if TYPE_CHECKING:
    from vliwsched.isa.vex.simulator import Run

PROFILE_CYCLES = 20_000_000
"""A program that runs longer gets a report without a profile."""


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


def schedule_loaded(
    loaded: Loaded, options: Options, details: bool = False, progress: Progress | None = None
) -> Results:
    """Schedule and check a program."""
    strict = options.memory == "strict"
    context = Context(
        loaded.dialect, loaded.program, options.level, options.algorithm, options.effort, strict
    )
    functions = schedule_functions(context, options.jobs, details, progress)
    path = loaded.program.path
    warnings = [note.as_warning(path) for result in functions for note in result.warnings]
    return Results(context, functions, loaded.text, loaded.warnings + warnings)


def run_inputs(
    sources: Sequence[Input],
    target: Target,
    entry: str | None,
    level: int | None,
    max_cycles: int | None,
) -> tuple[Run, list[str]]:
    """Link and simulate; return the run and the warnings.

    Without a level, bundled code runs as it is, sequential code at -O0 and IR at the default.
    """
    from vliwsched.isa.vex.simulator import MAX_CYCLES, simulate

    dialect = choose_dialect(sources[0], target)
    if dialect.machine.dialect != "vex":
        cause = f"the simulator runs VEX code, and {dialect.machine.name} is no VEX"
        raise InputError(cause, sources[0].name)
    programs, warnings = [], []
    for source in sources:
        chosen = DEFAULT_LEVEL if level is None and source.is_ir else level
        loaded = load(source, dialect, chosen or 0)
        if chosen is None and not loaded.program.detail.sequential:
            programs.append(loaded.program)
            warnings += loaded.warnings
        else:
            results = schedule_loaded(loaded, Options(chosen or 0, "auto" if chosen else "list"))
            programs.append(results.program)
            warnings += results.warnings
    return simulate(programs, dialect, entry=entry, max_cycles=max_cycles or MAX_CYCLES), warnings


def check_inputs(
    original: Input, scheduled: Input, target: Target, memory: str
) -> tuple[list[str], list[str]]:
    """Return a message for each rule that ``scheduled`` breaks, and for each part not judged.

    IR is lowered differently at each level, and the lowering of any one may be matched.
    """
    from vliwsched.check import check_program

    strict = Options(memory=memory).memory == "strict"
    dialect = choose_dialect(original, target)
    program = load(scheduled, dialect, 0).program
    unread = [
        Note(block.line, f"only compared as text: {block.frozen}").as_warning(program.path)
        for function in program.functions
        for block in function.blocks
        if block.opaque
    ]
    first: list[str] = []
    for level in sorted(LEVELS, key=lambda n: n != DEFAULT_LEVEL) if original.is_ir else [0]:
        meant = load(original, dialect, level).program
        faults = check_program(meant, program, dialect, strict_memory=strict)
        if not faults:
            return [], unread
        first = first or [str(InputError(f.message, program.path, f.line or 1)) for f in faults]
    return first, unread


def executed_blocks(results: Results) -> Run | None:
    """Run a scheduled program for its profile; None if it cannot be run."""
    if results.context.machine.dialect != "vex":
        return None
    from vliwsched.isa.vex.simulator import simulate

    try:
        return simulate([results.program], results.context.dialect, max_cycles=PROFILE_CYCLES)
    except InputError:
        return None
