"""A superblock as one sequence of steps, in which values can be given other registers."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.analysis.liveness import effect
from vliwsched.isa.rewriter import Group
from vliwsched.passes.regions.bundles import parted
from vliwsched.passes.regions.editor import Editor
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op


class Exit:
    """The end of a block of the trace, where control may leave it."""

    def __init__(self, step: int, live: int, blocks: tuple[int, ...], onward: int | None) -> None:
        self.step = step
        self.live = live
        """What is live off the trace."""
        self.blocks = blocks
        """Those since the previous exit. Only the last has branches."""
        self.onward = onward
        """The trace's next block."""


class Web:
    """A value, with the operations that update it in place: (step, position) of each."""

    def __init__(
        self,
        group: Group,
        writers: list[tuple[int, int]],
        readers: list[tuple[int, int]],
        last: int,
        escapes: bool,
    ) -> None:
        self.group = group
        self.writers = writers
        self.readers = readers
        self.last = last
        """The last step after which it still needs its register."""
        self.escapes = escapes
        """It is live at an exit, after its last update."""


class Trace:
    """Each block but the first is reached only from the one before it.

    A step is a bundle with no regard to time or resources. An empty step follows each, as a place
    for copies, and branches have a step of their own where that means the same.
    """

    def __init__(self, cfg: Editor, blocks: Sequence[int]) -> None:
        self.cfg = cfg
        self.head = blocks[0] if blocks else 0
        self.steps: list[Bundle] = []
        self.exits: list[Exit] = []
        self.deleted: list[Op] = []
        self.guarded: set[Op] = set()
        """Operations that were given the guard of the exit before them, to pass that exit."""
        first = 0
        for k, i in enumerate(blocks):
            onward = blocks[k + 1] if k + 1 < len(blocks) else None
            branches = cfg.blocks[i].branches
            bundles = [list(bundle) for bundle in cfg.blocks[i].bundles if bundle]
            if branches:
                bundles[-1:] = parted(cfg.context.dialect, bundles[-1])
            elif onward is None:
                bundles.append([])
            for bundle in bundles:
                self.steps += bundle, []
            if branches or onward is None:
                self.steps.pop()
                run, first = tuple(blocks[first : k + 1]), k + 1
                self.exits.append(
                    Exit(len(self.steps) - 1, cfg.live.at_end(i, onward), run, onward)
                )
        self.leaving = {end.step: end.live for end in self.exits}
        self.after = [0] * len(self.steps)
        """What is live after each step, on the trace or off it."""
        self.written = [0] * len(self.steps)

    def fork(self) -> Trace:
        """Return a copy that can be changed on its own."""
        other = Trace(self.cfg, ())
        other.head, other.exits, other.leaving = self.head, self.exits, self.leaving
        other.steps = [list(step) for step in self.steps]
        other.after, other.written = list(self.after), list(self.written)
        other.deleted, other.guarded = list(self.deleted), set(self.guarded)
        return other

    def rebuilt(self, steps: list[Bundle], exits: list[Exit]) -> Trace:
        """Return a copy with other steps, in which the same exits lie elsewhere."""
        other = self.fork()
        other.steps, other.exits = steps, exits
        other.leaving = {end.step: end.live for end in exits}
        other.after, other.written = [0] * len(steps), [0] * len(steps)
        other.sweep()
        return other

    def sweep(self) -> None:
        """Work out `after` and `written`, and delete what computes only dead values."""
        registers, reserved = self.cfg.registers, self.cfg.live.reserved
        live, exits = reserved, len(self.exits)
        for s in range(len(self.steps) - 1, -1, -1):
            if exits and self.exits[exits - 1].step == s:
                exits -= 1
                live |= self.exits[exits].live
            self.after[s] = live
            step, written, k = self.steps[s], 0, 0
            while k < len(step):
                results = registers.writes(step[k])
                if results and not results & live and self._is_idle(step[k], step):
                    self.deleted.append(step.pop(k))
                else:
                    written |= results
                    k += 1
            self.written[s] = written
            if step:
                read, killed = effect([step], registers)
                live = read | live & ~killed | reserved

    def _is_idle(self, op: Op, step: Bundle) -> bool:
        """Whether nothing but its results comes of ``op``, and no neighbour reads those."""
        context = self.cfg.context
        if not self.cfg.rewriter.only_computes(op) or (op.access and context.strict_memory):
            return False
        if context.stack_pointer in op.writes:  # an interrupt reads it
            return False
        if not op.access and any(name in op.reads for name in context.dialect.stack_registers):
            return False
        return not any(name in other.bypassed for other in step for name in op.writes)

    def web(self, start: int, position: int, group: Group) -> Web | None:
        """Follow the result ``group`` of an operation; None if it cannot be told from others."""
        steps, registers = self.steps, self.cfg.registers
        bits = registers.mask(group)
        writers, readers = [(start, position)], []
        if steps[start][position].guard:
            return None
        last, escapes = start, False
        for k, op in enumerate(steps[start]):
            if k != position and registers.writes(op) & bits:
                return None
            if registers.mask(op.bypassed) & bits:
                readers.append((start, k))
        s, held = start, bits
        while self.after[s] & held:
            if self.leaving.get(s, 0) & held:
                if s == writers[-1][0] or held != bits:
                    return None
                escapes = True
            s += 1
            if s == len(steps):
                break
            lost = 0
            for k, op in enumerate(steps[s]):
                reads, writes = registers.reads(op) & held, registers.writes(op) & held
                if not (reads or writes):
                    continue
                if held != bits:
                    return None
                if writes and self._updates(op, group):
                    if escapes:
                        return None
                    writers.append((s, k))
                    last = s
                else:
                    lost |= writes
                if reads:
                    readers.append((s, k))
                    last = max(last, s - 1)
            if lost:
                if writers[-1][0] == s:
                    return None
                readers = [
                    (t, k)
                    for t, k in readers
                    if t < s or not registers.mask(steps[t][k].bypassed) & lost
                ]
                held &= ~lost
        return Web(group, writers, readers, last, escapes)

    def _updates(self, op: Op, group: Group) -> bool:
        """Whether ``op`` can only write ``group`` where the old value is."""
        return op.guard is not None or any(name in self.cfg.rewriter.tied(op) for name in group)

    def taken(self, web: Web) -> int:
        """The registers that hold something else while ``web`` needs one."""
        taken = 0
        for s in range(web.writers[0][0], web.last + 1):
            taken |= self.after[s] | self.written[s]
        for s, k in web.readers:
            if self.steps[s][k].bypassed:
                taken |= self.written[s]
        return taken

    def move(self, web: Web, group: Group) -> dict[Op, Op] | None:
        """Put a value in other registers, and copy it back if it escapes.

        Returns each new operation with the one that it comes from, or None if nothing was done.
        """
        rewriter, registers = self.cfg.rewriter, self.cfg.registers
        names = dict(zip(web.group, group, strict=True))
        readers, writers = set(web.readers), set(web.writers)
        changed = {}
        for s, k in sorted(readers | writers):
            op = self.steps[s][k]
            updates = (s, k) in writers and (s, k) != web.writers[0]
            new = rewriter.rename(
                op,
                names if updates or (s, k) in readers else {},
                names if (s, k) in writers else {},
            )
            if new is None or new.words > op.words:
                return None
            changed[s, k] = new
        back = rewriter.copy(web.group, group) if web.escapes else None
        if web.escapes and back is None:
            return None
        origins = {}
        for (s, k), new in changed.items():
            origins[new], self.steps[s][k] = self.steps[s][k], new
            if origins[new] in self.guarded:
                self.guarded.add(new)
        old, bits = registers.mask(web.group), registers.mask(group)
        first, final = web.writers[0][0], web.writers[-1][0]
        for s, _ in web.writers:
            self.written[s] = self.written[s] & ~old | bits
        for s in range(first, web.last + 1):
            self.after[s] |= bits
            if not back or s <= final:
                self.after[s] &= ~old
        if back:
            self.steps[final + 1].append(back)
            self.written[final + 1] |= registers.writes(back)
            origins[back] = origins[changed[web.writers[-1]]]
        return origins
