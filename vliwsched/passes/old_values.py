"""Free the blocks that are frozen only because a delay slot overwrites what their branch tests.

The tested value moves to a register of its own, in the same cycles.
"""

from __future__ import annotations

from vliwsched.analysis.liveness import Liveness
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.legalise import legalise
from vliwsched.passes.plan import Plans
from vliwsched.passes.state import State
from vliwsched.program.model import OLD_VALUES, Block, Bundle
from vliwsched.program.operation import Op
from vliwsched.timing.slots import as_issued


def rename_tested_values(state: State) -> None:
    """Change the function only if no read of an old value is left in it."""
    function = state.function()
    if any(op.stale and not op.branch for op in function.operations()):
        return
    plans = Plans(function.with_blocks(list(function.blocks)), state.context)
    liveness = Liveness(plans.flow, state.context.rewriter.convention)
    for i in range(len(plans.blocks)):
        while branch := next((op for op in plans.blocks[i].branches if op.stale), None):
            if not _free(plans, liveness, i, branch):
                return
    rewriter = state.context.rewriter
    blocks = [_thawed(b, rewriter) if b.frozen == OLD_VALUES else b for b in plans.blocks]
    state.replace(legalise(function.with_blocks(blocks), state.context).function())


def _thawed(block: Block, rewriter: Rewriter) -> Block:
    """Operations that are made anew may be kept waiting, as any others."""
    bundles = [[rewriter.rename(op, {}, {}) or op for op in bundle] for bundle in block.bundles]
    return block.with_bundles(bundles).but(frozen=None)


def _free(plans: Plans, liveness: Liveness, i: int, branch: Op) -> bool:
    """Rename one value that a branch reads, from its producer in the block to its last reader."""
    block, rewriter, timing = plans.blocks[i], plans.context.rewriter, plans.context.timing
    name, passed = branch.stale[0]
    cycles = [at for at, ops in enumerate(block.bundles[:-1]) if any(name in o.writes for o in ops)]
    if len(cycles) <= passed:
        return False
    first, last = cycles[-passed - 1], cycles[-passed]
    writers = [op for at in (first, last) for op in block.bundles[at] if name in op.writes]
    if any(op.guard or name in rewriter.tied(op) for op in writers):
        return False
    if any(first + timing.landing(op, name) > len(block.bundles) for op in writers[:1]):
        return False
    taken = liveness.at_end(i) | liveness.registers.named(block.ops)
    for (other,) in rewriter.alternatives((name,)):
        if not liveness.registers.bit(other) & taken:
            bundles = _renamed(plans, block.bundles, range(first, last + 1), branch, {name: other})
            if bundles and all(map(timing.fits, as_issued(bundles))):
                plans.blocks[i] = block.with_bundles(bundles)
                if plans.edges.are_in_time([i]):
                    return True
    return False


def _renamed(
    plans: Plans, bundles: list[Bundle], span: range, branch: Op, names: dict[str, str]
) -> list[Bundle] | None:
    rename, (name,) = plans.context.rewriter.rename, names
    result: list[Bundle] = []
    for at, bundle in enumerate(bundles):
        result.append([])
        for op in bundle:
            new: Op | None = op
            if op is branch:
                new = rename(op, names, {})
                new = new and new.but(stale=op.stale[1:])
            elif at == span[0] and name in op.writes:
                new = rename(op, {}, names)
            elif at in span[1:] and name in op.reads:
                new = rename(op, names, {})
            if new is None or new.words > op.words:
                return None
            result[-1].append(new)
    return result
