"""The shape of one function: the ways out of its blocks, its loops and its diamonds.

A negative index ``~i`` stands for running off the code in front of block ``i``, or off its end.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from vliwsched.check.execute import Exit
from vliwsched.check.flow import Flow
from vliwsched.check.terms import TRUE
from vliwsched.program.model import Bundle

_LARGEST_DIAMOND = 16
"""In blocks. Chosen, not measured: room for five nested diamonds, of three blocks each. A larger
one is followed path by path."""


class Way:
    """One way out of a block."""

    def __init__(self, conditions: tuple[int, ...], exit: Exit | None, target: int | None) -> None:
        self.conditions = conditions
        self.exit = exit
        """None for falling through."""
        self.target = target
        """None if other code gets control: by a call, a return, an opaque block or the end."""


class Graph:
    """A function's reachable blocks, in an order in which only loops go backwards."""

    def __init__(self, flow: Flow, roots: Collection[int] = ()) -> None:
        """``roots`` count as reachable, beside the entries."""
        self.followed: list[dict[int, Any]] = []
        """The children of the points in it. They refer back, so a proof clears them at its end."""
        self.function = flow.function
        self.blocks = flow.function.blocks
        self.flow = flow
        self.entries = [i for i, b in enumerate(self.blocks) if b.entered or i == 0]
        nodes = self._depth_first([*self.entries, *roots])
        self.order = [i for i in nodes if i != flow.hub]
        self.rank = {node: rank for rank, node in enumerate(nodes)}
        self.headers = {
            j for i in nodes for j in flow.successors[i] if self.rank[j] <= self.rank[i]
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
        return () if not 0 <= i < self.flow.hub or self.blocks[i].opaque else self.blocks[i].bundles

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
            if backward or block in flow.hands_over:
                return None
            frontier.remove(nearest)
            frontier |= {(rank[j] <= rank[block], rank[j], j) for j in flow.successors[block]}
            if len(frontier) == 1:
                return frontier.pop()[2]
        return None

    def loop(self, block: int) -> frozenset[int]:
        """Return the blocks of the innermost loop around ``block``, if there is one."""
        return self._loops.get(block, frozenset())

    _cached_loops: dict[int, frozenset[int]] | None = None

    @property
    def _loops(self) -> dict[int, frozenset[int]]:
        if self._cached_loops is None:
            found: dict[int, frozenset[int]] = {}
            for header in sorted(self.headers, key=self.rank.__getitem__):
                later = (i for i in self._inside(header) if self.rank[i] > self.rank[header])
                members = frozenset((header, *later))
                found |= dict.fromkeys(members, members)
            self._cached_loops = found
        return self._cached_loops

    _cached_innermost_loops: dict[int, set[int]] | None = None

    @property
    def innermost_loops(self) -> dict[int, set[int]]:
        """Map to its blocks the header of each loop that has one entry and holds no other."""
        if self._cached_innermost_loops is None:
            found = {}
            for header in sorted(self.headers - {self.flow.hub}):
                members = {header}
                for i in self._inside(header):
                    if i in self.headers or i in self._roots or self.rank[i] < self.rank[header]:
                        break
                    members.add(i)
                else:
                    found[header] = members - {self.flow.hub}
            self._cached_innermost_loops = found
        return self._cached_innermost_loops

    def _inside(self, header: int) -> Iterator[int]:
        """Walk backwards from the ends of a loop to its header, and to any other way into it."""
        rank, predecessors = self.rank, self.flow.predecessors
        seen = {header}
        pending = [i for i in predecessors[header] if rank.get(i, -1) > rank[header]]
        while pending:
            if (i := pending.pop()) in rank and i not in seen:
                seen.add(i)
                yield i
                if rank[i] > rank[header]:
                    pending += predecessors[i]
