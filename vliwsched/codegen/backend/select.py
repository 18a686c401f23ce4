"""Instruction selection: cover the word graph with the machine's own operations.

It is maximal munch, from the uses down. A node that no pattern covers is first rewritten by
`expand.py`. Afterwards each floating node is a literal, the stack pointer, or a ``machine`` node,
whose attribute is its `Operation`. A branch has the sources of its operation, and a `Branch`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from vliwsched.codegen.backend.addresses import select_addresses
from vliwsched.codegen.backend.expand import NOTATION, expansion
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.operations import Operation
from vliwsched.codegen.target.patterns import covers, roots
from vliwsched.codegen.target.staging import Staging
from vliwsched.codegen.words.builder import NEGATED, SWAPPED, Builder
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.node import INT_MAX, INT_MIN, LITERALS, Node, literal_of
from vliwsched.codegen.words.ranges import COMPARISONS, FLOAT_TESTS
from vliwsched.semantics.floats import FLOATS
from vliwsched.semantics.linear import Linear

_SHARED = 0.01
"""What it saves to cover a node that others need too: no operation, but its latency here."""
_CONSTANT = 1.25
"""The cost of a constant in a register: a little more than the word of a long immediate."""


class Branch(NamedTuple):
    """The attribute of a selected branch."""

    operation: Operation
    negated: bool
    """It is taken for the second successor."""


class Tile(NamedTuple):
    """An operation on some nodes."""

    cost: float
    operation: Operation | Staging
    sources: list[Node]


def select_instructions(graph: Graph, target: Target) -> None:
    """Rewrite every node. Raises `UnsupportedError`."""
    select_addresses(graph, target)
    _Selection(graph, target).run()


class Tiler:
    """Finds the best operation for a node."""

    def __init__(self, build: Builder, target: Target, uses: Counter[Node]) -> None:
        self.build, self.target, self.uses = build, target, uses

    def tile(self, node: Node, holder: str = "word") -> Tile | None:
        """Cover exactly this node."""
        for special in False, True:
            if found := min(self._tiles(node, holder, special), key=_cost, default=None):
                return found
        return None

    def test(self, node: Node, holder: str, by_word: bool = True) -> Tile | None:
        """Cover a node that is 0 or 1, in any spelling; ``by_word``, even as a test for 0."""
        if node.op in FLOAT_TESTS and (own := self.tile(node, holder)):
            return own._replace(cost=0.0)  # any other spelling needs this operation too
        spellings = [(each, 0.0) for each in self._comparisons(node)]
        if by_word:  # the extra cost is for the operations that make the word
            zero, opposite = self.build.const(0), self.negation(node)
            inverts = node.op == "xor" and opposite in node.args
            extra = 2.0 * (node.op in COMPARISONS or node.op in FLOAT_TESTS or inverts)
            if node.op in COMPARISONS and not holder and not self.test(node, "word", by_word=False):
                extra += 1  # it would take two operations
            spellings.append((self.build.plain("ne", [node, zero]), extra))
            spellings.append((self.build.plain("eq", [opposite, zero]), 0.0 if inverts else 2.5))
        for special in False, True:
            tiles = [
                tile._replace(cost=tile.cost + extra)
                for each, extra in spellings
                for tile in self._tiles(each, holder, special)
            ]
            if tiles:
                return min(tiles, key=_cost)
        return None

    def negation(self, node: Node) -> Node:
        """Return the opposite of a node that is 0 or 1."""
        if node.op in COMPARISONS:
            return self.build.plain(NEGATED[node.op], node.args)
        if node.op == "xor" and node.args[1].value == 1 and node.args[0].range.bits <= 1:
            return node.args[0]
        return self.build.plain("xor", [node, self.build.const(1)])

    def is_negated(self, node: Node) -> bool:
        """Whether the opposite of a node is the cheaper predicate."""
        own, opposite = (self.test(each, "predicate") for each in (node, self.negation(node)))
        return opposite is not None and (own is None or opposite.cost + 0.9 < own.cost)

    def _comparisons(self, node: Node) -> Iterator[Node]:
        """``x < 5`` is also ``x <= 4``."""
        yield node
        if node.op in COMPARISONS and node.op[0] in "lg" and (n := node.args[1].value) is not None:
            step = 1 if node.op[:2] in ("le", "gt") else -1
            edge = (-1, 0) if node.op[2:] else (INT_MAX, INT_MIN)
            if n != edge[step < 0]:
                op = NEGATED[SWAPPED[node.op]]
                yield self.build.plain(op, [node.args[0], self.build.const(n + step)])

    def _tiles(self, node: Node, holder: str, special: bool) -> Iterator[Tile]:
        target, zero = self.target, self.target.registers.has_zero
        staging = target.staging(node.op) if node.op in FLOATS else None
        if staging and staging.holder == holder:
            yield Tile(1.0, staging, node.args)
        starts = dict.fromkeys(each for op in roots(node) for each in (op, SWAPPED.get(op, op)))
        for pattern, operation in (r for op in starts for r in target.rules(holder, op, special)):
            for sources, (_, *inner) in covers(pattern, node):
                nodes = [sources[name] for name in operation.names]
                literals = tuple(map(literal_of, nodes))
                kept = operation.immediates(literals, zero)
                chosen = operation.choose(kept) if kept is not None else None
                if kept is not None and chosen:
                    held = [
                        own for own, value in zip(literals, kept, strict=True) if own and not value
                    ]
                    cost = chosen[0].cycles + chosen[1] + _SHARED * (pattern.op != node.op) / 2
                    cost += _CONSTANT * sum(own != Linear() or not zero for own in held)
                    yield Tile(cost - sum(map(self._saving, inner)), operation, nodes)

    def _saving(self, node: Node) -> float:
        """Of an extension and a shift, cover the shift: extensions are the more often shared."""
        if self.uses[node] > 1:
            return _SHARED
        return 2.0 + (node.op == "mul") + _SHARED * (node.op in ("shr", "shru"))


class _Selection:
    def __init__(self, graph: Graph, target: Target) -> None:
        self.graph, self.build, self.target = graph, graph.build, target
        self.tiler = Tiler(graph.build, target, graph.use_counts())
        self.made: dict[tuple[Node, str], Node] = {}
        self.pending: list[Node] = []
        """Those whose arguments are still nodes of the word graph."""

    def run(self) -> None:
        for block in self.graph.blocks:
            if block.exit.op == "branch":
                self._branch(block.exit)
        self.pending = self.graph.pinned()[::-1]
        while self.pending:
            user = self.pending.pop()
            operation = user.attribute.operation if user.op == "branch" else user.attribute
            holders = ["word"] * len(user.args)
            if user.op in ("machine", "branch"):
                holders = operation.holders
            pairs = zip(user.args, holders, strict=True)
            user.args = [self._select(arg, holder, user) for arg, holder in pairs]

    def _branch(self, exit: Node) -> None:
        tiler, (test,) = self.tiler, exit.args
        self.build.origin = exit.origin
        options = []
        for negated, node in enumerate((test, tiler.negation(test))):
            if tile := tiler.test(node, ""):
                options.append((tile, bool(negated)))
        negated = tiler.is_negated(test)
        node = tiler.negation(test) if negated else test
        for flipped, does in enumerate(("if (p) goto label", "if (!p) goto label")):
            on_predicate = self.target.operation(does, "")
            if on_predicate and (tile := tiler.test(node, "predicate")):
                options.append((Tile(tile.cost + 2, on_predicate, [node]), negated != flipped))
                break
        if not options:
            raise self.target.missing("if (ra != 0) goto label")
        tile, negated = min(options, key=lambda option: option[0].cost)
        assert isinstance(tile.operation, Operation)
        exit.args, exit.attribute = tile.sources, Branch(tile.operation, negated)

    def _select(self, node: Node, holder: str, user: Node) -> Node:
        if holder == "word" and (node.block or node.op in LITERALS or node.op == "stack"):
            return node
        if (node, holder) not in self.made:
            self.build.origin = node.origin if holder == "word" else user.origin
            self.made[node, holder] = self._made(node, holder)
        return self.made[node, holder]

    def _made(self, node: Node, holder: str) -> Node:
        tiler, tile = self.tiler, None
        if (node.op, holder) == ("high", "word"):
            self.pending.append(self.build.unshared("high", node.args))
            return self.pending[-1]
        if holder == "predicate":
            if (tile := tiler.test(node, holder)) is None:
                raise self.target.missing("pd = ra != rb")
        elif node.op == "machine":
            tile = Tile(0, node.attribute, node.args)
        elif node.op == "select":
            tile = self._choice(node)
        else:
            tile = tiler.test(node, holder, by_word=False)
        if tile is None:
            if (other := expansion(node, tiler)) is None:
                raise self.target.missing(NOTATION[node.op])
            return self._select(other, holder, node)
        self.pending.append(self.build.unshared("machine", tile.sources, tile.operation))
        return self.pending[-1]

    def _choice(self, node: Node) -> Tile | None:
        """A select may exchange its arms, if the opposite test is the one to be had."""
        tiler, (test, a, b) = self.tiler, node.args
        opposite = self.build.plain("select", [tiler.negation(test), b, a])
        order = (opposite, node) if tiler.is_negated(test) else (node, opposite)
        return tiler.tile(order[0]) or tiler.tile(order[1])


def _cost(tile: Tile) -> float:
    return tile.cost
