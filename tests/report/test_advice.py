"""Each kind of prediction comes true when the change is made as the report words it."""

import json
import shlex
from pathlib import Path
from unittest import mock

import pytest

import vliwsched
from tests.loops.test_pipelining import SUM, program
from tests.report.inputs import COUNT_DOWN, EXAMPLES, FIR, HORNER, HVX, SCALE, SUM_IR, vex_function
from vliwsched.cli.main import main

GATHER = vex_function(
    "next: | ldw $r0.6 = 0[$r0.3] | mpyl $r0.6 = $r0.6, 3 | stw 0[$r0.4] = $r0.6 | "
    f"add $r0.3 = $r0.3, 4 | add $r0.4 = $r0.4, $r0.7 | {COUNT_DOWN}",
    arguments=5,
)
WIDE = vex_function(
    "next: | "
    + "".join(f"xor $r0.{n} = $r0.{n}, $r0.5 | " for n in (3, 4, 6, 7, 8, 9, 10))
    + f"{COUNT_DOWN} | "
    + " | ".join(f"add $r0.3 = $r0.3, $r0.{n}" for n in (4, 6, 7, 8, 9, 10)),
    arguments=8,
)
SEARCH = program(
    SUM.replace("mpyll $r0.8 = $r0.8, 3; ", "mpyll $r0.8 = $r0.8, 3; " * 5),
    test="cmpne $b0.0 = $r0.8, 4803; br $b0.0, top",
).replace("run::", "search::")
IN_PLACE = """\
	.type f,@function
f:
	loop0(.Ltop,#40)
.Ltop:
	v0 = vmem(r0+#0)
	v1.h = vmpyi(v0.h,r1.b)
	v2.h = vasr(v1.h,r2)
	{ vmem(r0++#1) = v2 }:endloop0
	jumpr r31
	.size f, .-f
"""
TWO_CLUSTERS = Path(__file__).with_name("two-clusters.toml")
CASES = {
    "pipelining": (FIR, ["-O2"], "-O3"),
    "a unit": (FIR, ["-O3"], "units.LSU = 2"),
    "a unit, from IR": (SUM_IR, ["-O3"], "units.LSU = 2"),
    "the issue width": (WIDE, ["-O3"], "issue_width = 6"),
    "a unit of a cluster": (FIR, ["-O3", "-t", TWO_CLUSTERS], "units.LSU = 2"),
    "the width of a cluster": (WIDE, ["-O3", "-t", TWO_CLUSTERS], "cluster_width = 6"),
    "a latency": (HORNER, ["-O3"], "classes.multiply.latency = 1"),
    "separate arguments": (GATHER, ["-O3"], "--noalias f"),
    "separate registers": (GATHER, ["-O3"], "vliwsched: noalias $r0.3 $r0.4"),
    "separate vectors": (HVX.replace("vliwsched:", ""), ["-O3"], "vliwsched: noalias r1 r2"),
    "the vector length": (IN_PLACE, ["-O3"], "vector_bytes = 128"),
    "no test for overlap": ((EXAMPLES / "blend.s").read_text(), ["-O3"], "--noalias blend"),
    "the order of accesses": (SCALE, ["-O3", "--memory", "strict"], "--memory disjoint"),
    "many trips": (SEARCH, ["-O3"], "vliwsched: trips 100"),
}


def functions(folder, text, flags):
    source, report = folder / ("in.ll" if text is SUM_IR else "in.s"), folder / "report.json"
    source.write_text(text)
    arguments = [source, *flags, "--strict", "-o", folder / "out.s", "--report", report]
    assert main(["schedule", *map(str, arguments)]) == 0
    return json.loads(report.read_text())["functions"]


@pytest.mark.parametrize("case", CASES)
def test_a_prediction_comes_true(case, tmp_path):
    text, flags, expected = CASES[case]
    ((f, n, loop, change),) = [
        (f, n, loop, change)
        for f, function in enumerate(functions(tmp_path, text, flags))
        for n, loop in enumerate(function["nest"])
        for change in loop.get("changes", ())
        if expected in change["how"]
    ]
    assert change["gains"]
    if change["kind"] == "flag":
        flags = [*flags, *shlex.split(change["how"])]
    elif change["kind"] == "comment":
        text = text.replace(f"\n{loop['label']}:\n", f"\n{loop['label']}:\n{change['how']}\n")
    else:
        (tmp_path / "new.toml").write_text(change["how"])
        flags = [*flags, "-t", tmp_path / "new.toml"]
    with mock.patch("vliwsched.jobs.study.study"):
        function = functions(tmp_path, text, flags)[f]
    assert function["nest"][n]["after"] == change["after"]
    assert change["after"] < loop["after"] or change["spares_test"]
    assert not function["loops"][function["nest"][n]["pipelining"]]["overlap_tests"]


def test_a_change_that_does_not_help_is_not_recommended():
    chase = vex_function(f"next: | ldw $r0.3 = 0[$r0.3] | stw 0[$r0.4] = $r0.3 | {COUNT_DOWN}")
    (loop,) = vliwsched.schedule_text(chase, level=3, explain=True).report["functions"][0]["nest"]
    assert loop["changes"]
    for change in loop["changes"]:
        assert change["gains"] == (change["after"] < loop["after"])


def test_nothing_is_tried_or_run_unless_it_is_asked_for(tmp_path):
    (tmp_path / "in.s").write_text(FIR)
    with mock.patch("vliwsched.jobs.study.study") as study:
        assert main(["schedule", str(tmp_path / "in.s"), "-O3", "-o", str(tmp_path / "o.s")]) == 0
        assert "changes" not in str(vliwsched.schedule_text(FIR, level=3).report)
        assert not study.called
        vliwsched.schedule_text(FIR, annotate=True)
        assert study.called
