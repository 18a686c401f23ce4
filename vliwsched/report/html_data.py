"""What the HTML page shows, as JSON for its script."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Final

from vliwsched.analysis.flow import Flow
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.slots import seat
from vliwsched.machine.model import Machine
from vliwsched.passes.blocks import Outcome
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.report.results import FunctionResult, Pair, Record, Results, pair_blocks
from vliwsched.scheduling.solver import windows
from vliwsched.support.positions import input_line

Counts = Mapping[tuple[int, str, int], int]
"""By (program index, function name, block index): how often the block ran."""

ASSUMED_TURNS: Final = 10
"""Of each loop, where the program cannot be run: the usual static guess."""
MAX_DEPTH: Final = 6
"""A cap on the loops that count for that guess."""
MAX_LINE: Final = 300
"""A cap on the characters of a source line, which keeps the page small."""

_Column = tuple[int, int, str, int]
"""A cluster, the unit's rank and name, and which instance."""


def page_data(results: Results, counts: Counts | None) -> Record:
    """Return all that the page shows."""
    functions = [_function(result, results, counts) for result in results.functions]
    lines = results.source.split("\n")
    shown = {
        op[3]
        for function in functions
        for block in function["blocks"]
        for side in ("old", "new")
        for op in block[side]["ops"]
    }
    report = results.report()
    return {
        "path": results.context.program.path,
        **{key: report[key] for key in ("target", "level", "totals")},
        "interlocks": results.context.machine.interlocks,
        "turns": None if counts is not None else ASSUMED_TURNS,
        "functions": functions,
        "source": {
            n: lines[n - 1].strip()[:MAX_LINE] for n in sorted(shown) if 0 < n <= len(lines)
        },
    }


def _function(result: FunctionResult, results: Results, counts: Counts | None) -> Record:
    if result.improved is None:  # it was left as it is, and its record says why
        return {**result.record, "spans": []}
    flow = Flow(result.improved.after)
    depths = flow.depth
    blocks = []
    for pair, record in zip(pair_blocks(result.improved), result.record["blocks"], strict=True):
        runs = ASSUMED_TURNS ** min(depths[pair.index], MAX_DEPTH)
        if counts is not None:
            runs = counts.get((0, result.function.name, pair.index), 0)
        blocks.append({**_block(pair, record, results.context.dialect), "runs": runs})
    return {
        "name": result.record["name"],
        "blocks": blocks,
        "spans": [
            (head, max(sources))
            for head, sources in enumerate(flow.predecessors)
            if max(sources, default=-1) >= head
        ],
        "loops": result.record["loops"],
        "untouched": result.record["untouched"],
    }


def _block(pair: Pair, record: Record, dialect: Dialect) -> Record:
    olds = zip(pair.before, pair.cycles_before, strict=True)
    before = [bundle for block, cycles in olds for bundle in _stalled(block.bundles, cycles)]
    outcome = pair.outcome
    after = outcome.plan.dag.bundles(outcome.plan.start, outcome.plan.length) if outcome else []
    after = _stalled(after, pair.cycles_after)
    keys = ("label", "line", "before", "after", "bound", "optimal")
    return {
        **{key: record[key] for key in keys},
        "index": pair.index,
        "why": _sentence(pair, record),
        "old": _grid(before, dialect),
        "new": _grid(after, dialect),
        "twins": _twins(before, after),
        **(
            _dependences(outcome, len(after))
            if outcome
            else {"windows": [], "arcs": [], "limiting": []}
        ),
    }


def _stalled(bundles: list[Bundle], cycles: int) -> list[Bundle]:
    """Put first the stalls that a block meets at its start."""
    return [*([] for _ in range(cycles - len(bundles))), *bundles]


def _sentence(pair: Pair, record: Record) -> str:
    """Say why the block can be no shorter."""
    bound, reason = record["bound"], record["explanation"]
    limit = pair.outcome and pair.outcome.solution.limit
    if bound <= 1:
        text = f"{reason[0].upper()}{reason[1:]}."
    elif limit and limit.resource is not None:
        reason = reason.replace(" must ", " would have to ")
        text = f"It cannot take fewer than {bound} cycles: to end sooner, {reason}."
    else:
        text = f"It cannot take fewer than {bound} cycles: {reason}."
    if pair.after.frozen:
        return f"{text} It stays as it is: {pair.after.frozen}."
    if not record["optimal"]:
        if pair.outcome and pair.outcome.solution.optimal:
            return f"{text} No schedule as short was found that spares the code around it a stall."
        return f"{text} Whether fewer than {record['after']} are possible is not settled."
    return text


