import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import vliwsched
from tests.random_vex import random_program
from vliwsched.check import Fault
from vliwsched.cli.main import main
from vliwsched.jobs import engine

ROOT = Path(__file__).parents[2]
PROGRAM = """\
run::
	c0 mov $r0.3 = 6    # größe
	c0 mov $r0.4 = 7
	c0 mpyl $r0.3 = $r0.3, $r0.4
	c0 return $r0.1 = $r0.1, 0, $l0.0
"""


def command(*args, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": ROOT, **options}
    return subprocess.run([sys.executable, "-m", "vliwsched", *map(str, args)], **options)


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "my kernel.s"
    path.write_text(PROGRAM, encoding="utf-8")
    return path


def test_schedule_check_and_run(source, tmp_path, capfd):
    out, report = str(tmp_path / "out.s"), tmp_path / "report.json"
    assert main(["schedule", str(source), "-o", out, "--report", str(report)]) == 0
    assert "4 cycles before, 3 after; 1 of 1 blocks proven optimal" in capfd.readouterr().err
    written = json.loads(report.read_text())
    assert (written["format"], written["target"]) == (1, "vex-4")
    assert written["totals"] == {
        "operations": 4, "blocks": 1, "optimal_blocks": 1, "before": 4, "after": 3, "bound": 3,
    }  # fmt: skip
    assert main(["check", str(source), out]) == 0
    assert main(["run", out, "--json"]) == 0
    assert json.loads(capfd.readouterr().out) == {
        "result": "0000002a", "cycles": 3, "operations": 4, "output": "",
        "stderr": "", "functions": {"run": 3}, "library_calls": {},
    }  # fmt: skip


def test_check_names_the_operation_and_fails(source, tmp_path, capfd):
    wrong = tmp_path / "wrong.s"
    wrong.write_text(vliwsched.schedule(source).text.replace("= 7", "= 8"), encoding="utf-8")
    assert main(["check", str(source), str(wrong)]) == 1
    assert "wrong.s:" in (message := capfd.readouterr().err)
    assert "$r0.4" in message


def test_code_goes_from_standard_input_to_standard_output():
    done = command("schedule", "-", input=PROGRAM.encode("latin-1"))
    assert done.stdout == vliwsched.schedule_text(PROGRAM).text.encode("latin-1")
    assert b"<stdin> on vex-4" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_people_save_them(source, encoding, newline):
    clean = vliwsched.schedule(source).text
    source.write_bytes(PROGRAM.rstrip().replace("\n", newline).encode(encoding))
    assert vliwsched.schedule(source).text == clean


@pytest.mark.parametrize("content", [b"c0 frob $r0.2 = 1\n", b"\x7fELF\x02\x01\x00", b".proc\nf::"])
def test_bad_input_leaves_the_output_as_it_was(source, content, capfd):
    source.write_bytes(content)
    assert main(["schedule", str(source), "-o", str(source)]) == 1
    assert capfd.readouterr().err.startswith(f"{source}:1:")
    assert source.read_bytes() == content
    assert list(source.parent.iterdir()) == [source]


def test_no_file_changes_unless_all_can_be_written(source, tmp_path):
    report = tmp_path / "absent" / "report.json"
    assert main(["schedule", str(source), "-o", str(source), "--report", str(report)]) == 1
    assert source.read_text(encoding="utf-8") == PROGRAM
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize(
    "args",
    [[], ["frob"], ["schedule"], ["schedule", "a.s", "-O7"], ["schedule", "a.s", "-j", "0"],
     ["schedule", "a.s", "--report", "r.txt"], ["schedule", "a.s", "-t", "vex4"]],
)  # fmt: skip
def test_a_wrong_command_line_exits_with_2(args):
    with pytest.raises(SystemExit) as caught:
        main(args)
    assert caught.value.code == 2


def test_targets_lists_the_machines(capfd):
    assert main(["targets"]) == 0
    names = {line.split()[0] for line in capfd.readouterr().out.splitlines()}
    assert names >= {"vex-2", "vex-4", "vex-8", "rvex-4", "hexagon-v68", "rv32im-dual"}


def test_the_same_bytes_for_any_hash_seed_and_job_count(source, tmp_path):
    source.write_text(random_program(3))
    outputs = set()
    for seed, jobs in ("1", 1), ("2", 2):
        report = tmp_path / "report.json"
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        done = command("schedule", source, "-O3", "-j", jobs, "--report", report, env=environment)
        assert done.returncode == 0
        outputs.add((done.stdout, done.stderr, report.read_bytes()))
    assert len(outputs) == 1


def test_a_small_file_imports_no_heavy_library(source):
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    lines = command("schedule", source, env=environment).stderr.decode().splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "vliwsched.check" in imported
    assert imported.isdisjoint({"networkx", "llvmlite", "numpy", "tqdm", "multiprocessing"})


def test_a_refused_schedule_falls_back_with_a_warning(monkeypatch):
    def refuse_the_shorter(original, scheduled, *args, **options):
        return [Fault(2, "planted")] * (len(scheduled.blocks[0].bundles) < 4)

    monkeypatch.setattr(engine, "check_function", refuse_the_shorter)
    out = vliwsched.schedule_text(PROGRAM, level=1)
    assert out.report["totals"]["after"] == 4
    assert out.report["totals"]["optimal_blocks"] == 0
    assert ["planted" in warning for warning in out.warnings] == [True]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and POSIX signals")
class TestInterruptions:
    def test_a_full_disk(self, source):
        with open("/dev/full", "wb") as full:
            done = command("schedule", source, stdout=full)
        assert (done.returncode, done.stderr) == (1, b"vliwsched: error: No space left on device\n")

    def test_a_write_that_fails_halfway(self, source):
        import resource

        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

        environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
        done = command("schedule", source, "-o", source, preexec_fn=limit, env=environment)
        assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)
        assert source.read_text(encoding="utf-8") == PROGRAM
        assert list(source.parent.iterdir()) == [source]

    def test_a_closed_pipe(self, source):
        reader, writer = os.pipe()
        os.close(reader)
        done = command("schedule", source, stdout=writer)
        os.close(writer)
        assert (done.returncode, done.stderr) == (141, b"")

    def test_ctrl_c(self, tmp_path):
        fifo = tmp_path / "in.s"
        os.mkfifo(fifo)
        process = subprocess.Popen(
            [sys.executable, "-m", "vliwsched", "schedule", fifo, "-o", tmp_path / "out.s"],
            stderr=subprocess.PIPE,
            cwd=ROOT,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        with open(fifo, "w"):  # returns once the command reads
            time.sleep(0.1)
            process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)
        assert list(tmp_path.iterdir()) == [fifo]
