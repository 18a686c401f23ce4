"""The wording that the summary, the annotations and the page share."""

from __future__ import annotations

import os
from typing import Final

from vliwsched.report.results import Record
from vliwsched.support.figures import count

NOT_CHOSEN: Final = "--only does not name it"


def is_chosen(function: Record) -> bool:
    """Whether the user asked for this function to be scheduled."""
    return bool(function["level_reason"] != NOT_CHOSEN)


def loop_name(function: Record, loop: Record) -> str:
    """Name an entry of a function's ``nest``."""
    return f"{function['name']}/{loop['label'] or 'line ' + str(loop['line'])}"


def place(source: Record) -> str:
    """Spell a ``source``."""
    return f"{os.path.basename(source['file'])}:{source['line']}"


def pipelining(function: Record, loop: Record) -> Record | None:
    """Return the entry of ``loops`` for one of ``nest``."""
    return None if loop["pipelining"] is None else function["loops"][loop["pipelining"]]


def weight(loop: Record) -> int:
    """The cycles by which loops are ranked: those executed, if the program could be run."""
    return int(loop["executed"]["after"] if "executed" in loop else loop["estimate"])


def hottest_loops(functions: list[Record]) -> list[tuple[Record, Record]]:
    """List the innermost loops that were scheduled, each with its function, the hottest first."""
    scheduled = [each for each in functions if is_chosen(each) and each["level"] is not None]
    loops = [(each, loop) for each in scheduled for loop in each["nest"] if loop["innermost"]]
    return sorted(loops, key=lambda each: (-weight(each[1]), -each[1]["estimate"]))


def speed(loop: Record, about: Record | None) -> str:
    """Say what an iteration takes, and took."""
    if loop["after"] is None:
        return "it holds other loops" if not loop["innermost"] else "it branches inside"
    text = f"{count(loop['after'], 'cycle')} an iteration"
    if loop["before"] is not None:
        text += f", from {loop['before']}"
    if about and not about["reason"] and about["before"] != loop["before"]:
        text += f" ({about['before']} without pipelining)"
    return text


def executed(loop: Record) -> str | None:
    """Say what a loop took in the run, if there was one."""
    run = loop.get("executed")
    if run is None:
        return None
    if not (run["before"] or run["after"]):
        return "never runs"
    before = "" if run["before"] is None else f", from {run['before']:,}"
    return f"executed: {count(run['after'], 'cycle')}{before}"


def block_result(block: Record) -> str:
    """Give a block's proof, or its gap."""
    if not block["optimal"]:
        return f"gap {block['after'] - block['bound']}"
    refuted = "" if block["limit"] in ("dependences", "search", None) else "for less, "
    return f"optimal: {refuted}{block['explanation']}"


def prediction(change: Record, loop: Record) -> str:
    """Say what a change of ``changes`` gives."""
    text = f"{change['what']}, {count(change['after'], 'cycle')}"
    if change["operations"] != loop["operations"]:
        text += f" for an iteration of {change['operations']} operations, not {loop['operations']}"
    return f"{text}, without the test for overlap" if change["spares_test"] else text
