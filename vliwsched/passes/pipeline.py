"""The passes as one table, and the loop that runs it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from time import perf_counter
from typing import TYPE_CHECKING, Final

from vliwsched.passes.blocks import Outcome
from vliwsched.passes.context import Context
from vliwsched.passes.state import State
from vliwsched.program.model import HELD_UNITS, OLD_VALUES, Function
from vliwsched.support.classes import NamedTuple
from vliwsched.support.errors import InputError

if TYPE_CHECKING:
    from vliwsched.passes.loops.report import LoopReport

Observer = Callable[[str, Callable[[], Function], float], None]
"""Is given a row's name, a way to get the function as the row left it, and the row's seconds."""


class Pass(NamedTuple):
    """One row of the table."""

    name: str
    level: int
    """It runs at this level and above."""
    code: str
    """A function of this package that takes a `State`. Only the rows that run are imported."""
    needs: Callable[[State], bool] = lambda state: True
    """What the machine must offer, or the function hold, for it to run."""
    back_to: str = ""
    """The row from which to go on if it returns True."""


def _holds_units(state: State) -> bool:
    timing, blocks = state.context.timing, state.before.blocks
    return timing.has_tables and timing.exposed and all(b.frozen != HELD_UNITS for b in blocks)


def _pairs_branches(state: State) -> bool:
    return state.context.dialect.pairs_branches and not state.context.timing.exposed


def _changed(state: State) -> bool:
    return state.changed


def _limited_reach(state: State) -> bool:
    return state.context.dialect.limits_reach and state.unscheduled is not None


def _rewrites(state: State) -> bool:
    return not why_no_rewrites(state.before, state.context)


def _has_temporaries(state: State) -> bool:
    dialect = state.context.dialect
    return dialect.has_bypasses and any(map(dialect.has_temporary, state.function().operations()))


def _reads_old_values(state: State) -> bool:
    return any(block.frozen == OLD_VALUES for block in state.before.blocks) and _rewrites(state)


def _has_loops(state: State) -> bool:
    return bool(state.plans.flow.inner_loops())


def _branching_loops(state: State) -> bool:
    return _rewrites(state) and bool(state.branching_loops)


PASSES: Final = (
    Pass("legalise", 0, "legalise.make_valid"),
    Pass("pair-jumps", 1, "dual_jumps.pair_jumps", _pairs_branches),
    Pass("blocks", 0, "blocks.schedule_blocks"),
    Pass("reach", 1, "reach.keep_in_reach", _limited_reach),
    Pass("held-units", 0, "held_units.keep_held_units", _holds_units, back_to="blocks"),
    Pass("old-values", 2, "old_values.rename_tested_values", _reads_old_values),
    # The rest of -O2 waits for the pipeliner: it would move the code after a loop into it.
    Pass("tidy-loop-jumps", 3, "regions.jumps.tidy_jumps", _branching_loops),
    Pass("if-convert-loops", 3, "regions.conversion.convert_loops", _branching_loops),
    Pass("converted-blocks", 3, "blocks.schedule_blocks", _changed),
    Pass("converted-reach", 3, "reach.keep_in_reach", _limited_reach),
    Pass("pipeline-loops", 3, "loops.pipeliner.pipeline_loops", _has_loops),
    Pass("pipelined-blocks", 3, "blocks.schedule_blocks", _changed),
    Pass("pipelined-reach", 3, "reach.keep_in_reach", _limited_reach),
    Pass("tidy-jumps", 2, "regions.jumps.tidy_jumps", _rewrites),
    Pass("if-convert", 2, "regions.conversion.convert_branches", _rewrites),
    Pass("duplicate-tails", 2, "regions.duplication.duplicate_tails", _rewrites),
    Pass("tidy-copied-jumps", 2, "regions.jumps.tidy_jumps", _rewrites),
    Pass("part-jumps", 2, "regions.duplication.part_dual_jumps", _rewrites),
    Pass("superblocks", 2, "regions.selection.schedule_superblocks", _rewrites),
    Pass("hoist-from-joins", 2, "regions.joins.hoist_from_joins", _rewrites),
    Pass("late-tidy-jumps", 2, "regions.jumps.tidy_jumps", _rewrites),
    Pass("layout", 2, "regions.layout.lay_out", _rewrites, back_to="tidy-jumps"),
    Pass("late-blocks", 2, "blocks.schedule_blocks", _changed),
    Pass("late-reach", 2, "reach.keep_in_reach", _limited_reach),
    Pass("temporaries", 0, "temporaries.allow_temporaries", _has_temporaries),
    Pass("temporary-blocks", 0, "blocks.schedule_blocks", _changed),
    Pass("temporary-reach", 1, "reach.keep_in_reach", _limited_reach),
    Pass("report-loops", 3, "loops.report.update_reports", lambda state: bool(state.loops)),
)


class PassError(Exception):
    """A pass failed. What it raised is the ``__cause__``."""

    def __init__(self, name: str, function: str) -> None:
        super().__init__(name, function)
        self.name = name
        self.function = function
        """The name of the function that it worked on."""

    def __str__(self) -> str:
        cause = f"{type(self.__cause__).__name__}: {self.__cause__}"
        return f"the pass '{self.name}' failed on '{self.function}' ({cause})"


class Improved(NamedTuple):
    """A function before and after the passes."""

    before: Function
    """At -O0."""
    after: Function
    outcomes: dict[int, Outcome | None]
    """By index in `after`; none for a block that is opaque or has no cycle."""
    cycles_before: list[int]
    cycles_after: list[int]
    """What each block takes, with its stalls. This and `outcomes` need `Context.reports`."""
    loops: Sequence[LoopReport] = ()


def run_passes(function: Function, context: Context, observe: Observer | None = None) -> Improved:
    """Take one function through the passes of ``context.level``.

    ``observe`` is called after each row that ran, so more than once for a row that is gone back
    to. Raises `InputError` for code that the machine cannot run, and `PassError`.
    """
    state = State(function, context)
    position = 0
    while position < len(PASSES):
        row = PASSES[position]
        position += 1
        try:
            if context.level < row.level or not row.needs(state):
                continue
            module, _, name = row.code.rpartition(".")
            run = getattr(import_module(f"vliwsched.passes.{module}"), name)
            started = perf_counter()
            if run(state):
                position = [other.name for other in PASSES].index(row.back_to)
            if observe:
                observe(row.name, state.function, perf_counter() - started)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise PassError(row.name, function.name) from error
    cycles = state.cycles_before, state.plans.cycles() if context.reports else []
    return Improved(state.before, state.function(), state.outcomes, *cycles, state.loops)


def why_no_rewrites(function: Function, context: Context) -> str | None:
    """Say why no pass may rename a function's registers or move code between its blocks."""
    return context.dialect.why_no_convention() or function.rigid


def highest_level(function: Function, context: Context) -> int:
    """Return the highest level, up to the one asked for, whose passes can work on a function."""
    return 1 if context.level > 1 and why_no_rewrites(function, context) else context.level
