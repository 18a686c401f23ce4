"""A sweep as a table, CSV, JSON and an HTML page."""

from __future__ import annotations

import csv
import html
import io
import json
import os
from importlib.util import find_spec
from pathlib import Path

from vliwsched.report.sweep import Point, Sweep
from vliwsched.report.terminal import table
from vliwsched.support.errors import InputError
from vliwsched.support.files import encode

EXTENSIONS = (".csv", ".json", ".svg", ".png", ".html")
_PROGRAMS = 6
"""The most that stand side by side on a terminal."""
_LETTER, _PAGE = 0.7, 62
"""In em: a generous width for a bold letter, and that of the page's body with its padding."""
_FIGURES = ("size", "cycles", "operations", "bundles", "blocks", "optimal_blocks")


def sweep_table(sweep: Sweep) -> str:
    """Return the table for a terminal."""
    rows = _rows(sweep)
    total = f"{sweep.title}: {len(sweep.front)} of {len(sweep.points)} on the Pareto front"
    lines = table(rows, range(len(rows[0]) - 1))
    if len(sweep.points[0].programs) > 1:
        lines = [*_by_program(sweep), "", *lines]
        total += "; cycles are geometric means"
    return "\n".join([*lines, total]) + "\n"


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
    if extension == ".html":
        return encode(_page(sweep))
    from vliwsched.report.sweep_plot import plot

    return plot(sweep, extension[1:])


def _rows(sweep: Sweep) -> list[list[str]]:
    price = "size" if sweep.points[0].cost is None else "cost"
    rows = [[*sweep.points[0].settings, price, "cycles", "ops/cycle", "bundles", "proven", ""]]
    for point in sweep.points:
        figures = ["-"] * 4
        if point.cycles and point.operations is not None:
            figures = [str(point.cycles), f"{point.operations / point.cycles:.2f}"]
            figures += [str(point.bundles), f"{point.optimal_blocks}/{point.blocks}"]
        remark = point.error or "Pareto" * point.pareto
        rows.append([*map(str, point.settings.values()), f"{point.price:.12g}", *figures, remark])
    return rows


def _cycles(point: Point) -> list[str]:
    return [str(each.cycles or "-") for each in point.programs.values()]


def _by_program(sweep: Sweep) -> list[str]:
    """The cycles of each program, in tables that fit a terminal."""
    first, lines = sweep.points[0], list[str]()
    for at in range(0, len(first.programs), _PROGRAMS):
        own = slice(at, at + _PROGRAMS)
        rows = [[*first.settings, *list(first.programs)[own]]]
        rows += [[*map(str, p.settings.values()), *_cycles(p)[own]] for p in sweep.points]
        lines += [""] * bool(lines) + table(rows, range(len(rows[0])))
    return lines


def _csv(sweep: Sweep) -> str:
    text, first = io.StringIO(), sweep.points[0]
    writer = csv.writer(text, lineterminator="\n")
    names = list(first.programs) if len(first.programs) > 1 else []
    added = ["cost"] * (first.cost is not None) + [f"cycles.{name}" for name in names]
    writer.writerow([*first.settings, *_FIGURES, "result", "pareto", "error", *added])
    for point in sweep.points:
        figures = [getattr(point, name) for name in _FIGURES]
        figures += point.result, str(point.pareto).lower(), point.error
        figures += [point.cost] * (point.cost is not None)
        figures += [point.programs[name].cycles for name in names]
        writer.writerow([*point.settings.values(), *figures])
    return text.getvalue()


def _page(sweep: Sweep) -> str:
    from vliwsched.report.sweep_plot import inline_plot

    head, *body = _rows(sweep)
    rows = ["<thead><tr>", *(f"<th>{html.escape(name)}</th>" for name in head), "</tr></thead>"]
    several = len(sweep.points[0].programs) > 1
    for point, (*figures, _) in zip(sweep.points, body, strict=True):
        pairs = zip(head, figures, strict=False)
        cells = "".join(f'<td data-name="{html.escape(name)}">{n}</td>' for name, n in pairs)
        rows.append('<tbody class="front">' if point.pareto else "<tbody>")
        rows.append(f'<tr>{cells}<td data-name="">{"Pareto" * point.pareto}</td></tr>')
        notes = [f"{name} {n}" for name, n in zip(point.programs, _cycles(point), strict=True)]
        if notes := notes * several + [point.error or ""] * bool(point.error):
            spans = "".join(f"<span>{html.escape(note)}</span>" for note in notes)
            rows.append(f'<tr class="note"><td colspan="{len(head)}">{spans}</td></tr>')
        rows.append("</tbody>")
    columns = zip(head[:-1], *body, strict=False)
    width = 8 + sum(1.2 + _LETTER * max(map(len, column)) for column in columns)
    style = Path(__file__).with_name("sweep_page.css").read_text("utf-8")
    style = style.replace("TABLE_WIDTH", f"{width if width < _PAGE else 9999:.0f}em")
    title = html.escape(sweep.title)
    note = f"{len(sweep.front)} of {len(sweep.points)} on the Pareto front."
    note += " Cycles are geometric means; each program's stand below them." * several
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>",
        f"<style>\n{style}</style>",
        f"<h1>{title}</h1>\n<p>{note}</p>",
        *(inline_plot(sweep, narrow) for narrow in (False, True)),
        *("<table>", *rows, "</table>\n</html>\n"),
    ]
    return "\n".join(lines)
