"""Sweep a machine's settings: schedule and run a workload on every combination."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from statistics import geometric_mean
from typing import NamedTuple

from vliwsched.asm.reading import Reading
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs.run import build, execute
from vliwsched.jobs.schedule import Options
from vliwsched.jobs.sources import choose_dialect, self_contained
from vliwsched.jobs.variants import Variant, machine_cost, prices, variants
from vliwsched.jobs.workload import Job, Source, read_workload
from vliwsched.machine.model import Machine
from vliwsched.report.sweep import Figures, Point, Sweep
from vliwsched.sim import require_runnable
from vliwsched.sim.library.clock import CLOCKS
from vliwsched.support.errors import InputError
from vliwsched.support.invocation import Arguments, Folders, StandardInput, invocation
from vliwsched.support.options import DEFAULT_LEVEL


class _Measured(NamedTuple):
    figures: Figures
    output: str = ""
    warnings: tuple[str, ...] = ()
    error: InputError | None = None
    reads_clock: bool = False


def explore(
    program: Source,
    target: str | os.PathLike[str] | None,
    vary: Mapping[str, Iterable[int]],
    *,
    level: int = DEFAULT_LEVEL,
    entry: str | None = None,
    max_cycles: int | None = None,
    executor: Executor | None = None,
    args: Arguments = (),
    stdin: StandardInput = None,
    dirs: Folders = (),
    cost: Mapping[str, float] | None = None,
    llvm_opt: bool = True,
) -> Sweep:
    """Schedule and run ``program`` on ``target`` with each combination of the values in ``vary``.

    ``program`` is a file, a list of files to link, a workload's `.toml` file, or a dict of
    programs by name. A key of ``vary`` is a dotted key of the machine file, a unit (for its count)
    or a class (for its latency); ``cost`` prices each unit. Each program on each machine is one
    task for ``executor``. A machine on which a program fails gets a point with an error; if that
    is so for all, or if two runs disagree, this raises `InputError`.
    """
    how = invocation(entry, max_cycles, args, stdin, dirs)._replace(writes_files=False)
    name, jobs = read_workload(program, how)
    dialect = choose_dialect(jobs[0].files[0], target)
    require_runnable(dialect, name)
    jobs = [
        job._replace(files=tuple(self_contained(f, dialect) for f in job.files)) for job in jobs
    ]
    base = dialect.machine
    machines, priced = variants(target or base.name, base, vary), prices(cost or {}, base)
    task = partial(_measure, Options(level).level, Reading(preprocess=False, llvm_opt=llvm_opt))
    pairs = [(job, each.machine) for each in machines for job in jobs]
    done = list(executor.map(task, pairs) if executor else map(task, pairs))
    rows = [done[at : at + len(jobs)] for at in range(0, len(done), len(jobs))]
    errors = [next((each.error for each in row if each.error), None) for row in rows]
    if errors[0] and all(errors):
        raise errors[0]
    warnings = [warning for each in done for warning in each.warnings]
    for n, job in enumerate(jobs):
        warnings += _compare(job, machines, done[n :: len(jobs)])
    points = [_point(*pair, jobs, priced) for pair in zip(machines, rows, strict=True)]
    return Sweep(name, base.name, level, tuple(mark_front(points)), tuple(dict.fromkeys(warnings)))


def mark_front(points: list[Point]) -> list[Point]:
    """Return the points with `Point.pareto` set."""
    front: dict[float, int] = {}
    fastest = math.inf
    for price, cycles in sorted((p.price, p.cycles) for p in points if p.cycles is not None):
        if cycles < fastest:
            front[price] = fastest = cycles
    return [
        replace(p, pareto=p.cycles is not None and front.get(p.price) == p.cycles) for p in points
    ]


def _measure(level: int, reading: Reading, pair: tuple[Job, Machine]) -> _Measured:
    job, machine = pair
    try:
        built = build(job.files, dialect_for(machine), level, reading)
        run = execute(built, job.how)
    except InputError as error:
        if len(job.files) > 1 and re.match("'(run|main)' is already defined", error.cause):
            cause = f"{error.cause}; for separate programs, use --each or a workload file"
            error = InputError(cause, error.path, error.line, error.column)
        return _Measured(Figures(error=str(error)), error=error)
    totals = [results.report()["totals"] for results in built.results]
    code = (sum(each[key] for each in totals) for key in ("after", "blocks", "optimal_blocks"))
    bundles, blocks, optimal = code
    figures = Figures(run.cycles, run.operations, bundles, blocks, optimal, f"{run.result:08x}")
    warnings = (*built.warnings, *run.warnings)
    return _Measured(figures, run.output, warnings, None, not CLOCKS.isdisjoint(run.library_calls))


def _point(
    variant: Variant, row: Sequence[_Measured], jobs: Sequence[Job], priced: Mapping[str, float]
) -> Point:
    """Executed counts are geometric means, so that a long program weighs no more than a short."""
    programs = {job.name: each.figures for job, each in zip(jobs, row, strict=True)}
    cost = machine_cost(variant.machine, priced) if priced else None
    size = round(machine_cost(variant.machine, {}))
    point = Point(variant.settings, size, cost=cost, programs=programs)
    if error := next((each.figures.error for each in row if each.error), None):
        return replace(point, error=error)

    def column(name: str) -> list[int]:
        return [getattr(figures, name) for figures in programs.values()]

    def mean(name: str) -> int:
        return round(geometric_mean([max(1, each) for each in column(name)]))

    return replace(
        point,
        cycles=mean("cycles"),
        operations=mean("operations"),
        bundles=sum(column("bundles")),
        blocks=sum(column("blocks")),
        optimal_blocks=sum(column("optimal_blocks")),
        result=row[0].figures.result if len(row) == 1 else None,
    )


def _compare(job: Job, machines: Sequence[Variant], column: Sequence[_Measured]) -> list[str]:
    """Raise `InputError` if two runs differ; only warn if the program can tell the time."""
    (first, one), *rest = [
        (m, each) for m, each in zip(machines, column, strict=True) if not each.error
    ]
    for machine, other in rest:
        if (other.figures.result, other.output) != (one.figures.result, one.output):
            cause = f"the result or the output with {machine} differs from that with {first}"
            if one.reads_clock:
                return [f"{job.files[0].name}: warning: {cause}, but the program reads the clock"]
            raise InputError(f"{cause}; does the program read an unset value?", job.files[0].name)
    return []
