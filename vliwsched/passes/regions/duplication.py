"""Copy a short block in place of the jump to it, where the two then overlap."""

from __future__ import annotations

from typing import Final

from vliwsched.passes.regions.bundles import with_branches
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.jumps import destination, plain_jump, swap_branch
from vliwsched.passes.regions.schedule import reschedule
from vliwsched.passes.state import State
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.support.budget import Budget

MAX_COPY: Final = 8
"""The most operations in a block that is copied; in a loop, `MAX_COPY_IN_LOOP`. With
`SMALL_GROWTH`, which a function may grow by beside a quarter of its size, these are caps that bound
the growth of the code."""
MAX_COPY_IN_LOOP: Final = 24
SMALL_GROWTH: Final = 32
MAX_HOST: Final = 128
"""The most operations in the block that takes the copy. A cap that bounds the work."""
MAX_ROUNDS: Final = 3
"""How many blocks one block may take in. A cap that bounds the work."""


def duplicate_tails(state: State) -> None:
    """Go through the blocks, inner loops first, and let the function grow by about a quarter."""
    cfg = state.cfg
    budget = Budget(SMALL_GROWTH + cfg.operations // 4)
    if cfg.keeps_jumps:
        return
    for i in sorted(cfg.order(), key=lambda i: -cfg.depth[i]):
        for _ in range(MAX_ROUNDS):
            tail = _tail(cfg, i)
            if tail is None:
                break
            growth = cfg.size(tail) if len(cfg.predecessors[tail]) > 1 else 0
            small = growth <= (MAX_COPY_IN_LOOP if cfg.depth[i] else MAX_COPY)
            if not (small and budget.affords(growth) and cfg.attempt(_take_in, i, tail)):
                break
            budget.spend(growth)


def _tail(cfg: Editor, i: int) -> int | None:
    """The block that always runs after ``i``, if ``i`` could run a copy of it."""
    if not cfg.is_plain(i) or len(cfg.successors[i]) != 1:
        return None
    tail = cfg.successors[i][0]
    if cfg.blocks[i].branches:
        if not plain_jump(cfg, i):
            return None
    elif len(cfg.predecessors[tail]) == 1 or cfg.depth[tail] > cfg.depth[i] or not cfg.size(i):
        return None
    if tail == i or not cfg.is_inner(tail) or cfg.calls[tail] or cfg.size(i) > MAX_HOST:
        return None
    if len(cfg.blocks[tail].branches) > 1 or (cfg.leaves[tail] and cfg.blocks[tail].runs_on()):
        return None
    return tail if cfg.size(tail) else None


def _take_in(cfg: Editor, i: int, tail: int) -> bool:
    """Append ``tail`` to ``i`` and schedule them as one."""
    moves = cfg.predecessors[tail] == [i]
    if not (moves or len(cfg.blocks[tail].bundles) <= cfg.cap([i])):
        return False
    if not moves and any(cfg.behind[j] for j in cfg.successors[tail]):
        return False
    copies = _copies(cfg, tail, moves)
    if copies is None:
        return False
    own, jumps = cfg.blocks[i].bundles, cfg.blocks[i].branches
    before = own + cfg.blocks[tail].bundles
    fall, branches = cfg.fall(tail), cfg.blocks[tail].branches
    if jumps:
        own = with_branches(own, lambda op: None)
    if fall is not None and not branches:
        onward = destination(cfg, fall)
        if onward != cfg.following(i) or not cfg.can_fall_into(onward):
            jump = cfg.rewriter.jump(cfg.label(onward))
            if jump is None:
                return False
            copies.append([jump])
    cfg.put(i, own + copies, jumps)
    if moves:
        cfg.inherit(i, tail)
    if fall is not None and branches and not _continue(cfg, i, fall):
        return False
    cfg.link(i, like=tail)
    return reschedule(cfg, [i], [before], -1) and cfg.is_in_time([i, *cfg.successors[i]])


def _copies(cfg: Editor, tail: int, moves: bool) -> list[Bundle] | None:
    rewriter = cfg.rewriter
    bundles = []
    for bundle in cfg.blocks[tail].bundles:
        copies: list[Op] = []
        for op in bundle:
            copy = rewriter.duplicate(op)
            target = cfg.target(op)
            if copy and target is not None:
                copy = rewriter.retarget(op if moves else copy, cfg.label(target))
            elif copy and moves:
                copy = op
            if copy is None:
                return None
            copies.append(copy)
        bundles.append(copies)
    return bundles


def _continue(cfg: Editor, i: int, fall: int) -> bool:
    """Make block ``i``, which now ends in a conditional jump, go on at ``fall`` otherwise."""
    branch = cfg.blocks[i].branches[0]
    taken, following = cfg.target(branch), cfg.following(i)
    if taken is None:
        return False
    if following is not None and not cfg.can_fall_into(following):
        following = None
    onward = destination(cfg, fall)
    if following in (fall, onward):
        return True
    if following == taken or cfg.depth[onward] >= cfg.depth[taken]:
        inverse = cfg.rewriter.invert(branch, cfg.label(onward))
        if swap_branch(cfg, i, branch, inverse):
            if following == taken:
                return True
            onward = taken
    jump = cfg.rewriter.jump(cfg.label(onward)) if cfg.context.may_grow else None
    if jump is not None:
        cfg.insert(i, jump)
    return jump is not None


def part_dual_jumps(state: State) -> None:
    """Give the second of two jumps its own block, where the first alone can then come sooner.

    Below -O3 only a block of the input may come back so.
    """
    cfg = state.cfg
    if not cfg.rewriter.predicates():
        return
    given = state.before.blocks
    lone = {b.branches[0].line: b.line for b in given if len(b.ops) == 1 and b.branches}
    for i in cfg.order():
        branches = cfg.blocks[i].branches
        if len(branches) != 2 or not cfg.is_plain(i):
            continue
        first, second = branches
        if not first.bypassed or second.guard or second.writes or cfg.target(second) is None:
            continue
        if cfg.context.may_grow or second.line in lone:
            mark, before = cfg.mark(), cfg.blocks[i].bundles
            cfg.put(i, with_branches(cfg.blocks[i].bundles, {first: first}.get))
            cfg.insert(i, second, lone.get(second.line, 0))
            cfg.link(i)
            if not reschedule(cfg, [i], [before], -1):
                cfg.undo(mark)
