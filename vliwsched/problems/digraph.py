"""Solve a problem given as a networkx graph."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Hashable, Mapping
from typing import TYPE_CHECKING, Any

from vliwsched.problems.answer import answer, check_options
from vliwsched.problems.statement import CYCLE, Statement, StatementError, check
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
    """Schedule a dependence graph, or the body of a loop, on typed units.

    Args:
        graph: Each node has a ``unit`` that it takes for one cycle, or else ``choices``: a list of
            reservation tables such as ``{"MUL": [0, 2], "BUS": [5]}``, of which it gets one. It may
            have a ``release`` date and a ``deadline`` on its completion. An edge may have a
            ``delay`` (default 0, at least -1) and, in a loop, a ``distance`` in iterations:
            ``start(to) + interval * distance >= start(from) + 1 + delay``. Other attributes are
            ignored and kept.
        units: The number of units of each type.
        issue_width: The most operations in one cycle.
        objective: ``makespan``, ``lateness`` (deadlines are then due dates), ``feasibility``, or
            ``interval`` for a loop's least initiation interval.
        algorithm: ``auto``, ``list``, ``lppa`` or ``exact``.
        effort: ``quick``, ``normal`` or ``full``: the budget of ``auto``.

    Returns:
        A copy of `graph`. ``.graph`` has ``feasible``, ``value``, ``bound``, ``optimal``,
        ``proof``, ``monotone_interval_order`` and ``bundles``: the nodes that start in each cycle
        that has any, by rising cycle; for a loop, in each cycle of the kernel. If there is a
        schedule, each node has its ``start``, and one with ``choices`` the index of its ``choice``.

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
    >>> graph.add_edge("b", "a", distance=2)
    >>> loop = solve(graph, {"ALU": 2, "MUL": 1}, objective="interval")
    >>> loop.graph["value"], loop.graph["bundles"]
    (2, {0: ['b', 'a']})
    """
    import networkx

    if not isinstance(graph, networkx.DiGraph):
        raise TypeError(f"expected a networkx DiGraph, not {type(graph).__name__}")
    check_options(algorithm, effort)
    edge_keys = ("delay", "distance") if objective == "interval" else ("delay",)
    data: dict[str, Any] = {
        "units": _pick(units, *units) if isinstance(units, Mapping) else units,
        "issue_width": _plain(issue_width),
        "objective": objective,
        "ops": [_operation(node, attributes) for node, attributes in graph.nodes(data=True)],
        "deps": [
            {"from": i, "to": j, **_pick(attributes, *edge_keys)}
            for i, j, attributes in graph.edges(data=True)
        ],
    }
    try:
        statement = check(data, any_ids=True)
    except StatementError as error:
        cause = _subject(data, error) + error.cause
        carried = any("distance" in attributes for *_, attributes in graph.edges(data=True))
        if error.cause.startswith(CYCLE) and objective != "interval" and carried:
            cause += "; distances count only with the objective 'interval'"
        raise InputError(cause, "<graph>") from None
    fields = answer(statement, algorithm, effort)
    result = graph.copy()
    del fields["name"]
    start, choice = fields.pop("start"), fields.pop("choice", None)
    result.graph.update(fields, bundles=None)
    for node, attributes in result.nodes(data=True):
        chooses = statement.index[node] in statement.problem.choices
        for key, values in [("start", start), ("choice", choice)][: 1 + chooses]:
            attributes.pop(key, None)
            if values is not None:
                attributes[key] = values[node]
    if start is not None:
        interval = fields["value"] if objective == "interval" else None
        result.graph["bundles"] = _bundles(statement, start, interval)
    return result


def _bundles(
    statement: Statement, start: dict[Hashable, int], interval: int | None
) -> dict[int, list[Hashable]]:
    """Within a bundle, older iterations come first, and each in a topological order."""
    bundles: dict[int, list[Hashable]] = {}
    for node in sorted(start, key=lambda node: (-start[node], statement.index[node])):
        bundles.setdefault(start[node] % interval if interval else start[node], []).append(node)
    return dict(sorted(bundles.items()))


def _operation(node: Hashable, attributes: Mapping[str, Any]) -> dict[str, Any]:
    op = {"id": node, **_pick(attributes, "unit", "release", "deadline")}
    if op["unit"] is None:
        op["choices"] = _nested(attributes.get("choices"), depth=3)
    return op


def _nested(value: Any, depth: int) -> Any:
    """Turn mappings into dicts, and other collections, such as tuples and ranges, into lists."""
    if depth and isinstance(value, Mapping):
        return {key: _nested(inner, depth - 1) for key, inner in value.items()}
    if depth and isinstance(value, Collection) and not isinstance(value, str | bytes):
        return [_nested(inner, depth - 1) for inner in value]
    return _plain(value)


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