def _grid(bundles: Sequence[Bundle], dialect: Dialect) -> Record:
    """Return the columns' names, and each operation as [text, cycle, column, line]."""
    machine = dialect.machine
    places = [_columns(bundle, machine) for bundle in bundles]
    columns = sorted({column for row in places for column in row})
    number = {column: n for n, column in enumerate(columns)}
    prefix = "c{} " * (len(machine.clusters) > 1)
    return {
        "columns": [prefix.format(cluster) + name for cluster, _, name, _ in columns],
        "ops": [
            [dialect.caption(op), cycle, number[column], input_line(op.line)]
            for cycle, bundle in enumerate(bundles)
            for op, column in zip(bundle, places[cycle], strict=True)
        ],
    }


def _columns(bundle: Bundle, machine: Machine) -> list[_Column]:
    """Give each operation of a cycle a slot, where the machine has them, or else a unit."""
    classes = [machine.clusters[op.cluster].classes[op.kind] for op in bundle]
    slotted = [i for i, op_class in enumerate(classes) if op_class.slots]
    seated = seat([bundle[i] for i in slotted], machine) or {}
    slots = {slotted[i]: slot for slot, i in seated.items()}
    units = list(machine.units)
    used: Counter[tuple[int, int, str]] = Counter()
    columns = []
    for i, (op, op_class) in enumerate(zip(bundle, classes, strict=True)):
        name = next(iter(op_class.units), "other")
        rank = units.index(name) if name in units else len(units)
        group = (op.cluster, rank, name)
        if i in slots:
            group = (op.cluster, slots[i] - machine.issue_width, f"slot {slots[i]}")
        columns.append((*group, used[group]))
        used[group] += 1
    return columns


def _twins(before: Sequence[Bundle], after: Sequence[Bundle]) -> list[int | None]:
    """For each operation of ``before``, its index in ``after``; None if it left the block."""
    old, new = ([op for bundle in side for op in bundle] for side in (before, after))
    twins: list[int | None] = [None] * len(old)
    free = set(range(len(new)))
    for key in (_exactly, _roughly):
        waiting: dict[Any, list[int]] = {}
        for index in sorted(free, reverse=True):
            waiting.setdefault(key(new[index]), []).append(index)
        for index, op in enumerate(old):
            if twins[index] is None and (candidates := waiting.get(key(op))):
                free.remove(candidates[-1])
                twins[index] = candidates.pop()
    return twins


def _exactly(op: Op) -> tuple[int, str]:
    return op.line, op.text


def _roughly(op: Op) -> tuple[int, str]:
    """What renaming leaves of an operation."""
    return op.line, op.kind


def _dependences(outcome: Outcome, cycles: int) -> Record:
    """Return windows, arcs and the operations that set the bound, numbered as in the grid.

    The graph's joins, which stand for many arcs at once, get the numbers after the operations.
    """
    dag, start = outcome.plan.dag, outcome.plan.start
    graph, task_of = dag.graph, dag.task_of
    nodes = sorted(range(len(graph.ops)), key=lambda n: (graph.ops[n] is None, start[task_of[n]]))
    number = {node: index for index, node in enumerate(nodes)}
    tasks = [task_of[node] for node in nodes if graph.ops[node]]
    dates = windows(outcome.problem, cycles - outcome.plan.tail)
    limit = outcome.solution.limit
    limiting = set(limit.operations if limit and outcome.bound > 1 else ())
    return {
        "windows": [(dates[0][task], dates[1][task] - 1) for task in tasks] if dates else [],
        "arcs": [
            (number[i], number[j], lag, graph.kind((i, j, lag, why)), why.strip("<>"))
            for i, j, lag, why in graph.arcs
        ],
        "limiting": [index for index, task in enumerate(tasks) if task in limiting],
    }
