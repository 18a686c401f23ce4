"""Compare one path of the schedule, from a cut to its end, with the original."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from vliwsched.check.accesses import frame_fault, taken_register, unproved_loads
from vliwsched.check.convention import Convention
from vliwsched.check.counts import Countdown
from vliwsched.check.cuts import Cut
from vliwsched.check.execute import Executor, State, Step
from vliwsched.check.explain import Explainer, Strays
from vliwsched.check.fault import Fault, cite, place, quote
from vliwsched.check.graph import Graph, Way
from vliwsched.check.liveness import EVERYTHING
from vliwsched.check.original import MERGE, Point
from vliwsched.check.relation import Arrival
from vliwsched.check.remainders import Implication, closed
from vliwsched.check.setting import Setting
from vliwsched.check.waiting import Waiting
from vliwsched.support.positions import LineNumber

_FURTHEST_CERTAIN = 64
"""In blocks: how far past a path's end the original is searched for a load that the path made.
Chosen as several times the 10 blocks of a trace at -O2; a load from further off is refused."""
_LONGEST_WALK = 20_000
"""In blocks: ends the walk through an original that loops without a test. Chosen, not measured."""


class Path:
    """The schedule, run from a cut."""

    def __init__(
        self,
        executor: Executor,
        root: Point,
        state: State,
        decisions: frozenset[int],
        tests: tuple[int, ...] = (),
        steps: tuple[tuple[int, int], ...] = (),
        way: Way | None = None,
        countdown: Countdown | None = None,
        implications: Sequence[Implication] = (),
        logs: tuple[list[Step], list[Step]] | None = None,
        strays: Strays | None = None,
    ) -> None:
        self.executor = executor
        self.root = root
        """The original at the cut."""
        self.state = state
        self.decisions = decisions
        self.tests = tests
        """The conditions of the branches passed, in order."""
        self.steps = steps
        """Each block that was run, with the number of the way out."""
        self.way = way
        """The last way taken."""
        self.countdown = countdown
        """The original's next tests, if the schedule decides them by a count of its own."""
        self.implications = implications
        """Those that its count's remainder decides, once the test before them has passed."""
        self.logs = logs
        self.strays = strays

    def along(self, block: int, number: int, way: Way, state: State) -> Path | None:
        """Return the path that goes on by ``way``, unless its decisions rule that out."""
        decisions, tests, countdown = self.decisions, way.conditions, self.countdown
        if tests:
            decisions = decisions.union(tests)
            if self.implications:
                decisions = closed(decisions, self.implications)
            if any(-condition in decisions for condition in tests):
                return None
            if countdown and all(map(countdown.unknown.settles, tests)):
                if not countdown.unknown.values(decisions):
                    return None
                tests = tuple(c for c in countdown.decided(decisions) if c not in self.decisions)
                decisions = decisions.union(tests)
        steps, tests = (*self.steps, (block, number)), self.tests + tests
        return Path(
            self.executor, self.root, state, decisions, tests, steps, way, countdown,
            self.implications,
        )  # fmt: skip

    def explainer(self, line: LineNumber) -> Explainer:
        """Return words for a difference. They are vague unless the path was run with logs."""
        return Explainer(*(self.logs or ([], [])), line, self.strays)


class Resume(NamedTuple):
    """Both programs get control back from other code, at these blocks."""

    block: int
    anchor: int
    strays: list[str]
    """The live registers that may differ."""


class Verdict:
    """How a path ends."""

    def __init__(
        self,
        fault: Fault | None = None,
        arrival: Arrival | None = None,
        resumes: tuple[Resume, ...] = (),
        exact: bool = True,
        split: int = 0,
        original: State | None = None,
        ahead: bool = False,
    ) -> None:
        self.fault = fault
        self.arrival = arrival
        self.resumes = resumes
        self.exact = exact
        """All that is live is equal."""
        self.split = split
        """A condition on which the original branched, though the schedule did not."""
        self.original = original
        """The original's state at the end, unless there is a fault."""
        self.ahead = ahead
        """The schedule has made tests that the original has not."""


