"""What a job says when a pass or its text goes wrong, and what it shows of each pass."""

import json

import pytest

import vliwsched
from vliwsched.cli.main import main
from vliwsched.isa.vex.dialect import VexDialect
from vliwsched.passes.regions import selection

BODY = "\tmov $r0.3 = 1\n\tmov $r0.4 = 2\n\tadd $r0.3 = $r0.3, $r0.4\n"
END = "\treturn $r0.1 = $r0.1, 0, $l0.0\n.endp\n"
PROGRAM = f".proc\nfirst::\n{BODY}{END}.proc\nrun::\n{BODY}\tmov $r0.5 = 77\n{END}"


@pytest.fixture
def source(tmp_path):
    (tmp_path / "in.s").write_text(PROGRAM)
    return str(tmp_path / "in.s")


@pytest.fixture
def crashing_pass(monkeypatch):
    def crash(state):
        raise KeyError("planted")

    monkeypatch.delenv("VLIWSCHED_TRACEBACK", raising=False)
    monkeypatch.setattr(selection, "schedule_superblocks", crash)


def test_a_pass_that_crashes_is_named_and_the_level_is_the_real_one(source, crashing_pass, capfd):
    assert main(["schedule", source, "--report", source + ".json"]) == 0
    messages = capfd.readouterr().err
    assert "'run' is not scheduled at -O2: an internal error in the pass 'superblocks'" in messages
    assert "on vex-4 at -O1:" in messages.splitlines()[-1]
    with open(source + ".json") as file:
        assert [function["level"] for function in json.load(file)["functions"]] == [1, 1]


def test_strict_fails_and_writes_nothing(source, crashing_pass, tmp_path, capfd):
    assert main(["schedule", source, "--strict", "-o", str(tmp_path / "out.s")]) == 1
    assert "error: 'first' is not scheduled at -O2" in capfd.readouterr().err
    assert not (tmp_path / "out.s").exists()
    assert main(["schedule", source, "--strict", "-O1", "-o", str(tmp_path / "out.s")]) == 0


@pytest.mark.plain
@pytest.mark.parametrize("spoiled", ["mov $r0.5 = 78", "mov $r0.5 = 77\n;;\n.data4 1", "mov ="])
def test_a_fault_of_the_writer_is_caught_in_the_text(spoiled, monkeypatch):
    write = VexDialect.write_block

    def faulty(self, block, program):
        text = write(self, block, program)
        return text.replace("mov $r0.5 = 77", spoiled) if len(block.bundles) < 5 else text

    monkeypatch.setattr(VexDialect, "write_block", faulty)
    done = vliwsched.schedule_text(PROGRAM)
    assert [function["level"] for function in done.report["functions"]] == [2, 0]
    assert "the checker refused its text" in done.warnings[0]
    assert "mov $r0.5 = 77\n" in done.text and ".data4" not in done.text


def test_each_pass_is_dumped_and_timed(source, tmp_path, capfd):
    dump, out = tmp_path / "passes", tmp_path / "out.s"
    assert main(["schedule", source, "--dump", str(dump), "--time-passes", "-o", str(out)]) == 0
    stages = sorted(dump.iterdir())
    names = [path.stem.partition("-")[2] for path in stages]
    assert names[:2] == ["legalise", "blocks"] and "superblocks" in names
    assert [vliwsched.run(path).cycles for path in stages[:2]] == [5, 2]
    assert stages[-1].read_text() == out.read_text()
    timed = [line.split()[0] for line in capfd.readouterr().err.splitlines()]
    assert timed[1 : len(names) + 3] == [*names, "check", "total"]


def test_a_dump_replaces_an_older_one_and_nothing_else(source, tmp_path):
    dump, out = tmp_path / "passes", str(tmp_path / "out.s")
    assert main(["schedule", source, "--dump", str(dump), "-o", out]) == 0
    (dump / "99-mine.s").write_text("")
    assert main(["schedule", source, "-O0", "--dump", str(dump), "-o", out]) == 0
    names = sorted(path.name for path in dump.iterdir())
    assert names == ["01-legalise.s", "03-blocks.s", "99-mine.s"]


def test_a_text_that_never_reads_back_is_an_error(tmp_path, capfd):
    (tmp_path / "in.S").write_text(
        "#define ZERO 0\n.type f,@function\nf: li a0,ZERO\nadd a0,a0,TMP\nret\n"
    )
    arguments = [str(tmp_path / "in.S"), "-t", "rv32im-dual", "-o", str(tmp_path / "out.s")]
    assert main(["schedule", *arguments]) == 1
    message = capfd.readouterr().err
    assert "in.S:3:1: error: 'f' does not read back" in message and "'TMP'" in message
