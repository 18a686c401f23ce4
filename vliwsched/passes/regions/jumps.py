"""Remove jumps that only lead to other jumps, or to the next block."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from vliwsched.passes.regions.bundles import last_bundle, with_branches
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.state import State
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.timing.paths import issue_cycles

MAX_HOPS: Final = 8
"""How many jumps in a row are followed. A cap, so that a ring of jumps ends the search."""


def tidy_jumps(state: State) -> None:
    """Apply every rule to every block, each only if all results still land in time."""
    cfg = state.cfg
    for i in [] if cfg.keeps_jumps else cfg.order():
        if not (cfg.is_open(i) and _may_change(cfg, i)):
            continue
        for rule in _thread, _skip_jump, _drop_jump, _pair_jumps:
            if cfg.blocks[i].branches:
                cfg.attempt(_apply, rule, i)


def _apply(cfg: Editor, rule: Callable[[Editor, int], bool], i: int) -> bool:
    return rule(cfg, i) and cfg.is_in_time([i])


def _may_change(cfg: Editor, i: int) -> bool:
    """Whether a block leads to one of a single operation, or may jump to the next."""
    successors = cfg.successors[i]
    if len(successors) == 1 and not cfg.calls[i] and successors[0] == cfg.following(i):
        return True
    if len(cfg.blocks[i].branches) > 1:
        return True
    return any(cfg.size(j) == 1 for j in successors)


def plain_jump(cfg: Editor, i: int) -> Op | None:
    """The block's only branch, if that always jumps within the function."""
    branches = cfg.blocks[i].branches
    if len(branches) != 1 or cfg.target(branches[0]) is None:
        return None
    op = branches[0]
    assert op.branch is not None
    return None if op.branch.conditional or op.writes or cfg.rewriter.is_pinned(op) else op


def destination(cfg: Editor, i: int) -> int:
    """The first block from ``i`` on that does more than pass control on."""
    for _ in range(MAX_HOPS):
        if not cfg.is_open(i) or len(cfg.successors[i]) != 1 or cfg.leaves[i]:
            break
        size, onward = cfg.size(i), cfg.successors[i][0]
        if size > 1 or (size and not plain_jump(cfg, i)) or cfg.behind[onward]:
            break
        if not (size or cfg.is_inner(onward)):
            break
        i = onward
    return i


def swap_branch(cfg: Editor, i: int, old: Op, new: Op | None) -> bool:
    """Put ``new`` in the place of a block's branch, if it fits there. The caller links."""
    bundles = with_branches(cfg.blocks[i].bundles, lambda op: new if op is old else op)
    if new is None or not cfg.timing.fits(last_bundle(bundles)):
        return False
    cfg.put(i, bundles)
    return True


def _thread(cfg: Editor, i: int) -> bool:
    """A jump to a jump goes to the end of the chain."""
    changed = False
    for op in cfg.blocks[i].branches:
        target = cfg.target(op)
        if target is None or cfg.rewriter.is_pinned(op):
            continue
        final = destination(cfg, target)
        if final != target and cfg.size(target):
            mark = cfg.mark()
            if swap_branch(cfg, i, op, cfg.rewriter.retarget(op, cfg.label(final))):
                cfg.link(i)
                changed = True
            else:
                cfg.undo(mark)
    return changed


def _skip_jump(cfg: Editor, i: int) -> bool:
    """A branch around a jump becomes the opposite branch."""
    branches, lone = cfg.blocks[i].branches, cfg.fall(i)
    if len(branches) != 1 or lone is None or cfg.calls[i] or cfg.rewriter.is_pinned(branches[0]):
        return False
    if not cfg.is_entered_only_from(lone, i) or cfg.size(lone) != 1:
        return False
    beyond, jump = cfg.following(lone), plain_jump(cfg, lone)
    if jump is None or beyond is None or cfg.target(branches[0]) != beyond:
        return False
    final = destination(cfg, lone)
    if final == lone or not cfg.can_fall_into(beyond):
        return False
    if not swap_branch(cfg, i, branches[0], cfg.rewriter.invert(branches[0], cfg.label(final))):
        return False
    cfg.bypass(i, lone)
    return True


def _drop_jump(cfg: Editor, i: int) -> bool:
    """A jump to the next block goes."""
    op, following = cfg.blocks[i].branches[-1], cfg.following(i)
    if following is None or cfg.target(op) != following or op.writes or cfg.rewriter.is_pinned(op):
        return False
    if not cfg.can_fall_into(following):
        return False
    bundles = with_branches(cfg.blocks[i].bundles, lambda other: None if other is op else other)
    cfg.put(i, bundles, [op])
    cfg.link(i)
    while bundles and not bundles[-1]:
        mark, bundles = cfg.mark(), bundles[:-1]
        cfg.put(i, bundles)
        if not cfg.is_in_time([i]) or _is_busy(cfg, bundles):
            cfg.undo(mark)
            break
    return True


def _is_busy(cfg: Editor, bundles: list[Bundle]) -> bool:
    """Whether a store or a blocked unit would outlast the block."""
    return any(cfg.timing.lasting(op) >= age for age, b in enumerate(bundles[::-1], 1) for op in b)


def _pair_jumps(cfg: Editor, i: int) -> bool:
    """Where a bundle can hold two jumps, a block that only jumps joins the branch before it."""
    dialect, lone = cfg.context.dialect, cfg.fall(i)
    if not dialect.pairs_branches or lone is None or cfg.calls[i] or cfg.calls[lone]:
        return False
    if not cfg.is_entered_only_from(lone, i) or cfg.size(lone) != 1:
        return False
    bundles, second = cfg.blocks[i].bundles, cfg.blocks[lone].branches
    if len(second) != 1 or not bundles[-1] or cfg.rewriter.is_pinned(second[0]):
        return False
    written = {name for op in bundles[-1] for name in op.writes}
    jump = dialect.with_bypass(second[0], tuple(sorted(written.intersection(second[0].reads))))
    if jump is None or jump.writes or not cfg.timing.fits([*bundles[-1], jump]):
        return False
    merged = [*bundles[:-1], [*bundles[-1], jump]]
    if issue_cycles(cfg.timing, merged)[-1] >= len(bundles):
        return False
    outside = cfg.live.outside[i] | cfg.live.outside[lone]
    cfg.absorb(i, lone, merged)
    cfg.assign(cfg.live.outside, i, outside)
    return cfg.is_in_time([i])
