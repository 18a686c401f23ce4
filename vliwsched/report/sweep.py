"""The results of `explore`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from vliwsched.report.results import FORMAT


@dataclass(frozen=True)
class Figures:
    """One program on one machine, with the fields of a `Point`."""

    cycles: int | None = None
    operations: int | None = None
    bundles: int | None = None
    blocks: int | None = None
    optimal_blocks: int | None = None
    result: str | None = None
    error: str | None = None


@dataclass(frozen=True)
class Point:
    """The workload on one machine. If it could not be scheduled or run there, `error` says why."""

    settings: Mapping[str, int]
    size: int
    """The machine's issue slots plus its units."""
    cycles: int | None = None
    operations: int | None = None
    """Executed, as `cycles` are: geometric means. The next three are sums over the code."""
    bundles: int | None = None
    blocks: int | None = None
    optimal_blocks: int | None = None
    result: str | None = None
    pareto: bool = False
    """No other machine is as cheap and as fast, and cheaper or faster."""
    error: str | None = None
    cost: float | None = None
    """At the user's prices, if there are any."""
    programs: Mapping[str, Figures] = field(default_factory=dict)

    @property
    def price(self) -> float:
        """Its cost, or else its size."""
        return self.size if self.cost is None else self.cost


@dataclass(frozen=True)
class Sweep:
    """A workload on every combination of some settings of a machine."""

    program: str
    target: str
    level: int
    points: tuple[Point, ...]
    warnings: tuple[str, ...] = ()

    @property
    def front(self) -> list[Point]:
        """The Pareto front, from the cheapest machine to the fastest."""
        return sorted((point for point in self.points if point.pareto), key=lambda p: p.price)

    @property
    def title(self) -> str:
        """What was swept, in a line."""
        count = len(self.points[0].programs)
        what = f"{count} programs" if count > 1 else os.path.basename(self.program)
        return f"{what} on variants of {self.target} at -O{self.level}"

    @property
    def report(self) -> dict[str, Any]:
        """The JSON report."""
        about = {"program": self.program, "target": self.target, "level": self.level}
        return {"format": FORMAT, **about, "points": [asdict(point) for point in self.points]}
