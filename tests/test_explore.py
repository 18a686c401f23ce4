"""Sweeps: the API, the command and its reports."""

import csv
import json
import random
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest

import vliwsched
from tests.tools import need_module
from vliwsched import InputError
from vliwsched.cli.main import main
from vliwsched.jobs import explore as exploration
from vliwsched.jobs.explore import explore, mark_front
from vliwsched.jobs.variants import dotted_key
from vliwsched.machine.load import load_machine
from vliwsched.report.sweep import Point
from vliwsched.support.options import DEFAULT_LEVEL

DATA = Path(__file__).parent / "sim" / "data"
LOOP = str(DATA / "loop.s")
VARY = {"issue_width": [1, 2, 4], "load": [3, 6]}
FLAGS = ["--vary", "issue_width=1,2,4", "--vary", "load=3,6"]
SQUARES = """
define i32 @run() {
entry:
  br label %loop
loop:
  %i = phi i32 [0, %entry], [%next, %loop]
  %h = phi i32 [7, %entry], [%sum, %loop]
  %square = mul i32 %i, %i
  %sum = xor i32 %h, %square
  %next = add i32 %i, 1
  %done = icmp eq i32 %next, 1000
  br i1 %done, label %out, label %loop
out:
  ret i32 %sum
}
"""


@pytest.fixture(scope="module")
def sweep():
    return explore(LOOP, "vex-4", VARY)


def test_each_point_is_what_a_machine_file_gives(sweep, tmp_path):
    assert [tuple(point.settings.values()) for point in sweep.points] == [
        (1, 3), (1, 6), (2, 3), (2, 6), (4, 3), (4, 6),
    ]  # fmt: skip
    for point in sweep.points:
        width, load = point.settings.values()
        machine = tmp_path / "machine.toml"
        machine.write_text(
            f'extends = "vex-4"\nissue_width = {width}\nclasses.load.latency = {load}'
        )
        run = vliwsched.run(LOOP, machine, level=sweep.level)
        assert (point.cycles, point.result, point.size) == (run.cycles, "f0880818", width + 8)
    assert len({point.cycles for point in sweep.points}) > 3


def test_the_front_is_what_nothing_dominates():
    rng = random.Random(0)
    for _ in range(100):
        points = [Point({}, rng.randint(1, 5), rng.choice([None, 1, 2, 3, 4])) for _ in range(8)]
        ran = {(p.size, p.cycles) for p in points if p.cycles}
        for point in mark_front(points):
            own = point.size, point.cycles
            beaten = own not in ran or any(s <= own[0] and c <= own[1] for s, c in ran - {own})
            assert point.pareto != beaten


@pytest.mark.parametrize(
    ("short", "dotted"),
    [
        ("issue-width", "issue_width"),
        ("mul", "units.MUL"),
        ("multiply", "classes.multiply.latency"),
        ("load.latency", "classes.load.latency"),
        ("ALU", "units.ALU"),
        ("alu", "units.ALU"),
        ("alu.latency", "classes.alu.latency"),
        ("classes.multiply.busy", "classes.multiply.busy"),
    ],
)
def test_short_names(short, dotted):
    assert dotted_key(short, load_machine("vex-4")) == dotted


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"LSUs": [1]}, "did you mean 'LSU'"),
        ({"units.LUS": [1]}, "did you mean 'LSU'"),
        ({"classes.load.latncy": [1]}, "did you mean 'latency'"),
        ({"MUL": [1, 0]}, "with MUL=0: .*no instance"),
        ({"MUL": [1], "units.MUL": [2]}, "the same key"),
        ({"MUL": []}, "1 to 10000 machines"),
        ({"MUL": range(1, 999), "ALU": range(1, 999)}, "1 to 10000 machines"),
    ],
)
def test_wrong_settings(vary, message):
    with pytest.raises(InputError, match=message):
        explore(LOOP, "vex-4", vary)


def test_a_machine_that_fails_is_a_row_and_all_failing_an_error(sweep):
    fastest = min(point.cycles for point in sweep.points)
    limited = explore(LOOP, "vex-4", VARY, max_cycles=fastest)
    assert [bool(p.error) for p in limited.points] == [p.cycles > fastest for p in sweep.points]
    with pytest.raises(InputError, match="has not ended after"):
        explore(LOOP, "vex-4", VARY, max_cycles=fastest - 1)


def test_runs_that_disagree_are_an_error(monkeypatch):
    execute = exploration.execute

    def faulty(built, how):
        return execute(built, how)._replace(result=built.dialect.machine.issue_width)

    monkeypatch.setattr(exploration, "execute", faulty)
    with pytest.raises(InputError, match="issue_width=2, load=3 differs"):
        explore(LOOP, "vex-4", VARY)


