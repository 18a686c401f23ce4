"""One way round a loop, as a sequence of operations with exits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from vliwsched.analysis.flow import Flow, InnerLoop
from vliwsched.analysis.frame import Frame
from vliwsched.analysis.liveness import Liveness
from vliwsched.analysis.values import Sum
from vliwsched.isa.rewriter import Rewriter
from vliwsched.program.hints import LoopHints
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, TEMPORARY, Op, is_temporary, operands
from vliwsched.support.classes import dataclass, field


class LeftAloneError(Exception):
    """The loop stays as it is; the message says why."""


def made(op: Op | None, why: str) -> Op:
    """Return what the rewriter made; ``why`` the loop stays as it is if it could not."""
    if op is None:
        raise LeftAloneError(why)
    return op


class Exit(NamedTuple):
    """A way out of the loop."""

    target: int
    taken: bool
    """Whether the branch leaves when it is taken."""
    live: frozenset[str]


class Step(NamedTuple):
    """An operation, in the form that reads nothing from its own bundle if it has one."""

    op: Op
    bypassed: tuple[str, ...]
    exit: Exit | None
    tied: tuple[str, ...]
    """The registers that it must write where it reads them."""
    fixed: tuple[str, ...]
    """The registers for which no other can stand."""
    early: Op | None
    """The form that may run where the input does not run it."""


class Count(NamedTuple):
    """How often a hardware loop runs: a constant, or a register as the loop is entered."""

    set_up: Op
    spent: bool
    """Nothing but the loop needs `set_up`, so that it can go when the kernel has its own."""
    constant: int | None
    register: str = ""
    keeper: Op | None = None
    """The copy of the count to `register`, if one must stand before `set_up`."""
    scratch: tuple[str, ...] = ()
    predicate: str = ""
    """Other registers, and a predicate, that are dead at the loop's entry."""


class Remainder(NamedTuple):
    """What tells the low bits of the trip count of a loop that tests a counter."""

    trips: int | None
    """If that is a constant."""
    tests: Sequence[Sequence[Op]] = ()
    """Otherwise, for each bit, the operations that set a predicate if it is clear."""
    first: int = 0
    """So many iterations run before all that, and are not counted."""

    def allows(self, copies: int) -> bool:
        """Whether a body of so many iterations can do with one test."""
        is_power = copies > 1 and not copies & copies - 1
        return is_power and copies <= (self.trips or 1 << len(self.tests))


@dataclass
class Trace:
    """A loop's bundles without its unconditional jumps, and what is known around it."""

    bundles: list[list[Step]]
    cycles: int
    """What a turn of the input takes, with its stalls."""
    hints: LoopHints
    frame: Frame
    nested: bool
    """Another loop is around it."""
    hardware: bool
    """Its last branch has a target and a sense that cannot be changed."""
    count: Count | None = None
    """Of a hardware loop with no other exit, if it can be given another."""
    followers: dict[str, Sum] = field(default_factory=dict)
    """Of such a loop: the registers that are an induction variable plus a constant at its top."""
    remainder: Remainder | None = None
    """Of another loop, if it can be preconditioned."""
    guarded: bool = False
    """A test in front will choose between the pipeline and the input's loop."""
    reach: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """For a store and a load, by their numbers: up to how many iterations later that test can let
    the load pass the store."""

    def tests_once(self, copies: int) -> bool:
        """Whether a body of so many iterations is preconditioned, and keeps only its last test."""
        return self.remainder is not None and self.remainder.allows(copies)

    @cached_property
    def ops(self) -> list[Bundle]:
        """The operations of `bundles`, each with what it reads from its own bundle."""
        return [[step.op.but(bypassed=step.bypassed) for step in steps] for steps in self.bundles]


def read_bundles(
    flow: Flow, loop: InnerLoop, liveness: Liveness, rewriter: Rewriter
) -> list[list[Step]]:
    """Return the steps of each cycle, in an order in which they could run one by one."""
    for reason in filter(None, (flow.blocks[i].frozen for i in loop.blocks)):
        raise LeftAloneError(reason)
    if any(flow.calls[i] for i in loop.blocks):
        raise LeftAloneError("it holds a call")
    if not loop.simple:
        raise LeftAloneError("it branches inside")
    bundles = []
    for i in loop.blocks:
        block = flow.blocks[i]
        if flow.leaves[i] or any(op.branch and op.branch.kind != "jump" for op in block.branches):
            raise LeftAloneError("it holds a return or an indirect jump")
        if i != loop.header and (block.address_taken or not rewriter.is_plain(block.head)):
            raise LeftAloneError("a directive or a label that data names lies inside it")
        exits = _exits(flow, loop, i, liveness)
        for n, bundle in enumerate(block.bundles):
            if any(is_temporary(name) for op in bundle for name in op.writes):
                live = liveness.registers.names(liveness.ahead_of(block.bundles[n + 1 :], i))
                bundle = _lasting(bundle, live, rewriter)
            kept = [op for op in _in_order(bundle) if op in exits or not op.branch]
            bundles.append([_step(op, exits.get(op), rewriter) for op in kept])
    if not any(step.exit for bundle in bundles for step in bundle):
        raise LeftAloneError("it never ends")
    return bundles