class Judge:
    """Drives the original to the end of a path, and compares."""

    def __init__(
        self, setting: Setting, original: Graph, scheduled: Graph, convention: Convention
    ) -> None:
        self.setting, self.original, self.scheduled = setting, original, scheduled
        self.convention = convention
        self.old_live = convention.live(original.function, original.flow)
        self.new_live = convention.live(original.function, scheduled.flow)
        self._always = convention.masks[
            *setting.dialect.stack_registers[:1], *setting.program.reserved
        ]
        self.waiting = Waiting(original)
        self.taken = [
            (scheduled.flow.index[label], i)
            for i, block in enumerate(original.blocks)
            if block.address_taken
            for label in block.labels
        ]
        """The pairs of blocks that an indirect jump may reach."""
        self.hubs = [(scheduled.flow.hub, original.flow.hub)] if self.taken else []
        """The pair that stands for all of those, if there are any."""
        for block, _ in self.taken:
            self.new_live[-1] |= self.new_live[block]

    def entries(self) -> list[tuple[int, int]]:
        """Pair the blocks at which other code may start the two programs.

        A local label that only happens to stand at the function's start may move away from it.
        """
        pairs = [(0, 0)]
        for old in self.original.entries:
            for label in self.original.blocks[old].labels:
                new = self.scheduled.flow.index[label]
                if old or self.scheduled.blocks[new].entered:
                    pairs.append((new, old))
        return pairs

    def live(self, block: int, anchor: int) -> int:
        """Return the mask of the registers that either program, or an interrupt, may read."""
        if block < 0 or anchor < 0:
            return EVERYTHING
        return self.new_live[block] | self.old_live[anchor] | self._always

    def reads_more(self, block: int, anchor: int) -> bool:
        """Whether the schedule may read a register there that the original does not."""
        return anchor >= 0 and bool(self.new_live[block] & ~self.old_live[anchor])

    def at_cut(self, path: Path, block: int, cut: Cut, turns: int | None, moves: bool) -> Verdict:
        """Judge a path that ends at a cut.

        At a kernel, ``turns`` is the least number of iterations that the original runs along with
        the path. ``moves`` says that the original must run at least a block.
        """
        ahead = False
        if turns is None:
            point, split, ahead = self._find_anchor(path, cut.anchors, moves)
            if point and not cut.tested and (cut.starts or (cut.unroll and not moves)):
                entry = self._loop_entry(point)
                point = point if moves and entry is path.root else entry
        elif turns or not moves:
            point, split = self._count_turns(path, turns)
        else:
            point, split = None, 0
        if point is None:
            label = place(self.scheduled.blocks[block])
            return Verdict(self._astray(path, f"goes to {label}"), split=split)
        if fault := self._access_fault(path, point):
            return Verdict(fault, split=split)
        exact = point.state.memory == path.state.memory
        exact = exact and not self._differing(point.state, path, self.live(block, point.block))
        if cut.pinned and not exact:
            return Verdict(self._unready(path, point.state, block, point.block), split=split)
        arrival = Arrival(point, path.state, path.decisions)
        return Verdict(None, arrival, (), exact, split, point.state, ahead)

    def at_exit(self, path: Path) -> Verdict:
        """Judge a path that hands control to other code."""
        split, point = 0, path.root
        for following, choice in self._follow(path):
            if choice == MERGE and not split:
                split = point.open_condition(path.decisions)
            point = following
        number = point.decided(path.decisions)
        if number is None:
            return Verdict(self._astray(path, "leaves"), split=point.open_condition(path.decisions))
        state, ways = point.run()
        block, way = path.steps[-1][0], path.way
        assert way is not None
        if _kind(self.original, point.block, ways[number]) != _kind(self.scheduled, block, way):
            return Verdict(self._astray(path, "leaves", ways[number]), split=split)
        fault = self._observe(path, state, point.block, ways[number])
        if fault := fault or self._access_fault(path, point):
            return Verdict(fault, split=split)
        resumes = tuple(
            Resume(new, old, self._differing(state, path, self.live(new, old)))
            for new, old in self._continuations(block, point.block, way)
        )
        exact = not any(resume.strays for resume in resumes)
        return Verdict(None, None, resumes, exact, split, state)

    def _follow(self, path: Path, start: Point | None = None) -> Iterator[tuple[Point, int | None]]:
        limit = (len(self.original.blocks) + 1) * (2 + len(path.decisions) + len(path.tests))
        return (start or path.root).follow(path.decisions, min(limit, _LONGEST_WALK))

    def _find_anchor(
        self, path: Path, anchors: Mapping[int, int], moves: bool
    ) -> tuple[Point | None, int, bool]:
        """Return the point of the original that goes with the path's end, `split` and `ahead`.

        It is the first visit of an anchor at which the original has made as many of the path's
        tests as it ever will.
        """
        untested = list(path.tests)
        best: tuple[int, int, Point] | None = None
        split, point = 0, path.root
        for following, choice in self._follow(path):
            if choice == MERGE:
                split = split or point.open_condition(path.decisions)
            elif choice is not None and untested:
                for condition in point.run()[1][choice].conditions:
                    if condition in untested:
                        untested.remove(condition)
            point = following
            rank = anchors.get(point.block) if anchors else 0
            if rank is None or (choice is None and moves):
                continue
            if not (untested or rank):
                return point, split, False
            if best is None or (len(untested), rank) < best[:2]:
                best = len(untested), rank, point
        if best:
            return best[2], split, best[0] > 0
        stuck = point.decided(path.decisions) is None
        return None, split or (point.open_condition(path.decisions) if stuck else 0), False

    def _loop_entry(self, point: Point) -> Point:
        """Go back to where the original came into the loop that it is in."""
        loop = self.original.loop(point.block)
        while point.origin and point.origin[0].block in loop:
            point = point.origin[0]
        return point

    def _count_turns(self, path: Path, turns: int) -> tuple[Point | None, int]:
        """As `_find_anchor`, for a path from a prologue or a kernel to that kernel.

        The original is back at its start, and has made as many tests as the path.
        """
        tests, point = len(path.tests), path.root
        if not turns:
            return point, 0
        for following, choice in self._follow(path):
            if choice is not None:
                tests -= 0 if choice == MERGE else len(point.run()[1][choice].conditions)
                point = following
                turns -= point.block == path.root.block
                if turns <= 0 and tests <= 0 and point.block == path.root.block:
                    return point, 0
        return None, 0

    def _differing(self, original: State, path: Path, live: int) -> list[str]:
        old, new, masks = original.registers, path.state.registers, self.convention.masks
        names = {name for name, _ in old.items() ^ new.items()}
        return sorted([name for name in names if masks[name,] & live and old[name] != new[name]])

    def _observe(self, path: Path, original: State, anchor: int, way: Way) -> Fault | None:
        """Compare what the code that gets control can see."""
        assert path.way is not None
        taken, function = path.way.exit, self.original.function
        if way.exit and taken:
            seen = self.convention.seen(function, way.exit.op)
            where = f"at {cite(taken.op)}"
        else:
            seen = self.convention.seen(function, None) if anchor < 0 else EVERYTHING
            where = "at the end of the code" if anchor < 0 else "before code that is not understood"
        explainer = path.explainer(self.line(path))
        if original.memory != path.state.memory:
            return explainer.memory(original.memory, path.state.memory, where)
        if way.exit and taken and _operand(way) != _operand(path.way):
            return explainer.operation(taken.op)
        if fault := taken_register(original, path.state):
            return fault
        for name in self._differing(original, path, seen):
            expected, found = original.registers[name], path.state.registers[name]
            return explainer.register(name, expected, found, where)
        return None

    def _unready(self, path: Path, original: State, block: int, anchor: int) -> Fault:
        """Explain what a fault's handler would find changed at the start of a pinned block."""
        pinned = self.scheduled.blocks[block]
        explainer, where = path.explainer(pinned.line), f"at {place(pinned)}, which data names"
        for name in self._differing(original, path, self.live(block, anchor)):
            expected, found = original.registers[name], path.state.registers[name]
            return explainer.register(name, expected, found, where)
        return explainer.memory(original.memory, path.state.memory, where)

    def _continuations(self, block: int, anchor: int, way: Way) -> list[tuple[int, int]]:
        """Return the pairs of blocks at which control may come back."""
        if anchor < 0:
            return []
        following = self.scheduled.after(block), self.original.after(anchor)
        if way.exit is None:
            return [following, *self.hubs]
        assert way.exit.op.branch is not None
        kind = way.exit.op.branch.kind
        return [following] if kind == "call" else self.hubs if kind == "indirect" else []

    def _access_fault(self, path: Path, point: Point) -> Fault | None:
        """Check the path's accesses against those that the original is certain to make."""
        if path.state.touches is None and not path.state.reserved:
            return None
        state = point.state
        loads = unproved_loads(path.state, state.accesses())
        pointer = self.setting.stack_pointer
        moved = pointer and (
            path.state.pops
            or path.state.registers[pointer] != path.root.state.registers[pointer]
            or state.registers[pointer] != path.root.state.registers[pointer]
        )
        if loads or moved or taken_register(state, path.state):
            for count, (later, _) in enumerate(self._follow(path, point)):
                state = later.run()[0]
                loads = unproved_loads(path.state, state.accesses())
                if not (loads or taken_register(state, path.state)) or count > _FURTHEST_CERTAIN:
                    break
        if loads:
            return path.explainer(0).load(loads[-1].op)
        fault = frame_fault(state, path.state, self.setting.frame) if moved else None
        return fault or taken_register(state, path.state)

    def line(self, path: Path) -> LineNumber:
        """Return the line at which a path ends."""
        if path.way and path.way.exit:
            return path.way.exit.op.line
        blocks = [block for block, _ in path.steps if block >= 0]
        return self.scheduled.blocks[blocks[-1] if blocks else 0].line

    def _astray(self, path: Path, does: str, instead: Way | None = None) -> Fault:
        """Explain why the original does not come to where the path ends."""
        tested: set[int] = set()
        point = path.root
        if path.logs:
            for point, _ in self._follow(path):
                tested.update(abs(c) for way in point.run()[1] for c in way.conditions)
            for step in path.logs[1]:
                if step.op.branch and step.op.branch.conditional and step.condition not in tested:
                    return path.explainer(step.op.line).step(step)
        who = quote(path.way.exit.op) if path.way and path.way.exit else "the code"
        ends = [way.exit.op for way in ([instead] if instead else point.run()[1]) if way.exit]
        other = f"comes to {cite(ends[0])}" if ends else "does not"
        message = f"{who} {does}, but under the same conditions the original {other}"
        return Fault(self.line(path), message)


def _kind(graph: Graph, block: int, way: Way) -> object:
    """Tell the ways of handing over control apart."""
    if way.target is not None:
        return None
    if way.exit:
        assert way.exit.op.branch is not None
        return way.exit.op.branch[:2]
    if block >= 0:
        return sum(other.opaque for other in graph.blocks[:block])
    return "end", None, [b.labels for b in graph.blocks[~block:][:1]]


def _operand(way: Way) -> int:
    assert way.exit is not None and way.exit.op.branch is not None
    return 0 if way.exit.op.branch.kind == "jump" else way.exit.operand
