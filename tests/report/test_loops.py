"""What the JSON report and the summary say of loops."""

import json
import re
import subprocess
from unittest import mock

import pytest

import vliwsched
from tests.report.inputs import (
    C6000_PROGRAM,
    EXAMPLES,
    FIR,
    HORNER,
    HVX,
    PUZZLE,
    ROOT,
    SCALE,
    SUM_IR,
    vex_function,
)
from tests.tools import need
from vliwsched.cli.main import main
from vliwsched.report.terminal import summary

KERNELS = ROOT / "bench" / "kernels"


def explained(text, target=None, level=3, **options):
    done = vliwsched.schedule_text(text, target, level=level, explain=True, **options)
    assert done.warnings == []
    return done


def loop_of(report, label):
    function, loop = next(
        (f, loop) for f in report["functions"] for loop in f["nest"] if loop["label"] == label
    )
    about = None if loop["pipelining"] is None else function["loops"][loop["pipelining"]]
    return function, loop, about


@pytest.mark.parametrize(
    ("text", "target"), [(FIR, "vex-4"), (C6000_PROGRAM, "c64x")], ids=["vex", "c6"]
)
def test_executed_cycles_are_the_simulators(text, target, tmp_path):
    (tmp_path / "in.s").write_text(text)
    with mock.patch("vliwsched.jobs.study.Adviser"):
        done = explained(text, target)
    before = vliwsched.run(tmp_path / "in.s", target, level=0).cycles
    assert done.report["executed"] == {"before": before, "after": vliwsched.run(done).cycles}
    for side, cycles in done.report["executed"].items():
        functions = done.report["functions"]
        assert sum(function["executed"][side] for function in functions) == cycles
        in_loops = sum(loop["executed"][side] for f in functions for loop in f["nest"])
        assert 0.9 * cycles < in_loops <= cycles


def test_a_loop_is_one_entry_with_all_its_blocks():
    function, loop, about = loop_of(explained(FIR).report, "tap")
    assert [(each["label"], each["depth"]) for each in function["nest"]] == [
        ("output", 1),
        ("tap", 2),
    ]
    own = [block for block in function["blocks"] if block["loop"] == 1]
    assert {block["role"] for block in own} >= {"prologue", "kernel"}
    assert (loop["before"], loop["after"], loop["executed"]["iterations"]) == (19, 4, 64 * 16)
    assert (about["res_mii"], about["interval"], about["cycles_per_iteration"]) == (4, 4, 4)
    assert about["load"][0] == {"resource": "LSU", "capacity": 1, "uses": 4, "cycles": 4}
    assert about["explanation"] == "an iteration uses LSU 4 times, and the machine has 1"
    kernel = sum(block["after"] for block in own if block["role"] == "kernel")
    assert kernel == about["cycles_per_iteration"] * about["unroll"]
    assert {op["stage"] for op in about["kernel"]} == set(range(about["stages"]))
    assert all(0 < each["live"] <= each["free"] for each in about["registers"])


@pytest.mark.parametrize(("text", "label"), [(SCALE, "next"), (HVX, ".Lblend")], ids=["vex", "hvx"])
def test_stages_follow_an_iteration_from_its_load_to_its_store(text, label):
    _, _, about = loop_of(explained(text).report, label)
    times = {}
    for op in (op for op in about["kernel"] if "endloop" not in op["operation"]):
        time = op["stage"] * about["interval"] + op["cycle"] % about["interval"]
        assert times.setdefault(op["line"], time) == time, "copies differ only in their registers"
    lines = text.split("\n")
    chain = [n for n in sorted(times) if re.search("ldw|mpy|stw|vasr|vmax|= v7", lines[n - 1])]
    chain = chain[1:] if text is HVX else chain
    assert len(chain) >= 3 and [times[n] for n in chain] == sorted(times[n] for n in chain)
    assert times[chain[-1]] - times[chain[0]] > about["interval"]


def test_the_critical_recurrence_is_in_order_and_adds_up():
    _, _, about = loop_of(explained(HORNER).report, "next")
    steps = [(s["operation"].split()[0], s["latency"], s["distance"]) for s in about["recurrence"]]
    assert steps == [("mpyll", 2, 0), ("add", 1, 1)]
    assert (about["rec_mii"], about["bound"]) == (3, 3) and about["res_mii"] < 3


def test_a_loop_gains_from_the_trip_count_that_the_report_names():
    least = loop_of(explained(SCALE).report, "next")[2]["gains_from"]
    cycles = {}
    for trips in range(least, least + 6):
        call = f"mov $r0.3 = a | mov $r0.4 = (a + 400) | mov $r0.5 = {trips} | goto scale"
        text = SCALE + vex_function(call, "run", 0) + ".section .data\na:\n.skip 800\n"
        levels = (vliwsched.schedule_text(text, level=level) for level in (1, 3))
        cycles[trips] = [vliwsched.run(done).cycles for done in levels]
    assert least <= 4 and all(after < before for before, after in cycles.values()), cycles


def test_a_jump_back_is_no_loop():
    text = vex_function(
        "goto late | early: | add $r0.3 = $r0.3, 1 | goto end | late: | goto early | end:"
    )
    assert explained(text, level=1).report["functions"][0]["nest"] == []


