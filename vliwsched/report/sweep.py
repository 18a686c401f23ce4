"""The results of `explore`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from vliwsched.report.results import FORMAT


@dataclass(frozen=True)
class Point:
    """The program on one machine. If it could not be scheduled or run there, `error` says why."""

    settings: Mapping[str, int]
    size: int
    """The machine's issue slots plus its units."""
    cycles: int | None = None
    operations: int | None = None
    """Executed, as `cycles` are; the next three count the code."""
    bundles: int | None = None
    blocks: int | None = None
    optimal_blocks: int | None = None
    result: str | None = None
    pareto: bool = False
    """No other machine is as small and as fast, and smaller or faster."""
    error: str | None = None


@dataclass(frozen=True)
class Sweep:
    """One program on every combination of some settings of a machine."""

    program: str
    target: str
    level: int
    points: tuple[Point, ...]
    warnings: tuple[str, ...] = ()

    @property
    def front(self) -> list[Point]:
        """The Pareto front, from the smallest machine to the fastest."""
        return sorted((point for point in self.points if point.pareto), key=lambda p: p.size)

    @property
    def title(self) -> str:
        """What was swept, in a line."""
        return f"{os.path.basename(self.program)} on variants of {self.target} at -O{self.level}"

    @property
    def report(self) -> dict[str, Any]:
        """The JSON report."""
        about = {"program": self.program, "target": self.target, "level": self.level}
        return {"format": FORMAT, **about, "points": [asdict(point) for point in self.points]}
