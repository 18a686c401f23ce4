"""Plot cycles against machine size, with the Pareto front."""

from __future__ import annotations

import io
import warnings
from typing import TYPE_CHECKING, Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

if TYPE_CHECKING:
    from vliwsched.report.sweep import Point, Sweep

MAX_LABELS = 12
_FRONT, _OTHERS = "#c2410c", "#64748b"
_SETTINGS: Any = {
    "text.parse_math": False,  # a file's name is text, also with a dollar sign in it
    "svg.hashsalt": "vliwsched",  # the same bytes on every run
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def plot(sweep: Sweep, kind: str) -> bytes:
    """Return the picture as "svg" or "png"."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(8, 4.8), layout="constrained")
        _draw(figure.add_subplot(), sweep)
        figure.legend(loc="outside lower center", frameon=False, ncols=2)
        picture = io.BytesIO()
        figure.savefig(picture, format=kind, dpi=150, metadata={"Date": None})
    return picture.getvalue()


def _draw(axes: Axes, sweep: Sweep) -> None:
    front = sweep.front
    others = [point for point in sweep.points if point.cycles and not point.pareto]
    described = f"Pareto front ({', '.join(front[0].settings)})"
    if others:
        axes.plot(*_coordinates(others), "o", color=_OTHERS, fillstyle="none", label="dominated")
    axes.plot(*_coordinates(front), "o-", color=_FRONT, drawstyle="steps-post", label=described)
    places = {point.size: point for point in reversed(front)}  # of equal machines, the first
    for point in list(places.values())[:: -(-len(places) // MAX_LABELS)]:
        axes.annotate(
            ", ".join(map(str, point.settings.values())),
            (point.size, point.cycles or 0),
            xytext=(-4, -6),
            textcoords="offset points",
            ha="right",
            va="top",
            rotation=30,
            rotation_mode="anchor",
            color=_FRONT,
            fontsize=9,
        )
    axes.set_title(sweep.title.encode(errors="replace").decode(), loc="left")
    axes.set(xlabel="machine size (issue slots + units)", ylabel="cycles")
    axes.margins(x=0.12)
    axes.set_ylim(0, axes.dataLim.ymax * 1.08)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.grid(axis="y", color="#e5e7eb")


def _coordinates(points: list[Point]) -> tuple[list[int], list[int]]:
    return [point.size for point in points], [point.cycles or 0 for point in points]
