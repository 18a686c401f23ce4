"""The builder's simplifications, the ranges and the expanded products, against plain arithmetic."""

import random
from collections import Counter

import pytest

from vliwsched.codegen.backend.select import Tiler
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.multiply import expand_products
from vliwsched.codegen.words.node import MASK, wrap
from vliwsched.codegen.words.ranges import COMPARISONS, FOLD, of_width
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.semantics import expression

VEX = Target(dialect_for(load_machine("vex-4")), frozenset())
EDGES = [
    0,
    1,
    -1,
    2,
    3,
    7,
    16,
    24,
    31,
    32,
    255,
    256,
    -256,
    32767,
    65535,
    65536,
    2**31 - 1,
    -(2**31),
]
WIDTHS = [(32, True), (32, True), (31, False), (16, True), (16, False), (8, True), (1, False)]


def signed(value, bits):
    return wrap(value << 32 - bits) >> 32 - bits


def meaning(op, args, attribute):
    if op == "select":
        return args[1] if args[0] else args[2]
    if op == "sext":
        return signed(args[0], attribute)
    if op == "const":
        return attribute
    if op == "machine":
        values = dict(zip(attribute.names, args, strict=True))
        return wrap(expression.evaluate(attribute.effect.results[0][1], values))
    return wrap(FOLD[op](*args))


def random_graph(rng, size):
    """Return a graph that returns every node, and the recipe of each node."""
    graph = Graph("f", True)
    block, build = graph.new_block(), graph.build
    nodes, recipes = [], []
    for index, width in enumerate(WIDTHS):
        nodes.append(build.pinned(block, "argument", [], index))
        nodes[-1].range = of_width(*width)
    block.body, tests = list(nodes), [len(nodes) - 1]

    def add(op, operands, attribute=None):
        recipes.append((op, operands, attribute))
        args = [nodes[n] for n in operands]
        nodes.append(
            build.const(attribute) if op == "const" else build(op, *args, attribute=attribute)
        )
        return len(nodes) - 1

    def pick():
        return rng.randrange(len(nodes)) if rng.random() < 0.5 else len(nodes) - rng.randint(1, 4)

    for _ in range(size):
        op, a, b = (
            rng.choice([*FOLD, "select", "select", "sext", "and", "xor", "sub"]),
            pick(),
            pick(),
        )
        if op in ("div", "divu") or rng.random() < 0.5:
            number = rng.choice([*EDGES, rng.randint(-999, 999), wrap(rng.getrandbits(32))])
            b = add("const", [], number or int(op in ("div", "divu")))
        if op == "select":
            add(op, [rng.choice(tests), a, b])
        elif op == "sext":
            add(op, [a], rng.choice([1, 5, 8, 16]))
        else:
            add(op, [b, a] if op not in ("div", "divu") and rng.random() < 0.2 else [a, b])
        tests += [len(nodes) - 1] * (op in COMPARISONS)
    graph.close(block, "return", nodes, [])
    return graph, recipes


def evaluate(graph, inputs):
    values = dict(zip(graph.blocks[0].body, inputs, strict=True))
    for node in graph.floating():
        value = values[node] = meaning(node.op, [values[arg] for arg in node.args], node.attribute)
        assert node.range.low <= value <= node.range.high, node
        assert not value & MASK & ~node.range.bits, node
    return [values[node] for node in graph.blocks[0].exit.args]


@pytest.mark.parametrize("expanded", [False, True])
def test_random_expressions_keep_their_values(expanded):
    for seed in range(250):
        rng = random.Random(seed)
        graph, recipes = random_graph(rng, 30)
        if expanded:
            expand_products(graph, Tiler(graph.build, VEX, Counter()))
            assert not {"mul", "mulh", "mulhu", "div", "divu"} & {n.op for n in graph.floating()}
        for _ in range(12):
            numbers = [
                rng.choice([*EDGES[:3], rng.choice(EDGES), rng.getrandbits(32)]) for _ in WIDTHS
            ]
            inputs = [
                signed(n, bits) if is_signed else n % (1 << bits)
                for n, (bits, is_signed) in zip(numbers, WIDTHS, strict=True)
            ]
            expected = list(inputs)
            for op, operands, attribute in recipes:
                expected.append(meaning(op, [expected[n] for n in operands], attribute))
            assert evaluate(graph, inputs) == expected, seed
