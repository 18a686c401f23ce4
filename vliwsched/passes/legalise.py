"""-O0: keep the order, and split and pad bundles until the machine can run them."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.passes.context import Context
from vliwsched.passes.delay_slots import tied
from vliwsched.passes.plan import Plan, Plans
from vliwsched.passes.state import State
from vliwsched.program.hints import stated_kernels
from vliwsched.program.model import Function
from vliwsched.scheduling.tables import merged
from vliwsched.support.errors import InputError
from vliwsched.timing.paths import delayed, issue_cycles
from vliwsched.timing.reservations import ReservationTable


def make_valid(state: State) -> None:
    """The first pass. What it leaves is what the others must not make slower."""
    state.plans = legalise(state.before, state.context)
    state.before = state.unscheduled = state.plans.function()
    state.kernels = stated_kernels(state.before)
    state.cycles_before = state.plans.cycles()


def legalise(function: Function, context: Context) -> Plans:
    """Return the blocks of ``function`` made valid. Those that are valid stay as they are."""
    plans = Plans(function, context)
    timed = [i for i, block in enumerate(plans.blocks) if block.bundles and not block.opaque]
    for index in timed:
        _split(plans, index)
    if not plans.edges.horizon:
        return plans
    depths = plans.flow.depth
    for index in timed:
        successors = plans.flow.successors[index]
        if len(successors) < 2 or any(depths[other] > depths[index] for other in successors):
            _pad_end(plans, index, everything=True)
    pending = timed[::-1]
    while pending:
        index = pending.pop()
        if _pad_start(plans, index) | _pad_end(plans, index, everything=False):
            pending.append(index)
    return plans


def _split(plans: Plans, index: int) -> None:
    """Fit one block's bundles to the resources, and to the latencies within it."""
    dialect, timing = plans.context.dialect, plans.context.timing
    if dialect.has_bundle_rules:
        _distrust(plans, index)
        if len(plans.blocks[index].bundles) == 1 and timing.has_only_stalls:
            plans.defer(index)
            return
    plan = plans[index]
    cycles = plan.start
    if not dialect.has_bundle_rules and _booked(plan, cycles).overbooked:
        while (task := _too_wide(plan, dialect.capacity)) is not None:
            from vliwsched.passes.untangle import untangle

            untangle(plans, index, task)
            plan = plans[index]
        cycles = _pieces(plan, dialect.capacity)
    start = tied(plan.dag, with_bypass_stalls(plan, in_order(plan, cycles, {})))
    if start != plan.start:
        plans.place(index, start, plan.tail)


def _distrust(plans: Plans, index: int) -> None:
    """Refuse a packet that the machine cannot run. The reader sets aside those in doubt."""
    for bundle in plans.blocks[index].bundles:
        if bundle and (rule := plans.context.dialect.broken_rule(bundle)):
            raise InputError(rule, plans.context.program.path, bundle[0].line)


def _pieces(plan: Plan, capacity: Sequence[int]) -> list[int]:
    """Return cycles in which no bundle exceeds a resource; each is split first fit."""
    before: list[list[int]] = [[] for _ in plan.start]
    for i, j, _ in plan.dag.arcs:
        before[j].append(i)
    start = [0] * len(plan.start)
    table = ReservationTable(capacity)
    bundle = first = last = -1
    for task in sorted(range(len(start)), key=plan.start.__getitem__):
        if plan.start[task] > bundle:
            first, bundle = last + plan.start[task] - bundle, plan.start[task]
        demand = plan.dag.demand[task]
        start[task] = table.first_fit(demand, max([first, *(start[i] for i in before[task])]))
        table.book(demand, start[task])
        last = max(last, start[task])
    return start


def _booked(plan: Plan, cycles: list[int]) -> ReservationTable:
    table = ReservationTable(plan.dag.dialect.capacity)
    for task, demand in enumerate(plan.dag.demand):
        table.book(demand, cycles[task])
    return table


