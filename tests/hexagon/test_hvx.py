"""HVX code through the passes and the checker, on each core and with either vector length."""

import json
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import pytest

import vliwsched
from tests.hexagon.judge import TOOLS, assembler_words, hexagon
from tests.hexagon.random_vectors import program
from tests.hexagon.support import function, packets, place, scheduled, toolchain
from tests.tools import need
from vliwsched.cli.main import main
from vliwsched.isa.hexagon.toolchain import HexagonToolchain
from vliwsched.isa.toolchain import CommandLine
from vliwsched.jobs.sources import choose_dialect, from_text
from vliwsched.machine.load import builtin_names, flat_description, load_machine


def body(lines):
    return function(lines.replace(" | ", "\n") + "\njumpr r31")


@pytest.mark.parametrize("seed", range(8))
def test_random_programs_give_the_same_under_qemu(seed):
    """The second level is given what the first has formed."""
    text = program(seed)
    expected = toolchain().run(text).result
    assert re.fullmatch(r"[0-9a-f]{8}", expected)
    for level in 1, 2:
        text = scheduled(text, level).text
        assert toolchain().run(text).result == expected


def test_a_load_feeds_its_packet_and_a_store_takes_from_it():
    text = scheduled(body("v0 = vmem(r0) | v1.w = vadd(v0.w,v2.w) | vmem(r1) = v1")).text
    assert packets(text) == [
        [
            "v0.cur=vmem(r0+#0)",
            "v1.w=vadd(v0.w,v2.w)",
            "vmem(r1)=v1.new",
            "jumprr31",
        ]
    ]


def test_cur_is_dropped_when_the_load_moves_away():
    done = scheduled(
        body("r2 = #1 | { v0.cur = vmem(r0+#0); v1 = vror(v0,r2) } | v2 = vror(v3,r3)")
    )
    assert (".cur" in done.text) == (place(done.text, "vmem") == place(done.text, "vror(v0"))
    assert len(packets(done.text)) == 2


def test_a_load_becomes_temporary_if_its_reader_overwrites_it():
    text = scheduled(body("v0 = vmem(r0+#0) | v0.w = vadd(v0.w,v2.w)")).text
    assert packets(text) == [["v0.tmp=vmem(r0+#0)", "v0.w=vadd(v0.w,v2.w)", "jumprr31"]]


@pytest.mark.parametrize(
    ("level", "end", "formed"),
    [(2, "jumpr r31", True), (1, "jumpr r31", False), (2, "jumpr r9", False)],
)
def test_a_load_becomes_temporary_for_a_unit_only_if_its_register_is_dead(level, end, formed):
    """-O1 keeps every register, and a tail call may take v9 as an argument."""
    first = ["{ q1 = not(q1); r0 = add(r0,r2) }"]
    lines = ["v9 = vmem(r0+#0)", "v1:0.h = vmpy(v9.ub,r1.b)", "q0 = and(q1,q2)", end]
    text = scheduled(function("\n".join(first + lines)), level).text
    assert (".tmp" in text, len(packets(text))) == (formed, 2 if formed else 3)


@pytest.mark.parametrize(
    ("first", "second", "apart"),
    [
        ("vmem(r0+#0) = v0", "v1 = vmem(r0+#1)", True),
        ("vmem(r0+#0) = v0", "v1 = vmem(r0+#0)", False),
        ("vmem(r0+#0) = v0", "r1 = memb(r0+#-1)", False),
        ("memb(r0+#1) = r2", "v1 = vmem(r0+#1)", False),
        ("vmem(r0++#1) = v0", "v1 = vmem(r0+#-1)", False),
        ("vmem(r29+#-2) = v0", "r1 = memw(r29+#-260)", False),
        ("vmem(r29+#-2) = v0", "r1 = memw(r29+#-128)", True),
        ("vscatter(r0,m0,v2.w).w = v0", "v1 = vmem(r0+#4)", False),
        ("vscatter(r0,m0,v2.w).w = v0", "vscatter(r1,m0,v3.w).w = v0", False),
        ("v1 = vmem(r0+#0)", "v2 = vmem(r1+#0)", True),
        ("vmem(r0+#0):scatter_release | v1 = vmem(r0+#0)", "v2 = vmem(r1+#0)", False),
        ("l2fetch(r0,r1)", "l2fetch(r2,r3)", False),
    ],
)
def test_which_accesses_keep_their_order(first, second, apart):
    """`vmem` touches the aligned vector around its address, so also bytes below that."""
    *before, last = first.split(" | ")
    original, swapped = (body(" | ".join([*before, *p])) for p in ([last, second], [second, last]))
    assert (faults(original, swapped) == []) == apart
    text = scheduled(original).text
    spelt = [re.sub(r"\s", "", op) for op in (last, second)]
    assert apart or place(text, spelt[0]) < place(text, spelt[1])


