"""What scheduling found, as data for the summary, the JSON report and the HTML page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from vliwsched.passes.blocks import Outcome
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import Improved
from vliwsched.program.model import Block, Function, Note, Program

FORMAT = 1

Record = dict[str, Any]

_NOUNS = {"load": "loads", "store": "stores", "multiply": "multiplies"}


@dataclass(frozen=True)
class Pair:
    """A block of the output, with the blocks of the input, at -O0, whose place it takes."""

    index: int
    after: Block
    before: list[Block]
    outcome: Outcome | None


@dataclass
class FunctionResult:
    """One function's part of the results."""

    function: Function
    """As it is written."""
    record: Record
    """Its entry in the JSON report."""
    warnings: list[Note] = field(default_factory=list)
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

    @property
    def program(self) -> Program:
        """The scheduled program."""
        return self.context.program.with_functions([result.function for result in self.functions])

    def text(self) -> str:
        """Return the scheduled assembly."""
        return self.context.dialect.write(self.program)

    def report(self) -> Record:
        """Return the JSON report."""
        records = [result.record for result in self.functions]
        blocks = [block for record in records for block in record["blocks"]]
        summed = ["before", "after", "bound"]
        if self.context.dialect.counts_packets:
            summed += "packets_before", "packets_after"
        totals = {
            "operations": sum(block["operations"] for block in blocks),
            "blocks": len(blocks),
            "optimal_blocks": sum(block["optimal"] for block in blocks),
            **{key: sum(block[key] for block in blocks) for key in summed},
        }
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
    pairs = [Pair(i, block, [], improved.outcomes.get(i)) for i, block in enumerate(after)]
    places: dict[str | int, Pair] = {}
    for pair in pairs:
        for key in (pair.after.key, *pair.after.labels, *pair.after.absorbed):
            places.setdefault(key, pair)
    same = [(b.labels, b.line) for b in before] == [(b.labels, b.line) for b in after]
    pair = pairs[0]
    for index, block in enumerate(before):
        pair = pairs[index] if same else places.get(block.key, pair)
        pair.before.append(block)
    return [
        pair
        for pair in pairs
        if pair.outcome or (not pair.after.opaque and any(b.bundles for b in pair.before))
    ]


def describe(improved: Improved, context: Context) -> Record:
    """Return a function's entry in the JSON report."""
    frozen = [block for block in improved.after.blocks if block.frozen]
    return {
        "name": improved.after.name,
        "blocks": [_block_record(pair, context) for pair in pair_blocks(improved)],
        "loops": [loop._asdict() for loop in improved.loops],
        "untouched": [{"line": block.line, "reason": block.frozen} for block in frozen],
    }


def _block_record(pair: Pair, context: Context) -> Record:
    block, outcome = pair.after, pair.outcome
    record: Record = {
        "label": block.labels[0].partition(":")[0] if block.labels else None,
        "line": block.line,
        "operations": sum([op.words > 0 for bundle in block.bundles for op in bundle]),
        "before": sum([len(old.bundles) for old in pair.before]),
        "after": len(block.bundles),
        "bound": 0,
        "optimal": True,
        "proof": "bound",
        "monotone_interval_order": True,
        "limit": None,
        "explanation": "the block is empty",
    }
    if outcome:
        record["bound"] = outcome.bound
        record["optimal"] = outcome.optimal
        record["proof"] = (outcome.solution.proof or "bound") if outcome.optimal else None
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