def _too_wide(plan: Plan, capacity: Sequence[int]) -> int | None:
    """Return a task that does not fit even an empty bundle."""
    lacking = ReservationTable(capacity).lacking
    return next((t for t, need in enumerate(plan.dag.demand) if lacking(need, 0) is not None), None)


def in_order(plan: Plan, cycles: list[int], release: dict[int, int]) -> list[int]:
    """Delay whole bundles, and all after them, until every lag and release date is kept."""
    dag = plan.dag
    late = any(cycles[j] - cycles[i] < lag for i, j, lag in dag.arcs)
    if not (late or dag.choices or any(cycles[task] < at for task, at in release.items())):
        return cycles
    waits: dict[int, list[tuple[int, int]]] = {cycle: [] for cycle in range(cycles[-1] + 1)}
    for i, j, lag in dag.arcs:
        if lag:
            waits[cycles[j]].append((cycles[i], lag))
    for task, at in release.items():
        waits[cycles[task]].append((-1, at))
    times = _delayed_by_units(plan, cycles, waits) if dag.choices else delayed(waits)
    return [times[cycle] for cycle in cycles]


def _delayed_by_units(
    plan: Plan, cycles: list[int], waits: dict[int, list[tuple[int, int]]]
) -> dict[int, int]:
    """Like `delayed`, and each bundle also waits until its reservation tables fit."""
    dag = plan.dag
    needs: dict[int, list[tuple[int, int, int]]] = {cycle: [] for cycle in waits}
    for task, cycle in enumerate(cycles):
        needs[cycle] += merged(dag.demand[task], dag.choices.get(task, ((),))[0])
    table, times, now = ReservationTable(dag.dialect.capacity), {-1: 0}, -1
    for number, lags in waits.items():
        now = max([now + 1, *(times[i] + lag for i, lag in lags if i in times)])
        now = times[number] = table.first_fit((), now, tuple(needs[number]))
        table.book((), now, 1, tuple(needs[number]))
    return times


def with_bypass_stalls(plan: Plan, start: list[int]) -> list[int]:
    """Add the stalls that depend on which results pass within a bundle, and that no arc states."""
    graph = plan.dag.graph
    if graph.timing.exposed or not (graph.gaps or graph.deciders):
        return start
    bundles = plan.dag.bundles(start, start[-1] + 1)
    used = [cycle for cycle, bundle in enumerate(bundles) if bundle]
    issued = dict(zip(used, issue_cycles(graph.timing, bundles, used), strict=True))
    return in_order(plan, start, {task: issued.get(at, at) for task, at in enumerate(start)})


def _pad_start(plans: Plans, index: int) -> bool:
    """Wait for the results that are in flight at a block's entry."""
    plan = plans[index]
    release = plans.releases(index, plan.tail, own=True)
    start = in_order(plan, plan.start, release) if release else plan.start
    if start != plan.start:
        plans.place(index, start, plan.tail)
    return start != plan.start


def _pad_end(plans: Plans, index: int, everything: bool) -> bool:
    """Delay a block's end until its results can land: for all that follows, or only before
    unknown code. Otherwise the successor waits, which spares the block's other paths."""
    plan = plans[index]
    latency, length = plans.context.timing.landing, plan.length
    if not (plan.lasting or any(plan.start[t] + latency(op) > length for t, op, _ in plan.slow)):
        return False
    after = plans.edges.exit_uses(index, own=False)
    rooms = plans.rooms(plan, after if everything else after.with_touches({}))
    last = len(plan.start) - 1
    tail = max(plan.tail, rooms.pop(last, 1) - 1)
    end = max([plan.start[last], *(plan.start[t] + room - 1 - tail for t, room in rooms.items())])
    if (end, tail) == (plan.start[last], plan.tail):
        return False
    plans.place(index, [*plan.start[:last], end], tail)
    return True
