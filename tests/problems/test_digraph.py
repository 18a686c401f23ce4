"""The networkx API."""

import networkx as nx
import pytest

from tests.tools import need_module
from vliwsched.problems import solve
from vliwsched.support.errors import InputError


def fork(kind=nx.DiGraph):
    graph = kind(name="fork")
    graph.add_nodes_from([("use", 1), ("use", 2), 0], unit="U", colour="red")
    graph.add_edges_from([(0, ("use", 1)), (0, ("use", 2))], delay=2)
    return graph


def test_the_result_is_a_copy_with_the_answer():
    graph = fork()
    result = solve(graph, {"U": 1})
    assert dict(result.nodes(data="start")) == {0: 0, ("use", 1): 3, ("use", 2): 4}
    assert result.nodes[0]["colour"] == "red"
    assert result.graph == {
        "name": "fork",
        "feasible": True,
        "value": 5,
        "bound": 5,
        "optimal": True,
        "proof": "interval-order",
        "monotone_interval_order": True,
        "bundles": {0: [0], 3: [("use", 1)], 4: [("use", 2)]},
    }
    assert nx.utils.graphs_equal(graph, fork())


def test_width_objective_and_parallel_edges():
    assert solve(fork(), {"U": 2}).graph["value"] == 4
    assert solve(fork(), {"U": 2}, issue_width=1).graph["value"] == 5
    graph = fork(nx.MultiDiGraph)
    graph.add_edge(0, ("use", 2), delay=6)
    graph.nodes["use", 2]["deadline"] = 10
    assert solve(graph, {"U": 1}, objective="lateness").graph["value"] == -2


def test_an_infeasible_graph_keeps_no_old_start():
    graph = solve(fork(), {"U": 1})
    nx.set_node_attributes(graph, 4, "deadline")
    result = solve(graph, {"U": 1})
    assert result.graph["feasible"] is False
    assert not nx.get_node_attributes(result, "start")


def test_numpy_integers():
    need_module("numpy")
    import numpy

    graph = fork()
    graph.nodes[0]["release"] = numpy.int64(1)
    assert solve(graph, {"U": numpy.int32(1)}).graph["value"] == 6


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda graph: graph.add_edge(("use", 1), 0), "form a cycle"),
        (lambda graph: graph.add_node("x"), "node 'x': an operation needs 'unit'"),
        (lambda graph: graph.add_node("x", unit="V"), "node 'x': the unit 'V' is not among"),
        (lambda graph: graph.add_edge(0, ("use", 1), delay=-2), "edge 0 -> .*at least -1"),
    ],
)
def test_a_fault_names_its_node_or_edge(spoil, message):
    graph = fork()
    spoil(graph)
    with pytest.raises(InputError, match=message):
        solve(graph, {"U": 1})


def test_an_undirected_graph_is_refused():
    with pytest.raises(TypeError, match="DiGraph"):
        solve(fork(nx.Graph), {"U": 1})


def test_a_loop_with_tables_comes_back_as_a_kernel():
    graph = nx.MultiDiGraph()
    graph.add_node("divide", choices=[{"DIV": range(3)}])
    graph.add_node("move", choices=({"DIV": (0,)}, {"ALU": {0}}), choice="stale")
    graph.add_node("add", unit="ALU", choices="ignored", choice="kept")
    graph.add_edges_from([("divide", "add", {"delay": 3}), ("add", "add", {"distance": 1})])
    result = solve(graph, {"ALU": 1, "DIV": 1}, objective="interval")
    assert (result.graph["value"], result.graph["optimal"]) == (3, True)
    assert dict(result.nodes(data="choice")) == {"divide": 0, "move": 1, "add": "kept"}
    rows = {node: row for row, nodes in result.graph["bundles"].items() for node in nodes}
    assert rows == {node: start % 3 for node, start in result.nodes(data="start")}


def test_outside_a_loop_a_distance_is_just_an_attribute():
    graph = fork()
    nx.set_edge_attributes(graph, 2.5, "distance")
    assert solve(graph, {"U": 1}).graph == solve(fork(), {"U": 1}).graph


def test_a_loop_without_its_objective_is_told_so():
    graph = fork()
    graph.add_edge(("use", 1), 0, distance=1)
    with pytest.raises(InputError, match=r"form a cycle.*only with the objective 'interval'"):
        solve(graph, {"U": 1})


def test_a_unit_named_none_is_not_taken_twice():
    graph = nx.DiGraph()
    graph.add_node("a", choices=[{None: [0]}])
    assert solve(graph, {None: 1}).graph["bundles"] == {0: ["a"]}
