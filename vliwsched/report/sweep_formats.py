"""A sweep as a table, CSV, JSON and an HTML page."""

from __future__ import annotations

import csv
import html
import io
import json
import os
from importlib.util import find_spec

from vliwsched.report.sweep import Sweep
from vliwsched.report.terminal import table
from vliwsched.support.errors import InputError
from vliwsched.support.files import encode

EXTENSIONS = (".csv", ".json", ".svg", ".png", ".html")
_FIGURES = ("size", "cycles", "operations", "bundles", "blocks", "optimal_blocks")
_STYLE = """
body { font: 15px system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2em .8em; text-align: right; border-bottom: 1px solid #ddd }
th:last-child, td:last-child { text-align: left }
.front { font-weight: 600; background: #fdf0e6 }
"""


def sweep_table(sweep: Sweep) -> str:
    """Return the table for a terminal."""
    rows = _rows(sweep)
    total = f"{sweep.title}: {len(sweep.front)} of {len(sweep.points)} on the Pareto front"
    return "\n".join([*table(rows, range(len(rows[0]) - 1)), total]) + "\n"


def check_report_name(path: str) -> str:
    """Return the extension of a report that we can write; else raise `InputError`."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in EXTENSIONS:
        raise InputError(f"a report's name must end in one of {', '.join(EXTENSIONS)}", path)
    if extension not in (".csv", ".json") and find_spec("matplotlib") is None:
        raise InputError("a plot needs matplotlib: pip install matplotlib", path)
    return extension


def sweep_file(sweep: Sweep, path: str) -> bytes:
    """Return the content of the report whose format the extension of ``path`` names."""
    extension = check_report_name(path)
    if extension == ".json":
        return encode(json.dumps(sweep.report, indent=1) + "\n")
    if extension == ".csv":
        return encode(_csv(sweep))
    from vliwsched.report.sweep_plot import plot

    if extension == ".html":
        return encode(_page(sweep, plot(sweep, "svg").decode()))
    return plot(sweep, extension[1:])


def _rows(sweep: Sweep) -> list[list[str]]:
    rows = [[*sweep.points[0].settings, "size", "cycles", "ops/cycle", "bundles", "proven", ""]]
    for point in sweep.points:
        figures = ["-"] * 4
        if point.cycles and point.operations is not None:
            figures = [str(point.cycles), f"{point.operations / point.cycles:.2f}"]
            figures += [str(point.bundles), f"{point.optimal_blocks}/{point.blocks}"]
        remark = point.error or "Pareto" * point.pareto
        rows.append([*map(str, point.settings.values()), str(point.size), *figures, remark])
    return rows


def _csv(sweep: Sweep) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*sweep.points[0].settings, *_FIGURES, "result", "pareto", "error"])
    for point in sweep.points:
        figures = [getattr(point, name) for name in _FIGURES]
        last = point.result, str(point.pareto).lower(), point.error
        writer.writerow([*point.settings.values(), *figures, *last])
    return text.getvalue()


def _page(sweep: Sweep, svg: str) -> str:
    def cells(tag: str, row: list[str]) -> str:
        return "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)

    head, *body = _rows(sweep)
    rows = [f"<tr>{cells('th', head)}</tr>"]
    for point, row in zip(sweep.points, body, strict=True):
        start = '<tr class="front">' if point.pareto else "<tr>"
        rows.append(f"{start}{cells('td', row)}</tr>")
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{html.escape(sweep.title)}</title>\n<style>{_STYLE}</style>",
        svg[svg.index("<svg") :],
        *("<table>", *rows, "</table>\n</html>\n"),
    ]
    return "\n".join(lines)
