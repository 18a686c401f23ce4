"""Algorithms on any directed graph, given as functions from a node to its neighbours."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")


class DepthFirst(Generic[T]):
    """A depth-first walk from some roots, which takes each node's successors in their order."""

    def __init__(self, roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> None:
        self._entered: dict[T, int] = {}
        self._left: dict[T, int] = {}
        entered = self._entered
        for root in roots:
            stack = [] if root in entered else [(root, iter(successors(root)))]
            entered.setdefault(root, len(entered))
            while stack:
                for node in stack[-1][1]:
                    if node not in entered:
                        entered[node] = len(entered)
                        stack.append((node, iter(successors(node))))
                        break
                else:
                    self._left[stack.pop()[0]] = len(entered)
        self.order = list(reversed(self._left))
        """Reverse postorder: each node before its successors, except along back edges."""

    def descends(self, node: T, ancestor: T) -> bool:
        """Whether the walk reached ``node`` by way of ``ancestor``, or it is that node."""
        return self._entered[ancestor] <= self._entered.get(node, -1) < self._left[ancestor]


def reachable(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> set[T]:
    """Return the roots and all that they lead to."""
    return set(DepthFirst(roots, successors).order)


class Loop(Generic[T]):
    """A loop, with the blocks of the loops inside it."""

    def __init__(self, header: T, latches: list[T], blocks: set[T], parent: Loop[T] | None) -> None:
        self.header = header
        self.latches = latches
        self.blocks = blocks
        self.parent = parent
        self.depth = 1
        self.innermost = True


class LoopForest(Generic[T]):
    """One loop for each node that a walk comes back to, as in Havlak's forest.

    On a reducible graph these are the natural loops. ``closes(header, source)`` can narrow which
    back edges count: with dominance, cycles of several entries are no loops.

    >>> successors, predecessors = [[1], [2], [2, 1, 3], []], [[], [0, 2], [1, 2], [2]]
    >>> forest = LoopForest(DepthFirst([0], successors.__getitem__), predecessors.__getitem__)
    >>> [forest.depth(node) for node in range(4)]
    [0, 1, 2, 0]
    """

    def __init__(
        self,
        walk: DepthFirst[T],
        predecessors: Callable[[T], Iterable[T]],
        closes: Callable[[T, T], bool] = lambda header, source: True,
    ) -> None:
        self.loops: list[Loop[T]] = []
        """Outer loops come before the loops inside them."""
        self.loop_of: dict[T, Loop[T]] = {}
        """The innermost loop of each node that is in one."""
        for header in walk.order:
            sources = predecessors(header)
            if latches := [n for n in sources if walk.descends(n, header) and closes(header, n)]:
                loop = Loop(header, latches, {header}, self.loop_of.get(header))
                pending = list(latches)
                while pending:
                    node = pending.pop()
                    if node not in loop.blocks and walk.descends(node, header):
                        loop.blocks.add(node)
                        pending += predecessors(node)
                if loop.parent:
                    loop.depth, loop.parent.innermost = loop.parent.depth + 1, False
                self.loop_of.update(dict.fromkeys(loop.blocks, loop))
                self.loops.append(loop)

    def depth(self, node: T) -> int:
        """Count the loops around a node."""
        return self.loop_of[node].depth if node in self.loop_of else 0


def components(successors: Mapping[int, Sequence[int]]) -> list[list[int]]:
    """Return the strongly connected components, each after those that it reaches (Kosaraju)."""
    sources: dict[int, list[int]] = {node: [] for node in successors}
    for node, targets in successors.items():
        for target in targets:
            sources[target].append(node)
    found = []
    for root in DepthFirst(successors, successors.__getitem__).order:
        if root in sources:
            members, pending = [root], sources.pop(root)
            while pending:
                if (node := pending.pop()) in sources:
                    members.append(node)
                    pending += sources.pop(node)
            found.append(sorted(members))
    return found[::-1]


def predecessors_of(successors: Sequence[Iterable[int]]) -> list[list[int]]:
    """Turn the edges of a graph of numbered nodes round."""
    predecessors: list[list[int]] = [[] for _ in successors]
    for node, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(node)
    return predecessors


def live_variables(
    predecessors: Sequence[Sequence[int]], effects: Sequence[tuple[int, int]], outside: list[int]
) -> tuple[list[int], list[int]]:
    """Return the bit masks that are live before and after each numbered node.

    ``effects`` has what each reads before it writes it, and what it overwrites; ``outside``, what
    is live after it whatever its successors read. An edge is crossed once for each change.
    """
    before, after = [0] * len(effects), list(outside)
    pending = dict.fromkeys(range(len(effects)))
    while pending:
        node, _ = pending.popitem()
        used, killed = effects[node]
        live = used | after[node] & ~killed
        if live != before[node]:
            before[node] = live
            for source in predecessors[node]:
                if live & ~after[source]:
                    after[source] |= live
                    pending[source] = None
    return before, after
