"""Executed cycles, for the functions, loops and blocks of a report."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.report.results import FunctionResult, Record, Results
from vliwsched.sim import Run

_Loops = dict[int, tuple[int | None, Record]]
"""By header: the header of the loop around it, and its record."""


def add_profile(results: Results, before: Run, after: Run) -> None:
    """Add the figures of two runs: of the program at -O0, and as it is scheduled."""
    results.executed = {"before": before.cycles, "after": after.cycles}
    for result in results.functions:
        if outline := result.outline:
            record, name = result.record, result.function.name
            old = _spent(before, name, outline.cycles_before)
            new = _spent(after, name, outline.cycles_after)
            record["executed"] = {
                "before": before.functions.get(name, 0),
                "after": after.functions.get(name, 0),
            }
            for index, block in zip(outline.blocks, record["blocks"], strict=True):
                block["runs"] = after.counts.get((0, name, index), 0)
            for loop, entry in zip(outline.nest, record["nest"], strict=True):
                shares = dict.fromkeys(loop.roles, 1.0) | loop.shares
                iterations = before.counts.get((0, name, loop.header), 0) * loop.old_iterations
                entry["executed"] = {"iterations": iterations}
                _put(entry, "before", sum(old[i] for i in loop.old))
                _put(entry, "after", round(sum(new[i] * share for i, share in shares.items())))


def _spent(run: Run, function: str, cycles: Sequence[int]) -> list[int]:
    return [run.counts.get((0, function, i), 0) * length for i, length in enumerate(cycles)]


def _put(loop: Record, side: str, cycles: int | None) -> None:
    executed = loop["executed"]
    known = cycles is not None and executed["iterations"]
    executed[side] = cycles
    executed[f"per_iteration_{side}"] = round(cycles / executed["iterations"], 2) if known else None


def compare_with(results: Results, plain: Results) -> None:
    """Take each ``before`` from the profile of the same IR compiled at -O0, as a user would.

    The compiler too works harder at higher levels, so functions and loops may differ.
    """
    assert results.executed and plain.executed
    results.executed["before"] = plain.executed["before"]
    olds = {result.function.name: result for result in plain.functions}
    for result in (result for result in results.functions if result.outline):
        record, old = result.record, olds.get(result.function.name)
        record["executed"]["before"] = old.record["executed"]["before"] if old else None
        spent = _loop_cycles(_loops(old), _loops(result)) if old else {}
        for header, (_, entry) in _loops(result).items():
            _put(entry, "before", spent.get(header))


def _loops(result: FunctionResult) -> _Loops:
    assert result.outline is not None
    pairs = zip(result.outline.nest, result.record["nest"], strict=True)
    return {loop.header: (loop.parent, entry) for loop, entry in pairs}


def _loop_cycles(old: _Loops, new: _Loops) -> dict[int, int]:
    """Return what some loops of ``new`` took in ``old``, with those inside that are unrolled since.

    Loops are the same if their tests have the same source, or if loops just inside them are.
    """
    same: dict[int, int] = {}
    for source in filter(None, (entry.get("source") for _, entry in new.values())):
        olds, news = (
            [h for h, (_, e) in side.items() if e.get("source") == source] for side in (old, new)
        )
        same.update(zip(olds, news, strict=True) if len(olds) == len(news) else ())
    for inner in (pending := list(same)):
        outer, its = old[inner][0], new[same[inner]][0]
        if outer in old and its in new and outer not in same and its not in same.values():
            same[outer] = its
            pending.append(outer)
    spent = dict.fromkeys(same.values(), 0)
    for header, (_, entry) in old.items():
        holder: int | None = header
        while holder in old and holder not in same:
            holder = old[holder][0]
        if holder in same:
            spent[same[holder]] += entry["executed"]["before"]
    for parent, _ in (new[header] for header in new.keys() - spent.keys()):
        spent.pop(parent if parent is not None else -1, None)  # it may count the one that is lost
    return spent
