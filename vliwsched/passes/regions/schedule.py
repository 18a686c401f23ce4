"""Schedule a trace anew, and keep the result if no exit is left later than before.

The trace is first scheduled as if registers were unlimited. If even that gains nothing, it stays.
Otherwise that ideal schedule shows which values need another register, and the renamed trace is
scheduled for real.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from vliwsched.passes.dag import Dag
from vliwsched.passes.regions.caps import cap
from vliwsched.passes.regions.copies import simplify
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.estimate import promises_gain
from vliwsched.passes.regions.justify import Slider
from vliwsched.passes.regions.predication import variants
from vliwsched.passes.regions.renaming import Renamer
from vliwsched.passes.regions.superblock import Superblock, Surroundings
from vliwsched.passes.regions.trace import Trace
from vliwsched.program.model import Bundle
from vliwsched.scheduling.problem import Problem
from vliwsched.scheduling.solver import list_schedule, minimise_makespan
from vliwsched.timing.model import Cost
from vliwsched.timing.paths import with_stalls

MAX_REPAIRS = 5
"""How often a superblock is solved, with the rules that its last schedule broke. A cap that bounds
the work."""


def costs(cfg: Editor, blocks: Sequence[int]) -> list[Cost]:
    """Return what a trace now takes up to each of its exits."""
    total, found = Cost(0, 0), []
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


class _Goal(NamedTuple):
    """What a new schedule of a trace must achieve."""

    limits: list[Cost]
    """For the path to each exit."""
    caps: list[Cost]
    """For the block that ends at each exit."""
    must_gain: bool

    def deadlines(self, dense: bool) -> list[int]:
        return [limit.packets if dense else limit.cycles for limit in self.limits]

    def accepts(self, result: Result) -> bool:
        blocks = map(result.trace.cfg.timing.cost, result.pieces)
        return (
            all(map(Cost.within, result.costs, self.limits))
            and all(map(Cost.within, blocks, self.caps))
            and not (self.must_gain and result.costs == self.limits)
        )


def reschedule(cfg: Editor, blocks: Sequence[int], limits: list[Cost] | None = None) -> bool:
    """Replace a trace's bundles by better ones, and say whether that was done.

    By default some exit must gain. With ``limits``, which the exits must keep, the blocks'
    bundles need only give the meaning: they need not fit the machine.
    """
    trace = Trace(cfg, blocks)
    caps = [cap(cfg, end.blocks) for end in trace.exits]
    goal = _Goal(limits or costs(cfg, blocks), caps, limits is None)
    if limits:
        goal.limits[0] = Cost(*map(min, limits[0], caps[0]))
    simplify(trace)
    forms = variants(trace) if cfg.context.dialect.has_predication else [trace]
    traces = [form for form in forms if promises_gain(form, goal.limits, goal.must_gain)]
    if not traces:
        return False
    around = _surroundings(trace)
    for _ in range(2):
        results = [result for trace in traces if (result := _best(trace, around, goal))]
        if not results:
            return False
        mark = cfg.mark()
        _commit(min(results, key=Result.rank))
        if cfg.edges.are_in_time([end.blocks[0] for end in trace.exits]):
            return True
        around = around.widened(_surroundings(trace, committed=True))
        cfg.undo(mark)
    return False


def _surroundings(trace: Trace, committed: bool = False) -> Surroundings:
    edges = trace.cfg.edges
    exits = [edges.exit_uses(end.blocks[0 if committed else -1], end.onward) for end in trace.exits]
    return Surroundings(edges.arrivals(trace.head, own=True), exits)


def _best(trace: Trace, around: Surroundings, goal: _Goal) -> Result | None:
    block = Superblock(trace, around)
    dag = block.dag(ideal=True)
    exact = block.is_exact
    packets = trace.cfg.context.dialect.counts_packets
    results = []
    stalls = packets and any(lag > 1 for _, _, lag in dag.arcs)
    for dense in [False, True] if stalls else [False]:  # whether to count packets, not cycles
        problem = block.problem(dag, goal.deadlines(dense), ideal=not exact, dense=dense)
        start = _solve(block, dag, problem, goal, dense)
        if start is None:
            continue
        fewer = packets and not dense and len(set(start)) < goal.limits[-1].packets
        if goal.must_gain and not fewer and _lengths(block, dag, start) == goal.deadlines(dense):
            continue
        if exact:
            results.append(_finish(block, dag, problem, start))
            continue
        for variant in _renamed(block, dag, problem, start):
            results.append(_realise(variant, goal, dense))
            if (
                results[-1]
                and results[-1].costs[-1][dense] == start[dag.task_of[block.ends[-1]]] + 1
            ):
                break
    return min([r for r in results if r and goal.accepts(r)], key=Result.rank, default=None)


def _lengths(block: Superblock, dag: Dag, start: list[int]) -> list[int]:
    return [start[dag.task_of[node]] + 1 for node in block.ends]


def _renamed(
    block: Superblock, dag: Dag, problem: Problem, start: list[int]
) -> Iterator[Superblock]:
    """Yield the trace renamed to fit an ideal schedule: without copies, then with them."""
    slider = Slider(problem, start, False)
    slider.delay(_homes(block, dag, start))
    graph = block.graph
    times = {op: slider.start[dag.task_of[node]] for node, op in enumerate(graph.ops) if op}
    renamed = -1
    for may_copy in False, True:
        renamer = Renamer(block.trace.fork(), times, block.around)
        renamer.run(may_copy)
        if renamer.renamed != renamed:
            yield Superblock(renamer.trace, block.around) if renamer.renamed else block
        if not renamer.wants_copies:
            break
        renamed = renamer.renamed


def _realise(block: Superblock, goal: _Goal, dense: bool) -> Result | None:
    dag = block.dag()
    problem = block.problem(dag, goal.deadlines(dense), dense=dense)
    start = _solve(block, dag, problem, goal, dense)
    return None if start is None else _finish(block, dag, problem, start)


def _compacted(block: Superblock, dag: Dag, problem: Problem, start: list[int]) -> list[int]:
    """Empty the cycles that only wait for a result, where their operations fit elsewhere."""
    if all(lag < 2 for _, _, lag in problem.arcs):
        return start
    slider = Slider(problem, start, True)
    ends = {dag.task_of[node] for node in block.ends}
    tasks = [task for task in range(len(start)) if task not in ends]
    slider.delay(dict.fromkeys(tasks, max(start)))
    slider.advance(dict.fromkeys(tasks, 0))
    return slider.start if len(set(slider.start)) < len(set(start)) else start


def _solve(
    block: Superblock, dag: Dag, problem: Problem, goal: _Goal, dense: bool
) -> list[int] | None:
    """Return a schedule that also keeps the rules that are no arcs, by adding to ``problem``."""
    landings = [(dag.task_of[i], dag.task_of[end], lag) for i, end, lag in block.landings]
    for _ in range(MAX_REPAIRS):
        start = _shortest(block, dag, problem)
        if start is None:
            return None
        late = [(end, i, 1) for i, end, lag in landings if 0 <= start[end] - start[i] < lag]
        if late:
            problem.arcs = [*problem.arcs, *late]
        elif not _hold_exits(block, dag, problem, start, goal.caps):
            early = [(i, end, lag) for i, end, lag in landings if start[i] < start[end]]
            problem.arcs = [*problem.arcs, *early]
            packs = block.cfg.context.dialect.counts_packets and not dense
            return _compacted(block, dag, problem, start) if packs else start
    return None


def _hold_exits(
    block: Superblock, dag: Dag, problem: Problem, start: list[int], caps: list[Cost]
) -> bool:
    """If a block outgrows its cap, make the exit before it wait, and say so."""
    lengths, release = _lengths(block, dag, start), list(problem.release or ())
    wanted = list(lengths)
    for k in range(len(lengths) - 1, 0, -1):
        wanted[k - 1] = max(wanted[k - 1], wanted[k] - caps[k].cycles)
        release[dag.task_of[block.ends[k - 1]]] = wanted[k - 1] - 1
    if wanted != lengths:
        problem.release = release
    return wanted != lengths


def _shortest(block: Superblock, dag: Dag, problem: Problem) -> list[int] | None:
    """Return a short schedule that keeps the deadlines; of equals, one that leaves early."""
    if not dag.consistent:
        return None
    context = block.cfg.context
    algorithm = "auto" if context.algorithm == "exact" else context.algorithm
    start = minimise_makespan(
        problem, algorithm, "normal" if context.effort == "full" else "quick"
    ).start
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
    tasks = enumerate(dag.tasks)
    return {task: start[ends[block.home[nodes[0]]]] for task, nodes in tasks if task not in ends}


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
    if pieces is None or not block.stores_land(pieces):
        return None
    if not any(pieces[-1]) and len(pieces) == 1 and not block.around.arrivals:
        pieces = [[]]
    path = pieces
    if not cfg.timing.exposed:  # a block shows only the stalls that it causes itself
        path = with_stalls(cfg.timing, pieces)
        pieces = [with_stalls(cfg.timing, [piece])[0] for piece in pieces]
    return Result(
        block.trace, pieces, list(accumulate(map(cfg.timing.cost, path), Cost.plus)), sunk
    )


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
    for i in [end.blocks[0] for end in reversed(trace.exits)]:
        cfg.assign(cfg.live.before, i, cfg.live.ahead_of(cfg.blocks[i].bundles, i))
