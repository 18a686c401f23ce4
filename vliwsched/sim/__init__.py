"""A cycle-accurate simulator that refuses code which breaks the machine's rules."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Program
from vliwsched.sim.engine import Engine
from vliwsched.sim.image import Code, Image
from vliwsched.sim.library.files import File
from vliwsched.support.errors import InputError
from vliwsched.support.invocation import Invocation

MAX_CYCLES = 200_000_000
_MOST_DENIALS = 5
"""So many are reported; they are likely to have one cause."""
_PLAIN = Invocation()


class Run(NamedTuple):
    """What a program did."""

    result: int
    """Its return value, unsigned."""
    cycles: int
    """Bundles, empty ones too, and stalls. Taken branches, caches and the library cost nothing."""
    operations: int
    output: str
    counts: Mapping[tuple[int, str, int], int]
    """How often each block ran, by (program's index, function's name, block's index); blocks that
    never ran are left out."""
    stalls: int
    """The time for which cross paths stopped the whole machine. It is not among `cycles`."""
    stderr: str
    functions: dict[str, int]
    """The cycles of each function that ran, without those of its callees; the most first."""
    library_calls: dict[str, int]
    """How often each function of the library was called; the most first."""
    warnings: list[str]


class Stopped(InputError):
    """A run that failed, with what it had printed and been warned of."""

    output = stderr = ""
    warnings: Sequence[str] = ()


def why_not_runnable(dialect: Dialect) -> str | None:
    """Say what the simulator needs and the machine lacks."""
    info = dialect.info
    cause = dialect.why_no_convention() if info else "its instructions have no semantics"
    if info and info.convention and not cause:
        calls = info.convention
        words = (*calls.arguments, *calls.results, calls.link, calls.stack)
        if odd := [name for name in words if info.parts(name)[0][1] < 32]:
            cause = f"its convention uses {odd[0]}, which has fewer than 32 bits"
    return cause


def require_runnable(dialect: Dialect, path: str) -> None:
    """Raise `InputError` unless the simulator can run the machine."""
    if cause := why_not_runnable(dialect):
        raise InputError(f"the simulator cannot run {dialect.machine.name}: {cause}", path)


def simulate(
    programs: Sequence[Program],
    dialect: Dialect,
    *,
    entry: str | None = None,
    max_cycles: int | None = None,
    how: Invocation = _PLAIN,
) -> Run:
    """Link programs and run them from ``entry``: by default `run`, else `main`.

    Raises `InputError`, naming the operation, if the program faults or does not end, or if a
    path that it takes exceeds the machine's resources or reads a result early.
    """
    image = Image(programs, dialect, how)
    engine, files = Engine(image, dialect), image.process.files
    start = image.entry(entry or how.entry)
    try:
        result = engine.run(start, _argv(start, how), max_cycles or how.max_cycles or MAX_CYCLES)
    except InputError as error:
        stopped = Stopped(*error.args)
        stopped.output, stopped.stderr = _text(files.output), _text(files.errors)
        stopped.warnings = _denials(image)
        raise stopped from None
    files.commit()
    visits, counts, cycles = engine.visits(), Counter[Code](), Counter[Code]()
    for node, times in visits.items():
        assert node.code is not None
        counts[node.code] += times
        cycles[node.code] += times * node.cycles
    cycles.update({image.code[address]: n for address, n in engine.waits.items()})
    return Run(
        result,
        engine.cycles(),
        sum(times * len(code.block.ops) for code, times in counts.items()),
        _text(files.output),
        dict(sorted((code.key, times) for code, times in counts.items())),
        sum(times * node.stalls for node, times in visits.items()),
        _text(files.errors),
        _ranked((code.function.name, n) for code, n in cycles.items()),
        _ranked(engine.library_calls().items()),
        _denials(image),
    )


def _argv(entry: Code, how: Invocation) -> list[bytes]:
    """Unless arguments are given, only a `main` from IR gets any: assembly may count on zeros."""
    if not (how.args or (entry.unit.abi.triple and "main" in entry.block.labels)):
        return []
    name = os.path.basename(entry.unit.program.path).partition(".")[0]
    return list(map(os.fsencode, (name, *how.args)))


def _text(file: File) -> str:
    return file.data.decode("utf-8", "surrogateescape")


def _ranked(amounts: Iterable[tuple[str, int]]) -> dict[str, int]:
    totals: Counter[str] = Counter()
    for name, amount in amounts:
        totals[name] += amount
    return dict(sorted(totals.items(), key=lambda each: (-each[1], each[0])))


def _denials(image: Image) -> list[str]:
    return [
        f"warning: the program was denied {name!r}, which is in no folder named with --dir"
        for name in islice(image.process.files.denied, _MOST_DENIALS)
    ]
