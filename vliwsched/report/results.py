"""What scheduling found, as data for the summary, the JSON report and the HTML page."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import PASSES, Improved
from vliwsched.program.model import Function, Note, Program
from vliwsched.support.classes import dataclass, field

if TYPE_CHECKING:
    from vliwsched.report.nest import NestedLoop
    from vliwsched.report.source_lines import SourceLines

FORMAT = 1
Record = dict[str, Any]


class Outline(NamedTuple):
    """What ties a function's record to its blocks, and is small enough to send to a process."""

    before: Function
    """At -O0."""
    cycles_before: list[int]
    cycles_after: list[int]
    blocks: list[int]
    """For each block of the record, its index in the output."""
    nest: list[NestedLoop]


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
    outline: Outline | None = None
    """Kept only for a study."""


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
    executed: dict[str, int] | None = None
    """After a study, the cycles of a run before and after, if the program can be run."""
    sources: SourceLines | None = None
    """After a study of IR."""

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
            **({"executed": self.executed} if self.executed else {}),
            "functions": records,
        }
