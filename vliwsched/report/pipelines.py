"""What the report says of an innermost loop at -O3: its bounds, its stages and its registers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Final, NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.pressure import Pressure
from vliwsched.passes.loops.report import LoopReport, Made
from vliwsched.passes.loops.trips import Run
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Op
from vliwsched.report.results import Record
from vliwsched.report.twins import twins
from vliwsched.scheduling import cyclic
from vliwsched.scheduling.cyclic import CyclicProblem
from vliwsched.scheduling.tables import least_loads
from vliwsched.support.figures import count, shown
from vliwsched.support.positions import input_line

_OWN_FIELDS: Final = (
    *("label", "line", "cycles_per_iteration", "bound", "limit", "reason", "before", "growth"),
    *("entry_cost", "overlap_tests", "optimal"),
)
_LONGEST_RUN: Final = 256
"""A loop that gains only from more trips is not said to gain. A cap that bounds the work."""


class Staged(NamedTuple):
    """An operation of a kernel, as an instance of a node of the loop's body."""

    node: int
    iteration: int
    """Of the unrolled body."""
    stage: int


def loop_record(
    report: LoopReport, turn: Sequence[Bundle], iterations: int, dialect: Dialect
) -> Record:
    """Return an entry of ``loops``. A ``turn`` of the written loop does ``iterations``."""
    record = {name: getattr(report, name) for name in _OWN_FIELDS}
    record["line"] = input_line(report.line)
    record |= _bounds(report.graph, turn, iterations, dialect)
    record |= dict.fromkeys(("interval", "unroll", "interval_iterations", "stages", "gains_from"))
    record["registers"] = []
    if report.made:
        record |= _shape(report.made, report.cycles_per_iteration or 0)
    record["explanation"] = _explanation(record, dialect)
    if record["explanation"] and report.graph and not report.optimal:
        record["explanation"] += _branch_limit(report.graph, report.cycles_per_iteration)
    return record


def _branch_limit(graph: LoopGraph, cycles: float | None) -> str:
    """Say so if the loop waits only for its delay slots, which the bound leaves out."""
    copies = graph.body.copies
    if shown(graph.spacing / copies) != cycles:
        return ""
    time = f"{count(graph.spacing, 'cycle')} for {count(copies, 'iteration')}"
    return f"; but its tests take {time}, as no branch issues in another's delay slots"


def _bounds(
    graph: LoopGraph | None, turn: Sequence[Bundle], iterations: int, dialect: Dialect
) -> Record:
    """The ResMII and the RecMII. Of a loop that has no graph, only the written code is known."""
    if graph:
        problem, iterations = graph.essential, graph.body.copies
    elif turn:
        demand = [dialect.timing.demand(op) for bundle in turn for op in bundle]
        problem = CyclicProblem(dialect.capacity, demand, ())
    else:
        return {"res_mii": None, "rec_mii": None, "load": [], "recurrence": []}
    loads = least_loads(problem.demand, problem.choices)
    cycles = {k: Fraction(n, problem.capacity[k]) for k, n in loads.items() if problem.capacity[k]}
    slowest = cyclic.rec_mii(problem) if graph else None
    return {
        "res_mii": shown(float(cyclic.res_mii(problem).cycles / iterations)),
        "rec_mii": shown(float(slowest.cycles / iterations)) if slowest else None,
        "load": [
            {
                "resource": dialect.resources[k].name,
                "capacity": problem.capacity[k],
                "uses": shown(loads[k] / iterations),
                "cycles": shown(float(cycles[k] / iterations)),
            }
            for k in sorted(cycles, key=lambda k: (-cycles[k], k))
        ],
        "recurrence": _recurrence(graph, slowest) if graph and slowest else [],
    }


def _recurrence(graph: LoopGraph, slowest: cyclic.Bound) -> list[Record]:
    """Describe each operation of the slowest recurrence, with its arc to the next."""
    nodes, steps = graph.body.nodes, []
    for arc in cyclic.slowest_cycle(graph.essential, slowest):
        op = nodes[arc[0]].op
        lag, distance, kind = dependence(graph, arc)
        steps.append(
            {
                "operation": graph.dialect.caption(op),
                "line": input_line(op.line),
                "class": op.kind,
                "latency": lag,
                "distance": distance,
                "kind": kind,
            }
        )
    return steps


def dependence(graph: LoopGraph, arc: cyclic.Arc) -> tuple[int, int, str]:
    """Return an arc's latency, its distance in iterations of the input, and its kind."""
    i, j, lag, distance = arc
    body = graph.body
    first, second = body.nodes[i], body.nodes[j]
    if any(
        ref.value.node is first for name, ref in second.sources.items() if name not in second.keeps
    ):
        kind = "data"
    elif first.exit or second.exit:
        kind = "control"
    elif first.op.access and second.op.access:
        kind = "memory"
    else:
        kind = "output" if set(first.op.writes) & set(second.op.writes) else "anti"
    length = len(body.trace.bundles)
    return lag, distance * body.copies + second.cycle // length - first.cycle // length, kind


