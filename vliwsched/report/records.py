"""A function's entry in the JSON report."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Final

from vliwsched.passes.blocks import Outcome
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import Improved, highest_level, why_no_rewrites
from vliwsched.program.model import OLD_VALUES, Block, Function
from vliwsched.report.nest import BODY, NestedLoop, find_nest
from vliwsched.report.pairs import Pair, issue_cycles, pair_blocks
from vliwsched.report.results import Outline, Record
from vliwsched.report.twins import twins
from vliwsched.support.figures import count, shown
from vliwsched.support.positions import LineNumber, input_line
from vliwsched.timing.paths import turn_cycles

ASSUMED_TURNS: Final = 10
"""Of each loop, where the program is not run: the usual static guess."""
MAX_DEPTH: Final = 6
"""A cap on the loops that count for that guess."""
_NUMERIC = re.compile(r"^\.L(\d+)\$\d+$")
_NOUNS = {"load": "loads", "store": "stores", "multiply": "multiplies"}


def describe(improved: Improved, context: Context, study: bool) -> tuple[Record, Outline | None]:
    """Return a function's entry in the JSON report; for a ``study``, with an outline."""
    function, pairs, nest = improved.after, pair_blocks(improved), find_nest(improved)
    roles = {i: (n, role) for n, loop in enumerate(nest) for i, role in loop.roles.items()}
    blocks = [_block_record(pair, context, study) for pair in pairs]
    for pair, block in zip(pairs, blocks, strict=True):
        block["loop"], block["role"] = roles.get(pair.index, (None, None))
    entries = [_nest_record(loop, improved, context) for loop in nest]
    level = highest_level(function, context)
    kept = {block.line for block in improved.before.blocks if block.frozen}  # no kernel of ours
    record = {
        "name": function.name,
        "level": level if blocks else None,
        "level_reason": why_no_rewrites(function, context) if level < context.level else None,
        "blocks": blocks,
        "loops": _loop_records(
            improved, pairs, list(zip(nest, entries, strict=True)), context, study
        ),
        "nest": entries,
        "untouched": [
            _untouched(block.line, block.frozen, block.unread.instructions, block.unread.bundles)
            for block in function.blocks
            if block.frozen and (block.frozen != OLD_VALUES or block.line in kept)
        ],
    }
    cycles = improved.cycles_before, improved.cycles_after
    outline = Outline(improved.before, *cycles, [pair.index for pair in pairs], nest)
    return record, outline if study else None


def _nest_record(loop: NestedLoop, improved: Improved, context: Context) -> Record:
    old, new, timing = improved.before.blocks, improved.after.blocks, context.timing
    header, before, after = old[loop.header], None, None
    olds = [bundle for i in loop.old for bundle in old[i].bundles]
    news = [bundle for i in loop.turn for bundle in new[i].bundles]
    if loop.simple:
        before = shown(turn_cycles(timing, olds) / loop.old_iterations)
    if news:
        after = (
            before
            if loop.simple and news == olds
            else shown(turn_cycles(timing, news) / loop.iterations)
        )
    length = sum(improved.cycles_after[i] for i, role in loop.roles.items() if role == BODY)
    return {
        "label": _label(header),
        "line": input_line(header.line),
        "depth": loop.depth,
        "innermost": loop.innermost,
        "operations": sum([op.words > 0 for i in loop.old for op in old[i].ops]),
        "before": before,
        "after": after,
        "estimate": round((after or length) * ASSUMED_TURNS ** min(loop.depth, MAX_DEPTH)),
        "pipelining": None,
    }


def _loop_records(
    improved: Improved,
    pairs: list[Pair],
    nest: list[tuple[NestedLoop, Record]],
    context: Context,
    study: bool,
) -> list[Record]:
    """Return ``loops``, and link the entries of the nest to them."""
    if not improved.loops:
        return []
    from vliwsched.report.pipelines import kernel_record, loop_record

    old, at = improved.before.blocks, {pair.index: pair for pair in pairs}
    owners = {
        key: each for each in nest for i in each[0].old for key in (*old[i].labels, old[i].line)
    }
    records: list[Record] = []
    for report in improved.loops:
        loop, entry = owners.get(report.label) or owners.get(report.line) or (None, {})
        turn = [b for i in loop.turn if i in at for b in at[i].bundles()] if loop else []
        record = loop_record(report, turn, loop.iterations if loop else 1, context.dialect)
        if study and report.made and loop and loop.is_pipelined:
            record["kernel"] = kernel_record(report.made, turn, issue_cycles(turn), context.dialect)
        if entry.get("pipelining") is None or report.made:
            entry["pipelining"] = len(records)
            if entry.get("after") is not None and report.cycles_per_iteration is not None:
                entry["after"] = report.cycles_per_iteration
        records.append(record)
    return records


def _label(block: Block) -> str | None:
    return _NUMERIC.sub(r"\1", block.labels[0]) if block.labels else None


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
        "nest": [],
        "untouched": [_untouched(blocks[0].line, reason, operations, cycles)],
    }


def _untouched(line: LineNumber, reason: str, operations: int, cycles: int) -> Record:
    """Code that is no part of any block's record gets its size here."""
    size = {"operations": operations, "cycles": cycles} if cycles else {}
    return {"line": input_line(line), "reason": reason, **size}


def _block_record(pair: Pair, context: Context, study: bool) -> Record:
    block, outcome = pair.after, pair.outcome
    record: Record = {
        "label": _label(block),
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
        if study and record["limit"] == "search":
            record |= _hard_record(pair, outcome, record["explanation"], context)
    if context.dialect.counts_packets:
        record["packets_before"] = _packets(pair.before)
        record["packets_after"] = _packets([block])
    return record


def _hard_record(pair: Pair, outcome: Outcome, explanation: str, context: Context) -> Record:
    """Name the operations behind a bound that has no single cause."""
    from vliwsched.report.hard import crowd, hard_core

    tasks, clause = hard_core(outcome), "would need as long if all others took no unit"
    if not tasks and (found := crowd(outcome)):
        resource = context.dialect.resources[found.resource].name
        tasks, clause = found.tasks, f"crowd {_span(found.first, found.last)} ({resource})"
    dag, ops = outcome.plan.dag, [op for bundle in pair.bundles() for op in bundle]
    hard = [op for task in tasks for n in dag.tasks[task] if (op := dag.graph.ops[n])]
    indices = sorted(index for index in twins(ops, hard) if index is not None)
    opcodes = Counter(ops[index].opcode for index in indices).most_common()
    kinds = ", ".join(
        [*(f"{n} {opcode}" for opcode, n in opcodes[:3]), *["..."] * (len(opcodes) > 3)]
    )
    named = f"; {count(len(indices), 'operation')} ({kinds}) {clause}" * bool(indices)
    return {
        "explanation": explanation + named,
        "hard": [{"index": i, "operation": context.dialect.caption(ops[i])} for i in indices],
    }


def _span(first: int, last: int) -> str:
    return f"cycles {first} to {last}" if first < last else f"cycle {first}"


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
    cycles = _span(limit.first, limit.last)
    where = f"on {capacity} {name}"
    if name not in context.machine.units:
        where = f"at {capacity} a cycle ({name})"
    return name, f"{len(ops)} {noun}{needs} must issue in {cycles}, {where}"
