"""The shape of one function: the ways out of its blocks, its loops, diamonds and live registers.

A negative index ``~i`` stands for running off the code in front of block ``i``, or off its end.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from vliwsched.check.execute import Exit
from vliwsched.check.terms import TRUE
from vliwsched.program.convention import Convention
from vliwsched.program.flow import Flow
from vliwsched.program.liveness import EVERYTHING, seen_outside
from vliwsched.program.model import Bundle, Function

_LARGEST_DIAMOND = 16
"""In blocks."""


class Way(NamedTuple):
    """One way out of a block."""

    conditions: tuple[int, ...]
    exit: Exit | None
    """None for falling through."""
    target: int | None
    """None if other code gets control: by a call, a return, an opaque block or the end."""


class Graph:
    """A function's reachable blocks, in an order in which only loops go backwards."""

    def __init__(self, function: Function, flow: Flow, roots: Collection[int] = ()) -> None:
        """``roots`` count as reachable, beside the entries."""
        self.function = function
        self.blocks = function.blocks
        self.flow = flow
        self.entries = [i for i, b in enumerate(self.blocks) if b.entered or i == 0]
        self.order = self._depth_first([*self.entries, *roots])
        self.rank = {block: rank for rank, block in enumerate(self.order)}
        self.headers = {
            j for i in self.order for j in flow.successors[i] if self.rank[j] <= self.rank[i]
        }
        self._roots = {*self.entries, *roots}
        self._joins: dict[int, int | None] = {}

    def _depth_first(self, roots: list[int]) -> list[int]:
        successors = self.flow.successors
        finished, seen = [], set()
        for root in roots:
            stack = [] if root in seen else [(root, iter(successors[root]))]
            seen.add(root)
            while stack:
                j = next(stack[-1][1], None)
                if j is None:
                    finished.append(stack.pop()[0])
                elif j not in seen:
                    seen.add(j)
                    stack.append((j, iter(successors[j])))
        return finished[::-1]

    def is_join(self, i: int) -> bool:
        """Whether control comes to block ``i`` from several places."""
        sources = sum(j in self.rank for j in self.flow.predecessors[i])
        return sources + (i in self._roots) > 1

    def bundles(self, i: int) -> Sequence[Bundle]:
        """Return what block ``i`` executes, as far as it is understood."""
        return () if i < 0 or self.blocks[i].opaque else self.blocks[i].bundles

    def after(self, i: int) -> int:
        """Return where block ``i`` falls to."""
        i += 1
        return i if i < len(self.blocks) and not self.blocks[i].detached else ~i

    def ways(self, i: int, exits: list[Exit]) -> list[Way]:
        """List the ways out of block ``i``, whose branches have been executed as ``exits``."""
        if i < 0 or self.blocks[i].opaque:
            return [Way((), None, None)]
        ways: list[Way] = []
        passed: tuple[int, ...] = ()
        for taken in exits:
            branch = taken.op.branch
            assert branch is not None
            target = self.flow.index.get(branch.target or "") if branch.kind == "jump" else None
            if taken.condition == TRUE:
                return [*ways, Way(passed, taken, target)]
            ways.append(Way((*passed, taken.condition), taken, target))
            passed += (-taken.condition,)
        return [*ways, Way(passed, None, self.after(i))]

    def join(self, i: int) -> int | None:
        """Return the block where all ways from ``i`` soon meet again, with no call or loop."""
        if i not in self._joins:
            self._joins[i] = self._find_join(i)
        return self._joins[i]

    def _find_join(self, i: int) -> int | None:
        flow, rank = self.flow, self.rank
        frontier = {(False, rank[i], i)}
        for _ in range(_LARGEST_DIAMOND):
            backward, _, block = nearest = min(frontier)
            if backward or flow.calls[block] or flow.leaves[block]:
                return None
            frontier.remove(nearest)
            frontier |= {(rank[j] <= rank[block], rank[j], j) for j in flow.successors[block]}
            if len(frontier) == 1:
                return frontier.pop()[2]
        return None

    def loop(self, block: int) -> set[int]:
        """Return the blocks of the innermost loop around ``block``, if there is one."""
        earlier = self.order[self.rank[block] :: -1]
        loops = (self._loop_of(header) for header in earlier if header in self.headers)
        return next((members for members in loops if block in members), set())

    def _loop_of(self, header: int) -> set[int]:
        rank, predecessors = self.rank, self.flow.predecessors
        members, pending = {header}, [header]
        while pending:
            for j in predecessors[pending.pop()]:
                if j not in members and rank.get(j, -1) > rank[header]:
                    members.add(j)
                    pending.append(j)
        return members

    def live(self, convention: Convention) -> list[int]:
        """Return for each block the mask of the registers that may be read after it starts.

        Only an unguarded write ends a value's life; a call does not.
        """
        mask, flow = cache(convention.registers.mask), self.flow
        effects = {}
        for i in self.order:
            used, killed = EVERYTHING if self.blocks[i].opaque else 0, 0
            for bundle in self.bundles(i):
                read = written = 0
                for op in bundle:
                    read |= mask(op.reads + op.sticky)
                    if op.guard is None:
                        written |= mask(op.writes)
                used |= read & ~killed
                killed |= written
            if flow.calls[i] or flow.leaves[i]:
                used |= seen_outside(self.function, flow, i, convention) & ~killed
            effects[i] = used, killed
        live = [0] * len(self.blocks)
        pending = dict.fromkeys(self.order)
        while pending:
            i, _ = pending.popitem()
            used, killed = effects[i]
            for j in flow.successors[i]:
                used |= live[j] & ~killed
            if used != live[i]:
                live[i] = used
                pending.update((j, None) for j in flow.predecessors[i] if j in effects)
        return live
