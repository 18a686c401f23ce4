"""A cycle-accurate simulator that refuses code which breaks the machine's rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Program
from vliwsched.sim.engine import Engine
from vliwsched.sim.image import Image
from vliwsched.support.errors import InputError

MAX_CYCLES = 200_000_000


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
    stalls: int = 0
    """The time for which cross paths stopped the whole machine. It is not among `cycles`."""


def why_not_runnable(dialect: Dialect) -> str | None:
    """Say what the simulator needs and the machine lacks."""
    info = dialect.info
    cause = dialect.why_no_convention() if info else "its instructions have no semantics"
    if info and info.convention and not cause:
        calls = info.convention
        words = (*calls.arguments, *calls.results, calls.link, calls.stack)
        if odd := [name for name in words if info.parts(name)[0][1] != 32]:
            cause = f"its convention uses {odd[0]}, which does not have 32 bits"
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
    max_cycles: int = MAX_CYCLES,
) -> Run:
    """Link programs and run them from ``entry``: by default `run`, else `main`.

    Raises `InputError`, naming the operation, if the program faults or does not end, or if a
    path that it takes exceeds the machine's resources or reads a result early.
    """
    image = Image(programs, dialect)
    engine = Engine(image, dialect)
    cycles = engine.run(image.entry(entry), max_cycles)
    counts = engine.counts()
    return Run(
        engine.result,
        cycles,
        sum(times * len(code.block.ops) for code, times in counts.items()),
        engine.library.output.decode("utf-8", "surrogateescape"),
        dict(sorted((code.key, times) for code, times in counts.items())),
        engine.stalls(),
    )
