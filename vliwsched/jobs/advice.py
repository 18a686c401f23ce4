"""What to change to speed a loop up, found by making the change and scheduling again.

So each figure is what the user gets who makes that change, and has passed the checker.
"""

from __future__ import annotations

import json
import shlex
from collections.abc import Iterator, Mapping
from itertools import product
from math import ceil
from typing import Final, NamedTuple

from vliwsched.analysis.values import base_register
from vliwsched.asm.reading import Reading
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs.engine import NOTHING, schedule_function
from vliwsched.jobs.sources import Input, Loaded, Target, load
from vliwsched.machine.load import load_machine
from vliwsched.passes.context import Context
from vliwsched.program.model import Function, Program, ended
from vliwsched.report.records import ASSUMED_TURNS, MAX_DEPTH
from vliwsched.report.results import FunctionResult, Record, Results
from vliwsched.report.words import hottest_loops, pipelining, weight
from vliwsched.support.budget import Budget
from vliwsched.support.errors import InputError
from vliwsched.support.figures import count

_WORK: Final = 2500
"""The operations that may be scheduled again, beyond half of the file's. A cap on the wait."""
_LOADING: Final = 8
"""Reading or compiling so many operations takes as long as scheduling one at -O3. Measured roughly,
on the benchmark kernels."""
_COLD: Final = 0.03
"""A loop with less than this share of the hottest one's cycles gets no advice. By judgement."""
_MANY_TRIPS: Final = 100
"""For a `trips` hint: so many that a prologue no longer counts."""
_SAME_BODY: Final = 1.25
"""Bodies whose sizes differ by less are taken to do the same work; unrolling makes more of a
difference."""
_WIDTH: Final = {
    "issue width": ("issue_width", "issue slot"),
    "syllables": ("syllables", "syllable"),
}


class Setting(NamedTuple):
    """How a job differs from the user's."""

    level: int = 3
    keys: tuple[tuple[str, int], ...] = ()
    """Of the machine file."""
    noalias: tuple[str, ...] = ()
    disjoint: bool = False
    label: str = ""
    hints: tuple[str, ...] = ()
    """The comments to put after `label`."""


class Change(NamedTuple):
    """Something to try."""

    kind: str
    what: str
    how: str
    """The flag, the comments or the machine file."""
    setting: Setting