def faults(original, changed, target="hexagon-v68"):
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "a.s"), Path(folder, "b.s")
        paths[0].write_text(original)
        paths[1].write_text(changed)
        return vliwsched.verify(*paths, target)


LOAD_ADD = "v0 = vmem(r0+#0) | v1.w = vadd(v0.w,v2.w)"
ADD_STORE = "v1.w = vadd(v0.w,v2.w) | vmem(r1+#0) = v1"
GATHER = "{ vtmp.w = vgather(r0,m0,v0.w).w; vmem(r1+#0) = vtmp.new }"
HISTOGRAM = "{ v0.tmp = vmem(r0+#0); vhist }"
QF = "v0.qf32 = vadd(v1.sf,v2.sf) | v1.sf = v0.qf32 | v0 = #0"


@pytest.mark.parametrize(
    ("original", "right", "wrong"),
    [
        (LOAD_ADD, "{ v0.cur = vmem(r0+#0); v1.w = vadd(v0.w,v2.w) }", (".cur", "")),
        (LOAD_ADD, "{ v0.cur = vmem(r0+#0); v1.w = vadd(v0.w,v2.w) }", (".cur", ".tmp")),
        (LOAD_ADD, LOAD_ADD, ("vmem", "vmemu")),
        (LOAD_ADD, LOAD_ADD, ("#0", "#1")),
        (LOAD_ADD, LOAD_ADD, (".w", ".h")),
        (ADD_STORE, "{ v1.w = vadd(v0.w,v2.w); vmem(r1+#0) = v1.new }", (".new", "")),
        (ADD_STORE, ADD_STORE, ("vmem", "if (q0) vmem")),
        (
            "v1 = vnot(v0) | v0 = vmem(r0+#0)",
            "{ v1 = vnot(v0); v0 = vmem(r0+#0) }",
            ("0 =", "0.cur ="),
        ),
        (
            "v0 = vmem(r0+#0) | vmem(r1+#0) = v0 | v0 = #0",
            "{ v0.cur = vmem(r0+#0); vmem(r1+#0) = v0 } | v0 = #0",
            (".cur", ".tmp"),
        ),
        ("v1:0.w = vadd(v3:2.w,v5:4.w)", "V1:0.w = vadd(V3:2.w,V5:4.w)", ("V3:2", "v2:3")),
        ("if (q0) v0.w += v1.w", "if (q0) v0.w += v1.w", ("(q0", "(!q0")),
        ("v1 = vmem(r0++#1)", "v1 = vmem(r0+#0) | r0 = add(r0,#128)", ("#128", "#64")),
        (GATHER, GATHER, ("; vmem(r1+#0) = vtmp.new }", " } | vmem(r1+#0) = v0")),
        (GATHER, GATHER, ("m0", "m1")),
        (f"{HISTOGRAM} | v9 = vnot(v9)", f"{HISTOGRAM} | v9 = vnot(v9)", ("r0+#0", "r0+#1")),
        (
            f"{HISTOGRAM} | r1 = #0 | v9 = #0",
            f"r1 = #0 | {HISTOGRAM} | v9 = #0",
            ("r1 = #0", "r1 = #0 | v8 = #0"),
        ),
    ],
)
def test_the_checker_rejects_mutants(original, right, wrong):
    assert faults(body(original), body(right)) == []
    assert faults(body(original), body(right.replace(*wrong))) != []


def test_a_copy_of_a_qf_value_is_not_that_value_from_v79_on():
    copied = QF.replace("v1.sf = v0.qf32", "v1 = v0 | v1.sf = v1.qf32")
    assert faults(body(QF), body(copied), "hexagon-v73") == []
    assert faults(body(QF), body(copied), "hexagon-v79") != []
    assert faults(body(copied), body(QF), "hexagon-v79") != []
    named = "\t.attribute 4, 79\n"
    assert faults(named + body(QF), named + body(copied), "hexagon-v73") != []


@pytest.mark.parametrize(
    ("head", "lines", "target", "name", "lengths"),
    [
        ("", "v0 = vmem(r0+#0)", None, "hexagon-v68", (64, 128)),
        ("", "v0 = vmem(r0+#0)", "hexagon-v68", "hexagon-v68", (128,)),
        (".attribute 4, 62", "v0 = vmem(r0+#0)", None, "hexagon-v62", (64, 128)),
        (".attribute Tag_arch, 73", "v0 = vmem(r0+#0)", None, "hexagon-v73", (128,)),
        (".attribute 4, 81", "v0 = vmem(r0+#0)", None, "hexagon-v79", (128,)),
        (".attribute 4, 68", "v0 = vmem(r0) | r0 = add(r0,#64)", None, "hexagon-v68", (64, 128)),
        (".attribute 4, 68", "v0 = vmem(r0) | r1 = add(r1,#64)", None, "hexagon-v68", (128,)),
    ],
)
def test_the_file_chooses_the_core_and_the_length(head, lines, target, name, lengths):
    machine = choose_dialect(from_text(f"\t{head}\n{body(lines)}", "a.s"), target).machine
    assert (machine.name, machine.vector_bytes) == (name, lengths)