def test_a_mm_file_can_be_varied():
    slow, fast = explore(LOOP, DATA / "narrow.mm", {"load": [5, 1]}).points
    assert slow.cycles == vliwsched.run(LOOP, DATA / "narrow.mm", level=DEFAULT_LEVEL).cycles
    assert fast.cycles < slow.cycles


def test_llvm_ir(tmp_path):
    (tmp_path / "squares.ll").write_text(SQUARES)
    expected = 7
    for i in range(1000):
        expected ^= i * i
    with ProcessPoolExecutor(2) as pool:
        narrow, wide = explore(
            tmp_path / "squares.ll", None, {"width": [1, 4]}, executor=pool
        ).points
    assert narrow.result == wide.result == f"{expected:08x}"
    assert wide.cycles < narrow.cycles


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_gives_the_same(sweep, kind):
    with kind(2) as pool:
        assert explore(LOOP, "vex-4", VARY, executor=pool) == sweep


def test_a_dask_cluster_gives_the_same(sweep, tmp_path):
    need_module("distributed")
    from distributed import LocalCluster

    report = tmp_path / "sweep.json"
    options = {"n_workers": 1, "threads_per_worker": 2, "processes": False, "protocol": "tcp"}
    with LocalCluster(host="127.0.0.1", dashboard_address=None, **options) as cluster:
        flags = ["--cluster", cluster.scheduler_address, "--report", str(report)]
        assert main(["explore", LOOP, *FLAGS, *flags]) == 0
        assert cluster.scheduler.n_tasks == len(sweep.points)
    assert json.loads(report.read_text()) == sweep.report


def test_without_dask_the_message_names_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["explore", LOOP, *FLAGS, "--cluster", "unused"]) == 1
    assert "vliwsched[cluster]" in capsys.readouterr().err


def test_the_command_writes_every_report(sweep, tmp_path, capsys):
    need_module("matplotlib")
    program = tmp_path / "<b>$x^$ & y.s"
    program.write_text(Path(LOOP).read_text())
    paths = {kind: tmp_path / f"out.{kind}" for kind in ("csv", "json", "svg", "png", "html")}
    reports = [word for path in paths.values() for word in ("--report", str(path))]
    assert main(["explore", str(program), *FLAGS, *reports, "-j", "2"]) == 0
    cycles = [point.cycles for point in sweep.points]
    printed = capsys.readouterr().out.splitlines()[1:-1]
    assert [int(line.split()[3]) for line in printed] == cycles
    assert [line.endswith("Pareto") for line in printed] == [p.pareto for p in sweep.points]
    assert [
        int(row["cycles"]) for row in csv.DictReader(paths["csv"].read_text().split())
    ] == cycles
    points = json.dumps(sweep.report["points"]).replace(LOOP, str(program))
    assert json.loads(paths["json"].read_text())["points"] == json.loads(points)
    assert ElementTree.parse(paths["svg"]).getroot().tag.endswith("svg")
    assert paths["png"].read_bytes().startswith(b"\x89PNG")
    page = paths["html"].read_text()
    assert "<b>" not in page and page.count('class="front"') == len(sweep.front)
    first = paths["svg"].read_bytes()
    main(["explore", str(program), *FLAGS, "--report", str(paths["svg"])])
    assert paths["svg"].read_bytes() == first


@pytest.mark.parametrize(
    "flags", [[], ["--vary", "ALU"], ["--vary", "ALU=1,x"], [*FLAGS, "--report", "out.pdf"]]
)
def test_a_wrong_command_line(flags):
    with pytest.raises(SystemExit, match="2"):
        main(["explore", LOOP, *flags])


def test_settings_may_follow_one_vary_and_the_program_may_follow_them(capfd):
    tables = set()
    for words in (
        [LOOP, "--vary", "ALU=2,4", "--vary", "LSU=1,2"],
        [LOOP, "--vary", "ALU=2,4", "LSU=1,2"],
        ["--vary", "ALU=2,4", "LSU=1,2", LOOP],
    ):
        assert main(["explore", *words]) == 0
        tables.add(capfd.readouterr().out)
    assert len(tables) == 1


ECHO = """
declare i32 @getchar()
declare i32 @offset()
define i32 @main(i32 %argc, ptr %argv) {
  %c = call i32 @getchar()
  %o = call i32 @offset()
  %hundreds = shl i32 %argc, 8
  %sum = add i32 %hundreds, %c
  %all = add i32 %sum, %o
  ret i32 %all
}
"""
WORKLOAD = """[programs]
squares = "squares.ll"

[programs.echo]
files = ["echo.ll", "offset.s"]
args = "one 'two three'"
stdin = "input.txt"
"""


