"""A cycle-accurate VEX simulator that refuses code which breaks the machine's rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Program
from vliwsched.sim.engine import RESULT, Engine
from vliwsched.sim.image import Image
from vliwsched.support.errors import InputError

MAX_CYCLES = 200_000_000


class Run(NamedTuple):
    """What a program did."""

    result: int
    """Its return value, unsigned."""
    cycles: int
    """One for each bundle, empty ones too. Taken branches, caches and the library cost nothing."""
    operations: int
    output: str
    counts: Mapping[tuple[int, str, int], int]
    """How often each block ran, by (program's index, function's name, block's index); blocks that
    never ran are left out."""


def require_runnable(dialect: Dialect, path: str) -> None:
    """Raise `InputError` unless the simulator knows the machine's instructions."""
    if dialect.machine.dialect != "vex":
        raise InputError(f"the simulator runs VEX code, and {dialect.machine.name} is no VEX", path)


def simulate(
    programs: Sequence[Program],
    dialect: Dialect,
    *,
    entry: str | None = None,
    max_cycles: int = MAX_CYCLES,
) -> Run:
    """Link VEX programs and run them from ``entry``: by default `run`, else `main`.

    Raises `InputError`, naming the operation, if the program faults or does not end, or if a
    path that it takes exceeds the machine's resources or reads a result early.
    """
    image = Image(programs)
    engine = Engine(image, dialect)
    cycles = engine.run(image.entry(entry), max_cycles)
    counts = engine.counts()
    return Run(
        engine.registers[RESULT],
        cycles,
        sum(times * len(code.block.ops) for code, times in counts.items()),
        engine.library.output.decode("utf-8", "surrogateescape"),
        dict(sorted((code.key, times) for code, times in counts.items())),
    )
