import random

import networkx as nx
import pytest

from vliwsched.analysis.alias import may_overlap
from vliwsched.analysis.dependences import MEMORY
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.passes.context import Context
from vliwsched.passes.plan import Plans

VEX = dialect_for(load_machine("vex-4"))
DATA = ".section .data\na: .data4 0:4\nb: .data4 0:4\n"


def graph_of(lines, strict=False, framed=False):
    text = "\n".join(lines) + "\n"
    if framed:
        text = f".proc\n.entry caller\nf::\nadd $r0.1 = $r0.1, -64\n{text}.endp\n"
    program = VEX.read(text + DATA, "t.s")
    return Plans(program.functions[0], Context(VEX, program, strict_memory=strict))[0].dag.graph


def ordered(lines, **options):
    """Whether the last access must follow the first, other than through registers."""
    graph = graph_of(lines, **options)
    paths = nx.DiGraph((i, j) for i, j, _, reason in graph.arcs if not reason.startswith("$"))
    first, *_, last = graph.locations
    return nx.has_path(paths, first, last) if {first, last} <= set(paths) else False


@pytest.mark.parametrize("base", ["$r0.1", "$r0.9"])
@pytest.mark.parametrize(("load", "size"), [("ldb", 1), ("ldh", 2), ("ldw", 4)])
@pytest.mark.parametrize("offset", range(3, 14))
def test_only_overlapping_bytes_keep_their_order(base, load, size, offset):
    lines = [f"stw 8[{base}] = $r0.2", f"{load} $r0.3 = {offset}[{base}]"]
    assert ordered(lines, framed=True) == (8 - size < offset < 12)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("stw 0[R9] = R2; add R9 = R9, -8; add R9 = R9, 4; ldw R3 = 4[R9]", True),
        ("stw 0[R9] = R2; add R9 = R9, -8; add R9 = R9, 4; ldw R3 = 0[R9]", False),
        ("stw 0[R9] = R2; ldw R3 = 0[R8]", True),
        ("ldw R2 = 0[R9]; ldw R3 = 0[R9]", False),
        ("stw 0[R9] = R2; xor R9 = R9, 4; ldw R3 = 4[R9]", True),
        ("stw 0[R9] = R2; shl R9 = R9, 256; ldw R3 = 0[R9]", True),
        ("stw a[R0] = R2; ldw R3 = b[R0]", False),
        ("stw (a + 16)[R0] = R2; ldw R3 = b[R0]", True),
        ("stw a[R8] = R2; ldw R3 = b[R9]", True),
        ("stw a[R0] = R2; ldw R3 = elsewhere[R0]", True),
        ("stw 16[R1] = R2; ldw R3 = a[R0]", False),
        ("stw 16[R1] = R2; ldw R3 = 0[R9]", False),
        ("stw 80[R1] = R2; ldw R3 = 0[R9]", True),
        ("stw 16[R1] = R2; mov R4 = R1; ldw R3 = 0[R9]", True),
        ("stw 16[R1] = R1; ldw R3 = 0[R9]", True),
        ("stw 0[R9] = R2 # vliwsched: objects=p; ldw R3 = 0[R8] # vliwsched: objects=q", False),
        ("stw 0[R9] = R2 # vliwsched: objects=p; ldw R3 = 0[R8]", True),
        ("stw 0[R9] = R2 # vliwsched: objects=p private; ldw R3 = 0[R8]", False),
        ("stw 0[R9] = R2 # vliwsched: type=c/i; ldw R3 = 0[R8] # vliwsched: type=c/s", False),
        ("stw 0[R9] = R2 # vliwsched: type=c/i; ldw R3 = 0[R8] # vliwsched: type=c", True),
        ("ldw R2 = 0[R9] # vliwsched: volatile; ldw R3 = 4[R9] # vliwsched: volatile", True),
    ],
)
def test_what_is_provably_apart(lines, expected):
    assert ordered(lines.replace("R", "$r0.").split(";"), framed=True) == expected


def test_strict_memory_orders_all_but_the_frame():
    outside = ["ldw $r0.2 = a[$r0.0]", "ldw $r0.3 = b[$r0.0]"]
    inside = ["ldw $r0.2 = 16[$r0.1]", "ldw $r0.3 = b[$r0.0]"]
    assert ordered(outside, strict=True, framed=True)
    assert not ordered(inside, strict=True, framed=True)


def test_an_access_does_not_pass_the_pop_of_its_frame():
    lines = ["mov $r0.9 = $r0.1", "ldw $r0.2 = 16[$r0.9]", "add $r0.1 = $r0.1, 64"]
    assert (2, 3) in {arc[:2] for arc in graph_of(lines, framed=True).arcs}


def random_access(rng):
    address = rng.choice(["{}[$r0.8]", "{}[$r0.9]", "{}[$r0.10]", "(a + {})[$r0.0]", "{}[$r0.1]"])
    address = address.format(rng.randrange(20))
    alias_info = rng.choice(["", "", "", " # vliwsched: objects=p", " # vliwsched: objects=q"])
    size = rng.choice("bhw")
    if rng.random() < 0.3:
        return f"st{size} {address} = $r0.2{alias_info}"
    return f"ld{size} $r0.3 = {address}{alias_info}"


@pytest.mark.parametrize("seed", range(40))
def test_memory_arcs_mean_exactly_the_pairwise_conflicts(seed):
    rng = random.Random(seed)
    graph = graph_of([random_access(rng) for _ in range(rng.randrange(2, 60))], framed=True)
    pairwise = [
        (i, j, int(graph.ops[i].access.stores))
        for i in graph.locations
        for j in graph.locations
        if i < j
        and (graph.ops[i].access.stores or graph.ops[j].access.stores)
        and may_overlap(graph.locations[i], graph.locations[j])
    ]
    built = [(i, j, lag) for i, j, lag, reason in graph.arcs if reason == MEMORY]

    def longest_paths(arcs):
        into = {node: {} for node in range(len(graph.ops))}
        order = {
            node: k for k, node in enumerate(nx.topological_sort(nx.DiGraph(a[:2] for a in arcs)))
        }
        for i, j, lag in sorted(arcs, key=lambda arc: order[arc[1]]):
            for origin, length in {**into[i], i: 0}.items():
                into[j][origin] = max(into[j].get(origin, 0), length + lag)
        return {(i, j): n for j in graph.locations for i, n in into[j].items() if graph.ops[i]}

    assert longest_paths(built) == longest_paths(pairwise)


@pytest.mark.parametrize(
    "pattern",
    [
        lambda k, n: [
            f"stw {4 * k}[$r0.8] = $r0.2" if k < n / 2 else f"ldw $r0.3 = {4 * k}[$r0.9]"
        ],
        lambda k, n: ["ldw $r0.8 = 0[$r0.8]", "stw 4[$r0.8] = $r0.2"],
        lambda k, n: ["ldw $r0.8 = 0[$r0.8]", f"stw {4 * k}[$r0.9] = $r0.2"],
    ],
)
def test_twice_the_accesses_give_about_twice_the_arcs(pattern):
    small, large = (
        len(graph_of([line for k in range(n) for line in pattern(k, n)]).arcs) for n in (200, 400)
    )
    assert large < 2.2 * small
