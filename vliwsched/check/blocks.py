"""Translation validation in the quick case: block by block, on every register."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vliwsched.check.accesses import frame_fault, taken_register, unproved_loads
from vliwsched.check.execute import Exit, Step
from vliwsched.check.fault import Fault, cite, place, quote
from vliwsched.check.setting import Setting
from vliwsched.program.model import Block, Function

if TYPE_CHECKING:
    from vliwsched.check.explain import Explainer


def same_shape(original: Function, scheduled: Function) -> bool:
    """Whether both have the same labels on the same blocks."""
    return len(original.blocks) == len(scheduled.blocks) and all(
        a.labels == b.labels and a.detached == b.detached and a.opaque == b.opaque
        for a, b in zip(original.blocks, scheduled.blocks, strict=True)
    )


def with_paired_jumps(original: Function, scheduled: Function) -> Function:
    """Return the original, with a lone jump in the block before it where the schedule has two
    branches there. The branches of a bundle are tried in order, so that means the same."""
    blocks: list[Block] = []
    for block in original.blocks:
        if (
            0 < len(blocks) <= len(scheduled.blocks)
            and _is_lone_jump(block)
            and _ends_in_a_test(blocks[-1])
            and len(scheduled.blocks[len(blocks) - 1].branches) == 2
        ):
            *before, last = blocks[-1].bundles
            blocks[-1] = blocks[-1].with_bundles([*before, last + block.bundles[0]])
        else:
            blocks.append(block)
    return original.with_blocks(blocks)


def _is_lone_jump(block: Block) -> bool:
    """Whether it only jumps to a label, and only the block before it leads there."""
    if block.labels or block.entered or block.address_taken or block.detached or block.frozen:
        return False
    if len(block.bundles) != 1 or len(block.bundles[0]) != 1:
        return False
    op = block.bundles[0][0]
    acts = op.reads or op.writes or op.sticky or op.access or op.guard or op.delay
    return not acts and op.branch is not None and op.branch.kind == "jump"


def _ends_in_a_test(block: Block) -> bool:
    """Whether its last bundle has one branch, which is a conditional jump."""
    if block.frozen or not block.bundles or not block.bundles[-1] or len(block.branches) != 1:
        return False
    op = block.branches[0]
    is_test = op.branch is not None and op.branch.kind == "jump" and op.branch.conditional
    return is_test and not op.delay


def differing_block(setting: Setting, scheduled: Function) -> int | None:
    """Return the first block that does not do just what the original's does."""
    blocks = setting.original.blocks
    for i in range(len(blocks)):
        old, new = blocks[i].bundles, scheduled.blocks[i].bundles
        if old is new or [b for b in old if b] == [b for b in new if b]:
            continue
        if block_fault(setting, i, scheduled.blocks[i], explain=False):
            return i
    return None


def block_fault(setting: Setting, i: int, block: Block, explain: bool = True) -> Fault | None:
    """Compare a block with the original's block ``i``."""
    executor = setting.executor()
    executor.narrows = False
    expected, found = setting.state(i), setting.state(i)
    old_log: list[Step] = []
    new_log: list[Step] = []
    executor.log = old_log if explain else None
    old_exits = executor.run(setting.original.blocks[i].bundles, expected)
    executor.log = new_log if explain else None
    new_exits = executor.run(block.bundles, found)

    old, new = expected.registers, found.registers
    wrong = [] if old == new else sorted(r for r in {*old, *new} if old[r] != new[r])
    same_exits = [_meaning(e) for e in old_exits] == [_meaning(e) for e in new_exits]
    if wrong or expected.memory != found.memory or not same_exits:
        explainer = _explainer(old_log, new_log, block)
        where = f"at the end of {place(block)}"
        if expected.memory != found.memory:
            return explainer.memory(expected.memory, found.memory, where)
        if wrong:
            return explainer.register(wrong[0], old[wrong[0]], new[wrong[0]], where)
        return _exit_fault(old_exits, new_exits, block, explainer)
    if (fault := taken_register(expected, found)) or found.touches is None:
        return fault
    if loads := unproved_loads(found, expected.accesses()):
        return _explainer(old_log, new_log, block).load(loads[-1].op)
    pointer = setting.stack_pointer
    if pointer and (found.pops or new[pointer] != setting.state(i).registers[pointer]):
        return frame_fault(expected, found, setting.frame)
    return None


def _explainer(old_log: list[Step], new_log: list[Step], block: Block) -> Explainer:
    from vliwsched.check.explain import Explainer

    return Explainer(old_log, new_log, block.line)


def _meaning(taken: Exit) -> tuple[object, ...]:
    assert taken.op.branch is not None
    kind, target, *_ = taken.op.branch
    return kind, target, taken.condition, 0 if kind == "jump" else taken.operand


def _exit_fault(old: list[Exit], new: list[Exit], block: Block, explainer: Explainer) -> Fault:
    for expected, found in zip(old, new, strict=False):
        if _meaning(expected)[:2] != _meaning(found)[:2]:
            message = f"{quote(found.op)} stands where the original has {cite(expected.op)}"
            return Fault(found.op.line, message)
        if _meaning(expected) != _meaning(found):
            return explainer.operation(found.op)
    if len(new) > len(old):
        return Fault(new[-1].op.line, f"{quote(new[-1].op)} is a branch that the original lacks")
    return Fault(block.line, f"{place(block)} lacks the original's branch {cite(old[-1].op)}")
