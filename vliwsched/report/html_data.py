"""What the HTML page shows: the JSON report, with a ``view`` for each block and pipelined loop."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Final

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.blocks import Outcome
from vliwsched.passes.pipeline import Improved
from vliwsched.program.model import Bundle, Function
from vliwsched.program.operation import Op
from vliwsched.report import words
from vliwsched.report.annotations import without_annotations
from vliwsched.report.grids import grid
from vliwsched.report.nest import NestedLoop
from vliwsched.report.pairs import Pair, pair_blocks, stalled
from vliwsched.report.records import ASSUMED_TURNS
from vliwsched.report.results import FunctionResult, Record, Results
from vliwsched.report.twins import twins
from vliwsched.scheduling.solver import windows

if TYPE_CHECKING:
    from vliwsched.passes.loops.report import Made

MAX_LINE: Final = 300
"""A cap on the characters of a source line, which keeps the page small."""


def page_data(results: Results) -> Record:
    """Return all that the page shows."""
    functions = [_function(result, results.context.dialect) for result in results.functions]
    views = [each.get("view") for f in functions for each in (*f["blocks"], *f["nest"])]
    lines = {op[3] for view in views if view for side in ("old", "new") for op in view[side]["ops"]}
    return {
        **results.report(),
        "functions": [each | {"chosen": words.is_chosen(each)} for each in functions],
        "path": results.sources.path if results.sources else results.context.program.path,
        "compiled": results.sources is not None,
        "interlocks": results.context.machine.interlocks,
        "turns": ASSUMED_TURNS,
        "source": dict(_source_lines(results, sorted(lines))),
    }


def _source_lines(results: Results, numbers: list[int]) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's name and text. Of IR they are the user's, not the compiled assembly's."""
    sources, lines = results.sources, results.source.split("\n")
    for n in numbers:
        if sources and (place := sources.record([n])):
            yield n, [words.place(place), sources.text(n).strip()[:MAX_LINE]]
        elif not sources and 0 < n <= len(lines):
            text = without_annotations(lines[n - 1], results.context.dialect.syntax)
            yield n, [f"Line {n}", text.strip()[:MAX_LINE]]


def _function(result: FunctionResult, dialect: Dialect) -> Record:
    record, improved = result.record, result.improved
    if improved is None or result.outline is None:  # it was left as it is; its record says why
        return record
    pairs = pair_blocks(improved)
    old, new = _names(improved.before, "+"), _names(improved.after, "*")
    names = dict(zip(improved.before.blocks, old, strict=True))
    blocks = [
        {
            **block,
            "names": [names[each] for each in pair.before] or [new[pair.index]],
            "view": _block(pair, block, dialect),
        }
        for pair, block in zip(pairs, record["blocks"], strict=True)
    ]
    nest = []
    for loop, entry in zip(result.outline.nest, record["nest"], strict=True):
        said = [words.prediction(change, entry) for change in entry.get("changes", ())]
        nest.append({**entry, "name": old[loop.header], "predictions": said})
        if "kernel" in (words.pipelining(record, entry) or {}):
            made = improved.loops[entry["pipelining"]].made
            assert made is not None
            at = {pair.index: pair for pair in pairs}
            turn = [bundle for i in loop.turn if i in at for bundle in at[i].bundles()]
            nest[-1]["view"] = _kernel(loop, improved, made, turn, dialect)
    return {**record, "blocks": blocks, "nest": nest}


def _names(function: Function, mark: str) -> list[str]:
    """Name each block by its label, or by its distance from one: a change elsewhere keeps that."""
    names, label, distance = [], function.name, -1
    for block in function.blocks:
        label, distance = (block.labels[0], 0) if block.labels else (label, distance + 1)
        names.append(f"{label}{mark}{distance}" if distance else label)
    return names


def _ops(bundles: list[Bundle]) -> list[Op]:
    return [op for bundle in bundles for op in bundle]


def _block(pair: Pair, record: Record, dialect: Dialect) -> Record:
    olds = zip(pair.before, pair.cycles_before, strict=True)
    before = [bundle for block, cycles in olds for bundle in stalled(block.bundles, cycles)]
    after = pair.bundles()
    view = {
        "why": _sentence(pair, record),
        "old": grid(before, dialect, placed=False),
        "new": grid(after, dialect),
        "origins": twins(_ops(before), _ops(after)),
        "windows": [],
        "arcs": [],
        "limiting": [],
    }
    if pair.outcome:
        view |= _dependences(pair.outcome, len(after))
    if "hard" in record:
        view["limiting"] = [each["index"] for each in record["hard"]]
    return view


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


def _dependences(outcome: Outcome, cycles: int) -> Record:
    """Return windows, arcs and the operations that set the bound, numbered as in the grid.

    An arc is [from, to, lag, distance, kind, register]. The graph's joins, which stand for many
    arcs at once, get the numbers after the operations. A branch counts from where it issues.
    """
    dag, start = outcome.plan.dag, outcome.plan.start
    graph, task_of = dag.graph, dag.task_of
    nodes = [node for node in range(len(graph.ops)) if node not in graph.issues]
    nodes.sort(key=lambda node: (graph.ops[node] is None, start[task_of[node]]))
    number = {node: index for index, node in enumerate(nodes)}
    number |= {issue: number[branch] for issue, branch in graph.issues.items()}
    delay = [op.delay if op else 0 for op in graph.ops]
    tasks = [(task_of[node], delay[node]) for node in nodes if graph.ops[node]]
    dates = windows(outcome.problem, cycles - outcome.plan.tail)
    limit = outcome.solution.limit
    limiting = limit.operations if limit and outcome.bound > 1 else ()
    return {
        "windows": [(max(0, dates[0][t] - d), dates[1][t] - 1 - d) for t, d in tasks]
        if dates
        else [],
        "arcs": [
            (
                number[i],
                number[j],
                lag + delay[i] - delay[j],
                0,
                graph.kind((i, j, lag, why)),
                why.strip("<>"),
            )
            for i, j, lag, why in graph.arcs
            if number[i] != number[j]
        ],
        "limiting": sorted(
            {number[n] for task in limiting for n in dag.tasks[task] if graph.ops[n]}
        ),
    }


def _kernel(
    loop: NestedLoop, improved: Improved, made: Made, turn: list[Bundle], dialect: Dialect
) -> Record:
    """One iteration of the input, beside a whole turn of the kernel."""
    from vliwsched.report.pipelines import kernel_arcs

    olds = ((improved.before.blocks[i].bundles, improved.cycles_before[i]) for i in loop.old)
    before = [bundle for bundles, cycles in olds for bundle in stalled(bundles, cycles)]
    return {
        "old": grid(before, dialect, placed=False),
        "new": grid(turn, dialect),
        "origins": twins(_ops(before), _ops(turn), copies=True),
        "windows": [],
        "arcs": kernel_arcs(made, _ops(turn)),
    }
