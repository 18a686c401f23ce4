"""Delay slots. A branch stands in the bundle where it lands, and issues `Op.delay` bundles before.

So a block ends with its branch on every machine, and only the branch's unit and the latency of its
operands show that it starts sooner. No operation between the two places writes what it reads,
unless `Op.stale` says so.
"""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.timing.model import Timing


def issue(branch: Op) -> Op:
    """Return an operation that does nothing but take the resources of a branch."""
    return branch.but(delay=0, branch=None, writes=(), values=(), stale=(), access=None)


def as_issued(bundles: Sequence[Bundle]) -> list[Bundle]:
    """Return the bundles with each branch where it issues, unless that is before the first."""
    issued = list(bundles)
    for at, bundle in enumerate(bundles):
        for op in bundle:
            if 0 < op.delay <= at:
                issued[at] = [other for other in issued[at] if other is not op]
                issued[at - op.delay] = [*issued[at - op.delay], op.but(delay=0)]
    return issued


def written_places(bundles: Sequence[Bundle]) -> list[int]:
    """Number the bundles that are no mere stall: an empty delay slot needs its nop."""
    places: set[int] = set()
    for at, bundle in enumerate(bundles):
        for op in bundle:
            places.update(range(max(0, at - op.delay), at + 1))
    return sorted(places)


def issues_in_time(timing: Timing, bundles: Sequence[Bundle]) -> bool:
    """Whether each branch of a block has its delay slots there, and room where it issues."""
    if not timing.has_delay_slots:
        return True
    places = {at - op.delay for at, bundle in enumerate(bundles) for op in bundle if op.delay}
    issued = as_issued(bundles)
    return all(at >= 0 and timing.fits(issued[at]) for at in places)
