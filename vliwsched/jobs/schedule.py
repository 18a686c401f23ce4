"""Schedule and check a program that is loaded."""

from __future__ import annotations

from dataclasses import dataclass

from vliwsched.jobs.engine import Progress, schedule_functions
from vliwsched.jobs.sources import Loaded
from vliwsched.passes.context import Context
from vliwsched.report.results import Results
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
