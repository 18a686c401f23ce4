"""If-conversion: run both arms of a short diamond or triangle, with guards or selects."""

from __future__ import annotations

from typing import Final

from vliwsched.isa.rewriter import Group
from vliwsched.passes.regions.bundles import can_follow, last_bundle, with_branches
from vliwsched.passes.regions.editor import Editor
from vliwsched.passes.regions.jumps import plain_jump
from vliwsched.passes.regions.predication import separated, taken_guard
from vliwsched.passes.regions.schedule import reschedule
from vliwsched.passes.state import State
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Guard, Op, operands

MAX_ARM: Final = 12
"""The most operations in one arm; twice as many in a loop that may then be pipelined. A cap that
bounds the work: whether a conversion pays is decided by scheduling it."""
MAX_HOST: Final = 128
"""The most operations in the blocks before and after the arms. A cap that bounds the work."""
MAX_ROUNDS: Final = 8
"""How many branches in a row one block may take in. A cap that bounds the work."""
LOOP_ALLOWANCE: Final = 2
"""What a conversion may cost beyond the longest path, where it lets a loop be pipelined: a cycle
for the compare and one for the select. A judgement, not a measurement."""


def convert_branches(state: State) -> None:
    """Convert wherever no path gets longer."""
    _convert_all(state.cfg, set())


def convert_loops(state: State) -> None:
    """Convert for the pipeliner: in its loops, wherever no path outgrows the longest."""
    _convert_all(state.cfg, state.branching_loops)
    if state.cfg.mark():
        state.replace(state.function())
    state.discard()


def _convert_all(cfg: Editor, lenient: set[int]) -> None:
    for i in [] if cfg.keeps_jumps else cfg.order()[::-1]:
        for _ in range(MAX_ROUNDS):
            if not cfg.attempt(_convert, i, i in lenient):
                break


def _arm(cfg: Editor, i: int, j: int, limit: int) -> int | None:
    """Where ``j`` leads, if it is a short block that only ``i`` reaches and that has one way on."""
    if not cfg.is_entered_only_from(j, i) or len(cfg.successors[j]) != 1:
        return None
    if cfg.leaves[j] or cfg.calls[j] or cfg.size(j) > limit or cfg.blocks[j].detached:
        return None
    return None if cfg.blocks[j].branches and not plain_jump(cfg, j) else cfg.successors[j][0]


def _shape(cfg: Editor, i: int, limit: int) -> tuple[list[int | None], int] | None:
    """The arm on each of a block's two edges (None for a bare edge), and where they meet."""
    one, two = cfg.successors[i]
    first, second = _arm(cfg, i, one, limit), _arm(cfg, i, two, limit)
    if first is not None and first == second:
        return [one, two], first
    if first == two:
        return [one, None], two
    return ([None, two], one) if second == one else None


def _convert(cfg: Editor, i: int, lenient: bool) -> bool:
    if len(cfg.successors[i]) != 2 or not cfg.is_plain(i):
        return False
    shape = _shape(cfg, i, MAX_ARM * (1 + lenient)) if cfg.size(i) <= MAX_HOST else None
    test = _test(cfg, i) if shape else None
    if shape is None or test is None:
        return False
    (arms, join), (bundles, guard) = shape, test
    merger = _Merger(cfg, join, guard, [arm for arm in arms if arm is not None], i)
    for arm, sense in zip(arms, (guard.sense, not guard.sense), strict=True):
        if arm is not None and not merger.add(arm, Guard(guard.register, sense)):
            return False
    if not merger.choose():
        return False
    paths = [
        cfg.blocks[i].bundles + (cfg.blocks[arm].bundles if arm is not None else []) for arm in arms
    ]
    if not _replace(cfg, i, arms, join, bundles + merger.steps):
        return False
    blocks = [i]
    alone = join != i and cfg.is_entered_only_from(join, i)
    if alone and not cfg.blocks[i].branches and cfg.size(join) <= MAX_HOST:
        blocks.append(join)
        paths = [path + cfg.blocks[join].bundles for path in paths]
    if lenient:
        paths = [max(paths, key=len)]
    return reschedule(cfg, blocks, paths, LOOP_ALLOWANCE * lenient) and cfg.is_in_time([i])


def _test(cfg: Editor, i: int) -> tuple[list[Bundle], Guard] | None:
    """The block without its branches, and the guard under which its first edge is taken."""
    block = cfg.blocks[i]
    first, *others = block.branches
    last, bundles = last_bundle(block.bundles), with_branches(block.bundles, lambda op: None)
    plain = others or cfg.rewriter.condition(first)
    if not plain and (pair := separated(cfg, first, cfg.live.at_end(i))):
        guard = cfg.rewriter.condition(pair[1])
        return ([*bundles, [pair[0]]], guard) if guard and can_follow(first, last) else None
    if any(op.writes or cfg.rewriter.is_pinned(op) for op in block.branches):
        return None
    return (bundles, guard) if (guard := taken_guard(cfg, last)) else None


