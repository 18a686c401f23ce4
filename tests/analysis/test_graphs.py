"""The graph algorithms, against networkx and against their definitions."""

import random

import networkx as nx
import pytest

from vliwsched.analysis.dominators import Dominators
from vliwsched.analysis.graphs import (
    DepthFirst,
    LoopForest,
    components,
    live_variables,
    predecessors_of,
)


def random_graph(seed):
    """Return the successors and predecessors of nodes that 0 all reaches."""
    rng = random.Random(seed)
    count = rng.randint(2, 12)
    successors = [rng.sample(range(count), rng.choice([0, 1, 1])) for _ in range(count)]
    for node in range(1, count):
        successors[rng.randrange(max(0, node - 2), node)].append(node)
    return successors, predecessors_of(successors)


@pytest.mark.parametrize("seed", range(60))
def test_dominators_and_natural_loops(seed):
    successors, predecessors = random_graph(seed)
    graph = nx.DiGraph(dict(enumerate(successors)))
    walk = DepthFirst([0], successors.__getitem__)
    tree = Dominators(walk.order, predecessors.__getitem__)
    assert tree.dominator == {0: 0, **nx.immediate_dominators(graph, 0)}
    expected = {}
    for latch, header in graph.edges:
        if tree.dominates(header, latch):
            rest = nx.restricted_view(graph, [header], [])
            body = {latch, *nx.ancestors(rest, latch)} if latch != header else set()
            expected.setdefault(header, {header}).update(body)
    forest = LoopForest(walk, predecessors.__getitem__, tree.dominates)
    assert {loop.header: loop.blocks for loop in forest.loops} == expected
    for node in graph:
        assert forest.depth(node) == sum(node in body for body in expected.values())


@pytest.mark.parametrize("seed", range(60))
def test_every_cycle_lies_in_a_loop_and_loops_nest(seed):
    successors, predecessors = random_graph(seed)
    forest = LoopForest(DepthFirst([0], successors.__getitem__), predecessors.__getitem__)
    cycles = nx.simple_cycles(nx.DiGraph(dict(enumerate(successors))))
    assert set(forest.loop_of) == {node for cycle in cycles for node in cycle}
    assert all(loop.blocks < loop.parent.blocks for loop in forest.loops if loop.parent)


@pytest.mark.parametrize("seed", range(60))
def test_a_variable_is_live_where_a_path_reads_it_before_any_write(seed):
    successors, predecessors = random_graph(seed)
    rng = random.Random(seed)
    effects = [(rng.getrandbits(4) & rng.getrandbits(4), rng.getrandbits(4)) for _ in successors]
    outside = [rng.choice([0, 0, 0, 5]) for _ in successors]

    def is_read(node, bit, seen):
        used, killed = effects[node]
        if used & bit or killed & bit or node in seen:
            return bool(used & bit)
        seen.add(node)
        return bool(outside[node] & bit) or any(is_read(n, bit, seen) for n in successors[node])

    before, _ = live_variables(predecessors, effects, outside)
    for node, live in enumerate(before):
        assert live == sum(bit for bit in (1, 2, 4, 8) if is_read(node, bit, set()))


@pytest.mark.parametrize("seed", range(60))
def test_components_come_after_those_that_they_reach(seed):
    successors = dict(enumerate(random_graph(seed)[0]))
    found = components(successors)
    assert sorted(found) == sorted(
        map(sorted, nx.strongly_connected_components(nx.DiGraph(successors)))
    )
    place = {node: n for n, members in enumerate(found) for node in members}
    assert all(place[target] <= place[node] for node in place for target in successors[node])
