"""Schedule a trace anew, and keep the result if no exit is left later than before.

The trace is first scheduled as if registers were unlimited. If even that gains nothing, it stays.
Otherwise that ideal schedule shows which values need another register, and the renamed trace is
scheduled for real.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import Final

from vliwsched.passes.conflicts import Conflicts, Terms
from vliwsched.passes.dag import Dag
from vliwsched.passes.delay_slots import tie_all
from vliwsched.passes.regions.copies import simplify
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.estimate import promises_gain
from vliwsched.passes.regions.justify import Slider
from vliwsched.passes.regions.predication import variants
from vliwsched.passes.regions.renaming import Renamer
from vliwsched.passes.regions.superblock import Superblock, Surroundings
from vliwsched.passes.regions.trace import Trace
from vliwsched.program.model import Bundle
from vliwsched.scheduling.problem import Problem, Solution
from vliwsched.scheduling.solver import list_schedule, minimise_makespan
from vliwsched.support.classes import replace
from vliwsched.timing.paths import with_stalls
from vliwsched.timing.stalls import Way

MAX_REPAIRS: Final = 5
"""How often a superblock is solved, with the rules that its last schedule broke. A cap that bounds
the work."""


class Result:
    """A schedule of a trace."""

    def __init__(
        self,
        trace: Trace,
        pieces: list[list[Bundle]],
        paths: list[list[Bundle]],
        cycles: list[int],
        sunk: list[bool],
        block: Superblock,
        dag: Dag,
        start: list[int],
    ) -> None:
        self.trace = trace
        self.pieces = pieces
        self.paths = paths
        """From the top to each exit, with their stalls."""
        self.cycles = cycles
        """What each path usually takes."""
        self.sunk = sunk
        """For each piece, whether operations from before it come in it or later."""
        self.is_slower: bool | None = None
        """Whether some path gets longer by it, once its goal has asked."""
        self._block, self._dag, self._start = block, dag, start

    def suits(self, around: Surroundings) -> bool:
        """Whether it is a schedule among other surroundings too."""
        return self._block.suits(self._dag, self._start, around)

    def rank(self) -> tuple[int, int, int]:
        """Lower is better: the whole trace first, then its exits, then its size."""
        size = sum(len(bundle) for piece in self.pieces for bundle in piece)
        return self.cycles[-1], sum(self.cycles), size


class _Goal:
    """What a new schedule of a trace must achieve. Each list has an entry for each exit."""

    def __init__(
        self,
        ways: list[Way],
        before: list[list[list[Bundle]]],
        limits: list[int],
        caps: list[int],
        must_gain: bool,
    ) -> None:
        self.ways = ways
        self.before = before
        """The paths that the one to the exit replaces."""
        self.limits = limits
        self.caps = caps
        """For the block that ends at the exit."""
        self.must_gain = must_gain

    def accepts(self, result: Result) -> bool:
        for k, limit in enumerate(self.limits):
            if result.cycles[k] > limit or len(result.pieces[k]) > self.caps[k]:
                return False
        if self.must_gain and result.cycles == self.limits:
            return False
        if result.is_slower is None:
            result.is_slower = not result.trace.cfg.context.may_grow and any(
                way.is_slower(result.paths[k], old)
                for k, way in enumerate(self.ways)
                for old in self.before[k]
            )
        return not result.is_slower


def reschedule(
    cfg: Editor, blocks: Sequence[int], before: Sequence[list[Bundle]] = (), margin: int = 0
) -> bool:
    """Replace a trace's bundles by better ones, and say whether that was done.

    By default some exit must gain. Or else the trace has one exit and takes the place of the paths
    ``before``, whose cycles it may exceed by ``margin``. Its bundles then need only give the
    meaning: they need not fit the machine.
    """
    trace = Trace(cfg, blocks)
    goal = _goal(trace, before, margin)
    simplify(trace)
    forms = variants(trace) if cfg.context.dialect.has_predication else [trace]
    traces = [form for form in forms if promises_gain(form, goal.limits, goal.must_gain)]
    if not traces:
        return False
    if not cfg.timing.exposed:
        results = sorted(filter(goal.accepts, _stalling(traces, goal)), key=Result.rank)
        return any(cfg.attempt(_commit, result) for result in results)
    around = _surroundings(trace)
    for _ in range(2):
        results = [r for trace in traces for r in _results(trace, around, goal) if goal.accepts(r)]
        if not results:
            return False
        mark = cfg.mark()
        if _commit(cfg, min(results, key=Result.rank)):
            return True
        around = around.widened(_surroundings(trace, committed=True))
        cfg.undo(mark)
    return False


def _goal(trace: Trace, before: Sequence[list[Bundle]], margin: int) -> _Goal:
    cfg, exits = trace.cfg, trace.exits
    ways: list[Way] = []
    passed: list[int] = []
    for end in exits:
        passed = [*passed, *end.blocks]
        ways.append(cfg.stalls.way(passed, end.onward))
    caps = [cfg.cap(end.blocks) for end in exits]
    if before:
        paths = [[_paths(cfg, [path])[0] for path in before]]
    else:
        pieces = [[bundle for i in end.blocks for bundle in cfg.blocks[i].bundles] for end in exits]
        alone = len(exits) == len(exits[0].blocks) == 1  # it shows its stalls already
        paths = [[path] for path in (pieces if alone else _paths(cfg, pieces))]
    limits = [min([way.cycles(old) for old in paths[k]]) + margin for k, way in enumerate(ways)]
    if before:
        limits[0] = min(limits[0], caps[0] + cfg.stalls.horizon)
    return _Goal(ways, paths, limits, caps, not before)


def _paths(cfg: Editor, pieces: list[list[Bundle]]) -> list[list[Bundle]]:
    """Return the way through some blocks up to the end of each, with its stalls."""
    return list(accumulate(pieces if cfg.timing.exposed else with_stalls(cfg.timing, pieces)))


def _surroundings(trace: Trace, committed: bool = False) -> Surroundings:
    edges = trace.cfg.edges
    exits = [edges.exit_uses(end.blocks[0 if committed else -1], end.onward) for end in trace.exits]
    return Surroundings(edges.arrivals(trace.head, own=True), exits)


def _stalling(traces: list[Trace], goal: _Goal) -> list[Result]:
    """Schedule for a machine that interlocks: first with no regard to the code after the exits;
    then, while the best schedule stalls that code or is refused, with more and more.

    More regard gains no cycle within the trace. So it is only tried if there is a schedule, and
    that no longer suits.
    """
    stalls, last = traces[0].cfg.stalls, goal.ways[-1]
    nothing = last.usual_uses.with_touches({})
    around = Surroundings(last.usual_arrivals, [nothing] * len(goal.ways))
    latest = [result for trace in traces for result in _results(trace, around, goal)]
    results = list(latest)
    if not results:
        return []
    for level in zip(*[way.surroundings() for way in goal.ways], strict=True):
        best = min(results, key=lambda r: (len(r.paths[-1]), r.rank()))
        floor = last.own_cycles(best.paths[-1]) if not last.is_loop else len(best.paths[-1])
        if any(r.cycles[-1] <= floor and goal.accepts(r) for r in results):
            break
        own = [nothing.with_touches(stalls.touches(best.paths[-1], 0))]
        exits = [
            uses.widened(own[0]) if way.is_loop else uses
            for way, (_, uses) in zip(goal.ways, level, strict=True)
        ]
        around = Surroundings(level[-1][0], exits)
        if not all(result.suits(around) for result in latest):
            latest = [result for trace in traces for result in _results(trace, around, goal)]
            results += latest
    return results


def _results(trace: Trace, around: Surroundings, goal: _Goal) -> list[Result]:
    block = Superblock(trace, around)
    dag = block.dag(ideal=True)
    exact = block.is_exact
    problem = block.problem(dag, goal.limits, ideal=not exact)
    start = _solve(block, dag, problem, goal)
    if start is None or (goal.must_gain and _lengths(block, dag, start) == goal.limits):
        return []
    if exact:
        return list(filter(None, [_finish(block, dag, problem, start, goal)]))
    results = []
    for variant in _renamed(block, dag, problem, start):
        result, cycles = _realise(variant, goal)
        results += [result] if result else []
        if cycles is not None and cycles <= start[dag.task_of[block.ends[-1]]] + 1:
            break
    return results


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


def _realise(block: Superblock, goal: _Goal) -> tuple[Result | None, int | None]:
    """Return a schedule that may be of use, and the cycles of whichever one was found."""
    dag = block.dag()
    problem = block.problem(dag, goal.limits)
    start = _solve(block, dag, problem, goal)
    if start is None:
        return None, None
    if goal.must_gain and _lengths(block, dag, start) == goal.limits:
        return None, goal.limits[-1]
    result = _finish(block, dag, problem, start, goal)
    return result, result.cycles[-1] if result else None


def _solve(block: Superblock, dag: Dag, problem: Problem, goal: _Goal) -> list[int] | None:
    """Return a schedule that also keeps the rules that are no arcs, by adding to ``problem``."""
    landings = [(dag.task_of[i], dag.task_of[end], lag) for i, end, lag in block.landings]
    for _ in range(MAX_REPAIRS):
        start = tie_all(dag, problem, partial(_shortest, block, dag)) if dag.consistent else None
        if start is None:
            return None
        late = [(end, i, 1) for i, end, lag in landings if 0 <= start[end] - start[i] < lag]
        if late:
            problem.arcs = [*problem.arcs, *late]
        elif not _hold_exits(block, dag, problem, start, goal.caps):
            early = [(i, end, lag) for i, end, lag in landings if start[i] < start[end]]
            if early:
                problem.arcs = [*problem.arcs, *early]
            return _settle_gaps(block, dag, problem, start) if block.graph.gaps else start
    return None


def _settle_gaps(block: Superblock, dag: Dag, problem: Problem, start: list[int]) -> list[int]:
    """Look for a schedule in which no reader just misses a bypass, and keep it so by arcs."""
    conflicts = Conflicts(dag, problem, partial(_shortest, block))
    if conflicts.too_close(start):
        length = max(start)
        for other in conflicts.dives(Terms(), start):
            ranks = [
                (max(s) + len({s[j] for _, j, _ in conflicts.too_close(s)})) for s in (start, other)
            ]
            start = other if ranks[1] < ranks[0] else start
            if min(ranks) <= length:
                break
    distances = [(i, j, lag, start[j] - start[i]) for i, j, lag in conflicts.gaps]
    kept = [(i, j, min(lag, apart)) if apart else (j, i, 0) for i, j, lag, apart in distances]
    problem.arcs = [*problem.arcs, *kept]
    return start


def _hold_exits(
    block: Superblock, dag: Dag, problem: Problem, start: list[int], caps: list[int]
) -> bool:
    """If a block outgrows its cap, make the exit before it wait, and say so."""
    if len(block.ends) == 1:
        return False
    lengths, release = _lengths(block, dag, start), list(problem.release or ())
    wanted = list(lengths)
    for k in range(len(lengths) - 1, 0, -1):
        wanted[k - 1] = max(wanted[k - 1], wanted[k] - caps[k])
        release[dag.task_of[block.ends[k - 1]]] = wanted[k - 1] - 1
    if wanted != lengths:
        problem.release = release
    return wanted != lengths


def _shortest(block: Superblock, dag: Dag, problem: Problem) -> Solution:
    """Find a short schedule that keeps the deadlines; of equals, one that leaves early."""
    context = block.cfg.context
    algorithm = "auto" if context.algorithm == "exact" else context.algorithm
    best = minimise_makespan(problem, algorithm, "normal" if context.effort == "full" else "quick")
    if len(block.ends) == 1 or best.feasible is False:
        return best
    ends = [dag.task_of[node] for node in block.ends]
    eager = list_schedule(problem, _exits_first(problem, ends))
    deadlines = [problem.deadline[task] or 0 for task in ends] if problem.deadline else []
    if eager is None or any(eager[task] >= at for task, at in zip(ends, deadlines, strict=True)):
        return best
    if best.start is None or [eager[t] for t in ends[::-1]] < [best.start[t] for t in ends[::-1]]:
        return replace(best, start=eager)
    return best


def _exits_first(problem: Problem, ends: list[int]) -> list[int]:
    """Priorities by the first exit that waits for a task, then by its distance from that exit."""
    scale = 1 << 20
    priority = [scale * len(ends)] * len(problem.demand)
    for number, task in enumerate(ends):
        priority[task] = scale * number
    leaving: list[list[tuple[int, int]]] = [[] for _ in priority]
    for i, j, lag in problem.arcs:
        leaving[i].append((j, lag))
    for i in range(len(priority) - 1, -1, -1):
        for j, lag in leaving[i]:
            priority[i] = min(priority[i], priority[j] - lag)
    return priority


def _homes(block: Superblock, dag: Dag, start: list[int]) -> list[int]:
    """For each task, the cycle of the exit before which the input has it; for an exit, -1."""
    ends = [dag.task_of[node] for node in block.ends]
    homes = [start[ends[block.home[dag.first_node(task)]]] for task in range(len(start))]
    for node in [*block.ends, *block.graph.issues]:
        homes[dag.task_of[node]] = -1
    return homes


def _finish(
    block: Superblock, dag: Dag, problem: Problem, start: list[int], goal: _Goal
) -> Result | None:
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
    dialect = cfg.context.dialect
    if dialect.is_sequential and any(dialect.broken_rule(b) for piece in pieces for b in piece):
        return None
    if not any(pieces[-1]) and len(pieces) == 1 and not block.around.arrivals:
        pieces = [[]]
    paths = _paths(cfg, pieces)
    if not cfg.timing.exposed:  # a block shows only the stalls that it causes itself
        pieces = [paths[0], *(with_stalls(cfg.timing, [piece])[0] for piece in pieces[1:])]
    cycles = [way.cycles(paths[k]) for k, way in enumerate(goal.ways)]
    return Result(block.trace, pieces, paths, cycles, sunk, block, dag, start)


def _settle(
    block: Superblock, dag: Dag, problem: Problem, start: list[int], cuts: list[int]
) -> list[int]:
    """Take back each move across an exit that gains nothing."""
    slider = Slider(problem, start, not block.timing.exposed)
    homes = _homes(block, dag, start)
    firsts = [0, *(cut + 1 for cut in cuts)]
    home = [block.home[dag.first_node(task)] for task in range(len(start))]
    if any(homes[task] >= 0 and start[task] < firsts[k] for task, k in enumerate(home)):
        slider.delay(homes)
    start = slider.start
    floors = [-1] * len(start)
    for task, k in enumerate(home):
        if homes[task] >= 0:
            while k and cuts[k - 1] >= start[task]:
                k -= 1
            floors[task] = firsts[k]
    slider.advance(floors)
    return start


def _commit(cfg: Editor, result: Result) -> bool:
    """Put a schedule in place, and say whether the code around it allows for that."""
    trace = result.trace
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
    return cfg.is_in_time([end.blocks[0] for end in trace.exits])