def _shape(made: Made, cycles: float) -> Record:
    plan, pipeline = made.plan, made.pipeline
    copies = plan.graph.body.copies
    shortened = cycles != shown(plan.per_iteration)
    return {
        "interval": shown(cycles * copies) if shortened else plan.interval,
        "interval_iterations": copies,
        "unroll": pipeline.iterations,
        "stages": 1 + max(staged.stage for _, staged in _instances(made)),
        "gains_from": _gains_from(made),
        "registers": _registers(made),
    }


def _gains_from(made: Made) -> int | None:
    """Estimate the least trip count from which on every run is shorter than without pipelining."""
    plan, costs = made.plan, made.costs
    exit, least = costs.trips.likely[0].exit, None
    for trips in range(1, _LONGEST_RUN):
        run = Run(trips, exit)
        if costs.after(plan, run) + made.test_cycles >= costs.before(run):
            least = None
        elif trips - (least := least or trips) > made.pipeline.iterations + made.pipeline.stages:
            break
    return least


def _registers(made: Made) -> list[Record]:
    """MaxLive of each register file. A class that another includes is one operand's restriction."""
    pressure = Pressure(made.plan.graph, made.plan.interval, made.plan.start)
    return [
        {"file": _span(names), "live": max(live), "free": len(names)}
        for names, live in zip(pressure.classes, pressure.live, strict=True)
        if names and not any(names < other for other in pressure.classes)
    ]


def _span(registers: frozenset[str]) -> str:
    names = sorted(registers, key=lambda name: (len(name), name))
    return names[0] if len(names) == 1 else f"{names[0]}-{names[-1]}"


def _instances(made: Made) -> list[tuple[Op, Staged]]:
    """The kernel as the pipeliner made it. Each interval of it starts one more iteration."""
    pipeline, interval = made.pipeline, made.plan.interval
    bundles = [bundle for stretch in pipeline.kernel for bundle in stretch.bundles]
    found = [
        (op, *pipeline.instances[op], cycle // interval)
        for cycle, bundle in enumerate(bundles)
        for op in bundle
        if op in pipeline.instances
    ]
    newest = min(lap - iteration for _, iteration, _, lap in found)
    return [(op, Staged(n, iteration, lap - iteration - newest)) for op, iteration, n, lap in found]


def stages_of(made: Made, ops: Sequence[Op]) -> list[Staged | None]:
    """Say what each operation of the written kernel is."""
    instances = _instances(made)
    found = twins([op for op, _ in instances], ops)
    return [None if index is None else instances[index][1] for index in found]


def kernel_arcs(made: Made, ops: Sequence[Op]) -> list[tuple[int, int, int, int, str, str]]:
    """Return the dependences of a written kernel, as (from, to, lag, distance, kind, register)."""
    graph, staged = made.plan.graph, stages_of(made, ops)
    copies = made.pipeline.iterations // graph.body.copies
    at = {(each.node, each.iteration % copies): index for index, each in enumerate(staged) if each}
    arcs = []
    for arc in graph.essential.arcs:
        lag, distance, kind = dependence(graph, arc)
        for copy in range(copies):
            i, j = at.get((arc[0], (copy - arc[3]) % copies)), at.get((arc[1], copy))
            if i is not None and j is not None:
                read = [name for name in ops[i].writes if name in ops[j].reads and kind == "data"]
                arcs.append((i, j, lag, distance, kind, read[0] if read else kind))
    return arcs


def kernel_record(
    made: Made, turn: Sequence[Bundle], cycles: list[int], dialect: Dialect
) -> list[Record]:
    """Describe each operation of the written kernel, given the ``cycles`` in which they issue."""
    ops = [op for bundle in turn for op in bundle]
    return [
        {
            "operation": dialect.caption(op),
            "line": input_line(op.line),
            "cycle": cycle,
            "stage": staged.stage if staged else None,
        }
        for op, cycle, staged in zip(ops, cycles, stages_of(made, ops), strict=True)
    ]


def _explanation(loop: Record, dialect: Dialect) -> str | None:
    """Say in words what sets the bound."""
    if loop["limit"] is None or loop["res_mii"] is None:
        return None
    name, searched, _ = loop["limit"].partition(", with the units")
    load = next((each for each in loop["load"] if each["resource"] == name), None)
    least, steps = loop["res_mii"], loop["recurrence"]
    if load and name in dialect.machine.units:
        uses = count(load["uses"], "time")
        text = f"an iteration uses {name} {uses}, and the machine has {load['capacity']}"
    elif load:
        uses = count(load["uses"], "place")
        text = f"an iteration takes {uses}, at {load['capacity']} a cycle ({name})"
    elif steps:
        least = loop["rec_mii"]
        through = ", through memory," * any(step["kind"] == "memory" for step in steps)
        text = f"a recurrence of {count(len(steps), 'operation')}{through}"
        text += f" takes {count(least, 'cycle')} an iteration"
    else:
        return "no iteration takes less than a cycle"
    if searched:
        return f"{text}, and by the search no shorter interval has the units for it"
    return f"{text}, and an interval is a whole number of cycles" if least < loop["bound"] else text