@pytest.mark.parametrize("lengths", [[64], [128], [64, 128]])
@pytest.mark.parametrize("step", [64, 128])
def test_an_offset_stands_for_a_step_only_at_a_known_length(lengths, step):
    machine = load_machine("hexagon-v65", {"vector_bytes": lengths})
    original = body(f"r1 = add(r0,#{step}) | v0 = vmem(r1+#0)")
    folded = body(f"{{ r1 = add(r0,#{step}); v0 = vmem(r0+#1) }}")
    assert (faults(original, folded, machine) == []) == (lengths == [step])
    done = vliwsched.schedule_text(original, machine, level=2)
    assert done.warnings == [] and (len(lengths) == 1 or "vmem(r1+#0)" in done.text)


@pytest.mark.parametrize("name", [name for name in builtin_names() if "hexagon" in name])
def test_each_core_gets_packets_that_it_can_run(name):
    need(*TOOLS)
    core = int(name[-2:])
    lines = (
        "r3 = mpyi(r7,r3) | r2 = mpyi(r6,r5) | if (!p0) jump:nt L | L: | "
        "v0.w = vdmpy(v4.h,r1.h):sat | v1.w = vdmpy(v5.h,r1.h):sat | "
        "v2.ub = vsat(v6.h,v7.h) | v3.ub = vsat(v7.h,v6.h) | jump L"
    )
    done = vliwsched.schedule_text(f"\t.attribute 4, {core}\n{body(lines)}", level=1)
    assert done.warnings == [] and done.report["target"] == name
    assert (len(packets(done.text)[0]) == 3) == (core > 60)
    assert (place(done.text, "vdmpy(v4") == place(done.text, "vdmpy(v5")) == (core >= 69)
    assert None not in assembler_words(re.findall(r"\{[^}]*\}", done.text), core)


def test_an_instruction_that_the_core_lacks_stays():
    lines = "v0.qf32 = vadd(v1.sf,v2.sf) | r1:0 = dfadd(r1:0,r3:2) | r4 = #1"
    report = vliwsched.schedule_text(body(lines), "hexagon-v65").report
    assert "V65 has no 'v0.qf32" in str(report) and "V65 has no 'r1:0 = dfadd" in str(report)


@pytest.mark.parametrize(("core", "length"), [(60, 64), (65, 128), (68, 64), (73, 128)])
def test_the_driver_builds_for_the_core_that_clang_names(
    tmp_path, monkeypatch, capfd, core, length
):
    need("clang-22")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    source = f"typedef int V __attribute__((vector_size({length})));\n"
    (tmp_path / "a.c").write_text(source + "void add(V *a, const V *b) { *a += *b; }\n")
    assert main(["as", "--print-flags", "--strict", "--report", "r.json"]) == 0
    flags = [f"-mcpu=hexagonv{core}", "-mhvx", f"-mhvx-length={length}b", "-O2"]
    command = ["clang-22", "--target=hexagon", *flags, *shlex.split(capfd.readouterr().out)]
    done = subprocess.run([*command, "-c", "a.c"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["target"] == f"hexagon-v{core}" and "HVX" not in str(report)


@pytest.mark.parametrize(
    ("flags", "lengths"),
    [
        ("-mcpu=hexagonv62", (64, 128)),
        ("-mcpu=hexagonv62 -mattr=+hvxv62,+hvx-length128b", (128,)),
        ("-mcpu=hexagonv73 -mattr=+hvx-length64b", (64,)),
    ],
)
def test_the_assemblers_flags_give_the_length(flags, lengths):
    command = CommandLine([*flags.split(), "a.s"])
    assert HexagonToolchain().target_for(command).vector_bytes == lengths


def test_bounds_count_both_slots_of_an_unaligned_load():
    dialect = hexagon()
    texts = ["v0 = vmemu(r0+#0)", "v1 = vmemu(r0+#1)", "vmem(r1+#0) = v2", "vmem(r1+#1) = v3"]
    assert dialect.timing.least_cycles(map(dialect.parse, texts)) == 4


def test_a_machine_without_the_vector_classes_leaves_hvx_in_place(tmp_path):
    text = flat_description("hexagon-v68")
    path = tmp_path / "scalar.toml"
    path.write_text(re.sub(r"(?m)^(vector|core).*\n", "", text))
    done = vliwsched.schedule_text(body("r1 = #1 | r2 = #2 | v0 = v1 | r3 = #3"), path)
    assert packets(done.text)[:2] == [["r1=#1", "r2=#2"], ["v0=v1"]]
    assert "HVX instruction 'v0 = v1'" in str(done.report)
