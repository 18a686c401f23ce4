"""A quick estimate of a trace's best schedule, which spares most traces a dependence graph."""

from __future__ import annotations

from typing import Final

from vliwsched.passes.regions.trace import Trace
from vliwsched.program.operation import NO_ALIAS_INFO, Op
from vliwsched.timing.edges import Use
from vliwsched.timing.paths import Scoreboard

OPERATIONS_PER_CYCLE: Final = {"quick": (2, 12), "normal": (3, 20), "full": (1 << 20, 1 << 20)}
"""For each effort: how many operations are worth scheduling for the hope of one cycle, in code that
runs once and in code that runs often. One block alone, and -O3, get eight times as many. Caps that
bound the work; ``full`` lifts them."""
SMALL: Final = 96
"""Every trace of a function with at most so many operations is worth it. A cap that bounds the
work."""


def promises_gain(trace: Trace, limits: list[int], must_gain: bool) -> bool:
    """Whether the limits look within reach; with ``must_gain``, a gain that repays the work."""
    cfg, ops = trace.cfg, [op for step in trace.steps for op in step]
    slack = limits[-1] - cfg.timing.least_cycles(ops)
    if not must_gain:
        return slack >= 0 and _chains(trace)[-1] <= limits[-1]
    hot = cfg.depth[trace.exits[-1].blocks[-1]] > 0 or (
        not cfg.depth[trace.head] and cfg.function.name in cfg.rewriter.convention.repeated
    )
    worth = OPERATIONS_PER_CYCLE[cfg.context.effort][hot or cfg.context.may_grow]
    if cfg.context.may_grow or len(trace.exits) == 1:
        worth *= 8
    needed = 1 if cfg.operations <= SMALL else -(-len(ops) // worth)
    if slack < needed and not (hot and needed == 1 and slack == 0):
        return False
    ends = _chains(trace)
    gain = min(slack, limits[-1] - ends[-1])
    if hot and gain == 0:
        gain = int(any(ends[k] < limits[k] for k in range(len(ends) - 1)))
    return gain >= needed


def _chains(trace: Trace) -> list[int]:
    """Return the length up to each exit on unlimited resources.

    Only chains of values count, and a store through a pointer about which nothing is known:
    loads through other pointers are taken to wait for it.
    """
    dialect, registers = trace.cfg.context.dialect, trace.cfg.registers
    timing, predicates = trace.cfg.timing, dialect.has_predication
    board = Scoreboard(timing)
    ends: list[int] = []
    issues: list[Use] = []
    last = len(trace.steps) - 1
    floor = effects = stored = 0
    pointer = None
    for s, step in enumerate(trace.steps):
        if not step and s < last:
            continue
        first = len(issues)
        for op in step:
            stores = op.access is not None and op.access.stores
            cycle = op.delay + (floor if op.branch or (stores and not predicates) else 0)
            if pointer and _pointer(op, dialect.stack_registers) not in (None, pointer):
                cycle = max(cycle, stored)
            for name, producer, at, latency in board.reads(op):
                if op.access and producer.values and name in producer.reads:
                    continue  # an access can pass the step of its base
                bypassed = timing.has_bypasses and timing.forwards(producer, op, name)
                cycle = max(cycle, at + (0 if bypassed else latency))
            issues.append(Use(op, cycle))
        for k in range(first, len(issues)):
            op, cycle = issues[k].op, issues[k].cycle
            board.issue(op, op.writes, cycle)
            if op.branch:
                effects = max(effects, cycle)
            elif op.access and op.access.stores:
                effects = max(effects, cycle)
                if base := _pointer(op, dialect.stack_registers):
                    pointer, stored = base, max(stored, cycle + bool(min(timing.store_lags(op))))
        if s == trace.exits[len(ends)].step:
            live = trace.exits[len(ends)].live if s < last else -1
            for issue in issues:
                if issue.cycle > effects and registers.writes(issue.op) & live:
                    effects = issue.cycle
            floor = effects + 1
            ends.append(floor)
    return ends


def _pointer(op: Op, stack: tuple[str, ...]) -> tuple[tuple[str, int], ...] | None:
    """The registers of an address, unless more is known about where it lies."""
    address = op.access.address if op.access and op.alias_info is NO_ALIAS_INFO else None
    if address is None or (address.registers and address.registers[0][0] in stack):
        return None
    return address.registers
