"""One function as a word graph, with the edits that keep its edges and phis consistent."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from vliwsched.codegen.words.builder import Builder
from vliwsched.codegen.words.node import Block, Node
from vliwsched.codegen.words.ranges import intersection

Rule = Callable[[Node, list[Node]], Node | None]
"""Given a floating node and its new arguments, return what replaces it, or None to keep it."""


@dataclass(eq=False)
class Graph:
    """A function. The first block is its entry, and has no predecessors."""

    name: str
    exported: bool
    argument_words: int = 0
    blocks: list[Block] = field(default_factory=list)
    slots: list[tuple[int, int]] = field(default_factory=list)
    """The size and alignment of each object in the frame."""
    variadic: bool = False
    """The top of the frame is kept for saving argument registers."""
    outgoing: int = 0
    """How many bytes at the bottom of the frame calls need."""
    build: Builder = field(default_factory=Builder)
    _block_count: int = 0

    def new_block(self) -> Block:
        """Add a block that stops; `close` gives it another exit."""
        block = Block(self._block_count)
        self._block_count += 1
        self.blocks.append(block)
        self.close(block, "stop", [], [])
        return block

    def new_slot(self, size: int, align: int) -> Node:
        """Add an object to the frame and return its address."""
        self.slots.append((size, align))
        return self.build.plain("frame", [], (len(self.slots) - 1, 0))

    def close(
        self, block: Block, op: str, args: list[Node], targets: list[Block], attribute: Any = None
    ) -> None:
        """Give an exit to a block that has no successors yet."""
        block.exit = self.build.pinned(block, op, args, attribute)
        block.successors = targets
        for target in targets:
            target.predecessors.append(block)

    def new_phi(self, block: Block, args: list[Node]) -> Node:
        """Add a phi to `block`."""
        block.phis.append(self.build.pinned(block, "phi", args))
        return block.phis[-1]

    def gather(self, sources: list[Block], target: Block) -> Block:
        """Route the edges from `sources` to `target` through one new block, and return it."""
        middle = self.new_block()
        places = [target.predecessors.index(source) for source in sources]
        for phi in target.phis:
            args = [phi.args[place] for place in places]
            phi.args.append(args[0] if len(set(args)) == 1 else self.new_phi(middle, args))
        self.close(middle, "jump", [], [target])
        for source in sources:
            remove_edge(source, target)
            source.successors[source.successors.index(target)] = middle
        middle.predecessors = list(sources)
        return middle

    def pinned(self) -> list[Node]:
        """Return all pinned nodes."""
        return [node for block in self.blocks for node in block.pinned()]

    def floating(self) -> list[Node]:
        """Return the floating nodes in use, each after its arguments."""
        return floating_below(arg for node in self.pinned() for arg in node.args)

    def use_counts(self) -> Counter[Node]:
        """Count each node's uses."""
        return Counter(arg for node in (*self.pinned(), *self.floating()) for arg in node.args)

    def rebuild(self, rule: Rule | None = None, thorough: bool = False) -> None:
        """Pass every floating node through `rule`, and simplify those whose arguments change.

        `thorough` simplifies all of them, as is needed when pinned nodes have new ranges.
        """
        build = self.build
        order = self.floating()
        build.forget()
        new: dict[Node, Node] = {}
        for node in order:
            args = [new.get(arg, arg) for arg in node.args]
            build.origin = node.origin
            made = rule(node, args) if rule else None
            if made is None and (thorough or args != node.args or node.op == "copy"):
                made = build(node.op, *args, attribute=node.attribute)
            elif made is None:
                made = build.keep(node)
            if made.range != node.range and made.block is None:
                made.range = intersection(made.range, node.range)
            new[node] = made
        for node in self.pinned():
            node.args = [new.get(arg, arg) for arg in node.args]


def floating_below(roots: Iterable[Node], stop: Callable[[Node], bool] | None = None) -> list[Node]:
    """Return the floating nodes that make up `roots`, arguments first, as far as `stop` allows."""
    order: list[Node] = []
    seen: set[Node] = set()
    path: list[Node] = []
    pending = [iter(roots)]
    while pending:
        for node in pending[-1]:
            if node.block is None and node not in seen and not (stop and stop(node)):
                seen.add(node)
                path.append(node)
                pending.append(iter(node.args))
                break
        else:
            pending.pop()
            if path:
                order.append(path.pop())
    return order


def remove_edge(source: Block, target: Block) -> None:
    """Make `target` and its phis forget `source`; the caller updates the source's exit."""
    place = target.predecessors.index(source)
    del target.predecessors[place]
    for phi in target.phis:
        del phi.args[place]
