"""Schedule a trace anew, and keep the result if no exit is left later than before.

The trace is first scheduled as if registers were unlimited. If even that gains nothing, it stays.
Otherwise that ideal schedule shows which values need another register, and the renamed trace is
scheduled for real.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.dag import Dag
from vliwsched.passes.regions.bundles import NOTHING, Cost, cost, retimed
from vliwsched.passes.regions.cfg import Cfg
from vliwsched.passes.regions.copies import simplify
from vliwsched.passes.regions.flight import Flight, Surroundings
from vliwsched.passes.regions.justify import Slider
from vliwsched.passes.regions.renaming import Renamer
from vliwsched.passes.regions.superblock import Superblock
from vliwsched.passes.regions.trace import Trace
from vliwsched.program.model import Bundle
from vliwsched.scheduling.problem import Problem
from vliwsched.scheduling.solver import list_schedule, minimise_makespan


def costs(cfg: Cfg, blocks: Sequence[int]) -> list[Cost]:
    """Return what a trace now takes up to each of its exits."""
    total, found = NOTHING, []
    for i in blocks:
        total = total.plus(cfg.cost(i))
        if i == blocks[-1] or cfg.blocks[i].branches:
            found.append(total)
    return found


class Result(NamedTuple):
    """A schedule of a trace."""

    trace: Trace
    pieces: list[list[Bundle]]
    costs: list[Cost]
    sunk: list[bool]
    """For each piece, whether operations from before it come in it or later."""

    def rank(self) -> tuple[int, int, int, int]:
        """Lower is better: the whole trace first, then its exits, then its size."""
        size = sum([len(bundle) for piece in self.pieces for bundle in piece])
        end = self.costs[-1]
        return end.packets, end.cycles, sum(map(sum, self.costs)), size


def reschedule(cfg: Cfg, blocks: Sequence[int], limits: list[Cost] | None = None) -> bool:
    """Replace a trace's bundles by better ones, and say whether that was done.

    By default some exit must gain. With ``limits``, which the exits must keep, the blocks'
    bundles need only give the meaning: they need not fit the machine.
    """
    must_gain = limits is None
    limits = limits or costs(cfg, blocks)
    trace = Trace(cfg, blocks)
    simplify(trace)
    around = _surroundings(trace)
    for _ in range(2):
        result = _best(trace, around, limits, must_gain)
        if result is None:
            return False
        mark = cfg.mark()
        _commit(result)
        if Flight(cfg).are_in_time([end.blocks[0] for end in trace.exits]):
            return True
        around = around.widened(_surroundings(trace, committed=True))
        cfg.undo(mark)
    return False


def _surroundings(trace: Trace, committed: bool = False) -> Surroundings:
    flight = Flight(trace.cfg)
    outlooks = [
        flight.beyond(end.blocks[0 if committed else -1], end.onward) for end in trace.exits
    ]
    return Surroundings(flight.arrivals(trace.head, own=True), outlooks)


def _best(trace: Trace, around: Surroundings, limits: list[Cost], must_gain: bool) -> Result | None:
    block = Superblock(trace, around)
    dag = block.dag(ideal=True)
    problem = block.problem(dag, [limit.cycles for limit in limits], ideal=not block.is_exact)
    start = _solve(block, dag, problem)
    if start is None:
        return None
    ends = [start[dag.task_of[node]] + 1 for node in block.ends]
    if must_gain and ends == [limit.cycles for limit in limits]:
        return None
    if block.is_exact:
        results = [_finish(block, dag, problem, start)]
    else:
        results = [_realise(variant, limits) for variant in _renamed(block, dag, problem, start)]
    fitting = [
        result
        for result in results
        if result and all(map(Cost.within, result.costs, limits))
        if not must_gain or result.costs != limits
    ]
    return min(fitting, key=Result.rank, default=None)


def _renamed(block: Superblock, dag: Dag, problem: Problem, start: list[int]) -> list[Superblock]:
    """Return the trace renamed to fit an ideal schedule: with copies, and without."""
    slider = Slider(problem, start, False)
    slider.delay(_homes(block, dag, start))
    graph = block.graph
    times = {op: slider.start[dag.task_of[node]] for node, op in enumerate(graph.ops) if op}
    variants = []
    for may_copy in True, False:
        renamer = Renamer(block.trace.fork(), times, block.around)
        renamer.run(may_copy)
        variants.append(Superblock(renamer.trace, block.around) if renamer.renamed else block)
        if not renamer.copies:
            break
    return variants


def _realise(block: Superblock, limits: list[Cost]) -> Result | None:
    dag = block.dag()
    problem = block.problem(dag, [limit.cycles for limit in limits])
    start = _solve(block, dag, problem)
    return None if start is None else _finish(block, dag, problem, start)


def _solve(block: Superblock, dag: Dag, problem: Problem) -> list[int] | None:
    """Return a short schedule that keeps the deadlines; of equals, one that leaves early."""
    if not dag.consistent:
        return None
    context = block.cfg.context
    algorithm = "auto" if context.algorithm == "exact" else context.algorithm
    start = minimise_makespan(problem, algorithm, "quick").start
    if len(block.ends) == 1:
        return start
    ends = [dag.task_of[node] for node in block.ends]
    eager = list_schedule(problem, _exits_first(problem, ends))
    deadlines = [problem.deadline[task] or 0 for task in ends] if problem.deadline else []
    if eager is None or any(eager[task] >= at for task, at in zip(ends, deadlines, strict=True)):
        return start
    if start is None or [eager[t] for t in ends[::-1]] < [start[t] for t in ends[::-1]]:
        return eager
    return start


def _exits_first(problem: Problem, ends: list[int]) -> list[int]:
    """Priorities by the first exit that waits for a task, then by its distance from that exit."""
    scale = 1 << 20
    priority = [scale * len(ends)] * len(problem.demand)
    for number, task in enumerate(ends):
        priority[task] = scale * number
    for i, j, lag in sorted(problem.arcs, reverse=True):
        if priority[j] - lag < priority[i]:
            priority[i] = priority[j] - lag
    return priority


def _homes(block: Superblock, dag: Dag, start: list[int]) -> dict[int, int]:
    """For each task that is no exit, the cycle of the exit before which the input has it."""
    ends = [dag.task_of[node] for node in block.ends]
    homes = {task: start[ends[block.home[nodes[0]]]] for task, nodes in enumerate(dag.tasks)}
    for task in ends:
        homes.pop(task, None)
    return homes


def _finish(block: Superblock, dag: Dag, problem: Problem, start: list[int]) -> Result | None:
    cfg = block.cfg
    cuts = [start[dag.task_of[node]] for node in block.ends]
    sunk = [False] * len(cuts)
    if len(cuts) > 1:
        start = _settle(block, dag, problem, start, cuts)
        for node, home in enumerate(block.home):
            if block.graph.ops[node] and start[dag.task_of[node]] > cuts[home]:
                for number in range(home, bisect_left(cuts, start[dag.task_of[node]])):
                    sunk[number + 1] = True
    pieces = block.pieces(dag, start)
    if pieces is None:
        return None
    if not any(pieces[-1]) and len(pieces) == 1 and not block.around.arrivals:
        pieces = [[]]
    dialect = cfg.context.dialect
    if dialect.counts_packets:
        pieces = _stalled(dialect, pieces)
    total, found = NOTHING, []
    for piece in pieces:
        total = total.plus(cost(dialect, piece))
        found.append(total)
    if dialect.counts_packets:
        pieces = [retimed(dialect, piece) for piece in pieces]
    return Result(block.trace, pieces, found, sunk)


def _stalled(dialect: Dialect, pieces: list[list[Bundle]]) -> list[list[Bundle]]:
    """Return the pieces with their stalls, those for the results of earlier pieces too."""
    timed = iter(retimed(dialect, [bundle for piece in pieces for bundle in piece]))
    stalled = []
    for piece in pieces:
        bundles: list[Bundle] = []
        for _ in filter(None, piece):
            bundles.append(next(timed))
            while not bundles[-1]:
                bundles.append(next(timed))
        stalled.append(bundles)
    return stalled


def _settle(
    block: Superblock, dag: Dag, problem: Problem, start: list[int], cuts: list[int]
) -> list[int]:
    """Take back each move across an exit that gains nothing."""
    slider = Slider(problem, start, block.cfg.context.dialect.counts_packets)
    homes = _homes(block, dag, start)
    firsts = [0, *(cut + 1 for cut in cuts)]
    home = {task: block.home[dag.tasks[task][0]] for task in homes}
    if any(start[task] < firsts[number] for task, number in home.items()):
        slider.delay(homes)
    start = slider.start
    slider.advance({t: firsts[min(k, bisect_left(cuts, start[t]))] for t, k in home.items()})
    return start


def _commit(result: Result) -> None:
    trace = result.trace
    cfg = trace.cfg
    deleted = trace.deleted
    for end, piece, sunk in zip(trace.exits, result.pieces, result.sunk, strict=True):
        first, *others = end.blocks
        for other in others:
            cfg.absorb(first, other, cfg.blocks[other].bundles)
        cfg.put(first, piece, deleted)
        deleted = []
        if sunk:
            cfg.assign(cfg.behind, first, True)
    for end in reversed(trace.exits):
        cfg.refresh(end.blocks[0])
