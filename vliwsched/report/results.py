"""What scheduling found, as data for the summary, the JSON report and the HTML page."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from vliwsched.passes.blocks import Outcome
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import PASSES, Improved, highest_level, why_no_rewrites
from vliwsched.program.model import OLD_VALUES, Block, Function, Note, Program
from vliwsched.support.positions import input_line

FORMAT = 1

Record = dict[str, Any]

_NUMERIC = re.compile(r"^\.L(\d+)\$\d+$")
_NOUNS = {"load": "loads", "store": "stores", "multiply": "multiplies"}


@dataclass(frozen=True)
class Pair:
    """A block of the output, with the blocks of the input, at -O0, whose place it takes."""

    index: int
    after: Block
    before: list[Block]
    outcome: Outcome | None
    cycles_before: list[int]
    cycles_after: int


@dataclass
class FunctionResult:
    """One function's part of the results."""

    function: Function
    """As it is written."""
    record: Record
    """Its entry in the JSON report."""
    level: int
    """The level whose passes made it; -1 if none did."""
    warnings: list[Note] = field(default_factory=list)
    """One for each level that it dropped."""
    seconds: dict[str, float] = field(default_factory=dict)
    """By pass."""
    stages: dict[str, Function] = field(default_factory=dict)
    """As each pass of the level asked for left it; kept only on request."""
    improved: Improved | None = None
    """The DAGs and schedules; kept only on request, as they are large."""


@dataclass
class Results:
    """One file, scheduled."""

    context: Context
    functions: list[FunctionResult]
    source: str
    """The assembly that was read."""
    warnings: list[str]
    output: str | None = None
    """The text, once it has been read back and checked."""

    @property
    def program(self) -> Program:
        """The scheduled program."""
        return self.context.program.with_functions([result.function for result in self.functions])

    @property
    def dropped(self) -> list[Note]:
        """Why functions dropped a level: a pass failed, or the checker refused its work."""
        return [note for result in self.functions for note in result.warnings]

    @property
    def seconds(self) -> dict[str, float]:
        """The time that each pass and the checker took, in the order in which they run."""
        times = [result.seconds for result in self.functions]
        names = [row.name for row in PASSES] + ["check"]
        ran = [name for name in names if any(name in each for each in times)]
        return {name: sum(each.get(name, 0.0) for each in times) for name in ran}

    def text(self) -> str:
        """Return the scheduled assembly."""
        assert self.output is not None
        return self.output

    def report(self) -> Record:
        """Return the JSON report."""
        records = [result.record for result in self.functions]
        blocks = [block for record in records for block in record["blocks"]]
        unread = [entry for record in records for entry in record["untouched"] if "cycles" in entry]
        operations = sum(entry["operations"] for entry in unread)
        cycles = sum(entry["cycles"] for entry in unread)
        summed = {"before": cycles, "after": cycles, "bound": 0}
        if self.context.dialect.counts_packets:
            summed |= {"packets_before": cycles, "packets_after": cycles}
        totals = {
            "operations": operations + sum(block["operations"] for block in blocks),
            "blocks": len(unread) + len(blocks),
            "optimal_blocks": sum(block["optimal"] for block in blocks),
            **{key: rest + sum(block[key] for block in blocks) for key, rest in summed.items()},
        }
        if unread:
            totals |= {"untouched_operations": operations, "untouched_cycles": cycles}
        return {
            "format": FORMAT,
            "target": self.context.machine.name,
            "level": self.context.level,
            "totals": totals,
            "functions": records,
        }


def pair_blocks(improved: Improved) -> list[Pair]:
    """Match the output's blocks with the input's, by label or else by line.

    An input block that was merged away counts with the block that absorbed it, or else with
    the block before it; a new block has none.
    """
    before, after = improved.before.blocks, improved.after.blocks
    pairs = [
        Pair(i, block, [], improved.outcomes.get(i), [], improved.cycles_after[i])
        for i, block in enumerate(after)
    ]
    places: dict[str | int, Pair] = {}
    for pair in pairs:
        for key in (pair.after.key, *pair.after.labels, *pair.after.absorbed):
            places.setdefault(key, pair)
    same = [(b.labels, b.line) for b in before] == [(b.labels, b.line) for b in after]
    pair = pairs[0]
    for index, block in enumerate(before):
        pair = pairs[index] if same else places.get(block.key, pair)
        pair.before.append(block)
        pair.cycles_before.append(improved.cycles_before[index])
    return [
        pair
        for pair in pairs
        if pair.outcome or (not pair.after.opaque and any(b.bundles for b in pair.before))
    ]


