"""Shorten a join by running its first operations in the empty slots of all its predecessors.

At a loop's header this rotates the loop: the next turn starts before the branch back.
"""

from __future__ import annotations

from typing import Final

from vliwsched.analysis.dependences import build_graph
from vliwsched.passes.regions.bundles import parted
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.schedule import reschedule
from vliwsched.passes.regions.selection import schedule_traces
from vliwsched.passes.regions.trace import Trace
from vliwsched.passes.state import State
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op

MAX_PREDECESSORS: Final = 4
"""Each gets a copy of what is hoisted. A cap that bounds the growth of the code."""
MAX_OPERATIONS: Final = 128
"""In the join and in each predecessor, all of which are scheduled again. A cap that bounds the
work."""
MAX_ROUNDS: Final = 3
"""How many cycles one join may lose. A cap that bounds the work."""


def hoist_from_joins(state: State) -> None:
    """Go through the joins in loops, the innermost first, and on from those that got shorter."""
    cfg = state.cfg
    shortened = []
    for join in sorted(cfg.order(), key=lambda i: -cfg.depth[i]):
        if cfg.depth[join] and _is_candidate(cfg, join):
            for turn in range(MAX_ROUNDS):
                if not cfg.attempt(_hoist, join):
                    break
                shortened += [join] * (not turn)
    schedule_traces(cfg, shortened)


def _is_candidate(cfg: Editor, join: int) -> bool:
    sources = cfg.predecessors[join]
    if not (2 <= len(sources) <= MAX_PREDECESSORS and cfg.is_inner(join)):
        return False
    small = all(cfg.size(i) <= MAX_OPERATIONS for i in (*sources, join))
    may_leave = cfg.context.may_grow
    return small and all(
        cfg.is_open(i) and not cfg.calls[i] and (may_leave or not cfg.leaves[i]) for i in sources
    )


def _forks(cfg: Editor, i: int) -> bool:
    return len(cfg.successors[i]) + cfg.leaves[i] > 1


def _hoist(cfg: Editor, join: int) -> bool:
    """Move the join's most urgent operations up, if it then loses a cycle."""
    sources = sorted(cfg.predecessors[join], key=lambda i: i == join)
    before = {i: cfg.blocks[i].bundles for i in (*sources, join)}
    bundles = cfg.blocks[join].bundles
    first = next((bundle for bundle in bundles if bundle), [])
    if len(bundles) < 2 or not first or any(op.branch or op.bypassed for op in first):
        return False
    chosen = _urgent(cfg, join, first, any(_forks(cfg, i) for i in sources))
    hosts = [cfg.blocks[i] for i in sources if i != join]
    if not chosen or any(cfg.timing.least_cycles(b.ops + chosen) > len(b.bundles) for b in hosts):
        return False
    ops = _detach(cfg, join, [first.index(op) for op in chosen], sources)
    if ops is None:
        return False
    # With interlocks the join goes first, so that each source is judged against its final form.
    for i in sorted(before, key=lambda i: (i == join) == cfg.timing.exposed):
        if i in sources and not _append(cfg, i, ops, i == sources[0]):
            return False
        if not reschedule(cfg, [i], [before[i]], -(i == join)):
            return False
    return cfg.is_in_time([*sources, join])


def _urgent(cfg: Editor, join: int, first: Bundle, speculative: bool) -> list[Op]:
    """Those of the first bundle that start the longest chains; none if one of them must stay."""
    rewriter, bundles = cfg.rewriter, cfg.blocks[join].bundles
    graph = build_graph(bundles, cfg.context, cfg.frames[join])
    heights = dict.fromkeys(graph.ops, 1)
    for arc in sorted((arc for arc in graph.arcs if graph.kind(arc) == "data"), reverse=True):
        producer, user = graph.ops[arc[0]], graph.ops[arc[1]]
        heights[producer] = max(heights[producer], heights[user] + arc[2])

    def may_move(op: Op) -> bool:
        ordered = op.access and cfg.context.strict_memory
        if ordered or op.guard or not (op.writes and rewriter.only_computes(op)):
            return False
        if not all(map(rewriter.alternatives, rewriter.results(op))):
            return False
        return not speculative or rewriter.may_speculate(op)

    length = len(bundles) - bundles.index(first)
    critical = [op for op in first if heights[op] >= length]
    if critical:
        return critical if all(map(may_move, critical)) else []
    highest = max(heights[op] for op in first)
    return [op for op in first if heights[op] >= highest - 1 and may_move(op)]


def _detach(cfg: Editor, join: int, positions: list[int], sources: list[int]) -> list[Op] | None:
    """Take operations out of the join's first bundle, in registers that are free on every way."""
    registers, rewriter = cfg.registers, cfg.rewriter
    trace = Trace(cfg, [join])
    step = trace.steps[0]
    size = len(step)
    trace.sweep()
    if trace.deleted or len(step) != size:
        return None
    named = cfg.registers.named
    blocked = named(op for k, op in enumerate(step) if k not in positions)
    for i in sources:
        blocked |= cfg.live.at_end(i, but=join) | named(cfg.blocks[i].branches)
    elsewhere = named(op for i in sources for op in cfg.blocks[i].ops)
    for k in positions:
        for group in rewriter.results(step[k]):
            if registers.mask(group) & blocked:
                web = trace.web(0, k, group)
                taken = blocked | cfg.live.before[join] | (trace.taken(web) if web else 0)
                free = [
                    other
                    for other in rewriter.alternatives(group)
                    if not registers.mask(other) & taken
                ]
                best = min(
                    free, key=lambda other: bool(registers.mask(other) & elsewhere), default=None
                )
                if not (web and best and trace.move(web, best)):
                    return None
    ops = [step[k] for k in positions]
    results = registers.mask(tuple([name for op in ops for name in op.writes]))
    if results & blocked or results.bit_count() < sum(len(op.writes) for op in ops):
        return None
    rest = [[op for op in step if op not in ops], *trace.steps[1:]]
    idle: list[Bundle] = [[] for _ in range(cfg.edges.horizon)]
    cfg.put(join, [*idle, *filter(None, rest)])  # it asks nothing of its sources until scheduled
    cfg.assign(cfg.live.before, join, cfg.live.before[join] | results)
    return ops


def _append(cfg: Editor, i: int, ops: list[Op], original: bool) -> bool:
    """Add operations to a block, before its branches. One block gets those with the comments."""
    rewriter = cfg.rewriter
    copies = []
    for op in ops:
        copy = op if original else rewriter.duplicate(op)
        if copy and _forks(cfg, i):
            copy = rewriter.speculate(copy)
        if copy is None:
            return False
        copies.append(copy)
    steps = [bundle for bundle in cfg.blocks[i].bundles if bundle]
    branches: list[Bundle] = []
    if cfg.blocks[i].branches:
        *others, last = parted(cfg.context.dialect, steps.pop())
        steps, branches = steps + others, [last]
        touched = {name for op in last for name in op.writes}
        needed = {name for op in last for name in op.reads}
        for op in copies:
            if not (touched.isdisjoint(op.reads + op.writes) and needed.isdisjoint(op.writes)):
                return False
            if op.access and any(other.access and other.access.stores for other in last):
                return False
    cfg.put(i, [*steps, copies, *branches])
    return True
