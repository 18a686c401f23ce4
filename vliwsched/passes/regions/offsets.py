"""Let accesses pass the increments of their pointer, and adjust their offsets afterwards."""

from __future__ import annotations

from itertools import accumulate
from typing import Final

from vliwsched.analysis.dependences import Graph
from vliwsched.analysis.values import is_base, sums
from vliwsched.passes.regions.editor import Editor
from vliwsched.program.operation import Op

MAX_INCREMENTS: Final = 16
"""How many increments an access may pass. A cap that bounds the work."""


class Floating:
    """An access that may issue anywhere among some increments of its base."""

    def __init__(self, node: int, increments: list[tuple[int, int]], seen: int) -> None:
        self.node = node
        self.increments = increments
        """The node and the constant of each, in order."""
        self.seen = seen
        """The sum of those that it sees in the input."""


class _Run:
    """A pointer from one value to the next that is no increment of it."""

    def __init__(self, sources: list[int]) -> None:
        self.sources = sources
        self.increments: list[tuple[int, int]] = []
        self.accesses: list[tuple[int, int]] = []
        self.ends: list[int] = []


def loosen(graph: Graph, cfg: Editor) -> list[Floating]:
    """Replace the arcs between accesses and increments by arcs to the ends of each run."""
    timing, dialect, rewriter = cfg.timing, cfg.context.dialect, cfg.rewriter
    if not graph.locations:
        return []
    steps = {
        node: (name, constant)
        for node, op in enumerate(graph.ops)
        if op and op.values and not op.branch
        for name, source, constant in sums(op)
        if name == source
        and name not in dialect.stack_registers
        and timing.exposed_latency(op) == 1
    }
    if not steps:
        return []
    floating = []
    dropped: set[tuple[int, int, str]] = set()
    arcs = []
    for name, run in _runs(graph, steps):
        totals = [0, *accumulate(constant for _, constant in run.increments)]
        for node, passed in run.accesses if run.increments else ():
            op = graph.op(node)
            seen = totals[passed]
            if rewriter.is_pinned(op) or not all(
                rewriter.can_displace_freely(op, seen - n) for n in (min(totals), max(totals))
            ):
                continue
            floating.append(Floating(node, run.increments, seen))
            for step, _ in run.increments:
                dropped |= {(step, node, name), (node, step, name)}
            arcs += [(node, end, 0, name) for end in run.ends]
            if passed and not run.sources:
                graph.first_reads.setdefault(name, []).append(node)
            for source in run.sources if passed else ():
                producer = graph.op(source)
                arcs.append((source, node, timing.latency(producer, op, name), name))
    if floating:
        graph.arcs = [arc for arc in graph.arcs if (arc[0], arc[1], arc[3]) not in dropped] + arcs
    return floating


def _runs(graph: Graph, steps: dict[int, tuple[str, int]]) -> list[tuple[str, _Run]]:
    current = {name: _Run([]) for name, _ in steps.values()}
    runs = list(current.items())
    by_cycle: dict[int, list[tuple[int, Op]]] = {}
    for node, op in enumerate(graph.ops):
        if op:
            by_cycle.setdefault(graph.cycles[node], []).append((node, op))
    for nodes in by_cycle.values():
        written: dict[str, list[int]] = {}
        for node, op in nodes:
            for name in op.reads if op.access else ():
                if name in current and name not in op.writes and is_base(op, name):
                    current[name].accesses.append((node, len(current[name].increments)))
            for name in op.writes:
                if name in current:
                    written.setdefault(name, []).append(node)
        for name, writers in written.items():
            run, step = current[name], steps.get(writers[0])
            if (
                len(writers) == 1
                and step
                and step[0] == name
                and len(run.increments) < MAX_INCREMENTS
            ):
                run.increments.append((writers[0], step[1]))
            else:
                run.ends = writers
                current[name] = _Run(writers)
                runs.append((name, current[name]))
    return runs


def shortfall(access: Floating, cycles: list[int]) -> int:
    """What must be added to the access's offset, when each node issues in ``cycles``."""
    at = cycles[access.node]
    return access.seen - sum(constant for node, constant in access.increments if cycles[node] < at)
