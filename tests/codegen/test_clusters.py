"""IR on machines with several register files."""

import itertools
import random
import re

import pytest

import vliwsched
from bench.declared import complaint
from bench.ir_tools import machine_named
from bench.kernels import CHECKSUMS, FOLDER
from tests.clustered import declared, random_clustered, vex
from tests.codegen.running import assembly, execute
from tests.codegen.test_declared import machine
from vliwsched.isa.registry import dialect_for
from vliwsched.scheduling.partition import Copy, Flow, Node, Partitioning, partition

WAYS = [[Copy(((0, 1), (1, 1)), 2)] * 2] * 2
ANYWHERE = Node([((0, 1),), ((1, 1),)], [0, 0])


def cycles(kernel, target):
    done = vliwsched.run(FOLDER / f"{kernel}.ll", target, level=3)
    assert done.result == CHECKSUMS[kernel]
    return done.cycles


def test_each_further_cluster_gains(tmp_path):
    one, two, four = (cycles("dot", machine(tmp_path, vex(count))) for count in (1, 2, 4))
    assert two < 0.7 * one and four < 0.8 * two


def test_a_declared_machine_gains_from_its_second_side(tmp_path):
    both = cycles("dot", machine(tmp_path, declared()))
    assert both < 0.8 * cycles("dot", machine(tmp_path, declared(far=2)))


def test_a_loop_that_updates_in_place_is_pipelined_with_its_copies(tmp_path):
    done = vliwsched.schedule(FOLDER / "biquad.ll", machine(tmp_path, vex(2)), level=3)
    loop = done.report["functions"][0]["loops"][0]
    assert done.warnings == [] and loop["reason"] is None and loop["cycles_per_iteration"] < 13
    assert re.search(r"c\d=c\d mov", done.text[done.text.index("vliwsched: kernel") :])
    for line in re.findall(r"(?m)^\s*c\d .*", done.text):
        assert set(re.findall(r"\$[rbl](\d)", line)) <= {line.split()[0][1]}, line
    assert not re.search(r"c1 +(br|brf|goto|call|return) ", done.text)


@pytest.mark.parametrize("seed", range(3))
def test_random_clustered_machines(seed, tmp_path):
    kernel = ("conv3x3", "viterbi", "dot")[seed]
    assert complaint(kernel, random_clustered(seed, tmp_path), 1 + seed) == ""


@pytest.mark.parametrize("text", [vex(2, 12, 1), declared(4, True)], ids=["vex", "declared"])
def test_other_clusters_spill_through_the_first(text, tmp_path):
    ir, target = (FOLDER / "chacha20.ll").read_text(), machine(tmp_path, text)
    compiled = assembly(ir, target, level=1)
    assert re.search(r"spill.*\n.*\n?.*(c1=c0 mov|mov r3[2-5], r[12]?\d$)", compiled, re.M)
    assert execute(compiled, target=target).result == CHECKSUMS["chacha20"]


def test_reserved_registers_of_other_clusters_stay_free(tmp_path):
    ir, target = (FOLDER / "dot.ll").read_text(), machine(tmp_path, vex(2))
    text = assembly(ir, target, reserved=frozenset(f"$r1.{n}" for n in range(20, 64)))
    used = {int(n) for n in re.findall(r"\$r1\.(\d+)", text)}
    assert used and max(used) < 20


def test_no_rewrite_reaches_into_another_cluster(tmp_path):
    dialect = dialect_for(machine_named(machine(tmp_path, vex(2))))
    rewriter = dialect.rewriter_class()(dialect, dialect.read("c0 mov $r0.2 = 1\n", "a.s"))
    add = dialect.parse("c1 add $r1.2 = $r1.3, 1")
    assert rewriter.rename(add, {"$r1.3": "$r1.4"}, {}).reads == ("$r1.4",)
    assert rewriter.rename(add, {"$r1.3": "$r0.4"}, {}) is None
    assert rewriter.add("$r1.2", "$r0.2", 4) is None
    assert rewriter.copy(("$r1.2",), ("$r0.2",)).text == "c1=c0 mov $r1.2 = $r0.2"


def test_a_chain_stays_in_one_cluster():
    flows = [Flow(n, n + 1, 1) for n in range(11)]
    assert partition(Partitioning([1, 1], WAYS, 0, [ANYWHERE] * 12, flows), 10_000) == [0] * 12


def test_a_recurrence_is_not_cut():
    ring = [*(Flow(n, n + 1, 1) for n in range(5)), Flow(5, 0, 1, 1)]
    found = partition(Partitioning([1, 1], WAYS, 24, [ANYWHERE] * 12, ring), 10_000)
    assert len(set(found[:6])) == 1 and found.count(0) == 6


@pytest.mark.parametrize("seed", range(10))
def test_a_partition_keeps_its_constraints(seed):
    rng = random.Random(seed)
    nodes = [rng.choice([ANYWHERE] * 4 + [Node([((0, 1),), None], [0, 0])]) for _ in range(20)]
    pairs = list(itertools.combinations(range(20), 2))
    flows, together = [Flow(a, b, 1) for a, b in rng.sample(pairs, 8)], rng.sample(pairs, 3)
    found = partition(Partitioning([1, 1], WAYS, 0, nodes, flows, together), 5000)
    assert set(found) == {0, 1} and all(found[a] == found[b] for a, b in together)
    assert all(node.demands[cluster] for node, cluster in zip(nodes, found, strict=True))


def test_a_floating_point_file_is_reached_from_the_first_cluster(tmp_path):
    files = {"fd": {"writes": "f"}, "fa": {"reads": "f"}}
    sides = {"1": ["r0..r31", "f0..f7"]}
    target = {
        "extends": machine(tmp_path, declared()),
        "syntax": {"registers": {"f": "f0..f7"}, "sides": sides, "operands": files},
        "convention": {"scratch": ["r0..r19", "r32..r63", "p0..p3", "f0..f7"]},
        "instructions": {
            "fin fd, ra": "alu: fd = ra",
            "fout rd, fa": "alu: rd = fa",
            "ftoi rd, fa": "alu: rd = ftoi32(fa)",
        },
    }
    lines = ["@a = global [8 x float] [" + ", ".join(f"float {n}.0" for n in range(8)) + "]"]
    lines += ["define i32 @run() {", "%s0 = add i32 0, 0"]
    for n in range(8):
        lines += [
            f"%x{n} = load float, ptr getelementptr (float, ptr @a, i32 {n})",
            f"%i{n} = fptosi float %x{n} to i32",
            f"%j{n} = mul i32 %i{n}, %i{n}\n%k{n} = mul i32 %j{n}, %j{n}",
            f"%m{n} = mul i32 %k{n}, %k{n}\n%s{n + 1} = add i32 %s{n}, %m{n}",
        ]
    (tmp_path / "a.ll").write_text("\n".join([*lines, "ret i32 %s8\n}\n"]))
    done = vliwsched.run(tmp_path / "a.ll", target, level=1)
    assert (done.result, done.warnings) == (sum(n**8 for n in range(8)), [])
