"""The summary that `schedule` prints, and the aligned table that other commands share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from vliwsched.report.results import Record

MAX_ROWS = 12


def summary(report: Record, path: str) -> str:
    """Return a table of the blocks that matter most, the loops, and the totals."""
    totals = report["totals"]
    blocks = [(f["name"], block) for f in report["functions"] for block in f["blocks"]]
    shown = sorted(blocks, key=_interest)[:MAX_ROWS]
    shown.sort(key=lambda entry: entry[1]["line"])
    rows = [("block", "line", "ops", "before", "after", "bound", "result")]
    rows += [_block_row(name, block) for name, block in shown]
    lines = table(rows, range(1, 6)) if blocks else []
    if len(blocks) > len(shown):
        lines.append(f"... and {len(blocks) - len(shown)} more blocks; --report lists them all")
    loops = [(f["name"], loop) for f in report["functions"] for loop in f["loops"]]
    lines += _limited([_loop_line(name, loop) for name, loop in loops], "loops")
    untouched = [entry for f in report["functions"] for entry in f["untouched"]]
    notes = [f"line {entry['line']} stays as it is: {entry['reason']}" for entry in untouched]
    lines += _limited(notes, "places")
    cycles = f"{totals['before']} cycles before, {totals['after']} after"
    if "packets_after" in totals:
        packets = f"{totals['packets_before']} packets before, {totals['packets_after']} after"
        cycles = f"{packets}; {cycles} (modelled, not measured on silicon)"
    lines += _limited(_lower_levels(report), "reasons for a lower level")
    gap = sum(block["after"] - block["bound"] for _, block in blocks)
    proofs = f"{totals['optimal_blocks']} of {totals['blocks']} blocks proven optimal"
    if unproven := len(blocks) - totals["optimal_blocks"]:
        proofs += f", {unproven} within {_count(gap, 'cycle')} in all"
    if unread := totals.get("untouched_operations"):
        proofs += f"; {unread} of {_count(totals['operations'], 'operation')} left alone"
    lines.append(f"{path} on {report['target']}{_levels(report)}: {cycles}; {proofs}")
    return "\n".join(lines)


def pass_times(seconds: Mapping[str, float]) -> str:
    """Return a table of the time that each pass took."""
    total = sum(seconds.values())
    rows = [("pass", "seconds", "share")]
    for name, time in (*seconds.items(), ("total", total)):
        rows.append((name, f"{time:.3f}", f"{time / (total or 1):.0%}"))
    return "\n".join(table(rows, (1, 2)))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _levels(report: Record) -> str:
    """Name the levels that the functions really got."""
    levels = Counter(f["level"] for f in report["functions"] if f["level"] is not None)
    if len(levels) < 2:
        return "".join(f" at -O{level}" for level in levels)
    counted = sorted(levels.items(), reverse=True)
    return " at " + ", ".join(f"-O{level} ({_count(n, 'function')})" for level, n in counted)


def _lower_levels(report: Record) -> list[str]:
    names: dict[tuple[int, str], list[str]] = {}
    for function in report["functions"]:
        if function["level"] is not None and function["level_reason"]:
            key = function["level"], function["level_reason"]
            names.setdefault(key, []).append(function["name"])
    lines = []
    for (level, reason), (first, *others) in names.items():
        who = f"'{first}' and {len(others)} more get" if others else f"'{first}' gets"
        lines.append(f"{who} -O{level}: {reason}")
    return lines


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """Align the columns of ``rows``; those in ``right`` to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if k in right else cell.ljust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _interest(entry: tuple[str, Record]) -> tuple[bool, int, int]:
    block = entry[1]
    return block["optimal"], block["after"] - block["before"], -block["operations"]


def _block_row(function: str, block: Record) -> tuple[str, str, str, str, str, str, str]:
    label = block["label"]
    name = function if label == function else f"{function}/{label or '-'}"
    result = f"gap {block['after'] - block['bound']}"
    if block["optimal"]:
        refuted = "" if block["limit"] in ("dependences", "search") else "for less, "
        result = f"optimal: {refuted}{block['explanation']}"
    line, ops, before, after, bound = (
        str(block[key]) for key in ("line", "operations", "before", "after", "bound")
    )
    return name, line, ops, before, after, bound, result


def _loop_line(function: str, loop: Record) -> str:
    name = f"loop {function}/{loop['label']}"
    if loop["reason"]:
        return f"{name} is not pipelined: {loop['reason']}"
    bound = "optimal" if loop["optimal"] else f"bound {loop['bound']:g}"
    return (
        f"{name}: {loop['cycles_per_iteration']:g} cycles an iteration, from {loop['before']:g}; "
        f"{bound} ({loop['limit']}); {loop['growth']:+} operations, "
        f"{loop['entry_cost']:+} cycles at entry"
        + ", if its pointers pass a test for overlap"
        * bool(loop["overlap_tests"])
    )


def _limited(lines: list[str], what: str) -> list[str]:
    more = len(lines) - MAX_ROWS
    return lines if more <= 0 else [*lines[:MAX_ROWS], f"... and {more} more {what}"]