class Adviser:
    """Tries changes on the hottest loops of one job, until its work is spent."""

    def __init__(self, results: Results, source: Input, target: Target, reading: Reading) -> None:
        self.results, self.source, self.reading = results, source, reading
        self.context, self.machine = results.context, results.context.machine
        self.base = target if isinstance(target, Mapping) else self.machine.path
        self.size = sum(map(_size, self.context.program.functions))
        self.work = Budget(_WORK + self.size // 2)
        self._loaded: dict[Setting, Loaded] = {}
        self._records: dict[tuple[Setting, str], Record | None] = {}

    def advise(self) -> None:
        """Give ``changes`` to each loop that is tried."""
        results = {id(result.record): result for result in self.results.functions}
        loops = hottest_loops([result.record for result in self.results.functions])
        heat = [weight(loop) for _, loop in loops]
        if not any(heat):  # the run reaches none of them
            heat = [loop["estimate"] for _, loop in loops]
        for (function, loop), own in zip(loops, heat, strict=True):
            result = results[id(function)]
            if self.work and own and own >= _COLD * heat[0]:
                tried = (
                    self._try(change, function, loop) for change in self._changes(result, loop)
                )
                loop["changes"] = sorted(filter(None, tried), key=lambda each: not each["gains"])

    def _changes(self, result: FunctionResult, loop: Record) -> Iterator[Change]:
        about = pipelining(result.record, loop)
        if result.level != self.context.level or result.record["level_reason"]:
            return
        if self.context.level < 3:
            if not (self.context.dialect.why_no_convention() or result.function.rigid):
                yield Change("flag", "with pipelining", "-O3", Setting())
        elif about and about["bound"] is not None:
            yield from self._vector_length(result)
            yield from self._promises(result, loop, about)
            if about["rec_mii"] and about["rec_mii"] >= about["res_mii"]:
                yield from self._quicker(about)
            if about["res_mii"] >= (about["rec_mii"] or 0):
                yield from self._wider(about)

    def _promises(self, result: FunctionResult, loop: Record, about: Record) -> Iterator[Change]:
        """What only the user can know of the program."""
        name, label = result.record["name"], loop["label"]
        through_memory = any(step["kind"] == "memory" for step in about["recurrence"])
        if self.context.strict_memory:
            what = "if accesses may pass each other"
            yield Change("flag", what, "--memory disjoint", Setting(disjoint=True))
        elif through_memory or about["overlap_tests"]:
            if name not in self.reading.noalias:
                what = "if the function's pointer arguments do not overlap"
                flag = f"--noalias {shlex.quote(name)}"
                yield Change("flag", what, flag, Setting(noalias=(name,)))
            if pairs := self._pointers(result, loop):
                names = list(dict.fromkeys(register for pair in pairs for register in pair))
                what = f"if the data at {', '.join(names[:-1])} and {names[-1]} do not overlap"
                yield from self._hint(what, label, [f"noalias {a} {b}" for a, b in pairs])
        rounded = about["bound"] > max(about["res_mii"], about["rec_mii"] or 0)
        if "would not pay" in (about["reason"] or "") or (rounded and about["interval"]):
            what = f"if it runs at least {_MANY_TRIPS} times"
            yield from self._hint(what, label, [f"trips {_MANY_TRIPS}"])

    def _vector_length(self, result: FunctionResult) -> Iterator[Change]:
        """While it is not known, vector accesses cannot be told apart, even by a test."""
        *shorter, longest = self.machine.vector_bytes or (0,)
        sizes = (op.access.size for op in result.function.operations() if op.access)
        if shorter and longest in sizes:
            yield self._on_machine(f"if vectors have {longest} bytes", {"vector_bytes": longest})

    def _pointers(self, result: FunctionResult, loop: Record) -> list[tuple[str, str]]:
        """Pair each register by which the loop stores with each by which it only loads."""
        assert result.outline is not None
        nested = next(
            n
            for n, own in zip(result.outline.nest, result.record["nest"], strict=True)
            if own is loop
        )
        loads: dict[str, None] = {}
        stores: dict[str, None] = {}
        for op in (op for i in nested.old for op in result.outline.before.blocks[i].ops):
            base = base_register(op)
            if op.access and base and base not in self.context.dialect.stack_registers:
                (stores if op.access.stores else loads)[base] = None
        return [(load, store) for store in stores for load in loads if load not in stores]

    def _hint(self, what: str, label: str | None, hints: list[str]) -> Iterator[Change]:
        if label and not self.source.is_ir:
            comments = tuple(self.context.rewriter.comment_text(f"vliwsched: {h}") for h in hints)
            how = "\n".join(comment.strip() for comment in comments)
            yield Change("comment", what, how, Setting(label=label, hints=comments))

    def _quicker(self, about: Record) -> Iterator[Change]:
        """Take a cycle off the slowest class of the recurrence."""
        classes = self.machine.classes
        kinds = [step["class"] for step in about["recurrence"] if step["kind"] == "data"]
        kind = max(kinds, key=lambda kind: classes[kind].latency, default=None)
        if kind and (latency := classes[kind].latency - 1) > 0:
            what = f"if the class {kind} took {count(latency, 'cycle')}"
            yield self._on_machine(what, {f"classes.{kind}.latency": latency})

    def _wider(self, about: Record) -> Iterator[Change]:
        """Add to each resource that is as busy as the busiest: one, or half as many again."""
        machine, clusters = self.machine, len(self.machine.clusters)
        names = {
            machine.resources[index].name: name
            for name, cluster in product((*machine.units, *_WIDTH), range(clusters))
            if (index := machine.resource(name, cluster)) is not None
        } | {"issue width": "issue width"}
        keys, words = dict[str, int](), []
        for busy in (each for each in about["load"] if each["cycles"] == about["res_mii"]):
            name, more = names.get(busy["resource"]), ceil(busy["capacity"] * 1.5)
            if name is None:
                return
            table = "shared_units" if name in machine.shared_units else "units"
            key, noun = _WIDTH.get(name, (f"{table}.{name}", name))
            if key in keys or (key == "syllables" and "issue_width" in keys):
                continue
            keys[key], in_each = more, name != busy["resource"]
            if in_each and key == "issue_width":
                keys |= {key: more * clusters, "cluster_width": more}
            amount = f"a second {noun}" if more == 2 else count(more, noun)
            words.append(amount + " in each cluster" * in_each)
        if keys:
            yield self._on_machine(f"with {' and '.join(words)}", keys)

    def _on_machine(self, what: str, keys: dict[str, int]) -> Change:
        lines = [f"{key} = {value}" for key, value in keys.items()]
        if not isinstance(self.base, Mapping):
            lines.insert(0, f"extends = {json.dumps(self.machine.name, ensure_ascii=False)}")
        return Change("machine", what, "\n".join(lines), Setting(keys=tuple(keys.items())))

    def _try(self, change: Change, function: Record, loop: Record) -> Record | None:
        key = change.setting, function["name"]
        if key not in self._records:
            try:
                self._records[key] = self._schedule(*key)
            except InputError:  # there is no such machine, or it cannot run this code
                self._records[key] = None
        record = self._records[key]
        new = record and _same_loop(loop, function["nest"], record["nest"], self.source.is_ir)
        if not (record and new) or new["after"] is None:
            return None
        sizes = loop["operations"], new["operations"]
        size = sizes[max(sizes) >= _SAME_BODY * min(sizes)]
        tests = [
            (pipelining(f, own) or {}).get("overlap_tests")
            for f, own in ((function, loop), (record, new))
        ]
        spares_test = bool(tests[0] and not tests[1])
        old_time = loop["after"] or _mean(loop)
        times = new["after"] * sizes[0], old_time * size
        return {
            "kind": change.kind,
            "what": change.what,
            "how": change.how,
            "after": new["after"],
            "operations": size,
            "spares_test": spares_test and times[0] <= times[1],
            "gains": times[0] < times[1] or (spares_test and times[0] == times[1]),
        }

    def _schedule(self, setting: Setting, name: str) -> Record | None:
        dialect, program = self.context.dialect, self.context.program
        if setting.keys or setting.noalias or (self.source.is_ir and self.context.level != 3):
            dialect, program, *_ = self._load(Setting(keys=setting.keys, noalias=setting.noalias))
        function = next((f for f in program.functions if f.name == name), None)
        if function is None:
            return None
        if setting.hints:
            program, function = _with_hints(program, function, setting)
        self.work.spend(_size(function))
        own = self.context
        strict = own.strict_memory and not setting.disjoint
        context = Context(
            dialect, program, setting.level, own.algorithm, own.effort, strict_memory=strict
        )
        return schedule_function(function, context, NOTHING).record

    def _load(self, setting: Setting) -> Loaded:
        if setting not in self._loaded:
            self.work.spend(self.size // _LOADING)
            dialect = self.context.dialect
            if setting.keys:
                dialect = dialect_for(load_machine(self.base, dict(setting.keys)))
            reading = self.reading._replace(noalias=(*self.reading.noalias, *setting.noalias))
            self._loaded[setting] = load(self.source, dialect, setting.level, reading)
        return self._loaded[setting]


def _size(function: Function) -> int:
    return sum(len(block.ops) for block in function.blocks)


def _mean(loop: Record) -> float:
    """The cycles of an iteration that branches: as measured, or else of all its blocks."""
    if measured := loop.get("executed", {}).get("per_iteration_after"):
        return float(measured)
    return float(loop["estimate"] / ASSUMED_TURNS ** min(loop["depth"], MAX_DEPTH))


def _with_hints(program: Program, function: Function, setting: Setting) -> tuple[Program, Function]:
    blocks = [
        b.but(head=ended(b.head) + "".join(setting.hints)) if setting.label in b.labels else b
        for b in function.blocks
    ]
    hinted = function.with_blocks(blocks)
    return program.with_functions(
        [hinted if f is function else f for f in program.functions]
    ), hinted


def _same_loop(loop: Record, old: list[Record], new: list[Record], is_ir: bool) -> Record | None:
    """IR is compiled anew, with other labels: its loops are known only if the nest is alike."""
    if not is_ir:
        return next(
            (n for n in new if (n["label"], n["line"]) == (loop["label"], loop["line"])), None
        )
    if [each["depth"] for each in old] != [each["depth"] for each in new]:
        return None
    return next(found for own, found in zip(old, new, strict=True) if own is loop)