def _replace(cfg: Editor, i: int, arms: list[int | None], join: int, bundles: list[Bundle]) -> bool:
    deleted = cfg.blocks[i].branches
    for arm in arms:
        if arm is not None:
            deleted += cfg.blocks[arm].branches
            cfg.inherit(i, arm)
            cfg.assign(cfg.gone, arm, True)
    if cfg.following(i) != join or not cfg.can_fall_into(join):
        jump = cfg.rewriter.jump(cfg.label(join))
        if jump is None:
            return False
        bundles = [*bundles, [jump]]
    cfg.put(i, bundles, deleted)
    cfg.bypass(i, *(arm for arm in arms if arm is not None))
    return True


class _Merger:
    """Turns arms into straight-line steps: each operation is predicated, or writes a free register
    from which a select takes the value if the arm's guard holds."""

    def __init__(self, cfg: Editor, join: int, guard: Guard, arms: list[int], host: int) -> None:
        self.cfg = cfg
        self.rewriter = cfg.rewriter
        self.registers = cfg.registers
        self.needed = cfg.live.before[join]
        self.guard = guard
        self.steps: list[Bundle] = []
        self._values: dict[bool, dict[str, str]] = {True: {}, False: {}}
        """For each sense of the guard, where its arm has left each register's value."""
        self._constants: dict[str, int] = {}
        self._taken = cfg.live.at_end(host) | self.needed | self.registers.bit(guard.register)
        self._taken |= cfg.registers.named(op for arm in arms for op in cfg.blocks[arm].ops)

    def add(self, arm: int, guard: Guard) -> bool:
        """Append an arm's operations; False if one can be neither predicated nor speculated."""
        names = self._values[guard.sense]
        bundles = [[op for op in b if not op.branch] for b in self.cfg.blocks[arm].bundles]
        for number, bundle in enumerate(bundles):
            later = {name for b in bundles[number + 1 :] for op in b for name in operands(op)}
            written = [name for op in bundle for name in op.writes]
            if len(set(written)) < len(written):
                return False
            step, moved = [], dict(names)
            for op in bundle:
                if op.guard or op.bypassed or self.rewriter.is_pinned(op):
                    return False
                final = later.isdisjoint(op.writes) and self.registers.writes(op) & self.needed
                new = self._predicated(op, guard, names, moved) if final or op.access else None
                new = new or self._speculated(op, names, moved)
                new = new or self._predicated(op, guard, names, moved)
                if new is None:
                    return False
                step.append(new)
            names.clear()
            names.update(moved)
            self.steps.append(step)
        return True

    def _predicated(
        self, op: Op, guard: Guard, names: dict[str, str], moved: dict[str, str]
    ) -> Op | None:
        if guard.register in op.writes or any(name in names for name in self.rewriter.tied(op)):
            return None
        new: Op | None = op
        if not names.keys().isdisjoint(op.reads):
            new = self.rewriter.rename(op, names, {})
        new = new and self.rewriter.predicate(new, guard)
        for name in op.writes if new else ():
            moved.pop(name, None)
        return new

    def _speculated(self, op: Op, names: dict[str, str], moved: dict[str, str]) -> Op | None:
        if op.sticky or (op.access and self.cfg.context.strict_memory):
            return None
        new = self.rewriter.speculate(op)
        if new is None or not op.writes:
            return None
        results: dict[str, str] = {}
        for group in self.rewriter.results(op):
            free = self._free(group)
            if free is None:
                return None
            results.update(zip(group, free, strict=True))
        new = self.rewriter.rename(new, names, results)
        if new is None or len(results) < len(op.writes):
            return None
        moved.update(results)
        value = op.values[0] if len(op.values) == 1 else None
        if value is not None and not (value.registers or value.symbols):
            self._constants[new.writes[0]] = value.constant
        return new

    def _free(self, group: Group) -> Group | None:
        for other in reversed(self.rewriter.alternatives(group)):
            if not self.registers.mask(other) & self._taken:
                self._taken |= self.registers.mask(other)
                return other
        return None

    def choose(self) -> bool:
        """Append a select for each needed register that an arm has left elsewhere."""
        held, failed = self._values[self.guard.sense], self._values[not self.guard.sense]
        step = []
        for name in dict.fromkeys([*held, *failed]):
            if self.registers.bit(name) & self.needed:
                select = self._select(name, held.get(name, name), failed.get(name, name))
                if select is None:
                    return False
                step.append(select)
        self.steps.append(step)
        return True

    def _select(self, name: str, held: str, failed: str) -> Op | None:
        forms: list[list[Group | int]] = [
            [self._constants[r], (r,)] if r in self._constants else [(r,)] for r in (held, failed)
        ]
        for one in forms[0]:
            for two in forms[1]:
                if select := self.rewriter.select((name,), self.guard, one, two):
                    return select
        return None
