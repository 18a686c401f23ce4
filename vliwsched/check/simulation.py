"""Translation validation in general: a simulation between two functions whose blocks differ.

From each cut the schedule runs on symbols along every path to the next cuts. The original
follows the same decisions. Where other code gets control, all that it can see must be equal; at
a cut, the `Relation` is weakened until it covers the arrival, and the cut is explored again.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from vliwsched.check.convention import convention_of
from vliwsched.check.cuts import Cut, find_cuts
from vliwsched.check.execute import Executor, Step
from vliwsched.check.explain import Strays
from vliwsched.check.fault import Fault, cite, place
from vliwsched.check.flow import Flow
from vliwsched.check.gaps import Held, Separation
from vliwsched.check.graph import Graph
from vliwsched.check.original import Point
from vliwsched.check.paths import Judge, Path, Verdict
from vliwsched.check.relation import Arrival, Relation, Start
from vliwsched.check.remainders import Remainders, closed
from vliwsched.check.setting import Setting
from vliwsched.check.terms import UNKNOWN
from vliwsched.check.twins import Twins
from vliwsched.program.model import Function
from vliwsched.program.operation import Op
from vliwsched.support.positions import LineNumber

_LONG_PATH = 24
"""In blocks. The ends of a path of n side exits take time n * n to judge, so a longer one is cut
where it can be. Chosen as about twice the 10 blocks of a trace at -O2."""
_MOST_SPLITS = 40
"""For one path: how often it is run again with a diamond's condition decided. Chosen, not
measured: enough for every case of five conditions."""


class _Place:
    """A pair of blocks from which both programs are run."""

    def __init__(self, block: int, anchor: int, is_cut: bool) -> None:
        self.block = block
        self.anchor = anchor
        self.is_cut = is_cut
        """If not, control comes from other code, or both programs have met between cuts."""
        self.relation: Relation | None = None
        """None while the live registers are equal, but for the `strays`."""
        self.strays: dict[str, tuple[_Place, Path]] = {}
        """Registers of the schedule of which nothing is known, and the path that made them so."""
        self.arrivals: list[Arrival] = []
        self.held: Held | None = None
        """The gaps between addresses that tests have shown on the way to a pipelined loop."""
        self.remainders: Remainders | None = None
        self.queued: bool = False


class _Tactics(NamedTuple):
    """Choices that decide whether a proof is found, and how soon. Each is sound."""

    cuts: dict[int, Cut]
    twins: Twins | None = None
    """With them, values are forgotten wherever both programs are in the same state."""
    narrows: bool = True
    """See `Executor.narrows`."""
    prefers_ahead: bool = True
    """See `Relation.prefers_ahead`."""
    always_infers: bool = False
    """If false, registers that are equal at a cut's first arrival are taken to mean the same,
    though it may be chance: zero, say, and zero shifted by an operation that was hoisted."""


def simulation_fault(setting: Setting, scheduled: Function, flow: Flow) -> Fault | None:
    """Prove that ``scheduled`` does what the original does, or say where the proof fails."""
    roots = []
    for block in setting.original.blocks:
        for label in block.labels if block.entered or block.address_taken else ():
            if label not in flow.index:
                return Fault(scheduled.blocks[0].line, f"the label {label} is missing")
            roots.append(flow.index[label])
    original, graph = setting.graph, Graph(flow, roots)
    convention = convention_of(setting.program, setting.dialect)
    judge = Judge(setting, original, graph, convention)
    usual = _Tactics(find_cuts(original, graph, at_joins=True))
    twins = Twins(original, graph, judge.hubs)
    large = len(graph.order) > 4 * _LONG_PATH
    if large:
        twins.add_reordered(setting)
    if (large or twins.any) and not _Simulation(judge, usual._replace(twins=twins)).prove():
        return None
    first = _Simulation(judge, usual)
    fault = first.prove()
    if fault is None:
        return None
    if first.hoisted:
        message = "must stay in its loop, which may wait for that memory to change"
        fault = Fault(fault.line, f"the original's {cite(first.hoisted)} {message}")
    others = [usual._replace(always_infers=True)] if usual.cuts else []
    if any(op.guard and op.access for op in scheduled.operations()):
        others.append(usual._replace(narrows=False))
    if any(at.relation for at in first.places.values()):
        others.append(usual._replace(prefers_ahead=False))
    if (fewer := find_cuts(original, graph, at_joins=False)) != usual.cuts:
        others.append(_Tactics(fewer))
    return fault if all(_Simulation(judge, tactics).prove() for tactics in others) else None


class _Simulation:
    """One attempt at the proof."""

    def __init__(self, judge: Judge, tactics: _Tactics) -> None:
        self.judge, self.tactics = judge, tactics
        self.cuts, self.twins = tactics.cuts, tactics.twins
        self.setting, self.original, self.scheduled = judge.setting, judge.original, judge.scheduled
        self.places: dict[tuple[int, int, bool], _Place] = {}
        self.queue: list[tuple[int, tuple[int, int, bool]]] = []
        self.splits = 0
        self.separation = Separation(self.original, self.setting.terms, self.setting.executor())
        self.hoisted: Op | None = None
        """A load of the original that the schedule seems to have taken out of a waiting loop."""
        self._names: list[str] | None = None

    def prove(self) -> Fault | None:
        fault = self._explore()
        while self.original.followed:
            self.original.followed.pop().clear()
        return fault

    def _explore(self) -> Fault | None:
        for new, old in self.judge.entries():
            self._resume(new, old, {})
        while self.queue:
            start = self.places[heapq.heappop(self.queue)[1]]
            start.queued = False
            if self._dispatch(start) or self._skip(start):
                continue
            # A path's end may change this very place, so all ends are judged before any counts.
            ends = [end for path in self._paths(start) for end in self._settle(start, path)]
            for path, verdict in ends:
                if verdict.fault:
                    return (None if self.twins else self._explain(start, path)) or verdict.fault
            for path, verdict in ends:
                for resume in verdict.resumes:
                    self._resume(
                        resume.block, resume.anchor, dict.fromkeys(resume.strays, (start, path))
                    )
                if verdict.arrival and (fault := self._arrive(start, path, verdict)):
                    return fault
        return None

    # Running the schedule

    def _dispatch(self, start: _Place) -> bool:
        """Go on from the hubs to every pair of blocks that an indirect jump may reach."""
        if start.block != self.scheduled.flow.hub:
            return False
        masks = self.judge.convention.masks
        for block, anchor in self.judge.taken:
            live = self.judge.live(block, anchor)
            strays = {name: cause for name, cause in start.strays.items() if masks[name,] & live}
            self._resume(block, anchor, strays)
        return True

    def _skip(self, start: _Place) -> bool:
        """Pass an unchanged block that both programs enter alike."""
        if not self.twins or start.relation or start.strays:
            return False
        if start.block in self.cuts and (self.cuts[start.block].loop or not start.is_cut):
            return False
        pairs = self.twins.successors(start.block, start.anchor)
        for block, anchor in pairs or ():
            self._resume(block, anchor, {})
        return pairs is not None

    def _rejoins(self, block: int, path: Path) -> bool:
        """Whether a path may end early, because both programs have come to the same state.

        It is worth asking before an unchanged block, and now and then on a long path.
        """
        if not self.twins or not path.steps or block < 0:
            return False
        anchor = self.twins.worth_skipping(block)
        if anchor is None and len(path.steps) < _LONG_PATH:
            return False
        cut = Cut({} if anchor is None else {anchor: 0})
        verdict = self.judge.at_cut(path, block, cut, None, True)
        if not (verdict.arrival and _is_clean(verdict)):
            return False
        self._resume(block, verdict.arrival.original.block, {})
        return True

    def _begin(self, start: _Place, executor: Executor) -> Path:
        executor.narrows = self.tactics.narrows
        relation = start.relation
        state = relation.original_state() if relation else self.setting.state(start.anchor)
        self.setting.take_promises(start.anchor, state, executor)
        if start.held:
            executor.memory.gaps = self.separation.assumed(start.held, state)
        if relation:
            begun = relation.start(executor, state)
        else:
            begun = Start(Point(self.original, executor, start.anchor, state), state.copy())
            for name in start.strays:
                begun.scheduled.registers[name] = self.setting.terms.make((UNKNOWN, name))
        decisions = executor.assumed.union(begun.decisions)
        implied = start.remainders.implications(begun.original) if start.remainders else ()
        decisions = closed(decisions, implied)
        path = Path(executor, begun.original, begun.scheduled, decisions, implications=implied)
        if begun.countdown:
            path.countdown = begun.countdown
            path.decisions = decisions.union(begun.countdown.decided(decisions))
        return path

    def _paths(self, start: _Place) -> Iterator[Path]:
        """Yield each path from a place up to a cut, or to where other code gets control."""
        executor, graph = self.setting.executor(), self.scheduled
        pending = [(start.block, self._begin(start, executor))]
        while pending:
            block, path = pending.pop()
            if block in self.cuts and (path.steps or not start.is_cut):
                yield path
                continue
            if self._rejoins(block, path):
                continue
            ways = graph.ways(block, executor.run(graph.bundles(block), path.state))
            for number, way in enumerate(ways):
                state = path.state if number + 1 == len(ways) else path.state.copy()
                if way.target is not None:
                    state = executor.past_return(graph.bundles(block), state, way.conditions)
                if longer := path.along(block, number, way, state):
                    if way.target is None:
                        yield longer
                    else:
                        pending.append((way.target, longer))

    def _replay(
        self, start: _Place, path: Path, assumed: frozenset[int], explain: bool = False
    ) -> Path | None:
        """Run a path again with guards and selects decided. Return None if it is impossible."""
        graph = self.scheduled
        executor = Executor(path.executor.memory, self.setting.watched)
        executor.assumed = assumed
        logs: tuple[list[Step], list[Step]] | None = ([], []) if explain else None
        executor.log = logs[0] if logs else None
        again = self._begin(start, executor)
        executor.log = logs[1] if logs else None
        for block, number in path.steps:
            ways = graph.ways(block, executor.run(graph.bundles(block), again.state))
            state, way = again.state, ways[number]
            if way.target is not None:
                state = executor.past_return(graph.bundles(block), state, way.conditions)
            longer = again.along(block, number, way, state)
            if longer is None:
                return None
            again = longer
        executor.log = logs[0] if logs else None
        if logs:
            make = self.setting.terms.make
            again.logs = logs
            again.strays = Strays({make((UNKNOWN, name)) >> 32: name for name in start.strays}, [])
        return again

    # Judging a path

    def _judge(self, start: _Place, path: Path) -> Verdict:
        block = path.way.target if path.way else start.block
        if block is None:
            return self.judge.at_exit(path)
        rank = self.scheduled.rank
        backward = start.is_cut and rank.get(block, 0) <= rank.get(start.block, 0)
        cut, turns = self.cuts[block], None
        if cut.unroll and start.is_cut and self.cuts[start.block].loop == cut.loop:
            turns = cut.unroll if block == start.block else self.cuts[start.block].peeled
        return self.judge.at_cut(path, block, cut, turns, backward)

    def _settle(self, start: _Place, path: Path, top: bool = True) -> list[tuple[Path, Verdict]]:
        """Judge a path; if something differs, try again with more conditions decided."""
        if top:
            self.splits = _MOST_SPLITS
        verdict = self._judge(start, path)
        while (verdict.ahead or not _is_clean(verdict)) and _has_unused_decisions(path):
            again = self._replay(start, path, path.decisions)
            if again is None:
                return []
            path, verdict = again, self._judge(start, again)
        split = verdict.split or _open_guard(path)
        if _is_clean(verdict) or not split or self.splits <= 0:
            return [(path, verdict)]
        if verdict.arrival and self._place(path, start, verdict.arrival).relation:
            return [(path, verdict)]
        self.splits -= 1
        cases: list[tuple[Path, Verdict]] = []
        for condition in split, -split:
            again = self._case(start, path, condition)
            cases += self._settle(start, again, False) if again else []
            if not all(_is_clean(v) or (verdict.fault and not v.fault) for _, v in cases):
                return [(path, verdict)]
        return cases

    def _case(self, start: _Place, path: Path, condition: int) -> Path | None:
        """Return a path with one more condition decided, or None if that is impossible.

        If no value depends on the condition, and the proof still fails, a replay would only compute
        the same again. Its splits would each run both programs from the start.
        """
        decisions = path.decisions | {condition}
        if not (path.countdown or path.implications):
            case = Path(
                path.executor, path.root, path.state, decisions, path.tests, path.steps, path.way
            )
            if (
                not _has_unused_decisions(case)
                and self._judge(start, case).fault
                and not _has_unused_decisions(case)  # the original has run further
            ):
                return case
        return self._replay(start, path, decisions)

    # Arriving

    def _place(self, path: Path, start: _Place, arrival: Arrival) -> _Place:
        block = path.way.target if path.way else start.block
        assert block is not None
        key = block, arrival.original.block, True
        if key not in self.places:
            self.places[key] = found = _Place(*key)
            cut = self.cuts[block]
            if cut.tested:
                found.remainders = Remainders(self.separation, found.anchor, *cut.tested)
            unequal = cut.unroll or cut.counted or self.judge.reads_more(block, found.anchor)
            if unequal or self.tactics.always_infers:
                found.relation = self._relation(found)
        return self.places[key]

    def _relation(self, at: _Place) -> Relation:
        if self._names is None:
            ops = [*self.original.function.operations(), *self.scheduled.function.operations()]
            self._names = sorted({r for op in ops for r in (*op.reads, *op.writes, *op.sticky)})
        live, masks = self.judge.live(at.block, at.anchor), self.judge.convention.masks
        old = self.judge.old_live[at.anchor] if at.anchor >= 0 else live
        names = {name: bool(masks[name,] & old) for name in self._names if masks[name,] & live}
        cut = self.cuts[at.block]
        relation = Relation(self.original, self.setting.terms, cut, at.anchor, names)
        relation.prefers_ahead = self.tactics.prefers_ahead
        return relation

    def _arrive(self, start: _Place, path: Path, verdict: Verdict) -> Fault | None:
        assert verdict.arrival is not None
        at = self._place(path, start, verdict.arrival)
        at.arrivals.append(verdict.arrival)
        if self.cuts[at.block].versioned:
            gaps = self.separation.found(
                path.root, start.held, verdict.arrival.original, path.decisions
            )
            if at.held is None:
                at.held = Held(gaps)
            elif at.held.meet(gaps):
                self._enqueue(at)
        if at.remainders and at.remainders.admit(verdict.arrival.original.state, path.decisions):
            self._enqueue(at)
        if at.relation is None and verdict.exact:
            if len(at.arrivals) == 1:
                self._enqueue(at)
            return None
        at.relation = at.relation or self._relation(at)
        while at.arrivals:
            changed = self._admit(at.relation, at.arrivals.pop())
            if changed is None:
                return self._explain(start, path) or Fault(
                    self.scheduled.blocks[at.block].line, "memory differs from the original's"
                )
            if changed:
                self._enqueue(at)
        for name in at.relation.strays():
            at.strays.setdefault(name, (start, path))
        return None

    def _admit(self, relation: Relation, arrival: Arrival) -> bool | None:
        """As `Relation.admit`, but no older result stands for a load on which a loop may wait."""
        point = arrival.original
        executor = point.executor
        executor.outdated = self.judge.waiting.skipped(point.block, point.state, arrival.scheduled)
        changed = relation.admit(arrival)
        executor.outdated = ()
        self.hoisted = self.hoisted or executor.reloaded
        return changed

    def _resume(self, block: int, anchor: int, strays: dict[str, tuple[_Place, Path]]) -> None:
        key = block, anchor, False
        at = self.places.get(key)
        if at is None or not strays.keys() <= at.strays.keys():
            at = self.places.setdefault(key, _Place(*key))
            at.strays = strays | at.strays
            self._enqueue(at)

    def _enqueue(self, at: _Place) -> None:
        if not at.queued:
            at.queued = True
            rank = self.scheduled.rank.get(at.block, 0)
            heapq.heappush(self.queue, (rank, (at.block, at.anchor, at.is_cut)))

    # Explaining

    def _explain(self, start: _Place, path: Path) -> Fault | None:
        """Run a failing path again with logs, and trace a stray register back to its cause."""
        fault, name = None, None
        traced: set[tuple[_Place, str | None]] = set()
        while (start, name) not in traced:
            traced.add((start, name))
            logged = self._replay(start, path, path.executor.assumed, explain=True)
            if logged is None:
                break
            fault = self._difference(start, logged, name) or fault
            if not (logged.strays and logged.strays.blamed):
                break
            name = logged.strays.blamed[0]
            start, path = start.strays[name]
        return fault

    def _difference(self, start: _Place, path: Path, name: str | None) -> Fault | None:
        """Explain what differs at the end of a logged path: a register, or else memory."""
        verdict = self._judge(start, path)
        if verdict.original is None:
            return verdict.fault
        memory, where = verdict.original.memory, "when other code gets control"
        line: LineNumber = 0
        if verdict.arrival:
            at = self._place(path, start, verdict.arrival)
            block = self.scheduled.blocks[at.block]
            where, line = f"on the way to {place(block)}", block.line
            if at.relation:
                memory = at.relation.expected_memory(verdict.arrival.original)
        explainer = path.explainer(line or self.judge.line(path))
        if name is None:
            return explainer.memory(memory, path.state.memory, where)
        expected, found = verdict.original.registers[name], path.state.registers[name]
        return explainer.register(name, expected, found, where)


def _is_clean(verdict: Verdict) -> bool:
    return verdict.exact and not verdict.fault


def _open_guard(path: Path) -> int:
    """Return an undecided guard that has changed an address, or 0."""
    undecided = (c for c in path.executor.narrowed if path.decisions.isdisjoint((c, -c)))
    return next(undecided, 0)


def _has_unused_decisions(path: Path) -> bool:
    """Whether a guard or a select was left open, though the path has decided it."""
    executor = path.executor
    return any(abs(c) in executor.selectors for c in path.decisions - executor.assumed)
