"""Rules that equal results do not imply: no new fault, no dead frame, no reserved register."""

from __future__ import annotations

from collections.abc import Iterable

from vliwsched.check.aliasing import ON_STACK
from vliwsched.check.execute import State, Touch
from vliwsched.check.fault import Fault, quote
from vliwsched.check.frame import Frame
from vliwsched.check.terms import TRUE
from vliwsched.semantics.linear import signed


def unproved_loads(scheduled: State, original: Iterable[Touch]) -> list[Touch]:
    """Return the loads that may fault although none of the ``original`` accesses does."""
    risky = [touch for touch in scheduled.accesses() if _may_fault(touch)]
    if not risky:
        return risky
    made = {
        (_extent(touch), touch.guard)
        for touch in original
        if touch.op.access and not touch.op.access.dismissible
    }
    return [
        touch
        for touch in risky
        if (_extent(touch), TRUE) not in made and (_extent(touch), touch.guard) not in made
    ]


def _extent(touch: Touch) -> tuple[int, int, int]:
    assert touch.op.access is not None
    return touch.address, touch.location.size, touch.op.access.grain


def _may_fault(touch: Touch) -> bool:
    access = touch.op.access
    assert access is not None
    if access.stores or not access.loads or access.dismissible:
        return False
    offset, size, area = touch.location.offset, touch.location.size, touch.location.area
    if area == "unknown" or offset % (size or 1):
        return True
    if area not in ON_STACK:
        return False
    below = touch.stack >> 32 != touch.address >> 32 or signed(touch.address - touch.stack) < 0
    return below or offset + size > 0


def frame_fault(original: State, scheduled: State, frame: Frame) -> Fault | None:
    """Find an access that has moved out of the time in which its stack frame exists."""
    twins: dict[tuple[int, int], list[Touch]] = {}
    for touch in original.accesses():
        twins.setdefault((touch.address, touch.location.size), []).append(touch)
    for touch in scheduled.accesses():
        others = twins.get((touch.address, touch.location.size))
        area, alias_info = touch.location.area, touch.location.alias_info
        stray = area == "unknown" and not frame.private and not alias_info.constant
        if not others or not (area in ON_STACK or stray):
            continue
        placed = touch.stack >> 32 == touch.address >> 32
        if placed and signed(touch.address - touch.stack) >= 0:
            continue
        if all(_is_late(touch, other, placed) for other in others):
            when = "after it is popped"
        elif all(_is_early(touch, other, placed, frame) for other in others):
            when = "before it is pushed"
        else:
            continue
        return Fault(touch.op.line, f"{quote(touch.op)} may access the stack frame {when}")
    return None


def _is_late(touch: Touch, twin: Touch, placed: bool) -> bool:
    """``placed`` says that the access is known to lie below the stack pointer."""
    if placed and twin.stack >> 32 == touch.stack >> 32:
        return touch.pops > twin.pops and signed(twin.stack - touch.stack) < 0
    return touch.pops > twin.pops


def _is_early(touch: Touch, twin: Touch, placed: bool, frame: Frame) -> bool:
    constant = twin.stack >> 32 == touch.stack >> 32
    if placed and constant:
        return signed(twin.stack - touch.stack) < 0
    if len(touch.pushes) + touch.with_push >= len(twin.pushes):
        return False
    if frame.is_restored_by(touch.op):
        return False
    if touch.location.area in ON_STACK:
        return touch.location.offset < 0
    return not constant or twin.pushes[-1] in frame.after_copy


def taken_register(original: State, scheduled: State) -> Fault | None:
    """Find a value in a reserved register that the original does not put there."""
    for (name, value), op in scheduled.reserved.items():
        if op and (name, value) not in original.reserved:
            return Fault(op.line, f"{quote(op)} takes {name}, which is reserved")
    return None
