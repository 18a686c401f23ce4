"""The command line's jobs, for Python. Bad input raises `InputError`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from vliwsched.asm.reading import Reading
from vliwsched.jobs import sources
from vliwsched.jobs.check import check_inputs
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.schedule import Options, schedule_source
from vliwsched.jobs.sources import (
    Input,
    Target,
    from_text,
    open_source,
)
from vliwsched.machine.model import Machine
from vliwsched.program.model import Block
from vliwsched.support.collector import rare_collections
from vliwsched.support.invocation import Arguments, Folders, StandardInput, invocation
from vliwsched.support.options import DEFAULT_LEVEL

Source: TypeAlias = "sources.Source | Scheduled"
Defines: TypeAlias = "str | Iterable[str] | Mapping[str, str | int | None]"
"""Each ``NAME`` or ``NAME=VALUE``, or the values by name."""
Names: TypeAlias = "str | Iterable[str]"


@dataclass(frozen=True)
class Scheduled:
    """The result of `schedule`."""

    text: str
    """The bundled assembly."""
    report: dict[str, Any]
    """What ``--report FILE.json`` holds; the fields that take more work only with ``explain``."""
    warnings: list[str]
    seconds: dict[str, float] = field(default_factory=dict, compare=False)
    """With ``time_passes``, the time that each pass took."""
    functions: dict[str, list[dict[str, Any]]] = field(default_factory=dict, repr=False)
    """By name, each function's blocks: their ``labels``, and their ``bundles`` of operations."""
    _name: str = field(default="<scheduled>", compare=False, repr=False)
    _machine: Machine | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Execution:
    """The result of `run`."""

    result: int
    """The entry's return value, unsigned."""
    cycles: int
    operations: int
    output: str
    """What the program printed."""
    stalls: int = 0
    """The further cycles for which cross paths stopped the whole machine."""
    stderr: str = ""
    functions: dict[str, int] = field(default_factory=dict, compare=False)
    """The cycles of each function that ran, without those of its callees; the most first."""
    library_calls: dict[str, int] = field(default_factory=dict, compare=False)
    """How often each function of the library, which costs no cycles, was called."""
    warnings: list[str] = field(default_factory=list, compare=False)


def schedule(
    source: Source,
    target: Target = None,
    *,
    level: int = DEFAULT_LEVEL,
    algorithm: str = "auto",
    effort: str = "normal",
    memory: str = "disjoint",
    jobs: int = 1,
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    keep_macros: bool = False,
    reserve: Names = (),
    noalias: Names = (),
    strict: bool = False,
    dump: str | os.PathLike[str] | None = None,
    time_passes: bool = False,
    llvm_opt: bool = True,
    only: Names = (),
    annotate: bool = False,
    explain: bool = False,
) -> Scheduled:
    """Schedule and check a file of assembly or LLVM IR, or an llvmlite module."""
    options = Options(level, algorithm, effort, memory, jobs)
    reading = _reading(llvm_opt, include_dirs, defines, undefines, reserve, noalias, keep_macros)
    target = _target(target, [source])
    return _schedule(
        _open(source), target, options, reading, strict, dump, time_passes, only, annotate, explain
    )


def schedule_text(
    text: str,
    target: Target = None,
    *,
    name: str = "<input>",
    level: int = DEFAULT_LEVEL,
    algorithm: str = "auto",
    effort: str = "normal",
    memory: str = "disjoint",
    jobs: int = 1,
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    keep_macros: bool = False,
    reserve: Names = (),
    noalias: Names = (),
    strict: bool = False,
    dump: str | os.PathLike[str] | None = None,
    time_passes: bool = False,
    llvm_opt: bool = True,
    only: Names = (),
    annotate: bool = False,
    explain: bool = False,
) -> Scheduled:
    """As `schedule`, for assembly or IR in a string. Messages call it ``name``."""
    options = Options(level, algorithm, effort, memory, jobs)
    reading = _reading(llvm_opt, include_dirs, defines, undefines, reserve, noalias, keep_macros)
    return _schedule(
        from_text(text, os.fspath(name)),
        target,
        options,
        reading,
        strict,
        dump,
        time_passes,
        only,
        annotate,
        explain,
    )


