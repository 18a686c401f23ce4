"""Loop versioning: pipeline a loop as if its pointers were apart, behind a test that they are."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.analysis.flow import Flow, InnerLoop
from vliwsched.analysis.streams import Exact, Streams
from vliwsched.analysis.values import Sum, base_register, initial
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.body import MOST_STAGES
from vliwsched.passes.loops.costs import Costs, ModuloSchedule
from vliwsched.passes.loops.expand import Pipeline
from vliwsched.passes.loops.overlap import Overlap
from vliwsched.passes.loops.range_tests import RangeTests
from vliwsched.passes.loops.search import Search
from vliwsched.passes.loops.trace import LeftAloneError, Trace
from vliwsched.passes.loops.trips import Run, way_in
from vliwsched.support.classes import replace

_LEAST_GAIN = 0.03
"""The share of a likely run that a second copy of a loop must save, with its tests paid for. A
judgement, not a measurement."""
_ODDS = 4
"""A likely run must gain this many times what the tests make a short one lose. A judgement, not a
measurement."""


class Version(NamedTuple):
    """A pipeline, with the tests that must pass for it to run."""

    search: Search
    plan: ModuloSchedule
    pipeline: Pipeline
    tests: RangeTests | None = None


def find_version(
    flow: Flow, loop: InnerLoop, live: frozenset[str], plain: Search
) -> Version | None:
    """Return a pipeline that beats the best of ``plain``, the search without tests, if any.

    ``live`` are the registers that the loop's entry needs.
    """
    trace, costs, context = plain.trace, plain.costs, plain.context
    header = flow.blocks[loop.header]
    ops = [op for bundle in trace.ops for op in bundle]
    stores = [op for op in ops if op.access and op.access.stores]
    if context.strict_memory or not stores or (trace.hardware and not trace.count):
        return None
    if header.entered or header.address_taken or not context.rewriter.predicates():
        return None
    if any(context.timing.store_lags(store)[0] > 1 for store in stores):
        return None  # the checker times such stores without knowing what the tests show
    steps = enumerate(step for bundle in trace.bundles for step in bundle)
    streams = Streams(trace.ops, {n: not step.exit.taken for n, step in steps if step.exit})
    entry = Exact(streams.after.roundings)
    for bundle in (bundle for i in way_in(flow, loop) for bundle in flow.blocks[i].bundles):
        entry.step(bundle)
    overlap = Overlap(ops, streams, entry, MOST_STAGES)
    tests = _no_tests(trace, overlap, live, context.rewriter)
    if not (overlap.reach and tests):
        return None
    iteration = plain.freest.body.iteration
    if len({iteration.stride(terms) for terms, _ in iteration.addresses.values()} - {0}) > 1:
        # A drifting range is proved on its own pointers, and for the whole run.
        trace = replace(trace, followers={}, remainder=None)
    try:
        search = Search(replace(trace, guarded=True, reach=overlap.reach), costs, context)
        reached = plain.best[0].per_iteration if plain.best else costs.per_iteration
        if not search.freest.body.passes or search.freest.bound.cycles > reached * (
            1 - _LEAST_GAIN
        ):
            return None
        plan, pipeline = search.run()
        turns = pipeline.iterations + (pipeline.stages + 1) * plan.graph.body.copies
        tests.exclude(overlap.gaps(_passed(plan), turns))
    except LeftAloneError:
        return None
    rival, likely = plain.best[0] if plain.best else None, costs.trips.likely
    least = plan.turns.least if plan.turns else 1
    short = [run for run in costs.trips.short if run.trips >= least]
    otherwise = _time(costs, rival, likely)
    gain = otherwise - _time(costs, plan, likely) - tests.cycles
    loss = _time(costs, plan, short) + tests.cycles - _time(costs, rival, short) if short else 0
    pays = gain >= max(_LEAST_GAIN * otherwise, _ODDS * loss)
    asked = trace.hints.interval and not plain.best
    return Version(search, plan, pipeline, tests) if asked or pays else None


def _no_tests(
    trace: Trace, overlap: Overlap, live: frozenset[str], rewriter: Rewriter
) -> RangeTests | None:
    """Start the tests with the registers that they may use, if there are any."""
    known: dict[str, Sum] = {}
    if count := trace.count:
        counter = trace.bundles[-1][-1].op.writes[0]
        known[counter] = (
            (initial(count.register), 0) if count.constant is None else ((), count.constant)
        )
        live |= {count.register}
    bases = (base_register(op) for bundle in trace.ops for op in bundle)
    general = next(filter(None, (rewriter.unreserved((name,)) for name in bases if name)), ())
    free = [name for (name,) in general if name not in live]
    held = [name for (name,) in general if name in live]
    predicates = [name for name in rewriter.predicates() if name not in live]
    free = [name for name in free if name not in predicates[:1]]
    return RangeTests(overlap, rewriter, free, held, predicates[0], known) if predicates else None


def _passed(plan: ModuloSchedule) -> list[tuple[tuple[int, int], int]]:
    """List the stores and loads that a schedule swaps, with the iterations between them."""
    nodes, start = set(plan.graph.body.nodes), plan.start
    return [
        (each.pair, each.iterations)
        for each in plan.graph.body.passes
        if each.store in nodes and each.load in nodes
        if start[each.load.index] + each.distance * plan.interval <= start[each.store.index]
    ]


def _time(costs: Costs, plan: ModuloSchedule | None, runs: list[Run]) -> float:
    """The mean of some runs of a plan, or of the input."""
    return sum(costs.after(plan, run) if plan else costs.before(run) for run in runs) / len(runs)
