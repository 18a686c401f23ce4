"""The dominator tree of any directed graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")


class Dominators(Generic[T]):
    """The dominator tree, by Cooper, Harvey and Kennedy's iteration over a reverse postorder."""

    def __init__(self, order: Sequence[T], predecessors: Callable[[T], Iterable[T]]) -> None:
        self.order = order
        self.index = {node: index for index, node in enumerate(order)}
        self.dominator = {order[0]: order[0]}
        changed = True
        while changed:
            changed = False
            for node in order[1:]:
                common, *others = [
                    source for source in predecessors(node) if source in self.dominator
                ]
                for source in others:
                    common = self.common_dominator(common, source)
                changed |= self.dominator.get(node) != common
                self.dominator[node] = common

    def common_dominator(self, a: T, b: T) -> T:
        """Return the last node that dominates both."""
        while a != b:
            if self.index[a] > self.index[b]:
                a = self.dominator[a]
            else:
                b = self.dominator[b]
        return a

    def dominates(self, a: T, b: T) -> bool:
        """Say whether every path to ``b`` passes ``a``."""
        while self.index[b] > self.index[a]:
            b = self.dominator[b]
        return a == b