def _lasting(bundle: Bundle, live: list[str], rewriter: Rewriter) -> Bundle:
    """Give the results that last only for their bundle a dead register, if they can have one."""
    busy = {*live, *(name for op in bundle for name in (*op.reads, *op.writes))}
    for name in [name for op in bundle for name in op.writes if is_temporary(name)]:
        own = (name.removesuffix(TEMPORARY),)
        others = [own, *rewriter.alternatives(own)] if rewriter.alternatives(own) else []
        names = next(({name: other} for (other,) in others if other not in busy), {})
        renamed = (
            rewriter.rename(op, names, names) if name in (*op.reads, *op.writes) else op
            for op in bundle
        )
        bundle = [new or op for new, op in zip(renamed, bundle, strict=True)]
        busy.update(names.values())
    if any(is_temporary(name) for op in bundle for name in (*op.reads, *op.writes)):
        raise LeftAloneError("a result that lasts one bundle cannot be given a register")
    return bundle


def _exits(flow: Flow, loop: InnerLoop, i: int, liveness: Liveness) -> dict[Op, Exit]:
    branches = flow.blocks[i].branches
    targets = [flow.index[op.branch.target or ""] for op in branches if op.branch]
    tests = [op for op in branches if op.branch and op.branch.conditional]
    if len(tests) > 1 or any(op.writes for op in branches if op not in tests):
        raise LeftAloneError("one of its bundles holds two tests")
    if not tests:
        return {}
    otherwise = targets[1] if len(targets) > 1 else i + 1
    taken = targets[0] not in loop.blocks
    if tests[0] is not branches[0] or taken == (otherwise not in loop.blocks):
        raise LeftAloneError("it branches inside")
    target = targets[0] if taken else otherwise
    return {tests[0]: Exit(target, taken, liveness.live_in(target))}


def _in_order(bundle: Bundle) -> Bundle:
    """Put producers before those that read them at once, loads before stores, branches last."""
    written = [name for op in bundle if not op.yields for name in op.writes]
    if len(set(written)) < len(written) and not _exclusive(bundle):
        raise LeftAloneError("one of its bundles writes a register twice")

    def phase(op: Op) -> int:
        if op.branch:
            return 4
        if MEMORY in op.bypassed:
            return 3
        return 2 if op.access and op.access.stores else bool(op.bypassed)

    def only_keeps(op: Op) -> bool:
        return len(set(written)) < len(written) and set(op.writes).isdisjoint(operands(op))

    return sorted(bundle, key=lambda op: (phase(op), not op.yields, only_keeps(op)))


def _exclusive(bundle: Bundle) -> bool:
    """Whether all operations that share a result have opposite guards."""
    return all(
        a.guard and b.guard == (a.guard.register, not a.guard.sense) and a.bypassed == b.bypassed
        for n, a in enumerate(bundle)
        for b in bundle[:n]
        if not set(a.writes).isdisjoint(b.writes)
    )


def _step(op: Op, exit: Exit | None, rewriter: Rewriter) -> Step:
    plain = rewriter.dialect.with_bypass(op, ()) or op
    if plain.bypassed and not op.branch:
        raise LeftAloneError(f"'{op}' cannot be parted from the operation that feeds it")
    repeats = op.branch or op.alias_info.volatile or rewriter.is_prefetch(op)
    if rewriter.is_pinned(op) and not repeats:
        raise LeftAloneError(f"'{op}' must stay where it is")
    groups = rewriter.groups(plain)
    movable = {name for group in groups for name in group}
    movable.difference_update(*(group for group in groups if not rewriter.alternatives(group)))
    fixed = tuple(name for name in (*op.reads, *op.writes) if name not in movable)
    tied = tuple(
        r
        for r in op.writes
        if op.guard or (r in op.reads and (r in fixed or r in rewriter.tied(plain)))
    )
    return Step(plain, op.bypassed, exit, tied, fixed, rewriter.speculate(plain))
