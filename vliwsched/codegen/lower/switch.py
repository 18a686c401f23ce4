"""Lower a switch to a search tree of comparisons, with jump tables where cases are dense."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.codegen.lower.context import Context
from vliwsched.codegen.lower.integers import Words
from vliwsched.codegen.words.node import Block, Node

_FEWEST_FOR_TABLE = 5
"""Below this many runs of cases, comparing is taken to beat a jump table. By judgement."""
_MOST_ENTRIES_A_CASE = 8
"""The sparsest jump table. By judgement."""
_MOST_IN_A_ROW = 3
"""Up to three runs, a binary search needs no fewer tests on its longest path than a chain."""


class _Run(NamedTuple):
    """Consecutive case values with one target."""

    low: int
    high: int
    target: Block


def branch(cx: Context, test: Node, if_true: Block, if_false: Block) -> None:
    """Close the current block with a two-way branch."""
    if if_true is if_false:
        cx.graph.close(cx.block, "jump", [], [if_true])
    else:
        cx.graph.close(cx.block, "branch", [test], [if_true, if_false])


def lower_switch(cx: Context, value: Words, cases: dict[int, Block], default: Block) -> None:
    """Close the current block with a switch on a zero-extended value."""
    runs: list[_Run] = []
    for number, target in sorted(cases.items()):
        if runs and runs[-1].high == number - 1 and runs[-1].target is target:
            runs[-1] = runs[-1]._replace(high=number)
        elif target is not default:
            runs.append(_Run(number, number, target))
    _search(cx, value, runs, default)


def _within(cx: Context, value: Words, low: int, high: int) -> tuple[Node, Node]:
    """Return whether the value lies in a range, and its distance from the range's start."""
    ints, count = cx.ints, len(value)
    offset = ints.subtract(value, ints.constant(low, count))
    if low == high:
        return ints.compare("eq", value, ints.constant(low, count), 32 * count), offset[0]
    return ints.compare("leu", offset, ints.constant(high - low, count), 32 * count), offset[0]


def _search(cx: Context, value: Words, runs: list[_Run], default: Block) -> None:
    graph = cx.graph
    if len(runs) <= _MOST_IN_A_ROW:
        for run in runs:
            rest = graph.new_block()
            branch(cx, _within(cx, value, run.low, run.high)[0], run.target, rest)
            cx.block = rest
        graph.close(cx.block, "jump", [], [default])
        return
    low, high = runs[0].low, runs[-1].high
    if len(runs) >= _FEWEST_FOR_TABLE and high - low < _MOST_ENTRIES_A_CASE * len(runs):
        entries = [default] * (high - low + 1)
        for run in runs:
            entries[run.low - low : run.high - low + 1] = [run.target] * (run.high - run.low + 1)
        (inside, index), table = _within(cx, value, low, high), graph.new_block()
        branch(cx, inside, table, default)
        targets = {target: n for n, target in enumerate(dict.fromkeys(entries))}
        graph.close(
            table, "table", [index], list(targets), tuple(targets[each] for each in entries)
        )
        return
    middle, halves = len(runs) // 2, (graph.new_block(), graph.new_block())
    pivot = cx.ints.constant(runs[middle].low, len(value))
    branch(cx, cx.ints.compare("ltu", value, pivot, 32 * len(value)), *halves)
    for cx.block, half in zip(halves, (runs[:middle], runs[middle:]), strict=True):
        _search(cx, value, half, default)