def describe(improved: Improved, context: Context) -> Record:
    """Return a function's entry in the JSON report."""
    function = improved.after
    blocks = [_block_record(pair, context) for pair in pair_blocks(improved)]
    level = highest_level(function, context)
    kept = {block.line for block in improved.before.blocks if block.frozen}  # no kernel of ours
    return {
        "name": function.name,
        "level": level if blocks else None,
        "level_reason": why_no_rewrites(function, context) if level < context.level else None,
        "blocks": blocks,
        "loops": [
            {
                **dict(zip(loop._fields[:-2], loop, strict=False)),
                "line": input_line(loop.line),
                "optimal": loop.optimal,
            }
            for loop in improved.loops
        ],
        "untouched": [
            _untouched(block.line, block.frozen, block.unread.instructions, block.unread.bundles)
            for block in function.blocks
            if block.frozen and (block.frozen != OLD_VALUES or block.line in kept)
        ],
    }


def describe_untouched(function: Function, reason: str) -> Record:
    """Return the entry of a function that no level could schedule."""
    blocks = function.blocks
    operations = sum(len(block.ops) + block.unread.instructions for block in blocks)
    cycles = sum(len(block.bundles) + block.unread.bundles for block in blocks)
    return {
        "name": function.name,
        "level": None,
        "level_reason": reason,
        "blocks": [],
        "loops": [],
        "untouched": [_untouched(blocks[0].line, reason, operations, cycles)],
    }


def _untouched(line: int, reason: str, operations: int, cycles: int) -> Record:
    """Code that is no part of any block's record gets its size here."""
    size = {"operations": operations, "cycles": cycles} if cycles else {}
    return {"line": input_line(line), "reason": reason, **size}


def _block_record(pair: Pair, context: Context) -> Record:
    block, outcome = pair.after, pair.outcome
    record: Record = {
        "label": _NUMERIC.sub(r"\1", block.labels[0]) if block.labels else None,
        "line": input_line(block.line),
        "operations": sum([op.words > 0 for bundle in block.bundles for op in bundle]),
        "before": sum(pair.cycles_before),
        "after": pair.cycles_after,
        "bound": 0,
        "optimal": True,
        "proof": "bound",
        "monotone_interval_order": True,
        "limit": None,
        "explanation": "the block is empty",
    }
    if outcome:
        record["bound"] = outcome.bound
        record["optimal"] = optimal = outcome.bound == pair.cycles_after
        record["proof"] = (outcome.solution.proof or "bound") if optimal else None
        record["monotone_interval_order"] = outcome.solution.monotone_interval_order
        record["limit"], record["explanation"] = explain(outcome, context)
    if context.dialect.counts_packets:
        record["packets_before"] = _packets(pair.before)
        record["packets_after"] = _packets([block])
    return record


def _packets(blocks: Sequence[Block]) -> int:
    return sum(bool(bundle) for block in blocks for bundle in block.bundles)


def explain(outcome: Outcome, context: Context) -> tuple[str, str]:
    """Name what sets a block's bound, and say in words why one cycle less is impossible."""
    limit = outcome.solution.limit
    if outcome.bound == 1:
        return "dependences", "no block takes less than a cycle"
    if limit is None and outcome.solution.proof == "search":
        return "search", f"the search tried every way to fit {outcome.bound - 1} cycles"
    if limit is None:
        return "search", f"dependences and resources together rule out {outcome.bound - 1} cycles"
    dag = outcome.plan.dag
    ops = [op for task in limit.operations for n in dag.tasks[task] if (op := dag.graph.ops[n])]
    if limit.resource is None:
        if not ops:
            return "dependences", f"results in flight need {outcome.bound} cycles to land"
        chain = f"a chain of {len(ops)} dependent operations" if len(ops) > 1 else "one operation"
        waits = " that waits for a result from before the block" if limit.first else ""
        return "dependences", f"{chain}{waits} takes {outcome.bound} cycles"
    name, capacity = context.dialect.resources[limit.resource]
    kinds = {op.kind for op in ops}
    noun = _NOUNS.get(kinds.pop(), "operations") if len(kinds) == 1 else "operations"
    needs = f", which take {limit.count} places," if limit.count != len(ops) else ""
    cycles = f"cycles {limit.first} to {limit.last}"
    if limit.first >= limit.last:
        cycles = f"cycle {limit.first}"
    where = f"on {capacity} {name}"
    if name not in context.machine.units:
        where = f"at {capacity} a cycle ({name})"
    return name, f"{len(ops)} {noun}{needs} must issue in {cycles}, {where}"
