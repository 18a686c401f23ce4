"""Run the original along the branch decisions that the schedule has made."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from vliwsched.check.execute import Executor, Record, State
from vliwsched.check.graph import Graph, Way
from vliwsched.check.terms import FALSE, TRUE

MERGE = -1
"""In place of the number of a way: all of them, up to the end of their diamond."""


class Point:
    """The original, about to run a block. What follows is computed when first asked for."""

    __slots__ = ("_children", "_run", "block", "executor", "graph", "origin", "record", "state")

    def __init__(
        self, graph: Graph, executor: Executor, block: int, state: State, record: bool = False
    ) -> None:
        self.graph = graph
        self.executor = executor
        self.block = block
        self.state = state
        self.record = Record({}, {}, {}) if record else None
        """What its block, and a diamond merged just before it, have computed."""
        self.origin: tuple[Point, int] | None = None
        """The point before it, and the choice made there."""
        self._run: tuple[State, list[Way]] | None = None
        self._children: dict[int, Point] = {}

    def run(self) -> tuple[State, list[Way]]:
        """Return the state after the block, and the ways on."""
        if self._run is None:
            state, executor = self.state.copy(), self.executor
            executor.record = self.record
            exits = executor.run(self.graph.bundles(self.block), state)
            executor.record = None
            self._run = state, self.graph.ways(self.block, exits)
        return self._run

    def child(self, choice: int) -> Point:
        """Return the next point on the way with this number, or after `MERGE`."""
        child = self._children.get(choice)
        if child is None:
            state, ways = self.run()
            block = self.graph.join(self.block) if choice == MERGE else ways[choice].target
            assert block is not None
            if choice != MERGE:
                bundles = self.graph.bundles(self.block)
                state = self.executor.past_return(bundles, state, ways[choice].conditions)
            child = Point(self.graph, self.executor, block, state, self.record is not None)
            child.origin = self, choice
            if choice == MERGE:
                self.executor.record = child.record
                child.state = self._merge(self.block, state, ways, block)
                self.executor.record = None
            self._children[choice] = child
            self.graph.followed.append(self._children)
        return child

    def decided(self, decisions: Collection[int]) -> int | None:
        """Return the number of the way that ``decisions`` imply."""
        ways = self.run()[1]
        for choice, way in enumerate(ways):
            for condition in way.conditions:
                if condition not in decisions:
                    break
            else:
                return choice
        return None

    def open_condition(self, decisions: Collection[int]) -> int:
        """Return a condition that stands in the way of `decided`."""
        conditions = self.run()[1][-1].conditions
        return next(c for c in conditions if c not in decisions and -c not in decisions)

    def follow(self, decisions: Collection[int], limit: int) -> Iterator[tuple[Point, int | None]]:
        """Yield this point and the later ones, each with the choice that led to it.

        A diamond that is not decided is merged. It ends where other code gets control, at
        another open branch, or after ``limit`` blocks.
        """
        point = self
        yield point, None
        for _ in range(limit):
            choice = point.decided(decisions)
            if choice is None:
                if self.graph.join(point.block) is None:
                    return
                choice = MERGE
            elif point.run()[1][choice].target is None:
                return
            point = point.child(choice)
            yield point, choice

    def _merge(self, block: int, state: State, ways: list[Way], join: int) -> State:
        """Run all ``ways`` up to ``join``; each register gets the choice between their values."""
        executor, terms = self.executor, self.executor.terms
        assert ways[0].target is not None
        if len(ways) == 1:
            return self._run_arm(ways[0].target, state.copy(), join)
        condition = executor.resolve(ways[0].conditions[-1])
        if condition in (TRUE, FALSE):
            return self._merge(block, state, ways[:1] if condition == TRUE else ways[1:], join)
        outer = executor.context
        executor.context = terms.both(outer, condition)
        held = self._merge(block, state, ways[:1], join)
        executor.context = terms.both(outer, -condition)
        other = State(
            state.registers, state.memory, held.touches, state.pops, state.pushes, held.reserved
        )
        merged = self._merge(block, other, ways[1:], join)
        executor.context = outer
        values = merged.registers
        for name in dict.fromkeys([*held.registers, *values]):
            if held.registers[name] != values[name]:
                values[name] = terms.choose(condition, held.registers[name], values[name])
                if name in executor.reserved:
                    merged.reserved = {**merged.reserved, (name, values[name]): None}
                if executor.record:
                    executor.record.values[block, name] = values[name]
        merged.memory |= held.memory
        merged.pops = max(merged.pops, held.pops)
        merged.pushes = max(merged.pushes, held.pushes, key=len)
        return merged

    def _run_arm(self, block: int, state: State, join: int) -> State:
        graph = self.graph
        while block != join:
            ways = graph.ways(block, self.executor.run(graph.bundles(block), state))
            following = ways[0].target if len(ways) == 1 else graph.join(block)
            assert following is not None
            if len(ways) > 1:
                state = self._merge(block, state, ways, following)
            block = following
        return state
