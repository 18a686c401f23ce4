"""The summary that `schedule` prints, and the aligned table that other commands share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from vliwsched.report import words
from vliwsched.report.nest import BODY
from vliwsched.report.results import Record
from vliwsched.support.figures import count

MAX_LOOPS, MAX_BLOCKS, MAX_NOTES = 5, 8, 4
"""With these the summary of any file fits a screen."""


def summary(report: Record, path: str, compiled: bool = False) -> str:
    """Return the hottest loops, a table of the blocks that matter most, and the totals.

    The lines of a ``compiled`` program are of an assembly text that the user never saw.
    """
    totals, functions = report["totals"], report["functions"]
    loops = words.hottest_loops(functions)
    lines = [line for f, loop in loops[:MAX_LOOPS] for line in _loop_lines(f, loop)]
    if len(loops) > MAX_LOOPS:
        lines.append(f"... and {_more(len(loops) - MAX_LOOPS, 'loop')}")
    blocks = [block for function in functions for block in function["blocks"]]
    chosen = [
        (f["name"], block) for f in filter(words.is_chosen, functions) for block in f["blocks"]
    ]
    listed = [entry for entry in chosen if entry[1]["role"] in (None, BODY) and entry[1]["after"]]
    shown = sorted(sorted(listed, key=_interest)[:MAX_BLOCKS], key=lambda entry: entry[1]["line"])
    lines += _block_table(shown, compiled) if shown else []
    if len(listed) > len(shown):
        lines.append(f"... and {_more(len(chosen) - len(shown), 'block')}; --report lists them all")
    lines += _limited(_left_alone(functions), "reason")
    cycles = f"{totals['before']} cycles before, {totals['after']} after"
    if "packets_after" in totals:
        packets = f"{totals['packets_before']} packets before, {totals['packets_after']} after"
        cycles = f"{packets}; {cycles} (modelled, not measured on silicon)"
    lines += _limited(_lower_levels(report), "reason")
    gap = sum(block["after"] - block["bound"] for block in blocks)
    proofs = f"{totals['optimal_blocks']} of {totals['blocks']} blocks proven optimal"
    if unproven := len(blocks) - totals["optimal_blocks"]:
        proofs += f", {unproven} within {count(gap, 'cycle')} in all"
    if unread := totals.get("untouched_operations"):
        proofs += f"; {unread} of {count(totals['operations'], 'operation')} left alone"
    if totals["after"] > totals["before"]:  # as prologues make it, which would read as a loss
        proofs += "; the sums count each block once"
    if run := report.get("executed"):
        lines.append(f"a run takes {count(run['before'], 'cycle')} at -O0, {run['after']:,} now")
    lines.append(f"{path} on {report['target']}{_levels(report)}: {cycles}; {proofs}")
    return "\n".join(lines)


def pass_times(seconds: Mapping[str, float]) -> str:
    """Return a table of the time that each pass took."""
    total = sum(seconds.values())
    rows = [("pass", "seconds", "share")]
    for name, time in (*seconds.items(), ("total", total)):
        rows.append((name, f"{time:.3f}", f"{time / (total or 1):.0%}"))
    return "\n".join(table(rows, (1, 2)))


def _more(number: int, noun: str) -> str:
    return count(number, f"more {noun}")


def _left_alone(functions: list[Record]) -> list[str]:
    """One line for each reason."""
    places: dict[str, list[int]] = {}
    for entry in (entry for function in functions for entry in function["untouched"]):
        places.setdefault(entry["reason"], []).append(entry["line"])
    return [
        f"line {first} stays as it is{f', like {len(others)} more' * bool(others)}: {reason}"
        for reason, (first, *others) in places.items()
    ]


def _levels(report: Record) -> str:
    """Name the levels that the functions really got."""
    levels = Counter(f["level"] for f in report["functions"] if f["level"] is not None)
    if len(levels) < 2:
        return "".join(f" at -O{level}" for level in levels)
    counted = sorted(levels.items(), reverse=True)
    return " at " + ", ".join(f"-O{level} ({count(n, 'function')})" for level, n in counted)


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


def _block_table(blocks: list[tuple[str, Record]], compiled: bool) -> list[str]:
    rows = [["block", "line", "ops", "before", "after", "bound", "result"]]
    rows += [_block_row(name, block, compiled) for name, block in blocks]
    if not any(row[1] for row in rows[1:]):
        rows = [[name, *rest] for name, _, *rest in rows]
    return table(rows, range(1, len(rows[0]) - 1))


def _block_row(function: str, block: Record, compiled: bool) -> list[str]:
    label = block["label"]
    name = function if label == function else f"{function}/{label or '-'}"
    line = "" if compiled else str(block["line"])
    if block.get("source"):
        line = words.place(block["source"])
    ops, before, after, bound = (
        str(block[key]) for key in ("operations", "before", "after", "bound")
    )
    return [name, line, ops, before, after, bound, words.block_result(block)]


def _loop_lines(function: Record, loop: Record) -> list[str]:
    about = words.pipelining(function, loop)
    source = f" ({words.place(loop['source'])})" if loop.get("source") else ""
    text = f"loop {words.loop_name(function, loop)}{source}: {words.speed(loop, about)}"
    if about and about["reason"] and about["optimal"]:
        text += f"; optimal ({about['limit']}) without pipelining"
    elif about and about["reason"]:
        text += f"; not pipelined: {about['reason']}"
    elif about:
        bound = "optimal" if about["optimal"] else f"bound {about['bound']}"
        growth = "+" * (about["growth"] >= 0) + count(about["growth"], "operation")
        text += f"; {bound} ({about['limit']}); {growth}"
        text += f", +{count(about['entry_cost'], 'cycle')} at entry"
        text += ", if its pointers pass a test for overlap" * bool(about["overlap_tests"])
    notes = [executed] if (executed := words.executed(loop)) else []
    if change := next((each for each in loop.get("changes", ()) if each["gains"]), None):
        notes.append(f"{words.prediction(change, loop)}: {', '.join(change['how'].splitlines())}")
    return [text, f"  {'; '.join(notes)}"] if notes else [text]


def _limited(lines: list[str], noun: str) -> list[str]:
    more = len(lines) - MAX_NOTES
    return lines if more <= 0 else [*lines[:MAX_NOTES], f"... and {_more(more, noun)}"]
