"""What the passes hand on to each other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vliwsched.passes.context import Context
from vliwsched.passes.plan import Plans
from vliwsched.program.hints import Kernel
from vliwsched.program.model import Block, Function
from vliwsched.support.budget import Budget

if TYPE_CHECKING:
    from vliwsched.passes.blocks import Outcome, Proof
    from vliwsched.passes.loops.report import LoopReport
    from vliwsched.passes.regions.editor import Editor


class State:
    """One function on its way through the passes.

    A pass that keeps the blocks works on `plans`. One that changes them either calls `replace`,
    or works on `cfg`, which stays open from pass to pass until one calls `replace` or `discard`.
    """

    plans: Plans
    """The blocks with their dependence graphs, from the first pass on."""

    def __init__(self, function: Function, context: Context) -> None:
        self.context = context
        self.written = function
        """The function as it came."""
        self.before = function
        """From the first pass on, the function at -O0."""
        self.cycles_before: list[int] = []
        """What each of its blocks takes."""
        self.changed = False
        """Whether the blocks have changed since they were last scheduled."""
        self.unscheduled: Function | None = None
        """The function before that, until its branches have been brought within reach."""
        self.outcomes: dict[int, Outcome | None] = {}
        """For each block that has been visited; None if it took no solver, and no report asks."""
        self.proved: dict[int, Proof] = {}
        """What has been proved about each dependence graph, by its identity."""
        self.loops: list[LoopReport] = []
        self.kernels: list[Kernel] = []
        """From the first pass on: the loops that are pipelined, in the input or by a pass."""
        self.spared: set[int] = set()
        """The blocks that `cfg` leaves alone, as a branch came to lie out of reach."""
        self.retries = Budget(2)
        """How often the passes on `cfg` may run again for that: a cap that bounds the work."""
        self._cfg: Editor | None = None

    def function(self) -> Function:
        """Return the function as it is now."""
        return self._cfg.result() if self._cfg else self.plans.function()

    def replace(self, function: Function) -> None:
        """Go on with another valid form of the function."""
        self.plans = Plans(function, self.context, self.plans)
        self.changed, self.unscheduled, self._cfg = True, function, None

    def discard(self) -> None:
        """Forget what was done to `cfg`."""
        self._cfg = None

    @property
    def cfg(self) -> Editor:
        """The function as a graph that can be changed, but for prologues and kernels."""
        if self._cfg is None:
            from vliwsched.passes.regions.editor import Editor

            pipelines = self.context.level >= 3
            cfg = self._cfg = Editor(self.plans.function(), self.context, self.took)
            cfg.spared.update(self.spared)
            for kernel in self.kernels if pipelines else ():
                first, last = cfg.index[kernel.prologue], cfg.index[kernel.label]
                blocks = range(first, max(cfg.predecessors[last], default=last) + 1)
                cfg.spared.update(blocks)
                self.plans.forget(blocks)
        return self._cfg

    def took(self, block: Block) -> int:
        """Return the cycles of the blocks at -O0 whose place a block has."""
        return sum(self._took.get(key, 0) for key in {block.key, *block.absorbed})

    _cached_took: dict[str | int, int] | None = None

    @property
    def _took(self) -> dict[str | int, int]:
        if self._cached_took is None:
            took: dict[str | int, int] = {}
            for block, cycles in zip(self.before.blocks, self.cycles_before, strict=True):
                took[block.key] = min(cycles, took.get(block.key, cycles))
            self._cached_took = took
        return self._cached_took

    _cached_branching_loops: set[int] | None = None

    @property
    def branching_loops(self) -> set[int]:
        """The blocks of the innermost loops that branch inside and hold no call."""
        if self._cached_branching_loops is None:
            flow = self.plans.flow
            self._cached_branching_loops = {
                i
                for loop in flow.inner_loops()
                if not loop.simple and not any(flow.calls[i] for i in loop.blocks)
                for i in loop.blocks
            }
        return self._cached_branching_loops
