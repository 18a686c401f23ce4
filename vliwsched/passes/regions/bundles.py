"""Change or part the branches at the end of a block."""

from __future__ import annotations

from collections.abc import Callable

from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op


def last_bundle(bundles: list[Bundle]) -> Bundle:
    """Return the last bundle that is not empty, which holds any branches."""
    return next(filter(None, reversed(bundles)), [])


def can_follow(branch: Op, others: Bundle) -> bool:
    """Whether a branch reads the same values after ``others`` as it does in their bundle."""
    written = [name for op in others for name in op.writes if name not in branch.bypassed]
    return set(branch.reads).isdisjoint(written)


def with_branches(bundles: list[Bundle], change: Callable[[Op], Op | None]) -> list[Bundle]:
    """Return the bundles with each branch changed, or removed for None."""
    last = max(cycle for cycle, bundle in enumerate(bundles) if bundle)
    ops = [change(op) if op.branch else op for op in bundles[last]]
    return [*bundles[:last], [op for op in ops if op], *bundles[last + 1 :]]


def parted(dialect: Dialect, bundle: Bundle) -> list[Bundle]:
    """Return a bundle's other operations and then its branches, if that means the same."""
    others = [op for op in bundle if not op.branch]
    if not others:
        return [bundle]
    written = {name for op in others for name in op.writes}
    branches = []
    for op in bundle:
        if op.branch:
            alone = dialect.with_bypass(op, ()) if op.bypassed else op
            if alone is None or op.access or not written.isdisjoint(op.writes):
                return [bundle]
            if not can_follow(op, others):
                return [bundle]
            branches.append(alone)
    return [others, branches]
