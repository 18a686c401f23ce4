"""Rules on accesses that equal results do not imply: no new fault, and no use of a dead frame."""

from __future__ import annotations

from collections.abc import Iterable

from vliwsched.check.aliasing import ON_STACK
from vliwsched.check.execute import State, Touch
from vliwsched.check.fault import Fault, quote
from vliwsched.check.terms import TRUE
from vliwsched.semantics.linear import signed


def unproved_loads(scheduled: State, original: Iterable[Touch]) -> list[Touch]:
    """Return the loads that may fault although none of the ``original`` accesses does."""
    risky = [touch for touch in scheduled.accesses() if _may_fault(touch)]
    if not risky:
        return risky
    made = {
        (touch.address, touch.location.size, touch.guard)
        for touch in original
        if touch.op.access and not touch.op.access.dismissible
    }
    return [
        touch
        for touch in risky
        if (touch.address, touch.location.size, TRUE) not in made
        and (touch.address, touch.location.size, touch.guard) not in made
    ]


def _may_fault(touch: Touch) -> bool:
    access = touch.op.access
    assert access is not None
    if access.stores or not access.loads or access.dismissible:
        return False
    _, offset, size, area, _ = touch.location
    if area == "unknown" or offset % (size or 1):
        return True
    if area not in ON_STACK:
        return False
    below = touch.stack >> 32 != touch.address >> 32 or signed(touch.address - touch.stack) < 0
    return below or offset + size > 0


def frame_fault(original: State, scheduled: State, private_frame: bool) -> Fault | None:
    """Find an access that has moved out of the time in which its stack frame exists."""
    twins: dict[tuple[int, int], list[Touch]] = {}
    for touch in original.accesses():
        twins.setdefault((touch.address, touch.location.size), []).append(touch)
    for touch in scheduled.accesses():
        area, alias_info = touch.location.area, touch.location.alias_info
        others = twins.get((touch.address, touch.location.size))
        if not others:
            continue
        if area in ON_STACK and touch.stack >> 32 == touch.address >> 32:
            outside = signed(touch.address - touch.stack) < 0 and not any(
                other.stack >> 32 != touch.stack >> 32 or signed(other.stack - touch.stack) >= 0
                for other in others
            )
        else:
            reaches = area in ON_STACK or (
                area == "unknown" and not private_frame and not alias_info.constant
            )
            outside = reaches and all(touch.pops > other.pops for other in others)
        if outside:
            when = "after it is popped" if touch.pops else "before it is pushed"
            return Fault(touch.op.line, f"{quote(touch.op)} may access the stack frame {when}")
    return None