def test_ir_is_measured_from_what_it_takes_at_level_0():
    report = vliwsched.schedule(KERNELS / "fir.ll", level=3, only="fir", explain=True).report
    assert report["executed"]["before"] == vliwsched.run(KERNELS / "fir.ll", level=0).cycles
    hottest = max(report["functions"][0]["nest"], key=lambda loop: loop["executed"]["after"])
    assert hottest["executed"]["before"] > 3 * hottest["executed"]["after"]
    lines = (KERNELS / "fir.ll").read_text().split("\n")
    assert " br " in lines[hottest["source"]["line"] - 1]
    kernel = report["functions"][0]["loops"][hottest["pipelining"]]["kernel"]
    loads = [op for op in kernel if op["operation"].startswith("ld")]
    assert loads and all(" load " in lines[op["source"]["line"] - 1] for op in loads)


@pytest.mark.parametrize("flags", [["-O0", "-c"], ["-O2", "-S"]])
def test_debug_locations_name_the_c_file_and_change_no_code(flags, tmp_path):
    need("clang-22")
    source, ir = tmp_path / "a b.c", tmp_path / "a.ir"
    source.write_text(
        "int f(int *p, int n) {\n int s = 0;\n for (int i = 0; i < n; i++)\n"
        "  switch (p[i]) { case 1: s += 5; break; case 7: s ^= n; }\n return s;\n}\n"
    )
    command = ["clang-22", "--target=riscv32", "-g", "-emit-llvm", *flags, source, "-o", ir]
    subprocess.run(command, check=True)
    done = vliwsched.schedule(ir, annotate=True)
    place = done.report["functions"][0]["nest"][0]["source"]
    assert place["file"].endswith(source.name) and place["line"] == 3
    assert re.sub(r"(?m)^\t## @.*\n| +## @\[.*?\]", "", done.text) == vliwsched.schedule(ir).text
    assert re.search(r"ldw.* a b\.c:4\]", done.text)


def test_a_block_that_only_the_search_proves_names_what_makes_it_hard():
    (block,) = explained(PUZZLE, level=1).report["functions"][0]["blocks"]
    named = [each["operation"] for each in block["hard"]]
    assert block["limit"] == "search" and f"; {len(named)} operations (" in block["explanation"]
    assert sum("70000" in text or "stw" in text for text in named) == 6 < block["operations"]
    assert len(named) < block["operations"]


def test_the_summary_leads_with_the_hottest_loops_and_stays_short():
    count_down = "add $r0.5 = $r0.5, -1 | cmpne $b0.0 = $r0.5, 0 | br $b0.0, next{0}"
    text = "".join(
        vex_function(
            f"next{n}: | {'add $r0.3 = $r0.3, $r0.3 | ' * (1 + 9 * (n == 30))}"
            + count_down.format(n),
            f"f{n}",
        )
        for n in range(60)
    )
    lines = summary(vliwsched.schedule_text(text, level=1).report, "a.s").split("\n")
    assert lines[0] == "loop f30/next30: 10 cycles an iteration, from 14"
    assert len(lines) < 20 and "... and 55 more loops" in lines


def test_the_summary_gives_a_loops_executed_cycles():
    with mock.patch("vliwsched.jobs.study.Adviser"):
        report = explained(FIR + HORNER, level=1).report
    run, lines = loop_of(report, "tap")[1]["executed"], summary(report, "a.s").split("\n")
    assert lines[1] == f"  executed: {run['after']:,} cycles, from {run['before']:,}"
    assert lines[lines.index("  never runs") - 1].startswith("loop f/next: ")


def test_the_summary_of_ir_names_no_line_of_the_assembly(tmp_path, capfd):
    (tmp_path / "a.ll").write_text(SUM_IR)
    command = ["schedule", str(tmp_path / "a.ll"), "-O1", "-o", str(tmp_path / "a.s")]
    assert main(command) == 0
    assert re.search(r"(?m)^block +ops +before", capfd.readouterr().err)
    assert main([*command, "--annotate"]) == 0
    assert re.search(r"(?m)^block +line +ops.*\nf +a\.ll:\d+ ", capfd.readouterr().err)


def test_the_summary_lists_no_loop_in_code_that_was_not_understood():
    text = ".type f,@function\nf: odd a0\nodd a1\nodder a0, f\n"
    report = vliwsched.schedule_text(text, "rv32im-dual").report
    assert report["functions"][0]["nest"] and "loop" not in summary(report, "a.s")


def test_a_run_that_reaches_no_loop_is_no_profile():
    report = explained(SCALE + vex_function("mov $r0.3 = 1", "run", 0)).report
    assert "executed" not in report and loop_of(report, "next")[1]["changes"]


def test_only_puts_its_function_first_though_others_are_hotter():
    report = explained(FIR + HORNER, only="f").report
    loop = loop_of(report, "next")[1]
    assert loop["executed"]["after"] == 0 < loop_of(report, "tap")[1]["executed"]["after"]
    assert any(change["gains"] for change in loop["changes"])
    named = re.findall(r"(?m)^(?:loop )?(f|fir|run)[ /]", summary(report, "a.s"))
    assert set(named) == {"f"}


def test_a_loop_that_waits_for_its_delay_slots_says_so():
    text = (EXAMPLES / "c6000_dot.s").read_text()
    (about,) = vliwsched.schedule_text(text, "c64x", level=3).report["functions"][0]["loops"]
    assert about["interval"] == 6 and not about["optimal"]
    assert f"tests take 6 cycles for {about['interval_iterations']} iter" in about["explanation"]


def test_the_command_reports_what_explain_does_in_any_number_of_processes(tmp_path):
    (tmp_path / "in.s").write_text(FIR)
    report, names = tmp_path / "r.json", [str(tmp_path / name) for name in ("in.s", "out.s")]
    assert main(["schedule", names[0], "-O3", "-j2", "-o", names[1], "--report", str(report)]) == 0
    assert json.loads(report.read_text()) == explained(FIR).report
