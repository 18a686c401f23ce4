"""Pipeline the loops of a function, and report on each."""

from __future__ import annotations

from vliwsched.analysis.flow import InnerLoop
from vliwsched.analysis.liveness import Liveness
from vliwsched.passes.legalise import legalise
from vliwsched.passes.loops.body import build_body
from vliwsched.passes.loops.costs import Costs
from vliwsched.passes.loops.counts import find_count, find_followers
from vliwsched.passes.loops.precondition import find_remainder
from vliwsched.passes.loops.report import LoopReport, Made
from vliwsched.passes.loops.search import Search, proven_bound
from vliwsched.passes.loops.splice import Splicer
from vliwsched.passes.loops.trace import LeftAloneError, Trace, read_bundles
from vliwsched.passes.loops.trips import Run, constants, entry_values, guess_trips, most_trips
from vliwsched.passes.loops.versioning import Version, find_version
from vliwsched.passes.state import State
from vliwsched.program.hints import loop_hints
from vliwsched.program.model import Function
from vliwsched.support.figures import shown
from vliwsched.timing.paths import turn_cycles

_LARGEST_BODY = 600
"""The most operations in a loop that is pipelined. A cap that bounds the work."""


def pipeline_loops(state: State) -> None:
    """Pipeline each innermost loop of a valid function for which that pays.

    The new blocks around the kernels are valid but slack: schedule the blocks afterwards.
    """
    function, context = state.function(), state.context
    loops = state.plans.flow.inner_loops()
    pipeliner = _Pipeliner(function, state)
    state.loops = [pipeliner.pipeline(loop) for loop in loops]
    if pipeliner.splicer.kernels:
        state.kernels += pipeliner.splicer.kernels
        pipelined = pipeliner.splicer.finish()
        timing = context.timing
        spaced = timing.exposed and not (timing.has_tables or timing.has_delay_slots)
        if pipeliner.splicer.counts or not spaced:
            pipelined = legalise(pipelined, context).function()
        state.replace(pipelined)


class _Pipeliner:
    """What the loops of one function share."""

    def __init__(self, function: Function, state: State) -> None:
        context, flow = state.context, state.plans.flow
        self.function, self.flow, self.context = function, flow, context
        self.rewriter = context.rewriter
        self.pipelined = {label for kernel in state.kernels for label in (kernel.label, kernel.of)}
        self.liveness = Liveness(flow, self.rewriter.convention)
        self.frames = state.plans.frames
        self.constants = constants(function, self.liveness.live_in(0))
        self.splicer = Splicer(function, self.rewriter)

    def pipeline(self, loop: InnerLoop) -> LoopReport:
        blocks = [self.function.blocks[i] for i in loop.blocks]
        report = LoopReport(blocks[0].labels[0] if blocks[0].labels else "", blocks[0].line)
        if loop.simple:
            before = self._turn(loop)
            report = report._replace(cycles_per_iteration=before, before=before)
        try:
            trace = self._trace(loop)
            entry = entry_values(self.flow, loop, self.constants)
            if trace.hardware:
                end = trace.bundles[-1][-1].op
                trace.count = find_count(self.flow, loop, end, self.liveness, self.rewriter)
                trace.followers = find_followers(self.flow, loop, trace) if trace.count else {}
            live = self.liveness.live_in(loop.header)
            trace.remainder = find_remainder(self.flow, loop, trace, live, self.rewriter)
            most = most_trips(self.flow, trace.count)
            trips = guess_trips(build_body(trace, 1, self.rewriter, rename=False), entry, most)
            costs = Costs(trace, trips)
            search = Search(trace, costs, self.context)
            before = costs.per_iteration
            bound, limit = proven_bound(search.freest, 0, self.context.effort)
            report = LoopReport(*report[:2], before, shown(bound), limit, before=before)
            report = report._replace(graph=search.freest)
            search, plan, pipeline, tests = self._best(loop, search)
            copies = plan.graph.body.copies
            guards = tests.blocks if tests and tests.conditions else None
            growth = self.splicer.add(loop, search.trace, pipeline, guards)
        except LeftAloneError as error:
            return report._replace(reason=str(error) + self._cure(report))
        graph = plan.graph if copies > 1 else search.freest
        bound, limit = proven_bound(graph, plan.per_iteration, self.context.effort)
        once = Run(1, trips.likely[0].exit)
        return report._replace(
            cycles_per_iteration=shown(plan.per_iteration),
            bound=shown(bound),
            limit=limit,
            growth=growth,
            entry_cost=max(0, round(costs.after(plan, once) - costs.before(once)))
            + (tests.cycles if tests else 0),
            overlap_tests=len(tests.conditions) if tests else 0,
            graph=graph,
            made=Made(plan, pipeline, costs, tests.cycles if tests else 0),
        )

    def _best(self, loop: InnerLoop, search: Search) -> Version:
        """Choose between a pipeline for all pointers and one for those that pass a test."""
        try:
            plain: Version | str = Version(search, *search.run())
        except LeftAloneError as error:
            plain = str(error)
        live = self.liveness.live_in(loop.header)
        best = find_version(self.flow, loop, live, search) or plain
        if isinstance(best, str):
            raise LeftAloneError(best)
        return best

    def _turn(self, loop: InnerLoop) -> int:
        bundles = [bundle for i in loop.blocks for bundle in self.function.blocks[i].bundles]
        return turn_cycles(self.context.timing, bundles)

    def _cure(self, report: LoopReport) -> str:
        """Explain a loop that stays far above its bound for want of a calling convention."""
        if self.function.conventional or not report.bound or report.bound >= (report.before or 0):
            return ""
        return "; every register counts as live, as its code is not marked as a function"

    def _trace(self, loop: InnerLoop) -> Trace:
        function, rewriter = self.function, self.rewriter
        header = function.blocks[loop.header]
        if function.rigid:
            raise LeftAloneError(function.rigid)
        if sum(len(function.blocks[i].ops) for i in loop.blocks) > _LARGEST_BODY:
            raise LeftAloneError(f"it has more than {_LARGEST_BODY} operations")
        if not self.pipelined.isdisjoint(header.labels):
            raise LeftAloneError("it is pipelined already")
        ops = [op for i in loop.blocks for op in function.blocks[i].ops]
        hints = loop_hints(header)
        read = {name for op in ops for name in op.reads}
        if unread := [name for pair in hints.noalias for name in pair if name not in read]:
            raise LeftAloneError(
                f"its hint names '{unread[0]}', which is no register that it reads"
            )
        if hints.errors:
            raise LeftAloneError(f"its hint is not understood: {hints.errors[0]}")
        if hints.nopipeline:
            raise LeftAloneError("its hint or pragma forbids that")
        bundles = read_bundles(self.flow, loop, self.liveness, rewriter)
        if any(self.context.stack_pointer in op.writes for op in ops):
            raise LeftAloneError("it moves the stack pointer")
        closing = [step.op for bundle in bundles for step in bundle if step.exit][-1]
        assert closing.branch is not None
        return Trace(
            bundles,
            self._turn(loop),
            hints,
            self.frames[loop.header],
            nested=self.flow.depth[loop.header] > 1,
            hardware=rewriter.retarget(closing, closing.branch.target or "") is None,
        )
