"""Plot cycles against a machine's size or cost, with the Pareto front."""

from __future__ import annotations

import io
import re
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

if TYPE_CHECKING:
    from vliwsched.report.sweep import Point, Sweep

_LABELS = 1.5
"""The most for each inch of width."""
_FRONT, _OTHERS, _INK, _RULE = "#c2410c", "#64748b", "#1b2028", "#e5e7eb"
_THEMED = {_FRONT: "front", _OTHERS: "quiet", _INK: "ink", _RULE: "rule"}
"""The page's variable for each colour."""
_SETTINGS: Any = {
    "text.parse_math": False,  # a file's name is text, also with a dollar sign in it
    "svg.hashsalt": "vliwsched",  # the same bytes on every run
    "axes.spines.top": False,
    "axes.spines.right": False,
    **dict.fromkeys(("text.color", "axes.edgecolor", "axes.labelcolor"), _INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), _INK),
}


def plot(sweep: Sweep, kind: str) -> bytes:
    """Return the picture as "svg" or "png"."""
    return _picture(sweep, kind, (8, 4.8), sweep.title)


def inline_plot(sweep: Sweep, narrow: bool) -> str:
    """Return an SVG element without a title or a background, in the colours of its page."""
    svg = _picture(sweep, "svg", (3.8, 4) if narrow else (8, 4.2), "").decode()
    name = "narrow" if narrow else "wide"
    svg = re.sub(r"(?s)<!--.*?-->|<metadata>.*?</metadata>", "", svg[svg.index("<svg") :])
    svg = re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", svg)
    for colour, variable in _THEMED.items():
        svg = svg.replace(colour, f"var(--{variable})")
    label = "Cycles against the machine's price; the table has the same figures"
    return svg.replace("<svg", f'<svg class="{name}" role="img" aria-label="{label}"', 1)


def _picture(sweep: Sweep, kind: str, inches: tuple[float, float], title: str) -> bytes:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=inches, layout="constrained")
        axes = figure.add_subplot()
        _draw(axes, sweep, inches[0])
        axes.set_title(title.encode(errors="replace").decode(), loc="left")
        figure.legend(loc="outside lower center", frameon=False, ncols=1 + (inches[0] > 6))
        picture = io.BytesIO()
        metadata = {"Date": None}
        figure.savefig(picture, format=kind, dpi=150, metadata=metadata, transparent=not title)
    return picture.getvalue()


def _draw(axes: Axes, sweep: Sweep, inches: float) -> None:
    front = sweep.front
    others = [point for point in sweep.points if point.cycles and not point.pareto]
    keys = [k for k in front[0].settings if len({p.settings[k] for p in sweep.points}) > 1]
    described = textwrap.fill(
        "Pareto front" + f" ({', '.join(keys)})" * bool(keys), int(9 * inches)
    )
    if others:
        axes.plot(*_coordinates(others), "o", color=_OTHERS, fillstyle="none", label="dominated")
    axes.plot(*_coordinates(front), "o-", color=_FRONT, drawstyle="steps-post", label=described)
    places = {point.price: point for point in reversed(front)}  # of equal machines, the first
    for point in list(places.values())[:: -(-len(places) // int(_LABELS * inches))]:
        axes.annotate(
            ", ".join(str(point.settings[key]) for key in keys),
            (point.price, point.cycles or 0),
            xytext=(-4, -6),
            textcoords="offset points",
            ha="right",
            va="top",
            rotation=30,
            rotation_mode="anchor",
            color=_FRONT,
            fontsize=9,
        )
    is_priced = front[0].cost is not None
    axes.set_xlabel("cost" if is_priced else "machine size (issue slots + units)")
    axes.set_ylabel("cycles" + ", geometric mean" * (len(front[0].programs) > 1))
    axes.margins(x=1 / inches)
    axes.set_ylim(0, axes.dataLim.ymax * 1.08)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=not is_priced, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.grid(axis="y", color=_RULE)


def _coordinates(points: list[Point]) -> tuple[list[float], list[int]]:
    return [point.price for point in points], [point.cycles or 0 for point in points]
