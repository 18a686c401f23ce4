"""A loop's memory arcs against the bytes that its iterations really touch."""

import random
from itertools import product

import networkx as nx
import pytest

from vliwsched.analysis.dependences import LoopSetting, Setting, build_graph
from vliwsched.analysis.frame import Frame
from vliwsched.analysis.values import Iteration
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

VEX = dialect_for(load_machine("vex-4"))
MOST = 12
SIZES = {"b": 1, "h": 2, "w": 4}


def arcs_of(lines, noalias=()):
    program = VEX.read("\n".join(lines) + "\n", "t.s")
    bundles = [[op] for op in program.functions[0].operations()]
    loop = LoopSetting(Iteration(bundles, {}), noalias, MOST)
    graph = build_graph(bundles, Setting(VEX.timing, program), Frame({}, False), loop=loop)
    return set(graph.folded(len(bundles)))


def nearest(pairs):
    """The least distance of a path between any two nodes."""
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(pairs)
    lengths = nx.all_pairs_dijkstra_path_length(graph)
    return {(i, j): distance for i, row in lengths for j, distance in row.items() if i != j}


@pytest.mark.parametrize("seed", range(150))
def test_the_arcs_order_exactly_the_accesses_that_may_meet(seed):
    rng = random.Random(seed)
    strides = {base: rng.choice([0, 1, 4, -4, 8, 1 << 30, 1 << 31, None]) for base in (5, 6)}
    accesses = [
        (rng.random() < 0.4, rng.choice("bhw"), rng.choice((5, 5, 5, 6)), rng.randrange(-20, 20))
        for _ in range(rng.randrange(2, 8))
    ]
    lines = [
        f"st{size} {at}[$r0.{base}] = $r0.2" if stores else f"ld{size} $r0.3 = {at}[$r0.{base}]"
        for stores, size, base, at in accesses
    ]
    for base, stride in strides.items():
        lines.append(f"add $r0.{base} = $r0.{base}, {'$r0.3' if stride is None else stride}")

    def meet(first, second, distance):
        stride = strides[first[2]]
        if first[2] != second[2] or (distance and stride is None):
            return True
        gap = second[3] + distance * (stride or 0) - first[3]
        return (gap + SIZES[second[1]] - 1) % (1 << 32) < SIZES[first[1]] + SIZES[second[1]] - 1

    conflicts = [
        (i, j, distance)
        for (i, first), (j, second) in product(enumerate(accesses), repeat=2)
        for distance in range(j <= i, MOST + 1)
        if (first[0] or second[0]) and meet(first, second, distance)
    ]
    assert nearest((i, j, distance) for i, j, _, distance in arcs_of(lines)) == nearest(conflicts)


def test_noalias_parts_the_two_pointers_but_not_a_third():
    lines = ["ldw $r0.3 = 0[$r0.5]", "ldw $r0.4 = 0[$r0.7]", "stw 0[$r0.6] = $r0.3"]
    lines += [f"add $r0.{n} = $r0.{n}, 4" for n in (5, 6, 7)]
    assert {(0, 2, 0, 0), (2, 0, 1, 1)} <= arcs_of(lines)
    assert arcs_of(lines, [("$r0.5", "$r0.6")]) == {(1, 2, 0, 0), (1, 2, 0, 1), (2, 1, 1, 1)}


def test_volatile_loads_keep_their_order_from_one_iteration_to_the_next():
    lines = [f"ldw $r0.3 = {at}[$r0.5] ## vliwsched: volatile" for at in (0, 8)]
    assert arcs_of(lines) == {(0, 1, 1, 0), (1, 0, 1, 1)}