@pytest.fixture
def folder(tmp_path):
    offset = "## vliwsched: little-endian\n"
    offset += "offset::\nc0 mov $r0.3 = 0x1000\nc0 return $r0.1 = $r0.1, 0, $l0.0\n"
    files = {"squares.ll": SQUARES, "echo.ll": ECHO, "offset.s": offset, "input.txt": "A"}
    for name, text in {**files, "load.toml": WORKLOAD}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_several_files_with_arguments_and_input(folder):
    files = [str(folder / "echo.ll"), str(folder / "offset.s")]
    flags = ["--args=a", "--stdin", str(folder / "input.txt"), "--report", str(folder / "r.json")]
    assert main(["explore", *files, *flags, "--vary", "width=1,4"]) == 0
    report = json.loads((folder / "r.json").read_text())
    assert [point["result"] for point in report["points"]] == ["00001241"] * 2
    assert explore(files, None, {"width": [1, 4]}, args="a", stdin=b"A").report == report


def test_a_workload_has_each_program_and_their_mean(folder, capsys):
    with ProcessPoolExecutor(2) as pool:
        found = explore(folder / "load.toml", None, {"width": [1, 4]}, executor=pool)
    for point in found.points:
        squares, echo = point.programs.values()
        assert list(point.programs) == ["squares", "echo"] and echo.result == "00001341"
        assert point.cycles == round((squares.cycles * echo.cycles) ** 0.5)
        assert (point.bundles, point.result) == (squares.bundles + echo.bundles, None)
    alone = vliwsched.run(folder / "squares.ll").cycles
    assert found.points[1].programs["squares"].cycles == alone
    files, report = [str(folder / "squares.ll"), LOOP], folder / "r.csv"
    assert main(["explore", "--each", "--report", str(report), "--vary", "ALU=4", *files]) == 0
    (row,) = csv.DictReader(report.read_text().splitlines())
    assert int(row["cycles.squares"]) == alone and row["cycles.loop"] in capsys.readouterr().out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("stdin =", "stdn =", "load.toml:7:1: error: .*did you mean 'stdin'"),
        ('"squares.ll"', '"gone.ll"', "load.toml:2:.* there is no file"),
        ('"squares.ll"', "3", "load.toml:2:.* a string or a list"),
        ("three'", "three", "load.toml:6:.* cannot be split"),
        ('files = ["echo.ll", "offset.s"]', "", "'echo' needs 'files'"),
        (WORKLOAD, "", r"needs \[programs\]"),
    ],
)
def test_a_wrong_workload(old, new, message, folder):
    (folder / "load.toml").write_text(WORKLOAD.replace(old, new))
    with pytest.raises(InputError, match=message):
        explore(folder / "load.toml", None, VARY)


def test_a_program_that_reads_the_clock_may_differ(tmp_path):
    text = SQUARES.replace("ret i32 %sum", "%t = call i32 @clock()\n ret i32 %t")
    text = text.replace("%sum = xor", "store volatile i32 %square, ptr @g\n %sum = xor")
    (tmp_path / "t.ll").write_text(f"{text}@g = global i32 0\ndeclare i32 @clock()\n")
    (warning,) = explore(tmp_path / "t.ll", None, {"width": [1, 4]}).warnings
    assert "reads the clock" in warning


def test_clusters_and_the_users_costs():
    dot = Path(__file__).parents[1] / "bench" / "kernels" / "dot.ll"
    vary, cost = {"clusters": [1, 2], "issue_per_cluster": [2]}, {"mul": 4.5, "clusters": 10}
    one, two = explore(dot, "vex-2", vary, cost=cost).points
    assert (one.size, two.size, one.cost, two.cost) == (7, 14, 20.5, 41)
    assert two.cycles < 0.9 * one.cycles
    with pytest.raises(InputError, match="the same key"):
        explore(dot, "vex-2", {**vary, "width": [2]})
    with pytest.raises(InputError, match="'load' is nothing that can have a cost"):
        explore(dot, "vex-2", vary, cost={"load": 1})


def test_two_programs_are_not_linked_by_mistake():
    with pytest.raises(InputError, match=r"already defined.*--each"):
        explore([LOOP, LOOP], None, {"width": [4]})


def test_costs_choose_the_front():
    vary = {"ALU": [1, 4], "MUL": [1, 2]}
    free = explore(LOOP, "vex-4", vary, cost={"ALU": 0}).front
    assert {point.settings["ALU"] for point in free} == {4}
    assert {point.settings["ALU"] for point in explore(LOOP, "vex-4", vary).front} == {1, 4}
