"""Other forms of a trace, for machines with predicates and with jumps that compare."""

from __future__ import annotations

from collections.abc import Iterator

from vliwsched.passes.regions.bundles import can_follow
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.fusion import fused
from vliwsched.passes.regions.reassociation import reassociated
from vliwsched.passes.regions.trace import Exit, Trace
from vliwsched.program.model import Bundle
from vliwsched.program.operation import SELECT, Guard, Op


def variants(trace: Trace) -> Iterator[Trace]:
    """Yield the forms that are worth scheduling; outside loops, only the likeliest."""
    hot = trace.cfg.depth[trace.head] > 0
    guarded = _predicated(trace)
    yield guarded or trace
    if hot and guarded:
        yield trace
    if hot and (other := _separated(trace)):
        yield _predicated(other) or other
    if other := fused(trace):
        yield other
    if hot and trace.cfg.context.may_grow and (other := reassociated(trace)):
        yield other
    if hot and (other := _selects_as_moves(guarded or trace)):
        yield other


def _selects_as_moves(trace: Trace) -> Trace | None:
    """Turn each select that closely follows its test into guarded moves, which may join it."""
    result, forwards = None, trace.cfg.timing.forwards
    earlier: list[Op] = []
    for s, step in enumerate(trace.steps):
        for op in step:
            if op.function != SELECT or any(op.writes[0] in other.bypassed for other in step):
                continue
            moves = _moves(trace.cfg, op)
            guard = moves[0].guard if moves else None
            tests = [test for test in earlier if guard and guard.register in test.writes]
            if guard and tests and forwards(tests[0], moves[0], guard.register):
                result = result or trace.fork()
                at = result.steps[s].index(op)
                result.steps[s][at : at + 1] = moves
        earlier = step or earlier
    if result:
        result.sweep()
    return result


def _moves(cfg: Editor, select: Op) -> list[Op]:
    """Return a guarded move for each arm of a select that is not its target; none if one fails."""
    rewriter, (test, *arms) = cfg.rewriter, select.inputs
    if select.guard or len(select.writes) != 1 or rewriter.is_pinned(select):
        return []
    target, moves = select.writes[0], []
    for arm, sense in zip(arms, (True, False), strict=True):
        source = arm.registers[0][0] if arm.registers else None
        if source != target:
            plain = (
                rewriter.copy((target,), (source,))
                if source
                else rewriter.add(target, None, arm.constant)
            )
            move = plain and rewriter.predicate(plain, Guard(test.registers[0][0], sense))
            if move is None or arm.symbols or move.words > select.words:
                return []
            moves.append(move.but(line=select.line))
    if moves:
        moves[0] = moves[0].placed(select.alias_info, select.line, select.before, select.comment)
    return moves


def _predicated(trace: Trace) -> Trace | None:
    """Guard what could not rise above the exit before it, with that exit's own condition."""
    rewriter, registers = trace.cfg.rewriter, trace.cfg.registers
    result = None
    for end, following in zip(trace.exits, trace.exits[1:], strict=False):
        guard = _onward_guard(trace, end)
        for s in range(end.step + 1, following.step + 1) if guard else ():
            assert guard is not None
            step = trace.steps[s]
            for k, op in enumerate(step):
                if op.bypassed or any(
                    name in other.bypassed for other in step for name in op.writes
                ):
                    continue
                if registers.writes(op) & end.live or (
                    op.access and not rewriter.may_speculate(op)
                ):
                    new = rewriter.predicate(op, guard)
                    if new and new.words <= op.words:
                        result = result or trace.fork()
                        result.steps[s][k] = new
                        result.guarded.add(new)
            if trace.written[s] & registers.bit(guard.register):
                break
    if result:
        result.sweep()
    return result


def taken_guard(cfg: Editor, bundle: Bundle) -> Guard | None:
    """The guard that holds after a bundle exactly when its one conditional branch was taken."""
    first, *others = [op for op in bundle if op.branch]
    guard = cfg.rewriter.condition(first)
    if guard is None or any(op.branch and op.branch.conditional for op in others):
        return None
    overwritten = any(guard.register in op.writes for op in bundle)
    return None if overwritten and guard.register not in first.bypassed else guard


def _onward_guard(trace: Trace, end: Exit) -> Guard | None:
    """The guard that holds after an exit exactly when control stays on the trace."""
    cfg, step, block = trace.cfg, trace.steps[end.step], end.blocks[-1]
    guard = taken_guard(cfg, step)
    if guard is None or len(cfg.successors[block]) + cfg.leaves[block] != 2:
        return None
    stays = cfg.target(next(op for op in step if op.branch)) == end.onward
    return guard if stays else Guard(guard.register, not guard.sense)


def separated(cfg: Editor, branch: Op, taken: int) -> tuple[Op, Op] | None:
    """Return a jump that compares as a compare and a jump, on a predicate not in ``taken``."""
    free = (name for name in cfg.rewriter.predicates() if not cfg.registers.bit(name) & taken)
    name = next(free, None)
    return None if name is None else cfg.rewriter.separate(branch, name)


def _separated(trace: Trace) -> Trace | None:
    """Take apart each exit that compares: a plain jump has more company, and a guard."""
    steps: list[list[Op]] = []
    exits = []
    ends = {end.step: end for end in trace.exits}
    for s, step in enumerate(trace.steps):
        branches = [op for op in step if op.branch]
        others = [op for op in step if not op.branch]
        pair = None
        if len(branches) == 1 and branches[0].bypassed and can_follow(branches[0], others):
            pair = separated(trace.cfg, branches[0], trace.after[s])
        steps += [others, [], [pair[0]], [], [pair[1]]] if pair else [list(step)]
        if s in ends:
            end = ends[s]
            exits.append(Exit(len(steps) - 1, end.live, end.blocks, end.onward))
    return trace.rebuilt(steps, exits) if len(steps) > len(trace.steps) else None