def run(
    programs: Source | Sequence[Source],
    target: Target = None,
    *,
    entry: str | None = None,
    level: int | None = None,
    max_cycles: int | None = None,
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    args: Arguments = (),
    stdin: StandardInput = None,
    dirs: Folders = (),
    llvm_opt: bool = True,
) -> Execution:
    """Link assembly or LLVM IR and simulate it from ``entry``: by default `run`, else `main`.

    Bundled assembly runs as it is unless ``level`` asks for it to be scheduled first. Without a
    ``target``, a `Scheduled` runs on the machine that it was made for.
    """
    if isinstance(programs, str) or not isinstance(programs, Sequence):
        programs = [programs]
    inputs = [_open(source) for source in programs]
    if not inputs:
        raise ValueError("there is no program to run")
    target = _target(target, programs)
    how = invocation(entry, max_cycles, args, stdin, dirs)
    done, warnings = run_inputs(
        inputs, target, level, how, _reading(llvm_opt, include_dirs, defines, undefines)
    )
    return Execution(
        done.result,
        done.cycles,
        done.operations,
        done.output,
        done.stalls,
        done.stderr,
        done.functions,
        done.library_calls,
        warnings + done.warnings,
    )


def verify(
    original: Source,
    scheduled: Source,
    target: Target = None,
    *,
    memory: str = "disjoint",
    include_dirs: Folders = (),
    defines: Defines = (),
    undefines: Names = (),
    reserve: Names = (),
    noalias: Names = (),
    llvm_opt: bool = True,
) -> list[str]:
    """Return a message for each rule that ``scheduled`` breaks; none if it is proven right."""
    reading = _reading(llvm_opt, include_dirs, defines, undefines, reserve, noalias)
    target = _target(target, [scheduled, original])
    return check_inputs(_open(original), _open(scheduled), target, memory, reading)[0]


def _open(source: Source) -> Input:
    if isinstance(source, Scheduled):
        return Input(source._name, source.text, is_ir=False)
    return open_source(source)


def _target(target: Target, given: Sequence[Source]) -> Target:
    machines = (source._machine for source in given if isinstance(source, Scheduled))
    return next(machines, None) if target is None else target


def _reading(
    llvm_opt: bool,
    folders: Folders,
    defines: Defines,
    undefines: Names,
    reserve: Names = (),
    noalias: Names = (),
    keep_macros: bool = False,
) -> Reading:
    if isinstance(folders, str | os.PathLike):
        folders = [folders]
    if isinstance(defines, Mapping):
        defines = [name if value is None else f"{name}={value}" for name, value in defines.items()]
    return Reading(
        tuple(os.fspath(folder) for folder in folders),
        (defines,) if isinstance(defines, str) else tuple(defines),
        undefines=(undefines,) if isinstance(undefines, str) else tuple(undefines),
        reserve=reserve if isinstance(reserve, str) else ",".join(reserve),
        noalias=(noalias,) if isinstance(noalias, str) else tuple(noalias),
        keep_macros=bool(keep_macros),
        llvm_opt=bool(llvm_opt),
    )


@rare_collections()
def _schedule(
    source: Input,
    target: Target,
    options: Options,
    reading: Reading,
    strict: bool,
    dump: str | os.PathLike[str] | None,
    time_passes: bool,
    only: Names,
    annotate: bool,
    explain: bool,
) -> Scheduled:
    results = schedule_source(
        source,
        target,
        options,
        reading,
        strict=strict,
        dump=dump,
        only=[only] if isinstance(only, str) else list(only),
        annotate=bool(annotate),
        explain=bool(explain),
    )
    functions: dict[str, list[dict[str, Any]]] = {}
    for function in results.program.functions:
        functions.setdefault(function.name, []).extend(map(_block_data, function.blocks))
    stem, suffix = os.path.splitext(source.name)  # the folder and the suffix affect the reading
    scheduled = Scheduled(
        results.text(),
        results.report(),
        results.warnings,
        results.seconds if time_passes else {},
        functions,
        f"{stem} (scheduled){'.s' if source.is_ir else suffix}",
        results.context.dialect.machine,
    )
    results.context.dialect.end_job()
    return scheduled


def _block_data(block: Block) -> dict[str, Any]:
    bundles = [[str(op) for op in bundle] for bundle in block.bundles]
    return {"labels": list(block.labels), "bundles": bundles}
