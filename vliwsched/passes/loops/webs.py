"""The values of a loop that operands tie to one register, or to the halves of one pair.

An accumulator must be written where it is read, and the two values of a pair operand must be
neighbours. Values that such links connect form a web, which is renamed and rotated as a whole.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vliwsched.passes.loops.body import Body, Node, Ref, Value, node_of


class Use(NamedTuple):
    """A node that needs a value to be still in its register."""

    node: Node
    distance: int
    leaves: bool
    """The node is an exit, and the value is read after it."""


Uses = dict[Value, list[Use]]


class Web:
    """Values that share some copies of a register or of a pair."""

    def __init__(
        self,
        lanes: list[list[Value]],
        phase: dict[Value, int],
        like: tuple[str, ...],
        rotates: bool = True,
        fixed: bool = False,
    ) -> None:
        self.lanes = lanes
        """For each register of a copy, the values that follow each other in it."""
        self.phase = phase
        """Iteration i of a value is in copy ``i + phase``, modulo their number."""
        self.like = like
        """Registers of its class."""
        self.rotates = rotates
        """False if it can have one copy only, as its links lead round the loop."""
        self.fixed = fixed
        """It stays in `like`."""

    def successions(self, copies: int) -> Iterator[tuple[Value, Value, int]]:
        """Yield each value, the next in its register, and how many iterations later that is."""
        for lane in self.lanes:
            for n, value in enumerate(lane, 1):
                later = lane[n % len(lane)]
                yield (
                    value,
                    later,
                    self.phase[value] - self.phase[later] + copies * (n == len(lane)),
                )

    def least_copies(self, uses: Uses) -> int:
        """The copies that keep apart the values which are live at the loop's top or at an exit."""
        least = 1
        for lane in self.lanes if self.rotates else ():
            head = node_of(lane[0]).index
            for value in lane:
                lead = self.phase[value] - self.phase[lane[0]]
                least = max(least, -lead)
                for node, distance, leaves in uses.get(value, ()):
                    least = max(least, distance - lead + (leaves and head < node.index))
        return least


def find_uses(nodes: Sequence[Node]) -> Uses:
    """List the uses of each result of some nodes, by those nodes."""
    uses: Uses = {value: [] for node in nodes for value in node.results.values()}
    for node in nodes:
        for leaves, table in (False, node.sources), (True, node.outs):
            for value, distance in table.values():
                if value in uses:
                    uses[value].append(Use(node, distance, leaves))
    return uses


def _links(nodes: Sequence[Node]) -> Iterator[tuple[Sequence[Ref], tuple[str, ...] | None]]:
    """Yield the values of each pair operand with its registers, and those of each tie."""
    for node in nodes:
        for group in node.pairs_read:
            yield [node.sources[name] for name in group], group
        for group in node.pairs_written:
            yield [Ref(node.results[name]) for name in group], group
        for name in node.tied:
            if name in node.sources:
                yield (node.sources[name], Ref(node.results[name])), None


def loose_values(body: Body) -> set[Value]:
    """The values that can have a register to themselves, for as long as they like."""
    linked = {ref.value for refs, _ in _links(body.nodes) for ref in refs}
    values = (value for node in body.nodes for value in node.results.values())
    return {value for value in values if not value.fixed and value not in linked}


def find_webs(nodes: Sequence[Node]) -> list[Web] | None:
    """Return the webs of all results, or None if no registers can satisfy the links."""
    neighbours: dict[Value, list[tuple[Value, int, bool]]] = {}
    halves: dict[Value, tuple[int, tuple[str, ...]]] = {}
    for refs, group in _links(nodes):
        first = refs[0]
        for n, (value, distance) in enumerate(refs):
            if group and halves.setdefault(value, (n, group))[0] != n:
                return None
            if n:
                gap = distance - first.distance
                neighbours.setdefault(first.value, []).append((value, gap, group is None))
                neighbours.setdefault(value, []).append((first.value, -gap, group is None))
    webs, seen = [], set[Value]()
    fixed: dict[str, list[Value]] = {}
    for value in (value for node in nodes for value in node.results.values()):
        if value not in seen:
            web = _web_of(value, neighbours, halves)
            if web is None:
                return None
            seen.update(web.phase)
            if not web.fixed:
                webs.append(web)
            for member in web.phase if web.fixed else ():
                if member.node:
                    fixed.setdefault(member.register, []).append(member)
    for name, values in fixed.items():
        values.sort(key=lambda value: node_of(value).index)
        webs.append(Web([values], dict.fromkeys(values, 0), (name,), rotates=False, fixed=True))
    return webs


def _web_of(
    first: Value,
    neighbours: dict[Value, list[tuple[Value, int, bool]]],
    halves: dict[Value, tuple[int, tuple[str, ...]]],
) -> Web | None:
    phase, members, rotates = {first: 0}, [first], True
    for value in members:
        for other, gap, _ in neighbours.get(value, ()):
            if other not in phase:
                members.append(other)
            rotates &= phase.setdefault(other, phase[value] + gap) == phase[value] + gap
    placed = [value for value in members if value in halves]
    like = halves[placed[0]][1] if placed else (first.register,)
    lane = {value: halves[value][0] for value in placed} or dict.fromkeys(members, 0)
    for value in placed:
        for other, _, tie in neighbours[value]:
            if tie and other not in lane:
                placed.append(other)
            if tie and lane.setdefault(other, lane[value]) != lane[value]:
                return None
    if anchor := next((value for value in members if value.fixed), None):
        # Where the input has put them, the links hold. Copies that are gone may have moved some.
        like = halves[anchor][1] if anchor in halves else like if placed else (anchor.register,)
        stays = all(value.register in like[lane[value] :][:1] for value in members)
        return Web([], phase, like, fixed=True) if stays else None
    if not rotates:
        phase = dict.fromkeys(members, 0)
    members.sort(key=lambda value: (-phase[value], node_of(value).index))
    lanes = [[value for value in members if lane[value] == n] for n in range(len(like))]
    return Web(lanes, phase, like, rotates)


def can_share(nodes: Sequence[Node]) -> bool:
    """Whether there are webs in which, in the input's order, no value overwrites a live one."""
    webs, uses = find_webs(nodes), find_uses(nodes)
    for web in webs or ():
        for value, later, distance in web.successions(1):
            writer = node_of(later)
            if web.rotates and any(later is lane[0] for lane in web.lanes):
                continue
            together = (distance, writer.cycle) == (0, node_of(value).cycle)
            if together and value.register != later.register:
                return False
            for node, ahead, leaves in uses[value]:
                if (ahead, node.cycle + leaves) > (distance, writer.cycle):
                    return False
    return webs is not None
