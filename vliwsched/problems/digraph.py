"""Solve a problem given as a networkx graph."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from vliwsched.problems.answer import answer, check_options
from vliwsched.problems.statement import StatementError, check
from vliwsched.support.errors import InputError

if TYPE_CHECKING:
    from networkx import DiGraph


def solve(
    graph: DiGraph[Any],
    units: Mapping[str, int],
    *,
    issue_width: int | None = None,
    objective: str = "makespan",
    algorithm: str = "auto",
    effort: str = "normal",
) -> DiGraph[Any]:
    """Schedule a dependence graph of one-cycle operations on typed units.

    Args:
        graph: Each node has a ``unit``, and may have a ``release`` date and a ``deadline`` on its
            completion. An edge may have a ``delay`` (default 0, at least -1):
            ``start(to) >= start(from) + 1 + delay``. Other attributes are ignored and kept.
        units: The number of units of each type.
        issue_width: The most operations in one cycle.
        objective: ``makespan``, ``lateness`` (deadlines are then due dates) or ``feasibility``.
        algorithm: ``auto``, ``list``, ``lppa`` or ``exact``.
        effort: ``quick``, ``normal`` or ``full``: the budget of ``auto``.

    Returns:
        A copy of `graph`. If there is a schedule, each node has its ``start``. ``.graph`` has
        ``feasible``, ``value``, ``bound``, ``optimal``, ``proof`` and ``monotone_interval_order``.

    Raises:
        InputError: For a fault in the problem, such as a cycle. It names the node or edge.
        ValueError: For an unknown algorithm or effort.
        TypeError: If `graph` is not a directed networkx graph.

    >>> import networkx as nx
    >>> graph = nx.DiGraph([("a", "b", {"delay": 1})])
    >>> nx.set_node_attributes(graph, {"a": "MUL", "b": "ALU"}, "unit")
    >>> best = solve(graph, {"ALU": 2, "MUL": 1})
    >>> dict(best.nodes(data="start")), best.graph["value"], best.graph["proof"]
    ({'a': 0, 'b': 2}, 3, 'interval-order')
    """
    import networkx

    if not isinstance(graph, networkx.DiGraph):
        raise TypeError(f"expected a networkx DiGraph, not {type(graph).__name__}")
    check_options(algorithm, effort)
    data: dict[str, Any] = {
        "units": _pick(units, *units) if isinstance(units, Mapping) else units,
        "issue_width": _plain(issue_width),
        "objective": objective,
        "ops": [
            {"id": node, **_pick(attributes, "unit", "release", "deadline")}
            for node, attributes in graph.nodes(data=True)
        ],
        "deps": [
            {"from": i, "to": j, **_pick(attributes, "delay")}
            for i, j, attributes in graph.edges(data=True)
        ],
    }
    try:
        fields = answer(check(data, any_ids=True), algorithm, effort)
    except StatementError as error:
        raise InputError(_subject(data, error) + error.cause, "<graph>") from None
    result = graph.copy()
    del fields["name"]
    start = fields.pop("start")
    result.graph.update(fields)
    for node, attributes in result.nodes(data=True):
        attributes.pop("start", None)
        if start is not None:
            attributes["start"] = start[node]
    return result


def _pick(attributes: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: _plain(attributes.get(key)) for key in keys}


def _plain(value: Any) -> Any:
    """Turn another library's number, such as NumPy's, into Python's."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return value
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def _subject(data: dict[str, Any], error: StatementError) -> str:
    match error.place:
        case ("ops", int(at), *_):
            return f"node {data['ops'][at]['id']!r}: "
        case ("deps", int(at), *_):
            return f"edge {data['deps'][at]['from']!r} -> {data['deps'][at]['to']!r}: "
    return ""
