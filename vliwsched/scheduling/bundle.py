"""The operations of one cycle, and whether one more fits."""

from __future__ import annotations

from vliwsched.scheduling.graph import Graph
from vliwsched.scheduling.primitives import Ints, Memory


class Bundle:
    """A stack of the operations placed in the current cycle, and the `room` that they leave."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.memory = Memory()
        self.room = self.memory.ints(graph.resources)
        self.members = self.memory.ints(graph.size)
        self.count = 0
        self.holding = False  # whether an earlier operation holds a unit in this cycle
        self._held_on: list[int] = []  # the resource of each hold that outlasts this cycle
        self._verdicts: dict[tuple[int, ...], bool] = {}
        self.holds: dict[int, list[int]] = {}  # operation -> the resources that it holds
        for i, resource, cycles in graph.problem.holds:
            if not (0 <= i < graph.size and 0 <= resource < graph.resources):
                raise ValueError(f"the hold {(i, resource, cycles)} names nothing")
            if cycles > 0:
                self.holds.setdefault(i, []).append(resource)

    def open(self, cycle: int, start: Ints, mirrored: bool) -> None:
        """Begin an empty cycle. Holds do not mirror, so they are ignored in reversed time."""
        self.count = 0
        self.memory.copy(self.room, self.graph.capacity, self.graph.resources)
        if self.holds:
            self.holding = False
            self._held_on = []
            self.graph.meter.work += 8 * len(self.holds)
            for i, resource, cycles in self.graph.problem.holds:
                if not mirrored and start[i] < cycle <= start[i] + cycles:
                    self.room[resource] -= 1
                    self.holding = True
                    if cycle < start[i] + cycles:
                        self._held_on.append(resource)

    def has_room(self, kind: int) -> bool:
        graph = self.graph
        for use in range(graph.first_use[kind], graph.first_use[kind + 1]):
            if self.room[graph.resource[use]] < graph.amount[use]:
                return False
        return True

    def allows(self, i: int) -> bool:
        """Apply the rules that counting units does not cover: holds, and `Problem.legal`."""
        if self.graph.regular:
            return True
        members = [self.members[at] for at in range(self.count)]
        members.append(i)
        self.graph.meter.work += 32
        if i in self.holds:
            held = self._held_on + [k for j in members for k in self.holds.get(j, ())]
            for resource in self.holds[i]:
                if held.count(resource) > self.graph.problem.capacity[resource]:
                    return False
        legal = self.graph.problem.legal
        if legal is None:
            return True
        members.sort()
        key = tuple(members)
        verdict = self._verdicts.get(key)
        if verdict is None:
            self.graph.meter.work += 1024
            verdict = self._verdicts[key] = legal(key)
        return verdict

    def add(self, i: int) -> None:
        graph = self.graph
        self.members[self.count] = i
        self.count += 1
        for use in range(graph.first_use[graph.kind[i]], graph.first_use[graph.kind[i] + 1]):
            self.room[graph.resource[use]] -= graph.amount[use]

    def remove_last(self) -> int:
        graph = self.graph
        self.count -= 1
        i = self.members[self.count]
        for use in range(graph.first_use[graph.kind[i]], graph.first_use[graph.kind[i] + 1]):
            self.room[graph.resource[use]] += graph.amount[use]
        return i
