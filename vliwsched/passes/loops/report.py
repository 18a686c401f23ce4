"""What the report says of a loop."""

from __future__ import annotations

from math import ceil
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.loops.costs import Costs, ModuloSchedule
from vliwsched.passes.loops.expand import Pipeline
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.state import State
from vliwsched.program.model import Block
from vliwsched.scheduling.cyclic import CyclicProblem, res_mii
from vliwsched.support.figures import shown
from vliwsched.timing.paths import turn_cycles


class Made(NamedTuple):
    """How a loop was pipelined."""

    plan: ModuloSchedule
    pipeline: Pipeline
    costs: Costs
    test_cycles: int
    """Of its tests for overlap."""


class LoopReport(NamedTuple):
    """What became of an innermost loop."""

    label: str
    line: int
    cycles_per_iteration: int | float | None = None
    bound: float | None = None
    """No modulo schedule of this body, unrolled as it is, takes fewer cycles an iteration."""
    limit: str | None = None
    """The unit or the recurrence that sets the bound."""
    reason: str | None = None
    """Why it was left alone; None if it was pipelined."""
    before: int | None = None
    """The cycles of an iteration before."""
    growth: int = 0
    """The operations added."""
    entry_cost: int = 0
    """An estimate of the cycles lost when it runs only once."""
    overlap_tests: int = 0
    """The comparisons that choose at run time between the pipeline and the input's loop."""
    graph: LoopGraph | None = None
    """The body of which `bound` speaks."""
    made: Made | None = None

    @property
    def optimal(self) -> bool:
        """Whether it is proven that no smaller initiation interval exists."""
        return self.bound is not None and self.bound == self.cycles_per_iteration


def update_reports(state: State) -> None:
    """Bring the reports up to the code that is written, which later passes may have shortened.

    They can prove accesses apart that the pipeliner could not. A recurrence bound that the code
    then beats was none, and gives way to the bound of the units.
    """
    function, dialect = state.function(), state.context.dialect
    kernels = {kernel.label: kernel for kernel in state.kernels}
    written: dict[str, tuple[list[Block], int]] = {}
    for loop in state.plans.flow.inner_loops():
        if loop.simple:
            blocks = [function.blocks[i] for i in loop.blocks]
            kernel = next(filter(None, map(kernels.get, blocks[0].labels)), None)
            labels = (*blocks[0].labels, kernel.of) if kernel else blocks[0].labels
            for label in labels:  # a kernel speaks for the loop that was kept beside it
                if kernel or label not in written:
                    written[label] = blocks, kernel.iterations if kernel else 1
    state.loops = [
        _updated(report, *written[report.label], dialect) if report.label in written else report
        for report in state.loops
    ]


def _updated(
    report: LoopReport, blocks: list[Block], iterations: int, dialect: Dialect
) -> LoopReport:
    bundles, timing = [bundle for block in blocks for bundle in block.bundles], dialect.timing
    cycles = shown((len(bundles) if timing.exposed else turn_cycles(timing, bundles)) / iterations)
    if timing.exposed:
        cycles = min(cycles, report.cycles_per_iteration or cycles)
    if report.bound is not None and report.bound <= cycles:
        return report._replace(cycles_per_iteration=cycles)
    demand = [dialect.timing.demand(op) for block in blocks for op in block.ops]
    load, resource, _ = res_mii(CyclicProblem(dialect.capacity, demand, ()))
    if report.reason and report.bound is not None:
        report = report._replace(
            reason="it only became shorter by rewriting, or by parting its accesses"
        )
    return report._replace(
        cycles_per_iteration=cycles,
        bound=min(cycles, shown(ceil(load) / iterations)),
        limit=None if resource is None else dialect.resources[resource].name,
        graph=None,
    )
